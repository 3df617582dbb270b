//! EM from plain and annotated sentences, for each formalism.

use std::num::NonZeroUsize;

use residua::{Corpus, Description, Learning};

use super::{assert_close, learned, plain, plain_em, probability, sdcg, trainer, weighted};
use crate::laws::case::{Case, check};
use crate::support::load;

const AGREEMENT: &str = "
    start ==> n(N), v(N).
    n(sg) ==> [cat]. n(pl) ==> [cats].
    v(N) ==> [often], v(N). v(sg) ==> [sleeps]. v(pl) ==> [sleep].
    start ==> [look], n(_), v(_).";

/// A sentence of that grammar with known weights, unless the attempt fails.
fn attempt(case: &mut Case) -> Option<String> {
    let (is_free, is_plural) = (case.below(10) < 3, case.below(10) < 2);
    let mut words = vec![
        if is_free { "look" } else { "" },
        if is_plural { "cats" } else { "cat" },
    ];
    loop {
        let word = ["often", "often", "sleeps", "sleep", "sleep"][case.below(5)];
        words.push(word);
        if word != "often" {
            return (is_free || is_plural == (word == "sleep")).then(|| words.join(" "));
        }
    }
}

#[test]
fn adjusting_for_failure_recovers_weights_that_plain_em_misses() {
    check(2, &[], |case| {
        let corpus: Vec<String> = std::iter::repeat_with(|| attempt(case))
            .flatten()
            .take(20_000)
            .collect();
        let grammar = sdcg(AGREEMENT);
        let truth = [
            ("look", 0.3),
            ("cats", 0.2),
            ("often", 0.4),
            ("sleeps", 0.2),
        ];
        let worst_error = |learning: &Learning| {
            let file = learned(&grammar, &corpus.join("\n"), learning, 300).to_ron();
            let error = |(word, weight): (&str, f64)| {
                let line = file.lines().find(|line| line.contains(word)).unwrap();
                let learned: f64 = line
                    .rsplit(' ')
                    .next()
                    .unwrap()
                    .trim_end_matches(',')
                    .parse()
                    .unwrap();
                (learned - weight).abs()
            };
            truth.map(error).into_iter().fold(0.0, f64::max)
        };
        assert!(worst_error(&Learning::new()) < 0.015);
        assert!(worst_error(&plain_em()) > 0.1);
        true
    });
}

#[test]
fn long_steps_end_where_many_short_ones_do() {
    let corpus = "cat sleeps\ncat often sleeps\ncats sleep\nlook cat sleep\ncat sleeps\nlook cats often sleeps";
    let [mut long, mut short] =
        [(); 2].map(|()| trainer(&sdcg(AGREEMENT), corpus, &Learning::new()));
    (0..3).for_each(|_| _ = long.long_step());
    (0..1000).for_each(|_| _ = short.step());
    assert!((long.log_likelihood() - short.log_likelihood()).abs() < 1e-5);
}

#[test]
fn a_cycle_is_counted_as_often_as_it_is_expected_to_turn() {
    for stay in [0.5, 0.9999] {
        let leave = (1.0 - stay) / 2.0;
        let grammar = load(
            "g.pcfg",
            &format!("S -> T [{stay}] | 'a' [{leave}] | 'b' [{leave}]\nT -> S [1]"),
        );
        let corpus = Corpus::from_text("corpus.txt", "a").unwrap();
        let mut trainer = weighted(&grammar, &grammar.weights())
            .trainer(&corpus, &plain_em())
            .unwrap();
        trainer.step();
        let parse = weighted(&grammar, &trainer.weights()).parse("a").unwrap();
        assert_close(parse.best_log_probability().exp(), 1.0 - stay);
    }
}

const TAGS: &str = "tag(x). tag(y). word(_) | @tag(_) ==> [a]. word(_) | @tag(_) ==> [b].\n";

#[test]
fn annotations_count_alike_however_the_grammar_builds_them() {
    let lists = [
        "start([]) ==> []. start([@tag(T) | Ts]) ==> word(T), start(Ts).",
        "start(Ts) ==> rest(Ts, []). rest(E, E) ==> []. rest([@tag(T) | Ts], E) ==> word(T), rest(Ts, E).",
    ];
    let corpus =
        "start([x, y])\ta b\nstart([x, _])\ta a\nstart([T, T | _])\tb b a\nstart([x])\ta a";
    let likelihoods = lists.iter().map(|rules| {
        let mut trainer = trainer(&sdcg(&format!("{rules}\n{TAGS}")), corpus, &plain_em());
        assert_eq!(trainer.skipped().len(), 1);
        // The lines have 1, 2 and 4 derivations, with 3, 3 and 4 choices among three rules.
        assert_close(
            trainer.log_likelihood(),
            (8.0 / 3_f64.powi(10) / 2_f64.powi(7)).ln(),
        );
        (0..3).for_each(|_| _ = trainer.step());
        trainer.log_likelihood()
    });
    let likelihoods: Vec<f64> = likelihoods.collect();
    assert_close(likelihoods[0], likelihoods[1]);
}

#[test]
fn open_tags_in_a_long_annotation_stay_packed() {
    let grammar = sdcg(&format!(
        "start([]) ==> []. start([@tag(T) | Ts]) ==> word(T), start(Ts).\n{TAGS}"
    ));
    let line = format!("start([{}y])\t{}", "_, ".repeat(99), "a ".repeat(100));
    let expected = 99.0 * 2_f64.ln() - 101.0 * 3_f64.ln() - 100.0 * 2_f64.ln();
    assert_close(
        trainer(&grammar, &line, &plain_em()).log_likelihood(),
        expected,
    );
}

#[test]
fn a_line_may_start_from_another_category() {
    let grammar = sdcg(AGREEMENT);
    let weights = learned(
        &grammar,
        "n(_)\tcat\nn(sg)\tcat\nn(_)\tcats\nn(_)\tcat",
        &Learning::new(),
        2,
    );
    assert!(weights.to_ron().contains(r##""cat""#: 0.75"##));
}

#[test]
fn a_seed_breaks_ties_the_same_way_on_any_number_of_threads() {
    let grammar = load(
        "g.cfg",
        "S -> A B | B A | S S\nA -> 'x' | 'y'\nB -> 'x' | 'y'",
    );
    let corpus: String = (1..30).map(|length| "x y ".repeat(length) + "\n").collect();
    let file = |learning: Learning, threads| {
        learned(
            &grammar,
            &corpus,
            &learning.threads(NonZeroUsize::new(threads).unwrap()),
            5,
        )
        .to_ron()
    };
    let seeded = |seed| Learning::new().random_start(seed);
    assert_eq!(file(seeded(1), 1), file(seeded(1), 3));
    assert_ne!(file(seeded(1), 1), file(seeded(2), 1));
    assert_ne!(file(seeded(1), 1), file(Learning::new(), 1));
}

#[test]
fn smoothing_adds_to_every_count() {
    let grammar = sdcg("start ==> [a]. start ==> [b].");
    let weights = learned(&grammar, "a\na", &Learning::new().smoothing(0.5), 1);
    assert_close(probability(&weighted(&grammar, &weights), "b"), 0.5 / 3.0);
}

#[test]
fn every_formalism_is_trainable() {
    let grammars = [
        load(
            "g.fcfg",
            "S -> N[NUM=?n] V[NUM=?n]\nN[NUM=sg] -> 'a'\nN[NUM=pl] -> 'b'\nV[NUM=sg] -> 'x'\nV[NUM=pl] -> 'y'",
        ),
        load(
            "g.pl",
            "s --> ( [a], v(sg) ; [b], v(pl) ), []. v(sg) --> [x]. v(pl) --> [y].",
        ),
        load(
            "g.dug",
            "s :> n(_, v). n(x, v) :> n(a, n). n(y, v) :> n(b, n). n(a, n) :> []. n(b, n) :> [].",
        ),
    ];
    for grammar in grammars {
        let parser = weighted(
            &grammar,
            &learned(&grammar, "a x\na x\na x\nb y", &Learning::new(), 200),
        );
        let given_success =
            probability(&parser, "a x") / parser.success().unwrap().log_probability.exp();
        assert!(
            (given_success - 0.75).abs() < 1e-3,
            "{grammar:?}: {given_success}"
        );
    }
}

#[test]
fn the_shipped_descriptions_are_trainable() {
    for (name, sentence) in [
        ("de", "die Katze schläft"),
        ("romanian", "Ana doarme"),
        ("latin", "puella rosam amat"),
    ] {
        let grammar = Description::load(name).unwrap();
        let weights = learned(&grammar, sentence, &plain_em(), 2);
        assert!(
            probability(&weighted(&grammar, &weights), sentence)
                > probability(&plain(&grammar), sentence),
            "{name}"
        );
    }
}

#[test]
fn a_dug_scores_trees_and_may_condition_a_rule_on_its_word() {
    let grammar = load(
        "g.dug",
        "s :> n(_, verb).
         n(W, verb) | W :> n(_, noun).
         n(W, verb) | W :> n(_, noun), n(_, noun).
         n(_, noun) :> [].
         lexeme(sleeps, n(sleeps, verb)). lexeme(sees, n(sees, verb)). lexeme(kim, n(kim, noun)).",
    );
    let parser = weighted(
        &grammar,
        &learned(&grammar, "kim sleeps\nsees kim kim", &plain_em(), 1),
    );
    assert_close(probability(&parser, "kim sleeps"), 0.2 * 0.6);
    assert_close(probability(&parser, "sleeps kim"), 0.2 * 0.6);
    assert_eq!(probability(&parser, "kim sees"), 0.0);
    assert_close(
        parser.success().unwrap().log_probability.exp(),
        0.2 * 0.6 + 0.2 * 0.6 * 0.6,
    );
}

#[test]
fn failure_that_cannot_be_summed_is_ignored_with_a_warning() {
    let grammar = sdcg("start ==> [W], next(W). next(_) | a ==> [x]. next(_) | a ==> [y].");
    let trainer = trainer(&grammar, "a x", &Learning::new());
    assert!(
        !trainer.adjusts_for_failure()
            && trainer.warnings()[0].message.contains("failure is ignored")
    );
}
