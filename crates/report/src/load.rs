//! Reads folders into one [`Study`].
//!
//! Labels are only unique within a folder. Across folders, instances are the same if their hashes are, and
//! methods if their labels, plugins and limits are. Whatever merely shares a label gets its folder's name.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use triplab_core::Kind;
use triplab_record::{
    Folder, InstanceFacts, Manifest, PlannedRun, Record, ReportSettings, StoreError, Termination,
};

use crate::deadline::in_time;
use crate::output::normalised;
use crate::pairs::Factors;
use crate::study::{Case, Cell, Run, Setup, Stated, Study};
use crate::text::{distinct, quoted};
use crate::{imports, published, results};

/// So many whole records are in memory at once, while they are parsed in parallel.
const BATCH: usize = 512;

pub(crate) fn study(folders: &[PathBuf]) -> Result<Study, StoreError> {
    let mut loader = Loader::default();
    let mut titles = Vec::new();
    for path in folders {
        let folder = Folder::new(path);
        let table = path.join(results::FILE);
        let (mut manifest, rows) = match folder.manifest() {
            Err(StoreError::Missing(_)) if table.is_file() => {
                let read =
                    published::read(path).map_err(|cause| StoreError::Damaged { path: table, cause })?;
                (read.0, Some(read.1))
            }
            manifest => (manifest?, None),
        };
        merge(&mut loader.study.settings, std::mem::take(&mut manifest.report), path);
        titles.push(if manifest.title.is_empty() { folder_name(path) } else { manifest.title.clone() });
        loader.add_folder(folder, manifest, rows);
    }
    let mut study = loader.finish();
    study.title = distinct(titles).join(" + ");
    imports::add_all(&mut study);
    choose_baseline(&mut study);
    Ok(study)
}

/// Adds one folder's settings. Where only one choice can hold, the first folder's does.
fn merge(all: &mut ReportSettings, own: ReportSettings, folder: &Path) {
    all.paper |= own.paper;
    all.solutions |= own.solutions;
    all.baseline = all.baseline.take().or(own.baseline);
    all.best_known.extend(own.best_known.iter().map(|file| normalised(&folder.join(file))));
    for mut import in own.imports {
        import.file = normalised(&folder.join(&import.file));
        if all.imports.iter().all(|known| known.name != import.name) {
            all.imports.push(import);
        }
    }
    if all.table == Default::default() {
        all.table = own.table;
    }
    for figure in own.figures {
        if all.figures.iter().all(|known| known.name != figure.name) {
            all.figures.push(figure);
        }
    }
}

fn folder_name(path: &Path) -> String {
    normalised(path).file_name().unwrap_or_default().to_string_lossy().into()
}

fn choose_baseline(study: &mut Study) {
    let Some(name) = study.settings.baseline.clone() else { return };
    match study.named(std::slice::from_ref(&name)).first() {
        Some(method) => study.baseline = *method,
        None => study
            .warnings
            .push(format!("The baseline {} is no method here, so the first is used.", quoted(&name))),
    }
}

#[derive(Default)]
struct Loader {
    study: Study,
    /// Each method's own label, and the set-up of one of its runs.
    methods: Vec<(String, Option<usize>)>,
    case_by_label: HashMap<String, usize>,
    case_by_hash: HashMap<String, usize>,
    /// The set-ups seen under each label, which keeps the search for an equal one short.
    setups_by_label: HashMap<String, Vec<usize>>,
    /// The place among the runs of each instance, method and seed that has a record.
    filled: HashMap<(usize, usize, u64), usize>,
    absent: Vec<(Cell, Option<String>)>,
}

/// A planned run and what its record says, before its labels are matched with other folders'.
struct Entry {
    planned: PlannedRun,
    /// The run with the facts of its instance, or else the damage to its record, if it has one.
    outcome: Result<(Run, InstanceFacts), Option<String>>,
}

impl Loader {
    /// A published folder has `rows` in place of records.
    fn add_folder(&mut self, folder: Folder, manifest: Manifest, rows: Option<Vec<(Record, Stated)>>) {
        self.study.states_factors |= !manifest.factors.is_empty();
        let mut entries = Vec::with_capacity(manifest.runs.len());
        let mut planned = manifest.runs.into_iter();
        for ((record, stated), planned) in rows.into_iter().flatten().zip(planned.by_ref()) {
            let (run, facts) = self.slim(record, &planned.method);
            let Stated { vehicles, trips, unserved, .. } = stated;
            let run = Run { vehicles, trips, unserved, stated: Some(stated), ..run };
            entries.push(Entry { planned, outcome: Ok((run, facts)) });
        }
        while planned.len() > 0 {
            let batch: Vec<PlannedRun> = planned.by_ref().take(BATCH).collect();
            let records: Vec<_> = batch.par_iter().map(|run| folder.record(&run.id)).collect();
            entries
                .extend(batch.into_iter().zip(records).map(|(run, record)| self.entry(&folder, run, record)));
        }
        let (mut facts, mut setups) = (HashMap::new(), HashMap::new());
        for entry in &entries {
            if let Ok((run, instance)) = &entry.outcome {
                facts.entry(entry.planned.instance.clone()).or_insert_with(|| instance.clone());
                setups.entry(entry.planned.method.clone()).or_insert(run.setup);
            }
        }
        let (mut cases, mut methods, mut taken) = (HashMap::new(), HashMap::new(), HashSet::new());
        for Entry { planned, outcome } in entries {
            let case = *cases.entry(planned.instance.clone()).or_insert_with_key(|label| {
                self.place_case(&folder, &planned, facts.remove(label).unwrap_or_default(), &mut taken)
            });
            let method = *methods.entry(planned.method.clone()).or_insert_with_key(|label| {
                let setup = setups.get(label).copied();
                let factors = self.factors(Factors::of_planned(manifest.factors.get(label), &planned), setup);
                let is_published = outcome.as_ref().is_ok_and(|(run, _)| run.stated.is_some());
                self.place_method(&folder, label, setup, factors, is_published)
            });
            let cell = Cell { case, method, seed: planned.seed, axes: planned.axes };
            match outcome {
                Ok((run, _)) => self.place_run(Run { cell, ..run }),
                Err(damage) => self.absent.push((cell, damage)),
            }
        }
        self.study.folders.push(folder);
    }

    /// The first folder's record counts, unless it crashed and was run again in another.
    fn place_run(&mut self, run: Run) {
        let (runs, cell) = (&mut self.study.runs, &run.cell);
        let place = *self.filled.entry((cell.case, cell.method, cell.seed)).or_insert(runs.len());
        match runs.get_mut(place) {
            None => runs.push(run),
            Some(first) if first.result.termination == Termination::Crash => *first = run,
            Some(_) => {}
        }
    }

    fn entry(&mut self, folder: &Folder, planned: PlannedRun, record: Result<Record, StoreError>) -> Entry {
        let outcome = match record {
            Ok(record) => Ok(self.slim(record, &planned.method)),
            Err(StoreError::Missing(_)) => Err(None),
            Err(error) => {
                let path = folder.record_path(&planned.id).display().to_string();
                let cause = error.to_string().replace(&path, &format!("records/{}.json", planned.id));
                Err(Some(format!(
                    "{}, {}, seed {}: {cause}",
                    planned.instance,
                    quoted(&planned.method),
                    planned.seed
                )))
            }
        };
        Entry { planned, outcome }
    }

    fn slim(&mut self, record: Record, method: &str) -> (Run, InstanceFacts) {
        let Record {
            id,
            plugins,
            time_limit,
            memory_limit,
            threads,
            triplab,
            machine,
            mut result,
            usage,
            instance,
            search,
            ..
        } = record;
        let setup = self.place_setup(
            method,
            Setup { plugins, time_limit, memory_limit, threads, triplab, machine, search },
        );
        let solution = result.vehicles.take();
        let served = solution.as_ref().map(|solution| solution.trips().map(Vec::len).sum());
        let early = in_time(&result, time_limit);
        let trajectory = std::mem::take(&mut result.trajectory);
        let found = trajectory.iter().filter_map(|point| Some((point.seconds, point.objective?)));
        let mut improvements: Vec<_> =
            found.chain(result.objective.map(|cost| (result.seconds, cost))).collect();
        improvements.dedup_by(|later, earlier| later.1 >= earlier.1);
        improvements.shrink_to_fit();
        result.statistics.clear();
        let late = early.map(|early| Box::new(std::mem::replace(&mut result, early)));
        result.trajectory = Vec::new();
        let run = Run {
            late,
            folder: self.study.folders.len(),
            vehicles: solution.as_ref().map(|solution| solution.days.len()),
            trips: solution.as_ref().map(|solution| solution.trips().count()),
            unserved: served.map(|served| instance.customers.saturating_sub(served)),
            setup,
            id,
            result,
            usage,
            improvements,
            ..Run::default()
        };
        (run, instance)
    }

    fn place_setup(&mut self, method: &str, setup: Setup) -> usize {
        let (setups, known) =
            (&mut self.study.setups, self.setups_by_label.entry(method.into()).or_default());
        known.iter().copied().find(|known| setups[*known] == setup).unwrap_or_else(|| {
            known.push(setups.len());
            setups.push(setup);
            setups.len() - 1
        })
    }

    /// `taken` holds the instances that this folder's other labels stand for.
    fn place_case(
        &mut self,
        folder: &Folder,
        planned: &PlannedRun,
        InstanceFacts { hash, customers, rounding, .. }: InstanceFacts,
        taken: &mut HashSet<usize>,
    ) -> usize {
        let cases = &mut self.study.cases;
        let generated = planned.generated;
        let file =
            if generated { planned.file.clone() } else { normalised(&folder.path().join(&planned.file)) };
        let same = |case: &Case| match hash.is_empty() || case.hash.is_empty() {
            true => case.file.file_name() == file.file_name() && case.options == planned.options,
            false => case.hash == hash,
        };
        let candidates = [self.case_by_label.get(&planned.instance), self.case_by_hash.get(&hash)];
        let known = candidates
            .into_iter()
            .flatten()
            .copied()
            .find(|case| !taken.contains(case) && same(&cases[*case]));
        let index = known.unwrap_or_else(|| {
            let label = free_label(&planned.instance, folder, |label| self.case_by_label.contains_key(label));
            self.case_by_label.insert(label.clone(), cases.len());
            cases.push(Case { label, file, generated, options: planned.options.clone(), ..Case::default() });
            cases.len() - 1
        });
        if !hash.is_empty() {
            self.case_by_hash.entry(hash.clone()).or_insert(index);
            let case = &mut cases[index];
            (case.hash, case.customers, case.rounding) = (hash, customers, rounding);
        }
        taken.insert(index);
        index
    }

    /// Completes a method's factors from one of its records, for a manifest that states none.
    fn factors(&self, mut factors: Factors, setup: Option<usize>) -> Factors {
        let Some(setup) = setup.map(|setup| &self.study.setups[setup]) else { return factors };
        let backend = setup.plugins.iter().find(|plugin| plugin.kind == Kind::Backend);
        factors.0.extend(backend.map(|plugin| ("backend".into(), plugin.name.clone())));
        factors.0.extend(setup.search.root_only.then(|| ("root-only".into(), "true".into())));
        factors
    }

    /// A published method joins no other, since its plugins are not known.
    fn place_method(
        &mut self,
        folder: &Folder,
        label: &str,
        setup: Option<usize>,
        factors: Factors,
        is_published: bool,
    ) -> usize {
        let given = |setup: usize| {
            let setup = &self.study.setups[setup];
            (&setup.plugins, &setup.search, setup.time_limit, setup.memory_limit, setup.threads)
        };
        let same = |(name, known): &(String, Option<usize>)| {
            !is_published && name == label && known.zip(setup).is_none_or(|(a, b)| given(a) == given(b))
        };
        if let Some(index) = self.methods.iter().position(same) {
            self.methods[index].1 = self.methods[index].1.or(setup);
            return index;
        }
        let shown = free_label(label, folder, |label| self.study.methods.iter().any(|used| used == label));
        self.study.methods.push(shown);
        self.study.factors.push(factors);
        self.methods.push((label.into(), setup));
        self.methods.len() - 1
    }

    /// A run is only absent if no folder has it.
    fn finish(mut self) -> Study {
        self.absent.sort_by_key(|(_, damage)| damage.is_none());
        let mut counted = HashSet::new();
        for (cell, damage) in self.absent {
            let key = (cell.case, cell.method, cell.seed);
            if !self.filled.contains_key(&key) && counted.insert(key) {
                self.study.absent.push(cell);
                self.study.damaged.extend(damage);
            }
        }
        self.study.runs.sort_by_key(|run| (run.cell.case, run.cell.method, run.cell.seed));
        self.study
    }
}

fn free_label(label: &str, folder: &Folder, is_used: impl Fn(&str) -> bool) -> String {
    let (mut free, mut copy) = (label.to_string(), 0);
    while is_used(&free) {
        copy += 1;
        let number = if copy > 1 { format!(" {copy}") } else { String::new() };
        free = format!("{label} ({}{number})", folder_name(folder.path()));
    }
    free
}
