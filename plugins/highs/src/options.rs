//! Which of HiGHS's options a user may set, and what they do to its proofs.

use triplab_core::{Error, Options, Result, Value};
use triplab_lp::Lp;

/// Options of HiGHS that a user may not set, and why.
const RESERVED: [(&str, &str); 9] = [
    ("time_limit", "the run's time limit sets it"),
    ("threads", "the run's threads set it"),
    ("random_seed", "the run's seed sets it"),
    ("output_flag", "the log goes to the run's log"),
    ("log_to_console", "the log goes to the run's log"),
    ("solve_relaxation", "its solutions would be fractional"),
    ("read_solution_file", "the method gives the start"),
    ("user_objective_scale", "bounds would be reported in other units"),
    ("user_bound_scale", "solutions would be reported in other units"),
];

/// HiGHS takes any size here, and then drops a model's coefficients or refuses them in the middle of a run.
const SIZES: [(&str, f64, f64); 2] =
    [("small_matrix_value", 1e-12, 1e-6), ("large_matrix_value", 1e9, f64::INFINITY)];

pub(crate) const TOLERANCES: [&str; 9] = [
    "kkt_tolerance",
    "primal_feasibility_tolerance",
    "dual_feasibility_tolerance",
    "primal_residual_tolerance",
    "dual_residual_tolerance",
    "optimality_tolerance",
    "ipm_optimality_tolerance",
    "mip_feasibility_tolerance",
    "small_matrix_value",
];

/// The options that are amounts of the objective.
const AMOUNTS: [&str; 3] = ["mip_abs_gap", "objective_bound", "objective_target"];

pub(crate) fn number(value: &Value) -> Option<f64> {
    value.to_string().parse().ok()
}

pub(crate) fn apply(lp: &mut Lp, options: &Options, objective_scale: f64) -> Result<()> {
    for (name, value) in options.iter() {
        if let Some((_, reason)) = RESERVED.iter().find(|(known, _)| *known == name) {
            return Err(Error::input(format!("HiGHS's option `{name}` cannot be set: {reason}")));
        }
        if let Some((_, least, most)) = SIZES.iter().find(|(known, ..)| *known == name)
            && number(value).is_some_and(|size| size < *least || size > *most)
        {
            return Err(Error::input(format!(
                "HiGHS's option `{name}` is `{value}`, but must be from {least:e} to {most:e} to leave a model as it is"
            )));
        }
        match number(value) {
            Some(amount) if AMOUNTS.contains(&name) => lp.set_option(name, amount * objective_scale)?,
            _ => lp.set_option(name, value.clone())?,
        }
    }
    Ok(())
}

/// A setting that switches a safeguard off or chooses an inexact method, if there is one.
pub(crate) fn doubt(options: &Options) -> Option<String> {
    let is_unsafe = |(name, value): &(&str, &Value)| match *name {
        "simplex_scale_strategy"
        | "simplex_unscaled_solution_strategy"
        | "max_dual_simplex_cleanup_level"
        | "max_dual_simplex_phase1_cleanup_level" => number(value) == Some(0.0),
        "cost_scale_factor" | "presolve_rule_test" => number(value) != Some(0.0),
        "solver" => value.to_string().to_lowercase().contains("pdlp"),
        "icrash" => value.to_string() == "true",
        _ => false,
    };
    options.iter().find(is_unsafe).map(|(name, value)| format!("{name}={value}"))
}
