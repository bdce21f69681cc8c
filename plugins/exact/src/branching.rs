//! Splits a node on something that its fractional solution does a fractional number of times.
//!
//! The fleet comes first, and the number of unserved customers where their prizes are high. Then come entries into sets of
//! customers (all of them, an optional one, a cluster, a pair), then arcs, then reloads. Once arcs and reloads are whole,
//! each customer has one successor or is left out, and the columns are whole.

use triplab_core::{DEPOT, Instance, Tick};

use crate::flow::Flow;
use crate::generation::{Generator, Relaxation};
use crate::limits::Halt;
use crate::master::{LpSolution, Master};
use crate::node::Node;
use crate::pricing::Onward;
use crate::row::{Count, Row};
use crate::run::Run;
use crate::set::Set;
use crate::unserved::prize;

/// A value this close to a whole number is whole, to the LP's tolerances.
const MIN_FRACTION: f64 = 1e-4;
/// The candidates of each kind that are probed with the known columns.
const PROBED: usize = 6;
/// The best of these, whose children get some rounds of pricing.
const PRICED: usize = 3;
const PRICING_ROUNDS: usize = 6;
/// A child counts as rising by at least so many units, so that its sibling still decides the score.
const LEAST_RISE: f64 = 0.01;

/// A count, and its value in the fractional solution.
type Candidate = (Count, f64);

fn fraction(value: f64) -> f64 {
    (value - value.round()).abs()
}

/// The two parts of a node that pays for a fraction of a vehicle.
pub(crate) fn split_fleet(instance: &Instance, node: &Node, lp: &LpSolution) -> Option<[Node; 2]> {
    let fewer = lp.vehicles as usize;
    (instance.vehicle_cost > 0 && fraction(lp.vehicles) > MIN_FRACTION)
        .then(|| [node.with_fleet(node.min_vehicles, fewer), node.with_fleet(fewer + 1, node.max_vehicles)])
}

/// The two parts of a node that leaves out a fraction of a customer, where that outweighs any other fraction.
pub(crate) fn split_unserved(run: &Run<'_>, node: &Node, lp: &LpSolution) -> Option<[Node; 2]> {
    let fewer = lp.unserved as usize;
    (run.serving_comes_first && fraction(lp.unserved) > MIN_FRACTION).then(|| {
        [node.with_unserved(node.unserved.min, fewer), node.with_unserved(fewer + 1, node.unserved.max)]
    })
}

/// Rates a split by the product of its children's rises from a `value`. Beyond the `goal`, a rise is worth no more.
struct Score {
    value: f64,
    least_rise: f64,
    most_rise: f64,
}

impl Score {
    fn new(run: &Run<'_>, value: f64, goal: Tick) -> Self {
        let least_rise = LEAST_RISE * run.unit.min(run.gap(value, goal));
        Self { value, least_rise, most_rise: (goal as f64 - value).max(least_rise) }
    }

    fn of(&self, children: [f64; 2]) -> f64 {
        children.iter().map(|child| (child - self.value).clamp(self.least_rise, self.most_rise)).product()
    }
}

/// Pairs of rows that split a node, the best first by the known columns. None if the flow is whole.
pub(crate) fn probe(
    run: &mut Run<'_>,
    master: &mut Master,
    lp: &LpSolution,
    flow: &Flow,
    goal: Tick,
) -> Result<Vec<[Row; 2]>, Halt> {
    let score = Score::new(run, lp.value, goal);
    let mut probed = Vec::new();
    for (count, value) in candidates(run.instance, flow) {
        let rows = [Row::at_most(count, value.floor()), Row::at_least(count, value.ceil())];
        probed.push((score.of([master.probe(run, &rows[0])?, master.probe(run, &rows[1])?]), rows));
    }
    Ok(top(probed, usize::MAX))
}

/// The two parts whose bounds promise to rise most after some pricing, or `None` if the flow is whole.
pub(crate) fn branch<F: Onward>(
    run: &mut Run<'_>,
    generator: &mut Generator<'_, F>,
    node: &Node,
    relaxation: &mut Relaxation<F>,
    flow: &Flow,
) -> Result<Option<[Node; 2]>, Halt> {
    let score = Score::new(run, relaxation.lp.value, run.cutoff());
    let probed = probe(run, &mut relaxation.master, &relaxation.lp, flow, run.cutoff())?;
    let mut priced = Vec::new();
    for rows in probed.into_iter().take(PRICED) {
        let [mut down, mut up] = rows.map(|row| node.child(row));
        let down_value = generator.estimate(run, &mut down, PRICING_ROUNDS)?;
        let up_value = generator.estimate(run, &mut up, PRICING_ROUNDS)?;
        priced.push((score.of([down_value, up_value]), [down, up]));
    }
    Ok(top(priced, 1).pop())
}

fn top<T>(mut scored: Vec<(f64, T)>, count: usize) -> Vec<T> {
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    scored.into_iter().take(count).map(|(_, item)| item).collect()
}

/// The fractional candidates that are furthest from whole, by their weights.
fn most_fractional(weighted: impl Iterator<Item = (Candidate, f64)>) -> Vec<Candidate> {
    let fractional = weighted.filter(|((_, value), _)| fraction(*value) > MIN_FRACTION);
    top(fractional.map(|(candidate, weight)| (fraction(candidate.1) * weight, candidate)).collect(), PROBED)
}

fn candidates(instance: &Instance, flow: &Flow) -> Vec<Candidate> {
    let size = instance.nodes.len();
    let everyone: Set = instance.customers().collect();
    let pairs = || (0..size).flat_map(|i| (0..size).map(move |j| (i, j)));
    let length = |i, j| 1.0 + instance.distance[(i, j)] as f64;

    let trips = (Count::Entries(everyone), flow.arcs[DEPOT].iter().sum());
    let optional = instance.customers().filter(|i| instance.is_optional(*i));
    let visits =
        optional.map(|i| ((Count::Entries(Set::only(i)), flow.visits[i]), 1.0 + prize(instance, i) as f64));
    let clusters = flow.clusters.iter().filter(|(set, _)| set.len() > 2 && **set != everyone);
    let clusters = clusters
        .map(|(set, cluster)| ((Count::Entries(*set), cluster.entries), 1.0 + cluster.isolation as f64));
    let edges = pairs().filter(|&(i, j)| DEPOT < i && i < j).map(|(i, j)| {
        let entries = flow.visits[i] + flow.visits[j] - flow.arcs[i][j] - flow.arcs[j][i];
        ((Count::Entries(Set::from_iter([i, j])), entries), length(i, j).sqrt())
    });
    let arcs = pairs().map(|(i, j)| ((Count::Arc(i, j), flow.arcs[i][j]), length(i, j)));
    let reloads = flow.reloads.iter().map(|(&(i, j), value)| ((Count::Reload(i, j), *value), 1.0));

    let mut found = most_fractional([(trips, 1.0)].into_iter());
    found.extend(most_fractional(visits));
    found.extend(most_fractional(clusters));
    found.extend(most_fractional(edges));
    if found.len() < PROBED {
        found.extend(most_fractional(arcs));
    }
    if found.len() < PROBED {
        found.extend(most_fractional(reloads));
    }
    found
}

/// Whether each arc and each reload is used a whole number of times.
pub(crate) fn is_whole(flow: &Flow) -> bool {
    flow.arcs.iter().flatten().chain(flow.reloads.values()).all(|value| fraction(*value) <= MIN_FRACTION)
}
