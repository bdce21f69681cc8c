//! Span rows: within any span of time, the trips hold vehicles for no longer than the fleet has.

use std::collections::BTreeSet;

use triplab_core::Tick;

use crate::master::LpSolution;
use crate::row::{Row, Span};

/// They are the only rows that stand for the fleet, so even a slight violation counts.
const MIN_VIOLATION: f64 = 0.01;
/// Spans that overlap say much the same, and a day has few peaks.
const A_ROUND: usize = 8;

/// The most violated spans that do not overlap. Only those are tried that begin and end where a trip in use does, at
/// its earliest or its latest, and the single ticks at the latest starts.
pub(super) fn separate(lp: &LpSolution) -> Vec<Row> {
    if lp.column_count() <= lp.vehicles {
        return Vec::new();
    }
    let trips = || lp.columns.iter().map(|(trip, _)| trip.times);
    let starts: BTreeSet<Tick> =
        trips().flat_map(|trip| [trip.latest_start, trip.earliest_return - trip.work]).collect();
    let ends: BTreeSet<Tick> =
        trips().flat_map(|trip| [trip.earliest_return, trip.latest_start + trip.work]).collect();
    let mut violated = Vec::new();
    for &from in &starts {
        let later: Vec<_> = lp.columns.iter().filter(|(trip, _)| trip.times.earliest_return > from).collect();
        for until in [from + 1].into_iter().chain(ends.range(from + 2..).copied()) {
            let span = Span { from, until };
            let held: f64 = later.iter().map(|(trip, share)| share * span.share(&trip.times)).sum();
            if held - lp.vehicles > MIN_VIOLATION {
                violated.push((held, span));
            }
        }
    }
    violated.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut chosen: Vec<Span> = Vec::new();
    for (_, span) in violated {
        if chosen.len() < A_ROUND
            && chosen.iter().all(|other| other.until <= span.from || span.until <= other.from)
        {
            chosen.push(span);
        }
    }
    chosen.into_iter().map(Row::span).collect()
}
