//! The names in a call of `solve` that mean nothing yet.

use crate::engine::arith::AnyField;
use crate::engine::poly::{OrderSpec, Ring};
use crate::interp::Interpreter;
use crate::interp::names::as_product;
use crate::syntax::tree::{Argument, Clause, Expr, Kind, Pattern};
use crate::syntax::{Span, Symbol};
use crate::value::{Outcome, Scope, ScopeKind};
use itertools::Itertools;
use rustc_hash::FxHashSet;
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
}

/// The names whose values an expression uses, in the order of their first mention. A name that is
/// only called does not count, nor does one that a comprehension binds.
pub(super) fn mentions<'a>(exprs: impl DoubleEndedIterator<Item = &'a Expr>) -> Vec<Mention> {
    let mut found = Vec::new();
    let mut patterns: Vec<&Pattern> = Vec::new();
    // Each expression with the loops around it, as positions in `patterns`.
    let mut pending: Vec<(&Expr, Vec<usize>)> =
        exprs.rev().map(|expr| (expr, Vec::new())).collect();
    while let Some((expr, mut loops)) = pending.pop() {
        let names = match &expr.kind {
            Kind::Name(name) => std::slice::from_ref(name),
            Kind::Sum(sum) => &sum.names[..],
            _ => &[],
        };
        let free = names
            .iter()
            .filter(|&&name| !loops.iter().any(|&i| patterns[i].binds(name)));
        found.extend(free.map(|&name| Mention {
            name,
            span: expr.span,
        }));
        match &expr.kind {
            Kind::Comprehension(entry, clauses) => {
                for clause in clauses {
                    match clause {
                        Clause::If(condition) => pending.push((condition, loops.clone())),
                        Clause::For(pattern, source) => {
                            pending.push((source, loops.clone()));
                            loops.push(patterns.len());
                            patterns.push(pattern);
                        }
                    }
                }
                pending.push((entry, loops));
            }
            Kind::Call(callee, arguments) if callee.as_name().is_some() && !callee.is_bracketed => {
                pending.extend(
                    arguments
                        .iter()
                        .rev()
                        .map(|argument| (&argument.value, loops.clone())),
                );
            }
            _ => pending.extend(
                expr.operands()
                    .into_iter()
                    .rev()
                    .map(|operand| (operand, loops.clone())),
            ),
        }
    }
    found
        .into_iter()
        .unique_by(|mention| mention.name)
        .collect()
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
        let mut undefined = Vec::new();
        let mut meets_ring = false;
        for mention in mentions(sides) {
            match scope.get(mention.name) {
                Some(value) => meets_ring |= value.ring().is_some(),
                None if mention.name.as_str() == "_" => {}
                None if self
                    .look_up_predefined(mention.name, mention.span)?
                    .is_some() => {}
                None => undefined.push(mention),
            }
        }
        let Some(&first) = undefined.first() else {
            return Ok(Undefined {
                first: None,
                ring: None,
            });
        };
        let lists_unknowns = arguments[1..].iter().any(|argument| is_bare(argument));
        let is_product = |mention: &&Mention| {
            let ring = self.ring.as_ref();
            ring.is_some_and(|ring| as_product(mention.name.as_str(), ring).is_some())
        };
        let mut slip = undefined.iter().find(is_product).copied();
        if self.ring.is_some() && meets_ring && !lists_unknowns {
            slip = slip.or(Some(first));
        }
        if arguments.iter().all(|argument| is_bare(argument)) {
            // Then the equations were to be made elsewhere, and only the last argument may be new.
            let equations = arguments[..arguments.len().max(2) - 1].iter();
            let used: FxHashSet<Symbol> = mentions(equations.map(|a| &a.value))
                .iter()
                .map(|m| m.name)
                .collect();
            slip = slip.or(undefined
                .iter()
                .copied()
                .find(|mention| used.contains(&mention.name)));
        }
        if let Some(slip) = slip {
            return Err(self.unknown(slip.name, scope).at(slip.span));
        }
        let mut names: Vec<String> = undefined
            .iter()
            .map(|mention| mention.name.to_string())
            .collect();
        names.sort_by_cached_key(|name| natural_key(name));
        let field = self
            .ring
            .as_ref()
            .map_or(AnyField::Rationals, |ring| ring.field().clone());
        let ring = Ring::new(field, names, OrderSpec::GREVLEX)?;
        Ok(Undefined {
            first: Some(first),
            ring: Some(ring),
        })
    }

    pub(super) fn require_defined(&self, undefined: &Undefined, scope: &Scope) -> Outcome<()> {
        match undefined.first {
            Some(mention) => Err(self.unknown(mention.name, scope).at(mention.span)),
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
