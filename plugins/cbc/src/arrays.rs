use std::ffi::c_int;

use triplab_core::{Column, Model};

/// A model by columns, as both CBC and its LP solver load it.
pub(crate) struct Arrays {
    pub starts: Vec<c_int>,
    pub rows: Vec<c_int>,
    pub coefficients: Vec<f64>,
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    pub costs: Vec<f64>,
    pub row_lower: Vec<f64>,
    pub row_upper: Vec<f64>,
}

/// COIN-OR's infinity is the largest finite number.
pub(crate) fn finite(value: f64) -> f64 {
    value.clamp(f64::MIN, f64::MAX)
}

impl Arrays {
    pub fn new(model: &Model) -> Self {
        let mut entries = vec![Vec::new(); model.columns.len()];
        for (index, row) in model.rows().enumerate() {
            row.entries()
                .for_each(|(column, coefficient)| entries[column].push((index as c_int, coefficient)));
        }
        let mut starts = vec![0];
        for column in &entries {
            starts.push(starts[starts.len() - 1] + column.len() as c_int);
        }
        let (rows, coefficients) = entries.into_iter().flatten().unzip();
        let of_columns = |field: fn(&Column) -> f64| model.columns.iter().map(field).map(finite).collect();
        Self {
            starts,
            rows,
            coefficients,
            lower: of_columns(|column| column.lower),
            upper: of_columns(|column| column.upper),
            costs: of_columns(|column| column.cost),
            row_lower: model.rows().map(|row| finite(row.lower)).collect(),
            row_upper: model.rows().map(|row| finite(row.upper)).collect(),
        }
    }
}
