//! The packed forest: every derivation of a sentence, in a graph of polynomial size.
//!
//! A vertex is a phrase or an item, and each of its edges is one way to make it. A phrase's
//! edge has an item and a rule. An item's edge has the item before it and one more daughter.

use num_bigint::BigUint;

use super::NONE;

pub(super) type VertexId = u32;

/// In place of a daughter: the next word of the input.
pub(super) const WORD: VertexId = NONE - 1;
/// Set in a rule's number if the application repeats that of a twin.
const REPEATS: u32 = 1 << 31;

#[derive(Clone, Copy)]
pub(crate) struct Edge {
    /// An item, or `NONE` at the start of a rule.
    pub(super) left: VertexId,
    /// For an item: a phrase, `WORD`, or `NONE` after a goal. For a phrase: the rule.
    pub(super) right: u32,
}

impl Edge {
    pub(super) fn rule(self) -> u32 {
        self.right & !REPEATS
    }

    /// For a phrase's edge: whether it is left out when counting as NLTK does.
    pub(super) fn repeats(self) -> bool {
        self.right & REPEATS != 0
    }
}

/// A whole parse.
#[derive(Clone, Copy)]
pub(super) struct Root {
    pub(super) vertex: VertexId,
    /// How many words it covers.
    pub(super) end: u32,
    /// How many solutions its residual has at the depth bound, and whether any is partial.
    pub(super) solutions: u64,
    pub(super) partial: bool,
}

/// All that the chart builds. A vertex's edges are linked from the newest back.
#[derive(Default)]
pub(super) struct Graph {
    vertices: Vec<(u32, bool)>,
    edges: Vec<(Edge, u32)>,
}

impl Graph {
    pub(super) fn clear(&mut self) {
        self.vertices.clear();
        self.edges.clear();
    }

    pub(super) fn bytes(&self) -> usize {
        self.vertices.len() * 12 + self.edges.len() * 12
    }

    #[inline]
    pub(super) fn next_vertex(&self) -> VertexId {
        self.vertices.len() as VertexId
    }

    #[inline]
    pub(super) fn add_vertex(&mut self, is_phrase: bool) {
        self.vertices.push((NONE, is_phrase));
    }

    #[inline]
    pub(super) fn add_edge(&mut self, vertex: VertexId, left: VertexId, right: u32) {
        let older = std::mem::replace(
            &mut self.vertices[vertex as usize].0,
            self.edges.len() as u32,
        );
        self.edges.push((Edge { left, right }, older));
    }

    #[inline]
    pub(super) fn add_application(
        &mut self,
        phrase: VertexId,
        item: VertexId,
        rule: u32,
        repeats: bool,
    ) {
        self.add_edge(phrase, item, if repeats { rule | REPEATS } else { rule });
    }

    /// The daughters of an item that is not packed, from the last back.
    pub(super) fn daughters(&self, item: VertexId) -> impl Iterator<Item = VertexId> {
        let newest =
            |item: VertexId| Some(self.edges[self.vertices.get(item as usize)?.0 as usize].0);
        let edges = std::iter::successors(newest(item), move |edge| newest(edge.left));
        edges
            .map(|edge| edge.right)
            .filter(|&daughter| daughter != NONE)
    }

    /// Copies out what the roots use, with each vertex after those that it is made of.
    pub(super) fn prune(&self, mut roots: Vec<Root>) -> Forest {
        const ENTERED: u32 = NONE - 2;
        roots.retain(|root| root.solutions > 0);
        let mut numbers = vec![
            NONE;
            if roots.is_empty() {
                0
            } else {
                self.vertices.len()
            }
        ];
        let mut forest = Forest::default();
        // Each vertex on the way down, its next edge, and where its edges begin in `gathered`.
        let mut path: Vec<(VertexId, u32, usize)> = Vec::new();
        let mut gathered: Vec<Edge> = Vec::new();
        for root in &roots {
            path.push((root.vertex, self.vertices[root.vertex as usize].0, 0));
            while let Some((vertex, next, first)) = path.last_mut() {
                let is_phrase = self.vertices[*vertex as usize].1;
                numbers[*vertex as usize] = ENTERED;
                let Some(&(edge, older)) = self.edges.get(*next as usize) else {
                    numbers[*vertex as usize] = forest.vertices.len() as u32;
                    forest.edges.extend(gathered.drain(*first..).rev());
                    forest.vertices.push((forest.edges.len() as u32, is_phrase));
                    path.pop();
                    continue;
                };
                let parts = [edge.left, if is_phrase { NONE } else { edge.right }];
                let number = |part: VertexId| numbers.get(part as usize).copied();
                if let Some(&part) = parts.iter().find(|&&part| number(part) == Some(NONE)) {
                    path.push((part, self.vertices[part as usize].0, gathered.len()));
                } else {
                    forest.cyclic |= parts.iter().any(|&part| number(part) == Some(ENTERED));
                    gathered.push(edge);
                    *next = older;
                }
            }
        }
        forest.renumber(&numbers, roots);
        forest
    }
}

/// The number of derivations.
#[derive(Clone, PartialEq, Eq, Debug)]
pub(crate) enum Total {
    Finite(BigUint),
    Infinite,
}

/// Unless it is cyclic, a vertex's parts come before it. Its first edge never leads back to it.
#[derive(Default)]
pub(crate) struct Forest {
    /// Where each vertex's edges end, and whether it is a phrase.
    vertices: Vec<(u32, bool)>,
    edges: Vec<Edge>,
    pub(super) roots: Vec<Root>,
    pub(super) cyclic: bool,
}

impl Forest {
    fn renumber(&mut self, numbers: &[u32], mut roots: Vec<Root>) {
        let renumber = |vertex: &mut VertexId| {
            *vertex = numbers.get(*vertex as usize).copied().unwrap_or(*vertex)
        };
        let mut first = 0;
        for &(end, is_phrase) in &self.vertices {
            for edge in &mut self.edges[std::mem::replace(&mut first, end as usize)..end as usize] {
                renumber(&mut edge.left);
                if !is_phrase {
                    renumber(&mut edge.right);
                }
            }
        }
        roots.iter_mut().for_each(|root| renumber(&mut root.vertex));
        self.roots = roots;
    }

    #[inline]
    pub(super) fn is_phrase(&self, vertex: VertexId) -> bool {
        self.vertices[vertex as usize].1
    }

    #[inline]
    pub(super) fn edges(&self, vertex: VertexId) -> &[Edge] {
        let first = vertex
            .checked_sub(1)
            .map_or(0, |before| self.vertices[before as usize].0);
        &self.edges[first as usize..self.vertices[vertex as usize].0 as usize]
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.roots.is_empty()
    }

    pub(crate) fn is_cyclic(&self) -> bool {
        self.cyclic
    }

    pub(crate) fn has_partial_analyses(&self) -> bool {
        self.roots.iter().any(|root| root.partial)
    }

    pub(crate) fn count(&self) -> Total {
        if self.cyclic {
            return Total::Infinite;
        }
        let small = self.sum_of_products(1_u64, |sum, a, b| {
            *sum = sum.saturating_add(a.saturating_mul(*b))
        });
        let of_roots = |count: &dyn Fn(usize) -> BigUint| {
            Total::Finite(
                self.roots
                    .iter()
                    .map(|root| count(root.vertex as usize) * root.solutions)
                    .sum(),
            )
        };
        if self
            .roots
            .iter()
            .all(|root| small[root.vertex as usize] < u64::MAX)
        {
            return of_roots(&|vertex| small[vertex].into());
        }
        let large = self.sum_of_products(BigUint::from(1_u8), |sum, a, b| *sum += a * b);
        of_roots(&|vertex| large[vertex].clone())
    }

    fn sum_of_products<T: Default>(&self, one: T, add_product: impl Fn(&mut T, &T, &T)) -> Vec<T> {
        let mut sums: Vec<T> = Vec::with_capacity(self.vertices.len());
        for (vertex, &(_, is_phrase)) in (0..).zip(&self.vertices) {
            let of = |part: VertexId| sums.get(part as usize).unwrap_or(&one);
            let mut sum = T::default();
            for edge in self
                .edges(vertex)
                .iter()
                .filter(|edge| !(is_phrase && edge.repeats()))
            {
                add_product(
                    &mut sum,
                    of(edge.left),
                    if is_phrase { &one } else { of(edge.right) },
                );
            }
            sums.push(sum);
        }
        sums
    }
}
