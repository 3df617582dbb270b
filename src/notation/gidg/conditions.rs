//! The three conditions of section 4 of the paper: a rule's sequence and its trees hold the
//! same elements, each once, and what is repeated has labels.

use rustc_hash::FxHashSet;

use super::syntax::{Element, Kind, Name, Node, Production};
use crate::notation::Fault;

pub(super) fn check(production: &Production) -> Vec<Fault> {
    let mut faults = Vec::new();
    let (mut sequence, mut repeated) = (FxHashSet::default(), FxHashSet::default());
    for element in &production.sequence {
        let name = element.name;
        if !sequence.insert(name) && repeated.insert(name) {
            let plain = name.unlabelled();
            let help = format!("label them, here and in the tree: `{plain}:1`, `{plain}:2`");
            faults.push(about(element, "is in the sequence twice").help(help));
        }
        if production.head.name.kind == Kind::PseudoTerminal && name.kind != Kind::Terminal {
            faults.push(about(
                element,
                "is in a pseudo-terminal, but is no terminal",
            ));
        }
    }
    let mut mentioned = FxHashSet::default();
    for element in production.nodes().filter_map(Node::element) {
        if !sequence.contains(&element.name) {
            // One is enough: finding a correction for each would take quadratic time.
            faults.push(stranger(element, production));
            return faults;
        } else if !mentioned.insert(element.name) && !repeated.contains(&element.name) {
            let help = "each element of the sequence has one place in the trees";
            faults.push(about(element, "is in the rule's trees twice").help(help));
        }
    }
    for element in &production.sequence {
        if mentioned.insert(element.name) {
            let help = format!("give it a place, as in `@relation@({}())`", element.name);
            let fault = about(
                element,
                "is in the sequence, but in none of the rule's trees",
            );
            faults.push(fault.help(help));
        }
    }
    faults.extend(repeated_relation(production));
    faults
}

fn about(element: &Element, cause: &str) -> Fault {
    Fault::new(element.origin, format!("`{}` {cause}", element.name))
}

fn stranger(element: &Element, production: &Production) -> Fault {
    let fault = about(element, "is in a tree, but not in the rule's sequence");
    let names = || production.sequence.iter().map(|other| other.name);
    let is_namesake = |other: &Name| other.unlabelled() == element.name.unlabelled();
    if let Some(namesake) = names().find(is_namesake) {
        return fault.help(format!("the sequence has `{namesake}`"));
    }
    let names: Vec<String> = names().map(|name| name.to_string()).collect();
    fault.suggest(&element.name.to_string(), names.iter().map(String::as_str))
}

/// Nothing refers to a relation by its label, so the rule has a meaning without one.
fn repeated_relation(production: &Production) -> Option<Fault> {
    let mut seen = FxHashSet::default();
    // A tail is told from a hole of its name by its place.
    let tails: FxHashSet<_> = production
        .others
        .iter()
        .map(|it| it.root().origin())
        .collect();
    let mut relations = production.nodes().filter_map(Node::relation);
    let again = relations.find(|it| {
        !seen.insert((
            it.name,
            it.label,
            it.is_external,
            tails.contains(&it.origin),
        ))
    })?;
    let fault = Fault::warning(again.origin, format!("`{again}` is in this rule twice"));
    let plain = super::syntax::Relation {
        label: None,
        ..again
    };
    Some(fault.help(format!("label them: `{plain}:1`, `{plain}:2`")))
}
