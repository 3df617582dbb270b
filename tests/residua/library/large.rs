//! Nothing overflows the stack, which in a test's thread is small.

use residua::{Description, Solution};

use crate::support::{count, load, texts};

const DEEP: usize = 100_000;

fn nested(open: &str, core: &str, close: &str) -> String {
    open.repeat(DEEP) + core + &close.repeat(DEEP)
}

fn first(description: &Description, query: &str) -> Solution {
    description.solve(query).unwrap().next().unwrap().unwrap()
}

#[test]
fn deep_values_read_unify_print_compare_and_drop() {
    for (open, close) in [("f(", ")"), ("[", "]"), ("{f: ", "}")] {
        let (whole, holed) = (nested(open, "a", close), nested(open, "Y", close));
        let solution = first(
            &Description::default(),
            &format!("X = {whole}, X = {holed}"),
        );
        assert!(
            solution.to_string() == format!("X = {whole}, Y = a"),
            "{open}"
        );
        assert!(solution.get("X") == solution.clone().get("X"), "{open}");
    }
}

#[test]
fn a_deep_value_is_saved_desugared_and_parsed_with() {
    let value = nested("f(", "a", ")");
    let grammar = load(
        "deep.ud",
        &format!(r#"s(X) --> t(X), t(X). t({value}) --> "a"."#),
    );
    let analysis = grammar
        .parse("a a")
        .unwrap()
        .analyses()
        .next()
        .unwrap()
        .unwrap();
    let loaded = Solution::from_ron(&grammar, &analysis.solution().to_ron()).unwrap();
    assert!(loaded.get("*").unwrap().to_string() == value);
    assert!(grammar.to_clauses().contains(&value));
}

#[test]
fn deep_goals_are_solved_and_desugared() {
    for goal in [
        nested("(", "X = a", ")"),
        nested("(true, ", "X = a", ")"),
        nested("(fail ; ", "X = a", ")"),
        "(".repeat(DEEP / 10) + "X = a" + &" ; fail)".repeat(DEEP / 10),
        format!("X = {}", nested("{", "a", "}")),
        format!("X = {}", nested("(_ & ", "a", ")")),
        format!("[X] = {}", nested("[] ++ ", "[a]", "")),
    ] {
        let description = load("deep.ud", &format!("p(X) :- {goal}."));
        assert_eq!(
            texts(description.solve("p(X)")),
            ["X = a"],
            "{}",
            &goal[..20]
        );
        assert!(description.to_clauses().starts_with("p("));
    }
}

#[test]
fn a_long_list_is_appended_walked_and_printed() {
    let description = load("walk.ud", "walk([]). walk([a | T]) :- walk(T), true.");
    let list = format!("[{}a]", "a, ".repeat(DEEP - 1));
    let solution = first(
        &description,
        &format!("X = {list} ++ [a], walk(X), length(X, N)"),
    );
    assert!(solution.to_string() == format!("X = [a, {}, N = {}", &list[1..], DEEP + 1));
}

#[test]
fn a_long_path_is_built_and_searched() {
    let query = format!("<_X {}g> = a, <_X f* g> = a", "f ".repeat(DEEP / 5));
    let solutions = Description::default().solve(&query).unwrap();
    assert!(
        solutions
            .map(Result::unwrap)
            .any(|solution| !solution.is_partial())
    );
}

#[test]
fn a_long_rule_body_parses() {
    let grammar = load(
        "long.ud",
        &format!(r#"s --> {}w. w --> "a"."#, "w, ".repeat(DEEP / 5 - 1)),
    );
    let parse = grammar.parse(&"a ".repeat(DEEP / 5)).unwrap();
    let analysis = parse.analyses().next().unwrap().unwrap();
    assert_eq!(analysis.tree().children().count(), DEEP / 5);
}

#[test]
fn a_long_chain_of_unary_rules_or_clauses_is_followed() {
    let last = DEEP / 5;
    let chain = |neck: &str| -> String {
        (0..last)
            .map(|n| format!("c{n}(X) {neck} c{}(X).\n", n + 1))
            .collect()
    };
    let grammar = load(
        "chain.ud",
        &format!(r#"{}c{last}(a) --> "a"."#, chain("-->")),
    );
    assert_eq!(count(&grammar, "a"), 1);
    let analysis = grammar
        .parse("a")
        .unwrap()
        .analyses()
        .next()
        .unwrap()
        .unwrap();
    assert!(analysis.tree().to_string().ends_with(&")".repeat(last + 1)));
    let clauses = load("chain.ud", &format!("{}c{last}(a).", chain(":-")));
    assert_eq!(texts(clauses.solve("c0(X)")), ["X = a"]);
}

#[test]
fn a_long_sentence_parses_by_left_and_by_right_recursion() {
    for body in [r#"s(N), "a""#, r#""a", s(N)"#] {
        let grammar = load("list.ud", &format!(r#"s(n(N)) --> {body}. s(z) --> "a"."#));
        assert_eq!(count(&grammar, &"a ".repeat(DEEP / 5)), 1, "{body}");
    }
}
