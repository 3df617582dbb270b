//! The dependency tree of a DUG's analysis, read off its phrases.
//!
//! This goes by the names that `notation::prolog::dug` gives its categories, so it serves the
//! description that `desugar` writes as well.

use rustc_hash::FxHashMap;

use super::dependency::Formalism;
use super::{Analysis, DependencyNode, Parser, Tree};
use crate::chart::{Element, TreeNode};
use crate::solve::Signature;
use crate::term::sym;

pub(super) const FORMALISM: Formalism = Formalism {
    owns: |parser| {
        *parser
            .compiled
            .has_head_words
            .get_or_init(|| reaches_head_word(parser))
    },
    rows,
};

const HEAD_WORD: Signature = Signature::new(sym::HEAD_WORD, 1);

fn reaches_head_word(parser: &Parser) -> bool {
    let rules = &parser.description.content().rules;
    if rules.iter().all(|rule| rule.signature != HEAD_WORD) {
        return false;
    }
    let start = parser.compiled.chart.start();
    let mut daughters: FxHashMap<Signature, Vec<Signature>> = FxHashMap::default();
    for rule in rules.iter().chain([start]) {
        let categories = rule
            .body()
            .filter(|&(element, _)| element == Element::Category);
        daughters
            .entry(rule.signature)
            .or_default()
            .extend(categories.filter_map(|(_, cell)| Signature::of(rule.graph.terms(), cell)));
    }
    let mut pending = vec![start.signature];
    while let Some(category) = pending.pop() {
        pending.extend(daughters.remove(&category).unwrap_or_default());
    }
    !daughters.contains_key(&HEAD_WORD)
}

fn signature(tree: Tree<'_>) -> Option<Signature> {
    let category = tree.category()?;
    Signature::of(category.view.terms(), category.cell)
}

/// The relation that a phrase `'as n'(Relation, ...)` names.
fn relation(tree: Tree<'_>) -> Option<String> {
    signature(tree).filter(|signature| signature.name.as_str().starts_with("as "))?;
    tree.category()?.path("1")?.as_atom().map(str::to_owned)
}

/// The rows for a word, or for the words under `'$self'(Term)`. The first is their head.
fn add_words(
    tree: Tree<'_>,
    head: Option<usize>,
    relation: Option<String>,
    rows: &mut Vec<DependencyNode>,
) {
    let nodes = &tree.analysis.nodes[tree.node..tree.end()];
    let positions = nodes.iter().filter_map(|node| match *node {
        TreeNode::Word(position) => Some(position as usize),
        TreeNode::Phrase { .. } => None,
    });
    let Some(words) = positions
        .map(|position| position..position + 1)
        .reduce(|a, b| a.start..b.end)
    else {
        return;
    };
    let term = tree.category().and_then(|category| category.path("1"));
    let arguments = term
        .and_then(|term| term.as_tree())
        .map_or(Vec::new(), |(_, arguments)| arguments);
    let features = arguments
        .iter()
        .filter_map(|argument| argument.as_structure())
        .flatten();
    let features =
        features.filter_map(|(name, value)| Some((name, value.cell.text()?.into_owned())));
    rows.push(DependencyNode {
        words,
        head,
        relation: Some(relation.unwrap_or_else(|| "dep".to_owned())),
        lemma: arguments
            .first()
            .and_then(|first| first.as_atom())
            .map(str::to_owned),
        features: features.collect(),
        ..DependencyNode::default()
    });
}

/// A phrase's head is its own word, or else its first terminal. One with neither passes its
/// parts up. Of what reaches the top, the first is the root and the others depend on it.
fn rows(analysis: &Analysis) -> Option<Vec<DependencyNode>> {
    let mut rows: Vec<DependencyNode> = Vec::new();
    let mut pending = vec![(analysis.tree(), None, None)];
    let is_own_word = |tree: &Tree<'_>| signature(*tree) == Some(HEAD_WORD);
    while let Some((tree, mut head, mut name)) = pending.pop() {
        if tree.word().is_some() || is_own_word(&tree) {
            add_words(tree, head, name, &mut rows);
            continue;
        }
        name = relation(tree).or(name);
        let mut children: Vec<Tree<'_>> = tree.children().collect();
        let own = children
            .iter()
            .position(is_own_word)
            .or_else(|| children.iter().position(|child| child.word().is_some()));
        if let Some(own) = own {
            let row = rows.len();
            add_words(children.remove(own), head, name.take(), &mut rows);
            head = if rows.len() > row { Some(row) } else { head };
        }
        pending.extend(
            children
                .into_iter()
                .rev()
                .map(|child| (child, head, name.clone())),
        );
    }
    if let Some((root, others)) = rows.split_first_mut() {
        root.relation = None;
        others
            .iter_mut()
            .for_each(|row| row.head = row.head.or(Some(0)));
    }
    Some(rows)
}
