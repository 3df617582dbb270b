//! Reading a line of `lemmas`: `"an|fangen": "strong(fäng, fing, fangen): goals"`.

use super::declared::{split_all, split_at, unescaped};
use super::rewrites::feeds_itself;
use super::{Names, Quote, undeclared};
use crate::lexicon::{Flaw, Lexeme, Paradigm, Shape, Tags};
use crate::notation::Fault;
use crate::solve::Origin;
use crate::solve::builtin::word::LONGEST_WORD;
use crate::term::Symbol;

/// An entry's paradigm with its principal parts, and its goals.
pub(super) fn halves(entry: &Quote) -> (&str, &str) {
    split_at(&entry.text, ':').unwrap_or((&entry.text, ""))
}

fn shape(lemma: &Quote) -> Result<Shape, Fault> {
    let text = lemma.text.trim();
    let (before, word, after) = match split_at(text, '[') {
        Some((before, rest)) => {
            let unclosed = || lemma.fault(&text[before.len()..], "this `[` is not closed");
            let (word, after) = split_at(rest, ']').ok_or_else(unclosed)?;
            (before, word, after)
        }
        None => {
            let before = text.trim_end_matches(|c: char| !c.is_whitespace());
            (before, &text[before.len()..], "")
        }
    };
    let (prefix, word) = split_at(word, '|').unwrap_or(("", word));
    let inseparable = split_at(word, '=');
    let head = inseparable.map_or(word, |(_, head)| head);
    if head.trim().is_empty() || split_at(head, '|').or(split_at(head, '=')).is_some() {
        let fault = lemma.fault(head, "expected one word to inflect");
        return Err(fault.help("a lemma is `word`, `separable|word` or `inseparable=word`"));
    }
    let plain = |text| {
        unescaped(text)
            .map(|(c, _)| if c.is_whitespace() { ' ' } else { c })
            .collect()
    };
    Ok(Shape {
        before: plain(before),
        prefix: plain(prefix),
        inseparable: inseparable.map(|(prefix, _)| plain(prefix)),
        head: plain(head),
        after: plain(after),
    })
}

fn stem_names(paradigm: &Paradigm) -> impl Iterator<Item = Symbol> {
    let stems = paradigm.stems.iter().map(|&(name, _)| name);
    stems.chain(paradigm.parts.iter().flatten().copied())
}

/// How an entry of this paradigm is written.
fn usage(paradigm: &Paradigm) -> String {
    let parts: Vec<&str> = paradigm
        .parts
        .iter()
        .flatten()
        .map(|part| part.as_str())
        .collect();
    match parts.is_empty() {
        true => format!("`{}` has no principal parts", paradigm.name),
        false => format!("the entry is `{}({})`", paradigm.name, parts.join(", ")),
    }
}

/// The cells that a key stands for: the one with just these tags, or else all that have them.
fn cells_named(paradigm: &Paradigm, key: &str) -> Vec<usize> {
    let tags = Tags::new(key.split(';').filter(|&tag| tag != "*"));
    let cells = &paradigm.cells;
    match cells.iter().position(|cell| cell.tags == tags) {
        Some(index) => vec![index],
        None => (0..cells.len())
            .filter(|&index| cells[index].tags.include(&tags))
            .collect(),
    }
}

impl Names {
    pub(super) fn lexeme(&self, lemma: &Quote, entry: &Quote) -> Result<Lexeme, Fault> {
        let call = halves(entry).0.trim();
        let (name, arguments) = call.split_once('(').unwrap_or((call, ")"));
        let Some(arguments) = arguments.strip_suffix(')') else {
            let fault = Fault::new(entry.locate(call, call.len()), "expected `)`");
            return Err(fault.help("an entry is `paradigm(principal parts): goals`"));
        };
        let name = name.trim_end();
        let paradigm = self.paradigms.get(name);
        let paradigm =
            paradigm.ok_or_else(|| undeclared("paradigm", name, entry, &self.paradigms))?;
        let category = paradigm.category.ok_or_else(|| {
            let fault = entry.fault(name, format!("the paradigm `{name}` has no category"));
            fault.help("give it one, as in `category: \"n\"`")
        })?;
        let shape = shape(lemma)?;
        let mut lexeme = Lexeme {
            lemma: Symbol::new(&shape.lemma()),
            shape,
            category,
            paradigm: paradigm.clone(),
            stems: Vec::new(),
            irregular: Vec::new(),
        };
        let mut parts = paradigm.parts.iter().flatten();
        for argument in split_all(arguments, ',').filter(|_| !arguments.trim().is_empty()) {
            if let Some((key, form)) = split_at(argument, '=') {
                self.set(&mut lexeme, key.trim(), form, entry)?;
            } else if let Some(&part) = parts.next() {
                if argument != "_" {
                    lexeme.stems.push((part, self.template(entry, argument)?));
                }
            } else {
                return Err(entry
                    .fault(argument, "this is one principal part too many")
                    .help(usage(paradigm)));
            }
        }
        Ok(lexeme)
    }

    /// Takes in `key = form`.
    fn set(&self, lexeme: &mut Lexeme, key: &str, form: &str, entry: &Quote) -> Result<(), Fault> {
        let (paradigm, template) = (&lexeme.paradigm, self.template(entry, form)?);
        if let Some(name) = stem_names(paradigm).find(|name| name.as_str() == key) {
            lexeme.stems.insert(0, (name, template));
            return Ok(());
        }
        let cells = cells_named(paradigm, key);
        if cells.is_empty() {
            let message = format!("`{}` has no stem or cell `{key}`", paradigm.name);
            let names = stem_names(paradigm).chain(paradigm.cells.iter().map(|cell| cell.name));
            return Err(entry
                .fault(key, message)
                .suggest(key, names.map(Symbol::as_str)));
        }
        lexeme.irregular.resize(paradigm.cells.len(), None);
        for index in cells {
            lexeme.irregular[index] = Some(template.clone());
        }
        Ok(())
    }
}

pub(super) fn explain(flaw: Flaw, lexeme: &Lexeme, entry: Origin) -> Fault {
    let (lemma, paradigm) = (lexeme.lemma, &lexeme.paradigm);
    match flaw {
        Flaw::MissingPart(part) => Fault::new(
            entry,
            format!("`{lemma}` lacks its principal part `{part}`"),
        )
        .help(usage(paradigm)),
        Flaw::UnknownStem(name, origin) => {
            let names = stem_names(paradigm).map(Symbol::as_str);
            Fault::new(
                origin,
                format!("the paradigm `{}` has no stem `{name}`", paradigm.name),
            )
            .suggest(name.as_str(), names.chain(["lemma", "prefix"]))
        }
        Flaw::CircularStem(name, origin) => Fault::new(
            origin,
            format!("the stem `{name}` of `{lemma}` is made from itself"),
        ),
        Flaw::TooLarge(origin) => Fault::new(
            origin,
            format!(
                "for `{lemma}`, this gives too many forms, or one of over {LONGEST_WORD} letters"
            ),
        ),
        Flaw::EndlessRule(origin) => feeds_itself(origin, lemma.as_str()),
    }
}
