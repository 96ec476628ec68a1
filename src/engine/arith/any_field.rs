//! A field chosen at run time.
//!
//! Code that treats fields differently asks for what it needs: [`AnyField::is_finite`],
//! [`AnyField::is_perfect`], or a `match` on [`Kind`] without a wildcard. So after a new variant is
//! added here, the compiler lists every place that must say what to do with it.

use super::integer::{self, Int, Nat, UnsignedAbs};
use super::{Extension, Field, FractionField, NumberField, Rational, Scalar, Zp};
use crate::engine::{Error, Result};
use fastrand::Rng;
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum AnyField {
    Rationals,
    SmallPrime(Zp),
    LargePrime(Arc<Int>),
    /// GF(pᵏ) for k > 1.
    Extension(Arc<Extension>),
    Numbers(Arc<NumberField>),
    Fractions(Arc<FractionField>),
}

/// The fields that call for different mathematics.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Rationals,
    Finite,
    /// QQ with some algebraic numbers.
    Numbers,
    /// Fractions in parameters, with constants from a field of another kind.
    Fractions,
}

impl AnyField {
    /// The length of the largest size of a finite field.
    pub const MAX_BITS: usize = 1 << 14;

    /// Asked before any test for a prime, which could take hours.
    pub fn admit_size(size: &Nat) -> Result<()> {
        if *size <= Nat::ONE << Self::MAX_BITS {
            return Ok(());
        }
        Err(Error::invalid(format!(
            "a field can have at most 2^{} elements",
            Self::MAX_BITS
        )))
    }

    /// GF(p), for a `p` known to be prime.
    pub fn prime(p: &Nat) -> Self {
        match i32::try_from(p) {
            Ok(small) => AnyField::SmallPrime(Zp::new(small as u32)),
            Err(_) => AnyField::LargePrime(Arc::new(p.clone().into())),
        }
    }

    pub fn kind(&self) -> Kind {
        match self {
            AnyField::Rationals => Kind::Rationals,
            AnyField::SmallPrime(_) | AnyField::LargePrime(_) | AnyField::Extension(_) => {
                Kind::Finite
            }
            AnyField::Numbers(_) => Kind::Numbers,
            AnyField::Fractions(_) => Kind::Fractions,
        }
    }

    /// Whether this is QQ itself. Nothing follows from a no.
    pub fn is_rationals(&self) -> bool {
        self.kind() == Kind::Rationals
    }

    /// If so, elements cannot swell, and jobs run in the field itself.
    pub fn is_finite(&self) -> bool {
        self.kind() == Kind::Finite
    }

    /// Whether no irreducible polynomial has a multiple root.
    pub fn is_perfect(&self) -> bool {
        match self.kind() {
            Kind::Rationals | Kind::Finite | Kind::Numbers => true,
            Kind::Fractions => self.characteristic().is_zero(),
        }
    }

    /// Whether this is QQ or GF(p), so that every element is a [`Scalar::Rational`].
    pub fn is_prime_field(&self) -> bool {
        match self {
            AnyField::Rationals | AnyField::SmallPrime(_) | AnyField::LargePrime(_) => true,
            AnyField::Extension(_) | AnyField::Numbers(_) | AnyField::Fractions(_) => false,
        }
    }

    /// The field of constants, if that is a number field.
    pub fn numbers(&self) -> Option<&NumberField> {
        match self.constants() {
            AnyField::Numbers(numbers) => Some(numbers),
            _ => None,
        }
    }

    /// Whether the elements of `other` can be imported as they are stored. Every field takes
    /// rational numbers.
    pub fn takes(&self, other: &AnyField) -> bool {
        self == other
            || other.is_rationals()
            || self.constants() == other
            || other.is_prime_field() && other.characteristic() == self.characteristic()
    }

    /// The field in which elements of both should meet: `other` if it is larger, else this one.
    pub fn wider<'a>(&'a self, other: &'a AnyField) -> &'a AnyField {
        if other.takes(self) { other } else { self }
    }

    /// `base^exponent`, refused if the result would be too long.
    pub fn checked_pow(&self, base: &Scalar, exponent: &Nat) -> Result<Scalar> {
        let times = exponent.to_f64().value();
        match (self.kind(), base) {
            (Kind::Finite, _) => {}
            (_, Scalar::Rational(number)) if number.is_zero() || number.abs().is_one() => {}
            (Kind::Fractions, Scalar::Rational(_) | Scalar::Coordinates(_)) => {
                return self.constants().checked_pow(base, exponent);
            }
            (_, Scalar::Rational(number)) => {
                let log = |n: Int| n.to_f64().value().abs().log2().min(number.bits() as f64);
                let height = log(number.numerator()).max(log(number.denominator()));
                Rational::admit_bits(height * times)?;
                let exponent = usize::try_from(exponent).unwrap_or(usize::MAX);
                return Ok(number.pow(exponent).into());
            }
            (_, Scalar::Coordinates(_)) => Rational::admit_bits(base.bits() as f64 * times)?,
            (_, Scalar::Fraction(fraction)) => fraction.admit_power(times)?,
        }
        Ok(self.pow(base, exponent))
    }

    /// QQ or GF(p).
    pub fn prime_field(&self) -> AnyField {
        let constants = self.constants();
        constants
            .extension()
            .map_or(constants, |extension| &extension.base)
            .clone()
    }

    /// How GF(pᵏ) or a number field comes from its prime field.
    pub fn extension(&self) -> Option<&Extension> {
        match self {
            AnyField::Extension(extension) => Some(extension),
            AnyField::Numbers(numbers) => Some(&numbers.extension),
            _ => None,
        }
    }

    /// The modulus of GF(pᵏ), lowest coefficient first.
    pub fn modulus(&self) -> Option<&[Scalar]> {
        match self {
            AnyField::Extension(extension) => Some(&extension.modulus),
            _ => None,
        }
    }

    /// The generator of GF(pᵏ), with its name.
    pub fn generator(&self) -> Option<(&str, Scalar)> {
        let AnyField::Extension(extension) = self.constants() else {
            return None;
        };
        Some((&extension.generator_name, Scalar::generator()))
    }

    /// The elements that print under a name: generators, and then parameters.
    pub fn named_elements(&self) -> Vec<(&str, Scalar)> {
        match self {
            AnyField::Rationals | AnyField::SmallPrime(_) | AnyField::LargePrime(_) => Vec::new(),
            AnyField::Extension(_) => self.generator().into_iter().collect(),
            AnyField::Numbers(numbers) => {
                let named = numbers.generators.iter().filter(|number| number.is_named);
                named
                    .map(|number| (number.text.as_str(), number.element.clone()))
                    .collect()
            }
            AnyField::Fractions(fractions) => {
                let mut named = fractions.base.named_elements();
                for (position, name) in fractions.parameters.iter().enumerate() {
                    named.push((name, fractions.parameter(position)));
                }
                named
            }
        }
    }
}

/// An element of a prime field below 2³¹.
fn small(a: &Scalar) -> i32 {
    a.expect_rational().to_i64().unwrap_or(0) as i32
}

/// An element of any prime field of positive characteristic.
fn residue(a: &Scalar) -> Int {
    a.expect_rational().numerator()
}

fn large(n: &Int, p: &Int) -> Scalar {
    Rational::from(&integer::centred(n, p)).into()
}

impl Field for AnyField {
    type Elem = Scalar;

    fn zero(&self) -> Scalar {
        Scalar::ZERO
    }

    fn one(&self) -> Scalar {
        Scalar::ONE
    }

    fn is_zero(&self, a: &Scalar) -> bool {
        a.is_zero()
    }

    fn integer(&self, n: i64) -> Scalar {
        self.import(&n.into()).unwrap_or(Scalar::ZERO)
    }

    fn add(&self, a: &Scalar, b: &Scalar) -> Scalar {
        match self {
            AnyField::Rationals => (a.expect_rational() + b.expect_rational()).into(),
            AnyField::SmallPrime(zp) => zp.export(&zp.add(&small(a), &small(b))),
            AnyField::LargePrime(p) => large(&(residue(a) + residue(b)), p),
            AnyField::Extension(extension) => extension.add(a, b),
            AnyField::Numbers(numbers) => numbers.extension.add(a, b),
            AnyField::Fractions(fractions) => fractions.add(a, b),
        }
    }

    fn neg(&self, a: &Scalar) -> Scalar {
        match self {
            AnyField::Rationals | AnyField::LargePrime(_) => (-a.expect_rational()).into(),
            AnyField::SmallPrime(zp) => zp.export(&zp.neg(&small(a))),
            AnyField::Extension(extension) => extension.neg(a),
            AnyField::Numbers(numbers) => numbers.extension.neg(a),
            AnyField::Fractions(fractions) => fractions.mul(a, &self.integer(-1)),
        }
    }

    fn mul(&self, a: &Scalar, b: &Scalar) -> Scalar {
        match self {
            AnyField::Rationals => (a.expect_rational() * b.expect_rational()).into(),
            AnyField::SmallPrime(zp) => zp.export(&zp.mul(&small(a), &small(b))),
            AnyField::LargePrime(p) => large(&(residue(a) * residue(b)), p),
            AnyField::Extension(extension) => extension.mul(a, b),
            AnyField::Numbers(numbers) => numbers.extension.mul(a, b),
            AnyField::Fractions(fractions) => fractions.mul(a, b),
        }
    }

    fn mul_add(&self, sum: &Scalar, a: &Scalar, b: &Scalar) -> Scalar {
        match self {
            _ if a.is_zero() || b.is_zero() => sum.clone(),
            AnyField::LargePrime(p) => large(&(residue(a) * residue(b) + residue(sum)), p),
            _ => self.add(sum, &self.mul(a, b)),
        }
    }

    fn inv(&self, a: &Scalar) -> Scalar {
        match self {
            AnyField::Rationals => {
                let inverse = a.expect_rational().inverse();
                inverse.map_or(Scalar::ZERO, Scalar::from)
            }
            AnyField::SmallPrime(zp) => zp.export(&zp.inv(&small(a))),
            AnyField::LargePrime(p) => {
                let inverse = integer::inverse_modulo(&residue(a), p);
                large(&inverse.unwrap_or_default(), p)
            }
            AnyField::Extension(extension) => extension.inv(a),
            AnyField::Numbers(numbers) => numbers.extension.inv(a),
            AnyField::Fractions(fractions) => fractions.inv(a),
        }
    }

    fn characteristic(&self) -> Nat {
        match self {
            AnyField::Rationals | AnyField::Numbers(_) => Nat::ZERO,
            AnyField::SmallPrime(zp) => zp.characteristic(),
            AnyField::LargePrime(p) => (&**p).unsigned_abs(),
            AnyField::Extension(extension) => extension.base.characteristic(),
            AnyField::Fractions(fractions) => fractions.base.characteristic(),
        }
    }

    fn size(&self) -> Option<Nat> {
        match self {
            AnyField::Rationals | AnyField::Numbers(_) | AnyField::Fractions(_) => None,
            AnyField::SmallPrime(_) | AnyField::LargePrime(_) => Some(self.characteristic()),
            AnyField::Extension(extension) => Some(self.characteristic().pow(extension.degree())),
        }
    }

    fn random(&self, rng: &mut Rng) -> Scalar {
        match self {
            AnyField::Rationals | AnyField::Numbers(_) => i64::from(rng.i16(..)).into(),
            AnyField::SmallPrime(zp) => zp.export(&zp.random(rng)),
            AnyField::LargePrime(p) => {
                let n = integer::random_below(&self.characteristic(), rng);
                large(&n.into(), p)
            }
            AnyField::Extension(extension) => {
                let coordinate = |_| extension.base.random(rng).expect_rational().clone();
                Scalar::from_coordinates((0..extension.degree()).map(coordinate).collect())
            }
            AnyField::Fractions(fractions) => fractions.random(rng),
        }
    }

    fn import(&self, a: &Scalar) -> Option<Scalar> {
        match (self, a) {
            (AnyField::SmallPrime(zp), _) => zp.import(a).map(|image| zp.export(&image)),
            (AnyField::LargePrime(p), Scalar::Rational(n)) if n.is_integer() => {
                Some(large(&n.numerator(), p))
            }
            (AnyField::LargePrime(p), Scalar::Rational(n)) => {
                let inverse = integer::inverse_modulo(&n.denominator(), p)?;
                Some(large(&(n.numerator() * inverse), p))
            }
            (AnyField::Extension(extension), Scalar::Rational(_)) => extension.base.import(a),
            // Those of a number field are reduced here, at a prime that stays inert.
            (AnyField::Extension(extension), Scalar::Coordinates(all)) => {
                let residue = |c: &Rational| {
                    extension
                        .base
                        .import(&c.clone().into())?
                        .as_rational()
                        .cloned()
                };
                all.iter()
                    .map(residue)
                    .collect::<Option<_>>()
                    .map(Scalar::from_coordinates)
            }
            (AnyField::Rationals | AnyField::Numbers(_), Scalar::Rational(_))
            | (AnyField::Numbers(_), Scalar::Coordinates(_))
            | (AnyField::Fractions(_), Scalar::Fraction(_)) => Some(a.clone()),
            (AnyField::Fractions(fractions), _) => fractions.base.import(a),
            (AnyField::Rationals | AnyField::LargePrime(_), Scalar::Coordinates(_))
            | (_, Scalar::Fraction(_)) => None,
        }
    }

    fn export(&self, a: &Scalar) -> Scalar {
        a.clone()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_field_meets_the_axioms() {
        let prime = |p: u128| AnyField::prime(&p.into());
        let extension = |p, modulus: &[i64]| {
            let modulus = modulus.iter().map(|&c| c.into()).collect();
            AnyField::Extension(Arc::new(Extension {
                base: prime(p),
                modulus,
                has_default_modulus: false,
                generator_name: "a".into(),
            }))
        };
        let mut fields = [2, 3, 65521, (1 << 31) - 1, (1 << 61) - 1, (1 << 127) - 1]
            .map(prime)
            .to_vec();
        fields.extend([
            AnyField::Rationals,
            extension(2, &[1, 0, 1, 1, 1, 0, 0, 0, 1]),
            extension((1 << 61) - 1, &[1, 0, 1]),
        ]);
        let mut rng = Rng::with_seed(1);
        for k in fields {
            for _ in 0..200 {
                let [a, b, c] = [(); 3].map(|()| k.random(&mut rng));
                assert_eq!(k.mul(&a, &k.add(&b, &c)), k.mul_add(&k.mul(&b, &a), &c, &a));
                assert_eq!(k.mul(&k.mul(&a, &b), &c), k.mul(&a, &k.mul(&b, &c)));
                assert_eq!(k.sub(&k.add(&a, &b), &b), a);
                assert_eq!(k.import(&a), Some(a.clone()));
                assert!(a.is_zero() || k.div(&a, &a).is_one());
                assert!(k.size().is_none_or(|size| k.pow(&a, &size) == a));
            }
        }
    }

    #[test]
    fn barrett_reduction_is_right_at_the_extremes() {
        for p in [2u32, 3, 5, 32003, 1073741827, 2147483647] {
            let zp = Zp::new(p);
            for n in [
                i64::MIN,
                i64::MIN + 1,
                -1,
                0,
                1,
                zp.half,
                zp.half + 1,
                -zp.half - 1,
                zp.p,
                -zp.p,
                i64::MAX,
            ] {
                assert_eq!(
                    Int::from(zp.reduce(n)),
                    integer::centred(&n.into(), &p.into()),
                    "{n} mod {p}"
                );
            }
        }
    }
}
