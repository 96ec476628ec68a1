//! A session joined to this process's terminal and limits.

use super::arguments::{Arguments, Command, MARKING_MEMORY, MARKING_TIME};
use super::status::{INTERRUPTED, Status};
use crate::{Error, ErrorKind, Event, Host, Monitor, NativeHost, Session};
use clap::ColorChoice;
use colored::Colorize;
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use terminal_size::{Width, terminal_size};

const DEFAULT_WIDTH: usize = 80;

pub struct Program {
    pub session: Session,
    pub monitor: Monitor,
    pub status: Status,
    pub colour: bool,
    is_quiet: bool,
}

/// `None` if the stream is no terminal.
fn width_of(stream: impl IsTerminal) -> Option<usize> {
    let width = || terminal_size().map_or(DEFAULT_WIDTH, |(Width(width), _)| width.into());
    stream.is_terminal().then(width)
}

impl Program {
    pub fn new(arguments: &Arguments) -> Self {
        let is_dumb = std::env::var_os("TERM").is_some_and(|term| term == "dumb");
        let on_terminal = io::stderr().is_terminal() && !is_dumb;
        let refuses_colour = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        let colour = match arguments.color {
            ColorChoice::Auto => on_terminal && io::stdout().is_terminal() && !refuses_colour,
            choice => choice == ColorChoice::Always,
        };
        colored::control::set_override(colour);

        let mut time = arguments.timeout;
        let mut memory = arguments.max_memory.map(|size| size.as_u64());
        match arguments.command {
            Some(Command::Mark { .. }) => {
                time = time.or(Some(MARKING_TIME));
                memory = memory.or(Some(MARKING_MEMORY));
            }
            // Its limits are for each submission, which runs in a process of its own.
            Some(Command::Grade { .. }) => (time, memory) = (None, None),
            _ => {}
        }
        let monitor = Monitor::new(arguments.threads.map(usize::from), memory, arguments.seed);
        let mut session = Session::new(NativeHost, &monitor);
        session.set_time_limit(time);
        Program {
            session,
            status: Status::start(&monitor, on_terminal && !arguments.quiet),
            monitor,
            colour,
            is_quiet: arguments.quiet,
        }
    }

    pub fn run(&mut self, path: &Path, script: &str) -> Result<(), Error> {
        let _watching = self.status.watching();
        let listener = listener(&self.status, self.is_quiet);
        self.session.run(path, script, listener)?;
        Ok(io::stdout().flush()?)
    }

    pub fn eval(&mut self, input: &str) -> Result<(), Error> {
        let _watching = self.status.watching();
        let listener = listener(&self.status, self.is_quiet);
        self.session.eval(input, listener)?;
        Ok(io::stdout().flush()?)
    }

    pub fn print(&self, text: &str) -> Result<(), Error> {
        let mut output = self.status.clearing(io::stdout());
        output.write_all(text.as_bytes())?;
        Ok(output.flush()?)
    }

    /// Shows an error, and returns the exit status that goes with it.
    pub fn report(&self, error: Error) -> u8 {
        // There is nowhere left to report a failure to report.
        let _ = io::stdout().flush();
        let (error, status) = match error.kind() {
            ErrorKind::Quit(status) => return status,
            ErrorKind::Interrupted => (error, INTERRUPTED),
            ErrorKind::TimeLimit => (error.hint("--timeout sets it"), 1),
            ErrorKind::MemoryLimit => (
                error.hint("--max-memory sets the limit, up to what ulimit or a container allows"),
                1,
            ),
            _ => (error, 1),
        };
        if status == INTERRUPTED && io::stderr().is_terminal() {
            // The terminal has echoed ^C.
            let _ = writeln!(io::stderr());
        }
        let report = error.report(width_of(io::stderr()), self.colour);
        let _ = io::stderr().write_all(report.as_bytes());
        status
    }
}

/// Shows events: laid out for the eye on a terminal, and in full elsewhere.
fn listener(status: &Status, is_quiet: bool) -> impl FnMut(Event) -> Result<(), Error> + use<> {
    let width = width_of(io::stdout());
    let mut output = status.clearing(io::stdout());
    let mut notes = status.clearing(io::stderr());
    move |event| {
        match (event, width) {
            (Event::Value(value), Some(width)) => {
                let lines = value.layout(width)?;
                writeln!(output, "{lines}")?;
            }
            (Event::Value(value), None) => {
                value.write(&mut output)?;
                writeln!(output)?;
            }
            (Event::Text(text), _) => output.write_all(text.as_bytes())?,
            (Event::Explanation(steps), _) => output.write_all(steps.text().as_bytes())?,
            (Event::Picture(picture), _) => {
                output.write_all(picture.text(width.unwrap_or(DEFAULT_WIDTH)).as_bytes())?;
            }
            (Event::Note(note), _) if !is_quiet => {
                // A note that cannot be shown is no reason to stop.
                let _ = output.flush();
                let _ = writeln!(notes, "{} {note}", "note:".cyan().bold());
            }
            _ => {}
        }
        Ok(())
    }
}

/// Replaces a file whole or not at all.
pub fn write_file(path: &Path, contents: &str) -> Result<(), Error> {
    let written = NativeHost.write(path, contents.as_bytes());
    written
        .map_err(|error| Error::new(format!("cannot write {}: {}", path.display(), error.kind())))
}
