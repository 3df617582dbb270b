//! The built-ins wait until they can be decided. `swi` compares their results with Prolog's.

use super::{failure, solve};
use crate::support::{load, texts};

#[test]
fn goals_wait_for_what_later_goals_bind() {
    for (query, answer) in [
        ("#(X is _A * 2), #(_A > 1), member(_A, [1, 2])", "X = 4"),
        ("#(X < 3), X = /1, 5/", "X = 1"),
        ("atom(X), member(X, [1, a, f(x)])", "X = a"),
        ("#(X =.. _L), append([f], [a], _L)", "X = f(a)"),
        ("atom_concat(_A, s, X), member(_A, [owl])", "X = owls"),
        ("msort([b, _A], X), member(_A, [a])", "X = [a, b]"),
        ("\\+ member(X, [a, b]), member(X, [a, c])", "X = c"),
        ("\\+ X = f(_), member(X, [f(a), g])", "X = g"),
        ("X = /a, b/, \\+ X = a", "X = b"),
        (
            "(_A = a -> X = 1 ; X = 2), member(_A, [a, b])",
            "X = 1 | X = 2",
        ),
        (
            "findall(_Y, member(_Y, _L), X), member(_L, [[a]])",
            "X = [a]",
        ),
        ("#(X is 2 ** 100 // 2 ** 98)", "X = 4"),
    ] {
        assert_eq!(solve("", query), answer, "{query}");
    }
}

#[test]
fn what_is_undecided_is_a_residual_that_reads_back() {
    for goal in [
        "\\+ (X = f(_1))",
        "(X = a -> true ; fail)",
        "#(X > 1)",
        "#(X == a)",
        "atom(X)",
    ] {
        let partial = load("test.pl", "")
            .solve(goal)
            .unwrap()
            .next()
            .unwrap()
            .unwrap();
        assert_eq!(partial.residual()[0].to_string(), goal);
    }
    let partial = load("test.pl", "")
        .solve("\\+ X = f(_)")
        .unwrap()
        .next()
        .unwrap()
        .unwrap();
    assert!(texts(partial.constrain("X = f(a)")).is_empty());
    assert_eq!(texts(partial.constrain("X = g")), ["X = g"]);
}

#[test]
fn a_condition_commits_only_after_the_goals_that_feed_it() {
    let program = "fact(0, 1). fact(N, F) :- N > 0, M is N - 1, fact(M, G), F is N * G.
        known(X) :- fact(4, F), ( member(F, [1, 24]) -> X = F ; X = none ).
        first(L, X) :- ( member(X, L) -> true ; X = none ).";
    assert_eq!(solve(program, "known(X)"), "X = 24");
    assert_eq!(solve(program, "first([a, b], X)"), "X = a");
    assert_eq!(solve(program, "first([], X)"), "X = none");
}

#[test]
fn own_definitions_win_and_leave_the_library_whole() {
    let program = "member(x, y). append(x, y, z). length(x, y).";
    assert_eq!(
        solve(
            program,
            "member(X, y), memberchk(b, [a, b]), last([a, b], Y)"
        ),
        "X = x, Y = b"
    );
    assert_eq!(
        solve(program, "aggregate_all(count, member(x, y), N)"),
        "N = 1"
    );
}

#[test]
fn bad_operands_are_errors_and_huge_ones_hit_a_limit() {
    for (query, message) in [
        ("#(X is a + 1)", "was given `a`"),
        ("#(X is 1 / 0)", "division by zero"),
        ("#(X is 1.5 mod 2)", "integer"),
        ("X = #(X + 1), #(X > 0)", "needs a number"),
        ("#(X is 9 ** (9 ** 99))", "limit"),
        ("functor(X, f, 9999999999)", "limit"),
        ("atom_length(f(x), N)", "needs a text"),
    ] {
        assert!(failure("", query).contains(message), "{query}");
    }
}
