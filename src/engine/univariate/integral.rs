//! Polynomials with integer coefficients, which is how those over QQ are best handled.

use super::{Dense, Factors};
use crate::engine::arith::integer::{self, DivRem, Int, Nat, Word, bits};
use crate::engine::arith::prime::random_prime;
use crate::engine::arith::{Field, Rational, Scalar, Zp};
use crate::engine::linalg::Linear;
use crate::engine::modular::{self, Image, Job, Pass};
use crate::engine::{Error, Monitor, Result};

/// From this length on, one product of packed integers beats the schoolbook method.
const PACKING_LENGTH: usize = 16;

/// The primitive multiple of a rational polynomial.
pub fn from_rational(f: &[Scalar]) -> Vec<Int> {
    primitive(Rational::over_common_denominator(f.iter().map(Scalar::expect_rational)).0)
}

pub fn to_monic(f: &[Int]) -> Vec<Scalar> {
    f.iter()
        .map(|c| Rational::new(c, &f[f.len() - 1]).into())
        .collect()
}

pub fn to_scalars(f: &[Int]) -> Vec<Scalar> {
    f.iter().map(|c| Rational::from(c).into()).collect()
}

pub fn trimmed(mut f: Vec<Int>) -> Vec<Int> {
    while f.last().is_some_and(Int::is_zero) {
        f.pop();
    }
    f
}

/// `f` without the common factor of its coefficients, and with a positive leading one.
pub fn primitive(f: Vec<Int>) -> Vec<Int> {
    let Some(lead) = f.last() else { return f };
    let content = integer::content(f.iter().rev()) * lead.signum();
    if content.is_one() {
        f
    } else {
        f.iter().map(|c| integer::quotient(c, &content)).collect()
    }
}

/// The length in bits of the largest coefficient.
pub fn height(f: &[Int]) -> usize {
    f.iter().map(bits).max().unwrap_or(0)
}

pub fn reduce<F: Field>(field: &F, f: &[Int]) -> Vec<F::Elem> {
    let mut image: Vec<F::Elem> = f.iter().map(|c| field.big_integer(c)).collect();
    image.truncate(
        image
            .iter()
            .rposition(|c| !field.is_zero(c))
            .map_or(0, |last| last + 1),
    );
    image
}

pub fn derivative(f: &[Int]) -> Vec<Int> {
    f.iter().enumerate().skip(1).map(|(i, c)| c * i).collect()
}

pub fn add(f: &[Int], g: &[Int]) -> Vec<Int> {
    let (short, long) = if f.len() <= g.len() { (f, g) } else { (g, f) };
    let mut sum = long.to_vec();
    sum.iter_mut().zip(short).for_each(|(sum, c)| *sum += c);
    trimmed(sum)
}

pub fn sub(f: &[Int], g: &[Int]) -> Vec<Int> {
    add(f, &g.iter().map(|c| -c).collect::<Vec<_>>())
}

pub fn mul(f: &[Int], g: &[Int]) -> Vec<Int> {
    let length = (f.len() + g.len()).saturating_sub(1);
    if f.len().min(g.len()) < PACKING_LENGTH {
        let mut product = vec![Int::ZERO; length];
        for (i, a) in f.iter().enumerate() {
            product[i..]
                .iter_mut()
                .zip(g)
                .for_each(|(sum, b)| *sum += integer::product(a, b));
        }
        return trimmed(product);
    }
    // Kronecker's substitution of a power of two, wide enough that each coefficient keeps to its own words.
    let words = (height(f) + height(g) + length.ilog2() as usize + 2).div_ceil(Word::BITS as usize);
    let [a, b] = [f, g].map(|h| pack(h, words));
    let product = integer::product(&a, &b);
    let (sign, magnitude) = product.into_parts();
    let radix = Int::ONE << (words * Word::BITS as usize);
    let mut carry = 0;
    let digits = magnitude
        .as_words()
        .chunks(words)
        .chain(std::iter::repeat(&[][..]))
        .take(length);
    let coefficients = digits.map(|digit| {
        let value = Int::from(Nat::from_words(digit)) + carry;
        carry = u8::from(bits(&value) >= words * Word::BITS as usize);
        (if carry == 1 { value - &radix } else { value }) * sign
    });
    trimmed(coefficients.collect())
}

fn pack(f: &[Int], words: usize) -> Int {
    let mut by_sign = [vec![0; f.len() * words], vec![0; f.len() * words]];
    for (i, c) in f.iter().enumerate() {
        let digits = c.as_sign_words().1;
        by_sign[usize::from(integer::is_negative(c))][i * words..][..digits.len()]
            .copy_from_slice(digits);
    }
    Int::from(Nat::from_words(&by_sign[0])) - Int::from(Nat::from_words(&by_sign[1]))
}

/// `f / g`, if `g` divides `f` over the integers.
pub fn exact_quotient(f: &[Int], g: &[Int], monitor: &Monitor) -> Result<Option<Vec<Int>>> {
    let lead = g.last().ok_or(Error::DivisionByZero)?;
    // No factor of f is larger than this (Mignotte), so a quotient that swells can be given up.
    let most_bits = height(f) + 2 * f.len();
    let mut rest = f.to_vec();
    let mut quotient = vec![Int::ZERO; (f.len() + 1).saturating_sub(g.len())];
    for shift in (0..quotient.len()).rev() {
        monitor.check()?;
        let (factor, remainder) = (&rest[shift + g.len() - 1]).div_rem(lead);
        if !remainder.is_zero() || bits(&factor) > most_bits {
            return Ok(None);
        }
        rest[shift..]
            .iter_mut()
            .zip(g)
            .for_each(|(rest, c)| *rest -= integer::product(&factor, c));
        quotient[shift] = factor;
    }
    Ok(rest.iter().all(Int::is_zero).then_some(quotient))
}

/// `f / g`, for a primitive `g` known to divide `f`.
pub fn div(f: &[Int], g: &[Int], monitor: &Monitor) -> Result<Vec<Int>> {
    Ok(exact_quotient(f, g, monitor)?.expect("the divisor is a factor"))
}

struct Gcd([Vec<Scalar>; 2]);

impl Job for Gcd {
    type Shape = usize;
    type Trace = ();

    fn run<F: Linear>(
        &self,
        field: &F,
        _: Pass<()>,
        monitor: &Monitor,
    ) -> Result<Image<usize, F::Elem>> {
        let f = modular::import(field, &self.0[0])?;
        let g = modular::import(field, &self.0[1])?;
        if [&f, &g]
            .iter()
            .any(|image| image.last().is_some_and(|lead| field.is_zero(lead)))
        {
            return Err(Error::UnluckyPrime);
        }
        let gcd = Dense::new(field, monitor).gcd(&f, &g)?;
        Ok(Image {
            shape: gcd.len(),
            rows: vec![gcd],
        })
    }
}

/// The primitive greatest common divisor. It is proved: no image has a lower degree, and it divides both.
pub fn gcd(f: &[Int], g: &[Int], monitor: &Monitor) -> Result<Vec<Int>> {
    if f.is_empty() || g.is_empty() {
        return Ok(primitive([f, g].concat()));
    }
    let field = Zp::new(random_prime(&mut monitor.rng()));
    let image = reduce(&field, f);
    if image.len() == f.len()
        && Dense::new(&field, monitor)
            .gcd(&image, &reduce(&field, g))?
            .len()
            == 1
    {
        return Ok(vec![Int::ONE]);
    }
    loop {
        let (_, values) = modular::over_rationals(&Gcd([to_scalars(f), to_scalars(g)]), monitor)?;
        let candidate = from_rational(&values.row(0));
        if exact_quotient(f, &candidate, monitor)?.is_some()
            && exact_quotient(g, &candidate, monitor)?.is_some()
        {
            return Ok(candidate);
        }
    }
}

/// Coprime primitive squarefree parts of a primitive polynomial, with their exponents (Yun's algorithm).
pub fn squarefree(f: &[Int], monitor: &Monitor) -> Result<Factors<Int>> {
    let mut distinct = f.to_vec();
    let mut weighted = derivative(f);
    let mut parts = Vec::new();
    for exponent in 0.. {
        if distinct.len() <= 1 {
            break;
        }
        let part = gcd(&distinct, &weighted, monitor)?;
        distinct = div(&distinct, &part, monitor)?;
        weighted = sub(&div(&weighted, &part, monitor)?, &derivative(&distinct));
        if exponent > 0 && part.len() > 1 {
            parts.push((part, exponent));
        }
    }
    Ok(parts)
}

/// The product of the distinct irreducible factors of a primitive polynomial.
pub fn radical(f: &[Int], monitor: &Monitor) -> Result<Vec<Int>> {
    div(f, &gcd(f, &derivative(f), monitor)?, monitor)
}
