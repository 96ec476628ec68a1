//! Holds each call of a session to its limits, and makes its progress into events.
//!
//! A thread reads the clock and the memory at every tick, and asks for a pulse, which the session's own thread takes
//! at its next check of the monitor. Where no thread can start, as in WebAssembly, a pulse is always asked for, and
//! every so often it takes the readings itself.

use super::{Error, Event, event};
use crate::builtins::TOPICS;
use crate::engine::memory::{Usage, mapping_limit};
use crate::engine::{Monitor, abandon, pulse, stack};
use crate::host::Host;
use crate::interp::Interpreter;
use std::cell::{Cell, OnceCell};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::thread::{self, Thread};
use std::time::{Duration, Instant};

const TICK: Duration = Duration::from_millis(20);
/// For when passing the memory limit would make an allocation fail.
const QUICK_TICK: Duration = Duration::from_millis(2);
const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);
/// Without a thread, the clock is read once in this many checks.
const CHECKS_PER_READING: u32 = 32;
const THREAD_STACK: usize = 128 << 10;

pub(super) struct Watchdog {
    host: Rc<dyn Host>,
    monitor: Monitor,
    pub time_limit: Cell<Option<Duration>>,
    /// Whether each call begins by resuming the monitor.
    pub forgets_stops: Cell<bool>,
    is_guarding: Cell<bool>,
    /// The call that the thread is to watch, if one is running.
    watched: Arc<Mutex<Option<TimedCall>>>,
    /// Started at the first call.
    thread: OnceCell<Option<Thread>>,
}

/// The limits of one call.
#[derive(Clone, Copy)]
struct Allowance {
    time: Option<Duration>,
    memory_at_start: Option<Usage>,
}

struct TimedCall {
    start: Instant,
    allowance: Allowance,
}

impl Allowance {
    fn enforce(&mut self, elapsed: Duration, monitor: &Monitor) {
        if self.time.is_some_and(|limit| elapsed > limit) {
            monitor.time_out();
        }
        let usage = Usage::now();
        let at_start = *self.memory_at_start.get_or_insert(usage);
        if usage.exceeds(monitor.memory_limit(), at_start) {
            monitor.run_out_of_memory();
        }
    }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Watchdog {
    pub fn new(host: Rc<dyn Host>, monitor: &Monitor) -> Watchdog {
        Watchdog {
            host,
            monitor: monitor.clone(),
            time_limit: Cell::new(None),
            forgets_stops: Cell::new(true),
            is_guarding: Cell::new(false),
            watched: Arc::default(),
            thread: OnceCell::new(),
        }
    }

    pub fn monitor(&self) -> &Monitor {
        &self.monitor
    }

    /// One under the same limits, which has no definitions, shows nothing and cannot use files.
    pub fn silent_interpreter(&self) -> Interpreter {
        let monitor = self.monitor.clone();
        let mut interpreter =
            Interpreter::new(TOPICS, monitor, self.host.clone(), Box::new(|_| {}));
        interpreter.may_use_files = false;
        interpreter
    }

    /// Runs `job` under the limits, with room on the stack, and makes a panic an error. A call that a listener makes
    /// is part of the one that it listens to.
    pub fn guard<T>(&self, job: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
        // The stack is mapped first, so that it counts as in use when the call starts.
        stack::with_headroom(|| self.within_limits(job))
    }

    fn within_limits<T>(&self, job: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
        let stoppable = || abandon::watched(&self.monitor, job);
        if self.is_guarding.replace(true) {
            return stoppable();
        }
        let on_pulse = self.begin();
        let result = catch_unwind(AssertUnwindSafe(|| pulse::handling(on_pulse, stoppable)));
        *locked(&self.watched) = None;
        self.monitor.cancel_pulse();
        self.is_guarding.set(false);
        result.unwrap_or_else(|_| Err(Error::bug()))
    }

    /// Starts to watch a call, and returns what is to be done at its pulses.
    fn begin(&self) -> pulse::Handler {
        if self.forgets_stops.get() {
            self.monitor.resume();
        }
        self.monitor.report(String::new);
        let mut allowance = Allowance {
            time: self.time_limit.get(),
            memory_at_start: None,
        };
        let mut reporter = Reporter {
            start: self.host.now(),
            reported: Duration::ZERO,
            host: self.host.clone(),
        };
        if let Some(thread) = self.thread.get_or_init(|| self.spawn()) {
            let start = Instant::now();
            *locked(&self.watched) = Some(TimedCall { start, allowance });
            thread.unpark();
            return Box::new(move |monitor| reporter.report(reporter.elapsed(), monitor));
        }
        self.monitor.request_pulse();
        let mut checks = 0;
        let mut enforced = Duration::ZERO;
        Box::new(move |monitor| {
            checks = (checks + 1) % CHECKS_PER_READING;
            if checks == 0 {
                let elapsed = reporter.elapsed();
                if elapsed > enforced + QUICK_TICK {
                    enforced = elapsed;
                    allowance.enforce(elapsed, monitor);
                    reporter.report(elapsed, monitor);
                }
            }
            monitor.request_pulse();
        })
    }

    fn spawn(&self) -> Option<Thread> {
        let watched = Arc::downgrade(&self.watched);
        let monitor = self.monitor.clone();
        let builder = thread::Builder::new().stack_size(THREAD_STACK);
        let handle = builder.spawn(move || watch(&watched, &monitor)).ok()?;
        Some(handle.thread().clone())
    }

    /// Behaves from now on as where no thread can start.
    #[cfg(test)]
    pub fn do_without_thread(&self) {
        self.thread.set(None).unwrap();
    }
}

impl Drop for Watchdog {
    fn drop(&mut self) {
        drop(std::mem::take(&mut self.watched));
        if let Some(Some(thread)) = self.thread.get() {
            thread.unpark();
        }
    }
}

/// The thread's work, until the watchdog is dropped. It sleeps between calls.
fn watch(watched: &Weak<Mutex<Option<TimedCall>>>, monitor: &Monitor) {
    let tick = mapping_limit().map_or(TICK, |_| QUICK_TICK);
    loop {
        thread::sleep(tick);
        let Some(watched) = watched.upgrade() else {
            return;
        };
        if let Some(call) = &mut *locked(&watched) {
            call.allowance.enforce(call.start.elapsed(), monitor);
            monitor.request_pulse();
            continue;
        }
        drop(watched);
        thread::park();
    }
}

/// Sends the events of progress for one call.
struct Reporter {
    host: Rc<dyn Host>,
    start: Duration,
    /// How long after the start the last one was sent.
    reported: Duration,
}

impl Reporter {
    fn elapsed(&self) -> Duration {
        self.host.now().saturating_sub(self.start)
    }

    fn report(&mut self, elapsed: Duration, monitor: &Monitor) {
        if elapsed >= self.reported + PROGRESS_INTERVAL {
            self.reported = elapsed;
            let activity = &monitor.progress();
            event::send(Event::Progress { elapsed, activity });
        }
    }
}
