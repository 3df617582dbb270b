//! Generators, and the sentences that they give.

pub(crate) mod attempt;
pub(crate) mod meaning;
mod sentences;
mod unsaid;

use std::fmt;
use std::sync::Arc;

pub use self::sentences::{Sentence, Sentences};
pub use self::unsaid::Unsaid;
use super::{Description, Error, Options, Solution};
use crate::chart::Element;
use crate::generate::{self, Input, MOST_PREDICATIONS};
use crate::notation::{Fault, Source};
use crate::solve::Limits;

/// How words are joined.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Spelling {
    Words,
    Characters,
    Codes,
}

/// A grammar made ready to generate from one start category. It is cheap to clone, and threads
/// can share it.
///
/// ```
/// use residua::{Description, Options};
///
/// let grammar = Description::from_text("toy.ud", r#"
///     s --> n(X), "sleeps" where means(sleep(X)).
///     n(X) --> "Kim" where means(kim(X)).
///     n(X) --> "Lee" where means(lee(X)).
/// "#)?;
/// let generator = grammar.generator(&Options::new())?;
/// assert_eq!(generator.sentences().count(), 2);
/// let first = generator.say("lee(X), sleep(X)")?.next().unwrap()?;
/// assert_eq!(first.to_string(), "Lee sleeps");
/// # Ok::<(), residua::Error>(())
/// ```
#[derive(Clone)]
pub struct Generator {
    description: Description,
    engine: Arc<generate::Generator>,
    limits: Limits,
    spelling: Spelling,
    max_words: Option<usize>,
}

impl Description {
    /// Makes the grammar ready to generate, once for any number of meanings.
    pub fn generator(&self, options: &Options) -> Result<Generator, Error> {
        let content = self.content();
        let start = match (&options.start, &content.settings.start) {
            (Some(text), _) if !content.rules.is_empty() => {
                let source = Source::passing("start", text);
                let read = content.notation.read_start(&source, content);
                read.map_err(|fault| Error::invalid(fault.within(&source)))?
            }
            (None, Some(own)) if !content.rules.is_empty() => own.clone(),
            _ => {
                let message = format!("`{}` has no grammar rules", self.name());
                return Err(Error::general(Fault::general(message)));
            }
        };
        let calls_categories = content.calls_categories
            || (options.start.is_some() && start.elements.contains(&Element::Goal));
        let mut grammar = self.grammar(calls_categories);
        let spelling = match options.characters {
            true if content.reads_codes() => Spelling::Codes,
            true => Spelling::Characters,
            false => match content.needs_characters(&start) {
                Some(fault) => return Err(Error::invalid(fault.among(&content.sources))),
                None => Spelling::Words,
            },
        };
        if spelling == Spelling::Codes {
            grammar.rules = content.rules_for_codes();
        }
        let tabler = calls_categories.then(|| self.tabler().clone());
        let mut engine = generate::Generator::new(grammar, start, self.depth(options), tabler);
        let weights = options.weights.as_ref();
        engine.model = weights.map(|own| own.model_for(self)).transpose()?;
        Ok(Generator {
            description: self.clone(),
            engine: Arc::new(engine),
            limits: options.limits,
            spelling,
            max_words: None,
        })
    }
}

impl Generator {
    /// The same generator, for sentences of at most so many words.
    #[must_use]
    pub fn max_words(mut self, words: usize) -> Self {
        self.max_words = Some(words);
        self
    }

    /// All sentences of the start category, each once and the shortest first.
    pub fn sentences(&self) -> Sentences {
        Sentences::new(self.clone(), None)
    }

    /// Endless samples, drawn by the rules' probabilities. A derivation that fails or is too
    /// long is drawn again. The same seed gives the same samples.
    pub fn samples(&self, seed: u64) -> Sentences {
        Sentences::sampled(self.clone(), seed)
    }

    /// The sentences that say all of a meaning and no more. With weights, the heaviest for a flat
    /// meaning come first, and then the shortest.
    ///
    /// The meaning is predications in the notation, and perhaps goals after `where`. For a
    /// grammar that never calls `means/1`, it is the value of the start category's `sem` or
    /// `SEM` feature, or else of its last argument, in the grammar's own notation.
    pub fn say(&self, meaning: &str) -> Result<Sentences, Error> {
        if meaning::is_flat(&self.description) {
            return self.say_input(meaning::read(&self.description, meaning)?);
        }
        let start = meaning::start_with(&self.description, self.engine.start(), meaning)?;
        let generator = Self {
            engine: Arc::new(self.engine.starting_at(start)),
            ..self.clone()
        };
        Ok(generator.sentences())
    }

    /// The sentences that say the [meaning](Solution::meaning) of a solution, such as that of an
    /// analysis. Its residual `dif` goals on open values hold too.
    pub fn say_meaning_of(&self, solution: &Solution) -> Result<Sentences, Error> {
        self.say_input(meaning::of_solution(solution))
    }

    pub(crate) fn say_input(&self, input: Input) -> Result<Sentences, Error> {
        let count = input.predications().len();
        if count > MOST_PREDICATIONS {
            let message = format!(
                "the meaning has {count} predications, and the most is {MOST_PREDICATIONS}"
            );
            let fault = Fault::general(message).help("say it in several sentences");
            return Err(Error::general(fault));
        }
        Ok(Sentences::new(self.clone(), Some(input)))
    }
}

impl fmt::Debug for Generator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Generator").field(&self.description).finish()
    }
}
