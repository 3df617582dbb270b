//! The relations that look at words: those of a lexicon, and those that fit a pattern.

mod pattern;

pub(crate) use self::pattern::{LONGEST_WORD, Pattern, Places};
use super::{Native, Outcome, error};
use crate::solve::machine::{Goal, Verdict};
use crate::solve::{Machine, conjoin};
use crate::term::{Cell, Node, Symbol, sym};

pub(crate) const FORM: &str = "$form";
pub(crate) const UNKNOWN: &str = "$unknown";
pub(crate) const MATCHES: &str = "$matches";

pub(super) const NATIVES: &[(&str, usize, Native)] = &[
    (FORM, 5, form),
    (UNKNOWN, 1, unknown),
    (MATCHES, 2, matches),
];

/// One fact of `'$form'/5`.
#[derive(Clone, Copy)]
pub(crate) struct Form<'a> {
    pub(crate) category: Symbol,
    /// One or more, with a space between them.
    pub(crate) words: &'a str,
    pub(crate) entry: u32,
    pub(crate) cells: u32,
}

/// A table of word forms, too large to be kept as clauses.
pub(crate) trait Vocabulary: Send + Sync {
    fn forms_starting_with(&self, word: &str) -> Vec<Form<'_>>;
    fn forms_of(&self, entry: u32) -> Vec<Form<'_>>;
    /// Whether a form or a rule spells out this word.
    fn has(&self, word: &str) -> bool;
}

/// The constants that a value may be, in the order of their names, if they are known.
fn candidates(machine: &Machine, value: Cell) -> Option<Vec<Cell>> {
    match machine.store.terms().node(value) {
        Node::Constant(constant) => Some(vec![constant]),
        Node::OneOf(members) => {
            let mut members = members.to_vec();
            members.sort_by_key(|member| member.sort_key());
            Some(members)
        }
        Node::Variable | Node::NoneOf(_) => None,
        _ => Some(Vec::new()),
    }
}

/// `'$form'(Category, Word, MoreWords, Entry, Cells)`. It waits for the word or the entry.
fn form(machine: &mut Machine, goal: Goal<'_>) -> Outcome {
    let (Some(vocabulary), &[category, word, more, entry, cells]) =
        (machine.program.vocabulary.clone(), goal.arguments)
    else {
        return Ok(Verdict::Fails);
    };
    let mut forms = match (candidates(machine, word), entry.as_small_integer()) {
        (Some(words), _) => (words.iter().filter_map(|word| word.text()))
            .flat_map(|word| vocabulary.forms_starting_with(&word))
            .collect(),
        (None, Some(entry)) => vocabulary.forms_of(entry as u32),
        (None, None) => return machine.wait_for(&[word, entry]),
    };
    let (others, end) = machine.store.terms().elements(more);
    forms.retain(|form| {
        category.as_atom().is_none_or(|name| name == form.category)
            && (end != Cell::NIL || form.words.matches(' ').count() == others.len())
    });
    let store = &mut machine.store;
    let number = |number: u32| Cell::integer(number.into());
    // What is certain is said at once, so that the goals about entry and cells need not wait.
    let entries = store.one_of(forms.iter().map(|form| number(form.entry)).collect());
    let groups = store.one_of(forms.iter().map(|form| number(form.cells)).collect());
    if !(entries.zip(groups)).is_some_and(|(a, b)| store.unify(entry, a) && store.unify(cells, b)) {
        return Ok(Verdict::Fails);
    }
    let branch = |form: &Form<'_>| {
        let words: Vec<Cell> = form.words.split(' ').map(Cell::named).collect();
        let values = [
            Cell::atom(form.category),
            words[0],
            store.list(&words[1..], Cell::NIL),
            number(form.entry),
            number(form.cells),
        ];
        let pairs = goal.arguments.iter().zip(values);
        let equations: Vec<Cell> = pairs
            .map(|(&argument, value)| store.term(sym::EQUALS, &[argument, value]))
            .collect();
        conjoin(store, &equations)
    };
    let branches: Vec<Cell> = forms.iter().map(branch).collect();
    machine.become_any(&branches, goal)
}

/// Keeps the readings of a word that pass a test.
fn narrow(machine: &mut Machine, word: Cell, test: impl Fn(&str) -> bool) -> Outcome {
    let Some(mut readings) = candidates(machine, word) else {
        return machine.wait_for(&[word]);
    };
    readings.retain(|reading| reading.text().is_some_and(|text| test(&text)));
    let kept = machine.store.one_of(readings);
    Ok(kept
        .is_some_and(|kept| machine.store.unify(word, kept))
        .into())
}

/// `'$unknown'(Word)`.
fn unknown(machine: &mut Machine, goal: Goal<'_>) -> Outcome {
    let vocabulary = machine.program.vocabulary.clone();
    narrow(machine, goal.arguments[0], |word| {
        vocabulary.as_ref().is_none_or(|known| !known.has(word))
    })
}

/// `'$matches'(Pattern, Word)`.
fn matches(machine: &mut Machine, goal: Goal<'_>) -> Outcome {
    let text = goal.arguments[0].text().unwrap_or_default();
    match Pattern::read(&text, &|_| None) {
        Ok(pattern) => narrow(machine, goal.arguments[1], |word| pattern.matches(word)),
        Err(mistake) => error(
            format!("in the pattern `{text}`: {}", mistake.message),
            goal,
        ),
    }
}
