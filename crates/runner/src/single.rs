//! One supervised run outside any study.

use std::io::Write;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};

use triplab_core::{Budget, ErrorKind, Instance, ProblemOptions};
use triplab_method::MethodSpec;
use triplab_plugin::Carried;
use triplab_record::{Progress, Record, Usage, Verdict};

use crate::audit::Audit;
use crate::config::Seconds;
use crate::plugins::{Plugins, Prepared};
use crate::process::{self, Supervisor};
use crate::{Error, Result, RunSettings, Workers, identity};

/// What `triplab solve` asks for. Whatever else can be asked is in [`RunSettings`].
pub struct SingleRun<'a> {
    /// The problem.
    pub instance: &'a Instance,
    /// The options that made it, for the record.
    pub options: &'a ProblemOptions,
    /// The method. Its paths are relative to the current folder.
    pub method: &'a MethodSpec,
    /// What it may use.
    pub budget: Budget,
    /// Where to look for plugins first.
    pub plugin_path: &'a [PathBuf],
    /// Pass the solver's log on to standard error.
    pub show_log: bool,
}

impl SingleRun<'_> {
    /// Runs the method in a worker, calling `progress` whenever a bound moves. Once `stop` is raised, as by
    /// [`interrupt_flag`](crate::interrupt_flag), the record holds the best so far.
    pub fn solve(
        &self,
        carried: &[Carried],
        stop: &AtomicBool,
        progress: &dyn Fn(Progress),
    ) -> Result<Record> {
        self.solve_with(&RunSettings::default(), carried, stop, progress)
    }

    /// The same, with further settings.
    pub fn solve_with(
        &self,
        settings: &RunSettings,
        carried: &[Carried],
        stop: &AtomicBool,
        progress: &dyn Fn(Progress),
    ) -> Result<Record> {
        let (prepared, verdict, usage) = self.run(settings, carried, stop, progress)?;
        let mut record = prepared.record(&identity::instance_facts(self.instance, self.options), self.budget);
        record.machine = process::machine();
        record.result = verdict;
        record.usage = usage;
        Ok(record)
    }

    /// The result alone, which spares hashing the instance.
    pub fn verdict_with(
        &self,
        settings: &RunSettings,
        carried: &[Carried],
        stop: &AtomicBool,
        progress: &dyn Fn(Progress),
    ) -> Result<Verdict> {
        self.run(settings, carried, stop, progress).map(|(_, verdict, _)| verdict)
    }

    fn run(
        &self,
        settings: &RunSettings,
        carried: &[Carried],
        stop: &AtomicBool,
        progress: &dyn Fn(Progress),
    ) -> Result<(Prepared, Verdict, Usage)> {
        let RunSettings { search, workers, seconds_spent } = settings;
        Seconds::new(self.budget.seconds).map_err(|cause| Error::Input(format!("the time limit {cause}")))?;
        if self.budget.memory.is_some() && *workers == Workers::InProcess {
            return Err(Error::Input("a memory limit needs worker processes".into()));
        }
        let refused = |error: triplab_core::Error| Error::Input(error.to_string());
        let mut plugins = Plugins::new(workers.registry(self.plugin_path, carried));
        let prepared = plugins.prepare(self.method.clone(), search).map_err(refused)?;
        let refusal = prepared.method.admit(self.instance).err();
        // The worker reports every other refusal, under its status.
        if let Some(error) = refusal.clone().filter(|error| error.kind == ErrorKind::Input) {
            return Err(refused(error));
        }
        let is_stopped = || stop.load(Ordering::Relaxed);
        let audit = (refusal.is_none() && prepared.method.is_audited()).then(|| {
            Audit::search(self.instance, self.budget.memory, &plugins.registry, workers, &is_stopped)
        });
        let mut job = prepared.job(self.instance, self.budget);
        job.order.seconds_spent = *seconds_spent;
        let supervisor = Supervisor {
            workers,
            grace: process::default_grace(self.budget.seconds),
            abandon: &|_| false,
            wind_up: &is_stopped,
            log: &mut |bytes| {
                if self.show_log {
                    // A closed standard error is no reason to lose the result.
                    let _ = std::io::stderr().write_all(bytes);
                }
                Ok(())
            },
            progress,
        };
        let (verdict, usage) = supervisor.run(job, audit)?.expect("the run is never abandoned");
        Ok((prepared, verdict, usage))
    }
}
