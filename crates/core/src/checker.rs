//! The one judge of feasibility and cost.
//!
//! A trip that departs at `d` starts service at a stop at `max(d + driven, forced)`, where `driven` is the
//! travel and service before it and `forced` is what the windows' openings impose. Every time grows with `d`
//! and the duration shrinks, so the earliest departure that keeps the trip limit is the best one, for this
//! trip's deadlines and for the vehicle's later trips.

mod shift;

use crate::{DEPOT, Instance, LimitEnd, Schedule, Solution, Tick, Trip, TripSchedule, Visit};

/// A rule of the problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rule {
    /// Trips hold only the instance's customers.
    KnownCustomers,
    /// Each customer is served once, or not at all if it has a prize.
    ServedOnce,
    /// No trip and no day is empty.
    NotEmpty,
    /// A trip's demand fits the vehicle.
    Capacity,
    /// Service starts within the customer's window.
    TimeWindow,
    /// A trip is back when the depot closes.
    DepotHours,
    /// A trip lasts no longer than the limit.
    TripLimit,
    /// No more vehicles are used than the fleet has.
    FleetLimit,
    /// No vehicle reloads where reloads are forbidden.
    SingleTrip,
    /// A day lasts no longer than the limit.
    ShiftLimit,
    /// A day has no more trips than the limit.
    MaxTrips,
}

impl std::fmt::Display for Rule {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(match self {
            Self::KnownCustomers => "unknown customer",
            Self::ServedOnce => "served once",
            Self::NotEmpty => "empty trip",
            Self::Capacity => "capacity",
            Self::TimeWindow => "time window",
            Self::DepotHours => "depot hours",
            Self::TripLimit => "trip limit",
            Self::FleetLimit => "fleet limit",
            Self::SingleTrip => "single trip",
            Self::ShiftLimit => "shift limit",
            Self::MaxTrips => "max trips",
        })
    }
}

/// The first breach that the checker found.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{rule}: {}{}{detail}", place("vehicle", *vehicle, ", "), place("trip", *trip, ": "))]
#[non_exhaustive]
pub struct Violation {
    /// The rule that is broken.
    pub rule: Rule,
    /// The index of the day, from 0. Messages count from 1.
    pub vehicle: Option<usize>,
    /// The index of the trip in its day, from 0. Messages count from 1.
    pub trip: Option<usize>,
    /// The customer at which it is broken.
    pub customer: Option<usize>,
    /// The numbers involved, in words.
    pub detail: String,
}

fn place(what: &str, index: Option<usize>, end: &str) -> String {
    index.map(|index| format!("{what} {}{end}", index + 1)).unwrap_or_default()
}

fn breach(rule: Rule, customer: Option<usize>, detail: String) -> Violation {
    Violation { rule, vehicle: None, trip: None, customer, detail }
}

/// Recomputes a solution's timetable and cost from the instance, or names the rule that it breaks.
pub fn check(instance: &Instance, solution: &Solution) -> Result<Schedule, Violation> {
    let unserved = check_coverage(instance, solution)?;
    let used = solution.days.len();
    if let Some(limit) = instance.max_vehicles.filter(|limit| used > *limit) {
        return Err(breach(Rule::FleetLimit, None, format!("{used} vehicles are used, of {limit}")));
    }
    let day = |(vehicle, trips): (usize, &Vec<Trip>)| {
        schedule_day(instance, trips).map_err(|breach| Violation { vehicle: Some(vehicle), ..breach })
    };
    let days = solution.days.iter().enumerate().map(day).collect::<Result<Vec<_>, _>>()?;
    let distance: Tick = days.iter().flatten().map(|trip| trip.distance).sum();
    let prizes: Tick = unserved.iter().filter_map(|customer| instance.nodes[*customer].prize).sum();
    let objective = distance + instance.vehicle_cost * used as Tick + prizes;
    Ok(Schedule { objective, distance, days, unserved, prizes })
}

/// The customers that are left out, all of which are optional.
fn check_coverage(instance: &Instance, solution: &Solution) -> Result<Vec<usize>, Violation> {
    let mut served = vec![false; instance.nodes.len()];
    for (vehicle, day) in solution.days.iter().enumerate() {
        for (trip, customer) in day.iter().enumerate().flat_map(|(k, trip)| trip.iter().map(move |c| (k, *c)))
        {
            let (rule, detail) = if !instance.customers().contains(&customer) {
                (Rule::KnownCustomers, format!("{customer} is not one of 1 to {}", instance.customer_count()))
            } else if std::mem::replace(&mut served[customer], true) {
                (Rule::ServedOnce, format!("customer {} is served again", instance.show_node(customer)))
            } else {
                continue;
            };
            return Err(Violation {
                vehicle: Some(vehicle),
                trip: Some(trip),
                ..breach(rule, Some(customer), detail)
            });
        }
    }
    let unserved: Vec<_> = instance.customers().filter(|customer| !served[*customer]).collect();
    match unserved.iter().find(|customer| !instance.is_optional(**customer)) {
        Some(&missed) => {
            let detail = format!("customer {} is not served", instance.show_node(missed));
            Err(breach(Rule::ServedOnce, Some(missed), detail))
        }
        None => Ok(unserved),
    }
}

/// The timetable of one vehicle's trips, whose customers must be the instance's.
pub fn schedule_day(instance: &Instance, trips: &[Trip]) -> Result<Vec<TripSchedule>, Violation> {
    let in_trip = |trip, breach| Violation { trip: Some(trip), ..breach };
    if trips.is_empty() {
        return Err(in_trip(0, breach(Rule::NotEmpty, None, "the vehicle makes no trip".into())));
    }
    if instance.single_trip && trips.len() > 1 {
        let detail = "the vehicle reloads, which `single-trip` forbids".into();
        return Err(in_trip(1, breach(Rule::SingleTrip, trips[1].first().copied(), detail)));
    }
    if let Some(most) = instance.max_trips.filter(|most| trips.len() > *most) {
        let detail = format!("the vehicle makes {} trips, over the limit of {most}", trips.len());
        return Err(in_trip(most, breach(Rule::MaxTrips, trips[most].first().copied(), detail)));
    }
    let mut back = instance.nodes[DEPOT].earliest;
    let next = |(index, trip): (usize, &Trip)| {
        let schedule = schedule_trip(instance, trip, back).map_err(|breach| in_trip(index, breach))?;
        back = schedule.finish;
        Ok(schedule)
    };
    let mut day = trips.iter().enumerate().map(next).collect::<Result<Vec<_>, _>>()?;
    if let Some(limit) = instance.shift_limit {
        shift::shorten(instance, trips, &mut day, limit)?;
    }
    Ok(day)
}

/// The timetable of one trip by a vehicle that is at the depot from `back` on. Its customers must be the
/// instance's. The limits on a day are left to [`schedule_day`].
pub fn schedule_trip(instance: &Instance, trip: &[usize], back: Tick) -> Result<TripSchedule, Violation> {
    let (Some(&last), nodes) = (trip.last(), &instance.nodes) else {
        return Err(breach(Rule::NotEmpty, None, "the trip serves nobody".into()));
    };
    let load = check_load(instance, trip)?;
    let loading = instance.loading_time + trip.iter().map(|&i| nodes[i].loading).sum::<Tick>();
    let ready =
        trip.iter().map(|&i| nodes[i].release).fold(back.max(nodes[DEPOT].earliest), Tick::max) + loading;

    // `forced` is the start of service when leaving at once; `latest` is the last departure that is on time.
    let (mut previous, mut driven, mut forced, mut latest) = (DEPOT, 0, ready, Tick::MAX);
    let mut tightest = last;
    for &customer in trip {
        let (node, step) = (nodes[customer], instance.step(previous, customer));
        (previous, driven, forced) = (customer, driven + step, (forced + step).max(node.earliest));
        if forced > node.latest {
            let (who, start) = (instance.show_node(customer), instance.show_time(forced));
            let closing = instance.show_time(node.latest);
            let detail = format!("service at customer {who} starts at {start} at best, after {closing}");
            return Err(breach(Rule::TimeWindow, Some(customer), detail));
        }
        if node.latest - driven < latest {
            (latest, tightest) = (node.latest - driven, customer);
        }
    }
    let home = instance.step(last, DEPOT);
    if forced + home > nodes[DEPOT].latest {
        let (finish, closing) = (instance.show_time(forced + home), instance.show_time(nodes[DEPOT].latest));
        let who = instance.show_node(last);
        let detail =
            format!("it is back from customer {who} at {finish} at best, after the closing at {closing}");
        return Err(breach(Rule::DepotHours, Some(last), detail));
    }

    // Leaving up to `forced - driven` only cuts waiting; leaving later cuts none and delays the return.
    let departure = latest.min(forced - driven);
    let duration = forced - departure + if instance.trip_limit_ends == LimitEnd::Return { home } else { 0 };
    if let Some(limit) = instance.trip_limit.filter(|limit| duration > *limit) {
        let (duration, limit) = (instance.time_scale.show(duration), instance.time_scale.show(limit));
        let mut detail = format!("it lasts {duration} at best, over the limit of {limit}");
        let waits = departure < forced - driven;
        if waits {
            detail += &format!(", as it must leave in time for customer {}", instance.show_node(tightest));
        }
        return Err(breach(Rule::TripLimit, Some(if waits { tightest } else { last }), detail));
    }
    Ok(drive(instance, trip, departure, loading, load))
}

fn check_load(instance: &Instance, trip: &[usize]) -> Result<Tick, Violation> {
    let mut load = 0;
    for &customer in trip {
        load += instance.nodes[customer].demand;
        if load > instance.capacity {
            let (load, capacity) =
                (instance.load_scale.show(load), instance.load_scale.show(instance.capacity));
            let who = instance.show_node(customer);
            let detail = format!("customer {who} takes the load to {load}, over the capacity of {capacity}");
            return Err(breach(Rule::Capacity, Some(customer), detail));
        }
    }
    Ok(load)
}

fn drive(
    instance: &Instance,
    trip: &[usize],
    departure: Tick,
    loading: Tick,
    mut load: Tick,
) -> TripSchedule {
    let (mut previous, mut start, mut distance) = (DEPOT, departure, 0);
    let mut visits = Vec::with_capacity(trip.len());
    for &customer in trip {
        let arrival = start + instance.step(previous, customer);
        start = arrival.max(instance.nodes[customer].earliest);
        visits.push(Visit { customer, arrival, start, load });
        load -= instance.nodes[customer].demand;
        distance += instance.distance[(previous, customer)];
        previous = customer;
    }
    TripSchedule {
        loading_start: departure - loading,
        departure,
        visits,
        finish: start + instance.step(previous, DEPOT),
        distance: distance + instance.distance[(previous, DEPOT)],
    }
}
