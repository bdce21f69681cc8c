//! A run from its start to its last event.

use std::sync::Mutex;
use std::time::Instant;

use triplab_core::{
    Algorithm, Budget, Ending, Instance, LogLevel, Monitor, Request, Result, Solution, check,
};
use triplab_record::{SearchSettings, StartFacts, Verdict};

use crate::compose::{Configured, Engine};
use crate::{Event, Judge, Method, Observer, algorithm, mip};

/// The most of a run's time that its start may take.
const START_SHARE: f64 = 0.5;

/// What every step of a run needs.
pub(crate) struct Run<'a> {
    pub instance: &'a Instance,
    pub observer: &'a dyn Observer,
    pub search: &'a SearchSettings,
    /// The audit's solution. Only the host looks at it.
    pub witness: Option<&'a Solution>,
    budget: Budget,
    began: Instant,
}

impl Run<'_> {
    pub fn elapsed(&self) -> f64 {
        self.began.elapsed().as_secs_f64()
    }

    /// The budget that is left until so many seconds into the run.
    pub fn until(&self, seconds: f64) -> Budget {
        let mut budget = self.budget;
        budget.seconds = (seconds.min(budget.seconds) - self.elapsed()).max(0.0);
        budget
    }

    pub fn remaining(&self) -> Budget {
        self.until(f64::INFINITY)
    }

    pub fn tell(&self, event: Event) {
        self.observer.hear(event);
    }
}

/// The start solution, if one was found, and its story.
pub(crate) struct Start {
    pub solution: Option<Solution>,
    pub facts: StartFacts,
}

impl Method {
    /// Runs the method here and now. The last event is [`Event::Ended`] or [`Event::Failed`].
    pub fn run(&self, instance: &Instance, budget: Budget, observer: &dyn Observer) {
        self.run_against(instance, budget, None, observer);
    }

    /// The same, but it names a row that cuts off the `witness`: the checked solution of [`audit_search`].
    ///
    /// [`audit_search`]: crate::audit_search
    pub fn run_against(
        &self,
        instance: &Instance,
        budget: Budget,
        witness: Option<&Solution>,
        observer: &dyn Observer,
    ) {
        let run = Run { instance, observer, search: &self.search, witness, budget, began: Instant::now() };
        run.tell(self.steps(&run).map_or_else(Event::Failed, Event::Ended));
    }

    /// Runs and judges the method in this process, where nothing contains a crash or a hang. There is no audit.
    pub fn solve(&self, instance: &Instance, budget: Budget) -> Verdict {
        self.solve_against(instance, budget, None)
    }

    /// The same, with an audit by the `witness` if there is one.
    pub fn solve_against(&self, instance: &Instance, budget: Budget, witness: Option<&Solution>) -> Verdict {
        struct Court<'a>(Instant, Mutex<Judge<'a>>);
        impl Observer for Court<'_> {
            fn hear(&self, event: Event) {
                let mut judge = self.1.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
                judge.hear(self.0.elapsed().as_secs_f64(), event);
            }
        }
        let court = Court(Instant::now(), Mutex::new(Judge::new(instance)));
        self.run_against(instance, budget, witness, &court);
        let mut judge = court.1.into_inner().unwrap_or_else(|poisoned| poisoned.into_inner());
        if witness.is_some() {
            judge.audit(witness);
        }
        judge.verdict(court.0.elapsed().as_secs_f64(), None)
    }

    fn steps(&self, run: &Run<'_>) -> Result<Ending> {
        self.admit(run.instance)?;
        let relay = StartRelay { run, counts: !self.has_restriction() };
        let start = self.start.as_ref().map(|algorithm| find_start(&relay, algorithm)).transpose()?;
        match &self.engine {
            Engine::Algorithm(direct) => {
                algorithm::solve(run, direct, start.and_then(|start| start.solution))
            }
            Engine::Milp(milp) => mip::solve(run, milp, start),
        }
    }
}

fn find_start(relay: &StartRelay<'_>, algorithm: &Configured<dyn Algorithm>) -> Result<Start> {
    let run = relay.run;
    let mut facts = StartFacts::default();
    facts.algorithm = algorithm.name().into();
    run.tell(Event::Start(facts.clone()));
    let outcome = algorithm.call(|algorithm, options| {
        let mut request = Request::new(run.instance, options, run.until(START_SHARE * run.budget.seconds));
        request.as_start = true;
        algorithm.solve(&request, relay)
    })?;
    let mut solution = None;
    if let Some(found) = outcome.solution {
        relay.incumbent(&found);
        if let Ok(schedule) = check(run.instance, &found) {
            facts.objective = Some(run.instance.cost_scale.units(schedule.objective));
            solution = Some(found);
        }
    }
    if outcome.ending == Ending::Time {
        run.tell(Event::Note(
            "the start was cut short by its share of the time, so it may not repeat".into(),
        ));
    }
    facts.seconds = run.elapsed();
    run.tell(Event::Start(facts.clone()));
    Ok(Start { solution, facts })
}

/// A start's bound is left out: it would be credited to the method that follows.
struct StartRelay<'a> {
    run: &'a Run<'a>,
    /// Under a restriction, a start counts as the method's solution only once the model has accepted it.
    counts: bool,
}

impl Monitor for StartRelay<'_> {
    fn log(&self, level: LogLevel, message: &str) {
        self.run.tell(Event::Log(level, message.into()));
    }

    fn incumbent(&self, solution: &Solution) {
        if self.counts {
            self.run.tell(Event::Incumbent(solution.clone()));
        }
    }

    fn should_stop(&self) -> bool {
        self.run.observer.should_stop()
    }
}
