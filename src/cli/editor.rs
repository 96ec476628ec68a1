//! Help while typing: completion, the signature of the call, colours, matching brackets, and when a line goes on.

use crate::interp::{Entry, Interpreter};
use crate::syntax::lexer::{KEYWORDS, Token};
use crate::syntax::{self, Symbol};
use crate::value::{Scope, Value};
use colored::Colorize;
use logos::Logos;
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::{Hint, Hinter};
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{Context, Helper};
use std::borrow::Cow;
use std::cell::Cell;
use std::ops::Range;
use std::rc::Rc;

/// Longer inputs are not coloured: that is done afresh at every key.
const LONGEST_COLOURED: usize = 20_000;

pub struct Assistant {
    scope: Rc<Scope>,
    names: Vec<String>,
    entries: Vec<Entry>,
    /// Whether the line is being drawn for the last time, with no bracket marked.
    finished: Cell<bool>,
}

fn tokens(text: &str) -> Vec<(Option<Token>, Range<usize>)> {
    Token::lexer(text)
        .spanned()
        .map(|(token, range)| (token.ok(), range))
        .collect()
}

/// The positions of the brackets that are open at the end of `text`, and of the pairs that are closed.
fn brackets(text: &str) -> (Vec<usize>, Vec<[usize; 2]>) {
    let mut open = Vec::new();
    let mut pairs = Vec::new();
    for (token, range) in tokens(text) {
        match token {
            Some(Token::Open | Token::OpenSquare | Token::OpenBlock) => open.push(range.start),
            Some(Token::Close | Token::CloseSquare | Token::CloseBrace) => {
                pairs.extend(open.pop().map(|start| [start, range.start]))
            }
            _ => {}
        }
    }
    (open, pairs)
}

/// The run of name characters, and of `also`, that ends `text`.
fn last_word<'a>(text: &'a str, also: &str) -> &'a str {
    &text[text
        .trim_end_matches(|c: char| c.is_alphanumeric() || c == '_' || also.contains(c))
        .len()..]
}

impl Assistant {
    pub fn new(interpreter: &Interpreter) -> Self {
        let scope = interpreter.globals.clone();
        let entries = Entry::all(interpreter.topics);
        Assistant {
            names: interpreter.known_names(&scope),
            scope,
            entries,
            finished: Cell::new(false),
        }
    }

    /// The signature of the innermost call that is open at the end of `text`.
    fn open_call(&self, text: &str) -> Option<String> {
        let callees = brackets(text)
            .0
            .into_iter()
            .rev()
            .filter(|&at| text[at..].starts_with('('))
            .map(|at| last_word(&text[..at], ""));
        callees.filter(|name| !name.is_empty()).find_map(|name| {
            match self.scope.get(Symbol::new(name)) {
                Some(Value::Function(closure)) => Some(closure.signature.clone()),
                Some(_) => None,
                None => self
                    .entries
                    .iter()
                    .find(|entry| entry.name() == name)
                    .map(|entry| entry.signature.into()),
            }
        })
    }

    /// The value of `name[1].field`, found without running anything.
    fn peek(&self, path: &str) -> Option<Value> {
        let mut steps = path.split(['.', '[']);
        let start = self.scope.get(Symbol::new(steps.next()?))?;
        steps.try_fold(start, |value, step| match step.strip_suffix(']') {
            Some(index) => value
                .index(&[index.parse::<usize>().unwrap_or(1).into()])
                .ok(),
            None => value.field(step).ok(),
        })
    }

    /// Where the word that ends `text` starts, and what it could become.
    fn candidates(&self, text: &str) -> (usize, Vec<String>) {
        let word = last_word(text, "").trim_start_matches(|c: char| c.is_ascii_digit());
        let before = &text[..text.len() - word.len()];
        let mut all: Vec<String> = match before
            .strip_suffix('.')
            .filter(|owner| !owner.ends_with('.'))
        {
            Some(owner) => self
                .peek(last_word(owner, ".[]").trim_start_matches('['))
                .iter()
                .flat_map(Value::field_names)
                .map(String::from)
                .collect(),
            None => {
                let signature = self.open_call(before).unwrap_or_default();
                let optional = signature
                    .split(['(', ','])
                    .filter(|parameter| !parameter.contains("..."))
                    .filter_map(|parameter| parameter.split_once('='));
                let names = self
                    .names
                    .iter()
                    .map(String::as_str)
                    .chain(KEYWORDS)
                    .filter(|_| !word.is_empty())
                    .map(String::from);
                optional
                    .map(|(name, _)| format!("{}=", name.trim()))
                    .chain(names)
                    .collect()
            }
        };
        all.retain(|candidate| candidate.starts_with(word));
        (before.len(), all)
    }
}

impl Completer for Assistant {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        position: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        if line[..position]
            .rsplit('\n')
            .next()
            .unwrap_or_default()
            .matches('"')
            .count()
            % 2
            == 1
        {
            return FilenameCompleter::new().complete_path(line, position);
        }
        let (start, candidates) = self.candidates(&line[..position]);
        Ok((
            start,
            candidates
                .into_iter()
                .map(|text| Pair {
                    display: text.clone(),
                    replacement: text,
                })
                .collect(),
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

impl Hinter for Assistant {
    type Hint = Reminder;

    fn hint(&self, line: &str, position: usize, _: &Context) -> Option<Reminder> {
        if position == line.len() && line.ends_with('\n') {
            return Some(Reminder(
                "   # goes on; close the bracket, or Ctrl-C to drop it".into(),
            ));
        }
        (position == line.len() && position < LONGEST_COLOURED)
            .then(|| self.open_call(line))?
            .map(|signature| Reminder(format!("   # {signature}")))
    }
}

impl Highlighter for Assistant {
    fn highlight<'l>(&self, line: &'l str, position: usize) -> Cow<'l, str> {
        if line.len() > LONGEST_COLOURED {
            return line.into();
        }
        let at_cursor = |pair: &[usize; 2]| {
            !self.finished.get() && pair.iter().any(|&at| at + 1 == position || at == position)
        };
        let matched = brackets(line).1.into_iter().find(at_cursor);
        let mut painted = String::new();
        let mut end = 0;
        for (token, range) in tokens(line) {
            let text = &line[range.clone()];
            let coloured = match token {
                _ if matched.is_some_and(|pair| pair.contains(&range.start)) => {
                    text.bold().underline()
                }
                _ if KEYWORDS.contains(&text) => text.magenta(),
                Some(Token::Number(_) | Token::Scientific(_) | Token::Superscript(_)) => {
                    text.yellow()
                }
                Some(Token::Text(_)) => text.green(),
                Some(Token::Comment) => text.dimmed(),
                Some(Token::Name(name)) if self.scope.ring_binding(name).is_some() => text.cyan(),
                Some(Token::Name(_)) if self.entries.iter().any(|entry| entry.name() == text) => {
                    text.bright_blue()
                }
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
        self.finished.set(kind == CmdKind::ForcedRefresh);
        line.len() <= LONGEST_COLOURED
    }
}

impl Validator for Assistant {
    /// Two empty lines end an input even if it is incomplete, so that its error is shown.
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        let goes_on = !context.input().ends_with("\n\n")
            && syntax::parse(context.input(), 0).is_err_and(|error| error.incomplete);
        Ok(if goes_on {
            ValidationResult::Incomplete
        } else {
            ValidationResult::Valid(None)
        })
    }
}

impl Helper for Assistant {}
