//! Generation against parsing, on seeded random grammars.

use std::collections::BTreeSet;

use quickcheck::Gen;
use residua::{Description, Options};

use super::{CATS, texts};
use crate::support::load;

const LONGEST: usize = 4;

fn pick<'a>(random: &mut Gen, choices: &[&'a str]) -> &'a str {
    random.choose(choices).copied().unwrap()
}

/// Rules over the words `a` and `b`, with features, goals, empty bodies and any recursion.
fn grammar(seed: u64) -> String {
    let random = &mut Gen::from_size_and_seed(10, seed);
    let category = |random: &mut Gen| {
        let value = pick(random, &["X", "X", "Y", "a", "b", "/a, b/", "_"]);
        format!("{}({value})", pick(random, &["p", "q"]))
    };
    let mut text = "s --> p(_).\np(a) --> \"a\".\nq(b) --> \"b\".\n".to_owned();
    for _ in 0..4 {
        let element = |random: &mut Gen| match pick(random, &["", "", "", "\"a\"", "\"b\"", "w(X)"])
        {
            "" => category(random),
            other => other.to_owned(),
        };
        let count = *random.choose(&[0, 1, 2, 2, 3]).unwrap();
        let body: Vec<String> = (0..count).map(|_| element(random)).collect();
        let body = if count == 0 {
            "[]".to_owned()
        } else {
            body.join(", ")
        };
        let goal = pick(
            random,
            &["", "", " where dif(X, Y)", " where member(X, [b, c])"],
        );
        let free = if seed.is_multiple_of(4) {
            pick(random, &["@free ", ""])
        } else {
            ""
        };
        text += &format!("{free}{} --> {body}{goal}.\n", category(random));
    }
    text + "w(W) --> [W] where W = /a, b/.\n"
}

fn strings() -> impl Iterator<Item = String> {
    (0..=LONGEST).flat_map(|length| {
        (0..1_usize << length).map(move |bits| {
            let words = (0..length).map(|at| ["a", "b"][bits >> at & 1]);
            words.collect::<Vec<_>>().join(" ")
        })
    })
}

#[test]
fn the_sentences_up_to_a_length_are_those_that_parse() {
    let (options, mut compared) = (Options::new().max_steps(300_000), 0);
    for seed in 0..200 {
        let text = grammar(seed);
        let description = load("g.ud", &text);
        let parser = description.parser(&options).unwrap();
        let generator = description.generator(&options).unwrap().max_words(LONGEST);
        let generated: Result<Vec<_>, _> = generator.sentences().collect();
        let parses: Result<Vec<_>, _> = strings().map(|own| parser.parse(&own)).collect();
        // A rule that adds a `dif` on each turn of a cycle runs away in both.
        let (Ok(generated), Ok(parses)) = (generated, parses) else {
            continue;
        };
        assert!(
            generated.is_sorted_by_key(|own| own.words().len()),
            "seed {seed}"
        );
        let mut generated: Vec<String> = generated.iter().map(ToString::to_string).collect();
        generated.sort();
        let parsed = strings().zip(parses).filter(|(_, parse)| !parse.is_empty());
        let parsed: BTreeSet<String> = parsed.map(|(sentence, _)| sentence).collect();
        assert_eq!(generated, Vec::from_iter(parsed), "seed {seed}:\n{text}");
        compared += 1;
    }
    assert!(compared > 150, "only {compared} grammars were compared");
}

/// The sentences of each meaning of a sentence.
fn paraphrases(description: &Description, sentence: &str) -> Vec<BTreeSet<String>> {
    let generator = description.generator(&Options::new()).unwrap();
    let analyses = description.parse(sentence).unwrap().analyses();
    analyses
        .map(|own| generator.say_meaning_of(own.unwrap().solution()).unwrap())
        .map(|sentences| texts(sentences, usize::MAX).into_iter().collect())
        .collect()
}

#[test]
fn a_sentence_and_its_paraphrases_come_from_one_meaning() {
    let description = load("cats.ud", CATS);
    let generator = description.generator(&Options::new()).unwrap().max_words(9);
    for sentence in texts(generator.samples(3), 60)
        .into_iter()
        .collect::<BTreeSet<_>>()
    {
        for said in paraphrases(&description, &sentence) {
            assert!(said.contains(&sentence), "{sentence}: {said:?}");
            for other in &said {
                assert!(paraphrases(&description, other).contains(&said), "{other}");
            }
        }
    }
}
