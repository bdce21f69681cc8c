//! The restricted master: an LP that mixes the known columns so that each customer is served once, or pays its prize.
//!
//! Its rows are the customers, the fleet (no more days than vehicles paid for, or trips than customers), the number of
//! unserved customers if there can be any, and the node's own. Slack columns make it always feasible, and their costs hold the duals in a box, which steadies them.

use std::rc::Rc;

use rustc_hash::FxHashSet;
use triplab_core::{Error, Instance};
use triplab_lp::{Basis, BasisStatus, Columns, Lp, Rows, Simplex, Status};

use crate::column::{Column, ColumnKind};
use crate::limits::Halt;
use crate::node::Node;
use crate::row::Row;
use crate::run::Run;
use crate::set::Set;
use crate::unserved::{Unserved, prize};

/// Values closer than this are the same to the LP.
pub(crate) const TOLERANCE: f64 = 1e-6;
/// The box is so many times wider for a row than for a customer, as one row can move many.
const ROW_REACH: f64 = 10.0;
/// A pivot takes the time of a label's move for so many cells of the LP.
const CELLS_A_MOVE: u64 = 100;
/// Beside its pivots, a solve costs so many pivots and so many moves to set up.
const SETUP_PIVOTS: u64 = 10;
const SETUP_MOVES: u64 = 1000;
/// A probe only ranks branches, and its first pivots gain the most.
const PROBE_PIVOTS: i32 = 40;
/// HiGHS's number for Devex pricing.
const DEVEX: i32 = 1;
/// The first columns of the LP are the vehicles and the slack of a probed row.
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
pub(crate) struct LpSolution {
    pub value: f64,
    pub vehicles: f64,
    /// The sum of the customers' shares that are left out.
    pub unserved: f64,
    /// The columns in use, each with its share.
    pub columns: Vec<(Rc<Column>, f64)>,
    /// The box binds, and the columns are no fractional solution.
    pub uses_slack: bool,
    pub duals: Duals,
    /// A column improves it if its price is below this.
    pub fleet_dual: f64,
}

impl LpSolution {
    /// The sum of the shares.
    pub fn column_count(&self) -> f64 {
        self.columns.iter().map(|(_, share)| share).sum()
    }

    /// The columns whose share rounds to 1.
    pub fn rounded(&self) -> Vec<Rc<Column>> {
        self.columns.iter().filter(|(_, share)| *share > 0.5).map(|(column, _)| column.clone()).collect()
    }

    /// For any two customers, the share of the columns that serve both.
    pub fn together(&self, instance: &Instance) -> Vec<Vec<f64>> {
        let mut together = vec![vec![0.0; instance.nodes.len()]; instance.nodes.len()];
        for (column, share) in &self.columns {
            let customers: Set = column.customers().collect();
            for i in customers.iter() {
                customers.iter().for_each(|j| together[i][j] += share);
            }
        }
        together
    }

    pub fn violation(&self, row: &Row) -> f64 {
        let columns: f64 = self.columns.iter().map(|(column, share)| share * row.coefficient(column)).sum();
        row.side - columns - row.per_vehicle() * self.vehicles
    }
}

/// A basis in terms that outlast its master, for one with other rows and columns.
pub(crate) struct WarmStart {
    vehicles: BasisStatus,
    unserved: Vec<BasisStatus>,
    fixed_rows: Vec<BasisStatus>,
    basic_columns: FxHashSet<Rc<Column>>,
    tight_rows: Vec<Rc<Row>>,
}

pub(crate) struct Master {
    lp: Lp,
    customers: usize,
    rows: Vec<Rc<Row>>,
    /// Cost ticks in one unit of the LP.
    unit: f64,
    /// The LP's index of the first of the `rows`.
    first_row: usize,
    /// Its index of the first column that leaves a customer out. They come after the slacks.
    first_unserved: usize,
    /// Its index of the first of the `columns`.
    first_column: usize,
    columns: Vec<Rc<Column>>,
    known: FxHashSet<Rc<Column>>,
    is_fresh: bool,
}

impl Master {
    /// A master with a node's rows, and those of its columns that keep to its arcs and are `allowed`.
    pub fn new(run: &Run<'_>, node: &Node, allowed: impl Fn(&Column) -> bool) -> Result<Self, Halt> {
        let n = run.instance.customer_count();
        let mut lp = Lp::new()?;
        lp.set_option("presolve", "off")?;
        lp.set_option("simplex_scale_strategy", 0)?;
        // Most solves are a few pivots from a given basis, for which steepest-edge weights cost more than they save.
        lp.set_option("simplex_dual_edge_weight_strategy", DEVEX)?;

        let mut rows = Rows::default();
        (0..n).for_each(|_| rows.push(1.0, 1.0, []));
        let (most_columns, a_vehicle) =
            if run.kind == ColumnKind::Days { (0.0, -1.0) } else { (n as f64, 0.0) };
        rows.push(f64::NEG_INFINITY, most_columns, []);
        let optional = Unserved::any(run.instance).optional;
        let unserved_row = n + 1;
        if !optional.is_empty() {
            rows.push(node.unserved.min as f64, node.unserved.max as f64, []);
        }
        let first_row = unserved_row + usize::from(!optional.is_empty());
        node.rows.iter().for_each(|row| rows.push(row.side, f64::INFINITY, []));
        lp.add_rows(&rows)?;

        let mut columns = Columns::default();
        let in_rows = (first_row..).zip(node.rows.iter().map(|row| row.per_vehicle()));
        let entries = [(n, a_vehicle)].into_iter().chain(in_rows).filter(|(_, entry)| *entry != 0.0);
        let vehicle_cost = run.instance.vehicle_cost as f64 / run.unit;
        // Free vehicles are all there to be used, unless days count them.
        let all_used = run.kind == ColumnKind::Trips && vehicle_cost == 0.0 && !run.extensions.are_present();
        let min_vehicles = if all_used { node.max_vehicles } else { node.min_vehicles };
        columns.push(vehicle_cost, min_vehicles as f64, node.max_vehicles as f64, entries);
        columns.push(0.0, 0.0, f64::INFINITY, []);
        let of_customers = (0..n).flat_map(|i| [(i, 1.0), (i, -1.0)]);
        let of_rows = (0..node.rows.len()).map(|k| (first_row + k, 1.0));
        of_customers.chain(of_rows).for_each(|slack| columns.push(0.0, 0.0, f64::INFINITY, [slack]));
        for i in optional.iter() {
            let may_be_left = node.unserved.optional.contains(i);
            let cost = if may_be_left { prize(run.instance, i) as f64 / run.unit } else { 0.0 };
            columns.push(cost, 0.0, may_be_left.into(), [(i - 1, 1.0), (unserved_row, 1.0)]);
        }
        lp.add_columns(&columns)?;

        let mut master = Self {
            first_row,
            first_unserved: lp.columns() - optional.len(),
            first_column: lp.columns(),
            lp,
            customers: n,
            rows: node.rows.clone(),
            unit: run.unit,
            columns: Vec::new(),
            known: FxHashSet::default(),
            is_fresh: true,
        };
        let usable = |column: &&Rc<Column>| column.keeps_to(&node.successors) && allowed(column);
        master.add(node.columns.iter().filter(usable).cloned())?;
        if let Some(warm_start) = &node.warm_start {
            master.start_from(warm_start)?;
        }
        Ok(master)
    }

    fn start_from(&mut self, start: &WarmStart) -> Result<(), Halt> {
        let status = |is_basic| if is_basic { BasisStatus::Basic } else { BasisStatus::Lower };
        let mut columns = vec![BasisStatus::Lower; self.first_unserved];
        columns[VEHICLES] = start.vehicles;
        columns.extend(&start.unserved);
        columns.extend(self.columns.iter().map(|column| status(start.basic_columns.contains(column))));
        let mut rows = start.fixed_rows.clone();
        rows.extend(
            self.rows.iter().map(|row| status(!start.tight_rows.iter().any(|tight| Rc::ptr_eq(tight, row)))),
        );
        Ok(self.lp.set_basis(&Basis { columns, rows })?)
    }

    /// After a solve, drops the columns that are far from use, and leaves the node the rest and the basis.
    pub fn hand_over(&mut self, node: &mut Node) -> Result<(), Halt> {
        if let Some(basis) = self.lp.basis() {
            let (fixed_rows, rows) = basis.rows.split_at(self.first_row);
            let columns = self.columns.iter().zip(&basis.columns[self.first_column..]);
            let basic = columns.filter(|(_, status)| **status == BasisStatus::Basic);
            let tight = self.rows.iter().zip(rows).filter(|(_, status)| **status != BasisStatus::Basic);
            node.warm_start = Some(Rc::new(WarmStart {
                vehicles: basis.columns[VEHICLES],
                unserved: basis.columns[self.first_unserved..self.first_column].to_vec(),
                fixed_rows: fixed_rows.to_vec(),
                basic_columns: basic.map(|(column, _)| column.clone()).collect(),
                tight_rows: tight.map(|(row, _)| row.clone()).collect(),
            }));
        }
        self.trim()?;
        node.columns = self.columns.clone();
        Ok(())
    }

    pub fn columns(&self) -> &[Rc<Column>] {
        &self.columns
    }

    /// Adds the columns that it does not have, and returns those.
    pub fn add(&mut self, columns: impl IntoIterator<Item = Rc<Column>>) -> Result<Vec<Rc<Column>>, Halt> {
        let before = self.columns.len();
        let mut batch = Columns::default();
        for column in columns.into_iter().filter(|column| self.known.insert(column.clone())) {
            let mut entries = vec![0.0; self.customers];
            column.customers().for_each(|customer| entries[customer - 1] += 1.0);
            entries.push(1.0);
            entries.resize(self.first_row, 0.0);
            entries.extend(self.rows.iter().map(|row| row.coefficient(&column)));
            let entries = entries.into_iter().enumerate().filter(|(_, entry)| *entry != 0.0);
            batch.push(column.distance as f64 / self.unit, 0.0, f64::INFINITY, entries);
            self.columns.push(column);
        }
        if self.columns.len() > before {
            self.lp.add_columns(&batch)?;
        }
        Ok(self.columns[before..].to_vec())
    }

    /// Solves it with each dual held within `radius` of the `centre`.
    pub fn solve(&mut self, run: &mut Run<'_>, centre: &Duals, radius: f64) -> Result<LpSolution, Halt> {
        run.hear_heuristic()?;
        run.count("master-solves", 1);
        self.set_box(centre, radius)?;
        let simplex = if std::mem::take(&mut self.is_fresh) { Simplex::Dual } else { Simplex::Primal };
        self.optimise(run, simplex, &[Status::Optimal])?;
        let solution = self.lp.values().zip(self.lp.row_duals());
        let (values, duals) =
            solution.ok_or_else(|| Error::failed("HiGHS left no solution of the master"))?;
        let n = self.customers;
        let shares = self.columns.iter().zip(&values[self.first_column..]);
        let in_use = shares.filter(|(_, share)| **share > TOLERANCE / 100.0);
        Ok(LpSolution {
            value: self.lp.objective() * self.unit,
            vehicles: values[VEHICLES],
            unserved: values[self.first_unserved..self.first_column].iter().sum(),
            columns: in_use.map(|(column, share)| (column.clone(), *share)).collect(),
            uses_slack: values[FIRST_SLACK..self.first_unserved]
                .iter()
                .any(|slack| *slack > TOLERANCE / 10.0),
            duals: Duals {
                customers: duals[..n].iter().map(|dual| dual * self.unit).collect(),
                rows: duals[self.first_row..].iter().map(|dual| dual.max(0.0) * self.unit).collect(),
            },
            fleet_dual: duals[n].min(0.0) * self.unit,
        })
    }

    fn set_box(&mut self, centre: &Duals, radius: f64) -> Result<(), Halt> {
        let customers = centre.customers.iter().flat_map(|dual| [dual + radius, radius - dual]);
        let rows = centre.rows.iter().map(|dual| dual + ROW_REACH * radius);
        let costs = (FIRST_SLACK..).zip(customers.chain(rows)).chain([(PROBE_SLACK, ROW_REACH * radius)]);
        Ok(self.lp.set_costs(costs.map(|(column, cost)| (column, cost / self.unit)))?)
    }

    /// About the value with one more row, and no more columns.
    pub fn probe(&mut self, run: &mut Run<'_>, row: &Row) -> Result<f64, Halt> {
        let basis = self.lp.basis();
        let entries = (self.first_column..).zip(self.columns.iter().map(|column| row.coefficient(column)));
        let entries = [(PROBE_SLACK, 1.0)].into_iter().chain(entries.filter(|(_, entry)| *entry != 0.0));
        let mut rows = Rows::default();
        rows.push(row.side, f64::INFINITY, entries);
        self.lp.add_rows(&rows)?;
        self.lp.set_option("simplex_iteration_limit", PROBE_PIVOTS)?;
        self.optimise(run, Simplex::Dual, &[Status::Optimal, Status::Limit])?;
        self.lp.set_option("simplex_iteration_limit", i32::MAX)?;
        let value = self.lp.objective() * self.unit;
        self.lp.delete_rows([self.lp.rows() - 1])?;
        basis.map_or(Ok(()), |basis| self.lp.set_basis(&basis))?;
        Ok(value)
    }

    /// How many columns are worth keeping. More slow each pivot, and fewer have to be found again.
    pub fn usual_size(&self) -> usize {
        50 + 4 * self.customers + self.rows.len()
    }

    /// Whether it has grown so much that it should be trimmed.
    pub fn is_crowded(&self) -> bool {
        self.columns.len() > 2 * self.usual_size()
    }

    /// After a solve, drops all but the usual number of columns, by their reduced costs. None of the basis goes.
    pub fn trim(&mut self) -> Result<(), Halt> {
        let count = self.usual_size();
        let Some(costs) = self.lp.reduced_costs().filter(|_| self.columns.len() > count) else {
            return Ok(());
        };
        let costs = &costs[self.first_column..];
        let dearest = costs.to_vec().select_nth_unstable_by(count, f64::total_cmp).1.max(TOLERANCE);
        self.lp.delete_columns(
            (0..costs.len()).filter(|k| costs[*k] > dearest).map(|k| self.first_column + k),
        )?;
        let kept = self.columns.iter().zip(costs).filter(|(_, cost)| **cost <= dearest);
        self.columns = kept.map(|(column, _)| column.clone()).collect();
        self.known = self.columns.iter().cloned().collect();
        Ok(())
    }

    /// Where one simplex method fails numerically, each gets a fresh start.
    fn optimise(&mut self, run: &mut Run<'_>, simplex: Simplex, endings: &[Status]) -> Result<(), Halt> {
        for simplex in [simplex, Simplex::Dual, Simplex::Primal] {
            run.clock.check()?;
            self.lp.set_simplex(simplex)?;
            let status = self.lp.solve(run.clock.seconds_left());
            let cells = (self.lp.columns() * self.lp.rows()) as u64;
            let work = (SETUP_PIVOTS + self.lp.iterations()) * cells / CELLS_A_MOVE + SETUP_MOVES;
            run.lp_work += work;
            match status {
                Ok(status) if endings.contains(&status) => return run.clock.spend(work),
                _ => self.lp.forget(),
            }
        }
        run.clock.check()?;
        Err(Error::failed("HiGHS could not solve the master; the costs may span too many digits").into())
    }
}
