//! An interpreter joined to this process's terminal, signals and limits.

use super::arguments::{Arguments, Command};
use super::watchdog::{INTERRUPTED, Watchdog};
use crate::builtins::TOPICS;
use crate::engine::Monitor;
use crate::interp::{Console, Interpreter};
use crate::value::{Ending, Failure, Outcome};
use clap::ColorChoice;
use std::io::{IsTerminal, Write};

pub struct Program {
    pub interpreter: Interpreter,
    pub watchdog: Watchdog,
    pub colour: bool,
}

pub fn terminal_width() -> Option<usize> {
    std::io::stdout()
        .is_terminal()
        .then(|| terminal_size::terminal_size().map_or(80, |size| size.0.0.into()))
}

impl Program {
    pub fn new(arguments: &Arguments) -> Self {
        let on_terminal = std::io::stderr().is_terminal()
            && std::env::var_os("TERM").is_none_or(|term| term != "dumb");
        let colour = match arguments.color {
            ColorChoice::Auto => {
                on_terminal
                    && std::io::stdout().is_terminal()
                    && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
            }
            choice => choice == ColorChoice::Always,
        };
        colored::control::set_override(colour);
        let is_grading = matches!(arguments.command, Some(Command::Grade { .. }));
        let memory_limit = arguments
            .max_memory
            .filter(|_| !is_grading)
            .map(|size| size.as_u64());
        let monitor = Monitor::new(
            arguments.threads.map(usize::from),
            memory_limit,
            arguments.seed,
        );
        let watchdog = Watchdog::start(
            &monitor,
            arguments.timeout.filter(|_| !is_grading),
            on_terminal && !arguments.quiet,
        );
        let notes: Box<dyn Write> = if arguments.quiet {
            Box::new(std::io::sink())
        } else {
            Box::new(watchdog.guarding(std::io::stderr()))
        };
        let console = Console {
            output: Box::new(watchdog.guarding(std::io::stdout())),
            notes,
            width: terminal_width(),
        };
        Program {
            interpreter: Interpreter::new(&TOPICS, monitor, console),
            watchdog,
            colour,
        }
    }

    /// Runs `job` under the limits, and turns a panic into a failure.
    pub fn guarded<T>(&mut self, job: impl FnOnce(&mut Interpreter) -> Outcome<T>) -> Outcome<T> {
        self.watchdog.begin();
        let result =
            std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| job(&mut self.interpreter)));
        self.watchdog.end();
        result.unwrap_or_else(|_| {
            Err(Failure::new("groeb has a bug here")
                .hint("your definitions are intact; please report the input and the message above"))
        })
    }

    /// Shows a failure, and returns the exit status that goes with it.
    pub fn report(&mut self, failure: &Failure) -> u8 {
        if let Ending::Quit(status) = failure.ending {
            return status;
        }
        // There is nowhere left to report a failure to report.
        let _ = self.interpreter.flush();
        if failure.ending == Ending::Interrupted && std::io::stderr().is_terminal() {
            // The terminal has echoed ^C.
            let _ = writeln!(std::io::stderr());
        }
        let _ =
            std::io::stderr().write_all(self.interpreter.describe(failure, self.colour).as_bytes());
        if failure.ending == Ending::Interrupted {
            INTERRUPTED
        } else {
            1
        }
    }
}
