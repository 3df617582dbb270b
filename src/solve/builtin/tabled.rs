//! `phrase/2,3` and direct calls of a category, which go to the chart once the words are known.

use super::{Outcome, error};
use crate::solve::machine::{Goal, Verdict};
use crate::solve::{Halt, Machine, conjoin};
use crate::term::{Cell, Node, Store, Symbol, Terms, sym};

/// Answers are fetched in batches that double, so the first of very many comes soon.
const FIRST_BATCH: usize = 16;

pub(super) fn phrase(machine: &mut Machine, goal: Goal<'_>) -> Outcome {
    let (body, words) = (goal.arguments[0], goal.arguments[1]);
    let rest = goal.arguments.get(2).copied().unwrap_or(Cell::NIL);
    // Words that another goal is still producing are not guessed at.
    let end = machine.store.terms().elements(words).1;
    if machine.store.terms().is_variable(end) && machine.is_fed(&[end]) {
        return machine.leave_for_last(&[end], sym::PHRASE, goal);
    }
    let store = &mut machine.store;
    let translated = match (store.terms().node(body), store.terms().functor(body)) {
        (Node::Variable, _) => return machine.wait_for(&[body]),
        (Node::Nil | Node::Cons(..), _) => store.term(sym::CONCAT, &[body, rest, words]),
        (_, Some((name, arguments))) if is_control(store.terms(), name, arguments) => {
            let arguments = arguments.to_vec();
            control(store, name, &arguments, [words, rest])
        }
        (_, Some((connective @ (sym::AND | sym::OR), &[first, second]))) => {
            let between = store.variable();
            let [until, from] = if connective == sym::AND {
                [between; 2]
            } else {
                [rest, words]
            };
            let first = store.term(sym::PHRASE, &[first, words, until]);
            let second = store.term(sym::PHRASE, &[second, from, rest]);
            store.term(connective, &[first, second])
        }
        (_, Some((name, arguments))) => {
            let arguments = [arguments, &[words, rest]].concat();
            store.term(name, &arguments)
        }
        _ => return error("`phrase` needs a category or a list of words".into(), goal),
    };
    machine.become_goal(translated, goal)
}

fn is_control(terms: Terms<'_>, name: Symbol, arguments: &[Cell]) -> bool {
    match (name.as_str(), arguments) {
        ("!", []) | ("{}" | "\\+", [_]) | ("->" | "|", [_, _]) => true,
        (";", &[first, _]) => matches!(terms.functor(first), Some((sym::ARROW, [_, _]))),
        _ => false,
    }
}

/// The goal for a body that [`is_control`].
fn control(store: &mut Store, name: Symbol, arguments: &[Cell], [words, rest]: [Cell; 2]) -> Cell {
    let between = store.variable();
    let (stays, fails) = (
        store.term(sym::EQUALS, &[words, rest]),
        Cell::atom(sym::FAIL),
    );
    let conditional = |store: &mut Store, condition, then, otherwise| {
        let outer = store.list(&[condition, words], Cell::NIL);
        let condition = store.term(sym::PHRASE, &[condition, words, between]);
        store.term(sym::IF, &[condition, then, otherwise, outer])
    };
    match (name.as_str(), arguments) {
        ("{}", &[goals]) => conjoin(store, &[goals, stays]),
        ("\\+", &[negated]) => conditional(store, negated, fails, stays),
        ("|", _) => {
            let either = store.term(sym::OR, arguments);
            store.term(sym::PHRASE, &[either, words, rest])
        }
        (_, &[first, second]) => {
            let (condition, then, otherwise) = match store.terms().functor(first) {
                Some((_, &[condition, then])) if name == sym::OR => (
                    condition,
                    then,
                    store.term(sym::PHRASE, &[second, words, rest]),
                ),
                _ => (first, second, fails),
            };
            let then = store.term(sym::PHRASE, &[then, between, rest]);
            conditional(store, condition, then, otherwise)
        }
        _ => stays,
    }
}

/// `None` if the clauses must answer, because some of the words are not known.
pub(in crate::solve) fn call_tabled(
    machine: &mut Machine,
    name: Symbol,
    goal: Goal<'_>,
) -> Result<Option<Verdict>, Box<Halt>> {
    let (Some(_), [arguments @ .., words, rest]) = (&machine.tabler, goal.arguments) else {
        return Ok(None);
    };
    let terms = machine.store.terms();
    let (known, end) = terms.elements(*words);
    if end != Cell::NIL || !known.iter().all(|&word| terms.resolve(word).is_atomic()) {
        machine.spend(known.len() as u64 / 8)?;
        return Ok(None);
    }
    let category = machine.store.term(name, arguments);
    let call = [category, *words, *rest];
    fetch(machine, call, call, 0, goal)
}

/// `'$parses_from'(Category, Words, Rest, AskedCategory, AskedRest, Skip)`: the answers after
/// the first `Skip`. They are numbered for a private copy of the call as it first stood.
pub(super) fn parses_from(machine: &mut Machine, goal: Goal<'_>) -> Outcome {
    let &[category, words, rest, asked, asked_rest, skip] = goal.arguments else {
        return Ok(Verdict::Fails);
    };
    let skip = skip.as_i64().unwrap_or(0).max(0) as usize;
    let verdict = fetch(
        machine,
        [asked, words, asked_rest],
        [category, words, rest],
        skip,
        goal,
    )?;
    Ok(verdict.unwrap_or(Verdict::Fails))
}

/// Replaces the goal with a disjunction that equates `actual` with answers to `asked`.
fn fetch(
    machine: &mut Machine,
    asked: [Cell; 3],
    actual: [Cell; 3],
    skip: usize,
    goal: Goal<'_>,
) -> Result<Option<Verdict>, Box<Halt>> {
    let (call, most) = (machine.store.freeze(&asked), skip.max(FIRST_BATCH));
    let answers = match machine.tabler.clone() {
        Some(tabler) => tabler.answers(&call, skip, most, &mut machine.budget)?,
        None => None,
    };
    let Some(answers) = answers else {
        return Ok(None);
    };
    let store = &mut machine.store;
    let mut branches = Vec::new();
    for answer in &answers {
        let roots = store.thaw_roots(answer, 4);
        let mut goals: Vec<Cell> = [0, 2]
            .map(|i| store.term(sym::EQUALS, &[actual[i], roots[i]]))
            .into();
        let residual = store.terms().elements(roots[3]).0.into_iter();
        goals.extend(
            residual.filter_map(|wrapped| Some(*store.terms().functor(wrapped)?.1.first()?)),
        );
        branches.push(conjoin(store, &goals));
    }
    if answers.len() == most {
        let copy = store.thaw_roots(&call, 3);
        let later = [copy[0], copy[2], Cell::integer((skip + most) as i64)];
        branches.push(store.term(sym::PARSES_FROM, &[actual, later].concat()));
    }
    machine.become_any(&branches, goal).map(Some)
}
