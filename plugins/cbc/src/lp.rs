//! LPs go straight to Clp, CBC's own LP solver.

use triplab_core::{Error, MipOutcome, MipStatus, Result};

use crate::relay::Relay;
use crate::shim;

pub(crate) fn solve(relay: &Relay<'_>) -> Result<MipOutcome> {
    let (status, values) = shim::solve_lp(relay)?;
    let mut outcome = MipOutcome::default();
    outcome.status = match status {
        _ if relay.cut_short() => MipStatus::Time,
        0 => {
            outcome.bound = Some(relay.model.objective(&values));
            outcome.values = Some(values);
            MipStatus::Optimal
        }
        1 => MipStatus::Infeasible,
        2 => return Err(Error::failed("the model is unbounded")),
        _ => return Err(Error::failed("Clp gave up on numerical trouble")),
    };
    Ok(outcome)
}
