//! The cheapest place for one customer: on a trip, or on a new trip between two others.

use triplab_core::{DEPOT, Node, Tick};

use crate::cost::Cost;
use crate::day::Day;
use crate::plan::Plan;
use crate::prices::Prices;
use crate::problem::Problem;
use crate::segment::{Moment, Segment};

/// How many served neighbours show which days pass near a customer: about the two rings around it.
const NEARBY: usize = 16;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Place {
    /// On a trip, just before one of the day's stops.
    Before { day: usize, trip: usize, stop: usize },
    /// On a trip of its own.
    Alone { day: usize, slot: usize },
}

impl Plan {
    /// Serves a customer that the caller has taken off `absent`.
    pub fn insert(&mut self, problem: &Problem, customer: usize, place: Place) {
        let (Place::Before { day: index, .. } | Place::Alone { day: index, .. }) = place;
        self.edit(problem, index, |day| match place {
            Place::Before { trip, stop, .. } => day.insert(problem, trip, stop, customer),
            Place::Alone { slot, .. } => day.insert_trip(problem, slot, customer),
        });
        self.day_of[customer] = Some(index);
    }
}

/// A search for the place that adds the least to a plan's priced cost.
pub(crate) struct Insertion<'a, Blink> {
    problem: &'a Problem<'a>,
    prices: Prices,
    customer: usize,
    node: Node,
    /// Says whether to overlook a place.
    blink: Blink,
    /// What `place` adds. While there is none, what a place has to stay under.
    pub added: f64,
    pub place: Option<Place>,
}

impl<'a, Blink: FnMut() -> bool> Insertion<'a, Blink> {
    pub fn new(problem: &'a Problem, prices: Prices, customer: usize, ceiling: f64, blink: Blink) -> Self {
        let node = problem.instance.nodes[customer];
        Self { problem, prices, customer, node, blink, added: ceiling, place: None }
    }

    /// Tries every place on every trip.
    pub fn try_trips(&mut self, plan: &Plan) {
        // The ruined days have room, so they soon give a cost that rules out most other trips whole.
        for &index in &plan.touched {
            self.try_day(index, &plan.days[index]);
        }
        for (index, day) in plan.days.iter().enumerate().filter(|(index, _)| !plan.is_touched[*index]) {
            self.try_day(index, day);
        }
    }

    /// Tries the trips of the ruined days, and of the days that serve the customer's nearest neighbours.
    pub fn try_trips_nearby(&mut self, plan: &Plan) {
        for &index in &plan.touched {
            self.try_day(index, &plan.days[index]);
        }
        let mut tried = [usize::MAX; NEARBY];
        let days = self.problem.neighbours[self.customer].iter().filter_map(|other| plan.day_of[*other]);
        for (rank, index) in days.take(NEARBY).enumerate() {
            if !plan.is_touched[index] && !tried.contains(&index) {
                tried[rank] = index;
                self.try_day(index, &plan.days[index]);
            }
        }
    }

    /// Passes over the trips whose breaches alone cost too much, even if a stop could shorten them.
    #[inline]
    fn try_day(&mut self, index: usize, day: &Day) {
        let (problem, node, prices) = (self.problem, self.node, self.prices);
        for (k, trip) in day.trips.iter().enumerate() {
            let overload = problem.overload(trip.load + node.demand) - problem.overload(trip.load);
            // A stop can be a short cut, and so undo the warp and the overtime that there are.
            let base = prices.overload * overload as f64 - self.price_times(day.cost.warp, trip.overtime);
            if base >= self.added {
                continue;
            }
            let (back, rest) = (day.slots[k].past.back, day.slots[k + 1].rest);
            let time = back.time.max(trip.release).max(node.release) + trip.loading + node.loading;
            let late = (time - trip.deadline.min(node.latest)).max(node.earliest - rest.latest).max(0);
            let floor = base + prices.warp * (back.warp + late + rest.warp) as f64;
            if floor < self.added {
                self.try_trip(index, day, k, Moment { time, ..back }, base);
            }
        }
    }

    /// Any place on the trip adds `base`, its detour, and the warp and the overtime that result.
    #[inline]
    fn try_trip(&mut self, index: usize, day: &Day, k: usize, ready: Moment, base: f64) {
        let (problem, customer, trip) = (self.problem, self.customer, &day.trips[k]);
        let (entering, leaving) = (problem.distance.entering(customer), problem.distance.leaving(customer));
        let (visit, rest) = (problem.visits[customer], day.slots[k + 1].rest);
        let floor = base + self.prices.warp * (ready.warp + rest.warp) as f64;
        for (offset, stop) in day.stops[trip.first..=trip.home].iter().enumerate() {
            let detour = (entering[stop.previous] + leaving[stop.node] - stop.leg) as f64;
            let reached = stop.head.earliest.max(ready.time.min(stop.head.latest)) + stop.head.advance;
            let late = (reached - visit.latest).max(visit.earliest + visit.advance - stop.tail.latest).max(0);
            let least = detour + floor + self.prices.warp * late as f64;
            if least >= self.added {
                continue;
            }
            let to_customer = problem.travel.entering(customer)[stop.previous];
            let from_customer = problem.travel.leaving(customer)[stop.node];
            let last = if stop.node == DEPOT { customer } else { day.stops[trip.home].previous };
            // Under a tight trip limit, most places are too long even with no more waiting.
            let shortest =
                stop.head.duration() + to_customer + visit.advance + from_customer + stop.tail.duration();
            if least + self.prices.overtime * problem.overtime(shortest, last) as f64 >= self.added {
                continue;
            }
            let route = stop.head.then(to_customer, visit).then(from_customer, stop.tail);
            let warp = if problem.shift_limit.is_none() {
                ready.after(route).after(rest).warp
            } else {
                self.warp_under_shift_limit(day, k, route)
            };
            let breaches = self.price_times(warp, problem.overtime(route.duration(), last));
            self.offer(
                base + breaches + detour,
                Place::Before { day: index, trip: k, stop: trip.first + offset },
            );
        }
    }

    /// The day's warp if its trip `k` takes this `route`. Inlined, it slows the instances that have no shift limit.
    #[inline(never)]
    fn warp_under_shift_limit(&self, day: &Day, k: usize, route: Segment) -> Tick {
        let trip = &day.trips[k];
        let release = trip.release.max(self.node.release);
        let span = Segment::not_before(release, trip.loading + self.node.loading).then(0, route);
        day.slots[k].past.after(self.problem, span).warp_with(self.problem, day.slots[k + 1].rest)
    }

    /// Tries a new trip in every slot. Ties go to the first day from `first_day` on.
    pub fn try_slots(&mut self, plan: &Plan, first_day: usize) {
        let (problem, customer, instance) = (self.problem, self.customer, self.problem.instance);
        let distance = problem.distance.entering(customer)[DEPOT] + problem.distance.leaving(customer)[DEPOT];
        if distance as f64 >= self.added {
            return;
        }
        let route = problem.visits[DEPOT]
            .then(problem.travel.entering(customer)[DEPOT], problem.visits[customer])
            .then(problem.travel.leaving(customer)[DEPOT], problem.visits[DEPOT]);
        let span =
            Segment::not_before(self.node.release, instance.loading_time + self.node.loading).then(0, route);
        let (overtime, overload) =
            (problem.overtime(route.duration(), customer), problem.overload(self.node.demand));
        let base = self.prices.of(Cost { distance, overtime, overload, ..Cost::default() });
        for index in (first_day..plan.days.len()).chain(0..first_day) {
            let day = &plan.days[index];
            let base = match day.is_empty() {
                true if plan.can_add_vehicle() => base + self.prices.vehicle,
                false if day.trips.len() < problem.trips_per_day => base,
                _ => continue,
            };
            if base >= self.added {
                continue;
            }
            for (k, slot) in day.slots.iter().enumerate() {
                let least_warp = slot.past.back.after(span).after(slot.rest).warp - day.cost.warp;
                if base + self.price_times(least_warp, 0) >= self.added {
                    continue;
                }
                let warp = slot.past.after(problem, span).warp_with(problem, slot.rest) - day.cost.warp;
                self.offer(base + self.price_times(warp, 0), Place::Alone { day: index, slot: k });
            }
        }
    }

    #[inline]
    fn price_times(&self, warp: Tick, overtime: Tick) -> f64 {
        self.prices.warp * warp as f64 + self.prices.overtime * overtime as f64
    }

    #[inline]
    fn offer(&mut self, added: f64, place: Place) {
        if added < self.added && !(self.blink)() {
            (self.added, self.place) = (added, Some(place));
        }
    }
}
