//! What a search leaves: the cheapest walks, and labels that stand for every way to complete a walk from its other end.

use triplab_core::{DEPOT, Tick};

use super::direction::Direction;
use super::graph::Graph;
use super::index::{Index, Key};
use super::prices::OddVisits;
use crate::set::Set;

/// Finer classes turn away hardly any more walks.
const LOAD_CLASSES: usize = 64;

/// A partial walk, as far as its completions care.
#[derive(Clone, Copy)]
pub(super) struct State<D> {
    pub used: D,
    /// The customers to which it may not return.
    pub memory: Set,
    pub odd: OddVisits,
    /// Without what the span rows charge, which falls due at the depot.
    pub price: f64,
}

impl<D> State<D> {
    pub fn start(used: D) -> Self {
        Self { used, memory: Set::EMPTY, odd: 0, price: 0.0 }
    }
}

pub(super) struct Label<D> {
    pub state: State<D>,
    pub parent: u32,
    pub place: u16,
    pub visits: u16,
}

/// A whole walk: a label and the way home.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Ending {
    pub price: f64,
    pub label: usize,
}

impl Ending {
    pub const NONE: Self = Self { price: f64::INFINITY, label: 0 };
}

pub(super) struct Labels<D> {
    pub labels: Vec<Label<D>>,
    pub at_place: Vec<Index>,
    /// The cheapest walk that the search ends at each customer.
    pub by_customer: Vec<Ending>,
    /// The cheapest walk with each number of visits.
    pub by_visits: Vec<Ending>,
    /// For each node, the customers to which a label went on from it within the bound.
    pub successors: Vec<Set>,
    pub least_by_load: LeastByLoad,
    /// No label with a higher load was extended.
    pub max_load: Tick,
    /// The moves tried.
    pub work: u64,
}

impl<D: Direction> Labels<D> {
    pub fn count(&self) -> usize {
        self.labels.len()
    }

    /// A varied choice of the walks found that are below a price, the cheapest first.
    pub fn walks_below(&self, price: f64) -> impl Iterator<Item = Vec<usize>> {
        let endings = self.by_customer.iter().chain(&self.by_visits);
        let mut endings: Vec<_> = endings.filter(|ending| ending.price < price).collect();
        endings.sort_by(|a, b| a.price.total_cmp(&b.price).then(a.label.cmp(&b.label)));
        endings.dedup();
        endings.into_iter().map(|ending| self.walk(ending.label))
    }

    /// The stops of the walk that goes home after a label, in the order in which they are driven.
    pub fn walk(&self, last: usize) -> Vec<usize> {
        let ids = std::iter::successors(Some(last), |&id| (id != 0).then(|| self.labels[id].parent as usize));
        let places = ids.map(|id| usize::from(self.labels[id].place));
        let nodes = places.map(|place| if place < self.successors.len() { place } else { DEPOT });
        let mut stops: Vec<usize> = [DEPOT].into_iter().chain(nodes).collect();
        if D::IS_FORWARD {
            stops.reverse();
        }
        stops
    }
}

/// The least price of each place's labels up to each load. It turns most walks away with no search of the index.
pub(super) struct LeastByLoad {
    /// A load's class is the load shifted right by so many bits.
    shift: u32,
    least: Vec<[f64; LOAD_CLASSES]>,
}

impl LeastByLoad {
    pub fn new(places: usize, capacity: Tick) -> Self {
        let shift = (0..).find(|shift| capacity >> shift < LOAD_CLASSES as Tick).unwrap_or(0);
        Self { shift, least: vec![[f64::INFINITY; LOAD_CLASSES]; places] }
    }

    #[inline]
    pub fn insert(&mut self, place: usize, load: Tick, price: f64) {
        let classes = self.least[place][(load >> self.shift) as usize..].iter_mut();
        classes.take_while(|least| price < **least).for_each(|least| *least = price);
    }

    #[inline]
    fn up_to(&self, place: usize, load: Tick) -> f64 {
        self.least[place][((load >> self.shift) as usize).min(LOAD_CLASSES - 1)]
    }
}

/// Drops the partial walks that cannot be part of a walk of at most `max_price`.
pub(super) struct CompletionBound<'a, D: Direction> {
    /// Of a complete and exact search at the same prices. If it had a bound of its own, that was no lower.
    pub opposite: &'a Labels<D::Opposite>,
    pub max_price: f64,
}

impl<D: Direction> CompletionBound<'_, D> {
    /// False only if a walk that has come to a customer cannot be completed.
    #[inline]
    pub fn admits(&self, graph: &Graph<'_, D>, customer: usize, state: &State<D>) -> bool {
        let rules = &graph.network.rules;
        let node = &graph.network.nodes[customer];
        let free_load = rules.capacity - state.used.usage().load;
        if free_load > self.opposite.max_load {
            // The labels do not reach as far as this walk's completions may.
            return true;
        }
        if state.price + self.opposite.least_by_load.up_to(customer, free_load + node.demand) > self.max_price
        {
            return false;
        }
        let most = self.max_price - state.price - graph.least_span_price(&state.used, customer);
        let barred = state.memory.without(customer);
        let key = Key::new(most, &state.used.room(rules, node), graph.network.customers - barred);
        self.opposite.at_place[customer].any(&key, &|id| {
            let rest = &self.opposite.labels[id].state;
            graph.prices.subset_rows.fits(rest.price, rest.odd & state.odd, most)
                && rest.memory.is_disjoint(&barred)
                && state.used.may_join(rules, node, &rest.used)
        })
    }
}
