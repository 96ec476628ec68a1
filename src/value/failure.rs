//! Why a script stopped, in the user's terms.

use crate::engine;
use crate::syntax::{Span, SyntaxError};

pub type Outcome<T> = Result<T, Failure>;

/// Boxed, so that results stay small.
#[derive(Debug)]
pub struct Failure(Box<Details>);

#[derive(Debug)]
pub struct Details {
    pub ending: Ending,
    pub message: String,
    /// What to do about it.
    pub hints: Vec<String>,
    pub span: Option<Span>,
    /// What to write under the marked place.
    pub label: String,
    /// The calls that led there, innermost first.
    pub calls: Vec<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Error,
    Syntax,
    Interrupted,
    TimeLimit,
    MemoryLimit,
    /// The script asked to end with this status, or nobody reads its output any more.
    Quit(u8),
}

impl Failure {
    pub fn new(message: impl Into<String>) -> Self {
        Failure(Box::new(Details {
            ending: Ending::Error,
            message: message.into(),
            hints: Vec::new(),
            span: None,
            label: String::new(),
            calls: Vec::new(),
        }))
    }

    pub fn quit(status: u8) -> Self {
        let mut failure = Failure::new("the script quit");
        failure.ending = Ending::Quit(status);
        failure
    }

    pub fn hint(mut self, hint: impl Into<String>) -> Self {
        self.hints.push(hint.into());
        self
    }

    /// Places the failure, unless it has a more exact place already.
    pub fn at(mut self, span: Span) -> Self {
        self.span.get_or_insert(span);
        self
    }

    /// Records a call or an import that the failure passed through.
    pub fn within(mut self, span: Span) -> Self {
        if self.span.is_some_and(|own| own != span) {
            self.calls.push(span);
        }
        self.at(span)
    }

    /// `ideal` is how the user wrote the ideal that the engine was asked about.
    pub fn about_ideal(error: engine::Error, ideal: &str) -> Self {
        let mut failure = Failure::new(error.to_string());
        match error {
            engine::Error::Interrupted => failure.ending = Ending::Interrupted,
            engine::Error::Invalid { hint, .. } => failure.hints.extend(hint),
            engine::Error::TimedOut => failure.ending = Ending::TimeLimit,
            engine::Error::OutOfMemory(_) => failure.ending = Ending::MemoryLimit,
            engine::Error::InfinitelyManySolutions { free } => {
                let fixed = fixing(&free);
                let narrowed = match ideal.contains('=') && !ideal.ends_with([')', ']']) {
                    true => format!("ideal({ideal}, {fixed})"),
                    false => format!("{ideal} + ideal({fixed})"),
                };
                failure.label = "this needs finitely many".into();
                failure
                    .hints
                    .push(format!("components({ideal}) describes them"));
                failure
                    .hints
                    .push(format!("{}, as in {narrowed}", freedom(&free)));
            }
            _ => {}
        }
        failure
    }

    pub fn from_syntax(error: SyntaxError, source: u32) -> Self {
        let mut failure = Failure::new(error.message);
        failure.ending = Ending::Syntax;
        failure.hints.extend(error.hint);
        failure.at(Span::new(source, error.range.start, error.range.end))
    }
}

impl std::ops::Deref for Failure {
    type Target = Details;

    fn deref(&self) -> &Details {
        &self.0
    }
}

impl std::ops::DerefMut for Failure {
    fn deref_mut(&mut self) -> &mut Details {
        &mut self.0
    }
}

impl From<engine::Error> for Failure {
    fn from(error: engine::Error) -> Self {
        Failure::about_ideal(error, "I")
    }
}

/// `y is free: add an equation`.
pub fn freedom(free: &[String]) -> String {
    match free {
        [only] => format!("{only} is free: add an equation"),
        _ => format!("{} are free: add equations", free.join(", ")),
    }
}

/// Equations that give each of these variables a value.
pub fn fixing(free: &[String]) -> String {
    let equations: Vec<String> = free.iter().map(|name| format!("{name} = 1")).collect();
    equations.join(", ")
}

/// `1 point`, `3 points`.
pub fn counted(count: usize, noun: &str) -> String {
    match (count, noun.strip_suffix('y')) {
        (1, _) => format!("1 {noun}"),
        (_, Some(stem)) => format!("{count} {stem}ies"),
        (_, None) => format!("{count} {noun}s"),
    }
}
