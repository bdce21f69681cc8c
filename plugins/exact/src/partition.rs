//! Finds the best solution made of enumerated days, by depth-first search with no LP.
//!
//! A solution costs at least the Lagrangian bound plus the excess of each of its days: its price above the least.
//! So the excesses of a solution that meets a target add up to no more than the gap to it.

use rustc_hash::FxHashMap;
use triplab_core::{Solution, Tick};

use crate::lagrangian::LagrangianBound;
use crate::limits::{Allowance, Halt};
use crate::pricing::{Listed, Pool};
use crate::run::Run;
use crate::set::Set;

/// So many days are surveyed, or filtered, in the time of a label's move.
const SURVEYED_A_MOVE: usize = 4;
const FILTERED_A_MOVE: usize = 64;

#[derive(Clone, Copy)]
struct Candidate {
    customers: Set,
    excess: f64,
    distance: Tick,
}

/// The days chosen so far.
#[derive(Clone, Copy)]
struct Partial {
    unserved: Set,
    excess: f64,
    distance: Tick,
}

/// Offers ever better solutions of at most `max_days`. Says whether it got through, so that none better meets the target.
pub(crate) fn search(
    run: &mut Run<'_>,
    pool: &Pool,
    bound: LagrangianBound,
    (target, max_days): (Tick, usize),
    allowance: &mut Allowance<'_>,
) -> Result<bool, Halt> {
    let candidate = |day: &Listed| Candidate {
        customers: day.customers,
        excess: day.price - bound.floor,
        distance: day.distance,
    };
    let mut days: Vec<_> = pool.columns.iter().map(candidate).collect();
    days.sort_unstable_by(|a, b| a.excess.total_cmp(&b.excess));
    let nothing = Partial { unserved: run.instance.customers().collect(), excess: 0.0, distance: 0 };
    let mut search = Search {
        run,
        pool,
        by_customers: pool.columns.iter().map(|day| (&day.customers, day)).collect(),
        bound,
        target,
        max_days,
        chosen: Vec::new(),
        seen: FxHashMap::default(),
    };
    search.finish(nothing)?;
    search.descend(nothing, &days, allowance)
}

struct Search<'a, 'b> {
    run: &'a mut Run<'b>,
    pool: &'a Pool,
    by_customers: FxHashMap<&'a Set, &'a Listed>,
    bound: LagrangianBound,
    target: Tick,
    max_days: usize,
    chosen: Vec<Set>,
    /// The distance and excess with which each set of customers was left unserved by so many days.
    seen: FxHashMap<(Set, usize), (Tick, f64)>,
}

impl Search<'_, '_> {
    fn gap(&self) -> f64 {
        self.bound.gap_to(self.target.min(self.run.cutoff() - 1))
    }

    /// Tries to serve all the rest in one day.
    fn finish(&mut self, partial: Partial) -> Result<(), Halt> {
        let Some(last) = self.by_customers.get(&partial.unserved) else { return Ok(()) };
        let instance = self.run.instance;
        let fleet_cost = instance.vehicle_cost * (self.chosen.len() as Tick + 1);
        if partial.distance + last.distance + fleet_cost < self.run.cutoff() {
            let sets = self.chosen.iter().chain([&partial.unserved]);
            let days = sets.map(|set| self.pool.column(instance, self.by_customers[set]).day());
            self.run.progress.offer(&Solution::new(days.collect()))?;
        }
        Ok(())
    }

    /// Tries to serve the rest in two or more of `days`, which serve nobody else and ascend in excess.
    fn descend(
        &mut self,
        partial: Partial,
        days: &[Candidate],
        allowance: &mut Allowance<'_>,
    ) -> Result<bool, Halt> {
        if self.chosen.len() + 2 > self.max_days {
            return Ok(true);
        }
        let (rarest, least_excess) = survey(self.run.instance.nodes.len(), partial.unserved, days);
        let mut work = days.len() / SURVEYED_A_MOVE;
        for day in days.iter().filter(|day| day.customers.contains(rarest)) {
            if partial.excess + day.excess.max(least_excess) > self.gap() {
                break;
            }
            let next = Partial {
                unserved: partial.unserved - day.customers,
                excess: partial.excess + day.excess,
                distance: partial.distance + day.distance,
            };
            self.chosen.push(day.customers);
            self.finish(next)?;
            if self.chosen.len() + 2 <= self.max_days && !next.unserved.is_empty() && self.is_new(next) {
                let excess_left = self.gap() - next.excess;
                let cheap = &days[..days.partition_point(|other| other.excess <= excess_left)];
                let rest: Vec<_> = cheap
                    .iter()
                    .filter(|other| other.customers.is_disjoint(&day.customers))
                    .copied()
                    .collect();
                work += 1 + cheap.len() / FILTERED_A_MOVE;
                if !self.descend(next, &rest, allowance)? {
                    return Ok(false);
                }
            }
            self.chosen.pop();
            let held = self.pool.columns.len() + self.seen.len() / 2;
            if !allowance.spend(1 + std::mem::take(&mut work) as u64, held)? {
                return Ok(false);
            }
        }
        allowance.spend(work as u64, 0)
    }

    fn is_new(&mut self, partial: Partial) -> bool {
        // No two days serve the same customers.
        if self.chosen.len() < 2 {
            return true;
        }
        let value = (partial.distance, partial.excess);
        let known = self.seen.entry((partial.unserved, self.chosen.len())).or_insert((Tick::MAX, 0.0));
        let is_new = value < *known;
        if is_new {
            *known = value;
        }
        is_new
    }
}

/// The customer in the fewest days, and a bound on the excess of serving all: each pays its cheapest share.
fn survey(size: usize, unserved: Set, days: &[Candidate]) -> (usize, f64) {
    let mut counts = vec![0_u32; size];
    let mut shares = vec![f64::INFINITY; size];
    for day in days {
        let share = day.excess / day.customers.len() as f64;
        for customer in day.customers.iter() {
            counts[customer] += 1;
            shares[customer] = shares[customer].min(share);
        }
    }
    let rarest = unserved.iter().min_by_key(|customer| counts[*customer]).unwrap_or(0);
    (rarest, unserved.iter().map(|customer| shares[customer]).sum())
}
