//! Parsing a corpus once. Its lines may each have another start term, and few need a parser
//! of their own.

use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::api::Parser;
use crate::chart::{self, Element, Forest, Rule};
use crate::lexicon::Token;
use crate::notation::corpus::{Annotation, Line};
use crate::notation::{Fault, Source};
use crate::solve::{Budget, Halt, Origin, Signature};
use crate::term::{Cell, Frozen, Node, Store, Terms};

/// Each start term that cannot be a call has a parser of its own. This many are kept.
const MOST_PARSERS: usize = 64;

pub(super) struct Parsers<'a> {
    plain: &'a Parser,
    /// For each category, the parser that takes its arguments with each sentence.
    for_calls: Mutex<FxHashMap<Signature, Option<Arc<chart::Parser>>>>,
    for_terms: Mutex<FxHashMap<Frozen, Arc<chart::Parser>>>,
}

pub(super) fn category_of(start: &Rule) -> Signature {
    Signature::of(start.graph.terms(), start.graph.root(2)).unwrap_or(start.signature)
}

/// The start rule for a category, with these arguments first and variables for the others.
pub(super) fn start_rule(
    category: Signature,
    given: impl FnOnce(&mut Store) -> Vec<Cell>,
) -> Option<Rule> {
    let mut store = Store::default();
    let mut arguments = given(&mut store);
    arguments.resize_with(category.arity as usize, || store.variable());
    let term = store.term(category.name, &arguments);
    Rule::start(&mut store, [term, Cell::NIL], &[], &[], Origin::BUILT_IN)
}

impl<'a> Parsers<'a> {
    pub(super) fn new(plain: &'a Parser) -> Self {
        Self {
            plain,
            for_calls: Mutex::default(),
            for_terms: Mutex::default(),
        }
    }

    /// The start rule of an annotated line. A fault's origin is an offset in the line.
    pub(super) fn start(&self, line: &Line) -> Result<Option<Rule>, Fault> {
        let content = self.plain.description.content();
        let category = category_of(self.plain.compiled.chart.start());
        match &line.annotation {
            Annotation::None => Ok(None),
            Annotation::Start(text) => content
                .notation
                .read_start(&Source::passing("start", text), content)
                .map(Some),
            Annotation::Tags(_) if category.arity == 0 => Err(Fault::general(format!(
                "the start category `{category}` has no argument for these tags"
            ))),
            Annotation::Tags(tags) => Ok(start_rule(category, |store| {
                let value = |tag: &str| {
                    if tag == "_" {
                        store.variable()
                    } else {
                        Cell::named(tag)
                    }
                };
                let tags: Vec<Cell> = tags.iter().map(|tag| &**tag).map(value).collect();
                vec![store.list(&tags, Cell::NIL)]
            })),
        }
    }

    pub(super) fn parse(
        &self,
        start: Option<&Rule>,
        tokens: &[Token],
    ) -> Result<Forest, Box<Halt>> {
        let compiled = &self.plain.compiled;
        let (budget, tabler) = (&mut Budget::new(compiled.limits), compiled.tabler.as_ref());
        let Some(start) = start.filter(|start| start.graph != compiled.chart.start().graph) else {
            return compiled.chart.parse(tokens, budget, tabler);
        };
        if let Some(call) = as_call(start)
            && let Some(parser) = self.for_calls(category_of(start))
        {
            return parser.parse_call(&call, tokens, budget, tabler);
        }
        self.for_term(start).parse(tokens, budget, tabler)
    }

    fn for_calls(&self, category: Signature) -> Option<Arc<chart::Parser>> {
        let compiled = &self.plain.compiled;
        let compile = || {
            let start = start_rule(category, |_| Vec::new())?;
            chart::Parser::for_calls(compiled.chart.grammar(), &start, compiled.depth).map(Arc::new)
        };
        let mut parsers = self
            .for_calls
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        parsers.entry(category).or_insert_with(compile).clone()
    }

    fn for_term(&self, start: &Rule) -> Arc<chart::Parser> {
        let parsers = || {
            self.for_terms
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
        };
        if let Some(parser) = parsers().get(&start.graph) {
            return parser.clone();
        }
        let (grammar, depth) = (
            self.plain.compiled.chart.grammar(),
            self.plain.compiled.depth,
        );
        // Built from its words, a list or a tree would have to take every value before it is tested.
        let parser = Arc::new(match spells_out_a_term(start) {
            true => chart::Parser::guided(grammar, start, depth),
            false => chart::Parser::new(grammar, start, depth, false),
        });
        let mut parsers = parsers();
        if parsers.len() >= MOST_PARSERS {
            parsers.clear();
        }
        parsers.insert(start.graph.clone(), parser.clone());
        parser
    }
}

fn arguments(start: &Rule) -> (Terms<'_>, &[Cell]) {
    let terms = start.graph.terms();
    (
        terms,
        terms
            .functor(start.graph.root(2))
            .map_or(&[], |(_, arguments)| arguments),
    )
}

fn spells_out_a_term(start: &Rule) -> bool {
    let (terms, arguments) = arguments(start);
    arguments
        .iter()
        .any(|&argument| matches!(terms.node(argument), Node::Cons(..) | Node::Tree(..)))
}

/// The start category, if it is worth making a call of, and shares nothing within itself.
fn as_call(start: &Rule) -> Option<Frozen> {
    let mut seen = FxHashSet::default();
    let mut pointers = start.graph.cells().iter().filter(|cell| cell.is_pointer());
    (spells_out_a_term(start)
        && *start.elements == [Element::Category]
        && pointers.all(|cell| seen.insert(cell)))
    .then(|| {
        let mut store = Store::default();
        let category = store.thaw_roots(&start.graph, 3)[2];
        store.freeze(&[category])
    })
}
