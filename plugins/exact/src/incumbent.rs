//! The best solution that any thread has found.

use std::sync::{Mutex, MutexGuard, PoisonError};

use triplab_core::{Instance, Monitor, Solution, Tick, Violation, check};

pub(crate) struct Incumbent<'a> {
    instance: &'a Instance,
    host: &'a dyn Monitor,
    best: Mutex<Option<(Tick, Solution)>>,
}

impl<'a> Incumbent<'a> {
    pub fn new(instance: &'a Instance, host: &'a dyn Monitor) -> Self {
        Self { instance, host, best: Mutex::new(None) }
    }

    pub fn cost(&self) -> Option<Tick> {
        self.lock().as_ref().map(|(cost, _)| *cost)
    }

    pub fn solution(&self) -> Option<Solution> {
        self.lock().as_ref().map(|(_, solution)| solution.clone())
    }

    /// Checks a solution, and keeps and reports it if it is the best. The host is shown a false one too, so that it
    /// drops the run's bounds.
    pub fn offer(&self, solution: &Solution) -> Result<(), Violation> {
        let cost = check(self.instance, solution).inspect_err(|_| self.host.incumbent(solution))?.objective;
        let mut best = self.lock();
        if best.as_ref().is_none_or(|(known, _)| cost < *known) {
            self.host.incumbent(solution);
            *best = Some((cost, solution.clone()));
        }
        Ok(())
    }

    fn lock(&self) -> MutexGuard<'_, Option<(Tick, Solution)>> {
        self.best.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
