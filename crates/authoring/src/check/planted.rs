//! Instances that are built around a solution, so that its trips can be as long as one likes and still feasible.

use fastrand::Rng;
use triplab_core::{DEPOT, Day, Instance, Schedule, Solution, Tick, TripSchedule, check};

use super::instances;

/// Later than any generated day ends, in ticks.
const NEVER: Tick = 1_000_000_000;

/// Trips of `length` customers that fill the vehicle, with no window in the way.
pub(super) fn without_windows(mut instance: Instance, length: usize, rng: &mut Rng) -> (Instance, Solution) {
    let solution = plant(&mut instance, length, rng);
    (instance, solution)
}

/// The same with windows around the planted trips, some of which they meet exactly.
pub(super) fn with_windows(mut instance: Instance, length: usize, rng: &mut Rng) -> (Instance, Solution) {
    let solution = plant(&mut instance, length, rng);
    let schedule = timetable(&instance, &solution);
    let closing = instance.nodes[DEPOT].latest;
    // From windows that all but fix the order of a trip to those that seldom bind.
    let width = closing / [30, 8, 2][rng.usize(..3)];
    for visit in schedule.days.iter().flatten().flat_map(|trip| &trip.visits) {
        let node = &mut instance.nodes[visit.customer];
        node.earliest = (visit.start - rng.i64(0..=width)).max(0);
        node.latest = (visit.start + rng.i64(0..=width)).min(closing);
    }
    (instances::tighten(instance, &schedule, rng), solution)
}

/// Gives a solution, and sets the loads and limits to suit it. The problem options stay in use.
fn plant(instance: &mut Instance, length: usize, rng: &mut Rng) -> Solution {
    let most_trips = instance.trips_per_day().unwrap_or(usize::MAX);
    let mut days: Vec<Day> = Vec::new();
    for trip in nearest_neighbours(instance).chunks(length) {
        match days.last_mut() {
            Some(day) if day.len() < most_trips && rng.bool() => day.push(trip.into()),
            _ => days.push(vec![trip.into()]),
        }
    }
    let solution = Solution::new(days);
    fill(instance, &solution, rng);
    instance.max_vehicles = instance.max_vehicles.map(|_| solution.days.len());

    let had_limit = instance.trip_limit.take().is_some();
    let had_shift_limit = instance.shift_limit.take().is_some();
    instance.nodes[1..].iter_mut().for_each(|node| node.earliest = 0);
    instance.nodes.iter_mut().for_each(|node| node.latest = NEVER);
    let schedule = timetable(instance, &solution);
    // Twice the need leaves room for other solutions, with the same customers in a worse order.
    let ample = |of: fn(&TripSchedule) -> Tick| 2 * schedule.days.iter().flatten().map(of).max().unwrap_or(0);
    instance.trip_limit = had_limit.then(|| ample(|trip| trip.finish - trip.departure));
    instance.shift_limit = had_shift_limit.then(|| 2 * instances::longest_day(&schedule));
    instance.nodes.iter_mut().for_each(|node| node.latest = ample(|trip| trip.finish));
    solution
}

fn timetable(instance: &Instance, solution: &Solution) -> Schedule {
    check(instance, solution).expect("every limit was set to suit the solution")
}

/// An order of the customers that is cheap, so that LP points lie near it.
fn nearest_neighbours(instance: &Instance) -> Vec<usize> {
    let mut left: Vec<usize> = instance.customers().collect();
    let mut order = Vec::new();
    let mut at = DEPOT;
    while let Some(place) = (0..left.len()).min_by_key(|place| instance.distance[(at, left[*place])]) {
        at = left.remove(place);
        order.push(at);
    }
    order
}

/// Makes trips exactly full, which is where a wrong coefficient shows. With equal demands, any set of their size is.
fn fill(instance: &mut Instance, solution: &Solution, rng: &mut Rng) {
    let equal = rng.bool();
    if equal {
        instance.nodes[1..].iter_mut().for_each(|node| node.demand = instance.load_scale.per_unit());
    }
    let load = |trip: &Vec<usize>| trip.iter().map(|&i| instance.nodes[i].demand).sum();
    let loads: Vec<Tick> = solution.trips().map(load).collect();
    instance.capacity = loads.iter().copied().fold(1, Tick::max);
    for (trip, load) in solution.trips().zip(loads).filter(|_| !equal) {
        instance.nodes[trip[rng.usize(..trip.len())]].demand += instance.capacity - load;
    }
}
