//! String removal (Christiaens and Vanden Berghe 2020), with trips in the place of their routes.

use fastrand::Rng;
use triplab_core::DEPOT;

use crate::day::Stop;
use crate::plan::Plan;
use crate::problem::Problem;

/// A ruin removes about a tenth of the customers, but within these bounds.
const FEWEST_REMOVED: f64 = 7.0;
const MOST_REMOVED: f64 = 10.0;
const LONGEST_STRING: f64 = 10.0;
/// The chance that a string spares some customers in its middle.
const SPLIT_STRING: f64 = 0.5;
/// The chance that it spares yet another.
const SPARE_MORE: f64 = 0.7;
/// The chance that a ruin first places or removes a reload.
const TOGGLE_RELOAD: f64 = 0.1;
/// The chance that a ruin first moves whole trips.
const SHUFFLE_TRIPS: f64 = 0.1;
/// The chance that a ruin first crosses two days, and among how many neighbours it looks for the second.
const CROSS_DAYS: f64 = 0.1;
const CROSS_REACH: usize = 8;

impl Plan {
    /// Removes a string of customers from each of a few trips that pass near the customer `seed`.
    pub fn ruin(&mut self, problem: &Problem, seed: usize, rng: &mut Rng) {
        if let Some(day) = self.day_of[seed].filter(|_| !problem.instance.single_trip) {
            match rng.f64() {
                draw if draw < TOGGLE_RELOAD => self.toggle_reload(problem, day, seed, rng),
                draw if draw < TOGGLE_RELOAD + SHUFFLE_TRIPS => self.shuffle_trips(problem, day, rng),
                _ => {}
            }
        }
        if rng.f64() < CROSS_DAYS {
            self.cross_days(problem, seed, rng);
        }
        let served = problem.instance.customer_count() - self.absent.len() - self.left_out;
        let longest = (served as f64 / self.trips.max(1) as f64).clamp(1.0, LONGEST_STRING);
        let mean = (served as f64 / 10.0).clamp(FEWEST_REMOVED, MOST_REMOVED);
        let strings = 1 + (rng.f64() * (4.0 * mean / (1.0 + longest) - 1.0)) as usize;
        let (mut ruined, mut removed) = (Vec::with_capacity(strings), Vec::with_capacity(64));
        for &customer in &problem.neighbours[seed] {
            let Some(index) = self.day_of[customer] else { continue };
            let day = &self.days[index];
            // On long single trips, finding a customer is most of a ruin's work.
            if day.trips.len() == 1 && ruined.contains(&(index, 0)) {
                continue;
            }
            let (k, stop) = day.find(customer);
            if !ruined.contains(&(index, k)) {
                let trip = &day.trips[k];
                cut_string(&day.stops[trip.first..trip.home], stop - trip.first, longest, rng, &mut removed);
                ruined.push((index, k));
                if ruined.len() == strings {
                    break;
                }
            }
        }
        self.remove(problem, &removed);
    }

    /// Lets a customer's vehicle go on to a neighbour and the rest of that one's day, and the other way round.
    /// Insertion cannot move so many stops at once; the ruin that follows mends the seam.
    fn cross_days(&mut self, problem: &Problem, customer: usize, rng: &mut Rng) {
        let Some(a) = self.day_of[customer] else { return };
        let (trip, stop) = self.days[a].find(customer);
        let cut = stop + 1;
        let ours = self.days[a].stops[cut];
        let crossing = |neighbour: &usize| {
            let b = self.day_of[*neighbour].filter(|b| *b != a)?;
            let (other_trip, other_cut) = self.days[b].find(*neighbour);
            let our_trips = trip + self.days[b].trips.len() - other_trip;
            let their_trips = other_trip + self.days[a].trips.len() - trip;
            if our_trips.max(their_trips) > problem.trips_per_day {
                return None;
            }
            let theirs = self.days[b].stops[other_cut];
            let in_time = |from: Stop, to: Stop| from.head.earliest + from.head.advance <= to.tail.latest;
            (in_time(ours, theirs) && in_time(theirs, ours)).then_some((b, other_cut))
        };
        let mut crossings = problem.neighbours[customer].iter().take(CROSS_REACH).filter_map(crossing);
        if let Some((b, other_cut)) = crossings.find(|_| rng.bool()) {
            let (ours, theirs) = (cut..self.days[a].stops.len(), other_cut..self.days[b].stops.len());
            self.swap_stops(problem, (a, ours), (b, theirs));
        }
    }

    /// Splits a customer's trip beside it, or joins the trip to the one before or after.
    fn toggle_reload(&mut self, problem: &Problem, index: usize, customer: usize, rng: &mut Rng) {
        self.edit(problem, index, |day| {
            let (trip, stop) = day.find(customer);
            if day.trips.len() == 1 || (day.trips.len() < problem.trips_per_day && rng.bool()) {
                day.stops.insert(stop + rng.usize(..2), Stop::at(DEPOT));
            } else {
                let first = trip.saturating_sub(rng.usize(..2)).min(day.trips.len() - 2);
                day.stops.remove(day.trips[first].home);
            }
            day.rebuild(problem);
        });
    }
}

/// Adds to `removed` a random string of the `trip` that passes the stop `around`.
fn cut_string(trip: &[Stop], around: usize, longest: f64, rng: &mut Rng, removed: &mut Vec<usize>) {
    let length = (1 + (rng.f64() * longest.min(trip.len() as f64)) as usize).min(trip.len());
    let mut spared = 0;
    if length > 1 {
        while length + spared < trip.len() && rng.f64() < if spared == 0 { SPLIT_STRING } else { SPARE_MORE }
        {
            spared += 1;
        }
    }
    let width = length + spared;
    let first = rng.usize((around + 1).saturating_sub(width)..=around.min(trip.len() - width));
    let gap = first + if spared > 0 { rng.usize(1..length) } else { 0 };
    removed.extend(trip[first..gap].iter().chain(&trip[gap + spared..first + width]).map(|stop| stop.node));
}
