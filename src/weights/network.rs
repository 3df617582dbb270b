//! A forest as a sum of products, and the inside-outside algorithm on it (Baker, 1979).
//!
//! The outside pass moves expected counts, not outside probabilities. They lie near 1, so plain
//! floats hold them.

use rustc_hash::FxHashMap;

use super::cycles::Cycle;
use super::mass::Mass;
use super::{Choices, Model, Outcome, Vocabulary};
use crate::chart::Forest;
use crate::chart::forest::{Part, VertexId};
use crate::lexicon::Token;
use crate::solve::Digraph;

/// The product of two vertices and a weight. A part that is no vertex is the one after the
/// last, whose sum is 1.
#[derive(Clone, Copy)]
pub(super) struct Product {
    pub(super) parts: [VertexId; 2],
    /// 0 for no choice, or else one more than the number of the outcome.
    pub(super) weight: u32,
}

impl Product {
    #[inline]
    pub(super) fn value(self, sums: &[Mass], weights: &[Mass]) -> Mass {
        let [left, right] = self.parts.map(|part| sums[part as usize]);
        left * right * weights[self.weight as usize]
    }
}

/// Vertices that can be summed once the earlier stages are.
pub(super) enum Stage {
    /// Each after its parts.
    Run(Vec<VertexId>),
    Cycle(Cycle),
}

/// Its vertices and products are numbered as the forest's vertices and edges are.
pub(crate) struct Network {
    /// Where each vertex's products begin, and where the last one's end.
    starts: Vec<u32>,
    products: Vec<Product>,
    pub(super) stages: Vec<Stage>,
    /// Each with the number of times that it counts.
    roots: Vec<(VertexId, f64)>,
    /// The choices that it makes, once each.
    pub(super) outcomes: Vec<Outcome>,
}

/// The memory for the sums of one network at a time.
#[derive(Default)]
pub(super) struct Sums {
    weights: Vec<Mass>,
    inside: Vec<Mass>,
    flows: Vec<f64>,
}

impl Network {
    /// Without `tokens`, a family's rule stands for all its members.
    pub(crate) fn new(
        forest: &Forest,
        tokens: Option<&[Token]>,
        choices: &Choices,
        vocabulary: &Vocabulary,
    ) -> Self {
        let vertices = forest.vertex_count() as VertexId;
        let index = |part| match Part::of(part) {
            Part::Vertex(vertex) => vertex,
            _ => vertices,
        };
        let words = choices.words_of(tokens.unwrap_or_default(), vocabulary);
        let (mut starts, mut outcomes) = (vec![0], Vec::new());
        let mut products = Vec::with_capacity(forest.edge_count());
        let mut numbers: FxHashMap<Outcome, u32> = FxHashMap::default();
        for vertex in 0..vertices {
            let condition = forest.condition(vertex).map(|condition| condition.text);
            for &edge in forest.edges(vertex) {
                let word = || words.get(forest.first_word(edge)? as usize).copied();
                let outcome = (edge.rule()).and_then(|rule| choices.outcome(rule, condition, word));
                let weight = outcome.map_or(0, |outcome| {
                    *numbers.entry(outcome).or_insert_with(|| {
                        outcomes.push(outcome);
                        outcomes.len() as u32
                    })
                });
                let parts = [edge.left, edge.right].map(index);
                products.push(Product { parts, weight });
            }
            starts.push(products.len() as u32);
        }
        let roots = forest.roots.iter();
        let mut network = Self {
            starts,
            products,
            stages: Vec::new(),
            roots: roots
                .map(|root| (root.vertex, root.solutions as f64))
                .collect(),
            outcomes,
        };
        network.stages = match forest.is_cyclic() {
            true => network.components(),
            false => vec![Stage::Run((0..vertices).collect())],
        };
        network
    }

    fn components(&self) -> Vec<Stage> {
        let vertices = self.vertex_count() as VertexId;
        let parts = |vertex| {
            self.products(vertex)
                .iter()
                .flat_map(|product| product.parts)
        };
        let arcs = (0..vertices).flat_map(|vertex| parts(vertex).map(move |part| (vertex, part)));
        let arcs: Vec<_> = arcs.filter(|&(_, part)| part < vertices).collect();
        let mut stages = Vec::new();
        for members in Digraph::new(vertices as usize, &arcs).components().iter() {
            match (members, stages.last_mut()) {
                (&[only], last) if parts(only).all(|part| part != only) => match last {
                    Some(Stage::Run(run)) => run.push(only),
                    _ => stages.push(Stage::Run(vec![only])),
                },
                _ => stages.push(Stage::Cycle(Cycle::new(members, self))),
            }
        }
        stages
    }

    pub(super) fn vertex_count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The number of its products, which the time for a sum follows.
    pub(crate) fn size(&self) -> usize {
        self.products.len()
    }

    #[inline]
    pub(super) fn products(&self, vertex: VertexId) -> &[Product] {
        let at = vertex as usize;
        &self.products[self.starts[at] as usize..self.starts[at + 1] as usize]
    }

    /// The log of the sum over all derivations.
    pub(crate) fn log_probability(&self, model: &Model) -> f64 {
        let weights = self
            .outcomes
            .iter()
            .map(|&outcome| model.probability(outcome));
        self.inside(weights, &mut Sums::default()).ln()
    }

    /// The sum over all derivations, given a weight for each outcome.
    pub(super) fn inside(&self, given: impl Iterator<Item = f64>, sums: &mut Sums) -> Mass {
        let Sums {
            weights, inside, ..
        } = sums;
        weights.clear();
        weights.push(Mass::ONE);
        weights.extend(given.map(Mass::new));
        inside.clear();
        inside.resize(self.vertex_count(), Mass::ZERO);
        inside.push(Mass::ONE);
        for stage in &self.stages {
            match stage {
                Stage::Run(run) => {
                    for &vertex in run {
                        inside[vertex as usize] = self.sum(vertex, inside, weights);
                    }
                }
                Stage::Cycle(cycle) => cycle.sum(self, inside, weights),
            }
        }
        let mut total = Mass::ZERO;
        for &(root, times) in &self.roots {
            total += inside[root as usize] * Mass::new(times);
        }
        total
    }

    #[inline]
    pub(super) fn sum(&self, vertex: VertexId, inside: &[Mass], weights: &[Mass]) -> Mass {
        let mut sum = Mass::ZERO;
        for product in self.products(vertex) {
            sum += product.value(inside, weights);
        }
        sum
    }

    /// How often a derivation is expected to make each choice. It follows [`Self::inside`],
    /// whose result is `total`, which is neither 0 nor infinite.
    pub(super) fn expected_counts(&self, total: Mass, sums: &mut Sums) -> Vec<f64> {
        let mut counts = vec![0.0; self.outcomes.len() + 1];
        sums.flows.clear();
        sums.flows.resize(sums.inside.len(), 0.0);
        for &(root, times) in &self.roots {
            sums.flows[root as usize] += times * sums.inside[root as usize].over(total);
        }
        for stage in self.stages.iter().rev() {
            match stage {
                Stage::Run(run) => {
                    for &vertex in run.iter().rev() {
                        self.share_out(vertex, sums.flows[vertex as usize], sums, &mut counts);
                    }
                }
                Stage::Cycle(cycle) => {
                    let visits = cycle.visits(&sums.flows, &sums.inside, &sums.weights);
                    for (&vertex, flow) in cycle.members.iter().zip(visits) {
                        self.share_out(vertex, flow, sums, &mut counts);
                    }
                }
            }
        }
        counts.remove(0);
        counts
    }

    /// Divides the expected visits to a vertex among its products.
    #[inline]
    fn share_out(&self, vertex: VertexId, flow: f64, sums: &mut Sums, counts: &mut [f64]) {
        if flow <= 0.0 {
            return;
        }
        let whole = sums.inside[vertex as usize];
        for product in self.products(vertex) {
            let share = flow * product.value(&sums.inside, &sums.weights).over(whole);
            counts[product.weight as usize] += share;
            for part in product.parts {
                sums.flows[part as usize] += share;
            }
        }
    }
}
