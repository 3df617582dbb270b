//! Directed graphs over numbered nodes, and their strongly connected components.

/// A list of targets for each node, in one array.
#[derive(Default)]
pub(crate) struct Digraph {
    starts: Vec<u32>,
    targets: Vec<u32>,
}

/// Components are numbered so that no arc leads to a higher one.
pub(crate) struct Components {
    pub(crate) of: Vec<u32>,
    /// The nodes, by rising component.
    pub(crate) order: Vec<u32>,
}

impl Components {
    pub(crate) fn iter(&self) -> impl Iterator<Item = &[u32]> {
        self.order
            .chunk_by(|&a, &b| self.of[a as usize] == self.of[b as usize])
    }
}

impl Digraph {
    /// Each node keeps its arcs in the order given.
    pub(crate) fn new(nodes: usize, arcs: &[(u32, u32)]) -> Self {
        let mut starts = vec![0; nodes + 2];
        for &(from, _) in arcs {
            starts[from as usize + 2] += 1;
        }
        for node in 2..starts.len() {
            starts[node] += starts[node - 1];
        }
        let mut targets = vec![0; arcs.len()];
        for &(from, to) in arcs {
            let next = &mut starts[from as usize + 1];
            targets[*next as usize] = to;
            *next += 1;
        }
        starts.pop();
        Self { starts, targets }
    }

    pub(crate) fn len(&self) -> usize {
        self.starts.len().saturating_sub(1)
    }

    #[inline]
    pub(crate) fn from(&self, node: u32) -> &[u32] {
        let node = node as usize;
        &self.targets[self.starts[node] as usize..self.starts[node + 1] as usize]
    }

    /// Marks everything that the marked nodes lead to.
    pub(crate) fn spread(&self, marked: &mut [bool]) {
        let mut pending: Vec<u32> = (0..self.len() as u32)
            .filter(|&n| marked[n as usize])
            .collect();
        while let Some(node) = pending.pop() {
            for &next in self.from(node) {
                if !std::mem::replace(&mut marked[next as usize], true) {
                    pending.push(next);
                }
            }
        }
    }

    /// Gabow's path-based algorithm, with an explicit stack.
    pub(crate) fn components(&self) -> Components {
        const UNSET: u32 = u32::MAX;
        let mut of = vec![UNSET; self.len()];
        let mut position = vec![UNSET; self.len()];
        let mut order = Vec::with_capacity(self.len());
        let (mut path, mut boundaries, mut calls) = (Vec::new(), Vec::new(), Vec::new());
        let mut count = 0;
        for root in 0..self.len() as u32 {
            calls.extend((position[root as usize] == UNSET).then_some((root, 0)));
            while let Some((node, arc)) = calls.pop() {
                if arc == 0 {
                    position[node as usize] = path.len() as u32;
                    boundaries.push(path.len() as u32);
                    path.push(node);
                }
                if let Some(&next) = self.from(node).get(arc) {
                    calls.push((node, arc + 1));
                    let seen_at = position[next as usize];
                    if seen_at == UNSET {
                        calls.push((next, 0));
                    } else if of[next as usize] == UNSET {
                        while boundaries.pop_if(|last| *last > seen_at).is_some() {}
                    }
                } else if let Some(first) =
                    boundaries.pop_if(|last| *last == position[node as usize])
                {
                    for member in path.drain(first as usize..) {
                        of[member as usize] = count;
                        order.push(member);
                    }
                    count += 1;
                }
            }
        }
        Components { of, order }
    }
}
