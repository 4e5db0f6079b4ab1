//! The committed derivation documents.

use apsidal::{Paper, SecondOpinion, Status, Verdict, Work};

use crate::support::{project, read};

#[test]
fn every_shipped_paper_verifies_and_its_document_is_fresh() {
    for name in Paper::shipped_names() {
        let report = Paper::shipped(name)
            .unwrap()
            .verify(Work::default())
            .unwrap();
        assert_eq!(report.status(), Status::Passed, "{report}");
        let files = report.document().unwrap();
        for (file, content) in &files {
            assert!(
                read(&format!("derivations/{name}/{file}")) == *content,
                "{name}/{file} is stale: run `make documents`"
            );
        }
        assert_eq!(
            project(&format!("derivations/{name}"))
                .read_dir()
                .unwrap()
                .count(),
            files.len() + 1
        );
        assert!(!files[0].1.contains("not checked"));
    }
}

#[test]
fn the_second_opinion_confirms_every_claim_of_lara() {
    let report = Paper::lara().verify(Work::default()).unwrap();
    for outcome in report.outcomes() {
        let opinion = outcome.second_opinion();
        assert_eq!(opinion, SecondOpinion::Confirmed, "{}", outcome.id());
    }
}

/// The pages of a paper with this text.
fn pages(text: &str) -> Vec<(String, String)> {
    let paper = Paper::parse("p.toml", &format!("format = 1\n{text}")).unwrap();
    paper.verify(Work::default()).unwrap().document().unwrap()
}

fn claim(id: &str, says: &str, more: &str) -> String {
    format!("[[claim]]\nid = '{id}'\nsays = '{says}'\n{more}\n")
}

fn shipped(name: &str) -> Vec<(String, String)> {
    let files = project(&format!("derivations/{name}")).read_dir().unwrap();
    let names = files.map(|file| file.unwrap().file_name().into_string().unwrap());
    let page = |file: String| (file.clone(), read(&format!("derivations/{name}/{file}")));
    names
        .filter(|file| file.ends_with(".md"))
        .map(page)
        .collect()
}

fn formulas(page: &str) -> Vec<&str> {
    let between = |open, close| {
        page.split(open)
            .skip(1)
            .map(move |rest: &str| rest.split(close).next().unwrap())
    };
    between("$`", "`$")
        .chain(between("```math\n", "\n```"))
        .collect()
}

/// Holds each page to GitHub's rules, and each link between the pages to a heading.
fn assert_renders(pages: &[(String, String)]) {
    for (name, page) in pages {
        let costs: Vec<usize> = formulas(page)
            .iter()
            .map(|latex| 1 + latex.matches('{').count())
            .collect();
        assert!(
            costs.iter().sum::<usize>() <= 2000 && costs.iter().all(|&cost| cost <= 1000),
            "{name}"
        );
        for refused in [
            "\\operatorname",
            "\\phantom",
            "\\newcommand",
            "\\tag",
            "```latex",
        ] {
            assert!(!page.contains(refused), "{name}: {refused}");
        }
        assert!(!page.contains(|c: char| c.is_control() && c != '\n'));
        let targets = page
            .split("](")
            .skip(1)
            .map(|rest| rest.split(')').next().unwrap());
        for (file, anchor) in targets
            .filter_map(|target| target.split_once('#'))
            .filter(|target| !target.0.contains('/'))
        {
            let home = pages
                .iter()
                .find(|page| page.0 == if file.is_empty() { name } else { file })
                .unwrap();
            let heading = format!("### {}\n", anchor.replacen('-', ". ", 1));
            assert!(home.1.to_lowercase().contains(&heading), "{name}: {anchor}");
        }
    }
}

#[test]
fn the_shipped_pages_render_on_github() {
    for name in Paper::shipped_names() {
        assert_renders(&shipped(name));
    }
    let front = read("derivations/lara-2014/derivation.md");
    assert!(front.starts_with("# A verification of ") && front.contains(env!("CARGO_PKG_VERSION")));
    assert!(
        front.contains(". eq18\n")
            && front.contains(". eq22\n")
            && !front.contains("reduces to zero")
    );
    assert!(read("derivations/brouwer-1959/derivation.md").contains("\n## Frozen orbits\n"));
}

#[test]
fn a_long_paper_is_split_and_each_page_stands_alone() {
    let section = |n: usize| {
        if n % 100 == 10 {
            format!("section = 'Part {n}'")
        } else {
            String::new()
        }
    };
    let claims: String = (0..400)
        .map(|n| {
            claim(
                &format!("c{n}"),
                &format!("(u + 1/{n})^2 = u^2 + 2*u/{n} + 1/{n}^2").replace("/0", "/7"),
                &section(n),
            )
        })
        .collect();
    let pages = pages(&format!(
        "summary = 'See [[c399]].'\nassume = ['y > 0']\ndefine = ['u = 3*y']\n{claims}"
    ));
    assert_renders(&pages);
    assert!(
        pages.len() >= 4 && pages[1].0.starts_with("2-part-"),
        "{}",
        pages.len()
    );
    assert!(
        pages
            .iter()
            .all(|page| page.1.contains("u = 3 y") && page.1.contains("y > 0"))
    );
    assert_eq!(
        pages
            .iter()
            .map(|page| page.1.matches("**Proved.**").count())
            .sum::<usize>(),
        400
    );
}

#[test]
fn a_long_formula_is_broken_and_what_no_page_holds_is_code() {
    let sum = |count: usize| {
        (1..=count)
            .map(|n| format!("x^{n}/{n}"))
            .collect::<Vec<_>>()
            .join(" + ")
    };
    let long = pages(&claim(
        "a",
        &format!("y*sqrt(1 + ({})^2) >= 0", sum(400)),
        "assume = ['y > 0']\nexpect = 'proved'",
    ));
    let front = &long[0].1;
    assert!(
        front.contains("\\Bigl(")
            && formulas(front)
                .iter()
                .flat_map(|latex| latex.lines())
                .all(|line| line.len() < 500)
    );
    assert!(
        formulas(front)
            .iter()
            .all(|latex| latex.matches('{').count() < 1000)
    );
    let longer = pages(&claim("a", &format!("0*({}) = 0", sum(900)), ""));
    assert!(longer[0].1.contains("```latex") && longer[0].1.contains("x^{900}"));
    assert!(
        formulas(&longer[0].1)
            .iter()
            .map(|latex| 1 + latex.matches('{').count())
            .sum::<usize>()
            <= 2000
    );
}

#[test]
fn addresses_stay_links_and_other_text_stays_text() {
    let summary = "At https://example.org/a_b_c?x=1&y=~2, (doi:10.1000/a_(b)_c). Look![[r]] [[none]] http://example.org/<b>x";
    let reference = "[[reference]]\nid = 'r'\ntext = 'A *book*'\nlink = 'a b.md'\n";
    let front = &pages(&format!(
        "summary = '{summary}'\n{}{reference}",
        claim("a", "1 = 1", "")
    ))[0]
        .1;
    for part in [
        "](https://example.org/a_b_c?x=1&y=~2), ",
        "](https://doi.org/10.1000/a_%28b%29_c)).",
        "Look\\![\\[1\\]](a%20b.md)",
        "\\[\\[none\\]\\]",
        "1. A \\*book\\*",
    ] {
        assert!(front.contains(part), "{part}: {front}");
    }
    assert!(!front.contains("<b>"));
}

#[test]
fn an_inequality_shows_its_factors_and_a_series_what_cancels() {
    let claims = claim("a", "x^2 < x", "assume = ['0 < x < 1']")
        + &claim("b", "(1 - cos(x))/x^2 = 1/2 + O(x^2)", "")
        + &claim("c", "exp(x) > 1 + x^2", "assume = ['1/2 <= x <= 3']");
    let front = &pages(&claims)[0].1;
    for part in [
        "x \\left(1 - x\\right)",
        "$`x > 0`$ and $`1 - x > 0`$: by assumption",
        "The constant terms cancel in",
        "1 - \\cos(x) = \\frac{x^{2}}{2}",
        "the region, with $`x`$ in \\[0.5, 3\\]",
    ] {
        assert!(front.contains(part), "{part}: {front}");
    }
}

fn verdicts(claims: &[String]) -> Vec<Verdict> {
    let paper = Paper::parse("p.toml", &format!("format = 1\n{}", claims.concat())).unwrap();
    paper
        .verify(Work::default())
        .unwrap()
        .outcomes()
        .iter()
        .map(|outcome| outcome.verdict())
        .collect()
}

#[test]
fn a_citation_holds_only_where_it_was_proved() {
    let cites = |first: &str, region: &str, second: &str, other: &str| {
        verdicts(&[
            claim("a", first, &format!("assume = [{region}]")),
            claim("b", second, &format!("assume = [{other}]\nuses = ['a']")),
        ])
    };
    use Verdict::{Proved, Refuted, Undecided};
    assert_eq!(
        cites("abs(x) = x", "'x > 0'", "abs(x) + 1 = x + 1", "'x > 1'"),
        [Proved, Proved]
    );
    assert_eq!(
        cites("abs(x) = x", "'x > 0'", "abs(x) + 1 = x + 1", ""),
        [Proved, Refuted]
    );
    assert_eq!(
        cites("sqrt(x)^2 = abs(x)", "", "abs(x) = x", ""),
        [Proved, Refuted]
    );
    assert_eq!(cites("x = 2*x", "", "x = x", ""), [Refuted, Undecided]);
    assert_ne!(
        cites("0*f64(sqrt(x)) + abs(x) = x", "", "abs(x) = x", "")[1],
        Proved
    );
    assert_ne!(
        cites(
            "0*diff(mean(abs(t - 3)*sqrt(x), t), x) + abs(x) = x",
            "",
            "abs(x) = x",
            ""
        )[1],
        Proved
    );
    // The slope is negative wherever it is defined, but the function has a pole, or a jump.
    assert_eq!(
        cites("diff(1/x, x) < 0", "", "1/x <= -1", "'-1 <= x <= 1'"),
        [Proved, Refuted]
    );
    assert_eq!(
        cites(
            "diff(atan(1/x), x) < 0",
            "",
            "atan(1/x) <= -pi/4",
            "'-1 <= x <= 1'"
        ),
        [Proved, Refuted]
    );
    // The slope is known on a part of the way only.
    assert_eq!(
        cites("diff(x^2, x) > 0", "'x > 0'", "x^2 >= 1", "'-1 <= x <= 1'"),
        [Proved, Refuted]
    );
}

#[test]
fn faults_in_the_apparatus_are_placed() {
    let first = claim("a", "1 = 1", "");
    for (text, message) in [
        (
            claim("b", "1 = 1", "uses = ['b']"),
            "no earlier claim has the id `b`",
        ),
        (
            "[[misprint]]\nabout = 'x'\nshown_by = ['a']".to_owned(),
            "expect = \"refuted\"",
        ),
        (
            "[[misprint]]\nabout = 'x'\nshown_by = []".to_owned(),
            "needs a claim",
        ),
        (
            "[[reference]]\nid = 'a'\ntext = 'x'".to_owned(),
            "has this id",
        ),
        (
            "[[reference]]\nid = 'r'\ntext = 'x'\nlink = 'javascript:x'".to_owned(),
            "starts with https://",
        ),
    ] {
        let error = Paper::parse("p.toml", &format!("format = 1\n{first}{text}"))
            .unwrap_err()
            .to_string();
        assert!(
            error.contains(message) && error.contains("p.toml:"),
            "{error}"
        );
    }
}

#[test]
fn a_refuted_chain_names_its_link() {
    let report = Paper::lara()
        .verify_claim("2*x = x + x = x^2 = x*x", &[], Work::default())
        .unwrap();
    assert!(report.outcomes()[0].detail().starts_with("link 2 fails"));
}

#[test]
fn the_list_ends_with_what_was_found() {
    let list = Paper::lara().verify(Work::default()).unwrap().to_string();
    let (claims, found) = list.split_once("== What was found").unwrap();
    assert!(!claims.contains("...") && claims.lines().nth(3).unwrap().starts_with("proved"));
    for part in [
        "sigma/750 + sigma^2/9375",
        "3.75",
        "23.66",
        "63.44",
        "86.34",
        "A misprint: Eq. 1",
        "2 refuted for one misprint",
    ] {
        assert!(found.contains(part), "{part}");
    }
}

#[test]
fn a_misprint_that_is_not_shown_is_not_reported() {
    let text = claim("a", "1 = 1", "expect = 'refuted'")
        + "[[misprint]]\nabout = 'A sign.'\nshown_by = ['a']";
    let front = &pages(&text)[0].1;
    assert!(!front.contains("A sign") && front.contains("expected to be refuted"));
}

#[test]
fn the_points_of_the_shipped_papers_are_physical() {
    let mut count = 0;
    for (_, page) in Paper::shipped_names().flat_map(shipped) {
        for (line, point) in page
            .lines()
            .filter(|line| line.starts_with("| ["))
            .filter_map(|line| Some((line, line.split('`').nth(1)?)))
        {
            let value = |name: &str| {
                let text = point
                    .split(", ")
                    .find_map(|pair| pair.strip_prefix(&format!("{name} = ")))?;
                let (above, below) = text.split_once('/').unwrap_or((text, "1"));
                Some(above.parse::<f64>().unwrap() / below.parse::<f64>().unwrap())
            };
            let cosines = [("N", "Theta"), ("H", "G"), ("G", "L")]
                .map(|(a, b)| value(a).zip(value(b)).map(|(a, b)| a / b));
            if line.contains("hyperbol") {
                assert!(value("e").is_none_or(|e| e > 1.0), "{point}");
                continue;
            }
            assert!(
                cosines
                    .into_iter()
                    .chain(["e", "x", "s"].map(value))
                    .flatten()
                    .all(|x| x.abs() <= 1.0),
                "{point}"
            );
            count += 1;
        }
    }
    assert!(count > 60);
}

#[test]
fn the_steps_are_true_as_they_are_written() {
    let slope =
        claim("p", "p > 0", "") + &claim("q", "x*p >= 0", "assume = ['x >= 0']\nuses = ['p']");
    for (text, right, wrong) in [
        (
            claim("a", "sin(sqrt(-x))^2 = -x - x^2/3 + O(x^3)", ""),
            "\\sin\\left(\\sqrt{-x}\\right) = \\sqrt{-x}",
            "\\sqrt{x}",
        ),
        (
            format!("define = ['p = exp(-x)']\n{slope}"),
            "larger side",
            "rises with",
        ),
        (
            claim("a", "mean(abs(t - u), t) = pi - u", "assume = ['u < 0']"),
            "u_{1} - u",
            "u - u",
        ),
        (
            claim("a", "x^(1/2e1) >= 0", ""),
            "\\frac{1}{2 \\times 10^{1}}",
            "1/2 \\times",
        ),
        (
            claim("a", "x = x + 0 ~ 0.5", "assume = ['0.49 < x < 0.6']"),
            "Link 2 fails: the value can be too high",
            "fails: link",
        ),
        (
            format!(
                "define = ['w = e*sqrt(1 - e^2)']\n{}",
                claim(
                    "a",
                    "w + sqrt(1 - e^2) = (1 - e^2)*(1 + e)/sqrt(1 - e^2)",
                    ""
                )
            ),
            "Proved",
            "}{e}",
        ),
    ] {
        let front = &pages(&text)[0].1;
        assert!(front.contains(right) && !front.contains(wrong), "{front}");
    }
}

#[test]
fn a_deep_formula_keeps_its_brackets_across_lines() {
    let wide = format!("0.{}", "1".repeat(52));
    let horner = (0..30).fold("x".to_owned(), |inner, _| {
        format!("a*b*c*d*({wide} + {inner})")
    });
    let front = &pages(&claim("a", &format!("0*(a/({horner}))*(b + c) = 0"), ""))[0].1;
    assert!(
        front.matches("\\Bigl(").count() > 30
            && front.matches("\\Bigl(").count() == front.matches("\\Bigr)").count()
    );
}

#[test]
fn a_claim_too_long_for_steps_keeps_its_verdict() {
    let says = format!("x{} = 30001*x", " + x".repeat(30_000));
    let front = &pages(&claim("a", &says, ""))[0].1;
    assert!(front.contains("**Proved.** The difference reduces to zero."));
}
