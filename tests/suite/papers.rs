//! Paper files: their format, their encodings, and the scope of their names.

use apsidal::{Paper, Work};

use crate::support::{Folder, read};

/// A paper that gives each markup to a name, and shows that name squared.
fn marked_up(markups: &[String]) -> String {
    let names = || (0..markups.len()).map(|index| format!("n{index}"));
    let summary: String = names().map(|name| format!("`{name}^2` ")).collect();
    let entries: String = names()
        .zip(markups)
        .map(|(name, markup)| format!("{name} = {markup:?}\n"))
        .collect();
    format!(
        "format = 1\nsummary = '{summary}'\n[latex]\n{entries}[[claim]]\nid = 'a'\nsays = '1 = 1'"
    )
}

#[test]
fn markup_that_tex_would_misread_is_left_out_with_a_warning() {
    let document = |markup: &str| {
        let folder = Folder::new();
        let ran = folder
            .write("p.toml", marked_up(&[markup.into()]))
            .run("verify p.toml --out .");
        assert_eq!(ran.code, 0, "{ran:?}");
        (folder.read("derivation.md"), ran.err)
    };
    let (deep, long) = (
        format!("{}x{}", "{".repeat(20), "}".repeat(20)),
        "x".repeat(999),
    );
    for markup in [
        "^^5cinput",
        "x^^41",
        r"\bar",
        r"{\mathrm}x",
        r"\bar_x",
        r"\dot\bar x",
        r"x_\bar a",
        r"\hat{\dot x^\mathrm a}",
        "a_b_c",
        "a^b^c",
        "a^b'",
        "a'_b'",
        "a' '",
        "a_",
        "a_^b",
        r"{\bar a_b}_c",
        "",
        "{ }",
        &deep,
        &long,
    ] {
        let (text, said) = document(markup);
        assert!(text.contains("$`n_{0}^{2}`$"), "{markup}");
        assert!(
            said.starts_with("warning:") && said.contains("p.toml:4"),
            "{markup}: {said}"
        );
    }
    for markup in [
        r"\bar x",
        r"\dot{\bar{x}}_1",
        "a_{b_c}",
        "a''^b_c",
        r"x_\mathrm{E}",
        "{}^tA",
    ] {
        let (text, said) = document(markup);
        assert!(
            text.contains(&format!("$`{{{markup}}}^{{2}}`$")) && said.is_empty(),
            "{markup}"
        );
    }
}

#[test]
#[ignore = "needs pdflatex"]
fn all_markup_that_is_used_compiles() {
    let pieces = [
        "x",
        "_",
        "^",
        "'",
        " ",
        r"\bar ",
        r"\mathrm ",
        r"\overline ",
        r"{\hat x_a}",
        r"{\hat x'}",
        "{}",
    ];
    let mut markups = vec![String::new()];
    for _ in 0..4 {
        let longer = markups
            .iter()
            .flat_map(|start| pieces.map(|piece| format!("{start}{piece}")));
        markups = longer.chain([String::new()]).collect();
    }
    let paper = Paper::parse("p", &marked_up(&markups)).unwrap();
    assert!(paper.warnings().len() + 1000 < markups.len());
    // One page has room for only so many formulas.
    let page = |markups: &[String]| {
        let paper = Paper::parse("p", &marked_up(markups)).unwrap();
        paper
            .verify(Work::default())
            .unwrap()
            .document()
            .unwrap()
            .remove(0)
            .1
    };
    let text: String = markups.chunks(250).map(page).collect();
    let formulas = text.split("$`").skip(1);
    let body: String = formulas
        .map(|rest| format!("${}$\n\n", rest.split("`$").next().unwrap()))
        .collect();
    let source = format!(
        "\\documentclass{{article}}\\usepackage{{amsmath}}\\begin{{document}}\n{body}\\end{{document}}"
    );
    let ran = Folder::new()
        .write("all.tex", source)
        .shell("pdflatex -halt-on-error -interaction=nonstopmode all.tex");
    assert_eq!(ran.code, 0, "{}", ran.out);
}

#[test]
fn a_string_with_an_escape_is_placed_by_its_line() {
    let claims: String = (0..50_000)
        .map(|n| format!("[[claim]]\nid = 'c{n}'\nsays = \"x = \\u0078\"\n"))
        .collect();
    let text = format!("format = 1\n{claims}[[claim]]\nid = 'last'\nsays = \"x = 2\\u0078\"");
    let error = Paper::parse("p.toml", &text).unwrap_err().to_string();
    assert!(error.contains("the string at p.toml:150004,"), "{error}");
}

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
        "# A verification of “A &lt;title&gt; with \\*markup\\*",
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

#[test]
fn long_lists_in_a_paper_are_read_whole() {
    let list = |item: &dyn Fn(usize) -> String, between| {
        (0..100_000).map(item).collect::<Vec<_>>().join(between)
    };
    let name = |n| format!("a{n}");
    let text = format!(
        "format = 1\ndefine = ['f({}) = {}']\nequations = [{}]\nclaim = [{}]",
        list(&name, ", "),
        list(&name, "*"),
        list(&|n| format!("{{number='{n}',about=''}}"), ","),
        list(
            &|n| format!("{{id='{n}',says='1 ~ 1e999999',checks=['{n}']}}"),
            ","
        ),
    );
    let paper = Paper::parse("p", &text).unwrap();
    assert!(paper.functions().next().unwrap().0 == format!("f({})", list(&name, ", ")));
}

#[test]
fn a_name_that_ends_in_underscores_is_still_latex() {
    let ran = Folder::new().run("table a__ a__=1 --format latex");
    assert!(ran.out.contains(r"$a_{\mathrm{\_}}$"), "{ran:?}");
}

#[test]
fn the_keys_that_lay_out_a_proof_open_whole() {
    let folder = Folder::new();
    folder.write("p.toml", read("tests/data/format-1-proof.toml"));
    assert_eq!(folder.run("verify p.toml --out .").code, 0);
    let document = folder.read("derivation.md");
    for part in [
        "See [Claim 2](#2-bound) and [\\[1\\]](https://example.org/a_book).",
        "| $`e`$ | the eccentricity |",
        "- A bound: ",
        "**A misprint.** A sign is wrong.",
        "by [Claim 1](#1-rises) it falls with $`e`$",
    ] {
        assert!(document.contains(part), "{part}: {document}");
    }
}
