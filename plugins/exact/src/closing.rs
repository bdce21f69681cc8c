//! What a small gap allows: removing the arcs, and listing the columns, that a better solution could use.

use triplab_core::{DEPOT, Tick};

use crate::column::ColumnKind;
use crate::generation::Certificate;
use crate::limits::{Allowance, Halt};
use crate::node::Node;
use crate::pricing::{Onward, Pool, Pricer};
use crate::run::Run;
use crate::{list, partition};

/// The work that enumeration may waste before anything else has been done.
const HEAD_START: u64 = 500_000;
/// Up to so many customers, this is enough to go through all their sets, however weak the bound.
const TINY: usize = 13;
const TINY_HEAD_START: u64 = 20 * HEAD_START;
/// Enumeration tries about so many moves in the time that pricing takes for one.
const SPEED: u64 = 2;
/// An attempt at the cutoff alone gains nothing if it fails, and the cuts go on narrowing the gap. So it gets so many
/// times less.
const THRIFT: u64 = 5;
/// The gap of the first target, in units.
const FIRST_GAP: f64 = 3.0;
/// A gap that is so many times smaller than another has a list of a different order.
const STEP: f64 = 1.3;
/// The gap grows by the first factor from one target to the next while the work is slight or grows slowly, and else by
/// the second.
const FAST_GROWTH: f64 = 2.5;
const SLOW_GROWTH: f64 = 1.5;
const SLIGHT_WORK: u64 = 5000;
/// A search for arcs may have so many labels, and so many for each of the search that bounds it.
const ARC_LABELS: usize = 1000;
const ARC_LABELS_A_LABEL: usize = 2;
/// The completions of trips may take so many labels for each of the pricing.
const COMPLETIONS_A_LABEL: usize = 5;
/// With no more days than this, the depth-first search is at most quadratic in the list, and beats an LP.
const FEW_DAYS: usize = 3;
/// With more, it gets about the work of a few LPs, and so much for each day of the list.
const DEPTH_FIRST_WORK: u64 = 300_000;
const DEPTH_FIRST_WORK_A_DAY: u64 = 20;

/// Which targets to list the columns for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Targets {
    /// Ever higher ones up to the cutoff. Each raises the bound or finds a solution, so no good cutoff is needed.
    Rising,
    /// The cutoff alone.
    Last,
}

/// Keeps the work of failed enumerations below that of the rest of the search.
#[derive(Default)]
pub(crate) struct Attempts {
    wasted: u64,
    /// The gap that the last failure could not cover, and its allowance.
    failure: Option<(f64, u64)>,
}

/// A node, and an exact pricing of it.
pub(crate) struct Closing<'a, 'b, 'c, F: Onward> {
    pub run: &'a mut Run<'b>,
    pub pricer: &'a mut Pricer<'c, F>,
    pub node: &'a mut Node,
    pub certificate: &'a mut Certificate<F>,
}

impl<F: Onward> Closing<'_, '_, '_, F> {
    /// Removes the arcs to customers that are in no column cheap enough for a better solution.
    pub fn remove_arcs(&mut self) -> Result<(), Halt> {
        let labels = ARC_LABELS + COMPLETIONS_A_LABEL * self.certificate.labels;
        self.find_completions(self.run.cutoff() - 1, labels)?;
        let Certificate { bound, prices, completions: Some(completions), labels } = &*self.certificate else {
            return Ok(());
        };
        let max_price = bound.max_price(self.run.cutoff() - 1);
        let max_labels =
            self.run.memory.labels.min(ARC_LABELS + ARC_LABELS_A_LABEL * completions.count().max(*labels));
        let useful = self.pricer.useful_successors(
            prices,
            &self.node.successors,
            (completions, max_price),
            max_labels,
        )?;
        for (next, useful) in self.node.successors.iter_mut().zip(useful.into_iter().flatten()) {
            *next = *next & useful.with(DEPOT);
        }
        Ok(())
    }

    /// Tries to settle the node by enumeration, if that looks affordable.
    pub fn try_enumeration(&mut self, attempts: &mut Attempts, targets: Targets) -> Result<(), Halt> {
        let gap = self.certificate.bound.gap_to(self.run.cutoff() - 1);
        let other_work = self.run.lp_work + self.pricer.work;
        let earned = SPEED * other_work / if targets == Targets::Last { THRIFT } else { 1 };
        let is_tiny = self.run.instance.customer_count() <= TINY;
        let credit =
            (if is_tiny { TINY_HEAD_START } else { HEAD_START } + earned).saturating_sub(attempts.wasted);
        let is_promising = |(failed_gap, work)| gap < failed_gap || credit > 2 * work;
        if !self.run.settings.enumeration || !attempts.failure.is_none_or(is_promising) {
            return Ok(());
        }
        let work = credit.max(HEAD_START);
        let mut allowance = Allowance::new(self.run.clock, work, self.run.memory.labels);
        let lp_work = self.run.lp_work;
        if let Some(failed_gap) = self.enumerate(targets, self.run.settings.list_size, &mut allowance)? {
            // The LPs of a failure earn no credit.
            attempts.wasted += allowance.spent + SPEED * (self.run.lp_work - lp_work);
            attempts.failure = Some((failed_gap, work));
        }
        Ok(())
    }

    /// Settles the node by enumeration, whatever that takes.
    pub fn force_enumeration(&mut self) -> Result<(), Halt> {
        let mut allowance = Allowance::unlimited(self.run.clock, self.run.memory);
        self.enumerate(Targets::Rising, usize::MAX, &mut allowance)?.map_or(Ok(()), |_| Err(Halt::Memory))
    }

    /// Raises the node's bound past each target, by finding the best solution that meets it. Returns the gap at which
    /// the allowance ran out, if it did.
    fn enumerate(
        &mut self,
        targets: Targets,
        list_size: usize,
        allowance: &mut Allowance<'_>,
    ) -> Result<Option<f64>, Halt> {
        let bound = self.certificate.bound;
        let mut gap = (FIRST_GAP * self.run.unit).max(STEP * bound.gap_to(self.node.bound));
        let mut last_work = 0;
        while self.node.bound < self.run.cutoff() {
            let last = self.run.cutoff() - 1;
            let is_last = targets == Targets::Last || STEP * gap >= bound.gap_to(last);
            let target = if is_last { last } else { bound.ticks().saturating_add(gap as Tick).min(last) };
            let spent_before = allowance.spent;
            if !self.meet_target(target, list_size, allowance)? {
                return Ok(Some(bound.gap_to(target) / STEP));
            }
            self.run.raise(self.node, target + 1);
            let work = allowance.spent - spent_before;
            if self.node.bound < self.run.cutoff() && 2 * work > allowance.left() {
                return Ok(Some(gap));
            }
            gap *= if work < 2 * last_work || work < SLIGHT_WORK { FAST_GROWTH } else { SLOW_GROWTH };
            last_work = work;
        }
        Ok(None)
    }

    /// Finds the node's best solution if it costs at most `target`. Says whether the allowance was enough.
    fn meet_target(
        &mut self,
        target: Tick,
        list_size: usize,
        allowance: &mut Allowance<'_>,
    ) -> Result<bool, Halt> {
        let Some(pool) = self.list(target, allowance)?.filter(|pool| pool.columns.len() <= list_size) else {
            return Ok(false);
        };
        let statistic =
            if self.run.kind == ColumnKind::Days { "enumerated-days" } else { "enumerated-trips" };
        self.run.count(statistic, pool.columns.len());
        let serves_all = self.node.unserved.optional.is_empty();
        if self.run.kind == ColumnKind::Days && self.run.settings.depth_first && serves_all {
            let bound = self.certificate.bound;
            let goal = (target, self.node.max_vehicles);
            if self.days_within(target) <= FEW_DAYS {
                return partition::search(self.run, &pool, bound, goal, allowance);
            }
            let work = DEPTH_FIRST_WORK + DEPTH_FIRST_WORK_A_DAY * pool.columns.len() as u64;
            let mut short = Allowance::new(self.run.clock, work, self.run.memory.labels);
            let is_through = partition::search(self.run, &pool, bound, goal, &mut short)?;
            allowance.spend(short.spent, 0)?;
            if is_through {
                return Ok(true);
            }
        }
        if target >= self.run.cutoff() - 1 {
            // A list that holds every better solution is a better place to branch than the node.
            let mut unlimited = Allowance::unlimited(self.run.clock, self.run.memory);
            return list::search(self.run, self.node, pool, target, &mut unlimited);
        }
        list::search(self.run, self.node, pool, target, allowance)
    }

    /// About how many days a solution can have that meets a target.
    fn days_within(&self, target: Tick) -> usize {
        let more = (target - self.node.bound).max(0).checked_div(self.run.instance.vehicle_cost);
        more.map_or(usize::MAX, |more| self.node.min_vehicles + more as usize).min(self.node.max_vehicles)
    }

    /// The columns that a solution can use if it meets the target.
    fn list(&mut self, target: Tick, allowance: &mut Allowance<'_>) -> Result<Option<Pool>, Halt> {
        self.run.count("enumerations", 1);
        let work_before = self.pricer.work;
        self.find_completions(target, allowance.affordable_labels())?;
        allowance.spend(SPEED * (self.pricer.work - work_before), 0)?;
        let Certificate { bound, prices, completions: Some(completions), .. } = &*self.certificate else {
            return Ok(None);
        };
        self.pricer.enumerate(prices, self.node, (completions, bound.max_price(target)), allowance)
    }

    /// Gives the certificate completions for a target, unless they take more than `max_labels`.
    fn find_completions(&mut self, target: Tick, max_labels: usize) -> Result<(), Halt> {
        let Certificate { bound, prices, completions, .. } = &mut *self.certificate;
        let max_price = bound.max_price(target);
        completions.take_if(|known| known.max_price < max_price);
        if completions.is_none() {
            let max_labels = max_labels.min(self.run.memory.labels);
            *completions =
                self.pricer.complete_trips(prices, &self.node.successors, max_price, max_labels)?;
        }
        Ok(())
    }
}
