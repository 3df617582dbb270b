//! RON descriptions and saved solutions.

mod errors;
mod reading;
mod round_trip;
mod saved;

use residua::Error;

/// Each diagnostic's message and help, with the rest of the line from the place that it names.
fn reports(error: &Error) -> Vec<(String, String)> {
    let report = |diagnostic: &residua::Diagnostic| {
        let place = diagnostic.place.as_ref().expect("a place");
        let help = diagnostic.help.as_deref().unwrap_or_default();
        let rest = place.source_line.chars().skip(place.column - 1).collect();
        (format!("{}; {help}", diagnostic.message), rest)
    };
    error.diagnostics().iter().map(report).collect()
}

/// Checks every diagnostic: a part of what it says, and the text at its place.
#[track_caller]
fn assert_reports(error: &Error, expected: &[(&str, &str)]) {
    let seen = reports(error);
    let mut pairs = seen.iter().zip(expected);
    let agree =
        pairs.all(|((said, at), (part, start))| said.contains(part) && at.starts_with(start));
    assert!(agree && seen.len() == expected.len(), "{seen:#?}");
}
