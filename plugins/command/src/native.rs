//! The options that are passed on to the solver, and what its description says of them.

use triplab_core::{Error, Result, Value};

use crate::solver::{Each, Pattern, Solver, When};

/// The shipped solvers' tolerances, spelt in full. The host trusts bounds only as far as the widest carries.
pub(crate) const TOLERANCES: [&str; 19] = [
    "dualTolerance",
    "primalTolerance",
    "integerTolerance",
    "preTolerance",
    "zeroTolerance",
    "numerics/feastol",
    "numerics/dualfeastol",
    "numerics/epsilon",
    "numerics/sumepsilon",
    "numerics/barrierconvtol",
    "propagating/obbt/dualfeastol",
    "FeasibilityTol",
    "IntFeasTol",
    "OptimalityTol",
    "BarConvTol",
    "mip tolerances integrality",
    "simplex tolerances feasibility",
    "simplex tolerances optimality",
    "barrier convergetol",
];

/// One of the solver's own options.
pub(crate) struct Native {
    name: String,
    value: String,
}

impl Native {
    /// Refuses an option that could not reach the solver, or would falsify what is read from it.
    pub fn admit(solver: &Solver, name: &str, value: &Value) -> Result<Self> {
        let option = Self { name: name.into(), value: value.to_string() };
        let passed_on = solver.arguments.iter().any(|group| group.when == Some(When::Option))
            || solver.files.iter().any(|file| file.each == Each::Option);
        let reason = if !passed_on {
            "its description passes no options on"
        } else if option.matches(&solver.reserved) {
            "the run sets it, or the solver's claims could not be trusted with it"
        } else if name.chars().chain(option.value.chars()).any(char::is_control) {
            "it holds a line break or another control character"
        } else {
            return Ok(option);
        };
        Err(Error::input(format!("{}'s option `{name}` cannot be set: {reason}", solver.name)))
    }

    /// The setting, if the solver's bounds may be false with it. A tolerance that the host knows is left to the host.
    pub fn doubt(&self, solver: &Solver) -> Option<String> {
        let known = TOLERANCES.iter().any(|full| full.eq_ignore_ascii_case(&self.name.replace('_', "")));
        let is_weighed = known && self.value.parse::<f64>().is_ok();
        (self.matches(&solver.doubted) && !is_weighed).then(|| format!("{}={}", self.name, self.value))
    }

    /// The name and the value for the solver, whose objective is `objective_scale` times the instance's.
    pub fn for_solver(&self, solver: &Solver, objective_scale: f64) -> (String, String) {
        let value = match self.value.parse::<f64>() {
            Ok(amount) if self.matches(&solver.amounts) => (amount * objective_scale).to_string(),
            _ => self.value.clone(),
        };
        (self.name.clone(), value)
    }

    /// Solvers overlook underscores and extra spaces, and a command's words may be split anywhere between the name
    /// and the value. So the pattern is also tried on both together, plainly spelt.
    fn matches(&self, pattern: &Option<Pattern>) -> bool {
        let Some(Pattern(pattern)) = pattern else { return false };
        let plain = |text: &str| text.replace('_', "").split_whitespace().collect::<Vec<_>>().join(" ");
        let spellings =
            [self.name.clone(), plain(&self.name), plain(&format!("{} {}", self.name, self.value))];
        spellings.iter().any(|spelling| pattern.is_match(spelling))
    }
}
