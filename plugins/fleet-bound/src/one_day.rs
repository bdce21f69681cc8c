//! Whether one day can serve all who must be. Where windows are wide, this search is far quicker than weighing days.

use rustc_hash::FxHashMap;

use crate::days::{Days, Set, Stop};

/// A fraction of a second. A search that takes more refutes nothing.
const MAX_STEPS: usize = 300_000;

pub fn is_refuted(days: &Days) -> bool {
    let mut by_deadline = days.customers.clone();
    by_deadline.sort_by_key(|&i| days.reach.latest(i));
    let mut search = Search { days, by_deadline: &by_deadline, failed: FxHashMap::default(), steps: 0 };
    let everyone: Set = by_deadline.iter().copied().collect();
    !by_deadline.iter().filter_map(|&i| days.first(i)).any(|first| search.may_finish(everyone, first))
}

struct Search<'a> {
    days: &'a Days<'a>,
    by_deadline: &'a [usize],
    /// The stops from which the customers that are left could not be served.
    failed: FxHashMap<(Set, usize), Vec<Stop>>,
    steps: usize,
}

impl Search<'_> {
    fn may_finish(&mut self, left: Set, stop: Stop) -> bool {
        let days = self.days;
        let left = left.without(stop.customer);
        let key = (left, stop.customer);
        let waiting = self.by_deadline.iter().filter(move |&&j| left.contains(j));
        if !waiting.clone().all(|&j| days.may_reach(&stop, j))
            || self.failed.get(&key).is_some_and(|failed| failed.iter().any(|failed| failed.dominates(&stop)))
        {
            return false;
        }
        self.steps += 1;
        let undecided = left.is_empty() || self.steps > MAX_STEPS;
        if undecided || waiting.flat_map(|&j| days.next(&stop, j)).any(|next| self.may_finish(left, next)) {
            return true;
        }
        self.failed.entry(key).or_default().push(stop);
        false
    }
}
