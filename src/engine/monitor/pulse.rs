//! Lets the owner of a computation run on the computation's thread, now and then, to show progress.
//!
//! Any thread may request a pulse of a monitor. The next check of that monitor on a thread with a handler takes it.

use super::Monitor;
use std::cell::Cell;

pub type Handler = Box<dyn FnMut(&Monitor)>;

thread_local!(static HANDLER: Cell<Option<Handler>> = const { Cell::new(None) });

/// Puts a handler back when it is dropped.
struct Restore(Option<Handler>);

impl Drop for Restore {
    fn drop(&mut self) {
        HANDLER.set(self.0.take());
    }
}

/// Runs `job` with this thread's pulses going to `handler`.
pub fn handling<T>(handler: Handler, job: impl FnOnce() -> T) -> T {
    let _earlier = Restore(HANDLER.replace(Some(handler)));
    job()
}

/// Takes the pulse that was requested, unless this thread has no handler or is inside it.
pub(super) fn take(monitor: &Monitor) {
    if let Restore(Some(handler)) = &mut Restore(HANDLER.take()) {
        monitor.cancel_pulse();
        handler(monitor);
    }
}
