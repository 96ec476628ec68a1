//! The form in which an element of any field is stored and exchanged.

use super::Rational;
use std::sync::Arc;

/// An element of some field, which alone knows how to compute with it. Each element has one form.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Scalar {
    /// An element of QQ, or the residue of least absolute value in characteristic p.
    Rational(Rational),
    /// Coefficients of the powers of an extension's generator, lowest first: two or more, the last not zero.
    Coordinates(Arc<Vec<Rational>>),
}

impl Scalar {
    pub const ZERO: Scalar = Scalar::Rational(Rational::ZERO);
    pub const ONE: Scalar = Scalar::Rational(Rational::ONE);

    pub fn from_coordinates(mut coordinates: Vec<Rational>) -> Self {
        while coordinates.last().is_some_and(Rational::is_zero) {
            coordinates.pop();
        }
        match coordinates.len() {
            0 | 1 => Scalar::Rational(coordinates.pop().unwrap_or(Rational::ZERO)),
            _ => Scalar::Coordinates(Arc::new(coordinates)),
        }
    }

    pub fn coordinates(&self) -> &[Rational] {
        match self {
            Scalar::Rational(number) => std::slice::from_ref(number),
            Scalar::Coordinates(coordinates) => coordinates,
        }
    }

    /// The number itself, for an element of QQ or of a prime field.
    pub fn rational(&self) -> &Rational {
        &self.coordinates()[0]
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
