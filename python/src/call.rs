//! Runs a job on a worker and waits for it: without the GIL, passing on its output, and stopping it at an exception.

use crate::output::{self, Display, Output};
use crate::worker::{State, Worker, locked};
use groeb::{Error, ErrorKind, Event, Monitor};
use pyo3::exceptions::{PyKeyboardInterrupt, PyRuntimeError};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::sync::{Arc, Mutex};
use std::time::Duration;

/// How often the caller looks for Ctrl-C.
const POLL: Duration = Duration::from_millis(20);
/// A job that is this many pieces of output ahead of its caller waits.
const MOST_PENDING: usize = 256;

/// How far a job has come. It changes under a lock, so that a stop never hits another caller's job.
enum Phase {
    Queued,
    Withdrawn,
    Running(Vec<Monitor>),
    Finished,
}

/// Takes a job's output to its caller.
pub struct Reporter(SyncSender<Output>);

impl Reporter {
    pub fn pass_on(&self, event: Event, display: Display) -> Result<(), Error> {
        if let Some(output) = output::of_event(event, display)? {
            // The caller leaves only when the job has finished.
            let _ = self.0.send(output);
        }
        Ok(())
    }
}

pub fn call<T: Send + 'static>(
    py: Python,
    worker: &Worker,
    listener: Option<&Bound<PyAny>>,
    job: impl FnOnce(&mut State, &Reporter) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    if !worker.is_in_this_process() {
        return Err(PyRuntimeError::new_err(
            "a session or value cannot be used after a fork; make the session in this process, \
             and pass values as arguments, which are pickled",
        ));
    }
    let (sender, mut outputs) = sync_channel(MOST_PENDING);
    let (answer, result) = sync_channel(1);
    let phase = Arc::new(Mutex::new(Phase::Queued));
    let shared = phase.clone();
    worker.send(move |state| {
        match &mut *locked(&shared) {
            Phase::Withdrawn => return,
            phase => *phase = Phase::Running(state.monitors()),
        }
        let reporter = Reporter(sender);
        let _ = answer.send(job(state, &reporter));
        *locked(&shared) = Phase::Finished;
    });
    if let Err(exception) = attend(py, &mut outputs, listener) {
        py.detach(move || stop(&phase, &outputs));
        return Err(exception);
    }
    match result.try_recv() {
        Ok(result) => {
            result.map_err(|error| exception(py, &error).unwrap_or_else(|failure| failure))
        }
        Err(_) => Err(PyRuntimeError::new_err(
            "groeb has a bug here, and has lost this session",
        )),
    }
}

/// Until the job has finished, which closes the channel.
fn attend(
    py: Python,
    outputs: &mut Receiver<Output>,
    listener: Option<&Bound<PyAny>>,
) -> PyResult<()> {
    loop {
        let outputs = &mut *outputs;
        match (py.detach(move || outputs.recv_timeout(POLL)), listener) {
            (Err(RecvTimeoutError::Disconnected), _) => return Ok(()),
            (Ok(output), Some(listener)) => output.deliver(listener)?,
            _ => {}
        }
        py.check_signals()?;
    }
}

/// Returns once the job is not running. A session forgets a stop that comes between its calls, so it is repeated.
fn stop(phase: &Mutex<Phase>, outputs: &Receiver<Output>) {
    loop {
        match &mut *locked(phase) {
            Phase::Running(monitors) => monitors.iter().for_each(Monitor::interrupt),
            phase => return *phase = Phase::Withdrawn,
        }
        if let Err(RecvTimeoutError::Disconnected) = outputs.recv_timeout(POLL) {
            return;
        }
    }
}

fn exception(py: Python, error: &Error) -> PyResult<PyErr> {
    let kind = match error.kind() {
        ErrorKind::Interrupted => return Ok(PyKeyboardInterrupt::new_err(())),
        ErrorKind::Syntax => "syntax",
        ErrorKind::TimeLimit => "time limit",
        ErrorKind::MemoryLimit => "memory limit",
        ErrorKind::Quit(0) => "quit",
        ErrorKind::Bug => "bug",
        _ => "invalid",
    };
    let details = PyDict::new(py);
    details.set_item("kind", kind)?;
    details.set_item("hints", error.hints())?;
    details.set_item("report", error.report(None, false).trim_end())?;
    if let Some(place) = error.place() {
        details.set_item("span", (place.range.start, place.range.end))?;
        details.set_item("line", place.line)?;
        details.set_item("column", place.column)?;
    }
    let class = py.import("groeb._errors")?.getattr("Error")?;
    Ok(PyErr::from_value(
        class.call((error.message(),), Some(&details))?,
    ))
}
