//! Reading the values of a solution.

use std::fmt;
use std::sync::Arc;

use super::view::View;
use crate::term::formula::{Formula, as_nltk_prints};
use crate::term::{Cell, Node, Store, Symbol, subsumes};

/// A value in a solution. It displays in the notation.
///
/// With `{:#}`, a formula, tuple or set displays as NLTK prints it, which may not read back.
///
/// ```
/// let mut solutions = residua::Description::default().solve(r"X = `(\y.walk(y))(kim)`")?;
/// let x = solutions.next().unwrap()?.get("X").unwrap();
/// assert_eq!(format!("{x} {x:#}"), "`walk(kim)` walk(kim)");
/// # Ok::<(), residua::Error>(())
/// ```
///
/// Two values are equal when each subsumes the other, whatever their variables are called.
#[derive(Clone)]
pub struct Value {
    pub(crate) view: Arc<View>,
    pub(crate) cell: Cell,
    /// Its position among the view's values and others, if it is one of them.
    root: Option<usize>,
}

impl Value {
    pub(crate) fn root(view: &Arc<View>, index: usize) -> Self {
        Self {
            view: view.clone(),
            cell: view.graph.root(index),
            root: Some(index),
        }
    }

    pub(crate) fn part(&self, cell: Cell) -> Self {
        Self {
            view: self.view.clone(),
            cell,
            root: None,
        }
    }

    fn node(&self) -> Node<'_> {
        self.view.terms().node(self.cell)
    }

    /// A formula is kept as a tree, whose branches are only an encoding.
    fn is_formula(&self) -> bool {
        Formula::of(self.view.terms(), self.cell).is_some()
    }

    fn nltk_text(&self) -> Option<String> {
        if !matches!(self.node(), Node::Tree(..) | Node::Variable) {
            return None;
        }
        let mut store = Store::new(self.view.types.clone());
        let offset = store.thaw(self.view.graph.cells());
        let goals = self.view.goals().iter().map(|goal| goal.shifted(offset));
        let goals: Vec<Cell> = goals.collect();
        as_nltk_prints(&mut store, self.cell.shifted(offset), &goals)
    }

    /// The value at a path of features, which spaces or dots separate. In a tree or a list a
    /// number is a position, from 1; in a tree a feature is that of the first branch that has it.
    ///
    /// ```
    /// let mut solutions = residua::Description::default().solve("X = np({agr: {num: sg}})")?;
    /// let x = solutions.next().unwrap()?.get("X").unwrap();
    /// assert_eq!(x.path("agr num").unwrap().as_atom(), Some("sg"));
    /// assert!(x.path("agr case").is_none());
    /// # Ok::<(), residua::Error>(())
    /// ```
    pub fn path(&self, path: &str) -> Option<Self> {
        let path = crate::lexicon::composed(path);
        let mut segments = path.split_whitespace();
        segments.try_fold(self.clone(), |value, segment| {
            let dotted = || {
                segment
                    .split('.')
                    .try_fold(value.clone(), |value, segment| value.step(segment))
            };
            value.step(segment).or_else(dotted)
        })
    }

    fn step(&self, segment: &str) -> Option<Self> {
        let terms = self.view.terms();
        let number = segment.parse::<i64>().ok();
        let features = [
            Symbol::existing(segment).map(Cell::atom),
            number.map(Cell::integer),
        ];
        let in_structure = |cell: Cell| {
            features
                .iter()
                .flatten()
                .find_map(|&feature| terms.feature(cell, feature))
        };
        let position = number.and_then(|number| usize::try_from(number).ok()?.checked_sub(1));
        let found = match (self.node(), position) {
            _ if self.is_formula() => None,
            (Node::Tree(_, branches), Some(position)) => branches.get(position).copied(),
            (Node::Tree(_, branches), None) => {
                branches.iter().find_map(|&branch| in_structure(branch))
            }
            (Node::Cons(..), Some(position)) => terms.elements(self.cell).0.get(position).copied(),
            _ => in_structure(self.cell),
        };
        found.map(|cell| self.part(cell))
    }

    /// Whether nothing is known of it.
    pub fn is_unbound(&self) -> bool {
        matches!(self.node(), Node::Variable)
    }

    /// Its text, if it is an atom.
    pub fn as_atom(&self) -> Option<&str> {
        self.cell.as_atom().map(Symbol::as_str)
    }

    /// Its value, if it is an integer that fits.
    pub fn as_integer(&self) -> Option<i64> {
        self.cell.as_i64()
    }

    /// Its elements, if it is a list whose end is known.
    pub fn as_list(&self) -> Option<Vec<Self>> {
        let (elements, end) = self.view.terms().elements(self.cell);
        (end == Cell::NIL).then(|| elements.into_iter().map(|cell| self.part(cell)).collect())
    }

    /// Its label and branches, if it is a tree. A formula is none.
    pub fn as_tree(&self) -> Option<(Self, Vec<Self>)> {
        let (Node::Tree(label, branches), false) = (self.node(), self.is_formula()) else {
            return None;
        };
        Some((
            self.part(label),
            branches.iter().map(|&cell| self.part(cell)).collect(),
        ))
    }

    /// Its features and their values by name, if it is a structure or an instance.
    pub fn as_structure(&self) -> Option<Vec<(String, Self)>> {
        let Node::Structure(structure) = self.node() else {
            return None;
        };
        let features = structure.sorted_by_name().into_iter();
        Some(
            features
                .map(|[name, value]| {
                    (
                        name.text().unwrap_or_default().into_owned(),
                        self.part(value),
                    )
                })
                .collect(),
        )
    }

    /// Whether `other` holds all that this does, sharing included. Residuals play no part.
    /// Typed instances can only be compared within one description.
    pub fn subsumes(&self, other: &Self) -> bool {
        subsumes(
            (self.view.terms(), self.cell),
            (other.view.terms(), other.cell),
        )
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        self.subsumes(other) && other.subsumes(self)
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if f.alternate()
            && let Some(text) = self.nltk_text()
        {
            return f.write_str(&text);
        }
        let Some(index) = self.root else {
            return f.write_str(&self.view.printer().alone(self.cell));
        };
        let texts = self.view.texts();
        let text = texts
            .values
            .get(index)
            .unwrap_or_else(|| &texts.others[index - texts.values.len()]);
        f.write_str(text)
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self}")
    }
}
