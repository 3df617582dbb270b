//! Dependency trees, whatever formalism built them.

use std::fmt;
use std::ops::Range;

use super::{Analysis, Parser};

/// A formalism whose analyses have dependency trees.
pub(crate) struct Formalism {
    /// Whether a parser's start category is one of its own.
    pub(crate) owns: fn(&Parser) -> bool,
    /// The rows for [`Dependencies::new`].
    pub(crate) rows: fn(&Analysis) -> Option<Vec<DependencyNode>>,
}

const FORMALISMS: &[Formalism] = &[super::gidg::FORMALISM, super::dug::FORMALISM];

impl Parser {
    /// Whether its analyses have [dependency trees](Analysis::dependencies), as those of a DUG
    /// or a GIDG do.
    pub fn builds_dependencies(&self) -> bool {
        self.dependency_formalism().is_some()
    }

    pub(crate) fn dependency_formalism(&self) -> Option<&'static Formalism> {
        FORMALISMS.iter().find(|formalism| (formalism.owns)(self))
    }
}

/// A node of a dependency tree: one or more words, or a coordination.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct DependencyNode {
    /// Its words with a space between them, or the name of the coordination.
    pub text: String,
    /// The positions of its words in the sentence, from 0. A coordination has none.
    pub words: Range<usize>,
    /// The node that it hangs from, as an index into [`Dependencies::nodes`]. The root has none.
    pub head: Option<usize>,
    /// Its relation to that node. The root and the conjuncts of a coordination have none.
    pub relation: Option<String>,
    /// The nodes that it coordinates, if it is a coordination.
    pub conjuncts: Vec<usize>,
    /// Its dictionary form, if the grammar gives one.
    pub lemma: Option<String>,
    /// The features that the grammar gives it, with their values.
    pub features: Vec<(String, String)>,
}

/// The dependency tree of an analysis.
///
/// It displays on one line, as `"sleeps"(@subj@("Ana"()))`. The dependents of a node come in
/// the order of their leftmost words.
#[derive(Clone, PartialEq, Eq)]
pub struct Dependencies {
    pub(crate) sentence: String,
    nodes: Vec<DependencyNode>,
}

impl Dependencies {
    /// The tree of some rows, in any order, whose `head` and `conjuncts` are indexes among them.
    /// The `text` of a row of words is filled in from `sentence`. `None` if they are no tree.
    pub(crate) fn new(sentence: &[&str], mut rows: Vec<DependencyNode>) -> Option<Self> {
        let mut order: Vec<usize> = (0..rows.len()).collect();
        order.sort_by_key(|&row| (!rows[row].conjuncts.is_empty(), rows[row].words.start));
        let mut places = vec![0; rows.len()];
        for (place, &row) in order.iter().enumerate() {
            places[row] = place;
        }
        let mut nodes = Vec::with_capacity(rows.len());
        for row in order {
            let mut node = std::mem::take(&mut rows[row]);
            for link in node.head.iter_mut().chain(&mut node.conjuncts) {
                *link = *places.get(*link)?;
            }
            if node.conjuncts.is_empty() {
                node.text = sentence.get(node.words.clone())?.join(" ");
            }
            nodes.push(node);
        }
        let sentence = sentence.join(" ");
        Some(Self { sentence, nodes }).filter(Self::is_tree)
    }

    fn is_tree(&self) -> bool {
        let owns_conjuncts = |(index, node): (usize, &DependencyNode)| {
            let mut conjuncts = node.conjuncts.iter();
            conjuncts.all(|&conjunct| self.nodes[conjunct].head == Some(index))
        };
        self.top_down().len() == self.nodes.len()
            && self.nodes.iter().enumerate().all(owns_conjuncts)
    }

    /// The nodes of words in the order of the sentence, and then the coordinations.
    pub fn nodes(&self) -> &[DependencyNode] {
        &self.nodes
    }

    /// The index of the node that has no head. Only a tree without nodes has none.
    pub fn root(&self) -> Option<usize> {
        self.nodes.iter().position(|node| node.head.is_none())
    }

    /// The tree in CoNLL-U, with a `# text` comment before it and a blank line after it.
    ///
    /// A node of several words is one word there. The first conjunct heads a coordination, and
    /// the others depend on it by the coordination's name.
    pub fn to_conllu(&self) -> String {
        crate::render::conllu(self)
    }

    /// For each node, those that hang from it.
    pub(crate) fn children(&self) -> Vec<Vec<usize>> {
        let mut children = vec![Vec::new(); self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate() {
            if let Some(head) = node.head {
                children[head].push(index);
            }
        }
        children
    }

    /// The root and all that is under it, each node after its head.
    pub(crate) fn top_down(&self) -> Vec<usize> {
        let (children, mut order) = (self.children(), Vec::from_iter(self.root()));
        let mut next = 0;
        while let Some(&node) = order.get(next) {
            order.extend(&children[node]);
            next += 1;
        }
        order
    }
}

impl fmt::Display for Dependencies {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&crate::render::dependency_text(self))
    }
}

impl fmt::Debug for Dependencies {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
