//! `exact` against exhaustive search, from every kind of start and along every way through the code.

mod common;

use std::collections::BTreeMap;

use fastrand::Rng;
use triplab_core::{Instance, Options, Solution, Tick};
use triplab_testkit::{exhaustive, generate};

use crate::common::{Totals, assert_agrees, hardened, ways};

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
