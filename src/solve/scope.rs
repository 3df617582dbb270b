//! Which values a negation or a condition shares with the rest of its clause.
//!
//! `'$not'(Goal, Outer)` and `'$if'(Condition, Then, Else, Outer)` wait for the values in the
//! list `Outer`. Their other variables are their own: `\+ p(X, _)` says that there is none.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::term::{Cell, Store, Tag, deeper, sym};

/// Binds each `Outer` under `goals` that is still unbound. `roots` are the rest of the clause.
pub(crate) fn bind_outer(store: &mut Store, roots: &[Cell], goals: &[Cell]) {
    if !may_have_conditions(store, goals) {
        return;
    }
    let everywhere = store.terms().open_nodes(roots).into_iter();
    let mut scopes = Scopes {
        spans: everywhere.map(|node| (node, [0, usize::MAX])).collect(),
        store,
        calls: 0,
        allowance: 0,
        binds: false,
    };
    // The first pass finds the spans, and the second uses them.
    let allowance = scopes.store.arena.len() + goals.len();
    for binds in [false, true] {
        (scopes.calls, scopes.allowance, scopes.binds) = (0, allowance, binds);
        goals.iter().for_each(|&goal| drop(scopes.visit(goal)));
    }
}

/// Like [`bind_outer`], after the equations among `written` have been solved. A structure or
/// disjunction that they gave is the clause's, even if only a negation is left to mention it.
pub(crate) fn bind_outer_of_solved(
    store: &mut Store,
    roots: &[Cell],
    goals: &[Cell],
    written: &[Cell],
) {
    if !may_have_conditions(store, goals) {
        return;
    }
    let terms = store.terms();
    let mut equations = super::conjuncts(terms, written);
    equations.retain(|&goal| matches!(terms.functor(goal), Some((sym::EQUALS, [_, _]))));
    let mut given = terms.open_nodes(&equations);
    given.retain(|&node| !terms.is_variable(node));
    bind_outer(store, &[roots, &given].concat(), goals);
}

fn may_have_conditions(store: &Store, goals: &[Cell]) -> bool {
    goals.iter().any(|&goal| {
        let name = (goal.tag() == Tag::Tree).then(|| store.terms().functor(goal));
        matches!(
            name,
            Some(Some((
                sym::NOT | sym::IF | sym::OR | sym::AND | sym::DESCRIBES,
                _
            )))
        )
    })
}

struct Scopes<'a> {
    store: &'a mut Store,
    /// The numbers of the first and the last call that each open node occurs in.
    spans: FxHashMap<Cell, [usize; 2]>,
    calls: usize,
    /// Only a cyclic goal uses it up.
    allowance: usize,
    binds: bool,
}

impl Scopes<'_> {
    /// The open nodes of a goal that also occur outside it.
    fn visit(&mut self, goal: Cell) -> Vec<Cell> {
        let first = self.calls + 1;
        self.allowance = self.allowance.saturating_sub(1);
        let (parts, outer) = match self
            .store
            .terms()
            .functor(goal)
            .filter(|_| self.allowance > 0)
        {
            Some((sym::AND | sym::OR, &[a, b])) => (vec![a, b], None),
            Some((sym::NOT, &[negated, outer])) => (vec![negated], Some(outer)),
            Some((sym::IF, &[condition, then, otherwise, outer])) => {
                (vec![condition, then, otherwise], Some(outer))
            }
            Some((sym::DESCRIBES, &[object, inner])) => {
                return [self.call(object), deeper(|| self.visit(inner))].concat();
            }
            _ => return self.call(goal),
        };
        let mut nodes: Vec<Vec<Cell>> =
            deeper(|| parts.into_iter().map(|part| self.visit(part)).collect());
        let mut seen = FxHashSet::default();
        let escapes = |&[from, to]: &[usize; 2]| from < first || to > self.calls;
        for part in &mut nodes {
            part.retain(|node| {
                self.binds && self.spans.get(node).is_some_and(escapes) && seen.insert(*node)
            });
        }
        if let Some(outer) =
            outer.filter(|&outer| self.binds && self.store.terms().is_variable(outer))
        {
            let list = self.store.list(&nodes[0], Cell::NIL);
            self.store.unify(outer, list);
        }
        nodes.concat()
    }

    fn call(&mut self, call: Cell) -> Vec<Cell> {
        self.calls += 1;
        let nodes = self.store.terms().open_nodes(&[call]);
        for &node in &nodes {
            let span = self.spans.entry(node).or_insert([self.calls; 2]);
            span[1] = span[1].max(self.calls);
        }
        nodes
    }
}
