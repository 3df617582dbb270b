//! Lexical entries: `class: goals`, `category` or `category where goals`.

use super::syntax::word;
use super::text::Text;
use crate::chart::{Element, Rule};
use crate::notation::ud::Reader;
use crate::notation::{Draft, Fault, Source};
use crate::solve::Origin;
use crate::term::{Cell, Symbol};

/// The rule that rewrites an entry's category as its words.
pub(super) fn read(
    words: Symbol,
    text: &Text,
    source: &Source,
    draft: &mut Draft,
) -> Result<Rule, Fault> {
    let words = words.as_str().split(' ');
    let body = words.map(|word| (Element::Word, Cell::named(word)));
    rule(
        text.content(source),
        &|offset| text.origin(source, offset),
        draft,
        |_| body.collect(),
    )
}

/// The rule for an entry, with the daughters that `body` gives.
pub(in crate::notation) fn rule(
    content: &str,
    in_head: &dyn Fn(usize) -> Origin,
    draft: &mut Draft,
    body: impl FnOnce(&mut Reader<'_>) -> Vec<(Element, Cell)>,
) -> Result<Rule, Fault> {
    let (head, separator) = split(content);
    let goals_at = head.len() + separator.len();
    let in_goals = |offset| in_head(goals_at + offset);
    draft.store.clear();
    let mut reader = Reader::new(head, in_head, &mut draft.store, &mut draft.uses);
    let origin = in_head(head.len() - head.trim_start().len());
    let malformed = |origin, message| {
        Fault::new(origin, message)
            .help("an entry is `noun: goals`, `noun(Arguments)` or `noun(Arguments) where goals`")
    };
    let category = if separator == ":" {
        let name = head.trim();
        if word(name) != name || !name.starts_with(|c: char| c.is_alphabetic() && !c.is_uppercase())
        {
            return Err(malformed(
                origin,
                "only a plain name with a small letter can stand before `:`",
            ));
        }
        reader.store.term(Symbol::new(name), &[reader.star])
    } else {
        let category = reader.category()?;
        let end = reader.finish();
        end.map_err(|fault| malformed(fault.origin(), "expected `where` or the end of the entry"))?;
        category
    };
    if !separator.is_empty() {
        reader.continue_in(&content[goals_at..], &in_goals);
        reader.body()?;
        reader.finish()?;
    }
    let body = body(&mut reader);
    reader.rule(category, body, origin)
}

/// The category, and the `:` or `where` after it, if there is one.
fn split(entry: &str) -> (&str, &str) {
    let (mut at, mut depth) = (0, 0_usize);
    while let Some(c) = entry[at..].chars().next() {
        let rest = &entry[at..];
        at += match (c, word(rest)) {
            (':', _) if depth == 0 => return (&entry[..at], ":"),
            (_, "where") if depth == 0 => return (&entry[..at], "where"),
            ('%', _) => rest.find('\n').unwrap_or(rest.len()),
            ('\'' | '`', _) => quoted_length(rest, c),
            ('(' | '[' | '{', _) => {
                depth += 1;
                1
            }
            (')' | ']' | '}', _) => {
                depth = depth.saturating_sub(1);
                1
            }
            (_, word) => word.len().max(c.len_utf8()),
        };
    }
    (entry, "")
}

fn quoted_length(text: &str, quote: char) -> usize {
    let mut chars = text.char_indices().skip(1);
    while let Some((at, c)) = chars.next() {
        if c == quote {
            return at + 1;
        } else if c == '\\' && quote == '\'' {
            chars.next();
        }
    }
    text.len()
}
