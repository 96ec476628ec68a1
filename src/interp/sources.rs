//! Running a text: as a script or an input, whose values are shown, or silently inside something else.

use super::{Interpreter, Output, Unwind};
use crate::engine::{abandon, stack};
use crate::syntax::tree::{Kind, Statement, StatementKind};
use crate::syntax::{self, Span, Symbol};
use crate::value::{Failure, Outcome, Scope, Value};
use std::path::{Path, PathBuf};
use std::rc::Rc;

pub(super) struct Source {
    pub name: String,
    pub text: Rc<str>,
    pub path: Option<PathBuf>,
    /// An error there is shown at the user's call.
    pub is_library: bool,
}

impl Interpreter {
    /// Runs a script or one input at the top level. It shows the value of each bare expression, and returns the last.
    pub fn run(&mut self, name: &str, text: &str, path: Option<&Path>) -> Outcome<Value> {
        self.importing = Vec::from_iter(path.and_then(|path| self.host.locate(path)));
        self.call_depth = 0;
        self.outer_rings.clear();
        let source = self.add_source(name, text, path);
        self.guarded(|interpreter| interpreter.run_top_level(source))
    }

    /// Runs code that sees no name outside `scope`, shows no value, and leaves the current ring as it is.
    pub fn run_apart(&mut self, scope: &Rc<Scope>, text: &str) -> Outcome<Value> {
        self.importing.clear();
        self.call_depth = 0;
        self.outer_rings.clear();
        let ring = self.ring.take();
        let earlier_rings = std::mem::take(&mut self.earlier_rings);
        let result = self.run_in(scope, "<input>", text, None);
        self.ring = ring;
        self.earlier_rings = earlier_rings;
        result
    }

    /// Runs statements in `scope`, showing no value, and returns that of the last bare expression.
    pub fn run_in(
        &mut self,
        scope: &Rc<Scope>,
        name: &str,
        text: &str,
        path: Option<&Path>,
    ) -> Outcome<Value> {
        let source = self.add_source(name, text, path);
        self.guarded(|interpreter| {
            let mut last = Value::Nothing;
            for statement in interpreter.parse(source)? {
                let value = interpreter
                    .execute(&statement, scope)
                    .map_err(Unwind::into_failure)?;
                interpreter.discard(&value, statement.span)?;
                if matches!(statement.kind, StatementKind::Expression(_)) {
                    last = value;
                }
            }
            Ok(last)
        })
    }

    /// The number that spans in the next text to be run will have.
    pub fn next_source(&self) -> u32 {
        self.sources.len() as u32
    }

    pub fn text_at(&self, span: Span) -> &str {
        &self.sources[span.source as usize].text[span.range()]
    }

    /// The line on which a span starts, counted from one.
    pub(super) fn line_of(&self, span: Span) -> usize {
        let text = &self.sources[span.source as usize].text;
        text[..text.floor_char_boundary(span.range().start)]
            .matches('\n')
            .count()
            + 1
    }

    /// The top-level statements that ran to their end, as a script.
    pub fn history(&self) -> String {
        let line = |&span: &Span| format!("{}\n", self.text_at(span).trim_end());
        self.history.iter().map(line).collect()
    }

    fn add_source(&mut self, name: &str, text: &str, path: Option<&Path>) -> u32 {
        let number = self.next_source();
        self.sources.push(Source {
            name: name.into(),
            text: text.into(),
            path: path.map(Path::to_path_buf),
            is_library: false,
        });
        number
    }

    /// Runs `job` with room on the stack, and with arithmetic that can be stopped.
    fn guarded(&mut self, job: impl FnOnce(&mut Self) -> Outcome<Value>) -> Outcome<Value> {
        if stack::is_exhausted() {
            return Err(Failure::new("this is nested too deeply"));
        }
        let monitor = self.monitor.clone();
        stack::with_headroom(|| abandon::watched(&monitor, || job(self)))
    }

    fn parse(&self, source: u32) -> Outcome<Vec<Statement>> {
        let text = &self.sources[source as usize].text;
        syntax::parse(text, source).map_err(|error| Failure::from_syntax(error, source))
    }

    fn run_top_level(&mut self, source: u32) -> Outcome<Value> {
        let globals = self.globals.clone();
        let earlier_history = self.history.len();
        let mut is_all_kept = true;
        let mut last = Value::Nothing;
        for statement in self.parse(source)? {
            let value = self
                .execute(&statement, &globals)
                .map_err(Unwind::into_failure)?;
            if self.only_serves_prompt(&statement) {
                is_all_kept = false;
            } else {
                self.history.push(statement.span);
            }
            if matches!(statement.kind, StatementKind::Expression(_)) {
                last = self.show(value, statement.span)?;
            }
        }
        if is_all_kept {
            self.history.truncate(earlier_history);
            let length = self.sources[source as usize].text.len();
            self.history.push(Span::new(source, 0, length));
        }
        Ok(last)
    }

    /// Shows a value and names it `_`. A command's bare name is called first.
    fn show(&mut self, mut value: Value, span: Span) -> Outcome<Value> {
        let globals = self.globals.clone();
        if self
            .builtin(&value)
            .is_some_and(|builtin| builtin.is_command)
        {
            value = self.call_with(&value, Vec::new(), span, &globals)?;
        }
        if !matches!(value, Value::Nothing) {
            globals.define(Symbol::new("_"), value.clone());
            self.emit(Output::Value(&value))
                .map_err(|failure| failure.at(span))?;
        }
        Ok(value)
    }

    /// Whether a statement would be out of place in a saved script.
    fn only_serves_prompt(&self, statement: &Statement) -> bool {
        let StatementKind::Expression(expr) = &statement.kind else {
            return false;
        };
        let head = match &expr.kind {
            Kind::Call(callee, _) => callee,
            _ => expr,
        };
        head.as_name().is_some_and(|name| {
            matches!(name.as_str(), "save" | "help" | "definitions") && !self.globals.has_own(name)
        })
    }
}
