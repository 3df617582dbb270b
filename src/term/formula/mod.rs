//! The values that NLTK's grammars compute: formulas, tuples and sets.
//!
//! A formula is one flat tree, `'$formula'(...)`, whose branches are its signs in prefix order.
//! A bound variable is a de Bruijn index, so formulas that differ only in the names of those
//! are equal. A tuple is `'$tuple'(List)`, and a set is `'$set'(List)` in a fixed order.

mod function;
mod print;
mod reduce;

use std::sync::LazyLock;

pub(crate) use function::{Function, as_nltk_prints, at_most};
pub(crate) use print::{Referents, Style, is_keyword, name_length};

use super::{Cell, Store, Symbol, Terms};

static FORMULA: LazyLock<Symbol> = LazyLock::new(|| Symbol::new("$formula"));

/// What a variable ranges over. NLTK tells by its name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sort {
    Individual,
    Event,
    Function,
}

impl Sort {
    /// The sort of a name that is one letter and any digits. Other names are constants.
    pub(crate) fn of(name: &str) -> Option<Self> {
        let (first, digits) = name.as_bytes().split_first()?;
        match first {
            _ if !digits.iter().all(u8::is_ascii_digit) => None,
            b'e' => Some(Self::Event),
            b'a'..=b'z' => Some(Self::Individual),
            b'A'..=b'Z' => Some(Self::Function),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Binder {
    Lambda,
    Exists,
    All,
    Iota,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Connective {
    Equals,
    And,
    Or,
    Implies,
    Iff,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sign {
    /// A constant or a free variable.
    Name(Symbol),
    /// A variable, by the number of binders between it and its own.
    Bound(u32),
    /// An `@x`, which is new at each use of its rule. An unbound variable gives it its identity.
    Referent(Cell),
    Not,
    Bind(Binder, Sort),
    Apply,
    Join(Connective),
}

/// In a tree, this stands before the variable of a referent.
const REFERENT: i64 = -1;

/// In a tree, these are the numbers from -2 down.
static OPERATORS: LazyLock<Vec<Sign>> = LazyLock::new(|| {
    use Connective::{And, Equals, Iff, Implies, Or};
    let mut signs = vec![Sign::Apply, Sign::Not];
    signs.extend([Equals, And, Or, Implies, Iff].map(Sign::Join));
    for binder in [Binder::Lambda, Binder::Exists, Binder::All, Binder::Iota] {
        let sorts = [Sort::Individual, Sort::Event, Sort::Function];
        signs.extend(sorts.map(|sort| Sign::Bind(binder, sort)));
    }
    signs
});

impl Sign {
    pub(crate) fn operands(self) -> usize {
        match self {
            Self::Name(_) | Self::Bound(_) | Self::Referent(_) => 0,
            Self::Not | Self::Bind(..) => 1,
            Self::Apply | Self::Join(_) => 2,
        }
    }
}

/// Signs in prefix order. Every operator has its operands, and every index its binder.
pub(crate) struct Formula(pub(crate) Vec<Sign>);

impl Formula {
    /// The formula that a value is, if it is a well-formed one.
    pub(crate) fn of(terms: Terms<'_>, cell: Cell) -> Option<Self> {
        let mut cells = branches(terms, cell)?.iter().map(|&c| terms.resolve(c));
        let mut signs = Vec::with_capacity(cells.len());
        // For each operand still to come, the number of binders above it.
        let mut depths = vec![0];
        while let Some(cell) = cells.next() {
            let depth = depths.pop()?;
            let sign = match cell.as_small_integer() {
                None => Sign::Name(cell.as_atom()?),
                Some(REFERENT) => Sign::Referent(cells.next().filter(|&c| terms.is_variable(c))?),
                Some(index @ 0..) => (index < depth).then_some(Sign::Bound(index as u32))?,
                Some(code) => *OPERATORS.get((-2 - code) as usize)?,
            };
            let inner = depth + i64::from(matches!(sign, Sign::Bind(..)));
            depths.extend(std::iter::repeat_n(inner, sign.operands()));
            signs.push(sign);
        }
        depths.is_empty().then_some(Self(signs))
    }

    pub(crate) fn build(&self, store: &mut Store) -> Cell {
        let mut cells = Vec::with_capacity(self.0.len());
        for &sign in &self.0 {
            match sign {
                Sign::Name(name) => cells.push(Cell::atom(name)),
                Sign::Bound(index) => cells.push(Cell::integer(index.into())),
                Sign::Referent(variable) => cells.extend([Cell::integer(REFERENT), variable]),
                _ => {
                    let code = OPERATORS.iter().take_while(|&&other| other != sign).count();
                    cells.push(Cell::integer(-2 - code as i64));
                }
            }
        }
        store.term(*FORMULA, &cells)
    }

    pub(crate) fn is_reduced(&self) -> bool {
        let is_redex = |pair: &[Sign]| matches!(pair, [Sign::Apply, Sign::Bind(Binder::Lambda, _)]);
        !self.0.windows(2).any(is_redex)
    }
}

fn branches(terms: Terms<'_>, cell: Cell) -> Option<&[Cell]> {
    let (name, branches) = terms.functor(cell)?;
    (name == *FORMULA).then_some(branches)
}
