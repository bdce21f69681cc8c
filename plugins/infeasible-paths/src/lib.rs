//! Cuts from what windows, the trip limit and the capacity rule out for any one trip.
//!
//! Impossible arcs are removed at once. Separated are longer paths, sets that no order can serve, and cuts
//! that no path to or from a customer can cross.

mod flow;
mod reachability;
mod sets;
mod tournament;

use triplab_core::{
    Changes, Context, Description, Effect, Extension, OptionSpec, OptionType, Plugin, Point, Result, Row,
    Sum, Term,
};
use triplab_reach::{Reach, Support, most_violated};

const MIN_VIOLATION: f64 = 0.02;

/// The `infeasible-paths` extension.
pub struct InfeasiblePaths;

impl Plugin for InfeasiblePaths {
    fn describe(&self) -> Description {
        let per_round = "the most cuts of each of the three kinds in one round";
        Description::new("infeasible-paths", env!("CARGO_PKG_VERSION"), env!("CARGO_PKG_DESCRIPTION"))
            .option(OptionSpec::new("per-round", OptionType::Count, per_round).default(20))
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

impl Extension for InfeasiblePaths {
    fn extend(&self, context: &Context<'_>) -> Result<Changes> {
        let (nodes, reach) = (0..context.instance.nodes.len(), Reach::new(context.instance));
        let pairs = nodes.clone().flat_map(|i| nodes.clone().map(move |j| (i, j)));
        let impossible = pairs.filter(|&(i, j)| i != j && !reach.arc_possible(i, j));
        let rows =
            impossible.map(|(i, j)| Sum::of([Term::arc(i, j)]).at_most(0.0, Term::new("no_path", [i, j])));
        Ok(rows.collect::<Vec<_>>().into())
    }

    fn separate(&self, context: &Context<'_>, point: &Point) -> Result<Vec<Row>> {
        let (instance, most) = (context.instance, context.options.count("per-round").unwrap_or(0) as usize);
        let (reach, support) = (Reach::new(instance), Support::new(instance, point));
        let mut cuts = most_violated(tournament::violated(instance, &reach, &support), most);
        cuts.extend(sets::violated(instance, &reach, &support, most));
        let reloads = context.shape.terms.iter().any(|term| term == "reload") && !instance.single_trip;
        cuts.extend(reachability::violated(instance, &reach, point, reloads, most));
        Ok(cuts)
    }
}

triplab_plugin::export!(Extension, InfeasiblePaths);
