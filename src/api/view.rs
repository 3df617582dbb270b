//! A solution copied out of its state, for reading and printing.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashSet;

use crate::notation::ud::Writer;
use crate::solve::{Machine, Origin};
use crate::term::{Cell, Frozen, Printer, Symbol, Tag, Terms, Types};

/// The roots of the graph are the named values, `*`, any others, and then the residual goals.
pub(crate) struct View {
    pub(crate) graph: Frozen,
    pub(crate) types: Arc<Types>,
    pub(crate) names: Vec<Symbol>,
    others: usize,
    /// The position among the roots of what `means/1` was given, which is the last of the others.
    pub(crate) meaning: Option<usize>,
    pub(crate) origins: Vec<Origin>,
    texts: OnceLock<Texts>,
}

/// Printed together, so that an unbound variable has one name throughout.
pub(crate) struct Texts {
    /// The named values and `*`.
    pub(crate) values: Vec<String>,
    pub(crate) others: Vec<String>,
    pub(crate) goals: Vec<String>,
}

impl View {
    pub(crate) fn new(
        machine: &mut Machine,
        names: &[(Symbol, Cell)],
        star: Cell,
        others: &[Cell],
    ) -> Self {
        let (goals, origins): (Vec<Cell>, Vec<Origin>) =
            machine.residual_goals().into_iter().unzip();
        let meaning = machine.meaning();
        let meaning = (!meaning.is_empty()).then(|| machine.store.list(&meaning, Cell::NIL));
        let others = [others, meaning.as_slice()].concat();
        let named = names.iter().map(|&(_, cell)| cell);
        let roots: Vec<Cell> = named
            .chain([star])
            .chain(others.iter().copied())
            .chain(goals)
            .collect();
        Self {
            graph: machine.store.freeze(&roots),
            types: machine.store.types.clone(),
            names: names.iter().map(|&(name, _)| name).collect(),
            others: others.len(),
            meaning: meaning.map(|_| names.len() + others.len()),
            origins,
            texts: OnceLock::new(),
        }
    }

    pub(crate) fn terms(&self) -> Terms<'_> {
        self.graph.terms()
    }

    /// The named values, and then `*`.
    pub(crate) fn values(&self) -> &[Cell] {
        &self.graph.cells()[..=self.names.len()]
    }

    pub(crate) fn others(&self) -> &[Cell] {
        &self.graph.cells()[self.names.len() + 1..][..self.others]
    }

    /// What `means/1` was given.
    pub(crate) fn predications(&self) -> Vec<Cell> {
        let list = self.meaning.map_or(Cell::NIL, |at| self.graph.root(at));
        self.terms().elements(list).0
    }

    pub(crate) fn goals(&self) -> &[Cell] {
        &self.graph.cells()[self.names.len() + 1 + self.others..][..self.origins.len()]
    }

    pub(crate) fn value_names(&self) -> impl Iterator<Item = &'static str> {
        self.names.iter().map(|name| name.as_str()).chain(["*"])
    }

    /// A printer that calls unbound variables as the query does.
    pub(crate) fn printer(&self) -> Printer<'_> {
        let mut printer = Printer::new(self.terms(), &self.types);
        for (name, &value) in self.value_names().zip(self.values()) {
            printer.name(
                if self.terms().is_variable(value) {
                    value
                } else {
                    Cell::NIL
                },
                name,
            );
        }
        printer
    }

    pub(crate) fn texts(&self) -> &Texts {
        self.texts.get_or_init(|| self.print())
    }

    fn print(&self) -> Texts {
        let mut writer = Writer::new(self.printer());
        let linked = self.link(&mut writer);
        let values = self
            .values()
            .iter()
            .map(|&value| writer.printer.alone(value))
            .collect();
        let others = self
            .others()
            .iter()
            .map(|&value| writer.printer.alone(value))
            .collect();
        writer.printer.scope(self.goals());
        for &node in &linked {
            writer.printer.take_as_written(node);
        }
        for (name, &value) in self
            .value_names()
            .zip(self.values())
            .collect::<Vec<_>>()
            .into_iter()
            .rev()
        {
            if value.tag() == Tag::Ref && !self.terms().is_variable(value) {
                writer.printer.refer_by_name(value, name);
            }
        }
        Texts {
            values,
            others,
            goals: self.goals().iter().map(|&goal| writer.goal(goal)).collect(),
        }
    }

    /// Tags the structures and disjunctions inside the values that the residual is about.
    fn link(&self, writer: &mut Writer<'_>) -> Vec<Cell> {
        if self.goals().is_empty() {
            return Vec::new();
        }
        let terms = self.terms();
        let visible: FxHashSet<Cell> = terms
            .open_nodes(&[self.values(), self.others()].concat())
            .into_iter()
            .collect();
        let named: FxHashSet<Cell> = self.values().iter().copied().collect();
        let (mut linked, mut seen, mut pending) =
            (Vec::new(), FxHashSet::default(), self.goals().to_vec());
        while let Some(cell) = pending.pop() {
            if !visible.contains(&cell) && cell.is_pointer() && seen.insert(cell) {
                terms.for_each_part(cell, |part| pending.push(part));
            } else if visible.contains(&cell) && !terms.is_variable(cell) && !named.contains(&cell)
            {
                writer.printer.pin(cell);
                linked.push(cell);
            }
        }
        linked
    }
}
