//! Criterion benchmarks of unification, the agenda and the chart, through the public API.

#![allow(missing_docs)]

use std::hint::black_box;

use criterion::{BenchmarkId, Criterion, criterion_group, criterion_main};
use residua::{Description, Solution};

fn first(query: &str) -> Solution {
    let mut solutions = Description::default().solve(query).unwrap();
    solutions.next().unwrap().unwrap()
}

fn joined(count: usize, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect::<Vec<_>>().join(", ")
}

/// The values are built once, and each iteration only unifies them.
fn unification(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("unification");
    let features = |step: usize| {
        joined(100, |n| {
            format!("f{}: {{case: /nom, acc/, n: {}}}", n * step, n * step)
        })
    };
    let cases = [
        (
            "lists of 1,000",
            "length(X, 1000), length(Y, 1000)".to_owned(),
        ),
        (
            "structures of 100",
            format!("X = {{{}}}, Y = {{{}}}", features(1), features(2)),
        ),
        ("cycles", "X = {f: {f: X}}, Y = {f: {f: {f: Y}}}".to_owned()),
    ];
    for (name, values) in cases {
        let apart = first(&values);
        group.bench_function(name, |bencher| {
            bencher.iter(|| apart.constrain("X = Y").unwrap().next().unwrap().unwrap())
        });
    }
}

fn agenda(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("agenda");
    let apart = "apart([]). apart([X | Xs]) :- dif(X, a), apart(Xs).";
    let description = Description::from_text("apart.ud", apart).unwrap();
    for goals in [100, 10_000] {
        let query = format!("length(_L, {goals}), _L = [X | _], apart(_L)");
        let suspend = || description.solve(&query).unwrap().next().unwrap().unwrap();
        group.bench_function(BenchmarkId::new("suspend all", goals), |bencher| {
            bencher.iter(suspend)
        });
        let partial = suspend();
        let wake = || partial.constrain("X = b").unwrap().next().unwrap().unwrap();
        group.bench_function(BenchmarkId::new("wake one of", goals), |bencher| {
            bencher.iter(wake)
        });
        group.bench_function(BenchmarkId::new("fork with", goals), |bencher| {
            bencher.iter(|| black_box(&partial).clone())
        });
    }
    let splits = || {
        description
            .solve("append(X, Y, [a, b, c, d, e, f, g, h]), member(Z, X)")
            .unwrap()
            .count()
    };
    group.bench_function("split", |bencher| bencher.iter(splits));
}

fn chart(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("chart");
    let catalan = Description::from_text("catalan.cfg", "S -> S S | 'a'").unwrap();
    let words = "a ".repeat(30);
    group.bench_function("count 30 ambiguous words", |bencher| {
        bencher.iter(|| catalan.parse(&words).unwrap().count())
    });
    let german = Description::load("de").unwrap();
    let parse = || german.parse("die Katze schläft").unwrap();
    group.bench_function("parse German", |bencher| bencher.iter(parse));
    let parsed = parse();
    group.bench_function("build its analysis", |bencher| {
        bencher.iter(|| parsed.analyses().next().unwrap().unwrap())
    });
}

criterion_group!(benches, unification, agenda, chart);
criterion_main!(benches);
