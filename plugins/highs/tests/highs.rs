//! HiGHS in the conformance suite, and what is its own.

use triplab_core::{Backend, Budget, MipOutcome, MipRequest, MipStatus, Model, Options, Plugin};
use triplab_highs::Highs;
use triplab_testkit::conformance::{self, Heard, Recorder, models};

fn solve(model: &Model, options: Options, seconds: f64, start: Option<&[f64]>) -> (MipOutcome, Heard) {
    let (options, recorder) = (Highs.describe().resolve(&options).unwrap(), Recorder::default());
    let mut request = MipRequest::new(model, &options, Budget::seconds(seconds));
    request.start = start;
    let outcome = Highs.solve(&request, &recorder).unwrap();
    (outcome, recorder.heard().clone())
}

fn with(name: &str, value: impl Into<triplab_core::Value>) -> Options {
    Options::default().with(name, value)
}

#[test]
fn it_conforms() {
    conformance::assert_conforms(&Highs, &Options::default());
}

#[test]
fn the_suite_catches_its_own_default_gap() {
    let checks = conformance::run(&Highs, &with("mip_rel_gap", 1e-4));
    assert!(checks.iter().any(|check| check.name == "zero-gap" && check.failure.is_some()));
}

#[test]
fn a_node_limit_leaves_the_start_a_bound_a_trajectory_and_a_log() {
    let (case, start) = models::market_split(true);
    let (outcome, heard) = solve(&case.model, with("mip_max_nodes", 5), 600.0, Some(&start));
    assert_eq!((outcome.status, outcome.start_accepted), (MipStatus::Limit, Some(true)));
    assert_eq!((outcome.bound.map(f64::round), outcome.nodes), (Some(100.0), Some(5)));
    assert_eq!(heard.incumbents[0], start);
    assert!(!heard.bounds.is_empty() && heard.log.iter().any(|line| line.contains("Solving report")));
}

#[test]
fn a_fractional_start_is_left_out() {
    let case = models::knapsack(0, 1000.0);
    let (outcome, _) = solve(&case.model, Options::default(), 600.0, Some(&[0.5; 13]));
    assert_eq!((outcome.status, outcome.start_accepted), (MipStatus::Optimal, Some(false)));
}

#[test]
fn a_cutoff_or_a_gap_proves_no_more_than_it_can() {
    for case in (0..6).map(|seed| models::knapsack(seed, 1000.0)) {
        let optimum = case.optimum.unwrap();
        let cutoffs = [0.0, optimum - 0.005].map(|cutoff| with("objective_bound", cutoff));
        for options in cutoffs.into_iter().chain([with("mip_rel_gap", 0.1), with("mip_abs_gap", 5.0)]) {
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
    let refusal = |options| Highs.validate(&options).unwrap_err().message;
    assert!(refusal(with("presolv", "off")).contains("the nearest is `presolve`"));
    assert!(refusal(with("presolve", "never")).contains("`presolve` is `never`"));
    assert!(refusal(with("mip_detect_symmetry", 3)).contains("true or false"));
    assert!(refusal(with("mip_heuristic_effort", 2)).contains("within its range"));
    assert!(refusal(with("time_limit", 5)).contains("the run's time limit"));
    assert!(refusal(with("small_matrix_value", 10)).contains("from 1e-12 to 1e-6"));
    assert!(refusal(with("large_matrix_value", 10)).contains("from 1e9"));
    for tolerance in Highs.describe().tolerances {
        Highs.validate(&with(&tolerance, 1e-8)).unwrap();
    }
    Highs.validate(&with("presolve", "off").with("mip_heuristic_effort", 1)).unwrap();
}

#[test]
fn the_widest_sizes_that_are_accepted_solve() {
    let case = models::knapsack(0, 1000.0);
    let (outcome, _) =
        solve(&case.model, with("small_matrix_value", 1e-6).with("large_matrix_value", 1e9), 600.0, None);
    assert!((outcome.bound.unwrap() - case.optimum.unwrap()).abs() < 1e-6);
}

#[test]
fn amounts_of_cost_are_in_the_instances_units() {
    let case = models::knapsack(0, 1000.0);
    let optimum = case.optimum.unwrap();
    let scaled = models::scaled(&case, 64.0).model;
    let (above, _) = solve(&scaled, with("objective_bound", optimum + 1.0), 600.0, None);
    assert_eq!(above.status, MipStatus::Optimal);
    let (below, _) = solve(&scaled, with("objective_bound", optimum - 1.0), 600.0, None);
    assert_eq!((below.status, below.bound), (MipStatus::Limit, Some(64.0 * (optimum - 1.0))));
}

#[test]
fn without_a_safeguard_there_are_solutions_and_no_proofs() {
    let unscaled = || with("simplex_scale_strategy", 0);
    let (outcome, heard) = solve(&models::knapsack(0, 1000.0).model, unscaled(), 600.0, None);
    assert_eq!((outcome.status, outcome.bound, heard.bounds), (MipStatus::Limit, None, vec![]));
    assert!(outcome.values.is_some());
    let [infeasible, ..] = models::infeasible();
    assert_eq!(solve(&infeasible.model, unscaled(), 600.0, None).0.status, MipStatus::Limit);
}
