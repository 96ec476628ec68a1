//! What goes on beside a running computation: Ctrl-C, the line of progress, and ending a script that is slow to stop.
//!
//! The line is drawn by a thread, and not from events, so that it also moves while a value is being shown.

use crate::{Error, ErrorKind, Monitor};
use std::io::{self, Write};
use std::sync::{Arc, Mutex, MutexGuard, Once, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

/// The exit status after Ctrl-C.
pub const INTERRUPTED: u8 = 130;
const TICK: Duration = Duration::from_millis(40);
const PROGRESS_AFTER: Duration = Duration::from_secs(1);
/// A script that does not answer a stop in this time, as when it has gigabytes to free, is ended from here.
const PATIENCE: Duration = Duration::from_millis(350);
const PROGRESS_WIDTH: usize = 76;
const THREAD_STACK: usize = 128 << 10;

#[derive(Clone)]
pub struct Status {
    monitor: Monitor,
    state: Arc<Mutex<State>>,
}

#[derive(Default)]
struct State {
    running_since: Option<Instant>,
    stopping_since: Option<Instant>,
    may_end_process: bool,
    shows_progress: bool,
    /// Whether output has left the cursor inside a line, where progress would garble it.
    inside_line: bool,
}

impl State {
    fn clear_progress(&mut self) {
        if std::mem::take(&mut self.shows_progress) {
            let _ = write!(io::stderr(), "\r\x1b[K");
        }
    }

    fn draw_progress(&mut self, elapsed: Duration, activity: &str) {
        let line = format!("{} s  {activity}", elapsed.as_secs());
        self.shows_progress = write!(io::stderr(), "\r{line:.PROGRESS_WIDTH$}\x1b[K").is_ok();
    }

    fn await_stop(&mut self, reason: &Error) {
        let waited = self
            .stopping_since
            .get_or_insert_with(Instant::now)
            .elapsed();
        if waited > PATIENCE && self.may_end_process {
            self.clear_progress();
            let _ = writeln!(io::stderr(), "error: {reason}");
            let is_interrupted = reason.kind() == ErrorKind::Interrupted;
            std::process::exit(if is_interrupted {
                INTERRUPTED.into()
            } else {
                1
            });
        }
    }
}

/// A stream that clears the line of progress before it writes.
pub struct Clearing<W> {
    status: Status,
    stream: W,
}

impl<W: Write> Write for Clearing<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if let Some(&last) = bytes.last() {
            let mut state = self.status.state();
            state.clear_progress();
            state.inside_line = last != b'\n';
        }
        self.stream.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stream.flush()
    }
}

/// A computation is running until this is dropped.
pub struct Watching(Status);

impl Drop for Watching {
    fn drop(&mut self) {
        let mut state = self.0.state();
        state.running_since = None;
        state.clear_progress();
        if std::mem::take(&mut state.inside_line) && !state.may_end_process {
            let _ = writeln!(io::stdout());
        }
    }
}

impl Status {
    pub fn start(monitor: &Monitor, draws_progress: bool) -> Self {
        let status = Status {
            monitor: monitor.clone(),
            state: Arc::default(),
        };
        let own = status.clone();
        // The program works without this thread.
        let _ = thread::Builder::new()
            .stack_size(THREAD_STACK)
            .spawn(move || {
                loop {
                    thread::sleep(TICK);
                    own.tick(draws_progress);
                }
            });
        status
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn clearing<W>(&self, stream: W) -> Clearing<W> {
        let status = self.clone();
        Clearing { status, stream }
    }

    /// Whether nothing would be lost by ending the process when a computation is slow to stop.
    pub fn may_end_process(&self, may: bool) {
        self.state().may_end_process = may;
    }

    pub fn watching(&self) -> Watching {
        static HANDLER: Once = Once::new();
        let monitor = self.monitor.clone();
        // This leaves a signal alone that the parent process ignores, as a shell does for a job in the background.
        HANDLER.call_once(|| drop(ctrlc::try_set_handler(move || monitor.interrupt())));
        let mut state = self.state();
        state.running_since = Some(Instant::now());
        state.stopping_since = None;
        Watching(self.clone())
    }

    fn tick(&self, draws_progress: bool) {
        let mut state = self.state();
        let Some(elapsed) = state.running_since.map(|start| start.elapsed()) else {
            return;
        };
        if let Some(reason) = self.monitor.stop_reason() {
            state.await_stop(&reason);
        } else if draws_progress && elapsed > PROGRESS_AFTER && !state.inside_line {
            state.draw_progress(elapsed, &self.monitor.progress());
        }
    }
}
