//! The search for columns of low price.
//!
//! A `network` says which walks are feasible, and a `graph` which moves a node allows at which `prices`, each in one
//! `direction` of time. `labelling` finds the cheapest ng-walks. Its `labels` stand for every way to complete a walk of
//! the other direction, and so bound a second search, such as the `enumeration` of every column below a price. The
//! [`Pricer`] puts these together.

mod direction;
mod enumeration;
mod graph;
mod index;
mod labelling;
mod labels;
mod network;
mod pricer;
mod prices;
#[cfg(test)]
mod tests;

pub(crate) use direction::Onward;
pub(crate) use enumeration::{Listed, Pool};
pub(crate) use labelling::Effort;
pub(crate) use network::is_timeless;
pub(crate) use pricer::{Completions, Pricer, Query};
pub(crate) use prices::{MAX_SUBSET_ROWS, Prices};
