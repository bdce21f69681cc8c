use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::{Point, Term};

/// A variable of a [`Model`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Column {
    /// Its name, by which rows and points refer to it.
    pub name: Term,
    /// Its least value, or minus infinity.
    pub lower: f64,
    /// Its greatest value, or infinity.
    pub upper: f64,
    /// Its coefficient in the objective.
    pub cost: f64,
    /// Whether it takes whole values only.
    pub integer: bool,
}

impl Column {
    /// A variable that takes any value from `lower` to `upper`, at no cost.
    pub fn continuous(name: Term, lower: f64, upper: f64) -> Self {
        Self { name, lower, upper, cost: 0.0, integer: false }
    }

    /// A variable that takes whole values from `lower` to `upper`, at no cost.
    pub fn integer(name: Term, lower: f64, upper: f64) -> Self {
        Self { integer: true, ..Self::continuous(name, lower, upper) }
    }

    /// The same variable with a coefficient in the objective.
    pub fn costing(self, cost: f64) -> Self {
        Self { cost, ..self }
    }
}

/// A row of a [`Model`]: `lower ≤ Σ coefficient · column ≤ upper`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RowView<'a> {
    /// Its name. Rows of one family differ in their indices only.
    pub name: Term,
    /// The left side, or minus infinity.
    pub lower: f64,
    /// The right side, or infinity.
    pub upper: f64,
    /// Its columns, ascending.
    pub columns: &'a [u32],
    /// Their coefficients, none 0.
    pub coefficients: &'a [f64],
}

impl RowView<'_> {
    /// Its columns, each with its coefficient.
    pub fn entries(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.columns.iter().map(|column| *column as usize).zip(self.coefficients.iter().copied())
    }

    /// The sum, at a value for each column.
    pub fn activity(&self, values: &[f64]) -> f64 {
        self.entries().map(|(column, coefficient)| coefficient * values[column]).sum()
    }

    /// By how much a value for each column misses the row: 0 or less if it holds.
    pub fn violation(&self, values: &[f64]) -> f64 {
        let activity = self.activity(values);
        (self.lower - activity).max(activity - self.upper)
    }
}

/// A row that the host hands a backend during the search: `lower ≤ Σ coefficient · column ≤ upper`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ModelRow {
    /// Its name.
    pub name: Term,
    /// The left side, or minus infinity.
    pub lower: f64,
    /// The right side, or infinity.
    pub upper: f64,
    /// Its columns, ascending. With none, no point can meet the row.
    pub columns: Vec<u32>,
    /// Their coefficients, none 0.
    pub coefficients: Vec<f64>,
}

impl ModelRow {
    /// Entries may come in any order, and repeats add up.
    pub fn new(name: Term, lower: f64, upper: f64, entries: impl IntoIterator<Item = (usize, f64)>) -> Self {
        let mut row = Self { name, lower, upper, columns: Vec::new(), coefficients: Vec::new() };
        append_merged(entries, &mut row.columns, &mut row.coefficients);
        row
    }

    /// The row as a model shows its own.
    pub fn view(&self) -> RowView<'_> {
        let Self { name, lower, upper, columns, coefficients } = self;
        RowView { name: *name, lower: *lower, upper: *upper, columns, coefficients }
    }
}

fn append_merged(
    entries: impl IntoIterator<Item = (usize, f64)>,
    columns: &mut Vec<u32>,
    coefficients: &mut Vec<f64>,
) {
    let mut entries: Vec<_> = entries.into_iter().collect();
    entries.sort_by_key(|(column, _)| *column);
    for same in entries.chunk_by(|a, b| a.0 == b.0) {
        let coefficient: f64 = same.iter().map(|(_, coefficient)| coefficient).sum();
        if coefficient != 0.0 {
            columns.push(same[0].0 as u32);
            coefficients.push(coefficient);
        }
    }
}

/// Sparse rows, one after the other.
#[derive(Clone, Debug, Default, PartialEq)]
struct Rows {
    heads: Vec<(Term, f64, f64, std::ops::Range<usize>)>,
    columns: Vec<u32>,
    coefficients: Vec<f64>,
}

impl Rows {
    fn push(&mut self, name: Term, lower: f64, upper: f64, entries: impl IntoIterator<Item = (usize, f64)>) {
        let first = self.columns.len();
        append_merged(entries, &mut self.columns, &mut self.coefficients);
        self.heads.push((name, lower, upper, first..self.columns.len()));
    }

    fn iter(&self) -> impl ExactSizeIterator<Item = RowView<'_>> {
        self.heads.iter().map(|(name, lower, upper, span)| RowView {
            name: *name,
            lower: *lower,
            upper: *upper,
            columns: &self.columns[span.clone()],
            coefficients: &self.coefficients[span.clone()],
        })
    }
}

/// What a formulation tells the host and its extensions about a model.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct Shape {
    /// The ranges of the formulation's own indices, such as `slots`.
    pub sizes: BTreeMap<String, usize>,
    /// Why the model may lack every optimum, if it may. The host then drops its bound.
    pub restriction: Option<String>,
    /// Terms that this model offers but does not need itself. Unless an extension names one, the host drops the
    /// rows that define it: those whose names begin with the term's and an underscore.
    pub dispensable: Vec<String>,
    /// The names of the terms on offer, for an extension that can use more than it needs. The host fills it in.
    pub terms: Vec<String>,
    /// Of the model that a backend gets: its objective is this times the instance's. The host fills it in, and a
    /// backend multiplies options in the objective's units, such as a cutoff, by it.
    pub objective_scale: Option<f64>,
}

/// A mixed-integer linear programme to minimise, for any solver. A formulation writes it in the instance's own
/// units, and the host may scale it for a backend.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Model {
    /// The variables.
    pub columns: Vec<Column>,
    /// What the formulation says about it.
    pub shape: Shape,
    rows: Rows,
    definitions: Rows,
}

impl Model {
    /// Adds a variable, and returns its index.
    pub fn add_column(&mut self, column: Column) -> usize {
        self.columns.push(column);
        self.columns.len() - 1
    }

    /// Adds `lower ≤ Σ coefficient · column ≤ upper`. Entries may come in any order, and repeats add up.
    pub fn add_row(
        &mut self,
        name: Term,
        lower: f64,
        upper: f64,
        entries: impl IntoIterator<Item = (usize, f64)>,
    ) {
        self.rows.push(name, lower, upper, entries);
    }

    /// Says which sum of columns a term is. A column's own name needs no definition.
    pub fn define(&mut self, term: Term, entries: impl IntoIterator<Item = (usize, f64)>) {
        self.definitions.push(term, f64::NEG_INFINITY, f64::INFINITY, entries);
    }

    /// The rows.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = RowView<'_>> {
        self.rows.iter()
    }

    /// The defined terms, each as a row without sides.
    pub fn definitions(&self) -> impl ExactSizeIterator<Item = RowView<'_>> {
        self.definitions.iter()
    }

    /// Drops the rows whose names `keep` refuses.
    pub fn retain_rows(&mut self, mut keep: impl FnMut(Term) -> bool) {
        self.rows.heads.retain(|(name, ..)| keep(*name));
    }

    /// The objective, at a value for each column.
    pub fn objective(&self, values: &[f64]) -> f64 {
        self.columns.iter().zip(values).map(|(column, value)| column.cost * value).sum()
    }

    /// The value of every column and defined term, given a value for each column.
    pub fn point(&self, values: &[f64]) -> Point {
        let columns = self.columns.iter().zip(values).map(|(column, value)| (column.name, *value));
        let defined = self.definitions().map(|term| (term.name, term.activity(values)));
        columns.chain(defined).filter(|(_, value)| *value != 0.0).collect()
    }

    /// A value for each column, read from a point.
    pub fn values(&self, point: &Point) -> Vec<f64> {
        self.columns.iter().map(|column| point.get(column.name)).collect()
    }

    /// Whether each integer column is within `tolerance` of a whole value that its bounds allow.
    pub fn is_integral(&self, values: &[f64], tolerance: f64) -> bool {
        self.columns.iter().zip(values).filter(|(column, _)| column.integer).all(|(column, value)| {
            (value - value.round()).abs() <= tolerance
                && (column.lower..=column.upper).contains(&value.round())
        })
    }

    /// The first column or row that `values` miss by more than `tolerance`, integrality included.
    pub fn violated(&self, values: &[f64], tolerance: f64) -> Option<Term> {
        let within =
            |value: f64, lower: f64, upper: f64| value >= lower - tolerance && value <= upper + tolerance;
        let column = self.columns.iter().zip(values).find(|(column, value)| {
            !within(**value, column.lower, column.upper)
                || column.integer && (*value - value.round()).abs() > tolerance
        });
        let row = || self.rows().find(|row| !within(row.activity(values), row.lower, row.upper));
        column.map(|(column, _)| column.name).or_else(|| row().map(|row| row.name))
    }
}
