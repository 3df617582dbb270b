//! What is only known once all rules are read: what is defined, and what each category can do.

use rustc_hash::{FxHashMap, FxHashSet};

use super::read::unattached;
use super::syntax::{Element, Kind, Name, Node, Production, Relation};
use crate::notation::{Draft, Fault};
use crate::solve::Digraph;
use crate::solve::builtin::action::Actions;
use crate::term::Symbol;

pub(super) struct Survey {
    numbers: FxHashMap<Name, u32>,
    deletable: Vec<bool>,
    open: Vec<bool>,
}

impl Survey {
    pub(super) fn new(productions: &[Production]) -> Self {
        let mut numbers = FxHashMap::default();
        for production in productions {
            let next = numbers.len() as u32;
            numbers.entry(production.head.name).or_insert(next);
        }
        let number = |element: &Element| numbers.get(&element.name.unlabelled()).copied();
        let (mut deletable, mut open) = (vec![false; numbers.len()], vec![false; numbers.len()]);
        let (mut heads, mut daughters) = (Vec::new(), Vec::new());
        for production in productions {
            let mother = numbers[&production.head.name];
            let mut relations = production.nodes().filter_map(Node::relation);
            open[mother as usize] |= relations.any(|relation| relation.is_external);
            deletable[mother as usize] |= production.first.is_none();
            let head = production.first.iter().flat_map(|it| it.root().element());
            heads.extend(head.filter_map(number).map(|head| (head, mother)));
            let sequence = production.sequence.iter().filter_map(number);
            daughters.extend(sequence.map(|daughter| (daughter, mother)));
        }
        Digraph::new(numbers.len(), &heads).spread(&mut deletable);
        Digraph::new(numbers.len(), &daughters).spread(&mut open);
        Self {
            numbers,
            deletable,
            open,
        }
    }

    fn number(&self, name: Name) -> Option<usize> {
        Some(*self.numbers.get(&name.unlabelled())? as usize)
    }

    pub(super) fn defines(&self, name: Name) -> bool {
        self.number(name).is_some()
    }

    /// Whether some derivation of it may have no first tree.
    pub(super) fn is_deletable(&self, name: Name) -> bool {
        self.number(name).is_some_and(|it| self.deletable[it])
    }

    /// Whether some derivation of it may hold an external relation.
    pub(super) fn is_open(&self, name: Name) -> bool {
        self.number(name).is_some_and(|it| self.open[it])
    }

    pub(super) fn needs_helpers(&self) -> bool {
        self.open.contains(&true) || self.deletable.contains(&true)
    }

    /// Reports the first use of each name that nothing defines.
    pub(super) fn check_names(
        &self,
        productions: &[Production],
        imported: &FxHashSet<Name>,
        actions: &Actions,
        draft: &mut Draft,
    ) {
        let mut reported = FxHashSet::default();
        for element in productions.iter().flat_map(|it| &it.sequence) {
            let name = element.name.unlabelled();
            let is_known = match name.kind {
                Kind::Terminal => true,
                Kind::Action => actions.get(name.text.as_str()).is_some(),
                _ => self.defines(name) || imported.contains(&name),
            };
            if !is_known && !draft.is_hopeless() && reported.insert(name) {
                draft.faults.push(self.undefined(element, actions));
            }
        }
    }

    fn undefined(&self, element: &Element, actions: &Actions) -> Fault {
        let name = element.name.unlabelled();
        let mut known: Vec<String> = match name.kind {
            Kind::Action => actions.names().map(|it| format!("#{it}#")).collect(),
            _ => self.numbers.keys().map(Name::to_string).collect(),
        };
        known.sort_unstable();
        let fault = match name.kind {
            Kind::Action => Fault::new(element.origin, format!("there is no action `{name}`"))
                .help(format!("the actions are {}", known.join(", "))),
            _ => Fault::new(element.origin, format!("no rule defines `{name}`")),
        };
        fault.suggest(&name.to_string(), known.iter().map(String::as_str))
    }

    /// A tree after the first that is not external must vanish, or there would be two trees.
    pub(super) fn stranded_trees(&self, productions: &[Production]) -> Vec<Fault> {
        let roots = productions.iter().flat_map(|it| &it.others);
        let stays = |root: &&Node| root.element().is_some_and(|it| !self.is_deletable(it.name));
        let roots = roots.map(|tree| tree.root());
        roots.filter(stays).map(unattached).collect()
    }
}

/// A warning for each name of an external relation that only ever has one of its two ends.
pub(super) fn unlinkable(productions: &[Production]) -> Vec<Fault> {
    let mut ends: Vec<(Relation, bool)> = Vec::new();
    for production in productions {
        let tails = production.others.iter().map(|tree| tree.root().origin());
        let tails: FxHashSet<_> = tails.collect();
        let relations = production.nodes().filter_map(Node::relation);
        let external = relations.filter(|relation| relation.is_external);
        ends.extend(external.map(|relation| (relation, tails.contains(&relation.origin))));
    }
    let mut seen: FxHashSet<(Symbol, bool)> = ends
        .iter()
        .map(|&(it, is_tail)| (it.name, is_tail))
        .collect();
    ends.retain(|&(relation, is_tail)| seen.insert((relation.name, !is_tail)));
    let warning = |(relation, is_tail): (Relation, bool)| {
        let help = match is_tail {
            true => "no rule has it under a node",
            false => "no rule has it at the top of a tree after the first",
        };
        let message = format!("`{relation}` can never be linked");
        Fault::warning(relation.origin, message).help(help)
    };
    ends.into_iter().map(warning).collect()
}
