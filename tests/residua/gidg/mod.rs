//! Generative Indirect Dependency Grammar, and dependency trees as output.

mod constructs;
mod errors;
mod output;
mod paper;

use residua::Description;

/// The dependency tree of each analysis, sorted.
fn trees(grammar: &Description, sentence: &str) -> Vec<String> {
    let parse = grammar.parse(sentence).unwrap();
    let analyses = parse.analyses().map(Result::unwrap);
    let mut trees: Vec<String> = analyses
        .map(|it| it.dependencies().unwrap().to_string())
        .collect();
    assert_eq!(parse.count().to_u64(), Some(trees.len() as u64));
    trees.sort();
    trees
}
