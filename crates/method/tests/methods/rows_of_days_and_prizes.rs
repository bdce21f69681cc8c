//! Rows under `shift-limit`, `max-trips` and `prize`, against every feasible solution.

use std::collections::BTreeMap;

use fastrand::Rng;
use triplab_arcs::ArcModel;
use triplab_core::{
    Context, DEPOT, Formulation, Implementation, Instance, Options, Point, Row, Shape, Solution, Stage, Term,
};
use triplab_testkit::{exhaustive, generate, samples};

use crate::common::{INEQUALITIES, shipped};

/// The terms of `arcs` in a solution, which need not be feasible.
fn terms(instance: &Instance, solution: &Solution) -> Point {
    let mut point = ArcModel.encode(instance, &Options::default(), solution).unwrap().unwrap();
    for trip in solution.trips() {
        let stops = [&[DEPOT], trip.as_slice(), &[DEPOT]].concat();
        stops.windows(2).for_each(|pair| point.set(Term::arc(pair[0], pair[1]), 1.0));
    }
    point
}

/// A whole point that keeps to the degree rows and to nothing else. It may leave customers out, and have a cycle.
fn whole_point(instance: &Instance, rng: &mut Rng) -> Point {
    let mut served: Vec<usize> =
        instance.customers().filter(|&i| !instance.is_optional(i) || rng.u8(..4) > 0).collect();
    rng.shuffle(&mut served);
    let in_cycle = if served.len() >= 3 && rng.bool() { rng.usize(2..=3) } else { 0 };
    let cycle = served.split_off(served.len() - in_cycle);
    let trips: Vec<Vec<usize>> = served.chunks(rng.usize(1..=5)).map(<[_]>::to_vec).collect();
    let days = trips.chunks(rng.usize(1..=4)).map(<[_]>::to_vec).collect();
    let mut point = terms(instance, &Solution::new(days));
    for (&i, &j) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
        point.set(Term::arc(i, j), 1.0);
        point.set(Term::new("x", [i, j]), 1.0);
        point.set(Term::new("unserved", [i]), 0.0);
    }
    point
}

fn fractional_point(instance: &Instance, rng: &mut Rng) -> Point {
    let mut point = Point::default();
    for share in [0.7, 0.3] {
        for (term, value) in whole_point(instance, rng).iter() {
            point.set(term, point.get(term) + share * value);
        }
    }
    point
}

/// What `arcs` and the four inequalities add, and what they separate at some points.
fn rows(instance: &Instance, rng: &mut Rng) -> Vec<Row> {
    let options = Options::default().with("per-round", 100).with("neighbours", 4);
    let mut shape = Shape::default();
    shape.terms = ["arc", "reload", "trips", "vehicles", "unserved"].map(String::from).to_vec();
    let context = Context::new(instance, &options, &shape);
    let extensions = INEQUALITIES.map(|name| match shipped(name) {
        Ok(Implementation::Extension(extension)) => extension,
        _ => panic!("{name} is an extension"),
    });
    let mut rows = Vec::new();
    let mut separators = vec![ArcModel.separator(context).unwrap()];
    for extension in &extensions {
        rows.extend(extension.extend(&context).unwrap().rows);
        separators.push(extension.separator(context).unwrap());
    }
    for _ in 0..4 {
        let point = fractional_point(instance, rng);
        for separator in &mut separators {
            let cuts = separator.separate(&point, Stage::default()).unwrap();
            let kept = cuts.iter().find(|cut| cut.violation(&point) <= 0.0);
            assert_eq!(kept, None, "{}: a cut leaves its own point", instance.name);
            rows.extend(cuts);
        }
        rows.extend(separators[0].separate(&whole_point(instance, rng), Stage::whole(0, 0)).unwrap());
    }
    rows
}

#[test]
fn no_row_excludes_a_solution() {
    let mut rng = Rng::with_seed(1);
    let mut tested: BTreeMap<String, usize> = BTreeMap::new();
    for mut instance in generate::extended_instances(4..=5).take(204) {
        // Free vehicles are not searched for.
        instance.vehicle_cost += 1;
        let rows = rows(&instance, &mut rng);
        let mut is_feasible = false;
        exhaustive::for_each_solution(&instance, |_, solution| {
            let point = terms(&instance, solution);
            let broken = rows.iter().find(|row| row.violation(&point) > 1e-9);
            assert_eq!(broken, None, "{}: {solution:?}", instance.name);
            is_feasible = true;
        });
        for row in rows.iter().filter(|_| is_feasible) {
            *tested.entry(row.name.name().into()).or_default() += 1;
        }
    }
    let of_arcs = ["no_cycle", "overload", "no_path", "no_visit", "no_trips"];
    let added = ["least_vehicles", "day_work", "served_vehicles", "no_cycle_third"];
    let separated = ["capacity", "path", "paths", "reach_trip", "reach_day"];
    for family in [&of_arcs[..], &added, &separated].concat() {
        assert!(tested.contains_key(family), "no {family} in {tested:?}");
    }
}

#[test]
fn the_least_vehicles_follow_each_option() {
    let least_vehicles = |instance: Instance| {
        let rows = rows(&instance, &mut Rng::with_seed(1));
        rows.iter().find(|row| row.name.name() == "least_vehicles").unwrap().lower
    };
    assert_eq!(least_vehicles(samples::tiny(|_, _| {})), 1.0);
    // No two customers fit one shift.
    assert_eq!(least_vehicles(samples::tiny(|data, _| data.shift_limit = Some(110.0))), 3.0);
    // Each fills a trip, and one day could hold all three.
    let full = |max_trips| samples::tiny(|data, _| (data.capacity, data.max_trips) = (Some(4.0), max_trips));
    assert_eq!((least_vehicles(full(None)), least_vehicles(full(Some(2)))), (1.0, 2.0));
    let optional =
        samples::tiny(|data, _| data.stops[1..].iter_mut().for_each(|stop| stop.prize = Some(1.0)));
    assert_eq!(least_vehicles(optional), 0.0);
}
