//! The box around the duals. It follows the best duals so far, widens while it holds them back, and
//! narrows while they turn out much worse than the master foresaw.

use std::rc::Rc;

use crate::column::Column;
use crate::lagrangian::{LeastPrices, lagrangian};
use crate::master::LpSolution;
use crate::node::Node;
use crate::run::Run;

/// It narrows slowly, since one bad step says little, and only so far, since a tiny box stalls.
const NARROWING: f64 = 0.9;
const NARROWEST: f64 = 0.25;
/// It widens fast where the LP within it is solved, and less where a step merely gained half of what was foreseen.
const WIDENING_IF_SOLVED: f64 = 2.0;
const WIDENING_IF_FORESEEN: f64 = 1.5;

/// Its centre is the node's duals.
pub(crate) struct TrustRegion {
    pub radius: f64,
    /// The centre's Lagrangian value, as far as the columns found so far tell.
    pub value: f64,
    least_radius: f64,
}

impl TrustRegion {
    pub fn new(radius: f64) -> Self {
        Self { radius, value: f64::NEG_INFINITY, least_radius: NARROWEST * radius }
    }

    /// Takes in the new `columns` and the Lagrangian `estimate` that pricing gave for the LP's duals.
    pub fn update(
        &mut self,
        run: &Run<'_>,
        node: &mut Node,
        lp: &LpSolution,
        columns: &[Rc<Column>],
        estimate: f64,
    ) {
        let least_price = columns.iter().map(|column| price(node, column)).fold(0.0, f64::min);
        let least = LeastPrices::guess(least_price, lp.column_count());
        self.value = self.value.min(lagrangian(run, node, &node.duals, least));
        let gain = estimate - self.value;
        let foreseen = lp.value - self.value;
        if !columns.is_empty() && estimate <= self.value {
            if -gain > foreseen {
                self.radius = (NARROWING * self.radius).max(self.least_radius);
            }
            return;
        }
        if lp.uses_slack && columns.is_empty() {
            self.radius *= WIDENING_IF_SOLVED;
        } else if lp.uses_slack && gain > 0.5 * foreseen && lp.value < run.cutoff() as f64 {
            self.radius *= WIDENING_IF_FORESEEN;
        }
        node.duals = lp.duals.clone();
        self.value = estimate;
    }
}

/// A column's price at the centre.
fn price(node: &Node, column: &Column) -> f64 {
    let customers = column.customers().map(|customer| node.duals.customers[customer - 1]);
    let rows = node.rows.iter().zip(&node.duals.rows).map(|(row, dual)| row.coefficient(column) * dual);
    column.distance as f64 - customers.chain(rows).sum::<f64>()
}
