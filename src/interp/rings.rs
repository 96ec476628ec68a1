//! The `ring` and `use` statements.

mod fields;

pub(super) use fields::call_field;

use super::{Flow, Interpreter, OuterRing};
use crate::engine::poly::{OrderSpec, Ring};
use crate::engine::quotient_ring;
use crate::syntax::Symbol;
use crate::syntax::tree::{Expr, Kind, Operator};
use crate::value::{Failure, Outcome, Scope, ScopeKind, Value};
use std::rc::Rc;

const REMEMBERED_RINGS: usize = 32;

impl Interpreter {
    pub(super) fn declare_ring(
        &mut self,
        name: Option<Symbol>,
        description: &Expr,
        order: Option<&Expr>,
        scope: &Rc<Scope>,
    ) -> Flow<()> {
        let (description, divisors) = match &description.kind {
            Kind::Chain(first, rest)
                if rest
                    .iter()
                    .all(|(operator, _)| *operator == Operator::Divide) =>
            {
                (&**first, &rest[..])
            }
            _ => (description, &[][..]),
        };
        let form = "a ring is declared as ring R = QQ[x, y] or ring S = GF(5)[x1..x8], lex";
        let (base, variables) = if let Kind::Index(field, variables) = &description.kind {
            (&**field, Some(variables))
        } else {
            (description, None)
        };
        let located = |failure: Failure| failure.at(description.span);
        let mut ring = match (self.coefficient_field(base, scope)?, variables) {
            (Value::Field(field), Some(variables)) => {
                let names = variables
                    .iter()
                    .map(variable_names)
                    .collect::<Outcome<Vec<_>>>()?
                    .concat();
                Ring::new((*field).clone(), names, OrderSpec::GREVLEX)
                    .map_err(|error| located(error.into()))?
            }
            (Value::Ring(ring), None) => ring,
            (other, _) => {
                return Err(other
                    .mismatch("a field with variables")
                    .hint(form)
                    .at(base.span)
                    .into());
            }
        };
        for (_, divisor) in divisors {
            let inner = Scope::new(ScopeKind::Body, Some(scope));
            inner.bind_ring(&ring);
            let outer = self.ring.replace(ring.clone());
            let value = self.eval(divisor, &inner);
            self.ring = outer;
            let ideal = value?
                .to_ideal(&ring)
                .map_err(|failure| failure.at(divisor.span))?;
            ring = quotient_ring::new(&ideal, ring.order_spec().clone(), &self.monitor)
                .map_err(|error| Failure::from(error).at(divisor.span))?;
        }
        if let Some(order) = order {
            // The order may name the new variables.
            let inner = Scope::new(ScopeKind::Body, Some(scope));
            inner.bind_ring(&ring);
            let spec = self
                .eval(order, &inner)?
                .to_order_spec()
                .map_err(|failure| failure.at(order.span))?;
            ring = quotient_ring::new(&quotient_ring::ideal(&ring, []), spec, &self.monitor)
                .map_err(|error| Failure::from(error).at(order.span))?;
        }
        if let Some(name) = name.filter(|name| ring.binds(name.as_str())) {
            return Err(Failure::new(format!(
                "{name} cannot name both the ring and one of its variables"
            ))
            .into());
        }
        self.use_ring(&ring, name, scope);
        name.inspect(|&name| {
            scope
                .owner(name)
                .unwrap_or(scope.body())
                .define(name, ring.into())
        });
        Ok(())
    }

    /// Makes a ring current and binds its variables.
    pub fn use_ring(&mut self, ring: &Ring, name: Option<Symbol>, scope: &Scope) {
        let name = name.or_else(|| self.name_of(ring));
        let displaced: Vec<&str> = scope
            .bind_ring(ring)
            .into_iter()
            .map(Symbol::as_str)
            .collect();
        if !displaced.is_empty() {
            self.note(&format!(
                "the ring's variables replace what was called {}",
                displaced.join(", ")
            ));
        }
        self.earlier_rings.retain(|earlier| earlier.1 != *ring);
        self.earlier_rings
            .drain(..self.earlier_rings.len().saturating_sub(REMEMBERED_RINGS));
        self.earlier_rings.push((name, ring.clone()));
        let outer = self.ring.replace(ring.clone());
        let depth = self.call_depth;
        if self.outer_rings.last().map_or(0, |outer| outer.depth) < depth {
            self.outer_rings.push(OuterRing { depth, ring: outer });
        }
    }

    /// The name under which a ring was declared, if it still has it.
    pub fn name_of(&self, ring: &Ring) -> Option<Symbol> {
        let name = self
            .earlier_rings
            .iter()
            .find(|earlier| earlier.1 == *ring)?
            .0?;
        matches!(self.globals.get(name), Some(Value::Ring(named)) if named == *ring).then_some(name)
    }
}

/// `x`, or `x1..x8`, or `a..e`.
fn variable_names(expr: &Expr) -> Outcome<Vec<String>> {
    let split = |expr: &Expr| {
        let name = expr.as_name()?.as_str();
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        Some((stem, &name[stem.len()..]))
    };
    let names = match &expr.kind {
        Kind::Name(name) => Some(vec![name.to_string()]),
        Kind::Range(ends) => {
            split(&ends[0])
                .zip(split(&ends[1]))
                .and_then(|((stem, first), (other, last))| {
                    match (stem.parse::<char>(), other.parse::<char>()) {
                        (Ok(from), Ok(to))
                            if first.is_empty()
                                && last.is_empty()
                                && from.is_lowercase() == to.is_lowercase() =>
                        {
                            Some(
                                (from..=to)
                                    .filter(|c| c.is_alphabetic())
                                    .map(String::from)
                                    .collect(),
                            )
                        }
                        _ => {
                            let numbers = (first.parse::<u64>().ok()?..=last.parse().ok()?)
                                .take(Ring::MAX_VARIABLES + 1);
                            (stem == other).then(|| {
                                numbers
                                    .map(|number| {
                                        format!("{stem}{number:0width$}", width = first.len())
                                    })
                                    .collect()
                            })
                        }
                    }
                })
        }
        _ => None,
    };
    names.filter(|names| !names.is_empty()).ok_or_else(|| {
        Failure::new("expected a variable's name, or a rising range such as x1..x8")
            .hint("polyring(QQ, names) makes a ring from computed names")
            .at(expr.span)
    })
}
