//! Computing formulas, tuples and sets from their parts.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

use super::{Formula, Referents, Sign, Style, branches};
use crate::term::{Cell, Node, Printer, Store, Symbol, Terms, deeper};

static TUPLE: LazyLock<Symbol> = LazyLock::new(|| Symbol::new("$tuple"));
static SET: LazyLock<Symbol> = LazyLock::new(|| Symbol::new("$set"));

/// How far a formula with unfilled holes is reduced, merely to be shown.
const STEPS_FOR_SHOWING: u64 = 5_000_000;

/// What it costs to print a member of a set, in order to sort it.
const STEPS_A_BYTE: u64 = 8;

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
            members = in_order(store, &members, &mut spend)?;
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

/// A `spend` for [`Function::compute`] that allows so many steps.
pub(crate) fn at_most(mut left: u64) -> impl FnMut(u64, usize) -> Result<(), ()> {
    move |steps, _| {
        left = left.saturating_sub(steps);
        if left > 0 { Ok(()) } else { Err(()) }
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
fn in_order<E>(
    store: &mut Store,
    members: &[Cell],
    spend: &mut impl FnMut(u64, usize) -> Result<(), E>,
) -> Result<Vec<Cell>, E> {
    let (mut keyed, mut bytes) = (Vec::new(), 0);
    for &member in members {
        let text = Printer::new(store.terms(), &store.types).alone(member);
        bytes += text.len();
        spend(STEPS_A_BYTE * text.len() as u64, bytes)?;
        keyed.push((text, member));
    }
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
    Ok(kept)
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
    let mut writer = NltkWriter {
        store,
        referents: Referents::default(),
        allowance: terms.0.len() + (1 << 16),
    };
    let mut text = String::new();
    writer.write(value, &mut text).map(|()| text)
}

struct NltkWriter<'a> {
    store: &'a Store,
    referents: Referents,
    /// Only a value that holds itself, or repeats its parts over and over, uses this up.
    allowance: usize,
}

impl NltkWriter<'_> {
    fn write(&mut self, value: Cell, out: &mut String) -> Option<()> {
        let terms = self.store.terms();
        self.allowance = self.allowance.checked_sub(1)?;
        if let Some(formula) = Formula::of(terms, value) {
            out.push_str(&formula.text(Style::Nltk, &mut self.referents)?);
        } else if let Some(members) = Function::Concat.members(terms, value) {
            out.push('(');
            for (index, member) in members.into_iter().enumerate() {
                out.push_str(if index > 0 { ", " } else { "" });
                deeper(|| self.write(member, out))?;
            }
            out.push(')');
        } else if let Some(members) = Function::Union.members(terms, value) {
            let mut texts = vec![String::new(); members.len()];
            for (member, text) in members.into_iter().zip(&mut texts) {
                deeper(|| self.write(member, text))?;
            }
            texts.sort();
            texts.extend(texts.is_empty().then(|| "/".to_owned()));
            out.extend(["{", &texts.join(", "), "}"]);
        } else if let Some(text) = terms.resolve(value).text() {
            out.push_str(&text);
        } else {
            out.push_str(&Printer::new(terms, &self.store.types).alone(value));
        }
        Some(())
    }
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
    let mut spend = at_most(STEPS_FOR_SHOWING);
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
