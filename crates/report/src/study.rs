//! One or more folders as a single study: methods, instances and the runs that join them.

use std::collections::{BTreeMap, HashMap};
use std::hash::Hash;
use std::path::PathBuf;

use triplab_core::{ProblemOptions, Rounding};
use triplab_record::{
    Folder, Machine, PluginUse, Record, ReportSettings, SearchSettings, Status, Usage, Verdict,
};

use crate::imports::Import;
use crate::pairs::Factors;
use crate::text::quoted;

/// More classes than this are just the files' names.
pub(crate) const MOST_CLASSES: usize = 12;

#[derive(Default)]
pub(crate) struct Study {
    pub title: String,
    pub folders: Vec<Folder>,
    /// The study's own methods, and then the imported ones.
    pub methods: Vec<String>,
    /// In step with the methods.
    pub factors: Vec<Factors>,
    /// A manifest states them, so they were not just derived from labels.
    pub states_factors: bool,
    /// The source of each imported method.
    pub imports: BTreeMap<usize, Import>,
    /// The method that the others are compared with.
    pub baseline: usize,
    pub cases: Vec<Case>,
    pub setups: Vec<Setup>,
    /// The runs that have a record.
    pub runs: Vec<Run>,
    /// The rows of imports, whose set-up is unknown.
    pub imported: Vec<Run>,
    /// The runs whose record is missing or damaged.
    pub absent: Vec<Cell>,
    pub damaged: Vec<String>,
    pub warnings: Vec<String>,
    /// Contradictions with what is matched by label. They fail no command.
    pub doubts: Vec<String>,
    /// The `best-known` files that gave nothing.
    pub unusable_references: Vec<String>,
    /// Those of all folders together, with paths that hold from anywhere.
    pub settings: ReportSettings,
    /// Write only what answers the study's question.
    pub is_brief: bool,
}

/// An instance: a file under one choice of problem options.
#[derive(Default)]
pub(crate) struct Case {
    pub label: String,
    /// The tests take each file as one sample.
    pub file: PathBuf,
    /// `file` is no path, but a source and its seed.
    pub generated: bool,
    pub options: ProblemOptions,
    /// Empty until a run has ended.
    pub hash: String,
    pub customers: usize,
    /// The one in use, chosen or not.
    pub rounding: Option<Rounding>,
    pub known: Known,
}

/// What is known of an instance's optimum.
#[derive(Clone, Default)]
pub(crate) struct Known {
    /// The cheapest solution of a run, a reference or an import, from which gaps are measured.
    pub best: Option<Claim>,
    /// The cheapest that can refute a claim: a run's, the audit's, or one that is matched by hash.
    pub checked: Option<Claim>,
    /// The dearest of the runs' solutions.
    pub worst: Option<f64>,
    /// The highest bound of a run. This and the next are infinite for "infeasible".
    pub own_bound: Option<Claim>,
    /// The highest bound that is matched by hash.
    pub outside_bound: Option<Claim>,
    /// There is a solution from outside the study.
    pub is_referenced: bool,
}

/// A cost or a bound, and who vouches for it.
#[derive(Clone)]
pub(crate) struct Claim {
    pub value: f64,
    pub source: String,
    /// It comes from a reference.
    pub outside: bool,
}

/// What a run was given, which most runs of a method share.
#[derive(PartialEq)]
pub(crate) struct Setup {
    pub plugins: Vec<PluginUse>,
    pub time_limit: f64,
    pub memory_limit: Option<u64>,
    pub threads: usize,
    pub triplab: String,
    pub machine: Machine,
    pub search: SearchSettings,
}

/// A place in the study's grid.
#[derive(Default)]
pub(crate) struct Cell {
    pub case: usize,
    pub method: usize,
    pub seed: u64,
    pub axes: BTreeMap<String, String>,
}

#[derive(Default)]
pub(crate) struct Run {
    pub cell: Cell,
    pub setup: usize,
    pub folder: usize,
    pub id: String,
    /// As it stood at the time limit. Without its solution and its trajectory, which would not fit in memory for a
    /// large study.
    pub result: Verdict,
    /// The recorded result, where that is better than what came in time.
    pub late: Option<Box<Verdict>>,
    pub usage: Usage,
    pub vehicles: Option<usize>,
    pub trips: Option<usize>,
    pub unserved: Option<usize>,
    /// When each better solution was found, and its cost.
    pub improvements: Vec<(f64, f64)>,
    /// For a run that is known from `results.csv` alone.
    pub stated: Option<Stated>,
    pub is_imported: bool,
    /// It is imported, and states no time.
    pub is_untimed: bool,
    /// It is imported, and the study contradicts it.
    pub is_doubted: bool,
}

/// What `results.csv` states in place of a run's solution and trajectory.
#[derive(Clone, Copy)]
pub(crate) struct Stated {
    pub best: Option<f64>,
    pub primal_integral: Option<f64>,
    pub vehicles: Option<usize>,
    pub trips: Option<usize>,
    pub unserved: Option<usize>,
}

impl Run {
    pub fn leaves_customers_out(&self) -> bool {
        self.unserved.is_some_and(|count| count > 0)
    }

    pub fn is_proven(&self) -> bool {
        matches!(self.result.status, Status::Optimal | Status::Infeasible)
    }

    /// The result with all that came late.
    pub fn recorded(&self) -> &Verdict {
        self.late.as_deref().unwrap_or(&self.result)
    }

    /// Infinite for "infeasible".
    pub fn claimed_bound(&self) -> Option<f64> {
        let result = self.recorded();
        if result.status == Status::Infeasible { Some(f64::INFINITY) } else { result.bound }
    }

    /// The cuts and lazy rows of all its plugins.
    pub fn cuts(&self) -> Option<usize> {
        match self.result.cuts.is_empty() {
            true => Some(self.result.model.as_ref()?.cuts.values().sum()),
            false => Some(self.result.cuts.values().map(|facts| facts.root + facts.tree + facts.lazy).sum()),
        }
    }
}

impl Case {
    /// Its options, with the rounding that the runs used: the default may have changed since.
    pub fn options_in_use(&self) -> ProblemOptions {
        let mut options = self.options.clone();
        options.rounding = options.rounding.or(self.rounding);
        options
    }

    /// The cost from which gaps are measured.
    pub fn best(&self) -> Option<f64> {
        self.known.best.as_ref().map(|best| best.value)
    }

    /// The file's name without its ending.
    pub fn stem(&self) -> String {
        self.file.file_stem().unwrap_or_default().to_string_lossy().into()
    }

    /// The letters that open the file's name, such as Solomon's C, R and RC.
    pub fn class(&self) -> String {
        let letters: String = self.stem().chars().take_while(|c| c.is_alphabetic()).collect();
        if letters.is_empty() { "other".into() } else { letters.to_uppercase() }
    }
}

impl Study {
    /// Whether any solution leaves an optional customer out.
    pub fn leaves_customers_out(&self) -> bool {
        self.all_runs().any(Run::leaves_customers_out)
    }

    pub fn case(&self, run: &Run) -> &Case {
        &self.cases[run.cell.case]
    }

    pub fn method(&self, run: &Run) -> &str {
        &self.methods[run.cell.method]
    }

    /// Of a run that is not imported.
    pub fn setup(&self, run: &Run) -> &Setup {
        &self.setups[run.setup]
    }

    /// A method's label in a table or a figure.
    pub fn shown(&self, method: usize) -> String {
        let label = &self.methods[method];
        if self.imports.contains_key(&method) { format!("{label} (unchecked)") } else { label.clone() }
    }

    /// The methods that these labels name. An import of several methods stands for them all.
    pub fn named(&self, labels: &[String]) -> Vec<usize> {
        let is_named = |method: usize, label: &String| {
            self.methods[method] == *label
                || self.imports.get(&method).is_some_and(|import| import.name == *label)
        };
        let methods =
            labels.iter().flat_map(|label| (0..self.methods.len()).filter(move |m| is_named(*m, label)));
        grouped(methods, |method| *method).into_iter().map(|(method, _)| method).collect()
    }

    /// The recorded runs and the imported ones.
    pub fn all_runs(&self) -> impl Iterator<Item = &Run> {
        self.runs.iter().chain(&self.imported)
    }

    /// Whether a run can be set against a solution other than its own.
    pub fn has_rival(&self, run: &Run) -> bool {
        self.case(run).known.is_referenced || self.runs.len() + self.absent.len() > self.cases.len()
    }

    /// A run inside a sentence about its instance.
    pub fn describe(&self, run: &Run) -> String {
        format!("{} (seed {})", quoted(self.method(run)), run.cell.seed)
    }

    /// A run's whole record, read again.
    pub fn record(&self, run: &Run) -> Option<Record> {
        run.stated.is_none().then(|| self.folders[run.folder].record(&run.id).ok())?
    }

    /// Each method's runs, in the order of [`Study::methods`].
    pub fn by_method<'a>(&self, runs: impl IntoIterator<Item = &'a Run>) -> Vec<Vec<&'a Run>> {
        let mut groups = vec![Vec::new(); self.methods.len()];
        runs.into_iter().for_each(|run| groups[run.cell.method].push(run));
        groups
    }

    /// Each instance's runs, in the order of [`Study::cases`].
    pub fn by_case(&self) -> Vec<Vec<&Run>> {
        let mut groups = vec![Vec::new(); self.cases.len()];
        self.runs.iter().for_each(|run| groups[run.cell.case].push(run));
        groups
    }

    /// Each method's runs on the instances that every method with a record has run.
    pub fn common_runs(&self) -> Vec<Vec<&Run>> {
        let methods = |runs: &[&Run]| grouped(runs, |run| run.cell.method).len();
        let active = methods(&self.runs.iter().collect::<Vec<_>>());
        self.by_method(self.by_case().into_iter().filter(|runs| methods(runs) == active).flatten())
    }
}

/// The run with the cheapest solution; among equals, the one with the highest bound.
pub(crate) fn best_run<'a>(runs: &[&'a Run]) -> Option<&'a Run> {
    let solved = runs
        .iter()
        .filter_map(|run| Some((*run, run.recorded().objective?, run.recorded().bound.unwrap_or(0.0))));
    solved.min_by(|a, b| a.1.total_cmp(&b.1).then(b.2.total_cmp(&a.2))).map(|best| best.0)
}

/// The items by their key, in order of first appearance.
pub(crate) fn grouped<T, K: Clone + Eq + Hash>(
    items: impl IntoIterator<Item = T>,
    key: impl Fn(&T) -> K,
) -> Vec<(K, Vec<T>)> {
    let (mut places, mut groups) = (HashMap::new(), Vec::new());
    for item in items {
        let place = *places.entry(key(&item)).or_insert_with_key(|key| {
            groups.push((key.clone(), Vec::new()));
            groups.len() - 1
        });
        groups[place].1.push(item);
    }
    groups
}
