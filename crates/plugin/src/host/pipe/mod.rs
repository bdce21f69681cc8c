//! The transport through a pipe: the same callbacks and host functions, as the messages of docs/protocol.md.

mod forms;
mod message;
mod process;
mod program;
mod serve;

pub(super) use process::Launch;
pub(super) use program::Program;
pub use serve::serve;

/// The version of the protocol. It changes only when old programs can no longer be served.
const PROTOCOL: u32 = 1;

/// The descriptor on which a program reads the host's messages. Its standard streams stay its own.
const FROM_HOST: i32 = 3;
/// The descriptor on which it writes its own.
const TO_HOST: i32 = 4;
