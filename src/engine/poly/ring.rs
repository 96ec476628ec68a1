//! Polynomial rings.

use super::{Order, OrderSpec, Polynomials, field_text, scalar_text};
use crate::engine::arith::{AnyField, Field, Scalar};
use crate::engine::{Error, Monitor, Result};
use itertools::Itertools;
use rustc_hash::FxHashSet;
use std::fmt;
use std::sync::Arc;

/// A field, named variables, a default order and perhaps relations. Rings that agree in all of
/// those are equal.
#[derive(Clone, Debug)]
pub struct Ring(Arc<Inner>);

#[derive(Debug)]
struct Inner {
    field: AnyField,
    names: Vec<String>,
    spec: OrderSpec,
    order: Order,
    /// For a quotient R / I, the reduced basis of I in R. Only `quotient_ring` heeds it.
    relations: Option<Arc<Polynomials>>,
    /// With the basis that was found for it, which may be empty.
    modulus: Option<(Box<dyn Modulus>, Arc<Polynomials>)>,
}

/// The ideal that the relations of a quotient ring were computed from.
pub trait Modulus: fmt::Debug + Send + Sync {
    /// Fails unless a proof shows that this is its reduced basis.
    fn require_basis(&self, basis: &Polynomials, monitor: &Monitor) -> Result<()>;
}

impl Ring {
    /// Exponents are stored densely, so a ring's variables alone take the square of this in memory.
    pub const MAX_VARIABLES: usize = 10_000;

    pub fn new(field: AnyField, names: Vec<String>, spec: OrderSpec) -> Result<Self> {
        if !(1..=Self::MAX_VARIABLES).contains(&names.len()) {
            return Err(Error::invalid(format!(
                "a ring has from 1 to {} variables",
                Self::MAX_VARIABLES
            )));
        }
        let mut seen = FxHashSet::default();
        if let Some(name) = names.iter().find(|name| !seen.insert(name.as_str())) {
            return Err(Error::invalid(format!(
                "the variable {name} is listed twice; a ring's variables must differ"
            )));
        }
        if let Some((name, _)) = field
            .generator()
            .filter(|generator| seen.contains(generator.0))
        {
            let message = format!(
                "{name} names both a variable and the generator of {}",
                field_text(&field)
            );
            return Err(Error::with_hint(
                message,
                "name the generator otherwise, as in GF(4, \"w\")",
            ));
        }
        let elements = field.named_elements();
        if let Some((name, _)) = elements.iter().find(|(name, _)| seen.contains(name)) {
            return Err(Error::with_hint(
                format!(
                    "{name} is in the field {}, so it cannot be a variable too",
                    field_text(&field)
                ),
                "what is solved for goes in [ ], and parameters go in ( ): ring R = QQ(a, b)[x, y]",
            ));
        }
        let order = spec.resolve(&names)?;
        Ok(Ring(Arc::new(Inner {
            field,
            names,
            spec,
            order,
            relations: None,
            modulus: None,
        })))
    }

    /// The quotient by the ideal with this reduced basis, which is in its ring's own order.
    pub fn modulo(modulus: Box<dyn Modulus>, basis: Polynomials) -> Ring {
        let ambient = basis.ring.clone();
        let basis = Arc::new(basis);
        debug_assert!(ambient.relations().is_none() && basis.order == *ambient.order());
        Ring(Arc::new(Inner {
            field: ambient.field().clone(),
            names: ambient.names().to_vec(),
            spec: ambient.order_spec().clone(),
            order: ambient.order().clone(),
            relations: (!basis.is_empty()).then(|| basis.clone()),
            modulus: Some((modulus, basis)),
        }))
    }

    /// Fails if unlucky primes made the relations wrong, and with them all arithmetic in this ring.
    pub fn prove_relations(&self, monitor: &Monitor) -> Result<()> {
        match &self.0.modulus {
            Some((modulus, basis)) => modulus.require_basis(basis, monitor),
            None => Ok(()),
        }
    }

    pub fn relations(&self) -> Option<&Arc<Polynomials>> {
        self.0.relations.as_ref()
    }

    /// This ring with one more variable at the end, under a name that no user can write, in grevlex.
    pub fn extended(&self) -> Ring {
        let hidden = [format!("@{}", self.variables())];
        let names: Vec<String> = self.names().iter().cloned().chain(hidden).collect();
        let order = Order::grevlex(names.len());
        Ring(Arc::new(Inner {
            field: self.field().clone(),
            names,
            spec: OrderSpec::GREVLEX,
            order,
            relations: None,
            modulus: None,
        }))
    }

    /// Whether a variable, a parameter or a generator of the field has this name.
    pub fn binds(&self, name: &str) -> bool {
        let elements = self.field().named_elements();
        self.position(name).is_some() || elements.iter().any(|&(known, _)| known == name)
    }

    pub fn field(&self) -> &AnyField {
        &self.0.field
    }

    pub fn names(&self) -> &[String] {
        &self.0.names
    }

    pub fn variables(&self) -> usize {
        self.0.names.len()
    }

    pub fn position(&self, name: &str) -> Option<usize> {
        self.names().iter().position(|known| known == name)
    }

    pub fn order(&self) -> &Order {
        &self.0.order
    }

    pub fn order_spec(&self) -> &OrderSpec {
        &self.0.spec
    }

    /// How a script would write an order on this ring.
    pub fn describe(&self, order: &Order) -> OrderSpec {
        if order == self.order() {
            self.order_spec().clone()
        } else {
            OrderSpec::describing(order, self.names())
        }
    }

    /// Fails unless `other` is the same ring.
    pub fn require_same(&self, other: &Ring) -> Result<()> {
        if self == other {
            return Ok(());
        }
        Err(Error::with_hint(
            format!("this mixes two rings: {self} and {other}"),
            "convert(value, R) moves a value to the ring R, matching variables by name",
        ))
    }
}

impl PartialEq for Ring {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || self.field() == other.field()
                && self.names() == other.names()
                && self.order().agrees_with(other.order())
                && match (self.relations(), other.relations()) {
                    (Some(own), Some(others)) => own.iter().eq(others.iter()),
                    (own, others) => own.is_none() && others.is_none(),
                }
    }
}

impl fmt::Display for Ring {
    /// As in a `ring` statement.
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(
            f,
            "{}[{}]",
            field_text(self.field()),
            self.names().join(", ")
        )?;
        if let Some(basis) = self.relations() {
            write!(f, " / ideal({})", basis.iter().format(", "))?;
        }
        if self.0.spec == OrderSpec::GREVLEX {
            Ok(())
        } else {
            write!(f, ", {}", self.0.spec)
        }
    }
}

impl AnyField {
    /// A rational number as an element of this field.
    pub fn element(&self, number: &Scalar) -> Result<Scalar> {
        self.import(number).ok_or_else(|| {
            let field = field_text(self);
            let p = self.characteristic();
            Error::invalid(format!(
                "{} does not exist in {field}: its denominator is a multiple of {p}",
                scalar_text(self, number)
            ))
        })
    }

    /// An element of `source` in this field. A prime field's element moves as the integer that it prints as.
    pub fn element_from(&self, source: &AnyField, element: &Scalar) -> Result<Scalar> {
        if element.as_rational().is_none() && !self.takes(source) {
            let text = scalar_text(source, element);
            let field = field_text(self);
            return Err(Error::invalid(format!(
                "{text} is in {} and has no meaning in {field}",
                field_text(source)
            )));
        }
        self.element(element)
    }
}
