//! The Lagrangian bound, which any duals give once the least prices under them are known.
//!
//! A solution costs at least `duals * sides`, plus the prices of its columns, plus the price of each of its vehicles:
//! the vehicle cost less the duals of the rows that count it. Each unserved customer adds its prize less its dual. No
//! bound rests on anything else. The LP only suggests the duals, of which those of rows must not be negative.

use triplab_core::Tick;

use crate::column::ColumnKind;
use crate::master::Duals;
use crate::node::Node;
use crate::run::Run;
use crate::unserved::prize;

/// How far below 0 the prices of columns go.
#[derive(Clone, Copy)]
pub(crate) struct LeastPrices {
    /// Of any one column. A solution has a day for each vehicle.
    pub single: f64,
    /// Of any columns that end at different customers, as a solution's trips do.
    pub total: f64,
}

impl LeastPrices {
    /// From the least price of a column that ends at each customer.
    pub fn new(by_customer: impl Iterator<Item = f64> + Clone) -> Self {
        let negative = by_customer.map(|price| price.min(0.0));
        Self { single: negative.clone().fold(0.0, f64::min), total: negative.sum() }
    }

    /// As if a solution had so many `columns`, each of this price. It is a guess, for steering.
    pub fn guess(price: f64, columns: f64) -> Self {
        Self { single: price.min(0.0), total: price.min(0.0) * columns }
    }
}

/// What a set of duals proves about a node.
#[derive(Clone, Copy)]
pub(crate) struct LagrangianBound {
    /// The bound, less all that rounding may have added to it or to any column's price.
    pub value: f64,
    /// A solution costs at least the bound, plus what any of its columns cost above this price.
    pub floor: f64,
}

impl LagrangianBound {
    pub fn new(run: &Run<'_>, node: &Node, duals: &Duals, least: LeastPrices) -> Self {
        Self {
            value: lagrangian(run, node, duals, least) - rounding_margin(run, node, duals, least),
            floor: if run.kind == ColumnKind::Days { least.single } else { 0.0 },
        }
    }

    pub fn ticks(&self) -> Tick {
        self.value.ceil() as Tick
    }

    /// The most that the columns of a solution can cost above the floor, together, if it meets a target.
    pub fn gap_to(&self, target: Tick) -> f64 {
        (target as f64).next_up() - self.value
    }

    /// No column of a solution that meets the target has a higher price.
    pub fn max_price(&self, target: Tick) -> f64 {
        self.floor + self.gap_to(target)
    }
}

/// The bound, if no price is below the `least`.
pub(crate) fn lagrangian(run: &Run<'_>, node: &Node, duals: &Duals, least: LeastPrices) -> f64 {
    let rows = || node.rows.iter().zip(&duals.rows);
    let mut value =
        duals.customers.iter().sum::<f64>() + rows().map(|(row, dual)| row.side * dual).sum::<f64>();
    value += node.unserved.least_price(run.instance, duals);
    let mut per_vehicle =
        run.instance.vehicle_cost as f64 - rows().map(|(row, dual)| row.per_vehicle() * dual).sum::<f64>();
    match run.kind {
        ColumnKind::Days => per_vehicle += least.single,
        ColumnKind::Trips => value += least.total,
    }
    let vehicles = if per_vehicle < 0.0 { node.max_vehicles } else { node.min_vehicles };
    value + vehicles as f64 * per_vehicle
}

/// More than floats can be off by. The prices of a solution's columns and the bound take fewer than `terms`
/// additions each, of partial sums below `terms * largest`, and each addition errs by half an epsilon of that.
fn rounding_margin(run: &Run<'_>, node: &Node, duals: &Duals, least: LeastPrices) -> f64 {
    let terms = 4.0 * (run.instance.nodes.len() + node.rows.len()) as f64;
    let largest =
        run.longest_arc + duals.customers.iter().chain(&duals.rows).map(|dual| dual.abs()).sum::<f64>();
    let fleet = node.max_vehicles as f64 * (run.instance.vehicle_cost as f64 - least.single);
    let trips = if run.kind == ColumnKind::Trips { -terms * least.total } else { 0.0 };
    let prizes: f64 = node.unserved.optional.iter().map(|i| prize(run.instance, i) as f64).sum();
    4.0 * f64::EPSILON * (terms * terms * largest + fleet + trips + terms * prizes)
}
