//! Samples by weight.

use residua::Options;

use super::{CATS, generator, texts};
use crate::support::{count, load};

fn share(samples: &[String], sentence: &str) -> f64 {
    samples.iter().filter(|own| *own == sentence).count() as f64 / samples.len() as f64
}

#[test]
fn samples_follow_the_weights() {
    let grammar = generator("g.pcfg", "S -> 'a' S [0.25] | 'b' [0.75]");
    let samples = texts(grammar.samples(1), 4000);
    assert!((share(&samples, "b") - 0.75).abs() < 0.03);
    assert!((share(&samples, "a b") - 0.1875).abs() < 0.03);
}

#[test]
fn a_failed_derivation_loses_its_mass() {
    let text = "s --> [a]. s --> n(1). n(1) --> [b]. n(2) --> [c].";
    let samples = texts(generator("g.pl", text).samples(2), 3000);
    assert!((share(&samples, "a") - 2.0 / 3.0).abs() < 0.03);
    assert_eq!(share(&samples, "c"), 0.0);
}

#[test]
fn a_seed_fixes_samples_that_parse() {
    let description = load("cats.ud", CATS);
    let generator = description.generator(&Options::new()).unwrap().max_words(8);
    let samples = texts(generator.samples(7), 100);
    assert_eq!(samples, texts(generator.samples(7), 100));
    assert_ne!(samples, texts(generator.samples(8), 100));
    for sample in samples {
        assert!(sample.split(' ').count() <= 8 && count(&description, &sample) > 0);
    }
}

#[test]
fn an_empty_language_has_no_samples() {
    assert_eq!(generator("g.cfg", "S -> S 'a'").samples(0).count(), 0);
}
