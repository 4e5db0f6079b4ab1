//! Past a limit there is a refusal or `undecided`, never a crash; and output is never half replaced.

use crate::support::{Folder, Ran};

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
        "verify --claim 1=1 --out t.csv/inside",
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

#[test]
fn a_file_of_millions_of_toml_tables_is_refused_unread() {
    let text = format!("format = 1\nassume = [{}]", "{a.b=1},".repeat(700_000));
    let error = apsidal::Paper::parse("p", &text).unwrap_err();
    assert!(error.message().contains("past the limit"), "{error}");
}

const ONE_CLAIM: &str = "format = 1\n[[claim]]\nid = 'a'\nsays = 'x = x'\n";

fn tables(count: usize, column: &str, over: &str) -> String {
    let table = |n| {
        format!(
            "[[table]]\nid = 't{n}'\ncaption = ''\ncolumns = ['{column}']\nover = ['{over}']\ndigits = 2\n"
        )
    };
    (0..count).map(table).collect()
}

fn figure(curves: usize, of: &str, over: &str) -> String {
    let curves = format!("{{ of = '{of}' }},").repeat(curves);
    format!("[[figure]]\nid = 'f'\ncaption = ''\nover = ['{over}']\ncurves = [{curves}]\n")
}

#[test]
fn more_tables_are_written_than_files_may_be_open() {
    let folder = Folder::new();
    folder.write(
        "p.toml",
        format!("{ONE_CLAIM}{}", tables(600, "2*x", "x=1")),
    );
    let ran = folder.shell("ulimit -n 64; apsidal verify p.toml --out d");
    assert_eq!(ran.code, 0, "{ran:?}");
    assert_eq!(folder.path("d").read_dir().unwrap().count(), 601);
    assert_eq!(folder.read("d/t599.csv"), "x,2*x\n1,2.0\n");
}

#[test]
fn figures_and_tables_share_one_limit_and_the_paper_still_verifies() {
    let folder = Folder::new();
    for attachments in [
        figure(200, "sin(x)", "x=0..1:100000"),
        figure(1, "mean(exp(abs(x - sin(t))), t)", "x=0..1:100000"),
        figure(1, "x", "x=1e-999999..1e999999:100000:log"),
        tables(100, "x", "x=0..1:400000"),
        tables(1, "x*y", "x=0..1:400000', 'y=1/3^999999"),
    ] {
        folder.write("p.toml", format!("{ONE_CLAIM}{attachments}"));
        assert_eq!(folder.run("verify p.toml").code, 0);
        let ran = folder.run("verify p.toml --work 1 --out d");
        assert!(
            ran.code == 2 && ran.err.contains("past the work limit\n --> p.toml:"),
            "{ran:?}"
        );
        assert!(!folder.path("d").exists());
    }
    folder.write(
        "p.toml",
        format!("{ONE_CLAIM}{}", figure(200, "x", "x=0..1")),
    );
    assert_eq!(folder.run("verify p.toml --out d").code, 0);
    assert_eq!(
        folder.read("d/f.svg").matches("stroke-linejoin").count(),
        200
    );
}

#[test]
fn long_shared_assumptions_are_stated_once() {
    let long = format!("{} > 0", "x".repeat(100_000));
    let claims: String = (0..400)
        .map(|n| format!("[[claim]]\nid = 'c{n}'\nsays = 'abs(y) = y'\nassume = ['y > 0']\n"))
        .collect();
    let folder = Folder::new();
    folder.write(
        "p.toml",
        format!("format = 1\nassume = ['{long}']\n{claims}"),
    );
    let json = folder
        .run("verify p.toml --format json --out . --work 20")
        .json();
    assert!(json["shared_assumptions"]["p.toml"] == serde_json::json!([long]));
    let last = &json["claims"][399];
    assert!(last["assume"] == serde_json::json!(["y > 0"]) && last["assume_shared"] == true);
    let document = folder.read("derivation.md");
    assert_eq!(document.matches("For $`y > 0`$:").count(), 400);
    assert_eq!(document.matches("xx}`$").count(), 1);
}

#[test]
#[cfg(target_os = "linux")]
fn a_thread_that_ends_leaves_no_cache_behind() {
    // Memory is measured in a process that runs no other test.
    if std::env::var_os("MEASURED_ALONE").is_none() {
        let mut alone = std::process::Command::new(std::env::current_exe().unwrap());
        let ran = Ran::of(
            alone
                .arg("leaves_no_cache_behind")
                .env("MEASURED_ALONE", "1"),
        );
        return assert!(ran.out.contains("1 passed"), "{ran:?}");
    }
    let kilobytes_after = |threads| {
        for _ in 0..threads {
            let pi = || {
                apsidal::Paper::lara()
                    .formula("pi")?
                    .eval(apsidal::Rounding::Digits(20_000))
            };
            std::thread::spawn(pi).join().unwrap().unwrap();
        }
        let status = std::fs::read_to_string("/proc/self/status").unwrap();
        let resident = status.split("RssAnon:").nth(1).unwrap();
        resident
            .split_whitespace()
            .next()
            .unwrap()
            .parse::<i64>()
            .unwrap()
    };
    // The digits of pi take 8 kB in each thread, and so 2,400 kB in all.
    let (before, after) = (kilobytes_after(20), kilobytes_after(300));
    assert!(after - before < 800, "{before} kB grew to {after} kB");
}

#[test]
fn repetition_that_makes_no_new_subexpression_is_refused_too() {
    let folder = Folder::new();
    let chain = paper(std::iter::empty(), &format!("x{}", " <= x".repeat(100_000)));
    let ran = folder.write("p.toml", chain).run("verify p.toml");
    assert!(
        ran.code == 3 && ran.out.contains("limit of 1000 sides"),
        "{ran:?}"
    );
    let assume: Vec<String> = (1..=1000).map(|n| format!("x > -{n}")).collect();
    let claims: String = (0..10_000)
        .map(|n| format!("[[claim]]\nid = 'c{n}'\nsays = 'x = x'\n"))
        .collect();
    let ran = folder
        .write(
            "p.toml",
            format!("format = 1\nassume = {assume:?}\n{claims}"),
        )
        .run("verify p.toml");
    assert!(
        ran.code == 3 && ran.err.contains("1000 assumptions"),
        "{ran:?}"
    );
}
