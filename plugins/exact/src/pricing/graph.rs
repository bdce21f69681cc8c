//! What walks cost under one set of duals.

use std::collections::BTreeMap;

use triplab_core::{DEPOT, Instance, Tick};

use super::Network;
use crate::master::Duals;
use crate::row::{Count, Left, Row};
use crate::set::{Set, has};

/// The distance of each arc and reload, less the duals of the rows that count it.
pub(crate) struct Prices {
    arcs: Vec<Vec<f64>>,
    reloads: BTreeMap<(usize, usize), f64>,
}

impl Prices {
    pub fn new(instance: &Instance, rows: &[Row], duals: &Duals) -> Self {
        let size = instance.nodes.len();
        let price =
            |i, j| instance.distance[(i, j)] as f64 - if j == DEPOT { 0.0 } else { duals.customers[j - 1] };
        let mut arcs: Vec<Vec<_>> = (0..size).map(|i| (0..size).map(|j| price(i, j)).collect()).collect();
        let mut reloads = BTreeMap::new();
        for (row, dual) in rows.iter().zip(&duals.rows).filter(|(_, dual)| **dual != 0.0) {
            match &row.left {
                Left::Count { count: Count::Reload(i, j), sign } => {
                    *reloads.entry((*i, *j)).or_default() -= sign * dual;
                }
                Left::Count { count, sign } => {
                    for i in 0..size {
                        (0..size)
                            .filter(|&j| count.includes_arc(i, j))
                            .for_each(|j| arcs[i][j] -= sign * dual);
                    }
                }
                Left::Linear(coefficients) => {
                    for (&(i, j), coefficient) in &coefficients.arcs {
                        arcs[i][j] -= coefficient * dual;
                    }
                    for (reload, coefficient) in &coefficients.reloads {
                        *reloads.entry(*reload).or_default() -= coefficient * dual;
                    }
                }
            }
        }
        Self { arcs, reloads }
    }
}

/// A step from one place to the next.
#[derive(Clone, Copy)]
pub(super) struct Move {
    pub to: usize,
    pub price: f64,
    pub distance: Tick,
}

/// The allowed moves and their prices, in a network's direction.
///
/// A place is a node, or a copy of the depot that remembers the customer before it, where a reload from that
/// customer has a price of its own.
pub(crate) struct Graph {
    size: usize,
    /// The moves from each place to a customer, the cheapest first.
    pub(super) onward: Vec<Vec<Move>>,
    /// The move from each customer to the depot.
    pub(super) home: Vec<Option<Move>>,
}

impl Graph {
    pub fn new(instance: &Instance, network: &Network, prices: &Prices, successors: &[Set]) -> Self {
        let size = network.size();
        let orient = |i, j| if network.is_forward() { (i, j) } else { (j, i) };
        let step = |from, to| {
            let (i, j) = orient(from, to);
            has(successors[i], j).then(|| Move {
                to,
                price: prices.arcs[i][j],
                distance: instance.distance[(i, j)],
            })
        };
        let mut onward: Vec<Vec<_>> =
            (0..size).map(|i| (1..size).filter_map(|j| step(i, j)).collect()).collect();
        let mut home: Vec<_> = (0..size).map(|i| step(i, DEPOT)).collect();
        for (&(i, j), price) in &prices.reloads {
            let (last, first) = orient(i, j);
            let Some(home) = &mut home[last] else { continue };
            if home.to == DEPOT {
                home.to = onward.len();
                onward.push(onward[DEPOT].clone());
            }
            onward[home.to].iter_mut().filter(|next| next.to == first).for_each(|next| next.price += price);
        }
        onward.iter_mut().for_each(|moves| moves.sort_by(|a, b| a.price.total_cmp(&b.price)));
        Self { size, onward, home }
    }

    #[inline]
    pub(super) fn node(&self, place: usize) -> usize {
        if place < self.size { place } else { DEPOT }
    }
}
