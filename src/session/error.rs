//! A failure as a front end gets it.

use crate::engine::{self, Monitor};
use crate::interp::{Interpreter, Report};
use crate::value::{Ending, Failure};
use std::ops::Range;
use std::{fmt, io};

/// Why something failed. It displays as its message.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    report: Box<Report>,
}

/// The failures that a front end may want to tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The code cannot be parsed.
    Syntax,
    /// The code, a value or a file is wrong in some other way.
    Invalid,
    /// [`Monitor::interrupt`] was called.
    Interrupted,
    /// The time limit passed.
    TimeLimit,
    /// The memory limit was passed, or would have been.
    MemoryLimit,
    /// The code asks to end with this status. There is nothing to show.
    Quit(u8),
    /// The fault is groeb's. The definitions are intact.
    Bug,
}

/// Where in the user's code an error lies.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// A script's path, or `<input>`.
    pub source: String,
    /// In bytes of that text.
    pub range: Range<usize>,
    /// Counted from one.
    pub line: usize,
    /// In characters, counted from one.
    pub column: usize,
}

impl Error {
    /// An error of the front end's own, to be shown like any other.
    pub fn new(message: impl Into<String>) -> Error {
        Failure::new(message).into()
    }

    /// Adds a way out.
    #[must_use]
    pub fn hint(mut self, hint: impl Into<String>) -> Error {
        self.report.hints.push(hint.into());
        self
    }

    /// What kind of failure this is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.report.message
    }

    /// What to do about it.
    pub fn hints(&self) -> &[String] {
        &self.report.hints
    }

    /// The place to mark in the code that was just run. If the error lies in a function from an earlier input or in
    /// an imported file, this is the call or the import, and the [`report`](Self::report) has the rest.
    pub fn place(&self) -> Option<Place> {
        self.report.entry.as_ref().map(|excerpt| Place {
            source: excerpt.name().into(),
            range: excerpt.span.clone(),
            line: excerpt.line,
            column: excerpt.column(),
        })
    }

    /// All of it in lines of text: the message, the line of code, the hints and the calls that led there. With a
    /// width, hints wrap between words. Colour is by a terminal's escape codes.
    pub fn report(&self, width: Option<usize>, colour: bool) -> String {
        self.report.text(width, colour)
    }

    pub(super) fn explained(failure: &Failure, interpreter: &Interpreter) -> Error {
        Error {
            kind: kind_of(failure),
            report: Box::new(interpreter.report(failure)),
        }
    }

    pub(super) fn bug() -> Error {
        Error {
            kind: ErrorKind::Bug,
            ..Error::new("groeb has a bug here")
                .hint("your definitions are intact; please report the input and the message above")
        }
    }

    /// Takes the place of the stop that this error caused, unless it has one.
    pub(super) fn placed_like(mut self, stop: Option<Error>) -> Error {
        if let (None, Some(stop)) = (&self.report.entry, stop) {
            *self.report = Report {
                message: std::mem::take(&mut self.report.message),
                hints: std::mem::take(&mut self.report.hints),
                ..*stop.report
            };
        }
        self
    }

    /// The same, with the whole report as its message.
    #[cfg(not(target_family = "wasm"))]
    pub(crate) fn flattened(self) -> Error {
        Error {
            kind: self.kind,
            ..Error::new(self.report(None, false))
        }
    }
}

fn kind_of(failure: &Failure) -> ErrorKind {
    match failure.ending {
        Ending::Error => ErrorKind::Invalid,
        Ending::Syntax => ErrorKind::Syntax,
        Ending::Interrupted => ErrorKind::Interrupted,
        Ending::TimeLimit => ErrorKind::TimeLimit,
        Ending::MemoryLimit => ErrorKind::MemoryLimit,
        Ending::Quit(status) => ErrorKind::Quit(status),
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.message())
    }
}

impl std::error::Error for Error {}

#[doc(hidden)]
impl From<Failure> for Error {
    fn from(failure: Failure) -> Error {
        Error {
            kind: kind_of(&failure),
            report: Box::new(Report::unplaced(&failure)),
        }
    }
}

#[doc(hidden)]
impl From<engine::Error> for Error {
    fn from(error: engine::Error) -> Error {
        Failure::from(error).into()
    }
}

/// For a listener that cannot write an event. If nobody reads any more, the code quits with status 0.
impl From<io::Error> for Error {
    fn from(error: io::Error) -> Error {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Failure::quit(0).into(),
            _ => Error::new(format!("cannot write the output: {error}")),
        }
    }
}

impl Monitor {
    /// Why computations have been told to stop, if they have.
    pub fn stop_reason(&self) -> Option<Error> {
        self.status().err().map(Error::from)
    }
}
