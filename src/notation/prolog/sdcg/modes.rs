//! `expand_mode` and `conditioning_mode`.

use rustc_hash::FxHashMap;

use super::super::term::Term;
use super::super::value::Built;
use super::Grammar;
use crate::notation::Fault;
use crate::solve::Signature;

/// For each macro and each category, which of its arguments are marked `+`.
#[derive(Default)]
pub(super) struct Modes {
    expansion: FxHashMap<Signature, Vec<bool>>,
    conditioning: FxHashMap<Signature, Vec<bool>>,
}

impl Grammar {
    /// Takes note of a mode, which may be a fact or a directive. `None` if this is not one.
    pub(in crate::notation::prolog) fn declare(&mut self, statement: &Term) -> Option<Built<()>> {
        match statement.functor()? {
            (":-", [goal]) if goal.atom().is_none() && goal.functor()?.0 != ":-" => {
                self.declare(goal)
            }
            ("expand_mode", [mode]) => Some(note(&mut self.modes.expansion, mode)),
            ("conditioning_mode", [mode]) => Some(note(&mut self.modes.conditioning, mode)),
            _ => None,
        }
    }
}

fn note(modes: &mut FxHashMap<Signature, Vec<bool>>, mode: &Term) -> Built<()> {
    let malformed = |at: &Term| {
        Fault::new(
            at.origin,
            "a mode has `+` or `-` for each argument, as in `name(+, -)`",
        )
    };
    let signature = mode.signature().ok_or_else(|| malformed(mode))?;
    let sign = |part: &Term| match part.atom() {
        Some(sign @ ("+" | "-")) => Ok(sign == "+"),
        _ => Err(malformed(part)),
    };
    let marks: Vec<bool> = mode.parts().iter().map(sign).collect::<Built<_>>()?;
    match *modes.entry(signature).or_insert_with(|| marks.clone()) == marks {
        true => Ok(()),
        false => Err(Fault::new(
            mode.origin,
            format!("`{signature}` already has another mode"),
        )),
    }
}

impl Modes {
    /// The arguments of a macro's goal that take its place. Without a mode, all that are not ground.
    pub(super) fn outputs(&self, goal: &Term) -> Vec<Term> {
        let mode = goal
            .signature()
            .and_then(|signature| self.expansion.get(&signature));
        let is_output = |&(index, argument): &(usize, &Term)| match mode {
            Some(marks) => marks[index],
            None => argument.subterms().any(Term::is_variable),
        };
        goal.parts()
            .iter()
            .enumerate()
            .filter(is_output)
            .map(|(_, argument)| argument.clone())
            .collect()
    }

    /// The positions of the arguments that some conditions are values of. Without a mode, the first.
    pub(super) fn conditioned(&self, head: &Term, conditions: &[Term]) -> Built<Vec<usize>> {
        let (Some(category), Some(first)) = (head.signature(), conditions.first()) else {
            return Ok(Vec::new());
        };
        let (count, arity) = (conditions.len(), category.arity as usize);
        let positions: Vec<usize> = match self.conditioning.get(&category) {
            Some(marks) => (0..arity).filter(|&index| marks[index]).collect(),
            None => (0..arity.min(count)).collect(),
        };
        if positions.len() != count {
            let message = format!(
                "this rule has {count} values in its condition, and `{category}` is conditioned on {} of its arguments",
                positions.len()
            );
            return Err(Fault::new(first.origin, message)
                .help("`conditioning_mode` marks one argument `+` for each value"));
        }
        match positions.last() {
            Some(32..) => Err(Fault::new(
                first.origin,
                "only the first 32 arguments can be conditions",
            )),
            _ => Ok(positions),
        }
    }
}
