//! Cutting a rule into steps that each stand alone, so that rules can share the first ones.
//!
//! Each step is frozen as its own block. A variable or structure is known by its *port*: where
//! it first occurs, counting cells through the blocks from the left. Rules whose bodies begin
//! alike therefore number their ports alike.

use rustc_hash::FxHashMap;

use super::trie::Trie;
use super::{NodeId, Step, Tables};
use crate::chart::restrict::Erasure;
use crate::chart::{Element, Rule, twins};
use crate::solve::{Program, Signature, conjoin};
use crate::term::{Cell, Store, sym};

/// Scratch space for one rule.
#[derive(Default)]
pub(super) struct Cutter {
    ports: FxHashMap<Cell, u32>,
    next_port: u32,
    block: Vec<Cell>,
    /// Pairs of an address in the block and an earlier port, as cells.
    links: Vec<Cell>,
    /// The node before each step, and the first port of that step.
    trail: Vec<(NodeId, u32)>,
}

impl Trie {
    pub(super) fn add_rule(
        &mut self,
        index: u32,
        rule: &Rule,
        erasure: &Erasure,
        is_twin: bool,
        store: &mut Store,
        program: &Program,
    ) {
        let category = self.category(rule.signature);
        let entry = self.categories[category as usize].entry;
        let mut node = entry.unwrap_or(if self.has_free_order && rule.attributes.free {
            Tables::FREE_ROOT
        } else {
            Tables::ROOT
        });
        if rule.is_atomic()
            && !rule
                .body()
                .any(|(element, cell)| element != Element::Category && !cell.is_atomic())
        {
            for (element, cell) in rule.body() {
                let step = self.step(store, element, cell);
                node = self.follow(node, step, None, index, false);
            }
            return self.end(node, index, category, None, false);
        }
        store.clear();
        let mut instance = rule.instantiate(store, program);
        erasure.apply(store, instance.offset, &mut instance.body);
        let mut mother = vec![erasure.mother(store, instance.head)];
        mother.extend(is_twin.then(|| twins::witness(rule, instance.offset, store)));
        let call = (entry.is_some() && rule.signature.arity > 0).then(|| store.variable());
        let body = arrange(
            store,
            instance.body,
            call.map(|call| [call, instance.head]),
            entry.is_some(),
        );

        let mut cutter = std::mem::take(&mut self.cutter);
        cutter.begin(call);
        for (element, cell) in body {
            let step = self.step(store, element, cell);
            let has_pattern =
                cell.is_pointer() || !matches!(step, Step::Word(_) | Step::Category(_));
            cutter.trail.push((node, cutter.next_port));
            let pattern = has_pattern.then(|| cutter.cut(self, store, &[cell]));
            node = self.follow(node, step, pattern, index, is_twin);
        }
        cutter.trail.push((node, cutter.next_port));
        let pattern =
            (is_twin || instance.head.is_pointer()).then(|| cutter.cut(self, store, &mother));
        self.end(node, index, category, pattern, is_twin);
        self.cutter = cutter;
    }

    fn step(&mut self, store: &Store, element: Element, cell: Cell) -> Step {
        match element {
            Element::Goal => Step::Goal,
            Element::Category => {
                let signature = Signature::of(store.terms(), cell);
                Step::Category(self.category(signature.unwrap_or(Signature::new(sym::FAIL, 0))))
            }
            _ if cell.as_atom().is_some() => Step::Word(cell),
            // Words are compared as text, so that `3` and `'3'` are the same word.
            _ => cell.text().map_or(Step::Token(element), |digits| {
                Step::Word(Cell::named(&digits))
            }),
        }
    }
}

/// Orders a body for the chart, and joins neighbouring goals.
///
/// A called rule meets its call after its first words, so that those index it. A rule that is
/// built bottom up starts with a word or a category if it has one.
fn arrange(
    store: &mut Store,
    mut body: Vec<(Element, Cell)>,
    call_and_head: Option<[Cell; 2]>,
    is_called: bool,
) -> Vec<(Element, Cell)> {
    if let Some(pair) = call_and_head {
        let words = body
            .iter()
            .take_while(|&&(element, cell)| element == Element::Word && cell.is_atomic());
        body.insert(
            words.count(),
            (Element::Goal, store.term(sym::EQUALS, &pair)),
        );
    }
    if let Some(first) = body
        .iter()
        .position(|&(element, _)| element != Element::Goal)
        .filter(|_| !is_called)
    {
        body[..=first].rotate_right(1);
    }
    body.dedup_by(|later, earlier| {
        let both_goals = later.0 == Element::Goal && earlier.0 == Element::Goal;
        if both_goals {
            earlier.1 = conjoin(store, &[earlier.1, later.1]);
        }
        both_goals
    });
    body
}

impl Cutter {
    /// A called rule starts with its call in the environment, as port 0.
    fn begin(&mut self, call: Option<Cell>) {
        self.ports.clear();
        self.ports.extend(call.map(|call| (call, 0)));
        self.next_port = 1;
        self.trail.clear();
    }

    /// Freezes one step, and returns the numbers of its block and of its list of links.
    fn cut(&mut self, trie: &mut Trie, store: &mut Store, roots: &[Cell]) -> [u32; 2] {
        self.links.clear();
        store.freeze_listing(roots, &mut self.block, |node, address| {
            let own = self.next_port + address as u32;
            let port = *self.ports.entry(node).or_insert(own);
            if port != own {
                self.links.extend([address, port as usize].map(Cell::raw));
            }
        });
        for link in self.links.chunks(2) {
            let port = link[1].payload() as u32;
            let after_it = self
                .trail
                .iter()
                .rev()
                .take_while(|&&(_, first_port)| port < first_port);
            after_it.for_each(|&(node, _)| trie.live.push((node, port)));
        }
        self.next_port += self.block.len() as u32;
        [
            trie.blocks.intern(&self.block).0,
            trie.link_lists.intern(&self.links).0,
        ]
    }
}
