//! One vehicle's day, with the summaries that price a change to it in constant time.

use std::ops::Range;

use triplab_core::{DEPOT, Tick};

use crate::cost::Cost;
use crate::problem::Problem;
use crate::segment::Segment;
use crate::slot::{Past, Slot};

/// A customer or a return to the depot, and the arc that leads there.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Stop {
    pub node: usize,
    pub previous: usize,
    /// The length of the arc.
    pub leg: Tick,
    /// The trip from its departure to `previous`.
    pub head: Segment,
    /// The trip from `node` to its return.
    pub tail: Segment,
}

impl Stop {
    pub fn at(node: usize) -> Self {
        Self { node, ..Self::default() }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Trip {
    /// The index of its first stop in the day.
    pub first: usize,
    /// The index of its return to the depot.
    pub home: usize,
    pub load: Tick,
    pub release: Tick,
    pub loading: Tick,
    /// The first closing of a window on it.
    pub deadline: Tick,
    pub distance: Tick,
    pub overtime: Tick,
    /// From the start of loading to the return.
    pub span: Segment,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Day {
    /// Each trip's customers, then its return.
    pub stops: Vec<Stop>,
    pub trips: Vec<Trip>,
    /// Slot k comes before trip k, and one more ends the day.
    pub slots: Vec<Slot>,
    pub cost: Cost,
}

impl Day {
    pub fn new(problem: &Problem, trips: &[Vec<usize>]) -> Self {
        let nodes = trips.iter().flat_map(|trip| trip.iter().copied().chain([DEPOT]));
        let mut day = Self { stops: nodes.map(Stop::at).collect(), ..Self::default() };
        day.rebuild(problem);
        day
    }

    /// Like `clone_from`, which a derived `Clone` does with new allocations.
    pub fn copy_from(&mut self, other: &Self) {
        self.stops.clone_from(&other.stops);
        self.trips.clone_from(&other.trips);
        self.slots.clone_from(&other.slots);
        self.cost = other.cost;
    }

    pub fn is_empty(&self) -> bool {
        self.trips.is_empty()
    }

    pub fn customers(&self) -> impl Iterator<Item = usize> {
        self.stops.iter().map(|stop| stop.node).filter(|node| *node != DEPOT)
    }

    pub fn to_trips(&self) -> Vec<Vec<usize>> {
        let customers =
            |trip: &Trip| self.stops[trip.first..trip.home].iter().map(|stop| stop.node).collect();
        self.trips.iter().map(customers).collect()
    }

    /// The trip and the stop at which one of the day's customers is served.
    pub fn find(&self, customer: usize) -> (usize, usize) {
        let stop = self.stops.iter().position(|stop| stop.node == customer).expect("the day serves it");
        (self.trips.partition_point(|trip| trip.home < stop), stop)
    }

    /// The stops of a run of trips.
    pub fn stops_of(&self, trips: Range<usize>) -> Range<usize> {
        let first = |trip: usize| self.trips.get(trip).map_or(self.stops.len(), |trip| trip.first);
        first(trips.start)..first(trips.end)
    }

    /// Serves `customer` on a `trip`, just before a `stop`.
    pub fn insert(&mut self, problem: &Problem, trip: usize, stop: usize, customer: usize) {
        self.stops.insert(stop, Stop::at(customer));
        self.trips[trip].home += 1;
        for later in &mut self.trips[trip + 1..] {
            (later.first, later.home) = (later.first + 1, later.home + 1);
        }
        let Trip { first, home, .. } = self.trips[trip];
        self.trips[trip] = self.summarise(problem, first, home);
        self.link(problem);
    }

    /// Serves `customer` on a new trip in a `slot`.
    pub fn insert_trip(&mut self, problem: &Problem, slot: usize, customer: usize) {
        self.stops.splice(self.stops_of(slot..slot), [customer, DEPOT].map(Stop::at));
        self.rebuild(problem);
    }

    /// Drops the customers that are not to be kept, and the trips that this empties.
    pub fn retain(&mut self, problem: &Problem, keep: impl Fn(usize) -> bool) {
        let (mut stops, mut trips) = (0, 0);
        for k in 0..self.trips.len() {
            let (old, first) = (self.trips[k], stops);
            for index in old.first..old.home {
                self.stops[stops] = self.stops[index];
                stops += usize::from(keep(self.stops[index].node));
            }
            if stops > first {
                self.stops[stops] = self.stops[old.home];
                let whole = stops - first == old.home - old.first;
                self.trips[trips] = if whole {
                    Trip { first, home: stops, ..old }
                } else {
                    self.summarise(problem, first, stops)
                };
                (stops, trips) = (stops + 1, trips + 1);
            }
        }
        self.stops.truncate(stops);
        self.trips.truncate(trips);
        self.link(problem);
    }

    /// Derives everything from the nodes of `stops`, and drops the trips that serve nobody.
    pub fn rebuild(&mut self, problem: &Problem) {
        let mut previous = DEPOT;
        self.stops.retain(|stop| std::mem::replace(&mut previous, stop.node) != DEPOT || stop.node != DEPOT);
        self.trips.clear();
        let mut first = 0;
        for home in 0..self.stops.len() {
            if self.stops[home].node == DEPOT {
                let trip = self.summarise(problem, first, home);
                self.trips.push(trip);
                first = home + 1;
            }
        }
        self.link(problem);
    }

    /// Fills in the stops of one trip.
    fn summarise(&mut self, problem: &Problem, first: usize, home: usize) -> Trip {
        let (instance, depot) = (problem.instance, problem.visits[DEPOT]);
        let mut trip =
            Trip { first, home, loading: instance.loading_time, deadline: depot.latest, ..Trip::default() };
        let stops = &mut self.stops[first..=home];
        let (mut previous, mut route) = (DEPOT, depot);
        for stop in stops.iter_mut() {
            let node = &instance.nodes[stop.node];
            (stop.previous, stop.head) = (previous, route);
            stop.leg = problem.distance.between(previous, stop.node);
            route = route.then(problem.travel.between(previous, stop.node), problem.visits[stop.node]);
            previous = stop.node;
            trip.distance += stop.leg;
            trip.load += node.demand;
            trip.loading += node.loading;
            trip.release = trip.release.max(node.release);
            trip.deadline = trip.deadline.min(node.latest);
        }
        let mut tail = depot;
        for stop in stops.iter_mut().rev() {
            stop.tail = tail;
            tail = problem.visits[stop.previous].then(problem.travel.between(stop.previous, stop.node), tail);
        }
        trip.overtime = problem.overtime(route.duration(), self.stops[home].previous);
        trip.span = Segment::not_before(trip.release, trip.loading).then(0, route);
        trip
    }

    /// Puts the trips one after another.
    fn link(&mut self, problem: &Problem) {
        let depot = problem.visits[DEPOT];
        let mut cost = Cost::default();
        let mut past = Past::morning(problem);
        self.slots.clear();
        for trip in &self.trips {
            self.slots.push(Slot { past, rest: depot });
            past = past.after(problem, trip.span);
            cost.distance += trip.distance;
            cost.overtime += trip.overtime;
            cost.overload += problem.overload(trip.load);
        }
        self.slots.push(Slot { past, rest: depot });
        let mut rest = depot;
        for (slot, trip) in self.slots.iter_mut().zip(&self.trips).rev() {
            rest = trip.span.then(0, rest);
            slot.rest = rest;
        }
        self.cost = Cost { vehicles: i64::from(!self.is_empty()), warp: past.warp(problem), ..cost };
    }
}
