//! `check` never passes what it did not score.

use serde_json::{Value, json};

use crate::support::{Folder, Ran, run};

const KEPLER: &str = "eccentric_anomaly --paper kepler";

fn check(arguments: &str, file: &str) -> Ran {
    Folder::new()
        .write("f.csv", file)
        .run(&format!("check {arguments} f.csv --format json"))
}

/// Rows passed, failed and undecided.
fn counts(ran: &Ran) -> [u64; 3] {
    let report = ran.json();
    ["passed", "failed", "undecided"].map(|key| report[key].as_u64().unwrap())
}

#[track_caller]
fn assert_refused(ran: Ran, cause: &str) {
    assert!(ran.code == 2 && ran.err.contains(cause), "{ran:?}");
}

/// The kind and the text of the one diagnosis.
#[track_caller]
fn diagnosis(ran: &Ran) -> (String, String) {
    let all = ran.json()["diagnoses"].clone();
    assert_eq!(all.as_array().unwrap().len(), 1, "{all}");
    let [kind, text] = ["kind", "text"].map(|key| all[0][key].as_str().unwrap().to_owned());
    (kind, text)
}

/// Checks a Python program whose `body` sets `y` from the inputs `x` and `e`.
fn python(arguments: &str, body: &str) -> Ran {
    let program = format!(
        "import sys\nfrom math import *\nfor line in sys.stdin:\n x, e = map(float, line.split())\n {body}\n print(y)\n"
    );
    Folder::new().write("p.py", program).run(&format!(
        "check {arguments} --run 'python3 p.py' --format json"
    ))
}

#[test]
fn a_row_is_scored_whatever_its_label() {
    for label in [
        "#2",
        "# 2",
        "%a",
        "!",
        "//x",
        "\"#2\"",
        "case # 2",
        "```",
        "5\" pipe",
        "\"first\ncase\"",
        "\"a\r\n\r\n# b, \"\"c\"\"\n\"",
    ] {
        for delimiter in [",", ";", "\t"] {
            let [header, good, bad] =
                ["name,x,y", "b,1,2", ",2,5"].map(|line| line.replace(',', delimiter));
            for (file, expected) in [
                (format!("{header}\n{good}\n{label}{bad}\n"), [1, 1, 0]),
                (format!("{header}\n{label}{bad}\n{good}\n"), [1, 1, 0]),
                (format!("{header}\n{label}{bad}"), [0, 1, 0]),
            ] {
                assert_eq!(counts(&check("'2*x'", &file)), expected, "{file}");
            }
        }
    }
    let file = "x,y,\"a\nnote\"\n1,2,\"3\n\"\n2,5,\n";
    assert_eq!(
        check("'2*x' --column y", file).json()["worst"][0]["line"],
        5
    );
    assert_refused(
        check("'2*x'", "x,y,note\n1,2,a\n1,2,\"b\n2,5,c\n"),
        "line 3: a quote opens a cell, and is never closed",
    );
}

#[test]
fn a_line_that_could_be_a_row_is_reported() {
    let row = r#"{"x": 1, "w": 1, "y": 1}"#;
    for (file, lines) in [
        (
            "x,w,y\n1,1,1\n#2,1,5\n# run 2 of 3\n% 3,1,7\n".to_owned(),
            json!([3, 5]),
        ),
        ("# 2 1 5\nx w y\n# 2 1 5\n1 1 1\n".to_owned(), json!([1, 3])),
        (
            "n,x,w,y\n\",2,1,5\nb,2,1,5\n\",1,1,1\n".to_owned(),
            json!([2, 3]),
        ),
        (format!("{row}\n// {row}\n// a remark, 2\n"), json!([2])),
        (
            format!("{{\"a\": {row},\n\"b\": {{\"x\": 2, \"y\": 5}}}}"),
            json!([2]),
        ),
        (
            format!("{{\"a\": [{row}],\n\"b\": [{{\"x\": 2, \"y\": 5}}]}}"),
            json!([2]),
        ),
        (
            format!("{{\"x\": 1, \"w\": 1, \"y\": 1, \"more\": [\n{row}]}}"),
            json!([2]),
        ),
    ] {
        let report = check("'x*w'", &file).json();
        assert_eq!(
            (&report["rows"], &report["skipped_lines"]),
            (&json!(1), &lines),
            "{file}"
        );
        assert_eq!(report["skipped_rows"], lines.as_array().unwrap().len());
    }
    let many = check("'2*x'", &format!("x,y\n1,2\n{}", "#1,3\n".repeat(5000))).json();
    assert_eq!(many["skipped_rows"], 5000);
    assert!(
        many["notes"][0]
            .as_str()
            .unwrap()
            .ends_with("102, and 4900 more")
    );
    assert_refused(
        check(
            "'2*x'",
            "{\"x\": 1, \"y\": 2}\n{\"x\": 1, \"y\": 2, \"y\": 3}",
        ),
        "line 2: more than one key is called `y`",
    );
}

#[test]
fn a_column_is_taken_only_for_what_it_can_mean() {
    let wrong = "M,e,eccentric_anomaly\n0.3,0.1,0.8326554004245759\n";
    assert_refused(
        check("eccentric_anomaly --column eccentric_anomaly", wrong),
        "--paper kepler",
    );
    assert_refused(check("M --column M", wrong), "cannot also be the result");
    assert_refused(check("Mx --column mx", "Mx,y\n1,2\n"), "no column `mx`");

    let row = "0.3,0.1,0.3326554004245759\n";
    for (formula, header) in [
        (KEPLER, "M,ecc,E"),
        (KEPLER, "M,y,E"),
        ("true_anomaly --paper kepler", "M,E,nu"),
        ("'M + e'", "M,ecc,E"),
        ("'M + e' --column E", "M,y,E"),
    ] {
        assert_refused(check(formula, &format!("{header}\n{row}")), "no column `e`");
    }
    for column in ["", "--column E"] {
        let ran = check(
            &format!("{KEPLER} e=0.3 {column}"),
            "M,E\n0.3,0.4232056072578158\n",
        );
        assert_eq!(counts(&ran), [1, 0, 0]);
    }
    assert_refused(
        check("'a*x' a=2 --column y", "x,A,y\n1,3,2\n"),
        "also given a value",
    );
    let folded = check("'2*x'", "X,Y\n1,2\n").json();
    assert_eq!(folded["notes"], json!(["the column `X` was taken for `x`"]));

    let labelled = check(KEPLER, "name,M,e,E\nb,0.7,0.2,0.8502950155464766\n");
    assert_eq!(counts(&labelled), [1, 0, 0]);
    assert_refused(check("'2*x'", "name,x,a,b\nc,1,2,2\n"), "any of `a`, `b`");
    assert_refused(check("'2*x'", "name,x\nc,1\n"), "`name` holds text");
    assert_refused(
        check("'2*x'", "x,expected,got\n1,2,error\n2,4,5\n"),
        "line 3: the result could be any of `got`, `expected`",
    );
}

#[test]
fn another_column_does_not_stand_in_for_a_missing_result() {
    for rows in ["1 2 2\n2   4\n", "2   4\n1 2 2\n"] {
        assert_refused(
            check("'2*x' --column got", &format!("x got expected\n{rows}")),
            "a cell is missing",
        );
    }
    assert_eq!(counts(&check("'2*x'", "x y note\n1 2 a\n2 4\n")), [2, 0, 0]);
    for (key, cause) in [
        ("2*x", "the first row has no key `2*x`"),
        ("got", "could be any of"),
    ] {
        let file = format!(r#"[{{"x": 1, "expected": 2}}, {{"x": 2, "expected": 4, "{key}": 5}}]"#);
        assert_refused(check("'2*x'", &file), cause);
    }
}

#[test]
fn the_part_of_a_range_that_is_not_tried_is_reported() {
    let untried = |arguments: &str| {
        let ran = run(&format!(
            "check {arguments} --run 'sed s/.*/1/' --format json"
        ));
        let notes = ran.json()["untried"].as_array().unwrap().clone();
        notes
            .iter()
            .filter_map(Value::as_str)
            .collect::<Vec<_>>()
            .join("\n")
    };
    for (arguments, note) in [
        ("'sqrt(x)' x=-4..4", "x from -4 to "),
        ("'sqrt(x)' x=-0.001..4", "x from -0.001 to "),
        ("'sqrt(x^2 - 1)' x=-4..4", "(outside the domain)"),
        ("'sqrt(x)' x=-1,1,4", "x = -1"),
        ("'sqrt(x)' x=0..4 --points 2", "not tried: x from"),
        ("'sqrt(x - y)' x=0..1 y=0..1", "taken together"),
        ("'sqrt(x)'", "x has no range"),
    ] {
        assert!(untried(arguments).contains(note), "{arguments}");
    }
    for whole in ["'sqrt(x*y)' x=0..4 y=1,2", "'log(x)' x=1e-9..1e9:9:log"] {
        assert_eq!(untried(whole), "");
    }
}

#[test]
fn results_are_compared_modulo_a_constant() {
    // 2 pi = 6.28318530717958647692528676655900576839..., and 2000 pi is a thousand times that.
    for (arguments, result, code) in [
        ("'2*pi'", "7.283185307179586", 0),
        ("'2*pi'", "-5.283185307179586", 0),
        ("'2*pi'", "7.28318530717959", 0),
        ("'2*pi'", "7.2831853071796", 1),
        ("'2*pi'", "4.141592653589793", 1),
        ("'2*pi'", "1e300", 1),
        ("'2*pi'", "inf", 1),
        (
            "'2*pi' --printed",
            "6284.18530717958647692528676655900577",
            0,
        ),
        (
            "'2*pi' --printed",
            "6284.18530717958647692528676655900576",
            1,
        ),
        ("360 --ulps 0", "-719", 0),
        ("360 --abs 0.1 --inputs exact", "361.1", 0),
        (
            "360 --abs 0.1 --inputs exact",
            "361.1000000000000000000000000000000000001",
            1,
        ),
        ("360 --abs 180", "100", 3),
        ("1e-20", "1.5", 3),
        ("0", "1", 2),
        ("-1", "1", 2),
        ("x", "1", 2),
    ] {
        let ran = check(
            &format!("x --modulo {arguments}"),
            &format!("x,y\n1,{result}\n"),
        );
        assert_eq!(ran.code, code, "{arguments} {result}: {ran:?}");
    }
}

#[test]
fn turns_and_units_are_diagnosed() {
    let arguments = "true_anomaly --paper kepler M=0..6.28 e=0..0.5 --rel 1e-12 --points 200";
    let wrapped = "E = x\n for _ in range(60): E -= (E - e*sin(E) - x)/(1 - e*cos(E))\n y = 2*atan(sqrt((1 + e)/(1 - e))*tan(E/2))";
    assert_eq!(diagnosis(&python(arguments, wrapped)).0, "whole-turns");
    assert_eq!(
        counts(&python(&format!("{arguments} --modulo 2*pi"), wrapped)),
        [200, 0, 0]
    );
    let quadrant = python("'atan2(x, e)' x=-1..1 e=-2..-1", "y = atan(x/e)");
    assert_eq!(diagnosis(&quadrant).0, "half-turns");

    let rows =
        "17.188733853924695,0.1,19.059750476562613\n40.10704565915762,0.2,48.71831573182383\n";
    for (header, stated) in [
        ("M (deg),e,E (deg)", true),
        ("M(deg),e,E_deg", true),
        ("M,e,E\ndeg,-,deg", true),
        ("M,e,E", false),
    ] {
        let file = format!("{header}\n{rows}");
        let (kind, text) = diagnosis(&check(KEPLER, &file));
        assert!(
            kind == "degrees" && text.starts_with("M and the results are in degrees"),
            "{text}"
        );
        assert_eq!(text.contains("as the header says"), stated);
        let advised = text.split('\'').nth(1).unwrap();
        assert_eq!(check(&format!("'{advised}' --paper kepler"), &file).code, 0);
    }
}

#[test]
fn an_unstable_formula_is_not_excused_by_its_points() {
    let half_angle = "2*atan(sqrt((1 + e)/(1 - e))*tan(x/2))";
    let by_beta = "b = e/(1 + sqrt(1 - e*e)); y = x + 2*atan(b*sin(x)/(1 - b*cos(x)))";
    let newton = "y = x + copysign(e, x)\n for _ in range(50):\n  step = (y - e*sin(y) - x)/(1 - e*cos(y)); y -= step\n  if abs(step) < 1.48e-8: break";
    let near_one = "x=0..3 e=0.99..0.999999";
    for (arguments, body) in [
        (
            format!("'x + 2*atan(e*sin(x)/(1 + sqrt(1 - e^2) - e*cos(x)))' {near_one}"),
            by_beta,
        ),
        (format!("'0*x + {half_angle}' {near_one}"), by_beta),
        (
            format!("'x*sqrt(1 - e^2)' {near_one}"),
            "y = x*sqrt(1 - e*e)",
        ),
        (format!("'x*(1 - e^2)' {near_one}"), "y = x*(1 - e*e)"),
        (format!("{KEPLER} M=-3.14..3.14 e=0..0.99"), newton),
    ] {
        let (kind, text) = diagnosis(&python(&arguments, body));
        assert_eq!(kind, "cancellation", "{arguments}");
        assert!(
            !text.contains("--ulps") && !text.contains("stable form"),
            "{text}"
        );
    }
}

#[test]
fn an_edge_that_is_no_binary_number_is_ill_conditioned() {
    let ran = python(
        "'sqrt(1 - x*e)' x=0.333..0.34 e=3.0000001",
        "y = sqrt(1 - x*e)",
    );
    assert_eq!(diagnosis(&ran).0, "ill-conditioned");
}

#[test]
fn all_that_table_prints_is_read() {
    let folder = Folder::new();
    for (formula, grid, how, expected) in [
        (
            "exp(x)",
            "x=-1e8,-1e6,-800,-1/4,1000,1e6,1e8",
            "",
            [7, 0, 0],
        ),
        (
            "exp(x)",
            "x=-1e8,-800,-1/3,1000,1e8",
            "--inputs exact --printed",
            [5, 0, 0],
        ),
        ("exp(x)", "x=-1e8,-800,1000,1e8", "--rel 1e-18", [4, 0, 0]),
        ("exp(x)", "x=1,1e30", "", [1, 0, 1]),
        (
            "-exp(x)",
            "x=-800,0.1,1000,1e8 --vectors f64",
            "--ulps 0.5",
            [4, 0, 0],
        ),
        (
            "exp(x)",
            "x=-740,0.1,1000 --vectors f64 --hex",
            "--ulps 0.5",
            [3, 0, 0],
        ),
        (
            "exp(x)",
            "x=-100,0.1,100 --vectors f32 --hex",
            "--inputs f32",
            [3, 0, 0],
        ),
        (
            "1/x + 1",
            "x=0,1e400,1e-1500000",
            "--inputs exact --printed",
            [3, 0, 0],
        ),
        (
            "atan2(x, y)",
            "x=1,2 'y=sqrt(2) + 1'",
            "'y=sqrt(2) + 1' --inputs exact --printed",
            [2, 0, 0],
        ),
    ] {
        for format in ["csv", "text", "json", "markdown"] {
            let ran = folder.run(&format!(
                "table '{formula}' {grid} --format {format} | apsidal check '{formula}' - {how} --format json"
            ));
            assert_eq!(counts(&ran), expected, "{formula} {grid} {format}");
        }
    }
}

#[test]
fn a_result_beyond_the_doubles_must_still_be_right() {
    // exp(1000) = 1.97007111401704699e434, and exp(1e8) = 10^43429448.190325182765... = 1.54997674664842650e43429448.
    for (arguments, row) in [
        ("'exp(x)'", "1000,-inf"),
        ("'exp(x)'", "709,inf"),
        ("'exp(x)'", "1000,1.98e434"),
        ("'exp(x)'", "1e8,1.54997674664842650e43429449"),
        ("'exp(x)'", "1e8,-1.54997674664842650e43429448"),
        ("'exp(x)'", "1e9,1"),
        ("'exp(x)' --printed", "1e8,1.5499e43429448"),
        ("'exp(x)' --rel 1e-9", "-1e8,1e-43429449"),
        ("'exp(x)'", "1,1e99999999"),
        ("'sqrt(x)'", "-1,1e999"),
    ] {
        assert_eq!(
            counts(&check(arguments, &format!("x,y\n{row}\n"))),
            [0, 1, 0],
            "{row}"
        );
    }
    assert_eq!(check("'sqrt(x)'", "x,y\n-1,undecided\n").code, 3);
}

#[test]
fn answers_may_be_long_or_start_with_a_byte_order_mark() {
    for (program, expected) in [
        ("printf '\\357\\273\\277'; cat", [3, 0, 0]),
        (
            "while read x; do printf '\\357\\273\\277%s\\r\\n' $x; done",
            [3, 0, 0],
        ),
        ("iconv -f UTF-8 -t UTF-16", [3, 0, 0]),
        (
            "while read x; do printf '%s%050000d\\n' $x 0; done",
            [3, 0, 0],
        ),
        (
            "while read x; do printf '%s%050000d\\n' $x 1; done",
            [0, 3, 0],
        ),
    ] {
        let ran = Folder::new()
            .write("p.sh", program)
            .run("check x x=0.5,1.5 --points 3 --abs 0 --run 'sh p.sh' --format json");
        assert_eq!(counts(&ran), expected, "{program}");
    }
    assert_refused(
        run("check x --run 'yes 1 | tr -d \"\\n\"'"),
        "past the limit",
    );
}

#[test]
fn an_ephemeris_is_not_scored_against_its_own_start() {
    let (model, row) = ("--model j2 mu=1 alpha=0.5 J2=0", "0,1,0,0,0,1,0\n");
    for rows in [1, 3] {
        let file = format!("t,x,y,z,vx,vy,vz\n{}", row.repeat(rows));
        assert_refused(check(model, &file), "nothing to score");
        let started = check(&format!("{model} a=1 e=0 i=0 raan=0 argp=0 M=0"), &file);
        assert_eq!(counts(&started), [rows as u64, 0, 0]);
    }
}
