//! The host's side: finding libraries, and calling their tables as the core's traits.

mod call;
mod callbacks;
mod instance;
mod library;
mod loaded;
mod proxy;
mod registry;
mod table;

pub use loaded::{Loaded, Origin};
pub use registry::{PATH_VARIABLE, Registry};
