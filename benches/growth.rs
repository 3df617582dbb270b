//! How costs grow: each case at a usual size and at ten times that. Prints a Markdown table.
//!
//! An argument keeps only the cases whose name contains it.

use std::hint::black_box;
use std::time::{Duration, Instant};

use residua::{Description, Options, Solution};

/// As in the command line.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Prepares the work for a size, untimed, and returns it.
type Case = fn(usize) -> Box<dyn Fn()>;

const CASES: &[(&str, usize, Case)] = &[
    ("unify two lists, cells", 100_000, |n| {
        constraining(&format!("length(X, {n}), length(Y, {n})"), "X = Y")
    }),
    ("append to a list, cells", 100_000, |n| {
        constraining(&format!("length(X, {n})"), "Y = X ++ [a]")
    }),
    ("print a list, cells", 100_000, printing),
    ("fork a state 1,000 times, cells", 100_000, forking),
    ("constrain a fork, cells", 100_000, |n| {
        constraining(&format!("length(X, {n}), X = [Y | _]"), "Y = a")
    }),
    ("wake one goal, goals suspended", 10_000, |n| {
        constraining(&format!("length(L, {n}), L = [X | _], apart(L)"), "X = b")
    }),
    ("load a grammar, rules", 30_000, |n| {
        loading("rules.cfg", rules(n))
    }),
    ("load a RON lexicon, entries", 10_000, |n| {
        loading("lexicon.ron", lexicon(n))
    }),
    (
        "parse 1,000 sentences, entries",
        10_000,
        parsing_with_lexicon,
    ),
    ("count `S -> S S`, words", 10, |n| {
        counting("S -> S S | 'a'", n)
    }),
    ("count `S -> S S`, words", 30, |n| {
        counting("S -> S S | 'a'", n)
    }),
    ("count `S -> S 'a'`, words", 10_000, |n| {
        counting("S -> S 'a' | 'a'", n)
    }),
    ("count `S -> 'a' S`, words", 10_000, |n| {
        counting("S -> 'a' S | 'a'", n)
    }),
    ("count and first meaning, attachable PPs", 2, attaching),
    ("count and first meaning, attachable PPs", 20, attaching),
];

fn solution(query: &str) -> Solution {
    let apart = "apart([]). apart([X | Xs]) :- dif(X, a), apart(Xs).";
    let description = Description::from_text("apart.ud", apart).unwrap();
    description.solve(query).unwrap().next().unwrap().unwrap()
}

fn constraining(query: &str, goal: &'static str) -> Box<dyn Fn()> {
    let state = solution(query);
    Box::new(move || drop(state.constrain(goal).unwrap().next().unwrap().unwrap()))
}

fn printing(cells: usize) -> Box<dyn Fn()> {
    let state = solution(&format!("X = [{}]", vec!["word"; cells].join(", ")));
    Box::new(move || assert!(state.clone().to_string().len() > 5 * cells))
}

fn forking(cells: usize) -> Box<dyn Fn()> {
    let state = solution(&format!("length(X, {cells}), apart(X)"));
    Box::new(move || (0..1000).for_each(|_| drop(black_box(&state).clone())))
}

/// A layered grammar in which every category has five rules.
fn rules(count: usize) -> String {
    let rule = |n: usize| match (n / 5, n % 5) {
        (category, 0) => format!("C{category} -> 'w{category}'\n"),
        (category, k) => format!(
            "C{category} -> C{} 'w{k}' C{}\n",
            (category * 4 + k) % (count / 5),
            n * 7 % (count / 5)
        ),
    };
    (0..count).map(rule).collect()
}

fn lexicon(entries: usize) -> String {
    let entry = |n: usize| match n % 2 {
        0 => format!("\"w{n}\": \"n({{num: sg, sem: p{n}}})\",\n"),
        _ => format!("\"w{n}\": \"v(_) where intransitive(p{n})\",\n"),
    };
    let entries: String = (0..entries).map(entry).collect();
    format!(
        r#"(version: 1,
            relations: ["intransitive(P) :- <* num> = sg, <* sem> = P"],
            rules: {{"clause": "s(V(N)) --> n({{num: A, sem: N}}), v({{num: A, sem: V}})"}},
            entries: {{{entries}}})"#
    )
}

/// Reading and compiling, up to where a sentence can be parsed.
fn loading(name: &'static str, text: String) -> Box<dyn Fn()> {
    Box::new(move || {
        drop(
            Description::from_text(name, &text)
                .unwrap()
                .parser(&Options::new())
                .unwrap(),
        )
    })
}

fn parsing_with_lexicon(entries: usize) -> Box<dyn Fn()> {
    let description = Description::from_text("lexicon.ron", &lexicon(entries)).unwrap();
    let sentence = |n: usize| format!("w{} w{}", n * 7918 % entries, (n * 4218 + 1) % entries);
    let sentences: Vec<String> = (0..1000).map(sentence).collect();
    Box::new(move || {
        sentences
            .iter()
            .for_each(|sentence| assert!(!description.parse(sentence).unwrap().is_empty()))
    })
}

fn counting(grammar: &str, words: usize) -> Box<dyn Fn()> {
    let (description, sentence) = (
        Description::from_text("list.cfg", grammar).unwrap(),
        "a ".repeat(words),
    );
    Box::new(move || {
        assert_ne!(
            description.parse(&sentence).unwrap().count().to_u64(),
            Some(0)
        )
    })
}

fn attaching(phrases: usize) -> Box<dyn Fn()> {
    let grammar = r#"
        s({sem: M}) --> np(S), vp(V) where <S num> = <V num>, M = <S sem> ++ <V sem>.
        vp({num: N, sem: [see | M]}) --> v(N), np({sem: M}).
        vp({num: N, sem: A ++ B}) --> vp({num: N, sem: A}), pp(B).
        np({num: N, sem: [both(A, B)]}) --> np({num: N, sem: A}), pp(B).
        np({num: pl, sem: [owls]}) --> "owls".
        pp([near(M)]) --> "near", np({sem: M}).
        v(pl) --> "see".
    "#;
    let sentence = format!("owls see owls{}", " near owls".repeat(phrases));
    Box::new(move || {
        let parse = Description::from_text("attach.ud", grammar)
            .unwrap()
            .parse(&sentence)
            .unwrap();
        assert_ne!(parse.count().to_u64(), Some(1));
        assert!(
            parse
                .analyses()
                .next()
                .unwrap()
                .unwrap()
                .get("sem")
                .is_some()
        );
    })
}

/// The median of as many runs as fit in half a second, and of at least three.
fn seconds(work: &dyn Fn()) -> f64 {
    let (started, mut times) = (Instant::now(), Vec::new());
    while times.len() < 3 || started.elapsed() < Duration::from_millis(500) {
        let run = Instant::now();
        work();
        times.push(run.elapsed());
    }
    times.sort();
    times[times.len() / 2].as_secs_f64()
}

fn main() {
    let wanted = std::env::args()
        .skip(1)
        .find(|argument| !argument.starts_with('-'))
        .unwrap_or_default();
    println!("| case | size | ms | ms at ten times | growth |\n|---|---|---|---|---|");
    for &(name, size, case) in CASES.iter().filter(|(name, ..)| name.contains(&wanted)) {
        let [usual, large] = [size, 10 * size].map(|size| 1000.0 * seconds(&case(size)));
        println!(
            "| {name} | {size} | {usual:.3} | {large:.3} | {:.1} |",
            large / usual
        );
    }
}
