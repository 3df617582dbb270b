//! Samples: a derivation is drawn depth first, from the left, and dropped at its first clash.
//!
//! A rule is chosen by its probability before its head is unified. Goals have no weights, so
//! each of their solutions is as likely as the others.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::orders::Orders;
use super::rules::condition;
use super::{Generator, Outcome, Realisation};
use crate::chart::Element;
use crate::solve::{Budget, Culprit, Machine, Origin, Search, Signature};
use crate::term::{Cell, Node, Printer, Symbol};
use crate::weights::{self, Distribution, Model};

/// With no limit on words this one holds, as a derivation that branches may never end.
const MOST_WORDS: usize = 10_000;
/// A derivation is dropped if it applies more rules than this for each word allowed.
const RULES_FOR_A_WORD: usize = 10;
/// A goal's solution is drawn from at most so many, and fewer if they take rounds.
const MOST_SOLUTIONS: usize = 100_000;
const MOST_DIVERGENT_SOLUTIONS: usize = 64;

/// SplitMix64 (Steele, Lea and Flood, 2014). It is fixed here so that a seed keeps its samples.
struct Random(u64);

impl Random {
    /// From 0 up to 1.
    fn fraction(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((mixed ^ (mixed >> 31)) >> 11) as f64 / (1_u64 << 53) as f64
    }

    fn below(&mut self, bound: usize) -> usize {
        (self.fraction() * bound as f64) as usize
    }
}

#[derive(Clone, Copy)]
struct Choice {
    rule: u32,
    /// The member, if the rule is a family.
    word: Option<Symbol>,
    probability: f64,
    /// The sum of the probabilities up to this one.
    sum: f64,
}

/// A derivation so far.
#[derive(Default)]
struct Draw {
    pending: Vec<(Element, Cell, Origin)>,
    rules: Vec<u32>,
    words: Vec<Cell>,
    /// The next word, once a family's member has been chosen.
    member: Option<Symbol>,
    score: f64,
}

pub(crate) struct Sampler {
    generator: Arc<Generator>,
    model: Arc<Model>,
    machine: Machine,
    random: Random,
    max_words: usize,
    tables: FxHashMap<Distribution, Vec<Choice>>,
}

impl Sampler {
    pub(crate) fn new(
        generator: Arc<Generator>,
        model: Arc<Model>,
        seed: u64,
        max_words: Option<usize>,
        budget: Budget,
    ) -> Self {
        let mut machine = generator.machine(budget);
        machine.keeps_meaning = false;
        Self {
            generator,
            model,
            machine,
            random: Random(seed),
            max_words: max_words.unwrap_or(MOST_WORDS),
            tables: FxHashMap::default(),
        }
    }

    /// Draws until a derivation succeeds, or a limit is hit.
    pub(crate) fn next(&mut self) -> Outcome<Realisation> {
        self.machine.budget.renew_steps();
        loop {
            let mut draw = Draw::default();
            if self.derive(&mut draw)? {
                return Ok(self.realise(&draw));
            }
        }
    }

    fn derive(&mut self, draw: &mut Draw) -> Outcome<bool> {
        self.machine.clear();
        self.apply(self.generator.start_id(), draw);
        let most_rules = (self.max_words.saturating_add(100)).saturating_mul(RULES_FOR_A_WORD);
        while let Some((element, cell, origin)) = draw.pending.pop() {
            self.machine.spend(4)?;
            let holds = match element {
                Element::Category => draw.rules.len() < most_rules && self.expand(cell, draw)?,
                Element::Goal => {
                    self.machine.push(cell, Cell::NONE, origin);
                    matches!(draw.pending.last(), Some((Element::Goal, ..))) || self.solve(0)?
                }
                Element::Word | Element::NumericWord => {
                    if let Some(member) = draw.member.take()
                        && self.machine.store.terms().is_variable(cell)
                    {
                        self.machine.store.unify(cell, Cell::atom(member));
                    }
                    draw.words.push(cell);
                    draw.words.len() <= self.max_words
                }
            };
            if !holds {
                return Ok(false);
            }
        }
        Ok(self.solve(self.generator.depth)? && self.choose_words(draw) && self.solve(0)?)
    }

    /// Puts a rule's body next in line, and returns its head.
    fn apply(&mut self, id: u32, draw: &mut Draw) -> Cell {
        let rule = self.generator.rule(id);
        let instance = rule.instantiate(&mut self.machine.store, &self.generator.grammar.program);
        let body = instance.body.into_iter().rev();
        (draw.pending).extend(body.map(|(element, cell)| (element, cell, rule.origin)));
        draw.rules.push(id);
        instance.head
    }

    fn expand(&mut self, category: Cell, draw: &mut Draw) -> Outcome<bool> {
        let (generator, terms) = (self.generator.clone(), self.machine.store.terms());
        let Some(signature) = Signature::of(terms, category) else {
            return Ok(false);
        };
        let Some(first) = generator.rules_of(signature).first() else {
            return Ok(false);
        };
        let origin = generator.rule(*first).origin;
        self.machine.budget.culprit = Some(Culprit { signature, origin });
        let distribution = Distribution {
            category: signature,
            condition: condition(terms, category, generator.rule(*first)),
        };
        let table = (self.tables.entry(distribution))
            .or_insert_with(|| table(&generator, &self.model, distribution));
        let listed = draw.member.and_then(|member| {
            let mut choices = table.iter();
            choices.find(|choice| spelt(&generator, choice.rule) == Some(member))
        });
        let drawn = table.last().map_or(0.0, |last| last.sum) * self.random.fraction();
        let drawn = table.get(table.partition_point(|choice| choice.sum <= drawn));
        let Some(&choice) = listed.or(drawn) else {
            return Ok(false);
        };
        draw.member = choice.word.or(draw.member);
        draw.score += choice.probability.ln();
        let head = self.apply(choice.rule, draw);
        Ok(self.machine.store.unify(category, head) && self.machine.settle()?)
    }

    /// Takes one of the solutions of the goals so far, by reservoir sampling.
    fn solve(&mut self, rounds: u32) -> Outcome<bool> {
        let machine = &mut self.machine;
        if !machine.settle()? {
            return Ok(false);
        }
        if !machine.is_partial() {
            return Ok(true);
        }
        let most = match rounds > 0 && machine.has_divergent_goal() {
            true => MOST_DIVERGENT_SOLUTIONS,
            false => MOST_SOLUTIONS,
        };
        let (mut search, mut kept, mut found) = (Search::new(rounds), None, 0);
        while found < most && search.next(machine)? {
            found += 1;
            if self.random.below(found) == 0 {
                kept = Some(machine.snapshot());
            }
        }
        Ok(kept.map(|state| machine.restore(&state)).is_some())
    }

    /// Picks a member for each word that is still a disjunction.
    fn choose_words(&mut self, draw: &Draw) -> bool {
        let store = &mut self.machine.store;
        draw.words.iter().all(|&word| {
            let Node::OneOf(members) = store.terms().node(word) else {
                return true;
            };
            let mut members = members.to_vec();
            members.sort_by_cached_key(|member| member.sort_key());
            store.unify(word, members[self.random.below(members.len())])
        })
    }

    fn realise(&mut self, draw: &Draw) -> Realisation {
        let store = &self.machine.store;
        let mut printer = Printer::new(store.terms(), &store.types);
        let written = |&word: &Cell| match store.terms().node(word) {
            Node::Constant(constant) => constant,
            _ => Cell::named(&printer.alone(word)),
        };
        let mut words: Vec<Cell> = draw.words.iter().map(written).collect();
        if self.generator.has_free_order {
            let mut orders = Orders::new(&self.generator, &draw.rules, &words);
            orders.shuffle(|bound| self.random.below(bound));
            words = orders.words();
        }
        Realisation {
            words,
            score: draw.score,
            settled: None,
        }
    }
}

/// The first word that a rule spells out.
fn spelt(generator: &Generator, rule: u32) -> Option<Symbol> {
    let mut body = generator.rule(rule).body();
    let (element, word) = body.find(|&(element, _)| element != Element::Goal)?;
    let text = word.text().filter(|_| element != Element::Category)?;
    Some(Symbol::new(&text))
}

/// The outcomes of a distribution. If the call leaves its condition open, each rule is taken
/// under its own.
fn table(generator: &Generator, model: &Model, distribution: Distribution) -> Vec<Choice> {
    let (mut choices, mut sum) = (Vec::new(), 0.0);
    for &id in generator.rules_of(distribution.category) {
        let rule = generator.rule(id);
        if distribution.condition.is_some() && !model.choices.has_rule(distribution, id) {
            continue;
        }
        let own = || condition(rule.graph.terms(), rule.head(), rule);
        let condition = distribution.condition.or_else(own);
        for word in members(generator, model, id) {
            let probability = match rule.attributes.certain {
                true => 1.0,
                false => model.probability(weights::Outcome {
                    rule: id,
                    condition,
                    word,
                }),
            };
            sum += probability;
            choices.push(Choice {
                rule: id,
                word,
                probability,
                sum,
            });
        }
    }
    choices
}

/// The words that a family stands for. Any other rule has the one member `None`.
fn members(generator: &Generator, model: &Model, id: u32) -> Vec<Option<Symbol>> {
    let rule = generator.rule(id);
    let first = rule.body().find(|&(element, _)| element != Element::Goal);
    match first.filter(|_| rule.attributes.family) {
        Some((Element::Category, list)) => {
            let list = Signature::of(rule.graph.terms(), list);
            let rules = list.map_or(&[][..], |list| generator.rules_of(list));
            rules.iter().map(|&word| spelt(generator, word)).collect()
        }
        Some(_) if model.vocabulary.is_learned() => {
            let words = model.vocabulary.sorted().into_iter();
            words.map(|word| Some(Symbol::new(word))).collect()
        }
        _ => vec![None],
    }
}
