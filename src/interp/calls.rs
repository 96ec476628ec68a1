//! Calls closures, builtins, and the other values that can be called.

use super::arguments::Arguments;
use super::builtin::{Bound, Builtin, Call, Parameter, Signature};
use super::rings::call_field;
use super::{Flow, Interpreter, Unwind};
use crate::engine::poly::{OrderSpec, Ring};
use crate::syntax::Span;
use crate::syntax::tree::{Argument, Expr, Function, Kind};
use crate::value::{Closure, Failure, Outcome, Scope, Value};
use itertools::Itertools;
use std::rc::Rc;

const MAX_CALL_DEPTH: usize = 20_000;

/// The ring that was current before a function declared its own.
pub(super) struct OuterRing {
    /// That of the function's call.
    pub depth: usize,
    pub ring: Option<Ring>,
}

impl Interpreter {
    pub(super) fn closure(&self, function: &Rc<Function>, scope: &Rc<Scope>) -> Outcome<Value> {
        let names = function.parameters.iter().map(|parameter| parameter.name);
        if let Some(name) = names.duplicates().next() {
            let failure = Failure::new(format!("the parameter {name} is listed twice"));
            return Err(failure.at(function.head));
        }
        Ok(Value::Function(Rc::new(Closure {
            function: function.clone(),
            scope: scope.clone(),
            signature: self.text_at(function.head)["fn".len()..].trim().into(),
        })))
    }

    pub(super) fn builtin(&self, value: &Value) -> Option<&'static Builtin> {
        let Value::Builtin(index, _) = value else {
            return None;
        };
        Some(self.builtins[usize::from(*index)].builtin)
    }

    pub(super) fn signature(&self, value: &Value) -> Option<&Signature> {
        let Value::Builtin(index, _) = value else {
            return None;
        };
        Some(&self.builtins[usize::from(*index)].signature)
    }

    pub fn call_with(
        &mut self,
        function: &Value,
        arguments: impl IntoIterator<Item = Value, IntoIter: ExactSizeIterator>,
        span: Span,
        scope: &Rc<Scope>,
    ) -> Outcome<Value> {
        let values = arguments.into_iter();
        if let Value::Function(closure) = function
            && closure.function.parameters.len() == values.len()
        {
            let body = self.spare_scopes.take(&closure.scope);
            for (parameter, value) in closure.function.parameters.iter().zip(values) {
                body.define(parameter.name, value);
            }
            return self.enter(closure, body, span);
        }
        let positional = values.map(|value| (value, span)).collect();
        let arguments = Arguments {
            positional,
            ..Arguments::default()
        };
        self.call(function, arguments, None, span, scope)
    }

    /// Most calls give their arguments by position and need no matching, so they are made at once.
    #[inline(never)]
    pub(super) fn call_expression(
        &mut self,
        call: &Expr,
        callee: &Expr,
        arguments: &[Argument],
        scope: &Rc<Scope>,
    ) -> Flow<Value> {
        let is_positional = arguments.iter().all(|argument| argument.label.is_none());
        let function = match callee.kind {
            Kind::Name(name) if is_positional && !callee.is_bracketed => {
                self.look_up(name, callee.span, scope)?
            }
            _ => return self.call_generally(call, callee, arguments, scope),
        };
        match &function {
            Value::Function(closure) if closure.function.parameters.len() == arguments.len() => {
                let body = self.spare_scopes.take(&closure.scope);
                for (parameter, argument) in closure.function.parameters.iter().zip(arguments) {
                    body.define(parameter.name, self.eval(&argument.value, scope)?);
                }
                Ok(self.enter(closure, body, call.span)?)
            }
            Value::Builtin(index, _)
                if self.builtins[usize::from(*index)].takes_plainly(arguments.len()) =>
            {
                self.call_plainly(usize::from(*index), arguments, call.span, scope)
            }
            _ => self.call_generally(call, callee, arguments, scope),
        }
    }

    #[inline(never)]
    fn call_plainly(
        &mut self,
        index: usize,
        arguments: &[Argument],
        span: Span,
        scope: &Rc<Scope>,
    ) -> Flow<Value> {
        let listed = &self.builtins[index];
        let builtin = listed.builtin;
        let by_position = listed.signature.by_position();
        let parameters = listed.signature.parameters.len();
        let mut call = Call::new(self, builtin, span, scope);
        for argument in arguments {
            let given = (
                call.interpreter.eval(&argument.value, scope)?,
                argument.value.span,
            );
            match call.arguments.len() < by_position {
                true => call.arguments.push(Some(given)),
                false => call.rest.push(given),
            }
        }
        while call.arguments.len() < parameters {
            call.arguments.push(None);
        }
        call.monitor.check()?;
        Ok((builtin.run)(&mut call)?)
    }

    #[inline(never)]
    fn call_generally(
        &mut self,
        call: &Expr,
        callee: &Expr,
        arguments: &[Argument],
        scope: &Rc<Scope>,
    ) -> Flow<Value> {
        if let Some(factors) = self.implied_product(call, scope)? {
            return self.multiply(&factors, scope);
        }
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
            return Err(self
                .not_callable(&function, callee, arguments, call.span)
                .into());
        }
        let quotes = self
            .builtin(&function)
            .is_some_and(|builtin| builtin.quotes);
        let quoted = match arguments.first() {
            Some(Argument { label: None, value }) if quotes => Some(value),
            _ => None,
        };
        let evaluated = self.arguments(&function, arguments, quoted.is_some(), scope)?;
        Ok(self.call(&function, evaluated, quoted, call.span, scope)?)
    }

    /// Evaluates a call's arguments, and hands the call to `inspect` without making it. `None` if it is no builtin's.
    pub fn inspect_call<T>(
        &mut self,
        expr: &Expr,
        scope: &Rc<Scope>,
        inspect: impl FnOnce(&mut Call) -> Outcome<T>,
    ) -> Outcome<Option<T>> {
        let Kind::Call(callee, arguments) = &expr.kind else {
            return Ok(None);
        };
        let function @ Value::Builtin(index, _) = self.evaluate(callee, scope)? else {
            return Ok(None);
        };
        let arguments = self.arguments(&function, arguments, false, scope);
        let arguments = arguments.map_err(Unwind::into_failure)?;
        self.prepare(index, arguments, expr.span, scope)
            .and_then(|mut call| inspect(&mut call))
            .map(Some)
            .map_err(|failure| failure.at(expr.span))
    }

    fn not_callable(
        &mut self,
        value: &Value,
        callee: &Expr,
        arguments: &[Argument],
        span: Span,
    ) -> Failure {
        let predefined = callee
            .as_name()
            .map(|name| self.look_up_predefined(name, span));
        let hides_builtin = matches!(predefined, Some(Ok(Some(_))));
        let head = self.text_at(callee.span);
        let after_head = self.text_at(span).strip_prefix(head);
        let tail = after_head.map_or("(...)", str::trim_start);
        let failure = Failure::new(format!("{head} is {}, not a function", value.kind()));
        match value {
            _ if hides_builtin => failure.hint(format!(
                "your {head} hides the builtin; rename it, or write builtin(\"{head}\"){tail}"
            )),
            Value::Polynomial(_) | Value::Fraction(_) if !callee.is_bracketed => {
                let names = value.ring().map_or(&[][..], Ring::names);
                let first = &names[0];
                let listed = names.join(", ");
                let failure = Failure::new(format!(
                    "{head} takes a value for each variable: {head}({listed})"
                ));
                match arguments {
                    [Argument { label: None, value }] => {
                        let given = self.text_at(value.span);
                        failure.hint(format!(
                            "to multiply, write {head}*{tail}; to replace only {first}, write subs({head}, {first}={given}); for a point p, write evaluate({head}, p)"
                        ))
                    }
                    _ => failure.hint(format!(
                        "to replace only some, write subs({head}, {first}=1)"
                    )),
                }
            }
            _ if value.is_scalar_like() => {
                failure.hint(format!("to multiply, write {head}*{tail}"))
            }
            _ if value.length().is_some() => {
                let indices = arguments
                    .iter()
                    .map(|argument| self.text_at(argument.span()))
                    .join(", ");
                failure.hint(format!("an index takes square brackets: {head}[{indices}]"))
            }
            _ => failure,
        }
    }

    fn prepare<'a>(
        &'a mut self,
        index: u16,
        mut arguments: Arguments,
        span: Span,
        scope: &'a Rc<Scope>,
    ) -> Outcome<Call<'a>> {
        let listed = &self.builtins[usize::from(index)];
        let builtin = listed.builtin;
        let bound = arguments.bind(&listed.signature, builtin.signature)?;
        if builtin.reads_problem
            && arguments.problem.is_none()
            && let Some(Some((value, span))) = bound.first()
        {
            arguments.problem = Some(Box::new(self.problem_of(value, *span)?));
        }
        let mut call = Call::new(self, builtin, span, scope);
        call.arguments = bound;
        call.rest = arguments.positional;
        call.named = arguments.named;
        call.problem = arguments.problem;
        Ok(call)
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
            Value::Builtin(index, _) => {
                let mut call = self.prepare(*index, arguments, span, scope)?;
                call.quoted = quoted;
                (call.builtin.run)(&mut call)
            }
            Value::Function(closure) => {
                let bound = arguments.bind(&signature_of(closure), &closure.signature);
                let body = bound.and_then(|bound| self.body_with_defaults(closure, bound));
                let body = body.map_err(|failure| failure.within(span))?;
                self.enter(closure, body, span)
            }
            Value::Order(spec) => rank_variables(spec, arguments),
            Value::Field(field) => {
                let signature = Signature::new("GF(number=, others...)");
                let bound = arguments.bind(&signature, "GF(p)(number)")?;
                let given = bound.into_iter().flatten().chain(arguments.positional);
                let values: Vec<Value> = given.map(|(value, _)| value).collect();
                call_field(field, &values, &self.monitor)
            }
            _ => Err(function.mismatch("a function")),
        }
    }

    fn body_with_defaults(&mut self, closure: &Closure, bound: Bound) -> Outcome<Rc<Scope>> {
        let body = self.spare_scopes.take(&closure.scope);
        for (parameter, given) in closure.function.parameters.iter().zip(bound) {
            let value = match (given, &parameter.default) {
                (Some((value, _)), _) => value,
                (None, Some(default)) => {
                    self.one_call_deeper(|interpreter| interpreter.eval(default, &body))?
                }
                (None, None) => unreachable!("binding has asked for it"),
            };
            body.define(parameter.name, value);
        }
        Ok(body)
    }

    /// Runs a closure in a scope that has its parameters.
    #[inline(always)]
    fn enter(&mut self, closure: &Closure, body: Rc<Scope>, span: Span) -> Outcome<Value> {
        let result =
            self.one_call_deeper(|interpreter| interpreter.block(&closure.function.body, &body));
        self.spare_scopes.give(body);
        result.map_err(|failure| failure.within(span))
    }

    #[inline(always)]
    fn one_call_deeper(&mut self, run: impl FnOnce(&mut Self) -> Flow<Value>) -> Outcome<Value> {
        self.monitor.check()?;
        if self.call_depth >= MAX_CALL_DEPTH {
            return Err(too_deep());
        }
        self.call_depth += 1;
        let result = run(self);
        // A ring declared in a function is current only there.
        if let Some(outer) = self
            .outer_rings
            .pop_if(|outer| outer.depth == self.call_depth)
        {
            self.ring = outer.ring;
        }
        self.call_depth -= 1;
        match result {
            Ok(value) => Ok(value),
            Err(Unwind::Return(value, _)) => Ok(*value),
            Err(other) => Err(other.into_failure()),
        }
    }
}

#[cold]
fn too_deep() -> Failure {
    Failure::new(format!("calls are nested more than {MAX_CALL_DEPTH} deep"))
        .hint("a recursive function needs a case in which it stops")
}

fn signature_of(closure: &Closure) -> Signature {
    let parameters = closure
        .function
        .parameters
        .iter()
        .map(|parameter| Parameter {
            name: parameter.name.as_str(),
            is_required: parameter.default.is_none(),
        });
    Signature {
        parameters: parameters.collect(),
        ..Signature::default()
    }
}

/// `lex(z, y, x)` and the like.
fn rank_variables(spec: &OrderSpec, mut arguments: Arguments) -> Outcome<Value> {
    let kind = match spec {
        OrderSpec::Named(kind, ranked) if ranked.is_empty() => *kind,
        _ => return Err(Failure::new(format!("the order {spec} cannot be called"))),
    };
    let signature = Signature::new("order(variables...)");
    arguments.bind(&signature, &format!("{spec}(variables...)"))?;
    let mut names = Vec::new();
    for (value, span) in &arguments.positional {
        names.extend(
            value
                .to_variable_names()
                .map_err(|failure| failure.at(*span))?,
        );
    }
    Ok(OrderSpec::Named(kind, names).into())
}
