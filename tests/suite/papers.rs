//! Paper files: their format, their encodings, and the scope of their names.

use crate::support::{Folder, read};

#[test]
fn format_1_opens_whole_and_its_text_stays_text() {
    let folder = Folder::new();
    assert_eq!(
        folder
            .write("p.toml", read("tests/data/format-1.toml"))
            .run("verify p.toml --out out")
            .code,
        0
    );
    let document = folder.read("out/derivation.md");
    for part in [
        "# A &lt;title&gt; with \\*markup\\*",
        "$`x^{2}`$",
        "\\$5",
        "| a \\| b |",
        "a definition",
        "**not checked**",
        "\\mathcal{P}",
        "## A section",
    ] {
        assert!(document.contains(part), "{part}");
    }
    assert!(
        !document.contains("<script")
            && folder
                .read("out/figure.svg")
                .contains("&lt;/text&gt; &amp; more")
    );
    assert_eq!(folder.read("out/table.csv"), "x,f\n0,1.00\n0.6,0.800\n2,\n");
}

#[test]
fn marks_encodings_and_line_ends_change_nothing() {
    let text = "format = 1\n[[claim]]\nid = 'a'\nsays = '''x² =\n x*x + µ - mu'''\n";
    let wide = |order: fn(u16) -> [u8; 2], mark: &str| {
        format!("{mark}{text}")
            .encode_utf16()
            .flat_map(order)
            .collect::<Vec<u8>>()
    };
    let folder = Folder::new();
    let clean = folder.write("p.toml", text).run("verify p.toml");
    assert_eq!(clean.code, 0);
    let latin: Vec<u8> = text.chars().map(|c| c as u8).collect();
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n")).into_bytes();
    for bytes in [
        marked,
        wide(u16::to_le_bytes, "\u{feff}"),
        wide(u16::to_be_bytes, "\u{feff}"),
        wide(u16::to_le_bytes, ""),
    ] {
        assert_eq!(
            folder.write("p.toml", bytes).run("verify p.toml").out,
            clean.out
        );
    }
    assert!(
        folder
            .write("p.toml", latin)
            .run("verify p.toml")
            .err
            .contains("line 4 is in an unknown code page")
    );
}

#[test]
fn abbreviations_and_assumptions_stay_in_their_file() {
    let folder = Folder::new();
    folder.write(
        "p.toml",
        "format = 1\nassume = ['k > 0']\ndefine = ['p = 2*q', 'f(q) = p + 1']",
    );
    assert_eq!(
        folder
            .run("eval --paper p.toml 'f(3) + p' p=10 --digits 2")
            .out,
        "17\n"
    );
    assert_eq!(
        folder
            .run("verify --paper p.toml --claim 'abs(k) = k'")
            .code,
        1
    );
    assert_eq!(
        folder.run("verify --paper p.toml --claim 'p = 2*q'").code,
        1
    );
}

#[test]
fn a_claim_that_runs_out_of_work_leaves_the_others_decided() {
    let claims = [
        (
            "long",
            "(a + b + c + d + 1)^900 = (1 + d + c + b + a)^450*(a + b + c + d + 1)^450",
        ),
        ("short", "x + x = 2*x"),
    ];
    let text: String = claims
        .iter()
        .map(|(id, says)| format!("[[claim]]\nid = '{id}'\nsays = '{says}'\n"))
        .collect();
    let ran = Folder::new()
        .write("p.toml", format!("format = 1\n{text}"))
        .run("verify p.toml --work 1 --format json");
    assert_eq!(
        (
            ran.code,
            &ran.json()["claims"][0]["verdict"],
            &ran.json()["claims"][1]["verdict"]
        ),
        (3, &"undecided".into(), &"proved".into())
    );
}
