//! Convergent and divergent goals, rounds, and residuals.

use residua::{Depth, Description, Error, Limit, Options};

use super::{check, solve};
use crate::support::{load, texts};

const PEANO: &str = "nat(s(N)) :- nat(N). nat(z).";

#[test]
fn list_relations_run_in_every_direction() {
    check(
        "",
        "
        append(X, Y, [a, b]) ==> X = [], Y = [a, b] ;; X = [a], Y = [b] ;; X = [a, b], Y = []
        [a] ++ X = [a, b] ==> X = [b]
        X ++ [b] = [a, b] ==> X = [a]
        select(X, [a, b], R) ==> X = a, R = [b] ;; X = b, R = [a]
        select(a, L, [b]) ==> L = [a, b] ;; L = [b, a]
        member(a, [a, a]) ==> true ;; true
        length([a, b], N) ==> N = 2
        length(L, 2) ==> L = [_1, _2]
        length([a | _], 0) ==> no",
    );
}

#[test]
fn a_description_may_redefine_a_list_relation() {
    check(
        "member(mine, _). length(_, long).",
        "
        member(X, [a]) ==> X = mine
        length([], X) ==> X = long",
    );
}

#[test]
fn dif_waits_until_it_is_decided() {
    check(
        "",
        "
        dif(a, b) ==> true
        dif(X, X) ==> no
        dif(X, Y) ==> true where dif(X, Y)
        dif(X, Y), X = Y ==> no
        dif(f(X, b), f(a, Y)), X = a, Y = c ==> X = a, Y = c
        dif(X, nom), X = /nom, acc, dat/ ==> X = /acc, dat/",
    );
}

#[test]
fn recursion_over_known_structure_costs_no_depth() {
    let last = "last({next: end, is: X}, X). last({next: N & {}}, X) :- last(N, X).";
    check(
        &format!("{PEANO} {last}"),
        "
        nat(s(s(s(z)))) ==> true
        nat(s(s(N))) ==> true where nat(N)
        nat(N), N = s(z) ==> N = s(z)
        nat(N), N = a ==> no
        last({next: {next: end, is: b}}, X) ==> X = b",
    );
}

#[test]
fn no_residual_is_hidden() {
    check(
        &format!("{PEANO} hides(a) :- nat(_)."),
        "hides(X) ==> X = a where nat(_1)",
    );
}

#[test]
fn each_round_unfolds_a_divergent_goal_once() {
    let built_in = Description::default();
    assert_eq!(
        solve(&built_in, 0, "append(X, Y, Z)"),
        ["true where append(X, Y, Z)"]
    );
    let options = Options::new().depth(Depth::Rounds(2));
    let mut solutions = built_in.solve_with("append(X, Y, Z)", &options).unwrap();
    let partial: Vec<bool> = solutions
        .by_ref()
        .map(|one| one.unwrap().is_partial())
        .collect();
    assert_eq!(partial, [false, false, true]);
    assert!(solutions.reached_depth_bound());
}

#[test]
fn length_gains_no_step_from_what_another_goal_adds_in_the_same_round() {
    for query in [
        "append(L, [], _), length(L, N)",
        "length(L, N), append(L, [], _)",
    ] {
        let solutions = solve(&Description::default(), 1, query);
        assert_eq!((&*solutions[0], solutions.len()), ("L = [], N = 0", 2));
    }
}

#[test]
fn rounds_go_breadth_first_whatever_the_order_of_clauses() {
    let description = load("peano.ud", &format!("set depth = unbounded. {PEANO}"));
    let solutions = description.solve("nat(A), nat(B)").unwrap();
    let mut first: Vec<String> = solutions
        .take(4)
        .map(|one| one.unwrap().to_string())
        .collect();
    first[1..].sort();
    assert_eq!(
        first,
        [
            "A = z, B = z",
            "A = s(z), B = s(z)",
            "A = s(z), B = z",
            "A = z, B = s(z)"
        ]
    );
}

#[test]
fn an_option_overrides_the_depth_that_a_description_sets() {
    let description = load("peano.ud", &format!("set depth = 1. {PEANO}"));
    assert_eq!(texts(description.solve("nat(N)")).len(), 2);
    assert_eq!(solve(&description, 0, "nat(N)"), ["true where nat(N)"]);
}

#[test]
fn independent_disjunctions_are_not_multiplied_out() {
    let choices: String = (0..30)
        .map(|n| format!("X{n} = {{f(a), f(b)}}, "))
        .collect();
    let clash =
        "A = {f(a), f(b)}, B = {f(a), f(b)}, C = {f(a), f(b)}, dif(A, B), dif(B, C), dif(A, C)";
    let options = Options::new().max_steps(100_000);
    let first = |query: String| {
        Description::default()
            .solve_with(&query, &options)
            .unwrap()
            .next()
    };
    assert!(first(format!("{choices}true")).unwrap().is_ok());
    assert!(first(format!("{choices}{clash}")).is_none());
    assert!(first(format!("{clash}, {choices}true")).is_none());
}

#[test]
fn convergent_work_that_feeds_itself_stops_at_the_step_limit() {
    let options = Options::new().max_steps(10_000);
    let solutions = Description::default().solve_with("X ++ [a] = [b | X]", &options);
    let all: Vec<_> = solutions.unwrap().collect();
    assert!(matches!(all[..], [Err(Error::Limit(Limit::Steps, _))]));
}
