//! Law 5 on generated DCG, GULP and NLTK grammars. DUG and GIDG have theirs beside their tests.

use residua::Description;

use super::case::{Case, check};
use super::chart::Comparison;
use crate::support::load;

const WORDS: [&str; 2] = ["a", "b"];
const CATEGORIES: [&str; 3] = ["s", "x", "y"];

/// How one notation writes the parts of a rule.
struct Notation {
    file: &'static str,
    category: fn(&str, &mut Case) -> String,
    word: fn(&str) -> String,
    /// A further daughter, given two ordinary ones.
    extra: fn(String, String, &mut Case) -> String,
    rule: fn(String, Vec<String>) -> String,
}

fn prolog_rule(mother: String, daughters: Vec<String>) -> String {
    format!(
        "{mother} --> {}.\n",
        [daughters, vec!["[]".to_owned()]].concat().join(", ")
    )
}

fn prolog_extra(first: String, second: String, case: &mut Case) -> String {
    let kinds = [
        ("alternatives", format!("({first} ; {second})")),
        ("goal", format!("{{ member(A, [p, q]) }}, {first}")),
        ("waiting goal", format!("{first}, {{ A \\= B }}")),
        ("condition", format!("({{ A == p }} -> {first} ; {second})")),
        ("variable word", "[W], { W \\== b }".to_owned()),
    ];
    case.pick_kind(&kinds)
}

const DCG: Notation = Notation {
    file: "generated.pl",
    category: |name, case| {
        format!(
            "{name}({}, {})",
            case.pick(&["A", "B", "_", "p", "q"]),
            case.pick(&["T", "U", "_", "t(T, U)"])
        )
    },
    word: |word| format!("[{word}]"),
    extra: prolog_extra,
    rule: prolog_rule,
};

const GULP: Notation = Notation {
    file: "generated.glp",
    category: |name, case| {
        let agreement = case.pick(&[
            "agr:num:A",
            "agr:num:p",
            "agr:num:q",
            "agr:C",
            "agr:(num:B..per:A)",
        ]);
        format!(
            "{name}({agreement}..{})",
            case.pick(&[
                "sem:T",
                "sem:(left:T..right:U)",
                "gap:(in:T..out:U)",
                "gap:(in:U..out:U)"
            ])
        )
    },
    ..DCG
};

const NLTK: Notation = Notation {
    file: "generated.fcfg",
    category: |name, case| {
        let features = case.pick(&[
            "",
            "N=?a",
            "N=p",
            "N=q, +F",
            "-F, AGR=?c",
            "AGR=[N=?a]",
            "SEM=?s",
        ]);
        format!(
            "{name}[{features}]{}",
            case.pick(&["", "", "", "", "/?g", "/x"])
        )
    },
    word: |word| format!("'{word}'"),
    extra: |first, second, _| format!("{first} | {second}"),
    rule: |mother, daughters| format!("{mother} -> {}\n", daughters.join(" ")),
};

impl Notation {
    fn daughter(&self, case: &mut Case) -> String {
        match case.one_in(2) {
            true => (self.word)(case.pick(&WORDS)),
            false => (self.category)(case.pick(&CATEGORIES[1..]), case),
        }
    }

    fn grammar(&self, case: &mut Case) -> String {
        let mut text = String::new();
        for name in CATEGORIES.iter().chain(&CATEGORIES) {
            let mut daughters = case.several(0, 2, |case| self.daughter(case));
            if case.one_in(3) {
                daughters.push((self.extra)(self.daughter(case), self.daughter(case), case));
            }
            text += &(self.rule)((self.category)(name, case), daughters);
        }
        text
    }

    /// NLTK's own way of counting is not the plain solver's, so it is switched off.
    fn load(&self, text: &str) -> Description {
        let grammar = load(self.file, text);
        match grammar.to_ron().split_once("distinct") {
            Some((before, after)) => load("generated.ron", &format!("{before}derivations{after}")),
            None => grammar,
        }
    }

    fn check(&self, kinds: &[&str]) {
        check(
            80,
            &[kinds, &["both finish", "ambiguity"]].concat(),
            |case| {
                let text = self.grammar(case);
                case.show(&text);
                let comparison = Comparison::new(&self.load(&text), None);
                let agreed = case.several(5, 5, |case| {
                    let words = case.several(1, 3, |case| case.pick(&WORDS));
                    comparison.agree_on(&words, case)
                });
                agreed.contains(&true)
            },
        );
    }
}

#[test]
fn the_chart_equals_the_plain_solver_on_dcgs() {
    DCG.check(&[
        "alternatives",
        "goal",
        "waiting goal",
        "condition",
        "variable word",
    ]);
}

#[test]
fn the_chart_equals_the_plain_solver_on_gulp_grammars() {
    GULP.check(&["alternatives", "goal"]);
}

#[test]
fn the_chart_equals_the_plain_solver_on_nltk_grammars() {
    NLTK.check(&[]);
}
