//! Which values are always complete lists. `A ++ B` has exactly one solution if `A` is one,
//! so only then may it be set aside.

use rustc_hash::FxHashMap;

use super::modes::{SlotId, Slots};
use super::routes::{Atom, Callee, DEEPEST, Routes};
use crate::term::{Cell, Node, sym};

/// How many concatenations of one rule are followed to their operands.
const LONGEST_CHAIN: usize = 16;

/// The claim that every answer of a relation has a complete list at a path.
type Claim = (SlotId, Vec<Cell>);

/// The claims are taken as true until one of their relation's clauses shows otherwise.
struct Claims<'a> {
    slots: &'a Slots,
    holds: FxHashMap<Claim, bool>,
    /// The claims that were checked on the strength of each.
    dependants: FxHashMap<Claim, Vec<Claim>>,
    unchecked: Vec<Claim>,
    checking: Option<Claim>,
}

/// The `++` goals of rules whose first operand may be something else than a complete list.
pub(super) fn unproven_concatenations(all: &[Routes<'_>], slots: &Slots) -> Vec<SlotId> {
    let goals = all.iter().flat_map(|routes| {
        concatenations(routes).map(move |(atom, [front, ..])| (routes, atom.slot, front))
    });
    let goals: Vec<_> = goals.collect();
    let mut definitions: FxHashMap<SlotId, Vec<&Routes<'_>>> = FxHashMap::default();
    for routes in all.iter().filter(|_| !goals.is_empty()) {
        definitions
            .entry(routes.atoms[0].slot)
            .or_default()
            .push(routes);
    }
    let mut claims = Claims {
        slots,
        holds: FxHashMap::default(),
        dependants: FxHashMap::default(),
        unchecked: Vec::new(),
        checking: None,
    };
    loop {
        let unproven = goals
            .iter()
            .filter(|&&(routes, _, front)| !claims.is_list(routes, front, &[], 0));
        let unproven = unproven.map(|&(_, slot, _)| slot).collect();
        if claims.unchecked.is_empty() {
            return unproven;
        }
        while let Some(claim) = claims.unchecked.pop() {
            claims.checking = Some(claim.clone());
            let mut clauses = definitions.get(&claim.0).into_iter().flatten();
            if claims.holds[&claim] && !clauses.all(|routes| claims.head_has_list(routes, &claim.1))
            {
                claims
                    .unchecked
                    .extend(claims.dependants.remove(&claim).unwrap_or_default());
                claims.holds.insert(claim, false);
            }
        }
        claims.checking = None;
    }
}

fn concatenations<'a>(routes: &'a Routes<'_>) -> impl Iterator<Item = (&'a Atom, [Cell; 3])> {
    let functions = routes
        .atoms
        .iter()
        .filter(|atom| matches!(atom.callee, Callee::Function(_)));
    functions.filter_map(|atom| match routes.terms.functor(atom.term)? {
        (sym::CONCAT | sym::APPEND, &[front, back, whole]) => Some((atom, [front, back, whole])),
        _ => None,
    })
}

impl Claims<'_> {
    fn assume(&mut self, claim: Claim) -> bool {
        let holds = *self.holds.entry(claim.clone()).or_insert_with(|| {
            self.unchecked.push(claim.clone());
            true
        });
        if let Some(checking) = self.checking.as_ref().filter(|_| holds) {
            let dependants = self.dependants.entry(claim).or_default();
            dependants.extend((dependants.last() != Some(checking)).then(|| checking.clone()));
        }
        holds
    }

    fn head_has_list(&mut self, routes: &Routes<'_>, path: &[Cell]) -> bool {
        let argument = self.slots.find(routes.atoms[0].slot, path[0]);
        let edge = routes
            .edges
            .iter()
            .find(|edge| edge.in_head && Some(edge.slot) == argument);
        edge.is_some_and(|edge| self.is_list(routes, edge.value, &path[1..], 0))
    }

    fn is_list(
        &mut self,
        routes: &Routes<'_>,
        mut value: Cell,
        mut path: &[Cell],
        chain: usize,
    ) -> bool {
        let terms = routes.terms;
        while let Some(inner) = path
            .first()
            .and_then(|&feature| terms.feature(value, feature))
        {
            (value, path) = (inner, &path[1..]);
        }
        if path.is_empty() {
            value = terms.elements(value).1;
        }
        match terms.node(value) {
            Node::Nil => path.is_empty(),
            Node::Variable | Node::Structure(_) => {
                let mut makers = concatenations(routes)
                    .filter(|(_, [.., whole])| *whole == value && path.is_empty());
                match makers.next().filter(|_| chain < LONGEST_CHAIN) {
                    Some((_, operands)) => operands[..2]
                        .iter()
                        .all(|&operand| self.is_list(routes, operand, &[], chain + 1)),
                    None => self.is_given_a_list(routes, value, path),
                }
            }
            _ => false,
        }
    }

    fn is_given_a_list(&mut self, routes: &Routes<'_>, node: Cell, path: &[Cell]) -> bool {
        routes
            .edges
            .iter()
            .filter(|edge| edge.value == node && !edge.in_head)
            .any(|edge| {
                let (root, mut keys) = self.slots.path(edge.slot);
                keys.extend(path);
                let is_call =
                    |atom: &Atom| atom.slot == root && !matches!(atom.callee, Callee::Function(_));
                keys.len() <= DEEPEST + 1
                    && routes.atoms.iter().any(is_call)
                    && self.assume((root, keys))
            })
    }
}
