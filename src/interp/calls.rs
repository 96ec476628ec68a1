//! Calling: matches arguments to parameters, and runs closures and builtins.

use super::builtin::{Builtin, Call, Given};
use super::rings::call_field;
use super::{Flow, Interpreter, Problem, Unwind};
use crate::engine::poly::{OrderSpec, Ring};
use crate::syntax::tree::{Argument, Expr, Function, Operator};
use crate::syntax::{Span, Symbol};
use crate::value::{Closure, Failure, Outcome, Scope, ScopeKind, Value, counted};
use std::rc::Rc;

const MAX_CALL_DEPTH: usize = 20_000;

#[derive(Default)]
struct Arguments {
    positional: Vec<Given>,
    named: Vec<(Symbol, Given)>,
    /// What the first positional argument stands for.
    problem: Option<Box<Problem>>,
}

impl Arguments {
    /// Makes one list of the polynomials that the positional arguments begin with.
    fn gather_polynomials(&mut self) {
        let count = self
            .positional
            .iter()
            .take_while(|(value, _)| value.is_scalar_like())
            .count();
        let (values, spans): (Vec<Value>, Vec<Span>) = self.positional.drain(..count).unzip();
        if let Some(span) = spans.into_iter().reduce(Span::to) {
            self.positional.insert(0, (Value::list(values), span));
        }
    }

    /// Takes out an argument for each parameter that has one. At most `by_position` are matched by position; what is
    /// left over stays, and is an error unless `keeps` (positional, named) allows it.
    fn bind(
        &mut self,
        parameters: &[(&str, bool)],
        by_position: usize,
        keeps: (bool, bool),
        signature: &str,
    ) -> Outcome<Vec<Option<Given>>> {
        let name = || {
            signature
                .split('(')
                .next()
                .filter(|name| !name.is_empty())
                .unwrap_or("this function")
        };
        let usage = |message: String| Failure::new(message).hint(format!("usage: {signature}"));
        if let (Some(extra), false) = (self.positional.get(by_position), keeps.0) {
            return Err(usage(format!(
                "{} takes at most {}, not {}",
                name(),
                counted(by_position, "argument"),
                self.positional.len()
            ))
            .at(extra.1));
        }
        let mut bound: Vec<Option<Given>> = self
            .positional
            .drain(..by_position.min(self.positional.len()))
            .map(Some)
            .collect();
        bound.resize(parameters.len(), None);
        for (label, given) in std::mem::take(&mut self.named) {
            match parameters
                .iter()
                .position(|parameter| parameter.0 == label.as_str())
                .filter(|_| !keeps.1)
            {
                Some(i) if bound[i].is_none() => bound[i] = Some(given),
                None if keeps.1 && !self.named.iter().any(|named| named.0 == label) => {
                    self.named.push((label, given))
                }
                None if !keeps.1 => {
                    return Err(usage(format!("{} has no parameter {label}", name())).at(given.1));
                }
                _ => return Err(usage(format!("{label} is given twice")).at(given.1)),
            }
        }
        match parameters
            .iter()
            .zip(&bound)
            .find(|(parameter, given)| parameter.1 && given.is_none())
        {
            Some((missing, _)) => Err(usage(format!(
                "{} is missing its argument {}",
                name(),
                missing.0
            ))),
            None => Ok(bound),
        }
    }
}

impl Interpreter {
    pub(super) fn closure(&self, function: &Rc<Function>, scope: &Rc<Scope>) -> Outcome<Value> {
        if let Some(name) = itertools::Itertools::duplicates(
            function.parameters.iter().map(|parameter| parameter.name),
        )
        .next()
        {
            return Err(
                Failure::new(format!("the parameter {name} is listed twice")).at(function.head),
            );
        }
        let signature = self.text_at(function.head)["fn".len()..].trim().into();
        Ok(Value::Function(Rc::new(Closure {
            function: function.clone(),
            scope: scope.clone(),
            signature,
        })))
    }

    pub(super) fn builtin(&self, value: &Value) -> Option<&'static Builtin> {
        if let Value::Builtin(index, _) = value {
            Some(self.builtins[usize::from(*index)].0)
        } else {
            None
        }
    }

    pub fn call_with(
        &mut self,
        function: &Value,
        arguments: Vec<Value>,
        span: Span,
        scope: &Rc<Scope>,
    ) -> Outcome<Value> {
        let positional = arguments.into_iter().map(|value| (value, span)).collect();
        self.call(
            function,
            Arguments {
                positional,
                ..Arguments::default()
            },
            None,
            span,
            scope,
        )
    }

    pub(super) fn call_expression(
        &mut self,
        callee: &Expr,
        arguments: &[Argument],
        span: Span,
        scope: &Rc<Scope>,
    ) -> Flow<Value> {
        let function = self.eval(callee, scope)?;
        if let (Value::Polynomial(_) | Value::Fraction(_), Some(ring)) =
            (&function, function.ring())
            && arguments.len() == ring.variables()
            && arguments.iter().all(|argument| argument.label.is_none())
            && !(callee.is_bracketed && arguments.len() == 1)
        {
            let coordinates = arguments
                .iter()
                .map(|argument| self.eval(&argument.value, scope));
            let point = coordinates.collect::<Flow<Vec<_>>>()?;
            return Ok(function.at_point(ring, &point, &self.monitor)?);
        }
        if !matches!(
            function,
            Value::Function(_) | Value::Builtin(..) | Value::Order(_) | Value::Field(_)
        ) {
            return Err(self.not_callable(&function, callee, arguments, span).into());
        }
        let quotes = self
            .builtin(&function)
            .is_some_and(|builtin| builtin.quotes);
        let quoted = arguments
            .first()
            .filter(|first| quotes && first.label.is_none())
            .map(|first| &first.value);
        let evaluated = self.arguments(&function, arguments, quoted.is_some(), span, scope)?;
        Ok(self.call(&function, evaluated, quoted, span, scope)?)
    }

    /// Evaluates a call's arguments, and hands the call to `inspect` without making it. `None` if it is no builtin's.
    pub fn inspect_call<T>(
        &mut self,
        expr: &Expr,
        scope: &Rc<Scope>,
        inspect: impl FnOnce(&mut Call) -> Outcome<T>,
    ) -> Outcome<Option<T>> {
        let crate::syntax::tree::Kind::Call(callee, arguments) = &expr.kind else {
            return Ok(None);
        };
        let function @ Value::Builtin(index, _) = self.evaluate(callee, scope)? else {
            return Ok(None);
        };
        let arguments = self
            .arguments(&function, arguments, false, expr.span, scope)
            .map_err(Unwind::into_failure)?;
        self.prepare(index, arguments, None, expr.span, scope)
            .and_then(|mut call| inspect(&mut call))
            .map(Some)
            .map_err(|failure| failure.at(expr.span))
    }

    fn arguments(
        &mut self,
        function: &Value,
        arguments: &[Argument],
        skip_first: bool,
        span: Span,
        scope: &Rc<Scope>,
    ) -> Flow<Arguments> {
        let mut evaluated = Arguments::default();
        let mut has_equation = false;
        let builtin = self.builtin(function);
        if builtin.is_some_and(|builtin| builtin.reads_problem)
            && let Some(reading) =
                self.read_problem(&self.parameter_names(function), arguments, scope)?
        {
            evaluated.positional.push((Value::Nothing, reading.span));
            evaluated.positional.extend(reading.options);
            evaluated.problem = Some(Box::new(reading.problem));
            for argument in reading.rest {
                let value = self.eval(&argument.value, scope)?;
                let name = argument.label.as_ref().and_then(Expr::as_name);
                evaluated
                    .named
                    .extend(name.map(|name| (name, (value, argument.span()))));
            }
            return Ok(evaluated);
        }
        for (i, argument) in arguments.iter().enumerate() {
            let equation = argument
                .label
                .as_ref()
                .filter(|label| self.begins_equation(label, function, scope));
            let value = match equation {
                None if skip_first && i == 0 => Value::Nothing,
                None => self.eval(&argument.value, scope)?,
                Some(left) if builtin.is_some_and(|builtin| builtin.takes_equations) => {
                    has_equation = true;
                    let left = self.eval(left, scope)?;
                    let right = self.eval(&argument.value, scope)?;
                    let difference = left.apply(Operator::Subtract, &right, &self.monitor);
                    difference.map_err(|failure| failure.at(argument.span()))?
                }
                Some(left) => {
                    return Err(self
                        .stray_equation(left, &argument.value, arguments, span)
                        .into());
                }
            };
            match argument.label.as_ref().and_then(Expr::as_name) {
                Some(name) if equation.is_none() => {
                    evaluated.named.push((name, (value, argument.span())))
                }
                _ => evaluated.positional.push((value, argument.span())),
            }
        }
        if has_equation {
            evaluated.gather_polynomials();
        }
        Ok(evaluated)
    }

    fn parameter_names(&self, function: &Value) -> Vec<&'static str> {
        match function {
            Value::Builtin(index, _) => self.builtins[usize::from(*index)].1.names(),
            _ => Vec::new(),
        }
    }

    /// Whether what stands before an argument's `=` is the side of an equation, not a parameter.
    fn begins_equation(&self, label: &Expr, function: &Value, scope: &Scope) -> bool {
        let Some(name) = label.as_name() else {
            return true;
        };
        let Value::Builtin(index, _) = function else {
            return false;
        };
        let (builtin, signature) = &self.builtins[usize::from(*index)];
        if signature.takes_any_names || signature.names().contains(&name.as_str()) {
            return false;
        }
        match builtin.takes_equations {
            true => scope.get(name).is_some_and(|value| value.is_scalar_like()),
            false => scope.ring_binding(name).is_some(),
        }
    }

    fn stray_equation(
        &self,
        left: &Expr,
        right: &Expr,
        arguments: &[Argument],
        span: Span,
    ) -> Failure {
        let written = |argument: &Argument| self.text_at(argument.span());
        let callee = self.text_at(span).split('(').next().unwrap_or_default();
        let listed = arguments.iter().map(written).collect::<Vec<_>>().join(", ");
        let hint = match callee {
            "assert" | "print" => {
                format!(
                    "to compare, write {} == {}",
                    self.text_at(left.span),
                    self.text_at(right.span)
                )
            }
            "evaluate" => format!("write subs({listed}), or give evaluate a whole point"),
            _ => format!("write {callee}([{listed}])"),
        };
        Failure::new("an equation can only stand inside a list")
            .hint(hint)
            .at(left.span.to(right.span))
    }

    fn not_callable(
        &mut self,
        value: &Value,
        callee: &Expr,
        arguments: &[Argument],
        span: Span,
    ) -> Failure {
        let hides = callee.as_name().filter(|&name| {
            self.look_up_predefined(name, span)
                .is_ok_and(|found| found.is_some())
        });
        let head = self.text_at(callee.span);
        let whole = self.text_at(span);
        let tail = whole
            .split_once(head)
            .map_or("", |parts| parts.1.trim_start());
        let failure = Failure::new(format!("{head} is {}, not a function", value.kind()));
        let tail = if whole.starts_with(head) {
            tail
        } else {
            "(...)"
        };
        match value {
            _ if hides.is_some() => failure.hint(format!(
                "your {head} hides the builtin; rename it, or write builtin(\"{head}\"){tail}"
            )),
            Value::Polynomial(_) | Value::Fraction(_) if !callee.is_bracketed => {
                let names = value.ring().map_or(&[][..], Ring::names);
                let message = format!(
                    "{head} takes a value for each variable: {head}({})",
                    names.join(", ")
                );
                let failure = Failure::new(message);
                match arguments {
                    [Argument { label: None, .. }] => failure.hint(format!(
                        "for a point p, write evaluate({head}, p); to multiply, write {head}*{tail}"
                    )),
                    _ => failure.hint(format!(
                        "to replace only some, write subs({head}, {}=1)",
                        names[0]
                    )),
                }
            }
            Value::Polynomial(_) | Value::Number(_) | Value::Element(_) | Value::Algebraic(_) => {
                failure.hint(format!("to multiply, write {head}*{tail}"))
            }
            _ if value.length().is_some() => {
                failure.hint(format!("an index takes square brackets: {head}[1]"))
            }
            _ => failure,
        }
    }

    fn prepare<'a>(
        &'a mut self,
        index: u16,
        mut arguments: Arguments,
        quoted: Option<&'a Expr>,
        span: Span,
        scope: &'a Rc<Scope>,
    ) -> Outcome<Call<'a>> {
        let (builtin, signature) = &self.builtins[usize::from(index)];
        let by_position = signature.rest_after.unwrap_or(signature.parameters.len());
        let keeps = (signature.rest_after.is_some(), signature.takes_any_names);
        let bound = arguments.bind(&signature.parameters, by_position, keeps, builtin.signature)?;
        let builtin = *builtin;
        let monitor = self.monitor.clone();
        let mut problem = arguments.problem;
        if let (true, None, Some(Some((value, span)))) =
            (builtin.reads_problem, &problem, bound.first())
        {
            problem = Some(Box::new(self.problem_of(value, *span)?));
        }
        Ok(Call {
            problem,
            interpreter: self,
            monitor,
            builtin,
            span,
            scope,
            arguments: bound,
            rest: arguments.positional,
            named: arguments.named,
            quoted,
        })
    }

    fn call(
        &mut self,
        function: &Value,
        mut arguments: Arguments,
        quoted: Option<&Expr>,
        span: Span,
        scope: &Rc<Scope>,
    ) -> Outcome<Value> {
        self.monitor.check()?;
        match function {
            Value::Builtin(index, _) => self
                .prepare(*index, arguments, quoted, span, scope)
                .and_then(|mut call| (call.builtin.run)(&mut call)),
            Value::Function(closure) => self
                .call_closure(closure, arguments)
                .map_err(|failure| failure.within(span)),
            Value::Order(spec) => match &**spec {
                OrderSpec::Named(kind, none) if none.is_empty() => {
                    arguments.bind(&[], 0, (true, false), &format!("{spec}(variables...)"))?;
                    let names = arguments.positional.iter().map(|(value, span)| {
                        value
                            .to_variable_names()
                            .map_err(|failure| failure.at(*span))
                    });
                    Ok(
                        OrderSpec::Named(*kind, names.collect::<Outcome<Vec<_>>>()?.concat())
                            .into(),
                    )
                }
                _ => Err(Failure::new(format!("the order {spec} cannot be called"))),
            },
            Value::Field(field) => {
                let bound =
                    arguments.bind(&[("number", false)], 1, (true, false), "GF(p)(number)")?;
                let given = bound.into_iter().flatten().chain(arguments.positional);
                let values: Vec<Value> = given.map(|(value, _)| value).collect();
                call_field(field, &values, &self.monitor)
            }
            _ => Err(function.mismatch("a function")),
        }
    }

    fn call_closure(&mut self, closure: &Closure, mut arguments: Arguments) -> Outcome<Value> {
        let parameters = &closure.function.parameters;
        let names: smallvec::SmallVec<[_; 8]> = parameters
            .iter()
            .map(|parameter| (parameter.name.as_str(), parameter.default.is_none()))
            .collect();
        let bound = arguments.bind(&names, names.len(), (false, false), &closure.signature)?;
        if self.call_depth >= MAX_CALL_DEPTH {
            return Err(
                Failure::new(format!("calls are nested more than {MAX_CALL_DEPTH} deep"))
                    .hint("a recursive function needs a case in which it stops"),
            );
        }
        let scope = Scope::new(ScopeKind::Body, Some(&closure.scope));
        let ring = self.ring.clone();
        self.call_depth += 1;
        let run = || {
            for (parameter, given) in parameters.iter().zip(bound) {
                let value = match (given, &parameter.default) {
                    (None, Some(default)) => self.eval(default, &scope)?,
                    (given, _) => given.map_or(Value::Nothing, |given| given.0),
                };
                scope.define(parameter.name, value);
            }
            self.block(&closure.function.body, &scope)
        };
        let result = run();
        // A ring declared in a function is current only there.
        (self.call_depth, self.ring) = (self.call_depth - 1, ring);
        match result {
            Ok(value) | Err(Unwind::Return(value, _)) => Ok(value),
            Err(other) => Err(other.into_failure()),
        }
    }
}
