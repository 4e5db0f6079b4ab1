//! Past a limit there is a refusal or `undecided`, never a crash; and output is never half replaced.

use crate::support::Folder;

fn paper(definitions: impl Iterator<Item = String>, claim: &str) -> String {
    format!(
        "format = 1\ndefine = [{}]\n[[claim]]\nid = 'a'\nsays = '{claim}'",
        definitions
            .map(|text| format!("'{text}',"))
            .collect::<String>()
    )
}

#[test]
fn deep_and_doubling_input_is_refused_or_decided() {
    let claim = |text: String| paper(std::iter::empty(), &format!("{text} = x"));
    let chain = |count: usize, body: &'static str| {
        (1..=count)
            .map(move |n| format!("g{n}(x) = {}", body.replace('f', &format!("g{}", n - 1))))
            .chain(["g0(x) = x^2 + 1".into()])
    };
    let files = [
        (
            claim(format!("{}x{}", "(".repeat(100_000), ")".repeat(100_000))),
            2,
        ),
        (claim(format!("{}x", "-".repeat(100_000))), 2),
        (claim(format!("{}x", "x^".repeat(100_000))), 2),
        (claim(format!("{}x", "√".repeat(100_000))), 2),
        (claim(format!("x{}", " + x - x".repeat(20_000))), 0),
        (
            claim(format!(
                "{}x*t{}",
                "mean(t*".repeat(30),
                ", t)*t".repeat(30)
            )),
            3,
        ),
        (paper(chain(100, "f(f(x))"), "g100(x) = x"), 3),
        (
            paper(chain(100, "f(x) + f(x)"), "g100(x) = 2^100*(x^2 + 1)"),
            0,
        ),
        (
            paper(chain(20_000, "f(x) + 1"), "g20000(x) = x^2 + 20001"),
            0,
        ),
    ];
    let folder = Folder::new();
    for (text, code) in files {
        let ran = folder.write("p.toml", &text).run("verify p.toml");
        assert_eq!(
            ran.code, code,
            "{text:.100}: {:.300}{:.300}",
            ran.out, ran.err
        );
    }
}

#[test]
fn a_line_or_a_paper_that_never_ends_is_refused() {
    let folder = Folder::new();
    assert!(
        folder
            .shell("yes 1 | tr -d '\\n' | apsidal check x -")
            .err
            .contains("past the limit")
    );
    assert!(
        folder
            .shell("yes '#' | apsidal verify /dev/stdin")
            .err
            .contains("past the limit")
    );
}

#[test]
fn a_failed_or_interrupted_write_leaves_the_earlier_file_whole() {
    let folder = Folder::new();
    let endless = "apsidal table 'sqrt(x)' x=0..1:1e12 --out t.csv";
    for line in [
        format!("trap '' XFSZ; ulimit -f 8; {endless}"),
        format!("timeout -s INT 0.3 {endless}"),
    ] {
        assert_ne!(folder.write("t.csv", "earlier").shell(&line).code, 0);
        assert_eq!(folder.read("t.csv"), "earlier");
    }
    for line in [
        "verify kepler --out t.csv/inside",
        "plot x x=0..1 --out missing/x.svg",
        "parallax --order 2 --out /dev/full",
    ] {
        let ran = folder.run(line);
        assert!(
            ran.code == 2 && ran.err.starts_with("error: cannot"),
            "{ran:?}"
        );
    }
}
