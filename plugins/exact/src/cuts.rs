//! Rounded capacity cuts: a set of customers is entered at least once, and once for each vehicle load it needs.

use triplab_core::Instance;

use crate::flow::Flow;
use crate::node::Node;
use crate::quick_bound::times;
use crate::row::{Count, Row};
use crate::search::Search;
use crate::set::{Set, members};

const PER_ROUND: usize = 10;

impl Search<'_> {
    /// Adds the cuts that a flow violates by more than `min_violation`, and says whether there was a new one.
    pub fn add_cuts(&mut self, node: &mut Node, flow: &Flow, min_violation: f64) -> bool {
        let mut cuts =
            if self.settings.cuts { separate(self.instance, flow, min_violation) } else { Vec::new() };
        cuts.retain(|cut| !node.rows.contains(cut));
        self.count("cuts", cuts.len());
        cuts.iter().for_each(|cut| node.add_row(cut.clone()));
        !cuts.is_empty()
    }
}

/// The most violated cuts among the flow's clusters, leaving out those much like a better one.
fn separate(instance: &Instance, flow: &Flow, min_violation: f64) -> Vec<Row> {
    let needed = |set| times(members(set).map(|i| instance.nodes[i].demand).sum(), instance.capacity) as f64;
    let violations = flow.clusters.iter().map(|(set, entries)| (needed(*set) - entries, *set));
    let mut violated: Vec<_> = violations.filter(|(violation, _)| *violation > min_violation).collect();
    violated.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut chosen: Vec<Set> = Vec::new();
    for (_, set) in violated {
        if chosen.len() < PER_ROUND && chosen.iter().all(|other| (other ^ set).count_ones() > 2) {
            chosen.push(set);
        }
    }
    chosen
        .into_iter()
        .map(|set| Row { is_cut: true, ..Row::at_least(Count::Entries(set), needed(set)) })
        .collect()
}
