//! The `groeb` program. It is a client of [`Session`](crate::Session) like any other, and uses only what is public.

mod arguments;
mod editor;
mod exercises;
mod grade;
mod learn;
mod pasted;
mod program;
mod repl;
mod status;

use crate::{Data, Error, ErrorKind, decode};
use arguments::{Arguments, Command};
use clap::{CommandFactory, Parser};
use program::Program;
use std::io::{self, IsTerminal, Read};
use std::path::PathBuf;
use std::process::ExitCode;

/// Runs the `groeb` program on this process's arguments.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    // The session is never dropped: freeing large results one by one would only delay the exit.
    let program = Box::leak(Box::new(Program::new(&arguments)));
    let status = match &arguments.command {
        Some(command) => {
            run_command(program, command, &arguments).unwrap_or_else(|error| program.report(error))
        }
        None => run_scripts_and_prompt(program, &arguments),
    };
    status.into()
}

/// Returns the exit status.
fn run_command(program: &Program, command: &Command, arguments: &Arguments) -> Result<u8, Error> {
    let _watching = program.status.watching();
    let passed = match command {
        Command::Learn { action, folder } => {
            learn::run(program, action.as_ref(), folder.as_deref())?
        }
        Command::Grade {
            exercise,
            folder,
            output,
        } => {
            grade::run(program, exercise, folder, output.as_deref(), arguments)?;
            true
        }
        Command::Mark {
            exercise,
            submission,
            verified,
        } => {
            let exercise = exercises::find(program, exercise)?;
            if !verified {
                program.session.verify(&exercise)?;
            }
            exercises::mark(program, &exercise, submission)?
        }
        Command::Handout { exercise } => {
            let exercise = exercises::find(program, exercise)?;
            program.session.verify(&exercise)?;
            program.print(&exercise.handout())?;
            true
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "groeb", &mut script);
            program.print(&String::from_utf8_lossy(&script))?;
            true
        }
    };
    Ok(u8::from(!passed))
}

fn run_scripts_and_prompt(program: &mut Program, arguments: &Arguments) -> u8 {
    let result = run_scripts(program, arguments);
    let has_quit = result
        .as_ref()
        .is_err_and(|error| matches!(error.kind(), ErrorKind::Quit(_)));
    let status = result.map_or_else(|error| program.report(error), |()| 0);
    let has_input = arguments.script.is_some() || !arguments.code.is_empty();
    let wants_prompt = arguments.interactive || !has_input && io::stdin().is_terminal();
    if wants_prompt && !has_quit {
        repl::run(program, !arguments.quiet && !has_input)
    } else {
        status
    }
}

struct Script {
    path: PathBuf,
    text: String,
}

fn run_scripts(program: &mut Program, arguments: &Arguments) -> Result<(), Error> {
    let scripts = scripts(program, arguments)?;
    let session = &mut program.session;
    let words = arguments.script_arguments.iter();
    let words = words.map(|word| session.value(Data::Text(word.clone())));
    let list = session.value(Data::List(words.collect::<Result<_, _>>()?))?;
    session.set("args", &list)?;
    program.status.may_end_process(!arguments.interactive);
    scripts
        .iter()
        .try_for_each(|script| program.run(&script.path, &script.text))
}

/// The code from `-e`, and then the file or the standard input.
fn scripts(program: &Program, arguments: &Arguments) -> Result<Vec<Script>, Error> {
    let script = |path: &str, text: String| Script {
        path: path.into(),
        text,
    };
    let mut scripts: Vec<Script> = arguments
        .code
        .iter()
        .map(|code| script("<code>", code.clone()))
        .collect();
    match &arguments.script {
        Some(path) if path != "-" => scripts.push(Script {
            path: path.clone(),
            text: program.session.read_text(path)?,
        }),
        None if !scripts.is_empty() || arguments.interactive || io::stdin().is_terminal() => {}
        _ => scripts.push(script("<stdin>", standard_input()?)),
    }
    Ok(scripts)
}

fn standard_input() -> Result<String, Error> {
    let mut bytes = Vec::new();
    let read = io::stdin().read_to_end(&mut bytes);
    read.map_err(|error| Error::new(format!("cannot read the input: {error}")))?;
    decode(&bytes).ok_or_else(|| Error::new("the input is not text"))
}
