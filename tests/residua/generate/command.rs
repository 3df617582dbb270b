//! `residua generate`, and its bad input.

use super::CATS;
use crate::support::{Run, folder, run};

fn generate(arguments: &[&str]) -> Run {
    let files = folder(&[
        ("cats.ud", CATS),
        ("list.cfg", "S -> S 'a' | 'a'"),
        ("none.pl", "fact(1)."),
        ("coin.sdcg", "start ==> [heads].\nstart ==> [tails].\n"),
        ("corpus.txt", "tails\n"),
    ]);
    if arguments.contains(&"--weights") {
        let learn = ["learn", "coin.sdcg", "corpus.txt", "-o", "weights.ron"];
        assert_eq!(run(files.path(), &learn, "").status, 0);
    }
    run(files.path(), &[&["generate"], arguments].concat(), "")
}

#[test]
fn a_limit_that_was_hit_is_said() {
    let run = generate(&["list.cfg", "--limit", "2"]);
    assert_eq!((run.status, &*run.stdout), (0, "a\na a\n"));
    assert!(run.stderr.contains("stopped at `--limit`"));
    let run = generate(&["list.cfg", "--max-memory", "1"]);
    assert_eq!(run.status, 3);
    assert!(run.stdout.starts_with("a\na a\n") && run.stderr.contains("--max-memory"));
}

#[test]
fn no_sentence_and_bad_input_have_their_status_and_cause() {
    let cases: [(&[&str], i32, &str); 7] = [
        (&["cats.ud", "--max-words", "1"], 1, "at most 1 word"),
        (&["cats.ud", "--meaning", "snow(E)"], 1, "covers snow(E)"),
        (&["cats.ud", "--meaning", "rain(E"], 2, "meaning:1:7"),
        (&["cats.ud", "--start", "nq(_, _)"], 2, "start:1:1"),
        (&["list.cfg", "--meaning", "x"], 2, "states no meanings"),
        (&["list.cfg", "--seed", "1"], 2, "--sample"),
        (&["none.pl"], 2, "no grammar rules"),
    ];
    for (arguments, status, cause) in cases {
        let run = generate(arguments);
        assert_eq!((run.status, &*run.stdout), (status, ""), "{arguments:?}");
        assert!(run.stderr.contains(cause), "{}", run.stderr);
    }
}

#[test]
fn learned_weights_rule_samples_and_order() {
    let run = generate(&["coin.sdcg", "--weights", "weights.ron", "--sample", "9"]);
    assert_eq!(run.stdout, "tails\n".repeat(9));
    let run = generate(&["coin.sdcg", "--weights", "weights.ron"]);
    assert_eq!(run.stdout, "tails\nheads\n");
}
