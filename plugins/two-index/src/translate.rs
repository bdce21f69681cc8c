//! From a solution to the model's point.

use triplab_core::{DEPOT, Instance, Point, Solution, Term, TripSchedule, check};

pub fn encode(instance: &Instance, solution: &Solution) -> Option<Point> {
    let mut point = triplab_network::encode(solution);
    for day in check(instance, solution).ok()?.days {
        for (rank, visit) in day.iter().flat_map(|trip| &trip.visits).enumerate() {
            point.set(Term::new("rank", [visit.customer]), rank as f64);
        }
        day.iter().for_each(|trip| set_times(instance, trip, &mut point));
    }
    Some(point)
}

fn set_times(instance: &Instance, trip: &TripSchedule, point: &mut Point) {
    let time = |ticks| instance.time_scale.units(ticks);
    let (mut loading_start, mut released) =
        (trip.departure - instance.loading_time, instance.nodes[DEPOT].earliest);
    for visit in trip.visits.iter().rev() {
        let i = visit.customer;
        loading_start -= instance.nodes[i].loading;
        released = released.max(instance.nodes[i].release);
        point.set(Term::start(i), time(visit.start));
        point.set(Term::departure(i), time(trip.departure));
        point.set(Term::load(i), instance.load_scale.units(visit.load));
        point.set(Term::new("loading_start", [i]), time(loading_start));
        point.set(Term::new("released", [i]), time(released));
    }
}
