//! The notation: `.ud` files, queries, and the strings inside a RON description.
//!
//! The reader builds values straight into a store. What is not a plain value (`&`, paths,
//! `++`, `{A, B}`, `!`) leaves a variable in its place, and a goal about that variable.

mod cursor;
mod goal;
mod statement;
mod transfer;
mod value;
mod write;

use std::sync::LazyLock;

pub(crate) use statement::{Statement, outline};
pub(crate) use write::{Writer, clause_text, rule_text, start_text, type_text, word_text};

use self::cursor::Cursor;
use super::draft::Uses;
use super::{Content, Draft, Fault, Source};
use crate::chart::Rule;
use crate::solve::{Clause, Origin};
use crate::term::{Cell, Store, Symbol, Types};

type Read<T> = Result<T, Fault>;

/// Reads one clause, rule or query.
pub(crate) struct Reader<'a> {
    cursor: Cursor<'a>,
    pub(crate) store: &'a mut Store,
    uses: &'a mut Uses,
    /// The named variables, in order of appearance.
    pub(crate) names: Vec<(Symbol, Cell)>,
    /// Where each is in `names`, once there are too many to search.
    positions: rustc_hash::FxHashMap<Symbol, usize>,
    pub(crate) star: Cell,
    /// The goals so far, of the innermost open branch last.
    pub(crate) goals: Vec<Cell>,
}

impl<'a> Reader<'a> {
    /// `locate` turns an offset in `text` into a place in its file.
    pub(crate) fn new(
        text: &'a str,
        locate: &'a dyn Fn(usize) -> Origin,
        store: &'a mut Store,
        uses: &'a mut Uses,
    ) -> Self {
        Self {
            cursor: Cursor::new(text, locate),
            star: store.variable(),
            store,
            uses,
            names: Vec::new(),
            positions: Default::default(),
            goals: Vec::new(),
        }
    }

    /// Goes on in another text, with the same variables and goals.
    pub(crate) fn continue_in(&mut self, text: &'a str, locate: &'a dyn Fn(usize) -> Origin) {
        self.cursor = Cursor::new(text, locate);
    }

    /// Checks that nothing but an optional full stop is left.
    pub(crate) fn finish(&mut self) -> Read<()> {
        self.cursor.eat(".");
        if self.cursor.at_end() {
            Ok(())
        } else {
            Err(self.cursor.expected("`,` or the end"))
        }
    }
}

/// Goals that were read into a store, with the variables that they name.
pub(crate) struct Query {
    pub(crate) goals: Vec<Cell>,
    pub(crate) names: Vec<(Symbol, Cell)>,
}

/// Reads goals in which the variables of `known`, and `star`, already have a value.
pub(crate) fn read_query(
    source: &Source,
    store: &mut Store,
    known: &[(Symbol, Cell)],
    star: Cell,
    content: &Content,
) -> Read<Query> {
    let (mut uses, locate) = (Uses::default(), |offset| source.origin(offset));
    let mut reader = Reader::new(&source.text, &locate, store, &mut uses);
    reader.star = star;
    for &(name, cell) in known {
        reader.declare(name, cell);
    }
    reader.body()?;
    reader.finish()?;
    let Reader { goals, names, .. } = reader;
    content
        .undefined(&uses)
        .into_iter()
        .next()
        .map_or(Ok(Query { goals, names }), Err)
}

/// Reads what [`word_text`] wrote.
pub(crate) fn read_word(text: &str) -> Option<Symbol> {
    if let Some(quoted) = text.strip_prefix('"') {
        return Some(Symbol::new(quoted.strip_suffix('"')?));
    }
    let nowhere = |_| Origin::BUILT_IN;
    let mut cursor = Cursor::new(text.strip_prefix('[')?.strip_suffix(']')?, &nowhere);
    cursor
        .constant()
        .ok()??
        .as_atom()
        .filter(|_| cursor.at_end())
}

/// Reads predications, with or without the brackets of a list, and any goals after `where`.
pub(crate) fn read_meaning(
    source: &Source,
    store: &mut Store,
    content: &Content,
) -> Read<(Vec<Cell>, Query)> {
    let (mut uses, locate) = (Uses::default(), |offset| source.origin(offset));
    let mut reader = Reader::new(&source.text, &locate, store, &mut uses);
    let is_list = reader.cursor.eat("[");
    let predications = match is_list && reader.cursor.sees("]") {
        true => Vec::new(),
        false => reader.expressions()?,
    };
    if is_list {
        reader.cursor.expect("]", "`,` or `]`")?;
    }
    if reader.cursor.eat_keyword("where") {
        reader.body()?;
    }
    reader.finish()?;
    let Reader { goals, names, .. } = reader;
    let undefined = content.undefined(&uses).into_iter().next();
    undefined.map_or(Ok((predications, Query { goals, names })), Err)
}

pub(super) fn read_start(source: &Source, store: &mut Store, content: &Content) -> Read<Rule> {
    let (mut uses, locate) = (Uses::default(), |offset| source.origin(offset));
    let mut reader = Reader::new(&source.text, &locate, store, &mut uses);
    let start = reader.start()?;
    reader.finish()?;
    content
        .undefined(&uses)
        .into_iter()
        .next()
        .map_or(Ok(start), Err)
}

/// How many statements of a text cannot be read as this notation.
pub(super) fn syntax_faults(source: &Source) -> usize {
    let mut draft = Draft::new(Types::default(), Vec::new());
    // Without its types, a text that declares some would seem full of errors.
    let outline = outline(source);
    if outline.types.is_empty() && outline.includes.is_empty() {
        statement::read(source, &mut draft);
    }
    draft.faults.len()
}

/// The built-in relations that are written as clauses.
pub(super) fn prelude() -> &'static [Clause] {
    static CLAUSES: LazyLock<Vec<Clause>> = LazyLock::new(|| {
        let source = Source::passing("prelude", include_str!("../prelude.ud"));
        let mut draft = Draft::new(Types::default(), Vec::new());
        statement::read(&source, &mut draft);
        debug_assert!(draft.faults.is_empty(), "{:?}", draft.faults);
        for clause in &mut draft.clauses {
            clause.origin = Origin::BUILT_IN;
        }
        draft.clauses
    });
    &CLAUSES
}
