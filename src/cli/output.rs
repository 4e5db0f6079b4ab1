//! Where results and messages go. A file is replaced only once its new content is whole, and never
//! if the command reads it or writes something else to it.

use std::collections::HashMap;
use std::fmt::Display;
use std::io::{BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use apsidal::{Error, ErrorKind, Format, Layout, Result, Status, Tally};
use clap::Args;
use clap::builder::PossibleValuesParser;
use indicatif::{ProgressBar, ProgressStyle};

use super::destination::{self, Destination, FileId, STANDARD_OUTPUT, Stream};
use super::options::bad;

/// The files that this run has a use for.
#[derive(Default)]
struct Uses {
    /// The inputs and the outputs, each with what a message calls it.
    files: HashMap<FileId, String>,
    /// Whether an output named `-` has standard output to itself.
    standard_output_taken: bool,
}

fn uses() -> MutexGuard<'static, Uses> {
    static USES: LazyLock<Mutex<Uses>> = LazyLock::new(Mutex::default);
    USES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Notes that the command reads `path`, so that no output is written over it.
pub fn protect(path: impl AsRef<Path>) {
    let called = format!("the input {}", path.as_ref().display());
    uses()
        .files
        .extend(FileId::of(path.as_ref()).map(|file| (file, called)));
}

/// Protects each file that a line of the shell names, in quotes or not.
pub fn protect_named_in(line: &str) {
    let quoted = line.split(['\'', '"']);
    let bare = line.split(|c: char| c.is_whitespace() || "'\"`;|&<>()=".contains(c));
    quoted.chain(bare).for_each(protect);
}

/// Finds where the output `name` goes, and reserves that file for it.
fn reserve(name: &Path) -> Result<Destination> {
    let cannot = |error| failed("write", name, &error);
    let destination = Destination::of(name).map_err(cannot)?;
    let taken = |other: &str| {
        bad(format!(
            "cannot write {}: it is also {other}",
            name.display()
        ))
        .help("give the output a name of its own")
    };
    let file = match &destination {
        Destination::Stream(Stream::StandardOutput) => {
            uses().standard_output_taken = true;
            None
        }
        Destination::Stream(_) => FileId::of(name),
        Destination::Entry(path) => {
            if name.to_string_lossy().ends_with(std::path::is_separator) {
                return Err(cannot(std::io::ErrorKind::IsADirectory.into()));
            }
            let file = FileId::of(path).unwrap_or_else(|| FileId::Path(path.clone()));
            for (descriptor, stream) in (0..).zip(["input", "output", "error"]) {
                if FileId::of_stream(descriptor).as_ref() == Some(&file) {
                    return Err(taken(&format!("standard {stream}")));
                }
            }
            Some(file)
        }
    };
    let called = format!("the output {}", name.display());
    match file.and_then(|file| uses().files.insert(file, called)) {
        Some(other) => Err(taken(&other)),
        None => Ok(destination),
    }
}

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

/// Writes all of `text`. A reader that leaves early is no failure, and must not hide a verdict.
fn send(mut out: impl Write, text: impl Display) -> std::io::Result<()> {
    match write!(out, "{text}").and_then(|()| out.flush()) {
        Err(error) if error.kind() == std::io::ErrorKind::BrokenPipe => Ok(()),
        result => result,
    }
}

/// Prints a report, to standard error if an output has taken standard output.
pub fn print(report: impl Display, status: Status) -> Result<Status> {
    let out: Box<dyn Write> = if uses().standard_output_taken {
        Box::new(std::io::stderr().lock())
    } else {
        Box::new(std::io::stdout().lock())
    };
    send(out, format_args!("{}\n", report.to_string().trim_end()))?;
    Ok(status)
}

pub fn failed(doing: &str, path: &Path, error: &std::io::Error) -> Error {
    Error::new(
        ErrorKind::Io(error.kind()),
        format!("cannot {doing} {}: {error}", path.display()),
    )
}

/// Writes files. None is replaced until all are written.
pub fn save(files: &[(PathBuf, String)]) -> Result<()> {
    let destinations: Vec<Destination> = files
        .iter()
        .map(|file| reserve(&file.0))
        .collect::<Result<_>>()?;
    let mut staged = Vec::new();
    for ((name, content), destination) in files.iter().zip(&destinations) {
        match destination {
            Destination::Stream(stream) => stream.open().and_then(|out| send(out, content)),
            Destination::Entry(path) => {
                destination::stage(path, content).map(|file| staged.push((name, file, path)))
            }
        }
        .map_err(|error| failed("write", name, &error))?;
    }
    staged.into_iter().try_for_each(|(name, file, path)| {
        file.persist(path)
            .map_err(|failure| failed("write", name, &failure.error))
    })
}

/// Writes one output as it is made.
fn stream<T>(name: &Path, write: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
    let cannot = |error| failed("write", name, &error);
    let named = |error: Error| match error.kind() {
        ErrorKind::Io(_) if name.as_os_str() != STANDARD_OUTPUT => {
            let name = name.display().to_string();
            Error::new(error.kind(), error.message().replace("the output", &name))
        }
        _ => error,
    };
    let fill = |out: &mut dyn Write| {
        let mut out = BufWriter::new(out);
        write(&mut out)
            .and_then(|value| Ok(out.flush().map(|()| value)?))
            .map_err(named)
    };
    match reserve(name)? {
        Destination::Stream(stream) => fill(&mut stream.open().map_err(cannot)?),
        Destination::Entry(path) => {
            let mut draft = destination::draft(&path).map_err(cannot)?;
            let value = fill(&mut draft)?;
            draft.commit().map(|()| value).map_err(cannot)
        }
    }
}

/// The command as it was typed, less what does not change its result.
fn command() -> String {
    let mut words = super::WORDS
        .get()
        .into_iter()
        .flatten()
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

pub const FORMATS: [&str; 5] = ["text", "csv", "json", "markdown", "latex"];

#[derive(Args)]
pub struct Rows {
    /// The format of the output
    #[arg(long, value_parser = PossibleValuesParser::new(FORMATS))]
    format: Option<String>,
    /// Write to this file, which is replaced only when the output is whole; - is standard output
    #[arg(long, value_name = "FILE", default_value = STANDARD_OUTPUT, value_parser = destination::name())]
    out: PathBuf,
}

impl Rows {
    /// Runs `write` on the destination, in the format asked for or else the `usual` one.
    pub fn write<T>(
        &self,
        usual: Format,
        write: impl FnOnce(&Layout, &mut dyn Write) -> Result<T>,
    ) -> Result<T> {
        let layout = Layout::from(
            self.format()
                .and_then(|name| name.parse().ok())
                .unwrap_or(usual),
        )
        .command(command());
        stream(&self.out, |out| write(&layout, out))
    }

    /// The format that was asked for.
    pub fn format(&self) -> Option<&str> {
        self.format.as_deref()
    }

    /// A bar on standard error, if that is a terminal and the rows are not going there too.
    pub fn progress(&self, rows: u64) -> ProgressBar {
        let to_file = matches!(Destination::of(&self.out), Ok(Destination::Entry(_)));
        if !to_file && std::io::stdout().is_terminal() {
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

/// Shows the steps of a derivation on standard error, once it has taken a while: as a bar on a
/// terminal, and else as a line now and then.
pub fn watcher() -> impl FnMut(u64, u64) {
    const SILENCE: Duration = Duration::from_secs(5);
    let style = ProgressStyle::with_template("deriving {bar:40} step {pos} of {len}, {elapsed}");
    let bar = ProgressBar::no_length()
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        .with_finish(indicatif::ProgressFinish::AndClear);
    let mut told = Instant::now();
    move |done, steps| {
        bar.set_length(steps);
        bar.set_position(done);
        if bar.is_hidden() && told.elapsed() > SILENCE {
            told = Instant::now();
            tell("note", format_args!("deriving: step {done} of {steps}"));
        }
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
