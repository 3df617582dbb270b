//! Left-corner, FIRST and FOLLOW filters, over a context-free approximation of the grammar.
//!
//! A *class* is a category with its quick check, as a mother or as a daughter. A daughter class
//! stands for the mother classes whose checks it admits; that relation is the rule filter.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::bits::Matrix;
use super::trie::Paths;
use super::{ArcId, Check, Pattern, Span, Step, Tables};
use crate::chart::NONE;
use crate::solve::Digraph;
use crate::term::{Cell, Terms};

/// A category with more pairs of mother and daughter than this, for each use, is one class.
const MOST_PAIRS_PER_USE: usize = 400;

#[derive(Default)]
pub(in crate::chart) struct Filters {
    /// The class of each arc that takes a category, and its check.
    pub(in crate::chart) arc_classes: Vec<u32>,
    pub(in crate::chart) arc_checks: Vec<Check>,
    /// The class of each end, and its bit in `predicts`.
    pub(in crate::chart) end_classes: Vec<(u32, u32)>,
    /// For each class, the mother classes that it can start with.
    pub(in crate::chart) predicts: Matrix,
    /// For each lookahead, the classes that may be wanted before it, and those that may end there.
    pub(in crate::chart) begins: Matrix,
    pub(in crate::chart) follows: Matrix,
    /// The row of both for a token with several readings.
    pub(in crate::chart) every_class: Vec<u64>,
    /// The lookahead of each word. Words that are used alike share one.
    pub(in crate::chart) lookaheads: FxHashMap<Cell, u32>,
    /// Sets of bits of `predicts`, as pairs of a word's index and its mask.
    pub(in crate::chart) reaches: Vec<(u32, u64)>,
    /// Whether some rule takes tokens that it does not spell out.
    pub(in crate::chart) takes_any_token: bool,
}

impl Filters {
    pub(in crate::chart) const END_OF_INPUT: u32 = 0;
    pub(in crate::chart) const UNKNOWN_WORD: u32 = 1;
}

#[derive(Clone, Copy)]
enum Daughter {
    Class(u32),
    Word(u32),
    AnyWord,
}

/// Classes below `categories.len()` are whole categories; those with arguments have more.
struct Classes {
    count: usize,
    of_arcs: Vec<u32>,
    of_ends: Vec<u32>,
    /// A daughter class, and a mother class that it admits.
    fillers: Vec<(u32, u32)>,
}

pub(super) fn install(tables: &mut Tables, paths: &Paths) {
    let arc_checks: Vec<Check> = tables
        .arcs
        .iter()
        .map(|arc| check_of(tables, category_of(arc.step), arc.pattern))
        .collect();
    let classes = Classes::new(tables, &arc_checks);
    let (lookaheads, lookahead_count) = lookaheads(tables, paths, &classes);
    let approximation = Approximation::new(tables, paths, &classes, &lookaheads);
    let (mother_bits, mother_count) = mother_bits(&classes);
    let mut predicts = Matrix::new(classes.count, mother_count);
    for &class in &classes.of_ends {
        predicts.set(class, mother_bits[class as usize]);
    }
    let mut first = Matrix::new(classes.count, lookahead_count);
    let corners = approximation.left_corners(&classes, &mut first);
    Matrix::close(&mut [&mut first, &mut predicts], &corners);
    let mut follow = Matrix::new(classes.count, lookahead_count);
    match tables.strategy.open_ended {
        true => follow.fill(Tables::START),
        false => follow.set(Tables::START, Filters::END_OF_INPUT),
    }
    let inheritance = approximation.successors(&classes, &first, &mut follow);
    Matrix::close(&mut [&mut follow], &inheritance);
    for class in (0..classes.count as u32).filter(|&class| approximation.nullable[class as usize]) {
        first.add(class, follow.row(class));
    }
    let end_classes: Vec<_> = classes
        .of_ends
        .iter()
        .map(|&class| (class, mother_bits[class as usize]))
        .collect();
    tables.filters = Filters {
        reaches: reaches(tables, paths, &end_classes),
        takes_any_token: tables
            .arcs
            .iter()
            .any(|arc| matches!(arc.step, Step::Token(_))),
        arc_classes: classes.of_arcs,
        arc_checks,
        end_classes,
        predicts,
        begins: first.transposed(),
        follows: follow.transposed(),
        every_class: vec![u64::MAX; classes.count / 64 + 1],
        lookaheads,
    };
}

fn category_of(step: Step) -> u32 {
    match step {
        Step::Category(category) => category,
        _ => NONE,
    }
}

fn check_of(tables: &Tables, category: u32, pattern: Pattern) -> Check {
    let block = pattern.block.map(|block| tables.blocks.get(block));
    block.map_or(Check::default(), |block| {
        tables.quick_check.of(category, Terms(block), block[0])
    })
}

impl Classes {
    fn new(tables: &Tables, arc_checks: &[Check]) -> Self {
        let mut classes = Self {
            count: tables.categories.len(),
            of_arcs: tables
                .arcs
                .iter()
                .map(|arc| category_of(arc.step))
                .collect(),
            of_ends: tables.ends.iter().map(|end| end.category).collect(),
            fillers: Vec::new(),
        };
        let featured = |categories: &[u32]| {
            let has_arguments = |&(category, _): &(u32, u32)| {
                category != NONE && tables.categories[category as usize].signature.arity > 0
            };
            let uses: Vec<(u32, u32)> = categories
                .iter()
                .copied()
                .zip(0..)
                .filter(has_arguments)
                .collect();
            Digraph::new(tables.categories.len(), &uses)
        };
        let (arcs, ends) = (featured(&classes.of_arcs), featured(&classes.of_ends));
        for category in
            (0..tables.categories.len() as u32).filter(|&category| !arcs.from(category).is_empty())
        {
            let daughters: Vec<Check> = arcs
                .from(category)
                .iter()
                .map(|&arc| arc_checks[arc as usize])
                .collect();
            let tested = daughters
                .iter()
                .fold(0, |known, check| known | check.known());
            let mother = |&end: &u32| {
                check_of(tables, category, tables.ends[end as usize].pattern).masked(tested)
            };
            let mothers: Vec<Check> = ends.from(category).iter().map(mother).collect();
            classes.refine(
                [arcs.from(category), ends.from(category)],
                [&daughters, &mothers],
            );
        }
        classes
    }

    /// Splits one category into classes.
    fn refine(&mut self, [arcs, ends]: [&[ArcId]; 2], checks: [&[Check]; 2]) {
        let [(daughters, of_arcs), (mothers, of_ends)] = checks.map(|checks| {
            let (mut distinct, mut ids) = (Vec::new(), FxHashMap::default());
            let id_of = |&check: &Check| {
                *ids.entry(check).or_insert_with(|| {
                    distinct.push(check);
                    distinct.len() as u32 - 1
                })
            };
            let numbered: Vec<u32> = checks.iter().map(id_of).collect();
            (distinct, numbered)
        });
        if daughters.len() * mothers.len() > MOST_PAIRS_PER_USE * (arcs.len() + ends.len()) {
            return;
        }
        let (first_daughter, first_mother) =
            (self.count as u32, (self.count + daughters.len()) as u32);
        self.count += daughters.len() + mothers.len();
        arcs.iter()
            .zip(of_arcs)
            .for_each(|(&arc, id)| self.of_arcs[arc as usize] = first_daughter + id);
        ends.iter()
            .zip(of_ends)
            .for_each(|(&end, id)| self.of_ends[end as usize] = first_mother + id);
        for (daughter, check) in (first_daughter..).zip(daughters) {
            let admitted = (first_mother..)
                .zip(&mothers)
                .filter(|&(_, &other)| check.admits(other));
            self.fillers
                .extend(admitted.map(|(mother, _)| (daughter, mother)));
        }
    }
}

/// The lookahead of each word, and how many there are.
fn lookaheads(tables: &Tables, paths: &Paths, classes: &Classes) -> (FxHashMap<Cell, u32>, u32) {
    // A sum of hashes stands for a word's uses. If two sums collide, two words share a bit.
    let mut positions: FxHashMap<Cell, u32> = FxHashMap::default();
    let mut uses: Vec<u64> = Vec::new();
    for (path, end) in paths.iter() {
        let steps = || path.iter().map(|&arc| tables.arcs[arc as usize].step);
        let starts_alone = steps().skip(1).all(|step| step == Step::Goal);
        for (&arc, step) in path.iter().zip(steps()) {
            let Step::Word(word) = step else { continue };
            let position = *positions.entry(word).or_insert(uses.len() as u32) as usize;
            uses.resize(uses.len().max(position + 1), 0);
            let context = if starts_alone {
                (classes.of_ends[end], NONE)
            } else {
                (NONE, arc)
            };
            uses[position] = uses[position].wrapping_add(
                FxBuildHasher
                    .hash_one(context)
                    .swap_bytes()
                    .wrapping_mul(0x9e37_79b9_7f4a_7c15),
            );
        }
    }
    let mut kinds: FxHashMap<u64, u32> = FxHashMap::default();
    let mut kind_of = |uses: u64| {
        let next = kinds.len() as u32;
        *kinds.entry(uses).or_insert(next)
    };
    let of_words: Vec<u32> = uses.into_iter().map(&mut kind_of).collect();
    let count = Matrix::columns_for(classes.count, kinds.len() + 3);
    positions
        .values_mut()
        .for_each(|position| *position = 2 + of_words[*position as usize] % (count - 2));
    (positions, count)
}

/// The bit of each class that is a mother, and how many bits there are.
fn mother_bits(classes: &Classes) -> (Vec<u32>, u32) {
    let mut bits = vec![NONE; classes.count];
    let mut count = 0;
    for &class in &classes.of_ends {
        if bits[class as usize] == NONE {
            bits[class as usize] = count;
            count += 1;
        }
    }
    let count = Matrix::columns_for(classes.count, count as usize);
    bits.iter_mut().for_each(|bit| *bit %= count);
    (bits, count)
}

fn reaches(tables: &mut Tables, paths: &Paths, end_classes: &[(u32, u32)]) -> Vec<(u32, u64)> {
    let mut pairs = Vec::new();
    for (path, end) in paths.iter() {
        pairs.extend(
            path.iter()
                .map(|&arc| (tables.arcs[arc as usize].target, end_classes[end].1)),
        );
    }
    let by_node = Digraph::new(tables.nodes.len(), &pairs);
    let (mut masks, mut bits): (Vec<(u32, u64)>, Vec<u32>) =
        (Vec::with_capacity(tables.nodes.len()), Vec::new());
    for (id, node) in tables.nodes.iter_mut().enumerate() {
        bits.clear();
        bits.extend(by_node.from(id as u32));
        bits.sort_unstable();
        let first = masks.len();
        let words = bits.chunk_by(|a, b| a / 64 == b / 64);
        masks.extend(words.map(|word| {
            (
                word[0] / 64,
                word.iter().fold(0, |mask, bit| mask | 1 << (bit % 64)),
            )
        }));
        node.reaches = Span::new(first, masks.len());
    }
    masks
}

/// The rules as a context-free grammar over classes.
struct Approximation {
    rules: Vec<(u32, Span)>,
    daughters: Vec<Daughter>,
    nullable: Vec<bool>,
}

impl Approximation {
    fn new(
        tables: &Tables,
        paths: &Paths,
        classes: &Classes,
        lookaheads: &FxHashMap<Cell, u32>,
    ) -> Self {
        let (mut rules, mut daughters) = (Vec::with_capacity(tables.ends.len()), Vec::new());
        for (path, end) in paths.iter() {
            let first = daughters.len();
            daughters.extend(
                path.iter()
                    .filter_map(|&arc| match tables.arcs[arc as usize].step {
                        Step::Word(word) => Some(Daughter::Word(lookaheads[&word])),
                        Step::Token(_) => Some(Daughter::AnyWord),
                        Step::Category(_) => Some(Daughter::Class(classes.of_arcs[arc as usize])),
                        Step::Goal => None,
                    }),
            );
            rules.push((classes.of_ends[end], Span::new(first, daughters.len())));
        }
        let mut approximation = Self {
            rules,
            daughters,
            nullable: vec![false; classes.count],
        };
        approximation.find_nullable(classes);
        approximation
    }

    fn rules(&self) -> impl Iterator<Item = (u32, &[Daughter])> {
        self.rules
            .iter()
            .map(|&(mother, span)| (mother, span.of(&self.daughters)))
    }

    fn find_nullable(&mut self, classes: &Classes) {
        let mut pending: Vec<u32> = self
            .rules()
            .filter(|(_, body)| body.is_empty())
            .map(|(mother, _)| mother)
            .collect();
        if pending.is_empty() {
            return;
        }
        // A filler counts as one more rule, with one daughter.
        let mut waiting: Vec<(u32, usize)> = self
            .rules()
            .map(|(mother, body)| (mother, body.len()))
            .collect();
        let mut uses = Vec::new();
        for (rule, (_, body)) in (0..).zip(self.rules()) {
            uses.extend(body.iter().filter_map(|daughter| match *daughter {
                Daughter::Class(class) => Some((class, rule)),
                _ => None,
            }));
        }
        uses.extend(
            (waiting.len() as u32..)
                .zip(&classes.fillers)
                .map(|(rule, &(_, mother))| (mother, rule)),
        );
        waiting.extend(classes.fillers.iter().map(|&(daughter, _)| (daughter, 1)));
        let uses = Digraph::new(classes.count, &uses);
        while let Some(class) = pending.pop() {
            if !std::mem::replace(&mut self.nullable[class as usize], true) {
                for &rule in uses.from(class) {
                    let (mother, missing) = &mut waiting[rule as usize];
                    *missing -= 1;
                    pending.extend((*missing == 0).then_some(*mother));
                }
            }
        }
    }

    /// The daughters up to the first that cannot be empty.
    fn corner<'a>(
        &self,
        body: impl Iterator<Item = &'a Daughter>,
    ) -> impl Iterator<Item = Daughter> {
        let mut open = true;
        body.copied().take_while(move |daughter| {
            let nullable =
                matches!(*daughter, Daughter::Class(class) if self.nullable[class as usize]);
            std::mem::replace(&mut open, nullable)
        })
    }

    /// The graph from a class to those it can start with. `first` gains the words that it can.
    fn left_corners(&self, classes: &Classes, first: &mut Matrix) -> Digraph {
        let mut arcs = classes.fillers.clone();
        for (mother, body) in self.rules() {
            for daughter in self.corner(body.iter()) {
                match daughter {
                    Daughter::Class(class) => arcs.push((mother, class)),
                    Daughter::Word(lookahead) => first.set(mother, lookahead),
                    Daughter::AnyWord => first.fill_words(mother),
                }
            }
        }
        Digraph::new(classes.count, &arcs)
    }

    /// The graph from a class to those it can end. `follow` gains what follows it within a rule.
    fn successors(&self, classes: &Classes, first: &Matrix, follow: &mut Matrix) -> Digraph {
        let mut arcs: Vec<(u32, u32)> = classes
            .fillers
            .iter()
            .map(|&(daughter, mother)| (mother, daughter))
            .collect();
        for (mother, body) in self.rules() {
            for (position, daughter) in body.iter().enumerate() {
                let Daughter::Class(class) = *daughter else {
                    continue;
                };
                for next in self.corner(body[position + 1..].iter()) {
                    match next {
                        Daughter::Class(next) => follow.add(class, first.row(next)),
                        Daughter::Word(lookahead) => follow.set(class, lookahead),
                        Daughter::AnyWord => follow.fill_words(class),
                    }
                }
            }
            arcs.extend(
                self.corner(body.iter().rev())
                    .filter_map(|daughter| match daughter {
                        Daughter::Class(class) => Some((class, mother)),
                        _ => None,
                    }),
            );
        }
        Digraph::new(classes.count, &arcs)
    }
}
