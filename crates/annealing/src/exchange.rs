//! Moves of whole trips. They change no distance, only who drives what and when.

use std::ops::Range;

use fastrand::Rng;
use triplab_core::Tick;

use crate::day::Day;
use crate::plan::Plan;
use crate::prices::Prices;
use crate::problem::Problem;

/// With how many other days a late day tries to trade.
const PARTNERS: usize = 20;

/// Two days trade runs of trips, of which one may be empty. Within one day, `give` comes just before `take`.
#[derive(Clone, Debug)]
pub(crate) struct Exchange {
    pub days: (usize, usize),
    pub give: Range<usize>,
    pub take: Range<usize>,
}

impl Plan {
    pub fn exchange(&mut self, problem: &Problem, exchange: &Exchange) {
        let (a, b) = exchange.days;
        let give = self.days[a].stops_of(exchange.give.clone());
        let take = self.days[b].stops_of(exchange.take.clone());
        if a == b {
            return self.edit(problem, a, |day| {
                day.stops[give.start..take.end].rotate_left(give.len());
                day.rebuild(problem);
            });
        }
        self.swap_stops(problem, (a, give), (b, take));
    }

    /// Swaps two runs of stops between two days, each of which must still end at the depot.
    pub fn swap_stops(
        &mut self,
        problem: &Problem,
        (a, give): (usize, Range<usize>),
        (b, take): (usize, Range<usize>),
    ) {
        let (given, taken) =
            (self.days[a].stops[give.clone()].to_vec(), self.days[b].stops[take.clone()].to_vec());
        for (index, old, new) in [(a, give, taken), (b, take, given)] {
            self.edit(problem, index, |day| {
                day.stops.splice(old, new);
                day.rebuild(problem);
            });
            self.claim(index);
        }
    }

    /// Visits the exchanges between two days, with the warp and the vehicles that each adds: a trip given
    /// away, two trips swapped, and the rest of the days swapped. Those that add warp may be left out.
    #[inline]
    pub fn for_each_exchange(
        &self,
        problem: &Problem,
        (a, b): (usize, usize),
        mut visit: impl FnMut(Exchange, Tick, Tick),
    ) {
        let (ours, theirs) = (&self.days[a], &self.days[b]);
        if a == b {
            return for_each_reordering(problem, a, ours, visit);
        }
        if theirs.is_empty() && !self.can_add_vehicle() {
            return;
        }
        let (m, n, before) = (ours.trips.len(), theirs.trips.len(), ours.cost.warp + theirs.cost.warp);
        let mut offer = |give: Range<usize>, take: Range<usize>, warp: Tick| {
            let used = |trips: usize| Tick::from(trips > 0);
            let (our_trips, their_trips) = (m + take.len() - give.len(), n + give.len() - take.len());
            if our_trips.max(their_trips) <= problem.trips_per_day {
                let vehicles = used(our_trips) + used(their_trips) - used(m) - used(n);
                visit(Exchange { days: (a, b), give, take }, warp - before, vehicles);
            }
        };
        // Most exchanges are too late even without the shift limit, which takes longer to count.
        for (i, here) in ours.slots.iter().enumerate() {
            for (j, there) in theirs.slots.iter().enumerate() {
                let (our_back, their_back) = (here.past.back, there.past.back);
                let least = our_back.after(there.rest).warp + their_back.after(here.rest).warp;
                if least <= before && (i, j) != (0, 0) && (i, j) != (m, n) {
                    let warp =
                        here.past.warp_with(problem, there.rest) + there.past.warp_with(problem, here.rest);
                    offer(i..m, j..n, warp);
                }

                let Some(trip) = ours.trips.get(i) else { continue };
                let our_rest = ours.slots[i + 1].rest;
                let moved_back = their_back.after(trip.span);
                if moved_back.warp > before {
                    continue;
                }
                let moved_warp = |rest| there.past.after(problem, trip.span).warp_with(problem, rest);
                if our_back.after(our_rest).warp + moved_back.after(there.rest).warp <= before {
                    offer(i..i + 1, j..j, here.past.warp_with(problem, our_rest) + moved_warp(there.rest));
                }

                let Some(other) = theirs.trips.get(j) else { continue };
                let their_rest = theirs.slots[j + 1].rest;
                if our_back.after(other.span).after(our_rest).warp + moved_back.after(their_rest).warp
                    <= before
                {
                    let our_warp = here.past.after(problem, other.span).warp_with(problem, our_rest);
                    offer(i..i + 1, j..j + 1, our_warp + moved_warp(their_rest));
                }
            }
        }
    }

    /// Makes the best exchange of a late day with others, for as long as that lowers the priced cost.
    pub fn reschedule(&mut self, problem: &Problem, prices: Prices, rng: &mut Rng) {
        loop {
            let (mut least, mut best) = (0.0, None);
            for &late in self.touched.iter().filter(|index| self.days[**index].cost.warp > 0) {
                let (count, first) = (self.days.len(), rng.usize(..self.days.len()));
                for other in (first..count).chain(0..first).take(PARTNERS) {
                    self.for_each_exchange(problem, (late, other), |exchange, warp, vehicles| {
                        if warp < 0 {
                            let added = prices.warp * warp as f64 + prices.vehicle * vehicles as f64;
                            if added < least {
                                (least, best) = (added, Some(exchange));
                            }
                        }
                    });
                }
                if best.is_some() {
                    break;
                }
            }
            let Some(exchange) = best else { return };
            self.exchange(problem, &exchange);
        }
    }

    /// Makes a random exchange that costs nothing, so that free time turns up elsewhere.
    pub fn shuffle_trips(&mut self, problem: &Problem, day: usize, rng: &mut Rng) {
        let (mut seen, mut chosen) = (0, None);
        self.for_each_exchange(problem, (day, rng.usize(..self.days.len())), |exchange, warp, vehicles| {
            if warp <= 0 && vehicles * problem.instance.vehicle_cost <= 0 {
                seen += 1;
                if rng.u32(..seen) == 0 {
                    chosen = Some(exchange);
                }
            }
        });
        if let Some(exchange) = chosen {
            self.exchange(problem, &exchange);
        }
    }
}

/// Visits the swaps of two trips that follow each other.
fn for_each_reordering(
    problem: &Problem,
    index: usize,
    day: &Day,
    mut visit: impl FnMut(Exchange, Tick, Tick),
) {
    for (k, pair) in day.trips.windows(2).enumerate() {
        let swapped = day.slots[k].past.after(problem, pair[1].span).after(problem, pair[0].span);
        let warp = swapped.warp_with(problem, day.slots[k + 2].rest);
        visit(Exchange { days: (index, index), give: k..k + 1, take: k + 1..k + 2 }, warp - day.cost.warp, 0);
    }
}
