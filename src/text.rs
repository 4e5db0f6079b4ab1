//! Text as people save it: with a byte-order mark, in UTF-16, or in a legacy code page.

use std::borrow::Cow;
use std::io::{self, Cursor, Read};

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

/// Turns UTF-16 into UTF-8 and drops a byte-order mark. All other bytes pass as they are.
pub(crate) fn unicode(mut input: impl Read) -> io::Result<impl Read> {
    let mut head = Vec::new();
    input.by_ref().take(4).read_to_end(&mut head)?;
    let encoding = match head[..] {
        [0xff, 0xfe, 0, 0] | [0, 0, 0xfe, 0xff] => {
            return Err(io::Error::new(
                io::ErrorKind::InvalidData,
                "it is in UTF-32; save it as UTF-8",
            ));
        }
        [1..=255, 0..=3, 1..=255, 0..=3] => Some(UTF_16LE),
        [0..=3, 1..=255, 0..=3, 1..=255] => Some(UTF_16BE),
        _ => None,
    };
    let mut builder = DecodeReaderBytesBuilder::new();
    builder
        .encoding(encoding)
        .bom_override(true)
        .utf8_passthru(true)
        .strip_bom(true);
    Ok(builder.build(Cursor::new(head).chain(input)))
}

/// Reads bytes as UTF-8, or failing that as Windows-1252.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    std::str::from_utf8(bytes).map_or_else(
        |_| WINDOWS_1252.decode_without_bom_handling(bytes).0,
        Cow::Borrowed,
    )
}
