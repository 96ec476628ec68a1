//! Exact rational numbers, without an allocation while they are small.

use super::integer::{self, Int, bits, quotient, stoppable, to_bigint};
use crate::engine::abandon::checkpoint;
use crate::engine::{Error, Result};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::ToPrimitive;
use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};
use std::sync::Arc;

/// A rational number in lowest terms.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Rational(Repr);

/// Whatever fits `Small` is `Small`, so equal numbers have one form. `i64::MIN` is left out so that negation is safe.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Repr {
    Small(i64, u32),
    Big(Arc<Parts>),
}
use Repr::{Big, Small};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Parts {
    numerator: Int,
    denominator: Int,
}

impl Rational {
    pub const ZERO: Rational = Rational(Small(0, 1));
    pub const ONE: Rational = Rational(Small(1, 1));
    /// About ten million digits. One operation on such numbers takes up to seconds, and goes on after it is abandoned.
    pub const MAX_BITS: u64 = 1 << 25;

    /// `numerator / denominator`, for a denominator that is not zero.
    pub fn new(numerator: &Int, denominator: &Int) -> Self {
        if denominator.is_one() {
            return numerator.into();
        }
        let common = integer::gcd(numerator, denominator) * denominator.signum();
        Self::from_coprime(quotient(numerator, &common), quotient(denominator, &common))
    }

    /// For a fraction already in lowest terms, with a positive denominator.
    #[inline]
    pub fn from_coprime(numerator: Int, denominator: Int) -> Self {
        match (i64::try_from(&numerator), u32::try_from(&denominator)) {
            (Ok(n), Ok(d)) if n != i64::MIN => Rational(Small(n, d)),
            _ => Rational(Big(Arc::new(Parts {
                numerator,
                denominator,
            }))),
        }
    }

    fn from_wide(numerator: i128, denominator: u64) -> Self {
        let common = match denominator {
            1 => 1,
            _ => denominator.gcd(&((numerator.unsigned_abs() % u128::from(denominator)) as u64)),
        };
        let (n, d) = if common == 1 {
            (numerator, denominator)
        } else {
            (numerator / i128::from(common), denominator / common)
        };
        match (i64::try_from(n), u32::try_from(d)) {
            (Ok(n), Ok(d)) if n != i64::MIN => Rational(Small(n, d)),
            _ => Self::from_coprime(n.into(), d.into()),
        }
    }

    /// Reads `12`, `0.144` or `1.5e-3` exactly. `None` for other text, and for an exponent beyond ±10⁶.
    pub fn from_decimal(text: &str) -> Option<Self> {
        if let Ok(small) = text.parse::<i64>() {
            return Some(small.into());
        }
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let exponent = exponent
            .parse::<i64>()
            .ok()
            .filter(|e| e.unsigned_abs() <= 1_000_000)?;
        let unsigned = mantissa.strip_prefix(['-', '+']).unwrap_or(mantissa);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let digits = [whole, fraction].concat();
        if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let magnitude: Int = stoppable([3 * digits.len(); 2], [&digits], |[digits]| {
            digits.parse().ok()
        })?;
        let value = if mantissa.starts_with('-') {
            -magnitude
        } else {
            magnitude
        };
        let shift = exponent - fraction.len() as i64;
        let scale = Int::from(10).pow(shift.unsigned_abs() as usize);
        Some(if shift < 0 {
            Self::new(&value, &scale)
        } else {
            (&(value * scale)).into()
        })
    }

    fn parts(&self) -> Cow<'_, Parts> {
        match &self.0 {
            &Small(n, d) => Cow::Owned(Parts {
                numerator: n.into(),
                denominator: d.into(),
            }),
            Big(big) => Cow::Borrowed(big),
        }
    }

    pub fn numerator(&self) -> Int {
        self.parts().numerator.clone()
    }

    pub fn denominator(&self) -> Int {
        self.parts().denominator.clone()
    }

    /// Numerator and denominator, if the latter is longer than a word.
    pub fn as_long_fraction(&self) -> Option<[&Int; 2]> {
        match &self.0 {
            Big(big) if bits(&big.denominator) > 64 => Some([&big.numerator, &big.denominator]),
            _ => None,
        }
    }

    /// A function of the numerator and of the denominator.
    #[inline]
    pub fn map_parts<T>(&self, function: impl Fn(&Int) -> T) -> [T; 2] {
        let parts = self.parts();
        [function(&parts.numerator), function(&parts.denominator)]
    }

    /// Numerator and denominator, each in `0..modulus`.
    pub fn residues(&self, modulus: u32) -> (u32, u32) {
        let reduce = |n: &Int| {
            checkpoint();
            integer::residue(n, modulus)
        };
        match &self.0 {
            Small(n, d) => (n.rem_euclid(modulus.into()) as u32, d % modulus),
            Big(big) => (reduce(&big.numerator), reduce(&big.denominator)),
        }
    }

    pub fn is_zero(&self) -> bool {
        matches!(self.0, Small(0, _))
    }

    pub fn is_one(&self) -> bool {
        matches!(self.0, Small(1, 1))
    }

    pub fn is_integer(&self) -> bool {
        match &self.0 {
            Small(_, d) => *d == 1,
            Big(big) => big.denominator.is_one(),
        }
    }

    pub fn is_negative(&self) -> bool {
        match &self.0 {
            Small(n, _) => *n < 0,
            Big(big) => integer::is_negative(&big.numerator),
        }
    }

    /// The value, if it is an integer that fits.
    pub fn to_i64(&self) -> Option<i64> {
        if let Small(n, 1) = self.0 {
            Some(n)
        } else {
            None
        }
    }

    /// The length of the longer of numerator and denominator.
    pub fn bits(&self) -> u64 {
        match &self.0 {
            Small(n, d) => (64 - n.unsigned_abs().max((*d).into()).leading_zeros()).into(),
            Big(big) => bits(&big.numerator).max(bits(&big.denominator)) as u64,
        }
    }

    /// Refuses a result of so many bits if it would pass [`MAX_BITS`](Self::MAX_BITS).
    pub fn admit_bits(bits: f64) -> Result<()> {
        if bits <= Self::MAX_BITS as f64 {
            return Ok(());
        }
        Err(Error::TooLarge(format!(
            "a number of about {:.1e} digits",
            bits * 2f64.log10()
        )))
    }

    pub fn admit_product(&self, other: &Rational) -> Result<()> {
        Self::admit_bits((self.bits() + other.bits()) as f64)
    }

    pub fn abs(&self) -> Self {
        if self.is_negative() {
            -self
        } else {
            self.clone()
        }
    }

    /// An approximation, for pictures and estimates.
    pub fn to_f64(&self) -> f64 {
        match &self.0 {
            Small(n, d) => *n as f64 / f64::from(*d),
            Big(_) => self.exported().to_f64().unwrap_or(f64::NAN),
        }
    }

    /// In the form of the public interface.
    pub fn exported(&self) -> BigRational {
        let parts = self.parts();
        BigRational::new_raw(to_bigint(&parts.numerator), to_bigint(&parts.denominator))
    }

    pub fn floor(&self) -> Int {
        let numerator = self.numerator();
        let denominator = self.denominator();
        quotient(
            &(&numerator - integer::modulo(&numerator, &denominator)),
            &denominator,
        )
    }

    /// `None` for zero.
    pub fn inverse(&self) -> Option<Self> {
        match &self.0 {
            Small(0, _) => None,
            Small(n, d) => Some(Self::from_wide(
                i128::from(*d) * i128::from(n.signum()),
                n.unsigned_abs(),
            )),
            Big(_) if self.is_negative() => {
                Some(Self::from_coprime(-self.denominator(), -self.numerator()))
            }
            Big(_) => Some(Self::from_coprime(self.denominator(), self.numerator())),
        }
    }

    pub fn pow(&self, exponent: usize) -> Self {
        checkpoint();
        Self::from_coprime(
            self.numerator().pow(exponent),
            self.denominator().pow(exponent),
        )
    }

    /// The least common denominator of `numbers`, and their numerators over it.
    pub fn over_common_denominator<'a>(
        numbers: impl Iterator<Item = &'a Rational> + Clone,
    ) -> (Vec<Int>, Int) {
        let common = numbers.clone().fold(Int::ONE, |common, n| {
            integer::lcm(&common, &n.denominator())
        });
        (
            numbers
                .map(|n| n.numerator() * quotient(&common, &n.denominator()))
                .collect(),
            common,
        )
    }

    /// Appends the absolute value, as `3` or `3/2`.
    pub fn write_magnitude(&self, text: &mut String) {
        match &self.0 {
            Small(n, d) => {
                text.push_str(itoa::Buffer::new().format(n.unsigned_abs()));
                if *d != 1 {
                    text.push('/');
                    text.push_str(itoa::Buffer::new().format(*d));
                }
            }
            Big(big) => {
                integer::write_magnitude(&big.numerator, text);
                if !big.denominator.is_one() {
                    text.push('/');
                    integer::write_magnitude(&big.denominator, text);
                }
            }
        }
    }
}

impl From<i64> for Rational {
    fn from(n: i64) -> Self {
        if n == i64::MIN {
            Self::from_wide(n.into(), 1)
        } else {
            Rational(Small(n, 1))
        }
    }
}

impl From<&Int> for Rational {
    fn from(n: &Int) -> Self {
        Self::from_coprime(n.clone(), Int::ONE)
    }
}

impl Add for &Rational {
    type Output = Rational;

    fn add(self, other: &Rational) -> Rational {
        match (&self.0, &other.0) {
            (&Small(a, b), &Small(c, d)) => {
                let numerator = i128::from(a) * i128::from(d) + i128::from(c) * i128::from(b);
                Rational::from_wide(numerator, u64::from(b) * u64::from(d))
            }
            (Small(0, _), _) => other.clone(),
            (_, Small(0, _)) => self.clone(),
            _ if self.is_integer() && other.is_integer() => {
                checkpoint();
                let sum = &self.parts().numerator + &other.parts().numerator;
                Rational::from_coprime(sum, Int::ONE)
            }
            _ => {
                // Only a factor shared by the denominators can cancel (Knuth, 4.5.1).
                let [x, y] = [self.parts(), other.parts()];
                let shared = integer::gcd(&x.denominator, &y.denominator);
                let own = quotient(&x.denominator, &shared);
                let sum = &x.numerator * quotient(&y.denominator, &shared) + &y.numerator * &own;
                if sum.is_zero() {
                    return Rational::ZERO;
                }
                let common = integer::gcd(&sum, &shared);
                Rational::from_coprime(
                    quotient(&sum, &common),
                    own * quotient(&y.denominator, &common),
                )
            }
        }
    }
}

impl Mul for &Rational {
    type Output = Rational;

    fn mul(self, other: &Rational) -> Rational {
        match (&self.0, &other.0) {
            (&Small(a, b), &Small(c, d)) => {
                Rational::from_wide(i128::from(a) * i128::from(c), u64::from(b) * u64::from(d))
            }
            (Small(0, _), _) | (_, Small(1, 1)) => self.clone(),
            (_, Small(0, _)) | (Small(1, 1), _) => other.clone(),
            _ if self.is_integer() && other.is_integer() => {
                checkpoint();
                let product = &self.parts().numerator * &other.parts().numerator;
                Rational::from_coprime(product, Int::ONE)
            }
            _ => {
                let [x, y] = [self.parts(), other.parts()];
                let left = integer::gcd(&x.numerator, &y.denominator);
                let right = integer::gcd(&y.numerator, &x.denominator);
                Rational::from_coprime(
                    quotient(&x.numerator, &left) * quotient(&y.numerator, &right),
                    quotient(&x.denominator, &right) * quotient(&y.denominator, &left),
                )
            }
        }
    }
}

impl Neg for &Rational {
    type Output = Rational;

    fn neg(self) -> Rational {
        Rational(match &self.0 {
            Small(n, d) => Small(-n, *d),
            Big(big) => Big(Arc::new(Parts {
                numerator: -&big.numerator,
                denominator: big.denominator.clone(),
            })),
        })
    }
}

impl Sub for &Rational {
    type Output = Rational;

    fn sub(self, other: &Rational) -> Rational {
        self + &-other
    }
}

impl Ord for Rational {
    fn cmp(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (&Small(a, b), &Small(c, d)) => {
                (i128::from(a) * i128::from(d)).cmp(&(i128::from(c) * i128::from(b)))
            }
            _ => {
                checkpoint();
                let [x, y] = [self.parts(), other.parts()];
                (&x.numerator * &y.denominator).cmp(&(&y.numerator * &x.denominator))
            }
        }
    }
}

impl PartialOrd for Rational {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut text = String::from(if self.is_negative() { "-" } else { "" });
        self.write_magnitude(&mut text);
        f.write_str(&text)
    }
}

#[cfg(test)]
mod tests {
    use super::integer::from_bigint;
    use super::*;

    #[test]
    fn arithmetic_matches_num_rational_across_the_size_boundary() {
        let edges: [i128; 9] = [
            0,
            1,
            2,
            6,
            1 << 31,
            1 << 32,
            (1 << 63) - 1,
            1 << 63,
            3 << 70,
        ];
        let mut pairs = Vec::new();
        for n in edges.iter().flat_map(|&n| [n, -n]) {
            for &d in &edges[1..] {
                pairs.push((
                    Rational::new(&n.into(), &d.into()),
                    BigRational::new(n.into(), d.into()),
                ));
            }
        }
        let ours =
            |r: BigRational| Rational::from_coprime(from_bigint(r.numer()), from_bigint(r.denom()));
        for (a, x) in &pairs {
            assert_eq!(a.to_string(), x.to_string());
            for modulus in [2, 3, 65521, u32::MAX] {
                let residue =
                    |n: &num_bigint::BigInt| n.mod_floor(&modulus.into()).to_u32().unwrap();
                assert_eq!(
                    a.residues(modulus),
                    (residue(x.numer()), residue(x.denom()))
                );
            }
            assert_eq!(a.inverse(), (!a.is_zero()).then(|| ours(x.recip())));
            for (b, y) in &pairs {
                assert_eq!(
                    (a + b, a - b, a * b, a.cmp(b)),
                    (ours(x + y), ours(x - y), ours(x * y), x.cmp(y))
                );
            }
        }
    }

    #[test]
    fn decimals_are_exact() {
        let read = |text| Rational::from_decimal(text).map(|n| n.to_string());
        assert_eq!(read("0.144").unwrap(), "18/125");
        assert_eq!(read("-1.5E-3").unwrap(), "-3/2000");
        assert_eq!(
            [
                read("."),
                read("1e"),
                read("1_0"),
                read("--1"),
                read("1e99999999")
            ],
            [None, None, None, None, None]
        );
    }
}
