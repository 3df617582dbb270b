//! Solutions and analyses as JSON. Values and goals are strings in the notation.

use crate::api::{Analysis, Solution};

fn quoted(text: impl ToString) -> String {
    serde_json::Value::String(text.to_string()).to_string()
}

/// The members `bindings` and `residual`, and `meaning` if there is one.
fn members(solution: &Solution, with_star: bool) -> String {
    let bindings = solution
        .bindings()
        .into_iter()
        .filter(|&(name, _)| with_star || name != "*");
    let bindings: Vec<String> = bindings
        .map(|(name, value)| format!("{}: {}", quoted(name), quoted(value)))
        .collect();
    let residual: Vec<String> = solution.residual().iter().map(quoted).collect();
    let meaning = solution.meaning().map_or(String::new(), |meaning| {
        format!(r#", "meaning": {}"#, quoted(meaning))
    });
    format!(
        r#""bindings": {{{}}}, "residual": [{}]{meaning}"#,
        bindings.join(", "),
        residual.join(", ")
    )
}

impl Solution {
    /// One JSON object, with the members `bindings` and `residual`, and `meaning` if it has one.
    pub fn to_json(&self) -> String {
        format!("{{{}}}", members(self, true))
    }
}

impl Analysis {
    /// One JSON object, with the members `category`, `tree`, `bindings` and `residual`, and
    /// `meaning`, `dependencies` and `log_probability` if it has those. The log of 0 is `null`.
    pub fn to_json(&self) -> String {
        let (category, tree) = (quoted(self.category()), quoted(self.tree()));
        let dependencies = self.dependencies().map_or(String::new(), |tree| {
            format!(r#""dependencies": {}, "#, quoted(tree))
        });
        let score = self.log_probability().map_or(String::new(), |score| {
            format!(r#""log_probability": {}, "#, serde_json::Value::from(score))
        });
        format!(
            r#"{{"category": {category}, "tree": {tree}, {dependencies}{score}{}}}"#,
            members(self.solution(), false)
        )
    }
}
