//! No claim is false, whatever the instance's units and the solver's options. There is no audit here.

use triplab_core::Instance;
use triplab_method::MethodSpec;
use triplab_record::Status;
use triplab_testkit::generate::{at_odd_magnitudes, extended_at_odd_magnitudes};
use triplab_testkit::samples::tiny;

use crate::common::{INEQUALITIES, on, optimum, setting, solve, spec, starting, without_heuristics};

/// Holds a method to the optimum on so many instances, of which it has to settle nine in ten.
fn is_never_false(spec: MethodSpec, customers: usize, count: u64) {
    is_never_false_on(spec, (0..count).map(|seed| at_odd_magnitudes(customers, seed)));
}

fn is_never_false_on(spec: MethodSpec, instances: impl Iterator<Item = Instance>) {
    let spec = starting(without_heuristics(spec), "none");
    let mut tried = 0;
    let mut settled = 0;
    for instance in instances {
        let verdict = solve(&spec, &instance);
        let optimum = optimum(&instance);
        let context = format!("{} with {spec:?}: {optimum:?}, {verdict:?}", instance.name);
        assert!(verdict.bound <= optimum.or(verdict.bound) && verdict.refuted_claim.is_none(), "{context}");
        assert!(verdict.status != Status::Infeasible || optimum.is_none(), "{context}");
        tried += usize::from(verdict.status != Status::Unsupported);
        settled += usize::from(matches!(verdict.status, Status::Optimal | Status::Infeasible));
    }
    assert!(10 * settled >= 9 * tried && tried > 0, "{settled} of {tried}");
}

#[test]
fn two_index_on_both_backends() {
    for backend in ["highs", "cbc"] {
        is_never_false(on(backend, spec("two-index", &INEQUALITIES)), 6, 34);
    }
}

#[test]
fn the_other_formulations() {
    for backend in ["highs", "cbc"] {
        is_never_false(on(backend, spec("arcs", &[])), 5, 34);
        is_never_false(on(backend, spec("paper", &[])), 3, 34);
    }
}

#[test]
fn shifts_trip_counts_and_prizes() {
    for backend in ["highs", "cbc"] {
        for uses in ["two-index", "arcs"] {
            let instances = (0..34).map(|seed| extended_at_odd_magnitudes(5, seed));
            is_never_false_on(on(backend, spec(uses, &INEQUALITIES)), instances);
        }
    }
}

#[test]
fn exact_with_extensions() {
    is_never_false(spec("exact", &INEQUALITIES), 6, 34);
}

#[test]
#[ignore = "needs SCIP's library"]
fn two_index_on_scip() {
    is_never_false(on("scip", spec("two-index", &INEQUALITIES)), 6, 34);
}

#[test]
fn a_wide_tolerance_buys_no_bound() {
    for (backend, option) in [("highs", "mip_feasibility_tolerance"), ("cbc", "dualTolerance")] {
        let verdict =
            solve(&setting(on(backend, spec("two-index", &[])), backend, option, 0.01), &tiny(|_, _| {}));
        assert_eq!((verdict.status, verdict.bound), (Status::Feasible, None));
        assert!(verdict.notes[0].contains(&format!("{backend}.{option} is a tolerance")), "{verdict:?}");
    }
}

/// The tiny instance, with costs of six decimals.
fn finely_priced(vehicle_cost: f64) -> Instance {
    tiny(|_, options| options.vehicle_cost = Some(vehicle_cost + 1e-6))
}

#[test]
fn costs_that_the_solver_cannot_tell_apart_leave_the_run_feasible() {
    let verdict = solve(&spec("two-index", &[]), &finely_priced(1e6));
    assert_eq!(verdict.status, Status::Feasible);
    assert!(verdict.bound < verdict.objective && verdict.bound > Some(1e6 + 179.99), "{verdict:?}");
    assert!(verdict.notes[0].contains("its tolerances cannot tell"), "{verdict:?}");
}

#[test]
fn an_answer_that_uses_the_allowance_says_so() {
    let verdict = solve(&spec("two-index", &[]), &finely_priced(5000.0));
    assert_eq!(verdict.status, Status::Optimal);
    assert!(verdict.notes[0].starts_with("optimal to within 0.00000"), "{verdict:?}");

    let verdict = solve(&spec("two-index", &[]), &finely_priced(10.0));
    assert_eq!((verdict.status, verdict.notes.len()), (Status::Optimal, 0));
}

#[test]
fn a_cutoff_stays_in_the_instances_units() {
    for (backend, option) in [("highs", "objective_bound"), ("cbc", "cutoff")] {
        let spec = starting(on(backend, spec("two-index", &[])), "none");
        let status =
            |cutoff| solve(&setting(spec.clone(), backend, option, cutoff), &finely_priced(10.0)).status;
        assert_eq!(status(191.0), Status::Optimal, "{backend}");
        assert_ne!(status(189.0), Status::Optimal, "{backend}");
    }
}
