//! Computing formulas, tuples and sets from their parts.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

use super::{Formula, Referents, Sign, Style, branches};
use crate::term::{Cell, Node, Printer, Store, Symbol, Terms};

static TUPLE: LazyLock<Symbol> = LazyLock::new(|| Symbol::new("$tuple"));
static SET: LazyLock<Symbol> = LazyLock::new(|| Symbol::new("$set"));

/// How far a formula with unfilled holes is reduced, merely to be shown.
const STEPS_FOR_SHOWING: u64 = 5_000_000;

/// A goal `name(Operands, Result)`, where the operands are a list.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Function {
    /// The first operand applied to the others, and reduced.
    Reduce,
    /// A tuple of the members of the operands. What is no tuple counts as one member.
    Concat,
    /// The same for sets.
    Union,
}

impl Function {
    pub(crate) const fn name(self) -> &'static str {
        match self {
            Self::Reduce => "$reduce",
            Self::Concat => "$concat",
            Self::Union => "$union",
        }
    }

    pub(crate) fn named(name: Symbol) -> Option<Self> {
        let (name, all) = (name.as_str(), [Self::Reduce, Self::Concat, Self::Union]);
        all.into_iter().find(|function| function.name() == name)
    }

    /// A variable for the result, and in `goals` the goal that computes it.
    pub(crate) fn defer(self, store: &mut Store, operands: &[Cell], goals: &mut Vec<Cell>) -> Cell {
        let arguments = [store.list(operands, Cell::NIL), store.variable()];
        goals.push(store.term(Symbol::new(self.name()), &arguments));
        arguments[1]
    }

    /// The variables that must be bound first. A set cannot be put in order while any is left.
    pub(crate) fn missing(self, terms: Terms<'_>, operands: &[Cell]) -> Vec<Cell> {
        let (mut missing, mut seen) = (Vec::new(), FxHashSet::default());
        let mut pending = operands.to_vec();
        while let Some(cell) = pending.pop() {
            let cell = terms.resolve(cell);
            if terms.is_variable(cell) {
                missing.push(cell);
            } else if self == Self::Union && branches(terms, cell).is_none() && seen.insert(cell) {
                terms.for_each_part(cell, |part| pending.push(part));
            }
        }
        missing.reverse();
        missing
    }

    /// The result, once nothing is missing. `None` if an operand cannot be part of a formula.
    /// `spend` is told the steps taken and the bytes held, and may call a halt.
    pub(crate) fn compute<E>(
        self,
        store: &mut Store,
        operands: &[Cell],
        mut spend: impl FnMut(u64, usize) -> Result<(), E>,
    ) -> Result<Option<Cell>, E> {
        let terms = store.terms();
        if self == Self::Reduce {
            let Some(application) = application(terms, operands) else {
                return Ok(None);
            };
            spend(application.0.len() as u64 / 8, 0)?;
            return Ok(Some(application.reduced(&mut spend)?.build(store)));
        }
        let mut members = Vec::new();
        for &operand in operands {
            let more = self.members(terms, operand).unwrap_or(vec![operand]);
            members.extend_from_slice(&more);
            spend(more.len() as u64, 3 * size_of_val(&members[..]))?;
        }
        if self == Self::Union {
            members = in_order(store, members);
        }
        Ok(Some(self.enclose(store, &members)))
    }

    fn label(self) -> Symbol {
        if self == Self::Union { *SET } else { *TUPLE }
    }

    /// A value of the kind that a concatenation or a union makes, with its members as given.
    pub(crate) fn enclose(self, store: &mut Store, members: &[Cell]) -> Cell {
        let list = store.list(members, Cell::NIL);
        store.term(self.label(), &[list])
    }

    fn members(self, terms: Terms<'_>, cell: Cell) -> Option<Vec<Cell>> {
        let (members, end) = match terms.functor(cell)? {
            (label, &[list]) if label == self.label() => terms.elements(list),
            _ => return None,
        };
        (end == Cell::NIL).then_some(members)
    }
}

fn application(terms: Terms<'_>, operands: &[Cell]) -> Option<Formula> {
    let mut signs = vec![Sign::Apply; operands.len().checked_sub(1)?];
    for &operand in operands {
        match terms.node(operand) {
            Node::Constant(constant) => signs.push(Sign::Name(Symbol::new(&constant.text()?))),
            _ => signs.extend(Formula::of(terms, operand)?.0),
        }
    }
    Some(Formula(signs))
}

/// Each member once, in the order of their texts.
fn in_order(store: &mut Store, members: Vec<Cell>) -> Vec<Cell> {
    let text = |member| Printer::new(store.terms(), &store.types).alone(member);
    let mut keyed: Vec<(String, Cell)> = members.into_iter().map(|m| (text(m), m)).collect();
    store.effort += keyed.iter().map(|(text, _)| text.len() as u64).sum::<u64>() / 8;
    keyed.sort_by(|a, b| a.0.cmp(&b.0));
    let mut kept = Vec::new();
    for alike in keyed.chunk_by(|a, b| a.0 == b.0) {
        let first = kept.len();
        for &(_, member) in alike {
            if !kept[first..]
                .iter()
                .any(|&old| store.identical(old, member))
            {
                kept.push(member);
            }
        }
    }
    kept
}

/// A formula, tuple or set as NLTK prints it, or `None` for any other value. If `goals` would
/// compute it but for inputs that never came, those are written `?x`, `?x2` and so on.
pub(crate) fn as_nltk_prints(store: &mut Store, value: Cell, goals: &[Cell]) -> Option<String> {
    force(store, goals);
    let terms = store.terms();
    let is_sequence = |function: Function| function.members(terms, value).is_some();
    if Formula::of(terms, value).is_none()
        && !is_sequence(Function::Concat)
        && !is_sequence(Function::Union)
    {
        return None;
    }
    // Only a value that holds itself, or repeats its parts over and over, uses this up.
    let mut allowance = terms.0.len() + (1 << 16);
    nltk_text(store, value, &mut Referents::default(), &mut allowance)
}

fn nltk_text(
    store: &Store,
    value: Cell,
    referents: &mut Referents,
    allowance: &mut usize,
) -> Option<String> {
    let terms = store.terms();
    *allowance = allowance.checked_sub(1)?;
    if let Some(formula) = Formula::of(terms, value) {
        return formula.text(Style::Nltk, referents);
    }
    let mut texts = |members: Vec<Cell>| -> Option<Vec<String>> {
        let text = |member| crate::term::deeper(|| nltk_text(store, member, referents, allowance));
        members.into_iter().map(text).collect()
    };
    Some(
        if let Some(members) = Function::Concat.members(terms, value) {
            format!("({})", texts(members)?.join(", "))
        } else if let Some(members) = Function::Union.members(terms, value) {
            let mut texts = texts(members)?;
            texts.sort();
            texts.extend(texts.is_empty().then(|| "/".to_owned()));
            format!("{{{}}}", texts.join(", "))
        } else if let Some(text) = terms.resolve(value).text() {
            text.into_owned()
        } else {
            Printer::new(terms, &store.types).alone(value)
        },
    )
}

/// Runs the functions among `goals`, with a name for each input that none of them computes.
fn force(store: &mut Store, goals: &[Cell]) {
    let terms = store.terms();
    let call = |&goal: &Cell| match terms.functor(goal)? {
        (name, &[list, result]) => Some((Function::named(name)?, terms.elements(list).0, result)),
        _ => None,
    };
    let mut calls: Vec<(Function, Vec<Cell>, Cell)> = goals.iter().filter_map(call).collect();
    let mut known: FxHashSet<Cell> = calls.iter().map(|call| terms.resolve(call.2)).collect();
    let inputs = calls.iter().flat_map(|call| call.0.missing(terms, &call.1));
    let holes: Vec<Cell> = inputs.filter(|&input| known.insert(input)).collect();
    for (index, hole) in holes.into_iter().enumerate() {
        let number = (index > 0).then(|| (index + 1).to_string());
        store.bind(
            hole,
            Cell::named(&format!("?x{}", number.unwrap_or_default())),
        );
    }
    let mut left = STEPS_FOR_SHOWING;
    let mut spend = |steps, _| left.checked_sub(steps).map(|rest| left = rest).ok_or(());
    let mut before = usize::MAX;
    while std::mem::replace(&mut before, calls.len()) > calls.len() {
        calls.retain(|(function, operands, result)| {
            let waits = !function.missing(store.terms(), operands).is_empty();
            if !waits && let Ok(Some(value)) = function.compute(store, operands, &mut spend) {
                store.unify(*result, value);
            }
            waits
        });
    }
}
