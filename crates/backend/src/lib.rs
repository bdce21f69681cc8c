//! What the shipped backends share.
#![forbid(unsafe_code)]

use std::time::{Duration, Instant};

use triplab_core::{Error, MipMonitor, Model, Result};

/// What an amount in the instance's units of cost is multiplied by to be one in the model's.
pub fn objective_scale(_model: &Model) -> f64 {
    1.0
}

/// Settles a solver's "infeasible or unbounded": it means infeasible if the columns' own bounds keep the
/// objective from falling for ever, and is an error otherwise.
pub fn rule_out_unbounded(model: &Model) -> Result<()> {
    let bounded = model.columns.iter().all(|column| {
        (column.cost <= 0.0 || column.lower.is_finite()) && (column.cost >= 0.0 || column.upper.is_finite())
    });
    if bounded { Ok(()) } else { Err(Error::failed("the model is unbounded or infeasible")) }
}

/// Passes a rising bound on to the host, at a pace that a trajectory can use.
#[derive(Debug, Default)]
pub struct RisingBound {
    best: Option<f64>,
    told: Option<(f64, Instant)>,
}

impl RisingBound {
    /// A bound creeps up at nearly every node, and a plot shows nothing finer than this.
    const INTERVAL: Duration = Duration::from_millis(100);

    /// Takes note of a proved bound. The host hears of it now, or at a later call.
    pub fn raise(&mut self, bound: f64, monitor: &dyn MipMonitor) {
        if bound.is_finite() && self.best.is_none_or(|best| bound > best) {
            self.best = Some(bound);
        }
        let Some(best) = self.best else { return };
        if self.told.is_none_or(|(told, at)| best > told && at.elapsed() >= Self::INTERVAL) {
            self.told = Some((best, Instant::now()));
            monitor.bound(best);
        }
    }

    /// The best bound so far.
    pub fn best(&self) -> Option<f64> {
        self.best
    }
}
