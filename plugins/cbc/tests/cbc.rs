//! CBC in the conformance suite, and what is its own. Solves take turns, so a wait counts against a limit.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::Duration;

use triplab_cbc::Cbc;
use triplab_core::{
    Backend, Budget, Column, LogLevel, MipMonitor, MipOutcome, MipRequest, MipStatus, Model, Options, Plugin,
    Silent, Term,
};
use triplab_testkit::conformance::{self, Heard, Recorder, models};

fn solve(model: &Model, options: Options, seconds: f64, start: Option<&[f64]>) -> (MipOutcome, Heard) {
    let (options, recorder) = (Cbc.describe().resolve(&options).unwrap(), Recorder::default());
    let mut request = MipRequest::new(model, &options, Budget::seconds(seconds));
    request.start = start;
    let outcome = Cbc.solve(&request, &recorder).unwrap();
    (outcome, recorder.heard().clone())
}

fn with(name: &str, value: impl Into<triplab_core::Value>) -> Options {
    Options::default().with(name, value)
}

#[test]
fn it_conforms() {
    conformance::assert_conforms(&Cbc, &Options::default());
}

#[test]
fn it_conforms_with_its_own_preprocessing() {
    conformance::assert_conforms(&Cbc, &with("preprocess", "sos"));
}

#[test]
fn a_node_limit_leaves_the_start_a_bound_a_trajectory_and_a_log() {
    let (case, start) = models::market_split(true);
    let (outcome, heard) = solve(&case.model, with("maxNodes", 50), 600.0, Some(&start));
    assert_eq!((outcome.status, outcome.start_accepted), (MipStatus::Limit, Some(true)));
    assert_eq!(outcome.bound.map(f64::round), Some(100.0));
    assert!(outcome.nodes.unwrap() >= 50 && outcome.solver.starts_with("CBC "));
    assert!(!heard.bounds.is_empty() && heard.incumbents.len() > 1);
    assert_eq!(heard.incumbents[0], start);
    assert_eq!(heard.incumbents.last(), outcome.values.as_ref());
    assert!(heard.log.iter().any(|line| line.contains("Stopped on node limit")));
}

#[test]
fn without_an_incumbent_there_is_a_bound_and_no_solution() {
    let (outcome, _) = solve(&models::market_split(false).0.model, with("maxNodes", 5), 600.0, None);
    assert_eq!((outcome.values, outcome.bound.map(f64::round)), (None, Some(100.0)));
}

#[test]
fn a_cutoff_a_gap_or_an_increment_proves_no_more_than_it_can() {
    for case in (0..6).map(|seed| models::knapsack(seed, 1000.0)) {
        let optimum = case.optimum.unwrap();
        let cutoffs = [0.0, optimum - 0.005].map(|cutoff| with("cutoff", cutoff));
        let gaps = [with("ratioGap", 0.1), with("allowableGap", 5), with("increment", 5)];
        for options in cutoffs.into_iter().chain(gaps) {
            let (outcome, heard) = solve(&case.model, options, 600.0, None);
            assert_ne!(outcome.status, MipStatus::Infeasible);
            assert!(
                heard.bounds.iter().chain([&outcome.bound.unwrap()]).all(|bound| *bound <= optimum + 1e-6)
            );
        }
    }
}

#[test]
fn an_lp_keeps_to_the_time_limit() {
    let (outcome, _) = solve(&models::assignment().model, Options::default(), 0.0, None);
    assert_eq!((outcome.status, outcome.bound, outcome.values), (MipStatus::Time, None, None));
}

#[test]
fn wrong_options_are_refused_by_name() {
    let refusal = |options| Cbc.validate(&options).unwrap_err().message;
    assert!(refusal(with("maxnodes", 5)).contains("the nearest is `maxNodes`"));
    assert!(refusal(with("gomoryCuts", "never")).contains("one of off, on"));
    assert!(refusal(with("maxNodes", 0.5)).contains("a whole number"));
    assert!(refusal(with("integerTolerance", 2)).contains("a number from"));
    assert!(refusal(with("seconds", 5)).contains("the run's time limit"));
    Cbc.validate(&with("cutsOnOff", "off").with("cutoff", -3)).unwrap();
}

#[test]
fn an_optimal_start_comes_back_optimal() {
    for case in (100..300).map(models::random) {
        let (first, _) = solve(&case.model, Options::default(), 600.0, None);
        let (again, _) = solve(&case.model, Options::default(), 600.0, first.values.as_deref());
        let rounded = |value: Option<f64>| value.map(|value| (value * 1e4).round());
        for outcome in [&first, &again] {
            let values = outcome.values.as_ref().filter(|values| case.model.violated(values, 1e-6).is_none());
            let objective = values.map(|values| case.model.objective(values));
            assert_eq!([objective, outcome.bound].map(rounded), [rounded(case.optimum); 2], "{}", case.name);
        }
    }
}

#[test]
fn amounts_of_cost_are_in_the_instances_units() {
    let case = models::knapsack(0, 1000.0);
    let optimum = case.optimum.unwrap();
    let scaled = models::scaled(&case, 64.0).model;
    let (above, _) = solve(&scaled, with("cutoff", optimum + 1.0), 600.0, None);
    assert_eq!(above.status, MipStatus::Optimal);
    let (below, _) = solve(&scaled, with("cutoff", optimum - 1.0), 600.0, None);
    assert_eq!((below.status, below.bound), (MipStatus::Limit, Some(64.0 * (optimum - 1.0))));
}

#[test]
fn without_scaling_there_are_solutions_and_no_proofs() {
    let (outcome, heard) = solve(&models::knapsack(0, 1000.0).model, with("scaling", "off"), 600.0, None);
    assert_eq!((outcome.status, outcome.bound, heard.bounds), (MipStatus::Limit, None, vec![]));
    assert!(outcome.values.is_some() && heard.log.iter().any(|line| line.contains("`scaling=off`")));
}

/// Asks to stop when it has heard so many solutions. Its first answer is always no, so that the solve begins.
struct StopAfter {
    solutions: usize,
    heard: AtomicUsize,
    asked: AtomicUsize,
}

impl MipMonitor for StopAfter {
    fn incumbent(&self, _: &[f64]) {
        self.heard.fetch_add(1, Ordering::Relaxed);
    }

    fn should_stop(&self) -> bool {
        self.asked.fetch_add(1, Ordering::Relaxed) > 0 && self.heard.load(Ordering::Relaxed) >= self.solutions
    }
}

fn solve_until(model: &Model, solutions: usize) -> MipOutcome {
    let options = Cbc.describe().resolve(&Options::default()).unwrap();
    let monitor = StopAfter { solutions, heard: 0.into(), asked: 0.into() };
    Cbc.solve(&MipRequest::new(model, &options, Budget::seconds(1e6)), &monitor).unwrap()
}

#[test]
fn a_search_that_would_not_end_stops_when_asked_with_its_solution_and_bound() {
    let outcome = solve_until(&models::market_split(true).0.model, 2);
    assert_eq!((outcome.status, outcome.bound.map(f64::round)), (MipStatus::Time, Some(100.0)));
    assert!(outcome.values.is_some());
}

#[test]
fn the_root_lp_stops_when_asked() {
    let mut model = models::assignment().model;
    for integer in [false, true] {
        model.columns[0].integer = integer;
        let outcome = solve_until(&model, 0);
        assert_eq!((outcome.status, outcome.bound, outcome.values), (MipStatus::Time, None, None));
    }
}

#[test]
fn a_callback_may_solve_an_lp_and_is_refused_a_search() {
    struct Nested(AtomicUsize);
    impl MipMonitor for Nested {
        fn incumbent(&self, _: &[f64]) {
            let model = models::triangle(true).model;
            let options = Options::default();
            let mut request = MipRequest::new(&model, &options, Budget::seconds(600.0));
            assert!(Cbc.solve(&request, &Silent).unwrap_err().message.contains("callback"));
            request.relax = true;
            assert_eq!(Cbc.solve(&request, &Silent).unwrap().bound, Some(3.0));
            self.0.fetch_add(1, Ordering::Relaxed);
        }
    }
    let model = models::knapsack(0, 1000.0).model;
    let options = Cbc.describe().resolve(&Options::default()).unwrap();
    let nested = Nested(0.into());
    let outcome = Cbc.solve(&MipRequest::new(&model, &options, Budget::seconds(600.0)), &nested).unwrap();
    assert!(outcome.status == MipStatus::Optimal && nested.0.into_inner() > 0);
}

/// CBC calls a search complete when it was stopped inside a restart.
#[test]
fn a_stop_inside_a_restart_is_no_proof() {
    #[derive(Default)]
    struct StopInRestart(AtomicBool);
    impl MipMonitor for StopInRestart {
        fn log(&self, _: LogLevel, line: &str) {
            if line.contains("restarting search") {
                self.0.store(true, Ordering::Relaxed);
                // Long enough for the backend to ask again at its next chance.
                std::thread::sleep(Duration::from_millis(10));
            }
        }
        fn should_stop(&self) -> bool {
            self.0.load(Ordering::Relaxed)
        }
    }
    // A covering knapsack of four rows, in which reduced costs fix most columns.
    let mut rng = fastrand::Rng::with_seed(1);
    let mut model = Model::default();
    for item in 0..400 {
        let cost = f64::from(rng.u32(100..1000));
        model.add_column(Column::integer(Term::new("x", [item]), 0.0, 1.0).costing(cost));
    }
    for row in 0..4 {
        let weights: Vec<f64> = (0..400).map(|_| f64::from(rng.u32(1..1000))).collect();
        let demand = weights.iter().sum::<f64>() / 4.0;
        model.add_row(Term::new("cover", [row]), demand, f64::INFINITY, weights.into_iter().enumerate());
    }
    let options = Cbc.describe().resolve(&Options::default()).unwrap();
    let monitor = StopInRestart::default();
    let outcome = Cbc.solve(&MipRequest::new(&model, &options, Budget::seconds(600.0)), &monitor).unwrap();
    assert!(monitor.should_stop());
    assert_eq!(outcome.status, MipStatus::Time);
    assert!(outcome.bound.unwrap() < model.objective(&outcome.values.unwrap()));
}
