//! The lazy iterator over sentences, and what it tells of each.

use std::fmt;
use std::sync::Arc;

use super::{Generator, Spelling};
use crate::api::solution::Query;
use crate::api::view::View;
use crate::api::{Error, Solution};
use crate::generate::{Gap, Input, Realisation, Run};
use crate::notation::closest;
use crate::solve::{Budget, Origin};
use crate::term::{Cell, Printer, sym};

/// Sentences, each made when it is taken. An error is the last item.
#[must_use = "sentences are only generated as they are taken"]
pub struct Sentences {
    generator: Generator,
    run: Run,
    input: Option<Input>,
    has_ended: bool,
    unsaid: Option<Unsaid>,
}

impl Sentences {
    pub(super) fn new(generator: Generator, input: Option<Input>) -> Self {
        let (engine, budget) = (generator.engine.clone(), Budget::new(generator.limits));
        Self {
            run: Run::new(engine, input.clone(), generator.max_words, budget),
            generator,
            input,
            has_ended: false,
            unsaid: None,
        }
    }

    /// Why a flat meaning has no sentence, once the iterator has ended without one.
    pub fn unsaid(&self) -> Option<&Unsaid> {
        self.unsaid.as_ref()
    }
}

impl Iterator for Sentences {
    type Item = Result<Sentence, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.has_ended {
            return None;
        }
        let found = self.run.next();
        self.has_ended = !matches!(found, Ok(Some(_)));
        let generator = &self.generator;
        match found {
            Ok(Some(realisation)) => Some(Ok(Sentence::new(generator, realisation))),
            Ok(None) => {
                let gap = self.input.as_ref().zip(self.run.gap());
                self.unsaid = gap.map(|(input, gap)| Unsaid::new(generator, input, gap));
                None
            }
            Err(halt) => {
                let sources = &generator.description.content().sources;
                Some(Err(Error::halted(*halt, generator.limits, sources)))
            }
        }
    }
}

impl std::iter::FusedIterator for Sentences {}

impl fmt::Debug for Sentences {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Sentences").field(&self.generator).finish()
    }
}

/// A generated sentence. It displays as it is written.
#[derive(Clone)]
pub struct Sentence {
    generator: Generator,
    words: Vec<String>,
    /// The natural logarithm of the product of its rules' weights.
    pub(crate) score: f64,
    /// The meaning with its open values settled, and the goals that are left.
    pub(crate) settled: Option<Input>,
}

impl Sentence {
    pub(super) fn new(generator: &Generator, realisation: Realisation) -> Self {
        let text = |word: &Cell| {
            let code = word.as_small_integer();
            let letter = code.and_then(|code| char::from_u32(code.try_into().ok()?));
            match letter.filter(|_| generator.spelling == Spelling::Codes) {
                Some(letter) => letter.to_string(),
                None => word.text().unwrap_or_default().into_owned(),
            }
        };
        Self {
            generator: generator.clone(),
            words: realisation.words.iter().map(text).collect(),
            score: realisation.score,
            settled: realisation.settled,
        }
    }

    /// Its words as the grammar has them. One that nothing binds is a variable's name.
    pub fn words(&self) -> impl ExactSizeIterator<Item = &str> {
        self.words.iter().map(String::as_str)
    }

    /// The natural logarithm of the product of the weights of its rules. It is 0 without weights.
    pub fn log_weight(&self) -> f64 {
        self.score
    }

    /// For a sentence from a flat meaning, how the grammar settled what was left open: the
    /// meaning's variables, its [meaning](Solution::meaning), and the goals that remain.
    pub fn solution(&self) -> Option<Solution> {
        let (settled, generator) = (self.settled.as_ref()?, &self.generator);
        let mut machine = generator.description.machine(generator.limits);
        let roots = (machine.store).thaw_roots(&settled.graph, settled.names.len() + 2);
        for goal in settled.goals().into_iter().rev() {
            machine.push(goal, Cell::NONE, Origin::BUILT_IN);
        }
        for predication in settled.predications().into_iter().rev() {
            let goal = machine.store.term(sym::MEANS, &[predication]);
            machine.push(goal, Cell::NONE, Origin::BUILT_IN);
        }
        machine.settle().ok()?.then_some(())?;
        let names = settled
            .names
            .iter()
            .copied()
            .zip(roots[2..].iter().copied());
        let (names, star): (Vec<_>, _) = (names.collect(), machine.store.variable());
        let view = View::new(&mut machine, &names, star, &[]);
        let query = Query::new(generator.description.clone(), generator.limits, names, star);
        Some(Solution::new(Arc::new(query), &mut machine, 0).with_view(view))
    }
}

impl fmt::Display for Sentence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&match self.generator.spelling {
            Spelling::Words => self.words.join(" "),
            Spelling::Characters | Spelling::Codes => self.words.concat(),
        })
    }
}

impl fmt::Debug for Sentence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.to_string())
    }
}

/// Why a meaning has no sentence. Predications are in the notation.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unsaid {
    /// The predications that no word or rule has.
    pub unknown: Vec<String>,
    /// If there are none of those, the most that one phrase says.
    pub largest_part: Vec<String>,
    /// What that phrase leaves out.
    pub left_out: Vec<String>,
    category: Option<String>,
    suggestion: Option<String>,
}

impl Unsaid {
    fn new(generator: &Generator, input: &Input, gap: Gap) -> Self {
        let (terms, predications) = (input.graph.terms(), input.predications());
        let mut printer = Printer::new(terms, &generator.description.content().types);
        for (position, name) in input.names.iter().enumerate() {
            let value = input.graph.root(position + 2);
            if terms.is_variable(value) {
                printer.name(value, name.as_str());
            }
        }
        let texts: Vec<String> = predications.iter().map(|&one| printer.alone(one)).collect();
        let pick = |numbers: &[usize]| numbers.iter().map(|&at| texts[at].clone()).collect();
        match gap {
            Gap::Unknown(unknown) => Self {
                suggestion: (unknown.iter())
                    .find_map(|&at| misspelt(generator, input, predications[at])),
                unknown: pick(&unknown),
                largest_part: Vec::new(),
                left_out: Vec::new(),
                category: None,
            },
            Gap::Largest(said, category) => Self {
                unknown: Vec::new(),
                largest_part: pick(&said),
                left_out: pick(&Vec::from_iter(
                    (0..texts.len()).filter(|at| !said.contains(at)),
                )),
                category: category.map(|category| category.name.to_string()),
                suggestion: None,
            },
        }
    }
}

/// A name that the grammar has, close to one in a predication that it does not have.
fn misspelt(generator: &Generator, input: &Input, predication: Cell) -> Option<String> {
    let (terms, known) = (input.graph.terms(), generator.engine.vocabulary());
    let (name, arguments) = terms.functor(predication)?;
    let atoms = arguments
        .iter()
        .filter_map(|&cell| terms.resolve(cell).as_atom());
    let names = std::iter::once(name).chain(atoms).map(|name| name.as_str());
    let mut unknown = names.filter(|name| !known.contains(name));
    unknown.find_map(|name| closest(name, known.iter().copied()).map(str::to_owned))
}

impl fmt::Display for Unsaid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [unknown, said, left_out] =
            [&self.unknown, &self.largest_part, &self.left_out].map(|texts| texts.join(", "));
        let category = self.category.as_deref().unwrap_or_default();
        match (&*unknown, &*said, &*left_out) {
            ("", "", "") => write!(f, "no sentence means nothing"),
            ("", "", _) => write!(f, "no phrase says any of {left_out}"),
            ("", _, "") => write!(
                f,
                "a phrase `{category}` says all of it, but no sentence does"
            ),
            ("", ..) => write!(
                f,
                "the largest part that can be said is {said}, as `{category}`; it leaves out {left_out}"
            ),
            _ => write!(f, "no word or rule covers {unknown}"),
        }?;
        (self.suggestion.iter()).try_for_each(|name| write!(f, "; did you mean `{name}`?"))
    }
}
