//! Learning: EM on ATIS, the two taggers, and the experiment of the SDCG paper. Prints a Markdown
//! table. `RESIDUA_DATA` names the folder with `nltk_data` and `ewt`.
//!
//! An argument keeps only the cases whose name contains it.

mod sample;

use std::fmt::Display;
use std::path::PathBuf;
use std::process::Command;
use std::time::Instant;

use residua::{Corpus, Description, Learning, Options, Tags, Trainer};

/// As in the command line.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

type Outcome = Result<(), Box<dyn std::error::Error>>;
type Case = fn(&str) -> Outcome;

const CASES: &[(&str, Case)] = &[
    ("ATIS", atis),
    ("tagger", tagger),
    ("one-rule-tagger", tagger),
    ("English, 4,000 sentences", |name| english(name, 4000)),
    ("English, 40,000 sentences", |name| english(name, 40_000)),
];

fn main() -> Outcome {
    // Each case has a process of its own, so that the peak of memory is its own too.
    if let Ok(own) = std::env::var("RESIDUA_BENCH_CASE") {
        let (name, run) = CASES
            .iter()
            .find(|case| case.0 == own)
            .ok_or("no such case")?;
        run(name)?;
        let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
        let peak = status.lines().find_map(|line| {
            line.strip_prefix("VmHWM:")?
                .trim_matches(|c: char| !c.is_ascii_digit())
                .parse::<u64>()
                .ok()
        });
        peak.into_iter()
            .for_each(|kilobytes| row(name, "peak memory", format!("{} MB", kilobytes >> 10)));
        return Ok(());
    }
    let wanted = std::env::args()
        .skip(1)
        .find(|own| !own.starts_with('-'))
        .unwrap_or_default();
    println!("| case | measure | result |\n|---|---|---|");
    for (name, _) in CASES.iter().filter(|case| case.0.contains(&wanted)) {
        if !Command::new(std::env::current_exe()?)
            .env("RESIDUA_BENCH_CASE", name)
            .status()?
            .success()
        {
            return Err(format!("the case `{name}` failed").into());
        }
    }
    Ok(())
}

fn row(case: &str, measure: &str, result: impl Display) {
    println!("| {case} | {measure} | {result} |");
}

fn seconds(since: Instant) -> String {
    format!("{:.3} s", since.elapsed().as_secs_f64())
}

fn data(path: &str) -> Result<PathBuf, &'static str> {
    let folder =
        std::env::var_os("RESIDUA_DATA").ok_or("RESIDUA_DATA must name the data folder")?;
    Ok(PathBuf::from(folder).join(path))
}

/// Steps as the command line does by default, and returns how many it took.
fn settle(trainer: &mut Trainer) -> usize {
    (1..1000)
        .find(|_| trainer.long_step() <= 1e-6)
        .unwrap_or(999)
}

fn atis(name: &str) -> Outcome {
    let folder = data("nltk_data/grammars/large_grammars")?;
    let suite =
        String::from_utf8_lossy(&std::fs::read(folder.join("atis_sentences.txt"))?).into_owned();
    let parsed = suite
        .lines()
        .filter_map(|line| line.split_once(':'))
        .filter(|(count, _)| count.trim().parse::<u64>().is_ok_and(|count| count > 0));
    let corpus: Vec<&str> = parsed.map(|(_, sentence)| sentence).collect();
    let started = Instant::now();
    let parser = Description::load(folder.join("atis.cfg"))?.parser(&Options::new())?;
    row(name, "load the grammar", seconds(started));
    let (started, corpus) = (
        Instant::now(),
        Corpus::from_text("atis.txt", &corpus.join("\n"))?,
    );
    let mut trainer = parser.trainer(&corpus, &Learning::new().adjust_for_failure(false))?;
    row(
        name,
        &format!("parse {} sentences", corpus.len()),
        seconds(started),
    );
    let started = Instant::now();
    (0..26).for_each(|_| _ = trainer.step());
    row(
        name,
        "26 steps of EM",
        format!("{:.4} s", started.elapsed().as_secs_f64()),
    );
    row(
        name,
        "log-likelihood",
        format!("{:.2}", trainer.log_likelihood()),
    );
    Ok(())
}

fn tagger(name: &str) -> Outcome {
    let started = Instant::now();
    let (grammar, corpus) = (
        Description::load(name)?,
        Corpus::load(data("ewt/train.conllu")?)?.with_tags(Tags::Upos)?,
    );
    let mut trainer = grammar
        .parser(&Options::new())?
        .trainer(&corpus, &Learning::new().smoothing(0.01))?;
    settle(&mut trainer);
    let file = trainer.weights().to_ron();
    row(
        name,
        &format!("train on {} sentences", corpus.len()),
        seconds(started),
    );
    drop((trainer, corpus));

    let (test, started) = (
        std::fs::read_to_string(data("ewt/dev.conllu")?)?,
        Instant::now(),
    );
    let weights = grammar.weights_from_text("weights.ron", &file)?;
    let parser = grammar.parser(&Options::new().weights(&weights).start("start(T)"))?;
    let (mut right, mut all) = (0, 0);
    for sentence in test.split("\n\n").filter(|own| !own.trim().is_empty()) {
        let rows = sentence
            .lines()
            .map(|line| line.split('\t').collect::<Vec<_>>());
        let words = rows.filter(|row| row[0].parse::<u32>().is_ok());
        let (words, gold): (Vec<&str>, Vec<&str>) = words.map(|row| (row[1], row[3])).unzip();
        let best = parser
            .parse(&words.join(" "))?
            .best_first()
            .next()
            .ok_or("no analysis")??;
        let tags = best.get("T").ok_or("no tags")?.to_string();
        right += tags
            .split('\'')
            .skip(1)
            .step_by(2)
            .zip(&gold)
            .filter(|(a, b)| a == *b)
            .count();
        all += gold.len();
    }
    row(
        name,
        &format!("load the weights and tag {all} words, on one core"),
        seconds(started),
    );
    row(
        name,
        "UPOS accuracy",
        format!("{:.1}%", 100.0 * right as f64 / all as f64),
    );
    Ok(())
}

fn english(name: &str, size: usize) -> Outcome {
    let mut sampler = sample::Sampler::new();
    let sentences: Vec<String> = (0..size).map(|_| sampler.sentence()).collect();
    let lengths = || sentences.iter().map(|sentence| sentence.split(' ').count());
    let [least, most] = [lengths().min(), lengths().max()].map(Option::unwrap_or_default);
    let mean = lengths().sum::<usize>() as f64 / size as f64;
    row(
        name,
        "words in a sampled sentence",
        format!("{least} to {most}, mean {mean:.1}"),
    );

    let started = Instant::now();
    let grammar = Description::load(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/benches/learning/english.sdcg"
    ))?;
    let corpus = Corpus::from_text("sample.txt", &sentences.join("\n"))?;
    let mut trainer = grammar
        .parser(&Options::new())?
        .trainer(&corpus, &Learning::new())?;
    assert!(
        trainer.adjusts_for_failure()
            && trainer.skipped().is_empty()
            && trainer.warnings().is_empty()
    );
    row(name, "load, parse and sum the failures", seconds(started));
    let stepping = Instant::now();
    let steps = settle(&mut trainer);
    row(
        name,
        "one step of failure-adjusted EM",
        format!("{:.4} s", stepping.elapsed().as_secs_f64() / steps as f64),
    );
    row(
        name,
        &format!("train in all, with {steps} steps to the default tolerance"),
        seconds(started),
    );

    row(
        name,
        "log-likelihood given success",
        format!("{:.0}", trainer.log_likelihood()),
    );

    let parser = grammar.parser(&Options::new().weights(&trainer.weights()))?;
    let mut times = Vec::new();
    for sentence in &sentences {
        let started = Instant::now();
        std::hint::black_box(
            parser
                .parse(sentence)?
                .best_first()
                .next()
                .ok_or("no analysis")??,
        );
        times.push(1000.0 * started.elapsed().as_secs_f64());
    }
    times.sort_by(f64::total_cmp);
    let (mean, slow) = (
        times.iter().sum::<f64>() / size as f64,
        times[size * 99 / 100],
    );
    row(
        name,
        "best parse of a sentence, on one core",
        format!("mean {mean:.3} ms, 99% within {slow:.3} ms"),
    );
    Ok(())
}
