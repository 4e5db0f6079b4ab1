//! What is said about mistakes.

use crate::support::{Folder, read, run};

#[test]
fn on_the_command_line() {
    let (text, folder) = (read("tests/data/mistakes.txt"), Folder::new());
    let said = text.lines().map(|line| {
        let ran = folder.run(line);
        assert_ne!(ran.code, 0, "{line}");
        format!(
            "$ apsidal {line}\n{}{}[exit {}]\n\n",
            ran.out, ran.err, ran.code
        )
    });
    insta::assert_snapshot!(said.collect::<String>());
}

#[test]
fn in_a_paper_file() {
    let claim = "\n[[claim]]\nid = 'a'\nsays = 'f(x) = x'";
    let files = [
        "title = 'no format'".to_owned(),
        "format = 2".to_owned(),
        "format = 1\ntitel = 'x'".to_owned(),
        "format = 1\nassume = 'x > 0'".to_owned(),
        "format = 1\n[[claim]]\nid = 'a'".to_owned(),
        "format = 1\n[[claim]]\nid = 'a'\nsays = 'x = 2x'".to_owned(),
        "format = 1\n[[claim]]\nid = 'a'\nsays = 'x = x'\nexpect = 'refute'".to_owned(),
        "format = 1".to_owned(),
        format!("format = 1{claim}"),
        format!("format = 1\ndefine = ['f(x) = x']{claim}{claim}"),
        format!("format = 1\ndefine = ['f(x) = g(x)', 'g(x) = 1 + p', 'p = f(1)']{claim}"),
        format!("format = 1\ndefine = ['f(x) = x', 'f(y) = y']{claim}"),
        format!("format = 1\ndefine = ['sin(x) = x']{claim}"),
        format!("format = 1\ndefine = ['f(y) = diff(y, x)']{claim}"),
        format!("format = 1\ndefine = ['p = x^2', 'f(x) = diff(x, p)']{claim}"),
        format!("format = 1\ndefine = ['f(x) = x']\n[latex]\nf = '\\input{{x}}'{claim}"),
    ];
    let folder = Folder::new();
    let said = files.map(|text| {
        let ran = folder.write("paper.toml", &text).run("verify paper.toml");
        assert_eq!(ran.code, 2, "{text}");
        format!("{}\n{}\n", text.replace('\n', " / "), ran.err)
    });
    insta::assert_snapshot!(said.concat());
}

#[test]
fn every_command_has_an_example_and_completions() {
    let commands = [
        "verify",
        "eval",
        "series",
        "resonances",
        "table",
        "plot",
        "check",
        "orbit",
        "parallax",
        "secular",
        "functions",
        "bodies",
        "completions",
    ];
    let completions = run("completions bash").out;
    for command in commands {
        assert!(
            run(&format!("{command} --help"))
                .out
                .contains(&format!("\n  apsidal {command}")),
            "{command}"
        );
        assert!(completions.contains(command));
    }
}
