//! Law 3: reordering goals or clauses leaves the complete solutions of a finite search unchanged.

use residua::Depth;

use super::answers::{answers, assert_same, complete, finished, options};
use super::case::check;
use super::horn::{Horn, as_answers};
use super::programs::{self, Program};

#[test]
fn the_order_of_goals_and_clauses_makes_no_difference() {
    check(300, &programs::kinds(), |case| {
        let program = Program::new(case);
        let mut shuffled = program.clone();
        case.shuffle(&mut shuffled.goals);
        case.shuffle(&mut shuffled.clauses);
        for (_, body) in &mut shuffled.clauses {
            case.shuffle(body);
        }
        let rounds = case.below(3) as u32;
        case.show(format_args!("% depth: {rounds}"));
        let both = [program, shuffled].map(|one| one.solve(&one.load(case), rounds));
        let [Some(expected), Some(seen)] = both.map(|found| Some(complete(&found?))) else {
            return false;
        };
        assert_same(&seen, &expected, "reordering");
        !seen.is_empty()
    });
}

#[test]
fn every_order_gives_what_the_reference_interpreter_does() {
    check(150, &["linked groups", "independent groups"], |case| {
        let mut program = Horn::new(case);
        let Some(expected) = program.expected(0).map(|found| as_answers(&found)) else {
            return false;
        };
        for _ in 0..3 {
            let solutions = program
                .load(case)
                .solve_with(&program.query(), &options(Depth::Rounds(0)));
            let Some(seen) = finished(solutions.unwrap()) else {
                return false;
            };
            assert_same(&answers(&seen), &expected, "the solver");
            case.shuffle(&mut program.goals);
            case.shuffle(&mut program.clauses);
        }
        !expected.is_empty()
    });
}
