//! A part of the search space.

use std::rc::Rc;

use triplab_core::{DEPOT, Tick};

use crate::column::Column;
use crate::master::{Duals, WarmStart};
use crate::row::{Count, Left, Row};
use crate::set::Set;
use crate::unserved::Unserved;

/// The solutions with so many vehicles and unserved customers that satisfy the rows and keep to the successors.
#[derive(Clone)]
pub(crate) struct Node {
    pub min_vehicles: usize,
    pub max_vehicles: usize,
    pub unserved: Unserved,
    pub rows: Vec<Rc<Row>>,
    pub successors: Vec<Set>,
    /// If one of them is optimal and below the cutoff, it costs at least this.
    pub bound: Tick,
    /// The branches above it, but for those on the number of vehicles or of unserved customers.
    pub depth: usize,
    /// Its bound when it, or a list of its columns, first came to be branched on.
    pub bound_at_branching: Option<Tick>,
    /// The columns that its master starts with.
    pub columns: Vec<Rc<Column>>,
    pub warm_start: Option<Rc<WarmStart>>,
    /// A guess at its optimal duals.
    pub duals: Duals,
}

impl Node {
    pub fn add_row(&mut self, row: Row) {
        self.rows.push(Rc::new(row));
        self.duals.rows.push(0.0);
    }

    /// Adds those of the rows that it lacks, and returns their number.
    pub fn add_rows(&mut self, rows: impl IntoIterator<Item = Row>) -> usize {
        let before = self.rows.len();
        for row in rows {
            if !self.rows.iter().any(|known| **known == row) {
                self.add_row(row);
            }
        }
        self.rows.len() - before
    }

    /// Keeps the rows for which `keep(row, dual)` holds.
    pub fn retain_rows(&mut self, keep: impl Fn(&Row, f64) -> bool) {
        let kept = self.rows.iter().zip(&self.duals.rows).filter(|(row, dual)| keep(row, **dual));
        (self.rows, self.duals.rows) = kept.map(|(row, dual)| (row.clone(), *dual)).unzip();
    }

    /// Drops the cuts that have no dual.
    pub fn drop_idle_cuts(&mut self) {
        self.retain_rows(|row, dual| !row.is_cut || dual > 0.0);
    }

    pub fn subset_row_count(&self) -> usize {
        self.rows.iter().filter_map(|row| row.as_subset_row()).count()
    }

    /// The part that satisfies a row. Where removing arcs and serving customers says the same, that is done instead.
    pub fn child(&self, row: Row) -> Self {
        let mut child = Self { depth: self.depth + 1, bound_at_branching: None, ..self.clone() };
        let successors = &mut child.successors;
        match row.left {
            Left::Count { count: Count::Arc(i, j), sign } if sign < 0.0 => successors[i].remove(j),
            Left::Count { count: Count::Arc(i, j), .. } => {
                child.unserved.serve(Set::from_iter([i, j]));
                if j != DEPOT {
                    let others = successors.iter_mut().enumerate().filter(|(other, _)| *other != i);
                    others.for_each(|(_, next)| next.remove(j));
                }
                if i != DEPOT {
                    successors[i] = successors[i] & Set::only(j);
                }
            }
            Left::Count { count: Count::Entries(set), .. } if row.side >= set.len() as f64 => {
                child.unserved.serve(set);
                set.iter().for_each(|i| successors[i] = successors[i] - set);
            }
            Left::Count { count: Count::Entries(set), sign } if sign < 0.0 && set.len() == 1 => {
                successors.iter_mut().for_each(|next| *next = *next - set);
            }
            _ => child.add_row(row),
        }
        child
    }

    /// The part with `min` to `max` unserved customers.
    pub fn with_unserved(&self, min: usize, max: usize) -> Self {
        Self { unserved: Unserved { min, max, ..self.unserved }, bound_at_branching: None, ..self.clone() }
    }

    /// The part with `min` to `max` vehicles.
    pub fn with_fleet(&self, min: usize, max: usize) -> Self {
        Self { min_vehicles: min, max_vehicles: max, bound_at_branching: None, ..self.clone() }
    }
}
