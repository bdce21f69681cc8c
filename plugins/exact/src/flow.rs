//! A fractional solution, seen as a flow on arcs.

use std::collections::BTreeMap;

use triplab_core::{DEPOT, Instance, Tick};

use crate::master::LpSolution;
use crate::set::Set;

/// What is known of a set of customers that the flow ties together.
#[derive(Clone, Copy)]
pub(crate) struct Cluster {
    /// The flow into it.
    pub entries: f64,
    pub demand: Tick,
    /// The shortest arc into it: about what one more entry costs.
    pub isolation: Tick,
}

pub(crate) struct Flow {
    pub arcs: Vec<Vec<f64>>,
    pub reloads: BTreeMap<(usize, usize), f64>,
    /// The share in which each customer is served.
    pub visits: Vec<f64>,
    pub clusters: BTreeMap<Set, Cluster>,
}

/// A node outside a growing cluster.
struct Outsider {
    node: usize,
    /// The flow to and from the cluster.
    tie: f64,
    /// The shortest arcs from the cluster and into it.
    from_cluster: Tick,
    into_cluster: Tick,
}

impl Flow {
    pub fn new(instance: &Instance, lp: &LpSolution) -> Self {
        let size = instance.nodes.len();
        let mut flow = Self {
            arcs: vec![vec![0.0; size]; size],
            reloads: BTreeMap::new(),
            visits: Vec::new(),
            clusters: BTreeMap::new(),
        };
        for (column, share) in &lp.columns {
            column.arcs().for_each(|(i, j)| flow.arcs[i][j] += share);
            column.reloads().for_each(|reload| *flow.reloads.entry(reload).or_default() += share);
        }
        // The box may leave a customer short that has to be served.
        let least = |i: usize| if instance.is_optional(i) { 0.0 } else { 1.0 };
        flow.visits = (0..size).map(|i| flow.arcs[i].iter().sum::<f64>().max(least(i))).collect();
        instance.customers().for_each(|seed| flow.grow_cluster(instance, seed));
        flow
    }

    /// Adds to the seed, one by one, the customer with the most flow to and from the set, or else the nearest.
    fn grow_cluster(&mut self, instance: &Instance, seed: usize) {
        let outsider = |node| Outsider { node, tie: 0.0, from_cluster: Tick::MAX, into_cluster: Tick::MAX };
        let mut outside: Vec<_> = (0..self.arcs.len()).map(outsider).collect();
        let mut set = Set::EMPTY;
        let mut cluster = Cluster { entries: 0.0, demand: 0, isolation: 0 };
        let mut next = Some(seed);
        while let Some(position) = next {
            let Outsider { node: i, tie, .. } = outside.remove(position);
            for other in &mut outside {
                other.tie += self.arcs[i][other.node] + self.arcs[other.node][i];
                other.from_cluster = other.from_cluster.min(instance.distance[(i, other.node)]);
                other.into_cluster = other.into_cluster.min(instance.distance[(other.node, i)]);
            }
            set.insert(i);
            cluster.entries += self.visits[i] - tie;
            cluster.demand += instance.nodes[i].demand;
            cluster.isolation = outside.iter().map(|other| other.into_cluster).min().unwrap_or(0);
            if self.clusters.insert(set, cluster).is_some() {
                // It has been grown from here before.
                return;
            }
            let customers = outside.iter().enumerate().filter(|(_, other)| other.node != DEPOT);
            let closest = customers
                .max_by(|(_, a), (_, b)| a.tie.total_cmp(&b.tie).then(b.from_cluster.cmp(&a.from_cluster)));
            next = closest.map(|(position, _)| position);
        }
    }
}
