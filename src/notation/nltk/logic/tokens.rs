//! The tokens of NLTK's logic, with all their spellings.

use super::Setting;
use crate::term::formula::{Binder, Connective, is_keyword, name_length};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Token {
    Name,
    Not,
    Bind(Binder),
    Join(Connective),
    Differs,
    Open,
    Close,
    Comma,
    Dot,
    /// The `>` or backtick after the formula.
    End,
    /// The end of the text or of the rule, or a character that has no use here.
    Other,
}

/// A longer symbol comes before any that it starts with.
const SPELLINGS: &[(Token, &[&str])] = &[
    (Token::Open, &["("]),
    (Token::Close, &[")"]),
    (Token::Comma, &[","]),
    (Token::Dot, &["."]),
    (Token::Bind(Binder::Lambda), &["\\"]),
    (Token::Join(Connective::And), &["&", "^", "and"]),
    (Token::Join(Connective::Or), &["|", "or"]),
    (Token::Join(Connective::Iff), &["<->", "<=>", "iff"]),
    (Token::Join(Connective::Implies), &["->", "=>", "implies"]),
    (Token::Join(Connective::Equals), &["==", "="]),
    (Token::Differs, &["!="]),
    (Token::Not, &["-", "!", "not"]),
    (Token::Bind(Binder::Exists), &["exists", "exist", "some"]),
    (Token::Bind(Binder::All), &["all", "forall"]),
    (Token::Bind(Binder::Iota), &["iota"]),
];

/// What follows any white space. In a grammar, only a backslash continues a line.
pub(super) fn skip_space(mut text: &str, setting: Setting) -> &str {
    let is_blank = |c: char| c.is_whitespace() && c != '\n';
    if setting == Setting::Notation {
        return text.trim_start();
    }
    loop {
        text = text.trim_start_matches(is_blank);
        let continued = text.strip_prefix('\\');
        match continued.and_then(|rest| rest.trim_start_matches(is_blank).strip_prefix('\n')) {
            Some(next_line) => text = next_line,
            None => return text,
        }
    }
}

/// The token that a text starts with, and its spelling.
pub(super) fn first(text: &str, setting: Setting) -> (Token, &str) {
    let word = &text[..name_length(text)];
    if !word.is_empty() && !is_keyword(word) {
        return (Token::Name, word);
    }
    let fits = |spelling: &&&str| match word {
        "" => text.starts_with(**spelling),
        _ => word == **spelling,
    };
    let mut all = SPELLINGS.iter();
    let known = all.find_map(|(token, spellings)| Some((*token, *spellings.iter().find(fits)?)));
    known.unwrap_or_else(|| match text.chars().next() {
        Some(c) if c == setting.closing() => (Token::End, &text[..1]),
        Some(c) if c != '\n' => (Token::Other, &text[..c.len_utf8()]),
        _ => (Token::Other, ""),
    })
}
