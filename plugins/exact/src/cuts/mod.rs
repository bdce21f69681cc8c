//! The cuts that `exact` finds by itself. Each function adds violated ones to a node, and says whether it found any.

mod capacity;
mod fleet;
mod rank_one;
mod span;
mod subset_row;

use triplab_core::Stage;

use crate::column::ColumnKind;
use crate::flow::Flow;
use crate::limits::Halt;
use crate::master::LpSolution;
use crate::node::Node;
use crate::row::Row;
use crate::run::Run;

pub(crate) use subset_row::Memory;

/// A cut that is violated by less hardly moves the bound.
pub(crate) const MIN_VIOLATION: f64 = 0.05;

pub(crate) fn add_capacity_cuts(run: &mut Run<'_>, node: &mut Node, flow: &Flow, min_violation: f64) -> bool {
    if !run.settings.capacity_cuts {
        return false;
    }
    let rows = capacity::separate(run.instance, &node.unserved, flow, min_violation);
    add(run, node, "cuts", rows)
}

/// Adds the rows that stand for the fleet where columns are trips.
pub(crate) fn add_fleet_rows(run: &mut Run<'_>, node: &mut Node, lp: &LpSolution) -> bool {
    if run.kind == ColumnKind::Days {
        return false;
    }
    let has_spans = add(run, node, "span-rows", span::separate(lp));
    let rows = fleet::separate(run.instance, lp);
    let has_totals = !rows.is_empty() && add(run, node, "fleet-rows", rows);
    has_spans || has_totals
}

/// Adds subset rows until the node has `most`.
pub(crate) fn add_subset_rows(
    run: &mut Run<'_>,
    node: &mut Node,
    lp: &LpSolution,
    memory: Memory,
    most: usize,
) -> bool {
    if !run.settings.subset_rows {
        return false;
    }
    let room = most.saturating_sub(node.subset_row_count());
    let rows = subset_row::separate(run.instance, lp, memory, room);
    for mut row in rows.iter().copied() {
        // One with more memory takes the place of a row on the same customers.
        let is_same =
            |known: &Row| known.as_subset_row().is_some_and(|known| known.customers == row.customers);
        let known = node.rows.iter().position(|known| is_same(known));
        match known {
            Some(index) => {
                row.memory =
                    node.rows[index].as_subset_row().map_or(row.memory, |known| known.memory | row.memory);
                node.rows[index] = Row::subset_row(row).into();
            }
            None => node.add_row(Row::subset_row(row)),
        }
    }
    run.count(if memory == Memory::Full { "list-subset-rows" } else { "subset-rows" }, rows.len());
    !rows.is_empty()
}

/// Adds up to `most` rank-1 cuts. Only a list can price them.
pub(crate) fn add_rank_one_rows(run: &mut Run<'_>, node: &mut Node, lp: &LpSolution, most: usize) -> bool {
    if !run.settings.subset_rows || most == 0 {
        return false;
    }
    let rows = rank_one::separate(run.instance, lp, most).into_iter().map(Row::rank_one).collect();
    add(run, node, "rank-one-rows", rows)
}

/// Adds the rows of the method's extensions.
pub(crate) fn add_extension_rows(run: &mut Run<'_>, node: &mut Node, lp: &LpSolution) -> Result<bool, Halt> {
    let rows = run.extensions.separate(lp, Stage::fractional(node.depth, run.nodes))?;
    Ok(!rows.is_empty() && add(run, node, "extension-rows", rows))
}

fn add(run: &mut Run<'_>, node: &mut Node, statistic: &str, rows: Vec<Row>) -> bool {
    let added = node.add_rows(rows);
    run.count(statistic, added);
    added > 0
}
