//! Shares a list of tasks among the threads.
//!
//! Only moving items in and results out is generic. The rest is compiled once, which matters to
//! the time of a build: callers are generic in the field, and there are many.

use super::{Busy, Monitor, POLL, abandon, stack};
use crate::engine::{Error, Result};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Mutex, PoisonError};

struct Slot<T, U> {
    item: Option<T>,
    result: Option<U>,
}

impl Monitor {
    /// Runs `job` on every item, in parallel, keeping the order.
    pub(crate) fn map<T: Send, U: Send>(
        &self,
        items: Vec<T>,
        job: impl Fn(T) -> Result<U> + Sync,
    ) -> Result<Vec<U>> {
        self.map_if_large(usize::MAX, items, job)
    }

    /// [`map`](Self::map) if about `work` multiply-adds pay for the threads, and a plain loop otherwise.
    pub(crate) fn map_if_large<T: Send, U: Send>(
        &self,
        work: usize,
        items: Vec<T>,
        job: impl Fn(T) -> Result<U> + Sync,
    ) -> Result<Vec<U>> {
        self.map_beside(&mut || {}, work, items, job)
    }

    /// The same, but this thread does an `errand` first, while the others begin.
    pub(crate) fn map_beside<T: Send, U: Send>(
        &self,
        errand: &mut dyn FnMut(),
        work: usize,
        items: Vec<T>,
        job: impl Fn(T) -> Result<U> + Sync,
    ) -> Result<Vec<U>> {
        let mut slots = Vec::with_capacity(items.len());
        for item in items {
            slots.push(Mutex::new(Slot {
                item: Some(item),
                result: None,
            }));
        }
        self.run_tasks(errand, work, slots.len(), &|task| {
            let mut slot = slots[task].lock().unwrap_or_else(PoisonError::into_inner);
            slot.result = Some(job(slot.item.take().expect("a task runs once"))?);
            Ok(())
        })?;
        let mut results = Vec::with_capacity(slots.len());
        for slot in slots {
            results.extend(slot.into_inner().ok().and_then(|slot| slot.result));
        }
        Ok(results)
    }

    /// After a failure no other task is begun, and the error is that of the earliest that failed.
    fn run_tasks(
        &self,
        errand: &mut dyn FnMut(),
        work: usize,
        count: usize,
        run: &(dyn Fn(usize) -> Result<()> + Sync),
    ) -> Result<()> {
        let run = |task| self.check().and_then(|()| run(task));
        let is_large = self.threads_for(work) > 1;
        let Some(pool) = is_large.then(|| self.pool_for(count)).flatten() else {
            errand();
            return (0..count).try_for_each(run);
        };
        let next = AtomicUsize::new(0);
        let failures: Mutex<Vec<(usize, Error)>> = Mutex::default();
        let work = || {
            let _busy = Busy::new();
            let tasks = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
            for task in tasks.take_while(|&task| task < count) {
                if let Err(error) = abandon::watched(self, || run(task)) {
                    next.store(count, Relaxed);
                    failures
                        .lock()
                        .unwrap_or_else(PoisonError::into_inner)
                        .push((task, error));
                }
            }
        };
        let helpers = self.threads().min(count) - 1;
        pool.in_place_scope(|scope| {
            let (at_work, all_done) = channel::<()>();
            for at_work in std::iter::repeat_n(at_work, helpers) {
                let work = &work;
                scope.spawn(move |_| {
                    work();
                    drop(at_work);
                });
            }
            errand();
            // This thread works too: it starts at once, and its cache is warm. Then it stays awake
            // for pulses.
            work();
            while all_done.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
                drop(self.check());
            }
        });
        let failures = failures
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner);
        let earliest = failures.into_iter().min_by_key(|&(task, _)| task);
        earliest.map_or(Ok(()), |(_, error)| Err(error))
    }

    /// The other threads, if there are any and `items` can use them.
    fn pool_for(&self, items: usize) -> Option<&rayon::ThreadPool> {
        if items < 2 || self.threads() < 2 {
            return None;
        }
        let build = || {
            let builder = rayon::ThreadPoolBuilder::new().num_threads(self.threads() - 1);
            builder.stack_size(stack::headroom()).build().ok()
        };
        self.state.pool.get_or_init(build).as_ref()
    }
}
