//! The prompt.

use super::editor::{Assistant, Continuer};
use super::pasted::{self, CONTINUATION};
use super::program::Program;
use crate::{Error, ErrorKind};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{ColorMode, CompletionType, Config, EventHandler, KeyEvent};
use std::cell::RefCell;
use std::io;
use std::path::PathBuf;

const HISTORY_LENGTH: usize = 2000;
const LONGEST_PROMPT: usize = 28;

type Editor<'a> = rustyline::Editor<Assistant<'a>, FileHistory>;

/// `GROEB_HISTORY` names another file; empty, it turns the history off.
fn history_file() -> Option<PathBuf> {
    let usual = || Some(dirs::data_dir()?.join("groeb").join("history"));
    let path = std::env::var_os("GROEB_HISTORY")
        .map(PathBuf::from)
        .or_else(usual)?;
    std::fs::create_dir_all(path.parent()?).ok().map(|()| path)
}

fn editor(assistant: Assistant, colour: bool) -> rustyline::Result<Editor> {
    let colour = if colour {
        ColorMode::Enabled
    } else {
        ColorMode::Disabled
    };
    let config = Config::builder()
        .completion_type(CompletionType::List)
        .color_mode(colour)
        .max_history_size(HISTORY_LENGTH)?;
    let mut editor = Editor::with_config(config.build())?;
    editor.set_helper(Some(assistant));
    for enter in [KeyEvent::from('\r'), KeyEvent::ctrl('J')] {
        editor.bind_sequence(enter, EventHandler::Conditional(Box::new(Continuer)));
    }
    Ok(editor)
}

/// Reads and runs inputs until the end, and returns the exit status.
pub fn run(program: &mut Program, greet: bool) -> u8 {
    let colour = program.colour;
    program.status.may_end_process(false);
    let program = &RefCell::new(program);
    let mut editor = match editor(Assistant::new(program), colour) {
        Ok(editor) => editor,
        Err(error) => {
            return program
                .borrow()
                .report(Error::new(format!("cannot start the prompt: {error}")));
        }
    };
    // The prompt works without a history, so failures to read or write it are passed over.
    let history = history_file();
    if let Some(path) = &history {
        let _ = editor.load_history(path);
    }
    if greet {
        let version = env!("CARGO_PKG_VERSION");
        println!("groeb {version}. Type help for help, and quit or Ctrl-D to leave.");
    }
    loop {
        let prompt = program.borrow().session.ring_label(LONGEST_PROMPT) + "> ";
        let input = match read_input(&mut editor, &prompt) {
            Ok(input) if !input.trim().is_empty() => input,
            Ok(_) | Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => continue,
            Err(_) => return 0,
        };
        let _ = editor.add_history_entry(&input);
        if let Some(path) = &history {
            let _ = editor.append_history(path);
        }
        let mut program = program.borrow_mut();
        let code = pasted::code(&input);
        if matches!(code.trim(), "clear" | "clear()") && program.session.get("clear").is_none() {
            let _ = editor.clear_screen();
        } else if let Err(error) = program.eval(&code) {
            if let ErrorKind::Quit(status) = error.kind() {
                return status;
            }
            program.report(error);
        }
    }
}

/// A terminal that can edit returns a whole input at once. Any other returns it a line at a time.
fn read_input(editor: &mut Editor, prompt: &str) -> rustyline::Result<String> {
    let mut input = editor.readline(prompt)?;
    while pasted::goes_on(&input) {
        match editor.readline(CONTINUATION) {
            Ok(line) => input += &format!("\n{CONTINUATION}{line}"),
            Err(ReadlineError::Eof) => break,
            Err(other) => return Err(other),
        }
    }
    Ok(input)
}
