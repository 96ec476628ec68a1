//! The irreducible factors of a polynomial without repeated ones, after a shear.
//!
//! Its image in z at a base point is factored over the field itself, into *pieces*. Images in finite
//! fields show that each true factor is a union of certain groups of pieces. So when every group
//! gives a divisor, which exact division decides, those divisors are irreducible.

use super::attempt::{Attempt, Problem};
use super::factor_images::{FactorImages, Outline};
use super::residue::Residue;
use super::shear::{Shear, Sheared};
use super::sparse::{self, Sparse};
use super::support::with_last_factor;
use crate::engine::arith::{AnyField, Int, Rational, Scalar};
use crate::engine::linalg::Linear;
use crate::engine::poly::Polynomial;
use crate::engine::univariate::{Dense, Factors, finite};
use crate::engine::{Error, Monitor, Result};
use rustc_hash::FxHashMap;

/// Factors a polynomial in one variable over the field itself.
pub type InOneVariable = fn(&AnyField, &[Scalar], &Monitor) -> Result<Factors<Scalar>>;

pub struct Factoring<'a> {
    in_one_variable: InOneVariable,
    f: &'a Polynomial,
    shear: &'a Shear,
    sheared: Sheared,
    /// In characteristic zero, what all primes of an attempt share.
    base: Option<Base>,
    outlines: Option<Vec<Outline>>,
}

/// A point with integer coordinates, and the monic irreducible factors of the image there.
struct Base {
    point: Vec<Scalar>,
    pieces: Vec<Vec<Scalar>>,
}

impl<'a> Factoring<'a> {
    pub fn new(
        f: &'a Polynomial,
        shear: &'a Shear,
        heights: &[u32],
        in_one_variable: InOneVariable,
    ) -> Self {
        Factoring {
            in_one_variable,
            f,
            shear,
            sheared: shear.apply(f.monomials(), heights),
            base: None,
            outlines: None,
        }
    }

    /// The factors, unless the attempt is unlucky. It always is if a factor is repeated.
    pub fn try_once(&mut self, attempt: &Attempt) -> Result<Vec<Polynomial>> {
        self.outlines = None;
        if !self.f.field().is_finite() {
            let base = self.choose_base(attempt.number, attempt.monitor)?;
            if base.pieces.len() == 1 {
                return Ok(vec![self.f.clone()]);
            }
            self.base = Some(base);
        }
        attempt.solve(self)
    }

    /// Small coordinates keep the image short. They must be larger the more there are, lest they
    /// coincide, and grow with each failure.
    fn choose_base(&self, failures: usize, monitor: &Monitor) -> Result<Base> {
        let field = self.f.field();
        let others = &self.shear.columns()[1..];
        let bits = (2 + 2 * others.len().ilog2() as usize + 2 * failures).min(62);
        let mut rng = monitor.rng();
        let mut point = vec![1; self.f.ring().variables()];
        for &variable in others {
            point[variable] = rng.i64(2..=1 << bits) * if rng.bool() { 1 } else { -1 };
        }
        let image = self.exact_image(&point, monitor)?;
        let factors = (self.in_one_variable)(field, &image, monitor)?;
        if factors.iter().any(|&(_, exponent)| exponent > 1) {
            return Err(Error::UnluckyPrime);
        }
        Ok(Base {
            point: point.into_iter().map(Scalar::from).collect(),
            pieces: factors.into_iter().map(|(piece, _)| piece).collect(),
        })
    }

    /// The image in z over QQ or a number field, one rational coordinate at a time.
    fn exact_image(&self, point: &[i64], monitor: &Monitor) -> Result<Vec<Scalar>> {
        let coefficients = self.f.coefficients();
        let dimension = coefficients.iter().map(|c| c.coordinates().len()).max();
        let mut image = vec![Vec::new(); self.sheared.degrees[0] as usize + 1];
        let zero = Rational::ZERO;
        for position in 0..dimension.unwrap_or(0) {
            let coordinates = self.sheared.sources.iter().map(|&source| {
                let coordinates = coefficients[source as usize].coordinates();
                coordinates.get(position).unwrap_or(&zero)
            });
            let (numerators, denominator) = Rational::over_common_denominator(coordinates);
            for (term, sum) in self.substituted(numerators, point, monitor)? {
                let z = self.sheared.monomials[term][0];
                image[z as usize].push(Rational::new(&sum, &denominator));
            }
        }
        Ok(image.into_iter().map(Scalar::from_coordinates).collect())
    }

    /// For each power of z, its first term and the value of all its terms at `point`. The last
    /// variable goes first, so that the numbers grow only as the terms get fewer.
    fn substituted(
        &self,
        values: Vec<Int>,
        point: &[i64],
        monitor: &Monitor,
    ) -> Result<Vec<(usize, Int)>> {
        let mut terms: Vec<(usize, Int)> = values.into_iter().enumerate().collect();
        for (column, &variable) in self.shear.columns().iter().enumerate().skip(1).rev() {
            let base = Int::from(point[variable]);
            Rational::admit_bits(f64::from(self.sheared.degrees[column]) * 2.0)?;
            let mut powers = FxHashMap::default();
            let mut merged: Vec<(usize, Int)> = Vec::new();
            for (term, mut value) in terms {
                monitor.check()?;
                let exponent = self.sheared.monomials[term][column] as usize;
                value *= &*powers.entry(exponent).or_insert_with(|| base.pow(exponent));
                let joins = usize::from(self.sheared.first_differences[term]) == column;
                match merged.last_mut() {
                    Some((_, sum)) if joins => *sum += value,
                    _ => merged.push((term, value)),
                }
            }
            terms = merged;
        }
        Ok(terms)
    }
}

impl Problem for Factoring<'_> {
    type Answer = Vec<Polynomial>;

    /// All factors but the one that seems largest.
    fn image<F: Linear>(
        &mut self,
        ring: &Dense<F>,
        residue: &Residue,
    ) -> Result<Vec<Sparse<F::Elem>>> {
        let field = ring.field;
        let point = match &self.base {
            Some(base) => residue.map(field, &base.point)?,
            None => sparse::random_point(ring, self.f.ring().variables()),
        };
        let coefficients = residue.map(field, self.f.coefficients())?;
        let values = sparse::scaled(field, self.f.monomials(), coefficients, &point);
        let values = self.sheared.arrange(&values);
        let image = sparse::collapsed(ring, self.sheared.monomials.iter().map(|m| m[0]), &values);
        if field.is_zero(&values[0])
            || point.iter().any(|coordinate| field.is_zero(coordinate))
            || ring.gcd(&image, &ring.derivative(&image))?.len() > 1
        {
            return Err(Error::UnluckyPrime);
        }
        let pieces = match &self.base {
            Some(base) => base.pieces.iter().map(|g| residue.map(field, g)).collect(),
            None => finite::factor(ring, &ring.monic(&image)),
        };
        let images = FactorImages {
            ring,
            input: &self.sheared,
            values,
            pieces: pieces?,
        };
        let outlines = match &mut self.outlines {
            Some(outlines) => outlines,
            unknown => unknown.insert(images.outlines()?),
        };
        let factors = images.interpolate(&outlines[..outlines.len() - 1])?;
        let restore = |g: Sparse<F::Elem>| g.restored(field, self.shear, &point);
        factors.into_iter().map(restore).collect()
    }

    fn confirm(&self, found: Vec<Polynomial>, monitor: &Monitor) -> Result<Option<Self::Answer>> {
        with_last_factor(self.f, found, monitor)
    }
}
