//! Shows a failure with its source line, its way out and the calls that led to it.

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

/// The part of one line that is shown, and where it lies in its source.
struct Excerpt {
    file: SimpleFile<String, String>,
    line: usize,
    columns_cut: usize,
}

impl<'a> Files<'a> for Excerpt {
    type FileId = ();
    type Name = String;
    type Source = &'a str;

    fn name(&self, (): ()) -> Result<String, Error> {
        Ok(self.file.name().clone())
    }

    fn source(&self, (): ()) -> Result<&str, Error> {
        Ok(self.file.source())
    }

    fn line_index(&self, (): (), byte: usize) -> Result<usize, Error> {
        self.file.line_index((), byte)
    }

    fn line_range(&self, (): (), line: usize) -> Result<Range<usize>, Error> {
        self.file.line_range((), line)
    }

    fn line_number(&self, (): (), line: usize) -> Result<usize, Error> {
        Ok(self.line + line)
    }

    fn column_number(&self, (): (), line: usize, byte: usize) -> Result<usize, Error> {
        Ok(self.file.column_number((), line, byte)? + self.columns_cut)
    }
}

fn shortened(text: &str, limit: usize) -> String {
    if text.len() > limit {
        format!("{}…", &text[..text.floor_char_boundary(limit)])
    } else {
        text.into()
    }
}

impl Interpreter {
    /// The line on which a span starts, cut to a readable length, and the span within it.
    fn excerpt(&self, span: Span) -> (Excerpt, Range<usize>) {
        let source = &self.sources[span.source as usize];
        let (before, after) = source
            .text
            .split_at(source.text.floor_char_boundary(span.range().start));
        let line = before.matches('\n').count() + 1;
        let before = before.rsplit('\n').next().unwrap_or_default();
        let after = after.lines().next().unwrap_or_default();
        let (cut, kept) =
            before.split_at(before.floor_char_boundary(before.len().saturating_sub(CONTEXT)));
        let head = format!("{}{kept}", if cut.is_empty() { "" } else { "…" });
        let tail = shortened(after, span.range().len().min(CONTEXT) + CONTEXT);
        let range = head.len()..head.len() + tail.floor_char_boundary(span.range().len());
        (
            Excerpt {
                file: SimpleFile::new(source.name.clone(), head + &tail),
                line,
                columns_cut: cut.chars().count().saturating_sub(1),
            },
            range,
        )
    }

    /// The text of a failure. A place inside the library gives way to the user's call of it.
    pub fn describe(&self, failure: &Failure, colour: bool) -> String {
        let mut places = failure
            .span
            .iter()
            .chain(&failure.calls)
            .filter(|span| !self.sources[span.source as usize].is_library);
        let mut diagnostic = Diagnostic::error().with_message(shortened(&failure.message, 600));
        let mut notes = failure.hints.clone();
        let (excerpt, range) = places.next().map(|&span| self.excerpt(span)).unzip();
        diagnostic
            .labels
            .extend(range.map(|range| Label::primary((), range).with_message(&failure.label)));
        let calls: Vec<(usize, &Span)> = places.dedup_with_count().collect();
        for &(count, &span) in calls.iter().take(MOST_CALLS) {
            let (excerpt, range) = self.excerpt(span);
            let column = excerpt.column_number((), 0, range.start).unwrap_or(1);
            let times = if count > 1 {
                format!(", {count} times")
            } else {
                String::new()
            };
            notes.push(format!(
                "in {}, at {}:{}:{column}{times}",
                shortened(&excerpt.file.source()[range], 60),
                excerpt.file.name(),
                excerpt.line
            ));
        }
        notes.extend(
            (calls.len() > MOST_CALLS)
                .then(|| format!("and {} more calls", calls.len() - MOST_CALLS)),
        );
        diagnostic.notes = notes.iter().map(|note| shortened(note, 600)).collect();
        let excerpt = excerpt.unwrap_or(Excerpt {
            file: SimpleFile::new(String::new(), String::new()),
            line: 1,
            columns_cut: 0,
        });
        let mut buffer = if colour {
            Buffer::ansi()
        } else {
            Buffer::no_color()
        };
        match term::emit_to_write_style(
            &mut buffer,
            &term::Config::default(),
            &excerpt,
            &diagnostic,
        ) {
            Ok(()) => {
                String::from_utf8_lossy(buffer.as_slice())
                    .trim_end()
                    .to_string()
                    + "\n"
            }
            Err(_) => format!("error: {}\n", failure.message),
        }
    }
}
