//! Definite clause grammars.
//!
//! A rule becomes a rule of the chart ([`tabled`]) if all that it says is about the words that
//! it spans. Pushback, look-ahead and non-terminals defined by clauses see the words after
//! those. They, and the categories that use them, are *threaded*: they become clauses over a
//! difference list ([`threaded`]), as in Prolog.

mod characters;
mod closures;
mod tabled;
mod threaded;

pub(super) use self::tabled::numbered_variables;
pub(super) use closures::Takers;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Translator;
use super::dialect::{Dialect, Extensions};
use super::parser::Parser;
use super::term::{Shape, Term};
use super::token::Lexer;
use super::value::{Builder, Built};
use crate::chart::Attributes;
use crate::notation::draft::not_defined;
use crate::notation::{Content, Fault, Source};
use crate::solve::{Digraph, Origin, Signature};
use crate::term::{Symbol, deeper};

#[derive(Clone)]
struct Production {
    category: Signature,
    head: Term,
    pushback: Option<Term>,
    body: Term,
    gulp: bool,
    needs: Needs,
    /// For an SDCG rule, how it is chosen.
    attributes: Option<Attributes>,
}

/// What a body calls for.
#[derive(Clone, Default)]
struct Needs {
    categories: Vec<(Signature, Origin)>,
    /// For each `call//N` of a variable, the number of arguments that it adds.
    closures: Vec<usize>,
    looks_ahead: bool,
    has_branches: bool,
}

/// One part of a body.
enum Part<'a> {
    Words(Vec<Term>),
    Goals(Term),
    Sequence(Vec<&'a Term>),
    Branches(Vec<(Option<&'a Term>, &'a Term)>),
    Not(&'a Term),
    /// A variable, and the arguments that `call//N` adds to it.
    Closure(&'a Term, &'a [Term]),
    /// A body that is only known when it is reached.
    Unknown(&'a Term),
    Category(Term),
}

impl<'a> Part<'a> {
    fn of(term: &'a Term) -> Built<Self> {
        if let Some(words) = term.elements() {
            return Ok(Self::Words(words));
        }
        let fault = |message| Fault::new(term.origin, message);
        Ok(match term.functor() {
            Some((",", [_, _])) => Self::Sequence(term.operands(&[","])),
            Some((";" | "|" | "->", [_, _])) => Self::Branches(term.branches()),
            Some(("{}", [goals])) => Self::Goals(goals.clone()),
            Some(("{}", [])) => Self::Words(Vec::new()),
            Some(("!", [])) => Self::Goals(term.clone()),
            Some(("\\+", [inner])) => match goals_alone(inner) {
                Some(goals) => Self::Goals(term.make("\\+", vec![goals])),
                None => Self::Not(inner),
            },
            Some(("*->", [_, _])) => {
                return Err(fault("a soft cut cannot stand between non-terminals")
                    .help("write `( A, B ; \\+ A, C )`"));
            }
            Some(("-->", [_, _])) => return Err(fault("a rule cannot stand in a rule")),
            Some(("phrase", [body])) | Some((":", [_, body])) if body.signature().is_some() => {
                Self::Sequence(vec![body])
            }
            Some(("phrase", [body])) => Self::Unknown(body),
            Some(("call", [closure, more @ ..])) => match closure.extended(more) {
                Some(category) => Self::Category(category),
                None => Self::Closure(closure, more),
            },
            Some(_) => Self::Category(term.clone()),
            None if term.is_variable() => Self::Unknown(term),
            None if matches!(term.shape, Shape::List(_)) => {
                return Err(fault("a list of terminals cannot have an open end")
                    .help("write `[First], Rest`"));
            }
            None => {
                return Err(fault("this is neither a terminal nor a non-terminal")
                    .help("a terminal stands in a list, as in `[1]`"));
            }
        })
    }
}

/// The goals of a body that has nothing else.
fn goals_alone(body: &Term) -> Option<Term> {
    let goals = body
        .operands(&[","])
        .into_iter()
        .map(|part| match part.functor()? {
            ("{}", [goals]) => Some(goals.clone()),
            _ => None,
        });
    Some(body.make_chain(",", goals.collect::<Option<_>>()?, "true"))
}

impl Needs {
    fn add(&mut self, body: &Term) -> Built<()> {
        let mut inner = Vec::new();
        match Part::of(body)? {
            Part::Words(_) | Part::Goals(_) => {}
            Part::Sequence(parts) => inner = parts,
            Part::Branches(branches) => {
                self.has_branches = true;
                for (condition, branch) in branches {
                    self.looks_ahead |=
                        condition.is_some_and(|condition| goals_alone(condition).is_none());
                    inner.extend(condition.into_iter().chain([branch]));
                }
            }
            Part::Not(negated) => (self.looks_ahead, inner) = (true, vec![negated]),
            Part::Unknown(_) => self.looks_ahead = true,
            Part::Closure(_, more) => self.closures.push(more.len()),
            Part::Category(category) => self
                .categories
                .extend(category.signature().map(|used| (used, body.origin))),
        }
        deeper(|| inner.into_iter().try_for_each(|part| self.add(part)))
    }
}

/// The DCG rules of all files, until they are translated.
#[derive(Default)]
pub(super) struct Grammar {
    productions: Vec<Production>,
    /// The atoms and compounds that stand as arguments, and so may be given to `call//N`.
    arguments: FxHashSet<Signature>,
    /// The first use of a character code or of a built-in for codes.
    code: Option<Origin>,
    /// How many auxiliary categories each name has.
    auxiliaries: FxHashMap<Symbol, usize>,
}

impl Grammar {
    pub(super) fn add(&mut self, head: &Term, body: &Term, gulp: bool) -> Built<()> {
        let (head, pushback) = match head.functor() {
            Some((",", [head, pushback])) => (head, Some(pushback)),
            _ => (head, None),
        };
        if let Some(pushback) = pushback.filter(|words| words.elements().is_none()) {
            return Err(Fault::new(
                pushback.origin,
                "only a list of terminals can be pushed back",
            )
            .help("a rule has one non-terminal before `-->`"));
        }
        let (Ok(Part::Category(_)), Some(category)) = (Part::of(head), head.signature()) else {
            let fault = Fault::new(head.origin, "the head of a rule must be a non-terminal");
            return Err(fault.help("a name starts with a small letter, or is in single quotes"));
        };
        let mut needs = Needs {
            looks_ahead: pushback.is_some(),
            ..Needs::default()
        };
        needs.add(body)?;
        self.productions.push(Production {
            category,
            head: head.clone(),
            pushback: pushback.cloned(),
            body: body.clone(),
            gulp,
            needs,
            attributes: None,
        });
        Ok(())
    }

    pub(super) fn add_stochastic(
        &mut self,
        head: &Term,
        body: &Term,
        gulp: bool,
        attributes: Attributes,
    ) -> Built<()> {
        self.add(head, body, gulp)?;
        if let Some(rule) = self.productions.last_mut() {
            rule.attributes = Some(attributes);
        }
        Ok(())
    }

    /// Puts the rules in the order in which they were written.
    pub(super) fn sort(&mut self) {
        self.productions.sort_by_key(|rule| rule.head.origin);
    }

    /// The category of the first rule with this name.
    pub(super) fn first_named(&self, name: &str) -> Option<(Signature, Origin)> {
        let rule = self
            .productions
            .iter()
            .find(|rule| rule.category.name.as_str() == name)?;
        Some((rule.category, rule.head.origin))
    }

    /// Notes what any statement tells about the grammar.
    pub(super) fn observe(&mut self, statement: &Term) {
        self.code = self.code.or_else(|| characters::first_code(statement));
        let (sides, connectives) = (statement.operands(&[":-", "-->"]), [",", ";", "|", "->"]);
        let calls = sides
            .into_iter()
            .flat_map(|side| side.operands(&connectives));
        let arguments = calls.flat_map(|call| call.subterms().skip(1));
        self.arguments.extend(arguments.filter_map(Term::signature));
    }

    /// Adds the non-terminals of `library(dcg/basics)` that are used and not defined.
    fn add_basics(&mut self, relations: &FxHashSet<Signature>) {
        let source = Source::passing("basics", include_str!("basics.pl"));
        let (dialect, mut library) = (Dialect::new(Extensions::default()), Self::default());
        let mut parser = Parser::new(Lexer::new(&source), &dialect);
        while let Ok(rule) = parser.statement() {
            let added = library.add(&rule.parts()[0], &rule.parts()[1], false);
            debug_assert!(added.is_ok());
        }
        let mut known: FxHashSet<Signature> =
            self.productions.iter().map(|rule| rule.category).collect();
        let used = self
            .productions
            .iter()
            .flat_map(|rule| &rule.needs.categories);
        let mut wanted: Vec<Signature> = used.map(|&(category, _)| category).collect();
        let names: FxHashSet<Symbol> = self
            .arguments
            .iter()
            .map(|argument| argument.name)
            .collect();
        let offered = library.productions.iter().map(|rule| rule.category);
        wanted.extend(offered.filter(|category| names.contains(&category.name)));
        while let Some(category) = wanted.pop() {
            if known.insert(category) && !relations.contains(&Content::as_relation(category)) {
                for rule in library
                    .productions
                    .iter()
                    .filter(|rule| rule.category == category)
                {
                    wanted.extend(rule.needs.categories.iter().map(|&(used, _)| used));
                    let mut rule = rule.clone();
                    rule.head.origin = Origin::BUILT_IN;
                    self.productions.push(rule);
                }
            }
        }
    }

    /// The categories that must be threaded, given the relations that have clauses.
    fn threaded(&self, relations: &FxHashSet<Signature>, takers: &Takers) -> FxHashSet<Signature> {
        let mut numbers = FxHashMap::default();
        let mut number = |category: Signature| {
            let next = numbers.len() as u32;
            *numbers.entry(category).or_insert(next)
        };
        let (mut callers, mut seeds, mut closures) = (Vec::new(), Vec::new(), Vec::new());
        for rule in &self.productions {
            let caller = number(rule.category);
            seeds.extend(rule.needs.looks_ahead.then_some(caller));
            callers.extend(
                rule.needs
                    .categories
                    .iter()
                    .map(|&(used, _)| (number(used), caller)),
            );
            closures.extend(rule.needs.closures.iter().map(|&added| (added, caller)));
        }
        closures.sort_unstable();
        closures.dedup();
        for (added, caller) in closures {
            let extended =
                |given: &Signature| Signature::new(given.name, given.arity as usize + added);
            seeds.extend(
                self.arguments
                    .iter()
                    .any(|given| given.arity > 0 && takers.contains(extended(given)))
                    .then_some(caller),
            );
            let possible = self.arguments.iter().map(extended);
            callers.extend(possible.map(|category| (number(category), caller)));
        }
        let mut marked = vec![false; numbers.len()];
        for (&category, &number) in &numbers {
            marked[number as usize] = relations.contains(&Content::as_relation(category));
        }
        seeds
            .into_iter()
            .for_each(|seed| marked[seed as usize] = true);
        Digraph::new(marked.len(), &callers).spread(&mut marked);
        numbers.retain(|_, number| marked[*number as usize]);
        numbers.into_keys().collect()
    }
}

impl Translator<'_> {
    pub(super) fn finish_grammar(&mut self, uses_basics: bool) -> Takers {
        let relations: FxHashSet<Signature> = self
            .draft
            .clauses
            .iter()
            .map(|clause| clause.signature)
            .collect();
        if uses_basics {
            self.grammar.add_basics(&relations);
        }
        self.declare_characters();
        let takers = Takers::of(&self.grammar.productions);
        let threaded = self.grammar.threaded(&relations, &takers);
        let mut productions = std::mem::take(&mut self.grammar.productions);
        self.drop_repeated(&mut productions, &threaded);
        let corners = threaded::left_recursive(&productions, &threaded);
        let mut entered = FxHashSet::default();
        for rule in &productions {
            let done = match (threaded.contains(&rule.category), &rule.attributes) {
                (true, None) => self.thread(rule, &corners, entered.insert(rule.category)),
                (false, None) => self.table(&rule.head, &rule.body, rule.gulp, false),
                (false, Some(attributes)) => self.table_stochastic(rule, attributes),
                (true, Some(_)) => Err(Fault::new(rule.head.origin, format!("`{}` looks past its own words, so its rules cannot have probabilities", rule.category))
                    .help("it or a category under it has pushback, look-ahead, a variable as a body, or clauses for rules")),
            };
            self.draft.faults.extend(done.err());
        }
        self.define_missing_categories(&productions, &relations);
        self.define_closures(&productions, &threaded, &takers);
        if !entered.is_empty() {
            self.define_words();
        }
        takers.without(&threaded)
    }

    fn table_stochastic(&mut self, rule: &Production, attributes: &Attributes) -> Built<()> {
        let first = self.draft.rules.len();
        self.table(&rule.head, &rule.body, rule.gulp, false)?;
        for made in self.draft.rules[first..]
            .iter_mut()
            .filter(|made| made.signature == rule.category)
        {
            made.attributes = attributes.clone();
        }
        Ok(())
    }

    /// Identical rules count once. The draft sees to that for those that become one rule.
    fn drop_repeated(
        &mut self,
        productions: &mut Vec<Production>,
        threaded: &FxHashSet<Signature>,
    ) {
        let mut seen = FxHashSet::default();
        productions.retain(|rule| {
            if !rule.needs.has_branches && !threaded.contains(&rule.category) {
                return true;
            }
            let parts = [rule.head.clone(), rule.body.clone()]
                .into_iter()
                .chain(rule.pushback.clone());
            let mut builder = Builder::new(&mut self.draft.store, false, &[]);
            let roots = builder.values(&parts.collect::<Vec<_>>());
            roots.map_or(true, |roots| seen.insert(builder.store.freeze(&roots)))
        });
    }

    fn define_missing_categories(
        &mut self,
        productions: &[Production],
        relations: &FxHashSet<Signature>,
    ) {
        let written = productions.iter().map(|rule| rule.category);
        let mut defined: FxHashSet<Signature> = self
            .draft
            .rules
            .iter()
            .map(|rule| rule.signature)
            .chain(written)
            .chain(self.dependencies.heads())
            .collect();
        for &(category, origin) in productions.iter().flat_map(|rule| &rule.needs.categories) {
            let relation = Content::as_relation(category);
            if defined.contains(&category) || relations.contains(&relation) {
                continue;
            }
            let reason = (!self.dynamic.contains(&relation)).then(|| {
                self.draft.faults.push(not_defined(
                    "category",
                    category,
                    origin,
                    &defined,
                    Fault::warning,
                ));
                format!("the category `{category}` is not defined")
            });
            defined.insert(category);
            self.stand_in_category(category, reason, origin);
        }
    }
}
