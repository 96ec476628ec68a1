//! Stops arithmetic, which has no monitor to ask and no way to fail.
//!
//! On a thread that is watched, [`checkpoint`] unwinds to the nearest [`caught`] once the monitor says to stop. An
//! operation that is too long to wait for runs [`aside`], and is left to end by itself. So whatever outlives a
//! computation must be changed only after the arithmetic for it is done.

use super::{Monitor, POLL};
use crate::engine::Error;
use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex};
use std::thread::Builder;

thread_local!(static WATCHER: RefCell<Option<Monitor>> = const { RefCell::new(None) });

/// Restores the thread's earlier watcher when it is dropped.
struct Watch(Option<Monitor>);

impl Drop for Watch {
    fn drop(&mut self) {
        WATCHER.set(self.0.take());
    }
}

/// Runs `job` so that `monitor` can stop its arithmetic too. Where panics abort, it cannot.
pub fn watched<T, E: From<Error>>(
    monitor: &Monitor,
    job: impl FnOnce() -> Result<T, E>,
) -> Result<T, E> {
    let _watch = Watch(WATCHER.replace(cfg!(panic = "unwind").then(|| monitor.clone())));
    caught(job)
}

/// Makes a stop inside `job` an ordinary error.
#[inline]
pub fn caught<T, E: From<Error>>(job: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
    catch_unwind(AssertUnwindSafe(job)).unwrap_or_else(|payload| {
        Err((*payload
            .downcast::<Error>()
            .unwrap_or_else(|bug| resume_unwind(bug)))
        .into())
    })
}

#[inline]
pub fn checkpoint() {
    if WATCHER.with_borrow(|watcher| watcher.as_ref().is_some_and(Monitor::has_signal)) {
        take_signal();
    }
}

#[cold]
fn take_signal() {
    // A pulse may run code that watches, so the watcher is not left borrowed.
    let watcher = WATCHER.with_borrow(Clone::clone);
    if let Some(Err(error)) = watcher.map(|watcher| watcher.check()) {
        resume_unwind(Box::new(error));
    }
}

/// The monitor that watches this thread, or else one that never stops.
pub fn watcher() -> Monitor {
    let watcher = WATCHER.with_borrow(Clone::clone);
    watcher.unwrap_or_else(|| Monitor::new(Some(1), None, None))
}

/// Runs a computation on behalf of arithmetic. Its failure unwinds as a stop does.
pub fn unfailing<T>(job: impl FnOnce(&Monitor) -> Result<T, Error>) -> T {
    job(&watcher()).unwrap_or_else(|error| resume_unwind(Box::new(error)))
}

/// Runs `job` on a thread of its own, which is abandoned at a stop and ends at its next checkpoint.
pub fn aside<T: Send + 'static>(job: impl FnOnce() -> T + Send + 'static) -> T {
    // The watcher may be resumed before the thread looks, so the thread has a monitor to itself.
    let Some(watcher) = WATCHER.with_borrow(Clone::clone) else {
        return job();
    };
    let own = Monitor::new(Some(1), None, Some(0));
    let (sender, receiver) = channel();
    let theirs = own.clone();
    // If no thread can start, the job is still here to be run.
    let job = Arc::new(Mutex::new(Some(job)));
    let run = move || {
        job.lock()
            .ok()
            .and_then(|mut job| job.take())
            .map(|job| job())
    };
    let run_here = run.clone();
    let deliver = move || sender.send(run()).map_err(|_| Error::Interrupted);
    if Builder::new()
        .spawn(move || watched(&theirs, deliver))
        .is_err()
    {
        return run_here().expect("the job has not run");
    }
    loop {
        match (receiver.recv_timeout(POLL), watcher.check()) {
            (Ok(Some(result)), _) => return result,
            (Ok(None) | Err(RecvTimeoutError::Disconnected), _) => {
                panic!("an operation on a huge number failed")
            }
            (_, Ok(())) => {}
            (_, Err(error)) => {
                own.interrupt();
                resume_unwind(Box::new(error));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_endless_operation_is_abandoned_and_then_ends() {
        let monitor = Monitor::default();
        let (alive, ended) = channel::<()>();
        assert_eq!(watched(&monitor, || Ok::<_, Error>(aside(|| 7))), Ok(7));
        let stopper = monitor.clone();
        let endless = move || {
            let _alive = alive;
            stopper.interrupt();
            std::iter::repeat_with(checkpoint).count()
        };
        assert_eq!(
            watched(&monitor, || Ok(aside(endless))),
            Err(Error::Interrupted)
        );
        checkpoint();
        monitor.resume();
        assert!(ended.recv().is_err());
    }
}
