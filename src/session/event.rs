//! What running code yields, and how it reaches the listener.

use super::watchdog::Watchdog;
use super::{Error, Value};
use crate::engine::Monitor;
use crate::interp::{Console, Output};
use crate::render::{self, Document};
use scoped_tls_hkt::scoped_thread_local;
use std::rc::Rc;
use std::time::Duration;

/// Something for the user to see.
#[non_exhaustive]
pub enum Event<'a> {
    /// The value of a bare expression. Nothing is spent on showing it until it is asked for in some form.
    Value(Value),
    /// A piece of printed text, with its own line ends.
    Text(&'a str),
    /// A remark that is no result.
    Note(&'a str),
    /// The steps that `explain` shows.
    Explanation(Explanation<'a>),
    /// What `draw` shows.
    Picture(Picture<'a>),
    /// Comes about ten times a second while code runs. It interrupts a computation, so do not start another from it.
    #[non_exhaustive]
    Progress {
        /// The time since the call began.
        elapsed: Duration,
        /// What the computation last said about itself; it may be empty.
        activity: &'a str,
    },
}

/// Worked steps.
pub struct Explanation<'a>(&'a Document);

impl Explanation<'_> {
    /// In lines of text.
    pub fn text(&self) -> String {
        self.0.plain()
    }

    /// As a fragment for `\input`, which needs `amsmath`.
    pub fn latex(&self) -> String {
        self.0.latex()
    }

    /// As a fragment of HTML, with mathematics as in [`Forms::html`](super::Forms::html).
    pub fn html(&self) -> String {
        self.0.html()
    }
}

/// A drawing.
pub struct Picture<'a>(&'a render::Picture);

impl Picture<'_> {
    /// In lines of at most about `width` characters.
    pub fn text(&self, width: usize) -> String {
        self.0.terminal(width)
    }

    /// As an SVG document.
    pub fn svg(&self) -> String {
        self.0.svg()
    }
}

// The listener is borrowed for one call, but is reached from an interpreter that outlives it, and from inside the
// engine. While it runs it is unset, so what it asks of a value sends it no events.
scoped_thread_local!(static mut LISTENER: for<'a> &'a mut (dyn FnMut(Event) + 'a));

pub(super) fn send(event: Event) {
    if LISTENER.is_set() {
        LISTENER.with(|listener| listener(event));
    }
}

/// Runs `job` with events going to `listener`. The listener's first error stops the job, and is the result.
pub(super) fn listening<T>(
    listener: &mut dyn FnMut(Event) -> Result<(), Error>,
    monitor: &Monitor,
    job: impl FnOnce() -> Result<T, Error>,
) -> Result<T, Error> {
    let mut refusal = None;
    let mut until_refusal = |event: Event| {
        if refusal.is_none() {
            refusal = listener(event).err().inspect(|_| monitor.interrupt());
        }
    };
    let result = LISTENER.set(&mut until_refusal, job);
    match refusal {
        Some(refusal) => Err(refusal.placed_like(result.err())),
        None => result,
    }
}

/// Turns an interpreter's output into events.
pub(super) fn console(watchdog: &Rc<Watchdog>) -> Console {
    let watchdog = watchdog.clone();
    Box::new(move |output| {
        send(match output {
            Output::Value(value) => Event::Value(Value::new(value.clone(), &watchdog)),
            Output::Text(text) => Event::Text(text),
            Output::Note(text) => Event::Note(text),
            Output::Explanation(document) => Event::Explanation(Explanation(document)),
            Output::Picture(picture) => Event::Picture(Picture(picture)),
        })
    })
}
