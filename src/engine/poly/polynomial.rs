//! Polynomials in several variables, and the operations that take one pass over the terms.

use super::{Monomials, Order, Ring, monomial};
use crate::engine::arith::{AnyField, Field, Scalar};
use crate::engine::{Error, Result};
use std::borrow::Cow;
use std::cmp::Ordering;
use std::collections::BTreeMap;

/// Nonzero terms, descending in `order`. Equality ignores the order.
#[derive(Clone, Debug)]
pub struct Polynomial {
    ring: Ring,
    order: Order,
    monomials: Monomials,
    coefficients: Vec<Scalar>,
}

impl Polynomial {
    /// For terms that are already nonzero, distinct and descending.
    pub fn from_sorted(
        ring: &Ring,
        order: &Order,
        monomials: Monomials,
        coefficients: Vec<Scalar>,
    ) -> Self {
        Polynomial {
            ring: ring.clone(),
            order: order.clone(),
            monomials,
            coefficients,
        }
    }

    /// The sum of any terms.
    pub fn from_terms(
        ring: &Ring,
        order: &Order,
        monomials: &Monomials,
        coefficients: &[Scalar],
    ) -> Self {
        let mut sum = Self::from_sorted(ring, order, Monomials::new(ring.variables()), Vec::new());
        for like in order
            .descending(monomials)
            .chunk_by(|&a, &b| monomials[a as usize] == monomials[b as usize])
        {
            let add = |sum: Scalar, &i: &u32| ring.field().add(&sum, &coefficients[i as usize]);
            sum.push(
                &monomials[like[0] as usize],
                like[1..]
                    .iter()
                    .fold(coefficients[like[0] as usize].clone(), add),
            );
        }
        sum
    }

    pub fn zero(ring: &Ring) -> Self {
        Self::from_sorted(
            ring,
            ring.order(),
            Monomials::new(ring.variables()),
            Vec::new(),
        )
    }

    pub fn term(ring: &Ring, m: &[u32], coefficient: Scalar) -> Self {
        let mut term = Self::zero(ring);
        term.push(m, coefficient);
        term
    }

    pub fn monomial(ring: &Ring, m: &[u32]) -> Self {
        Self::term(ring, m, Scalar::ONE)
    }

    pub fn constant(ring: &Ring, value: Scalar) -> Self {
        Self::term(ring, &vec![0; ring.variables()], value)
    }

    pub fn one(ring: &Ring) -> Self {
        Self::constant(ring, Scalar::ONE)
    }

    pub fn variable(ring: &Ring, variable: usize) -> Self {
        Self::monomial(ring, &monomial::power(ring.variables(), variable, 1))
    }

    /// The polynomial in one variable with these coefficients, lowest first.
    pub fn from_univariate(ring: &Ring, variable: usize, coefficients: &[Scalar]) -> Self {
        let mut f = Self::zero(ring);
        for (exponent, coefficient) in coefficients.iter().enumerate().rev() {
            f.push(
                &monomial::power(ring.variables(), variable, exponent as u32),
                coefficient.clone(),
            );
        }
        f
    }

    /// The zero polynomial with this one's ring and order.
    pub fn empty_like(&self) -> Self {
        Self::from_sorted(
            &self.ring,
            &self.order,
            Monomials::new(self.ring.variables()),
            Vec::new(),
        )
    }

    /// Appends a term that is below all others, unless it is zero.
    pub fn push(&mut self, m: &[u32], coefficient: Scalar) {
        if !coefficient.is_zero() {
            self.monomials.push(m);
            self.coefficients.push(coefficient);
        }
    }

    pub fn ring(&self) -> &Ring {
        &self.ring
    }

    pub fn field(&self) -> &AnyField {
        self.ring.field()
    }

    pub fn order(&self) -> &Order {
        &self.order
    }

    pub fn monomials(&self) -> &Monomials {
        &self.monomials
    }

    pub fn coefficients(&self) -> &[Scalar] {
        &self.coefficients
    }

    /// The number of terms.
    pub fn len(&self) -> usize {
        self.coefficients.len()
    }

    pub fn is_zero(&self) -> bool {
        self.coefficients.is_empty()
    }

    pub fn terms(
        &self,
    ) -> std::iter::Zip<std::slice::ChunksExact<'_, u32>, std::slice::Iter<'_, Scalar>> {
        self.monomials.iter().zip(&self.coefficients)
    }

    pub fn lead(&self) -> Option<(&[u32], &Scalar)> {
        self.terms().next()
    }

    pub fn coefficient(&self, m: &[u32]) -> Scalar {
        self.terms()
            .find(|term| term.0 == m)
            .map_or(Scalar::ZERO, |term| term.1.clone())
    }

    pub fn as_constant(&self) -> Option<Scalar> {
        self.lead().map_or(Some(Scalar::ZERO), |(m, coefficient)| {
            monomial::is_one(m).then(|| coefficient.clone())
        })
    }

    pub fn as_monomial(&self) -> Option<&[u32]> {
        self.lead()
            .filter(|lead| self.len() == 1 && lead.1.is_one())
            .map(|lead| lead.0)
    }

    pub fn as_variable(&self) -> Option<usize> {
        self.as_monomial()
            .filter(|m| monomial::degree(m) == 1)?
            .iter()
            .position(|&e| e == 1)
    }

    /// The total degree; `None` for zero.
    pub fn degree(&self) -> Option<u64> {
        self.monomials.iter().map(monomial::degree).max()
    }

    /// The degree in one variable; zero for zero.
    pub fn degree_in(&self, variable: usize) -> u32 {
        self.monomials
            .iter()
            .map(|m| m[variable])
            .max()
            .unwrap_or(0)
    }

    /// The variables that occur.
    pub fn support(&self) -> Vec<usize> {
        monomial::powers(&self.monomials.lcm())
            .map(|power| power.0)
            .collect()
    }

    /// The coefficients, lowest first, of a polynomial in which only `variable` occurs.
    pub fn to_univariate(&self, variable: usize) -> Vec<Scalar> {
        let mut coefficients =
            vec![Scalar::ZERO; self.lead().map_or(0, |lead| lead.0[variable] as usize + 1)];
        self.terms()
            .for_each(|(m, coefficient)| coefficients[m[variable] as usize] = coefficient.clone());
        coefficients
    }

    /// What multiplies `variable^exponent`.
    pub fn coefficient_of_power(&self, variable: usize, exponent: u32) -> Self {
        let mut part = self.empty_like();
        for (m, coefficient) in self.terms().filter(|term| term.0[variable] == exponent) {
            part.push(
                &monomial::with_exponent(m, variable, 0),
                coefficient.clone(),
            );
        }
        part
    }

    /// What multiplies each power of `variable` that occurs.
    pub fn by_powers_of(&self, variable: usize) -> BTreeMap<u32, Self> {
        let mut parts = BTreeMap::new();
        for (m, coefficient) in self.terms() {
            let part = parts
                .entry(m[variable])
                .or_insert_with(|| self.empty_like());
            part.push(
                &monomial::with_exponent(m, variable, 0),
                coefficient.clone(),
            );
        }
        parts
    }

    pub fn in_order(&self, order: &Order) -> Cow<'_, Self> {
        if self.order == *order {
            return Cow::Borrowed(self);
        }
        Cow::Owned(Self::from_terms(
            &self.ring,
            order,
            &self.monomials,
            &self.coefficients,
        ))
    }

    /// The sum of the terms that `change` makes of these, in any ring.
    pub fn map_terms(
        &self,
        ring: &Ring,
        mut change: impl FnMut(&[u32], &Scalar) -> Result<(Vec<u32>, Scalar)>,
    ) -> Result<Self> {
        let mut monomials = Monomials::new(ring.variables());
        let mut coefficients = Vec::with_capacity(self.len());
        for (m, coefficient) in self.terms() {
            let (m, coefficient) = change(m, coefficient)?;
            monomials.push(&m);
            coefficients.push(coefficient);
        }
        Ok(Self::from_terms(
            ring,
            ring.order(),
            &monomials,
            &coefficients,
        ))
    }

    /// The same polynomial in a ring with more or fewer variables at the end, which must not occur.
    pub fn resized(&self, ring: &Ring) -> Self {
        let resize = |m: &[u32]| {
            m.iter()
                .copied()
                .chain(std::iter::repeat(0))
                .take(ring.variables())
                .collect::<Vec<_>>()
        };
        Self::from_terms(
            ring,
            ring.order(),
            &Monomials::collect(ring.variables(), self.monomials.iter().map(resize)),
            &self.coefficients,
        )
    }

    pub fn scaled(&self, factor: &Scalar) -> Self {
        if factor.is_zero() {
            return self.empty_like();
        }
        let coefficients = self
            .coefficients
            .iter()
            .map(|c| self.field().mul(c, factor))
            .collect();
        Self::from_sorted(
            &self.ring,
            &self.order,
            self.monomials.clone(),
            coefficients,
        )
    }

    pub fn neg(&self) -> Self {
        self.scaled(&self.field().integer(-1))
    }

    pub fn monic(&self) -> Self {
        self.lead().map_or_else(
            || self.clone(),
            |lead| self.scaled(&self.field().inv(lead.1)),
        )
    }

    pub fn times_term(&self, m: &[u32], factor: &Scalar) -> Result<Self> {
        let mut product = self.empty_like();
        for (own, coefficient) in self.terms() {
            product.push(
                &monomial::product(own, m)?,
                self.field().mul(coefficient, factor),
            );
        }
        Ok(product)
    }

    /// The order for a result: the one that both have or that the only one with several terms has, else the ring's.
    pub fn shared_order<'a>(&'a self, other: &'a Self) -> &'a Order {
        match (self.len() > 1, other.len() > 1) {
            _ if self.order == other.order => &self.order,
            (true, false) => &self.order,
            (false, true) => &other.order,
            _ => self.ring.order(),
        }
    }

    /// The sum of two polynomials of one ring.
    pub fn add(&self, other: &Self) -> Self {
        let order = self.shared_order(other);
        let left = self.in_order(order);
        let right = other.in_order(order);
        let mut sum = left.empty_like();
        let mut left = left.terms().peekable();
        let mut right = right.terms().peekable();
        while let (Some(&(a, x)), Some(&(b, y))) = (left.peek(), right.peek()) {
            let comparison = order.compare(a, b);
            match comparison {
                Ordering::Greater => sum.push(a, x.clone()),
                Ordering::Less => sum.push(b, y.clone()),
                Ordering::Equal => sum.push(a, self.field().add(x, y)),
            }
            left.next_if(|_| comparison.is_ge());
            right.next_if(|_| comparison.is_le());
        }
        left.chain(right)
            .for_each(|(m, coefficient)| sum.push(m, coefficient.clone()));
        sum
    }

    pub fn sub(&self, other: &Self) -> Self {
        self.add(&other.neg())
    }

    pub fn derivative(&self, variable: usize) -> Self {
        let mut derivative = self.empty_like();
        for (m, coefficient) in self.terms().filter(|term| term.0[variable] > 0) {
            let factor = self.field().integer(m[variable].into());
            derivative.push(
                &monomial::with_exponent(m, variable, m[variable] - 1),
                self.field().mul(coefficient, &factor),
            );
        }
        derivative
    }

    pub fn is_homogeneous(&self) -> bool {
        itertools::Itertools::all_equal(&mut self.monomials.iter().map(monomial::degree))
    }

    /// Raises each term to the full degree with powers of `variable`.
    pub fn homogenised(&self, variable: usize) -> Result<Self> {
        let degree = self.degree().unwrap_or(0);
        self.map_terms(&self.ring, |m, coefficient| {
            let exponent = i32::try_from(u64::from(m[variable]) + degree - monomial::degree(m));
            let exponent = exponent.map_err(|_| Error::ExponentOverflow)? as u32;
            Ok((
                monomial::with_exponent(m, variable, exponent),
                coefficient.clone(),
            ))
        })
    }

    /// Orders polynomials by their terms from the top down, for sorting results.
    pub fn compare(&self, other: &Self) -> Ordering {
        let other = other.in_order(&self.order);
        let by_term = self
            .terms()
            .zip(other.terms())
            .map(|(a, b)| self.order.compare(a.0, b.0).then_with(|| a.1.cmp(b.1)));
        by_term
            .chain([self.len().cmp(&other.len())])
            .find(|decision| decision.is_ne())
            .unwrap_or(Ordering::Equal)
    }
}

impl PartialEq for Polynomial {
    fn eq(&self, other: &Self) -> bool {
        self.ring == other.ring
            && self.len() == other.len()
            && self.terms().eq(other.in_order(&self.order).terms())
    }
}
