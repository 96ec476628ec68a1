//! Equations and conditions as they were written, before they have a common ring.

use crate::engine::Monitor;
use crate::engine::arith::{Rational, Scalar};
use crate::engine::ideal::Ideal;
use crate::engine::poly::Ring;
use crate::syntax::Span;
use crate::syntax::tree::Operator;
use crate::value::{Failure, Outcome, Total, Value};
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// An expression, with each part evaluated that has a value in the language.
#[derive(Clone)]
pub(super) enum Term {
    Known(Value),
    /// Terms that are added and subtracted, or multiplied and divided, from the left. The first
    /// operator is `+` or `*`.
    Chain(Rc<Vec<(Operator, Term)>>),
    Power(Rc<Term>, Rational),
    Absolute(Rc<Term>),
}

/// What is said of a term.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Claim {
    Zero,
    Nonzero,
    Positive,
    NotNegative,
}

pub(super) struct Statement {
    pub term: Term,
    pub claim: Claim,
    pub span: Span,
}

pub(super) struct Written {
    pub statements: Vec<Statement>,
    pub ideals: Vec<Ideal>,
    /// The ring made for the undefined names.
    pub undeclared: Option<Ring>,
    /// The one other ring that has been met.
    pub home: Option<Ring>,
    /// The variables that are written, even if they cancel.
    pub occurring: FxHashSet<String>,
    /// Whether a parameter of the field is written.
    pub has_parameter: bool,
}

/// Whether a parameter of the field occurs in a value.
pub(super) fn has_parameter(value: &Value) -> bool {
    let any = |scalars: &[Scalar]| scalars.iter().any(|c| matches!(c, Scalar::Fraction(_)));
    match value {
        Value::Polynomial(f) => any(f.coefficients()),
        Value::Fraction(f) => {
            any(f.numerator().coefficients()) || any(f.denominator().coefficients())
        }
        _ => value.as_scalar().is_some_and(|(_, scalar)| any(&[scalar])),
    }
}

impl Term {
    /// The value, if neither an unknown nor a parameter is in it.
    pub fn as_constant(&self) -> Option<&Value> {
        let Term::Known(value) = self else {
            return None;
        };
        let varies = match value {
            Value::Polynomial(f) => f.as_constant().is_none(),
            Value::Fraction(_) => true,
            _ => false,
        };
        (!varies && !has_parameter(value)).then_some(value)
    }
}

impl Written {
    pub fn new(undeclared: Option<Ring>) -> Self {
        Written {
            statements: Vec::new(),
            ideals: Vec::new(),
            undeclared,
            home: None,
            occurring: FxHashSet::default(),
            has_parameter: false,
        }
    }

    fn meet(&mut self, ring: &Ring, variables: impl IntoIterator<Item = usize>) -> Outcome<()> {
        if self.undeclared.as_ref() != Some(ring) {
            self.home
                .get_or_insert_with(|| ring.clone())
                .require_same(ring)?;
        }
        for variable in variables {
            let name = &ring.names()[variable];
            if !self.occurring.contains(name) {
                self.occurring.insert(name.clone());
            }
        }
        Ok(())
    }

    /// Takes note of what is in a term, before an operation can cancel it.
    pub fn observe(&mut self, term: &Term) -> Outcome<()> {
        let Term::Known(value) = term else {
            return Ok(());
        };
        self.has_parameter |= has_parameter(value);
        match value {
            Value::Polynomial(f) => self.meet(f.ring(), f.support()),
            Value::Fraction(f) => self.meet(f.ring(), f.support()),
            _ => Ok(()),
        }
    }

    pub fn state(&mut self, term: Term, claim: Claim, span: Span) -> Outcome<()> {
        if let Term::Known(value) = &term
            && !value.is_scalar_like()
        {
            return Err(value.mismatch("a polynomial or a number").at(span));
        }
        self.observe(&term).map_err(|failure| failure.at(span))?;
        self.statements.push(Statement { term, claim, span });
        Ok(())
    }

    /// A condition without unknowns either says nothing or leaves no solution.
    pub fn require(&mut self, holds: bool, span: Span) {
        if !holds {
            let term = Term::Known(1usize.into());
            self.statements.push(Statement {
                term,
                claim: Claim::Zero,
                span,
            });
        }
    }

    /// A value that was made elsewhere. A fraction has no value where its denominator vanishes.
    pub fn imported(&mut self, value: Value, span: Span) -> Outcome<Term> {
        if let Value::Fraction(f) = &value {
            self.state(
                Term::Known(f.denominator().clone().into()),
                Claim::Nonzero,
                span,
            )?;
        }
        Ok(Term::Known(value))
    }

    pub fn zero(&mut self, term: Term, span: Span) -> Outcome<()> {
        match term {
            Term::Known(value) if !value.is_scalar_like() => self.equations(value, span),
            _ => self.state(term, Claim::Zero, span),
        }
    }

    /// The equations that a value stands for.
    pub fn equations(&mut self, value: Value, span: Span) -> Outcome<()> {
        match (&value, value.ring()) {
            (Value::List(list), _) => list.items.iter().try_for_each(|item| self.equations(item.clone(), span)),
            (Value::Truth(_), _) => Err(Failure::new("expected an equation, but this is a boolean")
                .hint("a condition such as x > 0 must stand in the call of solve itself; elsewhere, an equation is written with one =, inside a list: [x^2 = 1]")
                .at(span)),
            (_, Some(ring)) if !value.is_scalar_like() => {
                let ideal = value.to_ideal(ring).map_err(|failure| failure.at(span))?;
                self.meet(ring, 0..ring.variables()).map_err(|failure| failure.at(span))?;
                self.has_parameter |= !ring.field().parameters().is_empty();
                self.ideals.push(ideal);
                Ok(())
            }
            _ if value.is_scalar_like() => {
                let term = self.imported(value, span)?;
                self.state(term, Claim::Zero, span)
            }
            _ => Err(value.mismatch("equations or an ideal").at(span)),
        }
    }

    /// Joins terms, whose first operator is `+` or `*`. Divisors have been stated not to vanish.
    pub fn chain(&mut self, parts: Vec<(Operator, Term)>, monitor: &Monitor) -> Outcome<Term> {
        let mut values = Vec::new();
        for (operator, term) in &parts {
            self.observe(term)?;
            if let Term::Known(value) = term {
                values.push((*operator, value));
            }
        }
        let unfit = values.iter().find(|(_, value)| !value.is_scalar_like());
        if values.len() < parts.len() || unfit.is_none() && !share_a_ring(&values) {
            if let Some((_, value)) = unfit {
                return Err(value.mismatch("a polynomial or a number"));
            }
            if parts
                .iter()
                .any(|&(operator, _)| operator == Operator::Remainder)
            {
                return Err(Failure::new("% is for integers, not for unknowns"));
            }
            return Ok(Term::Chain(Rc::new(parts)));
        }
        if let [(Operator::Multiply, first), rest @ ..] = &values[..] {
            let mut product = Value::clone(first);
            for &(operator, value) in rest {
                product = product.apply(operator, value, monitor)?;
            }
            return Ok(Term::Known(product));
        }
        let mut total = Total::default();
        for (operator, value) in values {
            monitor.check()?;
            total.add(operator, value.clone(), monitor)?;
        }
        Ok(Term::Known(total.finish().unwrap_or(0usize.into())))
    }

    pub fn difference(&mut self, left: Term, right: Term, monitor: &Monitor) -> Outcome<Term> {
        self.chain(
            vec![(Operator::Add, left), (Operator::Subtract, right)],
            monitor,
        )
    }
}

/// Whether the language's operators can join these values as they are.
fn share_a_ring(values: &[(Operator, &Value)]) -> bool {
    let Some(ring) = values.iter().find_map(|(_, value)| value.ring()) else {
        let is_irrational = |value: &Value| matches!(value, Value::Algebraic(_));
        let any = |test: &dyn Fn(&Value) -> bool| values.iter().any(|(_, value)| test(value));
        return !(any(&is_irrational) && any(&has_parameter));
    };
    values.iter().all(|(_, value)| match value {
        Value::Number(_) => true,
        Value::Element(_) | Value::Algebraic(_) => value.to_scalar(ring.field()).is_ok(),
        _ => value.ring() == Some(ring),
    })
}
