//! The shipped description of French.

use residua::{Description, Generator, Options};

use crate::support::check_suite;

const SUITE: &str = include_str!("../../../descriptions/fr/suite.txt");

struct French {
    description: Description,
    generator: Generator,
}

impl French {
    fn load() -> Self {
        let description = Description::load("fr").expect("a shipped description");
        let generator = description.generator(&Options::new()).expect("a generator");
        Self {
            description,
            generator,
        }
    }

    /// Whether `wanted` is among the first few sentences for some meaning of `text`.
    fn rewords(&self, text: &str, wanted: &str, among: usize) -> bool {
        let parse = self.description.parse(text).expect("a parse");
        parse.analyses().flatten().any(|analysis| {
            let said = self.generator.say_meaning_of(analysis.solution());
            let said = said.expect("a meaning").take(among).flatten();
            said.map(|one| one.to_string()).any(|one| one == wanted)
        })
    }
}

#[test]
fn the_suite_is_judged_rightly() {
    check_suite(&French::load().description, SUITE);
}

#[test]
fn good_sentences_come_back_from_their_meanings() {
    let french = French::load();
    let is_good = |line: &&str| line.starts_with(char::is_alphabetic);
    for text in SUITE.lines().filter(is_good) {
        assert!(french.rewords(text, text, 500), "not generated: {text}");
    }
}

#[test]
fn a_marked_wording_gives_way_to_the_usual_one() {
    let french = French::load();
    for (marked, usual) in [
        ("Le chat dort.", "Le chat dort."),
        ("Elle chanta.", "Elle a chanté."),
        ("Tu dors ?", "Dors-tu ?"),
        ("Est-ce que Marie dort ?", "Marie dort-elle ?"),
        ("Tu vas où ?", "Où vas-tu ?"),
        ("Je n'ai pas une voiture.", "Je n'ai pas de voiture."),
        ("Elle a des belles fleurs.", "Elle a de belles fleurs."),
        ("Il est mon frère.", "C'est mon frère."),
    ] {
        assert!(french.rewords(marked, usual, 1), "{marked} is not {usual}");
    }
}
