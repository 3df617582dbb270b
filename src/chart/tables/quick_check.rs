//! The quick check (Kiefer, Krieger, Carroll and Malouf, 1999): the values at the paths that
//! clash most often, packed into a machine word and compared before any unification.
//!
//! The paper learns the paths from a corpus. Here they are estimated from the rules themselves.

use rustc_hash::FxHashMap;

use super::{Step, Tables};
use crate::solve::Digraph;
use crate::term::{Cell, Node, Terms};

const DEEPEST_PATH: usize = 3;
/// How many mothers and how many daughters of each category are looked at.
const SAMPLE: usize = 96;
const MOST_VALUES: usize = 127;

/// A code for the value at each probed path, and which codes are known.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(in crate::chart) struct Check {
    codes: u64,
    known: u64,
}

impl Check {
    #[inline]
    pub(in crate::chart) fn admits(self, other: Self) -> bool {
        (self.codes ^ other.codes) & self.known & other.known == 0
    }

    pub(super) fn known(self) -> u64 {
        self.known
    }

    pub(super) fn masked(self, mask: u64) -> Self {
        Self {
            codes: self.codes & mask,
            known: self.known & mask,
        }
    }
}

/// A path, as the last step of it. A step is a feature, or the raw number of a branch.
#[derive(Default)]
struct Probe {
    step: Option<Cell>,
    shift: u32,
    /// The bits of its code, not yet shifted. 0 if it only leads to other probes.
    mask: u64,
    /// The outlines that have a code, which is their position. Any other has the next one.
    outlines: Vec<u32>,
    /// Sorted by step.
    below: Vec<Probe>,
}

#[derive(Default)]
pub(in crate::chart) struct QuickCheck {
    /// For each category, the empty path.
    roots: Vec<Probe>,
}

impl QuickCheck {
    pub(super) fn new(tables: &Tables) -> Self {
        let mothers = tables
            .ends
            .iter()
            .filter_map(|end| Some((end.category, end.pattern.block?)));
        let daughters = tables.arcs.iter().filter_map(|arc| match arc.step {
            Step::Category(category) => Some((category, arc.pattern.block?)),
            _ => None,
        });
        let by_category = |uses: Vec<(u32, u32)>| Digraph::new(tables.categories.len(), &uses);
        let sides = [
            by_category(mothers.collect()),
            by_category(daughters.collect()),
        ];
        let root = |category: u32| {
            let mut survey = Survey::default();
            for (side, blocks) in sides.iter().map(|side| side.from(category)).enumerate() {
                for &block in blocks.iter().step_by(blocks.len().div_ceil(SAMPLE).max(1)) {
                    let block = tables.blocks.get(block);
                    survey.visit(Terms(block), block[0], None, side, 0);
                }
            }
            survey.probes()
        };
        let featured = tables
            .categories
            .iter()
            .rposition(|category| category.signature.arity > 0);
        Self {
            roots: (0..featured.map_or(0, |last| last as u32 + 1))
                .map(root)
                .collect(),
        }
    }

    pub(in crate::chart) fn of(&self, category: u32, terms: Terms<'_>, term: Cell) -> Check {
        let mut check = Check::default();
        if let Some(root) = self.roots.get(category as usize) {
            root.descend(terms, term, &mut check);
        }
        check
    }
}

impl Probe {
    fn descend(&self, terms: Terms<'_>, value: Cell, check: &mut Check) {
        match terms.node(value) {
            Node::Structure(structure) => {
                let mut features = structure.features.iter().peekable();
                for probe in &self.below {
                    while features
                        .next_if(|pair| Some(pair[0]) < probe.step)
                        .is_some()
                    {}
                    if let Some(pair) = features.next_if(|pair| Some(pair[0]) == probe.step) {
                        probe.read(terms, pair[1], check);
                    }
                }
            }
            Node::Tree(_, branches) => {
                for probe in &self.below {
                    let index = probe.step.filter(|step| !step.is_atomic());
                    if let Some(&branch) = index.and_then(|index| branches.get(index.payload())) {
                        probe.read(terms, branch, check);
                    }
                }
            }
            _ => {}
        }
    }

    #[inline]
    fn read(&self, terms: Terms<'_>, value: Cell, check: &mut Check) {
        let outline = terms.outline(value);
        if outline == 0 {
            return;
        }
        let code = self
            .outlines
            .iter()
            .position(|&known| known == outline)
            .unwrap_or(self.outlines.len()) as u64;
        if code <= self.mask {
            check.codes |= code << self.shift;
            check.known |= self.mask << self.shift;
        }
        if !self.below.is_empty() {
            self.descend(terms, value, check);
        }
    }
}

/// What the mothers (side 0) and daughters (side 1) of a category have at one path.
struct Path {
    parent: Option<usize>,
    step: Cell,
    /// How often each outline occurs on each side.
    values: Vec<(u32, [f32; 2])>,
    variables: [f32; 2],
}

impl Path {
    fn bits(&self) -> u32 {
        self.values.len().next_power_of_two().trailing_zeros()
    }

    /// About how many pairs of mother and daughter clash here, for each bit that it takes.
    fn worth(&self) -> f32 {
        let sum = |part: fn([f32; 2]) -> f32| {
            self.values
                .iter()
                .map(|&(_, counts)| part(counts))
                .sum::<f32>()
        };
        let (mothers, daughters) = (sum(|[m, _]| m), sum(|[_, d]| d));
        let written = mothers * daughters - sum(|[m, d]| m * d);
        // A variable will have some value by then, spread as the written ones are.
        let disagreement = 1.0 - sum(|[m, d]| (m + d) * (m + d)) / (mothers + daughters).powi(2);
        let pairs = (mothers + self.variables[0]) * (daughters + self.variables[1]);
        (written + 0.25 * disagreement * (pairs - mothers * daughters)) / self.bits() as f32
    }
}

#[derive(Default)]
struct Survey {
    paths: Vec<Path>,
    ids: FxHashMap<(Option<usize>, Cell), usize>,
}

impl Survey {
    fn visit(
        &mut self,
        terms: Terms<'_>,
        value: Cell,
        path: Option<usize>,
        side: usize,
        depth: usize,
    ) {
        let mut part = |step: Cell, inner: Cell| {
            let id = *self.ids.entry((path, step)).or_insert_with(|| {
                self.paths.push(Path {
                    parent: path,
                    step,
                    values: Vec::new(),
                    variables: [0.0; 2],
                });
                self.paths.len() - 1
            });
            self.count(id, terms.outline(inner), side);
            if inner.is_pointer() && depth < DEEPEST_PATH {
                self.visit(terms, inner, Some(id), side, depth + 1);
            }
        };
        match terms.node(value) {
            Node::Structure(structure) => structure
                .features
                .iter()
                .take(256)
                .for_each(|pair| part(pair[0], pair[1])),
            Node::Tree(_, branches) => (0..16)
                .map(Cell::raw)
                .zip(branches)
                .for_each(|(step, &branch)| part(step, branch)),
            _ => {}
        }
    }

    fn count(&mut self, id: usize, outline: u32, side: usize) {
        let path = &mut self.paths[id];
        if outline == 0 {
            path.variables[side] += 1.0;
        } else if let Some((_, counts)) =
            path.values.iter_mut().find(|(known, _)| *known == outline)
        {
            counts[side] += 1.0;
        } else if path.values.len() < MOST_VALUES {
            path.values
                .push((outline, [1.0 - side as f32, side as f32]));
        }
    }

    fn probes(self) -> Probe {
        let telling = self
            .paths
            .iter()
            .enumerate()
            .filter(|(_, path)| path.values.len() > 1);
        let mut ranked: Vec<(f32, usize)> = telling.map(|(id, path)| (path.worth(), id)).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut probes: Vec<Probe> = self
            .paths
            .iter()
            .map(|path| Probe {
                step: Some(path.step),
                ..Probe::default()
            })
            .collect();
        let mut shift = 0;
        for (_, id) in ranked.into_iter().filter(|&(worth, _)| worth > 0.0) {
            let (path, probe) = (&self.paths[id], &mut probes[id]);
            if shift + path.bits() <= u64::BITS {
                (probe.shift, probe.mask) = (shift, (1 << path.bits()) - 1);
                probe.outlines = path.values.iter().map(|&(outline, _)| outline).collect();
                shift += path.bits();
            }
        }
        // A path comes after its parent, so going backwards finishes each before it is moved.
        let mut root = Probe::default();
        while let Some(mut probe) = probes.pop() {
            probe.below.sort_by_key(|below| below.step);
            if probe.mask != 0 || !probe.below.is_empty() {
                let parent = self.paths[probes.len()].parent;
                parent
                    .map_or(&mut root, |parent| &mut probes[parent])
                    .below
                    .push(probe);
            }
        }
        root.below.sort_by_key(|below| below.step);
        root
    }
}
