//! Generated grammars: the chart, the plain solver, and substitution and linking done directly.

use std::collections::BTreeMap;

use residua::{Depth, Options};

use super::trees;
use crate::laws::case::{Case, check};
use crate::support::load;

/// Category `n` uses only later ones, so that a grammar's derivations can all be listed.
const CATEGORIES: usize = 3;

#[derive(Clone, Copy, PartialEq)]
enum Label {
    /// An element of the sequence, and once that is substituted, a position in the sentence.
    Element(usize),
    Subordinate,
    Coordinate,
    Empty,
}

/// A coordination's first two parts are its fixed entries.
#[derive(Clone)]
struct Node {
    label: Label,
    is_external: bool,
    parts: Vec<Node>,
}

/// A sequence, its first tree and its tails. A rule's sequence has categories too.
#[derive(Clone, Default)]
struct Sides {
    sequence: Vec<String>,
    first: Option<Node>,
    tails: Vec<Node>,
}

fn node(label: Label, is_external: bool, parts: Vec<Node>) -> Node {
    Node {
        label,
        is_external,
        parts,
    }
}

impl Node {
    fn fixed(&self) -> usize {
        2 * usize::from(self.label == Label::Coordinate)
    }

    fn leftmost(&self) -> usize {
        let own = if let Label::Element(at) = self.label {
            at
        } else {
            usize::MAX
        };
        self.parts.iter().map(Self::leftmost).fold(own, usize::min)
    }

    fn text(&self, elements: &[String]) -> String {
        let mark = if self.is_external { "@@" } else { "@" };
        let name = match self.label {
            Label::Empty => return "_".into(),
            Label::Element(at) => elements[at].clone(),
            Label::Subordinate => format!("{mark}r{mark}"),
            Label::Coordinate => format!("{mark}c{mark}"),
        };
        let mut parts: Vec<&Self> = self.parts.iter().collect();
        parts[self.fixed()..].sort_by_key(|part| part.leftmost());
        let texts: Vec<String> = parts.iter().map(|part| part.text(elements)).collect();
        let (fixed, others) = texts.split_at(self.fixed());
        let slash = if fixed.is_empty() || others.is_empty() {
            ""
        } else {
            " / "
        };
        format!("{name}({}{slash}{})", fixed.join(", "), others.join(", "))
    }

    /// `None` if the derivation fails, and `Some(None)` if the node is deleted.
    fn substitute(&self, daughters: &[Option<Node>]) -> Option<Option<Node>> {
        let mut parts = Vec::new();
        for (index, part) in self.parts.iter().enumerate() {
            match part.substitute(daughters)? {
                None if index < self.fixed() => return None,
                None if self.label == Label::Subordinate => return Some(None),
                part => parts.extend(part),
            }
        }
        let Label::Element(at) = self.label else {
            return Some(Some(node(self.label, self.is_external, parts)));
        };
        let Some(mut tree) = daughters[at].clone() else {
            return parts.is_empty().then_some(None);
        };
        tree.parts.extend(parts);
        Some(Some(tree))
    }

    fn first_head(&mut self) -> Option<&mut Self> {
        if self.is_external {
            return Some(self);
        }
        self.parts.iter_mut().find_map(Self::first_head)
    }

    fn link(&mut self, tail: &Self) -> bool {
        let mut fits = self.label == tail.label;
        for (own, other) in self.parts.iter_mut().zip(&tail.parts[..tail.fixed()]) {
            fits &= (own.label == Label::Empty) != (other.label == Label::Empty);
            if own.label == Label::Empty {
                *own = other.clone();
            }
        }
        self.parts.extend_from_slice(&tail.parts[tail.fixed()..]);
        self.is_external = false;
        fits
    }
}

fn linked(mut tree: Node, tails: &[Node]) -> Vec<Node> {
    if tree.first_head().is_none() {
        return Vec::from_iter(tails.is_empty().then_some(tree));
    }
    let mut all = Vec::new();
    for chosen in 0..tails.len() {
        let (mut tree, mut rest) = (tree.clone(), tails.to_vec());
        if tree.first_head().unwrap().link(&rest.remove(chosen)) {
            all.extend(linked(tree, &rest));
        }
    }
    all
}

fn derive(grammar: &[Vec<Sides>], element: &str, at: usize) -> Vec<Sides> {
    let Ok(category) = element.trim_matches(['<', '>']).parse::<usize>() else {
        let first = Some(node(Label::Element(at), false, Vec::new()));
        return vec![Sides {
            sequence: vec![element.into()],
            first,
            tails: Vec::new(),
        }];
    };
    let mut all = Vec::new();
    for rule in &grammar[category] {
        let mut partial = vec![(Sides::default(), Vec::new())];
        for element in &rule.sequence {
            for (so_far, firsts) in std::mem::take(&mut partial) {
                for daughter in derive(grammar, element, at + so_far.sequence.len()) {
                    let mut longer = so_far.clone();
                    longer.sequence.extend(daughter.sequence);
                    longer.tails.extend(daughter.tails);
                    partial.push((longer, [firsts.clone(), vec![daughter.first]].concat()));
                }
            }
        }
        all.extend(partial.into_iter().filter_map(|(mut whole, firsts)| {
            if let Some(first) = &rule.first {
                whole.first = first.substitute(&firsts)?;
            }
            for tail in &rule.tails {
                whole.tails.extend(tail.substitute(&firsts)?);
            }
            Some(whole)
        }));
    }
    all
}

fn half(case: &mut Case, entry: Node) -> Node {
    let mut fixed = vec![entry, node(Label::Empty, false, Vec::new())];
    case.shuffle(&mut fixed);
    node(Label::Coordinate, true, fixed)
}

fn rule(case: &mut Case, category: usize) -> Sides {
    let sequence = case.several(usize::from(category < 2), 2, |case| {
        match category + 1 + case.below(2) {
            later if later < CATEGORIES && !case.one_in(4) => format!("<{later}>"),
            _ => case.pick(&["\"a\"", "\"b\""]).to_owned(),
        }
    });
    let (mut first, mut tails): (Option<Node>, _) = (None, Vec::new());
    for at in 0..sequence.len() {
        let head = case
            .one_in(4)
            .then(|| node(Label::Subordinate, true, Vec::new()));
        let mut tree = node(Label::Element(at), false, Vec::from_iter(head));
        match (case.below(10), &mut first) {
            (0 | 1, _) if category + at > 0 => {
                tails.push(node(Label::Subordinate, true, vec![tree]))
            }
            (2, _) if category + at > 0 => tails.push(half(case, tree)),
            (3, None) => first = Some(half(case, tree)),
            (_, None) => first = Some(tree),
            (4, Some(old)) => *old = node(Label::Coordinate, false, vec![old.clone(), tree]),
            (5 | 6, Some(old)) => {
                tree.parts
                    .push(node(Label::Subordinate, false, vec![old.clone()]));
                *old = tree;
            }
            (_, Some(old)) => old.parts.push(node(Label::Subordinate, false, vec![tree])),
        }
    }
    Sides {
        sequence,
        first,
        tails,
    }
}

/// `tag` keeps two rules that came out alike from counting once.
fn rule_text(category: usize, tag: usize, rule: &Sides) -> String {
    let labelled = rule.sequence.iter().enumerate();
    let elements: Vec<String> = labelled.map(|(at, it)| format!("{it}:{at}")).collect();
    let first = rule.first.iter().map(|tree| tree.text(&elements));
    let tails = rule
        .tails
        .iter()
        .map(|tree| format!(", {}", tree.text(&elements)));
    let trees: String = first.chain(tails).collect();
    format!(
        "<{category}>{{tag: {tag}}} -> ({}, {trees})\n",
        elements.join(" ")
    )
}

fn compare(case: &mut Case) -> bool {
    let grammar: Vec<Vec<Sides>> = (0..CATEGORIES)
        .map(|n| case.several(2, 3, |case| rule(case, n)))
        .collect();
    let mut text = String::new();
    for (category, rules) in grammar.iter().enumerate() {
        text.extend(
            (0..)
                .zip(rules)
                .map(|(tag, rule)| rule_text(category, tag, rule)),
        );
    }
    case.show(&text);
    let mut expected: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for whole in derive(&grammar, "<0>", 0)
        .into_iter()
        .filter(|it| !it.sequence.is_empty())
    {
        let found = whole
            .first
            .map_or(Vec::new(), |first| linked(first, &whole.tails));
        if !found.is_empty() {
            for tail in &whole.tails {
                case.note(if tail.fixed() > 0 {
                    "coordinate link"
                } else {
                    "subordinate link"
                });
            }
        }
        let trees = expected
            .entry(whole.sequence.join(" ").replace('"', ""))
            .or_default();
        trees.extend(found.iter().map(|tree| tree.text(&whole.sequence)));
    }
    let chart = load("g.gidg", &text);
    let plain = load("g.ud", &chart.to_clauses());
    for (sentence, expected) in &mut expected {
        expected.sort();
        assert_eq!(trees(&chart, sentence), *expected, "{sentence}");
        let query = format!("parses([{}], _)", sentence.replace(' ', ", "));
        let solutions = plain.solve_with(&query, &Options::new().depth(Depth::Unbounded));
        let partial: Vec<bool> = solutions
            .unwrap()
            .map(|it| it.unwrap().is_partial())
            .collect();
        assert_eq!(partial, vec![false; expected.len()], "{sentence}");
    }
    expected.values().any(|trees| !trees.is_empty())
}

#[test]
fn the_chart_and_the_plain_solver_do_what_the_paper_does() {
    check(100, &["subordinate link", "coordinate link"], compare);
}
