//! Keeps users' text from being taken for markup.

use crate::number::literal::Literal;

/// `text` on one line, without control characters.
pub(crate) fn line(text: &str) -> String {
    text.split(|c: char| c.is_whitespace() || c.is_control())
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join(" ")
}

/// Text within a line of Markdown. Spaces at its ends are kept.
pub(crate) fn markdown(text: &str) -> String {
    let mut escaped = String::new();
    let mut only_digits = true;
    for (at, c) in text.char_indices() {
        // At the start of a line, these would open a list or a heading.
        let opens = (at == 0 && "+-=".contains(c))
            || (at > 0 && only_digits && ".)".contains(c) && text[at + 1..].starts_with(' '));
        only_digits &= c.is_ascii_digit();
        match c {
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '&' => escaped.push_str("&amp;"),
            _ if c.is_control() => escaped.push(' '),
            _ if opens || "\\`*_[]#|~$".contains(c) => escaped.extend(['\\', c]),
            _ => escaped.push(c),
        }
    }
    escaped
}

/// A Markdown code span. Within a table, `|` needs a backslash even there.
pub(crate) fn code(text: &str) -> String {
    let text = line(text);
    let fence = "`".repeat(1 + text.split(|c| c != '`').map(str::len).max().unwrap_or(0));
    let gap = if text.contains('`') || text.is_empty() {
        " "
    } else {
        ""
    };
    format!("{fence}{gap}{text}{gap}{fence}")
}

/// Text in LaTeX.
pub(crate) fn latex(text: &str) -> String {
    let escaped = |c: char| match c {
        '\\' => "\\textbackslash{}".to_owned(),
        '^' => "\\textasciicircum{}".to_owned(),
        '~' => "\\textasciitilde{}".to_owned(),
        '<' | '>' | '|' => format!("${c}$"),
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
        _ => c.to_string(),
    };
    line(text).chars().map(escaped).collect()
}

/// Text in SVG.
pub(crate) fn xml(text: &str) -> String {
    let text = line(text).replace(['\u{fffe}', '\u{ffff}'], "");
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

/// Whether a spreadsheet would take `text` for a formula.
pub(crate) fn starts_formula(text: &str) -> bool {
    text.trim_start().starts_with(['=', '+', '-', '@'])
}

/// Whether a spreadsheet would run a cell that is not just a signed number or fraction.
fn would_run(cell: &str) -> bool {
    let is_number = |part: &str| Literal::scan(part).is_some_and(|found| found.1 == part.len());
    let unsigned = cell.strip_prefix(['+', '-']).unwrap_or(cell);
    starts_formula(cell) && !unsigned.splitn(2, '/').all(is_number)
}

/// Words in a cell of CSV. An apostrophe keeps a spreadsheet from running them.
pub(crate) fn csv_words(text: &str) -> String {
    if would_run(text) {
        csv(&format!("'{text}"))
    } else {
        csv(text)
    }
}

/// An expression in a cell of CSV. Brackets keep a spreadsheet from running it, and it still reads back.
pub(crate) fn csv_expression(text: &str) -> String {
    if would_run(text) {
        csv(&format!("({text})"))
    } else {
        csv(text)
    }
}

/// A field of CSV.
pub(crate) fn csv(text: &str) -> String {
    if text.contains([',', '"', '\n', '\r']) {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text.to_owned()
    }
}

/// A string of JSON.
pub(crate) fn json(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_spreadsheet_gets_numbers_and_no_formulas() {
        for kept in ["-1", "-1/750", "-2.5e-30", "+3", "k - 1", "estimated", ""] {
            assert_eq!([csv_words(kept), csv_expression(kept)], [kept; 2]);
        }
        for formula in [
            "-k", "-1/k", "-1 + 2", "-1/2/3", "-e", "-", "=1", "@a", "+A1", "\t=1",
        ] {
            assert_eq!(csv_words(formula), format!("'{formula}"));
            assert_eq!(csv_expression(formula), format!("({formula})"));
        }
        assert_eq!(csv_expression("-f(a, b)"), "\"(-f(a, b))\"");
    }

    #[test]
    fn markup_stays_text() {
        assert_eq!(
            markdown("<b>*a*</b> [x](y) $1|"),
            "&lt;b&gt;\\*a\\*&lt;/b&gt; \\[x\\](y) \\$1\\|"
        );
        assert_eq!(markdown("1. item"), "1\\. item");
        assert_eq!(code("a`b\nc"), "`` a`b c ``");
        assert_eq!(latex("5% \\input{x}"), "5\\% \\textbackslash{}input\\{x\\}");
        assert_eq!(xml("</text>&\u{1}"), "&lt;/text&gt;&amp;");
        assert_eq!(csv("f(a, \"b\")"), "\"f(a, \"\"b\"\")\"");
    }
}
