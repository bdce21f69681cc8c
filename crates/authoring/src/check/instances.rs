//! The instances of a check: the test kit's, and half of them drawn tight around one of their solutions.

use fastrand::Rng;
use triplab_core::{DEPOT, Instance, LimitEnd, Schedule, Solution, TripSchedule, check};
use triplab_testkit::exhaustive::for_each_solution;
use triplab_testkit::generate::{self, Kind};

/// The most customers of the first stage, at which every solution is tried.
pub(super) const SMALL: usize = 5;
/// The number of customers in each lap round the kinds.
const SIZES: [usize; 7] = [3, 4, SMALL, 2, 4, 3, 1];

pub(super) fn all() -> impl Iterator<Item = Instance> {
    let laps = SIZES.into_iter().cycle().zip(0..);
    laps.flat_map(|(customers, lap)| {
        Kind::ALL.iter().zip(lap..).map(move |(kind, turn)| {
            let instance = generate::instance(*kind, customers, lap);
            if turn % 2 == 0 {
                return instance;
            }
            let mut rng = Rng::with_seed(lap << 8 | turn);
            match rng.choice(solutions(&instance)).and_then(|chosen| check(&instance, &chosen).ok()) {
                Some(schedule) => tighten(instance, &schedule, &mut rng),
                None => instance,
            }
        })
    })
}

/// Every feasible solution, with its days in one order.
pub(super) fn solutions(instance: &Instance) -> Vec<Solution> {
    let mut solutions = Vec::new();
    for_each_solution(instance, |_, solution| solutions.push(solution.clone()));
    solutions
}

/// Makes limits bind exactly, which random numbers seldom do, and which is where `<` for `<=` shows.
pub(super) fn tighten(mut instance: Instance, schedule: &Schedule, rng: &mut Rng) -> Instance {
    let trips: Vec<&TripSchedule> = schedule.days.iter().flatten().collect();
    let most = |of: &dyn Fn(&TripSchedule) -> i64| trips.iter().map(|trip| of(trip)).max().unwrap_or(0);
    if rng.bool() {
        instance.capacity = most(&|trip| trip.visits[0].load).max(1);
    }
    if rng.bool() && instance.trip_limit.is_some() {
        let end = |trip: &TripSchedule| match instance.trip_limit_ends {
            LimitEnd::Return => trip.finish,
            _ => trip.visits[trip.visits.len() - 1].start,
        };
        instance.trip_limit = Some(most(&|trip| end(trip) - trip.departure));
    }
    if rng.u8(..3) == 0 {
        instance.nodes[DEPOT].latest = most(&|trip| trip.finish);
    }
    for visit in trips.iter().flat_map(|trip| &trip.visits) {
        let node = &mut instance.nodes[visit.customer];
        node.earliest = if rng.u8(..3) == 0 { visit.start } else { node.earliest };
        node.latest = if rng.u8(..3) == 0 { visit.start } else { node.latest };
    }
    instance
}
