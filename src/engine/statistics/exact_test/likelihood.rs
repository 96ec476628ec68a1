//! The equations that the fitted counts satisfy, for proving that an expression in them is zero.

use super::fibre::Fibre;
use crate::engine::arith::{AnyField, Int, Rational, Scalar};
use crate::engine::ideal::Ideal;
use crate::engine::matrix::Matrix;
use crate::engine::poly::{OrderSpec, Polynomial, Ring};
use crate::engine::statistics::binomial;
use crate::engine::{Monitor, Result, zerodim};

/// The number of complex solutions grows exponentially with the number of counts that the margins leave open.
const MOST_OPEN_COUNTS: usize = 4;

/// An ideal with finitely many solutions, in a fitted count for each class of cells and then their reciprocals. There
/// is none if it would take too long.
pub struct Likelihood(Option<Ideal>);

impl Likelihood {
    /// The cells of a class have equal fitted counts, and the classes make up the support.
    pub fn new(fibre: &Fibre, classes: &[Vec<usize>], monitor: &Monitor) -> Result<Self> {
        let count = classes.len();
        let mut class_of = vec![0; fibre.observed.len()];
        for (class, cells) in classes.iter().enumerate() {
            cells.iter().for_each(|&cell| class_of[cell] = class);
        }
        let mut rows = Vec::new();
        for margin in &fibre.margins {
            let mut row = vec![0i64; count];
            margin
                .cells
                .iter()
                .for_each(|&cell| row[class_of[cell]] += 1);
            rows.push(row.into_iter().map(Scalar::from).collect());
        }
        let margins = Matrix::new(&AnyField::Rationals, count, rows);
        if count - margins.rank(monitor)? > MOST_OPEN_COUNTS {
            return Ok(Likelihood(None));
        }

        let names = (0..2 * count).map(|i| format!("m{i}")).collect();
        let ring = Ring::new(AnyField::Rationals, names, OrderSpec::GREVLEX)?;
        let mut equations = Vec::new();
        for (row, margin) in margins.rows.iter().zip(&fibre.margins) {
            let sum = Polynomial::constant(&ring, margin.sum.into());
            equations.push(linear_form(&ring, 0, row).sub(&sum));
        }
        for class in 0..count {
            let mut with_reciprocal = vec![0; 2 * count];
            with_reciprocal[class] = 1;
            with_reciprocal[count + class] = 1;
            equations.push(binomial(&ring, &with_reciprocal));
        }
        for direction in fibre.directions(monitor)? {
            let mut exponents = vec![0; 2 * count];
            for change in direction {
                exponents[class_of[change.cell]] += change.by as i32;
            }
            equations.push(binomial(&ring, &exponents));
        }
        let ideal = Ideal::new(&ring, &equations);
        Ok(Likelihood(ideal.is_finite(monitor)?.then_some(ideal)))
    }

    /// A number below which |Σ coefficient/m| can only be zero: Cauchy's bound for the roots of its minimal polynomial.
    pub fn gap_around_zero(
        &self,
        coefficients: &[Int],
        monitor: &Monitor,
    ) -> Result<Option<Rational>> {
        let Likelihood(Some(ideal)) = self else {
            return Ok(None);
        };
        let coefficients: Vec<Scalar> = coefficients
            .iter()
            .map(|c| Rational::from(c).into())
            .collect();
        let form = linear_form(ideal.ring(), coefficients.len(), &coefficients);
        let minimal = zerodim::minimal_polynomial(&form, ideal, monitor)?;
        let sizes = minimal
            .iter()
            .filter(|c| !c.is_zero())
            .map(|c| c.expect_rational().abs());
        let total = sizes.clone().fold(Rational::ZERO, |sum, size| &sum + &size);
        let lowest = sizes.into_iter().next();
        Ok(lowest
            .zip(total.inverse())
            .map(|(lowest, scale)| &lowest * &scale))
    }
}

/// In the variables from `first` on.
fn linear_form(ring: &Ring, first: usize, coefficients: &[Scalar]) -> Polynomial {
    let terms = (first..)
        .zip(coefficients)
        .map(|(v, c)| Polynomial::variable(ring, v).scaled(c));
    terms.fold(Polynomial::zero(ring), |sum, term| sum.add(&term))
}
