//! Proves optimality or infeasibility by branch-cut-and-price. `docs/exact.md` says why each step is valid.
//!
//! A column is one vehicle's day. The `search` takes one `node` after another. Column `generation` goes back and
//! forth between its `master` and `pricing`, and yields a Lagrangian bound. Where the gap is small, `closing` lists
//! the days within it and finds their best `partition`. Otherwise the node gets `cuts`, and then `branching`.

mod branching;
mod closing;
mod column;
mod cuts;
mod extensions;
mod flow;
mod generation;
mod lagrangian;
mod limits;
mod master;
mod node;
mod partition;
mod pricing;
mod progress;
mod quick_bound;
mod row;
mod search;
mod set;
mod settings;
mod trust_region;

use triplab_core::{
    Algorithm, Capability, Description, Ending, LogLevel, Monitor, Outcome, Plugin, Request, Result, Tick,
};

use crate::extensions::{Extensions, TERMS};
use crate::limits::{Clock, Halt};
use crate::progress::Progress;
use crate::quick_bound::QuickBound;
use crate::search::Search;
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
        ])
    }
}

impl Algorithm for Exact {
    fn solve(&self, request: &Request<'_>, monitor: &dyn Monitor) -> Result<Outcome> {
        let (instance, clock) = (request.instance, Clock::start(request.budget, monitor));
        let (mut progress, mut outcome) = (Progress::new(instance, monitor), Outcome::default());
        if let Some(start) = request.start {
            progress.offer(start.clone())?;
        }
        let quick = QuickBound::new(instance);
        progress.raise(quick.as_ref().map_or(Tick::MAX, |quick| quick.cost(instance, quick.vehicles)));
        match quick.filter(|_| !progress.is_proven()) {
            None => {}
            Some(_) if instance.customer_count() > MAX_CUSTOMERS => {
                let advice = "for better solutions, give the time to `heuristic`";
                let line = format!("exact only bounds instances of over {MAX_CUSTOMERS} customers; {advice}");
                monitor.log(LogLevel::Warning, &line);
            }
            Some(quick) => {
                let extensions = Extensions::new(request, monitor);
                let mut search = Search::new(progress, Settings::new(request), extensions, &clock, monitor);
                outcome.ending = match search.run(&quick) {
                    Ok(()) => Ending::Finished,
                    Err(Halt::Time) => Ending::Time,
                    Err(Halt::Memory) => Ending::Memory,
                    Err(Halt::Failed(error)) => return Err(error),
                };
                (outcome.nodes, outcome.root_bound) = (Some(search.nodes), Some(search.root_bound()));
                (outcome.statistics, progress) = (search.statistics, search.progress);
            }
        }
        outcome.infeasible = progress.is_proven() && progress.solution.is_none();
        outcome.bound = (!outcome.infeasible).then_some(progress.bound());
        outcome.root_bound = outcome.root_bound.or(outcome.bound);
        outcome.solution = progress.solution;
        Ok(outcome)
    }
}

triplab_plugin::export!(Algorithm, Exact);
