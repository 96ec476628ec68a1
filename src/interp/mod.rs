//! The interpreter: walks the tree, keeps the session's state, and calls the builtins that it is given.
//!
//! It recurses on a stack that grows. A statement changes a name only once its new value is complete, so a failure or
//! a stop leaves every definition as it was. It knows no terminal: what is to be seen goes to a [`Console`], and files
//! come from a [`Host`].

mod arguments;
mod assignments;
mod builtin;
mod calls;
mod equations;
mod expressions;
mod files;
mod integers;
mod library;
mod loops;
mod names;
mod products;
mod report;
mod rings;
mod sources;
mod statements;
mod suggestions;

pub use assignments::admit_depth;
pub use builtin::{Builtin, Call, Topic};
pub use equations::Problem;
pub use library::Entry;
pub use names::{Ban, POINTS_OF_IDEAL, own_name};
pub use report::Report;
pub use suggestions::translation;

use crate::engine::poly::Ring;
use crate::engine::{Monitor, stack};
use crate::host::Host;
use crate::render::{self, Document, Picture};
use crate::syntax::{Span, Symbol};
use crate::value::{Comparer, Failure, Outcome, Scope, ScopeKind, SpareScopes, Value};
use builtin::Listed;
use calls::OuterRing;
use rustc_hash::FxHashMap;
use sources::Source;
use std::path::PathBuf;
use std::rc::Rc;

/// Something for the user to see.
pub enum Output<'a> {
    /// The value of a bare expression at the top level.
    Value(&'a Value),
    Text(&'a str),
    Note(&'a str),
    Explanation(&'a Document),
    Picture(&'a Picture),
}

/// Where output goes. One that wants no more stops the monitor.
pub type Console = Box<dyn FnMut(Output)>;

pub struct Interpreter {
    pub monitor: Monitor,
    pub console: Console,
    pub globals: Rc<Scope>,
    /// The ring that `points`, `ideal` and the like work in.
    pub ring: Option<Ring>,
    /// The latest call of `explain`, for `write`.
    pub explanation: Option<(Span, Document)>,
    /// Whether the code is being typed, and is not saved anywhere yet.
    pub is_interactive: bool,
    /// For `random`. The engine draws a varying amount from the monitor, so this is a stream of its own.
    pub sampler: fastrand::Rng,
    pub may_use_files: bool,
    pub ban: Option<Ban>,
    /// The source, if any, that is an exercise's check: each value that it drops must be `true` or `nothing`.
    pub checked_source: Option<u32>,
    pub topics: &'static [Topic],
    host: Rc<dyn Host>,
    /// Every text that has been run. A span's `source` is a position here, so none is ever removed.
    sources: Vec<Source>,
    /// The top-level statements that ran to their end, with the comments around them.
    history: Vec<Span>,
    builtins: Vec<Listed>,
    predefined: FxHashMap<Symbol, Value>,
    library: Option<Rc<Scope>>,
    /// Every ring entered so far, latest last, for explaining a variable from outside the current one.
    earlier_rings: Vec<(Option<Symbol>, Ring)>,
    /// The comparisons that have had their note.
    doubted: Vec<Span>,
    /// The files that are running, outermost first.
    importing: Vec<PathBuf>,
    call_depth: usize,
    /// One for each running function that has declared a ring, outermost first.
    outer_rings: Vec<OuterRing>,
    spare_scopes: SpareScopes,
}

impl Drop for Interpreter {
    fn drop(&mut self) {
        let scopes = self.library.iter().chain([&self.globals]);
        stack::with_headroom(|| scopes.for_each(|scope| scope.clear()));
    }
}

/// How evaluation can end early.
enum Unwind {
    Failure(Failure),
    Return(Box<Value>, Span),
    Break(Span),
    Continue(Span),
}

type Flow<T> = Result<T, Unwind>;

impl<E: Into<Failure>> From<E> for Unwind {
    fn from(error: E) -> Self {
        Unwind::Failure(error.into())
    }
}

impl Unwind {
    /// Places a failure, unless it has a more exact place already.
    #[inline]
    fn at(mut self, span: Span) -> Self {
        if let Unwind::Failure(failure) = &mut self {
            failure.span.get_or_insert(span);
        }
        self
    }

    /// For where nothing is left to catch it.
    fn into_failure(self) -> Failure {
        match self {
            Unwind::Failure(failure) => failure,
            Unwind::Return(_, span) => Failure::new("return belongs inside a function").at(span),
            Unwind::Break(span) | Unwind::Continue(span) => {
                Failure::new("break and continue belong inside a loop").at(span)
            }
        }
    }
}

impl Interpreter {
    pub fn new(
        topics: &'static [Topic],
        monitor: Monitor,
        host: Rc<dyn Host>,
        console: Console,
    ) -> Self {
        let builtins: Vec<_> = topics
            .iter()
            .flat_map(|topic| topic.builtins)
            .map(Listed::new)
            .collect();
        Interpreter {
            sampler: monitor.rng(),
            monitor,
            console,
            globals: Scope::new(ScopeKind::Body, None),
            ring: None,
            explanation: None,
            is_interactive: false,
            may_use_files: true,
            ban: None,
            checked_source: None,
            host,
            sources: Vec::new(),
            history: Vec::new(),
            topics,
            predefined: names::predefined(builtins.iter().map(|listed| listed.builtin.name())),
            builtins,
            library: None,
            earlier_rings: Vec::new(),
            doubted: Vec::new(),
            importing: Vec::new(),
            call_depth: 0,
            outer_rings: Vec::new(),
            spare_scopes: SpareScopes::default(),
        }
    }

    pub fn host(&self) -> &dyn Host {
        &*self.host
    }

    pub fn emit(&mut self, output: Output) -> Outcome<()> {
        (self.console)(output);
        Ok(self.monitor.check()?)
    }

    pub fn write(&mut self, text: &str) -> Outcome<()> {
        self.emit(Output::Text(text))
    }

    pub fn write_value(&mut self, value: &Value) -> Outcome<()> {
        render::write_text(value, &self.monitor, &mut |piece| {
            (self.console)(Output::Text(piece));
            self.monitor.check().is_ok()
        })?;
        Ok(self.monitor.check()?)
    }

    /// Tells the user something that is not a result.
    pub fn note(&mut self, text: &str) {
        (self.console)(Output::Note(text));
    }

    pub fn comparer(&self) -> Comparer<'_> {
        Comparer {
            monitor: &self.monitor,
            ring: self.ring.as_ref(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn definitions_are_freed_with_the_interpreter() {
        let host = Rc::new(crate::NativeHost);
        let mut interpreter = Interpreter::new(&[], Monitor::default(), host, Box::new(|_| {}));
        assert!(interpreter.run("input", "fn f() { 1 }", None).is_ok());
        let globals = Rc::downgrade(&interpreter.globals);
        drop(interpreter);
        assert!(globals.upgrade().is_none());
    }
}
