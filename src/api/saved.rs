//! Saving a solution as RON, and loading it again.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::solution::Query;
use super::{Description, Error, Solution};
use crate::notation::ud::Writer;
use crate::notation::{Fault, Source};
use crate::solve::{Limits, Search};
use crate::term::Printer;

const VERSION: u32 = 1;

#[derive(Deserialize)]
#[serde(rename = "Solution")]
struct Header {
    version: u32,
}

/// All the strings are in the notation, and share their variables and tags.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Solution", deny_unknown_fields)]
struct Saved {
    version: u32,
    bindings: Vec<(String, String)>,
    residual: Vec<String>,
    /// `None` if the depth is unbounded.
    rounds_left: Option<u32>,
}

impl Solution {
    /// The bindings and the residual as RON, for [`Self::from_ron`].
    ///
    /// ```
    /// use residua::{Description, Solution};
    ///
    /// let description = Description::default();
    /// let partial = description.solve("append(X, [c], Z)")?.next().unwrap()?;
    /// let loaded = Solution::from_ron(&description, &partial.to_ron())?;
    /// let resumed = loaded.constrain("Z = [a, c]")?.next().unwrap()?;
    /// assert_eq!(resumed.get("X").unwrap().to_string(), "[a]");
    /// # Ok::<(), residua::Error>(())
    /// ```
    pub fn to_ron(&self) -> String {
        let view = self.view();
        let mut printer = Printer::new(view.terms(), &view.types);
        for (name, &value) in view.value_names().zip(view.values()) {
            printer.name(value, name);
        }
        printer.scope(&[view.values(), view.goals()].concat());
        let mut writer = Writer::new(printer);
        let mut bindings: Vec<_> = view
            .value_names()
            .zip(view.values())
            .map(|(name, &value)| (name.to_owned(), writer.value(value)))
            .collect();
        bindings.pop_if(|(star, value)| star == value);
        let saved = Saved {
            version: VERSION,
            bindings,
            residual: view.goals().iter().map(|&goal| writer.goal(goal)).collect(),
            rounds_left: Some(self.rounds_left).filter(|&rounds| rounds != Search::UNBOUNDED),
        };
        let style = ron::ser::PrettyConfig::new()
            .struct_names(true)
            .new_line("\n")
            .escape_strings(false);
        ron::ser::to_string_pretty(&saved, style).unwrap_or_default() + "\n"
    }

    /// Loads what [`Self::to_ron`] wrote. The description must have the types and relations
    /// that the solution mentions.
    pub fn from_ron(description: &Description, text: &str) -> Result<Self, Error> {
        let source = Source::passing("saved solution", text.trim_start_matches('\u{feff}'));
        let saved = read(&source).map_err(|fault| Error::invalid(fault.within(&source)))?;
        let equations = saved
            .bindings
            .iter()
            .map(|(name, value)| format!("{name} = {value}"));
        let goals: Vec<String> = equations
            .chain(saved.residual)
            .chain(["true".to_owned()])
            .collect();
        let limits = Limits::default();
        let mut machine = description.machine(limits);
        let empty = Query::new(
            description.clone(),
            limits,
            Vec::new(),
            machine.store.variable(),
        );
        let mut query = empty.extended(
            &Source::passing("goals of the saved solution", &goals.join(",\n")),
            &mut machine,
        )?;
        let known = |(name, _): &(String, String)| {
            query
                .names
                .iter()
                .find(|(own, _)| own.as_str() == name)
                .copied()
        };
        query.names = saved.bindings.iter().filter_map(known).collect();
        match machine.settle() {
            Ok(true) => Ok(Self::new(
                Arc::new(query),
                &mut machine,
                saved.rounds_left.unwrap_or(Search::UNBOUNDED),
            )),
            Ok(false) => Err(Error::general(Fault::general(
                "the saved solution does not hold in this description",
            ))),
            Err(halt) => Err(Error::halted(*halt, limits, &description.content().sources)),
        }
    }
}

fn read(source: &Source) -> Result<Saved, Fault> {
    let fault = |error: ron::de::SpannedError| {
        let start = error.span.start;
        Fault::new(
            source.origin_at(start.line, start.col),
            error.code.to_string(),
        )
    };
    let Header { version } = ron::from_str(&source.text).map_err(fault)?;
    if version != VERSION {
        let message = format!(
            "this solution has format version {version}, and this release reads version {VERSION}"
        );
        let fault = Fault::new(
            source.origin(source.text.find("version").unwrap_or(0)),
            message,
        );
        return Err(if version > VERSION {
            fault.help("it was saved by a newer Residua")
        } else {
            fault
        });
    }
    ron::from_str(&source.text).map_err(fault)
}
