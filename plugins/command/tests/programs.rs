//! The shipped descriptions against the real programs, found on the `PATH`.

use triplab_command::Command;
use triplab_core::{Backend, Budget, MipRequest, MipStatus, Options, Plugin};
use triplab_testkit::conformance::{self, Recorder, models};

fn solver(name: &str) -> Options {
    Options::default().with("solver", name)
}

/// Stops the hard model at a node limit, and expects all that a description can read.
fn assert_reads_everything(options: &Options, name: &str) {
    let ((case, start), recorder) = (models::market_split(true), Recorder::default());
    let mut request = MipRequest::new(&case.model, options, Budget::seconds(600.0));
    request.start = Some(&start);
    let outcome = Command.solve(&request, &recorder).unwrap();
    assert_eq!((outcome.status, outcome.start_accepted), (MipStatus::Limit, Some(true)));
    assert_eq!(outcome.bound.map(f64::round), Some(100.0));
    assert!(outcome.values.is_some() && outcome.nodes.unwrap() >= 20);
    assert!(outcome.solver.strip_prefix(name).unwrap().contains('.'), "{}", outcome.solver);
    let heard = recorder.heard();
    assert!(!heard.bounds.is_empty() && heard.objectives.len() > 1);
}

fn assert_a_gap_proves_no_more_than_it_can(options: &Options) {
    for case in (0..4).map(|seed| models::knapsack(seed, 1000.0)) {
        let request = MipRequest::new(&case.model, options, Budget::seconds(600.0));
        let outcome = Command.solve(&request, &Recorder::default()).unwrap();
        assert!(outcome.bound.unwrap() <= case.optimum.unwrap() + 1e-6, "{outcome:?}");
    }
}

fn refusal(options: Options) -> String {
    Command.validate(&options).unwrap_err().message
}

#[test]
#[ignore = "needs cbc"]
fn cbc_conforms() {
    conformance::assert_conforms(&Command, &solver("cbc"));
}

#[test]
#[ignore = "needs scip"]
fn scip_conforms() {
    conformance::assert_conforms(&Command, &solver("scip"));
}

#[test]
#[ignore = "needs cbc"]
fn cbc_takes_its_options() {
    assert_reads_everything(&solver("cbc").with("maxNodes", 20), "CBC ");
    assert_a_gap_proves_no_more_than_it_can(&solver("cbc").with("ratioGap", 0.1));
    Command.validate(&solver("cbc").with("cuts", "off")).unwrap();
    assert!(refusal(solver("cbc").with("maxNodes", "many")).contains("maxNodes"));
    assert!(refusal(solver("cbc").with("cuts", "never")).contains("cutsOnOff"));
    assert!(refusal(solver("cbc").with("cutoff", 5)).contains("cannot be set"));
}

#[test]
#[ignore = "needs scip"]
fn scip_takes_its_options() {
    assert_reads_everything(&solver("scip").with("limits/totalnodes", 20), "SCIP ");
    assert_a_gap_proves_no_more_than_it_can(&solver("scip").with("limits/gap", 0.1));
    Command.validate(&solver("scip").with("lp/presolving", false)).unwrap();
    assert!(refusal(solver("scip").with("limits/nodes", "many")).contains("limits/nodes"));
}

#[test]
#[ignore = "needs scip"]
fn scips_exact_fractions_are_read() {
    let case = models::triangle(false);
    let options = solver("scip").with("exact/enable", true);
    let outcome =
        Command.solve(&MipRequest::new(&case.model, &options, Budget::seconds(600.0)), &Recorder::default());
    let outcome = outcome.unwrap();
    assert_eq!((outcome.status, outcome.values), (MipStatus::Optimal, Some(vec![0.5; 3])));
}
