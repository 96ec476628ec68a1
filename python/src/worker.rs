//! The threads on which sessions and their values live.
//!
//! A worker serves one session at a time, and keeps the values that outlive it. So a sweep that leaves a value from
//! each of many sessions needs only a few threads.

use groeb::{Data, Error, Monitor, NativeHost, Session, Value};
use std::collections::{BTreeMap, VecDeque};
use std::sync::mpsc::{Sender, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::time::Duration;
use std::{io, process, thread};

/// A value has to wait while its worker serves another session. So a worker that keeps values is used again only when
/// this many are idle.
const MOST_IDLE: usize = 16;

/// The workers that have no session, longest idle first.
static IDLE: Mutex<VecDeque<Arc<Worker>>> = Mutex::new(VecDeque::new());

type Job = Box<dyn FnOnce(&mut State) + Send>;

pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The thread ends when this is dropped.
pub struct Worker {
    jobs: Sender<Job>,
    /// A fork copies this, but not the thread.
    process: u32,
}

impl Worker {
    fn spawn() -> io::Result<Arc<Worker>> {
        let (jobs, queue) = channel::<Job>();
        let process = process::id();
        let worker = Arc::new(Worker { jobs, process });
        let own = Arc::downgrade(&worker);
        thread::Builder::new().name("groeb".into()).spawn(move || {
            let mut state = State::new(own);
            queue.into_iter().for_each(|job| job(&mut state));
        })?;
        Ok(worker)
    }

    fn idle() -> Option<Arc<Worker>> {
        let mut idle = locked(&IDLE);
        idle.retain(|worker| worker.is_in_this_process());
        let keeps_nothing = idle
            .iter()
            .position(|worker| Arc::strong_count(worker) == 1);
        let position = keeps_nothing.or((idle.len() >= MOST_IDLE).then_some(0))?;
        idle.remove(position)
    }

    pub fn is_in_this_process(&self) -> bool {
        self.process == process::id()
    }

    /// Jobs run in the order in which they are sent. One that cannot be sent is dropped.
    pub fn send(&self, job: impl FnOnce(&mut State) + Send + 'static) {
        if self.is_in_this_process() {
            let _ = self.jobs.send(Box::new(job));
        }
    }
}

/// A worker with a session, for as long as this lives.
pub struct Lease {
    worker: Arc<Worker>,
    monitor: Monitor,
}

impl Lease {
    pub fn new(monitor: Monitor, time_limit: Option<Duration>) -> io::Result<Lease> {
        let worker = Worker::idle().map_or_else(Worker::spawn, Ok)?;
        let shared = monitor.clone();
        worker.send(move |state| state.open(shared, time_limit));
        Ok(Lease { worker, monitor })
    }

    pub fn worker(&self) -> &Arc<Worker> {
        &self.worker
    }

    pub fn interrupt(&self) {
        self.monitor.interrupt();
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        self.worker.send(State::close);
        locked(&IDLE).push_back(self.worker.clone());
    }
}

/// A value on a worker, which is freed when this is dropped.
pub struct Stored {
    worker: Arc<Worker>,
    key: u64,
    pub kind: &'static str,
}

impl Stored {
    pub fn worker(&self) -> &Arc<Worker> {
        &self.worker
    }
}

impl Drop for Stored {
    fn drop(&mut self) {
        let key = self.key;
        self.worker
            .send(move |state| drop(state.values.remove(&key)));
    }
}

/// A session, with the monitor that stops it.
struct Seat {
    session: Session,
    monitor: Monitor,
}

impl Seat {
    fn new(monitor: Monitor) -> Seat {
        let session = Session::new(NativeHost, &monitor);
        Seat { session, monitor }
    }
}

/// What a worker's thread owns.
pub struct State {
    worker: Weak<Worker>,
    leased: Option<Seat>,
    /// Takes over the values of each closed session, so that its threads can end.
    keeper: Seat,
    values: BTreeMap<u64, Value>,
    next_key: u64,
    /// The values from this key on may belong to the leased session.
    first_leased_key: u64,
}

impl State {
    fn new(worker: Weak<Worker>) -> State {
        State {
            worker,
            leased: None,
            keeper: Seat::new(Monitor::new(Some(1), None, None)),
            values: BTreeMap::new(),
            next_key: 0,
            first_leased_key: 0,
        }
    }

    fn open(&mut self, monitor: Monitor, time_limit: Option<Duration>) {
        let seat = self.leased.insert(Seat::new(monitor));
        seat.session.set_time_limit(time_limit);
        self.first_leased_key = self.next_key;
    }

    fn close(&mut self) {
        for (_, value) in self.values.range_mut(self.first_leased_key..) {
            // A function cannot move, and stays as it is.
            if let Ok(kept) = self.keeper.session.value(Data::Other(value.clone())) {
                *value = kept;
            }
        }
        self.leased = None;
    }

    pub fn session(&mut self) -> &mut Session {
        &mut self.leased.as_mut().unwrap_or(&mut self.keeper).session
    }

    /// Those under which a job may run.
    pub fn monitors(&self) -> Vec<Monitor> {
        let seats = self.leased.iter().chain([&self.keeper]);
        seats.map(|seat| seat.monitor.clone()).collect()
    }

    pub fn store(&mut self, value: Value) -> Arc<Stored> {
        let stored = Stored {
            worker: self.worker.upgrade().expect("the caller holds the worker"),
            key: self.next_key,
            kind: value.kind(),
        };
        self.values.insert(stored.key, value);
        self.next_key += 1;
        Arc::new(stored)
    }

    pub fn fetch(&self, stored: &Stored) -> Result<Value, Error> {
        let is_here = Arc::as_ptr(&stored.worker) == self.worker.as_ptr();
        let value = self.values.get(&stored.key).filter(|_| is_here);
        value
            .cloned()
            .ok_or_else(|| Error::new("this value belongs to another session"))
    }
}
