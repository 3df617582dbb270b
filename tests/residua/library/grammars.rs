//! Grammar rules, and what the chart makes of them.

use residua::Options;

use super::check;
use crate::support::{check_suite, count, load, texts};

const SUMS: &str = r#"sum(add(A, B)) --> sum(A), "+", one(B). sum(A) --> one(A). one(1) --> "i"."#;

#[test]
fn left_recursion_and_empty_rules_cost_no_depth() {
    let grammar = load("g.ud", r#"s --> s, gap, "a". s --> gap. gap --> []."#);
    check_suite(&grammar, "1: a\n1: a a a a");
    assert_eq!(count(&grammar, ""), 1);
}

#[test]
fn derivations_are_counted_without_being_listed() {
    let parse = load("g.ud", r#"s --> s, s. s --> "a"."#)
        .parse(&"a ".repeat(41))
        .unwrap();
    assert_eq!(parse.count().to_string(), "2622127042276492108820");
    assert!(parse.count().to_u64().is_none() && parse.analyses().next().unwrap().is_ok());
}

#[test]
fn a_unary_cycle_gives_endlessly_many_analyses() {
    let parse = load("g.ud", r#"s --> s. s --> "a"."#).parse("a").unwrap();
    let trees = parse
        .analyses()
        .take(3)
        .map(|one| one.unwrap().tree().to_string());
    assert_eq!(
        trees.collect::<Vec<_>>(),
        ["(s a)", "(s (s a))", "(s (s (s a)))"]
    );
    assert!(parse.count().is_infinite());
}

#[test]
fn items_that_differ_only_in_their_residuals_stay_apart() {
    let rules = r#"s(X) --> w(X), v(X). v(a) --> "a". v(_) --> "any".
        w(X) --> "w" where dif(X, a). w(X) --> "w" where dif(X, b)."#;
    let grammar = load("g.ud", rules);
    check_suite(&grammar, "1: w a\n2: w any");
    let analyses = grammar.parse("w any").unwrap().analyses();
    let narrowed = analyses.flat_map(|one| texts(one.unwrap().solution().constrain("* = b")));
    assert_eq!(narrowed.count(), 1);
}

#[test]
fn phrase_and_direct_calls_use_the_chart() {
    check(
        SUMS,
        "
        phrase(sum(X), [i, '+', i]) ==> X = add(1, 1)
        sum(X, [i, '+', i], []) ==> X = add(1, 1)
        phrase(sum(1), [i, '+', i], Rest) ==> Rest = ['+', i]
        phrase(sum(_), [i, i]) ==> no",
    );
}

#[test]
fn a_meaning_that_is_set_aside_can_still_be_tested() {
    let grammar = load("sums.ud", SUMS);
    let parser = grammar
        .parser(&Options::new().start("sum(add(1, X))"))
        .unwrap();
    assert!(parser.parse("i + i + i").unwrap().is_empty());
    let analysis = parser.parse("i + i").unwrap().analyses().next().unwrap();
    assert_eq!(analysis.unwrap().get("X").unwrap().as_integer(), Some(1));
}

#[test]
fn a_goal_with_many_solutions_gives_an_analysis_for_each() {
    let digit = "member(_, [0, 1, 2, 3, 4, 5, 6, 7, 8, 9])";
    let grammar = load(
        "g.ud",
        &format!(r#"s --> t, "b". t --> "a" where {digit}, {digit}."#),
    );
    assert_eq!(count(&grammar, "a b"), 100);
    assert_eq!(
        grammar
            .parse("a b")
            .unwrap()
            .analyses()
            .map(Result::unwrap)
            .count(),
        100
    );
}

#[test]
fn unknown_words_are_named_with_a_correction() {
    let parse = load("g.ud", r#"s --> "the", "sheep"."#)
        .parse("the shep")
        .unwrap();
    let unknown = &parse.unknown_words()[0];
    assert_eq!((&*unknown.word, unknown.position), ("shep", 1));
    assert_eq!(unknown.suggestion.as_deref(), Some("sheep"));
    assert!(parse.is_empty());
}
