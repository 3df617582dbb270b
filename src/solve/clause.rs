//! Clauses, and the shape of goals.

use std::fmt;

use crate::term::{Cell, Frozen, Store, Symbol, Terms, sym};

/// Where something was written: a source, as the readers number them, and a byte in it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug, Default)]
pub(crate) struct Origin {
    pub(crate) source: u32,
    pub(crate) offset: u32,
}

impl Origin {
    /// For what the user did not write. It is reported at the place that called it.
    pub(crate) const BUILT_IN: Self = Self {
        source: 0,
        offset: 0,
    };

    pub(crate) fn to_cells(self) -> [Cell; 2] {
        [self.source, self.offset].map(|number| Cell::raw(number as usize))
    }

    pub(crate) fn from_cells(cells: &[Cell]) -> Self {
        Self {
            source: cells[0].payload() as u32,
            offset: cells[1].payload() as u32,
        }
    }
}

/// The name and arity of a relation or a category.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) struct Signature {
    pub(crate) name: Symbol,
    pub(crate) arity: u32,
}

impl Signature {
    pub(crate) const fn new(name: Symbol, arity: usize) -> Self {
        Self {
            name,
            arity: arity as u32,
        }
    }

    #[inline]
    pub(crate) fn of(terms: Terms<'_>, goal: Cell) -> Option<Self> {
        let (name, arguments) = terms.functor(goal)?;
        Some(Self::new(name, arguments.len()))
    }
}

impl fmt::Display for Signature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.name, self.arity)
    }
}

/// What the writer called the variables of a frozen block.
pub(crate) type VariableNames = Box<[(Symbol, Cell)]>;

/// A clause whose equations are already solved into its head, so it fits when its head unifies.
#[derive(Clone)]
pub(crate) struct Clause {
    pub(crate) signature: Signature,
    /// The roots are the head, the object `*`, and the goals.
    pub(crate) graph: Frozen,
    pub(crate) goal_count: usize,
    pub(crate) names: VariableNames,
    pub(crate) origin: Origin,
}

impl Clause {
    /// Freezes a clause that was built in `store`. `None` if the head is no atom or tree.
    pub(crate) fn new(
        store: &mut Store,
        [head, star]: [Cell; 2],
        goals: &[Cell],
        names: &[(Symbol, Cell)],
        origin: Origin,
    ) -> Option<Self> {
        let signature = Signature::of(store.terms(), head)?;
        let (written, goals) = (goals, solve_equations(store, goals));
        super::bind_outer_of_solved(store, &[head, star], &goals, written);
        let (graph, names) = store.freeze_named(&[&[head, star], &goals[..]].concat(), names);
        Some(Self {
            signature,
            graph,
            goal_count: goals.len(),
            names,
            origin,
        })
    }

    pub(crate) fn head(&self) -> Cell {
        self.graph.root(0)
    }

    pub(crate) fn star(&self) -> Cell {
        self.graph.root(1)
    }

    pub(crate) fn goals(&self) -> &[Cell] {
        &self.graph.cells()[2..][..self.goal_count]
    }

    pub(crate) fn arguments(&self) -> &[Cell] {
        let functor = self.graph.terms().functor(self.head());
        functor.map_or(&[], |(_, arguments)| arguments)
    }
}

/// Unifies the equations among `goals` and returns the others. An equation that cannot hold
/// is left out of the store, and `fail` stands in its place.
pub(crate) fn solve_equations(store: &mut Store, goals: &[Cell]) -> Vec<Cell> {
    let mut others = Vec::new();
    for goal in conjuncts(store.terms(), goals) {
        match store.terms().functor(goal) {
            Some((sym::EQUALS, &[a, b])) => {
                let before = store.mark();
                if !store.unify(a, b) {
                    store.undo(before);
                    others.push(Cell::atom(sym::FAIL));
                }
            }
            _ => others.push(goal),
        }
    }
    others
}

/// The goals of some conjunctions, in order and without `true`.
pub(crate) fn conjuncts(terms: Terms<'_>, goals: &[Cell]) -> Vec<Cell> {
    let mut flat = Vec::new();
    let mut pending: Vec<Cell> = goals.iter().rev().copied().collect();
    // Only a cyclic goal has more parts than the store has cells. It is left for the budget.
    let mut allowance = terms.0.len();
    while let Some(goal) = pending.pop() {
        match terms.functor(goal) {
            Some((sym::AND, &[a, b])) if allowance > 0 => {
                allowance -= 1;
                pending.extend([b, a]);
            }
            Some((sym::TRUE, [])) => {}
            _ => flat.push(goal),
        }
    }
    flat
}

/// One goal that holds when all of `goals` do.
pub(crate) fn conjoin(store: &mut Store, goals: &[Cell]) -> Cell {
    let backwards = goals.iter().rev().copied();
    let joined = backwards.reduce(|rest, goal| store.term(sym::AND, &[goal, rest]));
    joined.unwrap_or(Cell::atom(sym::TRUE))
}

/// One goal for some branches, each with its condition if it has one. What follows a branch
/// with a condition is its else part. `None` if there are no branches.
pub(crate) fn disjoin(
    store: &mut Store,
    branches: impl DoubleEndedIterator<Item = (Option<Cell>, Cell)>,
) -> Option<Cell> {
    branches.rfold(None, |otherwise, (condition, then)| {
        Some(match (condition, otherwise) {
            (None, None) => then,
            (None, Some(otherwise)) => store.term(sym::OR, &[then, otherwise]),
            (Some(condition), _) => {
                let (otherwise, outer) =
                    (otherwise.unwrap_or(Cell::atom(sym::FAIL)), store.variable());
                store.term(sym::IF, &[condition, then, otherwise, outer])
            }
        })
    })
}

/// Visits each call under the control constructs of a goal, and says whether it is given
/// the goal's own `*`. A call that is still a variable is visited too.
pub(crate) fn for_each_call(terms: Terms<'_>, goal: Cell, mut visit: impl FnMut(Cell, bool)) {
    let mut pending = Vec::new();
    let mut next = Some((goal, true));
    let mut allowance = terms.0.len() + 1;
    while let Some((goal, own_star)) = next.filter(|_| allowance > 0) {
        allowance -= 1;
        match terms.functor(goal) {
            Some(
                (sym::AND | sym::OR, parts @ [_, _])
                | (sym::IF, [parts @ .., _])
                | (sym::NOT, [parts @ .., _]),
            ) => {
                pending.extend(parts.iter().rev().map(|&part| (part, own_star)));
            }
            Some((sym::DESCRIBES, &[_, inner])) => pending.push((inner, false)),
            _ => visit(goal, own_star),
        }
        next = pending.pop();
    }
}
