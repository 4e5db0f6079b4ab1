//! Files of results as people save them.

use apsidal::{Check, CheckReport, Inputs, Paper, Result};

fn check(bytes: &[u8]) -> Result<CheckReport> {
    let lara = Paper::lara();
    Check::new(
        &lara.formula("k*sigma")?,
        &Inputs::new(&lara, &[] as &[&str], None)?,
    )?
    .file("file", bytes)
}

/// In each, the first two rows are right and the last is wrong.
const VARIANTS: [&str; 27] = [
    "name,k,sigma,y\n,-,-,-\na,1.5,2,3\nb,0.001,4,0.004\nc,2,3,7\n",
    "k,sigma,y\n1.5,2,3 # a remark\n\u{feff}k,sigma,y\n0.001,4,0.004\n2,3,7\n",
    "k,sigma,y\n1.5,2,3\n0.001,4,0.004\n2,3,7\n",
    "\u{feff}k,sigma,y\r\n1.5,2,3\r\n0.001,4,0.004\r\n2,3,7",
    "k,sigma,y\r1.5,2,3\r0.001,4,0.004\r2,3,7\r",
    "sep=;\nk;sigma;y\n1,5;2;3\n1,0E-03;4;0,004\n;;\n2;3;7\n",
    "\"k\",\"sigma\",\"y\"\n\"1,5\",\"2\",\"3\"\n\"0,001\",\"4\",\"0,004\"\n\"2\",\"3\",\"7\"\n",
    "Results for k and sigma, run 7\n\n# a comment\nK\tΣ\tY (deg)\n1.5\t2\t3\n\n% another\n0.001\t4\t0.004\n2\t3\t7\n",
    "   k    σ   my result\n ----  ---  ---------\n  1.5    2          3\n 1.0D-03 4   4.0d-03\n  +2.    3          7\n",
    "# k sigma y\n1.500000000000000000e+00 2e0 3\n1.000000000000000021e-03 4 4.000000000000000083e-03\n2 3 7\n",
    "# k, sigma, y\n1.5 2 3\n0.001 4 0.004\n2 3 7\n",
    ",k,sigma,y\n0,1.5,2,3\n1,0.001,4,0.004\n2,2,3,7\n",
    "       k  sigma      y\n3  1.500      2  3.000\n5  0.001      4  0.004\n9  2.000      3  7.000\n",
    "sigma,y,k\n2,0x1.8p+1,0x1.8p0\n4,1/250,1e-3\n3,7,2\n",
    "k,sigma,y,\n1.5,2,3,\n0.001,4,0.004,\nk,sigma,y,\n2,3,7,\n",
    "k,sigma,y\n-,-,-\n1.5,2,3\n0.001,4,0.004\n2,3,\n",
    "y,k,sigma\n3,1.5,2\n0.004,0.001,4\n#DIV/0!,2,3\n",
    "k sigma y\n1.5 2 3\n1.0-003 4 0.004\n2 3 ******\n",
    "| `k` | `sigma` | `k*sigma` |\n|--:|--:|--:|\n| 1.5 | 2 | 3 |\n| 0.001 | 4 | 0.004 |\n| 2 | 3 | 7 |\n\n- digits: `20`\n",
    r#"[{"k": 1.5, "sigma": 2, "y": 3}, {"y": "0.004", "k": 1e-3, "sigma": 4}, {"k": 2, "sigma": 3, "y": NaN}]"#,
    "// a run\n{\"k\": 1.5, \"sigma\": 2, \"y\": 3}\n{\"k\": 0.001, \"\\u0073igma\": 4, \"y\": 0.004}\n{\"k\": 2, \"sigma\": 3}\n",
    r#"{"title": "x", "run": {"rows": [{"k": 1.5, "sigma": 2, "y": 3}, {"k": 0.001, "sigma": 4, "y": 0.004}]}, "more": [{"k": 2, "sigma": 3, "y": 7}]}"#,
    r#"{"0": {"k": 1.5, "sigma": 2, "y": 3}, "1": {"k": 0.001, "sigma": 4, "y": 0.004}, "2": {"k": 2, "sigma": 3, "y": 7, "log": [{"k": 1, "sigma": 1, "y": 1}]}}"#,
    r#"{"k": [1.5, 0.001, 2], "sigma": [2, 4, 3], "y": [3, 0.004, null]}"#,
    r#"{"k": {"0": 1.5, "1": 0.001, "2": 2}, "sigma": {"0": 2, "1": 4, "2": 3}, "y": {"0": 3, "1": 0.004, "2": 7}}"#,
    r#"{"columns": ["k", "sigma", "y"], "index": [0, 1, 2], "data": [[1.5, 2, 3], [0.001, 4, 0.004], [2, 3, 7]]}"#,
    r#"[["k", "sigma", "y"], [1.5, 2, 3], [0.001, 4, 0.004], [2, 3, Infinity]]"#,
];

#[test]
fn every_variant_gives_the_same_rows() {
    let wide: Vec<u8> = format!("\u{feff}{}", VARIANTS[5])
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let greek = b"k;\xf3;y\n1,5;2;3\n0,001;4;0,004\n2;3;7\n";
    for bytes in VARIANTS
        .map(str::as_bytes)
        .into_iter()
        .chain([&wide[..], greek])
    {
        let counts = check(bytes)
            .map(|report| (report.passed(), report.failed()))
            .map_err(|error| error.to_string());
        assert_eq!(counts, Ok((2, 1)), "{}", String::from_utf8_lossy(bytes));
    }
}

#[test]
fn an_unclear_file_is_refused_with_its_cause() {
    let files = [
        ("", "no rows"),
        ("k,sigma,y\n", "no rows"),
        ("[]", "no rows"),
        ("1,2,2\n", "line 1: the numbers start with no header"),
        ("k,y\n1,2\n", "no column `sigma`"),
        ("k,sigma,a,b\n1,2,2,2\n", "could be any of `a`, `b`"),
        ("k,k,sigma,y\n1,2,2,2\n", "more than one column"),
        ("k,sigma,y\n1,2,2\n1,5,2,3\n", "line 3: it has 4 cells"),
        (
            "k;sigma;y\n1.5;2;3\n1,234;1;1,234\n",
            "line 3: `1,234` has a comma, but line 2 has a point",
        ),
        ("k,sigma,y\n1,2,2\nSegmentation fault\n", "line 3"),
        ("k,sigma,y\n1,2,2\nnan,2,2\n", "line 3: the input `k`"),
        ("k sigma y\n1.6D+01-5.0D+00 3\n1 2 2\n", "line 2"),
        ("k,sigma,y\n1,2,2x\n", "line 2: `2x` is not a number"),
        (
            "{\"error\": \"boom\"}\n{\"k\": 1, \"sigma\": 2, \"y\": 2}",
            "line 1",
        ),
        (
            "{\"k\": 1, \"sigma\": 2, \"y\": 2}\n{\"k\": 1, \"sigma\": 2, \"Z\": 2}",
            "line 2: a key of the first row is missing",
        ),
        (
            "[{\"k\": 1, \"sigma\": 2, \"y\": 2},\n{\"y\": 3}]",
            "line 2",
        ),
        (
            "[{\"k\": 1, \"sigma\": 2, \"y\": 2},\n{\"k\": 1",
            "line 2: the JSON is malformed",
        ),
        ("PK\u{3}\u{4}", "not a text file"),
    ];
    for (text, cause) in files {
        let message = check(text.as_bytes()).unwrap_err().to_string();
        assert!(message.contains(cause), "{text}: {message}");
    }
}
