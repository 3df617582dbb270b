//! Feature structures, tuples and sets, and how analyses are counted.

use super::{assert_rejected, meanings, shown, solves_as_it_parses};
use crate::support::{check_suite, load};

fn check(grammar: &str, suite: &str) {
    check_suite(&load("g.fcfg", grammar), suite);
}

#[test]
fn tuples_keep_their_order_and_sets_have_none() {
    for (written, printed) in [
        ("(b, 'a a', 3,)", "(b, a a, 3)"),
        ("(/)", "()"),
        ("( )", "()"),
        ("((a, b), c)", "((a, b), c)"),
        ("((a, b) + c, (d, (f)) + {g})", "(a, b, c, d, (f), {g})"),
        ("{b, a, b}", "{a, b}"),
        ("{/}", "{/}"),
        ("{{b, c} + a + {/} + (b)}", "{(b), a, b, c}"),
        (r"{<\x.run(x)>, <\y.run(y)>}", r"{\x.run(x)}"),
    ] {
        assert_eq!(shown(written), printed);
    }
}

#[test]
fn deep_tuples_do_not_overflow_the_stack() {
    let nested = format!("{}b{}", "(a, ".repeat(100_000), ")".repeat(100_000));
    assert!(shown(&nested) == nested);
}

#[test]
fn concatenation_and_union_wait_for_their_operands() {
    for (value, expected) in [
        ("(?a + ?b)", "(q, p, {p, r})"),
        ("(?b, ?a)", "({p, r}, (q, p))"),
        ("{?b + p + ?a}", "{(q, p), p, r}"),
        ("{?b, ?b}", "{{p, r}}"),
        ("(?a + ?unknown)", "(q, p, ?x)"),
    ] {
        let grammar =
            format!("S[SEM={value}] -> A[V=?a] B[V=?b]\nA[V=(q, p)] -> 'a'\nB[V={{r, p}}] -> 'b'");
        assert_eq!(meanings(&grammar, "a b"), [expected]);
        assert!(solves_as_it_parses(&load("g.fcfg", &grammar), "a b"));
    }
}

#[test]
fn computed_values_can_be_tested() {
    let grammar = "S -> Two[SET={p, q}] | 'ordered' Two[ROW=(p, q)]
        Two[SET={?a + ?b}, ROW=(?a + ?b)] -> W[V=?a] W[V=?b]
        W[V=p] -> 'p'
        W[V=q] -> 'q'";
    check(
        grammar,
        "1: p q\n1: q p\n*p p\n1: ordered p q\n*ordered q p",
    );
}

#[test]
fn a_missing_slash_means_no_slash() {
    let grammar = "S -> NP VP | 'who' S/NP
        S/?x -> NP VP/?x
        VP -> 'saw' NP
        VP/?x -> 'saw' NP/?x
        NP/NP ->
        NP -> 'kim'";
    check(
        grammar,
        "1: kim saw kim\n1: who kim saw\n*kim saw\n*who kim saw kim",
    );
}

#[test]
fn tags_share_and_nested_categories_have_names() {
    let grammar = "S -> A[F=(1)[], G->(1)] | 'of' A[F=N[]]
        A[F=N[NUM=sg], G=[NUM=sg]] -> 'same'
        A[F=V[NUM=sg], G=[NUM=pl]] -> 'other'";
    check(grammar, "same\n*other\nof same\n*of other");
}

#[test]
fn rules_that_come_out_equal_count_once() {
    let grammar = "S[N=?n] -> A[N=?n]\nS[N=sg] -> A[N=sg]\nA[N=sg] -> 'bound'\nA -> 'open'";
    check(grammar, "1: bound\n2: open");
}

#[test]
fn rules_count_once_only_if_their_meanings_come_out_equal() {
    let grammar = "S[SEM=<see(?a,?b)>] -> A[SEM=?a] A[SEM=?b]
        S[SEM=<see(?b,?a)>] -> A[SEM=?a] A[SEM=?b]
        A[SEM=<kim>] -> 'kim'
        A[SEM=<lee>] -> 'lee'";
    check(grammar, "2: kim lee\n1: kim kim");
}

#[test]
fn bad_values_are_errors_with_a_place() {
    assert_rejected("(a b)", 3, "expected `,`, `+` or `)`");
    assert_rejected("{a, b)", 5, "expected `,`, `+` or `}`");
    assert_rejected("(/ a)", 3, "expected `)`");
    assert_rejected("(a + + b)", 5, "expected a value");
    assert_rejected("[F->(2)]", 4, "has the tag `(2)`");
}
