//! A part of the search space.

use std::rc::Rc;

use triplab_core::{DEPOT, Tick};

use crate::column::Column;
use crate::master::Duals;
use crate::row::{Count, Left, Row};
use crate::set::{Set, members, only};

/// The solutions with so many vehicles that satisfy the rows and keep to the successors.
#[derive(Clone)]
pub(crate) struct Node {
    pub min_vehicles: usize,
    pub max_vehicles: usize,
    pub rows: Vec<Row>,
    pub successors: Vec<Set>,
    /// If one of them is optimal and below the cutoff, it costs at least this.
    pub bound: Tick,
    pub depth: usize,
    /// The columns that its master starts with.
    pub columns: Vec<Rc<Column>>,
    /// A guess at its optimal duals.
    pub duals: Duals,
}

impl Node {
    pub fn add_row(&mut self, row: Row) {
        self.rows.push(row);
        self.duals.rows.push(0.0);
    }

    /// Drops the cuts that have no dual.
    pub fn drop_idle_cuts(&mut self) {
        let rows = self.rows.iter().zip(&self.duals.rows);
        let kept = rows.filter(|(row, dual)| !row.is_cut || **dual > 0.0);
        (self.rows, self.duals.rows) = kept.map(|(row, dual)| (row.clone(), *dual)).unzip();
    }

    /// The part that satisfies a row. Where removing arcs says the same, that is done instead.
    pub fn child(&self, row: Row) -> Self {
        let mut child = Self { depth: self.depth + 1, ..self.clone() };
        let successors = &mut child.successors;
        match row.left {
            Left::Count { count: Count::Arc(i, j), sign } if sign < 0.0 => successors[i] &= !only(j),
            Left::Count { count: Count::Arc(i, j), .. } => {
                if j != DEPOT {
                    let others = successors.iter_mut().enumerate().filter(|(other, _)| *other != i);
                    others.for_each(|(_, next)| *next &= !only(j));
                }
                if i != DEPOT {
                    successors[i] &= only(j);
                }
            }
            Left::Count { count: Count::Entries(set), .. } if row.side >= f64::from(set.count_ones()) => {
                members(set).for_each(|i| successors[i] &= !set);
            }
            _ => child.add_row(row),
        }
        child
    }

    /// The part with `min` to `max` vehicles.
    pub fn with_fleet(&self, min: usize, max: usize) -> Self {
        Self { min_vehicles: min, max_vehicles: max, ..self.clone() }
    }
}
