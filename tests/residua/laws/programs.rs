//! Descriptions and queries with every kind of goal, written in the notation.

use residua::{Depth, Description, Solution};

use super::answers::{finished, options};
use super::case::Case;
use super::values::TYPES;
use crate::support::load;

/// The capitals `L` and `M` stand for lists, `A` and `B` for atoms, `S` and `T` for structures.
const GOALS: &[(&str, &str)] = &[
    ("equation", "L = M"),
    ("equation", "A = B"),
    ("equation", "S = T"),
    ("append", "append(L, M, L)"),
    ("append", "append(L, [A], M)"),
    ("concatenation", "L ++ M = L"),
    ("concatenation", "L = M ++ [A] ++ M"),
    ("member", "member(A, L)"),
    ("member", "member(S, [T, T])"),
    ("select", "select(A, L, M)"),
    ("length", "length(L, N)"),
    ("length", "length(L, /1, 2/)"),
    ("dif", "dif(A, B)"),
    ("dif", "dif(L, M)"),
    ("dif", "dif(S, T)"),
    ("arithmetic", "#(N1 > 1)"),
    ("negation", "\\+ member(A1, [a, A2])"),
    ("condition", "(#(N1 > 1) -> A = a ; L = M)"),
    ("arithmetic", "#(N1 > 1), N1 = {1, 2}"),
    ("negation", "\\+ A1 = a, member(A1, [a, b])"),
    ("condition", "(A2 = a -> L = [] ; L = M), A2 = {a, b}"),
    ("dif", "dif(A1, A2), select(A1, [a, b], [A2])"),
    ("path", "<S f> = A"),
    ("variable segment", "<S Q> = A"),
    ("variable segment", "Q = {f, g}"),
    ("repeated segment", "<S h* f> = A"),
    ("repeated segment", "<S (g|h)+ f> = A"),
    ("repeated segment", "<S h*> = T"),
    ("repeated segment", "S = {h: H1 & {g: A}}, <H1 h+ f> = B"),
    ("general disjunction", "S = {T, T}"),
    ("general disjunction", "L = {M, [A | M]}"),
    ("disjunction of goals", "(A = B ; member(A, L), dif(A, B))"),
    ("variable label", "Q1(A) = {f(a), g(B)}"),
    ("relation", "pair(A, L)"),
    ("recursion", "walk(L, S)"),
    ("mutual recursion", "even(L)"),
    ("template", "S = !marked(A)"),
];

pub fn kinds() -> Vec<&'static str> {
    GOALS.iter().map(|&(kind, _)| kind).collect()
}

const HEADS: &[(&str, &[&str])] = &[
    ("pair(A, L)", &[]),
    ("pair(A, L)", &[]),
    ("walk([], S)", &[]),
    ("walk([A | L1], S)", &["walk(L1, T)"]),
    ("even([])", &[]),
    ("even([A | L1])", &["odd(L1)"]),
    ("odd(L1)", &["(L1 = [a] ; L1 = [_ | L2], even(L2))"]),
    ("marked(A1)", &["<* f> = A1"]),
    ("marked(A1)", &["* = {h: !marked(A1)}"]),
];

/// Fills each of a pattern's capitals with a variable or a value of its sort.
fn fill(case: &mut Case, pattern: &str) -> String {
    let mut text = String::new();
    let mut letters = pattern.chars().peekable();
    while let Some(letter) = letters.next() {
        let is_variable = letters.peek().is_some_and(char::is_ascii_digit);
        let choices: &[&str] = match letter {
            _ if is_variable => &[],
            'A' | 'B' => &["A1", "A1", "A2", "A2", "a", "b", "/a, b/", "~/a/", "_"],
            'L' | 'M' => &[
                "L1", "L1", "L2", "L2", "_", "[]", "[A]", "[A, B]", "[A | L]",
            ],
            'S' | 'T' if pattern.starts_with('<') && text.len() == 1 => &["S1", "S2"],
            'S' | 'T' => &[
                "S1",
                "S1",
                "S2",
                "S2",
                "{f: A}",
                "{h: S}",
                "noun{f: A}",
                "verb{h: S}",
            ],
            'N' => &["N1", "N1", "2"],
            'Q' => &["Q1"],
            _ => &[],
        };
        match choices {
            [] => text.push(letter),
            _ => {
                let choice = case.pick(choices);
                text += &fill(case, choice);
            }
        }
    }
    text
}

pub fn goal(case: &mut Case) -> String {
    let pattern = case.pick_kind(GOALS);
    fill(case, pattern)
}

/// A goal that calls none of the description's own relations.
fn built_in_goal(case: &mut Case) -> String {
    let (_, pattern) = case.pick(&GOALS[..GOALS.len() - 4]);
    fill(case, pattern)
}

#[derive(Clone)]
pub struct Program {
    pub clauses: Vec<(String, Vec<String>)>,
    pub goals: Vec<String>,
}

impl Program {
    pub fn new(case: &mut Case) -> Self {
        let clause = |&(head, body): &(&str, &[&str])| {
            let mut goals = case.several(0, 1, built_in_goal);
            goals.extend(body.iter().map(|goal| fill(case, goal)));
            (fill(case, head), goals)
        };
        Self {
            clauses: HEADS.iter().map(clause).collect(),
            goals: case.several(1, 4, goal),
        }
    }

    pub fn query(&self) -> String {
        let goals = self.goals.join(", ");
        format!("All = all(A1, A2, L1, L2, S1, S2, N1, Q1), {goals}")
    }

    pub fn load(&self, case: &mut Case) -> Description {
        let mut text = TYPES.to_owned();
        for (head, goals) in &self.clauses {
            let neck = if goals.is_empty() { "" } else { " :- " };
            text += &format!("{head}{neck}{}.\n", goals.join(", "));
        }
        case.show(format_args!("{text}% query: {}", self.query()));
        load("program.ud", &text)
    }

    /// All solutions, unless a limit is hit.
    pub fn solve(&self, description: &Description, rounds: u32) -> Option<Vec<Solution>> {
        let options = options(Depth::Rounds(rounds));
        finished(description.solve_with(&self.query(), &options).unwrap())
    }
}
