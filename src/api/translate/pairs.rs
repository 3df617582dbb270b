//! Files of sentence pairs, to learn from or to test with.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use super::Translator;
use crate::api::{Error, Parser};
use crate::notation::{Diagnostic, Fault, Place, Source, corpus};

const MOST_ERRORS: usize = 50;
/// How many pairs are looked at to tell whether the columns are swapped.
const SAMPLE: usize = 40;

/// A sentence and its translation.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pair {
    /// The sentence.
    pub source: String,
    /// Its translation.
    pub target: String,
    /// Its line.
    pub place: Place,
}

/// Lines of a sentence, a tab and its translation. Blank lines and those that start with `#` are
/// skipped.
#[derive(Clone)]
pub struct Pairs(Arc<[Pair]>);

impl Pairs {
    /// Reads a file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::read(&corpus::read_file(path.as_ref()).map_err(Error::general)?)
    }

    /// Reads a text as if it were the file `name`.
    pub fn from_text(name: &str, text: &str) -> Result<Self, Error> {
        Self::read(&corpus::of_text(name, text))
    }

    /// The pairs in their order. There is at least one.
    pub fn all(&self) -> &[Pair] {
        &self.0
    }

    fn read(source: &Source) -> Result<Self, Error> {
        let (mut pairs, mut faults, mut at) = (Vec::new(), Vec::new(), 0);
        for line in source.text.split('\n') {
            let start = std::mem::replace(&mut at, 0);
            at = start + line.len() + 1;
            if line.trim().is_empty() || line.starts_with('#') {
                continue;
            }
            let problem = match line.split('\t').map(str::trim).collect::<Vec<_>>()[..] {
                [_] => "this line has no tab",
                ["", ..] | [_, ""] => "one side of this pair is empty",
                [from, to] | [from, to, ""] => {
                    pairs.push(Pair {
                        source: from.to_owned(),
                        target: to.to_owned(),
                        place: source.place(start as u32),
                    });
                    continue;
                }
                _ => "this line has more than one tab",
            };
            let fault = Fault::new(source.origin(start), problem);
            faults.push(fault.help("a line is a sentence, a tab and its translation"));
        }
        if !faults.is_empty() {
            let faults = faults.into_iter().take(MOST_ERRORS);
            return Err(Error::Invalid(
                faults.map(|fault| fault.within(source)).collect(),
            ));
        }
        if pairs.is_empty() {
            let message = format!("`{}` has no pairs", source.name);
            return Err(Error::general(Fault::general(message)));
        }
        Ok(Self(pairs.into()))
    }

    /// Fails if the source's grammar takes more of the second column than of the first.
    pub(super) fn check_columns(&self, source: &Parser, name: &str) -> Result<(), Error> {
        let sample = self.0.iter().step_by(self.0.len().div_ceil(SAMPLE));
        let (straight, others): (Vec<&Pair>, Vec<&Pair>) =
            sample.partition(|pair| parses(source, &pair.source));
        let swapped: Vec<&Pair> = (others.into_iter())
            .filter(|pair| parses(source, &pair.target))
            .collect();
        match swapped.first().filter(|_| swapped.len() > straight.len()) {
            Some(first) => Err(Error::invalid(Diagnostic {
                help: Some("swap the columns, or `--from` and `--to`".to_owned()),
                is_warning: false,
                ..first.warning(format!(
                    "the columns are swapped: the second is in `{name}`"
                ))
            })),
            None => Ok(()),
        }
    }
}

pub(super) fn parses(parser: &Parser, sentence: &str) -> bool {
    parser.parse(sentence).is_ok_and(|parse| !parse.is_empty())
}

impl Pair {
    pub(super) fn warning(&self, message: String) -> Diagnostic {
        Diagnostic {
            message,
            place: Some(self.place.clone()),
            help: None,
            is_warning: true,
        }
    }
}

impl Translator {
    /// Fails if the columns of the pairs seem to be the wrong way round for this translator.
    pub fn check_columns(&self, pairs: &Pairs) -> Result<(), Error> {
        pairs.check_columns(&self.0.parser, &self.0.languages[0].names[0])
    }
}

impl fmt::Debug for Pairs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.all()).finish()
    }
}
