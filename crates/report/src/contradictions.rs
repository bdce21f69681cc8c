//! Claims that a checked solution refutes. This is how a false inequality or a solver's error shows.

use triplab_record::Status;

use crate::study::{Run, Study, best_run};
use crate::text::cost;

/// A final bound is a whole number of ticks, so it may be off by no more than a float's noise.
pub(crate) const FINAL_TOLERANCE: f64 = 1e-12;
/// An LP's value is only as exact as the solver's tolerances.
const LP_TOLERANCE: f64 = 1e-6;

pub(crate) fn exceeds(bound: f64, cost: f64, tolerance: f64) -> bool {
    bound > cost + tolerance * cost.abs().max(1.0)
}

pub(crate) fn find(study: &Study) -> Vec<String> {
    let mut found = Vec::new();
    for (case, runs) in study.cases.iter().zip(study.by_case()) {
        let Some(best) = &case.known.checked else {
            // `results.csv` keeps a refuted claim, but not the solution that refuted it.
            let refuted =
                runs.iter().filter_map(|run| Some((study.describe(run), run.result.refuted_claim.as_ref()?)));
            found.extend(
                refuted
                    .map(|(who, claim)| format!("{}: {who} claims {claim}, which is refuted.", case.label)),
            );
            continue;
        };
        let line = |who: &str, claim: &str, finder: &str, value: f64| {
            format!("{}: {who} {claim}, but {finder} has a solution of cost {}.", case.label, cost(value))
        };
        for run in &runs {
            let claim = false_claim(run, best.value);
            found.extend(claim.map(|claim| line(&study.describe(run), &claim, &best.source, best.value)));
        }
        let own = best_run(&runs).and_then(|run| Some((run, run.recorded().objective?)));
        if let (Some(bound), Some((run, objective))) = (&case.known.outside_bound, own)
            && exceeds(bound.value, objective, FINAL_TOLERANCE)
        {
            found.push(line(&bound.source, &bound_in_words(bound.value), &study.describe(run), objective));
        }
    }
    found
}

const INFEASIBLE: &str = "says that the instance is infeasible";

/// A bound in words. An infinite one says "infeasible".
pub(crate) fn bound_in_words(bound: f64) -> String {
    if bound.is_finite() { bound_of("a bound", bound) } else { INFEASIBLE.into() }
}

fn bound_of(kind: &str, value: f64) -> String {
    format!("gives {kind} of {}", cost(value))
}

/// The strongest thing that a run says and a solution of cost `best` refutes.
fn false_claim(run: &Run, best: f64) -> Option<String> {
    let result = run.recorded();
    let above = |value: Option<f64>, tolerance| value.filter(|value| exceeds(*value, best, tolerance));
    if let Some(claim) = &result.refuted_claim {
        return Some(format!("claims {claim}"));
    }
    if result.status == Status::Infeasible {
        return Some(INFEASIBLE.into());
    }
    if let Some(objective) =
        above(result.objective, FINAL_TOLERANCE).filter(|_| result.status == Status::Optimal)
    {
        return Some(format!("says that {} is optimal", cost(objective)));
    }
    if let Some(bound) = above(result.bound, FINAL_TOLERANCE) {
        return Some(bound_of("a bound", bound));
    }
    // A restricted model has an LP value too, but claims no bound.
    let model = result.model.as_ref().filter(|_| result.bound.is_some());
    let roots =
        [result.root_bound, model.and_then(|m| m.lp_bound_after_cuts), model.and_then(|m| m.lp_bound)];
    roots.into_iter().find_map(|root| above(root, LP_TOLERANCE)).map(|root| bound_of("a root bound", root))
}
