//! Series, resonances, tables, plots and the parallax.

use apsidal::{Paper, Parallax};
use num_bigint::BigInt;
use num_rational::BigRational;

use crate::support::{Folder, number, run};

fn fraction(top: i64, bottom: i64) -> BigRational {
    BigRational::new(top.into(), bottom.into())
}

#[test]
fn the_coefficients_of_eq22_are_catalan_numbers() {
    for function in ["eq21", "critical_cos2i"] {
        let rows = run(&format!(
            "series {function} --in sigma --order 300 --format csv"
        ))
        .rows();
        let mut expected = fraction(1, 30);
        for (n, row) in (1..).zip(&rows[1..]) {
            expected *= fraction(-2 * (2 * n - 1), 25 * (n + 1));
            assert_eq!(*row, [n.to_string(), expected.to_string()]);
        }
        assert_eq!(rows.len(), 301);
    }
}

#[test]
fn eq20_comes_out_as_the_paper_prints_it() {
    let rows = run("series eq19 --in sigma --order 1 --format csv").rows();
    let coefficients: Vec<&str> = rows.iter().map(|row| &row[1][..]).collect();
    assert_eq!(
        coefficients,
        [
            "(sqrt(1 + 24*k^2) - 1 - 4*k^2)/(12*k^2)",
            "1/6 + 1/(6*sqrt(1 + 24*k^2))",
            "(-k^2/(6*(1 + 24*k^2)^(3/2)))"
        ]
    );
}

#[test]
fn a_spreadsheet_runs_no_cell_and_numbers_stay_numbers() {
    assert_eq!(
        run("series '-k - x/2 - 3*x^2' --in x --order 2 --format csv").out,
        "power,coefficient\n0,(-k)\n1,-1/2\n2,-3\n"
    );
    assert_eq!(
        run("table -x -x -x x=-pi --digits 2").out,
        "x,(-x),((-x)),(((-x)))\n(-pi),3.1,3.1,3.1\n"
    );
}

#[test]
fn resonances_are_the_fractions_in_the_band_edges_included() {
    for (top, bottom, most) in [(1, 10, 25), (-1, 10, 30), (3, 4, 23), (21, 50, 79)] {
        let (sigma, one) = (fraction(top, bottom), fraction(1, 1));
        let mut edges = [
            (&one - &sigma) / (&one + &sigma * fraction(5, 2)).pow(2),
            (&one + &sigma / BigInt::from(2)) / (&one - &sigma / BigInt::from(2)).pow(2),
        ];
        edges.sort();
        let mut expected: Vec<BigRational> = (1..=most)
            .flat_map(|q| (1..=2 * q).map(move |p| fraction(p, q)))
            .filter(|k| edges[0] <= k * k && k * k <= edges[1])
            .collect();
        expected.sort();
        expected.dedup();
        let rows = run(&format!(
            "resonances sigma={sigma} --max-denominator {most}"
        ))
        .rows();
        assert_eq!(
            rows.iter()
                .map(|row| row[0].parse().unwrap())
                .collect::<Vec<BigRational>>(),
            expected
        );
        assert!(rows.iter().flatten().all(|cell| !cell.is_empty()));
    }
    let earth = |most| {
        run(&format!(
            "resonances --body earth p=6378.1363 --max-denominator {most}"
        ))
        .rows()
    };
    assert_eq!((earth(308).len(), &earth(309)[0][0][..]), (1, "308/309"));
}

#[test]
fn a_body_gives_sigma_and_warns_of_an_impact() {
    let ran = run("table sigma --body earth-wgs72 p=6378.135,3189.0675 --digits 7");
    assert_eq!(
        ran.rows()
            .iter()
            .map(|row| &row[row.len() - 1][..])
            .collect::<Vec<_>>(),
        ["0.001082616", "0.004330464"]
    );
    assert!(ran.err.contains("hits the body"));
    assert_eq!(
        run("eval sigma J2=0.01 alpha=3 a=8 e=0.5 --digits 2").out,
        "0.0025\n"
    );
}

#[test]
fn inputs_read_back_as_the_points_that_were_evaluated() {
    let rows = run("table 'x*y' x=1/3..2/3:4,1/7 y=1e-3..10:3:log --digits 60").rows();
    assert_eq!(rows[3][..2], ["0.44444444444444444", "0.001"]);
    assert_eq!(
        (rows.len(), &rows[14][0][..], &rows[13][1][..]),
        (15, "1/7", "0.1")
    );
    for row in rows {
        assert_eq!(
            run(&format!("eval '{}*{}' --digits 60", row[0], row[1]))
                .out
                .trim(),
            row[2]
        );
    }
    let close = run("table x x=1..1.00000000000000000001:101").rows();
    assert!(
        close
            .windows(2)
            .all(|pair| number(&pair[0][0]) < number(&pair[1][0]))
    );
}

#[test]
fn a_gap_and_an_undecided_cell_are_told_apart() {
    let gaps = run("table 'sqrt(x)' x=-1,4 --format json");
    assert_eq!(
        (gaps.code, &gaps.json()["rows"][0]["sqrt(x)"]),
        (0, &serde_json::Value::Null)
    );
    assert!(
        gaps.err.contains("1 value is outside the domain")
            && gaps.json()["command"]
                .as_str()
                .unwrap()
                .contains("'sqrt(x)'")
    );
    let unknown = run("table 'exp(x)' x=1e30,0 --digits 1");
    assert_eq!(
        (unknown.code, &unknown.out[..]),
        (3, "x,exp(x)\n1e30,undecided\n0,1\n")
    );
}

#[test]
fn test_vectors_are_what_ieee_arithmetic_gives() {
    for row in run("table 'sqrt(x)' '1/x' x=0.1..9:200 --vectors f64").rows() {
        let [x, root, inverse] = [0, 1, 2].map(|k| row[k].parse::<f64>().unwrap());
        assert_eq!([x.sqrt(), 1.0 / x], [root, inverse]);
    }
    for row in run("table 'sqrt(x)' x=0.1..9:200 --vectors f32").rows() {
        assert_eq!(
            row[0].parse::<f32>().unwrap().sqrt(),
            row[1].parse::<f32>().unwrap()
        );
    }
    assert_eq!(
        run("table '3*x' x=0.1 --vectors f64 --hex").rows(),
        [["0x1.999999999999ap-4", "0x1.3333333333334p-2"]]
    );
}

#[test]
fn threads_change_no_byte_and_a_closed_pipe_ends_quietly() {
    let table = |threads| {
        run(&format!(
            "table inclination k=0.7..1.1:9000 sigma=0.05,0.1 --format json --threads {threads}"
        ))
        .out
    };
    assert!(table(1) == table(5));
    let ran = Folder::new().shell("(apsidal table 'sqrt(x)' x=0..1:1e12; echo $? >&2) | head -n 2");
    assert_eq!((&ran.out[..], &ran.err[..]), ("x,sqrt(x)\n0,0\n", "0\n"));
}

#[test]
fn a_plot_has_its_labels_and_a_gap_where_there_is_no_value() {
    let svg = run("plot 'sqrt(x^2 - 1)' x=-2..2:5 --y-label '<b> & c'").out;
    let curve = svg
        .lines()
        .find(|line| line.contains("stroke-linejoin"))
        .unwrap();
    assert_eq!(
        (curve.matches('M').count(), curve.matches('L').count()),
        (2, 2)
    );
    assert!(svg.contains(">&lt;b&gt; &amp; c</text>") && svg.contains(">sqrt(x^2 - 1)</text>"));
}

#[test]
fn the_parallax_has_the_known_number_of_terms_at_any_depth() {
    let (six, eight) = (Parallax::derive(6).unwrap(), Parallax::derive(8).unwrap());
    assert_eq!((six.terms().len(), eight.terms().len()), (139, 324));
    assert!(eight.terms().starts_with(six.terms()));
    let fourth = six.terms().iter().filter(|term| term.order == 4);
    let sum: String = fourth
        .map(|term| {
            format!(
                " + ({})*e^{}*s^{}*cos({}*g)",
                term.coefficient, term.e_power, term.s_power, term.g_multiple
            )
        })
        .collect();
    let report = Paper::lara()
        .verify_claim(
            &format!("parallax(4, e, s, g) = 0{sum}"),
            &[],
            apsidal::Work::default(),
        )
        .unwrap();
    assert_eq!(report.status(), apsidal::Status::Passed);
}

#[test]
#[ignore = "needs pdflatex"]
fn latex_compiles() {
    let folder = Folder::new();
    let commands = [
        "table 'abs(x_1)^2/sqrt(σ)' -eq21 x_1=1e-30,1/3 sigma=-9,pi --digits 5",
        "table x x=0.1 --vectors f32 --hex",
        "series true_anomaly --paper kepler --in e --order 3",
        "resonances sigma=0.1",
        "parallax --order 2",
        "secular --order 3 --degree 4",
        "bodies",
        "orbit --model j2 --body earth a=7000 e=0 i=10 raan=0 argp=0 M=0 t=1",
    ];
    let tables: Vec<String> = commands
        .iter()
        .map(|command| folder.run(&format!("{command} --format latex")).out)
        .collect();
    assert!(tables.iter().all(|table| table.contains("\\end{tabular}")));
    let documents = Paper::shipped_names()
        .map(|name| crate::support::read(&format!("derivations/{name}/derivation.md")))
        .collect::<String>();
    let displayed = documents
        .split("```math")
        .skip(1)
        .map(|rest| format!("\\[{}\\]", rest.split("```").next().unwrap().trim()));
    let inline = documents
        .split("$`")
        .skip(1)
        .map(|rest| format!("${}$", rest.split("`$").next().unwrap()));
    let body = tables
        .into_iter()
        .chain(displayed)
        .chain(inline)
        .collect::<Vec<_>>()
        .join("\n\n");
    folder.write(
        "all.tex",
        format!("\\documentclass{{article}}\\usepackage{{amsmath}}\\begin{{document}}\n{body}\n\\end{{document}}"),
    );
    let ran = folder.shell("pdflatex -halt-on-error -interaction=nonstopmode all.tex");
    assert_eq!(ran.code, 0, "{}", ran.out);
}
