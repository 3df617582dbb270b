//! Sums that enumeration cannot check: cycles, tiny numbers and endless features.

use residua::Options;

use super::{assert_close, plain, probability, sdcg};
use crate::support::load;

#[test]
fn a_cycle_that_is_almost_never_left_has_its_exact_sum() {
    let grammar = load(
        "g.pcfg",
        "S -> T [0.999999] | 'a' [0.00000025] | 'b' [0.00000075]\nT -> S [1]",
    );
    assert_close(probability(&plain(&grammar), "a"), 0.25);
}

#[test]
fn empty_rules_that_branch_have_their_least_sum() {
    for (branch, expected) in [(0.25, 1.0), (0.5, 1.0), (0.75, 1.0 / 3.0)] {
        let grammar = load(
            "g.pcfg",
            &format!("S -> 'a' E [1]\nE -> E E [{branch}] | [{}]", 1.0 - branch),
        );
        let parser = plain(&grammar);
        assert!(
            (probability(&parser, "a") - expected).abs() < 1e-7,
            "{branch}"
        );
        assert!((parser.success().unwrap().log_probability.exp() - expected).abs() < 1e-7);
    }
}

#[test]
fn nothing_underflows_in_a_long_ambiguous_sentence() {
    let grammar = load(
        "g.pcfg",
        "S -> S S [1e-200] | T [1]\nT -> S [0.5] | 'a' [0.5]",
    );
    let parse = grammar.parse(&"a ".repeat(11)).unwrap();
    // There are 16,796 trees. The cycle doubles each of their 10 branchings.
    assert_close(
        parse.log_probability(),
        16796_f64.ln() + 10.0 * 2e-200_f64.ln(),
    );
    assert_close(
        parse.best_log_probability(),
        10.0 * 1e-200_f64.ln() + 11.0 * 0.5_f64.ln(),
    );
}

#[test]
fn the_best_few_of_very_many_come_at_once() {
    let grammar = load("g.pcfg", "S -> S S [0.3] | S [0.1] | 'a' [0.6]");
    let parse = grammar.parse(&"a ".repeat(40)).unwrap();
    let trees = parse
        .best_first()
        .take(200)
        .map(|own| own.unwrap().tree().to_string());
    assert_eq!(trees.collect::<std::collections::BTreeSet<_>>().len(), 200);
}

#[test]
fn analyses_of_probability_zero_come_last() {
    let grammar = load("g.pcfg", "S -> A [0] | B [1]\nA -> 'x' [1]\nB -> 'x' [1]");
    let scores = grammar
        .parse("x")
        .unwrap()
        .best_first()
        .map(|own| own.unwrap().log_probability().unwrap());
    assert_eq!(scores.collect::<Vec<_>>(), [0.0, f64::NEG_INFINITY]);
}

#[test]
fn the_best_analysis_has_the_condition_that_made_it_best() {
    let grammar = sdcg(
        "key(a). key(b).
         start(K) ==> { key(K) }, w(K).
         w(_) | @key(_) ==> [x].
         w(_) | a ==> [y].",
    );
    let parser = grammar.parser(&Options::new().start("start(K)")).unwrap();
    let keys = parser
        .parse("x")
        .unwrap()
        .best_first()
        .map(|own| own.unwrap().get("K").unwrap().to_string());
    assert_eq!(keys.collect::<Vec<_>>(), ["b", "a"]);
}

#[test]
fn arguments_that_only_build_a_tree_need_no_bound() {
    let grammar =
        sdcg("s(t(L, R)) ==> w(sg, L), s(R). s(end) ==> []. w(sg, a) ==> [a]. w(pl, b) ==> [b].");
    let success = plain(&grammar).success().unwrap();
    assert_close(success.log_probability.exp(), 2.0 / 3.0);
    assert_eq!(success.warning, None);
}

#[test]
fn endless_features_name_their_bound() {
    let peano = "start ==> a(N), b(N). a(0) ==> []. a(s(N)) ==> [a], a(N). b(0) ==> []. b(s(N)) ==> [b], b(N).";
    let arithmetic = "start ==> a(N), b(M), { N =:= M }.
        a(0) ==> []. a(N) ==> [a], a(M), { N is M + 1 }. b(0) ==> []. b(N) ==> [b], b(M), { N is M + 1 }.";
    for text in [peano, arithmetic] {
        let parser = sdcg(text)
            .parser(&Options::new().max_steps(2_000_000))
            .unwrap();
        let success = parser.success().unwrap();
        assert!(
            (success.log_probability.exp() - 1.0 / 3.0).abs() < 1e-6,
            "{success:?}"
        );
        assert!(success.warning.unwrap().message.contains("bound of depth"));
    }
}

#[test]
fn goals_that_multiply_the_mass_without_end_are_an_error() {
    let grammar = sdcg("k(a). k(b). k(c). start ==> [W], { k(W) }, start. start ==> [].");
    let error = plain(&grammar).success().unwrap_err();
    assert!(error.to_string().contains("is infinite"), "{error}");
}
