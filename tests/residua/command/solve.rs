//! `residua solve` and `residua desugar`

use serde_json::{Value, json};

use super::{assert_says, residua, with_files};

fn solve(arguments: &str) -> (i32, Value) {
    let done = residua(&format!("solve --format json {arguments}"), "");
    (done.status, serde_json::from_str(&done.stdout).unwrap())
}

#[test]
fn results_go_to_standard_output_and_the_summary_to_standard_error() {
    let done = residua("solve 'member(X, [a, b])'", "");
    assert_eq!(done.stdout, "X = a\n\nX = b\n");
    assert_says(&done, 0, &["2 solutions"]);
}

#[test]
fn json_has_bindings_and_residuals() {
    let solution = json!({"bindings": {"X": "[a | _1]", "Y": "Y"}, "residual": ["member(Y, _1)"]});
    let (_, object) = solve("'X = [a | _1], member(Y, _1)'");
    assert_eq!(object, json!({"solutions": [solution], "stopped": "depth"}));
}

#[test]
fn json_and_the_exit_status_say_why_the_search_stopped() {
    for (arguments, status, stopped, solutions) in [
        ("'X = a'", 0, "finished", 1),
        ("'a = b'", 1, "finished", 0),
        ("'dif(X, a)'", 0, "finished", 1),
        ("'append(X, Y, Z)' --depth 2", 0, "depth", 3),
        (
            "'append(X, Y, Z)' --depth unbounded --limit 4",
            0,
            "count",
            4,
        ),
        (
            "'(X = [] ; X ++ [a] = [b | X])' --max-steps 1000",
            3,
            "steps",
            1,
        ),
        ("'X ++ [a] = [b | X]' --timeout 0.001", 3, "time", 0),
        ("'length(X, 1000000)' --max-memory 1", 3, "memory", 0),
    ] {
        let (seen, object) = solve(arguments);
        let found = object["solutions"].as_array().unwrap().len();
        assert_eq!(
            (seen, &object["stopped"], found),
            (status, &json!(stopped), solutions),
            "{arguments}"
        );
    }
}

#[test]
fn several_descriptions_and_their_includes_are_one() {
    let files = [
        ("a.ud", "include \"lib/c.ud\". p(a)."),
        ("b.ud", "include \"lib/c.ud\". p(X) :- q(X)."),
        ("lib/c.ud", "q(c)."),
    ];
    let done = with_files(&files, "solve -d a.ud -d b.ud 'p(X)'", "");
    assert_eq!(done.stdout, "X = a\n\nX = c\n");
}

#[test]
fn desugared_clauses_define_parses() {
    let clauses = residua("desugar g.ud", "").stdout;
    assert!(!clauses.contains("-->"), "{clauses}");
    let line = "solve -d plain.ud --depth unbounded --limit 1 \"parses(['Kim', sleeps], C)\"";
    assert_eq!(
        with_files(&[("plain.ud", &clauses)], line, "").stdout,
        "C = s({num: sg})\n"
    );
}
