//! Rows from outside the study, matched with its instances by label. Nothing in them has been checked.

use std::collections::HashMap;

use triplab_record::{ImportSettings, Status, Termination, Verdict};

use crate::pairs::Factors;
use crate::sheet::{Row, Sheet};
use crate::study::{Cell, Run, Study, grouped};
use crate::text::{count, distinct, listed, quoted, short_name, without_folders};

/// A warning names so many rows that match nothing.
const MOST_NAMED: usize = 20;

/// Finds an instance by its label, in any letter case that leaves no doubt.
pub(crate) struct Labels(HashMap<String, usize>);

impl Labels {
    pub fn new(study: &Study) -> Self {
        let labels = || study.cases.iter().map(|case| case.label.clone()).zip(0..);
        let folded = grouped(labels(), |(label, _)| label.to_lowercase());
        let unique =
            folded.into_iter().filter(|(_, same)| same.len() == 1).map(|(key, same)| (key, same[0].1));
        Self(unique.chain(labels()).collect())
    }

    pub fn case(&self, row: &Row) -> Option<usize> {
        let label = row.text("instance");
        self.0.get(label).or_else(|| self.0.get(&label.to_lowercase())).copied()
    }
}

/// The sentence that names the rows of `file` which match no instance, if there are any.
pub(crate) fn unmatched(study: &Study, file: &str, rows: &[Row]) -> Option<String> {
    let labels = distinct(rows.iter().map(|row| quoted(row.text("instance"))));
    let own = study.cases.iter().map(|case| case.label.as_str());
    let nearest = triplab_core::nearest(rows.first()?.text("instance"), own).unwrap_or_default();
    Some(format!(
        "No instance of this study matches {} of {file}: {}. Labels here look like {}.",
        count(rows.len(), "row"),
        listed(&labels, MOST_NAMED),
        quoted(nearest)
    ))
}

/// What a row claims, as a run of the given instance.
pub(crate) fn outside_run(row: &Row, case: usize) -> Result<Run, String> {
    let mut result = Verdict::default();
    result.objective = row.amount("objective")?;
    result.bound = row.number("bound")?;
    result.root_bound = row.number("root-bound")?;
    result.nodes = row.count("nodes")?;
    result.distance = row.amount("distance")?;
    result.termination = row.word("termination").unwrap_or(Termination::Finished);
    result.status = match (row.status(), result.objective) {
        (Some(Status::Infeasible), None) => Status::Infeasible,
        (Some(Status::Infeasible), Some(_)) => {
            return Err(row.error("an infeasible instance has an objective"));
        }
        (_, None) => Status::Unknown,
        (Some(Status::Optimal), _) => Status::Optimal,
        (None, objective) if objective == result.bound => Status::Optimal,
        _ => Status::Feasible,
    };
    if result.status == Status::Optimal {
        result.bound = result.bound.or(result.objective);
    }
    let seconds = row.amount("seconds")?;
    result.seconds = seconds.unwrap_or(0.0);
    Ok(Run {
        cell: Cell { case, seed: row.count("seed")?.unwrap_or(1), ..Cell::default() },
        result,
        vehicles: row.count("vehicles")?.map(|count| count as usize),
        trips: row.count("trips")?.map(|count| count as usize),
        unserved: row.count("unserved")?.map(|count| count as usize),
        is_untimed: seconds.is_none(),
        is_imported: true,
        ..Run::default()
    })
}

/// Makes a method of each import. One that cannot be used is a warning.
pub(crate) fn add_all(study: &mut Study) {
    for import in study.settings.imports.clone() {
        if let Err(cause) = add(study, &import) {
            let (name, file) = (quoted(&import.name), short_name(&import.file));
            study.warnings.push(without_folders(&format!("{name} is not imported from {file}: {cause}.")));
        }
    }
}

fn add(study: &mut Study, import: &ImportSettings) -> Result<(), String> {
    let sheet = Sheet::read(&import.file)?;
    let file = short_name(&import.file);
    let labels = Labels::new(study);
    let is_wanted = |row: &Row| import.method.as_ref().is_none_or(|method| row.text("method") == method);
    let (matched, others): (Vec<Row>, Vec<Row>) =
        sheet.rows().filter(is_wanted).partition(|row| labels.case(row).is_some());
    if matched.is_empty() && others.is_empty() {
        let methods = distinct(sheet.rows().map(|row| quoted(row.text("method"))));
        return Err(match &import.method {
            Some(_) if sheet.column("method").is_none() => "it has no column `method`".into(),
            Some(method) => format!("it has no method {}, only {}", quoted(method), listed(&methods, 6)),
            None => "it has no rows".into(),
        });
    }
    study.warnings.extend(unmatched(study, &file, &others));
    let mut runs = Vec::new();
    let mut foreign = Vec::new();
    for (row, case) in matched.iter().filter_map(|row| Some((row, labels.case(row)?))) {
        runs.push((row.text("method"), outside_run(row, case)?));
        let own = &study.cases[case];
        let differs = !row.text("hash").is_empty() && !own.hash.is_empty() && row.text("hash") != own.hash;
        foreign.extend(differs.then(|| own.label.clone()));
    }
    if !foreign.is_empty() {
        let labels = listed(&distinct(foreign), 4);
        study
            .warnings
            .push(format!("By their hashes, {file} solved other problems under the labels {labels}."));
    }
    let precision = sheet.precision("objective");
    let methods = grouped(runs, |(method, _)| *method);
    let several = methods.len() > 1;
    for (method, runs) in methods {
        let label = if several { format!("{}: {method}", import.name) } else { import.name.clone() };
        let method = study.methods.len();
        study.factors.push(Factors::of_import(&label));
        study.methods.push(label);
        study.imports.insert(method, Import { name: import.name.clone(), file: file.clone(), precision });
        study
            .imported
            .extend(runs.into_iter().map(|(_, run)| Run { cell: Cell { method, ..run.cell }, ..run }));
    }
    Ok(())
}

/// Where an imported method comes from.
pub(crate) struct Import {
    /// What the config calls it.
    pub name: String,
    pub file: String,
    /// How far its printed costs may be off.
    pub precision: f64,
}
