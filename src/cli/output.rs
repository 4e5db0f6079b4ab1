//! Where results and messages go. A file is replaced only once its new content is whole.

use std::fmt::Display;
use std::io::{BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use apsidal::{Error, ErrorKind, Format, Layout, Result, Status, Tally};
use atomic_write_file::AtomicWriteFile;
use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use indicatif::{ProgressBar, ProgressStyle};

/// Writes a message to standard error, with its label in colour on a terminal unless NO_COLOR is set.
pub fn tell(label: &str, message: impl Display) {
    let coloured = std::io::stderr().is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    let (on, off) = if !coloured {
        ("", "")
    } else if label == "error" {
        ("\x1b[1;31m", "\x1b[0m")
    } else {
        ("\x1b[1;33m", "\x1b[0m")
    };
    let message = message
        .to_string()
        .replace(|c: char| c.is_control() && c != '\n', " ");
    _ = writeln!(std::io::stderr(), "{on}{label}:{off} {message}");
}

/// Prints a report. A reader that leaves early does not change its `status`.
pub fn print(report: impl Display, status: Status) -> Result<Status> {
    let mut out = std::io::stdout().lock();
    match writeln!(out, "{}", report.to_string().trim_end()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(status),
    }
}

pub fn failed(doing: &str, path: &Path, error: &std::io::Error) -> Error {
    Error::new(
        ErrorKind::Io(error.kind()),
        format!("cannot {doing} {}: {error}", path.display()),
    )
}

/// A file that is being written.
enum Draft {
    Replacing(AtomicWriteFile),
    /// A device or a pipe, which cannot be replaced.
    Direct(std::fs::File),
}

impl Draft {
    fn fill<T>(path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<(Draft, T)> {
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let special = path.metadata().is_ok_and(|found| !found.is_file());
        let draft = if special {
            std::fs::File::create(path).map(Draft::Direct)
        } else {
            AtomicWriteFile::open(target).map(Draft::Replacing)
        };
        let mut draft = draft.map_err(|error| failed("write", path, &error))?;
        let mut out = BufWriter::new(match &mut draft {
            Draft::Replacing(file) => file as &mut dyn Write,
            Draft::Direct(file) => file,
        });
        let written = write(&mut out).and_then(|value| Ok(out.flush().map(|()| value)?));
        drop(out);
        let named = |error: Error| {
            Error::new(
                error.kind(),
                error
                    .message()
                    .replace("the output", &path.display().to_string()),
            )
        };
        Ok((
            draft,
            written.map_err(|error| {
                if matches!(error.kind(), ErrorKind::Io(_)) {
                    named(error)
                } else {
                    error
                }
            })?,
        ))
    }

    fn commit(self, path: &Path) -> Result<()> {
        match self {
            Draft::Replacing(file) => file.commit().map_err(|error| failed("write", path, &error)),
            Draft::Direct(_) => Ok(()),
        }
    }
}

/// Writes files. None is replaced until all are written.
pub fn save(files: &[(PathBuf, String)]) -> Result<()> {
    let drafts = files
        .iter()
        .map(|(path, content)| Draft::fill(path, |out| Ok(out.write_all(content.as_bytes())?)));
    drafts
        .collect::<Result<Vec<_>>>()?
        .into_iter()
        .zip(files)
        .try_for_each(|((draft, ()), (path, _))| draft.commit(path))
}

/// The command as it was typed, less what does not change its result.
fn command() -> String {
    let mut words = std::env::args_os()
        .skip(1)
        .map(|word| word.to_string_lossy().into_owned());
    let mut kept = vec!["apsidal".to_owned()];
    while let Some(word) = words.next() {
        match word
            .split_once('=')
            .map_or((&word[..], true), |parts| (parts.0, false))
        {
            ("--threads" | "--out", true) => _ = words.next(),
            ("--threads" | "--out", false) => {}
            _ if !word.is_empty()
                && word
                    .chars()
                    .all(|c| c.is_alphanumeric() || "=.,:/_+-".contains(c)) =>
            {
                kept.push(word)
            }
            _ => kept.push(format!("'{}'", word.replace('\'', "'\\''"))),
        }
    }
    kept.join(" ")
}

#[derive(Args)]
pub struct Rows {
    /// The format of the output
    #[arg(long, value_parser = PossibleValuesParser::new(["text", "csv", "json", "markdown", "latex"]).try_map(|name| name.parse::<Format>()))]
    format: Option<Format>,
    /// Write to this file, which is replaced only when the output is whole
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

impl Rows {
    /// Runs `write` on the destination, in the format asked for or else the `usual` one.
    pub fn write<T>(
        &self,
        usual: Format,
        write: impl FnOnce(&Layout, &mut dyn Write) -> Result<T>,
    ) -> Result<T> {
        let layout = Layout::from(self.format.unwrap_or(usual)).command(command());
        let Some(path) = &self.out else {
            return write(&layout, &mut BufWriter::new(std::io::stdout().lock()));
        };
        let (draft, value) = Draft::fill(path, |out| write(&layout, out))?;
        draft.commit(path).map(|()| value)
    }

    /// A bar on standard error, if that is a terminal and the rows are not going there too.
    pub fn progress(&self, rows: u64) -> ProgressBar {
        if self.out.is_none() && std::io::stdout().is_terminal() {
            return ProgressBar::hidden();
        }
        let style =
            ProgressStyle::with_template("{bar:40} {human_pos}/{human_len} rows, {eta} left")
                .unwrap_or_else(|_| ProgressStyle::default_bar());
        ProgressBar::new(rows)
            .with_style(style)
            .with_finish(indicatif::ProgressFinish::AndClear)
    }
}

/// Says how many values are missing, and why.
pub fn account(tally: Tally) -> Status {
    let values = |count: u64| {
        if count == 1 {
            "1 value is".to_owned()
        } else {
            format!("{count} values are")
        }
    };
    if tally.outside > 0 {
        tell(
            "note",
            format_args!(
                "{} outside the domain, and left empty",
                values(tally.outside)
            ),
        );
    }
    if tally.undecided > 0 {
        tell(
            "undecided",
            format_args!(
                "{} undecided; --decimals settles one that is zero, and `apsidal eval` says why of any",
                values(tally.undecided)
            ),
        );
    }
    tally.status()
}
