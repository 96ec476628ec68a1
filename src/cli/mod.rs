//! The `groeb` program.

mod arguments;
mod editor;
mod program;
mod repl;
mod watchdog;

use crate::course::{self, Course, Exercise, Limits};
use crate::formats;
use crate::interp::{Interpreter, with_large_stack};
use crate::syntax::Symbol;
use crate::value::{Ending, Failure, Outcome, Value};
use arguments::{Arguments, Command, Lesson};
use clap::{CommandFactory, Parser};
use program::Program;
use std::io::{IsTerminal, Read};
use std::path::Path;
use std::process::ExitCode;
use std::time::Duration;

const GRADING_TIME: Duration = Duration::from_secs(10);
const GRADING_MEMORY: u64 = 1 << 30;

/// Runs the `groeb` program on this process's arguments.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    // The interpreter is never dropped: freeing large results one by one would only delay the exit.
    let status =
        with_large_stack(|| run(Box::leak(Box::new(Program::new(&arguments))), &arguments));
    status
        .unwrap_or_else(|error| {
            eprintln!("error: cannot start: {error}");
            1
        })
        .into()
}

fn run(program: &mut Program, arguments: &Arguments) -> u8 {
    let result = match &arguments.command {
        Some(command) => {
            program.guarded(|interpreter| run_command(command, arguments, interpreter))
        }
        None => run_scripts(program, arguments).map(|()| 0),
    };
    let status = result
        .as_ref()
        .map_or_else(|failure| program.report(failure), |&status| status);
    let has_input = arguments.script.is_some() || !arguments.code.is_empty();
    let stays = arguments.command.is_none()
        && (arguments.interactive || !has_input && std::io::stdin().is_terminal());
    if stays && !result.is_err_and(|failure| matches!(failure.ending, Ending::Quit(_))) {
        repl::run(program, !arguments.quiet && !has_input)
    } else {
        status
    }
}

fn run_scripts(program: &mut Program, arguments: &Arguments) -> Outcome<()> {
    program.interpreter.globals.define(
        Symbol::new("args"),
        Value::list(arguments.script_arguments.iter().map(String::as_str)),
    );
    let mut scripts: Vec<(String, String, Option<&Path>)> = arguments
        .code
        .iter()
        .map(|code| ("<code>".into(), code.clone(), None))
        .collect();
    match arguments.script.as_deref() {
        Some(path) if path != "-" => scripts.push((
            path.display().to_string(),
            formats::read_text(path)?,
            Some(path),
        )),
        None if !scripts.is_empty() || arguments.interactive || std::io::stdin().is_terminal() => {}
        _ => {
            let mut bytes = Vec::new();
            std::io::stdin()
                .read_to_end(&mut bytes)
                .map_err(|error| Failure::new(format!("cannot read the input: {error}")))?;
            scripts.push((
                "<stdin>".into(),
                formats::decode(&bytes).ok_or_else(|| Failure::new("the input is not text"))?,
                None,
            ));
        }
    }
    program.watchdog.may_end_process(!arguments.interactive);
    program.guarded(|interpreter| {
        scripts
            .iter()
            .try_for_each(|(name, text, path)| interpreter.run(name, text, *path))
    })?;
    program.interpreter.history = Some(
        scripts
            .into_iter()
            .map(|script| script.1.trim_end().into())
            .collect(),
    );
    Ok(())
}

fn run_command(
    command: &Command,
    arguments: &Arguments,
    interpreter: &mut Interpreter,
) -> Outcome<u8> {
    let monitor = &interpreter.monitor;
    let (text, passed) = match command {
        Command::Learn { action, folder } => {
            let mut course = Course::open(folder.as_deref())?;
            let passed = match action {
                None => course.check(None, monitor)?,
                Some(Lesson::Check { exercise }) => course.check(exercise.as_deref(), monitor)?,
                Some(Lesson::Hint { exercise }) => {
                    course.hint(exercise.as_deref()).map(|()| true)?
                }
                Some(Lesson::Skip) => course.skip().and_then(|()| course.check(None, monitor))?,
                Some(Lesson::List) => {
                    course.list();
                    true
                }
            };
            (course.text, passed)
        }
        Command::Grade {
            exercise,
            folder,
            output,
        } => {
            let limits = Limits {
                time: arguments.timeout.unwrap_or(GRADING_TIME),
                memory: arguments
                    .max_memory
                    .map_or(GRADING_MEMORY, |size| size.as_u64()),
            };
            let marks = course::grade(exercise, folder, &limits, monitor)?;
            (
                output.as_ref().map_or(Ok(marks.clone()), |path| {
                    formats::write_atomically(path, &marks).map(|()| String::new())
                })?,
                true,
            )
        }
        Command::Mark {
            exercise,
            submission,
        } => {
            let name = submission.file_name().unwrap_or_default().to_string_lossy();
            Exercise::find(exercise)?
                .mark(&name, &formats::read_text(submission)?, monitor)
                .map_or_else(
                    |reason| (reason + "\n", false),
                    |()| ("right\n".into(), true),
                )
        }
        Command::Handout { exercise } => {
            let exercise = Exercise::find(exercise)?;
            (
                exercise.test_check(monitor).map(|()| exercise.handout())?,
                true,
            )
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "groeb", &mut script);
            (String::from_utf8_lossy(&script).into(), true)
        }
    };
    interpreter.write(&text)?;
    interpreter.flush().map(|()| u8::from(!passed))
}
