//! CBC keeps state in global variables, so the searches of one process take turns.

use std::cell::Cell;
use std::sync::{Mutex, MutexGuard, TryLockError};
use std::time::Duration;

use triplab_core::{Error, Result};

static TURN: Mutex<()> = Mutex::new(());

thread_local! {
    static HELD: Cell<bool> = const { Cell::new(false) };
}

/// How often a waiting search tries again, and looks at its clock.
const RETRY: Duration = Duration::from_millis(2);

pub(crate) struct Turn {
    _guard: MutexGuard<'static, ()>,
}

impl Turn {
    /// Waits for the turn. There is none if `should_stop` says so first.
    pub fn wait(should_stop: impl Fn() -> bool) -> Result<Option<Self>> {
        if HELD.get() {
            return Err(Error::unsupported("CBC cannot search a model from a callback of another search"));
        }
        let guard = loop {
            match TURN.try_lock() {
                Ok(guard) => break guard,
                Err(TryLockError::Poisoned(poisoned)) => break poisoned.into_inner(),
                Err(TryLockError::WouldBlock) if should_stop() => return Ok(None),
                Err(TryLockError::WouldBlock) => std::thread::sleep(RETRY),
            }
        };
        HELD.set(true);
        Ok(Some(Self { _guard: guard }))
    }
}

impl Drop for Turn {
    fn drop(&mut self) {
        HELD.set(false);
    }
}
