//! Holds every way through `exact` against a dynamic programme over sets, at sizes beyond the tests' exhaustive search.
//!
//! ```text
//! cargo run --release -p triplab-exact --example soak -- [INSTANCES [FEWEST MOST]]
//! ```
//! It takes 340 instances of 9 to 12 customers unless told otherwise, and stops at the first disagreement.

#[path = "../tests/common/mod.rs"]
mod common;

use std::error::Error;

use fastrand::Rng;
use triplab_construction::Construction;
use triplab_core::{
    Algorithm, Budget, DEPOT, Instance, Options, Request, Rule, Silent, Tick, Trip, schedule_trip,
};
use triplab_testkit::generate;

use crate::common::{Totals, assert_agrees, hardened, ways};

/// A feasible order of some customers, with what the checker says of it. Less is better in each number.
struct Order {
    trip: Trip,
    /// The distance, the earliest return, minus the latest start, and the time of driving and service.
    numbers: [Tick; 4],
}

/// Adds the feasible trips that begin so to those of their sets, unless another order is no worse in any number.
fn collect_orders(instance: &Instance, trip: &mut Trip, orders: &mut [Vec<Order>]) {
    let depot = instance.nodes[DEPOT];
    match schedule_trip(instance, trip, depot.earliest) {
        // One more stop can be a short cut home, but it mends no load and no window.
        Err(breach) if matches!(breach.rule, Rule::Capacity | Rule::TimeWindow) => return,
        Err(_) => {}
        Ok(schedule) => {
            let mut latest = depot.earliest;
            for step in (0..=depot.latest.max(1).ilog2()).rev().map(|power| 1 << power) {
                latest += if schedule_trip(instance, trip, latest + step).is_ok() { step } else { 0 };
            }
            let stops = [&[DEPOT], &trip[..], &[DEPOT]].concat();
            let work = stops.windows(2).map(|arc| instance.step(arc[0], arc[1])).sum();
            let numbers = [schedule.distance, schedule.finish, -latest, work];
            let no_worse = |a: &[Tick; 4], b: &[Tick; 4]| a.iter().zip(b).all(|(a, b)| a <= b);
            let rivals = &mut orders[trip.iter().map(|customer| 1 << (customer - 1)).sum::<usize>()];
            if !rivals.iter().any(|rival| no_worse(&rival.numbers, &numbers)) {
                rivals.retain(|rival| !no_worse(&numbers, &rival.numbers));
                rivals.push(Order { trip: trip.clone(), numbers });
            }
        }
    }
    for customer in instance.customers() {
        if !trip.contains(&customer) {
            trip.push(customer);
            collect_orders(instance, trip, orders);
            trip.pop();
        }
    }
}

fn subsets(set: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(set), move |subset| Some(subset.wrapping_sub(1) & set)).take_while(|s| *s != 0)
}

/// The least distance of a day, for each set of customers.
fn shortest_days(instance: &Instance) -> Vec<Option<Tick>> {
    let mut orders: Vec<Vec<Order>> = (0..1 << instance.customer_count()).map(|_| Vec::new()).collect();
    collect_orders(instance, &mut Vec::new(), &mut orders);
    // For each set, the distances and returns of the days that no other beats in both.
    let mut days = vec![vec![(0, instance.nodes[DEPOT].earliest)]];
    for set in 1..orders.len() {
        let mut found = Vec::new();
        for last in subsets(set).filter(|last| *last == set || !instance.single_trip) {
            for &(distance, back) in &days[set ^ last] {
                let in_time = orders[last].iter().filter(|order| back <= -order.numbers[2]);
                let schedules = in_time.filter_map(|order| schedule_trip(instance, &order.trip, back).ok());
                found.extend(schedules.map(|schedule| (distance + schedule.distance, schedule.finish)));
            }
        }
        found.sort_unstable();
        found.dedup_by(|longer, kept| kept.1 <= longer.1);
        days.push(found);
    }
    days.iter().map(|found| found.first().map(|(distance, _)| *distance)).collect()
}

fn optimum(instance: &Instance) -> Option<Tick> {
    let days = shortest_days(instance);
    let mut cheapest: Vec<Option<Tick>> = (0..days.len()).map(|set| (set == 0).then_some(0)).collect();
    for _ in 0..instance.max_vehicles.unwrap_or(usize::MAX).min(instance.customer_count()) {
        let with_day =
            |set: usize, day: usize| Some(cheapest[set ^ day]? + days[day]? + instance.vehicle_cost);
        let best = |set| subsets(set).filter_map(|day| with_day(set, day)).chain(cheapest[set]).min();
        cheapest = (0..days.len()).map(best).collect();
    }
    cheapest[days.len() - 1]
}

fn main() -> Result<(), Box<dyn Error>> {
    let numbers = std::env::args().skip(1).map(|word| word.parse()).collect::<Result<Vec<usize>, _>>()?;
    let (count, sizes) = match numbers[..] {
        [] => (340, 9..=12),
        [count] => (count, 9..=12),
        [count, fewest, most] if (1..=most).contains(&fewest) && most <= 14 => (count, fewest..=most),
        _ => return Err("usage: [INSTANCES [FEWEST MOST]], with 14 customers at most".into()),
    };
    let mut rng = Rng::with_seed(1);
    let ways = ways();
    let mut totals = vec![Totals::new(); ways.len()];
    for (index, instance) in generate::instances(sizes).take(count).enumerate() {
        let instance = if index % 2 == 0 { instance } else { hardened(instance, &mut rng) };
        let optimum = optimum(&instance);
        let no_options = Options::default();
        let start = Construction
            .solve(&Request::new(&instance, &no_options, Budget::seconds(60.0)), &Silent)?
            .solution;
        for ((options, _), totals) in ways.iter().zip(&mut totals) {
            assert_agrees(&instance, optimum, options, start.as_ref().filter(|_| rng.bool()), totals);
        }
        println!(
            "{}: {}",
            instance.name,
            optimum.map_or("infeasible".into(), |cost| instance.cost_scale.show(cost))
        );
    }
    for ((_, steps), totals) in ways.iter().zip(&totals) {
        steps.iter().for_each(|step| println!("{step}: {}", totals.get(*step).unwrap_or(&0.0)));
    }
    println!("all {} ways agree on {count} instances", ways.len());
    Ok(())
}
