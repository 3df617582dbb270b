//! Loading a description with actions of the caller's own.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use super::{Description, Error};
use crate::notation::{self, Input};
use crate::solve::builtin::action::Actions;

/// Loads descriptions whose GIDG rules use actions beyond `#number#` and `#word#`.
///
/// ```
/// let grammar = residua::Loader::new()
///     .action("name", |word| word.starts_with(char::is_uppercase))
///     .load_text("greeting.gidg", r#"<s> -> ("hello" #name#, "hello"(@to@(#name#())))"#)?;
/// assert!(!grammar.parse("hello Ana")?.is_empty());
/// assert!(grammar.parse("hello there")?.is_empty());
/// # Ok::<(), residua::Error>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Loader {
    actions: Actions,
}

impl Loader {
    /// A loader with the built-in actions.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes `#name#` stand for any one word that passes `test`, in place of an earlier action
    /// of that name. Answers are remembered, so they must depend on the word alone.
    pub fn action(
        mut self,
        name: &str,
        test: impl Fn(&str) -> bool + Send + Sync + 'static,
    ) -> Self {
        self.actions.insert(name, Arc::new(test));
        self
    }

    /// Like [`Description::load`].
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Description, Error> {
        self.read(vec![Input::Path(path.as_ref().to_owned())])
    }

    /// Like [`Description::from_text`].
    pub fn load_text(&self, name: &str, text: &str) -> Result<Description, Error> {
        self.read(vec![Input::Text {
            name: name.to_owned(),
            text: text.to_owned(),
        }])
    }

    pub(super) fn read(&self, inputs: Vec<Input>) -> Result<Description, Error> {
        let content = notation::load(inputs, &self.actions).map_err(Error::Invalid)?;
        Ok(Description::new(content, self.actions.clone()))
    }
}

impl fmt::Debug for Loader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let actions: Vec<&str> = self.actions.names().collect();
        f.debug_struct("Loader").field("actions", &actions).finish()
    }
}
