//! Operators, macros and conditions.

use residua::{Description, Options};

use super::{assert_close, learned, plain, plain_em, probability, sdcg, weighted};
use crate::support::{count, load};

/// The line and the message of the first error.
fn error(text: &str) -> (usize, String) {
    let error = Description::from_text("bad.sdcg", text)
        .and_then(|grammar| grammar.parse("a b").map(drop))
        .unwrap_err();
    let first = &error.diagnostics()[0];
    (first.place.as_ref().unwrap().line, first.message.clone())
}

fn lexicon(words: usize) -> String {
    (0..words)
        .map(|number| format!("word(w{number}).\n"))
        .collect()
}

#[test]
fn operators_have_one_distribution_for_each_category() {
    let grammar = sdcg("start ==> *(x), [and], *(x), +([y]), ?(([z], x)). x ==> [x].");
    assert_eq!(count(&grammar, "x x and x y y z x"), 1);
    let weights = learned(&grammar, "x x x and y", &plain_em(), 1);
    assert_close(
        probability(&weighted(&grammar, &weights), "and x y"),
        0.6 * 0.4 * 0.4,
    );
    let analysis = grammar
        .parse("x and y")
        .unwrap()
        .analyses()
        .next()
        .unwrap()
        .unwrap();
    assert_eq!(analysis.tree().to_string(), "(start (x x) and y)");
}

#[test]
fn repetitions_share_their_arguments() {
    let grammar = sdcg("start ==> +(n(_)). n(sg) ==> [cat]. n(pl) ==> [cats].");
    assert_eq!(
        ["cat cat", "cats cats", "cat cats"].map(|own| count(&grammar, own)),
        [1, 1, 0]
    );
}

#[test]
fn a_macro_gives_arguments_words_or_categories() {
    let grammar = sdcg(
        ":- expand_mode(entry(-, +, +)).
         entry(she, sg, fem). entry(they, pl, _).
         kind(verb, v). kind(verb, [does]). kind(noun, n).
         other ==> [].
         start ==> pronoun(_, fem), @kind(verb, _).
         pronoun(@entry(W, _, _)) ==> [W].
         v ==> [@member(_, [runs, run])].",
    );
    for sentence in ["she runs", "they run"] {
        assert_close(probability(&plain(&grammar), sentence), 0.125);
    }
    assert_close(probability(&plain(&grammar), "they does"), 0.25);
}

#[test]
fn a_rule_is_chosen_before_its_head_meets_its_condition() {
    let grammar = sdcg(
        "key(a). key(b). conditioning_mode(w(-, +)).
         start ==> w(_, b).
         w(_, a) | @key(_) ==> [x].
         w(_, _) | b ==> [y].
         w(_, _) | a ==> [z].",
    );
    assert_eq!(["x", "z"].map(|own| count(&grammar, own)), [0, 0]);
    assert_close(probability(&plain(&grammar), "y"), 0.5);
}

#[test]
fn conditions_may_be_several_compound_or_any() {
    let grammar = sdcg(
        "start ==> [W], next(f(W), [W, 1]).
         next(_, _) | f(a), [a, 1] ==> [x].
         next(_, _) | _, _ ==> [y].",
    );
    let parser = plain(&grammar);
    assert_eq!(
        ["a x", "a y", "b y", "b x"].map(|own| probability(&parser, own)),
        [0.5, 0.5, 1.0, 0.0]
    );
}

#[test]
fn a_lexicon_multiplies_no_rules() {
    let rules = "tag(a). tag(b). tag(c).
        start ==> head(H), pair(H, _).
        head(@word(W)) ==> [W].
        pair(_, @tag(_)) | @word(_) ==> [@word(_)].";
    let grammar = sdcg(&(lexicon(3000) + rules));
    assert_eq!(count(&grammar, "w7 w2999"), 3);
    assert_close(probability(&plain(&grammar), "w7 w2999"), 1.0 / 9e6);
    assert_eq!(
        grammar.parse("w7 w3000").unwrap().unknown_words()[0].word,
        "w3000"
    );
    let weights = learned(
        &grammar,
        "w1 w2\nw1 w3\nw2 w2",
        &residua::Learning::new(),
        1,
    );
    assert_close(
        probability(&weighted(&grammar, &weights), "w1 w2"),
        1.0 / 3.0,
    );
    assert!(weights.to_ron().lines().count() < 3050);
}

#[test]
fn a_family_learns_as_its_expansion_does() {
    let rules = "start ==> n(N), n(N). start ==> n(a).\n";
    let expanded: String = (0..1200)
        .map(|n| format!("n({}) ==> [w{}].\n", ["a", "b"][n % 2], n / 2))
        .collect();
    let family = sdcg(&format!(
        "{}tag(a). tag(b). {rules} n(@tag(_)) ==> [@word(_)].",
        lexicon(600)
    ));
    let expanded = sdcg(&format!("{rules}{expanded}"));
    assert!(family.to_ron().contains("@family"));
    let learning = residua::Learning::new().smoothing(0.001);
    let [a, b] = [&family, &expanded]
        .map(|own| weighted(own, &learned(own, "w1 w2\nw1\nw3 w1", &learning, 4)));
    for sentence in ["w1", "w2 w3", "w9", "w9 w1"] {
        assert_close(probability(&a, sentence), probability(&b, sentence));
    }
    assert_close(
        a.success().unwrap().log_probability,
        b.success().unwrap().log_probability,
    );
}

#[test]
fn desugaring_keeps_probabilities_and_the_names_of_rules() {
    let rules =
        "tag(a). tag(b). start(T) ==> w(a, T), ?(w(T, _)). w(_, @tag(_)) | @tag(_) ==> [@word(_)].";
    let grammar = sdcg(&(lexicon(300) + rules));
    let again = load("again.ron", &grammar.to_ron());
    let weights = learned(
        &grammar,
        "start(b)\tw1 w2\nw2",
        &plain_em().smoothing(0.1),
        2,
    );
    let carried = again.weights_from_text("w.ron", &weights.to_ron()).unwrap();
    assert_eq!(carried.warnings(), []);
    assert_close(
        probability(&weighted(&again, &carried), "w1 w5"),
        probability(&weighted(&grammar, &weights), "w1 w5"),
    );
    let clauses = load("clauses.ud", &grammar.to_clauses());
    let solutions = clauses
        .solve_with("parses([w1, w2], _)", &Options::new())
        .unwrap();
    assert_eq!(solutions.count() as u64, count(&grammar, "w1 w2"));
}

#[test]
fn errors_name_their_line() {
    for (text, expected) in [
        (
            "word(a).\nstart ==> [@wrod(_)].",
            "the macro `wrod/1` is not defined",
        ),
        (
            "n(0). n(s(N)) :- n(N).\nstart(@n(_)) ==> [].",
            "does not end",
        ),
        (
            "loop(X) :- X = f(X).\nstart(@loop(_)) ==> [].",
            "does not end",
        ),
        (
            "big(X) :- X > 1.\nstart(@big(_)) ==> [].",
            "cannot be decided",
        ),
        ("start ==> w(_), [b].\nw(_) | a ==> [a].", "is unbound"),
        (
            "start ==> w(X), { member(X, [a]) }, [b].\nw(_) | a ==> [a].",
            "is unbound",
        ),
        (
            "conditioning_mode(w(+, -)).\nw(_, _) | a, b ==> [a].",
            "is conditioned on 1",
        ),
        ("start ==> [a].\nexpand_mode(w(+, x)).", "a mode has"),
        ("start ==> w.\nw ==> [a], @any_word.", "can only begin"),
        (
            "x ==> [a].\nstart ==> \\+ x, [b].",
            "looks past its own words",
        ),
        (
            "n(X) :- between(1, 2000, X).\nstart(@n(_), @n(_)) ==> [].",
            "combinations",
        ),
    ] {
        let (line, message) = error(text);
        assert!(
            line == 2 && message.contains(expected),
            "{text}\n{line}: {message}"
        );
    }
}
