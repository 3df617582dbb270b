//! NLTK's computed values: tuples, sets and formulas.

use super::logic::{self, Setting};
use super::{Read, Reader};
use crate::term::Cell;
use crate::term::formula::{Function, at_most};

/// A value that takes longer to compute is left to a goal, which the limits apply to.
const STEPS_WHILE_READING: u64 = 20_000;

impl Reader<'_> {
    /// A tuple or a set. One `+` among the commas makes all of it a concatenation or a union.
    pub(super) fn sequence(&mut self) -> Read<Cell> {
        let (function, closing) = match self.line.peek() {
            b'(' => (Function::Concat, b')'),
            _ => (Function::Union, b'}'),
        };
        self.line.advance(1);
        let (mut operands, has_plus) = self.members(closing)?;
        if !has_plus {
            operands = vec![function.enclose(self.store, &operands)];
        }
        if function.missing(self.store.terms(), &operands).is_empty()
            && let Ok(Some(value)) =
                function.compute(self.store, &operands, at_most(STEPS_WHILE_READING))
        {
            return Ok(value);
        }
        Ok(function.defer(self.store, &operands, &mut self.goals))
    }

    fn members(&mut self, closing: u8) -> Read<(Vec<Cell>, bool)> {
        let (mut members, mut has_plus) = (Vec::new(), false);
        self.line.skip_space();
        let mut may_go_on = !self.line.eat(b'/');
        loop {
            self.line.skip_space();
            if self.line.eat(closing) {
                return Ok((members, has_plus));
            } else if !may_go_on {
                let others = if members.is_empty() {
                    ""
                } else {
                    "`,`, `+` or "
                };
                return Err(self
                    .line
                    .expected(&format!("{others}`{}`", char::from(closing))));
            }
            members.push(self.value()?);
            self.line.skip_space();
            let plus = self.line.eat(b'+');
            has_plus |= plus;
            may_go_on = plus || self.line.eat(b',');
        }
    }

    pub(super) fn formula(&mut self) -> Read<Cell> {
        let start = self.line;
        let locate = |offset| {
            let mut place = start;
            place.advance(offset);
            place.origin()
        };
        let template = logic::read(start.remaining(), Setting::Grammar, &locate)?;
        self.line.advance(template.length);
        let variables = template.variables.iter().map(|name| self.variable(name));
        let variables: Vec<Cell> = variables.collect();
        Ok(template.build(&variables, self.store, &mut self.goals))
    }
}
