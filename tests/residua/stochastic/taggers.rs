//! The shipped taggers.

use residua::{Corpus, Description, Learning, Options, Parser, Tags};

use super::plain;
use crate::support::data;

fn trained(name: &str, corpus: Corpus) -> Parser {
    let (grammar, corpus) = (
        Description::load(name).unwrap(),
        corpus.with_tags(Tags::Upos).unwrap(),
    );
    let mut trainer = plain(&grammar)
        .trainer(&corpus, &Learning::new().smoothing(0.01))
        .unwrap();
    assert!(trainer.skipped().is_empty() && trainer.warnings().is_empty());
    trainer.step();
    let weights = grammar
        .weights_from_text("w.ron", &trainer.weights().to_ron())
        .unwrap();
    assert_eq!(weights.warnings(), []);
    grammar
        .parser(&Options::new().weights(&weights).start("start(T)"))
        .unwrap()
}

fn tags(parser: &Parser, sentence: &str) -> Vec<String> {
    let best = parser
        .parse(sentence)
        .unwrap()
        .best_first()
        .next()
        .unwrap()
        .unwrap();
    let list = best.get("T").unwrap().to_string();
    list.split('\'')
        .skip(1)
        .step_by(2)
        .map(str::to_owned)
        .collect()
}

#[test]
fn an_unknown_word_is_tagged_as_the_rare_words_of_its_class_are() {
    let sentence = |word: String, tag: &str| {
        let row =
            |id: &str, word: &str, tag: &str| format!("{id}\t{word}\t_\t{tag}\t_\t_\t_\t_\t_\t_\n");
        format!(
            "# text\n{}{}{}\n",
            row("1-2", "both", "_"),
            row("1", "\"", "PUNCT"),
            row("2", &word, tag)
        )
    };
    let endings = [("ing", "VERB"), ("ly", "ADV"), ("7", "NUM")];
    let corpus: String = ('a'..='t')
        .flat_map(|c| endings.map(|(ending, tag)| sentence(format!("x{c}{ending}"), tag)))
        .collect();
    for name in ["tagger", "one-rule-tagger"] {
        let parser = trained(name, Corpus::from_text("c.conllu", &corpus).unwrap());
        for (ending, tag) in endings {
            assert_eq!(tags(&parser, &format!("\" new{ending}")), ["PUNCT", tag]);
        }
    }
}

#[test]
#[ignore = "needs the English Web Treebank"]
fn they_reach_their_accuracy_on_the_english_web_treebank() {
    let test = std::fs::read_to_string(data().join("ewt/dev.conllu")).unwrap();
    for (name, least) in [("tagger", 0.90), ("one-rule-tagger", 0.85)] {
        let parser = trained(name, Corpus::load(data().join("ewt/train.conllu")).unwrap());
        let (mut right, mut all) = (0, 0);
        for sentence in test.split("\n\n").filter(|own| !own.trim().is_empty()) {
            let rows = sentence
                .lines()
                .map(|line| line.split('\t').collect::<Vec<_>>());
            let words = rows.filter(|row| row[0].parse::<u32>().is_ok());
            let (words, gold): (Vec<&str>, Vec<&str>) = words.map(|row| (row[1], row[3])).unzip();
            right += tags(&parser, &words.join(" "))
                .iter()
                .zip(&gold)
                .filter(|(a, b)| a == *b)
                .count();
            all += gold.len();
        }
        assert!(
            right as f64 >= least * all as f64,
            "{name}: {right} of {all}"
        );
    }
}
