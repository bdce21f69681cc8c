use std::any::Any;
use std::ffi::{CStr, c_char, c_int, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Mutex, PoisonError};

use highs_sys::*;
use triplab_core::Result;

use crate::solve::WATCHING;
use crate::{Lp, Status};

/// Follows a solve. With several threads, HiGHS may call it from any of them.
pub trait Watcher: Sync {
    /// A piece of HiGHS's log, with its line ends. There is none unless the option `output_flag` is set.
    fn log(&self, _text: &str) {}
    /// A better solution of a MIP, a value for each column.
    fn solution(&self, _values: &[f64], _objective: f64) {}
    /// The dual bound of a MIP, often and mostly unchanged. It may be infinite.
    fn bound(&self, _bound: f64) {}
    /// Whether to stop. An LP solve asks at every iteration.
    fn should_stop(&self) -> bool {
        false
    }
}

struct Watch<'a> {
    watcher: &'a dyn Watcher,
    /// A panic must not unwind through HiGHS, so it waits here until the solve has stopped.
    panic: Mutex<Option<Box<dyn Any + Send>>>,
}

const INTERRUPTS: [HighsInt; 3] =
    [kHighsCallbackSimplexInterrupt, kHighsCallbackIpmInterrupt, kHighsCallbackMipInterrupt];
const REPORTS: [HighsInt; 3] =
    [kHighsCallbackLogging, kHighsCallbackMipImprovingSolution, kHighsCallbackMipLogging];

impl Lp {
    /// Solves as [`Lp::solve`] does, and tells the watcher how it goes.
    pub fn solve_watched(&mut self, seconds: f64, watcher: &dyn Watcher) -> Result<Status> {
        let watch = Watch { watcher, panic: Mutex::default() };
        // SAFETY: `watch` outlives the solve, and the callback is stopped before it goes.
        unsafe {
            Highs_setCallback(self.raw_mut(), Some(callback), (&raw const watch).cast_mut().cast());
            for kind in INTERRUPTS.into_iter().chain(REPORTS) {
                Highs_startCallback(self.raw_mut(), kind);
            }
        }
        let status = self.solve(seconds);
        for kind in INTERRUPTS.into_iter().chain(REPORTS) {
            // SAFETY: the solver is live, and borrowed exclusively.
            unsafe { Highs_stopCallback(self.raw_mut(), kind) };
        }
        match watch.panic.into_inner().unwrap_or_else(PoisonError::into_inner) {
            Some(panic) => resume_unwind(panic),
            None => status,
        }
    }
}

unsafe extern "C" fn callback(
    kind: c_int,
    message: *const c_char,
    report: *const HighsCallbackDataOut,
    reply: *mut HighsCallbackDataIn,
    watch: *mut c_void,
) {
    // SAFETY: this is the `Watch` of `solve_watched`, and HiGHS's data is valid during the call.
    let (watch, report) = unsafe { (&*watch.cast::<Watch<'_>>(), &*report) };
    let tell = || {
        if kind == kHighsCallbackLogging {
            // SAFETY: a log call has a NUL-terminated message.
            watch.watcher.log(&unsafe { CStr::from_ptr(message) }.to_string_lossy());
        } else if kind == kHighsCallbackMipImprovingSolution && !report.mip_solution.is_null() {
            // SAFETY: the solution has the stated size.
            let values =
                unsafe { std::slice::from_raw_parts(report.mip_solution, report.mip_solution_size as usize) };
            watch.watcher.solution(values, report.objective_function_value);
        } else if kind == kHighsCallbackMipInterrupt || kind == kHighsCallbackMipLogging {
            watch.watcher.bound(report.mip_dual_bound);
        }
        INTERRUPTS.contains(&kind) && watch.watcher.should_stop()
    };
    let was_watching = WATCHING.replace(true);
    let told = catch_unwind(AssertUnwindSafe(tell));
    WATCHING.set(was_watching);
    let mut panic = watch.panic.lock().unwrap_or_else(PoisonError::into_inner);
    let stop = told.unwrap_or_else(|payload| {
        *panic = Some(payload);
        true
    });
    // SAFETY: the reply is null, or ours to write during the call.
    if let Some(reply) = unsafe { reply.as_mut() } {
        reply.user_interrupt = c_int::from(INTERRUPTS.contains(&kind) && (stop || panic.is_some()));
    }
}
