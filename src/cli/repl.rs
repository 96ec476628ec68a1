//! The prompt.

use super::editor::Assistant;
use super::program::{Program, terminal_width};
use crate::syntax::{self, tree::StatementKind};
use crate::value::Ending;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{ColorMode, CompletionType, Config, Editor};
use std::path::PathBuf;

const HISTORY_LENGTH: usize = 2000;
const LONGEST_PROMPT: usize = 28;

/// `GROEB_HISTORY` names another file; empty, it turns the history off.
fn history_file() -> Option<PathBuf> {
    let path = std::env::var_os("GROEB_HISTORY")
        .map(PathBuf::from)
        .or_else(|| Some(dirs::data_dir()?.join("groeb").join("history")))?;
    std::fs::create_dir_all(path.parent()?).ok().map(|()| path)
}

fn prompt(program: &Program) -> String {
    let Some(ring) = &program.interpreter.ring else {
        return "> ".into();
    };
    let field = crate::engine::poly::field_text(ring.field());
    let names = ring.names();
    let abridged = format!("{field}[{}..{}]", names[0], names[names.len() - 1]);
    let choices = [
        Some(ring.to_string()),
        Some(abridged),
        program
            .interpreter
            .name_of(ring)
            .map(|name| name.to_string()),
    ];
    format!(
        "{}> ",
        choices
            .into_iter()
            .flatten()
            .find(|text| text.chars().count() <= LONGEST_PROMPT)
            .unwrap_or_default()
    )
}

/// Reads and runs inputs until the end, and returns the exit status.
pub fn run(program: &mut Program, greet: bool) -> u8 {
    let colour = if program.colour {
        ColorMode::Enabled
    } else {
        ColorMode::Disabled
    };
    let config = Config::builder()
        .completion_type(CompletionType::List)
        .color_mode(colour)
        .max_history_size(HISTORY_LENGTH);
    let mut editor = match config
        .and_then(|config| Editor::<Assistant, FileHistory>::with_config(config.build()))
    {
        Ok(editor) => editor,
        Err(error) => {
            return program.report(&crate::value::Failure::new(format!(
                "cannot start the prompt: {error}"
            )));
        }
    };
    // The prompt works without a history, so failures to read or write it are passed over.
    let history = history_file();
    history
        .iter()
        .for_each(|path| drop(editor.load_history(path)));
    if greet {
        println!(
            "groeb {}. Type help for help, and quit or Ctrl-D to leave.",
            env!("CARGO_PKG_VERSION")
        );
    }
    program.watchdog.may_end_process(false);
    program.interpreter.history.get_or_insert_default();
    loop {
        editor.set_helper(Some(Assistant::new(&program.interpreter)));
        let input = match editor.readline(&prompt(program)) {
            Ok(input) if !input.trim().is_empty() => input,
            Ok(_) | Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => {
                continue;
            }
            Err(_) => return 0,
        };
        let _ = editor.add_history_entry(&input);
        history
            .iter()
            .for_each(|path| drop(editor.append_history(path)));
        program.interpreter.console.width = terminal_width();
        let result = program.guarded(|interpreter| interpreter.run("<input>", &input, None));
        remember(program, &input, result.is_ok());
        if let Err(failure) = result {
            let status = program.report(&failure);
            if matches!(failure.ending, Ending::Quit(_)) {
                return status;
            }
        }
    }
}

/// Keeps for `save` the statements of an input that ran to their end, but not those that only serve the prompt.
fn remember(program: &mut Program, input: &str, succeeded: bool) {
    let serves_prompt = |statement: &syntax::tree::Statement| {
        let word = input[statement.span.range()]
            .split('(')
            .next()
            .unwrap_or_default()
            .trim();
        matches!(statement.kind, StatementKind::Expression(_))
            && matches!(word, "save" | "help" | "definitions")
    };
    let statements = syntax::parse(input, 0).unwrap_or_default();
    let done = statements
        .iter()
        .take(program.interpreter.statements_done)
        .filter(|statement| !serves_prompt(statement));
    let kept = if succeeded && !statements.iter().any(serves_prompt) {
        vec![input]
    } else {
        done.map(|statement| &input[statement.span.range()])
            .collect()
    };
    program
        .interpreter
        .history
        .get_or_insert_default()
        .extend(kept.into_iter().map(String::from));
}
