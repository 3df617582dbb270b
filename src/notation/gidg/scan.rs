//! The characters of the notation: comments, names in their brackets, labels and features.

use super::Read;
use super::syntax::{Element, Features, Kind, Name, Relation};
use crate::notation::{Fault, Source};
use crate::solve::Origin;
use crate::term::Symbol;

const ARROWS: [&str; 2] = ["->", "→"];

/// Always rests after white space and comments.
#[derive(Clone, Copy)]
pub(super) struct Scanner<'a> {
    text: &'a str,
    source: u32,
    at: usize,
    /// Where the last thing read ended.
    last_end: usize,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(source: &'a Source) -> Self {
        Self::over(&source.text, source.id)
    }

    pub(super) fn over(text: &'a str, source: u32) -> Self {
        let mut scanner = Self {
            text,
            source,
            at: 0,
            last_end: 0,
        };
        scanner.advance(0);
        scanner
    }

    pub(super) fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    pub(super) fn at_end(&self) -> bool {
        self.rest().is_empty()
    }

    pub(super) fn origin(&self) -> Origin {
        Origin {
            source: self.source,
            offset: self.at as u32,
        }
    }

    fn advance(&mut self, bytes: usize) {
        self.last_end = self.at + bytes;
        let mut rest = self.text[self.last_end..].trim_start();
        while rest.starts_with("//") {
            rest = rest.split_once('\n').unwrap_or_default().1.trim_start();
        }
        self.at = self.text.len() - rest.len();
    }

    pub(super) fn sees(&self, symbol: &str) -> bool {
        self.rest().starts_with(symbol)
    }

    pub(super) fn eat(&mut self, symbol: &str) -> bool {
        let seen = self.sees(symbol);
        if seen {
            self.advance(symbol.len());
        }
        seen
    }

    pub(super) fn eat_arrow(&mut self) -> bool {
        ARROWS.iter().any(|arrow| self.eat(arrow))
    }

    pub(super) fn expect(&mut self, symbol: &str, what: &str) -> Read<()> {
        match self.eat(symbol) {
            true => Ok(()),
            false => Err(self.expected(what)),
        }
    }

    pub(super) fn expected(&self, what: &str) -> Fault {
        let is_later = self.last_end > 0 && self.text[self.last_end..self.at].contains('\n');
        if self.at_end() || (is_later && self.sees_rule()) {
            let origin = Origin {
                offset: self.last_end as u32,
                ..self.origin()
            };
            return Fault::new(origin, format!("expected {what}, but the rule ends here"));
        }
        let found = self.rest().chars().next().unwrap_or_default();
        let shown = match found.is_control() {
            true => found.escape_debug().to_string(),
            false => found.to_string(),
        };
        let fault = Fault::new(self.origin(), format!("expected {what}, found `{shown}`"));
        match found {
            '\'' | '‘' | '’' | '“' | '”' | '„' | '«' => {
                fault.help("a terminal has straight double quotes")
            }
            ')' if !what.contains("`)`") => fault.help("the brackets do not match"),
            '|' => fault.help("write a rule for each alternative, or use a pseudo-terminal"),
            '/' if self.sees("/*") => fault.help("a comment starts with `//`"),
            _ if found.is_alphanumeric() => {
                fault.help("write <non-terminal>, \"terminal\", %pseudo-terminal% or #action#")
            }
            _ => fault,
        }
    }

    /// Moves past a rule number such as `(12)`, if one is ahead.
    pub(super) fn skip_number(&mut self) {
        let mut ahead = *self;
        if ahead.eat("(") && ahead.word().is_some() && ahead.eat(")") {
            *self = ahead;
        }
    }

    /// Whether the left side of a rule and its arrow are ahead.
    pub(super) fn sees_rule(&self) -> bool {
        let mut ahead = *self;
        ahead.skip_number();
        matches!(ahead.element(), Ok(Some(_))) && ahead.eat_arrow()
    }

    /// Moves to the next line that begins a rule.
    pub(super) fn skip_rule(&mut self) {
        while let Some(end) = self.rest().find('\n') {
            self.advance(end);
            let line = self.rest().lines().next().unwrap_or_default();
            if ARROWS.iter().any(|arrow| line.contains(arrow)) {
                return;
            }
        }
        self.advance(self.rest().len());
    }

    /// Moves to the next `symbol`, or to the end.
    pub(super) fn skip_to(&mut self, symbol: &str) {
        self.advance(self.rest().find(symbol).unwrap_or(self.rest().len()));
    }

    fn word(&mut self) -> Option<&'a str> {
        let rest = self.rest();
        let after = rest.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
        let word = Some(&rest[..rest.len() - after.len()]).filter(|word| !word.is_empty())?;
        self.advance(word.len());
        Some(word)
    }

    fn label(&mut self) -> Read<Option<Symbol>> {
        if !self.eat(":") {
            return Ok(None);
        }
        let word = self.word().ok_or_else(|| self.expected("a label"))?;
        Ok(Some(Symbol::new(word)))
    }

    /// The name between the mark ahead and `close`, with single spaces between its words.
    /// A backslash makes the next character part of it.
    fn name(&mut self, close: &str) -> Read<Symbol> {
        let (open, body) = self.rest().split_at(close.len());
        let (mut name, mut characters) = (String::new(), body.char_indices());
        while let Some((at, c)) = characters.next() {
            if body[at..].starts_with(close) {
                let name = name.split_whitespace().collect::<Vec<_>>().join(" ");
                if name.is_empty() {
                    let message = format!("there is nothing between `{open}` and `{close}`");
                    let help = "a rule for no words is written `<name> -> ()`";
                    let fault = Fault::new(self.origin(), message);
                    return Err(if open == "\"" {
                        fault.help(help)
                    } else {
                        fault
                    });
                }
                self.advance(at + 2 * close.len());
                return Ok(Symbol::new(&name));
            }
            match c {
                '\n' => break,
                '\\' => name.extend(characters.next().map(|(_, escaped)| escaped)),
                '<' | '(' | '@' if open != "\"" => break,
                _ => name.push(c),
            }
        }
        let fault = Fault::new(self.origin(), format!("this `{open}` is not closed"));
        Err(fault.help(format!("end the name with `{close}`")))
    }

    pub(super) fn element(&mut self) -> Read<Option<Element>> {
        let origin = self.origin();
        let (kind, close) = match self.rest().bytes().next() {
            Some(b'<') => (Kind::NonTerminal, ">"),
            Some(b'"') => (Kind::Terminal, "\""),
            Some(b'%') => (Kind::PseudoTerminal, "%"),
            Some(b'#') => (Kind::Action, "#"),
            _ => return Ok(None),
        };
        let text = self.name(close)?;
        let (label, features) = (self.label()?, self.features()?);
        let label = if label.is_some() {
            label
        } else {
            self.label()?
        };
        Ok(Some(Element {
            name: Name { kind, text, label },
            features,
            origin,
        }))
    }

    pub(super) fn relation(&mut self) -> Read<Option<Relation>> {
        if !self.sees("@") {
            return Ok(None);
        }
        let (origin, is_external) = (self.origin(), self.sees("@@"));
        Ok(Some(Relation {
            name: self.name(if is_external { "@@" } else { "@" })?,
            label: self.label()?,
            is_external,
            origin,
        }))
    }

    /// The text up to the partner of a brace, with spaces in place of its comments.
    pub(super) fn features(&mut self) -> Read<Option<Features>> {
        if !self.sees("{") {
            return Ok(None);
        }
        let (origin, rest) = (self.origin(), self.rest());
        let (mut text, mut depth, mut is_quoted) = (String::new(), 0, false);
        while let Some(c) = rest[text.len()..].chars().next() {
            let ahead = &rest[text.len()..];
            match c {
                '\\' if is_quoted => text.extend(ahead.chars().take(2)),
                '/' if !is_quoted && ahead.starts_with("//") => {
                    text += &" ".repeat(ahead.find('\n').unwrap_or(ahead.len()));
                }
                _ => text.push(c),
            }
            match c {
                '\'' => is_quoted = !is_quoted,
                '\n' => is_quoted = false,
                '{' if !is_quoted => depth += 1,
                '}' if !is_quoted => depth -= 1,
                _ => {}
            }
            if depth == 0 {
                self.advance(text.len());
                return Ok(Some(Features { text, origin }));
            }
        }
        Err(Fault::new(origin, "this `{` is not closed"))
    }
}
