//! Keeps a date in one cell, where spaces separate the cells.

use std::borrow::Cow;

use crate::orbit::calendar::Date;

/// The most words before its time of day that a date has, as in `1 Mar 2024`; one more may follow.
const MOST_WORDS: usize = 3;
/// The colons of a line that are tried, so that a long line of prose costs little.
const MOST_TRIES: usize = 8;

/// A line, with underscores for the spaces inside each of its dates.
pub(crate) fn joined(line: &[u8]) -> Cow<'_, [u8]> {
    let is_edge = |b: &u8| b" \t,;|\"".contains(b);
    let start_of = |end: usize| {
        line[..end]
            .iter()
            .rposition(is_edge)
            .map_or(0, |edge| edge + 1)
    };
    let end_of = |start: usize| {
        line[start..]
            .iter()
            .position(is_edge)
            .map_or(line.len(), |length| start + length)
    };
    let (mut joined, mut from) = (Cow::Borrowed(line), 0);
    for _ in 0..MOST_TRIES {
        let Some(colon) = memchr::memchr(b':', &line[from..]).map(|offset| from + offset) else {
            break;
        };
        let earlier = |&start: &usize| {
            start
                .checked_sub(1)
                .filter(|&gap| line[gap] == b' ')
                .map(start_of)
        };
        let starts = std::iter::successors(Some(start_of(colon)), earlier).take(MOST_WORDS + 1);
        from = end_of(colon);
        let has_name =
            line.get(from) == Some(&b' ') && line.get(from + 1).is_some_and(u8::is_ascii_uppercase);
        // A date of one word is whole as it stands.
        if !has_name && line[start_of(colon)..colon].contains(&b'T') {
            continue;
        }
        let ends = [has_name.then(|| end_of(from + 1)), Some(from)];
        let mut spans =
            starts.flat_map(|start| ends.into_iter().flatten().map(move |end| start..end));
        let is_date = |span: &std::ops::Range<usize>| {
            std::str::from_utf8(&line[span.clone()])
                .ok()
                .and_then(Date::read)
                .is_some()
        };
        for at in spans
            .find(is_date)
            .into_iter()
            .flatten()
            .filter(|&at| line[at] == b' ')
        {
            joined.to_mut()[at] = b'_';
        }
    }
    joined
}
