//! Vectors in each command, and the names that a paper may take for itself.

use crate::support::{Folder, run};

#[test]
fn a_table_has_a_column_for_each_component() {
    let ran = run("table 'cross([1, x, 0], [0, 1, x])' x=2,3 --decimals 0");
    let rows: Vec<String> = ran.rows().iter().map(|row| row.join(" ")).collect();
    assert_eq!(rows[rows.len() - 2..], ["2 4 -2 1", "3 9 -3 1"], "{ran:?}");
}

#[test]
fn one_wrong_output_fails_the_check_and_is_named() {
    let check = |rows: &str| {
        Folder::new()
            .write("f.csv", format!("x,a,b\n{rows}"))
            .run("check '[x^2, x^3]' f.csv --format json")
    };
    assert_eq!(check("2,4,8\n3,9,27\n").code, 0);
    for (rows, failed) in [("2,4,8\n3,9,26\n", [0, 1]), ("2,5,8\n3,9,27\n", [1, 0])] {
        let ran = check(rows);
        assert_eq!(ran.code, 1, "{ran:?}");
        for (output, count) in failed.into_iter().enumerate() {
            assert_eq!(ran.json()["outputs"][output]["passed"], 2 - count);
        }
    }
    assert_eq!(check("2,4\n").code, 1);
}

#[test]
fn a_limit_in_a_branch_that_is_not_chosen_leaves_the_point_inside_the_domain() {
    let check = |result: &str| {
        Folder::new()
            .write("f.csv", format!("a,y\n1,{result}\n"))
            .run("check 'if(sin(a) > 0, 1, limit(a/x, x, 0))' f.csv")
            .code
    };
    assert_eq!([check("1"), check("nan")], [0, 1]);
}

#[test]
fn a_papers_own_function_or_symbol_hides_a_newer_built_in_one() {
    let folder = Folder::new();
    folder.write(
        "p.toml",
        "format = 1\ndefine = ['gamma(x) = 2*x', 'sum(a, b) = a - b', 'norm = 7']\n[[claim]]\nid = 'c'\nsays = 'gamma(5) + sum(3, 1) + norm + floor = 19 + floor'\n",
    );
    let ran = folder.run("verify p.toml");
    assert_eq!(ran.code, 0, "{ran:?}");
}
