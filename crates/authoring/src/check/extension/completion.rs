//! Whether the open variables of an extended model have values that go with a solution.

use triplab_core::{Column, Error, MipStatus, Model, Point, Result, Row, Solution, Term};

use super::trial::Trial;
use crate::check::meaning;
use crate::check::probe::Entries;

const TOLERANCE: f64 = 1e-6;
const PROPAGATION_ROUNDS: usize = 12;

/// `lower ≤ entries ≤ upper`, over the open variables.
struct Constraint {
    lower: f64,
    upper: f64,
    entries: Entries,
}

/// The extended model with the formulation's integer variables, and the loads, fixed to a solution's.
pub(super) struct Completion<'a> {
    trial: &'a Trial<'a>,
    /// The formulation's columns, then the extension's. A fixed one has equal bounds.
    columns: Vec<Column>,
    kept: Vec<Constraint>,
    replaced: Vec<Constraint>,
    /// One for each of the trial's rows.
    added: Vec<Constraint>,
}

impl<'a> Completion<'a> {
    /// Nothing, if the formulation does not encode the solution.
    pub fn new(trial: &'a Trial<'a>, solution: &Solution) -> Result<Option<Self>> {
        let Some(values) = trial.encode(solution)? else { return Ok(None) };
        let mut columns = [trial.model.columns.as_slice(), &trial.columns].concat();
        for (column, value) in columns.iter_mut().zip(values).filter(|(column, _)| column.integer) {
            (column.lower, column.upper) = (value, value);
        }
        let mut this = Self { trial, columns, kept: Vec::new(), replaced: Vec::new(), added: Vec::new() };
        let families = &trial.pairing.bench.plugin.description.families;
        for row in trial.model.rows() {
            let constraint = this.reduce(row.lower, row.upper, row.entries());
            let replaced = families.iter().any(|family| family == row.name.name());
            if replaced { this.replaced.push(constraint) } else { this.kept.push(constraint) }
        }
        let routes = meaning::routes(trial.instance, solution);
        this.kept.extend(this.pins(&routes.iter().filter(|(term, _)| term.name() == "load").collect()));
        this.added = trial.rows.iter().map(|row| this.over_terms(row.lower, row.upper, &row.terms)).collect();
        Ok(Some(this))
    }

    /// Whether the extended model has a point with these times.
    pub fn exists(&self, times: &Point) -> Result<bool> {
        self.solvable(times, &self.added)
    }

    /// The first of the extension's rows that leaves no point with these times, where the formulation has one.
    pub fn obstacle(&self, times: &Point) -> Result<Option<&'a Row>> {
        if self.exists(times)? || !self.solvable(times, &self.replaced)? {
            return Ok(None);
        }
        let (mut fitting, mut failing) = (0, self.added.len());
        while fitting + 1 < failing {
            let middle = fitting.midpoint(failing);
            if self.solvable(times, &self.added[..middle])? { fitting = middle } else { failing = middle }
        }
        Ok(self.trial.rows.get(fitting))
    }

    fn reduce(&self, lower: f64, upper: f64, entries: impl Iterator<Item = (usize, f64)>) -> Constraint {
        let mut constraint = Constraint { lower, upper, entries: Entries::new() };
        for (index, factor) in entries.filter(|(_, factor)| *factor != 0.0) {
            match self.columns[index] {
                Column { lower, upper, .. } if lower == upper => {
                    constraint.lower -= factor * lower;
                    constraint.upper -= factor * lower;
                }
                _ => constraint.entries.push((index, factor)),
            }
        }
        constraint
    }

    fn over_terms(&self, lower: f64, upper: f64, terms: &[(Term, f64)]) -> Constraint {
        let expand = |(term, factor): &(Term, f64)| {
            let factor = *factor;
            self.trial.terms.get(term).into_iter().flatten().map(move |(index, own)| (*index, own * factor))
        };
        self.reduce(lower, upper, terms.iter().flat_map(expand))
    }

    /// Holds each term that the model has at its value.
    fn pins(&self, values: &Point) -> Vec<Constraint> {
        let known = values.iter().filter(|(term, _)| self.trial.terms.contains_key(term));
        known.map(|(term, value)| self.over_terms(value, value, &[(term, 1.0)])).collect()
    }

    fn solvable(&self, times: &Point, more: &[Constraint]) -> Result<bool> {
        let pins = self.pins(times);
        let mut constraints: Vec<&Constraint> = pins.iter().chain(&self.kept).chain(more).collect();
        constraints.retain(|it| !(it.entries.is_empty() && it.lower <= TOLERANCE && it.upper >= -TOLERANCE));
        propagate(self.columns.clone(), &constraints).map_or_else(|| self.ask_backend(&constraints), Ok)
    }

    fn ask_backend(&self, constraints: &[&Constraint]) -> Result<bool> {
        let mut model = Model::default();
        model.columns = self.columns.iter().map(|column| column.costing(0.0)).collect();
        for (index, Constraint { lower, upper, entries }) in constraints.iter().enumerate() {
            model.add_row(
                Term::new("row", [index]),
                lower - TOLERANCE,
                upper + TOLERANCE,
                entries.iter().copied(),
            );
        }
        let outcome = self.trial.pairing.bench.solve(&model, false)?;
        match outcome.status {
            MipStatus::Infeasible => Ok(false),
            _ if outcome.values.is_some() => Ok(true),
            status => Err(Error::failed(format!("the backend left a small model undecided: {status:?}"))),
        }
    }
}

/// Decides without a solver where it can. Rows of time push lower bounds up until these are a solution.
fn propagate(mut columns: Vec<Column>, constraints: &[&Constraint]) -> Option<bool> {
    for _ in 0..PROPAGATION_ROUNDS {
        for Constraint { lower, upper, entries } in constraints {
            if !narrow(&mut columns, entries, 1.0, *upper) || !narrow(&mut columns, entries, -1.0, -lower) {
                return Some(false);
            }
        }
        let holds = |constraint: &&Constraint| {
            let sum: f64 =
                constraint.entries.iter().map(|(index, factor)| factor * columns[*index].lower).sum();
            sum >= constraint.lower - TOLERANCE && sum <= constraint.upper + TOLERANCE
        };
        let whole = columns.iter().all(|column| !column.integer || column.lower == column.lower.round());
        if whole && constraints.iter().all(holds) {
            return Some(true);
        }
    }
    None
}

/// Narrows bounds by `sign · entries ≤ side`, and says whether that can still hold.
fn narrow(columns: &mut [Column], entries: &Entries, sign: f64, side: f64) -> bool {
    let least =
        |column: &Column, factor: f64| factor * if factor > 0.0 { column.lower } else { column.upper };
    let slack =
        side - entries.iter().map(|(index, factor)| least(&columns[*index], sign * factor)).sum::<f64>();
    if slack.is_finite() {
        for (index, factor) in entries {
            let (column, room) = (&mut columns[*index], slack.max(0.0) / factor.abs());
            if sign * factor > 0.0 {
                column.upper = column.upper.min(column.lower + room);
            } else {
                column.lower = column.lower.max(column.upper - room);
            }
        }
    }
    slack >= -TOLERANCE
}
