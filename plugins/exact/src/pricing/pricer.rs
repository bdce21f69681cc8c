//! The searches of a run, and what they keep from one set of duals to the next.
//!
//! Days are priced backward, where loading takes the fewest resources. Trips are priced forward, where the span rows
//! can be charged, and their second halves are bounded by backward labels of up to half the capacity.

use std::rc::Rc;

use triplab_core::{DEPOT, Instance, Tick};
use triplab_labelling::{Backward, Forward, Neighbourhoods, Rules, TripTimes};

use super::direction::Direction;
use super::enumeration::Enumeration;
use super::graph::Graph;
use super::labelling::{End, Labelling};
use super::labels::{CompletionBound, Labels};
use super::network::Network;
use super::{Effort, Pool, Prices};
use crate::column::{Column, ColumnKind};
use crate::lagrangian::LeastPrices;
use crate::limits::{Allowance, Clock, Halt};
use crate::node::Node;
use crate::set::{Set, WORDS};

/// A neighbourhood starts with so many nearest customers. Most never need more.
const FIRST_NEIGHBOURS: usize = 4;
/// So many cycles of a circling walk are forbidden at once.
const CIRCLING_CYCLES: usize = 3;

/// What one pricing found.
pub(crate) struct Found {
    /// Columns below the price that was asked for, the cheapest first.
    pub columns: Vec<Rc<Column>>,
    pub least: LeastPrices,
    /// No column is cheaper than `least` says.
    pub is_proof: bool,
    pub labels: usize,
    /// Of an exact pricing of days.
    pub completions: Option<Completions>,
}

/// The backward labels of a complete and exact search. They stand for every way to end a column of at most `max_price`.
pub(crate) struct Completions {
    labels: Labels<Backward>,
    pub max_price: f64,
}

impl Completions {
    pub fn count(&self) -> usize {
        self.labels.count()
    }
}

/// What to look for.
#[derive(Clone, Copy)]
pub(crate) struct Query<'a> {
    pub prices: &'a Prices,
    pub successors: &'a [Set],
    pub effort: Effort,
    /// A search that is not exact takes prices that differ by less than this as equal.
    pub grain: f64,
    pub max_labels: usize,
    /// Columns below this price are returned, up to `max_columns` of them.
    pub below: f64,
    pub max_columns: usize,
}

pub(crate) struct Pricer<'a> {
    instance: &'a Instance,
    clock: &'a Clock<'a>,
    kind: ColumnKind,
    backward: Network<Backward>,
    forward: Network<Forward>,
    /// Its labels know the times of their trips, so fewer dominate.
    timed: Network<Forward>,
    neighbourhoods: Neighbourhoods<WORDS>,
    /// The moves tried so far.
    pub work: u64,
}

impl<'a> Pricer<'a> {
    /// Without `reloads`, a day is one trip. No neighbourhood starts above `max_neighbours`.
    pub fn new(
        instance: &'a Instance,
        clock: &'a Clock<'a>,
        kind: ColumnKind,
        reloads: bool,
        max_neighbours: usize,
    ) -> Self {
        let reloads = reloads && kind == ColumnKind::Days;
        let shortest = instance.shortest_times();
        let rules = Rules::new(instance);
        let mut timed_rules = rules;
        timed_rules.times_trips = kind == ColumnKind::Trips;
        let nearest = |i: usize| {
            let mut others: Vec<usize> = instance.customers().filter(|&j| j != i).collect();
            others.sort_by_key(|&j| instance.distance[(i, j)] + instance.distance[(j, i)]);
            others.into_iter().take(max_neighbours.min(FIRST_NEIGHBOURS)).collect()
        };
        let neighbours = [Set::EMPTY].into_iter().chain(instance.customers().map(nearest)).collect();
        Self {
            instance,
            clock,
            kind,
            backward: Network::new(instance, &shortest, rules, reloads),
            forward: Network::new(instance, &shortest, rules, reloads),
            timed: Network::new(instance, &shortest, timed_rules, reloads),
            neighbourhoods: Neighbourhoods::new(neighbours),
            work: 0,
        }
    }

    /// For each node, the nodes that no simple argument keeps from following it.
    pub fn successors(&self) -> Vec<Set> {
        self.forward.successors()
    }

    /// The column of a feasible walk.
    pub fn column(&self, stops: &[usize]) -> Rc<Column> {
        let times = match self.kind {
            ColumnKind::Days => TripTimes::default(),
            ColumnKind::Trips => self.timed.trip_times(stops).expect("the walk is feasible"),
        };
        Rc::new(Column::new(self.instance, stops, times))
    }

    /// Whether a column is still an ng-walk.
    pub fn allows(&self, column: &Column) -> bool {
        self.neighbourhoods.allow(column.stops())
    }

    /// Forbids up to so many `cycles` of a column that need no neighbourhood above `size`. Says whether it found one.
    pub fn forbid_cycles(&mut self, column: &Column, cycles: usize, size: usize) -> bool {
        self.neighbourhoods.forbid_cycles(&column.stops().collect::<Vec<_>>(), cycles, size)
    }

    pub fn price(&mut self, query: Query<'_>) -> Result<Found, Halt> {
        loop {
            let (found, end) = match self.kind {
                ColumnKind::Days => self.price_days(query)?,
                ColumnKind::Trips => self.price_trips(query)?,
            };
            let End::Circling(walk) = end else { return Ok(found) };
            self.neighbourhoods.forbid_cycles(&walk, CIRCLING_CYCLES, usize::MAX);
        }
    }

    fn price_days(&mut self, query: Query<'_>) -> Result<(Found, End), Halt> {
        let graph = Graph::new(&self.backward, query.prices, query.successors);
        let (labels, end) = self.labelling(&graph, query).run(self.clock)?;
        self.work += labels.work;
        let mut found = self.harvest(&labels, &end, query);
        found.completions = found.is_proof.then_some(Completions { labels, max_price: f64::INFINITY });
        Ok((found, end))
    }

    fn price_trips(&mut self, query: Query<'_>) -> Result<(Found, End), Halt> {
        let mut halves = None;
        if query.effort == Effort::Exact {
            let graph = Graph::new(&self.backward, query.prices, query.successors);
            let (labels, end) = self.halves(&graph, query.max_labels)?;
            self.work += labels.work;
            if !matches!(end, End::Complete) {
                return Ok((self.harvest(&labels, &end, query), end));
            }
            halves = Some(labels);
        }
        let network = if query.prices.has_spans() { &self.timed } else { &self.forward };
        let graph = Graph::new(network, query.prices, query.successors);
        let bound = halves.as_ref().map(|opposite| CompletionBound { opposite, max_price: 0.0 });
        let (labels, end) = Labelling { bound, ..self.labelling(&graph, query) }.run(self.clock)?;
        self.work += labels.work;
        let mut found = self.harvest(&labels, &end, query);
        found.labels += halves.map_or(0, |halves| halves.count());
        Ok((found, end))
    }

    fn labelling<'b, D: Direction>(&'b self, graph: &'b Graph<'b, D>, query: Query<'_>) -> Labelling<'b, D> {
        let exact = Labelling::exact(graph, &self.neighbourhoods, query.max_labels);
        Labelling { effort: query.effort, grain: query.grain, ..exact }
    }

    /// The labels of up to half the capacity. Where the load never grows, these are all.
    fn halves<D: Direction>(
        &self,
        graph: &Graph<'_, D>,
        max_labels: usize,
    ) -> Result<(Labels<D>, End), Halt> {
        let has_demand = graph.network.nodes.iter().any(|node| node.demand > 0);
        let max_load = if has_demand { self.instance.capacity / 2 } else { Tick::MAX };
        Labelling { max_load, ..Labelling::exact(graph, &self.neighbourhoods, max_labels) }.run(self.clock)
    }

    fn harvest<D: Direction>(&self, labels: &Labels<D>, end: &End, query: Query<'_>) -> Found {
        let walks = labels.walks_below(query.below).take(query.max_columns);
        Found {
            columns: walks.map(|stops| self.column(&stops)).collect(),
            least: LeastPrices::new(labels.by_customer.iter().map(|ending| ending.price)),
            is_proof: query.effort == Effort::Exact && matches!(end, End::Complete),
            labels: labels.count(),
            completions: None,
        }
    }

    /// The completions of the trips of at most `max_price`, unless they take more than `max_labels`.
    pub fn complete_trips(
        &mut self,
        prices: &Prices,
        successors: &[Set],
        max_price: f64,
        max_labels: usize,
    ) -> Result<Option<Completions>, Halt> {
        loop {
            let (halves, mut end) =
                self.halves(&Graph::new(&self.forward, prices, successors), max_labels)?;
            self.work += halves.work;
            if matches!(end, End::Complete) {
                let graph = Graph::new(&self.backward, prices, successors);
                let bound = Some(CompletionBound { opposite: &halves, max_price });
                let labelling =
                    Labelling { bound, ..Labelling::exact(&graph, &self.neighbourhoods, max_labels) };
                let labels;
                (labels, end) = labelling.run(self.clock)?;
                self.work += labels.work;
                if matches!(end, End::Complete) {
                    return Ok(Some(Completions { labels, max_price }));
                }
            }
            let End::Circling(walk) = end else { return Ok(None) };
            self.neighbourhoods.forbid_cycles(&walk, CIRCLING_CYCLES, usize::MAX);
        }
    }

    /// For each node, the customers that follow it in some column of at most `max_price`, and maybe more. `None` if
    /// finding them takes more than `max_labels`.
    pub fn useful_successors(
        &mut self,
        prices: &Prices,
        successors: &[Set],
        (completions, max_price): (&Completions, f64),
        max_labels: usize,
    ) -> Result<Option<Vec<Set>>, Halt> {
        let graph = Graph::new(&self.forward, prices, successors);
        let bound = Some(CompletionBound { opposite: &completions.labels, max_price });
        let labelling = Labelling { bound, ..Labelling::exact(&graph, &self.neighbourhoods, max_labels) };
        let (labels, end) = labelling.run(self.clock)?;
        self.work += labels.work;
        Ok(matches!(end, End::Complete).then_some(labels.successors))
    }

    /// A node's columns of at most `max_price`, or `None` if listing them takes more than the allowance.
    pub fn enumerate(
        &self,
        prices: &Prices,
        node: &Node,
        (completions, max_price): (&Completions, f64),
        allowance: &mut Allowance<'_>,
    ) -> Result<Option<Pool>, Halt> {
        let enumeration = Enumeration {
            instance: self.instance,
            kind: self.kind,
            graph: &Graph::new(&self.timed, prices, &node.successors),
            bound: CompletionBound { opposite: &completions.labels, max_price },
            lone_vehicle: self.kind == ColumnKind::Days && node.max_vehicles == 1,
            is_timeless: self.kind == ColumnKind::Days && is_timeless(self.instance),
            ties_by_price: node.rows.iter().any(|row| !row.is_cut),
        };
        enumeration.run(allowance)
    }
}

/// Whether no window closes before the longest day can be over. That day waits until nothing has to wait any more, and
/// then gives each customer a trip and its longest way out.
fn is_timeless(instance: &Instance) -> bool {
    let last_wait = instance.nodes.iter().map(|node| node.earliest.max(node.release)).max().unwrap_or(0);
    let longest = |i: usize| {
        let onward = (0..instance.nodes.len()).map(|j| instance.step(i, j)).max().unwrap_or(0);
        instance.loading_time + instance.nodes[i].loading + instance.step(DEPOT, i) + onward
    };
    let end = instance.customers().map(longest).fold(last_wait, Tick::saturating_add);
    instance.nodes.iter().all(|node| node.latest >= end)
}
