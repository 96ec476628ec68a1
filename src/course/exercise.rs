//! An exercise file, and marking an answer to it. `docs/teaching.md` describes the format.

use crate::builtins::TOPICS;
use crate::engine::Monitor;
use crate::formats::read_text;
use crate::interp::{Console, Interpreter};
use crate::syntax::lexer::Token;
use crate::syntax::tree::{Kind, StatementKind};
use crate::syntax::{self, Symbol};
use crate::value::{Ending, Failure, Outcome, Scope, ScopeKind, Value};
use logos::Logos;
use std::path::Path;

/// The built-in exercises, by file name.
const COURSE: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/course.rs"));

/// What an answer that is to be found by hand may still call: ways to write a value down.
const NOTATION: [&str; 16] = [
    "GF",
    "block",
    "elim",
    "ideal",
    "identity",
    "len",
    "matrix",
    "matrixorder",
    "points",
    "print",
    "prod",
    "sqrt",
    "str",
    "sum",
    "weights",
    "zip",
];

#[derive(Default)]
pub struct Exercise {
    /// The file's name without its extension.
    pub name: String,
    /// The statement, as comments, and the definitions that it refers to.
    setup: String,
    /// What the student is to change.
    task: String,
    check: String,
    pub hints: Vec<String>,
    pub solution: Option<String>,
    pub(super) wrong_answers: Vec<String>,
    by_hand: bool,
    allowed: Vec<String>,
    forbidden: Vec<String>,
}

impl Exercise {
    pub fn built_in() -> Vec<Exercise> {
        COURSE
            .iter()
            .filter_map(|(file, text)| Self::parse(file.trim_end_matches(".gb"), text).ok())
            .collect()
    }

    /// An exercise file, or a built-in exercise by its name or number.
    pub fn find(name: &Path) -> Outcome<Exercise> {
        let stem = name.file_stem().unwrap_or_default().to_string_lossy();
        let known = || {
            Self::built_in()
                .into_iter()
                .find(|exercise| exercise.is_called(&stem))
        };
        match read_text(name) {
            Ok(text) => Self::parse(&stem, &text)
                .or_else(|failure| known().filter(|_| !text.contains("\n#:")).ok_or(failure)),
            Err(failure) => known().ok_or(failure),
        }
    }

    pub fn is_called(&self, name: &str) -> bool {
        let (number, words) = self.name.split_once('-').unwrap_or_default();
        [self.name.as_str(), words].contains(&name.trim_end_matches(".gb"))
            || number
                .parse::<u32>()
                .is_ok_and(|number| name.parse() == Ok(number))
    }

    pub fn parse(name: &str, text: &str) -> Outcome<Exercise> {
        let mut parts = text.split("\n#:");
        let mut exercise = Exercise {
            name: name.into(),
            setup: format!("{}\n", parts.next().unwrap_or_default().trim_end()),
            ..Exercise::default()
        };
        for part in parts {
            let (line, body) = part.split_once('\n').unwrap_or((part, ""));
            let (keyword, rest) = line.trim().split_once(' ').unwrap_or((line.trim(), ""));
            let code = format!("{}\n", body.trim());
            let names = rest
                .split([',', ' '])
                .filter(|name| !name.is_empty())
                .map(String::from);
            match keyword {
                "task" => exercise.task = code,
                "check" => exercise.check = code,
                "solution" => exercise.solution = Some(code),
                "wrong" => exercise.wrong_answers.push(code),
                "hint" => exercise.hints.push(
                    itertools::join(
                        [rest]
                            .into_iter()
                            .chain(body.lines().map(|line| line.trim_start_matches(['#', ' ']))),
                        " ",
                    )
                    .trim()
                    .into(),
                ),
                "by-hand" => exercise.by_hand = true,
                "allow" => exercise.allowed.extend(names),
                "forbid" => exercise.forbidden.extend(names),
                _ => {
                    return Err(Failure::new(format!(
                        "{name}: there is no section `#: {keyword}`"
                    ))
                    .hint(
                        "there are task, hint, by-hand, allow, forbid, solution, wrong and check",
                    ));
                }
            }
        }
        // The handout has to run, so what its definitions call is allowed.
        let names = Token::lexer(&exercise.setup).filter_map(|token| {
            if let Ok(Token::Name(name)) = token {
                Some(name.to_string())
            } else {
                None
            }
        });
        exercise.allowed.extend(names);
        if exercise.answer_names().is_empty() || exercise.check.trim().is_empty() {
            return Err(Failure::new(format!(
                "{name} is no exercise: it needs a `#: task` that defines the answer, and a `#: check`"
            )));
        }
        Ok(exercise)
    }

    pub fn title(&self) -> &str {
        self.setup
            .lines()
            .next()
            .unwrap_or_default()
            .trim_start_matches(['#', ' '])
    }

    /// The file that a student gets.
    pub fn handout(&self) -> String {
        let rule = match (self.by_hand, &self.forbidden[..]) {
            (true, _) => "# Work this out by hand: this file may not call functions that would do it for you.\n".into(),
            (false, []) => String::new(),
            (false, names) => format!("# Do this without {}.\n", names.join(", ")),
        };
        self.with_answer(&(rule + &self.task))
    }

    pub fn with_answer(&self, answer: &str) -> String {
        format!("{}\n{answer}", self.setup)
    }

    /// Fails unless the check passes the solution and none of the wrong answers.
    pub fn test_check(&self, monitor: &Monitor) -> Outcome<()> {
        let mark = |answer: &String| self.mark("the solution", &self.with_answer(answer), monitor);
        if let Some(Err(reason)) = self.solution.as_ref().map(mark) {
            return Err(Failure::new(format!(
                "the exercise's own solution fails its check: {reason}"
            )));
        }
        match self
            .wrong_answers
            .iter()
            .find(|answer| mark(answer).is_ok())
        {
            Some(answer) => Err(Failure::new(format!(
                "the exercise's check passes an answer listed as wrong: {}",
                answer.trim()
            ))),
            None => Ok(()),
        }
    }

    /// The names that the task defines.
    fn answer_names(&self) -> Vec<Symbol> {
        let names = |statement: syntax::tree::Statement| match statement.kind {
            StatementKind::Function(function) => Vec::from_iter(function.name),
            StatementKind::Assign(target, _) => match &target.kind {
                Kind::Tuple(parts) => parts.iter().filter_map(|part| part.as_name()).collect(),
                _ => Vec::from_iter(target.as_name()),
            },
            _ => Vec::new(),
        };
        syntax::parse(&self.task, 0)
            .unwrap_or_default()
            .into_iter()
            .flat_map(names)
            .collect()
    }

    /// Passes, or says what is wrong. The submission runs without files and without being seen; the setup and the
    /// check then run apart from it, and get nothing from it but its answers.
    pub fn mark(&self, file: &str, submission: &str, monitor: &Monitor) -> Result<(), String> {
        let console = Console {
            output: Box::new(std::io::sink()),
            notes: Box::new(std::io::sink()),
            width: None,
        };
        let mut interpreter = Interpreter::new(&TOPICS, monitor.clone(), console);
        let by_hand = self.by_hand;
        let allowed = self.allowed.clone();
        let forbidden = self.forbidden.clone();
        let bans = move |name: &str| {
            forbidden.iter().any(|banned| banned == name)
                || by_hand && !NOTATION.contains(&name) && !allowed.iter().any(|own| own == name)
        };
        interpreter.may_use_files = false;
        interpreter.ban = Some((0, Box::new(bans)));
        let [theirs, ours] = [(); 2].map(|()| Scope::new(ScopeKind::Body, None));
        let mut run = || {
            interpreter.run_in(&theirs, file, submission, None, false)?;
            interpreter.run_in(&ours, "the exercise", &self.setup, None, false)?;
            for name in self.answer_names() {
                let answer = theirs
                    .get(name)
                    .filter(|answer| !matches!(answer, Value::Nothing));
                ours.define(
                    name,
                    answer.ok_or_else(|| Failure::new(format!("{name} has no value yet")))?,
                );
            }
            match interpreter.run_in(&ours, "the check", &self.check, None, false)? {
                Value::Truth(false) => Err(Failure::new("the answer is not right")),
                _ => Ok(()),
            }
        };
        run().map_err(|mut failure| match failure.span {
            _ if matches!(failure.ending, Ending::Quit(_)) => {
                "the answer quits before it can be checked".into()
            }
            Some(span) if span.source == 0 => {
                failure.calls.retain(|call| call.source == 0);
                interpreter.describe(&failure, false).trim_end().into()
            }
            // The check's own lines and values would give the answer away.
            _ => failure.message.clone(),
        })
    }
}
