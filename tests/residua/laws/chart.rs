//! Law 5: the chart gives what the plain solver does on the same grammar as plain clauses.

use residua::{Depth, Description, Error, Parse, Parser};

use super::answers::{Answer, MOST, answers, assert_same, finished, found, options, without};
use super::case::{Case, check};
use super::grammars::{Grammar, KINDS};
use super::values::quoted;
use crate::support::load;

const CHART_STEPS: u64 = 100_000;

/// Holds a grammar in any notation to the law, one sentence at a time. It keeps one parser, so
/// that each sentence meets what the chart remembers of the others.
///
/// The grammar must count every derivation, which NLTK's do not.
pub struct Comparison {
    grammar: Description,
    parser: Parser,
    clauses: Description,
    start: String,
}

fn list(words: &[&str]) -> String {
    let words: Vec<String> = words.iter().map(|word| quoted(word)).collect();
    format!("[{}]", words.join(", "))
}

fn is_listable(parse: &Parse) -> bool {
    parse
        .count()
        .to_u64()
        .is_some_and(|count| count <= MOST as u64)
}

/// The category of each analysis. Panics unless they are what the parse says of them.
fn listed(parse: &Parse, case: &mut Case) -> Vec<Answer> {
    let analyses = parse.analyses().map(Result::unwrap);
    let listed: Vec<Answer> = analyses
        .map(|one| (one.category(), one.solution().is_partial()))
        .collect();
    assert_eq!(
        Some(listed.len() as u64),
        parse.count().to_u64(),
        "listed and counted"
    );
    let is_partial = listed.iter().any(|&(_, is_partial)| is_partial);
    assert_eq!(parse.has_partial_analyses(), is_partial, "partial analyses");
    case.note(if is_partial {
        "residual"
    } else {
        "no residual"
    });
    case.note(if listed.len() > 1 {
        "ambiguity"
    } else {
        "no ambiguity"
    });
    listed
}

impl Comparison {
    /// `start` narrows the grammar's own start category, and must be valid in the notation too.
    pub fn new(grammar: &Description, start: Option<&str>) -> Self {
        let options = options(Depth::Unbounded).max_steps(CHART_STEPS);
        let options = start
            .into_iter()
            .fold(options, |all, start| all.start(start));
        Self {
            grammar: grammar.clone(),
            parser: grammar.parser(&options).unwrap(),
            clauses: load("clauses.ud", &grammar.to_clauses()),
            start: start.unwrap_or("_").to_owned(),
        }
    }

    /// Panics if the two differ. Returns whether both found an analysis.
    pub fn agree_on(&self, words: &[&str], case: &mut Case) -> bool {
        case.show(format_args!("% sentence: {}", words.join(" ")));
        let parse = match self.parser.parse(&words.join(" ")) {
            Err(Error::Limit(..)) => return false,
            parse => parse.unwrap(),
        };
        let query = format!("All = {}, parses({}, All)", self.start, list(words));
        let solutions = self.clauses.solve_with(&query, &options(Depth::Unbounded));
        let (plain, are_all) = found(solutions.unwrap());
        let (plain, count) = (answers(&plain), parse.count());
        if are_all {
            assert_eq!(count.to_string(), plain.len().to_string(), "the count");
        }
        if !is_listable(&parse) {
            case.note(if count.is_infinite() {
                "cycle of rules"
            } else {
                "many analyses"
            });
            return parse.analyses().next().is_some_and(|first| first.is_ok()) && !plain.is_empty();
        }
        assert_eq!(
            without(&plain, &listed(&parse, case)),
            [],
            "the chart lacks some"
        );
        if !plain.is_empty() {
            case.note(if are_all {
                "both finish"
            } else {
                "only the chart finishes"
            });
        }
        !plain.is_empty()
    }

    /// The same for `phrase` and for a direct call, on every prefix of the words.
    fn agree_on_calls(&self, category: &str, words: &[&str], case: &mut Case) -> bool {
        let (name, arguments) = category.split_once('(').unwrap_or((category, ")"));
        let (arguments, words) = (&arguments[..arguments.len() - 1], list(words));
        let comma = if arguments.is_empty() { "" } else { ", " };
        let direct =
            format!("All = all({arguments}{comma}Tail), {name}({arguments}{comma}{words}, Tail)");
        let phrase =
            format!("All = all({arguments}{comma}Tail), phrase({category}, {words}, Tail)");
        case.show(format_args!("% query: {direct}"));
        let solve = |description: &Description, query: &str| {
            let solutions = description.solve_with(query, &options(Depth::Unbounded));
            finished(solutions.unwrap()).map(|found| answers(&found))
        };
        let Some(plain) = solve(&self.clauses, &direct) else {
            return false;
        };
        let charted = [direct, phrase].map(|query| solve(&self.grammar, &query));
        for seen in charted.iter().flatten() {
            assert_same(seen, &plain, "the call");
        }
        !plain.is_empty() && charted.iter().all(Option::is_some)
    }
}

fn comparison(grammar: &Grammar, start: Option<String>, case: &mut Case) -> Comparison {
    let text = format!(
        "set start = {}.\n{}",
        grammar.open_start(),
        grammar.text(case)
    );
    case.show(format_args!("{text}% start: {start:?}"));
    Comparison::new(&load("grammar.ud", &text), start.as_deref())
}

fn agree_on_some(comparison: &Comparison, grammar: &Grammar, case: &mut Case) -> bool {
    let agreed = case.several(3, 3, |case| {
        let words = grammar.sentence(case);
        comparison.agree_on(&words, case)
    });
    agreed.contains(&true)
}

#[test]
fn the_chart_equals_the_plain_solver() {
    let outcomes = [
        "both finish",
        "only the chart finishes",
        "cycle of rules",
        "residual",
        "ambiguity",
    ];
    check(200, &[KINDS, &outcomes].concat(), |case| {
        let grammar = Grammar::new(case);
        let start = case.one_in(3).then(|| grammar.start(case, None)).flatten();
        agree_on_some(&comparison(&grammar, start, case), &grammar, case)
    });
}

#[test]
fn the_filters_lose_nothing_around_empty_categories() {
    check(100, &["both finish", "ambiguity"], |case| {
        let grammar = Grammar::sparse(case);
        agree_on_some(&comparison(&grammar, None, case), &grammar, case)
    });
}

#[test]
fn a_feature_that_can_cause_a_failure_still_does() {
    check(200, &["tested by a rule", "tested by the start"], |case| {
        let grammar = Grammar::with_wiring(case);
        let start = case.one_in(2).then(|| grammar.start(case, None)).flatten();
        let words = grammar.sentence(case);
        comparison(&grammar, start, case).agree_on(&words, case)
    });
}

#[test]
fn rules_share_a_prefix_only_as_far_as_they_are_alike() {
    check(60, &["both finish", "ambiguity"], |case| {
        let grammar = Grammar::with_equal_bodies(case);
        agree_on_some(&comparison(&grammar, None, case), &grammar, case)
    });
}

/// Otherwise the output would depend on which thread had parsed what.
#[test]
fn what_was_parsed_before_changes_no_result_and_no_limit() {
    check(100, &["limit", "analyses"], |case| {
        let grammar = Grammar::new(case);
        let (text, steps) = (grammar.text(case), 10 + case.below(400) as u64);
        let depth = case.pick(&[Depth::Rounds(0), Depth::Unbounded]);
        case.show(format_args!("{text}% {depth:?}, {steps} steps"));
        let description = load("grammar.ud", &text);
        let parser = || {
            description
                .parser(&options(depth).max_steps(steps))
                .unwrap()
        };
        let used = parser();
        for _ in 0..6 {
            let sentence = grammar.sentence(case).join(" ");
            case.show(format_args!("% sentence: {sentence}"));
            let [after_others, alone] = [&used, &parser()].map(|parser| {
                let parse = parser.parse(&sentence).map_err(|error| error.to_string())?;
                let first: Vec<_> = parse.analyses().take(5).collect();
                Ok::<_, String>(format!("{}: {first:?}", parse.count()))
            });
            assert_eq!(after_others, alone);
            case.note(if alone.is_ok() { "analyses" } else { "limit" });
        }
        true
    });
}

/// Counting works on restricted phrases and listing on whole rules, so this too checks the chart.
#[test]
fn at_a_depth_bound_as_many_analyses_are_listed_as_counted() {
    check(
        150,
        &["goal that diverges", "concatenation", "residual"],
        |case| {
            let (grammar, rounds) = (Grammar::new(case), case.below(3) as u32);
            let (text, words) = (grammar.text(case), grammar.sentence(case).join(" "));
            case.show(format_args!("{text}% depth: {rounds}\n% sentence: {words}"));
            let options = options(Depth::Rounds(rounds)).max_steps(CHART_STEPS);
            let parse = load("grammar.ud", &text)
                .parser(&options)
                .unwrap()
                .parse(&words);
            let Some(parse) = parse.ok().filter(is_listable) else {
                return false;
            };
            !listed(&parse, case).is_empty()
        },
    );
}

#[test]
fn the_chart_equals_the_plain_solver_where_only_the_context_ends_a_rule() {
    check(25, &["both finish", "ambiguity"], |case| {
        let grammar = Grammar::with_tower(case);
        let start = grammar.start(case, Some(0));
        agree_on_some(&comparison(&grammar, start, case), &grammar, case)
    });
}

#[test]
fn a_call_of_a_category_equals_the_plain_solver() {
    check(60, &["empty rule", "tree", "agreement"], |case| {
        let grammar = Grammar::new(case);
        let words = grammar.sentence(case);
        comparison(&grammar, None, case).agree_on_calls(&grammar.open_start(), &words, case)
    });
}
