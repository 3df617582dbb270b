//! Small random grammars, and their probabilities by running every derivation to its end.

use std::collections::BTreeMap;

use crate::laws::case::Case;

const CATEGORIES: usize = 4;
const VALUES: [&str; 2] = ["sg", "pl"];

/// The one argument of a category.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Argument {
    Value(usize),
    Variable(usize),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Element {
    Word(&'static str),
    Category(usize, Argument),
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Rule {
    category: usize,
    argument: Argument,
    body: Vec<Element>,
}

pub struct Grammar {
    rules: Vec<Rule>,
    pub weights: Vec<f64>,
}

/// A derivation that has ended.
pub struct Derivation {
    /// `None` if it failed.
    pub sentence: Option<String>,
    pub probability: f64,
    pub rules: Vec<usize>,
}

#[derive(Clone, Default)]
struct State {
    /// What each variable is bound to.
    bindings: Vec<Option<Argument>>,
    pending: Vec<Element>,
    words: Vec<&'static str>,
    rules: Vec<usize>,
}

impl State {
    fn resolve(&self, mut argument: Argument) -> Argument {
        while let Argument::Variable(number) = argument
            && let Some(value) = self.bindings[number]
        {
            argument = value;
        }
        argument
    }

    fn unify(&mut self, a: Argument, b: Argument) -> bool {
        match (self.resolve(a), self.resolve(b)) {
            (a, b) if a == b => {}
            (Argument::Variable(number), other) | (other, Argument::Variable(number)) => {
                self.bindings[number] = Some(other)
            }
            _ => return false,
        }
        true
    }

    /// `false` if the head clashes.
    fn apply(&mut self, rule: &Rule, given: Argument) -> bool {
        let first = self.bindings.len();
        self.bindings.extend([None; 2]);
        let fresh = |argument| match argument {
            Argument::Variable(number) => Argument::Variable(first + number),
            value => value,
        };
        self.pending
            .extend(rule.body.iter().rev().map(|&element| match element {
                Element::Category(category, argument) => {
                    Element::Category(category, fresh(argument))
                }
                word => word,
            }));
        self.unify(given, fresh(rule.argument))
    }
}

fn argument(case: &mut Case) -> Argument {
    match case.one_in(3) {
        true => Argument::Value(case.below(2)),
        false => Argument::Variable(usize::from(case.one_in(4))),
    }
}

impl Grammar {
    /// Without recursion, it has finitely many derivations.
    pub fn new(case: &mut Case, may_recur: bool) -> Self {
        let mut rules = Vec::new();
        for category in 0..CATEGORIES {
            let lowest = if may_recur { 0 } else { category + 1 };
            for _ in 0..2 + case.below(2) {
                let element = |case: &mut Case| match lowest == CATEGORIES || case.one_in(3) {
                    true => Element::Word(case.pick(&["a", "b"])),
                    false => {
                        Element::Category(lowest + case.below(CATEGORIES - lowest), argument(case))
                    }
                };
                let body = (0..case.pick(&[0, 1, 1, 1, 2, 2]))
                    .map(|_| element(case))
                    .collect();
                rules.push(
                    Rule {
                        category,
                        argument: argument(case),
                        body,
                    }
                    .with_variables_in_order(),
                );
            }
        }
        rules.sort();
        rules.dedup();
        let weights = rules.iter().map(|_| (1 + case.below(9)) as f64).collect();
        Self { rules, weights }.normalised()
    }

    pub fn normalised(mut self) -> Self {
        let mut totals = [0.0; CATEGORIES];
        self.rules
            .iter()
            .zip(&self.weights)
            .for_each(|(rule, weight)| totals[rule.category] += weight);
        self.rules
            .iter()
            .zip(&mut self.weights)
            .for_each(|(rule, weight)| *weight /= totals[rule.category]);
        self
    }

    /// The same rules with weights that follow counts. A category without any keeps its own.
    pub fn refitted(&self, counts: &[f64]) -> Self {
        let is_used = |category| {
            self.rules
                .iter()
                .zip(counts)
                .any(|(rule, &count)| rule.category == category && count > 0.0)
        };
        let weights = self.rules.iter().zip(counts).zip(&self.weights);
        let weights =
            weights.map(|((rule, &new), &old)| if is_used(rule.category) { new } else { old });
        Self {
            rules: self.rules.clone(),
            weights: weights.collect(),
        }
        .normalised()
    }

    /// In the core notation, with its weights.
    pub fn text(&self) -> String {
        let category = |category, argument| match argument {
            Argument::Value(value) => format!("c{category}({})", VALUES[value]),
            Argument::Variable(number) => format!("c{category}(X{number})"),
        };
        let line = |(rule, weight): (&Rule, &f64)| {
            let body = rule.body.iter().map(|&element| match element {
                Element::Word(word) => format!(", \"{word}\""),
                Element::Category(own, argument) => format!(", {}", category(own, argument)),
            });
            let head = category(rule.category, rule.argument);
            format!(
                "@weight({weight:.17}) {head} --> []{}.\n",
                body.collect::<String>()
            )
        };
        self.rules.iter().zip(&self.weights).map(line).collect()
    }

    /// The derivations that end within `most_rules` choices, and the mass of all the others.
    pub fn derivations(&self, most_rules: usize) -> (Vec<Derivation>, f64) {
        let start = vec![Element::Category(0, Argument::Variable(0))];
        let mut open = vec![(
            State {
                bindings: vec![None],
                pending: start,
                ..State::default()
            },
            1.0,
        )];
        let (mut ended, mut unfinished) = (Vec::new(), 0.0);
        while let Some((mut state, probability)) = open.pop() {
            match state.pending.pop() {
                None => ended.push(Derivation {
                    sentence: Some(state.words.join(" ")),
                    probability,
                    rules: state.rules,
                }),
                Some(Element::Word(word)) => {
                    state.words.push(word);
                    open.push((state, probability));
                }
                Some(_) if state.rules.len() == most_rules => unfinished += probability,
                Some(Element::Category(category, given)) => {
                    let rules = self.rules.iter().enumerate();
                    for (index, rule) in rules.filter(|(_, rule)| rule.category == category) {
                        let (mut next, probability) =
                            (state.clone(), probability * self.weights[index]);
                        next.rules.push(index);
                        match next.apply(rule, given) {
                            true => open.push((next, probability)),
                            false => ended.push(Derivation {
                                sentence: None,
                                probability,
                                rules: next.rules,
                            }),
                        }
                    }
                }
            }
        }
        (ended, unfinished)
    }
}

impl Rule {
    /// Rules that differ only in what their variables are called count once.
    fn with_variables_in_order(mut self) -> Self {
        let daughters = self.body.iter_mut().filter_map(|element| match element {
            Element::Category(_, argument) => Some(argument),
            Element::Word(_) => None,
        });
        let mut first = None;
        for argument in std::iter::once(&mut self.argument).chain(daughters) {
            if let Argument::Variable(number) = argument {
                *number = usize::from(*first.get_or_insert(*number) != *number);
            }
        }
        self
    }
}

/// The probabilities of the derivations of each sentence, from the highest down.
pub fn by_sentence(derivations: &[Derivation]) -> BTreeMap<&str, Vec<f64>> {
    let mut sentences: BTreeMap<&str, Vec<f64>> = BTreeMap::new();
    for derivation in derivations {
        if let Some(sentence) = &derivation.sentence {
            sentences
                .entry(sentence)
                .or_default()
                .push(derivation.probability);
        }
    }
    sentences
        .values_mut()
        .for_each(|own| own.sort_by(|a, b| b.total_cmp(a)));
    sentences
}
