//! The forest's sums and the steps of EM, against plain enumeration on random grammars.

use residua::{Corpus, Description, Learning, Trainer};

use super::enumeration::{Derivation, Grammar, by_sentence};
use super::{assert_close, plain, probability, weighted};
use crate::laws::case::{Case, check};
use crate::support::load;

fn loaded(grammar: &Grammar, case: &mut Case) -> Description {
    case.show(grammar.text());
    load("random.ud", &grammar.text())
}

fn mass(derivations: &[Derivation]) -> f64 {
    let successes = derivations.iter().filter(|own| own.sentence.is_some());
    successes.map(|own| own.probability).sum()
}

/// Some sentences of a grammar, and a trainer that starts from the grammar's weights.
fn training<'a>(
    description: &Description,
    derivations: &'a [Derivation],
    adjusts: bool,
    case: &mut Case,
) -> Option<(Vec<&'a str>, Trainer)> {
    let sentences: Vec<&str> = by_sentence(derivations)
        .into_keys()
        .filter(|own| !own.is_empty())
        .collect();
    sentences.first()?;
    let lines: Vec<&str> = (0..6).map(|_| case.pick(&sentences)).collect();
    case.show(format!("{lines:?}, adjusting: {adjusts}"));
    let corpus = Corpus::from_text("corpus.txt", &lines.join("\n")).unwrap();
    let parser = weighted(description, &description.weights());
    Some((
        lines,
        parser
            .trainer(&corpus, &Learning::new().adjust_for_failure(adjusts))
            .unwrap(),
    ))
}

#[test]
fn sums_and_rankings_are_those_of_enumeration() {
    check(150, &["failure", "ambiguity"], |case| {
        let grammar = Grammar::new(case, false);
        let (parser, (derivations, _)) = (
            plain(&loaded(&grammar, case)),
            grammar.derivations(usize::MAX),
        );
        assert_close(
            parser.success().unwrap().log_probability.exp(),
            mass(&derivations),
        );
        for (sentence, expected) in by_sentence(&derivations) {
            let parse = parser.parse(sentence).unwrap();
            assert_close(parse.log_probability().exp(), expected.iter().sum());
            assert_close(parse.best_log_probability().exp(), expected[0]);
            let ranked: Vec<f64> = parse
                .best_first()
                .map(|own| own.unwrap().log_probability().unwrap().exp())
                .collect();
            assert_eq!(ranked.len(), expected.len());
            ranked
                .iter()
                .zip(&expected)
                .for_each(|(seen, expected)| assert_close(*seen, *expected));
            (expected.len() > 2).then(|| case.note("ambiguity"));
        }
        (mass(&derivations) < 0.99).then(|| case.note("failure"));
        mass(&derivations) > 0.0
    });
}

#[test]
fn with_recursion_they_lie_within_what_enumeration_leaves_open() {
    check(150, &["cycle", "narrow"], |case| {
        let grammar = Grammar::new(case, true);
        let (parser, (derivations, open)) =
            (plain(&loaded(&grammar, case)), grammar.derivations(9));
        let assert_within = |seen: f64, least: f64| {
            assert!(
                (least - 1e-9..=least + open + 1e-9).contains(&seen),
                "{seen}, {least} + {open}"
            )
        };
        assert_within(
            parser.success().unwrap().log_probability.exp(),
            mass(&derivations),
        );
        for (sentence, known) in by_sentence(&derivations).into_iter().take(8) {
            let parse = parser.parse(sentence).unwrap();
            assert_within(parse.log_probability().exp(), known.iter().sum());
            // No unfinished derivation can outrank these.
            let certain = known.iter().take(10).filter(|&&own| own > open);
            for (expected, seen) in certain.zip(parse.best_first()) {
                assert_close(seen.unwrap().log_probability().unwrap().exp(), *expected);
            }
            parse.count().is_infinite().then(|| case.note("cycle"));
        }
        (open > 0.0 && open < 0.001).then(|| case.note("narrow"));
        mass(&derivations) > 0.0
    });
}

#[test]
fn a_step_counts_what_enumeration_counts() {
    check(150, &["adjusted"], |case| {
        let (grammar, adjusts) = (Grammar::new(case, false), !case.one_in(3));
        let (description, (derivations, _)) =
            (loaded(&grammar, case), grammar.derivations(usize::MAX));
        let Some((lines, mut trainer)) = training(&description, &derivations, adjusts, case) else {
            return false;
        };
        let (mut counts, sums) = (vec![0.0; grammar.weights.len()], by_sentence(&derivations));
        for derivation in &derivations {
            let times = match derivation.sentence.as_deref() {
                Some(own) => {
                    lines.iter().filter(|line| **line == own).count() as f64
                        / sums[own].iter().sum::<f64>()
                }
                None if adjusts => lines.len() as f64 / mass(&derivations),
                None => 0.0,
            };
            derivation
                .rules
                .iter()
                .for_each(|&rule| counts[rule] += times * derivation.probability);
        }
        trainer.step();
        let (parser, (expected, _)) = (
            weighted(&description, &trainer.weights()),
            grammar.refitted(&counts).derivations(usize::MAX),
        );
        for (sentence, own) in by_sentence(&expected) {
            assert_close(probability(&parser, sentence), own.iter().sum());
        }
        trainer.adjusts_for_failure().then(|| case.note("adjusted"));
        true
    });
}

#[test]
fn a_step_never_lowers_its_likelihood() {
    check(200, &["adjusted", "plain"], |case| {
        let (grammar, adjusts) = (Grammar::new(case, true), case.one_in(2));
        let (description, (derivations, _)) = (loaded(&grammar, case), grammar.derivations(6));
        let Some((_, mut trainer)) = training(&description, &derivations, adjusts, case) else {
            return false;
        };
        for step in 0..12 {
            let before = trainer.log_likelihood();
            let _ = if case.one_in(2) {
                trainer.step()
            } else {
                trainer.long_step()
            };
            let after = trainer.log_likelihood();
            assert!(
                after >= before - 1e-6,
                "step {step} goes from {before} to {after}"
            );
        }
        case.note(if trainer.adjusts_for_failure() {
            "adjusted"
        } else {
            "plain"
        });
        true
    });
}
