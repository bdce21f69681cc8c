//! When the heuristic's search runs beside the proof, to improve the solution.
//!
//! An annealing is only good once it has cooled, so it runs in turns whose lengths are fixed beforehand. Each is
//! several times as long as the last: the early ones give the proof a cutoff, and the last gives the best answer.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use triplab_core::{Budget, Instance, Monitor, Solution};

use crate::incumbent::Incumbent;
use crate::limits::Clock;

/// Each turn is so many times as long as the last, so all before the last add a third to its time.
const GROWTH: f64 = 4.0;
/// No turn is shorter, or comes sooner, than this many seconds. So a quick proof has none, and repeats.
const SHORTEST_TURN: f64 = 1.0;
/// On one thread, the last turn takes this share of the time, and all of them 40%.
const LAST_SHARE: f64 = 0.3;
/// Below so many customers the start is seldom beaten, and turns shrink with the square of the size.
const FULL_SIZE: f64 = 100.0;
/// A turn is left out if the bound shows that it could gain less than this share of the cost.
const WORTHWHILE_GAP: f64 = 0.001;
/// The quick bound may show that there is no solution, so it waits for a first one for no more than so many seconds.
const FIRST_SOLUTION: f64 = 10.0;

/// Runs the heuristic from the best solution, and offers what it finds.
pub(crate) struct Improver<'a> {
    instance: &'a Instance,
    incumbent: &'a Incumbent<'a>,
    clock: &'a Clock<'a>,
    budget: Budget,
    turns: AtomicU64,
    dismissed: AtomicBool,
}

impl<'a> Improver<'a> {
    pub fn new(
        instance: &'a Instance,
        incumbent: &'a Incumbent<'a>,
        clock: &'a Clock<'a>,
        budget: Budget,
    ) -> Self {
        Self {
            instance,
            incumbent,
            clock,
            budget,
            turns: AtomicU64::new(0),
            dismissed: AtomicBool::new(false),
        }
    }

    pub fn turns(&self) -> u64 {
        self.turns.load(Ordering::Relaxed)
    }

    /// Runs the `proof`, with the heuristic on all other threads until it ends, or in turns if there are none.
    pub fn beside<T>(&'a self, proof: impl FnOnce(Turns<'a>) -> T) -> T {
        if self.budget.threads <= 1 {
            let due = lengths(LAST_SHARE * self.clock.seconds_left());
            return proof(Turns { improver: self, due, seconds_taken: 0.0 });
        }
        let result = std::thread::scope(|scope| {
            scope.spawn(|| {
                // With the shorter ones, a last turn of this length fills the time.
                let last = (1.0 - 1.0 / GROWTH) * self.clock.seconds_left();
                for seconds in lengths(last).into_iter().skip(1).rev().chain([f64::INFINITY]) {
                    self.run(seconds, self.budget.threads - 1);
                }
            });
            let _dismissal = Dismissal(&self.dismissed);
            proof(self.no_turns())
        });
        self.dismissed.store(false, Ordering::Relaxed);
        result
    }

    /// For a proof that has all the time to itself.
    pub fn no_turns(&self) -> Turns<'_> {
        Turns { improver: self, due: Vec::new(), seconds_taken: 0.0 }
    }

    /// Spends all the time that is left, on all threads.
    pub fn finish(&self) {
        self.run(f64::INFINITY, self.budget.threads);
    }

    /// Searches on all threads until there is a solution.
    pub fn find_first(&self) {
        self.run_for(&UntilFirst(self), FIRST_SOLUTION, self.budget.threads);
    }

    fn run(&self, seconds: f64, threads: usize) {
        self.run_for(self, seconds, threads);
    }

    fn run_for(&self, monitor: &dyn Monitor, seconds: f64, threads: usize) {
        if monitor.should_stop() {
            return;
        }
        let mut budget = self.budget;
        budget.seconds = seconds.min(self.clock.seconds_left());
        budget.threads = threads;
        budget.seed = budget.seed.wrapping_add(1 + self.turns.fetch_add(1, Ordering::Relaxed));
        triplab_annealing::search(self.instance, self.incumbent.solution().as_ref(), budget, None, monitor);
    }
}

impl Monitor for Improver<'_> {
    fn incumbent(&self, solution: &Solution) {
        // A false solution has been shown to the host, which fails the run.
        _ = self.incumbent.offer(solution);
    }

    fn should_stop(&self) -> bool {
        self.dismissed.load(Ordering::Relaxed) || self.clock.check().is_err()
    }
}

/// Stops the heuristic once there is a solution.
struct UntilFirst<'a>(&'a Improver<'a>);

impl Monitor for UntilFirst<'_> {
    fn incumbent(&self, solution: &Solution) {
        self.0.incumbent(solution);
    }

    fn should_stop(&self) -> bool {
        self.0.incumbent.cost().is_some() || self.0.should_stop()
    }
}

/// Stops the other threads when the proof ends, even by a panic.
struct Dismissal<'a>(&'a AtomicBool);

impl Drop for Dismissal<'_> {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

/// The heuristic's turns on the proof's own thread.
pub(crate) struct Turns<'a> {
    improver: &'a Improver<'a>,
    /// The seconds of proving after which each is due, the last first.
    due: Vec<f64>,
    seconds_taken: f64,
}

impl Turns<'_> {
    /// Takes the next turn if it is due. The `gap` is a share of the cost.
    pub fn take_if_due(&mut self, gap: f64) {
        let Improver { instance, clock, .. } = self.improver;
        let before = clock.elapsed();
        let Some(due) = self.due.pop_if(|due| *due <= before - self.seconds_taken) else { return };
        if gap > WORTHWHILE_GAP {
            let size = (instance.customer_count() as f64 / FULL_SIZE).min(1.0);
            self.improver.run(due * size * size, 1);
            self.seconds_taken += clock.elapsed() - before;
        }
    }
}

/// The lengths of the turns, from the `last` back to the first.
fn lengths(last: f64) -> Vec<f64> {
    let lengths = std::iter::successors(Some(last.min(f64::MAX)), |length| Some(length / GROWTH));
    lengths.take_while(|length| *length >= SHORTEST_TURN).collect()
}
