//! Runs another program: writes all its input, reads its answers, and leaves no process behind.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::time::{Duration, Instant};

use super::read::lines::Lines;
use crate::error::{Error, Result};

/// Bytes in all the answers of a program, which are held until it ends.
const ANSWER_BYTES: usize = 512 << 20;
/// Answers that wait to be taken. Each may be as long as a line of a file.
const WAITING_ANSWERS: usize = 64;
/// Bytes of a line on standard error that are kept together.
const MESSAGE_BYTES: u64 = 1 << 14;
/// How often the program is asked whether it has ended.
const POLL: Duration = Duration::from_millis(2);
/// How long its last message may take to arrive once it has been stopped.
const LAST_WORDS: Duration = Duration::from_millis(300);

/// Waits for its input to close. Where there is a /proc, it then kills what has left the process group
/// but inherited this run's mark, as `timeout` and `setsid` do; and last the group.
#[cfg(unix)]
const WATCHER: &str = r#"read line
for found in $(grep -lsxz "APSIDAL_RUN=$1" /proc/[0-9]*/environ); do found=${found#/proc/}; kill -s KILL "${found%/environ}"; done
kill -s KILL 0"#;

/// The program, and a watcher that kills their whole process group when its input closes. That
/// happens when this process ends, by whatever means, so not even a signal leaves the program running.
struct ProcessGroup {
    program: Child,
    watcher: Option<Child>,
}

impl ProcessGroup {
    fn start(mut command: Command) -> std::io::Result<ProcessGroup> {
        #[cfg(unix)]
        let watcher = {
            use std::os::unix::process::CommandExt;
            let now = std::time::SystemTime::UNIX_EPOCH
                .elapsed()
                .unwrap_or_default();
            let mark = format!("{}-{}", std::process::id(), now.as_nanos());
            let mut watcher = Command::new("sh");
            let watcher = watcher
                .args(["-c", WATCHER, "sh", &mark])
                .stdin(Stdio::piped())
                .stdout(Stdio::null())
                .stderr(Stdio::null());
            let watcher = watcher.process_group(0).spawn()?;
            command
                .process_group(watcher.id() as i32)
                .env("APSIDAL_RUN", mark);
            Some(watcher)
        };
        #[cfg(not(unix))]
        let watcher = None;
        Ok(ProcessGroup {
            program: command
                .stdin(Stdio::piped())
                .stdout(Stdio::piped())
                .stderr(Stdio::piped())
                .spawn()?,
            watcher,
        })
    }

    fn end(&mut self) {
        // Waiting closes the watcher's input.
        _ = self.watcher.take().map(|mut watcher| watcher.wait());
        _ = self.program.kill();
        _ = self.program.wait();
    }
}

impl Drop for ProcessGroup {
    fn drop(&mut self) {
        self.end();
    }
}

/// The lines of a program's output, as a thread reads them. They are decoded as those of a file are.
fn answers(pipe: Option<impl Read + Send + 'static>) -> Receiver<Result<String>> {
    let (sender, receiver) = sync_channel(WAITING_ANSWERS);
    std::thread::spawn(move || {
        let text =
            crate::text::unicode(pipe?).map_err(|error| Error::io("it cannot be read", &error));
        let mut reader = match text {
            Ok(text) => BufReader::new(text),
            Err(error) => return sender.send(Err(error)).ok(),
        };
        let mut lines = Lines::new(&mut reader);
        loop {
            // A script that starts a program for each point may give each answer a byte-order mark.
            let answer = lines.next().transpose()?.map(|(_, bytes)| {
                let text = crate::text::decode(bytes);
                text.trim_start_matches('\u{feff}').trim().to_owned()
            });
            sender.send(answer).ok()?;
        }
    });
    receiver
}

/// The last line of a pipe that is not empty, once the pipe has closed. A very long one is cut.
fn last_message(pipe: Option<impl Read + Send + 'static>) -> Receiver<String> {
    let (sender, receiver) = sync_channel(1);
    std::thread::spawn(move || {
        let (mut reader, mut line, mut last) = (BufReader::new(pipe?), Vec::new(), None);
        while reader
            .by_ref()
            .take(MESSAGE_BYTES)
            .read_until(b'\n', &mut line)
            .is_ok_and(|read| read > 0)
        {
            if !line.trim_ascii().is_empty() {
                last = Some(crate::text::decode(&line).into_owned());
            }
            line.clear();
        }
        sender.send(last?).ok()
    });
    receiver
}

/// Gives `input` to a program and takes `count` lines from it, each of which is to hold an `answer`.
///
/// The input is written on its own thread and then closed, so a program may answer as late as it likes.
pub(super) fn converse(
    command: Command,
    input: String,
    count: usize,
    answer: &str,
    timeout: Duration,
) -> Result<Vec<String>> {
    let mut group = ProcessGroup::start(command)
        .map_err(|error| Error::io("cannot start the program", &error))?;
    let (stdin, stdout, complaint) = (
        group.program.stdin.take(),
        answers(group.program.stdout.take()),
        last_message(group.program.stderr.take()),
    );
    let first = input.lines().next().unwrap_or("").to_owned();
    std::thread::spawn(move || stdin.map(|mut stdin| stdin.write_all(input.as_bytes())));
    let mut bytes = 0;
    let (mut answers, mut heard, mut status) = (Vec::new(), Instant::now(), None);
    let trouble = loop {
        match stdout.recv_timeout(POLL) {
            Ok(Err(error)) => {
                break Some(format!("printed what cannot be read: {}", error.message()));
            }
            Ok(Ok(line)) if bytes + line.len() > ANSWER_BYTES => {
                break Some(format!(
                    "printed more than {} MiB; give it fewer --points",
                    ANSWER_BYTES >> 20
                ));
            }
            Ok(Ok(line)) if answers.len() < count => {
                bytes += line.len();
                answers.push(line);
                heard = Instant::now();
                continue;
            }
            Ok(Ok(line)) if line.is_empty() => {}
            Ok(_) => break Some(format!("printed more than {count} lines")),
            Err(RecvTimeoutError::Disconnected) if status.is_some() => break None,
            Err(RecvTimeoutError::Disconnected) => std::thread::sleep(POLL),
            Err(RecvTimeoutError::Timeout) => {}
        }
        if status.is_none() {
            status = group
                .program
                .try_wait()
                .map_err(|error| Error::io("cannot wait for the program", &error))?;
            // What it left running may hold its output open.
            status.into_iter().for_each(|_| group.end());
        }
        if heard.elapsed() > timeout {
            let what = if answers.len() == count {
                "did not end"
            } else {
                "gave no answer"
            };
            break status.is_none().then(|| {
                format!(
                    "{what} for {} s, and was stopped after {} of {count} answers",
                    timeout.as_secs_f64(),
                    answers.len()
                )
            });
        }
    };
    group.end();
    let trouble = trouble.or_else(|| match status.filter(|status| !status.success()) {
        Some(status) => Some(format!(
            "failed ({status}) after {} of {count} answers",
            answers.len()
        )),
        None => (answers.len() < count)
            .then(|| format!("answered only {} of {count} lines", answers.len())),
    });
    let Some(trouble) = trouble else {
        return Ok(answers);
    };
    let said = complaint.recv_timeout(LAST_WORDS).ok();
    let said = said.map_or(String::new(), |line| {
        format!(
            "; its last message was: {:.300}",
            crate::format::escape::line(&line)
        )
    });
    let help = format!(
        "it gets lines like `{first:.80}` until its input ends, and must print {answer} for each; --timeout gives it longer"
    );
    Err(Error::input(format!("the program {trouble}{said}")).help(help))
}

/// The numbers of an answer that has several.
pub(super) fn cells(answer: &str) -> Vec<&str> {
    let words = answer.split([' ', '\t', ',', ';', '[', ']', '(', ')']);
    words.filter(|word| !word.is_empty()).collect()
}
