//! Time, memory and work.

use std::time::Instant;

use triplab_core::{Budget, Error, Monitor};

/// Why the search stops before it has a proof.
pub(crate) enum Halt {
    Time,
    Memory,
    Failed(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

pub(crate) struct Clock<'a> {
    began: Instant,
    seconds: f64,
    monitor: &'a dyn Monitor,
}

impl<'a> Clock<'a> {
    pub fn start(budget: Budget, monitor: &'a dyn Monitor) -> Self {
        Self { began: Instant::now(), seconds: budget.seconds, monitor }
    }

    pub fn elapsed(&self) -> f64 {
        self.began.elapsed().as_secs_f64()
    }

    pub fn seconds_left(&self) -> f64 {
        (self.seconds - self.elapsed()).max(0.0)
    }

    pub fn check(&self) -> Result<(), Halt> {
        if self.seconds_left() <= 0.0 || self.monitor.should_stop() { Err(Halt::Time) } else { Ok(()) }
    }
}

/// How many of the large things fit in memory.
#[derive(Clone, Copy)]
pub(crate) struct Room {
    pub labels: usize,
    pub open_nodes: usize,
}

impl Room {
    pub fn new(bytes: u64) -> Self {
        // A label takes some 250 bytes with its index and the slack of growing vectors. Two searches live at
        // once, and a quarter is left to the tree.
        Self { labels: (bytes / 1024).min(1 << 27) as usize, open_nodes: (bytes / 4 / 16_384) as usize }
    }
}

/// What an attempt that may be given up can spend. Work is counted in moves tried, so that runs repeat.
pub(crate) struct Allowance<'a> {
    clock: &'a Clock<'a>,
    work: u64,
    labels: usize,
    pub spent: u64,
}

impl<'a> Allowance<'a> {
    pub fn new(clock: &'a Clock<'a>, work: u64, labels: usize) -> Self {
        Self { clock, work, labels, spent: 0 }
    }

    pub fn left(&self) -> u64 {
        self.work.saturating_sub(self.spent)
    }

    /// Counts `work`, and says whether an attempt that holds so many `labels` may go on.
    #[inline]
    pub fn spend(&mut self, work: u64, labels: usize) -> Result<bool, Halt> {
        if (self.spent + work) >> 14 != self.spent >> 14 {
            self.clock.check()?;
        }
        self.spent += work;
        Ok(self.spent <= self.work && labels <= self.labels)
    }
}
