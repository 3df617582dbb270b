//! From a formula as it was read to a value.
//!
//! A formula with holes, such as `?subject(?verb)`, is read as the closed formula `\P Q.P(Q)`
//! and a goal that applies it to the values of the holes.

use crate::term::formula::{Binder, Formula, Function, Sign, Sort};
use crate::term::{Cell, Store};

#[derive(Clone, Copy)]
pub(super) enum Part {
    Sign(Sign),
    /// A `?x` or `@x` by its place among the variables, and the number of binders above it.
    Variable(usize, u32),
}

/// A formula as it was read.
#[derive(Default)]
pub(crate) struct Template<'a> {
    /// The length of its text, with both delimiters.
    pub(crate) length: usize,
    /// Each `?x` and `@x`, once.
    pub(crate) variables: Vec<&'a str>,
    /// In postfix order, each with the position at which its subformula starts.
    pub(super) parts: Vec<(Part, usize)>,
}

impl Template<'_> {
    /// NLTK reads `<app(?f,?a)>` as `<?f(?a)>`, if both names are in small letters.
    pub(super) fn expand_app(&mut self) {
        use Part::{Sign as S, Variable as V};
        let is_plain = |name: &&str| {
            name.starts_with('?') && name[1..].bytes().all(|byte| byte.is_ascii_lowercase())
        };
        if let [
            (S(Sign::Name(name)), _),
            (f @ V(..), _),
            (S(Sign::Apply), _),
            (a @ V(..), _),
            last,
        ] = self.parts[..]
            && matches!(last.0, S(Sign::Apply))
            && name.as_str() == "app"
            && self.variables.iter().all(is_plain)
        {
            self.parts = vec![(f, 0), (a, 1), last];
        }
    }

    /// The value, given one for each of the variables. What is left to compute goes to `goals`.
    pub(crate) fn build(&self, values: &[Cell], store: &mut Store, goals: &mut Vec<Cell>) -> Cell {
        let (mut operands, mut numbers) = (vec![Cell::NIL], Vec::new());
        for (name, &value) in self.variables.iter().zip(values) {
            numbers.push(name.starts_with('?').then(|| {
                operands.push(value);
                operands.len() as u32 - 1
            }));
        }
        let holes = operands.len() - 1;
        let mut formula = Formula(vec![Sign::Bind(Binder::Lambda, Sort::Function); holes]);
        let mut pending = vec![self.parts.len() - 1];
        while let Some(at) = pending.pop() {
            let sign = match self.parts[at].0 {
                Part::Sign(sign) => sign,
                Part::Variable(place, depth) => match numbers[place] {
                    Some(number) => Sign::Bound(depth + holes as u32 - number),
                    None => Sign::Referent(values[place]),
                },
            };
            formula.0.push(sign);
            pending.extend((sign.operands() > 0).then(|| at - 1));
            pending.extend((sign.operands() > 1).then(|| self.parts[at - 1].1 - 1));
        }
        operands[0] = formula.build(store);
        if holes == 0 && formula.is_reduced() {
            return operands[0];
        }
        Function::Reduce.defer(store, &operands, goals)
    }
}
