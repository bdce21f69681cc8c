//! Counts false claims and proofs at odd magnitudes, with no audit: `cargo bench --workspace --bench magnitudes`.
//!
//! Arguments: the number of instances (1000), then any backends in place of `highs` and `cbc`.

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../tests/methods/common.rs"]
mod common;

use std::process::ExitCode;

use common::{INEQUALITIES, on, optimum, solve, spec, starting};
use triplab_record::Status;
use triplab_testkit::generate::at_odd_magnitudes;

#[derive(Clone, Copy, Default)]
struct Tally {
    settled: u64,
    by_allowance: u64,
    false_claims: u64,
}

fn main() -> ExitCode {
    let mut arguments = std::env::args().skip(1).filter(|argument| argument != "--bench");
    let count: u64 = arguments.next().map_or(1000, |count| count.parse().expect("a number of instances"));
    let mut backends: Vec<String> = arguments.collect();
    if backends.is_empty() {
        backends = vec!["highs".into(), "cbc".into()];
    }
    let mut tallies = vec![Tally::default(); backends.len()];
    for seed in 0..count {
        let instance = at_odd_magnitudes(6 + seed as usize % 3, seed);
        let optimum = optimum(&instance);
        let start = ["none", "construction"][seed as usize % 2];
        for (backend, tally) in backends.iter().zip(&mut tallies) {
            let verdict = solve(&starting(on(backend, spec("two-index", &INEQUALITIES)), start), &instance);
            let is_settled = matches!(verdict.status, Status::Optimal | Status::Infeasible);
            let is_false = verdict.refuted_claim.is_some()
                || optimum.is_some() && (verdict.bound > optimum || verdict.status == Status::Infeasible);
            tally.settled += u64::from(is_settled && !is_false);
            tally.by_allowance += u64::from(verdict.notes.iter().any(|note| note.starts_with("optimal to")));
            tally.false_claims += u64::from(is_false);
            if is_false || !is_settled {
                let what = if is_false { "FALSE" } else { "open" };
                let found = (verdict.status, verdict.objective, verdict.bound, verdict.notes);
                println!("{what}: {} on {backend}, whose optimum is {optimum:?}: {found:?}", instance.name);
            }
        }
    }
    for (backend, Tally { settled, by_allowance, false_claims }) in backends.iter().zip(&tallies) {
        println!(
            "{backend}: {false_claims} false claims; {settled} of {count} proven, {by_allowance} by the allowance"
        );
    }
    ExitCode::from(u8::from(tallies.iter().any(|tally| tally.false_claims > 0)))
}
