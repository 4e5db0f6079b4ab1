//! The lines of a delimited file that look like something other than rows.

use super::number::is_value;

/// The shortest run of `#` that a spreadsheet shows for a number too wide for its cell.
const OVERFLOW_MARKS: usize = 4;

/// The text of a comment, if the line starts like one. A spreadsheet's `#VALUE!` or `####` starts a
/// row instead.
pub(super) fn comment(line: &str) -> Option<&str> {
    let line = line.trim_start().trim_start_matches('"');
    if !(line.starts_with(['#', '%', '!']) || line.starts_with("//")) {
        return None;
    }
    let (first, rest) = line
        .split_once([',', ';', '\t', ' ', '"'])
        .unwrap_or((line, ""));
    let overflow = first.len() >= OVERFLOW_MARKS
        && rest.contains(|c: char| c.is_ascii_digit())
        && !rest.contains(|c: char| c.is_alphabetic() && !"eE".contains(c));
    let cell = first.starts_with('#') && is_value(first) && (overflow || !first.ends_with('#'));
    (!cell).then(|| line.trim_start_matches(['#', '%', '!', '/']))
}

/// Whether a line is empty but for delimiters, only rules off the header, or is a fence of Markdown.
pub(super) fn is_blank(line: &str) -> bool {
    let is_rule = || ["--", "==", "__"].iter().any(|run| line.contains(run));
    let is_gap = |c: char| c.is_whitespace() || "\u{1a},;|\"".contains(c);
    line.starts_with("```")
        || line.chars().all(is_gap)
        || (line.chars().all(|c| is_gap(c) || "-=_+:".contains(c)) && is_rule())
}

/// What comes before a remark, as in `1,2,3 # a remark`, if the line has one.
#[inline]
pub(super) fn before_remark(line: &str) -> Option<&str> {
    memchr::memchr_iter(b'#', line.as_bytes())
        .find(|&at| line[..at].ends_with([' ', '\t']) && line[at + 1..].starts_with(' '))
        .map(|at| &line[..at])
}
