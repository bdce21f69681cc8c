//! The rows that cuts and branches add. Each is a sum over arcs, reloads and vehicles, so its dual only changes
//! their prices.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::column::Column;
use crate::set::{Set, has};

/// Something that a solution does a whole number of times.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Count {
    /// Driving into a set of customers. For the set of all, these are the trips.
    Entries(Set),
    /// Driving from one node straight to another.
    Arc(usize, usize),
    /// Ending a trip at one customer, and starting the vehicle's next at another.
    Reload(usize, usize),
}

impl Count {
    pub fn includes_arc(self, from: usize, to: usize) -> bool {
        match self {
            Self::Entries(set) => !has(set, from) && has(set, to),
            Self::Arc(i, j) => (i, j) == (from, to),
            Self::Reload(..) => false,
        }
    }

    pub fn in_column(self, column: &Column) -> f64 {
        match self {
            Self::Reload(i, j) => column.reloads().filter(|reload| *reload == (i, j)).count() as f64,
            _ => column.arcs().filter(|&(from, to)| self.includes_arc(from, to)).count() as f64,
        }
    }
}

/// The coefficients of an extension's row. None is above 1 in size, which the rounding margin relies on.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Coefficients {
    pub arcs: FxHashMap<(usize, usize), f64>,
    pub reloads: FxHashMap<(usize, usize), f64>,
    pub vehicles: f64,
}

impl Coefficients {
    fn in_column(&self, column: &Column) -> f64 {
        let arcs = column.arcs().filter_map(|arc| self.arcs.get(&arc));
        let reloads = column.reloads().filter_map(|reload| self.reloads.get(&reload));
        arcs.chain(reloads).sum()
    }
}

/// The left side of a row.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Left {
    /// A count, times 1 or -1.
    Count {
        count: Count,
        sign: f64,
    },
    Linear(Rc<Coefficients>),
}

/// `left >= side`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Row {
    pub left: Left,
    pub side: f64,
    /// Every solution satisfies it, so it may be dropped.
    pub is_cut: bool,
}

impl Row {
    pub fn at_least(count: Count, times: f64) -> Self {
        Self { left: Left::Count { count, sign: 1.0 }, side: times, is_cut: false }
    }

    pub fn at_most(count: Count, times: f64) -> Self {
        Self { left: Left::Count { count, sign: -1.0 }, side: -times, is_cut: false }
    }

    pub fn coefficient(&self, column: &Column) -> f64 {
        match &self.left {
            Left::Count { count, sign } => sign * count.in_column(column),
            Left::Linear(coefficients) => coefficients.in_column(column),
        }
    }

    /// The coefficient of the number of vehicles.
    pub fn per_vehicle(&self) -> f64 {
        match &self.left {
            Left::Count { .. } => 0.0,
            Left::Linear(coefficients) => coefficients.vehicles,
        }
    }
}
