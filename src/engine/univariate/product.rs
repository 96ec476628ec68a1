//! Products: by the schoolbook while they are short, then by transforms, and else by Karatsuba's rule.

use super::dense::{Dense, Poly};
use super::fourier_primes::Basis;
use super::transform::Transform;
use crate::engine::Result;
use crate::engine::arith::integer::BitTest;
use crate::engine::linalg::Linear;
use std::ops::Range;

/// Below this length per vector lane the schoolbook product beats Karatsuba's.
const KARATSUBA_LENGTH: usize = 40;
/// Transforms win from this length on, and in vectors from this length for each of their primes.
const TRANSFORM_LENGTH: usize = 28;
const TRANSFORM_LENGTH_IN_VECTORS: usize = 48;
/// How many coefficients of the shorter factor the schoolbook product takes in one pass.
const BATCH: usize = 28;

impl<'a, F: Linear> Dense<'a, F> {
    /// A transform modulo xⁿ − 1 with n at least `length`, if one pays for factors of which the
    /// shorter has the length `short`. A result may be the sum of four products.
    pub(super) fn transform(&self, length: usize, short: usize) -> Option<Transform<'a, F::Elem>> {
        if short < TRANSFORM_LENGTH {
            return None;
        }
        let form = self.field.integer_form()?;
        let p = self.field.characteristic();
        let primes = Basis::size_for(p.bit_len(), 4 * short);
        if Self::IN_VECTORS && short < TRANSFORM_LENGTH_IN_VECTORS * primes {
            return None;
        }
        Transform::new(form, &p, length, 4 * short, self.monitor)
    }

    pub fn mul(&self, f: &[F::Elem], g: &[F::Elem]) -> Result<Poly<F>> {
        let length = (f.len() + g.len()).saturating_sub(1);
        Ok(self.trimmed(self.mul_part(f, g, 0..length)?))
    }

    /// The first `length` coefficients of `f·g`, zeros included.
    pub fn mul_low(&self, f: &[F::Elem], g: &[F::Elem], length: usize) -> Result<Poly<F>> {
        self.mul_part(f, g, 0..length)
    }

    /// Some coefficients of `f·g`, zeros included.
    pub fn mul_part(&self, f: &[F::Elem], g: &[F::Elem], part: Range<usize>) -> Result<Poly<F>> {
        self.monitor.check()?;
        let mut factors = [f, g].map(|h| &h[..h.len().min(part.end)]);
        factors.sort_by_key(|h| h.len());
        let [short, long] = factors;
        let length = (short.len() + long.len()).saturating_sub(1);
        let nonzero = part.start..part.end.min(length);
        if short.is_empty() || nonzero.is_empty() {
            return Ok(self.field.zeros(part.len()));
        }
        let product = match self.by_transform(short, long, nonzero.clone())? {
            Some(product) => product,
            None if short.len() < KARATSUBA_LENGTH * F::LANE_STEP => {
                self.schoolbook(short, long, nonzero)
            }
            None => self.karatsuba(short, long)?.drain(nonzero).collect(),
        };
        Ok(self.padded(product, part.len()))
    }

    /// The product is a combination of shifted copies of `long`, each a window of one padded list.
    fn schoolbook(&self, short: &[F::Elem], long: &[F::Elem], part: Range<usize>) -> Poly<F> {
        let field = self.field;
        let batch = short.len().min(BATCH);
        let mut padded = Vec::with_capacity(long.len() + 2 * batch);
        padded.resize(batch - 1, field.zero());
        padded.extend_from_slice(long);
        padded.resize(padded.len() + batch - 1, field.zero());
        let mut product = field.zeros(part.len());
        for (factors, shift) in short.chunks(batch).zip((0..).step_by(batch)) {
            let start = part.start.max(shift);
            let end = part.end.min(shift + long.len() + factors.len() - 1);
            if start < end {
                let mut windows = [&padded[..]; BATCH];
                for (i, window) in windows[..factors.len()].iter_mut().enumerate() {
                    *window = &padded[start - shift + batch - 1 - i..];
                }
                let stretch = &mut product[start - part.start..end - part.start];
                field.add_combination(stretch, factors, &windows[..factors.len()]);
            }
        }
        product
    }

    fn karatsuba(&self, short: &[F::Elem], long: &[F::Elem]) -> Result<Poly<F>> {
        let half = long.len().div_ceil(2);
        let (f0, f1) = short.split_at(half.min(short.len()));
        let (g0, g1) = long.split_at(half);
        let low = self.mul(f0, g0)?;
        let high = self.mul(f1, g1)?;
        let middle = if f1.is_empty() {
            self.mul(f0, g1)?
        } else {
            let all = self.mul(&self.add(f0, f1), &self.add(g0, g1))?;
            self.sub(&all, &self.add(&low, &high))
        };
        let mut product = self.padded(low, short.len() + long.len() - 1);
        self.add_shifted(&mut product, half, &middle);
        self.add_shifted(&mut product, 2 * half, &high);
        Ok(product)
    }

    fn by_transform(
        &self,
        short: &[F::Elem],
        long: &[F::Elem],
        part: Range<usize>,
    ) -> Result<Option<Poly<F>>> {
        // What wraps around may land below the part.
        let length = short.len() + long.len() - 1;
        let needed = part.end.max(length - part.start);
        // A few coefficients beyond a power of two are found apart, rather than by twice the length.
        let period = needed.next_power_of_two() / 2;
        let wraps = part.len() == length && long.len() <= period && length - period <= period / 4;
        let Some(transform) = self.transform(if wraps { period } else { needed }, short.len())
        else {
            return Ok(None);
        };
        let first = transform.forward(short)?;
        let second = match std::ptr::eq(short, long) {
            true => None,
            false => Some(transform.forward(long)?),
        };
        let pair = [&first, second.as_ref().unwrap_or(&first)];
        let period = transform.period();
        let mut product = transform.sum_of_products(&[pair], part.start..part.end.min(period))?;
        if part.end > period {
            for (i, low) in self
                .mul_low(short, long, part.end - period)?
                .into_iter()
                .enumerate()
            {
                let both = std::mem::replace(&mut product[i], low);
                product.push(self.field.sub(&both, &product[i]));
            }
        }
        Ok(Some(product))
    }

    /// The product of many polynomials, in a balanced tree.
    pub fn product(&self, factors: &[Poly<F>]) -> Result<Poly<F>> {
        if factors.len() < 2 {
            return Ok(factors.first().map_or_else(|| self.one(), Vec::clone));
        }
        let (left, right) = factors.split_at(factors.len() / 2);
        self.mul(&self.product(left)?, &self.product(right)?)
    }

    /// The first `length` coefficients of `1/f`, by Newton's iteration. `f(0)` is not zero.
    pub fn series_inverse(&self, f: &[F::Elem], length: usize) -> Result<Poly<F>> {
        if length <= 1 {
            return Ok(vec![self.field.inv(&f[0])]);
        }
        let mut inverse = self.series_inverse(f, length.div_ceil(2))?;
        let error = self.mul_part(f, &inverse, inverse.len()..length)?;
        let correction = self.mul_low(&error, &inverse, error.len())?;
        inverse.extend(self.neg(&correction));
        Ok(inverse)
    }
}
