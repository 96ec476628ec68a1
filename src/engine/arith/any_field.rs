//! A field chosen at run time. A new kind of coefficient is a new variant here; the algorithms stay as they are.

use super::extension::Extension;
use super::integer::{self, Int, Nat, UnsignedAbs};
use super::{Field, Rational, Scalar, Zp};
use crate::engine::Result;
use fastrand::Rng;
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum AnyField {
    Rationals,
    SmallPrime(Zp),
    LargePrime(Arc<Int>),
    Extension(Arc<Extension>),
}

impl AnyField {
    /// The length of the largest size of a finite field.
    pub const MAX_BITS: usize = 1 << 14;

    /// Asked before any test for a prime, which could take hours.
    pub fn admit_size(size: &Nat) -> Result<()> {
        if *size <= Nat::ONE << Self::MAX_BITS {
            return Ok(());
        }
        Err(crate::engine::Error::invalid(format!(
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

    pub fn is_rationals(&self) -> bool {
        matches!(self, AnyField::Rationals)
    }

    /// `base^exponent`, refused if the number would be too long.
    pub fn checked_pow(&self, base: &Scalar, exponent: &Nat) -> Result<Scalar> {
        let number = base.rational();
        if !self.is_rationals() || number.is_zero() || number.abs().is_one() {
            return Ok(self.pow(base, exponent));
        }
        let log = |n: Int| n.to_f64().value().abs().log2().min(number.bits() as f64);
        Rational::admit_bits(
            log(number.numerator()).max(log(number.denominator())) * exponent.to_f64().value(),
        )?;
        Ok(number
            .pow(usize::try_from(exponent).unwrap_or(usize::MAX))
            .into())
    }

    /// The same field, with an extension's generator renamed.
    pub fn with_generator_name(&self, generator_name: String) -> Self {
        let AnyField::Extension(extension) = self else {
            return self.clone();
        };
        AnyField::Extension(Arc::new(Extension {
            generator_name,
            ..Extension::clone(extension)
        }))
    }

    /// An extension's modulus, lowest coefficient first.
    pub fn modulus(&self) -> Option<&[Scalar]> {
        if let AnyField::Extension(extension) = self {
            Some(&extension.modulus)
        } else {
            None
        }
    }

    /// An extension's generator, with its name.
    pub fn generator(&self) -> Option<(&str, Scalar)> {
        let AnyField::Extension(extension) = self else {
            return None;
        };
        Some((
            &extension.generator_name,
            Scalar::from_coordinates(vec![Rational::ZERO, Rational::ONE]),
        ))
    }
}

fn small(a: &Scalar) -> i32 {
    a.rational().to_i64().unwrap_or(0) as i32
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
            AnyField::Rationals => (a.rational() + b.rational()).into(),
            AnyField::SmallPrime(zp) => zp.export(&zp.add(&small(a), &small(b))),
            AnyField::LargePrime(p) => {
                large(&(a.rational().numerator() + b.rational().numerator()), p)
            }
            AnyField::Extension(extension) => extension.zip(a, b, |x, y| extension.base.add(x, y)),
        }
    }

    fn neg(&self, a: &Scalar) -> Scalar {
        match self {
            AnyField::Rationals | AnyField::LargePrime(_) => (-a.rational()).into(),
            AnyField::SmallPrime(zp) => zp.export(&zp.neg(&small(a))),
            AnyField::Extension(extension) => {
                extension.zip(a, &Scalar::ZERO, |x, _| extension.base.neg(x))
            }
        }
    }

    fn mul(&self, a: &Scalar, b: &Scalar) -> Scalar {
        match self {
            AnyField::Rationals => (a.rational() * b.rational()).into(),
            AnyField::SmallPrime(zp) => zp.export(&zp.mul(&small(a), &small(b))),
            AnyField::LargePrime(p) => {
                large(&(a.rational().numerator() * b.rational().numerator()), p)
            }
            AnyField::Extension(extension) => extension.mul(a, b),
        }
    }

    fn mul_add(&self, sum: &Scalar, a: &Scalar, b: &Scalar) -> Scalar {
        match self {
            _ if a.is_zero() || b.is_zero() => sum.clone(),
            AnyField::LargePrime(p) => large(
                &(a.rational().numerator() * b.rational().numerator() + sum.rational().numerator()),
                p,
            ),
            _ => self.add(sum, &self.mul(a, b)),
        }
    }

    fn inv(&self, a: &Scalar) -> Scalar {
        match self {
            AnyField::Rationals => a.rational().inverse().map_or(Scalar::ZERO, Scalar::from),
            AnyField::SmallPrime(zp) => zp.export(&zp.inv(&small(a))),
            AnyField::LargePrime(p) => large(
                &integer::inverse_modulo(&a.rational().numerator(), p).unwrap_or_default(),
                p,
            ),
            AnyField::Extension(extension) => extension.inv(a),
        }
    }

    fn characteristic(&self) -> Nat {
        match self {
            AnyField::Rationals => Nat::ZERO,
            AnyField::SmallPrime(zp) => zp.characteristic(),
            AnyField::LargePrime(p) => (&**p).unsigned_abs(),
            AnyField::Extension(extension) => extension.base.characteristic(),
        }
    }

    fn size(&self) -> Option<Nat> {
        match self {
            AnyField::Rationals => None,
            AnyField::SmallPrime(_) | AnyField::LargePrime(_) => Some(self.characteristic()),
            AnyField::Extension(extension) => {
                extension.base.size().map(|p| p.pow(extension.degree()))
            }
        }
    }

    fn random(&self, rng: &mut Rng) -> Scalar {
        match self {
            AnyField::Rationals => i64::from(rng.i16(..)).into(),
            AnyField::SmallPrime(zp) => zp.export(&zp.random(rng)),
            AnyField::LargePrime(p) => large(
                &integer::random_below(&self.characteristic(), rng).into(),
                p,
            ),
            AnyField::Extension(extension) => {
                let coordinates =
                    (0..extension.degree()).map(|_| extension.base.random(rng).rational().clone());
                Scalar::from_coordinates(coordinates.collect())
            }
        }
    }

    fn import(&self, a: &Scalar) -> Option<Scalar> {
        match (self, a) {
            (AnyField::Rationals, _) | (_, Scalar::Coordinates(_)) => Some(a.clone()),
            (AnyField::SmallPrime(zp), _) => zp.import(a).map(|image| zp.export(&image)),
            (AnyField::LargePrime(p), Scalar::Rational(n)) if n.is_integer() => {
                Some(large(&n.numerator(), p))
            }
            (AnyField::LargePrime(p), Scalar::Rational(n)) => {
                integer::inverse_modulo(&n.denominator(), p)
                    .map(|inverse| large(&(n.numerator() * inverse), p))
            }
            (AnyField::Extension(extension), _) => extension.base.import(a),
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
