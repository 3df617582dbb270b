//! Exact sums for vertices that are parts of each other.
//!
//! Their sums are the least solution of a system of polynomials. Plain iteration mostly reaches
//! it in a few sweeps. Where it is slow, Newton's method takes over, which converges from below
//! (Etessami and Yannakakis, 2009), and in one step if no rule has two parts in the cycle.

use super::NONE;
use super::mass::Mass;
use super::network::{Network, Product};
use crate::chart::forest::VertexId;

/// A relative change below this is rounding.
const SETTLED: f64 = 4e-16;
/// Where a solution only just exists, rounding may lose it this close to it.
const NEARLY_SETTLED: f64 = 1e-12;
const FIRST_SWEEPS: usize = 24;
const NEWTON_STEPS: usize = 200;
/// With more unknowns than this, elimination costs more than sweeping on.
const MOST_UNKNOWNS: usize = 1500;
const MOST_SWEEPS: usize = 20_000;

/// A product of the member `row` that has a member as a part.
struct Link {
    row: u32,
    product: Product,
    /// The place of each part among the members, or `NONE`.
    columns: [u32; 2],
}

pub(super) struct Cycle {
    /// In the forest's order, in which few parts come after their whole.
    pub(super) members: Vec<VertexId>,
    /// By row. Every member has one.
    links: Vec<Link>,
}

impl Cycle {
    pub(super) fn new(members: &[VertexId], network: &Network) -> Self {
        let mut members = members.to_vec();
        members.sort_unstable();
        let place = |part| members.binary_search(&part).map_or(NONE, |at| at as u32);
        let mut links = Vec::new();
        for (row, &member) in (0..).zip(&members) {
            for &product in network.products(member) {
                let columns = product.parts.map(place);
                links.extend((columns != [NONE; 2]).then_some(Link {
                    row,
                    product,
                    columns,
                }));
            }
        }
        Self { members, links }
    }

    /// For each member, the sum of its links and of what comes from outside.
    fn rows<'a>(&'a self, outer: &'a [Mass]) -> impl Iterator<Item = (usize, Mass, &'a [Link])> {
        let rows = self.links.chunk_by(|a, b| a.row == b.row);
        (self.members.iter().zip(outer).zip(rows))
            .map(|((&member, &outer), links)| (member as usize, outer, links))
    }

    /// Sets the members' sums, which are 0 so far.
    pub(super) fn sum(&self, network: &Network, inside: &mut [Mass], weights: &[Mass]) {
        let from_outside = |&member: &VertexId| network.sum(member, inside, weights);
        let outer: Vec<Mass> = self.members.iter().map(from_outside).collect();
        let mut sweeps = 0;
        while sweeps < MOST_SWEEPS {
            let change = self.sweep(&outer, inside, weights);
            if change <= SETTLED {
                return;
            }
            // Sweeps in which a sum leaves 0 do not count: Newton's steps are relative.
            sweeps += usize::from(change < f64::INFINITY);
            if sweeps == FIRST_SWEEPS && self.newton(&outer, inside, weights) {
                return;
            }
        }
    }

    /// Returns the largest relative change.
    fn sweep(&self, outer: &[Mass], inside: &mut [Mass], weights: &[Mass]) -> f64 {
        let mut change = 0.0_f64;
        for (member, outer, links) in self.rows(outer) {
            let sum = row_sum(outer, links, inside, weights);
            let before = std::mem::replace(&mut inside[member], sum);
            if !sum.is_zero() && !before.is_infinite() {
                change = change.max(sum.over(before) - 1.0);
            }
        }
        change
    }

    /// `false` if there are too many unknowns.
    fn newton(&self, outer: &[Mass], inside: &mut [Mass], weights: &[Mass]) -> bool {
        for _ in 0..NEWTON_STEPS {
            let gap = |(member, outer, links): (usize, Mass, &[Link])| {
                let gap = row_sum(outer, links, inside, weights).over(inside[member]) - 1.0;
                if gap.is_finite() { gap } else { 0.0 }
            };
            let gaps: Vec<f64> = self.rows(outer).map(gap).collect();
            let widest = gaps.iter().copied().fold(0.0, f64::max);
            let system = System::new(self, inside, weights);
            if widest <= 2.0 * SETTLED || system.unknowns.len() > MOST_UNKNOWNS {
                return widest <= 2.0 * SETTLED;
            }
            let growth = system.solve(&gaps, System::upward);
            if growth.is_none() && widest < NEARLY_SETTLED {
                break;
            }
            for (row, &member) in self.members.iter().enumerate() {
                let factor =
                    (growth.as_ref()).map_or(Mass::INFINITE, |by| Mass::new(1.0 + by[row]));
                inside[member as usize] = inside[member as usize] * factor;
            }
        }
        true
    }

    /// The expected visits to each member, given those that come from outside.
    pub(super) fn visits(&self, flows: &[f64], inside: &[Mass], weights: &[Mass]) -> Vec<f64> {
        let entering: Vec<f64> = self.members.iter().map(|&at| flows[at as usize]).collect();
        let system = System::new(self, inside, weights);
        let mut returning = vec![0.0; system.unknowns.len()];
        for sweep in 0.. {
            let (visits, next) = system.downward(&entering, &returning);
            let is_settled = |(new, old): (&f64, &f64)| new - old <= new * SETTLED;
            if sweep == MOST_SWEEPS || next.iter().zip(&returning).all(is_settled) {
                return visits;
            }
            if sweep == FIRST_SWEEPS && next.len() <= MOST_UNKNOWNS {
                return system.solve(&entering, System::downward).unwrap_or(visits);
            }
            returning = next;
        }
        entering
    }
}

fn row_sum(mut sum: Mass, links: &[Link], inside: &[Mass], weights: &[Mass]) -> Mass {
    for link in links {
        sum += link.product.value(inside, weights);
    }
    sum
}

/// The share that the part `column` has in the sum of `row`.
struct Share {
    row: usize,
    column: usize,
    share: f64,
    /// The column's place among the unknowns, if it is not before the row.
    unknown: Option<usize>,
}

/// Linear equations in the shares. One pass solves them, once the members that some part refers
/// back to are known, so only those are unknowns.
struct System {
    shares: Vec<Share>,
    unknowns: Vec<usize>,
}

/// From constants and a guess at the unknowns, to all values and the next guess.
type Pass = fn(&System, &[f64], &[f64]) -> (Vec<f64>, Vec<f64>);

impl System {
    fn new(cycle: &Cycle, inside: &[Mass], weights: &[Mass]) -> Self {
        let (mut shares, mut unknowns) = (Vec::new(), Vec::new());
        let mut places = vec![None; cycle.members.len()];
        for link in &cycle.links {
            let row = link.row as usize;
            let whole = inside[cycle.members[row] as usize];
            let share = link.product.value(inside, weights).over(whole);
            let columns = link.columns.into_iter().filter(|&column| column != NONE);
            for column in columns.filter(|_| share > 0.0).map(|at| at as usize) {
                let unknown = (column >= row).then(|| {
                    *places[column].get_or_insert_with(|| {
                        unknowns.push(column);
                        unknowns.len() - 1
                    })
                });
                shares.push(Share {
                    row,
                    column,
                    share,
                    unknown,
                });
            }
        }
        Self { shares, unknowns }
    }

    /// Values go from parts to wholes.
    fn upward(&self, constants: &[f64], guess: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let mut values = constants.to_vec();
        for entry in &self.shares {
            let part = entry.unknown.map_or(values[entry.column], |at| guess[at]);
            values[entry.row] += entry.share * part;
        }
        let next = self.unknowns.iter().map(|&member| values[member]).collect();
        (values, next)
    }

    /// Values go from wholes to parts.
    fn downward(&self, constants: &[f64], guess: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let (mut values, mut next) = (constants.to_vec(), vec![0.0; guess.len()]);
        for (&member, returning) in self.unknowns.iter().zip(guess) {
            values[member] += returning;
        }
        for entry in self.shares.iter().rev() {
            let flow = entry.share * values[entry.row];
            match entry.unknown {
                Some(at) => next[at] += flow,
                None => values[entry.column] += flow,
            }
        }
        (values, next)
    }

    /// The fixed point of a pass. `None` if repeating the pass would grow without end.
    fn solve(&self, constants: &[f64], pass: Pass) -> Option<Vec<f64>> {
        let size = self.unknowns.len();
        let (nothing, mut guess) = (vec![0.0; constants.len()], vec![0.0; size]);
        let mut rows = vec![vec![0.0; size + 1]; size];
        for column in 0..=size {
            guess.fill(0.0);
            let given = guess.get_mut(column).map_or(constants, |unit| {
                *unit = 1.0;
                &nothing
            });
            for (row, value) in rows.iter_mut().zip(pass(self, given, &guess).1) {
                row[column] = value;
            }
        }
        Some(pass(self, constants, &eliminate(rows)?).0)
    }
}

/// Solves `x = A x + b`, given rows of `A` with `b` at their ends. No entry of `A` is negative.
fn eliminate(mut rows: Vec<Vec<f64>>) -> Option<Vec<f64>> {
    for at in 0..rows.len() {
        let mut pivot = std::mem::take(&mut rows[at]);
        let leaving = Some(1.0 - pivot[at]).filter(|&leaving| leaving > SETTLED)?;
        pivot[at + 1..]
            .iter_mut()
            .for_each(|entry| *entry /= leaving);
        for row in rows.iter_mut().filter(|row| row.get(at) > Some(&0.0)) {
            let share = row[at];
            for (entry, more) in row[at + 1..].iter_mut().zip(&pivot[at + 1..]) {
                *entry += share * more;
            }
        }
        rows[at] = pivot;
    }
    rows.iter().map(|row| row.last().copied()).collect()
}
