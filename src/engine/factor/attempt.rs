//! Solves a problem through its images in finite fields, and has the answer confirmed exactly.
//!
//! A finite field is its own image, or lies in a larger one when attempts keep failing. QQ and
//! number fields are reduced modulo primes until the coefficients reconstruct as fractions.

use super::extension::Embedding;
use super::residue::{Reduction, Residue};
use super::sparse::Sparse;
use crate::engine::arith::integer::{self, bits};
use crate::engine::arith::{Field, Int, Rational, Scalar, Zp};
use crate::engine::linalg::Linear;
use crate::engine::modular::{self, Primes, with_field};
use crate::engine::poly::{Monomials, Polynomial};
use crate::engine::univariate::Dense;
use crate::engine::{Error, Monitor, Result};

/// How many attempts fail in one finite field before a larger one is taken.
const ATTEMPTS_PER_FIELD: usize = 4;
/// In a smaller field nearly all attempts would fail. In this, many do, but an extension computes
/// several times slower.
const FEWEST_ELEMENTS: u64 = 11;

/// The search for some divisors of a polynomial. Whatever is unlucky fails with
/// [`Error::UnluckyPrime`], and the caller makes another attempt.
pub trait Problem {
    type Answer;

    /// The images of the divisors, each with a first coefficient of 1. Each call within an attempt
    /// must give those of the same divisors.
    fn image<F: Linear>(
        &mut self,
        ring: &Dense<F>,
        residue: &Residue,
    ) -> Result<Vec<Sparse<F::Elem>>>;

    /// The answer, if exact division proves these right.
    fn confirm(&self, divisors: Vec<Polynomial>, monitor: &Monitor)
    -> Result<Option<Self::Answer>>;
}

/// One try at a problem.
pub struct Attempt<'a> {
    /// A polynomial in the problem's ring, which is about as large as any divisor sought.
    pub sample: &'a Polynomial,
    /// No divisor has higher exponents.
    pub degrees: &'a [u32],
    /// How many have failed before. The first is in the field itself, however small: that often
    /// shows at once that there are no divisors.
    pub number: usize,
    pub monitor: &'a Monitor,
}

impl Attempt<'_> {
    pub fn solve<P: Problem>(&self, problem: &mut P) -> Result<P::Answer> {
        match self.sample.field().size() {
            Some(size) => self.in_finite_field(problem, u64::try_from(size).unwrap_or(u64::MAX)),
            None => self.through_primes(problem),
        }
    }

    /// Repeats `job` while it is unlucky.
    pub fn until_solved<T>(&mut self, mut job: impl FnMut(&Self) -> Result<T>) -> Result<T> {
        loop {
            self.monitor.check()?;
            match job(self) {
                Err(Error::UnluckyPrime) => self.number += 1,
                result => return result,
            }
        }
    }

    fn image<P: Problem>(&self, problem: &mut P, residue: &Residue) -> Result<Vec<Sparse<Scalar>>> {
        with_field!(&residue.field, |field| {
            let images = problem.image(&Dense::new(field, self.monitor), residue)?;
            let export = |image: Sparse<_>| Sparse {
                coefficients: modular::export(field, &image.coefficients),
                monomials: image.monomials,
            };
            Ok(images.into_iter().map(export).collect())
        })
    }

    fn in_finite_field<P: Problem>(&self, problem: &mut P, size: u64) -> Result<P::Answer> {
        let ring = self.sample.ring();
        let is_tiny = size < FEWEST_ELEMENTS && self.number > 0;
        let skipped = if is_tiny { ATTEMPTS_PER_FIELD - 1 } else { 0 };
        let level = (self.number + skipped) / ATTEMPTS_PER_FIELD;
        let embedding = Embedding::at_level(ring.field(), level, self.monitor)?;
        let mut divisors = Vec::new();
        for image in self.image(problem, &embedding.residue)? {
            let norm = embedding
                .norm(image, ring, self.degrees, self.monitor)?
                .monic();
            if level == 0 || !divisors.contains(&norm) {
                divisors.push(norm);
            }
        }
        problem
            .confirm(divisors, self.monitor)?
            .ok_or(Error::UnluckyPrime)
    }

    fn through_primes<P: Problem>(&self, problem: &mut P) -> Result<P::Answer> {
        let mut primes = Primes::new(self.monitor);
        let (shape, mut remainders) = self.next_prime(problem, &mut primes)?;
        let mut agreeing = 1;
        let mut dissenting = 0;
        let mut next_try = 1;
        loop {
            if agreeing >= next_try {
                if let Some(divisors) = self.reconstruct(&shape, &remainders)?
                    && let Some(answer) = problem.confirm(divisors, self.monitor)?
                {
                    return Ok(answer);
                }
                next_try = agreeing + 1 + agreeing / 4;
            }
            if dissenting > agreeing || bits(&remainders.modulus) > self.most_bits() {
                return Err(Error::UnluckyPrime);
            }
            self.monitor.report(|| format!("{agreeing} primes"));
            match self.next_prime(problem, &mut primes) {
                Ok((other, more)) if other == shape => {
                    remainders.join(&more);
                    agreeing += 1;
                }
                Ok(_) | Err(Error::UnluckyPrime) => dissenting += 1,
                Err(error) => return Err(error),
            }
        }
    }

    /// More than divisors are likely to need. One wrong image would spoil all later ones, so an
    /// attempt ends here, and the next may go twice as far.
    fn most_bits(&self) -> usize {
        let height = self.sample.coefficients().iter().map(Scalar::bits).max();
        let degrees: u64 = self.degrees.iter().map(|&d| u64::from(d)).sum();
        let bits = 4 * (height.unwrap_or(0) + degrees + 64);
        usize::try_from(bits << self.number.min(20)).unwrap_or(usize::MAX)
    }

    /// The monomials of the divisors, and their coordinates modulo a new prime.
    fn next_prime<P: Problem>(
        &self,
        problem: &mut P,
        primes: &mut Primes,
    ) -> Result<(Vec<Monomials>, Remainders)> {
        let reduction = Reduction::draw(self.sample.field(), primes, self.monitor)?;
        let mut shape: Option<Vec<Monomials>> = None;
        let mut images = Vec::new();
        for residue in reduction.residues() {
            let divisors = self.image(problem, &residue)?.into_iter();
            let (monomials, values): (Vec<_>, Vec<_>) =
                divisors.map(|f| (f.monomials, f.coefficients)).unzip();
            if shape.is_some_and(|shape| shape != monomials) {
                return Err(Error::UnluckyPrime);
            }
            shape = Some(monomials);
            images.push(values.concat());
            if images[0].is_empty() {
                break;
            }
        }
        let coordinates = reduction.coordinates(&images, self.monitor)?;
        let remainders = Remainders {
            values: coordinates.into_iter().map(Int::from).collect(),
            modulus: reduction.prime.p.into(),
            dimension: reduction.dimension(),
            prime: reduction.prime,
        };
        Ok((shape.unwrap_or_default(), remainders))
    }

    /// The divisors with the smallest fractions that fit, if those are clearly small.
    fn reconstruct(
        &self,
        shape: &[Monomials],
        remainders: &Remainders,
    ) -> Result<Option<Vec<Polynomial>>> {
        let ring = self.sample.ring();
        let modulus = &remainders.modulus;
        let mut elements = remainders.values.chunks(remainders.dimension);
        let mut divisors = Vec::new();
        for monomials in shape {
            let mut denominator = Int::ONE;
            let mut coefficients = Vec::new();
            for element in elements.by_ref().take(monomials.len()) {
                let mut coordinates = Vec::new();
                for value in element {
                    let scaled = integer::centred(&(value * &denominator), modulus);
                    let found = modular::fraction(scaled, modulus, self.monitor)?;
                    let Some((numerator, more)) = found else {
                        return Ok(None);
                    };
                    denominator *= more;
                    if bits(&denominator) > bits(modulus) {
                        return Ok(None);
                    }
                    coordinates.push(Rational::new(&numerator, &denominator));
                }
                coefficients.push(Scalar::from_coordinates(coordinates));
            }
            divisors.push(Polynomial::from_terms(
                ring,
                ring.order(),
                monomials,
                &coefficients,
            ));
        }
        Ok(Some(divisors))
    }
}

/// Coordinates modulo a product of primes.
struct Remainders {
    values: Vec<Int>,
    modulus: Int,
    /// How many of the values make one element.
    dimension: usize,
    /// The first of the primes.
    prime: Zp,
}

impl Remainders {
    /// Takes in the values modulo one more prime, by Garner's rule.
    fn join(&mut self, more: &Remainders) {
        let field = &more.prime;
        let inverse = field.inv(&field.big_integer(&self.modulus));
        for (value, other) in self.values.iter_mut().zip(&more.values) {
            let gap = field.sub(&field.big_integer(other), &field.big_integer(value));
            *value += &self.modulus * field.mul(&gap, &inverse);
        }
        self.modulus *= field.p;
    }
}
