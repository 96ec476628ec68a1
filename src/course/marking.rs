//! Running a submission, and the check on its answers.

use super::exercise::{Code, Exercise};
use crate::builtins::converted;
use crate::interp::{Ban, Interpreter};
use crate::syntax::{Span, Symbol};
use crate::value::{Ending, Failure, Outcome, Scope, ScopeKind, Value};

impl Exercise {
    /// Passes, or says what is wrong, at no place but in the submission. The interpreter must be new.
    ///
    /// The setup and the check run apart from the submission, and get nothing from it but its answers.
    pub fn mark(&self, interpreter: &mut Interpreter, file: &str, submission: &str) -> Outcome<()> {
        let verdict = self
            .answers(interpreter, file, submission)
            .and_then(|answers| self.check(interpreter, answers));
        verdict.map_err(|failure| {
            let is_theirs = |span: &Span| {
                let ban = interpreter.ban.as_ref();
                ban.is_some_and(|ban| ban.source == span.source)
            };
            for_the_student(failure, is_theirs)
        })
    }

    fn answers(
        &self,
        interpreter: &mut Interpreter,
        file: &str,
        submission: &str,
    ) -> Outcome<Vec<(Symbol, Value)>> {
        let scope = Scope::new(ScopeKind::Body, None);
        if !submission.contains(&self.setup.text) {
            interpreter.run_in(&scope, "the exercise", &self.setup.text, None)?;
        }
        self.apply_rules_to_next_source(interpreter);
        let last_value = match interpreter.run_in(&scope, file, submission, None) {
            Err(failure) if matches!(failure.ending, Ending::Quit(_)) => Value::Nothing,
            other => other?,
        };
        let names = self.answer_names();
        // A file may hold the one answer with no name before it.
        let unnamed = Some(last_value).filter(|_| names.len() == 1);
        let answer = |&name: &Symbol| match scope.get(name).or(unnamed.clone()) {
            None | Some(Value::Nothing) => Err(Failure::new(format!(
                "{name} has no value yet: write {name} = ..."
            ))),
            Some(answer) => Ok((name, answer)),
        };
        names.iter().map(answer).collect()
    }

    fn apply_rules_to_next_source(&self, interpreter: &mut Interpreter) {
        let rules = self.rules.clone();
        interpreter.ban = Some(Ban {
            source: interpreter.next_source(),
            refusal: Box::new(move |name| rules.refusal(name)),
        });
    }

    fn check(&self, interpreter: &mut Interpreter, answers: Vec<(Symbol, Value)>) -> Outcome<()> {
        let scope = Scope::new(ScopeKind::Body, None);
        interpreter.run_in(&scope, "the exercise", &self.setup.text, None)?;
        for (name, answer) in answers {
            scope.define(name, in_current_ring(answer, interpreter, &scope));
        }
        interpreter.checked_source = Some(interpreter.next_source());
        // Its lines keep the numbers that they have in the file.
        let check = "\n".repeat(self.check.line - 1) + &self.check.text;
        interpreter
            .run_in(&scope, "the check", &check, None)
            .map(drop)
    }

    /// Fails unless the definitions run within the rules, and the check passes the solution but neither a wrong
    /// answer nor the untouched task.
    pub fn verify(&self, new_interpreter: &dyn Fn() -> Interpreter) -> Outcome<()> {
        // A limit or a stop is no verdict.
        let verdict = |answer: &Code| {
            let submission = self.with_answer(&answer.text);
            match self.mark(&mut new_interpreter(), &self.name, &submission) {
                Err(failure) if !matches!(failure.ending, Ending::Error) => Err(unplaced(&failure)),
                verdict => Ok(verdict),
            }
        };
        let slip = |code: &Code, message: String| Err(self.slip(code.line, Failure::new(message)));
        if let Err(failure) = self.run_setup(&mut new_interpreter()) {
            return slip(
                &self.setup,
                format!("the definitions fail: {}", failure.message),
            );
        }
        if let Some(solution) = &self.solution
            && let Err(failure) = verdict(solution)?
        {
            let message = format!(
                "the exercise's own solution fails its check: {}",
                failure.message
            );
            return slip(solution, message);
        }
        for wrong in &self.wrong_answers {
            if verdict(wrong)?.is_ok() {
                let message = format!(
                    "the check passes an answer listed as wrong: {}",
                    wrong.text.trim()
                );
                return slip(wrong, message);
            }
        }
        if verdict(&self.task)?.is_ok() {
            return slip(
                &self.task,
                "the check passes the task as it is handed out".into(),
            );
        }
        Ok(())
    }

    /// Runs the definitions as a part of the handout, where the rules apply to them.
    fn run_setup(&self, interpreter: &mut Interpreter) -> Outcome<Value> {
        self.apply_rules_to_next_source(interpreter);
        let scope = Scope::new(ScopeKind::Body, None);
        interpreter.run_in(&scope, "the exercise", &self.setup.text, None)
    }
}

/// An answer from a ring that the student declared again, with another order, moves to the exercise's.
fn in_current_ring(answer: Value, interpreter: &Interpreter, definitions: &Scope) -> Value {
    let (Some(own), Some(current)) = (answer.ring(), &interpreter.ring) else {
        return answer;
    };
    let is_own = |name| matches!(definitions.get(name), Some(Value::Ring(ring)) if ring == *own);
    let is_declared = own == current || definitions.visible_names().into_iter().any(is_own);
    let is_alike = own.field() == current.field() && own.names() == current.names();
    if is_declared || !is_alike || own.relations().is_some() {
        return answer;
    }
    converted(&answer, current, &interpreter.monitor).unwrap_or(answer)
}

/// Keeps only the places in the student's file. The check's own lines and values would give the answer away.
fn for_the_student(mut failure: Failure, is_theirs: impl Fn(&Span) -> bool) -> Failure {
    if matches!(failure.ending, Ending::Quit(_)) {
        return Failure::new("the answer quits before it can be checked");
    }
    let mut places = failure
        .span
        .into_iter()
        .chain(failure.calls.clone())
        .filter(is_theirs);
    let Some(innermost) = places.next() else {
        return unplaced(&failure);
    };
    failure.span = Some(innermost);
    failure.calls = places.collect();
    failure
}

fn unplaced(failure: &Failure) -> Failure {
    let mut plain = Failure::new(failure.message.clone());
    plain.ending = failure.ending;
    plain
}
