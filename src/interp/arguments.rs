//! Evaluates the arguments of a call, and matches them to parameters.

use super::builtin::{Bound, Given, Signature};
use super::{Flow, Interpreter, Problem};
use crate::syntax::tree::{Argument, Expr};
use crate::syntax::{Span, Symbol};
use crate::value::{Failure, Outcome, Scope, Value, counted};
use std::rc::Rc;

#[derive(Default)]
pub(super) struct Arguments {
    pub positional: Vec<Given>,
    pub named: Vec<(Symbol, Given)>,
    /// What the first positional argument stands for, in a call of `solve`.
    pub problem: Option<Box<Problem>>,
}

impl Arguments {
    /// Makes one list of the first so many.
    fn gather(&mut self, count: usize) {
        let (values, spans): (Vec<Value>, Vec<Span>) = self.positional.drain(..count).unzip();
        if let Some(span) = spans.into_iter().reduce(Span::to) {
            self.positional.insert(0, (Value::list(values), span));
        }
    }

    /// Takes out an argument for each parameter that has one. What the signature collects stays.
    pub fn bind(&mut self, signature: &Signature, text: &str) -> Outcome<Bound> {
        let name = || match text.split('(').next() {
            None | Some("") => "this function",
            Some(name) => name,
        };
        let usage = |message: String| Failure::new(message).hint(format!("usage: {text}"));
        let by_position = signature.by_position();
        if let (Some((_, extra)), None) = (self.positional.get(by_position), signature.rest_after) {
            let most = counted(by_position, "argument");
            let message = format!(
                "{} takes at most {most}, not {}",
                name(),
                self.positional.len()
            );
            return Err(usage(message).at(*extra));
        }
        let matched = self
            .positional
            .drain(..by_position.min(self.positional.len()));
        let mut bound: Bound = matched.map(Some).collect();
        bound.resize(signature.parameters.len(), None);
        for (label, (value, span)) in std::mem::take(&mut self.named) {
            let twice = || usage(format!("{label} is given twice")).at(span);
            if signature.takes_any_names {
                if self.named.iter().any(|&(earlier, _)| earlier == label) {
                    return Err(twice());
                }
                self.named.push((label, (value, span)));
                continue;
            }
            let Some(position) = signature.position(label.as_str()) else {
                return Err(usage(format!("{} has no parameter {label}", name())).at(span));
            };
            if bound[position].replace((value, span)).is_some() {
                return Err(twice());
            }
        }
        for (parameter, given) in signature.parameters.iter().zip(&bound) {
            if parameter.is_required && given.is_none() {
                return Err(usage(format!(
                    "{} is missing its argument {}",
                    name(),
                    parameter.name
                )));
            }
        }
        Ok(bound)
    }
}

impl Interpreter {
    /// If `is_quoted`, the first is not evaluated, and `nothing` stands for it.
    pub(super) fn arguments(
        &mut self,
        function: &Value,
        arguments: &[Argument],
        is_quoted: bool,
        scope: &Rc<Scope>,
    ) -> Flow<Arguments> {
        let builtin = self.builtin(function);
        if builtin.is_some_and(|builtin| builtin.reads_problem)
            && let Some(evaluated) = self.problem_arguments(function, arguments, scope)?
        {
            return Ok(evaluated);
        }
        let mut evaluated = Arguments::default();
        let mut equations_end = 0;
        for (i, argument) in arguments.iter().enumerate() {
            let span = argument.span();
            match &argument.label {
                None if is_quoted && i == 0 => evaluated.positional.push((Value::Nothing, span)),
                None => evaluated
                    .positional
                    .push((self.eval(&argument.value, scope)?, span)),
                Some(label) => match self.parameter_named(label, function, scope) {
                    Some(name) => evaluated
                        .named
                        .push((name, (self.eval(&argument.value, scope)?, span))),
                    None if builtin.is_some_and(|builtin| builtin.takes_equations()) => {
                        evaluated
                            .positional
                            .push((self.difference(label, &argument.value, scope)?, span));
                        equations_end = evaluated.positional.len();
                    }
                    None => return Err(self.stray_equation(function, label, arguments).into()),
                },
            }
        }
        // Where one ideal is expected, the equations together are that.
        let takes_one = self
            .signature(function)
            .is_some_and(|signature| signature.rest_after != Some(0));
        if takes_one
            && evaluated.positional[..equations_end]
                .iter()
                .all(|(value, _)| value.is_scalar_like())
        {
            evaluated.gather(equations_end);
        }
        Ok(evaluated)
    }

    fn problem_arguments(
        &mut self,
        function: &Value,
        arguments: &[Argument],
        scope: &Rc<Scope>,
    ) -> Flow<Option<Arguments>> {
        let parameters = self
            .signature(function)
            .map_or(Vec::new(), Signature::names);
        let Some(reading) = self.read_problem(&parameters, arguments, scope)? else {
            return Ok(None);
        };
        let mut evaluated = Arguments::default();
        evaluated.positional.push((Value::Nothing, reading.span));
        evaluated.positional.extend(reading.options);
        evaluated.problem = Some(Box::new(reading.problem));
        for argument in reading.rest {
            let given = (self.eval(&argument.value, scope)?, argument.span());
            let name = argument.label.as_ref().and_then(Expr::as_name);
            evaluated.named.extend(name.map(|name| (name, given)));
        }
        Ok(Some(evaluated))
    }

    /// What stands before an argument's `=`, unless that is the side of an equation.
    fn parameter_named(&self, label: &Expr, function: &Value, scope: &Scope) -> Option<Symbol> {
        let name = label.as_name()?;
        let (Some(builtin), Some(signature)) = (self.builtin(function), self.signature(function))
        else {
            return Some(name);
        };
        if signature.takes_any_names || signature.position(name.as_str()).is_some() {
            return Some(name);
        }
        let is_side = match builtin.takes_equations() {
            true => scope.get(name).is_some_and(|value| value.is_scalar_like()),
            false => scope.ring_binding(name).is_some(),
        };
        (!is_side).then_some(name)
    }

    fn stray_equation(&self, function: &Value, left: &Expr, arguments: &[Argument]) -> Failure {
        let is_it = |argument: &&Argument| {
            argument
                .label
                .as_ref()
                .is_some_and(|own| own.span == left.span)
        };
        let right = &arguments
            .iter()
            .find(is_it)
            .expect("it is one of these")
            .value;
        let [a, b] = [left, right].map(|side| self.text_at(side.span));
        let name = self
            .builtin(function)
            .map_or("this function", |builtin| builtin.name());
        let hint = match name {
            "assert" | "print" => format!("to compare, write {a} == {b}"),
            "evaluate" => {
                let written: Vec<&str> = arguments
                    .iter()
                    .map(|argument| self.text_at(argument.span()))
                    .collect();
                format!("write subs({})", written.join(", "))
            }
            _ => format!("for the polynomial that it stands for, write {a} - ({b})"),
        };
        Failure::new(format!("{name} takes no equation"))
            .hint(hint)
            .at(left.span.to(right.span))
    }
}
