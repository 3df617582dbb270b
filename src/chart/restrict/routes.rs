//! Every way in which a rule or clause reaches each of its nodes.

use rustc_hash::{FxHashMap, FxHashSet};

use super::modes::{SlotId, Slots};
use crate::chart::{Element, Rule};
use crate::solve::{Origin, Program, Signature, is_total_function};
use crate::term::{Cell, Node, Terms, sym};

/// How many features or branches deep a slot may lie.
pub(super) const DEEPEST: usize = 4;
/// Shared structure is walked once for each way to it. Past this many, it counts as opaque.
const MOST_EDGES: usize = 2000;
const WIDEST_TREE: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Callee {
    Category(Signature),
    Relation(Signature),
    /// A goal that computes its last argument, by its position in the rule's body.
    Function(usize),
}

/// The head of a rule or clause, or a call in its body.
pub(super) struct Atom {
    pub(super) callee: Callee,
    /// The slot whose children are the arguments.
    pub(super) slot: SlotId,
    pub(super) term: Cell,
}

/// A value that stands exactly at a slot.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) slot: SlotId,
    pub(super) value: Cell,
    /// Where the graph holds it. 0 for a `*`, which has no place of its own.
    pub(super) address: u32,
    pub(super) in_head: bool,
}

/// One way to a node that is no constant.
#[derive(Clone, Copy)]
pub(super) struct Route {
    pub(super) node: Cell,
    pub(super) slot: SlotId,
    pub(super) in_head: bool,
    /// Whether the node stands at the slot, and not somewhere inside the value there.
    pub(super) exact: bool,
}

pub(super) struct Routes<'a> {
    pub(super) terms: Terms<'a>,
    /// The head comes first.
    pub(super) atoms: Vec<Atom>,
    pub(super) edges: Vec<Edge>,
    /// The ways to the nodes that have more than one, sorted by node.
    pub(super) shared: Vec<Route>,
    pub(super) shares_structure: bool,
}

struct Collector<'a, 'b> {
    program: &'a Program,
    slots: &'b mut Slots,
    roots: FxHashMap<Callee, SlotId>,
    relations: Vec<Signature>,
    seen: FxHashSet<Signature>,
}

fn is_concatenation(goal: Signature) -> bool {
    matches!(goal.name, sym::CONCAT | sym::APPEND) && goal.arity == 3
}

/// The routes of each rule, and then of the clauses that they may call.
pub(super) fn collect<'a>(
    rules: &[&'a Rule],
    program: &'a Program,
    slots: &mut Slots,
) -> Vec<Routes<'a>> {
    let mut collector = Collector {
        program,
        slots,
        roots: FxHashMap::default(),
        relations: Vec::new(),
        seen: FxHashSet::default(),
    };
    let mut all: Vec<Routes<'a>> = rules.iter().map(|rule| collector.rule(rule)).collect();
    while let Some(relation) = collector.relations.pop() {
        for clause in program.clauses_of(relation).into_iter().flatten() {
            let mut routes = Routes::new(clause.graph.terms());
            collector.atom(
                &mut routes,
                Callee::Relation(relation),
                clause.head(),
                Some(clause.star()),
            );
            for &goal in clause.goals() {
                collector.goal(&mut routes, goal, clause.star());
            }
            all.push(routes.finished());
        }
    }
    all
}

impl<'a> Collector<'a, '_> {
    fn rule(&mut self, rule: &'a Rule) -> Routes<'a> {
        let terms = rule.graph.terms();
        let mut routes = Routes::new(terms);
        self.atom(
            &mut routes,
            Callee::Category(rule.signature),
            rule.head(),
            None,
        );
        let given = rule.attributes.given;
        for argument in (0..u32::BITS - given.leading_zeros()).filter(|bit| given >> bit & 1 == 1) {
            let slot = self
                .slots
                .child(routes.atoms[0].slot, Cell::raw(argument as usize));
            self.slots.keep(slot);
        }
        for (position, (element, cell)) in rule.body().enumerate() {
            match (element, Signature::of(terms, cell)) {
                (Element::Category, Some(category)) => {
                    self.atom(&mut routes, Callee::Category(category), cell, None)
                }
                (Element::Goal, Some(goal)) if self.is_function(goal) => {
                    self.atom(&mut routes, Callee::Function(position), cell, None)
                }
                (Element::Goal, _) => self.goal(&mut routes, cell, rule.star()),
                _ => routes.enclose(cell, Slots::TESTED, false),
            }
        }
        routes.finished()
    }

    fn is_function(&self, goal: Signature) -> bool {
        match self.program.clauses_of(goal) {
            Some(mut clauses) => {
                is_concatenation(goal) && clauses.all(|clause| clause.origin == Origin::BUILT_IN)
            }
            None => is_total_function(goal),
        }
    }

    fn goal(&mut self, routes: &mut Routes<'_>, goal: Cell, star: Cell) {
        let terms = routes.terms;
        let (call, star) = match terms.functor(goal) {
            Some((sym::DESCRIBES, &[object, call])) => (call, object),
            _ => (goal, star),
        };
        let star = Some(star).filter(|_| self.program.uses_star(terms, call));
        match Signature::of(terms, call)
            .filter(|&relation| self.program.clauses_of(relation).is_some())
        {
            Some(relation) => {
                self.relations
                    .extend(self.seen.insert(relation).then_some(relation));
                self.atom(routes, Callee::Relation(relation), call, star);
            }
            None if Signature::of(terms, call) == Some(Signature::new(sym::MEANS, 1)) => {}
            None => star
                .into_iter()
                .chain([call])
                .for_each(|cell| routes.enclose(cell, Slots::TESTED, false)),
        }
    }

    fn atom(&mut self, routes: &mut Routes<'_>, callee: Callee, term: Cell, star: Option<Cell>) {
        let arguments = routes
            .terms
            .functor(term)
            .map_or(&[][..], |(_, arguments)| arguments);
        let root = match callee {
            Callee::Function(_) => self.slots.function(arguments.len()),
            _ => *self
                .roots
                .entry(callee)
                .or_insert_with(|| self.slots.root()),
        };
        let in_head = routes.atoms.is_empty();
        routes.atoms.push(Atom {
            callee,
            slot: root,
            term,
        });
        for (index, value) in arguments.iter().copied().chain(star).enumerate() {
            let slot = self.slots.child(root, Cell::raw(index));
            let address = if index < arguments.len() {
                term.payload() + 2 + index
            } else {
                0
            };
            let edge = Edge {
                slot,
                value,
                address: address as u32,
                in_head,
            };
            self.walk(routes, edge, 0);
        }
    }

    fn walk(&mut self, routes: &mut Routes<'_>, edge: Edge, depth: usize) {
        let Edge {
            slot,
            value,
            in_head,
            ..
        } = edge;
        routes.edges.push(edge);
        let node = routes.terms.node(value);
        if !matches!(node, Node::Variable) {
            self.slots.saw_value(slot, in_head);
        }
        let may_enter = depth < DEEPEST && routes.edges.len() < MOST_EDGES;
        let at = value.payload();
        match node {
            Node::Constant(_) | Node::Nil => return,
            Node::Variable => {}
            Node::Structure(structure) if may_enter => {
                for (index, &[feature, _]) in structure.features.iter().enumerate() {
                    self.walk_part(routes, edge, feature, at + 3 + 2 * index, depth);
                }
            }
            Node::Tree(label, branches) if may_enter && branches.len() < WIDEST_TREE => {
                routes.enclose(label, slot, in_head);
                for index in 0..branches.len() {
                    let key = Cell::raw(branches.len() * WIDEST_TREE + index);
                    self.walk_part(routes, edge, key, at + 2 + index, depth);
                }
            }
            _ => {
                if has_slots(node) {
                    self.slots.close(slot);
                }
                return routes.enclose(value, slot, in_head);
            }
        }
        routes.shared.push(Route {
            node: value,
            slot,
            in_head,
            exact: true,
        });
    }

    fn walk_part(
        &mut self,
        routes: &mut Routes<'_>,
        whole: Edge,
        key: Cell,
        address: usize,
        depth: usize,
    ) {
        let edge = Edge {
            slot: self.slots.child(whole.slot, key),
            value: routes.terms.0[address],
            address: address as u32,
            ..whole
        };
        self.walk(routes, edge, depth + 1);
    }
}

/// Whether a node's parts can be slots.
fn has_slots(node: Node<'_>) -> bool {
    matches!(node, Node::Structure(_) | Node::Tree(..))
}

impl<'a> Routes<'a> {
    fn new(terms: Terms<'a>) -> Self {
        Self {
            terms,
            atoms: Vec::new(),
            edges: Vec::new(),
            shared: Vec::new(),
            shares_structure: false,
        }
    }

    /// Records all that is inside a value whose parts are no slots.
    fn enclose(&mut self, value: Cell, slot: SlotId, in_head: bool) {
        if value.is_pointer() {
            let inside = self.terms.reachable(&[value]).into_iter();
            self.shared.extend(inside.map(|node| Route {
                node,
                slot,
                in_head,
                exact: false,
            }));
        }
    }

    fn finished(mut self) -> Self {
        self.shared.sort_by_key(|route| route.node);
        let groups = self.shared.chunk_by(|a, b| a.node == b.node);
        self.shared = groups
            .filter(|group| group.len() > 1)
            .flatten()
            .copied()
            .collect();
        self.shares_structure = self
            .shared
            .iter()
            .any(|route| has_slots(self.terms.node(route.node)));
        self
    }

    /// Whether the structure or tree that holds this address is also part of some opaque value.
    pub(super) fn is_enclosed(&self, address: u32) -> bool {
        self.shared
            .iter()
            .filter(|route| !route.exact)
            .any(|route| {
                let parts = match self.terms.node(route.node) {
                    Node::Structure(structure) => 2 * structure.features.len(),
                    Node::Tree(_, branches) => branches.len(),
                    _ => 0,
                };
                let first = route.node.payload() + 2;
                (first..first + parts).contains(&(address as usize))
            })
    }
}
