//! [`Session`]: the language for a front end. The prompt and the marker use nothing else.
//!
//! This layer only translates: `event`, `value`, `formula` and `error` are the public forms of what the interpreter yields,
//! `watchdog` holds every entry to the limits, and `editing` answers questions about text that is being typed.

mod editing;
mod error;
mod event;
mod exercise;
mod formula;
mod value;
mod watchdog;

pub use editing::{Completions, Highlight, Role};
pub use error::{Error, ErrorKind, Place};
pub use event::{Event, Explanation, Picture};
pub use exercise::Exercise;
pub use formula::Formula;
pub use value::{Data, Forms, Term, Value};

use crate::builtins::TOPICS;
use crate::engine::{Monitor, stack};
use crate::formats;
use crate::host::Host;
use crate::interp::{Entry, Interpreter};
use crate::syntax::Symbol;
use crate::syntax::lexer::is_name;
use crate::value::{Outcome, Scope, ScopeKind};
use std::cell::OnceCell;
use std::path::Path;
use std::rc::Rc;
use std::time::Duration;
use watchdog::Watchdog;

/// Runs code, and keeps its definitions from one call to the next. An error or a stop loses none of them.
///
/// ```
/// use groeb::{ErrorKind, Event, Monitor, NativeHost, Session};
///
/// let mut session = Session::new(NativeHost, &Monitor::default());
/// session.eval("ring R = QQ[x, y]; I = ideal(x^2 - 2, x - y)", |_| Ok(()))?;
///
/// let mut shown = Vec::new();
/// session.eval("print(degree(I)); gb(I)[2]", |event| {
///     match event {
///         Event::Text(text) => shown.push(text.to_string()),
///         Event::Value(value) => shown.push(value.latex()?),
///         _ => {}
///     }
///     Ok(())
/// })?;
/// assert_eq!(shown.concat(), "2\ny^{2} - 2");
///
/// let error = session.eval("1 + xy", |_| Ok(())).unwrap_err();
/// assert_eq!(error.place().unwrap().range, 4..6);
/// assert_eq!(error.hints(), ["to multiply, write x*y"]);
///
/// session.set_time_limit(Some(std::time::Duration::from_millis(50)));
/// let error = session.eval("while true { }", |_| Ok(())).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::TimeLimit);
/// assert!(session.get("I").is_some());
/// # Ok::<(), groeb::Error>(())
/// ```
///
/// A session and its values stay on the thread that made them, whose stack may be of any size. Another thread stops
/// the running call with [`Monitor::interrupt`]; a stop that comes between calls is forgotten.
///
/// In WebAssembly there is no other thread: answer [`Event::Progress`] with an error, or end the worker and replay
/// the [`history`](Self::history). Give the monitor a random seed there, since it cannot draw one.
pub struct Session {
    interpreter: Interpreter,
    watchdog: Rc<Watchdog>,
    /// Read when it is first needed.
    catalogue: OnceCell<Vec<Entry>>,
}

impl Session {
    /// A session with no definitions. The monitor sets its threads, memory and seed, and is for this session alone.
    pub fn new(host: impl Host + 'static, monitor: &Monitor) -> Session {
        let host: Rc<dyn Host> = Rc::new(host);
        let watchdog = Rc::new(Watchdog::new(host.clone(), monitor));
        let console = event::console(&watchdog);
        Session {
            interpreter: Interpreter::new(TOPICS, monitor.clone(), host, console),
            watchdog,
            catalogue: OnceCell::new(),
        }
    }

    /// Limits each later call, of the session or of one of its values.
    pub fn set_time_limit(&mut self, limit: Option<Duration>) {
        self.watchdog.time_limit.set(limit);
    }

    /// Runs one input or cell, and returns the value of its last bare expression, or else `nothing`.
    ///
    /// The listener gets each event as it happens. An error from it ends the run, and is returned.
    pub fn eval(
        &mut self,
        code: &str,
        listener: impl FnMut(Event) -> Result<(), Error>,
    ) -> Result<Value, Error> {
        self.interpreter.is_interactive = true;
        self.attend(listener, |interpreter| {
            interpreter.run("<input>", code, None)
        })
    }

    /// As [`eval`](Self::eval), for a script. Errors name its path, and it finds files beside that.
    pub fn run(
        &mut self,
        path: &Path,
        script: &str,
        listener: impl FnMut(Event) -> Result<(), Error>,
    ) -> Result<Value, Error> {
        self.interpreter.is_interactive = false;
        let name = path.display().to_string();
        self.attend(listener, |interpreter| {
            interpreter.run(&name, script, Some(path))
        })
    }

    /// Runs code apart from the definitions, with only these names, and returns its value without showing it.
    ///
    /// This calls builtins on values, as in `compute("gb(F, lex)", &[("F", &list)], ...)`, whatever the user has
    /// redefined. It also reads back what [`Value::export`] gives for `"gb"`.
    pub fn compute(
        &mut self,
        code: &str,
        names: &[(&str, &Value)],
        listener: impl FnMut(Event) -> Result<(), Error>,
    ) -> Result<Value, Error> {
        let scope = Scope::new(ScopeKind::Body, None);
        for (name, value) in names {
            scope.define(symbol(name)?, value.adopted_by(&self.watchdog)?);
        }
        self.attend(listener, |interpreter| interpreter.run_apart(&scope, code))
    }

    /// The value of a name that the user has defined, or of a variable of the current ring.
    pub fn get(&self, name: &str) -> Option<Value> {
        let value = self.interpreter.globals.get(Symbol::new(name))?;
        Some(Value::new(value, &self.watchdog))
    }

    /// Defines a name, as an assignment would.
    pub fn set(&mut self, name: &str, value: &Value) -> Result<(), Error> {
        let name = symbol(name)?;
        let value = value.adopted_by(&self.watchdog)?;
        stack::with_headroom(|| Ok(self.interpreter.define_global(name, value)?))
    }

    /// Makes a value from its parts; the inverse of [`Value::data`].
    pub fn value(&self, data: Data) -> Result<Value, Error> {
        Value::assembled(data, &self.watchdog)
    }

    /// The current ring.
    pub fn ring(&self) -> Option<Value> {
        let ring = self.interpreter.ring.clone()?;
        Some(Value::new(ring.into(), &self.watchdog))
    }

    /// A script of the statements that have run to their end. It is what `save` writes.
    pub fn history(&self) -> String {
        self.interpreter.history()
    }

    /// Reads one of the host's files as text; see [`decode`](crate::decode).
    pub fn read_text(&self, path: &Path) -> Result<String, Error> {
        Ok(formats::read_text(self.interpreter.host(), path)?)
    }

    /// Passes a submission, or says what is wrong with it. An error's place is in the submission, which is called
    /// `name`. The session's definitions play no part, and the submission can neither print nor use files.
    pub fn mark(&self, exercise: &Exercise, name: &str, submission: &str) -> Result<(), Error> {
        let mut apart = self.watchdog.silent_interpreter();
        self.watchdog.guard(move || {
            let verdict = exercise.0.mark(&mut apart, name, submission);
            verdict.map_err(|failure| Error::explained(&failure, &apart))
        })
    }

    /// Looks for an author's slips that show only when the exercise runs: its check must pass the solution, and
    /// neither a wrong answer nor the task as it is handed out.
    pub fn verify(&self, exercise: &Exercise) -> Result<(), Error> {
        let fresh = || self.watchdog.silent_interpreter();
        self.watchdog.guard(|| Ok(exercise.0.verify(&fresh)?))
    }

    /// What [`crate::run`] does: as [`run`](Self::run), but a stop that came before it holds.
    #[cfg(not(target_family = "wasm"))]
    pub(crate) fn run_unless_stopped(
        &mut self,
        script: &str,
        listener: impl FnMut(Event) -> Result<(), Error>,
    ) -> Result<Value, Error> {
        self.watchdog.forgets_stops.set(false);
        self.run(Path::new("<script>"), script, listener)
    }

    /// Runs `job` under the limits, with its events going to `listener`.
    fn attend(
        &mut self,
        mut listener: impl FnMut(Event) -> Result<(), Error>,
        job: impl FnOnce(&mut Interpreter) -> Outcome<crate::value::Value>,
    ) -> Result<Value, Error> {
        let Session {
            interpreter,
            watchdog,
            ..
        } = self;
        let run = || match job(interpreter) {
            Ok(value) => Ok(Value::new(value, watchdog)),
            Err(failure) => Err(Error::explained(&failure, interpreter)),
        };
        event::listening(&mut listener, watchdog.monitor(), || watchdog.guard(run))
    }
}

fn symbol(name: &str) -> Result<Symbol, Error> {
    if is_name(name) {
        Ok(Symbol::new(name))
    } else {
        Err(Error::new(format!("{name:?} cannot be a name"))
            .hint("a name has letters, digits and _, starts with no digit, and is no keyword"))
    }
}

#[cfg(test)]
mod tests;
#[cfg(test)]
mod unlucky_tests;
