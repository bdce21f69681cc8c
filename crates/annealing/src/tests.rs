//! The incremental evaluation against the checker, on random plans for every kind of instance.

use fastrand::Rng;
use triplab_core::{DEPOT, FEATURES, Instance, Rule, Solution, check, schedule_day, schedule_trip};
use triplab_testkit::generate::{self, Kind};

use crate::cost::Cost;
use crate::day::Day;
use crate::insertion::{Insertion, Place};
use crate::plan::Plan;
use crate::prices::Prices;
use crate::problem::Problem;

fn instances() -> impl Iterator<Item = Instance> {
    generate::instances(4..=11).take(16 * Kind::ALL.len())
}

/// Visits plans in the course of a random walk, at prices from so low that rules are broken to prohibitive.
fn for_each_plan(steps: usize, mut visit: impl FnMut(&Problem, &mut Plan, &mut Rng)) {
    let mut rng = Rng::with_seed(1);
    for instance in instances() {
        let problem = Problem::new(&instance);
        let mut plan = Plan::new(&problem, &Solution::default());
        for _ in 0..steps {
            let prices = random_prices(&mut rng);
            plan.recreate(&problem, prices, f64::INFINITY, &mut rng);
            if !instance.single_trip && rng.bool() {
                plan.reschedule(&problem, prices, &mut rng);
            }
            plan.commit();
            visit(&problem, &mut plan, &mut rng);
            plan.ruin(&problem, rng.usize(instance.customers()), &mut rng);
            plan.commit();
            visit(&problem, &mut plan, &mut rng);
        }
    }
}

/// Whole numbers, so that priced costs are exact.
fn random_prices(rng: &mut Rng) -> Prices {
    let mut price = || [0.0, 1.0, 30.0, 1e5, 1e5][rng.usize(..5)];
    Prices { vehicle: price(), warp: price(), overtime: price(), overload: price() }
}

fn assert_day_is_as_checked(instance: &Instance, day: &Day) -> Option<Rule> {
    let (cost, trips) = (day.cost, day.to_trips());
    let context = || format!("{}: {trips:?} at {cost:?}", instance.name);
    match schedule_day(instance, &trips) {
        Ok(schedule) => {
            let distance = schedule.iter().map(|trip| trip.distance).sum();
            assert_eq!(cost, Cost { distance, vehicles: 1, ..Cost::default() }, "{}", context());
            for (trip, slot) in schedule.iter().zip(&day.slots[1..]) {
                assert_eq!(slot.back.time, trip.finish, "{}", context());
            }
            None
        }
        Err(violation) => {
            let breach = match violation.rule {
                Rule::Capacity => cost.overload,
                Rule::TimeWindow | Rule::DepotHours => cost.warp,
                Rule::TripLimit => cost.overtime,
                _ => 0,
            };
            assert!(breach > 0, "{}: {violation}", context());
            Some(violation.rule)
        }
    }
}

#[test]
fn the_instances_use_every_problem_option() {
    for feature in FEATURES {
        assert!(instances().any(|instance| instance.features().contains(feature)), "{feature}");
    }
}

#[test]
fn feasibility_cost_and_return_times_are_the_checkers() {
    let mut verdicts = std::collections::HashSet::new();
    for_each_plan(20, |problem, plan, _| {
        let instance = problem.instance;
        for day in plan.days.iter().filter(|day| !day.is_empty()) {
            verdicts.insert(assert_day_is_as_checked(instance, day));
        }
        let checked = check(instance, &plan.to_solution()).ok().map(|schedule| schedule.objective);
        assert_eq!(plan.is_solution().then(|| problem.objective(plan.cost)), checked, "{}", instance.name);
    });
    let rules = [Rule::Capacity, Rule::TimeWindow, Rule::DepotHours, Rule::TripLimit];
    assert!(verdicts.contains(&None) && rules.iter().all(|rule| verdicts.contains(&Some(*rule))));
}

#[test]
fn overtime_is_what_the_trip_limit_would_have_to_grow_by() {
    let mut seen = 0;
    for_each_plan(4, |problem, plan, _| {
        for (trip, customers) in plan.days.iter().flat_map(|day| day.trips.iter().zip(day.to_trips())) {
            if trip.overtime > 0 && trip.span.warp == 0 && problem.overload(trip.load) == 0 {
                let passes = |more| {
                    let mut instance = problem.instance.clone();
                    instance.trip_limit = instance.trip_limit.map(|limit| limit + more);
                    schedule_trip(&instance, &customers, instance.nodes[DEPOT].earliest).is_ok()
                };
                assert!(passes(trip.overtime) && !passes(trip.overtime - 1), "{}", problem.instance.name);
                seen += 1;
            }
        }
    });
    assert!(seen > 50, "only {seen} trips were too long");
}

#[test]
fn a_changed_plan_equals_one_built_afresh_and_can_be_undone() {
    for_each_plan(6, |problem, plan, rng| {
        let before = (plan.to_solution(), plan.cost, plan.trips, plan.day_of.clone(), plan.absent.clone());
        plan.ruin(problem, rng.usize(problem.instance.customers()), rng);
        plan.recreate_strictly(problem, rng);
        let fresh = Plan::new(problem, &plan.to_solution());
        assert_eq!((plan.cost, plan.trips, plan.absent.len()), (fresh.cost, fresh.trips, fresh.absent.len()));
        for (index, day) in plan.days.iter().enumerate() {
            assert_eq!(day, &Day::new(problem, &day.to_trips()));
            assert!(day.customers().all(|customer| plan.day_of[customer] == Some(index)));
        }
        plan.undo();
        assert_eq!(
            before,
            (plan.to_solution(), plan.cost, plan.trips, plan.day_of.clone(), plan.absent.clone())
        );
    });
}

fn places(problem: &Problem, plan: &Plan) -> Vec<Place> {
    let mut places = Vec::new();
    for (day, content) in plan.days.iter().enumerate() {
        for (trip, stops) in content.trips.iter().enumerate() {
            places.extend((stops.first..=stops.home).map(|stop| Place::Before { day, trip, stop }));
        }
        if if content.is_empty() { plan.can_add_vehicle() } else { !problem.instance.single_trip } {
            places.extend((0..content.slots.len()).map(|slot| Place::Alone { day, slot }));
        }
    }
    places
}

#[test]
fn an_insertion_adds_what_was_foreseen_and_no_detour_adds_less() {
    for_each_plan(8, |problem, plan, rng| {
        let Some(&customer) = plan.absent.last() else { return };
        let (prices, before) = (random_prices(rng), plan.cost);
        let mut insertion = Insertion::new(problem, prices, customer, f64::INFINITY, || false);
        insertion.try_trips(plan);
        insertion.try_slots(plan, 0);
        let places = places(problem, plan);
        let mut added = |place| {
            plan.insert(problem, customer, place);
            let added = plan.cost - before;
            plan.undo();
            added
        };
        assert_eq!(insertion.added, prices.of(added(insertion.place.unwrap())), "{}", problem.instance.name);
        for other in places.into_iter().map(added).filter(|other| other.distance >= 0) {
            assert!(insertion.added <= prices.of(other), "{}", problem.instance.name);
        }
    });
}

#[test]
fn an_exchange_of_trips_adds_what_was_foreseen() {
    let mut seen = 0;
    for_each_plan(4, |problem, plan, rng| {
        let Some(day) = plan.day_of[rng.usize(problem.instance.customers())] else { return };
        let (before, mut exchanges) = (plan.cost, Vec::new());
        plan.for_each_exchange((day, rng.usize(..plan.days.len())), |exchange, warp, vehicles| {
            exchanges.push((exchange, Cost { warp, vehicles, ..Cost::default() }));
        });
        for (exchange, added) in exchanges {
            plan.exchange(problem, &exchange);
            assert_eq!(plan.cost - before, added, "{}: {exchange:?}", problem.instance.name);
            assert!(plan.cost.vehicles <= plan.fleet);
            plan.undo();
            seen += 1;
        }
    });
    assert!(seen > 1000, "only {seen} exchanges");
}
