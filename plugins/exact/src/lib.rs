//! Proves optimality or infeasibility by branch-cut-and-price. `docs/exact.md` says why each step is valid.
//!
//! A `column` is a vehicle's day or a single trip, and the `proof` has a tree of either or both. The `search` of a tree
//! takes one `node` after another. Column `generation` goes back and forth between its `master` and `pricing`, and yields
//! a `lagrangian` bound. Where the gap is small, `closing` lists the columns within it, and finds the best solution among
//! them by a depth-first `partition` or by branch-and-cut on the `list`. Otherwise the node gets `cuts`, and then
//! `branching`. Beside all this, the heuristic goes on with the `improvement` of the solution.

mod branching;
mod ceiling;
mod closing;
mod column;
mod cuts;
mod extensions;
mod flow;
mod generation;
mod improvement;
mod incumbent;
mod lagrangian;
mod limits;
mod list;
mod master;
mod node;
mod partition;
mod pricing;
mod progress;
mod proof;
mod queue;
mod quick_bound;
mod row;
mod run;
mod schedule;
mod search;
mod set;
mod settings;
mod trust_region;
mod unserved;

use triplab_core::{
    Algorithm, Capability, Description, Ending, LogLevel, Monitor, Options, Outcome, Plugin, Request, Result,
    Solution, Tick,
};

use crate::extensions::TERMS;
use crate::improvement::Improver;
use crate::incumbent::Incumbent;
use crate::limits::{Clock, Halt};
use crate::progress::Progress;
use crate::quick_bound::QuickBound;
use crate::run::Run;
use crate::set::MAX_CUSTOMERS;
use crate::settings::Settings;

/// The `exact` algorithm.
pub struct Exact;

impl Plugin for Exact {
    fn describe(&self) -> Description {
        let description = Description::new("exact", env!("CARGO_PKG_VERSION"), env!("CARGO_PKG_DESCRIPTION"));
        let takes = [Capability::Extensions, Capability::TreeCuts, Capability::Depth, Capability::RootOnly];
        Settings::declare(description).terms(TERMS).takes(&takes).default_start("heuristic").supports(&[
            "trip-limit",
            "max-vehicles",
            "single-trip",
            "loading-time",
            "loading-factor",
            "trip-limit-ends",
            "release-times",
            "shift-limit",
            "max-trips",
            "prize",
        ])
    }

    fn validate(&self, options: &Options) -> Result<()> {
        Settings::columns(options).map(drop)
    }
}

impl Algorithm for Exact {
    fn solve(&self, request: &Request<'_>, monitor: &dyn Monitor) -> Result<Outcome> {
        let instance = request.instance;
        let settings = Settings::new(request)?;
        let clock = Clock::start(request.budget, monitor);
        let incumbent = Incumbent::new(instance, monitor);
        let improver = Improver::new(instance, &incumbent, &clock, request.budget);
        let is_too_large = instance.customer_count() > MAX_CUSTOMERS;
        if is_too_large && settings.improve && request.start.is_none() {
            // At this size, even a look at every arc takes a while.
            improver.find_first();
        }
        let mut progress = Progress::new(instance, &incumbent, monitor);
        progress.catch_up()?;
        if let Some(start) = request.start {
            progress.offer(start)?;
        }
        // From here on, the search is for solutions that use a vehicle.
        if instance.customers().all(|i| instance.is_optional(i)) {
            progress.offer(&Solution::default())?;
        }
        let quick = QuickBound::new(instance);
        progress.raise(quick.as_ref().map_or(Tick::MAX, |quick| quick.cost(instance, quick.vehicles)));

        let mut outcome = Outcome::default();
        match quick.filter(|_| !progress.is_proven()) {
            None => {}
            Some(_) if is_too_large => {
                let line = format!("above {MAX_CUSTOMERS} customers, exact gives only its quick bound");
                monitor.log(LogLevel::Info, &line);
                outcome.ending = if settings.improve { Ending::Time } else { Ending::Finished };
            }
            Some(quick) => {
                let prove = |turns| {
                    let mut run = Run::new(request, settings, progress, turns, &clock, monitor);
                    (proof::prove(&mut run, quick), run)
                };
                let (proof, run) =
                    if settings.improve { improver.beside(prove) } else { prove(improver.no_turns()) };
                outcome.ending = match proof.result {
                    Ok(()) => Ending::Finished,
                    Err(Halt::Time | Halt::Stint) => Ending::Time,
                    Err(Halt::Memory) => Ending::Memory,
                    Err(Halt::Failed(error)) => return Err(error),
                };
                outcome.root_bound = Some(proof.root_bound);
                outcome.nodes = Some(run.nodes);
                outcome.statistics = run.statistics;
                progress = run.progress;
                progress.catch_up()?;
            }
        }
        if settings.improve && !progress.is_proven() {
            improver.finish();
            progress.catch_up()?;
        }
        if improver.turns() > 0 {
            outcome.statistics.insert("heuristic-turns".into(), improver.turns() as f64);
        }
        outcome.solution = incumbent.solution();
        outcome.infeasible = progress.is_proven() && outcome.solution.is_none();
        outcome.bound = (!outcome.infeasible).then_some(progress.bound());
        outcome.root_bound = outcome.root_bound.or(outcome.bound);
        Ok(outcome)
    }
}

triplab_plugin::export!(Algorithm, Exact);
