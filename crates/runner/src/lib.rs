//! From a config to records.
//!
//! [`Study::plan`] reads a config, its plugins and its instances, and refuses what cannot work before anything
//! runs. Each cell of the grid gets an id, the hash of what decides its result, and a run is done when the folder
//! has a sound record of that id. That is all the state there is: resuming, shards and Slurm follow from it.
//!
//! Each run is a worker process in its own process group, which [`serve`]s one job and reports its claims on a
//! socket. Its supervisor holds it to its limits and puts the claims before the checker. When the socket closes,
//! for whatever reason, the worker ends itself and all that it started.
#![forbid(unsafe_code)]

mod audit;
mod backlog;
mod config;
mod error;
mod execute;
mod identity;
mod lock;
mod paths;
mod plan;
mod plugins;
mod process;
mod reload;
mod settings;
mod single;
mod slurm;
mod status;

pub use backlog::{Backlog, Reason, Selection, Shard};
pub use config::{config_schema, parse_memory};
pub use error::{Error, Result};
pub use execute::{Notice, Summary};
pub use identity::instance_hash;
pub use plan::{Overrides, Study};
pub use process::{WORKER_COMMAND, interrupt_flag, serve};
pub use reload::Reloader;
pub use settings::{RunSettings, StudySettings, Workers};
pub use single::SingleRun;
pub use slurm::{Queue, Split, TASK_COMMAND};
pub use status::{StudyStatus, status};
