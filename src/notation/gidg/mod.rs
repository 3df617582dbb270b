//! Generative Indirect Dependency Grammar (Diaconescu, "Natural Language Processing Using
//! Generative Indirect Dependency Grammar"), as grammar rules and the clauses of `linking.ud`.
//!
//! `<np>{...}` is the category `'<np>'(Features, Parts)`, where `Parts` is a structure:
//!
//! | part | holds | while parsing |
//! |---|---|---|
//! | `inputs` | the inputs of the node that is replaced | set aside |
//! | `tree` | the first tree, with those inputs at its root | set aside |
//! | `tails`, `more_tails` | a difference list of the external trees, as `tail(Link, Tree)` | set aside |
//! | `words` | a variable for each of the rule's own words, to find their positions | set aside |
//! | `kind` | `node`, or `none` if there is no first tree | kept |
//! | `ends`, `more_ends` | a difference list of the ends of external relations | kept |
//! | `held`, `released` | the linking goal, which is passed through every phrase | kept |
//!
//! A tree is `word(Word, Text, Features, Inputs)`, `phrase(Word, Features, Inputs)` for a phrase
//! of another notation, `coordination(Name, Fixed, Inputs)`, `hole(Link, Coordination)` or
//! `none`. An input is `relation(Name, Tree)` or `hole(Link)`. Linking only unifies the `Link`
//! of a hole and a tail: no goal looks into a tree, so phrases that differ in it are packed.
//!
//! The paper links as it goes. Here the start category links all ends at once, which finds the
//! same trees, and each pairing only once. Its goal is released when the last phrase is there,
//! so that a search without the chart never tries to guess the ends.

mod bridge;
mod conditions;
mod read;
mod scan;
mod survey;
mod syntax;
mod translate;

use std::sync::LazyLock;

use self::scan::Scanner;
use self::survey::Survey;
use self::syntax::{Element, Features, Kind, Name, Production};
use super::draft::Uses;
use super::{Content, Draft, Fault, Outline, Source, ud};
use crate::chart::Rule;
use crate::solve::builtin::action::Actions;
use crate::solve::{Clause, Origin, Signature};
use crate::term::{Cell, Store, Symbol, Types, sym};

type Read<T> = Result<T, Fault>;

/// Whether a text with an unknown extension is in this notation.
pub(super) fn recognise(text: &str) -> bool {
    let mut scanner = Scanner::over(text, 0);
    scanner.skip_number();
    let kind = scanner.element().ok().flatten().map(|it| it.name.kind);
    let opening = match kind {
        Some(Kind::NonTerminal) => "(",
        Some(Kind::PseudoTerminal) => "\"",
        _ => return false,
    };
    scanner.eat_arrow() && scanner.sees(opening)
}

/// A file has no types and no includes, and its rules are read by [`Grammar::read`].
pub(super) fn outline(_: &Source) -> Outline {
    Outline::new(|_, _| {})
}

/// The rules of all GIDG files of a description. They are translated together and last, as the
/// translation of one depends on what the others and the other notations define.
#[derive(Default)]
pub(super) struct Grammar {
    productions: Vec<Production>,
    /// The left side of the first rule, if no other notation had a rule before it.
    start: Option<Element>,
}

impl Grammar {
    pub(super) fn read(&mut self, source: &Source, draft: &mut Draft) {
        let mut scanner = Scanner::new(source);
        while !scanner.at_end() && !draft.is_hopeless() {
            let mut ahead = scanner;
            match read::statement(&mut ahead) {
                Ok(productions) => {
                    scanner = ahead;
                    productions.into_iter().for_each(|it| self.add(it, draft));
                }
                Err(fault) => {
                    draft.faults.push(fault);
                    scanner.skip_rule();
                }
            }
        }
    }

    fn add(&mut self, production: Production, draft: &mut Draft) {
        let outranks = |start: &Element| {
            start.name.kind != Kind::NonTerminal && production.head.name.kind == Kind::NonTerminal
        };
        if draft.rules.is_empty() && self.start.as_ref().is_none_or(outranks) {
            self.start = Some(Element {
                features: None,
                ..production.head.clone()
            });
        }
        let faults = conditions::check(&production);
        if faults.iter().all(Fault::is_warning) {
            self.productions.push(production);
        }
        draft.faults.extend(faults);
    }

    pub(super) fn translate(self, actions: &Actions, draft: &mut Draft) {
        if self.productions.is_empty() {
            return;
        }
        let (productions, survey) = (&self.productions[..], Survey::new(&self.productions));
        let imported = bridge::add(productions, &survey, draft);
        // After a syntax error, what looks undefined is usually what could not be read.
        if draft.faults.iter().all(Fault::is_warning) {
            survey.check_names(productions, &imported, actions, draft);
            draft.faults.extend(survey.stranded_trees(productions));
            draft.faults.extend(survey::unlinkable(productions));
        }
        for production in productions {
            match translate::rule(production, &survey, draft) {
                Ok(rule) => draft.rules.push(rule),
                Err(fault) => draft.faults.push(fault),
            }
        }
        if survey.needs_helpers() {
            add_helpers(draft);
        }
        if let Some(first) = self.start.filter(|_| draft.settings.start.is_none()) {
            draft.store.clear();
            let is_open = survey.is_open(first.name);
            draft.settings.start = start(&first, is_open, &mut draft.store, &mut draft.uses).ok();
        }
    }
}

/// Adds the clauses of `linking.ud`.
fn add_helpers(draft: &mut Draft) {
    static HELPERS: LazyLock<Vec<Clause>> = LazyLock::new(|| {
        let source = Source::passing("linking.ud", include_str!("linking.ud"));
        let mut draft = Draft::new(Types::default(), Vec::new());
        (ud::outline(&source).read)(&source, &mut draft);
        debug_assert!(draft.faults.is_empty(), "{:?}", draft.faults);
        let origin = Origin::BUILT_IN;
        let clauses = draft.clauses.into_iter();
        clauses.map(|clause| Clause { origin, ..clause }).collect()
    });
    let is_helper = |signature: Signature| HELPERS.iter().any(|it| it.signature == signature);
    if let Some(clash) = draft.clauses.iter().find(|it| is_helper(it.signature)) {
        let message = format!("`{}` is reserved beside a GIDG", clash.signature);
        draft.faults.push(Fault::new(clash.origin, message));
    }
    draft.clauses.extend(HELPERS.iter().cloned());
}

/// Whether a category is a non-terminal, also in a description that `desugar` wrote.
pub(super) fn is_non_terminal(category: Signature) -> bool {
    category.arity == 2 && {
        let name = category.name.as_str();
        name.starts_with('<') && name.ends_with('>')
    }
}

/// Reads `<np>{num: pl}` or `np{num: pl}`. Anything else is a category of the notation.
pub(super) fn read_start(source: &Source, store: &mut Store, content: &Content) -> Read<Rule> {
    let categories = content.categories();
    let signature = |name: Name| name.category().map(|name| Signature::new(name, 2));
    let is_defined = |name: Name| signature(name).is_some_and(|it| categories.contains(&it));
    let mut scanner = Scanner::new(source);
    let (written, origin) = (scanner.element()?, scanner.origin());
    let bare = source.text.split('{').next().unwrap_or_default();
    let element = match written {
        Some(element) => element,
        None => {
            let name = Name {
                kind: Kind::NonTerminal,
                text: Symbol::new(bare.trim()),
                label: None,
            };
            let is_term = bare.contains(['(', '\'']) || bare.contains(" where ");
            let is_ordinary = |it: &Signature| is_term || it.name == name.text;
            if !is_defined(name) && categories.iter().any(is_ordinary) {
                return ud::read_start(source, store, content);
            }
            scanner.skip_to("{");
            Element {
                name,
                features: scanner.features()?,
                origin,
            }
        }
    };
    if !scanner.at_end() {
        return Err(scanner.expected("the end"));
    }
    if !is_defined(element.name) {
        let name = element.name.unlabelled().to_string();
        let mut known: Vec<&str> = categories.iter().map(|it| it.name.as_str()).collect();
        known.sort_unstable();
        let fault = Fault::new(element.origin, format!("no rule defines `{name}`"));
        return Err(fault.suggest(&name, known));
    }
    let mut uses = Uses::default();
    let own = content
        .rules
        .iter()
        .find(|rule| Some(rule.signature) == signature(element.name));
    let rule = start(&element, own.is_some_and(has_ends), store, &mut uses)?;
    let undefined = content.undefined(&uses).into_iter().next();
    undefined.map_or(Ok(rule), Err)
}

fn has_ends(rule: &Rule) -> bool {
    let terms = rule.graph.terms();
    let parts = terms.functor(rule.head()).and_then(|(_, it)| it.last());
    parts.is_some_and(|&parts| terms.feature(parts, Cell::named("ends")).is_some())
}

fn start(element: &Element, is_open: bool, store: &mut Store, uses: &mut Uses) -> Read<Rule> {
    let (mut names, mut goals, star) = (Vec::new(), Vec::new(), store.variable());
    let features = match &element.features {
        Some(written) => read_features(written, (store, uses), star, &mut names, &mut goals)?,
        None => store.variable(),
    };
    goals.push(store.term(sym::EQUALS, &[star, features]));
    let name = element.name;
    let (category, link) = closed(
        store,
        name.category().unwrap_or(name.text),
        features,
        is_open,
    );
    goals.extend(link);
    Rule::start(store, [category, star], &goals, &names, element.origin)
        .ok_or_else(|| Fault::new(element.origin, "expected a non-terminal"))
}

/// Reads a value whose variables and goals join those of the rule so far.
fn read_features(
    features: &Features,
    (store, uses): (&mut Store, &mut Uses),
    star: Cell,
    names: &mut Vec<(Symbol, Cell)>,
    goals: &mut Vec<Cell>,
) -> Read<Cell> {
    let locate = |offset: usize| Origin {
        offset: features.origin.offset + offset as u32,
        ..features.origin
    };
    let mut reader = ud::Reader::new(&features.text, &locate, store, uses);
    reader.star = star;
    for (name, value) in names.drain(..) {
        reader.declare(name, value);
    }
    let value = reader.expression()?;
    reader.finish()?;
    *names = reader.names;
    goals.extend(reader.goals);
    Ok(value)
}

fn term(store: &mut Store, name: &str, arguments: &[Cell]) -> Cell {
    store.term(Symbol::new(name), arguments)
}

/// A category with those of its parts that are given.
fn call(store: &mut Store, name: Symbol, features: Cell, parts: &[(&str, Option<Cell>)]) -> Cell {
    let given = parts.iter();
    let given = given.filter_map(|&(part, value)| Some([Cell::named(part), value?]));
    let parts = store.structure(&mut given.collect::<Vec<_>>());
    store.term(name, &[features, parts])
}

/// A category whose tree is whole, and the goal that links its ends if it may have any.
fn closed(store: &mut Store, name: Symbol, features: Cell, is_open: bool) -> (Cell, Option<Cell>) {
    let [ends, released] = [(); 2].map(|()| is_open.then(|| store.variable()));
    let held = ends.map(|ends| term(store, "gidg_link", &[ends]));
    let parts = [
        ("inputs", Some(Cell::NIL)),
        ("ends", ends),
        ("held", held),
        ("released", released),
        ("more_ends", is_open.then_some(Cell::NIL)),
        ("more_tails", is_open.then_some(Cell::NIL)),
    ];
    let link = released.map(|goal| store.term(sym::CALL, &[goal]));
    (call(store, name, features, &parts), link)
}
