//! Give the customers any weights: if no day weighs more than W, it takes ⌈total weight / W⌉ days to serve them all.
//!
//! Good weights are the duals of the LP that covers the customers with the fewest days. It only suggests them, and
//! the bound is computed in integers.

use std::collections::BTreeSet;

use triplab_core::Result;
use triplab_lp::{Columns, Lp, Rows, Simplex, Status};

use crate::days::Days;
use crate::heaviest::{Scales, Weight};

/// About a second, in comparisons of two labels.
const MAX_WORK: u64 = 600_000_000;
const MAX_ROUNDS: usize = 400;
/// The weight that stands for a dual of 1.
const UNIT: f64 = 1e6;
/// The share of its old weight that a customer keeps, since the duals alone swing widely.
const INERTIA: f64 = 0.6;

/// A number of days that is needed, and no fewer than the `known` one.
pub fn least_days(days: &Days, known: usize) -> Result<usize> {
    let (mut lp, mut rows) = (Lp::new()?, Rows::default());
    lp.set_option("presolve", "off")?;
    lp.set_simplex(Simplex::Primal)?;
    // An optional customer is in no day, so its row asks for nothing and its dual is 0.
    let owed = |i| if days.instance.is_optional(i) { 0.0 } else { 1.0 };
    days.instance.customers().for_each(|i| rows.push(owed(i), f64::INFINITY, []));
    lp.add_rows(&rows)?;
    let mut found: Vec<Vec<usize>> = days.customers.iter().map(|&i| vec![i]).collect();
    let (mut scales, mut least) = (Scales::new(days, MAX_WORK), known);
    let even = known as f64 / days.customers.len() as f64;
    let mut blend: Vec<f64> = days.instance.customers().map(|i| owed(i) * even).collect();
    for _ in 0..MAX_ROUNDS {
        let mut columns = Columns::default();
        for served in found.iter().map(BTreeSet::from_iter).collect::<BTreeSet<_>>() {
            columns.push(1.0, 0.0, f64::INFINITY, served.into_iter().map(|i| (i - 1, 1.0)));
        }
        lp.add_columns(&columns)?;
        let (Status::Optimal, Some(duals)) = (lp.solve(f64::INFINITY)?, lp.row_duals()) else { break };
        if lp.objective() < least as f64 + 1e-4 {
            break;
        }
        blend.iter_mut().zip(&duals).for_each(|(old, dual)| *old = INERTIA * *old + (1.0 - INERTIA) * dual);
        let weights: Vec<Weight> =
            [0].into_iter().chain(blend.iter().map(|share| (share * UNIT) as Weight)).collect();
        let improves = |day: &Vec<usize>| {
            BTreeSet::from_iter(day).into_iter().map(|i| duals[i - 1]).sum::<f64>() > 1.0 + 1e-6
        };
        let Some(heavy) = scales.heavy(&weights) else { break };
        // Only an exact weighing proves anything, so it is tried as soon as it may.
        let total: Weight = days.customers.iter().map(|&i| weights[i]).sum();
        let needed = |weighed: &[(Weight, Vec<usize>)]| {
            weighed.first().map_or(0, |(most, _)| total.div_ceil(*most) as usize)
        };
        let mut weighed = heavy;
        while needed(&weighed) > least || !weighed.iter().any(|(_, day)| improves(day)) {
            let Some(heaviest) = scales.heaviest(&weights) else { return Ok(least) };
            least = least.max(needed(&heaviest));
            if (lp.objective() < least as f64 + 1e-4)
                || !heaviest.first().is_some_and(|(_, day)| scales.forbid_repeats(day))
            {
                weighed = heaviest;
                break;
            }
        }
        found = weighed.into_iter().map(|(_, day)| day).filter(improves).collect();
    }
    Ok(least)
}
