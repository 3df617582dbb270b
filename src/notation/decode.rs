//! The one place where bytes become text.
//!
//! A byte-order mark is obeyed. Without one, text is UTF-8 if it can be, UTF-16 if it starts
//! as ASCII does in that, and otherwise Windows-1252. Accents are composed, and lines end in LF.

use std::borrow::Cow;
use std::io::{self, BufRead, BufReader, Read};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::{DecodeReaderBytes, DecodeReaderBytesBuilder};

use crate::lexicon::composed;

const BUFFER: usize = 64 << 10;
const LONGEST_LINE: usize = 128 << 20;

pub(super) fn decode(bytes: Vec<u8>) -> String {
    let text = match wide_encoding(&bytes) {
        Some(encoding) => encoding.decode(&bytes).0.into_owned(),
        None => decode_narrow(bytes),
    };
    tidy(text)
}

/// Composes accents, drops a byte-order mark and makes every line end in LF.
pub(super) fn tidy(mut text: String) -> String {
    if text.starts_with('\u{feff}') {
        text.remove(0);
    }
    if memchr::memchr(b'\r', text.as_bytes()).is_some() {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    match composed(&text) {
        Cow::Owned(composed) => composed,
        Cow::Borrowed(_) => text,
    }
}

fn wide_encoding(start: &[u8]) -> Option<&'static Encoding> {
    match (Encoding::for_bom(start), start) {
        (Some((encoding, _)), _) => (encoding != UTF_8).then_some(encoding),
        (None, [1..=0x7f, 0, ..]) => Some(UTF_16LE),
        (None, [0, 1..=0x7f, ..]) => Some(UTF_16BE),
        (None, _) => None,
    }
}

fn decode_narrow(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes).unwrap_or_else(|error| {
        // Line by line, so that one stray byte in a comment does not garble a UTF-8 file.
        let mut text = String::with_capacity(error.as_bytes().len() + 64);
        let mut rest = error.as_bytes();
        while !rest.is_empty() {
            let (good, line, after) = split_at_bad_line(rest);
            text.push_str(good);
            text.push_str(&WINDOWS_1252.decode_without_bom_handling(line).0);
            rest = after;
        }
        text
    })
}

/// The lines that are UTF-8, the first that is not, and what follows it.
fn split_at_bad_line(bytes: &[u8]) -> (&str, &[u8], &[u8]) {
    let bad = match std::str::from_utf8(bytes) {
        Ok(text) => return (text, &[], &[]),
        Err(error) => error.valid_up_to(),
    };
    let start = memchr::memrchr(b'\n', &bytes[..bad]).map_or(0, |at| at + 1);
    let end = memchr::memchr(b'\n', &bytes[bad..]).map_or(bytes.len(), |at| bad + at);
    let good = std::str::from_utf8(&bytes[..start]).unwrap_or_default();
    (good, &bytes[start..end], &bytes[end..])
}

/// The lines of a file of sentences, as they come, decoded as grammars are.
///
/// ```
/// let latin1: &[u8] = b"der B\xe4r\r\nder L\xf6we";
/// let lines: Vec<String> = residua::Lines::new(latin1).collect::<Result<_, _>>()?;
/// assert_eq!(lines, ["der Bär", "der Löwe"]);
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Lines<R> {
    reader: BufReader<DecodeReaderBytes<BufReader<R>, Vec<u8>>>,
    /// Lines that ended in a lone CR are read together. These are still to come, last first.
    pending: Vec<String>,
}

impl<R: Read> Lines<R> {
    /// Waits for the first bytes, which tell the encoding.
    pub fn new(reader: R) -> Self {
        let mut reader = BufReader::with_capacity(BUFFER, reader);
        let encoding = reader.fill_buf().ok().and_then(wide_encoding);
        let mut builder = DecodeReaderBytesBuilder::new();
        builder.encoding(encoding).bom_sniffing(encoding.is_some());
        Self {
            reader: BufReader::with_capacity(BUFFER, builder.build(reader)),
            pending: Vec::new(),
        }
    }

    /// Whether the next line is already there, so that taking it will not wait for input.
    pub fn is_ready(&self) -> bool {
        !self.pending.is_empty() || self.reader.buffer().contains(&b'\n')
    }
}

impl<R: Read> Iterator for Lines<R> {
    type Item = io::Result<String>;

    fn next(&mut self) -> Option<Self::Item> {
        if let Some(line) = self.pending.pop() {
            return Some(Ok(line));
        }
        let mut bytes = Vec::new();
        match (&mut self.reader)
            .take(LONGEST_LINE as u64)
            .read_until(b'\n', &mut bytes)
        {
            Ok(0) => return None,
            Ok(LONGEST_LINE) => {
                return Some(Err(io::Error::other(format!(
                    "a line is longer than {} MB",
                    LONGEST_LINE >> 20
                ))));
            }
            Ok(_) => {}
            Err(error) => return Some(Err(error)),
        }
        let mut text = tidy(decode_narrow(bytes));
        text.truncate(text.strip_suffix('\n').unwrap_or(&text).len());
        if !text.contains('\n') {
            return Some(Ok(text));
        }
        self.pending.extend(text.rsplit('\n').map(str::to_owned));
        self.pending.pop().map(Ok)
    }
}
