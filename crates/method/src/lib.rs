//! The host's side of a run.
//!
//! A [`Method`] is an algorithm, or a formulation with extensions and a backend, after an optional start. Running
//! it yields only claims, as [`Event`]s, which may cross from a worker process. The [`Judge`] hears them, puts
//! each solution through the checker, and alone decides the status: no plugin can say "optimal".
#![forbid(unsafe_code)]

mod algorithm;
mod assembly;
mod audit;
mod compose;
mod conditioning;
mod event;
mod fit;
mod judge;
mod known;
mod mip;
mod mip_start;
mod programme;
mod root;
mod run;
mod schedule;
mod separation;
mod sparsify;
mod tree;
mod trust;

pub use audit::audit_search;
pub use compose::{Method, MethodSpec, Part};
pub use event::{Event, Observer};
pub use judge::Judge;
