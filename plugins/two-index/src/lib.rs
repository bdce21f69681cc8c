//! A compact model in which a vehicle's whole day is one path from the depot to the depot.
//!
//! Two customers are joined either by a direct arc or, as in Neira et al. (2020), by a reload arc that goes by
//! way of the depot. Each customer carries its trip's departure, which gives the trip limit without a slot index.

mod network;
mod rows;
mod translate;

use triplab_core::{
    Description, Error, Formulation, Instance, Model, Options, Plugin, Point, Result, Solution,
};

/// Half a million columns and a million rows.
const MAX_CUSTOMERS: usize = 500;

/// The `two-index` formulation.
pub struct TwoIndex;

impl Plugin for TwoIndex {
    fn describe(&self) -> Description {
        Description::new("two-index", env!("CARGO_PKG_VERSION"), env!("CARGO_PKG_DESCRIPTION"))
            .supports(&[
                "trip-limit",
                "max-vehicles",
                "single-trip",
                "loading-time",
                "loading-factor",
                "trip-limit-ends",
                "release-times",
            ])
            .terms(&["arc", "start", "load", "trips", "vehicles", "reload", "departure"])
            .default_start("construction")
    }
}

impl Formulation for TwoIndex {
    fn admit(&self, instance: &Instance, _: &Options) -> Result<()> {
        match instance.customer_count() {
            customers if customers > MAX_CUSTOMERS => Err(Error::unsupported(format!(
                "{customers} customers are over this model's limit of {MAX_CUSTOMERS}; \
                 use the method `exact` or `heuristic`"
            ))),
            _ => Ok(()),
        }
    }

    fn build(&self, instance: &Instance, options: &Options) -> Result<Model> {
        self.admit(instance, options)?;
        Ok(rows::model(instance))
    }

    fn decode(&self, instance: &Instance, _: &Options, point: &Point) -> Result<Solution> {
        Ok(translate::decode(instance, point))
    }

    fn encode(&self, instance: &Instance, _: &Options, solution: &Solution) -> Result<Option<Point>> {
        Ok(translate::encode(instance, solution))
    }
}

triplab_plugin::export!(Formulation, TwoIndex);
