//! The derivations of a forest from the most probable down, each found when it is asked for.
//!
//! A derivation is the rank of the edge that it takes at each vertex, top down and left to right.
//! Each one that is listed offers those that first differ from it at or after its own last
//! departure (Lawler, 1972). Viterbi scores tell exactly what each would cost, even in a cycle.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::network::{Network, Product, Stage};
use super::{Model, NONE};
use crate::chart::forest::{Part, VertexId};
use crate::chart::{Derivation, Forest};
use crate::solve::{Halt, Machine};

/// The cost of a choice of probability 0. Derivations with such choices come last, and are still
/// ranked among themselves.
const IMPOSSIBLE: f64 = 1e7;
/// Stands for the choice among the roots.
const TOP: VertexId = NONE;

/// A derivation that follows `parent` up to `position`, takes `rank` there, and then the best.
struct Candidate {
    cost: f64,
    parent: usize,
    position: usize,
    rank: u32,
}

impl Ord for Candidate {
    fn cmp(&self, other: &Self) -> Ordering {
        let place = |own: &Self| (own.parent, Reverse(own.position));
        (other.cost.total_cmp(&self.cost)).then_with(|| place(other).cmp(&place(self)))
    }
}

impl PartialOrd for Candidate {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Candidate {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Candidate {}

pub(crate) struct Ranking {
    network: Network,
    /// The negative log of each weight.
    costs: Vec<f64>,
    /// For each vertex, the cost of its best derivation and the edge that begins it.
    best: Vec<(f64, u32)>,
    /// The edges of the vertices met so far, best first, with what each costs more than that.
    ranked: FxHashMap<VertexId, Vec<(f64, u32)>>,
    candidates: BinaryHeap<Candidate>,
    /// The ranks of each derivation taken, up to its last departure.
    taken: Vec<Vec<u32>>,
    /// The last one taken, with its vertices. It offers its candidates when the next is wanted.
    last: Option<(Candidate, Vec<VertexId>)>,
    /// Replaying a derivation gives all the solutions of its goals, so it is listed once.
    seen: FxHashSet<Derivation>,
    bytes: usize,
}

impl Ranking {
    pub(crate) fn new(network: Network, model: &Model) -> Self {
        let cost = |&outcome| (-model.probability(outcome).ln()).clamp(0.0, IMPOSSIBLE);
        let costs = std::iter::once(0.0).chain(network.outcomes.iter().map(cost));
        let first = Candidate {
            cost: 0.0,
            parent: 0,
            position: 0,
            rank: 0,
        };
        let mut ranking = Self {
            costs: costs.collect(),
            best: vec![(f64::INFINITY, 0); network.vertex_count()],
            network,
            ranked: FxHashMap::default(),
            candidates: BinaryHeap::from([first]),
            taken: vec![Vec::new()],
            last: None,
            seen: FxHashSet::default(),
            bytes: 0,
        };
        ranking.best.push((0.0, 0));
        ranking.viterbi();
        ranking
    }

    fn viterbi(&mut self) {
        let stages = std::mem::take(&mut self.network.stages);
        for stage in &stages {
            match stage {
                Stage::Run(run) => drop(self.improve(run)),
                // Only a strict gain moves a choice, so the best edges never close a cycle.
                Stage::Cycle(cycle) => while self.improve(&cycle.members) {},
            }
        }
    }

    fn improve(&mut self, vertices: &[VertexId]) -> bool {
        let mut improved = false;
        for &vertex in vertices {
            for (edge, &product) in (0..).zip(self.network.products(vertex)) {
                let cost = self.cost(product);
                if cost < self.best[vertex as usize].0 {
                    (self.best[vertex as usize], improved) = ((cost, edge), true);
                }
            }
        }
        improved
    }

    #[inline]
    fn cost(&self, product: Product) -> f64 {
        let [left, right] = product.parts.map(|part| self.best[part as usize].0);
        left + right + self.costs[product.weight as usize]
    }

    /// The log probability of the best derivation.
    pub(crate) fn best_log_probability(&self, forest: &Forest) -> f64 {
        let roots = forest
            .roots
            .iter()
            .map(|root| self.best[root.vertex as usize].0);
        log_probability(roots.fold(f64::INFINITY, f64::min))
    }

    /// The edge of a vertex that has a rank, and what it costs more than the best.
    fn edge(&mut self, forest: &Forest, vertex: VertexId, rank: u32) -> Option<(f64, u32)> {
        if rank == 0 && vertex != TOP {
            return Some((0.0, self.best[vertex as usize].1));
        }
        if !self.ranked.contains_key(&vertex) {
            let mut edges: Vec<(f64, u32)> = match vertex {
                TOP => (forest
                    .roots
                    .iter()
                    .map(|root| self.best[root.vertex as usize].0))
                .zip(0..)
                .collect(),
                _ => (self
                    .network
                    .products(vertex)
                    .iter()
                    .map(|&product| self.cost(product)))
                .zip(0..)
                .collect(),
            };
            let first = self.best.get(vertex as usize).map(|&(_, edge)| edge);
            let is_other = |edge: u32| Some(edge) != first;
            edges.sort_by(|a, b| is_other(a.1).cmp(&is_other(b.1)).then(a.0.total_cmp(&b.0)));
            let least = edges.first()?.0;
            edges.iter_mut().for_each(|edge| edge.0 -= least);
            self.ranked.insert(vertex, edges);
        }
        self.ranked[&vertex].get(rank as usize).copied()
    }

    /// The next derivation, with its log probability.
    pub(crate) fn next(
        &mut self,
        forest: &Forest,
        machine: &mut Machine,
    ) -> Result<Option<(Derivation, f64)>, Box<Halt>> {
        loop {
            self.offer(forest);
            let Some(candidate) = self.candidates.pop().filter(|_| !forest.is_empty()) else {
                return Ok(None);
            };
            let (derivation, cost) = self.take(candidate, forest, machine)?;
            let held = self.bytes + self.candidates.len() * size_of::<Candidate>();
            machine.budget.check(held)?;
            if self.seen.insert(derivation.clone()) {
                return Ok(Some((derivation, log_probability(cost))));
            }
        }
    }

    fn offer(&mut self, forest: &Forest) {
        let Some((last, vertices)) = self.last.take() else {
            return;
        };
        for (position, &vertex) in vertices.iter().enumerate().skip(last.position) {
            let rank = if position == last.position {
                last.rank
            } else {
                0
            };
            if let (Some((given, _)), Some((more, _))) = (
                self.edge(forest, vertex, rank),
                self.edge(forest, vertex, rank + 1),
            ) {
                self.candidates.push(Candidate {
                    cost: last.cost + (more - given),
                    parent: self.taken.len() - 1,
                    position,
                    rank: rank + 1,
                });
            }
        }
    }

    /// Spells a candidate out, and returns it with its cost.
    fn take(
        &mut self,
        candidate: Candidate,
        forest: &Forest,
        machine: &mut Machine,
    ) -> Result<(Derivation, f64), Box<Halt>> {
        let mut ranks = self.taken[candidate.parent].clone();
        ranks.resize(candidate.position, 0);
        ranks.push(candidate.rank);
        let (mut derivation, mut cost) = (Derivation::default(), 0.0);
        let root = self.edge(forest, TOP, ranks[0]).unwrap_or_default().1;
        let (mut pending, mut vertices) = (vec![forest.roots[root as usize].vertex], vec![TOP]);
        while let Some(part) = pending.pop() {
            match Part::of(part) {
                Part::Nothing => {}
                Part::Word(word) => derivation.words.push(word),
                Part::Vertex(vertex) => {
                    let rank = ranks.get(vertices.len()).copied().unwrap_or(0);
                    let index = self.edge(forest, vertex, rank).unwrap_or_default().1 as usize;
                    let edge = forest.edges(vertex)[index];
                    cost += self.costs[self.network.products(vertex)[index].weight as usize];
                    if let Some(rule) = edge.rule() {
                        derivation.add_rule(rule, forest.condition(vertex));
                    }
                    vertices.push(vertex);
                    pending.extend([edge.right, edge.left]);
                    machine.spend(1)?;
                    machine.budget.check_cells(8 * vertices.len())?;
                }
            }
        }
        self.bytes += 16 * vertices.len();
        self.taken.push(ranks);
        self.last = Some((candidate, vertices));
        Ok((derivation, cost))
    }
}

fn log_probability(cost: f64) -> f64 {
    if cost < IMPOSSIBLE {
        0.0 - cost
    } else {
        f64::NEG_INFINITY
    }
}
