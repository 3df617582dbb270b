//! Seeded properties: each direction undoes the other.

use quickcheck::Gen;

use super::tokenizer::{FRENCH_WORDS, french};
use super::{example, example_text};
use crate::support::load;

fn pick<'a>(random: &mut Gen, choices: &'a str) -> &'a str {
    random
        .choose(&choices.split_whitespace().collect::<Vec<_>>())
        .unwrap()
}

#[test]
fn every_form_analyses_back_to_its_lemma_and_cell() {
    for (name, entries) in [
        ("english", "noun verb doubling verb(~t/~d) noun(PL=-)"),
        ("german", "noun_er noun(~s,~en) weak strong(~i,~a,~o)"),
        ("french", "er lever noun"),
    ] {
        for seed in 0..8 {
            let random = &mut Gen::from_size_and_seed(8, seed);
            let mut lines = String::new();
            for letter in 'a'..='z' {
                let parts = [
                    "x an| be= an|ver= big_",
                    "au o e é u",
                    "c g t n sh y",
                    "e en er y s",
                ];
                let [start, vowel, coda, end] = parts.map(|choices| pick(random, choices));
                let lemma = format!("{start}{letter}q{vowel}{coda}{end}").replace('_', " ");
                lines += &format!("{lemma:?}: {:?},", pick(random, entries));
            }
            let text = example_text(name).replace("lemmas: {", &format!("lemmas: {{{lines}"));
            let description = load("random.ron", &text);
            assert_eq!(
                description.lemmas().len(),
                example(name).lemmas().len() + 26
            );
            for form in description
                .lemmas()
                .into_iter()
                .flat_map(|lemma| description.inflect(lemma))
            {
                assert!(
                    description.analyse_word(&form.form).contains(&form),
                    "seed {seed}: {form:?}"
                );
            }
        }
    }
}

#[test]
fn what_is_written_reads_back_as_its_words() {
    let french = french();
    for seed in 0..3000 {
        let random = &mut Gen::from_size_and_seed(8, seed);
        let words: Vec<&str> = (0..=seed % 6).map(|_| pick(random, FRENCH_WORDS)).collect();
        let sentence = french.detokenize(&words);
        let tokens = french.tokenize(&sentence);
        let has = |(readings, word): (&Vec<String>, &&str)| readings.iter().any(|own| own == word);
        assert!(
            tokens.len() == words.len() && tokens.iter().zip(&words).all(has),
            "seed {seed}: {words:?} is written `{sentence}`, and read as {tokens:?}"
        );
    }
}
