//! Trying a goal one step ahead, and replacing it with one of its expansions.

use super::agenda::{EntryId, Status};
use super::builtin::call_tabled;
use super::index::Keys;
use super::machine::{Goal, Task, Verdict};
use super::program::{Clauses, Definition, Linked};
use super::recursion::equations_hold;
use super::{Culprit, Halt, Machine, Origin, Signature, conjuncts};
use crate::term::{Cell, Store, Tag, Terms, sym};

/// One way to go on from a goal that is being split.
#[derive(Clone, Copy)]
pub(super) enum Alternative {
    Clause(usize),
    /// The first of these branches of a disjunction.
    Branches(Cell),
    /// A built-in that unfolds itself.
    Native,
}

impl Machine {
    #[inline]
    pub(super) fn try_clauses(
        &mut self,
        signature: Signature,
        clauses: &Clauses,
        goal: Goal<'_>,
    ) -> Result<Verdict, Box<Halt>> {
        if clauses.tabled
            && let Some(verdict) = call_tabled(self, signature.name, goal)?
        {
            return Ok(verdict);
        }
        let keys = Keys::of(self.store.terms(), goal.arguments);
        let Some(first) = clauses.index.next(keys, 0) else {
            return Ok(Verdict::Fails);
        };
        let only = clauses.index.next(keys, first + 1).is_none();
        if only && self.converges(&clauses.list[first], goal) {
            return Ok(self.expand(&clauses.list[first], goal).into());
        }
        self.look_ahead(clauses, keys, first, goal)
    }

    /// Only the expansions that decide the verdict are watched: it stands while they fit.
    fn look_ahead(
        &mut self,
        clauses: &Clauses,
        keys: Keys,
        first: usize,
        goal: Goal<'_>,
    ) -> Result<Verdict, Box<Halt>> {
        let (mut fitting, mut last_fitting) = (0, first);
        let mut candidate = Some(first);
        self.watch.clear();
        while let Some(index) = candidate.filter(|_| fitting < 2 || clauses.recursive) {
            self.spend(1)?;
            let linked = &clauses.list[index];
            let converges = self.converges(linked, goal);
            if (fitting < 2 || !converges) && self.fits(linked, goal) {
                if !converges {
                    return Ok(Verdict::Diverges);
                }
                (fitting, last_fitting) = (fitting + 1, index);
            }
            candidate = clauses.index.next(keys, index + 1);
        }
        Ok(match fitting {
            0 => Verdict::Fails,
            1 => self.expand(&clauses.list[last_fitting], goal).into(),
            _ => Verdict::Splits,
        })
    }

    pub(super) fn try_branches(&mut self, goal: Goal<'_>) -> Result<Verdict, Box<Halt>> {
        let mut fitting = None;
        let mut next = Some((goal.arguments[0], Some(goal.arguments[1])));
        while let Some((branch, rest)) = next {
            self.spend(1)?;
            let goals = conjuncts(self.store.terms(), &[branch]);
            let fits = self
                .store
                .trial(&mut self.watch, |store| equations_hold(store, &goals));
            if fits && fitting.replace(branch).is_some() {
                return Ok(Verdict::Splits);
            }
            next = rest.map(|rest| first_branch(self.store.terms(), rest));
        }
        if let Some(branch) = fitting {
            self.push(branch, goal.star, goal.origin);
        }
        Ok(fitting.is_some().into())
    }

    #[inline]
    fn converges(&mut self, linked: &Linked, goal: Goal<'_>) -> bool {
        let mut calls = linked.recursive_calls.iter();
        calls
            .all(|call| call.converges(&mut self.store, goal.arguments, goal.star, &mut self.watch))
    }

    fn fits(&mut self, linked: &Linked, goal: Goal<'_>) -> bool {
        let registers = &mut self.registers;
        self.store.trial(&mut self.watch, |store| {
            Instance::new(store, registers, linked).unify_head(linked, goal)
        })
    }

    /// Unifies a goal with a clause's head, and pushes the clause's goals.
    #[inline]
    fn expand(&mut self, linked: &Linked, goal: Goal<'_>) -> bool {
        let clause = &linked.clause;
        let mut instance = Instance::new(&mut self.store, &mut self.registers, linked);
        if !instance.unify_head(linked, goal) {
            return false;
        }
        let origin = if clause.origin == Origin::BUILT_IN {
            goal.origin
        } else {
            clause.origin
        };
        if !linked.recursive_calls.is_empty() {
            let signature = clause.signature;
            self.budget.culprit = Some(Culprit { signature, origin });
        }
        for (&body_goal, &callee) in clause.goals().iter().zip(&linked.callees).rev() {
            match (callee, clause.graph.terms().functor(body_goal)) {
                (Some(_), Some((_, arguments))) => {
                    for &argument in arguments {
                        self.arguments.push(instance.build(argument));
                    }
                }
                _ => self.arguments.push(instance.build(body_goal)),
            }
            let relation = callee.unwrap_or(super::Program::CALL);
            self.tasks.push(Task {
                relation,
                star: goal.star,
                origin,
            });
        }
        true
    }

    /// The first way to go on from a suspended goal.
    pub(super) fn first_alternative(&mut self, id: EntryId) -> Option<Alternative> {
        let entry = self.agenda.entry(id);
        match &self.program.relations[entry.relation as usize].definition {
            Definition::Native(_) => Some(Alternative::Native),
            Definition::Either => Some(Alternative::Branches(entry.goal)),
            Definition::Clauses(_) => self.clause_from(id, 0),
        }
    }

    pub(super) fn alternative_after(&self, id: EntryId, taken: Alternative) -> Option<Alternative> {
        match taken {
            Alternative::Clause(index) => self.clause_from(id, index + 1),
            Alternative::Branches(all) => first_branch(self.store.terms(), all)
                .1
                .map(Alternative::Branches),
            Alternative::Native => None,
        }
    }

    fn clause_from(&self, id: EntryId, start: usize) -> Option<Alternative> {
        let (entry, terms) = (self.agenda.entry(id), self.store.terms());
        let Definition::Clauses(clauses) =
            &self.program.relations[entry.relation as usize].definition
        else {
            return None;
        };
        let keys = Keys::of(terms, terms.functor(entry.goal)?.1);
        clauses.index.next(keys, start).map(Alternative::Clause)
    }

    /// Replaces a suspended goal with one alternative. `false` if that does not fit.
    pub(super) fn take(
        &mut self,
        program: &super::Program,
        id: EntryId,
        alternative: Alternative,
    ) -> Result<bool, Box<Halt>> {
        self.spend(1)?;
        self.agenda.set_status(id, Status::Done);
        let mut arguments = std::mem::take(&mut self.current);
        let task = self.load(id, &mut arguments);
        let Task {
            star,
            origin,
            relation,
        } = task;
        let relation = &program.relations[relation as usize];
        tracing::trace!(relation = %relation.signature, "split");
        let taken = match (alternative, &relation.definition) {
            (Alternative::Clause(index), Definition::Clauses(clauses)) => {
                let goal = Goal {
                    arguments: &arguments,
                    star,
                    origin,
                    due: true,
                };
                Ok(self.expand(&clauses.list[index], goal))
            }
            (Alternative::Branches(all), _) => {
                self.push(first_branch(self.store.terms(), all).0, star, origin);
                Ok(true)
            }
            _ => self
                .attempt(program, task, &arguments, true)
                .map(|verdict| verdict == Verdict::Holds),
        };
        self.current = arguments;
        taken
    }
}

fn first_branch(terms: Terms<'_>, branches: Cell) -> (Cell, Option<Cell>) {
    match terms.functor(branches) {
        Some((sym::OR, &[first, rest])) => (first, Some(rest)),
        _ => (branches, None),
    }
}

/// One use of a clause. A matchable clause is read in place, and only the parts that the
/// goal lacks are built. Any other is copied into the store whole.
struct Instance<'a> {
    store: &'a mut Store,
    registers: &'a mut [Cell],
    block: &'a [Cell],
    copied_at: Option<usize>,
}

impl<'a> Instance<'a> {
    #[inline]
    fn new(store: &'a mut Store, registers: &'a mut Vec<Cell>, linked: &'a Linked) -> Self {
        let block = linked.clause.graph.cells();
        let copied_at = (!linked.matchable).then(|| store.thaw(block));
        if linked.matchable {
            registers.clear();
            registers.resize(block.len(), Cell::NONE);
        }
        Self {
            store,
            registers,
            block,
            copied_at,
        }
    }

    #[inline]
    fn unify_head(&mut self, linked: &Linked, goal: Goal<'_>) -> bool {
        let mut pairs = linked.clause.arguments().iter().zip(goal.arguments);
        pairs.all(|(&pattern, &value)| self.unify(pattern, value))
            && (!linked.mentions_star
                || goal.star == Cell::NONE
                || self.unify(linked.clause.star(), goal.star))
    }

    #[inline(always)]
    fn unify(&mut self, pattern: Cell, value: Cell) -> bool {
        if let Some(offset) = self.copied_at {
            return self.store.unify(pattern.shifted(offset), value);
        }
        match pattern.tag() {
            Tag::Ref => match &mut self.registers[pattern.payload()] {
                register @ &mut Cell::NONE => {
                    *register = value;
                    true
                }
                &mut known => self.store.unify(known, value),
            },
            Tag::Cons | Tag::Tree => self.unify_compound(pattern, value),
            _ => self.store.unify(pattern, value),
        }
    }

    fn unify_compound(&mut self, pattern: Cell, value: Cell) -> bool {
        let value = self.store.resolve(value);
        let (from, at) = (pattern.payload(), value.payload());
        match (pattern.tag(), value.tag()) {
            (Tag::Cons, Tag::Cons) => {
                self.unify(self.block[from], self.store.at(at))
                    && self.unify(self.block[from + 1], self.store.at(at + 1))
            }
            (Tag::Tree, Tag::Tree) if self.block[from] == self.store.at(at) => {
                let mut parts = 1..self.block[from].payload() + 2;
                parts.all(|part| self.unify(self.block[from + part], self.store.at(at + part)))
            }
            (_, Tag::Ref) if self.store.at(at).tag() == Tag::Free => {
                let built = self.build_compound(pattern);
                self.store.bind(value, built);
                true
            }
            _ => false,
        }
    }

    #[inline(always)]
    fn build(&mut self, pattern: Cell) -> Cell {
        if let Some(offset) = self.copied_at {
            return pattern.shifted(offset);
        }
        match pattern.tag() {
            Tag::Ref => {
                let register = &mut self.registers[pattern.payload()];
                if *register == Cell::NONE {
                    *register = self.store.variable();
                }
                *register
            }
            Tag::Cons | Tag::Tree => self.build_compound(pattern),
            _ => pattern,
        }
    }

    fn build_compound(&mut self, pattern: Cell) -> Cell {
        let from = pattern.payload();
        if pattern.tag() == Tag::Cons {
            let (head, tail) = (
                self.build(self.block[from]),
                self.build(self.block[from + 1]),
            );
            return self.store.cons(head, tail);
        }
        let branches = &self.block[from + 2..][..self.block[from].payload()];
        let tree = self.store.tree(Cell::NIL, branches);
        for part in 1..branches.len() + 2 {
            let built = self.build(self.block[from + part]);
            self.store.arena.set(tree.payload() + part, built);
        }
        tree
    }
}
