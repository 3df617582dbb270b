//! Listing the derivations of a forest, and replaying one through the whole rules.
//!
//! The chart has set features aside and forgotten the daughters of its phrases. Replaying
//! unifies the rules as they were written, so that every node is fully resolved.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::forest::{Forest, Part, VertexId};
use super::rule::token_value;
use super::{Condition, Element, Rule};
use crate::lexicon::Token;
use crate::solve::{Halt, Machine};
use crate::term::Cell;

/// The rules of one derivation, top down and left to right, and the words that they take.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Derivation {
    pub(crate) rules: Vec<u32>,
    pub(crate) words: Vec<u32>,
    /// Where its probability matters, the conditions of its rules, each with a place in `rules`.
    conditions: Vec<(usize, Arc<Condition>)>,
}

impl Derivation {
    /// With a condition, a replay gives only the solutions in which the rule has that one.
    pub(crate) fn add_rule(&mut self, rule: u32, condition: Option<&Arc<Condition>>) {
        let placed = condition.map(|condition| (self.rules.len(), condition.clone()));
        self.conditions.extend(placed);
        self.rules.push(rule);
    }
}

/// An odometer over the choices of edges. A cyclic forest is listed by rising number of
/// *detours*, which are steps from a vertex's first edge, so that every derivation is reached.
pub(crate) struct Derivations {
    /// Each vertex met, and the edge taken. The first choice is that of a root.
    choices: Vec<(VertexId, usize)>,
    detours: usize,
    begun: bool,
    /// Goals with several solutions put one tree of rules in the forest several times.
    /// Replaying it gives all those solutions, so it is listed once.
    seen: Option<FxHashSet<Derivation>>,
}

impl Derivations {
    pub(super) fn new(may_repeat: bool) -> Self {
        Self {
            choices: vec![(0, 0)],
            detours: 0,
            begun: false,
            seen: may_repeat.then(FxHashSet::default),
        }
    }

    pub(crate) fn next(
        &mut self,
        forest: &Forest,
        machine: &mut Machine,
    ) -> Result<Option<Derivation>, Box<Halt>> {
        while !forest.is_empty() && (!std::mem::replace(&mut self.begun, true) || self.turn(forest))
        {
            let derivation = self.complete(forest, machine)?;
            let is_due = !forest.cyclic || self.detours_taken() == self.detours;
            if is_due
                && self
                    .seen
                    .as_mut()
                    .is_none_or(|seen| seen.insert(derivation.clone()))
            {
                return Ok(Some(derivation));
            }
        }
        Ok(None)
    }

    fn detours_taken(&self) -> usize {
        self.choices.iter().map(|&(_, edge)| edge).sum()
    }

    /// Moves the last choice that can move, and drops those after it.
    fn turn(&mut self, forest: &Forest) -> bool {
        let mut taken = if forest.cyclic {
            self.detours_taken()
        } else {
            0
        };
        while let Some((vertex, edge)) = self.choices.pop() {
            let next = if self.choices.is_empty() {
                Some(edge + 1).filter(|&next| next < forest.roots.len())
            } else {
                let edges = forest.edges(vertex);
                (edge + 1..edges.len()).find(|&next| !edges[next].repeats())
            };
            taken = taken.saturating_sub(edge);
            if let Some(next) = next.filter(|next| !forest.cyclic || taken + next <= self.detours) {
                self.choices.push((vertex, next));
                return true;
            }
        }
        self.detours += 1;
        self.choices.extend(forest.cyclic.then_some((0, 0)));
        forest.cyclic
    }

    /// Follows the choices made, and takes first edges from there on.
    fn complete(
        &mut self,
        forest: &Forest,
        machine: &mut Machine,
    ) -> Result<Derivation, Box<Halt>> {
        let root = forest.roots[self.choices[0].1];
        let (mut rules, mut words) = (Vec::new(), Vec::new());
        let (mut pending, mut position) = (vec![root.vertex], 1);
        while let Some(part) = pending.pop() {
            let vertex = match Part::of(part) {
                Part::Vertex(vertex) => vertex,
                Part::Word(word) => {
                    words.push(word);
                    continue;
                }
                Part::Nothing => continue,
            };
            if position == self.choices.len() {
                self.choices.push((vertex, 0));
                machine.budget.check_cells(8 * position)?;
            }
            let edge = forest.edges(vertex)[self.choices[position].1];
            position += 1;
            machine.spend(1)?;
            rules.extend(edge.rule());
            pending.extend([edge.right, edge.left]);
        }
        Ok(Derivation {
            rules,
            words,
            conditions: Vec::new(),
        })
    }
}

/// A node of a phrase-structure tree. A tree is a list of them, each before its children.
#[derive(Clone, Copy)]
pub(crate) enum TreeNode {
    /// `end` is the first node that is not under it.
    Phrase {
        category: Cell,
        end: u32,
    },
    Word(u32),
}

/// Unifies the rules of a derivation in an empty machine, and pushes their goals on it.
/// Returns the tree. The start rule is at offset 0 in the store.
pub(crate) fn replay<'a>(
    derivation: &Derivation,
    rule: impl Fn(u32) -> &'a Rule,
    tokens: &[Token],
    machine: &mut Machine,
) -> Result<Option<Vec<TreeNode>>, Box<Halt>> {
    machine.clear();
    let program = machine.program.clone();
    let mut rules = derivation.rules.iter().enumerate();
    let mut conditions = derivation.conditions.iter().peekable();
    let mut words = derivation
        .words
        .iter()
        .map(|&position| (position, &tokens[position as usize]));
    let (mut tree, mut parents, mut goals) = (Vec::new(), Vec::new(), Vec::new());
    // What is still to match, with the rule that wants it and the node that it goes under.
    let mut pending: Vec<(Element, Cell, Cell, Option<&Rule>, usize)> =
        vec![(Element::Category, Cell::NONE, Cell::NONE, None, usize::MAX)];
    while let Some((element, cell, written, mother, parent)) = pending.pop() {
        machine.spend(1)?;
        let store = &mut machine.store;
        let node = match (element, mother) {
            (Element::Goal, Some(mother)) => {
                goals.push((cell, mother.origin));
                continue;
            }
            (Element::Word | Element::NumericWord, Some(mother)) => {
                let Some((position, token)) = words.next() else {
                    return Ok(None);
                };
                if written.is_pointer() {
                    let value = token_value(mother.graph.terms(), written, element, token);
                    let value = Token::term(value, store);
                    if !store.unify(cell, value) {
                        return Ok(None);
                    }
                }
                TreeNode::Word(position)
            }
            _ => {
                let Some((place, rule)) = rules.next().map(|(place, &index)| (place, rule(index)))
                else {
                    return Ok(None);
                };
                let instance = rule.instantiate(store, &program);
                let condition = conditions.next_if(|(at, _)| *at == place);
                if (mother.is_some() && !store.unify(cell, instance.head))
                    || condition.is_some_and(|(_, own)| !own.impose(store, instance.head, rule))
                {
                    return Ok(None);
                }
                let hidden = mother.is_none() || (rule.attributes.inline && !tree.is_empty());
                let under = if hidden { parent } else { tree.len() };
                let body = instance
                    .body
                    .into_iter()
                    .zip(rule.body().map(|(_, written)| written).collect::<Vec<_>>());
                pending.extend(
                    body.rev().map(|((element, cell), written)| {
                        (element, cell, written, Some(rule), under)
                    }),
                );
                if hidden {
                    continue;
                }
                TreeNode::Phrase {
                    category: instance.head,
                    end: 0,
                }
            }
        };
        tree.push(node);
        parents.push(parent);
    }
    let mut ends: Vec<u32> = (1..=tree.len() as u32).collect();
    for (index, (node, parent)) in tree.iter_mut().zip(parents).enumerate().rev() {
        if let TreeNode::Phrase { end, .. } = node {
            *end = ends[index];
        }
        if parent < index {
            ends[parent] = ends[parent].max(ends[index]);
        }
    }
    for (goal, origin) in goals.into_iter().rev() {
        machine.push(goal, Cell::NONE, origin);
    }
    Ok(Some(tree))
}
