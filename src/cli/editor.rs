//! Joins the line editor to the session: completion, the signature of the call, colours and matching brackets.

use super::pasted::{self, CONTINUATION};
use super::program::Program;
use crate::{Highlight, Role};
use colored::Colorize;
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::{Hint, Hinter};
use rustyline::validate::Validator;
use rustyline::{Cmd, ConditionalEventHandler, Context, Event, EventContext, Helper, RepeatCount};
use std::borrow::Cow;
use std::cell::{Cell, RefCell};

/// Longer inputs are not coloured: that is done afresh at every key.
const LONGEST_COLOURED: usize = 20_000;

pub struct Assistant<'a> {
    program: &'a RefCell<&'a mut Program>,
    /// Whether the line is being drawn for the last time, with no bracket marked.
    is_finished: Cell<bool>,
}

impl<'a> Assistant<'a> {
    pub fn new(program: &'a RefCell<&'a mut Program>) -> Self {
        let is_finished = Cell::new(false);
        Assistant {
            program,
            is_finished,
        }
    }
}

/// Makes Enter begin a further line of an unfinished input, so that all its lines can still be edited.
pub struct Continuer;

impl ConditionalEventHandler for Continuer {
    fn handle(&self, _: &Event, _: RepeatCount, _: bool, context: &EventContext) -> Option<Cmd> {
        pasted::goes_on(context.line()).then(|| Cmd::Insert(1, format!("\n{CONTINUATION}")))
    }
}

impl Completer for Assistant<'_> {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        position: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let last_line = line[..position].rsplit('\n').next().unwrap_or_default();
        let is_in_string = last_line.matches('"').count() % 2 == 1;
        if is_in_string {
            return FilenameCompleter::new().complete_path(line, position);
        }
        let completions = self.program.borrow().session.complete(&line[..position]);
        let pair = |replacement: String| Pair {
            display: replacement.clone(),
            replacement,
        };
        Ok((
            completions.start,
            completions.candidates.into_iter().map(pair).collect(),
        ))
    }
}

/// Shown after the cursor, and never inserted.
pub struct Reminder(String);

impl Hint for Reminder {
    fn display(&self) -> &str {
        &self.0
    }

    fn completion(&self) -> Option<&str> {
        None
    }
}

impl Hinter for Assistant<'_> {
    type Hint = Reminder;

    fn hint(&self, line: &str, position: usize, _: &Context) -> Option<Reminder> {
        if position < line.len() || position > LONGEST_COLOURED {
            return None;
        }
        let reminder = if line.ends_with(&format!("\n{CONTINUATION}")) {
            "goes on; finish it, or Ctrl-C to drop it".into()
        } else {
            self.program.borrow().session.signature(line)?
        };
        Some(Reminder(format!("   # {reminder}")))
    }
}

/// The positions of the pair of brackets of which one is at the cursor or just before it.
fn brackets_at(cursor: usize, highlights: &[Highlight]) -> Option<[usize; 2]> {
    let mut open = Vec::new();
    let pair_closed_by = |highlight: &Highlight| match highlight.role {
        Role::Open => {
            open.push(highlight.range.start);
            None
        }
        Role::Close => Some([open.pop()?, highlight.range.start]),
        _ => None,
    };
    let mut pairs = highlights.iter().filter_map(pair_closed_by);
    pairs.find(|pair| pair.iter().any(|&at| at == cursor || at + 1 == cursor))
}

impl Highlighter for Assistant<'_> {
    fn highlight<'l>(&self, line: &'l str, position: usize) -> Cow<'l, str> {
        if line.len() > LONGEST_COLOURED {
            return line.into();
        }
        let highlights = self.program.borrow().session.highlight(line);
        let matched = brackets_at(position, &highlights).filter(|_| !self.is_finished.get());
        let mut painted = String::new();
        let mut end = 0;
        for Highlight { range, role, .. } in highlights {
            let text = &line[range.clone()];
            let coloured = match role {
                _ if matched.is_some_and(|pair| pair.contains(&range.start)) => {
                    text.bold().underline()
                }
                Role::Keyword => text.magenta(),
                Role::Number => text.yellow(),
                Role::Text => text.green(),
                Role::Comment => text.dimmed(),
                Role::Variable => text.cyan(),
                Role::Builtin => text.bright_blue(),
                _ => text.normal(),
            };
            painted += &format!("{}{coloured}", &line[end..range.start]);
            end = range.end;
        }
        (painted + &line[end..]).into()
    }

    fn highlight_prompt<'b, 's: 'b, 'p: 'b>(&'s self, prompt: &'p str, _: bool) -> Cow<'b, str> {
        prompt.bold().to_string().into()
    }

    fn highlight_hint<'h>(&self, hint: &'h str) -> Cow<'h, str> {
        hint.dimmed().to_string().into()
    }

    fn highlight_char(&self, line: &str, _: usize, kind: CmdKind) -> bool {
        self.is_finished.set(kind == CmdKind::ForcedRefresh);
        line.len() <= LONGEST_COLOURED
    }
}

impl Validator for Assistant<'_> {}

impl Helper for Assistant<'_> {}
