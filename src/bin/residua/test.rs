//! `residua test`
//!
//! A suite and a file of pairs are both lists of items, each with a line and a verdict.

use std::collections::HashMap;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use clap::Args;
use residua::{Error, Lines, Pairs, Parser, Translator};

use crate::flags::{self, Bounds};
use crate::input::Sentences;
use crate::jobs;
use crate::output::{Failure, Outcome, Output, Status};
use crate::translate::{self, Best, Rules};

/// Check a grammar against a suite, or a translator against pairs
#[derive(Args)]
#[command(override_usage = "residua test [OPTIONS] GRAMMAR SUITE\n       \
                            residua test [OPTIONS] --from L --to L PAIRS")]
pub struct Test {
    /// A grammar and a suite of `sentence`, `*bad sentence` and `N: sentence`; or, with `--from`,
    /// lines of a sentence, a tab and its translation
    #[arg(value_name = "FILE", required = true, num_args = 1..=2)]
    files: Vec<PathBuf>,
    /// The category to parse from, in the grammar's own notation
    #[arg(long, value_name = "TERM", conflicts_with = "from")]
    start: Option<String>,
    /// Read each sentence as characters
    #[arg(long, conflicts_with = "from")]
    chars: bool,
    /// The number of threads [default: all cores]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// The language of the first column
    #[arg(long, value_name = "L", requires = "to", help_heading = "Pairs")]
    from: Option<PathBuf>,
    /// The language of the second
    #[arg(long, value_name = "L", requires = "from", help_heading = "Pairs")]
    to: Option<PathBuf>,
    /// Let a pair pass if its translation is among the N best
    #[arg(long, value_name = "N", requires = "from", help_heading = "Pairs")]
    best: Option<NonZeroUsize>,
    #[command(flatten, next_help_heading = "Pairs")]
    rules: Rules,
    #[command(flatten)]
    bounds: Bounds,
}

/// A sentence to check, and what should come of it.
struct Item<E> {
    line: usize,
    sentence: String,
    expected: E,
}

/// What is wrong with an item, if anything is.
type Verdict = Result<Option<String>, Error>;

enum Analyses {
    AtLeastOne,
    /// In digits, as counts have any size.
    Exactly(String),
}

impl Test {
    pub fn run(self, output: &mut Output<'_>) -> Outcome {
        let started = Instant::now();
        match (self.from.as_ref().zip(self.to.as_ref()), &self.files[..]) {
            (None, [grammar, suite]) if self.rules.is_empty() => {
                let items = read_suite(suite)?;
                let mut options = self.bounds.options().characters(self.chars);
                if let Some(start) = &self.start {
                    options = options.start(start);
                }
                let parser =
                    flags::load(std::slice::from_ref(grammar), output)?.parser(&options)?;
                self.check(started, suite, &items, output, |item| {
                    judge_sentence(&parser, item)
                })
            }
            (Some((from, to)), [file]) => {
                let pairs = Pairs::load(file)?;
                let translator = translate::load(self.rules.setup(from, to, &self.bounds), output)?;
                translator.check_columns(&pairs)?;
                let count = self.best.map_or(1, NonZeroUsize::get);
                let judge = |item: &Item<_>| judge_pair(translator, item, count);
                self.check(started, file, &by_source(&pairs), output, judge)
            }
            _ => Err(Failure::Usage(
                "give a grammar and a suite, or `--from`, `--to`, any rules and a file of pairs"
                    .into(),
            )),
        }
    }

    /// Prints each failure, and then a summary.
    fn check<E: Sync>(
        &self,
        started: Instant,
        file: &Path,
        items: &[Item<E>],
        output: &mut Output<'_>,
        judge: impl Fn(&Item<E>) -> Verdict + Sync,
    ) -> Outcome {
        let [failed, unfinished] = [0; 2].map(AtomicUsize::new);
        let texts = items.iter().map(|item| item.sentence.clone()).collect();
        self.bounds.timed(started, "test", output, |output| {
            jobs::for_each(
                Sentences::listed(texts, self.jobs),
                output,
                |sentence, output| {
                    let item = &items[sentence.number - 1];
                    let place = format!("{}:{}: {}", file.display(), item.line, item.sentence);
                    match judge(item) {
                        Ok(None) => Ok(()),
                        Ok(Some(fault)) => {
                            failed.fetch_add(1, Ordering::Relaxed);
                            output.raise(Status::NoResult);
                            output.line(format_args!("{place}\n  {fault}"))
                        }
                        Err(error) => {
                            unfinished.fetch_add(1, Ordering::Relaxed);
                            output.line(format_args!("{place}\n  not finished"))?;
                            output.report(&error)
                        }
                    }
                },
            )?;
            let [failed, unfinished] = [&failed, &unfinished].map(|n| n.load(Ordering::Relaxed));
            let passed = items.len() - failed - unfinished;
            let rest = (unfinished > 0).then(|| format!(", {unfinished} not finished"));
            output.line(format_args!(
                "{passed} passed, {failed} failed{}",
                rest.unwrap_or_default()
            ))
        })
    }
}

fn read_suite(path: &Path) -> Result<Vec<Item<Analyses>>, Failure> {
    let unreadable = |error| Failure::Usage(format!("cannot read `{}`: {error}", path.display()));
    let mut items = Vec::new();
    for (line, text) in (1..).zip(Lines::new(std::fs::File::open(path).map_err(unreadable)?)) {
        let text = text.map_err(unreadable)?;
        let text = text.trim();
        if text.is_empty() || text.starts_with('#') {
            continue;
        }
        let (expected, sentence) = expectation(text);
        items.push(Item {
            line,
            sentence: sentence.trim().to_owned(),
            expected,
        });
    }
    if items.is_empty() {
        return Err(Failure::Usage(format!(
            "`{}` has no sentences",
            path.display()
        )));
    }
    Ok(items)
}

/// What a line of a suite expects, and its sentence. `12:30` is no count.
fn expectation(line: &str) -> (Analyses, &str) {
    let counted = line.split_once(':').filter(|(count, rest)| {
        let is_count = count.trim_end().bytes().all(|byte| byte.is_ascii_digit());
        !count.is_empty() && is_count && !rest.starts_with(|c: char| c.is_ascii_digit())
    });
    match (counted, line.strip_prefix('*')) {
        (Some((count, rest)), _) => {
            let digits = count.trim_end().trim_start_matches('0');
            (Analyses::Exactly(format!("{digits:0>1}")), rest)
        }
        (None, Some(rest)) => (Analyses::Exactly("0".to_owned()), rest),
        (None, None) => (Analyses::AtLeastOne, line),
    }
}

fn judge_sentence(parser: &Parser, item: &Item<Analyses>) -> Verdict {
    let parse = parser.parse(&item.sentence)?;
    let count = parse.count().to_string();
    let expected = match &item.expected {
        Analyses::AtLeastOne if parse.is_empty() => "an analysis".to_owned(),
        Analyses::Exactly(own) if *own != count => {
            crate::output::counted(own, "analysis", "analyses")
        }
        _ => return Ok(None),
    };
    let unknown = parse.unknown_words().into_iter();
    let unknown: String = unknown
        .map(|own| format!("; `{}` is unknown", own.word))
        .collect();
    Ok(Some(format!("expected {expected}, found {count}{unknown}")))
}

/// A sentence that has several lines is one item, and any of its translations will do.
fn by_source(pairs: &Pairs) -> Vec<Item<Vec<&str>>> {
    let (mut items, mut positions) = (Vec::new(), HashMap::new());
    for pair in pairs.all() {
        let at = *positions.entry(&pair.source).or_insert_with(|| {
            let (line, sentence) = (pair.place.line, pair.source.clone());
            items.push(Item {
                line,
                sentence,
                expected: Vec::new(),
            });
            items.len() - 1
        });
        items[at].expected.push(pair.target.as_str());
    }
    items
}

fn judge_pair(translator: &Translator, item: &Item<Vec<&str>>, count: usize) -> Verdict {
    // Spacing and the shape of an apostrophe are typography.
    let plain = |text: &str| {
        text.replace('’', "'")
            .split_whitespace()
            .collect::<String>()
    };
    let best = Best::of(translator, &item.sentence, count);
    let found: Vec<String> = best.found.iter().map(ToString::to_string).collect();
    if found.iter().any(|own| {
        item.expected
            .iter()
            .any(|wanted| plain(wanted) == plain(own))
    }) {
        return Ok(None);
    }
    let found = match (best.error, &best.failure) {
        (Some(error), _) => return Err(error),
        (None, Some(failure)) => format!("no translation: {}", translate::reason(failure)),
        (None, None) => format!("found:    {}", found.join(" | ")),
    };
    Ok(Some(format!(
        "expected: {}\n  {found}",
        item.expected.join(" | ")
    )))
}
