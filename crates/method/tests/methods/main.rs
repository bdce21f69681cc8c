//! The shipped formulations and extensions, composed and judged as in a run.

mod agreement;
mod audit;
mod common;
mod composition;
mod judging;
mod magnitudes;
mod rows_on_demand;
mod strength;
mod validity;
