//! Interned names. One table serves the process, so that descriptions can meet.

use std::fmt;
use std::sync::{LazyLock, PoisonError, RwLock};

use lasso::{Key, Rodeo, Spur};
use rustc_hash::FxBuildHasher;

/// An interned name. Its order follows interning, so it must never reach the output.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Symbol(pub(super) u32);

struct Table {
    ids: Rodeo<Spur, FxBuildHasher>,
    /// The text of each symbol, by id. Kept apart so that it can be read after unlocking.
    names: Vec<&'static str>,
}

static TABLE: LazyLock<RwLock<Table>> = LazyLock::new(|| {
    let mut ids = Rodeo::with_hasher(FxBuildHasher);
    for name in sym::NAMES {
        ids.get_or_intern_static(name);
    }
    let names = sym::NAMES.to_vec();
    RwLock::new(Table { ids, names })
});

impl Symbol {
    pub(crate) fn new(name: &str) -> Self {
        Self::existing(name).unwrap_or_else(|| {
            let mut table = TABLE.write().unwrap_or_else(PoisonError::into_inner);
            let name: &'static str = Box::leak(name.into());
            let id = table.ids.get_or_intern_static(name).into_usize();
            if id == table.names.len() {
                table.names.push(name);
            }
            Self(id as u32)
        })
    }

    /// The symbol with this name, unless nothing has ever used it.
    pub(crate) fn existing(name: &str) -> Option<Self> {
        let table = TABLE.read().unwrap_or_else(PoisonError::into_inner);
        table.ids.get(name).map(|id| Self(id.into_usize() as u32))
    }

    pub(crate) fn as_str(self) -> &'static str {
        TABLE.read().unwrap_or_else(PoisonError::into_inner).names[self.0 as usize]
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.as_str())
    }
}

macro_rules! well_known {
    ($($constant:ident = $name:literal,)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Position { $($constant),* }
        pub(super) const NAMES: &[&str] = &[$($name),*];
        $(pub(crate) const $constant: super::Symbol = super::Symbol(Position::$constant as u32);)*
    };
}

/// Names that the code itself uses, as constants. Each name may stand here only once.
pub(crate) mod sym {
    well_known! {
        TRUE = "true",
        FAIL = "fail",
        EQUALS = "=",
        AND = ",",
        OR = ";",
        IF = "$if",
        NOT = "$not",
        DESCRIBES = "$describes",
        CONCAT = "++",
        PATH = "$path",
        STAR = "*",
        PLUS = "+",
        MINUS = "-",
        TYPE = "*type*",
        SLASH = "*slash*",
        CATEGORY = "category",
        TYPES = "$types",
        ROOT = "$root",
        LENGTH = "length",
        APPEND = "append",
        MEANS = "means",
        LEXEME = "lexeme",
        HEAD_WORD = "$self",
        CALL = "call",
        GOAL = "$goal",
        PARSES_FROM = "$parses_from",
        PHRASE = "phrase",
        ARROW = "->",
        CARET = "^",
        WORDS = "$words",
        CHARACTERS = "$characters",
    }
}
