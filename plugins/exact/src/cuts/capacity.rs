//! Rounded capacity cuts: a set of customers that cannot all be left out is entered at least once, and once for each
//! vehicle load that it is sure to need.

use triplab_core::Instance;

use crate::flow::Flow;
use crate::quick_bound::times;
use crate::row::{Count, Row};
use crate::set::Set;
use crate::unserved::Unserved;

/// They are dense rows, so a round adds few: this many, or one for so many customers.
const A_ROUND: usize = 10;
const CUSTOMERS_A_CUT: usize = 4;
/// Sets that differ in no more customers give much the same cut.
const ALIKE: usize = 2;

/// The most violated cuts among the flow's clusters, leaving out those much like a better one.
pub(super) fn separate(
    instance: &Instance,
    unserved: &Unserved,
    flow: &Flow,
    min_violation: f64,
) -> Vec<Row> {
    let mut violated = Vec::new();
    for (set, cluster) in flow.clusters.iter().filter(|(set, _)| !unserved.allows(**set)) {
        let needed = times(cluster.demand - unserved.most_demand(instance, *set), instance.capacity) as f64;
        if needed - cluster.entries > min_violation {
            violated.push((needed - cluster.entries, *set, needed));
        }
    }
    violated.sort_by(|a, b| b.0.total_cmp(&a.0));
    let most = A_ROUND.max(instance.customer_count() / CUSTOMERS_A_CUT);
    let mut chosen: Vec<Set> = Vec::new();
    let mut cuts = Vec::new();
    for (_, set, needed) in violated {
        if cuts.len() < most && chosen.iter().all(|other| (*other - set).len() + (set - *other).len() > ALIKE)
        {
            chosen.push(set);
            cuts.push(Row { is_cut: true, ..Row::at_least(Count::Entries(set), needed) });
        }
    }
    cuts
}
