//! `residua learn`.

use crate::support::{folder, run};

const GRAMMAR: (&str, &str) = ("g.sdcg", "start(a) ==> [a], ?(start(_)). start(b) ==> [b].");

#[test]
fn lines_without_a_parse_are_named_and_the_rest_is_learned_from() {
    let folder = folder(&[GRAMMAR, ("c.txt", "a b\n\nb a\nzebra\nstart(b)\ta\na")]);
    let done = run(
        folder.path(),
        &["learn", "g.sdcg", "c.txt", "-o", "w.ron"],
        "",
    );
    assert_eq!((done.status, &done.stdout[..]), (1, ""));
    for expected in [
        "c.txt:3:1",
        "c.txt:4:1",
        "`zebra`",
        "c.txt:5:1",
        "2 sentences; 3 of 5 left out",
        "step 1: log-likelihood",
    ] {
        assert!(
            done.stderr.contains(expected),
            "{expected}: {}",
            done.stderr
        );
    }
    let scored = run(
        folder.path(),
        &[
            "parse",
            "g.sdcg",
            "--weights",
            "w.ron",
            "--score",
            "sentence",
            "b",
            "b b",
        ],
        "",
    );
    assert_eq!(
        (scored.status, &scored.stdout[..]),
        (1, "-1.098612\n-inf\n")
    );
}

#[test]
fn a_run_that_fails_leaves_the_old_weights_whole() {
    for (corpus, flags, status, expected) in [
        ("b a", &[][..], 2, "no line that can be learned from"),
        ("", &[], 2, "no line that can be learned from"),
        ("a\nstart(a\ta", &[], 2, "c.txt:2:8"),
        ("a\nstrat(a)\ta", &[], 2, "did you mean `start`"),
        ("a", &["--smoothing", "-1"], 2, "not negative"),
        ("a", &["--tags", "upos"], 2, "not CoNLL-U"),
        ("a a a a", &["--max-steps", "2"], 3, "--max-steps"),
    ] {
        let folder = folder(&[GRAMMAR, ("c.txt", corpus), ("w.ron", "old")]);
        let done = run(
            folder.path(),
            &[&["learn", "g.sdcg", "c.txt", "-o", "w.ron"], flags].concat(),
            "",
        );
        assert!(
            done.status == status && done.stderr.contains(expected),
            "{corpus}: {}",
            done.stderr
        );
        assert_eq!(
            std::fs::read_to_string(folder.path().join("w.ron")).unwrap(),
            "old"
        );
    }
}

#[test]
fn an_interrupted_run_leaves_the_old_weights_whole() {
    use std::io::BufRead;
    use std::process::{Command, Stdio};
    let folder = folder(&[GRAMMAR, ("c.txt", "a b"), ("w.ron", "old")]);
    let mut command = Command::new(env!("CARGO_BIN_EXE_residua"));
    command.args([
        "learn",
        "g.sdcg",
        "c.txt",
        "-o",
        "w.ron",
        "--iterations",
        "1000000000",
    ]);
    let mut child = command
        .current_dir(&folder)
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut lines = std::io::BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(lines.any(|line| line.unwrap().starts_with("step 3")));
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(
        std::fs::read_to_string(folder.path().join("w.ron")).unwrap(),
        "old"
    );
    assert_eq!(folder.path().read_dir().unwrap().count(), 3);
}

#[test]
fn an_output_that_cannot_be_written_is_refused_before_the_work() {
    let folder = folder(&[GRAMMAR, ("c.txt", "a")]);
    for output in ["missing/w.ron", ".", "c.txt", "./g.sdcg"] {
        let done = run(
            folder.path(),
            &["learn", "g.sdcg", "c.txt", "-o", output],
            "",
        );
        assert!(
            done.status == 2 && done.stderr.starts_with("error: cannot write"),
            "{}",
            done.stderr
        );
    }
}
