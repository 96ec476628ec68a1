//! The thread that watches a running computation: it passes on Ctrl-C, enforces the limits and shows progress.

use crate::engine::Monitor;
use std::io::Write;
use std::sync::{Arc, Mutex, MutexGuard, Once, PoisonError};
use std::time::{Duration, Instant};
use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System};

/// The exit status after Ctrl-C.
pub const INTERRUPTED: u8 = 130;
const TICK: Duration = Duration::from_millis(20);
const PROGRESS_AFTER: Duration = Duration::from_secs(1);
/// A script that does not answer a stop in this time, as when it has gigabytes to free, is ended from here.
const PATIENCE: Duration = Duration::from_millis(400);
const PROGRESS_WIDTH: usize = 76;

#[derive(Clone)]
pub struct Watchdog {
    monitor: Monitor,
    state: Arc<Mutex<State>>,
}

#[derive(Default)]
struct State {
    running_since: Option<Instant>,
    stopping_since: Option<Instant>,
    /// The memory in use when it was first measured for this computation. What earlier ones left is not its fault.
    memory_at_start: Option<u64>,
    may_end_process: bool,
    shows_progress: bool,
    /// Whether output has left the cursor inside a line, where progress would garble it.
    inside_line: bool,
}

impl State {
    fn clear_progress(&mut self) {
        if std::mem::take(&mut self.shows_progress) {
            let _ = write!(std::io::stderr(), "\r\x1b[K");
        }
    }
}

/// A stream that clears the line of progress before it writes.
pub struct Guarded<W>(Watchdog, W);

impl<W: Write> Write for Guarded<W> {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        let mut state = self.0.state();
        state.clear_progress();
        state.inside_line = bytes
            .last()
            .map_or(state.inside_line, |&last| last != b'\n');
        drop(state);
        self.1.write(bytes)
    }

    fn flush(&mut self) -> std::io::Result<()> {
        self.1.flush()
    }
}

impl Watchdog {
    pub fn start(monitor: &Monitor, timeout: Option<Duration>, progress: bool) -> Self {
        let watchdog = Watchdog {
            monitor: monitor.clone(),
            state: Arc::default(),
        };
        let own = watchdog.clone();
        std::thread::spawn(move || {
            let mut system = System::new();
            loop {
                std::thread::sleep(TICK);
                own.tick(&mut system, timeout, progress);
            }
        });
        watchdog
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn guarding<W>(&self, stream: W) -> Guarded<W> {
        Guarded(self.clone(), stream)
    }

    /// Whether nothing would be lost by ending the process when a computation is slow to stop.
    pub fn may_end_process(&self, may: bool) {
        self.state().may_end_process = may;
    }

    pub fn begin(&self) {
        static HANDLER: Once = Once::new();
        let monitor = self.monitor.clone();
        // Without a handler, Ctrl-C still ends the process.
        HANDLER.call_once(|| drop(ctrlc::set_handler(move || monitor.interrupt())));
        self.monitor.resume();
        self.monitor.report(String::new);
        let mut state = self.state();
        (
            state.running_since,
            state.stopping_since,
            state.memory_at_start,
        ) = (Some(Instant::now()), None, None);
    }

    pub fn end(&self) {
        let mut state = self.state();
        state.running_since = None;
        state.clear_progress();
        if std::mem::take(&mut state.inside_line) && !state.may_end_process {
            let _ = writeln!(std::io::stdout());
        }
    }

    fn tick(&self, system: &mut System, timeout: Option<Duration>, progress: bool) {
        let mut state = self.state();
        let Some(elapsed) = state.running_since.map(|start| start.elapsed()) else {
            return;
        };
        if let Err(error) = self.monitor.check() {
            if state
                .stopping_since
                .get_or_insert_with(Instant::now)
                .elapsed()
                > PATIENCE
                && state.may_end_process
            {
                state.clear_progress();
                let _ = writeln!(std::io::stderr(), "error: {error}");
                std::process::exit(if error == crate::engine::Error::Interrupted {
                    INTERRUPTED.into()
                } else {
                    1
                });
            }
            return;
        }
        if timeout.is_some_and(|limit| elapsed > limit) {
            self.monitor.time_out();
        }
        if memory_in_use(system).is_some_and(|used| {
            used > self
                .monitor
                .memory_limit()
                .max(*state.memory_at_start.get_or_insert(used))
        }) {
            self.monitor.run_out_of_memory();
        }
        if progress && elapsed > PROGRESS_AFTER && !state.inside_line {
            let line: String = format!("{} s  {}", elapsed.as_secs(), self.monitor.progress())
                .chars()
                .take(PROGRESS_WIDTH)
                .collect();
            state.shows_progress = write!(std::io::stderr(), "\r{line}\x1b[K").is_ok();
        }
    }
}

fn memory_in_use(system: &mut System) -> Option<u64> {
    let own = sysinfo::get_current_pid().ok()?;
    system.refresh_processes_specifics(
        ProcessesToUpdate::Some(&[own]),
        false,
        ProcessRefreshKind::nothing().without_tasks().with_memory(),
    );
    system.process(own).map(sysinfo::Process::memory)
}
