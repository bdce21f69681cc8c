//! A set S of customers is entered at least max(1, ⌈d(S) / Q⌉) times.

use triplab_core::{
    Context, Description, Effect, Extension, OptionSpec, OptionType, Plugin, Point, Result, Row, Term, Tick,
};
use triplab_reach::{Support, most_violated};

const MIN_VIOLATION: f64 = 0.02;

/// The `capacity-cuts` extension.
pub struct CapacityCuts;

impl Plugin for CapacityCuts {
    fn describe(&self) -> Description {
        Description::new("capacity-cuts", env!("CARGO_PKG_VERSION"), env!("CARGO_PKG_DESCRIPTION"))
            .option(OptionSpec::new("per-round", OptionType::Count, "the most cuts in one round").default(20))
            .effect(Effect::Valid)
            .separates()
            .supports(&[
                "trip-limit",
                "max-vehicles",
                "single-trip",
                "loading-time",
                "loading-factor",
                "trip-limit-ends",
                "release-times",
            ])
            .terms(&["arc"])
    }
}

impl Extension for CapacityCuts {
    fn separate(&self, context: &Context<'_>, point: &Point) -> Result<Vec<Row>> {
        let (instance, support) = (context.instance, Support::new(context.instance, point));
        let cuts = support.dense_sets().into_iter().filter_map(|(set, entering)| {
            let demand: Tick = set.iter().map(|&i| instance.nodes[i].demand).sum();
            let trips =
                (demand as u64).div_ceil(instance.capacity.max(1) as u64).clamp(1, set.len() as u64) as usize;
            let violation = trips as f64 - entering;
            (violation > MIN_VIOLATION).then_some((violation, (set, trips)))
        });
        let most = context.options.count("per-round").unwrap_or(0) as usize;
        let row = |(set, trips): (Vec<usize>, usize)| {
            support.entered(&set, trips, Term::new("capacity", [set[0], set.len(), trips]))
        };
        Ok(most_violated(cuts.collect(), most).into_iter().map(row).collect())
    }
}

triplab_plugin::export!(Extension, CapacityCuts);
