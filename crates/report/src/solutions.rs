//! Each instance's best solution, checked again against its file, as a picture and as JSON.

use std::collections::BTreeSet;
use std::path::Path;

use serde::Serialize;
use triplab_core::{Instance, ProblemOptions, Schedule, Solution, check};
use triplab_record::{Status, Termination};

use crate::LoadInstance;
use crate::output::{File, relative};
use crate::plot::titled_solution_svg;
use crate::study::{Case, Run, Study, best_run, grouped};
use crate::text::{FileNames, cost, listed, without_folders};

/// So many instances get plots of their own.
const MOST_PICTURES: usize = 8;

/// An instance that is plotted.
pub(crate) struct Picture {
    pub case: usize,
    /// What its files are called.
    pub name: String,
    /// The SVG of its best solution, or why there is none.
    pub solution: Result<String, String>,
}

#[derive(Default)]
pub(crate) struct BestSolutions {
    pub pictures: Vec<Picture>,
    pub files: Vec<File>,
    pub warnings: Vec<String>,
}

/// The keys of `solve --json`, and what it takes to check the solution.
#[derive(Serialize)]
struct SolutionFile<'a> {
    status: Status,
    termination: Termination,
    objective: Option<f64>,
    bound: Option<f64>,
    seconds: f64,
    distance: Option<f64>,
    vehicles: &'a Solution,
    unserved: Vec<usize>,
    instance: &'a str,
    hash: &'a str,
    /// Relative to the folder of this file.
    file: String,
    options: ProblemOptions,
    method: &'a str,
    seed: u64,
}

pub(crate) fn gather(study: &Study, out: &Path, load: &LoadInstance) -> BestSolutions {
    let best: Vec<&Run> =
        study.by_case().iter().filter_map(|runs| best_run(runs)).filter(|run| run.stated.is_none()).collect();
    let pictured = if study.is_brief { BTreeSet::new() } else { spread(best.len()) };
    let (mut gathered, mut names, mut unchecked) =
        (BestSolutions::default(), FileNames::default(), Vec::new());
    for (place, run) in
        best.into_iter().enumerate().filter(|(place, _)| study.settings.solutions || pictured.contains(place))
    {
        let case = study.case(run);
        let (name, solution) =
            (names.name(&case.label), study.record(run).and_then(|record| record.result.vehicles));
        let checked = match &solution {
            Some(solution) => check_again(case, run, solution, load),
            None => Err("its record holds no routes".into()),
        };
        if let Some(solution) = solution.filter(|_| study.settings.solutions) {
            gathered.files.push((format!("solutions/{name}.json"), json(study, run, &solution, out).into()));
        }
        unchecked.extend(checked.as_ref().err().map(|cause| (cause.clone(), case.label.clone())));
        if pictured.contains(&place) {
            let solution =
                checked.map(|(instance, schedule)| titled_solution_svg(&case.label, &instance, &schedule));
            gathered.pictures.push(Picture { case: run.cell.case, name, solution });
        }
    }
    for (cause, cases) in grouped(unchecked, |(cause, _)| cause.clone()) {
        let labels: Vec<String> = cases.into_iter().map(|(_, label)| label).collect();
        gathered
            .warnings
            .push(format!("The best solution of {} cannot be checked again: {cause}.", listed(&labels, 4)));
    }
    gathered
}

/// Places spread evenly over a list, from its first to its last.
fn spread(length: usize) -> BTreeSet<usize> {
    (0..MOST_PICTURES).map(|step| step * length.saturating_sub(1) / (MOST_PICTURES - 1)).collect()
}

fn check_again(
    case: &Case,
    run: &Run,
    solution: &Solution,
    load: &LoadInstance,
) -> Result<(Instance, Schedule), String> {
    let name = case.file.file_name().unwrap_or_default().to_string_lossy();
    let instance = load(&case.file, &case.options_in_use(), &case.hash).map_err(|cause| {
        match case.generated || case.file.exists() {
            true => without_folders(&cause.replace(&*case.file.to_string_lossy(), &name)),
            false => format!("{name} is gone"),
        }
    })?;
    let changed = |sign: String| format!("{name} has changed since the run ({sign})");
    let schedule = check(&instance, solution).map_err(|violation| changed(violation.to_string()))?;
    let (now, then) =
        (cost(instance.cost_scale.units(schedule.objective)), run.recorded().objective.map(cost));
    match then.filter(|then| *then != now) {
        Some(then) => Err(changed(format!("the solution costs {now}, and was recorded at {then}"))),
        None => Ok((instance, schedule)),
    }
}

fn json(study: &Study, run: &Run, vehicles: &Solution, out: &Path) -> String {
    let (case, result) = (study.case(run), run.recorded());
    let served: BTreeSet<_> = vehicles.trips().flatten().collect();
    let path = if case.generated { case.file.clone() } else { relative(&out.join("solutions"), &case.file) };
    let file = SolutionFile {
        status: result.status,
        termination: result.termination,
        objective: result.objective,
        bound: result.bound,
        seconds: result.seconds,
        distance: result.distance,
        vehicles,
        unserved: (1..=case.customers).filter(|customer| !served.contains(customer)).collect(),
        instance: &case.label,
        hash: &case.hash,
        file: path.display().to_string(),
        options: case.options_in_use(),
        method: study.method(run),
        seed: run.cell.seed,
    };
    serde_json::to_string(&file).expect("every key is a string") + "\n"
}
