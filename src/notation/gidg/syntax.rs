//! Rules as they are written.

use std::fmt;

use crate::solve::Origin;
use crate::term::Symbol;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    NonTerminal,
    Terminal,
    PseudoTerminal,
    Action,
}

/// What makes two mentions in a rule the same element.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Name {
    pub(super) kind: Kind,
    pub(super) text: Symbol,
    pub(super) label: Option<Symbol>,
}

impl Name {
    pub(super) fn unlabelled(self) -> Self {
        Self {
            label: None,
            ..self
        }
    }

    /// The name of its category, unless it is a word. The brackets are part of that name, so
    /// that it clashes with nothing in another file.
    pub(super) fn category(self) -> Option<Symbol> {
        matches!(self.kind, Kind::NonTerminal | Kind::PseudoTerminal)
            .then(|| Symbol::new(&self.unlabelled().to_string()))
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = self.text;
        match self.kind {
            Kind::NonTerminal => write!(f, "<{text}>"),
            Kind::Terminal => write!(f, "\"{text}\""),
            Kind::PseudoTerminal => write!(f, "%{text}%"),
            Kind::Action => write!(f, "#{text}#"),
        }?;
        self.label.map_or(Ok(()), |label| write!(f, ":{label}"))
    }
}

/// An attribute-value tree: a value in the notation, still unread.
#[derive(Clone)]
pub(super) struct Features {
    pub(super) text: String,
    pub(super) origin: Origin,
}

/// One mention of what the paper calls an *ntpa*.
#[derive(Clone)]
pub(super) struct Element {
    pub(super) name: Name,
    pub(super) features: Option<Features>,
    pub(super) origin: Origin,
}

#[derive(Clone, Copy)]
pub(super) struct Relation {
    pub(super) name: Symbol,
    pub(super) label: Option<Symbol>,
    pub(super) is_external: bool,
    pub(super) origin: Origin,
}

impl fmt::Display for Relation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mark = if self.is_external { "@@" } else { "@" };
        write!(f, "{mark}{}{mark}", self.name)?;
        self.label.map_or(Ok(()), |label| write!(f, ":{label}"))
    }
}

/// The numbers are those of earlier nodes of the same tree.
pub(super) enum Node {
    Element {
        element: Element,
        inputs: Vec<usize>,
    },
    Subordinate {
        relation: Relation,
        input: Option<usize>,
    },
    Coordinate {
        relation: Relation,
        fixed: Vec<Option<usize>>,
        inputs: Vec<usize>,
    },
}

impl Node {
    pub(super) fn element(&self) -> Option<&Element> {
        match self {
            Self::Element { element, .. } => Some(element),
            _ => None,
        }
    }

    pub(super) fn relation(&self) -> Option<Relation> {
        match self {
            Self::Element { .. } => None,
            Self::Subordinate { relation, .. } | Self::Coordinate { relation, .. } => {
                Some(*relation)
            }
        }
    }

    pub(super) fn origin(&self) -> Origin {
        match self {
            Self::Element { element, .. } => element.origin,
            Self::Subordinate { relation, .. } | Self::Coordinate { relation, .. } => {
                relation.origin
            }
        }
    }
}

/// Each node comes after those under it, so the root is the last.
pub(super) struct Tree(pub(super) Vec<Node>);

impl Tree {
    pub(super) fn root(&self) -> &Node {
        &self.0[self.0.len() - 1]
    }
}

pub(super) struct Production {
    pub(super) head: Element,
    pub(super) sequence: Vec<Element>,
    /// The tree that takes the place of the head.
    pub(super) first: Option<Tree>,
    pub(super) others: Vec<Tree>,
}

impl Production {
    pub(super) fn nodes(&self) -> impl Iterator<Item = &Node> {
        let trees = self.first.iter().chain(&self.others);
        trees.flat_map(|tree| &tree.0)
    }
}
