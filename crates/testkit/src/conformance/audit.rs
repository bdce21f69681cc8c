//! What must be true of any solve, however it ends.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use triplab_core::{
    Backend, Budget, LogLevel, MipMonitor, MipOutcome, MipRequest, MipStatus, ModelRow, Options, Stage,
};

use super::models::Case;

pub(super) type Finding<T = ()> = Result<T, String>;

/// How far a solution may miss a row, and an objective or a bound its mark. Files round numbers.
pub(super) const TOLERANCE: f64 = 1e-4;

/// Enough for any of the small models on any machine.
const AMPLE_SECONDS: f64 = 600.0;

pub(super) fn require(holds: bool, otherwise: impl FnOnce() -> String) -> Finding {
    if holds { Ok(()) } else { Err(otherwise()) }
}

/// What a backend told its monitor.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Heard {
    /// The lines of the log.
    pub log: Vec<String>,
    /// The solutions.
    pub incumbents: Vec<Vec<f64>>,
    /// The objectives that came without a solution.
    pub objectives: Vec<f64>,
    /// The bounds.
    pub bounds: Vec<f64>,
    /// The points at which rows were asked for.
    pub questions: Vec<(Vec<f64>, Stage)>,
}

/// A monitor that keeps what it hears.
#[derive(Debug, Default)]
pub struct Recorder {
    heard: Mutex<Heard>,
    stop_at: Option<Instant>,
    rows: Vec<ModelRow>,
    least_depth: usize,
}

impl Recorder {
    /// A recorder that asks to stop after so many seconds.
    pub fn stopping_after(seconds: f64) -> Self {
        Self {
            stop_at: Some(Instant::now() + std::time::Duration::from_secs_f64(seconds)),
            ..Self::default()
        }
    }

    /// The same recorder, which answers a point at `least_depth` or deeper with those `rows` that it violates.
    pub fn separating(self, rows: Vec<ModelRow>, least_depth: usize) -> Self {
        Self { rows, least_depth, ..self }
    }

    /// What it has heard so far.
    pub fn heard(&self) -> MutexGuard<'_, Heard> {
        self.heard.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl MipMonitor for Recorder {
    fn log(&self, _level: LogLevel, message: &str) {
        self.heard().log.push(message.into());
    }

    fn incumbent(&self, values: &[f64]) {
        self.heard().incumbents.push(values.to_vec());
    }

    fn objective(&self, objective: f64) {
        self.heard().objectives.push(objective);
    }

    fn bound(&self, bound: f64) {
        self.heard().bounds.push(bound);
    }

    fn separate(&self, values: &[f64], stage: Stage) -> Vec<ModelRow> {
        self.heard().questions.push((values.to_vec(), stage));
        // A point of the wrong length is the audit's to report.
        let fits = |row: &&ModelRow| row.columns.iter().all(|column| (*column as usize) < values.len());
        let rows = self.rows.iter().filter(|_| stage.depth >= self.least_depth).filter(fits);
        rows.filter(|row| row.view().violation(values) > TOLERANCE).cloned().collect()
    }

    fn should_stop(&self) -> bool {
        self.stop_at.is_some_and(|at| Instant::now() >= at)
    }
}

/// The backend under test.
pub(super) struct Subject<'a> {
    pub backend: &'a dyn Backend,
    pub options: Options,
    /// The seconds by which a solve may overstay, since a busy machine is no fault.
    pub patience: f64,
}

impl Subject<'_> {
    pub fn request<'a>(&'a self, case: &'a Case) -> MipRequest<'a> {
        MipRequest::new(&case.model, &self.options, Budget::seconds(AMPLE_SECONDS))
    }

    /// Solves, and holds all that the backend says against the case. The request may be to relax a model whose
    /// relaxation the case is.
    pub fn solve(&self, case: &Case, request: &MipRequest<'_>) -> Finding<MipOutcome> {
        let recorder = Recorder::stopping_after(request.budget.seconds + self.patience);
        self.solve_until(case, request, &recorder, request.budget.seconds)
    }

    pub fn solve_until(
        &self,
        case: &Case,
        request: &MipRequest<'_>,
        recorder: &Recorder,
        seconds: f64,
    ) -> Finding<MipOutcome> {
        let began = Instant::now();
        let audited = || {
            let outcome =
                self.backend.solve(request, recorder).map_err(|error| format!("it failed: {error}"))?;
            let taken = began.elapsed().as_secs_f64();
            require(taken < seconds + self.patience, || format!("it took {taken:.0} s of {seconds} s"))?;
            audit_questions(request, &recorder.heard())?;
            audit_claims(case, &outcome, &recorder.heard())?;
            audit_status(case, request, &outcome)?;
            Ok(outcome)
        };
        audited().map_err(|finding: String| format!("on {}, {finding}", case.name))
    }

    /// Solves to the end.
    pub fn finish(&self, case: &Case, request: &MipRequest<'_>) -> Finding<MipOutcome> {
        self.finish_with(case, request, &Recorder::stopping_after(request.budget.seconds + self.patience))
    }

    pub fn finish_with(
        &self,
        case: &Case,
        request: &MipRequest<'_>,
        recorder: &Recorder,
    ) -> Finding<MipOutcome> {
        let outcome = self.solve_until(case, request, recorder, request.budget.seconds)?;
        let expected = if case.optimum.is_some() { MipStatus::Optimal } else { MipStatus::Infeasible };
        require(outcome.status == expected, || {
            format!("on {}, the status is {:?} and not {expected:?}", case.name, outcome.status)
        })?;
        Ok(outcome)
    }

    pub fn finish_all(&self, cases: impl IntoIterator<Item = Case>) -> Finding {
        cases.into_iter().try_for_each(|case| self.finish(&case, &self.request(&case)).map(drop))
    }
}

/// Rows are asked for only where they are wanted, at points of the model itself, and at a true stage.
fn audit_questions(request: &MipRequest<'_>, heard: &Heard) -> Finding {
    /// A node's LP is solved on a scaled copy, and may miss a row by more than a solution may.
    const LP_TOLERANCE: f64 = 1e-2;
    let mut relaxation = request.model.clone();
    relaxation.columns.iter_mut().for_each(|column| column.integer = false);
    for (values, stage) in &heard.questions {
        let wanted = if stage.whole { request.lazy } else { request.cuts };
        require(wanted, || format!("it asks for rows that the request does not offer, at {stage:?}"))?;
        require(values.len() == relaxation.columns.len(), || {
            "it asks at a point of the wrong length".into()
        })?;
        require(!stage.whole || request.model.is_integral(values, TOLERANCE), || {
            "it calls a fractional point whole".into()
        })?;
        if let Some(name) = relaxation.violated(values, LP_TOLERANCE).filter(|_| !stage.whole) {
            return Err(format!("it asks at a point that misses {name}, as one of another model would"));
        }
    }
    let stages: Vec<Stage> =
        heard.questions.iter().map(|(_, stage)| *stage).filter(|stage| !stage.whole).collect();
    require(
        stages.windows(2).all(|pair| pair[0].node != pair[1].node || pair[0].depth == pair[1].depth),
        || "it gives one number to nodes of different depths".into(),
    )
}

/// Every solution is one, and no bound or objective is on the wrong side of the optimum.
fn audit_claims(case: &Case, outcome: &MipOutcome, heard: &Heard) -> Finding {
    let (model, optimum) = (&case.model, case.optimum.unwrap_or(f64::INFINITY));
    for values in heard.incumbents.iter().chain(&outcome.values) {
        require(values.len() == model.columns.len(), || "a solution has the wrong length".into())?;
        if let Some(name) = model.violated(values, TOLERANCE) {
            return Err(format!("a solution is fractional or infeasible at {name}"));
        }
    }
    for bound in heard.bounds.iter().chain(&outcome.bound) {
        require(bound.is_finite() && *bound <= optimum + TOLERANCE, || {
            format!("it reports the bound {bound}, but the optimum is {optimum}")
        })?;
    }
    // These only draw the trajectory, and may come from a log with few digits.
    heard.objectives.iter().try_for_each(|objective| {
        require(*objective >= optimum - TOLERANCE * (1.0 + objective.abs()), || {
            format!("it reports the objective {objective}, but the optimum is {optimum}")
        })
    })
}

fn audit_status(case: &Case, request: &MipRequest<'_>, outcome: &MipOutcome) -> Finding {
    let objective = outcome.values.as_ref().map(|values| case.model.objective(values));
    if let (Some(start), Some(true)) = (request.start, outcome.start_accepted) {
        let kept = objective.is_some_and(|objective| objective <= case.model.objective(start) + TOLERANCE);
        require(kept, || "it says that it took the start, but ends with nothing as good".into())?;
    }
    match (outcome.status, case.optimum) {
        (MipStatus::Infeasible, Some(_)) => Err("it calls a feasible model infeasible".into()),
        (MipStatus::Optimal, optimum) => {
            let meets =
                |value: Option<f64>| value.zip(optimum).is_some_and(|(a, b)| (a - b).abs() <= TOLERANCE);
            require(meets(objective) && meets(outcome.bound), || {
                format!(
                    "it says optimal with objective {objective:?} and bound {:?}, not {optimum:?}",
                    outcome.bound
                )
            })
        }
        _ => Ok(()),
    }
}
