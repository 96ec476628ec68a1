//! A monitor for computations on behalf of arithmetic, which is handed none.

use crate::engine::{Error, Monitor};
use std::panic::resume_unwind;

pub fn watcher() -> Monitor {
    Monitor::new(Some(1), None, None)
}

/// Runs a computation on behalf of arithmetic. Its failure unwinds as a stop does.
pub fn unfailing<T>(job: impl FnOnce(&Monitor) -> Result<T, Error>) -> T {
    job(&watcher()).unwrap_or_else(|error| resume_unwind(Box::new(error)))
}
