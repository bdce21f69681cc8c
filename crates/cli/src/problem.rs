//! The flags that turn a file into an instance.

pub(crate) mod reading;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::Args;
use triplab_core::{Instance, InstanceData, LimitEnd, Options, ProblemOptions, Rounding, TripLimit};
use triplab_plugin::Registry;

use crate::failure::Result;
use crate::plugins::Search;
use crate::settings::{Setting, Settings};
use crate::table::counted;

/// An instance file, how to read it, and the problem to make of it.
#[derive(Args)]
pub(crate) struct Input {
    /// The instance: Solomon, VRPLIB, CSV or a workbook, told apart by content
    pub file: PathBuf,
    /// Set a plugin's option, such as csv.speed=30 or highs.presolve=off
    #[arg(long, value_name = "PLUGIN.OPTION=VALUE")]
    set: Vec<Setting>,
    #[command(flatten)]
    pub search: Search,
    #[command(flatten)]
    flags: Flags,
}

/// The problem options.
#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "Problem")]
pub(crate) struct Flags {
    /// Keep the first N customers [default: all]
    #[arg(long, value_name = "N")]
    customers: Option<usize>,
    /// How distances are rounded: trunc1, trunc2, nearest or exact [default: the file's, else trunc1]
    #[arg(long)]
    rounding: Option<Rounding>,
    /// The cost of using a vehicle [default: 1000; for VRPLIB the file's, else 0]
    #[arg(long, value_name = "COST", value_parser = amount, allow_negative_numbers = true)]
    vehicle_cost: Option<f64>,
    /// The longest that a trip may last: a number, a multiple such as 2xMIS, or none [default: none]
    #[arg(long, value_name = "LIMIT", allow_negative_numbers = true)]
    trip_limit: Option<TripLimit>,
    /// Where the trip limit stops counting: return or last-service [default: return]
    #[arg(long, value_name = "END")]
    trip_limit_ends: Option<LimitEnd>,
    /// A vehicle's capacity [default: the file's]
    #[arg(long, value_name = "Q", value_parser = amount, allow_negative_numbers = true)]
    capacity: Option<f64>,
    /// The fleet limit, or none [default: VRPLIB's VEHICLES, else none]
    #[arg(long, value_name = "N", value_parser = fleet)]
    max_vehicles: Option<Fleet>,
    /// Forbid reloads: the classic VRPTW
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true", hide_possible_values = true)]
    single_trip: Option<bool>,
    /// The fixed time of loading before each trip [default: the depot's service time]
    #[arg(long, value_name = "TIME", value_parser = amount, allow_negative_numbers = true)]
    loading_time: Option<f64>,
    /// Loading also takes this multiple of the trip's service time [default: 0]
    #[arg(long, value_name = "FACTOR", value_parser = amount, allow_negative_numbers = true)]
    loading_factor: Option<f64>,
}

fn amount(text: &str) -> std::result::Result<f64, &'static str> {
    text.parse().ok().filter(|x: &f64| x.is_finite() && *x >= 0.0).ok_or("expected a number, 0 or more")
}

#[derive(Clone, Copy, PartialEq)]
struct Fleet {
    limit: Option<usize>,
}

fn fleet(text: &str) -> std::result::Result<Fleet, &'static str> {
    if text.eq_ignore_ascii_case("none") {
        return Ok(Fleet { limit: None });
    }
    text.parse().map(|limit| Fleet { limit: Some(limit) }).map_err(|_| "expected a whole number, or none")
}

impl Flags {
    /// Whether no flag is given.
    pub(crate) fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// The instance that these flags make of one of several files, so an option may be for another's source.
    pub(crate) fn instance(
        &self,
        file: &Path,
        registry: &Registry,
        of_sources: &BTreeMap<String, Options>,
    ) -> Result<Instance> {
        let data = triplab_input::read_data(file, &registry.sources()?, of_sources)?;
        Ok(triplab_input::resolve(file, &data, &self.over(ProblemOptions::default()))?)
    }

    fn over(&self, mut options: ProblemOptions) -> ProblemOptions {
        options.customers = self.customers.or(options.customers);
        options.rounding = self.rounding.or(options.rounding);
        options.vehicle_cost = self.vehicle_cost.or(options.vehicle_cost);
        options.trip_limit = self.trip_limit.unwrap_or(options.trip_limit);
        options.trip_limit_ends = self.trip_limit_ends.unwrap_or(options.trip_limit_ends);
        options.capacity = self.capacity.or(options.capacity);
        if let Some(Fleet { limit }) = self.max_vehicles {
            options.max_vehicles = limit;
            options.unlimited_fleet = limit.is_none();
        }
        options.single_trip = self.single_trip.unwrap_or(options.single_trip);
        options.loading_time = self.loading_time.or(options.loading_time);
        options.loading_factor = self.loading_factor.unwrap_or(options.loading_factor);
        options
    }
}

/// An instance, with what it was made from.
pub(crate) struct Problem {
    pub data: InstanceData,
    pub options: ProblemOptions,
    pub instance: Instance,
    pub registry: Arc<Registry>,
    pub settings: Settings,
}

impl Input {
    /// Reads the file. The flags override `defaults`.
    pub(crate) fn load(&self, defaults: ProblemOptions) -> Result<Problem> {
        let mut problem = self.read(&crate::lab().with_plugin_path(&self.search.plugin_path), defaults)?;
        problem.instance = triplab::resolve(&self.file, &problem.data, &problem.options, None)?;
        Ok(problem)
    }

    /// All of [`Input::load`] but the instance, which is left empty.
    pub(crate) fn read(&self, lab: &triplab::Lab, defaults: ProblemOptions) -> Result<Problem> {
        let registry = lab.registry().clone();
        let settings = Settings::sort(&self.set, &registry)?;
        let data = lab.read_data(&self.file, &settings.of_sources)?;
        let options = self.flags.over(defaults);
        Ok(Problem { data, options, instance: Instance::default(), registry, settings })
    }
}

/// The instance and every option in force, in a line.
pub(crate) fn describe(instance: &Instance, options: &ProblemOptions) -> String {
    let time = |ticks| instance.time_scale.units(ticks);
    let mut parts = vec![
        counted(instance.customer_count(), "customer"),
        instance.rounding.map_or("distances as given".into(), |rounding| format!("rounding {rounding}")),
        format!("vehicle cost {}", instance.cost_scale.units(instance.vehicle_cost)),
        format!("capacity {}", instance.load_scale.units(instance.capacity)),
    ];
    parts.extend(instance.trip_limit.map(|limit| {
        let multiple = match options.trip_limit {
            TripLimit::Mis(_) => format!(" ({})", options.trip_limit),
            _ => String::new(),
        };
        let end = if instance.trip_limit_ends == LimitEnd::Return { "" } else { " to the last service" };
        format!("trip limit {}{multiple}{end}", time(limit))
    }));
    parts.extend(instance.max_vehicles.map(|most| format!("at most {}", counted(most, "vehicle"))));
    parts.extend(instance.single_trip.then(|| "single trip".into()));
    parts
        .extend((instance.loading_time > 0).then(|| format!("loading time {}", time(instance.loading_time))));
    parts
        .extend((options.loading_factor > 0.0).then(|| format!("loading factor {}", options.loading_factor)));
    parts.extend(instance.features().contains(&"release-times").then(|| "release times".into()));
    format!("{}: {}", instance.name, parts.join(", "))
}
