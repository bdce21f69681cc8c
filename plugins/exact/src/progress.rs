//! The cutoff and the best bound, as the proof sees them.

use triplab_core::{DEPOT, Error, Instance, Monitor, Result, Solution, Tick};

use crate::incumbent::Incumbent;
use crate::unserved::prize;

pub(crate) struct Progress<'a> {
    monitor: &'a dyn Monitor,
    incumbent: &'a Incumbent<'a>,
    cutoff: Tick,
    bound: Tick,
}

impl<'a> Progress<'a> {
    pub fn new(instance: &'a Instance, incumbent: &'a Incumbent<'a>, monitor: &'a dyn Monitor) -> Self {
        // No solution does worse than to give each customer a vehicle, a trip and its longest way out, or its prize.
        let dearest = |i: usize| {
            let onward = instance.distance.row(i).iter().max().unwrap_or(&0);
            prize(instance, i).max(instance.vehicle_cost + instance.distance[(DEPOT, i)] + onward)
        };
        let cutoff = instance.customers().map(dearest).sum::<Tick>() + 1;
        Self { monitor, incumbent, cutoff, bound: 0 }
    }

    /// Only solutions that cost less than this are still of interest.
    pub fn cutoff(&self) -> Tick {
        self.cutoff
    }

    pub fn bound(&self) -> Tick {
        self.bound
    }

    /// The share of the cutoff that the bound lacks.
    pub fn gap(&self) -> f64 {
        1.0 - self.bound as f64 / self.cutoff.max(1) as f64
    }

    pub fn solution(&self) -> Option<Solution> {
        self.incumbent.solution()
    }

    /// Whether the solution is proven optimal, or the instance infeasible if there is none.
    pub fn is_proven(&self) -> bool {
        self.bound >= self.cutoff
    }

    /// Keeps a solution if it is the best. One that the checker rejects is a fault in the search.
    pub fn offer(&mut self, solution: &Solution) -> Result<()> {
        let rejected = |breach| Error::failed(format!("the search built an infeasible solution: {breach}"));
        self.incumbent.offer(solution).map_err(rejected)?;
        self.catch_up()
    }

    /// Lowers the cutoff to the best solution of any thread.
    pub fn catch_up(&mut self) -> Result<()> {
        self.cutoff = self.incumbent.cost().unwrap_or(self.cutoff);
        if self.cutoff < self.bound {
            return Err(Error::failed("the search found a solution below its own bound"));
        }
        Ok(())
    }

    /// Notes that no solution below the cutoff costs less than `bound`.
    pub fn raise(&mut self, bound: Tick) {
        if bound.min(self.cutoff) > self.bound {
            self.bound = bound.min(self.cutoff);
            if !self.is_proven() || self.incumbent.cost().is_some() {
                self.monitor.bound(self.bound);
            }
        }
    }
}
