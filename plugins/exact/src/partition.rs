//! Finds the best solution made of enumerated days, by depth-first search.
//!
//! A solution costs at least the Lagrangian bound plus the excess of each of its days: its reduced cost above
//! the least. So the excesses of a solution that meets a target add up to no more than the gap to it.

use rustc_hash::FxHashMap;
use triplab_core::{Solution, Tick};

use crate::lagrangian::Certificate;
use crate::limits::{Allowance, Halt};
use crate::pricing::Pool;
use crate::progress::Progress;
use crate::set::{self, MAX_CUSTOMERS, Set, has, members};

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

pub(crate) struct Partition<'a, 'b, 'c> {
    pub pool: &'a Pool,
    pub certificate: &'a Certificate,
    pub target: Tick,
    pub max_days: usize,
    pub progress: &'a mut Progress<'b>,
    pub allowance: &'a mut Allowance<'c>,
}

/// The distance and excess with which each set of customers was left unserved by so many days.
type Seen = FxHashMap<(Set, usize), (Tick, f64)>;

impl Partition<'_, '_, '_> {
    /// Offers ever better solutions. Says whether it got through, so that none better meets the target.
    pub fn search(&mut self) -> Result<bool, Halt> {
        let floor = self.certificate.least_cost;
        let days = self.pool.days.iter();
        let mut days: Vec<_> = days
            .map(|(set, day)| Candidate { customers: *set, excess: day.cost - floor, distance: day.distance })
            .collect();
        days.sort_unstable_by(|a, b| a.excess.total_cmp(&b.excess));
        let nothing =
            Partial { unserved: set::of(self.progress.instance.customers()), excess: 0.0, distance: 0 };
        self.finish(nothing, &[])?;
        self.descend(nothing, &days, &mut Vec::new(), &mut Seen::default())
    }

    fn gap(&self) -> f64 {
        self.certificate.gap_to(self.target.min(self.progress.cutoff() - 1))
    }

    /// Tries to serve all the rest in one day.
    fn finish(&mut self, partial: Partial, chosen: &[Set]) -> Result<(), Halt> {
        let Some(last) = self.pool.days.get(&partial.unserved) else { return Ok(()) };
        let fleet_cost = self.progress.instance.vehicle_cost * (chosen.len() as Tick + 1);
        if partial.distance + last.distance + fleet_cost < self.progress.cutoff() {
            let days = chosen.iter().chain([&partial.unserved]).map(|set| self.pool.column(*set).day());
            self.progress.offer(&Solution::new(days.collect()))?;
        }
        Ok(())
    }

    /// Tries to serve the rest in two or more of `days`, which serve nobody else and ascend in excess.
    fn descend(
        &mut self,
        partial: Partial,
        days: &[Candidate],
        chosen: &mut Vec<Set>,
        seen: &mut Seen,
    ) -> Result<bool, Halt> {
        if chosen.len() + 2 > self.max_days {
            return Ok(true);
        }
        let (rarest, least_excess) = survey(partial.unserved, days);
        let mut work = days.len() / 4;
        for day in days.iter().filter(|day| has(day.customers, rarest)) {
            if partial.excess + day.excess.max(least_excess) > self.gap() {
                break;
            }
            let next = Partial {
                unserved: partial.unserved & !day.customers,
                excess: partial.excess + day.excess,
                distance: partial.distance + day.distance,
            };
            chosen.push(day.customers);
            self.finish(next, chosen)?;
            if chosen.len() + 2 <= self.max_days && next.unserved != 0 && is_new(next, chosen.len(), seen) {
                let room = self.gap() - next.excess;
                let cheap = &days[..days.partition_point(|other| other.excess <= room)];
                let rest: Vec<_> =
                    cheap.iter().filter(|other| other.customers & day.customers == 0).copied().collect();
                work += 1 + cheap.len() / 64;
                if !self.descend(next, &rest, chosen, seen)? {
                    return Ok(false);
                }
            }
            chosen.pop();
            if !self
                .allowance
                .spend(1 + std::mem::take(&mut work) as u64, self.pool.days.len() + seen.len() / 2)?
            {
                return Ok(false);
            }
        }
        self.allowance.spend(work as u64, 0)
    }
}

fn is_new(partial: Partial, days: usize, seen: &mut Seen) -> bool {
    let (key, value) = ((partial.unserved, days), (partial.distance, partial.excess));
    let new = days < 2 || seen.get(&key).is_none_or(|known| value < *known);
    if new && days >= 2 {
        seen.insert(key, value);
    }
    new
}

/// The customer in the fewest days, and a bound on the excess of serving all: each pays its cheapest share.
fn survey(unserved: Set, days: &[Candidate]) -> (usize, f64) {
    let (mut counts, mut shares) = ([0_u32; MAX_CUSTOMERS + 1], [f64::INFINITY; MAX_CUSTOMERS + 1]);
    for day in days {
        let share = day.excess / f64::from(day.customers.count_ones());
        for customer in members(day.customers) {
            counts[customer] += 1;
            shares[customer] = shares[customer].min(share);
        }
    }
    let rarest = members(unserved).min_by_key(|customer| counts[*customer]).unwrap_or(0);
    (rarest, members(unserved).map(|customer| shares[customer]).sum())
}
