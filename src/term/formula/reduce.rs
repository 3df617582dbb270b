//! Beta reduction in normal order, by Krivine's machine carried on under binders.
//!
//! Nothing is substituted, so nothing can be captured, and the normal form comes out sign by
//! sign in prefix order.

use super::{Binder, Formula, Sign};

/// What a move of the machine costs, in the solver's steps. It may keep a few words of memory.
const STEPS_A_MOVE: u64 = 4;

/// A position in the formula, and the innermost entry of the environment that it is read in.
#[derive(Clone, Copy)]
struct Closure {
    at: u32,
    environment: u32,
}

#[derive(Clone, Copy)]
enum Meaning {
    Argument(Closure),
    /// The variable of a binder of the result, which has this many binders above it.
    Variable(u32),
}

struct Reduction<'a> {
    signs: &'a [Sign],
    /// Where the subformula at each position ends.
    ends: Vec<u32>,
    /// A meaning, and the entry for the next binder out.
    entries: Vec<(Meaning, u32)>,
    /// What the head is applied to, the first argument last.
    arguments: Vec<Closure>,
    /// What is still to be written, the next last, each with the number of binders above it.
    pending: Vec<(Closure, u32)>,
    result: Vec<Sign>,
    steps: u64,
}

impl Formula {
    /// The normal form. `spend` is told the steps taken and the bytes held, and may call a halt.
    pub(super) fn reduced<E>(
        &self,
        spend: &mut impl FnMut(u64, usize) -> Result<(), E>,
    ) -> Result<Self, E> {
        let whole = Closure {
            at: 0,
            environment: 0,
        };
        let mut reduction = Reduction {
            signs: &self.0,
            ends: self.ends(),
            entries: Vec::new(),
            arguments: Vec::new(),
            pending: vec![(whole, 0)],
            result: Vec::new(),
            steps: 0,
        };
        while let Some((closure, depth)) = reduction.pending.pop() {
            reduction.advance(closure, depth);
            let steps = STEPS_A_MOVE + std::mem::take(&mut reduction.steps);
            spend(steps, reduction.bytes())?;
        }
        Ok(Self(reduction.result))
    }

    fn ends(&self) -> Vec<u32> {
        let mut ends = vec![0; self.0.len()];
        for (at, sign) in self.0.iter().enumerate().rev() {
            ends[at] = (0..sign.operands()).fold(at as u32 + 1, |next, _| ends[next as usize]);
        }
        ends
    }
}

impl Reduction<'_> {
    fn bytes(&self) -> usize {
        size_of_val(&self.entries[..])
            + size_of_val(&self.arguments[..])
            + size_of_val(&self.pending[..])
            + size_of_val(&self.result[..])
    }

    fn advance(&mut self, closure: Closure, depth: u32) {
        let first = Closure {
            at: closure.at + 1,
            ..closure
        };
        let sign = self.signs[closure.at as usize];
        match sign {
            Sign::Apply => {
                self.arguments.push(self.after(first));
                self.pending.push((first, depth));
            }
            Sign::Bind(binder, _) => match self.arguments.pop_if(|_| binder == Binder::Lambda) {
                Some(argument) => {
                    let meaning = self.meaning(argument);
                    self.enter(first, meaning, depth);
                }
                None => {
                    self.write(sign, depth);
                    self.enter(first, Meaning::Variable(depth), depth + 1);
                }
            },
            Sign::Bound(_) => match self.meaning(closure) {
                Meaning::Argument(argument) => self.pending.push((argument, depth)),
                Meaning::Variable(level) => self.write(Sign::Bound(depth - level - 1), depth),
            },
            Sign::Name(_) | Sign::Referent(_) => self.write(sign, depth),
            Sign::Not => {
                self.write(sign, depth);
                self.pending.push((first, depth));
            }
            Sign::Join(_) => {
                self.write(sign, depth);
                self.pending.push((self.after(first), depth));
                self.pending.push((first, depth));
            }
        }
    }

    fn after(&self, closure: Closure) -> Closure {
        Closure {
            at: self.ends[closure.at as usize],
            ..closure
        }
    }

    /// Looks a variable up at once, so that no chain of variables builds up.
    fn meaning(&mut self, closure: Closure) -> Meaning {
        let Sign::Bound(index) = self.signs[closure.at as usize] else {
            return Meaning::Argument(closure);
        };
        self.steps += u64::from(index / 8);
        let outer = |entry: u32, _| self.entries[entry as usize].1;
        self.entries[(0..index).fold(closure.environment, outer) as usize].0
    }

    fn enter(&mut self, body: Closure, meaning: Meaning, depth: u32) {
        let environment = self.entries.len() as u32;
        self.entries.push((meaning, body.environment));
        let at = body.at;
        self.pending.push((Closure { at, environment }, depth));
    }

    /// Writes a head that cannot take in its arguments. They will follow its own operands.
    fn write(&mut self, head: Sign, depth: u32) {
        for argument in self.arguments.drain(..) {
            self.result.push(Sign::Apply);
            self.pending.push((argument, depth));
        }
        self.result.push(head);
    }
}
