//! The characters of the notation: white space, comments, names, numbers and quotes.

use std::borrow::Cow;

use num_bigint::BigInt;

use super::Read;
use crate::notation::Fault;
use crate::solve::Origin;
use crate::term::Cell;

/// Always rests after white space and comments.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    text: &'a str,
    at: usize,
    /// Where the last thing read ended.
    last_end: usize,
    locate: &'a dyn Fn(usize) -> Origin,
}

fn is_name_part(c: char) -> bool {
    c.is_alphanumeric()
        || c == '_'
        || (!c.is_ascii() && unicode_normalization::char::is_combining_mark(c))
}

impl<'a> Cursor<'a> {
    pub(super) fn new(text: &'a str, locate: &'a dyn Fn(usize) -> Origin) -> Self {
        let mut cursor = Self {
            text,
            at: 0,
            last_end: 0,
            locate,
        };
        cursor.advance(0);
        cursor
    }

    /// This cursor at the position of another over the same text.
    pub(super) fn moved_to(self, other: Cursor<'_>) -> Self {
        Self {
            at: other.at,
            last_end: other.last_end,
            ..self
        }
    }

    pub(super) fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    pub(super) fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    pub(super) fn at_end(&self) -> bool {
        self.at == self.text.len()
    }

    pub(super) fn origin(&self) -> Origin {
        (self.locate)(self.at)
    }

    /// The place of what lies `bytes` ahead.
    pub(super) fn origin_after(&self, bytes: usize) -> Origin {
        (self.locate)(self.at + bytes)
    }

    pub(super) fn advance(&mut self, bytes: usize) {
        self.last_end = self.at + bytes;
        let mut rest = self.text[self.last_end..].trim_start();
        while rest.starts_with('%') {
            rest = rest
                .split_once('\n')
                .map_or("", |(_, after)| after)
                .trim_start();
        }
        self.at = self.text.len() - rest.len();
    }

    #[inline]
    pub(super) fn sees(&self, symbol: &str) -> bool {
        self.text.as_bytes()[self.at..].starts_with(symbol.as_bytes())
    }

    /// Whether `symbol` follows with no space before it.
    pub(super) fn touches(&self, symbol: &str) -> bool {
        self.at == self.last_end && self.sees(symbol)
    }

    #[inline]
    pub(super) fn eat(&mut self, symbol: &str) -> bool {
        let seen = self.sees(symbol);
        if seen {
            self.advance(symbol.len());
        }
        seen
    }

    pub(super) fn eat_keyword(&mut self, keyword: &str) -> bool {
        self.word() == keyword && self.eat(keyword)
    }

    pub(super) fn expect(&mut self, symbol: &str, what: &str) -> Read<()> {
        if self.eat(symbol) {
            Ok(())
        } else {
            Err(self.expected(what))
        }
    }

    pub(super) fn fault(&self, message: impl Into<String>) -> Fault {
        Fault::new(self.origin(), message)
    }

    pub(super) fn expected(&self, what: &str) -> Fault {
        let found = match (self.peek(), self.word()) {
            (None, _) => "the end".to_owned(),
            (Some(c), "") => format!("`{}`", c.escape_debug()),
            (_, word) => format!("`{word}`"),
        };
        // What is missing at the end of a line is reported there, and not at the next one.
        let on_later_line = self.text[self.last_end..self.at].contains('\n') && self.last_end > 0;
        let is_missing = on_later_line && (what.contains("`.`") || self.at_end());
        let origin = (self.locate)(if is_missing { self.last_end } else { self.at });
        let fault = Fault::new(origin, format!("expected {what}, found {found}"));
        match self.peek() {
            Some('‘' | '’' | '“' | '”' | '„' | '«' | '»') => {
                fault.help("use straight quotes, ' or \"")
            }
            _ if self.sees("->") && what.contains("-->") => {
                fault.help("a grammar rule is written with `-->`")
            }
            _ if self.sees("/*") || self.sees("//") || self.sees("# ") => {
                fault.help("a comment starts with `%`")
            }
            _ if is_missing && what.contains("`.`") => fault.help("is a full stop missing here?"),
            Some(')' | ']' | '}') if what.contains(" or ") => {
                fault.help("the brackets do not match")
            }
            Some('-') if self.at == self.last_end => {
                fault.help("put a name with a hyphen in quotes, as in 'vis-a-vis'")
            }
            Some(c) if is_name_part(c) && what.contains("`,`") => {
                fault.help("is a comma missing before it?")
            }
            _ => fault,
        }
    }

    /// The run of letters, digits and underscores ahead, which may be empty.
    #[inline]
    pub(super) fn word(&self) -> &'a str {
        let rest = self.rest();
        let ascii = rest
            .bytes()
            .take_while(|b| b.is_ascii_alphanumeric() || *b == b'_')
            .count();
        &rest[..rest.len() - rest[ascii..].trim_start_matches(is_name_part).len()]
    }

    pub(super) fn variable_name(&mut self) -> Option<&'a str> {
        let name = self
            .peek()
            .filter(|&c| c == '_' || c.is_uppercase())
            .map(|_| self.word());
        let name = name.filter(|name| !name.is_empty())?;
        self.advance(name.len());
        Some(name)
    }

    /// An atom or a number, if one is ahead.
    pub(super) fn constant(&mut self) -> Read<Option<Cell>> {
        let Some(first) = self.peek() else {
            return Ok(None);
        };
        if first == '\'' {
            return Ok(Some(Cell::named(&self.quoted('\'')?)));
        }
        if let Some(number) = self.number()? {
            return Ok(Some(number));
        }
        if !first.is_alphanumeric() || first.is_uppercase() {
            return Ok(None);
        }
        let word = self.word();
        self.advance(word.len());
        Ok(Some(Cell::named(word)))
    }

    fn number(&mut self) -> Read<Option<Cell>> {
        let rest = self.rest();
        let digits_from =
            |at: usize| at + rest.bytes().skip(at).take_while(u8::is_ascii_digit).count();
        let extended = |end: usize, marks: &[&str]| {
            let start = end
                + marks
                    .iter()
                    .find(|mark| rest[end..].starts_with(**mark))?
                    .len();
            (digits_from(start) > start).then(|| digits_from(start))
        };
        let Some(whole) = extended(0, &["-", ""]) else {
            return Ok(None);
        };
        let fraction = extended(whole, &["."]);
        let end = fraction.map_or(whole, |end| {
            extended(end, &["e-", "e+", "e"]).unwrap_or(end)
        });
        if rest[end..].starts_with(is_name_part) {
            return Ok(None);
        }
        let number = match (fraction, rest[..end].parse()) {
            (None, Ok(small)) => Some(Cell::integer(small)),
            (None, _) => rest[..end]
                .parse::<BigInt>()
                .ok()
                .map(|large| Cell::big_integer(&large)),
            (Some(_), _) => rest[..end]
                .parse()
                .ok()
                .filter(|x: &f64| x.is_finite())
                .map(Cell::float),
        };
        let number = number.ok_or_else(|| self.fault("this number is too large"))?;
        self.advance(end);
        Ok(Some(number))
    }

    /// The text between the `quote` ahead and its partner on the same line.
    pub(super) fn quoted(&mut self, quote: char) -> Read<Cow<'a, str>> {
        let body = &self.rest()[1..];
        let mut text = Cow::Borrowed("");
        let mut from = 0;
        while let Some(stop) = body[from..].find([quote, '\\', '\n']).map(|at| from + at) {
            text += &body[from..stop];
            if body[stop..].starts_with(quote) {
                self.advance(stop + 2);
                return Ok(text);
            }
            let Some(escape) = body[stop..].strip_prefix('\\') else {
                break;
            };
            let (c, len) = unescape(escape).ok_or_else(|| {
                Fault::new((self.locate)(self.at + 1 + stop), "unknown escape")
                    .help("the escapes are \\\\, \\', \\\", \\n, \\t and \\u{e9}")
            })?;
            text.to_mut().push(c);
            from = stop + 1 + len;
        }
        Err(self
            .fault("this quote is not closed")
            .help(format!("write a {quote} inside it as \\{quote}")))
    }

    /// Moves past the next full stop that ends a statement.
    pub(super) fn skip_statement(&mut self) {
        while let Some(stop) = self.rest().find(['.', '\'', '"', '`', '%']) {
            self.advance(stop);
            let mut ahead = self.rest().chars();
            match (ahead.next(), ahead.next()) {
                (Some('.'), Some('.')) => self.advance(2),
                (Some('.'), next) if !next.is_some_and(|c| c.is_ascii_digit()) => {
                    return self.advance(1);
                }
                (Some('`'), _) => self.advance(self.rest()[1..].find('`').map_or(1, |end| end + 2)),
                (Some(quote @ ('\'' | '"')), _) if self.quoted(quote).is_ok() => {}
                _ if self.last_end != self.at => {}
                (Some(_), _) => self.advance(1),
                (None, _) => return,
            }
        }
        self.advance(self.rest().len());
    }
}

/// The character that an escape stands for, and the escape's length after the backslash.
fn unescape(escape: &str) -> Option<(char, usize)> {
    match escape.chars().next()? {
        c @ ('\\' | '\'' | '"') => Some((c, 1)),
        'n' => Some(('\n', 1)),
        't' => Some(('\t', 1)),
        _ => {
            let (digits, _) = escape.strip_prefix("u{")?.split_once('}')?;
            Some((
                char::from_u32(u32::from_str_radix(digits, 16).ok()?)?,
                digits.len() + 3,
            ))
        }
    }
}
