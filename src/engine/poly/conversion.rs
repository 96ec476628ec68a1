//! Moving polynomials between rings, where a variable of one may be a parameter of the other.

use super::{Monomials, OrderSpec, Polynomial, Ring, monomial};
use crate::engine::abandon::checkpoint;
use crate::engine::arith::{AnyField, Field, Scalar, Terms};
use crate::engine::{Error, Result};
use std::collections::BTreeMap;

/// What a name is in the ring that a polynomial moves to.
#[derive(Clone, Copy)]
enum Role {
    Variable(usize),
    Parameter(usize),
}

/// The role in `ring` of each of `names`.
struct Renaming<'a> {
    names: &'a [String],
    roles: Vec<Option<Role>>,
    ring: &'a Ring,
}

/// A monomial in the variables and the parameters of the ring that a polynomial moves to.
#[derive(Clone)]
struct Moved {
    variables: Vec<u32>,
    parameters: Vec<u32>,
}

impl<'a> Renaming<'a> {
    fn new(names: &'a [String], ring: &'a Ring) -> Self {
        let role = |name: &String| {
            let parameter = ring.field().parameters().iter().position(|own| own == name);
            ring.position(name)
                .map(Role::Variable)
                .or(parameter.map(Role::Parameter))
        };
        let roles = names.iter().map(role).collect();
        Renaming { names, roles, ring }
    }

    fn one(&self) -> Moved {
        Moved {
            variables: vec![0; self.ring.variables()],
            parameters: vec![0; self.ring.field().parameters().len()],
        }
    }

    /// `start`, in which none of the names occurs, times a monomial in them.
    fn times(&self, mut start: Moved, m: &[u32]) -> Result<Moved> {
        for (position, exponent) in monomial::powers(m) {
            match self.roles[position] {
                Some(Role::Variable(own)) => start.variables[own] = exponent,
                Some(Role::Parameter(own)) => start.parameters[own] = exponent,
                None => {
                    let name = &self.names[position];
                    return Err(Error::invalid(format!(
                        "{} has no variable {name}",
                        self.ring
                    )));
                }
            }
        }
        Ok(start)
    }
}

impl Ring {
    /// The ring over the constants, in grevlex, whose variables are these and then the parameters.
    pub fn flattened(&self) -> Result<Ring> {
        let names = [self.names(), self.field().parameters()].concat();
        Ring::new(self.field().constants().clone(), names, OrderSpec::GREVLEX)
    }
}

impl Polynomial {
    /// A numerator or denominator as an element of `ring`, whose variables are the parameters and
    /// whose order is grevlex.
    pub fn of_parameters(ring: &Ring, terms: &Terms) -> Self {
        let monomials = Monomials::collect(ring.variables(), terms.iter().map(|(m, _)| m));
        Self::from_sorted(ring, ring.order(), monomials, terms.coefficients.clone())
    }

    /// The inverse of [`of_parameters`](Self::of_parameters).
    pub fn to_terms(&self) -> Terms {
        Terms {
            exponents: self.monomials().iter().flatten().copied().collect(),
            coefficients: self.coefficients().to_vec(),
        }
    }

    /// The least polynomial in the parameters whose product with this has no denominators.
    pub fn common_denominator(&self) -> Scalar {
        let field = self.field();
        self.coefficients().iter().fold(Scalar::ONE, |common, c| {
            let own = field.denominator(c);
            field.mul(&common, &field.denominator(&field.div(&common, &own)))
        })
    }

    /// The multiple without denominators, in `ring`, where the parameters may be variables.
    pub fn cleared_into(&self, ring: &Ring) -> Result<Self> {
        self.scaled(&self.common_denominator()).convert(ring)
    }

    /// For a polynomial without parameters: the same in `ring`, whose field is the prime field and
    /// whose variables are these, followed by one for the field's generator if it has one.
    pub fn over_prime_field(&self, ring: &Ring) -> Self {
        let mut monomials = Monomials::new(ring.variables());
        let mut coefficients = Vec::new();
        for (m, coefficient) in self.terms() {
            for (power, coordinate) in (0..).zip(coefficient.coordinates()) {
                monomials.push(&[m, &[power]].concat()[..ring.variables()]);
                coefficients.push(Scalar::from(coordinate.clone()));
            }
        }
        Self::from_terms(ring, ring.order(), &monomials, &coefficients)
    }

    /// The same polynomial in another ring, with variables and parameters matched by name.
    pub fn convert(&self, ring: &Ring) -> Result<Self> {
        let source = self.field().constants();
        let target = ring.field().constants();
        self.convert_with(ring, &|constant| target.element_from(source, constant))
    }

    /// As [`convert`](Self::convert), with `carry` to take constants to the other ring's.
    pub fn convert_with(
        &self,
        ring: &Ring,
        carry: &dyn Fn(&Scalar) -> Result<Scalar>,
    ) -> Result<Self> {
        let variables = Renaming::new(self.ring().names(), ring);
        let parameters = Renaming::new(self.field().parameters(), ring);
        let is_fraction = |c: &Scalar| matches!(c, Scalar::Fraction(_));
        let stays = |role: &Option<Role>| !matches!(role, Some(Role::Parameter(_)));
        if variables.roles.iter().all(stays) && !self.coefficients().iter().any(is_fraction) {
            return self.map_terms(ring, |m, c| {
                Ok((variables.times(variables.one(), m)?.variables, carry(c)?))
            });
        }

        // For each denominator and each monomial in the new variables, the terms of its numerator.
        let mut groups = BTreeMap::<_, BTreeMap<_, Vec<_>>>::new();
        for (m, coefficient) in self.terms() {
            checkpoint();
            let start = variables.times(variables.one(), m)?;
            let Scalar::Fraction(fraction) = coefficient else {
                let terms = groups
                    .entry(None)
                    .or_default()
                    .entry(start.variables)
                    .or_default();
                terms.push((start.parameters, carry(coefficient)?));
                continue;
            };
            let below = Some(&fraction.denominator).filter(|terms| !terms.is_constant());
            let group = groups.entry(below).or_default();
            for (own, constant) in fraction.numerator.iter() {
                let moved = parameters.times(start.clone(), own)?;
                let terms = group.entry(moved.variables).or_default();
                terms.push((moved.parameters, carry(constant)?));
            }
        }

        let mut monomials = Monomials::new(ring.variables());
        let mut coefficients = Vec::new();
        for (below, numerators) in groups {
            let below = below.map(|terms| moved_denominator(terms, &parameters, carry));
            let scale = ring.field().inv(&below.transpose()?.unwrap_or(Scalar::ONE));
            for (m, terms) in numerators {
                monomials.push(&m);
                coefficients.push(ring.field().mul(&element(ring.field(), terms), &scale));
            }
        }
        Ok(Self::from_terms(
            ring,
            ring.order(),
            &monomials,
            &coefficients,
        ))
    }
}

/// The sum of terms with different monomials in the parameters.
fn element(field: &AnyField, mut terms: Vec<(Vec<u32>, Scalar)>) -> Scalar {
    let AnyField::Fractions(fractions) = field else {
        return terms.pop().map_or(Scalar::ZERO, |(_, constant)| constant);
    };
    fractions.polynomial(Terms::new(terms.iter().map(|(m, c)| (&m[..], c.clone()))))
}

fn moved_denominator(
    terms: &Terms,
    parameters: &Renaming,
    carry: &dyn Fn(&Scalar) -> Result<Scalar>,
) -> Result<Scalar> {
    let ring = parameters.ring;
    let mut moved_terms = Vec::new();
    for (m, constant) in terms.iter() {
        let moved = parameters.times(parameters.one(), m)?;
        if let Some((variable, _)) = monomial::powers(&moved.variables).next() {
            let name = &ring.names()[variable];
            return Err(Error::with_hint(
                format!("{name} stands in a denominator, but is a variable of {ring}"),
                "numerator(f) has no denominators",
            ));
        }
        moved_terms.push((moved.parameters, carry(constant)?));
    }
    Some(element(ring.field(), moved_terms))
        .filter(|denominator| !denominator.is_zero())
        .ok_or(Error::DivisionByZero)
}
