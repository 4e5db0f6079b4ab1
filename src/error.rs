//! The one error type, and the places in source text that it points at.

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use annotate_snippets::{Level, Renderer, Snippet};

/// Names of about the right length that a misspelt word is compared with. Each comparison is quadratic.
const MOST_CANDIDATES: usize = 2_000;

/// The result of any call that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What kind of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input is malformed, or past a fixed limit.
    Input,
    /// The value certainly does not exist: the point is outside the domain.
    Domain,
    /// The work ran out before an answer was certain.
    Undecided,
    /// A file or stream failed.
    Io(std::io::ErrorKind),
}

/// A failure, with its cause and, where there is one, its place in the input.
///
/// ```
/// use apsidal::{ErrorKind, Paper};
/// let error = Paper::lara().formula("4k").unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Input);
/// assert!(error.to_string().contains("4*k"));
/// ```
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    kind: ErrorKind,
    message: String,
    place: Option<Place>,
    help: Option<String>,
}

impl Error {
    /// An error with no place and no advice.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            kind,
            message: message.into(),
            place: None,
            help: None,
        }))
    }

    /// Adds advice on what to do.
    #[must_use]
    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The cause alone, without the place or the advice.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    pub(crate) fn undecided(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Undecided, message)
    }

    /// A failure of the file system while `doing` something, such as "cannot read a.toml".
    pub(crate) fn io(doing: impl fmt::Display, error: &std::io::Error) -> Self {
        Self::new(ErrorKind::Io(error.kind()), format!("{doing}: {error}"))
    }

    /// Puts the name of the file that it is about before the message.
    pub(crate) fn about(mut self, name: &str) -> Self {
        self.0.message = format!("{name}: {}", self.0.message);
        self
    }

    /// Points at `place`, unless the error already has one.
    pub(crate) fn at(mut self, place: Place) -> Self {
        self.0.place.get_or_insert(place);
        self
    }

    /// Suggests the candidate nearest to a misspelt `word`, if one is near.
    pub(crate) fn suggest<'a>(
        self,
        word: &str,
        candidates: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        let word: String = word.to_lowercase().chars().take(64).collect();
        let (length, reach) = (
            word.chars().count(),
            word.len() / 3 + usize::from(word.len() > 2),
        );
        let nearest = candidates
            .into_iter()
            .filter(|name| {
                name.chars()
                    .take(length + reach + 1)
                    .count()
                    .abs_diff(length)
                    <= reach
            })
            .take(MOST_CANDIDATES)
            .map(|name| {
                (
                    strsim::damerau_levenshtein(&word, &name.to_lowercase()),
                    name,
                )
            })
            .min();
        match nearest {
            Some((distance, name)) if distance <= reach => {
                self.help(format!("did you mean `{name}`?"))
            }
            _ => self,
        }
    }
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Self::io("cannot write the output", &error)
    }
}

impl std::error::Error for Error {}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)?;
        if let Some(place) = &self.0.place {
            write!(f, "\n{}", place.snippet())?;
        }
        match &self.0.help {
            Some(help) => write!(f, "\nhelp: {help}"),
            None => Ok(()),
        }
    }
}

/// A text that was parsed, and the name of its file if it has one.
#[derive(Debug)]
struct SourceText {
    name: Option<String>,
    text: String,
    /// Where each line ends, found when a line number is first wanted.
    line_ends: OnceLock<Vec<usize>>,
}

/// A range of bytes in a source text.
#[derive(Clone, Debug)]
pub(crate) struct Place {
    source: Arc<SourceText>,
    pub(crate) range: Range<usize>,
}

impl Place {
    /// All of `text`.
    pub(crate) fn whole(name: Option<&str>, text: &str) -> Self {
        let source = SourceText {
            name: name.map(str::to_owned),
            text: text.to_owned(),
            line_ends: OnceLock::new(),
        };
        Self {
            source: Arc::new(source),
            range: 0..text.len(),
        }
    }

    /// Another range of the same source.
    pub(crate) fn with(&self, range: Range<usize>) -> Self {
        Self {
            source: Arc::clone(&self.source),
            range,
        }
    }

    pub(crate) fn text(&self) -> &str {
        &self.source.text[self.range.clone()]
    }

    /// The line on which the range starts, from 1.
    pub(crate) fn line(&self) -> usize {
        let SourceText {
            text, line_ends, ..
        } = &*self.source;
        let ends = line_ends.get_or_init(|| memchr::memchr_iter(b'\n', text.as_bytes()).collect());
        1 + ends.partition_point(|&end| end < self.range.start)
    }

    /// The first line of the range, cut to a readable width and underlined.
    fn snippet(&self) -> String {
        let shown = |c: char| if c.is_control() { ' ' } else { c };
        let (head, rest) = self.source.text.split_at(self.range.start);
        let head = head.rsplit('\n').next().unwrap_or("");
        let rest = rest.lines().next().unwrap_or("");
        let (marked, tail) = rest.split_at(self.range.len().min(rest.len()));
        let column = head.chars().count();
        let mut line = String::from(if column > 50 { "…" } else { "" });
        line.extend(head.chars().skip(column.saturating_sub(50)).map(shown));
        let start = line.len();
        line.extend(marked.chars().take(60).map(shown));
        let end = line.len();
        let mut tail = marked.chars().skip(60).chain(tail.chars());
        line.extend(tail.by_ref().take(25).map(shown));
        line.push(if tail.next().is_some() { '…' } else { ' ' });
        let snippet = Snippet::source(&line).line_start(self.line());
        let message = Level::Error
            .title("")
            .snippet(snippet.annotation(Level::Error.span(start..end)));
        let drawn = Renderer::plain()
            .term_width(400)
            .render(message)
            .to_string();
        let origin = self
            .source
            .name
            .iter()
            .map(|name| format!(" --> {name}:{}:{}", self.line(), column + 1));
        let body = drawn
            .lines()
            .skip(2)
            .take(2)
            .map(|line| line.trim_end().to_owned());
        origin.chain(body).collect::<Vec<_>>().join("\n")
    }
}
