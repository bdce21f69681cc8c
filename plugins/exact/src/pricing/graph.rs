//! The moves that a node allows, with their prices, in one direction of time.

use triplab_core::DEPOT;

use super::Prices;
use super::direction::Direction;
use super::network::Network;
use super::prices::OddVisits;
use crate::set::Set;

/// A step from one place to the next.
#[derive(Clone, Copy)]
pub(super) struct Move {
    pub to: usize,
    pub price: f64,
}

/// A place is a node, or a copy of the depot that remembers the customer before it, where a reload from that
/// customer has a price of its own.
pub(super) struct Graph<'a, D> {
    pub network: &'a Network<D>,
    pub prices: &'a Prices,
    /// The moves from each place to a customer, the cheapest first.
    pub onward: Vec<Vec<Move>>,
    /// The move from each customer to the depot.
    pub home: Vec<Option<Move>>,
}

impl<'a, D: Direction> Graph<'a, D> {
    pub fn new(network: &'a Network<D>, prices: &'a Prices, successors: &[Set]) -> Self {
        let size = network.size();
        let step = |from, to| {
            let (i, j) = Network::<D>::arc(from, to);
            successors[i].contains(j).then(|| Move { to, price: prices.of_arc(i, j) })
        };
        let mut onward: Vec<Vec<_>> =
            (0..size).map(|i| (1..size).filter_map(|j| step(i, j)).collect()).collect();
        let mut home: Vec<_> = (0..size).map(|i| step(i, DEPOT)).collect();
        for (&(i, j), price) in &prices.reloads {
            let (last, first) = Network::<D>::arc(i, j);
            let Some(home) = &mut home[last] else { continue };
            if home.to == DEPOT {
                home.to = onward.len();
                onward.push(onward[DEPOT].clone());
            }
            onward[home.to].iter_mut().filter(|next| next.to == first).for_each(|next| next.price += price);
        }
        onward.iter_mut().for_each(|moves| moves.sort_by(|a, b| a.price.total_cmp(&b.price)));
        Self { network, prices, onward, home }
    }

    #[inline]
    pub fn node(&self, place: usize) -> usize {
        if place < self.network.size() { place } else { DEPOT }
    }

    /// Counts a move's visit in the subset rows, and returns its price. A visit goes with the arc that enters the
    /// customer, as its dual does. So two labels that meet at a customer count it once.
    #[inline]
    pub fn visit(&self, odd: &mut OddVisits, from: usize, to: usize) -> f64 {
        let (_, visited) = Network::<D>::arc(from, to);
        let price = self.prices.subset_rows.visit(odd, visited);
        *odd = self.prices.subset_rows.remembered(*odd, to);
        price
    }

    /// What the span rows charge a trip that drives straight home from a customer.
    #[inline]
    pub fn span_price(&self, used: &D, customer: usize) -> f64 {
        used.span_price(&self.network.rules, self.network.leg(customer, DEPOT).time, self.prices)
    }

    /// The least that they charge a trip that has come to a customer.
    #[inline]
    pub fn least_span_price(&self, used: &D, customer: usize) -> f64 {
        used.span_price(&self.network.rules, self.network.shortest_home(customer), self.prices)
    }
}
