//! What every long computation is handed: cancellation in, progress out, threads and random numbers.

pub mod abandon;
pub mod memory;
mod parallel;
pub mod pulse;
pub mod stack;

use super::error::{Error, Result};
use fastrand::Rng;
use std::cell::Cell;
use std::sync::atomic::{AtomicU8, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::Duration;

/// The signal is one of these, and perhaps `PULSE` too, so that one comparison tells a loop to go on.
const RUNNING: u8 = 0;
const INTERRUPTED: u8 = 1;
const TIMED_OUT: u8 = 2;
const OUT_OF_MEMORY: u8 = 3;
const PULSE: u8 = 4;

/// Requests below this many bytes are granted without asking the system how much memory it has.
const SMALL_REQUEST: f64 = 16e6;
/// How often a thread that waits for others looks at the monitor.
const POLL: Duration = Duration::from_millis(10);
/// Each thread maps a stack and a heap, so a limit on mappings allows one more for so many bytes.
const MAPPED_PER_THREAD: u64 = 1 << 30;

thread_local!(static IN_PARALLEL_JOB: Cell<bool> = const { Cell::new(false) });

/// Marks this thread as inside a parallel job, until it is dropped.
struct Busy;

impl Busy {
    fn new() -> Self {
        IN_PARALLEL_JOB.set(true);
        Busy
    }
}

impl Drop for Busy {
    fn drop(&mut self) {
        IN_PARALLEL_JOB.set(false);
    }
}

/// Controls computations from outside. Clones share their state, so one can be sent to another thread.
#[derive(Clone)]
pub struct Monitor {
    state: Arc<State>,
    /// Whether results must be proved, not just very likely.
    proving: bool,
}

struct State {
    signal: AtomicU8,
    threads: OnceLock<usize>,
    wanted_memory: Option<u64>,
    memory_limit: OnceLock<u64>,
    next_seed: AtomicU64,
    pool: OnceLock<Option<rayon::ThreadPool>>,
    progress: Mutex<String>,
}

impl Default for Monitor {
    /// All cores, most of the machine's memory and a random seed.
    fn default() -> Self {
        Monitor::new(None, None, None)
    }
}

impl Monitor {
    /// A monitor with the given thread count, memory limit in bytes and seed; `None` takes the default. A limit
    /// on memory that is set from outside the process holds in any case.
    pub fn new(threads: Option<usize>, memory_limit: Option<u64>, seed: Option<u64>) -> Self {
        let state = Arc::new(State {
            signal: AtomicU8::new(RUNNING),
            threads: threads.map_or_else(OnceLock::new, |count| affordable(count).into()),
            wanted_memory: memory_limit,
            memory_limit: OnceLock::new(),
            next_seed: AtomicU64::new(seed.unwrap_or_else(|| fastrand::u64(..))),
            pool: OnceLock::new(),
            progress: Mutex::default(),
        });
        Monitor {
            state,
            proving: false,
        }
    }

    /// The same monitor, for work that leaves nothing to chance.
    pub(crate) fn proving(&self) -> Monitor {
        Monitor {
            proving: true,
            ..self.clone()
        }
    }

    /// The same monitor, for finding a candidate that the caller will prove.
    pub(crate) fn guessing(&self) -> Monitor {
        Monitor {
            proving: false,
            ..self.clone()
        }
    }

    pub(crate) fn is_proving(&self) -> bool {
        self.proving
    }

    /// Makes running computations fail as interrupted, until [`resume`](Self::resume).
    pub fn interrupt(&self) {
        self.stop(INTERRUPTED);
    }

    /// Lets computations run again after a stop.
    pub fn resume(&self) {
        self.state.signal.fetch_and(PULSE, Relaxed);
    }

    pub(crate) fn time_out(&self) {
        self.stop(TIMED_OUT);
    }

    pub(crate) fn run_out_of_memory(&self) {
        self.stop(OUT_OF_MEMORY);
    }

    /// The first reason to stop is the one that is given.
    fn stop(&self, reason: u8) {
        let unless_stopped = |signal| (signal & !PULSE == RUNNING).then_some(signal | reason);
        let _ = self
            .state
            .signal
            .fetch_update(Relaxed, Relaxed, unless_stopped);
    }

    pub(crate) fn request_pulse(&self) {
        self.state.signal.fetch_or(PULSE, Relaxed);
    }

    pub(crate) fn cancel_pulse(&self) {
        self.state.signal.fetch_and(!PULSE, Relaxed);
    }

    #[inline]
    fn has_signal(&self) -> bool {
        self.state.signal.load(Relaxed) != RUNNING
    }

    /// Fails if the computation is to stop. Cheap enough for any loop that does real work.
    #[inline]
    pub(crate) fn check(&self) -> Result<()> {
        if self.has_signal() {
            self.take_signal()
        } else {
            Ok(())
        }
    }

    #[cold]
    fn take_signal(&self) -> Result<()> {
        if self.state.signal.load(Relaxed) == PULSE {
            pulse::take(self);
        }
        self.status()
    }

    /// As [`check`](Self::check), but takes no pulse.
    pub(crate) fn status(&self) -> Result<()> {
        match self.state.signal.load(Relaxed) & !PULSE {
            RUNNING => Ok(()),
            INTERRUPTED => Err(Error::Interrupted),
            TIMED_OUT => Err(Error::TimedOut),
            _ => Err(Error::OutOfMemory(self.memory_limit())),
        }
    }

    pub(crate) fn memory_limit(&self) -> u64 {
        let find = || memory::limit(self.state.wanted_memory);
        *self.state.memory_limit.get_or_init(find)
    }

    pub(crate) fn has_room_for(&self, bytes: f64) -> bool {
        bytes < SMALL_REQUEST || bytes <= self.memory_limit() as f64
    }

    /// Asked before one large allocation, which would abort the process rather than fail.
    pub(crate) fn reserve(&self, bytes: f64) -> Result<()> {
        if self.has_room_for(bytes) {
            self.check()
        } else {
            Err(Error::OutOfMemory(self.memory_limit()))
        }
    }

    /// Refuses a result of `count` items, each of `bytes_each`, that could not be held.
    pub(crate) fn admit(&self, count: f64, items: &str, bytes_each: f64) -> Result<()> {
        if self.has_room_for(count * bytes_each) {
            return self.check();
        }
        Err(Error::TooLarge(match count {
            ..1e15 => format!("{count:.0} {items}"),
            ..f64::INFINITY => format!("about {count:.1e} {items}"),
            _ => format!("more than 1e308 {items}"),
        }))
    }

    /// Says what the computation is doing. Steps inside a parallel job stay silent, so the outer one shows.
    pub(crate) fn report(&self, describe: impl FnOnce() -> String) {
        if !IN_PARALLEL_JOB.get()
            && let Ok(mut progress) = self.state.progress.try_lock()
        {
            *progress = describe();
        }
    }

    /// What the running computation last said about itself.
    pub fn progress(&self) -> String {
        self.state
            .progress
            .lock()
            .map(|text| text.clone())
            .unwrap_or_default()
    }

    /// A fresh stream of random numbers.
    pub(crate) fn rng(&self) -> Rng {
        Rng::with_seed(
            self.state
                .next_seed
                .fetch_add(0x9e37_79b9_7f4a_7c15, Relaxed),
        )
        .fork()
    }

    /// How many jobs [`map`](Self::map) would run at once from here: one, inside another parallel job.
    pub(crate) fn threads(&self) -> usize {
        if IN_PARALLEL_JOB.get() {
            return 1;
        }
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        *self.state.threads.get_or_init(|| affordable(cores()))
    }

    /// The threads worth waking for about `work` multiply-adds.
    pub(crate) fn threads_for(&self, work: usize) -> usize {
        if work < 1 << 20 { 1 } else { self.threads() }
    }
}

/// As many of the `wanted` threads as there is room for, and at least one.
fn affordable(wanted: usize) -> usize {
    let room = memory::mapping_limit().map_or(u64::MAX, |limit| 2 + limit / MAPPED_PER_THREAD);
    (wanted as u64).clamp(1, room) as usize
}
