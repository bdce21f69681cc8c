//! One run in a process of its own, and what passes between it and its supervisor.
//!
//! The worker's standard input is a socket. Down it go a [`Job`], and perhaps later one byte that asks the method
//! to stop. Up come [`Message`]s, a line each. Standard output and error are the run's log.

mod child;
mod course;
mod job;
mod log;
mod supervisor;
mod thread;
mod usage;
mod worker;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use serde::{Deserialize, Serialize};
use signal_hook::consts::{SIGINT, SIGTERM};
use triplab_method::Event;

pub(crate) use job::Job;
pub(crate) use log::LogFile;
pub(crate) use supervisor::{Supervisor, default_grace};
pub(crate) use usage::{cores, machine};
pub use worker::serve;

use crate::{Error, Result};

/// The hidden subcommand under which the executable has to call [`serve`].
pub const WORKER_COMMAND: &str = "worker";

#[derive(Serialize, Deserialize)]
enum Message {
    /// The plugins are loaded, and the method starts. Loading the instance has taken so many seconds.
    Loaded(f64),
    /// What the method said, so many seconds in.
    Event(f64, Event),
    /// The worker is about to exit, and had at most so many bytes resident.
    Leaving(u64),
}

/// A flag that Ctrl-C or SIGTERM raises. A second signal ends the process, and its workers with it.
pub fn interrupt_flag() -> Result<Arc<AtomicBool>> {
    let flag = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register_conditional_default(signal, flag.clone())
            .and_then(|_| signal_hook::flag::register(signal, flag.clone()))
            .map_err(|cause| Error::Failed(format!("cannot listen for Ctrl-C: {cause}")))?;
    }
    Ok(flag)
}
