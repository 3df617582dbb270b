//! The solver's rules in the most obvious code: no index, no wake-up, no groups, no frontier.
//! It looks at every goal after every step, and copies the state for every alternative.

use std::collections::BTreeMap;

use super::horn::{Clause, Goal, Term};

type Bindings = BTreeMap<usize, Term>;

/// The search made a cyclic term, or took too long.
pub struct GaveUp;

#[derive(Clone, Default)]
struct State {
    bindings: Bindings,
    goals: Vec<Goal>,
}

pub struct Reference<'a> {
    clauses: &'a [Clause],
    next_variable: usize,
    fuel: usize,
}

pub struct Found {
    pub value: Term,
    pub is_partial: bool,
    pub rounds: u32,
}

fn resolved(term: &Term, bindings: &Bindings) -> Term {
    term.substituted(&|variable| match bindings.get(&variable) {
        Some(value) => resolved(value, bindings),
        None => Term::Variable(variable),
    })
}

fn occurs(part: &Term, whole: &Term) -> bool {
    part == whole || whole.branches().iter().any(|branch| occurs(part, branch))
}

fn unify(a: &Term, b: &Term, bindings: &mut Bindings) -> Result<bool, GaveUp> {
    match (resolved(a, bindings), resolved(b, bindings)) {
        (a, b) if a == b => Ok(true),
        (Term::Variable(variable), value) | (value, Term::Variable(variable)) => {
            if occurs(&Term::Variable(variable), &value) {
                return Err(GaveUp);
            }
            bindings.insert(variable, value);
            Ok(true)
        }
        (Term::Tree(f, left), Term::Tree(g, right)) => {
            let mut holds = f == g && left.len() == right.len();
            for (a, b) in left.iter().zip(&right) {
                holds = holds && unify(a, b, bindings)?;
            }
            Ok(holds)
        }
    }
}

/// Whether `argument` stands inside `pattern` at a place that `given` already has.
fn is_known_part(argument: &Term, pattern: &Term, given: &Term) -> bool {
    let mut pairs = pattern.branches().iter().zip(given.branches());
    pairs.any(|(part, given)| part == argument || is_known_part(argument, part, given))
}

/// Only direct recursion is generated.
fn converges(clause: &Clause, call: &Term) -> bool {
    clause.body.iter().all(|goal| match goal {
        Goal::Call(inner) if inner.name() == call.name() => {
            inner.branches().iter().any(|argument| {
                let mut pairs = clause.head.branches().iter().zip(call.branches());
                pairs.any(|(pattern, given)| is_known_part(argument, pattern, given))
            })
        }
        _ => true,
    })
}

impl<'a> Reference<'a> {
    /// The solutions to a depth, as values of `shown`.
    pub fn solve(
        clauses: &'a [Clause],
        goals: &[Goal],
        shown: &Term,
        depth: u32,
    ) -> Result<Vec<Found>, GaveUp> {
        let mut reference = Self {
            clauses,
            next_variable: 100,
            fuel: 1500,
        };
        let mut states: Vec<State> = State::default().with(goals)?.into_iter().collect();
        let mut found = Vec::new();
        for rounds in 0..=depth {
            for state in reference.settle(std::mem::take(&mut states))? {
                let is_call = |goal: &Goal| matches!(goal, Goal::Call(_));
                if rounds < depth && state.goals.iter().any(is_call) {
                    states.extend(reference.round(state)?);
                } else {
                    let value = resolved(shown, &state.bindings);
                    found.push(Found {
                        value,
                        is_partial: !state.goals.is_empty(),
                        rounds,
                    });
                }
            }
        }
        Ok(found)
    }

    /// Expands convergent goals until there are none.
    fn settle(&mut self, mut pending: Vec<State>) -> Result<Vec<State>, GaveUp> {
        let mut settled = Vec::new();
        'states: while let Some(state) = pending.pop() {
            self.fuel = self.fuel.checked_sub(1).ok_or(GaveUp)?;
            for index in 0..state.goals.len() {
                let mut rest = state.clone();
                let goal = rest.goals.remove(index);
                let (expansions, is_convergent) = self.expansions(&rest, &goal)?;
                if is_convergent {
                    pending.extend(expansions);
                    continue 'states;
                }
            }
            settled.push(state);
        }
        Ok(settled)
    }

    fn round(&mut self, State { bindings, goals }: State) -> Result<Vec<State>, GaveUp> {
        let mut states = vec![State {
            bindings,
            goals: Vec::new(),
        }];
        for goal in &goals {
            for state in std::mem::take(&mut states) {
                self.fuel = self.fuel.checked_sub(1).ok_or(GaveUp)?;
                states.extend(self.expansions(&state, goal)?.0);
            }
        }
        Ok(states)
    }

    /// The expansions that fit, and whether they may be taken without a round.
    fn expansions(&mut self, state: &State, goal: &Goal) -> Result<(Vec<State>, bool), GaveUp> {
        let (mut states, mut is_convergent) = (Vec::new(), true);
        match goal {
            Goal::Equal(..) => states.extend(state.with(std::slice::from_ref(goal))?),
            Goal::Either(branches) => {
                for branch in branches {
                    states.extend(state.with(branch)?);
                }
            }
            Goal::Dif(a, b) => {
                let mut trial = state.bindings.clone();
                if !unify(a, b, &mut trial)? {
                    states.push(state.clone());
                } else if trial != state.bindings {
                    states.extend(state.with(std::slice::from_ref(goal))?);
                    is_convergent = false;
                }
            }
            Goal::Call(call) => {
                let call = resolved(call, &state.bindings);
                for clause in self
                    .clauses
                    .iter()
                    .filter(|clause| clause.head.name() == call.name())
                {
                    self.next_variable += 100;
                    let Clause { head, mut body } = clause.renamed(self.next_variable);
                    body.push(Goal::Equal(head, call.clone()));
                    let expansion = state.with(&body)?;
                    is_convergent &= expansion.is_none() || converges(clause, &call);
                    states.extend(expansion);
                }
            }
        }
        Ok((states, is_convergent))
    }
}

impl State {
    /// This state with more goals, whose equations are unified at once.
    fn with(&self, goals: &[Goal]) -> Result<Option<Self>, GaveUp> {
        let mut state = self.clone();
        for goal in goals {
            match goal {
                Goal::Equal(a, b) if !unify(a, b, &mut state.bindings)? => return Ok(None),
                Goal::Equal(..) => {}
                _ => state.goals.push(goal.clone()),
            }
        }
        Ok(Some(state))
    }
}
