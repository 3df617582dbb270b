//! Dependency trees on the command line.

use std::process::Command;

use crate::support::{folder, run};

const GRAMMAR: &str = r#"
    <s> -> (<np> "a vazut", "a vazut"{lemma: vedea, num: pl}(@subj@(<np>())))
    <np> -> (#word#:1 "si" #word#:2, @conj@(#word#:1(), #word#:2() / @cc@("si"())))"#;

fn parse(format: &str, sentences: &str) -> String {
    let files = folder(&[("g.gidg", GRAMMAR)]);
    run(
        files.path(),
        &["parse", "g.gidg", "--format", format],
        sentences,
    )
    .stdout
}

#[test]
fn the_first_conjunct_heads_a_coordination_in_conllu() {
    let expected = "# text = x si y a vazut\n\
        1\tx\t_\t_\t_\t_\t4\tsubj\t_\t_\n\
        2\tsi\t_\t_\t_\t_\t1\tcc\t_\t_\n\
        3\ty\t_\t_\t_\t_\t1\tconj\t_\t_\n\
        4\ta vazut\tvedea\t_\t_\tnum=pl\t0\troot\t_\t_\n\n";
    assert_eq!(parse("conllu", "x si y a vazut"), expected);
}

#[test]
fn every_format_has_the_tree() {
    let tree = r#""a vazut"(@subj@(@conj@("\""(), "y"() / @cc@("si"()))))"#;
    let sentence = "\" si y a vazut";
    assert_eq!(parse("tree", sentence).trim_end(), tree);
    assert!(parse("text", sentence).contains(tree));
    let json: serde_json::Value = serde_json::from_str(&parse("json", sentence)).unwrap();
    assert_eq!(json["analyses"][0]["dependencies"], tree);
}

#[test]
fn conllu_needs_a_dependency_grammar() {
    let files = folder(&[("g.cfg", "S -> 'a'")]);
    let done = run(
        files.path(),
        &["parse", "g.cfg", "--format", "conllu", "a"],
        "",
    );
    assert!(done.status == 2 && done.stderr.contains("needs a dependency grammar"));
}

#[test]
#[ignore = "needs Python with the conllu package"]
fn the_conllu_package_reads_hostile_words_back() {
    let written = parse("conllu", "# si _ a vazut\n1-2 si a=b|c a vazut\n");
    let script = "import conllu, sys\n\
        for s in conllu.parse(sys.argv[1]): print(*(f\"{w['form']}:{w['head']}:{w['deprel']}\" for w in s))";
    let python = std::env::var("RESIDUA_PYTHON").unwrap_or("python3".into());
    let read = Command::new(python)
        .args(["-c", script, &written])
        .output()
        .unwrap();
    assert_eq!(
        String::from_utf8_lossy(&read.stdout),
        "#:4:subj si:1:cc _:1:conj a vazut:0:root\n1-2:4:subj si:1:cc a=b|c:1:conj a vazut:0:root\n"
    );
}
