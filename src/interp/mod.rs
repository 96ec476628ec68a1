//! The interpreter: walks the tree, keeps the session's state, and calls the builtins that it is given.
//!
//! It recurses on a thread with a very large stack, and refuses to go past half of it. A statement changes a name only
//! once its new value is complete, so a failure or a stop leaves every definition as it was.

mod builtin;
mod calls;
mod expressions;
mod library;
mod names;
mod report;
mod rings;
mod statements;

pub use builtin::{Builtin, Call, Topic};
pub use library::Entry;
pub use names::translation;

use crate::engine::poly::Ring;
use crate::engine::{Monitor, abandon};
use crate::render::{self, Document};
use crate::syntax::tree::StatementKind;
use crate::syntax::{self, Span, Symbol};
use crate::value::{Comparer, Failure, Outcome, Scope, ScopeKind, Value};
use builtin::Signature;
use colored::Colorize;
use rustc_hash::FxHashMap;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// The stack that an interpreter's thread needs. Untouched stack costs nothing.
const STACK_SIZE: usize = if usize::BITS >= 64 { 1 << 30 } else { 1 << 28 };

/// Runs `job` on a thread whose stack an [`Interpreter`] can use.
pub fn with_large_stack<T: Send>(job: impl FnOnce() -> T + Send) -> std::io::Result<T> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new()
            .stack_size(STACK_SIZE)
            .spawn_scoped(scope, job)?;
        Ok(thread
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

pub struct Source {
    pub name: String,
    pub text: Rc<str>,
    pub path: Option<PathBuf>,
    is_library: bool,
}

/// Where results and notes go.
pub struct Console {
    pub output: Box<dyn Write>,
    pub notes: Box<dyn Write>,
    /// The terminal's width, if results are for the eye.
    pub width: Option<usize>,
}

/// Tells which builtins and library functions a source may not name.
pub type Ban = (u32, Box<dyn Fn(&str) -> bool>);

pub struct Interpreter {
    pub monitor: Monitor,
    pub console: Console,
    pub globals: Rc<Scope>,
    /// The ring that `points`, `ideal` and the like work in.
    pub ring: Option<Ring>,
    /// The latest call of `explain`, for `write`.
    pub explanation: Option<(Span, Document)>,
    /// The inputs that succeeded, if this is a prompt.
    pub history: Option<Vec<String>>,
    /// How many statements of the latest [`run`](Self::run) ran to their end.
    pub statements_done: usize,
    /// For `random`. The engine draws a varying amount from the monitor, so this is a stream of its own.
    pub sampler: fastrand::Rng,
    pub may_use_files: bool,
    pub ban: Option<Ban>,
    pub sources: Vec<Source>,
    pub topics: &'static [Topic],
    builtins: Vec<(&'static Builtin, Signature)>,
    predefined: FxHashMap<Symbol, Value>,
    library: Option<Rc<Scope>>,
    /// Every ring entered so far, latest last, for explaining a variable from outside the current one.
    earlier_rings: Vec<(Option<Symbol>, Ring)>,
    importing: Vec<PathBuf>,
    call_depth: usize,
    stack_start: usize,
}

impl Drop for Interpreter {
    fn drop(&mut self) {
        self.library
            .iter()
            .chain([&self.globals])
            .for_each(|scope| scope.clear());
    }
}

/// How evaluation can end early.
enum Unwind {
    Failure(Failure),
    Return(Value, Span),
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

fn stack_position() -> usize {
    let marker = 0u8;
    std::ptr::from_ref(std::hint::black_box(&marker)).addr()
}

impl Interpreter {
    /// To be made and used inside [`with_large_stack`].
    pub fn new(topics: &'static [Topic], monitor: Monitor, console: Console) -> Self {
        let builtins: Vec<_> = topics
            .iter()
            .flat_map(|topic| topic.builtins)
            .map(|builtin| (builtin, Signature::new(builtin.signature)))
            .collect();
        Interpreter {
            sampler: monitor.rng(),
            monitor,
            console,
            globals: Scope::new(ScopeKind::Body, None),
            ring: None,
            explanation: None,
            history: None,
            statements_done: 0,
            may_use_files: true,
            ban: None,
            sources: Vec::new(),
            topics,
            predefined: names::predefined(builtins.iter().map(|builtin| builtin.0.name())),
            builtins,
            library: None,
            earlier_rings: Vec::new(),
            importing: Vec::new(),
            call_depth: 0,
            stack_start: stack_position(),
        }
    }

    /// Runs a script or one input at the top level, showing the value of each bare expression.
    pub fn run(&mut self, name: &str, text: &str, path: Option<&Path>) -> Outcome<()> {
        self.importing = path
            .and_then(|path| path.canonicalize().ok())
            .into_iter()
            .collect();
        (self.call_depth, self.statements_done) = (0, 0);
        let result = self.run_in(&self.globals.clone(), name, text, path, true);
        let flushed = self.flush();
        result.and(flushed)
    }

    /// Runs statements in `scope` and returns the value of the last bare expression.
    pub fn run_in(
        &mut self,
        scope: &Rc<Scope>,
        name: &str,
        text: &str,
        path: Option<&Path>,
        echo: bool,
    ) -> Outcome<Value> {
        let source = self.sources.len() as u32;
        self.sources.push(Source {
            name: name.into(),
            text: text.into(),
            path: path.map(Path::to_path_buf),
            is_library: false,
        });
        abandon::watched(&self.monitor.clone(), || {
            self.run_source(scope, text, source, echo)
        })
    }

    fn run_source(
        &mut self,
        scope: &Rc<Scope>,
        text: &str,
        source: u32,
        echo: bool,
    ) -> Outcome<Value> {
        let mut last = Value::Nothing;
        for statement in
            syntax::parse(text, source).map_err(|error| Failure::from_syntax(error, source))?
        {
            let mut value = self
                .execute(&statement, scope)
                .map_err(Unwind::into_failure)?;
            self.statements_done += usize::from(echo);
            if !matches!(statement.kind, StatementKind::Expression(_)) {
                continue;
            }
            if echo
                && self
                    .builtin(&value)
                    .is_some_and(|builtin| builtin.is_command)
            {
                value = self.call_with(&value, Vec::new(), statement.span, scope)?;
            }
            if echo && !matches!(value, Value::Nothing) {
                scope.define(Symbol::new("_"), value.clone());
                self.show(&value)
                    .map_err(|failure| failure.at(statement.span))?;
            }
            last = value;
        }
        Ok(last)
    }

    fn show(&mut self, value: &Value) -> Outcome<()> {
        match self.console.width {
            Some(width) => self.write(&render::echo(value, width, &self.monitor)?)?,
            None => self.write_value(value)?,
        }
        self.write("\n")
    }

    pub fn write(&mut self, text: &str) -> Outcome<()> {
        self.console
            .output
            .write_all(text.as_bytes())
            .map_err(output_failure)
    }

    pub fn write_value(&mut self, value: &Value) -> Outcome<()> {
        let mut result = Ok(());
        render::write_text(value, &self.monitor, &mut |piece| {
            result = self.console.output.write_all(piece.as_bytes());
            result.is_ok()
        })?;
        result.map_err(output_failure)
    }

    pub fn flush(&mut self) -> Outcome<()> {
        self.console.output.flush().map_err(output_failure)
    }

    /// Tells the user something that is not a result.
    pub fn note(&mut self, text: &str) {
        // A note that cannot be shown is no reason to stop.
        let _ = self.flush();
        let _ = writeln!(self.console.notes, "{} {text}", "note:".cyan().bold());
    }

    pub fn comparer(&self) -> Comparer<'_> {
        Comparer {
            monitor: &self.monitor,
            ring: self.ring.as_ref(),
        }
    }

    pub fn text_at(&self, span: Span) -> &str {
        &self.sources[span.source as usize].text[span.range()]
    }

    pub fn require_files(&self) -> Outcome<()> {
        if self.may_use_files {
            Ok(())
        } else {
            Err(Failure::new("files cannot be read or written here"))
        }
    }

    /// A file to be read, as `span` names it: in the working folder, or else beside that script.
    pub fn locate(&self, name: &str, span: Span) -> Outcome<PathBuf> {
        self.require_files()?;
        Ok(Some(self.beside_script(name, span))
            .filter(|beside| !Path::new(name).exists() && beside.exists())
            .unwrap_or(name.into()))
    }

    fn beside_script(&self, name: &str, span: Span) -> PathBuf {
        self.sources[span.source as usize]
            .path
            .as_ref()
            .and_then(|script| script.parent())
            .map_or(name.into(), |folder| folder.join(name))
    }

    /// Runs a file's statements in `scope`, showing nothing, and returns its last value.
    pub fn run_file(&mut self, path: &Path, scope: &Rc<Scope>) -> Outcome<Value> {
        self.require_files()?;
        let text = crate::formats::read_text(path)?;
        let identity = path.canonicalize().unwrap_or(path.into());
        if let Some(first) = self.importing.iter().position(|open| *open == identity) {
            let names = self.importing[first..]
                .iter()
                .chain([&identity])
                .map(|open| open.file_name().unwrap_or_default().to_string_lossy());
            return Err(Failure::new(format!(
                "these files import each other: {}",
                names.collect::<Vec<_>>().join(" → ")
            ))
            .hint("move what they share to a file of its own"));
        }
        self.importing.push(identity);
        let result = self.run_in(scope, &path.display().to_string(), &text, Some(path), false);
        self.importing.pop();
        result
    }
}

fn output_failure(error: std::io::Error) -> Failure {
    match error.kind() {
        std::io::ErrorKind::BrokenPipe => Failure::quit(0),
        _ => Failure::new(format!("cannot write the output: {error}")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn definitions_are_freed_with_the_interpreter() {
        let console = Console {
            output: Box::new(std::io::sink()),
            notes: Box::new(std::io::sink()),
            width: None,
        };
        let mut interpreter = Interpreter::new(&[], Monitor::default(), console);
        assert!(interpreter.run("input", "fn f() { 1 }", None).is_ok());
        let globals = Rc::downgrade(&interpreter.globals);
        drop(interpreter);
        assert!(globals.upgrade().is_none());
    }
}
