//! Saying a meaning as one of several tries: a failure is not explained, as that is slow.

use super::{Generator, Sentence};
use crate::api::Error;
use crate::generate::{Input, Run};
use crate::solve::Budget;
use crate::term::{Cell, Terms};

pub(crate) struct Attempt {
    generator: Generator,
    run: Run,
}

impl Generator {
    pub(crate) fn attempt(&self, input: Input, budget: Budget) -> Attempt {
        Attempt {
            generator: self.clone(),
            run: Run::new(self.engine.clone(), Some(input), self.max_words, budget),
        }
    }

    /// Whether some rule or entry spells out a predication like this one.
    pub(crate) fn knows(&self, terms: Terms<'_>, predication: Cell) -> bool {
        self.engine.knows(terms, predication)
    }
}

impl Attempt {
    pub(crate) fn next(&mut self) -> Result<Option<Sentence>, Error> {
        let generator = &self.generator;
        let sources = &generator.description.content().sources;
        let found = self.run.next();
        let found = found.map_err(|halt| Error::halted(*halt, generator.limits, sources))?;
        Ok(found.map(|realisation| Sentence::new(generator, realisation)))
    }
}
