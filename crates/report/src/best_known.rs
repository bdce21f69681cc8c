//! The best known solution of each instance: from this study, from `best-known` files and from imports.
//!
//! A hash names a problem, so what is matched by hash can refute a run. A label does not state every option, so
//! what is matched by label only raises doubts, and is not used where this study's bounds rule it out.

use std::collections::HashMap;
use std::path::Path;

use crate::contradictions::{FINAL_TOLERANCE, bound_in_words, exceeds};
use crate::imports::{Labels, outside_run, unmatched};
use crate::sheet::Sheet;
use crate::study::{Claim, Known, Run, Study};
use crate::text::{cost, distinct, quoted, short_name, without_folders};

/// A row of a `best-known` file, or of an import.
struct Outside {
    case: usize,
    objective: Option<f64>,
    bound: Option<f64>,
    source: String,
    /// How far its printed values may be off, if it is matched by label.
    precision: Option<f64>,
}

impl Outside {
    fn new(run: &Run, source: String, precision: Option<f64>) -> Self {
        Self {
            case: run.cell.case,
            objective: run.result.objective,
            bound: run.claimed_bound(),
            source,
            precision,
        }
    }
}

fn lower(claim: &mut Option<Claim>, value: Option<f64>, outside: bool, source: impl Fn() -> String) {
    if let Some(value) = value.filter(|value| claim.as_ref().is_none_or(|known| *value < known.value)) {
        *claim = Some(Claim { value, source: source(), outside });
    }
}

fn raise(claim: &mut Option<Claim>, value: Option<f64>, outside: bool, source: impl Fn() -> String) {
    if let Some(value) = value.filter(|value| claim.as_ref().is_none_or(|known| *value > known.value)) {
        *claim = Some(Claim { value, source: source(), outside });
    }
}

/// Fills in what is known of each instance. Instances with one hash share it, whatever their labels.
pub(crate) fn settle(study: &mut Study) {
    let rows = read_references(study);
    let mut by_hash: HashMap<String, Known> = HashMap::new();
    for run in &study.runs {
        let known = by_hash.entry(study.case(run).hash.clone()).or_default();
        let objective = run.recorded().objective;
        lower(&mut known.best, objective, false, || study.describe(run));
        raise(&mut known.own_bound, run.claimed_bound(), false, || study.describe(run));
        known.worst = known.worst.into_iter().chain(objective).reduce(f64::max);
    }
    for row in rows.iter().filter(|row| row.precision.is_none()) {
        let known = by_hash.entry(study.cases[row.case].hash.clone()).or_default();
        lower(&mut known.best, row.objective, true, || row.source.clone());
        raise(&mut known.outside_bound, row.bound, true, || row.source.clone());
        known.is_referenced |= row.objective.is_some();
    }
    by_hash.values_mut().for_each(|known| known.checked = known.best.clone());
    for run in &study.runs {
        let known = by_hash.entry(study.case(run).hash.clone()).or_default();
        let witness = run.result.audit.and_then(|audit| audit.objective);
        lower(&mut known.checked, witness, false, || "the audit".into());
        lower(&mut known.best, run.stated.and_then(|stated| stated.best), true, String::new);
        known.is_referenced |= known.best.as_ref().is_some_and(|best| best.outside);
    }
    for case in &mut study.cases {
        case.known = by_hash.get(&case.hash).cloned().unwrap_or_default();
    }

    for row in rows.iter().filter(|row| row.precision.is_some()) {
        weigh(study, row);
    }
    for index in 0..study.imported.len() {
        let run = &study.imported[index];
        let precision = study.imports[&run.cell.method].precision;
        let row = Outside::new(run, quoted(study.method(run)), Some(precision));
        study.imported[index].is_doubted = !weigh(study, &row);
    }
    study.doubts = distinct(std::mem::take(&mut study.doubts));
}

/// Takes a row that is matched by label, unless the study contradicts it. Says whether it did.
fn weigh(study: &mut Study, row: &Outside) -> bool {
    let case = &mut study.cases[row.case];
    let known = &mut case.known;
    let is_above =
        |bound: f64, cost: f64| exceeds(bound, cost + row.precision.unwrap_or(0.0), FINAL_TOLERANCE);
    let line = |claimant: &str, bound: f64, finder: &str, value: f64| {
        let claim = bound_in_words(bound);
        format!("{}: {claimant} {claim}, but {finder} has a solution of cost {}.", case.label, cost(value))
    };
    let too_cheap =
        known.own_bound.as_ref().zip(row.objective).filter(|(own, value)| is_above(own.value, *value));
    let too_high = known.checked.as_ref().zip(row.bound).filter(|(own, bound)| is_above(*bound, own.value));
    study.doubts.extend(too_cheap.map(|(own, value)| line(&own.source, own.value, &row.source, value)));
    study.doubts.extend(too_high.map(|(own, bound)| line(&row.source, bound, &own.source, own.value)));
    let stands = too_cheap.is_none() && too_high.is_none();
    if too_cheap.is_none() {
        // A cost that was rounded down for print is no better than the proven bound.
        let floor = known.own_bound.as_ref().map_or(0.0, |bound| bound.value);
        lower(&mut known.best, row.objective.map(|value| value.max(floor)), true, || row.source.clone());
        known.is_referenced |= row.objective.is_some();
    }
    stands
}

fn read_references(study: &mut Study) -> Vec<Outside> {
    let mut rows = Vec::new();
    let mut warnings = Vec::new();
    for path in study.settings.best_known.clone() {
        let name = short_name(&path);
        let failure = match read(study, &path, &mut warnings) {
            Ok(read)
                if read.iter().any(|row| row.objective.or(row.bound).is_some()) || study.runs.is_empty() =>
            {
                rows.extend(read);
                continue;
            }
            Ok(_) => format!("The best known values in {name} match no instance of this study."),
            Err(cause) => without_folders(&format!("The best known values in {name} are not used: {cause}.")),
        };
        warnings.push(failure);
        study.unusable_references.push(name);
    }
    study.warnings.extend(distinct(warnings));
    rows
}

/// The rows that match an instance: by hash where they have one, and else by label.
fn read(study: &Study, path: &Path, warnings: &mut Vec<String>) -> Result<Vec<Outside>, String> {
    let sheet = Sheet::read(path)?;
    let file = short_name(path);
    let labels = Labels::new(study);
    let hashes: HashMap<&str, usize> = study.cases.iter().map(|case| case.hash.as_str()).zip(0..).collect();
    let precision = sheet.precision("objective");
    let mut matched = Vec::new();
    let mut others = Vec::new();
    for row in sheet.rows() {
        let by_label = row.text("hash").is_empty();
        let case = if by_label { labels.case(&row) } else { hashes.get(row.text("hash")).copied() };
        let source = match row.text("method") {
            "" => file.clone(),
            method => format!("{} in {file}", quoted(method)),
        };
        match case {
            Some(case) => {
                matched.push(Outside::new(&outside_run(&row, case)?, source, by_label.then_some(precision)))
            }
            None => others.extend(by_label.then_some(row)),
        }
    }
    // A list of best known values often covers more than the study, so its other rows only matter as a hint.
    if distinct(matched.iter().map(|row| study.cases[row.case].hash.clone())).len() < hashes.len() {
        warnings.extend(unmatched(study, &file, &others));
    }
    Ok(matched)
}
