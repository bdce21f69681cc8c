//! `exact` against exhaustive search, from every kind of start and along every way through the code.

mod common;

use std::collections::BTreeMap;

use fastrand::Rng;
use triplab_core::{Instance, Options, Solution, Tick};
use triplab_testkit::{exhaustive, generate, samples};

use crate::common::{Totals, assert_agrees, hardened, varied, ways};

/// The best solution, the second best cost's and the worst. The second best leaves the least room for error.
fn starts(instance: &Instance) -> Vec<(Tick, Solution)> {
    let mut by_cost = BTreeMap::new();
    exhaustive::for_each_solution(instance, |cost, solution| {
        by_cost.entry(cost).or_insert_with(|| solution.clone());
    });
    let worst = by_cost.pop_last();
    by_cost.into_iter().take(2).chain(worst).collect()
}

#[test]
fn it_finds_the_optimum_from_any_start() {
    let options = Options::default().with("improve", false);
    let mut infeasible = 0;
    for instance in generate::instances(1..=6).take(612) {
        let starts = starts(&instance);
        let optimum = starts.first().map(|(cost, _)| *cost);
        infeasible += usize::from(optimum.is_none());
        for start in starts.iter().map(|(_, solution)| Some(solution)).chain([None]) {
            assert_agrees(&instance, optimum, &options, start, &mut Totals::new());
        }
    }
    assert!((20..300).contains(&infeasible), "{infeasible}");
}

#[test]
fn each_way_finds_it_too_from_poor_starts_and_none() {
    let mut rng = Rng::with_seed(1);
    let ways = ways();
    let mut totals = vec![Totals::new(); ways.len()];
    for (index, instance) in generate::instances(6..=6).take(102).enumerate() {
        let instance = if index % 2 == 0 { instance } else { hardened(instance, &mut rng) };
        let starts = starts(&instance);
        let optimum = starts.first().map(|(cost, _)| *cost);
        for ((options, _), totals) in ways.iter().zip(&mut totals) {
            let start = starts.get(rng.usize(1..=3)).map(|(_, solution)| solution);
            assert_agrees(&instance, optimum, options, start, totals);
        }
    }
    let mut untried = Vec::new();
    for ((options, steps), totals) in ways.iter().zip(&totals) {
        let rare = steps.iter().filter(|step| totals.get(**step).is_none_or(|count| *count < 3.0));
        untried.extend(rare.map(|step| format!("{step} with {options:?}")));
    }
    assert!(untried.is_empty(), "{untried:#?}");
}

/// Sends an instance along each way, from a poor start or none.
fn assert_each_way_agrees(instance: &Instance, rng: &mut Rng, totals: &mut Totals) {
    let starts = starts(instance);
    let optimum = starts.first().map(|(cost, _)| *cost);
    for (options, _) in ways() {
        let start = starts.get(rng.usize(1..=3)).map(|(_, solution)| solution);
        assert_agrees(instance, optimum, &options, start, totals);
    }
}

#[test]
fn each_way_keeps_shifts_trip_counts_and_prizes() {
    let mut rng = Rng::with_seed(2);
    let mut totals = Totals::new();
    for instance in generate::extended_instances(2..=6).take(510) {
        assert_each_way_agrees(&varied(instance, &mut rng), &mut rng, &mut totals);
    }
    let of_the_limits = ["unserved-branches", "fleet-rows", "shift-pricings"];
    let steps = ways().into_iter().flat_map(|(_, steps)| steps).chain(&of_the_limits);
    let untried: Vec<_> = steps.filter(|step| totals.get(**step).is_none_or(|count| *count < 10.0)).collect();
    assert!(untried.is_empty(), "{untried:?} in {totals:#?}");
}

#[test]
fn each_way_keeps_them_at_odd_magnitudes() {
    let mut rng = Rng::with_seed(3);
    for seed in 0..68 {
        assert_each_way_agrees(&generate::extended_at_odd_magnitudes(5, seed), &mut rng, &mut Totals::new());
    }
}

#[test]
fn each_way_starts_a_day_late_and_takes_a_short_cut_with_no_prize() {
    for instance in [samples::late_start(), samples::optional_short_cut()] {
        let (optimum, solution) = exhaustive::optimum(&instance).unwrap();
        assert_eq!(solution.trips().flatten().count(), instance.customer_count());
        for (options, _) in ways() {
            assert_agrees(&instance, Some(optimum), &options, None, &mut Totals::new());
        }
    }
}
