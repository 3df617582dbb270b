//! Law 2: what is printed reads back as an equal value, in the notation and in RON.

use residua::{Depth, Solution};

use super::answers::{answers, assert_same, finished, options};
use super::case::check;
use super::grammars::Grammar;
use super::programs::{self, Program};
use super::values::{KINDS, TYPES, alike};
use crate::support::load;

#[test]
fn a_value_reads_back_printed_saved_and_desugared() {
    let types = load("types.ud", TYPES);
    check(400, KINDS, |case| {
        let text = alike(case, 2).join(", X = ");
        case.show(format_args!("{TYPES}X = {text}"));
        let Some(Ok(solution)) = types.solve(&format!("X = {text}")).unwrap().next() else {
            return false;
        };
        let value = solution.get("X").unwrap();
        let (printed, saved) = (format!("Read = {value}"), solution.to_ron());
        let clauses = load("fact.ud", &format!("{TYPES}fact(X) :- X = {text}.")).to_clauses();
        case.show(format_args!("{printed}\n{saved}{clauses}"));
        let read = types.solve(&printed).unwrap().next().unwrap().unwrap();
        assert_eq!(read.get("Read").unwrap(), value);
        let loaded = Solution::from_ron(&types, &saved).unwrap();
        assert_eq!(loaded.get("X").unwrap(), value);
        let fact = load("clauses.ud", &clauses)
            .solve("fact(X)")
            .unwrap()
            .next();
        assert_eq!(fact.unwrap().unwrap().get("X").unwrap(), value);
        true
    });
}

#[test]
fn a_saved_solution_goes_on_as_the_original_does() {
    check(250, &programs::kinds(), |case| {
        let program = Program::new(case);
        let (description, mut compared) = (program.load(case), false);
        let solutions = program.solve(&description, case.below(2) as u32);
        for solution in solutions.iter().flatten().take(3) {
            case.show(solution.to_ron());
            let loaded = Solution::from_ron(&description, &solution.to_ron()).unwrap();
            assert_eq!(loaded.get("All"), solution.get("All"));
            assert_eq!(loaded.residual().len(), solution.residual().len());
            // The original has the lower limit, so it is tried first.
            if let Some(expected) = finished(solution.deepen(Depth::Rounds(1))) {
                let seen = finished(loaded.deepen(Depth::Rounds(1))).unwrap();
                assert_same(&answers(&seen), &answers(&expected), "the loaded solution");
                compared |= solution.is_partial();
            }
        }
        compared
    });
}

#[test]
fn desugared_clauses_have_the_same_solutions() {
    check(200, &programs::kinds(), |case| {
        let program = Program::new(case);
        let description = program.load(case);
        let clauses = description.to_clauses();
        case.show(&clauses);
        let both = [description, load("clauses.ud", &clauses)];
        let [Some(expected), Some(seen)] = both.map(|one| program.solve(&one, 1)) else {
            return false;
        };
        assert_same(&answers(&seen), &answers(&expected), "desugaring");
        !seen.is_empty()
    });
}

#[test]
fn a_description_written_as_ron_parses_as_the_original_does() {
    check(100, &["templates", "goal that splits"], |case| {
        let grammar = Grammar::new(case);
        let (text, sentence) = (grammar.text(case), grammar.sentence(case).join(" "));
        let original = load("grammar.ud", &text);
        case.show(format_args!(
            "{text}{}% sentence: {sentence}",
            original.to_ron()
        ));
        let both = [load("grammar.ron", &original.to_ron()), original].map(|description| {
            let parser = description.parser(&options(Depth::Rounds(0))).unwrap();
            let parse = parser.parse(&sentence).ok()?;
            let analyses = parse
                .analyses()
                .take(20)
                .map(|one| Some(one.ok()?.solution().clone()));
            Some((parse.count(), analyses.collect::<Option<Vec<_>>>()?))
        });
        let [Some((count, seen)), Some((expected_count, expected))] = both else {
            return false;
        };
        assert_eq!(count, expected_count);
        let stars = |all: &[Solution]| -> Vec<_> {
            all.iter()
                .map(|one| (one.get("*").unwrap(), one.is_partial()))
                .collect()
        };
        if seen.len() < 20 {
            assert_same(&stars(&seen), &stars(&expected), "RON");
        }
        !seen.is_empty()
    });
}
