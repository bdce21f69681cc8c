//! A study as job arrays.
//!
//! A submission freezes the config's text and gives each task its own ids, so tasks need no locks between nodes.
//! A task plans the study again, and does those of its runs that have no record. Submitting again deals out
//! whatever is left.

mod commands;
mod options;
mod queue;
mod split;

use std::collections::HashSet;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;

use serde::{Deserialize, Serialize};
use triplab_plugin::Carried;
use triplab_record::write_atomically;

pub use queue::Queue;
pub(crate) use queue::{queue, refuse_if_queued};
pub use split::Split;

use crate::config::{ConfigFile, Slurm};
use crate::lock::Lock;
use crate::{Backlog, Error, Notice, Overrides, Result, Selection, Study, StudySettings, Summary, paths};

/// The hidden subcommand that takes a submission's file and a task's number, for [`Study::of_task`].
pub const TASK_COMMAND: &str = "task";
const SUBFOLDER: &str = "slurm";

#[derive(Serialize, Deserialize)]
struct Submission {
    config: ConfigFile,
    folder: PathBuf,
    time_limit: Option<f64>,
    #[serde(default)]
    plugin_path: Vec<PathBuf>,
    jobs: usize,
    /// The ids of each task's runs.
    tasks: Vec<Vec<String>>,
}

impl Study {
    /// How a backlog would be dealt out on this cluster.
    pub fn split(&self, backlog: &Backlog) -> Result<Split> {
        let default = Slurm::default();
        let slurm = self.config.slurm.as_ref().unwrap_or(&default);
        self.check_sbatch_arguments(slurm)?;
        let own_limit = slurm.max_array_size.map_or(usize::MAX, usize::from);
        self.deal(slurm, backlog, commands::array_limit()?.min(own_limit))
    }

    /// Asks Slurm whether it would take the tasks of a split. Nothing is submitted.
    pub fn try_submission(&self, split: &Split) -> Result<()> {
        let default = Slurm::default();
        let mut arguments =
            self.sbatch_arguments(self.config.slurm.as_ref().unwrap_or(&default), split, "/dev/null");
        arguments.extend(["--test-only".into(), "--wrap=true".into()]);
        commands::call("sbatch", &arguments).map(drop).map_err(|error| Error::Input(error.to_string()))
    }

    /// Submits what is left of the study. Gives the backlog, its split and the id of each array.
    pub fn submit(&self, keep_results: bool) -> Result<(Backlog, Split, Vec<String>)> {
        let selection = Selection { keep_results, shard: None };
        // It drops them from the path of a task's output, and the task then dies without a word.
        if paths::real(self.folder.path()).to_string_lossy().contains('\\') {
            return Err(Error::Input("Slurm cannot write to a folder whose path has a backslash".into()));
        }
        let Some(program) = self.settings.workers.program() else {
            return Err(Error::Input("Slurm's tasks need a triplab executable as their workers".into()));
        };
        // What is wrong with [slurm] should show before the folder is touched.
        self.split(&self.backlog(selection)?)?;
        let (_lock, backlog) = self.open(selection)?;
        let split = self.split(&backlog)?;
        let mut jobs: Vec<String> = Vec::new();
        if split.arrays.is_empty() {
            return Ok((backlog, split, jobs));
        }
        let default = Slurm::default();
        let slurm = self.config.slurm.as_ref().unwrap_or(&default);
        let script = self.write_submission(program, slurm, &backlog, &split)?;
        let place = script.parent().unwrap_or(&script);
        let output = format!("{}/%A_%a.out", place.to_string_lossy().replace('%', "%%"));
        let mut cluster = None;
        for (index, tasks) in split.arrays.iter().enumerate() {
            let cap = slurm.max_concurrent.map_or(String::new(), |cap| format!("%{cap}"));
            let mut arguments = self.sbatch_arguments(slurm, &split, &output);
            // Of several clusters, sbatch would choose anew for each array.
            arguments.extend(cluster.iter().map(|cluster| format!("--clusters={cluster}")));
            arguments.push(format!("--array=0-{}{cap}", tasks - 1));
            // Slurm's cap holds within one array.
            arguments.extend(
                jobs.last().filter(|_| !cap.is_empty()).map(|id| format!("--dependency=afterany:{id}")),
            );
            arguments.extend([script.display().to_string(), (index * split.arrays[0]).to_string()]);
            let (job, chosen) = commands::sbatch(&arguments).map_err(|error| match index {
                0 => error,
                _ => Error::Failed(format!(
                    "{error}\n{index} arrays are queued; submit again when they have ended"
                )),
            })?;
            jobs.push(job);
            if let Some(chosen) = chosen {
                queue::note_cluster(place, cluster.insert(chosen))?;
            }
        }
        Ok((backlog, split, jobs))
    }

    /// Writes the tasks and their script to a new folder, and gives the script's path.
    fn write_submission(
        &self,
        program: &Path,
        slurm: &Slurm,
        backlog: &Backlog,
        split: &Split,
    ) -> Result<PathBuf> {
        let folder = paths::real(self.folder.path());
        let mut places = (1..).map(|number| folder.join(SUBFOLDER).join(number.to_string()));
        let place = places.find(|place| !place.exists()).unwrap_or_default();
        let ids: Vec<_> = backlog.runs.iter().map(|(run, _)| self.manifest().runs[*run].id.clone()).collect();
        let path = paths::real_folder(&self.file.path);
        let submission = Submission {
            config: ConfigFile { path, text: self.file.text.clone() },
            folder,
            time_limit: self.settings.overrides.time_limit,
            plugin_path: self.settings.plugin_path.iter().map(|path| paths::real(path)).collect(),
            jobs: split.jobs,
            tasks: ids.chunks(split.runs_per_task).map(<[_]>::to_vec).collect(),
        };
        let (tasks, script) = (place.join("tasks.json"), place.join("task.sh"));
        let json = serde_json::to_vec(&submission).map_err(|cause| Error::writing(&tasks, cause.into()))?;
        write_atomically(&tasks, &json)?;
        // A bare name is left for the task to find on its path.
        let program = if program.exists() { paths::real(program) } else { program.into() };
        let lines = [
            "#!/bin/bash\nset -e\ntriplab_task=$(($1 + SLURM_ARRAY_TASK_ID))\nshift".to_string(),
            format!("cd {}", quote(&paths::real(Path::new(".")))),
            slurm.setup.as_ref().map_or(String::new(), |lines| lines.join("\n")),
            format!("exec {} {TASK_COMMAND} {} \"$triplab_task\"\n", quote(&program), quote(&tasks)),
        ];
        write_atomically(&script, lines.join("\n").as_bytes())?;
        Ok(script)
    }

    /// The study as it was submitted, and the ids of one task's runs.
    pub fn of_task(submission: &Path, task: usize, carried: &[Carried]) -> Result<(Self, Vec<String>)> {
        Self::of_task_with(submission, task, StudySettings::default(), carried)
    }

    /// The same, with those of the `settings` that a submission does not fix.
    pub fn of_task_with(
        submission: &Path,
        task: usize,
        mut settings: StudySettings,
        carried: &[Carried],
    ) -> Result<(Self, Vec<String>)> {
        let unreadable =
            |cause: &dyn std::fmt::Display| Error::Input(format!("{}: {cause}", submission.display()));
        let bytes = std::fs::read(submission).map_err(|cause| unreadable(&cause))?;
        let Submission { config, folder, time_limit, plugin_path, jobs, tasks } =
            serde_json::from_slice(&bytes).map_err(|cause| unreadable(&cause))?;
        let ids = tasks.into_iter().nth(task).ok_or_else(|| unreadable(&format!("it has no task {task}")))?;
        settings.plugin_path = plugin_path;
        settings.overrides = Overrides { out: Some(folder), jobs: NonZeroUsize::new(jobs), time_limit };
        Ok((Self::from_file(config, settings, carried)?, ids))
    }

    /// Does those of a task's runs that are not done, as after a pre-emption.
    pub fn execute_task(
        &self,
        ids: &[String],
        stop: &AtomicBool,
        notify: &(dyn Fn(Notice<'_>) + Sync),
    ) -> Result<Summary> {
        let _lock = Lock::for_task(&self.folder, ids.first().map_or("", String::as_str))?;
        let ids: HashSet<_> = ids.iter().collect();
        let mut runs = self.distinct_runs();
        runs.retain(|run| ids.contains(&self.manifest().runs[*run].id));
        let summary = self.work_off(&self.survey(&runs)?, stop, notify)?;
        match ids.len() - runs.len() {
            0 => Ok(summary),
            lost => Err(Error::Failed(format!(
                "{lost} runs were left, because an instance or a plugin has changed since the submission; submit again"
            ))),
        }
    }

    /// Whether every run has a record, sound or not.
    pub fn is_complete(&self) -> bool {
        self.manifest().runs.iter().rev().all(|run| self.folder.record_path(&run.id).exists())
    }
}

/// A path as one word of a shell script, whatever is in it.
fn quote(path: &Path) -> String {
    format!("'{}'", path.to_string_lossy().replace('\'', r"'\''"))
}
