//! The sets of applications that take each predication once, the cheapest first.
//!
//! It is A* search. Each step takes the first predication that is left. The estimate gives each
//! predication the least share that it has in the cost of any application.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::bag::Cover;
use super::{Application, Bag, Cost, Outcome};
use crate::solve::Machine;

struct Step {
    before: usize,
    application: usize,
    cover: Cover,
}

pub(crate) struct Covers {
    pub(crate) applications: Vec<Application>,
    all: Cover,
    /// For each predication, the applications whose first it is, with their costs less the estimate.
    starting_at: Vec<Vec<(usize, Cost)>>,
    /// The first is the empty set.
    steps: Vec<Step>,
    /// Among equals the one that has come furthest goes on, and then the oldest.
    queue: BinaryHeap<(Reverse<Cost>, u32, Reverse<usize>)>,
}

fn members(cover: Cover) -> impl Iterator<Item = usize> {
    let rest = |&cover: &Cover| Some(cover & cover.wrapping_sub(1));
    let covers = std::iter::successors(Some(cover), rest).take_while(|&cover| cover != 0);
    covers.map(|cover| cover.trailing_zeros() as usize)
}

impl Covers {
    pub(crate) fn new(source: &Bag, applications: Vec<Application>) -> Self {
        let mut shares = vec![Cost::MAX; source.predications.len()];
        for Application { cover, cost, .. } in &applications {
            let share = cost.div_euclid(cover.count_ones().into());
            members(*cover).for_each(|at| shares[at] = shares[at].min(share));
        }
        let mut starting_at = vec![Vec::new(); shares.len()];
        for (id, Application { cover, cost, .. }) in applications.iter().enumerate() {
            let estimate: Cost = members(*cover).map(|at| shares[at]).sum();
            starting_at[cover.trailing_zeros() as usize].push((id, cost - estimate));
        }
        let start = (!shares.contains(&Cost::MAX)).then_some((Reverse(0), 0, Reverse(0)));
        Self {
            applications,
            all: source.all(),
            starting_at,
            steps: vec![Step {
                before: 0,
                application: 0,
                cover: 0,
            }],
            queue: start.into_iter().collect(),
        }
    }

    /// The positions of the predications that no application takes.
    pub(crate) fn untaken(&self) -> Vec<usize> {
        let taken = (self.applications.iter()).fold(0, |all, one| all | one.cover);
        members(self.all & !taken).collect()
    }

    /// The next set, and its cost less a constant.
    pub(crate) fn next(&mut self, machine: &mut Machine) -> Outcome<Option<(Cost, Vec<usize>)>> {
        while let Some((Reverse(cost), _, Reverse(before))) = self.queue.pop() {
            let done = self.steps[before].cover;
            if done == self.all {
                let path = std::iter::successors(Some(before), |&at| Some(self.steps[at].before));
                let path = path.take_while(|&at| at != 0);
                let mut chosen: Vec<usize> = path.map(|at| self.steps[at].application).collect();
                chosen.reverse();
                return Ok(Some((cost, chosen)));
            }
            let choices = &self.starting_at[done.trailing_ones() as usize];
            if machine.budget.spend(8 * (1 + choices.len() as u64)) {
                machine
                    .budget
                    .check(self.steps.len() * 2 * size_of::<Step>())?;
            }
            for &(application, more) in choices {
                let own = self.applications[application].cover;
                if own & done == 0 {
                    let (cover, id) = (own | done, self.steps.len());
                    (self.queue).push((Reverse(cost + more), cover.count_ones(), Reverse(id)));
                    self.steps.push(Step {
                        before,
                        application,
                        cover,
                    });
                }
            }
        }
        Ok(None)
    }
}
