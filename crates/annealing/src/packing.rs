//! Packing given trips into days, by backtracking.

use crate::problem::Problem;
use crate::segment::Segment;
use crate::slot::Past;

/// A packing is given up after so many tries of a trip on a day. A dozen trips rarely need more.
const MOST_TRIES: u64 = 2000;

/// The trips of each day, as indices into `spans`, if a way is found to fit them into `fleet` days with no warp.
/// The tries that it took are added to `steps`.
pub(crate) fn pack(
    problem: &Problem,
    spans: &[Segment],
    fleet: usize,
    steps: &mut u64,
) -> Option<Vec<Vec<usize>>> {
    // The most urgent trip comes first. Without windows that is the longest, as bin packing wants it.
    let mut order: Vec<usize> = (0..spans.len()).collect();
    order.sort_by_key(|trip| spans[*trip].latest);
    let days = vec![(Past::morning(problem), 0); fleet.min(spans.len())];
    let mut packing = Packing { problem, spans, days, day_of: vec![0; spans.len()], tries: 0 };
    let fits = packing.place(&order);
    *steps += packing.tries;
    let trips_of = |day| order.iter().copied().filter(|trip| packing.day_of[*trip] == day).collect();
    fits.then(|| (0..packing.days.len()).map(trips_of).collect())
}

struct Packing<'a> {
    problem: &'a Problem<'a>,
    spans: &'a [Segment],
    /// Each day so far, and the number of its trips.
    days: Vec<(Past, usize)>,
    day_of: Vec<usize>,
    tries: u64,
}

impl Packing<'_> {
    /// Puts each of the `trips` at the end of some day, and says whether all fit.
    fn place(&mut self, trips: &[usize]) -> bool {
        let Some((&trip, later)) = trips.split_first() else { return true };
        for day in 0..self.days.len() {
            self.tries += 1;
            let (past, count) = self.days[day];
            let longer = past.after(self.problem, self.spans[trip]);
            if count < self.problem.trips_per_day && longer.warp(self.problem) == 0 {
                self.days[day] = (longer, count + 1);
                self.day_of[trip] = day;
                if self.place(later) {
                    return true;
                }
                self.days[day] = (past, count);
            }
            // One empty day is as good as another.
            if count == 0 || self.tries >= MOST_TRIES {
                break;
            }
        }
        false
    }
}
