//! Division with remainder, and arithmetic modulo one polynomial.

use super::dense::{Dense, Poly, reversed};
use super::transform::{Spectrum, Transform};
use crate::engine::arith::Nat;
use crate::engine::arith::integer::BitTest;
use crate::engine::linalg::Linear;
use crate::engine::{Error, Result};

/// Short quotients are found faster a coefficient at a time than through a power series.
const NEWTON_LENGTH: usize = 96;
/// The same, when the series is known already.
const KNOWN_SERIES_LENGTH: usize = 4;

impl<'a, F: Linear> Dense<'a, F> {
    /// The quotient and the remainder.
    pub fn div_rem(&self, f: &[F::Elem], g: &[F::Elem]) -> Result<(Poly<F>, Poly<F>)> {
        let quotient = self.div(f, g)?;
        let remainder = self.remainder_after(f, g, &quotient)?;
        Ok((quotient, remainder))
    }

    pub fn div(&self, f: &[F::Elem], g: &[F::Elem]) -> Result<Poly<F>> {
        let field = self.field;
        let (lead, lower) = g.split_last().ok_or(Error::DivisionByZero)?;
        let Some(top) = f.get(lower.len()..).filter(|top| !top.is_empty()) else {
            return Ok(Vec::new());
        };
        if top.len().min(g.len()) >= NEWTON_LENGTH && field.size().is_some() {
            return self.quotient_from(top, &self.reciprocal(g, top.len())?);
        }
        // From the top down, each coefficient is a scalar product with those above it.
        let scale = if *lead == field.one() {
            None
        } else {
            Some(field.inv(lead))
        };
        let backwards: Poly<F> = lower.iter().rev().take(top.len()).cloned().collect();
        let mut quotient = top.to_vec();
        for i in (0..quotient.len()).rev() {
            self.monitor.check()?;
            quotient[i] = field.sub(&quotient[i], &field.dot(&quotient[i + 1..], &backwards));
            if let Some(scale) = &scale {
                quotient[i] = field.mul(&quotient[i], scale);
            }
        }
        Ok(self.trimmed(quotient))
    }

    pub fn rem(&self, f: &[F::Elem], g: &[F::Elem]) -> Result<Poly<F>> {
        Ok(self.div_rem(f, g)?.1)
    }

    /// The quotient of a power of x by `g` that has `length` coefficients.
    fn reciprocal(&self, g: &[F::Elem], length: usize) -> Result<Poly<F>> {
        Ok(reversed(&self.series_inverse(&reversed(g), length)?))
    }

    /// The quotient, from the dividend's coefficients from the divisor's degree on. The reciprocal has
    /// at least as many.
    fn quotient_from(&self, top: &[F::Elem], reciprocal: &[F::Elem]) -> Result<Poly<F>> {
        let reciprocal = &reciprocal[reciprocal.len() - top.len()..];
        Ok(self.trimmed(self.mul_part(top, reciprocal, top.len() - 1..2 * top.len() - 1)?))
    }

    fn remainder_after(
        &self,
        f: &[F::Elem],
        g: &[F::Elem],
        quotient: &[F::Elem],
    ) -> Result<Poly<F>> {
        let length = f.len().min(g.len() - 1);
        Ok(self.sub(&f[..length], &self.mul_low(quotient, g, length)?))
    }

    /// `f` modulo x to the power `period`, less 1.
    fn wrapped(&self, f: &[F::Elem], period: usize) -> Poly<F> {
        let mut turns = f.chunks(period);
        let mut sum = turns.next().unwrap_or_default().to_vec();
        for turn in turns {
            self.add_shifted(&mut sum, 0, turn);
        }
        sum
    }

    /// Arithmetic modulo a polynomial of positive degree.
    pub fn modulo(&'a self, modulus: &[F::Elem]) -> Result<Modulus<'a, F>> {
        self.divisor(modulus, 0)
    }

    /// The same, also prepared for quotients of up to `longest` coefficients.
    pub fn divisor(&'a self, modulus: &[F::Elem], longest: usize) -> Result<Modulus<'a, F>> {
        let degree = modulus.len() - 1;
        let longest = longest.max(degree);
        let mut prepared = Modulus {
            ring: self,
            modulus: modulus.to_vec(),
            reciprocal: Vec::new(),
            spectra: None,
        };
        // In an infinite field, the series would swell.
        if longest >= KNOWN_SERIES_LENGTH && self.field.size().is_some() {
            prepared.reciprocal = self.reciprocal(modulus, longest)?;
            if longest <= 4 * degree
                && let Some(long) = self.transform(2 * longest - 1, longest)
            {
                let short = long.shortened(degree);
                prepared.spectra = Some(Spectra {
                    reciprocal: long.forward(&prepared.reciprocal)?,
                    negated: short.forward(&self.wrapped(&self.neg(modulus), short.period()))?,
                    long,
                    short,
                });
            }
        }
        Ok(prepared)
    }
}

/// A quotient of the polynomial ring.
pub struct Modulus<'a, F: Linear> {
    pub(super) ring: &'a Dense<'a, F>,
    modulus: Poly<F>,
    /// Empty if division needs none.
    reciprocal: Poly<F>,
    spectra: Option<Spectra<'a, F::Elem>>,
}

/// A remainder is shorter than the modulus, so it can be found from products that wrap around.
struct Spectra<'a, E> {
    /// For whole products.
    long: Transform<'a, E>,
    /// For remainders.
    short: Transform<'a, E>,
    reciprocal: Spectrum,
    /// Of the modulus.
    negated: Spectrum,
}

/// A residue b that is prepared for many products, which then cost half as much [Shoup 1995].
pub struct Multiplier<E> {
    residue: Vec<E>,
    /// Of b, and of the quotient of b·xⁿ by the modulus of degree n.
    spectra: Option<[Spectrum; 2]>,
}

impl<F: Linear> Modulus<'_, F> {
    pub fn modulus(&self) -> &[F::Elem] {
        &self.modulus
    }

    pub fn degree(&self) -> usize {
        self.modulus.len() - 1
    }

    /// The spectra, if they pay for a quotient of this length.
    fn spectra_for(&self, length: usize) -> Option<&Spectra<'_, F::Elem>> {
        let is_long = (self.reciprocal.len() / 8..=self.reciprocal.len()).contains(&length);
        self.spectra.as_ref().filter(|_| is_long)
    }

    pub fn div(&self, f: &[F::Elem]) -> Result<Poly<F>> {
        let top = f.get(self.degree()..).unwrap_or_default();
        if !(KNOWN_SERIES_LENGTH..=self.reciprocal.len()).contains(&top.len()) {
            return self.ring.div(f, &self.modulus);
        }
        let Some(spectra) = self.spectra_for(top.len()) else {
            return self.ring.quotient_from(top, &self.reciprocal);
        };
        let pair = [&spectra.long.forward(top)?, &spectra.reciprocal];
        let start = self.reciprocal.len() - 1;
        let quotient = spectra
            .long
            .sum_of_products(&[pair], start..start + top.len())?;
        Ok(self.ring.trimmed(quotient))
    }

    pub fn rem(&self, f: &[F::Elem]) -> Result<Poly<F>> {
        let ring = self.ring;
        if f.len() < self.modulus.len() {
            return Ok(f.to_vec());
        }
        let quotient = self.div(f)?;
        let Some(Spectra { short, negated, .. }) = self.spectra_for(quotient.len()) else {
            return ring.remainder_after(f, &self.modulus, &quotient);
        };
        let quotient = short.forward(&ring.wrapped(&quotient, short.period()))?;
        let mut remainder = short.sum_of_products(&[[&quotient, negated]], 0..self.degree())?;
        for turn in f.chunks(short.period()) {
            ring.add_shifted(&mut remainder, 0, &turn[..turn.len().min(self.degree())]);
        }
        Ok(ring.trimmed(remainder))
    }

    pub fn mul(&self, f: &[F::Elem], g: &[F::Elem]) -> Result<Poly<F>> {
        self.rem(&self.ring.mul(f, g)?)
    }

    /// `residue` is reduced.
    pub fn multiplier(&self, residue: &[F::Elem]) -> Result<Multiplier<F::Elem>> {
        let prepare = |spectra: &Spectra<F::Elem>| -> Result<_> {
            let raised = [&self.ring.field.zeros(self.degree()), residue].concat();
            Ok([
                spectra.short.forward(residue)?,
                spectra.long.forward(&self.div(&raised)?)?,
            ])
        };
        Ok(Multiplier {
            residue: residue.to_vec(),
            spectra: self.spectra.as_ref().map(prepare).transpose()?,
        })
    }

    /// A reduced `f` times the sum of one or two multipliers.
    pub fn mul_by(&self, f: &[F::Elem], summands: &[&Multiplier<F::Elem>]) -> Result<Poly<F>> {
        let degree = self.degree();
        let Some(spectra) = &self.spectra else {
            let add = |sum: Poly<F>, next: &&Multiplier<_>| self.ring.add(&sum, &next.residue);
            return self.mul(f, &summands.iter().fold(Vec::new(), add));
        };
        let prepared = summands.iter().flat_map(|summand| &summand.spectra);
        let own = spectra.long.forward(f)?;
        let pairs: Vec<_> = prepared.clone().map(|[_, raised]| [&own, raised]).collect();
        let quotient = spectra
            .long
            .sum_of_products(&pairs, degree..2 * degree - 1)?;
        let quotient = spectra.short.forward(&quotient)?;
        let mut pairs: Vec<_> = prepared.map(|[plain, _]| [&own, plain]).collect();
        pairs.push([&quotient, &spectra.negated]);
        Ok(self
            .ring
            .trimmed(spectra.short.sum_of_products(&pairs, 0..degree)?))
    }

    /// The powers of `base` from the zeroth to the `last`.
    pub fn powers(&self, base: &[F::Elem], last: usize) -> Result<Vec<Poly<F>>> {
        let base = self.multiplier(&self.rem(base)?)?;
        let mut powers = vec![self.ring.one()];
        for i in 0..last {
            powers.push(self.mul_by(&powers[i], &[&base])?);
        }
        Ok(powers)
    }

    pub fn pow(&self, base: &[F::Elem], exponent: &Nat) -> Result<Poly<F>> {
        let base = self.rem(base)?;
        let is_long = base.len() > KNOWN_SERIES_LENGTH && exponent.count_ones() > 2;
        let multiplier = is_long.then(|| self.multiplier(&base)).transpose()?;
        let mut power = self.ring.one();
        for bit in (0..exponent.bit_len()).rev() {
            power = self.mul(&power, &power)?;
            power = match &multiplier {
                _ if !exponent.bit(bit) => power,
                Some(multiplier) => self.mul_by(&power, &[multiplier])?,
                None => self.mul(&power, &base)?,
            };
        }
        Ok(power)
    }
}
