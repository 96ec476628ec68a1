//! An exercise, and reading it from its file.

use super::rules::{Rules, function_named};
use crate::interp::own_name;
use crate::syntax::lexer::Token;
use crate::syntax::tree::{Expr, Kind, Statement, StatementKind};
use crate::syntax::{self, Symbol};
use crate::value::{Failure, Outcome};
use itertools::Itertools;
use logos::Logos;

/// The built-in exercises: the name of each one's file, and its text.
const COURSE: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/course.rs"));

#[derive(Clone, Debug, Default)]
pub struct Exercise {
    /// The file's name without its extension.
    pub name: String,
    /// The statement, as comments, and the definitions that it refers to.
    pub(super) setup: Code,
    /// What the student is to change.
    pub(super) task: Code,
    pub(super) check: Code,
    pub(super) solution: Option<Code>,
    pub(super) wrong_answers: Vec<Code>,
    pub(super) rules: Rules,
    pub hints: Vec<String>,
}

/// One part of the file that is in groeb.
#[derive(Clone, Debug, Default)]
pub(super) struct Code {
    /// Trimmed, but for one line end.
    pub text: String,
    /// The line of the file on which the text starts.
    pub line: usize,
}

/// A line that starts with `#:`, and the lines up to the next.
struct Section<'a> {
    line: usize,
    keyword: &'a str,
    /// The rest of the first line.
    argument: &'a str,
    body: Vec<&'a str>,
}

impl Code {
    fn new(lines: &[&str], first_line: usize) -> Code {
        let blank = lines
            .iter()
            .take_while(|line| line.trim().is_empty())
            .count();
        Code {
            text: format!("{}\n", lines.join("\n").trim()),
            line: first_line + blank,
        }
    }

    /// The line of the file that has this byte of the text.
    pub fn line_of(&self, byte: usize) -> usize {
        self.line + self.text[..byte].matches('\n').count()
    }

    /// Every name that is written in it.
    pub fn names(&self) -> impl Iterator<Item = Symbol> {
        Token::lexer(&self.text).filter_map(|token| match token {
            Ok(Token::Name(name)) => Some(name),
            _ => None,
        })
    }
}

impl Section<'_> {
    fn code(&self) -> Outcome<Code> {
        self.require_no_argument()?;
        Ok(Code::new(&self.body, self.line + 1))
    }

    fn prose(&self) -> String {
        let lines = self
            .body
            .iter()
            .map(|line| line.trim_start_matches(['#', ' ']));
        [self.argument]
            .into_iter()
            .chain(lines)
            .join(" ")
            .trim()
            .into()
    }

    fn names(&self) -> Outcome<Vec<String>> {
        self.require_no_body()?;
        let words = self
            .argument
            .split([',', ' ', '\t'])
            .filter(|word| !word.is_empty());
        let names: Vec<String> = words.map(function_named).try_collect()?;
        if names.is_empty() {
            return Err(Failure::new(format!(
                "`#: {}` lists no names",
                self.keyword
            )));
        }
        Ok(names)
    }

    fn require_no_argument(&self) -> Outcome<()> {
        if self.argument.is_empty() || self.argument.starts_with('#') {
            return Ok(());
        }
        let message = format!(
            "`{}` would be ignored after `#: {}`",
            self.argument, self.keyword
        );
        Err(Failure::new(message).hint("put it on a line of its own"))
    }

    fn require_no_body(&self) -> Outcome<()> {
        let mut lines = self.body.iter().map(|line| line.trim());
        match lines.find(|line| !line.is_empty() && !line.starts_with('#')) {
            None => Ok(()),
            Some(line) => Err(Failure::new(format!(
                "`{line}` would be ignored under `#: {}`",
                self.keyword
            ))
            .hint(
                "names go on the line of their `#:`, and code under task, solution, wrong or check",
            )),
        }
    }
}

/// The lines before the first section, and the sections.
fn sections(text: &str) -> (Vec<&str>, Vec<Section<'_>>) {
    let mut opening = Vec::new();
    let mut sections: Vec<Section> = Vec::new();
    for (content, line) in text.lines().zip(1..) {
        if let Some(heading) = content.trim_start().strip_prefix("#:").map(str::trim) {
            let (keyword, argument) = heading.split_once([' ', '\t']).unwrap_or((heading, ""));
            sections.push(Section {
                line,
                keyword,
                argument: argument.trim(),
                body: Vec::new(),
            });
        } else {
            sections
                .last_mut()
                .map_or(&mut opening, |last| &mut last.body)
                .push(content);
        }
    }
    (opening, sections)
}

impl Exercise {
    pub fn built_in() -> Vec<Exercise> {
        let parse =
            |(file, text): &(&str, &str)| Exercise::parse(file.trim_end_matches(".gb"), text);
        COURSE.iter().flat_map(parse).collect()
    }

    pub fn parse(name: &str, text: &str) -> Outcome<Exercise> {
        let (opening, sections) = sections(text);
        let mut exercise = Exercise {
            name: name.into(),
            setup: Code::new(&opening, 1),
            ..Exercise::default()
        };
        for section in &sections {
            let added = exercise.add(section);
            added.map_err(|failure| exercise.slip(section.line, failure))?;
        }
        exercise.rules.given = exercise
            .setup
            .names()
            .map(|name| own_name(name.as_str()).into())
            .collect();
        exercise.lint()?;
        Ok(exercise)
    }

    fn add(&mut self, section: &Section) -> Outcome<()> {
        match section.keyword {
            "task" if self.task.text.is_empty() => self.task = section.code()?,
            "check" if self.check.text.is_empty() => self.check = section.code()?,
            "solution" if self.solution.is_none() => self.solution = Some(section.code()?),
            once @ ("task" | "check" | "solution") => {
                return Err(Failure::new(format!("there is a second `#: {once}`"))
                    .hint("join them into one; a file holds one exercise, and earns one mark"));
            }
            "wrong" => self.wrong_answers.push(section.code()?),
            "hint" => self.hints.push(section.prose()),
            "by-hand" => {
                section.require_no_argument()?;
                section.require_no_body()?;
                self.rules.by_hand = true;
            }
            "allow" => self.rules.allowed.extend(section.names()?),
            "forbid" => self.rules.forbidden.extend(section.names()?),
            other => {
                return Err(
                    Failure::new(format!("there is no section `#: {other}`")).hint(
                        "there are task, hint, by-hand, allow, forbid, solution, wrong and check",
                    ),
                );
            }
        }
        Ok(())
    }

    /// Blames a failure on a line of the exercise's file.
    pub(super) fn slip(&self, line: usize, mut failure: Failure) -> Failure {
        failure.message = format!("{}, line {line}: {}", self.name, failure.message);
        failure
    }

    pub fn title(&self) -> &str {
        let first_line = self.setup.text.lines().next().unwrap_or_default();
        first_line.trim_start_matches(['#', ' '])
    }

    pub fn solution(&self) -> Option<&str> {
        self.solution
            .as_ref()
            .map(|solution| solution.text.as_str())
    }

    /// The file that a student gets.
    pub fn handout(&self) -> String {
        self.with_answer(&(self.rules.notice() + &self.task.text))
    }

    pub(super) fn with_answer(&self, answer: &str) -> String {
        format!("{}\n{answer}", self.setup.text)
    }

    /// The names that the task defines.
    pub(super) fn answer_names(&self) -> Vec<Symbol> {
        let statements = syntax::parse(&self.task.text, 0).unwrap_or_default();
        statements.iter().flat_map(defined_names).unique().collect()
    }
}

pub(super) fn defined_names(statement: &Statement) -> Vec<Symbol> {
    match &statement.kind {
        StatementKind::Function(function) => Vec::from_iter(function.name),
        StatementKind::Assign(target, _) => match &target.kind {
            Kind::Tuple(parts) | Kind::List(parts) => {
                parts.iter().filter_map(Expr::as_name).collect()
            }
            _ => Vec::from_iter(target.as_name()),
        },
        _ => Vec::new(),
    }
}
