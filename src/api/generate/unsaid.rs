//! Why a meaning has no sentence.

use std::fmt;

use super::Generator;
use crate::generate::{Gap, Input};
use crate::notation::closest;
use crate::term::{Cell, Printer};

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
    pub(super) fn new(generator: &Generator, input: &Input, gap: Gap) -> Self {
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
