//! Stochastic grammars: the SDCG notation, inference, learning and weights files.

mod command;
mod enumeration;
mod files;
mod inference;
mod learning;
mod notation;
mod properties;
mod taggers;

use residua::{Corpus, Description, Learning, Options, Parser, Trainer, Weights};

fn sdcg(text: &str) -> Description {
    crate::support::load("test.sdcg", text)
}

fn probability(parser: &Parser, sentence: &str) -> f64 {
    parser.parse(sentence).unwrap().log_probability().exp()
}

fn plain(description: &Description) -> Parser {
    description.parser(&Options::new()).unwrap()
}

fn weighted(description: &Description, weights: &Weights) -> Parser {
    description
        .parser(&Options::new().weights(weights))
        .unwrap()
}

fn trainer(description: &Description, corpus: &str, learning: &Learning) -> Trainer {
    let corpus = Corpus::from_text("corpus.txt", corpus).unwrap();
    plain(description).trainer(&corpus, learning).unwrap()
}

/// The weights after some steps, as they come back from their file.
fn learned(description: &Description, corpus: &str, learning: &Learning, steps: usize) -> Weights {
    let mut trainer = trainer(description, corpus, learning);
    (0..steps).for_each(|_| _ = trainer.step());
    let weights = description
        .weights_from_text("w.ron", &trainer.weights().to_ron())
        .unwrap();
    assert_eq!(weights.warnings(), []);
    weights
}

fn plain_em() -> Learning {
    Learning::new().adjust_for_failure(false)
}

#[track_caller]
fn assert_close(seen: f64, expected: f64) {
    let is_close = seen == expected || (seen - expected).abs() <= 1e-9 * expected.abs();
    assert!(is_close, "{seen} is not {expected}");
}
