//! Which runs still have to be done, and why.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap, HashSet};
use std::fmt;
use std::str::FromStr;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use triplab_record::{PlannedRun, Record, Status, StoreError, Termination};

use crate::{Result, Study, identity};

/// One of several disjoint parts of a study, written `2/8`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    pub(crate) number: usize,
    pub(crate) count: usize,
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let numbers =
            text.split_once('/').and_then(|(number, count)| number.parse().ok().zip(count.parse().ok()));
        let shard = numbers.filter(|(number, count)| (1..=*count).contains(number));
        shard.map(|(number, count)| Self { number, count }).ok_or("write it K/N, with K from 1 to N".into())
    }
}

/// Which of a study's runs to do. It never gains a field: [`StudySettings`](crate::StudySettings) does.
#[derive(Clone, Copy, Debug, Default)]
pub struct Selection {
    /// Count a record as current if only the code of its plugins has changed.
    pub keep_results: bool,
    /// Only this part.
    pub shard: Option<Shard>,
}

/// Why a run has to be done.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// It has no record.
    Missing,
    /// It has only a record from before these things changed.
    Changed(Vec<String>),
    /// Its record is of a crash or a failure.
    Failed,
    /// Its record is unreadable, as the text says.
    Damaged(String),
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Missing => f.write_str("not run yet"),
            Self::Changed(what) => write!(f, "changed: {}", what.join(", ")),
            Self::Failed => f.write_str("failed last time"),
            Self::Damaged(cause) => f.write_str(cause),
        }
    }
}

/// What is left of a study. Cells of the grid that share a record count once.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Backlog {
    /// The runs to do, by their place in the manifest.
    pub runs: Vec<(usize, Reason)>,
    /// How many have a current record.
    pub done: usize,
    /// The runs whose record from an earlier build is kept, and that record's id.
    pub kept: Vec<(usize, String)>,
    /// The wall time if every run reaches its time limit.
    pub worst_case_seconds: f64,
    /// How many of those done made a claim that a checked solution refutes.
    pub refuted: usize,
}

/// Whether a run with this record is done again. A limit that it reached would only be reached again.
pub(crate) fn has_failed(record: &Record) -> bool {
    record.result.status == Status::Failed || record.result.termination == Termination::Crash
}

impl Study {
    /// Compares the plan with the folder. It writes nothing.
    pub fn backlog(&self, selection: Selection) -> Result<Backlog> {
        let mut runs = self.distinct_runs();
        if let Some(Shard { number, count }) = selection.shard {
            // By id, so that shards stay disjoint when the config is reordered between their starts.
            runs.sort_by_key(|run| &self.manifest().runs[*run].id);
            runs = runs.into_iter().skip(number - 1).step_by(count).collect();
            runs.sort();
        }
        let mut backlog = self.survey(&runs)?;
        if backlog.runs.iter().any(|(_, reason)| *reason == Reason::Missing) {
            self.recall(&mut backlog, selection.keep_results);
        }
        backlog.worst_case_seconds = self.worst_case(&backlog);
        Ok(backlog)
    }

    /// The first cell of the grid with each id.
    pub(crate) fn distinct_runs(&self) -> Vec<usize> {
        let mut seen = HashSet::new();
        (0..self.runs.len()).filter(|run| seen.insert(&self.manifest().runs[*run].id)).collect()
    }

    pub(crate) fn survey(&self, runs: &[usize]) -> Result<Backlog> {
        let refuted = AtomicUsize::new(0);
        let examine = |run: &usize| match self.folder.record(&self.manifest().runs[*run].id) {
            Ok(record) if has_failed(&record) => Some(Ok((*run, Reason::Failed))),
            Ok(record) => {
                refuted.fetch_add(record.result.refuted_claim.is_some().into(), Ordering::Relaxed);
                None
            }
            Err(StoreError::Missing(_)) => Some(Ok((*run, Reason::Missing))),
            Err(error @ StoreError::Damaged { .. }) => Some(Ok((*run, Reason::Damaged(error.to_string())))),
            Err(error) => Some(Err(error)),
        };
        let left: Vec<_> = runs.par_iter().filter_map(examine).collect::<Result<_, _>>()?;
        Ok(Backlog {
            done: runs.len() - left.len(),
            runs: left,
            refuted: refuted.into_inner(),
            ..Backlog::default()
        })
    }

    /// Looks for each missing run's predecessor: the same run on another build, or what last had its labels.
    fn recall(&self, backlog: &mut Backlog, keep_results: bool) {
        let rebuilt = self.former_builds();
        let former = self.folder.manifest().map(|manifest| manifest.runs).unwrap_or_default();
        let labels = |run: &PlannedRun| (run.instance.clone(), run.method.clone(), run.seed);
        let former: HashMap<_, _> = former.iter().map(|run| (labels(run), &run.id)).collect();
        backlog.runs.retain_mut(|(run, reason)| {
            if *reason != Reason::Missing {
                return true;
            }
            let new = self.blank_record(&self.runs[*run]);
            let same_run = rebuilt.get(&identity::id_apart_from_code(&new));
            if let Some(id) = same_run.filter(|_| keep_results) {
                backlog.kept.push((*run, id.clone()));
                return false;
            }
            let old = former.get(&labels(&self.manifest().runs[*run])).copied().into_iter().chain(same_run);
            let old = old.filter_map(|id| self.folder.record(id).ok()).next();
            if let Some(changes) = old.map(|old| identity::differences(&old, &new)).filter(|c| !c.is_empty())
            {
                *reason = Reason::Changed(changes);
            }
            true
        });
    }

    /// The latest sound record outside the plan for each id apart from code.
    fn former_builds(&self) -> HashMap<String, String> {
        let planned: HashSet<&str> = self.manifest().runs.iter().map(|run| run.id.as_str()).collect();
        let others: Vec<_> =
            self.folder.record_ids().into_iter().filter(|id| !planned.contains(id.as_str())).collect();
        let summarise = |id: String| {
            let record = self.folder.record(&id).ok().filter(|record| !has_failed(record))?;
            Some((record.usage.began, identity::id_apart_from_code(&record), id))
        };
        let mut found: Vec<_> = others.into_par_iter().filter_map(summarise).collect();
        found.sort();
        found.into_iter().map(|(_, key, id)| (key, id)).collect()
    }

    fn worst_case(&self, backlog: &Backlog) -> f64 {
        let mut free_at = BinaryHeap::from(vec![Reverse(0); self.jobs().min(backlog.runs.len())]);
        for run in backlog.runs.iter().map(|(run, _)| &self.runs[*run]).filter(|run| run.refusal.is_none()) {
            if let Some(mut first) = free_at.peek_mut() {
                first.0 += (run.budget.seconds * 1e3).ceil() as u64;
            }
        }
        free_at.into_iter().map(|Reverse(milliseconds)| milliseconds).max().unwrap_or(0) as f64 / 1e3
    }
}
