//! Descriptions as RON.

use super::Description;
use crate::notation::ron::description_text;

impl Description {
    /// The whole description as one RON file with no includes, which parses as this one does.
    ///
    /// ```
    /// use residua::Description;
    ///
    /// let original = Description::from_text("as.cfg", "S -> S S | 'a'")?;
    /// let copy = Description::from_text("as.ron", &original.to_ron())?;
    /// assert_eq!(copy.parse("a a a a")?.count().to_u64(), Some(5));
    /// # Ok::<(), residua::Error>(())
    /// ```
    pub fn to_ron(&self) -> String {
        description_text(self.content())
    }
}
