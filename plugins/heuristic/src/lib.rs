//! The `heuristic` algorithm: the search of `triplab-annealing`, for every problem option.

use triplab_core::{
    Algorithm, Description, Instance, Monitor, OptionSpec, OptionType, Outcome, Plugin, Request, Result,
};

/// The `heuristic` algorithm.
pub struct Heuristic;

impl Plugin for Heuristic {
    fn describe(&self) -> Description {
        let help = "Stop after so many iterations on each thread. Default: use all the time";
        Description::new("heuristic", env!("CARGO_PKG_VERSION"), env!("CARGO_PKG_DESCRIPTION"))
            .option(OptionSpec::new("iterations", OptionType::Count, help))
            .supports(&[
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
}

impl Algorithm for Heuristic {
    fn solve(&self, request: &Request<'_>, monitor: &dyn Monitor) -> Result<Outcome> {
        let instance = request.instance;
        let quota = request.options.count("iterations").or(request.as_start.then(|| start_quota(instance)));
        Ok(triplab_annealing::search(instance, request.start, request.budget, quota, monitor))
    }
}

/// The iterations that go into another method's start.
fn start_quota(instance: &Instance) -> u64 {
    let customers = instance.customer_count() as u64;
    (40 * customers * customers).min(1000 * customers).min(200_000)
}

triplab_plugin::export!(Algorithm, Heuristic);
