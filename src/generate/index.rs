//! Which rules a meaning can use: each is filed under the rarest predication that it needs.

use rustc_hash::FxHashMap;

use super::meaning::Meaning;
use super::{Generator, Outcome};
use crate::chart::Element;
use crate::chart::blocks::Blocks;
use crate::solve::{Budget, Limits, Machine, Search};
use crate::term::{Cell, Node, Symbol, Terms};

/// A rule whose goals take more steps or have more solutions than this is filed by what it
/// needs before any choice.
const SURVEY_STEPS: u64 = 2000;
const MOST_SOLUTIONS: usize = 16;
/// How deep [`may_unify`] looks.
const DEEPEST_LOOK: u32 = 4;

/// The predications of one solution of a rule's goals.
type Needs = Vec<u32>;

#[derive(Default)]
pub(super) struct Index {
    patterns: Blocks,
    /// For each pattern, the rules that are filed under it.
    filed: Vec<Vec<u32>>,
    /// The patterns by their outline, which is 0 if the name is open.
    by_outline: FxHashMap<u32, Vec<u32>>,
    /// The rules that may mean nothing.
    free: Vec<u32>,
}

impl Index {
    pub(super) fn new(generator: &Generator) -> Self {
        let mut index = Self::default();
        let mut machine = generator.machine(Budget::default());
        machine.postpones_errors = true;
        let needs: Vec<Vec<Needs>> = (0..generator.start_id())
            .map(|id| index.survey(generator, id, &mut machine))
            .collect();
        let mut counts = vec![0; index.filed.len()];
        for &pattern in needs.iter().flatten().flatten() {
            counts[pattern as usize] += 1;
        }
        for (rule, solutions) in (0..).zip(&needs) {
            for needs in solutions {
                let rarity = |&&id: &&u32| (index.outline(id) == 0, counts[id as usize]);
                match needs.iter().min_by_key(rarity) {
                    Some(&pattern) => index.filed[pattern as usize].push(rule),
                    None => index.free.push(rule),
                }
            }
        }
        index
    }

    fn pattern(&self, id: u32) -> (Terms<'_>, Cell) {
        let block = self.patterns.get(id);
        (Terms(block), block[0])
    }

    fn outline(&self, id: u32) -> u32 {
        let (terms, root) = self.pattern(id);
        terms.outline(root)
    }

    fn survey(&mut self, generator: &Generator, id: u32, machine: &mut Machine) -> Vec<Needs> {
        let rule = generator.rule(id);
        machine.clear();
        machine.budget = Budget::new(Limits {
            steps: SURVEY_STEPS,
            ..Limits::default()
        });
        let instance = rule.instantiate(&mut machine.store, &generator.grammar.program);
        for &(element, goal) in instance.body.iter().rev() {
            if element == Element::Goal {
                machine.push(goal, Cell::NONE, rule.origin);
            }
        }
        let certain = match machine.settle() {
            Ok(true) => self.needs(machine),
            Ok(false) => return Vec::new(),
            Err(_) => return vec![Needs::new()],
        };
        match machine.is_partial().then(|| self.solutions(machine)) {
            Some(Ok(Some(solutions))) => solutions,
            _ => vec![certain],
        }
    }

    fn solutions(&mut self, machine: &mut Machine) -> Outcome<Option<Vec<Needs>>> {
        let (mut search, mut solutions) = (Search::new(0), Vec::new());
        while search.next(machine)? {
            if solutions.len() == MOST_SOLUTIONS {
                return Ok(None);
            }
            solutions.push(self.needs(machine));
        }
        Ok(Some(solutions))
    }

    fn needs(&mut self, machine: &mut Machine) -> Needs {
        let (predications, mut block) = (machine.meaning(), Vec::new());
        let intern = |predication: Cell| {
            machine.store.freeze_into(&[predication], &mut block);
            let (id, is_new) = self.patterns.intern(&block);
            if is_new {
                self.filed.push(Vec::new());
                let outline = self.outline(id);
                self.by_outline.entry(outline).or_default().push(id);
            }
            id
        };
        predications.into_iter().map(intern).collect()
    }

    fn matching(&self, given: (Terms<'_>, Cell), outline: u32) -> impl Iterator<Item = u32> {
        let patterns = self.by_outline.get(&outline).into_iter().flatten().copied();
        patterns.filter(move |&id| may_unify(self.pattern(id), given))
    }

    /// Whether some rule spells out a predication like this one.
    pub(super) fn knows(&self, given: (Terms<'_>, Cell)) -> bool {
        let outline = given.0.outline(given.1);
        self.matching(given, outline).next().is_some()
    }

    pub(super) fn atoms(&self) -> impl Iterator<Item = Symbol> {
        let cells = (0..self.filed.len() as u32).flat_map(|id| self.patterns.get(id));
        cells.filter_map(|cell| cell.as_atom())
    }

    /// The rules that may say some of a meaning and no more, in order.
    pub(super) fn select(&self, meaning: &Meaning) -> Vec<u32> {
        let mut rules = self.free.clone();
        for predication in &meaning.predications {
            let given = predication.term();
            let outlines = match predication.outline {
                0 => self.by_outline.keys().copied().collect(),
                outline => vec![outline, 0],
            };
            for outline in outlines {
                for id in self.matching(given, outline) {
                    rules.extend(&self.filed[id as usize]);
                }
            }
        }
        rules.sort_unstable();
        rules.dedup();
        rules
    }
}

/// `false` if two values clash near their roots. Neither is copied or bound.
pub(super) fn may_unify(a: (Terms<'_>, Cell), b: (Terms<'_>, Cell)) -> bool {
    agree((a.0, b.0), a.1, b.1, DEEPEST_LOOK)
}

fn agree(terms: (Terms<'_>, Terms<'_>), a: Cell, b: Cell, depth: u32) -> bool {
    if !a.is_pointer() && !b.is_pointer() {
        return a == b;
    }
    let below = |a: Cell, b: Cell| depth == 0 || agree(terms, a, b, depth - 1);
    match (terms.0.node(a), terms.1.node(b)) {
        (Node::Variable, _) | (_, Node::Variable) | (Node::Nil, Node::Nil) => true,
        (Node::Constant(a), Node::Constant(b)) => a == b,
        (Node::Constant(atom), Node::OneOf(set)) | (Node::OneOf(set), Node::Constant(atom)) => {
            set.contains(&atom)
        }
        (Node::Constant(atom), Node::NoneOf(set)) | (Node::NoneOf(set), Node::Constant(atom)) => {
            !set.contains(&atom)
        }
        (Node::OneOf(_) | Node::NoneOf(_), Node::OneOf(_) | Node::NoneOf(_)) => true,
        (Node::Cons(a, more_a), Node::Cons(b, more_b)) => below(a, b) && below(more_a, more_b),
        (Node::Tree(label_a, a), Node::Tree(label_b, b)) => {
            a.len() == b.len()
                && below(label_a, label_b)
                && a.iter().zip(b).all(|(&a, &b)| below(a, b))
        }
        (Node::Structure(a), Node::Structure(b)) => {
            let mut others = b.features.iter().peekable();
            a.features.iter().all(|&[feature, value]| {
                while others.next_if(|other| other[0] < feature).is_some() {}
                let same = others.next_if(|other| other[0] == feature);
                same.is_none_or(|other| below(value, other[1]))
            })
        }
        _ => false,
    }
}
