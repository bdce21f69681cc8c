//! Tools for the authors of plugins: [`new`] writes a working crate, and [`check`] tests a plugin.
//!
//! A check holds a plugin against the test kit's exhaustive search on small instances, and against many feasible
//! solutions of larger ones. It can show a plugin wrong, with a shrunken counter-example, and never proves one right.
#![forbid(unsafe_code)]

mod check;
mod scaffold;

pub use check::{Report, Settings, check};
pub use scaffold::{new, new_python};
