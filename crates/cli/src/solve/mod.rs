//! `triplab solve`: one instance, one method, one supervised run.

mod answer;
mod outputs;
mod progress;

use clap::Args;
use triplab_core::{Budget, ErrorKind, check};
use triplab_method::{Method, MethodSpec};
use triplab_record::{Status, Verdict};
use triplab_runner::{SingleRun, interrupt_flag, parse_memory};

use self::answer::Answer;
use self::outputs::Outputs;
use self::progress::ProgressLine;
use crate::carried;
use crate::failure::{Failure, Result};
use crate::method::{self, MethodFlags};
use crate::problem::{Input, Problem};

#[derive(Args)]
pub(crate) struct Solve {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    method: MethodFlags,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    outputs: Outputs,
}

#[derive(Args)]
#[command(next_help_heading = "Limits")]
struct Limits {
    /// Seconds for the whole run, its start solution included
    #[arg(long, value_name = "S", default_value_t = 60.0, value_parser = seconds, allow_negative_numbers = true)]
    time_limit: f64,
    /// The memory at which the run is ended, such as 4GB [default: none]
    #[arg(long, value_name = "SIZE", value_parser = parse_memory)]
    memory_limit: Option<u64>,
    /// The seed of every random choice
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Threads for the method
    #[arg(long, value_name = "N", default_value = "1", value_parser = threads)]
    threads: usize,
}

fn seconds(text: &str) -> std::result::Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|s: &f64| s.is_finite() && *s > 0.0)
        .ok_or("expected a number of seconds above 0")
}

fn threads(text: &str) -> std::result::Result<usize, &'static str> {
    text.parse()
        .ok()
        .filter(|count| (1..=1024).contains(count))
        .ok_or("expected a whole number from 1 to 1024")
}

impl Solve {
    pub(crate) fn execute(self) -> Result {
        let Self { input, method, limits, outputs } = self;
        outputs.check_destinations(&input.file)?;
        let problem = input.load(Default::default())?;
        let (spec, method) = method.resolve("exact", &problem)?;
        let verdict = match foregone(&problem, &method)? {
            Some(verdict) => verdict,
            None => limits.run(&input, &problem, &spec)?,
        };
        let schedule =
            verdict.vehicles.as_ref().map(|solution| check(&problem.instance, solution)).transpose();
        let schedule =
            schedule.map_err(|violation| Failure::failed(format!("a false solution: {violation}")))?;
        let answer =
            Answer { problem, method: method::describe(&method), seed: limits.seed, verdict, schedule };
        outputs.deliver(&answer)?;
        let why = answer.verdict.notes.join("; ");
        match answer.verdict.status {
            Status::Unsupported => Err(Failure::input(why)),
            Status::Failed => Err(Failure::failed(format!("the run failed: {why}"))),
            _ => Ok(()),
        }
    }
}

/// The verdict of a run that need not take place.
fn foregone(problem: &Problem, method: &Method) -> Result<Option<Verdict>> {
    let known = match method.admit(&problem.instance) {
        Ok(()) => triplab_input::diagnose(&problem.instance).map(|reason| (Status::Infeasible, reason)),
        Err(error) if error.kind == ErrorKind::Unsupported => Some((Status::Unsupported, error.to_string())),
        Err(error) => return Err(error.into()),
    };
    Ok(known.map(|(status, reason)| {
        let mut verdict = Verdict::default();
        (verdict.status, verdict.notes) = (status, vec![reason]);
        verdict
    }))
}

impl Limits {
    fn run(&self, input: &Input, problem: &Problem, method: &MethodSpec) -> Result<Verdict> {
        let mut budget = Budget::seconds(self.time_limit);
        (budget.seed, budget.threads, budget.memory) = (self.seed, self.threads, self.memory_limit);
        let show_log = tracing::enabled!(tracing::Level::INFO);
        let Problem { instance, options, .. } = problem;
        let run =
            SingleRun { instance, options, method, budget, plugin_path: &input.search.plugin_path, show_log };
        let line = ProgressLine::new(instance, self.time_limit, !show_log);
        Ok(run.solve(carried::ALL, &*interrupt_flag()?, &|progress| line.show(progress))?.result)
    }
}
