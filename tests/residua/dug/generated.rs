//! Generated DUGs, against the plain solver and against a direct reading of the rules.

use crate::laws::case::{Case, check};
use crate::laws::chart::Comparison;
use crate::support::{count, load};

/// Each word has one class, and the first class is the root's.
const WORDS: [(&str, usize); 6] = [("a", 0), ("b", 1), ("c", 1), ("d", 2), ("e", 2), ("f", 0)];
const CLASSES: usize = 3;

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Dependent(usize),
    Optional(usize),
    /// To the rules of an earlier word, so that there is no cycle.
    Reference(usize),
    Own,
}

/// The bodies of each word's rules.
struct Grammar(Vec<Vec<Vec<Part>>>);

impl Grammar {
    fn new(case: &mut Case) -> Self {
        let mut grammar = Self(Vec::new());
        for word in 0..WORDS.len() {
            let mut bodies = case.several(1, 2, |case| grammar.body(word, case));
            bodies.dedup();
            grammar.0.push(bodies);
        }
        grammar
    }

    fn body(&self, word: usize, case: &mut Case) -> Vec<Part> {
        let mut body = case.several(0, 2, |case| match case.below(5) {
            0 => Part::Dependent(1 + case.below(CLASSES - 1)),
            1 if word > 0 => Part::Reference(case.below(word)),
            _ => Part::Optional(case.below(CLASSES)),
        });
        let refers = body.iter().any(|part| matches!(part, Part::Reference(_)));
        case.note(if refers { "reference" } else { "no reference" });
        if !refers && case.one_in(3) {
            case.note("self");
            body.insert(case.below(body.len() + 1), Part::Own);
        }
        body
    }

    fn text(&self) -> String {
        let term = |word: usize| format!("w({}, {})", WORDS[word].0, WORDS[word].1);
        let part = |part: &Part| match *part {
            Part::Dependent(class) => format!("w(_, {class})"),
            Part::Optional(class) => format!("? w(_, {class})"),
            Part::Reference(word) => format!("==> {}", term(word)),
            Part::Own => "self".to_owned(),
        };
        let mut text = "s :> w(_, 0).\n".to_owned();
        for (word, bodies) in self.0.iter().enumerate() {
            for body in bodies {
                let parts: Vec<String> = body.iter().map(part).chain(["[]".to_owned()]).collect();
                text += &format!("{} :> {}.\n", term(word), parts.join(", "));
            }
        }
        text
    }

    /// For each derivation of a phrase of a class among the `free` positions, the positions it takes.
    fn phrases(&self, class: usize, sentence: &[usize], free: u32) -> Vec<u32> {
        let heads =
            (0..sentence.len()).filter(|&at| free >> at & 1 == 1 && WORDS[sentence[at]].1 == class);
        let of_head = |at: usize| {
            let ways = self.dependents(sentence[at], 1 << at, sentence, free & !(1 << at));
            ways.into_iter().map(move |(taken, _)| taken | 1 << at)
        };
        heads.flat_map(of_head).collect()
    }

    /// What each derivation by a word's rules takes, and whether it has placed the head.
    fn dependents(
        &self,
        word: usize,
        head: u32,
        sentence: &[usize],
        free: u32,
    ) -> Vec<(u32, bool)> {
        let mut all = Vec::new();
        for body in &self.0[word] {
            let is_ordered = body.contains(&Part::Own);
            let mut ways = vec![(0, false)];
            for &part in body {
                let extend = |(taken, placed): (u32, bool)| {
                    let more = self.part(part, head, sentence, free & !taken).into_iter();
                    let fits = move |&(next, places): &(u32, bool)| {
                        !(placed && places) && (!is_ordered || follows(taken, next))
                    };
                    more.filter(fits)
                        .map(move |(next, places)| (taken | next, placed || places))
                };
                ways = ways.into_iter().flat_map(extend).collect();
            }
            all.extend(ways);
        }
        all
    }

    fn part(&self, part: Part, head: u32, sentence: &[usize], free: u32) -> Vec<(u32, bool)> {
        let phrases = |class| {
            self.phrases(class, sentence, free)
                .into_iter()
                .map(|taken| (taken, false))
        };
        match part {
            Part::Dependent(class) => phrases(class).collect(),
            Part::Optional(class) => phrases(class).chain([(0, false)]).collect(),
            Part::Reference(word) => self.dependents(word, head, sentence, free),
            Part::Own => vec![(head, true)],
        }
    }
}

/// Whether `next` is empty, or one stretch right after `before`.
fn follows(before: u32, next: u32) -> bool {
    let is_stretch = || ((next >> next.trailing_zeros()) + 1).is_power_of_two();
    next == 0 || (is_stretch() && (before == 0 || before.ilog2() + 1 == next.trailing_zeros()))
}

#[test]
fn the_chart_equals_a_direct_reading_and_the_plain_solver() {
    check(
        150,
        &["self", "reference", "ambiguity", "both finish"],
        |case| {
            let grammar = Grammar::new(case);
            let lexemes = WORDS
                .map(|(word, class)| format!("lexeme({word}, w({word}, {class})).\n"))
                .concat();
            case.show(grammar.text());
            let description = load("generated.dug", &(grammar.text() + &lexemes));
            let comparison = Comparison::new(&description, None);
            let parsed = case.several(6, 6, |case| {
                let mut sentence = case.several(0, 4, |case| case.below(WORDS.len()));
                sentence.insert(case.below(sentence.len() + 1), 0);
                let words: Vec<&str> = sentence.iter().map(|&word| WORDS[word].0).collect();
                let everything = (1 << sentence.len()) - 1;
                let expected = grammar
                    .phrases(0, &sentence, everything)
                    .into_iter()
                    .filter(|&taken| taken == everything);
                assert_eq!(
                    count(&description, &words.join(" ")),
                    expected.count() as u64,
                    "{words:?}"
                );
                words.len() <= 3 && comparison.agree_on(&words, case)
            });
            parsed.contains(&true)
        },
    );
}
