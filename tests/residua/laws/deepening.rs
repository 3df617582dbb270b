//! Law 4: going deeper loses no complete solution, and resuming equals solving deeper.

use residua::{Depth, Options};

use super::answers::{answers, assert_same, complete, finished, options, without};
use super::case::check;
use super::horn::{Horn, as_answers};
use super::programs::{self, Program};
use crate::support::load;

#[test]
fn resuming_equals_solving_deeper_and_loses_nothing() {
    check(300, &programs::kinds(), |case| {
        let program = Program::new(case);
        let (first, more) = (case.below(2) as u32, 1 + case.below(2) as u32);
        case.show(format_args!("% depth: {first}, and then {more} more"));
        let description = program.load(case);
        let both = [first, first + more].map(|rounds| program.solve(&description, rounds));
        let [Some(shallow), Some(deep)] = both else {
            return false;
        };
        assert_eq!(without(&complete(&shallow), &complete(&deep)), [], "lost");
        let resumed = shallow
            .iter()
            .map(|solution| finished(solution.deepen(Depth::Rounds(more))));
        let Some(resumed) = resumed.collect::<Option<Vec<_>>>() else {
            return false;
        };
        assert_same(&answers(&resumed.concat()), &answers(&deep), "resuming");
        shallow.iter().any(|solution| solution.is_partial())
    });
}

#[test]
fn constraining_later_equals_asking_at_once() {
    check(300, &programs::kinds(), |case| {
        let mut program = Program::new(case);
        let (description, more) = (program.load(case), programs::goal(case));
        case.show(format_args!("% and then: {more}"));
        let Some(before) = program.solve(&description, 0) else {
            return false;
        };
        let later = before
            .iter()
            .map(|solution| finished(solution.constrain(&more).unwrap()));
        let later: Option<Vec<_>> = later.collect();
        program.goals.push(more);
        let (Some(later), Some(at_once)) = (later, program.solve(&description, 0)) else {
            return false;
        };
        assert_same(
            &complete(&later.concat()),
            &complete(&at_once),
            "constraining",
        );
        !at_once.is_empty()
    });
}

#[test]
fn each_round_gives_what_the_reference_interpreter_does() {
    check(200, &["third round"], |case| {
        let (program, depth) = (Horn::new(case), 1 + case.below(3) as u32);
        case.show(format_args!("% depth: {depth}"));
        let solutions = program
            .load(case)
            .solve_with(&program.query(), &options(Depth::Rounds(depth)));
        let Some((seen, expected)) = finished(solutions.unwrap())
            .and_then(|seen| Some((answers(&seen), program.expected(depth)?)))
        else {
            return false;
        };
        let mut later = &seen[..];
        for round in expected.chunk_by(|a, b| a.rounds == b.rounds) {
            let (now, rest) = later.split_at(round.len().min(later.len()));
            assert_same(
                now,
                &as_answers(round),
                &format!("round {}", round[0].rounds),
            );
            case.note(if round[0].rounds == 3 {
                "third round"
            } else {
                "early round"
            });
            later = rest;
        }
        assert_same(later, &[], "the solver");
        !seen.is_empty()
    });
}

/// 150 × 150 states are more than a search keeps from one round to the next.
#[test]
fn a_round_too_wide_to_keep_loses_and_repeats_nothing() {
    let facts: String = (0..150).map(|n| format!("wide({n}).\n")).collect();
    let rules = "two([], 0). two([a | T], N) :- two(T, M), next(M, N). next(0, 1).";
    let description = load("wide.ud", &(facts + rules));
    let options = Options::new().depth(Depth::Rounds(2));
    let solutions = description.solve_with("wide(A), two(L, N), wide(B)", &options);
    let solutions: Vec<_> = solutions.unwrap().map(Result::unwrap).collect();
    let complete: Vec<_> = solutions.iter().filter(|one| !one.is_partial()).collect();
    assert_eq!(complete.len(), 2 * 150 * 150);
    for (index, solution) in complete.iter().enumerate().step_by(499) {
        let number = |name| solution.get(name).unwrap().as_integer().unwrap() as usize;
        assert_eq!((number("N") * 150 + number("A")) * 150 + number("B"), index);
    }
}
