//! Reading templates: `[ge]{lemma|-en|umlaut}+t`.

use std::sync::Arc;

use super::declared::{split_all, split_at, unescaped};
use super::{Names, Quote, undeclared};
use crate::lexicon::{PLAIN_PLUS, Piece, Step, Template};
use crate::notation::Fault;
use crate::term::Symbol;

fn letters(text: &str) -> Vec<char> {
    let letter = |letter| match letter {
        ('+', true) => PLAIN_PLUS,
        (c, _) if char::is_whitespace(c) => ' ',
        (c, _) => c,
    };
    unescaped(text).map(letter).collect()
}

/// The length of the plain text that a template starts with.
fn plain_length(text: &str) -> usize {
    let mut chars = text.char_indices();
    while let Some((at, c)) = chars.next() {
        match c {
            '\\' => drop(chars.next()),
            '~' | '{' | '}' | '[' | ']' => return at,
            _ => {}
        }
    }
    text.len()
}

impl Names {
    /// `part` is a slice of the quote.
    pub(super) fn template(&self, quote: &Quote, part: &str) -> Result<Arc<Template>, Fault> {
        let mut alternatives = Vec::new();
        for text in split_all(part, '/').filter(|&text| text != "-") {
            if text.is_empty() {
                let fault = quote.fault(text, "expected a form");
                return Err(fault.help("`~` is the lemma, and `-` is no form"));
            }
            alternatives.push(self.pieces(quote, text)?);
        }
        Ok(Arc::new(Template {
            alternatives,
            origin: quote.locate(part.trim_start(), 0),
        }))
    }

    fn pieces(&self, quote: &Quote, mut rest: &str) -> Result<Vec<Piece>, Fault> {
        let mut pieces = Vec::new();
        while let Some(first) = rest.chars().next() {
            let enclosed = |end| {
                let unclosed = || quote.fault(rest, format!("this `{first}` is not closed"));
                split_at(&rest[1..], end).ok_or_else(unclosed)
            };
            let (piece, after) = match first {
                '~' => (Piece::Stem(None, Vec::new()), &rest[1..]),
                '[' => enclosed(']').map(|(text, after)| (Piece::Augment(letters(text)), after))?,
                '{' => {
                    enclosed('}').and_then(|(text, after)| Ok((self.stem(quote, text)?, after)))?
                }
                '}' | ']' => {
                    return Err(quote.fault(rest, format!("this `{first}` closes nothing")));
                }
                _ => {
                    let (text, after) = rest.split_at(plain_length(rest));
                    (Piece::Text(letters(text)), after)
                }
            };
            pieces.push(piece);
            rest = after;
        }
        Ok(pieces)
    }

    /// What stands between braces.
    fn stem(&self, quote: &Quote, text: &str) -> Result<Piece, Fault> {
        let mut parts = split_all(text, '|');
        let name = parts.next().unwrap_or_default();
        let step = |step: &str| match (step.strip_prefix('-'), self.changes.get(step)) {
            (Some(ending), _) => Ok(Step::Strip(letters(ending))),
            (_, Some(rules)) => Ok(Step::Change(rules.clone())),
            _ => Err(undeclared("change", step, quote, &self.changes)),
        };
        let steps: Vec<Step> = parts.map(step).collect::<Result<_, _>>()?;
        Ok(match name {
            "prefix" if steps.is_empty() => Piece::Prefix,
            "lemma" | "~" => Piece::Stem(None, steps),
            _ => Piece::Stem(Some(Symbol::new(name)), steps),
        })
    }
}
