//! The notation and the solver by example, and the promises of the library.

mod errors;
mod grammars;
mod large;
mod laziness;
mod packing;
mod solutions;
mod values;

use residua::{Depth, Description, Options};

use crate::support::{load, texts};

/// Each solution of a query, in order.
fn solve(description: &Description, rounds: u32, query: &str) -> Vec<String> {
    let options = Options::new().depth(Depth::Rounds(rounds));
    texts(description.solve_with(query, &options))
}

/// Checks lines of `query ==> solution ;; solution`, at depth 0. `no` stands for no solution.
#[track_caller]
fn check(description: &str, examples: &str) {
    let description = load("examples.ud", description);
    let wrong = examples.trim().lines().filter_map(|line| {
        let (query, expected) = line.split_once(" ==> ").unwrap();
        let seen = solve(&description, 0, query).join(" ;; ");
        let seen = if seen.is_empty() { "no" } else { &seen };
        (seen != expected).then(|| format!("{line}\n    but gives {seen}\n"))
    });
    let wrong: String = wrong.collect();
    assert!(wrong.is_empty(), "\n{wrong}");
}
