//! The type hierarchy. A set of types is a bit set, kept in cells so that it can lie in a store.

use rustc_hash::FxHashMap;

use super::{Cell, Symbol};

const BITS: usize = 28;

#[derive(Clone, PartialEq, Eq, Debug)]
pub(crate) struct TypeDeclaration {
    pub(crate) name: Symbol,
    pub(crate) parents: Vec<Symbol>,
    pub(crate) features: Vec<Cell>,
}

/// What is wrong with the declaration at an index.
#[derive(Debug)]
pub(crate) enum TypeFault {
    Repeated(usize),
    UnknownParent(usize, Symbol),
    Cycle(usize),
}

#[derive(Default)]
pub(crate) struct Types {
    declarations: Vec<TypeDeclaration>,
    indices: FxHashMap<Symbol, usize>,
    /// For each type, the set of the types at or below it.
    below: Vec<Vec<Cell>>,
    /// For each feature, the set of the types that declare or inherit it.
    admitting: FxHashMap<Cell, Vec<Cell>>,
}

impl Types {
    pub(crate) fn new(declarations: Vec<TypeDeclaration>) -> Result<Self, TypeFault> {
        let mut types = Self::default();
        for (index, declaration) in declarations.iter().enumerate() {
            if types.indices.insert(declaration.name, index).is_some() {
                return Err(TypeFault::Repeated(index));
            }
        }
        let empty = vec![Cell::raw(0); declarations.len().div_ceil(BITS)];
        types.below = vec![empty.clone(); declarations.len()];
        types.declarations = declarations;
        for index in types.subtypes_first()? {
            let mut set = std::mem::take(&mut types.below[index]);
            set[index / BITS] = Cell::raw(set[index / BITS].payload() | 1 << (index % BITS));
            for parent in &types.declarations[index].parents {
                unite(&mut types.below[types.indices[parent]], &set);
            }
            for &feature in &types.declarations[index].features {
                let admitting = types.admitting.entry(feature);
                unite(admitting.or_insert_with(|| empty.clone()), &set);
            }
            types.below[index] = set;
        }
        Ok(types)
    }

    fn subtypes_first(&self) -> Result<Vec<usize>, TypeFault> {
        let mut children = vec![Vec::new(); self.declarations.len()];
        for (index, declaration) in self.declarations.iter().enumerate() {
            for &parent in &declaration.parents {
                let known = self.indices.get(&parent);
                children[*known.ok_or(TypeFault::UnknownParent(index, parent))?].push(index);
            }
        }
        let mut waiting: Vec<usize> = children.iter().map(Vec::len).collect();
        let mut order: Vec<usize> = (0..waiting.len()).filter(|&i| waiting[i] == 0).collect();
        let mut next = 0;
        while let Some(&index) = order.get(next) {
            for parent in &self.declarations[index].parents {
                let parent = self.indices[parent];
                waiting[parent] -= 1;
                order.extend((waiting[parent] == 0).then_some(parent));
            }
            next += 1;
        }
        let Some(stuck) = waiting.iter().position(|&count| count > 0) else {
            return Ok(order);
        };
        // A stuck type may only be above the cycle; going down for long enough ends in it.
        let down = |index: usize| children[index].iter().copied().find(|&i| waiting[i] > 0);
        let in_cycle = waiting.iter().fold(stuck, |at, _| down(at).unwrap_or(at));
        Err(TypeFault::Cycle(in_cycle))
    }

    pub(crate) fn declarations(&self) -> &[TypeDeclaration] {
        &self.declarations
    }

    pub(crate) fn at_or_below(&self, name: Symbol) -> Option<&[Cell]> {
        Some(&self.below[*self.indices.get(&name)?])
    }

    /// Drops the types that lack one of the features, and says whether any is left.
    pub(super) fn keep_admitting(&self, set: &mut [Cell], features: &[[Cell; 2]]) -> bool {
        for [feature, _] in features {
            match self.admitting.get(feature) {
                Some(admitting) => intersect(set, admitting),
                None => return false,
            }
        }
        set.iter().any(|word| word.payload() != 0)
    }

    /// The most specific types that are above all of a set, by name. An instance of them all
    /// with the same features has exactly this set again.
    pub(crate) fn names(&self, set: &[Cell]) -> Vec<Symbol> {
        let covers = |&index: &usize| is_subset(set, &self.below[index]);
        let covering: Vec<usize> = (0..self.below.len()).filter(covers).collect();
        let is_lowest = |&&index: &&usize| {
            let is_under = |&other: &usize| is_subset(&self.below[other], &self.below[index]);
            covering
                .iter()
                .all(|other| *other == index || !is_under(other))
        };
        let lowest = covering.iter().filter(is_lowest);
        let mut names: Vec<Symbol> = lowest.map(|&i| self.declarations[i].name).collect();
        names.sort_by_key(|name| name.as_str());
        names
    }
}

pub(super) fn intersect(set: &mut [Cell], other: &[Cell]) {
    for (word, other) in set.iter_mut().zip(other) {
        *word = Cell::raw(word.payload() & other.payload());
    }
}

fn unite(set: &mut [Cell], other: &[Cell]) {
    for (word, other) in set.iter_mut().zip(other) {
        *word = Cell::raw(word.payload() | other.payload());
    }
}

pub(super) fn is_subset(set: &[Cell], other: &[Cell]) -> bool {
    let mut words = set.iter().zip(other);
    words.all(|(word, other)| word.payload() & !other.payload() == 0)
}
