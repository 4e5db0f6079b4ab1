//! Runs another program: writes all its input, reads its answers, and leaves no process behind.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::time::{Duration, Instant};

use crate::error::{Error, Result};

/// Waits for its input to close. Where there is a /proc, it then kills what has left the process group
/// but inherited this run's mark, as `timeout` and `setsid` do; and last the group.
#[cfg(unix)]
const WATCHER: &str = r#"read line
for found in $(grep -lsxz "APSIDAL_RUN=$1" /proc/[0-9]*/environ); do found=${found#/proc/}; kill -s KILL "${found%/environ}"; done
kill -s KILL 0"#;

/// The program, and a watcher that kills their whole process group when its input closes. That
/// happens when this process ends, by whatever means, so not even a signal leaves the program running.
struct Group {
    program: Child,
    watcher: Option<Child>,
}

impl Group {
    fn start(mut command: Command) -> std::io::Result<Group> {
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
        Ok(Group {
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

impl Drop for Group {
    fn drop(&mut self) {
        self.end();
    }
}

/// The lines of a pipe, as a thread reads them. A very long line comes in pieces.
fn lines(pipe: Option<impl Read + Send + 'static>) -> Receiver<String> {
    let (sender, receiver) = sync_channel(4096);
    std::thread::spawn(move || {
        let (mut reader, mut line) = (BufReader::new(pipe?), Vec::new());
        while reader
            .by_ref()
            .take(1 << 14)
            .read_until(b'\n', &mut line)
            .ok()?
            > 0
        {
            sender
                .send(
                    crate::text::decode(&std::mem::take(&mut line))
                        .trim()
                        .to_owned(),
                )
                .ok()?;
        }
        Some(())
    });
    receiver
}

/// Gives `input` to a program and takes `count` lines from it.
///
/// The input is written on its own thread and then closed, so a program may answer as late as it likes.
pub(super) fn converse(
    command: Command,
    input: String,
    count: usize,
    timeout: Duration,
) -> Result<Vec<String>> {
    let mut group =
        Group::start(command).map_err(|error| Error::io("cannot start the program", &error))?;
    let (stdin, stdout, stderr) = (
        group.program.stdin.take(),
        lines(group.program.stdout.take()),
        lines(group.program.stderr.take()),
    );
    let first = input.lines().next().unwrap_or("").to_owned();
    std::thread::spawn(move || stdin.map(|mut stdin| stdin.write_all(input.as_bytes())));
    let (last_words, complaint) = sync_channel(1);
    std::thread::spawn(move || {
        last_words.send(stderr.into_iter().filter(|line| !line.is_empty()).last())
    });
    let (mut answers, mut heard, mut status) = (Vec::new(), Instant::now(), None);
    let trouble = loop {
        match stdout.recv_timeout(Duration::from_millis(10)) {
            Ok(line) if answers.len() < count => {
                answers.push(line);
                heard = Instant::now();
                continue;
            }
            Ok(line) if line.is_empty() => {}
            Ok(_) => break Some(format!("printed more than {count} lines")),
            Err(RecvTimeoutError::Disconnected) if status.is_some() => break None,
            Err(RecvTimeoutError::Disconnected) => std::thread::sleep(Duration::from_millis(2)),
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
    let said = complaint
        .recv_timeout(Duration::from_millis(300))
        .ok()
        .flatten();
    let said = said.map_or(String::new(), |line| {
        format!(
            "; its last message was: {:.300}",
            crate::format::escape::line(&line)
        )
    });
    let help = format!(
        "it gets lines like `{first:.80}` until its input ends, and must print one number for each; --timeout gives it longer"
    );
    Err(Error::input(format!("the program {trouble}{said}")).help(help))
}
