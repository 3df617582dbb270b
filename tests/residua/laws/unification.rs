//! Law 1: unification is commutative, associative and idempotent; `_` is its identity; and the
//! result is subsumed by both inputs.

use residua::{Description, Solution, Value};

use super::case::{Case, check};
use super::values::{KINDS, TYPES, alike};
use crate::support::load;

fn solution(description: &Description, query: &str) -> Option<Solution> {
    let mut solutions = description.solve(query).unwrap();
    let first = solutions.next().map(Result::unwrap);
    assert!(solutions.next().is_none(), "{query} has several solutions");
    first
}

fn value(description: &Description, query: &str) -> Option<Value> {
    solution(description, query).map(|solution| solution.get("X").unwrap())
}

fn three_values(case: &mut Case) -> [String; 3] {
    let values = alike(case, 3);
    case.show(format_args!("{TYPES}{}", values.join("\n")));
    values.try_into().unwrap()
}

#[test]
fn the_order_of_unifications_makes_no_difference() {
    let types = load("types.ud", TYPES);
    check(400, KINDS, |case| {
        let [a, b, c] = three_values(case);
        let after = |equations| value(&types, &format!("X = {a}, Y = {b}, Z = {c}, {equations}"));
        assert_eq!(after("X = Y"), after("Y = X"));
        let all = after("X = Y, Y = Z");
        assert_eq!(all, after("Y = Z, X = Y"));
        assert_eq!(all, after("Z = X, Y = Z"));
        assert_eq!(all, value(&types, &format!("X = ({c}) & ({b}) & ({a})")));
        all.is_some()
    });
}

#[test]
fn a_value_is_unchanged_by_a_copy_of_itself_and_by_top() {
    let types = load("types.ud", TYPES);
    check(200, KINDS, |case| {
        let [a, ..] = three_values(case);
        let (alone, copy) = (
            value(&types, &format!("X = {a}")),
            a.replace("V0_", "Copy_"),
        );
        assert_eq!(alone, value(&types, &format!("X = {a}, X = {copy}")));
        assert_eq!(alone, value(&types, &format!("X = {a}, X = X")));
        assert_eq!(alone, value(&types, &format!("X = _, X = {a}, _ = X")));
        alone.is_some()
    });
}

#[test]
fn a_value_subsumes_just_those_that_it_adds_nothing_to() {
    let types = load("types.ud", TYPES);
    check(400, &[KINDS, &["adds", "adds nothing"]].concat(), |case| {
        let [a, b, _] = three_values(case);
        let both = value(&types, &format!("X = {a}, X = {b}"));
        let [Some(a), Some(b)] = [a, b].map(|text| solution(&types, &format!("X = {text}"))) else {
            return false;
        };
        let pooled = a.unify(&b).unwrap().next();
        assert_eq!(both, pooled.map(|both| both.unwrap().get("X").unwrap()));
        let [a, b] = [a, b].map(|solution| solution.get("X").unwrap());
        assert_eq!(a.subsumes(&b), both.as_ref() == Some(&b));
        case.note(if a.subsumes(&b) {
            "adds nothing"
        } else {
            "adds"
        });
        both.inspect(|both| assert!(a.subsumes(both) && b.subsumes(both), "{both}"))
            .is_some()
    });
}
