//! The names in a call of `solve` that mean nothing yet.

use crate::engine::arith::AnyField;
use crate::engine::poly::{OrderSpec, Ring};
use crate::interp::Interpreter;
use crate::interp::suggestions::as_product;
use crate::syntax::tree::{Argument, Clause, Expr, Kind, Pattern};
use crate::syntax::{Span, Symbol};
use crate::value::{Outcome, Scope, ScopeKind, Value};
use itertools::Itertools;
use std::rc::Rc;

pub(super) struct Undefined {
    /// The one that is written first.
    first: Option<Mention>,
    /// Its variables are the names, in natural order.
    pub ring: Option<Ring>,
}

#[derive(Clone, Copy)]
pub(super) struct Mention {
    pub name: Symbol,
    span: Span,
    /// Whether it stands alone as the argument of a call, where a function could be meant.
    is_passed: bool,
}

/// An expression that is still to be searched.
#[derive(Clone)]
struct Pending<'a> {
    expr: &'a Expr,
    /// Those of the loops around it.
    patterns: Vec<&'a Pattern>,
    is_passed: bool,
}

impl<'a> Pending<'a> {
    /// The parts whose names count, from the left.
    fn parts(mut self) -> Vec<Pending<'a>> {
        let inner = |outer: &Self, expr, is_passed| Pending {
            expr,
            patterns: outer.patterns.clone(),
            is_passed,
        };
        let expr = self.expr;
        match &expr.kind {
            Kind::Comprehension(entry, clauses) => {
                let mut parts = Vec::new();
                for clause in clauses {
                    let (Clause::If(part) | Clause::For(_, part)) = clause;
                    parts.push(inner(&self, part, true));
                    if let Clause::For(pattern, _) = clause {
                        self.patterns.push(pattern);
                    }
                }
                parts.insert(0, inner(&self, entry, false));
                parts
            }
            Kind::Call(callee, arguments) if callee.as_name().is_some() && !callee.is_bracketed => {
                arguments
                    .iter()
                    .map(|argument| inner(&self, &argument.value, true))
                    .collect()
            }
            _ => expr
                .operands()
                .into_iter()
                .map(|operand| inner(&self, operand, false))
                .collect(),
        }
    }
}

/// The names whose values some expressions use, from the left. A name that is only called does not
/// count, nor does one that a comprehension binds.
pub(super) fn mentions<'a>(exprs: impl DoubleEndedIterator<Item = &'a Expr>) -> Vec<Mention> {
    let outermost = |expr| Pending {
        expr,
        patterns: Vec::new(),
        is_passed: false,
    };
    let mut pending: Vec<Pending> = exprs.rev().map(outermost).collect();
    let mut found = Vec::new();
    while let Some(next) = pending.pop() {
        let (names, is_passed) = match &next.expr.kind {
            Kind::Name(name) => (std::slice::from_ref(name), next.is_passed),
            Kind::Sum(sum) => (&sum.names[..], false),
            _ => (&[][..], false),
        };
        let span = next.expr.span;
        for &name in names {
            if !next.patterns.iter().any(|pattern| pattern.binds(name)) {
                found.push(Mention {
                    name,
                    span,
                    is_passed,
                });
            }
        }
        pending.extend(next.parts().into_iter().rev());
    }
    let distinct = found
        .into_iter()
        .unique_by(|mention| (mention.name, mention.is_passed));
    distinct.collect()
}

/// Sorts `x2` before `x10`, and `a` and `A` before `b`.
fn natural_key(name: &str) -> impl Ord + use<> {
    let runs = name.chars().chunk_by(char::is_ascii_digit);
    let key = |(is_number, run): (bool, _)| {
        let run: String = Iterator::collect(run);
        match is_number {
            true => (
                run.trim_start_matches('0').len(),
                run.trim_start_matches('0').to_string(),
            ),
            false => (0, run.to_lowercase()),
        }
    };
    let pieces: Vec<(usize, String)> = runs.into_iter().map(key).collect();
    (pieces, name.to_string())
}

/// Whether an argument is a name or a list of names, with no equation in it.
fn is_bare(argument: &Argument) -> bool {
    let is_name =
        |expr: &Expr| matches!(expr.kind, Kind::Name(_) | Kind::Range(_) | Kind::Field(..));
    argument.label.is_none()
        && match &argument.value.kind {
            Kind::List(entries) | Kind::Tuple(entries) => entries.iter().all(is_name),
            _ => is_name(&argument.value),
        }
}

impl Interpreter {
    /// Fails where an undefined name is more likely a slip than an unknown or a parameter.
    pub(super) fn undefined_names(
        &mut self,
        arguments: &[&Argument],
        scope: &Scope,
    ) -> Outcome<Undefined> {
        let sides = arguments
            .iter()
            .flat_map(|argument| argument.label.iter().chain([&argument.value]));
        // Without a ring, `time` and `rank` are unknowns like any other, unless they are passed as functions.
        let hides_functions =
            self.ring.is_none() && !arguments.iter().all(|argument| is_bare(argument));
        let mut undefined = Vec::new();
        let mut meets_ring = false;
        for mention in mentions(sides) {
            if let Some(value) = scope.get(mention.name) {
                meets_ring |= value.ring().is_some();
                continue;
            }
            let is_undefined = match self.look_up_predefined(mention.name, mention.span)? {
                Some(Value::Builtin(..) | Value::Function(_)) => {
                    hides_functions && !mention.is_passed
                }
                Some(_) => false,
                None => mention.name.as_str() != "_",
            };
            if is_undefined {
                undefined.push(mention);
            }
        }
        if let Some(slip) = self.slip(&undefined, arguments, meets_ring) {
            return Err(self.unknown(slip.name, slip.span, scope));
        }
        let first = undefined.first().copied();
        if first.is_none() {
            return Ok(Undefined { first, ring: None });
        }
        let names = undefined.iter().map(|mention| mention.name.to_string());
        let mut names: Vec<String> = names.unique().collect();
        names.sort_by_cached_key(|name| natural_key(name));
        self.note_products(&names);
        let field = self
            .ring
            .as_ref()
            .map_or(AnyField::Rationals, |ring| ring.field().clone());
        let ring = Some(Ring::new(field, names, OrderSpec::GREVLEX)?);
        Ok(Undefined { first, ring })
    }

    /// `meets_ring` says that something in the call belongs to a ring.
    fn slip(
        &self,
        undefined: &[Mention],
        arguments: &[&Argument],
        meets_ring: bool,
    ) -> Option<Mention> {
        let mut undefined = undefined.iter().copied();
        if let Some(ring) = &self.ring {
            let is_product =
                |mention: &Mention| as_product(mention.name.as_str(), ring.names()).is_some();
            if let Some(product) = undefined.clone().find(is_product) {
                return Some(product);
            }
            if meets_ring && !arguments[1..].iter().any(|argument| is_bare(argument)) {
                return undefined.next();
            }
        }
        if !arguments.iter().all(|argument| is_bare(argument)) {
            return None;
        }
        // Then the equations were to be made elsewhere, and only the last argument may be new.
        let equations = arguments[..arguments.len().max(2) - 1].iter();
        let used = mentions(equations.map(|argument| &argument.value));
        undefined.find(|mention| used.iter().any(|other| other.name == mention.name))
    }

    /// Beside x and y, the name xy was probably not meant as a third.
    fn note_products(&mut self, names: &[String]) {
        let (letters, words): (Vec<String>, Vec<String>) = names
            .iter()
            .cloned()
            .partition(|name| name.chars().count() == 1);
        for word in words {
            if let Some(product) =
                as_product(&word, &letters).filter(|product| product.contains('*'))
            {
                self.note(&format!(
                    "{word} is taken for one name; to multiply, write {product}"
                ));
            }
        }
    }

    pub(super) fn require_defined(&self, undefined: &Undefined, scope: &Scope) -> Outcome<()> {
        match undefined.first {
            Some(mention) => Err(self.unknown(mention.name, mention.span, scope)),
            None => Ok(()),
        }
    }

    /// A scope in which the names are variables. Their ring becomes current if no other is.
    pub(super) fn bind_undefined(&mut self, undefined: &Undefined, scope: &Rc<Scope>) -> Rc<Scope> {
        let Some(ring) = &undefined.ring else {
            return scope.clone();
        };
        let inner = Scope::new(ScopeKind::Body, Some(scope));
        inner.bind_ring(ring);
        self.ring.get_or_insert_with(|| ring.clone());
        inner
    }
}
