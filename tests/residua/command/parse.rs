//! `residua parse`

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};

use super::{GRAMMAR, assert_says, residua, with_files};
use crate::support::folder;

#[test]
fn sentences_come_from_arguments_a_file_or_standard_input() {
    let lines = "Kim sleeps\r\n\n  \nKim and Kim and sheep sleep";
    let files = [("g.ud", GRAMMAR), ("in.txt", lines)];
    for (arguments, stdin) in [
        ("'Kim sleeps' 'Kim and Kim and sheep sleep'", ""),
        ("--input in.txt", ""),
        ("", lines),
    ] {
        let done = with_files(&files, &format!("parse g.ud --count {arguments}"), stdin);
        assert_eq!(
            (done.status, &*done.stdout, &*done.stderr),
            (0, "1\n2\n", "")
        );
    }
}

#[test]
fn no_analysis_and_unknown_words_give_status_1() {
    let done = residua(
        "parse g.ud --count 'Kim sleep' 'shep sleep' 'Kim sleeps'",
        "",
    );
    assert_eq!(done.stdout, "0\n0\n1\n");
    assert_says(
        &done,
        1,
        &["sentence 2: unknown word `shep`; did you mean `sheep`?"],
    );
}

#[test]
fn partial_analyses_count_and_are_announced() {
    let done = residua("parse g.ud --count 'Kim slept'", "");
    assert_eq!(done.stdout, "1\n");
    assert_says(&done, 0, &["partial"]);
    assert!(
        residua("parse g.ud 'Kim slept'", "")
            .stdout
            .contains("where dif(sg, _1)")
    );
}

#[test]
fn show_and_tree_give_a_line_for_each_analysis() {
    let stdout = |arguments| residua(&format!("parse g.ud {arguments}"), "").stdout;
    assert_eq!(
        stdout("--show num 'sheep sleeps' 'sheep sleep'"),
        "sg\npl\n"
    );
    assert_eq!(stdout("--start 'np(X)' --show X sheep"), "/pl, sg/\n");
    assert_eq!(
        stdout("--format tree 'sheep sleep'"),
        "(s{num: pl} (np[pl] (n[pl] sheep)) (v[pl] sleep))\n"
    );
    let ambiguous = "'Kim and Kim and Kim and Kim and Kim sleep'";
    let lines = |flags| {
        residua(&format!("parse g.ud {flags} {ambiguous}"), "")
            .stdout
            .lines()
            .count()
    };
    assert_eq!(
        [lines("--format tree"), lines("--format tree --limit 3")],
        [14, 3]
    );
}

#[test]
fn json_is_one_object_for_each_sentence_whatever_became_of_it() {
    let done = residua(
        "parse g.ud --format json --max-steps 9999",
        "Kim sleeps\n\"Kim\\\nKim loops\n",
    );
    let objects = done
        .stdout
        .lines()
        .map(|line| serde_json::from_str(line).unwrap());
    let objects: Vec<Value> = objects.collect();
    assert_eq!(objects[0]["analyses"][0]["category"], "s({num: sg})");
    assert_eq!(objects[1]["unknown_words"], json!(["\"Kim\\"]));
    let ends: Vec<_> = objects
        .iter()
        .map(|one| [&one["count"], &one["stopped"]])
        .collect();
    assert_eq!(
        json!(ends),
        json!([["1", "finished"], ["0", "finished"], [null, "steps"]])
    );
}

#[test]
fn a_runaway_rule_is_named_and_does_not_stop_the_next_sentence() {
    let done = residua(
        "parse g.ud --count --max-steps 9999",
        "Kim loops\nKim sleep\nKim sleeps\n",
    );
    assert_eq!(done.stdout, "?\n0\n1\n");
    assert_says(
        &done,
        3,
        &["sentence 1", "g.ud:10:1", "\"loops\"", "--max-steps"],
    );
}

#[test]
fn the_number_of_jobs_changes_no_output() {
    let verbs = [
        "sleep", "sleeps", "slept", "snores", "sleep", "loops", "sleep",
    ];
    let sentence = |n: usize| format!("{}sheep {}\n", "Kim and ".repeat(n % 5), verbs[n % 7]);
    let input: String = (0..400).map(sentence).collect();
    let [one, many] = [1, 4].map(|jobs| {
        residua(
            &format!("parse g.ud --max-steps 3000 --jobs {jobs}"),
            &input,
        )
    });
    assert_eq!((one.status, many.status), (3, 3));
    assert!(one.stdout == many.stdout && one.stderr == many.stderr);
}

fn spawn(folder: &std::path::Path, arguments: &[&str]) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_residua"));
    command
        .args(arguments)
        .current_dir(folder)
        .stdin(Stdio::piped());
    command
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

/// Reads a line of output, and closes the pipe.
fn first_line(child: &mut Child) -> String {
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    lines.next().unwrap().unwrap()
}

#[test]
fn a_result_comes_before_the_input_ends() {
    let folder = folder(&[("g.ud", GRAMMAR)]);
    let mut child = spawn(folder.path(), &["parse", "g.ud", "--count", "--jobs", "2"]);
    writeln!(child.stdin.as_ref().unwrap(), "Kim sleeps").unwrap();
    assert_eq!(first_line(&mut child), "1");
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let folder = folder(&[("g.ud", r#"s --> s, s. s --> "a"."#)]);
    let long = "a ".repeat(30);
    for arguments in [
        &[
            "parse", "g.ud", "--format", "tree", "--jobs", "2", &long, &long,
        ][..],
        &["solve", "--depth", "unbounded", "length(L, N)"],
    ] {
        let mut child = spawn(folder.path(), arguments);
        assert!(!first_line(&mut child).is_empty());
        let done = child.wait_with_output().unwrap();
        assert_eq!((done.status.code(), &done.stderr[..]), (Some(0), &[][..]));
    }
}
