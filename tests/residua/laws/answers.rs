//! Collecting solutions, and comparing them whatever their order and their variables' names.

use residua::{Depth, Error, Options, Solution, Solutions, Value};

/// A search with more solutions than this counts as unfinished.
pub const MOST: usize = 120;

/// The value that gathers a query's variables, and whether its solution is partial.
pub type Answer = (Value, bool);

pub fn options(depth: Depth) -> Options {
    Options::new().depth(depth).max_steps(10_000)
}

/// The solutions that were found, and whether they are all.
pub fn found(solutions: Solutions) -> (Vec<Solution>, bool) {
    let mut found = Vec::new();
    for solution in solutions {
        match solution {
            Ok(solution) if found.len() < MOST => found.push(solution),
            Ok(_) | Err(Error::Limit(..)) => return (found, false),
            Err(error) => panic!("{error}"),
        }
    }
    (found, true)
}

pub fn finished(solutions: Solutions) -> Option<Vec<Solution>> {
    let (found, are_all) = found(solutions);
    are_all.then_some(found)
}

/// Every generated query gathers its variables in `All`.
pub fn answers(solutions: &[Solution]) -> Vec<Answer> {
    let answer = |solution: &Solution| (solution.get("All").unwrap(), solution.is_partial());
    solutions.iter().map(answer).collect()
}

pub fn complete(solutions: &[Solution]) -> Vec<Answer> {
    let all = answers(solutions).into_iter();
    all.filter(|(_, is_partial)| !is_partial).collect()
}

/// What is left of `these` when each of `those` has cancelled one that equals it.
pub fn without(these: &[Answer], those: &[Answer]) -> Vec<Answer> {
    let mut left = these.to_vec();
    for answer in those {
        if let Some(position) = left.iter().position(|other| other == answer) {
            left.remove(position);
        }
    }
    left
}

#[track_caller]
pub fn assert_same(seen: &[Answer], expected: &[Answer], what: &str) {
    let (extra, missing) = (without(seen, expected), without(expected, seen));
    assert!(
        extra.is_empty() && missing.is_empty(),
        "{what} adds {extra:?} and lacks {missing:?}"
    );
}
