//! A quick start solution: customers in order of deadline, each put where it adds the least cost.
//!
//! It is deterministic and improves nothing, so that the methods compared from it have work left to do.

use std::time::Instant;

use triplab_core::{
    Algorithm, Day, Description, Ending, Instance, Monitor, Outcome, Plugin, Request, Result, Solution, Tick,
    schedule_day,
};

/// The `construction` algorithm.
pub struct Construction;

triplab_plugin::export!(Algorithm, Construction);

impl Plugin for Construction {
    fn describe(&self) -> Description {
        Description::new("construction", env!("CARGO_PKG_VERSION"), env!("CARGO_PKG_DESCRIPTION")).supports(
            &[
                "trip-limit",
                "max-vehicles",
                "single-trip",
                "loading-time",
                "loading-factor",
                "trip-limit-ends",
                "release-times",
            ],
        )
    }
}

impl Algorithm for Construction {
    fn solve(&self, request: &Request<'_>, monitor: &dyn Monitor) -> Result<Outcome> {
        let (instance, began) = (request.instance, Instant::now());
        let mut outcome = Outcome::default();
        let mut waiting: Vec<usize> = instance.customers().collect();
        waiting.sort_by_key(|customer| instance.nodes[*customer].latest);
        let mut days = Vec::new();
        // A customer that can only be reached by way of another fits in a later pass.
        while !waiting.is_empty() {
            let mut left = Vec::new();
            for &customer in &waiting {
                if monitor.should_stop() || began.elapsed().as_secs_f64() > request.budget.seconds {
                    outcome.ending = Ending::Time;
                    return Ok(outcome);
                }
                if !insert(instance, &mut days, customer) {
                    left.push(customer);
                }
            }
            if left.len() == waiting.len() {
                return Ok(outcome);
            }
            waiting = left;
        }
        let solution = Solution::new(days);
        monitor.incumbent(&solution);
        outcome.solution = Some(solution);
        Ok(outcome)
    }
}

/// Puts a customer in its cheapest place, if it has one.
fn insert(instance: &Instance, days: &mut Vec<Day>, customer: usize) -> bool {
    let spare = instance.max_vehicles.is_none_or(|limit| days.len() < limit).then(Day::new);
    let options = days.iter().chain(&spare).enumerate().flat_map(|(vehicle, day)| {
        let before = cost(instance, day).unwrap_or(0);
        insertions(day, customer).filter_map(move |day| Some((cost(instance, &day)? - before, vehicle, day)))
    });
    let Some((_, vehicle, day)) = options.min_by_key(|(added, ..)| *added) else { return false };
    match days.get_mut(vehicle) {
        Some(old) => *old = day,
        None => days.push(day),
    }
    true
}

/// The day with the customer at each place in a trip, then on a trip of its own at each place between trips.
fn insertions(day: &Day, customer: usize) -> impl Iterator<Item = Day> {
    let places =
        day.iter().enumerate().flat_map(|(trip, stops)| (0..=stops.len()).map(move |stop| (trip, stop)));
    let within = places.map(move |(trip, stop)| {
        let mut day = day.clone();
        day[trip].insert(stop, customer);
        day
    });
    within.chain((0..=day.len()).map(move |trip| {
        let mut day = day.clone();
        day.insert(trip, vec![customer]);
        day
    }))
}

fn cost(instance: &Instance, day: &Day) -> Option<Tick> {
    let trips = schedule_day(instance, day).ok()?;
    Some(instance.vehicle_cost + trips.iter().map(|trip| trip.distance).sum::<Tick>())
}
