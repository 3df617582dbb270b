//! Programs over trees alone, as data, so that the reference interpreter can run them too.

use std::fmt;

use residua::Description;

use super::answers::Answer;
use super::case::Case;
use super::reference::{Found, Reference};
use crate::support::load;

#[derive(Clone, PartialEq)]
pub enum Term {
    Variable(usize),
    Tree(&'static str, Vec<Term>),
}

#[derive(Clone)]
pub enum Goal {
    Equal(Term, Term),
    Dif(Term, Term),
    Call(Term),
    Either(Vec<Vec<Goal>>),
}

#[derive(Clone)]
pub struct Clause {
    pub head: Term,
    pub body: Vec<Goal>,
}

use Term::{Tree, Variable};

impl Term {
    pub fn name(&self) -> &str {
        match self {
            Variable(_) => "",
            Tree(name, _) => name,
        }
    }

    pub fn branches(&self) -> &[Self] {
        match self {
            Variable(_) => &[],
            Tree(_, branches) => branches,
        }
    }

    pub fn substituted(&self, value: &dyn Fn(usize) -> Self) -> Self {
        match self {
            Variable(variable) => value(*variable),
            Tree(name, branches) => Tree(
                name,
                branches
                    .iter()
                    .map(|branch| branch.substituted(value))
                    .collect(),
            ),
        }
    }

    fn renamed(&self, offset: usize) -> Self {
        self.substituted(&|variable| Variable(variable + offset))
    }
}

fn renamed(goals: &[Goal], offset: usize) -> Vec<Goal> {
    let rename = |goal: &Goal| match goal {
        Goal::Equal(a, b) => Goal::Equal(a.renamed(offset), b.renamed(offset)),
        Goal::Dif(a, b) => Goal::Dif(a.renamed(offset), b.renamed(offset)),
        Goal::Call(call) => Goal::Call(call.renamed(offset)),
        Goal::Either(branches) => Goal::Either(
            branches
                .iter()
                .map(|goals| renamed(goals, offset))
                .collect(),
        ),
    };
    goals.iter().map(rename).collect()
}

impl Clause {
    pub fn renamed(&self, offset: usize) -> Self {
        Self {
            head: self.head.renamed(offset),
            body: renamed(&self.body, offset),
        }
    }
}

fn joined(items: &[impl ToString], separator: &str) -> String {
    let texts: Vec<String> = items.iter().map(ToString::to_string).collect();
    texts.join(separator)
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Variable(variable) => write!(f, "X{variable}"),
            Tree(name, branches) if branches.is_empty() => f.write_str(name),
            Tree("cons", cell) => write!(f, "[{} | {}]", cell[0], cell[1]),
            Tree(name, branches) => write!(f, "{name}({})", joined(branches, ", ")),
        }
    }
}

impl fmt::Display for Goal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Equal(a, b) => write!(f, "{a} = {b}"),
            Self::Dif(a, b) => write!(f, "dif({a}, {b})"),
            Self::Call(call) => call.fmt(f),
            Self::Either(branches) => {
                let branches: Vec<String> =
                    branches.iter().map(|goals| joined(goals, ", ")).collect();
                write!(f, "({})", branches.join(" ; "))
            }
        }
    }
}

fn atom(case: &mut Case) -> Term {
    Tree(case.pick(&["a", "b", "c"]), Vec::new())
}

/// A term over three variables.
fn term(case: &mut Case) -> Term {
    match case.below(10) {
        0 | 1 => atom(case),
        2 => Tree("s", vec![term(case)]),
        3 => Tree("cons", vec![term(case), term(case)]),
        _ => Variable(case.below(3)),
    }
}

fn goal(case: &mut Case, relations: &[&'static str]) -> Goal {
    match case.below(8) {
        0 => Goal::Equal(Variable(case.below(3)), term(case)),
        1 | 2 => Goal::Dif(Variable(case.below(3)), term(case)),
        3 => Goal::Either(case.several(2, 3, |case| {
            case.several(1, 2, |case| goal(case, relations))
        })),
        _ => Goal::Call(Tree(case.pick(relations), vec![term(case), term(case)])),
    }
}

/// A clause that ends the recursion, and some that take a cell or a branch off an argument.
fn recursive_relation(
    case: &mut Case,
    name: &'static str,
    callees: &[&'static str],
) -> Vec<Clause> {
    let mut clauses = case.several(1, 2, |case| {
        let shell = case.pick(&[
            Tree("s", vec![Variable(3)]),
            Tree("cons", vec![Variable(0), Variable(3)]),
        ]);
        let mut calls = [vec![shell, term(case)], vec![Variable(3), term(case)]];
        if case.one_in(3) {
            calls.iter_mut().for_each(|arguments| arguments.reverse());
        }
        let [head, call] = calls.map(|arguments| Tree(name, arguments));
        let mut body = case.several(0, 1, |case| goal(case, callees));
        // An equation would add to the parts of the head, which the reference does not follow.
        body.retain(|goal| !matches!(goal, Goal::Equal(..)));
        body.push(Goal::Call(call));
        Clause { head, body }
    });
    clauses.push(Clause {
        head: Tree(name, vec![term(case), term(case)]),
        body: Vec::new(),
    });
    clauses
}

/// Three variables that must differ and have few values: costly to refute, and so worth blaming.
fn pigeonholes(case: &mut Case) -> Vec<Goal> {
    let mut goals = Vec::new();
    for variable in 0..3 {
        let holes = case.several(2, 4, |case| {
            vec![Goal::Equal(Variable(variable), atom(case))]
        });
        goals.extend([
            Goal::Either(holes),
            Goal::Dif(Variable(variable), Variable((variable + 1) % 3)),
        ]);
    }
    goals
}

#[derive(Clone)]
pub struct Horn {
    pub clauses: Vec<Clause>,
    pub goals: Vec<Goal>,
}

impl Horn {
    /// The query has groups of goals that share one variable with the next group, or none.
    pub fn new(case: &mut Case) -> Self {
        let mut clauses = case.several(2, 4, |case| Clause {
            head: Tree("fact", vec![atom(case), term(case)]),
            body: Vec::new(),
        });
        clauses.extend(recursive_relation(case, "p", &["fact"]));
        clauses.extend(recursive_relation(case, "q", &["fact", "p"]));
        let (mut goals, mut offset) = (Vec::new(), 0);
        for _ in 0..=case.below(3) {
            let group = match case.one_in(3) {
                true => pigeonholes(case),
                false => case.several(1, 2, |case| goal(case, &["fact", "p", "q"])),
            };
            goals.extend(renamed(&group, offset));
            offset += case.pick_kind(&[("linked groups", 2), ("independent groups", 3)]);
        }
        Self { clauses, goals }
    }

    fn shown() -> Term {
        Tree("all", (0..9).map(Variable).collect())
    }

    pub fn query(&self) -> String {
        format!("All = {}, {}", Self::shown(), joined(&self.goals, ", "))
    }

    pub fn load(&self, case: &mut Case) -> Description {
        let clause = |Clause { head, body }: &Clause| match body.is_empty() {
            true => format!("{head}.\n"),
            false => format!("{head} :- {}.\n", joined(body, ", ")),
        };
        let text: String = self.clauses.iter().map(clause).collect();
        case.show(format_args!("{text}% query: {}", self.query()));
        load("horn.ud", &text)
    }

    /// What the reference interpreter finds, those with fewer rounds first.
    pub fn expected(&self, depth: u32) -> Option<Vec<Found>> {
        Reference::solve(&self.clauses, &self.goals, &Self::shown(), depth).ok()
    }
}

pub fn as_answers(found: &[Found]) -> Vec<Answer> {
    let description = Description::default();
    let answer = |found: &Found| {
        let mut read = description
            .solve(&format!("All = {}", found.value))
            .unwrap();
        (
            read.next().unwrap().unwrap().get("All").unwrap(),
            found.is_partial,
        )
    };
    found.iter().map(answer).collect()
}
