//! Negation, if-then-else and `findall/3`.
//!
//! A condition is decided when it has no solution, or has one that says nothing new about the
//! values that it shares with its clause. Until then it waits. Only when no other goal can
//! tell it more does a condition commit to its first solution, as in Prolog.

use std::ops::ControlFlow::{Break, Continue};

use super::trial::{Manner, Solved, Trial, own_nodes};
use super::{Outcome, error};
use crate::solve::machine::{Goal, Verdict};
use crate::solve::program::Definition;
use crate::solve::{Halt, Machine, conjuncts};
use crate::term::{Cell, Frozen, Symbol, sym};

/// Built-ins that bind nothing, and so can be tried in place.
const TESTS: [&str; 14] = [
    "<", ">", "=<", ">=", "=:=", "=\\=", "==", "@<", "@>", "atom", "integer", "number", "var",
    "nonvar",
];
/// How many solutions that decide nothing are passed over in search of one that does.
const MOST_UNDECIDED: usize = 64;
/// After this many steps in Prolog's order, a condition is taken to be left recursive.
const STEPS_IN_ORDER: u64 = 1_000_000;

struct Conditional {
    name: Symbol,
    condition: Cell,
    then: Cell,
    otherwise: Cell,
    outer: Vec<Cell>,
    /// It was left for last once, and that did not decide it.
    is_stuck: bool,
}

enum Finding {
    Holds(Frozen),
    Fails,
    /// It holds for some members of the outer disjunction at this position.
    Narrows(usize),
    /// It has a solution that binds an outer value.
    Binds,
    Unfinished,
}

pub(super) fn not(machine: &mut Machine, goal: Goal<'_>) -> Outcome {
    let branches = [sym::FAIL, sym::TRUE].map(Cell::atom);
    Conditional::new(machine, sym::NOT, branches, goal).decide(machine, goal)
}

pub(super) fn if_then_else(machine: &mut Machine, goal: Goal<'_>) -> Outcome {
    let branches = [goal.arguments[1], goal.arguments[2]];
    Conditional::new(machine, sym::IF, branches, goal).decide(machine, goal)
}

impl Conditional {
    fn new(machine: &Machine, name: Symbol, [then, otherwise]: [Cell; 2], goal: Goal<'_>) -> Self {
        let (terms, condition) = (machine.store.terms(), goal.arguments[0]);
        let (mut outer, end) = terms.elements(goal.arguments[goal.arguments.len() - 1]);
        // A goal that was built as data has no clause to tell which variables are its own.
        outer.extend(terms.is_variable(end).then_some(condition));
        let uses_star = goal.star != Cell::NONE && machine.program.uses_star(terms, condition);
        outer.extend(uses_star.then_some(goal.star));
        let is_stuck = end == Cell::atom(sym::FAIL);
        Self {
            name,
            condition,
            then,
            otherwise,
            outer,
            is_stuck,
        }
    }

    fn decide(&self, machine: &mut Machine, goal: Goal<'_>) -> Outcome {
        let parts = conjuncts(machine.store.terms(), &[self.condition]);
        match self
            .equations(machine, &parts)
            .or_else(|| tests(machine, &parts, goal))
        {
            Some(Verdict::Holds) => return machine.become_goal(self.then, goal),
            Some(Verdict::Fails) => return machine.become_goal(self.otherwise, goal),
            Some(_) if goal.due => return machine.try_again(self.name, goal),
            Some(waits) => return Ok(waits),
            None => {}
        }
        let open = machine.store.terms().open_nodes(&self.outer);
        let own = own_nodes(machine.store.terms(), self.condition, &self.outer);
        let own = machine.store.list(&own, Cell::NIL);
        let trial = Trial::new(machine, self.condition, &open, own, goal);
        let is_last = machine.is_last(&open, goal);
        let exports = self.name == sym::IF
            && (is_last || (own != Cell::NIL && self.then != Cell::atom(sym::TRUE)));
        let finding = match examine(
            machine,
            &trial,
            !open.is_empty() && !is_last,
            exports,
            is_last,
        ) {
            Err(halt) => return machine.pass_on(halt, goal),
            Ok(finding) => finding,
        };
        match finding {
            Finding::Holds(answer) => {
                let (roots, open) = (
                    machine.store.thaw_roots(&answer, 2),
                    machine.store.list(&open, Cell::NIL),
                );
                if exports
                    && !(machine.store.unify(roots[0], open) && machine.store.unify(roots[1], own))
                {
                    return Ok(Verdict::Fails);
                }
                machine.become_goal(self.then, goal)
            }
            Finding::Fails => machine.become_goal(self.otherwise, goal),
            Finding::Narrows(position) => machine.need(open[position], self.name.as_str(), goal),
            _ if is_last => self.give_up(machine, goal),
            Finding::Binds if !goal.due && !self.may_commit(machine, &parts) => {
                machine.wait_for(&open)
            }
            _ if !goal.due && (self.is_stuck || open.is_empty()) => machine.wait_for(&open),
            _ => machine.leave_for_last(&open, self.name, goal),
        }
    }

    /// `X = a` is a test of `X`, and not a way to find it.
    fn may_commit(&self, machine: &Machine, parts: &[Cell]) -> bool {
        let terms = machine.store.terms();
        let is_test =
            matches!(parts, &[only] if matches!(terms.functor(only), Some((sym::EQUALS, _))));
        self.name == sym::IF
            && !self.is_stuck
            && !(is_test && self.outer.iter().all(|&value| terms.is_variable(value)))
    }

    /// Puts the goal back to wait for good, which the end of its `Outer` records.
    fn give_up(&self, machine: &mut Machine, goal: Goal<'_>) -> Outcome {
        let outer = machine.store.list(&self.outer, Cell::atom(sym::FAIL));
        let arguments = [&goal.arguments[..goal.arguments.len() - 1], &[outer]].concat();
        machine.try_again(
            self.name,
            Goal {
                arguments: &arguments,
                ..goal
            },
        )
    }

    /// Decides equations in place, if they clash or bind only the condition's own variables.
    fn equations(&self, machine: &mut Machine, parts: &[Cell]) -> Option<Verdict> {
        let sides = parts
            .iter()
            .map(|&part| match machine.store.terms().functor(part)? {
                (sym::EQUALS, &[a, b]) => Some((a, b)),
                _ => None,
            });
        let (sides, mut touched): (Vec<_>, _) = (sides.collect::<Option<_>>()?, Vec::new());
        if !machine.store.trial(&mut touched, |store| {
            sides.iter().all(|&(a, b)| store.unify(a, b))
        }) {
            return Some(Verdict::Fails);
        }
        let own = own_nodes(machine.store.terms(), self.condition, &self.outer);
        let holds =
            touched.len() <= MOST_UNDECIDED && touched.iter().all(|node| own.contains(node));
        (holds && sides.iter().all(|&(a, b)| machine.store.unify(a, b))).then_some(Verdict::Holds)
    }
}

/// Decides a condition in place, if it consists of tests.
fn tests(machine: &mut Machine, parts: &[Cell], goal: Goal<'_>) -> Option<Verdict> {
    let mut all = Verdict::Holds;
    for &part in parts {
        let terms = machine.store.terms();
        let (_, given) = terms
            .functor(part)
            .filter(|(name, _)| TESTS.contains(&name.as_str()))?;
        let relation = &machine.program.relations[machine.program.callee(terms, part)? as usize];
        let Definition::Native(native) = relation.definition else {
            return None;
        };
        let arguments: Vec<Cell> = given
            .iter()
            .map(|&argument| terms.resolve(argument))
            .collect();
        let pushed = (machine.tasks.len(), machine.arguments.len());
        let verdict = native(
            machine,
            Goal {
                arguments: &arguments,
                due: false,
                ..goal
            },
        )
        .ok();
        let verdict = verdict.filter(|_| machine.tasks.len() == pushed.0);
        machine.tasks.truncate(pushed.0);
        machine.arguments.truncate(pushed.1);
        match verdict? {
            Verdict::Holds => {}
            Verdict::Fails => return verdict,
            Verdict::Waits => all = Verdict::Waits,
            Verdict::Splits | Verdict::Diverges => return None,
        }
    }
    Some(all)
}

/// If the solution's bindings are `exported`, it must be the one that Prolog finds first.
fn examine(
    machine: &mut Machine,
    trial: &Trial,
    tentative: bool,
    exported: bool,
    is_last: bool,
) -> Result<Finding, Box<Halt>> {
    let thorough = Manner {
        in_order: false,
        ..Manner::in_order(false)
    };
    let manners = match (tentative, exported) {
        (true, _) => vec![Manner {
            tabled: !exported,
            ..Manner::in_order(true)
        }],
        (false, true) => vec![
            Manner {
                in_order: true,
                tabled: false,
                steps: STEPS_IN_ORDER,
                ..thorough
            },
            thorough,
        ],
        (false, false) => vec![thorough],
    };
    for manner in manners {
        let (mut finding, mut undecided) = (Finding::Fails, 0);
        let visit = |mut solved: Solved<'_>| {
            let is_complete = !solved.machine.is_partial();
            if is_complete && ((is_last && exported) || solved.leaves_outer_alone()) {
                finding = Finding::Holds(solved.answer());
                return Break(());
            }
            finding = match (
                solved.narrowed(),
                std::mem::replace(&mut finding, Finding::Fails),
            ) {
                (Some(position), _) | (_, Finding::Narrows(position)) => Finding::Narrows(position),
                (_, Finding::Fails | Finding::Binds) if is_complete => Finding::Binds,
                _ => Finding::Unfinished,
            };
            undecided += 1;
            if exported || undecided == MOST_UNDECIDED {
                Break(())
            } else {
                Continue(())
            }
        };
        if trial.run(machine, manner, visit)? || undecided > 0 {
            return Ok(finding);
        }
    }
    Ok(Finding::Unfinished)
}

/// `findall(Template, Own^Goal, List)`. The variables of the template and of `Own` are not
/// waited for.
pub(super) fn findall(machine: &mut Machine, goal: Goal<'_>) -> Outcome {
    let (terms, template) = (machine.store.terms(), goal.arguments[0]);
    let (called, own) = match terms.functor(goal.arguments[1]) {
        Some((sym::CARET, &[own, called])) => (called, own),
        _ => (goal.arguments[1], template),
    };
    if terms.is_variable(called) && !goal.due {
        return machine.wait_for(&[called]);
    }
    let open = own_nodes(terms, called, &terms.open_nodes(&[own]));
    let (trial, is_last) = (
        Trial::new(machine, called, &open, template, goal),
        machine.is_last(&open, goal),
    );
    let (mut answers, mut cells, mut decided, mut room) = (Vec::new(), 0, true, Ok(()));
    let collect = |mut solved: Solved<'_>| {
        decided = !solved.machine.is_partial() && (is_last || solved.leaves_outer_alone());
        answers.push(solved.answer());
        cells += answers[answers.len() - 1].cells().len() + 8;
        room = solved.machine.budget.check_cells(cells);
        if decided && room.is_ok() {
            Continue(())
        } else {
            Break(())
        }
    };
    let finished = match trial.run(
        machine,
        Manner::in_order(!open.is_empty() && !is_last),
        collect,
    ) {
        Ok(finished) => finished,
        Err(halt) => return machine.pass_on(halt, goal),
    };
    room?;
    match (finished && decided, is_last || open.is_empty()) {
        (true, _) => {
            let found: Vec<Cell> = answers
                .iter()
                .map(|answer| machine.store.thaw_roots(answer, 2)[1])
                .collect();
            let list = machine.store.list(&found, Cell::NIL);
            Ok(machine.store.unify(goal.arguments[2], list).into())
        }
        (false, true) => error(
            "`findall/3` met a solution with goals that cannot be decided".into(),
            goal,
        ),
        (false, false) => machine.leave_for_last(&open, Symbol::new("findall"), goal),
    }
}
