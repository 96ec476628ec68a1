//! A failure made ready for a person: with its line of code, its way out and the calls that led to it.

use super::Interpreter;
use crate::syntax::Span;
use crate::value::Failure;
use codespan_reporting::diagnostic::{Diagnostic, Label};
use codespan_reporting::files::{Error, Files, SimpleFile};
use codespan_reporting::term::{self, termcolor::Buffer};
use itertools::Itertools;
use std::ops::Range;

/// How much of a long line is shown on each side of the place.
const CONTEXT: usize = 90;
const MOST_CALLS: usize = 8;
const LONGEST_MESSAGE: usize = 600;
const LONGEST_CALL: usize = 60;
/// What stands before a hint, besides the room for the line's number.
const HINT_MARGIN: usize = " = ".len();
const NARROWEST_HINT: usize = 20;

/// It holds all that it shows, so it outlives the interpreter.
#[derive(Clone, Debug)]
pub struct Report {
    pub message: String,
    pub hints: Vec<String>,
    /// What to write under the marked place.
    pub label: String,
    /// The innermost place outside the library.
    pub origin: Option<Excerpt>,
    /// The innermost place in the text that was being run.
    pub entry: Option<Excerpt>,
    /// A line for each call, innermost first.
    pub calls: Vec<String>,
}

/// The part of one line that is shown, and where it lies in its source.
#[derive(Clone, Debug)]
pub struct Excerpt {
    /// The place, in bytes of the whole source.
    pub span: Range<usize>,
    pub line: usize,
    shown: SimpleFile<String, String>,
    /// The place, in bytes of what is shown.
    marked: Range<usize>,
    columns_cut: usize,
}

impl Excerpt {
    pub fn name(&self) -> &str {
        self.shown.name()
    }

    pub fn column(&self) -> usize {
        self.column_number((), 0, self.marked.start).unwrap_or(1)
    }

    fn as_call(&self, count: usize) -> String {
        let call = shortened(&self.shown.source()[self.marked.clone()], LONGEST_CALL);
        let line = format!(
            "in {call}, at {}:{}:{}",
            self.name(),
            self.line,
            self.column()
        );
        if count > 1 {
            format!("{line}, {count} times")
        } else {
            line
        }
    }
}

impl<'a> Files<'a> for Excerpt {
    type FileId = ();
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, (): ()) -> Result<&'a str, Error> {
        Ok(self.shown.name())
    }

    fn source(&'a self, (): ()) -> Result<&'a str, Error> {
        Ok(self.shown.source())
    }

    fn line_index(&self, (): (), byte: usize) -> Result<usize, Error> {
        self.shown.line_index((), byte)
    }

    fn line_range(&self, (): (), line: usize) -> Result<Range<usize>, Error> {
        self.shown.line_range((), line)
    }

    fn line_number(&self, (): (), line: usize) -> Result<usize, Error> {
        Ok(self.line + line)
    }

    fn column_number(&self, (): (), line: usize, byte: usize) -> Result<usize, Error> {
        Ok(self.shown.column_number((), line, byte)? + self.columns_cut)
    }
}

fn shortened(text: &str, limit: usize) -> String {
    if text.len() > limit {
        format!("{}…", &text[..text.floor_char_boundary(limit)])
    } else {
        text.into()
    }
}

impl Report {
    pub fn unplaced(failure: &Failure) -> Report {
        Report {
            message: failure.message.clone(),
            hints: failure.hints.clone(),
            label: failure.label.clone(),
            origin: None,
            entry: None,
            calls: Vec::new(),
        }
    }

    /// With a `width`, the hints wrap between words.
    pub fn text(&self, width: Option<usize>, colour: bool) -> String {
        let label =
            |origin: &Excerpt| Label::primary((), origin.marked.clone()).with_message(&self.label);
        let notes = self.hints.iter().chain(&self.calls);
        let diagnostic = Diagnostic::error()
            .with_message(shortened(&self.message, LONGEST_MESSAGE))
            .with_labels(self.origin.iter().map(label).collect())
            .with_notes(notes.map(|note| self.fitted(note, width)).collect());
        let mut buffer = if colour {
            Buffer::ansi()
        } else {
            Buffer::no_color()
        };
        let config = term::Config::default();
        let written = match &self.origin {
            Some(origin) => term::emit_to_write_style(&mut buffer, &config, origin, &diagnostic),
            None => term::emit_to_write_style(
                &mut buffer,
                &config,
                &SimpleFile::new("", ""),
                &diagnostic,
            ),
        };
        match written {
            Ok(()) => format!(
                "{}\n",
                String::from_utf8_lossy(buffer.as_slice()).trim_end()
            ),
            Err(_) => format!("error: {}\n", self.message),
        }
    }

    fn fitted(&self, note: &str, width: Option<usize>) -> String {
        let note = shortened(note, LONGEST_MESSAGE);
        let Some(width) = width else {
            return note;
        };
        let gutter = self
            .origin
            .as_ref()
            .map_or(0, |origin| origin.line.to_string().len());
        let room = width
            .saturating_sub(gutter + HINT_MARGIN)
            .max(NARROWEST_HINT);
        let layout =
            textwrap::Options::new(room).word_splitter(textwrap::WordSplitter::NoHyphenation);
        textwrap::fill(&note, layout.break_words(false))
    }
}

impl Interpreter {
    /// A place inside the library gives way to the user's call of it.
    pub fn report(&self, failure: &Failure) -> Report {
        let is_users = |span: &Span| !self.sources[span.source as usize].is_library;
        let all = failure.span.iter().chain(&failure.calls).copied();
        let places: Vec<Span> = all.filter(is_users).collect();
        let Some(outermost) = places.last() else {
            return Report::unplaced(failure);
        };
        let entry = places.iter().find(|span| span.source == outermost.source);
        let mut runs = places[1..].iter().dedup_with_count();
        let first_runs = runs.by_ref().take(MOST_CALLS);
        let mut calls: Vec<String> = first_runs
            .map(|(count, &span)| self.excerpt(span).as_call(count))
            .collect();
        if let more @ 1.. = runs.count() {
            calls.push(format!("and {more} more calls"));
        }
        Report {
            origin: Some(self.excerpt(places[0])),
            entry: entry.map(|&span| self.excerpt(span)),
            calls,
            ..Report::unplaced(failure)
        }
    }

    /// The line on which a span starts, cut to a readable length.
    fn excerpt(&self, span: Span) -> Excerpt {
        let source = &self.sources[span.source as usize];
        let length = span.range().len();
        let (before, after) = source
            .text
            .split_at(source.text.floor_char_boundary(span.range().start));
        let before = before.rsplit('\n').next().unwrap_or_default();
        let after = after.lines().next().unwrap_or_default();
        let (cut, kept) =
            before.split_at(before.floor_char_boundary(before.len().saturating_sub(CONTEXT)));
        let head = if cut.is_empty() {
            kept.into()
        } else {
            format!("…{kept}")
        };
        let tail = shortened(after, length.min(CONTEXT) + CONTEXT);
        Excerpt {
            span: span.range(),
            line: self.line_of(span),
            marked: head.len()..head.len() + tail.floor_char_boundary(length),
            shown: SimpleFile::new(source.name.clone(), head + &tail),
            columns_cut: cut.chars().count().saturating_sub(1),
        }
    }
}
