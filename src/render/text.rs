//! Solutions and trees as text.

use crate::api::{Analysis, Solution, Tree, Value};
use crate::term::{Symbol, write_atom};

/// Past this depth a tree is indented no further, or a deep one would take quadratic space.
const DEEPEST_INDENT: usize = 60;

fn bindings(solution: &Solution) -> impl Iterator<Item = (&str, String)> {
    let texts = solution
        .bindings()
        .into_iter()
        .map(|(name, value)| (name, value.to_string()));
    texts.filter(|(name, text)| name != text)
}

/// On one line, or with a line for each binding and goal.
pub(crate) fn solution_text(solution: &Solution, lines: bool) -> String {
    let equations: Vec<String> = bindings(solution)
        .map(|(name, text)| format!("{name} = {text}"))
        .chain(solution.meaning().map(|meaning| format!("means {meaning}")))
        .collect();
    let mut text = if equations.is_empty() {
        "true".to_owned()
    } else {
        equations.join(if lines { "\n" } else { ", " })
    };
    for (index, goal) in solution.residual().iter().enumerate() {
        text += match (index, lines) {
            (0, true) => "\nwhere ",
            (_, true) => ",\n      ",
            (0, false) => " where ",
            (_, false) => ", ",
        };
        text += &goal.to_string();
    }
    text
}

pub(crate) fn analysis_text(analysis: &Analysis) -> String {
    let mut text = bracketed(analysis.tree(), true);
    if let Some(dependencies) = analysis.dependencies() {
        text += &format!("\n{dependencies}");
    }
    for (name, value) in bindings(analysis.solution()).filter(|&(name, _)| name != "*") {
        text += &format!("\n{name} = {value}");
    }
    if let Some(meaning) = analysis.solution().meaning() {
        text += &format!("\nmeans {meaning}");
    }
    for (index, goal) in analysis.residual().iter().enumerate() {
        text += &format!(
            "{}{goal}",
            if index == 0 { "\nwhere " } else { ",\n      " }
        );
    }
    text
}

/// `(S (NP ...) ...)`, on one line or with each phrase on its own.
pub(crate) fn bracketed(tree: Tree<'_>, lines: bool) -> String {
    let mut text = String::new();
    let mut open_until: Vec<usize> = Vec::new();
    for node in (tree.node..tree.end()).map(|node| Tree { node, ..tree }) {
        match (open_until.len(), node.word()) {
            (0, _) => {}
            (depth, None) if lines => {
                text += &format!("\n{}", "  ".repeat(depth.min(DEEPEST_INDENT)))
            }
            _ => text.push(' '),
        }
        if let Some(word) = node.word() {
            write_bare(word, &mut text);
        } else if let Some(category) = node.category() {
            text.push('(');
            write_label(&category, &mut text);
            open_until.push(node.end());
        }
        while open_until.pop_if(|end| *end == node.node + 1).is_some() {
            text.push(')');
        }
    }
    text
}

/// A name or word needs quotes only where it could be taken for part of the tree.
fn write_bare(name: &str, text: &mut String) {
    if name.is_empty()
        || name.starts_with('\'')
        || name.contains(|c: char| c.is_whitespace() || c.is_control() || c == '(' || c == ')')
    {
        write_atom(name, text);
    } else {
        text.push_str(name);
    }
}

/// A category as `np`, `np[sg, 3]`, or `np{num: sg}` if its one argument is a structure.
fn write_label(category: &Value, text: &mut String) {
    let written = category.to_string();
    let (name, arguments) = category
        .view
        .terms()
        .functor(category.cell)
        .map_or(("", 0), |(name, arguments)| {
            (Symbol::as_str(name), arguments.len())
        });
    let mut quoted = String::new();
    write_atom(name, &mut quoted);
    let Some(rest) = written.strip_prefix(&quoted) else {
        return text.push_str(&written);
    };
    write_bare(name, text);
    match rest
        .strip_prefix('(')
        .and_then(|rest| rest.strip_suffix(')'))
    {
        None | Some("{}") => {}
        Some(structure) if arguments == 1 && structure.starts_with('{') => text.push_str(structure),
        Some(arguments) => text.push_str(&format!("[{arguments}]")),
    }
}
