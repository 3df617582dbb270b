//! A RON string, with the way back from each of its bytes to the file.

use std::borrow::Cow;
use std::ops::Range;

use serde::Deserialize;

use crate::notation::Source;
use crate::notation::morphology::Quote;
use crate::solve::Origin;

/// Borrows nothing, since it is kept while the included files are read.
pub(super) struct Text {
    /// Where the content starts in the file, and its length once it is unescaped.
    start: u32,
    len: u32,
    escaped: Option<Box<Escaped>>,
}

struct Escaped {
    content: String,
    /// The end of each escape, in the content and in the file from the content's start.
    ends: Vec<(usize, usize)>,
}

impl Text {
    /// The string whose literal begins at `at`, if one does. RON has already checked it.
    pub(super) fn at(file: &str, at: usize) -> Option<Self> {
        let literal = &file[at..];
        let reader = || ron::Deserializer::from_str(literal).ok();
        let (opening, content) = match literal.strip_prefix('"') {
            Some(rest) => match memchr::memchr2(b'"', b'\\', rest.as_bytes())? {
                end if rest.as_bytes()[end] == b'"' => (1, Cow::Borrowed(&rest[..end])),
                _ => (1, Cow::Owned(String::deserialize(&mut reader()?).ok()?)),
            },
            None => {
                let content = <&str>::deserialize(&mut reader()?).ok()?;
                (literal.find('"')? + 1, Cow::Borrowed(content))
            }
        };
        Some(Self {
            start: (at + opening) as u32,
            len: content.len() as u32,
            escaped: match content {
                Cow::Borrowed(_) => None,
                Cow::Owned(content) => Some(Box::new(Escaped::new(content, &literal[1..]))),
            },
        })
    }

    pub(super) fn content<'a>(&'a self, source: &'a Source) -> &'a str {
        match &self.escaped {
            Some(escaped) => &escaped.content,
            None => &source.text[self.span()],
        }
    }

    /// A copy that needs the source no more.
    pub(super) fn quote(&self, source: &Source) -> Quote {
        let ends = self.escaped.as_ref().map_or(&[][..], |text| &text.ends);
        Quote::new(
            self.content(source),
            source.origin(self.start as usize),
            ends,
        )
    }

    fn span(&self) -> Range<usize> {
        self.start as usize..(self.start + self.len) as usize
    }

    /// Where a byte of the content was written.
    pub(super) fn origin(&self, source: &Source, offset: usize) -> Origin {
        let ends = self.escaped.as_ref().map_or(&[][..], |text| &text.ends);
        let passed = &ends[..ends.partition_point(|&(end, _)| end <= offset)];
        let (in_content, in_file) = passed.last().copied().unwrap_or_default();
        source.origin(self.start as usize + in_file + offset - in_content)
    }
}

impl Escaped {
    /// `written` is the file from the content's start.
    fn new(content: String, written: &str) -> Self {
        let (mut ends, mut in_content, mut in_file) = (Vec::new(), 0, 0);
        while let Some(plain) = written[in_file..].find(['"', '\\']) {
            let Some(escape) = written[in_file + plain..].strip_prefix('\\') else {
                break;
            };
            in_content += plain;
            let (stands_for, length) = match escape.bytes().next() {
                Some(b'x') => (1, 3),
                Some(b'u') => {
                    let c = content.get(in_content..).and_then(|s| s.chars().next());
                    let length = escape.find('}').map_or(1, |end| end + 1);
                    (c.map_or(1, char::len_utf8), length)
                }
                Some(b'\n' | b'\r') => {
                    let next_line = escape.trim_start_matches([' ', '\t', '\n', '\r']);
                    (0, escape.len() - next_line.len())
                }
                _ => (1, 1),
            };
            in_content += stands_for;
            in_file += plain + 1 + length;
            ends.push((in_content, in_file));
        }
        Self { content, ends }
    }
}
