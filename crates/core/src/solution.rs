use serde::{Deserialize, Serialize};

use crate::Tick;

/// The customers of one trip, in order, without the depot.
pub type Trip = Vec<usize>;
/// The trips of one vehicle, in order.
pub type Day = Vec<Trip>;

/// Who serves whom, in which order. Times follow from it: see [`check`](crate::check).
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(transparent)]
#[non_exhaustive]
pub struct Solution {
    /// One day for each vehicle used.
    pub days: Vec<Day>,
}

impl Solution {
    /// The solution with these days, leaving out empty trips and days.
    pub fn new(mut days: Vec<Day>) -> Self {
        days.iter_mut().for_each(|day| day.retain(|trip| !trip.is_empty()));
        days.retain(|day| !day.is_empty());
        Self { days }
    }

    /// All trips, day after day.
    pub fn trips(&self) -> impl Iterator<Item = &Trip> {
        self.days.iter().flatten()
    }
}

/// One stop in a timetable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Visit {
    /// Who is served.
    pub customer: usize,
    /// When the vehicle gets there.
    pub arrival: Tick,
    /// When service starts, after any wait.
    pub start: Tick,
    /// The load on board on arrival.
    pub load: Tick,
}

/// The timetable of one trip: back as early as possible, and with the least waiting that this allows.
///
/// Under a shift limit that holds for a day's last trip, and the others are as late as they can be.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TripSchedule {
    /// When loading has to start, to end at the departure.
    pub loading_start: Tick,
    /// When the vehicle leaves the depot.
    pub departure: Tick,
    /// The stops, in order.
    pub visits: Vec<Visit>,
    /// When the vehicle is back at the depot.
    pub finish: Tick,
    /// The distance driven.
    pub distance: Tick,
}

/// The cost and timetable of a solution that passed the checker.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Schedule {
    /// The distance, the cost of the vehicles used and the prizes of the unserved.
    pub objective: Tick,
    /// The distance driven.
    pub distance: Tick,
    /// The trips of each vehicle.
    pub days: Vec<Vec<TripSchedule>>,
    /// The optional customers that no trip serves, in order.
    pub unserved: Vec<usize>,
    /// The sum of their prizes.
    pub prizes: Tick,
}
