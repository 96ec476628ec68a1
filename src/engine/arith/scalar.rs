//! The form in which an element of any field is stored and exchanged.

use super::{Fraction, Rational};
use std::sync::Arc;

/// An element of some field, which alone knows how to compute with it.
///
/// Each element has one form, the first of these that fits, so equal elements are `==`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Scalar {
    /// An element of QQ, or the residue of least absolute value in characteristic p.
    Rational(Rational),
    /// Coefficients of the powers of an extension's generator, lowest first: two or more, the
    /// last not zero.
    Coordinates(Arc<Vec<Rational>>),
    /// A fraction in which a parameter occurs.
    Fraction(Arc<Fraction>),
}

impl Scalar {
    pub const ZERO: Scalar = Scalar::Rational(Rational::ZERO);
    pub const ONE: Scalar = Scalar::Rational(Rational::ONE);

    /// The element whose powers an extension's coordinates refer to.
    pub fn generator() -> Self {
        Self::from_coordinates(vec![Rational::ZERO, Rational::ONE])
    }

    pub fn from_coordinates(mut coordinates: Vec<Rational>) -> Self {
        while coordinates.last().is_some_and(Rational::is_zero) {
            coordinates.pop();
        }
        match coordinates.len() {
            0 | 1 => Scalar::Rational(coordinates.pop().unwrap_or(Rational::ZERO)),
            _ => Scalar::Coordinates(Arc::new(coordinates)),
        }
    }

    /// The coefficients of the powers of the generator.
    ///
    /// # Panics
    /// If a parameter occurs: the caller has established that the field has none.
    pub fn coordinates(&self) -> &[Rational] {
        match self {
            Scalar::Rational(number) => std::slice::from_ref(number),
            Scalar::Coordinates(coordinates) => coordinates,
            Scalar::Fraction(_) => panic!("a fraction in parameters has no coordinates"),
        }
    }

    /// The number, if this element lies in QQ or in the prime field.
    #[inline]
    pub fn as_rational(&self) -> Option<&Rational> {
        match self {
            Scalar::Rational(number) => Some(number),
            Scalar::Coordinates(_) | Scalar::Fraction(_) => None,
        }
    }

    /// The number that an element of QQ or of a prime field is.
    ///
    /// # Panics
    /// For any other element: the caller has established the field.
    #[inline]
    pub fn expect_rational(&self) -> &Rational {
        self.as_rational()
            .expect("the field is QQ or a prime field")
    }

    /// The length of the longest integer in it.
    pub fn bits(&self) -> u64 {
        match self {
            Scalar::Rational(number) => number.bits(),
            Scalar::Coordinates(all) => all.iter().map(Rational::bits).max().unwrap_or(0),
            Scalar::Fraction(fraction) => {
                let lengths = fraction.coefficients().map(Scalar::bits);
                lengths.max().unwrap_or(0)
            }
        }
    }

    /// How many rational numbers it is made of.
    pub fn parts(&self) -> usize {
        match self {
            Scalar::Rational(_) => 1,
            Scalar::Coordinates(all) => all.len(),
            Scalar::Fraction(fraction) => fraction.coefficients().map(Scalar::parts).sum(),
        }
    }

    pub fn is_zero(&self) -> bool {
        matches!(self, Scalar::Rational(number) if number.is_zero())
    }

    pub fn is_one(&self) -> bool {
        matches!(self, Scalar::Rational(number) if number.is_one())
    }
}

impl From<Rational> for Scalar {
    fn from(number: Rational) -> Self {
        Scalar::Rational(number)
    }
}

impl From<i64> for Scalar {
    fn from(n: i64) -> Self {
        Scalar::Rational(n.into())
    }
}
