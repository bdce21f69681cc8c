//! Time, memory and work.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use triplab_core::{Budget, Error, Monitor};

/// Why the search stops before it has a proof.
pub(crate) enum Halt {
    Time,
    Memory,
    /// The tree at work has to make way for the other.
    Stint,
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
    /// The work that is left of the proof's stint.
    stint: AtomicU64,
}

impl<'a> Clock<'a> {
    pub fn start(budget: Budget, monitor: &'a dyn Monitor) -> Self {
        Self { began: Instant::now(), seconds: budget.seconds, monitor, stint: AtomicU64::new(u64::MAX) }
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

    pub fn begin_stint(&self, work: u64) {
        self.stint.store(work, Ordering::Relaxed);
    }

    /// Checks the time, and counts `work` against the proof's stint.
    pub fn spend(&self, work: u64) -> Result<(), Halt> {
        self.check()?;
        let left = self.stint.load(Ordering::Relaxed).checked_sub(work).ok_or(Halt::Stint)?;
        self.stint.store(left, Ordering::Relaxed);
        Ok(())
    }
}

/// A label takes some 350 bytes with its index and the slack of growing vectors. Two searches live at once, and a
/// quarter of the memory is left to the tree.
const BYTES_A_LABEL: u64 = 1024;
const TREE_SHARE: u64 = 4;
/// An open node keeps its rows, its successors and some columns alive.
const BYTES_A_NODE: u64 = 16_384;
/// Labels are numbered in 32 bits, and an enumeration records many stops for each that it holds.
const MAX_LABELS: u64 = 1 << 27;
/// A search tries about so many moves for each label that it settles.
pub(crate) const MOVES_A_LABEL: u64 = 15;
/// An attempt reads the clock once in so much work, which is about a millisecond.
pub(crate) const WORK_A_GLANCE: u64 = 1 << 14;

/// How many of the large things fit in memory.
#[derive(Clone, Copy)]
pub(crate) struct MemoryLimits {
    pub labels: usize,
    pub open_nodes: usize,
    /// What open nodes may take in all.
    pub tree_bytes: usize,
}

impl MemoryLimits {
    pub fn new(bytes: u64) -> Self {
        Self {
            labels: (bytes / BYTES_A_LABEL).min(MAX_LABELS) as usize,
            open_nodes: (bytes / TREE_SHARE / BYTES_A_NODE) as usize,
            tree_bytes: (bytes / TREE_SHARE) as usize,
        }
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

    /// Enough for any attempt that fits in memory.
    pub fn unlimited(clock: &'a Clock<'a>, memory: MemoryLimits) -> Self {
        Self::new(clock, u64::MAX, memory.labels)
    }

    /// About how many labels a search can settle with the work that is left.
    pub fn affordable_labels(&self) -> usize {
        self.labels.min((self.left() / MOVES_A_LABEL) as usize)
    }

    pub fn left(&self) -> u64 {
        self.work.saturating_sub(self.spent)
    }

    /// Counts `work`, and says whether an attempt that holds so many `labels` may go on.
    #[inline]
    pub fn spend(&mut self, work: u64, labels: usize) -> Result<bool, Halt> {
        if (self.spent + work) / WORK_A_GLANCE != self.spent / WORK_A_GLANCE {
            self.clock.spend(WORK_A_GLANCE)?;
        }
        self.spent += work;
        Ok(self.spent <= self.work && labels <= self.labels)
    }
}
