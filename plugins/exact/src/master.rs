//! The restricted master: an LP that mixes the known days so that each customer is served once.
//!
//! Its rows are the customers, the fleet (no more days than vehicles paid for) and the node's own. Slack
//! columns make it always feasible, and their costs hold the duals in a box, which steadies them.

use std::rc::Rc;

use rustc_hash::FxHashSet;
use triplab_core::{DEPOT, Error, Instance};
use triplab_lp::{Columns, Lp, Rows, Simplex, Status};

use crate::column::Column;
use crate::limits::{Clock, Halt};
use crate::node::Node;
use crate::row::Row;

/// Values closer than this are the same to the LP.
pub(crate) const TOLERANCE: f64 = 1e-6;
/// The box is so many times wider for a row than for a customer, as one row can move many.
const ROW_REACH: f64 = 10.0;
/// The first columns are the vehicles and the slack of a probed row.
const VEHICLES: usize = 0;
const PROBE_SLACK: usize = 1;
const FIRST_SLACK: usize = 2;

/// In cost ticks. Those of rows are never negative.
#[derive(Clone)]
pub(crate) struct Duals {
    pub customers: Vec<f64>,
    pub rows: Vec<f64>,
}

/// An optimum of the master.
pub(crate) struct Mix {
    pub value: f64,
    pub vehicles: f64,
    pub days: Vec<(Rc<Column>, f64)>,
    /// It uses a slack column, so the box binds and the days are no fractional solution.
    pub boxed_in: bool,
    pub duals: Duals,
    /// A day improves it if its price is below this.
    pub fleet_dual: f64,
}

pub(crate) struct Master<'a> {
    instance: &'a Instance,
    lp: Lp,
    rows: Vec<Row>,
    /// Cost ticks in one unit of the LP.
    unit: f64,
    first_day: usize,
    columns: Vec<Rc<Column>>,
    known: FxHashSet<Rc<Column>>,
    /// The effort of the solves, in the time of so many moves of a label.
    pub work: u64,
}

impl<'a> Master<'a> {
    /// A master with a node's rows, and no days.
    pub fn new(instance: &'a Instance, node: &Node, unit: f64) -> Result<Self, Halt> {
        let n = instance.customer_count();
        let (mut lp, mut rows, mut columns) = (Lp::new()?, Rows::default(), Columns::default());
        lp.set_option("presolve", "off")?;
        lp.set_option("simplex_scale_strategy", 0)?;
        (0..n).for_each(|_| rows.push(1.0, 1.0, []));
        rows.push(f64::NEG_INFINITY, 0.0, []);
        node.rows.iter().for_each(|row| rows.push(row.side, f64::INFINITY, []));
        lp.add_rows(&rows)?;
        let (min, max) = (node.min_vehicles as f64, node.max_vehicles as f64);
        let in_rows =
            (n + 1..).zip(node.rows.iter().map(Row::per_vehicle)).filter(|(_, entry)| *entry != 0.0);
        columns.push(instance.vehicle_cost as f64 / unit, min, max, [(n, -1.0)].into_iter().chain(in_rows));
        columns.push(0.0, 0.0, f64::INFINITY, []);
        let slacks =
            (0..n).flat_map(|i| [(i, 1.0), (i, -1.0)]).chain((0..node.rows.len()).map(|k| (n + 1 + k, 1.0)));
        slacks.for_each(|entry| columns.push(0.0, 0.0, f64::INFINITY, [entry]));
        lp.add_columns(&columns)?;
        let (rows, first_day) = (node.rows.clone(), lp.columns());
        Ok(Self {
            instance,
            lp,
            rows,
            unit,
            first_day,
            columns: Vec::new(),
            known: FxHashSet::default(),
            work: 0,
        })
    }

    /// Adds the days that it does not have, and returns those.
    pub fn add(&mut self, days: impl IntoIterator<Item = Rc<Column>>) -> Result<Vec<Rc<Column>>, Halt> {
        let (n, before, mut batch) = (self.instance.customer_count(), self.columns.len(), Columns::default());
        for day in days.into_iter().filter(|day| self.known.insert(day.clone())) {
            let mut entries = vec![0.0; n];
            day.stops().filter(|stop| *stop != DEPOT).for_each(|stop| entries[stop - 1] += 1.0);
            entries.push(1.0);
            entries.extend(self.rows.iter().map(|row| row.coefficient(&day)));
            let entries = entries.into_iter().enumerate().filter(|(_, entry)| *entry != 0.0);
            batch.push(day.distance(self.instance) as f64 / self.unit, 0.0, f64::INFINITY, entries);
            self.columns.push(day);
        }
        if self.columns.len() > before {
            self.lp.add_columns(&batch)?;
        }
        Ok(self.columns[before..].to_vec())
    }

    /// Holds each dual within `radius` of the `centre`.
    pub fn set_box(&mut self, centre: &Duals, radius: f64) -> Result<(), Halt> {
        let customers = centre.customers.iter().flat_map(|dual| [dual + radius, radius - dual]);
        let rows = centre.rows.iter().map(|dual| dual + ROW_REACH * radius);
        let costs = (FIRST_SLACK..).zip(customers.chain(rows)).chain([(PROBE_SLACK, ROW_REACH * radius)]);
        Ok(self.lp.set_costs(costs.map(|(column, cost)| (column, cost / self.unit)))?)
    }

    pub fn solve(&mut self, clock: &Clock<'_>) -> Result<Mix, Halt> {
        self.optimise(if self.work == 0 { Simplex::Dual } else { Simplex::Primal }, clock)?;
        let solution = self.lp.values().zip(self.lp.row_duals());
        let (values, duals) =
            solution.ok_or_else(|| Error::failed("HiGHS left no solution of the master"))?;
        let n = self.instance.customer_count();
        let days = self
            .columns
            .iter()
            .zip(&values[self.first_day..])
            .filter(|(_, share)| **share > TOLERANCE / 100.0);
        Ok(Mix {
            value: self.lp.objective() * self.unit,
            vehicles: values[VEHICLES],
            days: days.map(|(day, share)| (day.clone(), *share)).collect(),
            boxed_in: values[FIRST_SLACK..self.first_day].iter().any(|slack| *slack > TOLERANCE / 10.0),
            duals: Duals {
                customers: duals[..n].iter().map(|dual| dual * self.unit).collect(),
                rows: duals[n + 1..].iter().map(|dual| dual.max(0.0) * self.unit).collect(),
            },
            fleet_dual: duals[n].min(0.0) * self.unit,
        })
    }

    /// The value with one more row, and no more days.
    pub fn probe(&mut self, row: &Row, clock: &Clock<'_>) -> Result<f64, Halt> {
        let (basis, mut rows) = (self.lp.basis(), Rows::default());
        let entries = (self.first_day..).zip(self.columns.iter().map(|day| row.coefficient(day)));
        rows.push(
            row.side,
            f64::INFINITY,
            [(PROBE_SLACK, 1.0)].into_iter().chain(entries.filter(|e| e.1 != 0.0)),
        );
        self.lp.add_rows(&rows)?;
        self.optimise(Simplex::Dual, clock)?;
        let value = self.lp.objective() * self.unit;
        self.lp.delete_rows([self.lp.rows() - 1])?;
        basis.map_or(Ok(()), |basis| self.lp.set_basis(&basis))?;
        Ok(value)
    }

    pub fn columns(&self) -> &[Rc<Column>] {
        &self.columns
    }

    /// After a solve, drops all but about `count` days of the least reduced cost. None of the basis goes.
    pub fn trim(&mut self, count: usize) -> Result<(), Halt> {
        let Some(costs) = self.lp.reduced_costs().filter(|_| self.columns.len() > count) else {
            return Ok(());
        };
        let costs = &costs[self.first_day..];
        let dearest = costs.to_vec().select_nth_unstable_by(count, f64::total_cmp).1.max(TOLERANCE);
        self.lp
            .delete_columns((0..costs.len()).filter(|k| costs[*k] > dearest).map(|k| self.first_day + k))?;
        let kept = self.columns.iter().zip(costs).filter(|(_, cost)| **cost <= dearest);
        self.columns = kept.map(|(day, _)| day.clone()).collect();
        self.known = self.columns.iter().cloned().collect();
        Ok(())
    }

    /// Where one simplex method fails numerically, each gets a fresh start.
    fn optimise(&mut self, simplex: Simplex, clock: &Clock<'_>) -> Result<(), Halt> {
        for simplex in [simplex, Simplex::Dual, Simplex::Primal] {
            clock.check()?;
            self.lp.set_simplex(simplex)?;
            let status = self.lp.solve(clock.seconds_left());
            self.work +=
                (10 + self.lp.iterations()) * (self.lp.columns() * self.lp.rows()) as u64 / 100 + 1000;
            match status {
                Ok(Status::Optimal) => return Ok(()),
                _ => self.lp.forget(),
            }
        }
        clock.check()?;
        Err(Error::failed("HiGHS could not solve the master; the costs may span too many digits").into())
    }
}
