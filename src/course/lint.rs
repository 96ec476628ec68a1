//! An author's slips that can be seen without running the exercise.

use super::exercise::{Code, Exercise, defined_names};
use super::rules::function_named;
use crate::syntax::lexer::Token;
use crate::syntax::tree::{Statement, StatementKind};
use crate::syntax::{self, Symbol};
use crate::value::{Failure, Outcome};
use itertools::Itertools;
use logos::Logos;

/// Constants that can be called.
const ORDERS_AND_FIELDS: [&str; 6] = ["lex", "grlex", "deglex", "grevlex", "degrevlex", "QQ"];

impl Exercise {
    pub(super) fn lint(&self) -> Outcome<()> {
        let answers = self.solution.iter().chain(&self.wrong_answers);
        for code in [&self.setup, &self.task].into_iter().chain(answers) {
            self.statements(code)?;
        }
        let check = self.statements(&self.check)?;
        if self.answer_names().is_empty() || check.is_empty() {
            return Err(Failure::new(format!(
                "{} is no exercise: it needs a `#: task` that defines the answer, and a `#: check`",
                self.name
            )));
        }
        self.lint_rules()?;
        self.lint_check(&check)?;
        self.lint_calls_of_check()
    }

    fn statements(&self, code: &Code) -> Outcome<Vec<Statement>> {
        syntax::parse(&code.text, 0).map_err(|error| {
            let mut failure = Failure::new(error.message);
            failure.hints.extend(error.hint);
            self.slip(code.line_of(error.range.start), failure)
        })
    }

    fn lint_rules(&self) -> Outcome<()> {
        let rules = &self.rules;
        let slip = |message: String| Failure::new(format!("{}: {message}", self.name));
        if !rules.by_hand && !rules.allowed.is_empty() {
            return Err(
                slip("`#: allow` has no effect, as nothing is ruled out".into())
                    .hint("add `#: by-hand`"),
            );
        }
        match rules
            .forbidden
            .iter()
            .find(|name| rules.allowed.contains(name))
        {
            Some(name) => Err(slip(format!("{name} is both allowed and forbidden"))),
            None => Ok(()),
        }
    }

    /// The check must look at the answer, and must not have `=` for `==`.
    fn lint_check(&self, statements: &[Statement]) -> Outcome<()> {
        let answers = self.answer_names();
        let slip = |statement: &Statement, message: &str| {
            let line = self.check.line_of(statement.span.range().start);
            self.slip(line, Failure::new(message).hint("to compare, write =="))
        };
        for statement in statements {
            let written = Code {
                text: self.check.text[statement.span.range()].into(),
                line: 0,
            };
            let is_replaced =
                |name: &Symbol| written.names().filter(|own| own == name).count() == 1;
            if defined_names(statement)
                .iter()
                .any(|name| answers.contains(name) && is_replaced(name))
            {
                return Err(slip(statement, "the check replaces the student's answer"));
            }
        }
        if let Some(last) = statements.last().filter(|last| !can_fail_an_answer(last)) {
            return Err(slip(
                last,
                "the check ends in a definition, which tests nothing",
            ));
        }
        if self
            .check
            .names()
            .chain(self.setup.names())
            .any(|name| answers.contains(&name))
        {
            return Ok(());
        }
        let message = format!("the check never looks at {}", answers.iter().join(" or "));
        Err(self.slip(self.check.line, Failure::new(message)))
    }

    /// A name that the check only ever calls must be defined elsewhere.
    fn lint_calls_of_check(&self) -> Outcome<()> {
        let mut defined: Vec<Symbol> = self.setup.names().chain(self.task.names()).collect();
        defined.extend(ORDERS_AND_FIELDS.map(Symbol::new));
        let mut called = Vec::new();
        let tokens = Token::lexer(&self.check.text).spanned();
        let tokens = [(Ok(Token::Newline), 0..0)].into_iter().chain(tokens);
        for ((before, _), (token, range), (after, _)) in tokens.tuple_windows() {
            match (before, token, after) {
                (Ok(Token::Fn | Token::Dot), Ok(Token::Name(name)), _) => defined.push(name),
                (_, Ok(Token::Name(name)), Ok(Token::Open)) => called.push((name, range.start)),
                (_, Ok(Token::Name(name)), _) => defined.push(name),
                _ => {}
            }
        }
        for (name, byte) in called
            .into_iter()
            .filter(|(name, _)| !defined.contains(name))
        {
            function_named(name.as_str())
                .map_err(|failure| self.slip(self.check.line_of(byte), failure))?;
        }
        Ok(())
    }
}

fn can_fail_an_answer(statement: &Statement) -> bool {
    !matches!(
        statement.kind,
        StatementKind::Assign(..) | StatementKind::Update(..) | StatementKind::Function(_)
    )
}
