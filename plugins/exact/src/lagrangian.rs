//! The Lagrangian bound that each exact pricing gives.
//!
//! Take any duals, those of rows not negative, and let z <= 0 be at most the price of every day. A solution of
//! the node with k vehicles then costs at least `duals * sides + k * (vehicle cost + z - duals * v)`, where v is
//! each row's coefficient of the vehicles. No bound rests on anything else: the LP only suggests the duals.

use triplab_core::{Instance, Tick};

use crate::master::Duals;
use crate::node::Node;
use crate::pricing::{Labels, Prices};

/// A complete and exact pricing, and what it proves.
pub(crate) struct Certificate {
    pub prices: Prices,
    /// The backward labels.
    pub labels: Labels,
    pub least_cost: f64,
    /// The Lagrangian bound, less all that rounding may have added to it or to any day's price.
    safe_value: f64,
}

impl Certificate {
    pub fn new(instance: &Instance, node: &Node, duals: &Duals, prices: Prices, labels: Labels) -> Self {
        let least_cost = labels.least_cost();
        let safe_value = lagrangian(instance, node, duals, least_cost)
            - rounding_margin(instance, node, duals, least_cost);
        Self { prices, labels, least_cost, safe_value }
    }

    pub fn bound(&self) -> Tick {
        self.safe_value.ceil() as Tick
    }

    /// The most that the days of a solution can cost above the least, together, if it meets a target.
    pub fn gap_to(&self, target: Tick) -> f64 {
        (target as f64).next_up() - self.safe_value
    }
}

/// The bound, if no day's price is below `least_cost`, which is not positive.
pub(crate) fn lagrangian(instance: &Instance, node: &Node, duals: &Duals, least_cost: f64) -> f64 {
    let rows: f64 = node.rows.iter().zip(&duals.rows).map(|(row, dual)| row.side * dual).sum();
    let in_rows: f64 = node.rows.iter().zip(&duals.rows).map(|(row, dual)| row.per_vehicle() * dual).sum();
    let per_vehicle = instance.vehicle_cost as f64 + least_cost - in_rows;
    let vehicles = if per_vehicle < 0.0 { node.max_vehicles } else { node.min_vehicles };
    duals.customers.iter().sum::<f64>() + rows + vehicles as f64 * per_vehicle
}

/// More than floats can be off by. The prices of a solution's days and the bound take fewer than `terms`
/// additions each, of partial sums below `terms * largest`, and each addition errs by half an epsilon of that.
fn rounding_margin(instance: &Instance, node: &Node, duals: &Duals, least_cost: f64) -> f64 {
    let terms = 4.0 * (instance.nodes.len() + node.rows.len()) as f64;
    let longest = instance.distance.cells().iter().max().map_or(0.0, |distance| *distance as f64);
    let largest = longest + duals.customers.iter().chain(&duals.rows).map(|dual| dual.abs()).sum::<f64>();
    let fleet = node.max_vehicles as f64 * (instance.vehicle_cost as f64 - least_cost);
    4.0 * f64::EPSILON * (terms * terms * largest + fleet)
}
