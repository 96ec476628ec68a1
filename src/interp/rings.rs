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
        let (undivided, divisors) = match &description.kind {
            Kind::Chain(first, rest)
                if rest
                    .iter()
                    .all(|&(operator, _)| operator == Operator::Divide) =>
            {
                (&**first, &rest[..])
            }
            _ => (description, &[][..]),
        };
        let mut ring = self.described_ring(undivided, scope)?;
        for (_, divisor) in divisors {
            let ideal = self.eval_in_ring(divisor, &ring, scope)?.to_ideal(&ring);
            let ideal = ideal.map_err(|failure| failure.at(divisor.span))?;
            ring = quotient_ring::new(&ideal, ring.order_spec().clone(), &self.monitor)
                .map_err(|error| Failure::from(error).at(divisor.span))?;
        }
        if let Some(order) = order {
            let spec = self.eval_in_ring(order, &ring, scope)?.to_order_spec();
            let spec = spec.map_err(|failure| failure.at(order.span))?;
            ring = quotient_ring::new(&quotient_ring::ideal(&ring, []), spec, &self.monitor)
                .map_err(|error| Failure::from(error).at(order.span))?;
        }
        if let Some(name) = name.filter(|name| ring.binds(name.as_str())) {
            let message = format!("{name} cannot name both the ring and one of its variables");
            return Err(Failure::new(message).into());
        }
        self.use_ring(&ring, name, scope);
        if let Some(name) = name {
            let owner = scope.owner(name).unwrap_or(scope.body());
            owner.define(name, ring.into());
        }
        Ok(())
    }

    /// `field[variables]`, or an expression whose value is a ring.
    fn described_ring(&mut self, description: &Expr, scope: &Rc<Scope>) -> Flow<Ring> {
        let (base, variables) = match &description.kind {
            Kind::Index(field, variables) => (&**field, Some(variables)),
            _ => (description, None),
        };
        let ring = match (self.coefficient_field(base, scope)?, variables) {
            (Value::Field(field), Some(variables)) => {
                let mut names = Vec::new();
                for written in variables {
                    names.extend(variable_names(written)?);
                }
                let ring = Ring::new((*field).clone(), names, OrderSpec::GREVLEX);
                ring.map_err(|error| Failure::from(error).at(description.span))
            }
            (Value::Ring(ring), None) => Ok(ring),
            (other, _) => Err(other
                .mismatch("a field with variables")
                .hint("a ring is declared as ring R = QQ[x, y] or ring S = GF(5)[x1..x8], lex")
                .at(base.span)),
        };
        Ok(ring?)
    }

    /// For the parts of a ring statement that may name the new variables.
    fn eval_in_ring(&mut self, expr: &Expr, ring: &Ring, scope: &Rc<Scope>) -> Flow<Value> {
        let inner = Scope::new(ScopeKind::Body, Some(scope));
        inner.bind_ring(ring);
        let outer = self.ring.replace(ring.clone());
        let value = self.eval(expr, &inner);
        self.ring = outer;
        value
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
        self.earlier_rings.retain(|(_, earlier)| earlier != ring);
        let forgotten = self.earlier_rings.len().saturating_sub(REMEMBERED_RINGS);
        self.earlier_rings.drain(..forgotten);
        self.earlier_rings.push((name, ring.clone()));
        let outer = self.ring.replace(ring.clone());
        let depth = self.call_depth;
        if self.outer_rings.last().map_or(0, |outer| outer.depth) < depth {
            self.outer_rings.push(OuterRing { depth, ring: outer });
        }
    }

    /// The name under which a ring was declared, if it still has it.
    pub fn name_of(&self, ring: &Ring) -> Option<Symbol> {
        let (name, _) = self
            .earlier_rings
            .iter()
            .find(|(_, earlier)| earlier == ring)?;
        let name = (*name)?;
        matches!(self.globals.get(name), Some(Value::Ring(named)) if named == *ring).then_some(name)
    }
}

/// `x`, or `x1..x8`, or `a..e`.
fn variable_names(expr: &Expr) -> Outcome<Vec<String>> {
    let names = match &expr.kind {
        Kind::Name(name) => Some(vec![name.to_string()]),
        Kind::Range(ends) => match [ends[0].as_name(), ends[1].as_name()] {
            [Some(first), Some(last)] => {
                let [first, last] = [first.as_str(), last.as_str()];
                letters_between(first, last).or_else(|| numbered_between(first, last))
            }
            _ => None,
        },
        _ => None,
    };
    names.filter(|names| !names.is_empty()).ok_or_else(|| {
        Failure::new("expected a variable's name, or a rising range such as x1..x8")
            .hint("polyring(QQ, names) makes a ring from computed names")
            .at(expr.span)
    })
}

fn letters_between(first: &str, last: &str) -> Option<Vec<String>> {
    let first: char = first.parse().ok()?;
    let last: char = last.parse().ok()?;
    let letters = (first..=last).filter(|c| c.is_alphabetic());
    (first.is_lowercase() == last.is_lowercase()).then(|| letters.map(String::from).collect())
}

/// The numbers are written with as many digits as the first is.
fn numbered_between(first: &str, last: &str) -> Option<Vec<String>> {
    let stem = first.trim_end_matches(|c: char| c.is_ascii_digit());
    let width = first.len() - stem.len();
    let lowest: u64 = first[stem.len()..].parse().ok()?;
    let highest: u64 = last.strip_prefix(stem)?.parse().ok()?;
    let numbers = (lowest..=highest).take(Ring::MAX_VARIABLES + 1);
    Some(
        numbers
            .map(|number| format!("{stem}{number:0width$}"))
            .collect(),
    )
}
