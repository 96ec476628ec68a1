//! Tests many polynomials at many points, exactly. Each monomial is evaluated once at a point.

use super::PointSet;
use crate::engine::arith::{Int, Rational, Scalar, integer};
use crate::engine::linalg::Linear;
use crate::engine::modular::{import, with_field};
use crate::engine::poly::{Monomials, Polynomial, Polynomials, monomial};
use crate::engine::{Monitor, Result};
use rustc_hash::FxHashMap;

impl PointSet {
    /// The values of a polynomial at the points.
    pub fn values(&self, f: &Polynomial, monitor: &Monitor) -> Result<Vec<Scalar>> {
        self.iter()
            .map(|point| f.evaluate(point, monitor))
            .collect()
    }

    /// For each point, whether all the polynomials vanish there.
    pub fn are_zeros_of(&self, polynomials: &Polynomials, monitor: &Monitor) -> Result<Vec<bool>> {
        self.give_values(polynomials, &[], monitor)
    }

    /// For each point, whether the first polynomials take their `expected` values there and the
    /// others vanish.
    pub(super) fn give_values(
        &self,
        polynomials: &Polynomials,
        expected: &[Vec<Scalar>],
        monitor: &Monitor,
    ) -> Result<Vec<bool>> {
        let test = Test {
            points: self,
            polynomials,
            expected,
            monitor,
        };
        let field = self.ring().field();
        if !field.is_finite() {
            // This refuses a power that would be too large to hold.
            let largest = Polynomial::monomial(self.ring(), &polynomials.support.monomials.lcm());
            self.values(&largest, monitor)?;
        }
        if field.is_rationals() {
            return test.in_integers();
        }
        with_field!(field, |field| test.in_field(field))
    }
}

struct Test<'a> {
    points: &'a PointSet,
    polynomials: &'a Polynomials,
    expected: &'a [Vec<Scalar>],
    monitor: &'a Monitor,
}

impl Test<'_> {
    fn wanted(&self, row: usize, point: usize) -> Scalar {
        self.expected
            .get(row)
            .map_or(Scalar::ZERO, |values| values[point].clone())
    }

    fn work(&self) -> usize {
        self.polynomials
            .term_count()
            .saturating_mul(self.points.len())
    }

    /// A block of points at a time, so that a polynomial's values are one combination of rows.
    fn in_field<F: Linear>(&self, field: &F) -> Result<Vec<bool>> {
        const BLOCK: usize = 128;
        let table = self.polynomials.import(field)?;
        let numbers: Vec<usize> = (0..self.points.len()).collect();
        let blocks =
            self.monitor
                .map_if_large(self.work(), numbers.chunks(BLOCK).collect(), |block| {
                    let points = block.iter().map(|&i| import(field, self.points.get(i)));
                    let points = points.collect::<Result<Vec<_>>>()?;
                    let of_monomials = self.monomial_rows(field, &points)?;
                    let mut verdicts = vec![true; block.len()];
                    for (row, coefficients) in table.rows.iter().enumerate() {
                        self.monitor.check()?;
                        let monomials = table.support.rows[row]
                            .iter()
                            .map(|&m| &of_monomials[m as usize][..]);
                        let values =
                            field.combination(block.len(), coefficients.iter().zip(monomials));
                        for ((verdict, value), &point) in verdicts.iter_mut().zip(values).zip(block)
                        {
                            *verdict &= field.export(&value) == self.wanted(row, point);
                        }
                    }
                    Ok(verdicts)
                })?;
        Ok(blocks.concat())
    }

    /// Each monomial's values at the points.
    fn monomial_rows<F: Linear>(
        &self,
        field: &F,
        points: &[Vec<F::Elem>],
    ) -> Result<Vec<Vec<F::Elem>>> {
        let monomials = &self.polynomials.support.monomials;
        self.monitor
            .reserve((monomials.len() * size_of::<F::Elem>()) as f64 * points.len() as f64)?;
        let mut powers: FxHashMap<(usize, u32), Vec<F::Elem>> = FxHashMap::default();
        let mut rows = Vec::with_capacity(monomials.len());
        for m in monomials.iter() {
            self.monitor.check()?;
            let mut row = vec![field.one(); points.len()];
            for (variable, exponent) in monomial::powers(m) {
                let power = |point: &Vec<F::Elem>| field.pow(&point[variable], &exponent.into());
                let known = powers.entry((variable, exponent));
                field.multiply_each(
                    &mut row,
                    known.or_insert_with(|| points.iter().map(power).collect()),
                );
            }
            rows.push(row);
        }
        Ok(rows)
    }

    /// Over QQ, with the denominators cleared, so that no sum takes a gcd.
    fn in_integers(&self) -> Result<Vec<bool>> {
        let Test {
            polynomials,
            monitor,
            ..
        } = *self;
        let work = self.work().saturating_mul(64);
        let rows = monitor.map_if_large(work, (0..polynomials.len()).collect(), |row| {
            let coefficients = polynomials.values.row(row);
            Ok(Rational::over_common_denominator(
                coefficients.iter().map(Scalar::expect_rational),
            ))
        })?;
        monitor.map_if_large(
            work,
            self.points.iter().enumerate().collect(),
            |(i, point)| {
                let (values, scale) = monomial_values(&polynomials.support.monomials, point);
                for (row, (coefficients, denominator)) in rows.iter().enumerate() {
                    monitor.check()?;
                    let monomials = polynomials.support.rows[row]
                        .iter()
                        .map(|&m| &values[m as usize]);
                    let sum = integer::dot(coefficients.iter().zip(monomials));
                    let wanted = self.wanted(row, i);
                    let wanted = wanted.expect_rational();
                    if sum * wanted.denominator() != wanted.numerator() * denominator * &scale {
                        return Ok(false);
                    }
                }
                Ok(true)
            },
        )
    }
}

/// The values of monomials at a rational point, as integers over a common denominator.
fn monomial_values(monomials: &Monomials, point: &[Scalar]) -> (Vec<Int>, Int) {
    let power = |(variable, exponent): (usize, u32)| {
        point[variable].expect_rational().pow(exponent as usize)
    };
    let value = |m| {
        monomial::powers(m)
            .map(power)
            .fold(Rational::ONE, |product, power| &product * &power)
    };
    let values: Vec<Rational> = monomials.iter().map(value).collect();
    Rational::over_common_denominator(values.iter())
}
