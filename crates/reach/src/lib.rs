//! Necessary conditions on feasible solutions, shared by formulations and inequalities.
//!
//! Where a trip's other stops are unknown, the way to and from them counts at its shortest time by way of any
//! customers. So nothing here assumes the triangle inequality, and all of it holds for every feasible timetable.
#![forbid(unsafe_code)]

mod flow;
mod support;

pub use flow::min_cut;
pub use support::{Support, most_violated};
use triplab_core::{DEPOT, Instance, LimitEnd, Matrix, Tick};
use triplab_labelling::{Forward, Leg, Resources, Rules};

/// An instance with its shortest times.
pub struct Reach<'a> {
    instance: &'a Instance,
    rules: Rules,
    shortest: Matrix,
}

/// Customers that one trip serves in this order, summed up for the next step.
#[derive(Clone, Copy, Debug)]
pub struct Path {
    last: usize,
    used: Forward,
}

impl Path {
    /// The earliest start of service at its last customer.
    pub fn earliest_start(&self) -> Tick {
        self.used.usage.time
    }
}

impl<'a> Reach<'a> {
    /// It takes O(n³).
    pub fn new(instance: &'a Instance) -> Self {
        Self { instance, rules: Rules::new(instance), shortest: instance.shortest_times() }
    }

    /// The least time from the start of service at `i` to the arrival at `j`, within a trip.
    pub fn shortest(&self, i: usize, j: usize) -> Tick {
        self.shortest[(i, j)]
    }

    /// The least time after the start of service at `i` that the trip limit still counts.
    pub fn counted_home(&self, i: usize) -> Tick {
        if self.instance.trip_limit_ends == LimitEnd::Return { self.shortest(i, DEPOT) } else { 0 }
    }

    /// The earliest departure of the trip that serves customer `i`.
    pub fn ready(&self, i: usize) -> Tick {
        let nodes = &self.instance.nodes;
        nodes[DEPOT].earliest.max(nodes[i].release) + self.instance.loading_time + nodes[i].loading
    }

    /// The earliest start of service at customer `i`.
    pub fn earliest(&self, i: usize) -> Tick {
        self.instance.nodes[i].earliest.max(self.ready(i) + self.shortest(DEPOT, i))
    }

    /// The latest start of service at customer `i`. Where it cannot be served at all, this is its earliest, so
    /// that bounds never cross; it then has no possible arc.
    pub fn latest(&self, i: usize) -> Tick {
        let nodes = &self.instance.nodes;
        nodes[i].latest.min(nodes[DEPOT].latest - self.shortest(i, DEPOT)).max(self.earliest(i))
    }

    /// The least waiting at customer `j` when it comes straight after customer `i`.
    pub fn least_wait(&self, i: usize, j: usize) -> Tick {
        (self.earliest(j) - self.latest(i) - self.instance.step(i, j)).max(0)
    }

    /// The path of customer `i` alone, anywhere in a trip, unless no trip can serve it.
    pub fn begin(&self, i: usize) -> Option<Path> {
        self.first(i, self.shortest(DEPOT, i), self.instance.nodes[DEPOT].earliest)
    }

    /// The path with customer `j` straight after it, unless no trip can hold that.
    pub fn extend(&self, path: Path, j: usize) -> Option<Path> {
        self.advance(path, j, self.instance.step(path.last, j))
    }

    /// The path of customer `i` as the first of a trip, unless no trip can begin with it.
    pub fn depart(&self, i: usize) -> Option<Path> {
        self.first(i, self.instance.step(DEPOT, i), self.instance.nodes[DEPOT].earliest)
    }

    /// The path of customer `j` as the first of the vehicle's next trip, after it drives straight home from this one.
    pub fn reload(&self, path: Path, j: usize) -> Option<Path> {
        if self.instance.single_trip || !self.may_drive(path, DEPOT) {
            return None;
        }
        let back = path.earliest_start() + self.instance.step(path.last, DEPOT);
        self.first(j, self.instance.step(DEPOT, j), back)
    }

    /// The path with customer `j` at some later stop, unless no trip can hold that.
    pub fn skip_to(&self, path: Path, j: usize) -> Option<Path> {
        self.advance(path, j, self.shortest(path.last, j))
    }

    /// Whether the path's trip may drive straight on to node `j`, which may be the depot.
    pub fn may_drive(&self, path: Path, j: usize) -> bool {
        match j {
            DEPOT => self.closes(&path, self.instance.step(path.last, DEPOT)),
            _ => self.extend(path, j).is_some(),
        }
    }

    /// Whether some trip may drive straight from node `i` to node `j`.
    pub fn arc_possible(&self, i: usize, j: usize) -> bool {
        match i {
            _ if i == j => false,
            DEPOT => self.depart(j).is_some(),
            _ => self.begin(i).is_some_and(|path| self.may_drive(path, j)),
        }
    }

    /// The least time from the start of service at `i`, which ends a trip, to the arrival at `j`, which begins
    /// the vehicle's next.
    pub fn reload_step(&self, i: usize, j: usize) -> Tick {
        let instance = self.instance;
        instance.step(i, DEPOT) + instance.loading_time + instance.nodes[j].loading + instance.step(DEPOT, j)
    }

    /// Whether customer `i` may end a trip and customer `j` begin the same vehicle's next.
    pub fn reload_possible(&self, i: usize, j: usize) -> bool {
        let in_time = self.earliest(i) + self.reload_step(i, j) <= self.latest(j);
        i != j
            && !self.instance.single_trip
            && in_time
            && self.arc_possible(i, DEPOT)
            && self.arc_possible(DEPOT, j)
    }

    /// Whether one trip may serve customer `i` and, at some later stop, customer `j`.
    pub fn trip_may_order(&self, i: usize, j: usize) -> bool {
        self.begin(i).and_then(|path| self.skip_to(path, j)).is_some()
    }

    /// The least time from the start of service at customer `i` to the same vehicle's arrival at customer `j`, on
    /// this trip or a later one. `None` if no day serves `j` after `i`.
    pub fn day_gap(&self, i: usize, j: usize) -> Option<Tick> {
        let loading = self.instance.loading_time + self.instance.nodes[j].loading;
        let by_depot = self.shortest(i, DEPOT) + loading + self.shortest(DEPOT, j);
        let ways = [
            self.trip_may_order(i, j).then(|| self.shortest(i, j)),
            (!self.instance.single_trip).then_some(by_depot),
        ];
        ways.into_iter().flatten().min().filter(|gap| self.earliest(i) + gap <= self.latest(j))
    }

    fn first(&self, i: usize, lead: Tick, back: Tick) -> Option<Path> {
        self.advance(Path { last: DEPOT, used: Forward::at_depot(&self.rules, back) }, i, lead)
    }

    fn advance(&self, path: Path, j: usize, step: Tick) -> Option<Path> {
        let used = path.used.visit(&self.rules, Leg::new(self.instance, j, step), &self.instance.nodes[j])?;
        let path = Path { last: j, used };
        self.closes(&path, self.shortest(j, DEPOT)).then_some(path)
    }

    /// Whether the depot's hours and the trip limit leave `home` for the way back.
    fn closes(&self, path: &Path, home: Tick) -> bool {
        path.used.end_trip(&self.rules, Leg::new(self.instance, DEPOT, home)).is_some()
    }
}
