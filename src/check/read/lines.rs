//! Numbered lines that end in LF, CRLF or CR, with a limit on their length.

use std::io::BufRead;

use super::{at_line, unreadable};
use crate::error::Result;
use crate::limits::LINE_BYTES;

pub(crate) struct Lines<'a> {
    input: &'a mut dyn BufRead,
    line: Vec<u8>,
    number: u64,
    /// Whether the last line ended in CR, so that an LF now is part of that ending.
    after_return: bool,
}

impl<'a> Lines<'a> {
    pub(crate) fn new(input: &'a mut dyn BufRead) -> Self {
        Self {
            input,
            line: Vec::new(),
            number: 0,
            after_return: false,
        }
    }

    pub(crate) fn next(&mut self) -> Result<Option<(u64, &[u8])>> {
        self.line.clear();
        self.number += 1;
        loop {
            let buffer = self.input.fill_buf().map_err(unreadable)?;
            if buffer.is_empty() {
                return Ok((!self.line.is_empty()).then_some((self.number, &self.line)));
            }
            let start = usize::from(std::mem::take(&mut self.after_return) && buffer[0] == b'\n');
            let end = memchr::memchr2(b'\n', b'\r', &buffer[start..]).map(|length| start + length);
            self.line
                .extend_from_slice(&buffer[start..end.unwrap_or(buffer.len())]);
            self.after_return = end.is_some_and(|end| buffer[end] == b'\r');
            let used = end.map_or(buffer.len(), |end| end + 1);
            self.input.consume(used);
            if self.line.len() > LINE_BYTES {
                return Err(at_line(
                    self.number,
                    format_args!(
                        "it is past the limit of {} MiB for a line",
                        LINE_BYTES >> 20
                    ),
                ));
            }
            if end.is_some() {
                return Ok(Some((self.number, &self.line)));
            }
        }
    }
}
