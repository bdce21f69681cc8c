//! Tells the host of improvements, from all threads in one falling sequence.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use triplab_core::{Monitor, Solution, Tick};

pub(crate) struct Reporter<'a> {
    pub monitor: &'a dyn Monitor,
    /// The least time between two reports. The host checks and stores each, which large solutions make dear.
    pause: Duration,
    /// The cost and the time of the last report.
    last: Mutex<Option<(Tick, Instant)>>,
}

impl<'a> Reporter<'a> {
    pub fn new(monitor: &'a dyn Monitor, customers: usize) -> Self {
        let pause = Duration::from_micros(100 * customers.saturating_sub(100) as u64);
        Self { monitor, pause, last: Mutex::new(None) }
    }

    /// Reports a solution if it is news. False means that it is too soon, and has to be offered again.
    pub fn offer(&self, cost: Tick, solution: &Solution) -> bool {
        self.report(cost, solution, self.pause)
    }

    /// Reports a solution if it is news, however soon.
    pub fn insist(&self, cost: Tick, solution: &Solution) {
        self.report(cost, solution, Duration::ZERO);
    }

    fn report(&self, cost: Tick, solution: &Solution, pause: Duration) -> bool {
        let mut last = self.last.lock().unwrap_or_else(PoisonError::into_inner);
        match *last {
            Some((known, _)) if known <= cost => true,
            Some((_, time)) if time.elapsed() < pause => false,
            _ => {
                self.monitor.incumbent(solution);
                *last = Some((cost, Instant::now()));
                true
            }
        }
    }
}
