//! Every order of every set of customers, split into trips in every way. Up to 7 customers take a moment.

use triplab_core::{DEPOT, Day, Instance, Solution, Tick, Trip, schedule_day, schedule_trip};

/// Customer i is bit i - 1.
type Set = usize;

/// An optimal solution and its cost, or `None` if the instance is infeasible.
pub fn optimum(instance: &Instance) -> Option<(Tick, Solution)> {
    let mut cheapest: Vec<Option<(Tick, Day)>> = vec![None; everyone(instance) + 1];
    for_each_day(instance, &mut |set, distance, day| {
        if cheapest[set].as_ref().is_none_or(|(known, _)| distance < *known) {
            cheapest[set] = Some((distance, day.clone()));
        }
    });
    let days: Vec<Vec<_>> = cheapest.into_iter().map(Vec::from_iter).collect();
    let mut best: Option<(Tick, Solution)> = None;
    partitions(instance, &days, everyone(instance), 0, &mut Solution::default(), &mut |cost, solution| {
        if best.as_ref().is_none_or(|(known, _)| cost < *known) {
            best = Some((cost, solution.clone()));
        }
    });
    best
}

/// Visits each feasible solution once, with its cost. Its days are in order of their lowest customer.
pub fn for_each_solution(instance: &Instance, mut visit: impl FnMut(Tick, &Solution)) {
    let mut days = vec![Vec::new(); everyone(instance) + 1];
    for_each_day(instance, &mut |set, distance, day| days[set].push((distance, day.clone())));
    partitions(instance, &days, everyone(instance), 0, &mut Solution::default(), &mut visit);
}

fn everyone(instance: &Instance) -> Set {
    assert!(instance.customer_count() <= 10, "too many customers for an exhaustive search");
    (1 << instance.customer_count()) - 1
}

/// The subsets of `set`, but for the empty one.
fn subsets(set: Set) -> impl Iterator<Item = Set> {
    std::iter::successors(Some(set), move |subset| Some(subset.wrapping_sub(1) & set)).take_while(|s| *s != 0)
}

fn partitions(
    instance: &Instance,
    days: &[Vec<(Tick, Day)>],
    left: Set,
    cost: Tick,
    partial: &mut Solution,
    visit: &mut dyn FnMut(Tick, &Solution),
) {
    if left == 0 {
        return visit(cost, partial);
    }
    let lowest = 1 << left.trailing_zeros();
    if let Some(prize) = instance.nodes[left.trailing_zeros() as usize + 1].prize {
        partitions(instance, days, left ^ lowest, cost + prize, partial, visit);
    }
    if Some(partial.days.len()) == instance.max_vehicles {
        return;
    }
    for set in subsets(left).filter(|set| set & lowest != 0) {
        for (distance, day) in &days[set] {
            partial.days.push(day.clone());
            partitions(instance, days, left ^ set, cost + distance + instance.vehicle_cost, partial, visit);
            partial.days.pop();
        }
    }
}

fn for_each_day(instance: &Instance, visit: &mut dyn FnMut(Set, Tick, &Day)) {
    let mut trips = vec![Vec::new(); everyone(instance) + 1];
    collect_trips(instance, 0, &mut Vec::new(), &mut trips);
    extend_day(instance, &trips, (0, 0, instance.nodes[DEPOT].earliest), &mut Vec::new(), visit);
}

/// An infeasible trip is extended all the same: one more stop can be a short cut.
fn collect_trips(instance: &Instance, set: Set, trip: &mut Trip, trips: &mut [Vec<Trip>]) {
    if schedule_trip(instance, trip, instance.nodes[DEPOT].earliest).is_ok() {
        trips[set].push(trip.clone());
    }
    for customer in instance.customers().filter(|customer| set >> (customer - 1) & 1 == 0) {
        trip.push(customer);
        collect_trips(instance, set | 1 << (customer - 1), trip, trips);
        trip.pop();
    }
}

fn extend_day(
    instance: &Instance,
    trips: &[Vec<Trip>],
    (served, distance, back): (Set, Tick, Tick),
    day: &mut Day,
    visit: &mut dyn FnMut(Set, Tick, &Day),
) {
    for set in subsets(everyone(instance) ^ served) {
        for trip in &trips[set] {
            let Ok(schedule) = schedule_trip(instance, trip, back) else { continue };
            let so_far = (served | set, distance + schedule.distance, schedule.finish);
            day.push(trip.clone());
            // A further trip makes no day shorter.
            if instance.shift_limit.is_none() || schedule_day(instance, day).is_ok() {
                visit(so_far.0, so_far.1, day);
                if Some(day.len()) != instance.trips_per_day() {
                    extend_day(instance, trips, so_far, day, visit);
                }
            }
            day.pop();
        }
    }
}
