//! Linear forms that take a different value at each solution.

use super::structure::Structure;
use crate::engine::arith::Field;
use crate::engine::groebner::{Algebra, F4, Multiplication};
use crate::engine::linalg::Linear;
use crate::engine::poly::{Polynomial, Ring};
use crate::engine::univariate::Dense;
use crate::engine::{Error, Result};

/// So many forms fail only in a field too small to have one that does not.
const MOST_ATTEMPTS: u32 = 4096;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct SeparatingForm {
    pub coefficients: Vec<i64>,
    pub reach: Reach,
}

/// What is known of a form beyond that it tells the solutions apart.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Reach {
    #[default]
    Separates,
    /// Its powers span the algebra.
    Generates,
    /// They do so because no solution is multiple.
    Simple,
}

impl Reach {
    pub fn new(dimension: usize, solutions: usize, minimal_degree: usize) -> Self {
        if solutions == dimension {
            Reach::Simple
        } else if minimal_degree == dimension {
            Reach::Generates
        } else {
            Reach::Separates
        }
    }
}

impl SeparatingForm {
    pub fn variable(variables: usize, variable: usize, reach: Reach) -> Self {
        SeparatingForm {
            coefficients: unit_form(variables, variable),
            reach,
        }
    }

    /// The first that will do among the `favourites`, which are variables, and [`linear_forms`].
    pub fn find<F: Linear>(
        f4: &mut F4<F>,
        algebra: &Algebra<F>,
        favourites: &[usize],
    ) -> Result<Self> {
        let F4 { field, monitor, .. } = *f4;
        let n = algebra.order.variables();
        let structure = Structure::new(f4, algebra)?;
        let solutions = algebra.dimension() - structure.nilradical()?.len();
        let variables = favourites.iter().map(|&variable| unit_form(n, variable));
        let small_characteristic = usize::try_from(field.characteristic())
            .ok()
            .filter(|p| (1..64).contains(p));
        let attempts = small_characteristic.map_or(usize::MAX, |p| 8 * p);
        for coefficients in variables.chain(linear_forms(n).take(attempts)) {
            let by_form = structure.by_form(&coefficients);
            let minimal = by_form.minimal_polynomial(field, &algebra.one(), monitor)?;
            if structure.ring.radical(&minimal)?.len() > solutions {
                let reach = Reach::new(algebra.dimension(), solutions, minimal.len() - 1);
                return Ok(SeparatingForm {
                    coefficients,
                    reach,
                });
            }
        }
        if field.size().is_some() {
            return Err(Error::UnluckyPrime);
        }
        Err(Error::with_hint(
            "no linear form with constant coefficients tells these solutions apart",
            "minimalprimes(I) and decompose(I) work over any field",
        ))
    }

    pub fn polynomial(&self, ring: &Ring) -> Polynomial {
        let mut sum = Polynomial::zero(ring);
        for (variable, &c) in self
            .coefficients
            .iter()
            .enumerate()
            .filter(|(_, c)| **c != 0)
        {
            sum = sum.add(&Polynomial::variable(ring, variable).scaled(&ring.field().integer(c)));
        }
        sum
    }

    /// Only the variables that occur get a matrix.
    pub fn matrix<F: Linear>(
        &self,
        f4: &mut F4<F>,
        algebra: &Algebra<F>,
    ) -> Result<Multiplication<F::Elem>> {
        let field = f4.field;
        let occurs = |&variable: &usize| self.coefficients[variable] != 0;
        let variables: Vec<usize> = (0..self.coefficients.len()).filter(occurs).collect();
        let factors: Vec<F::Elem> = variables
            .iter()
            .map(|&v| field.integer(self.coefficients[v]))
            .collect();
        let mut matrices = algebra.by_variables(f4, &variables)?;
        if factors == [field.one()] {
            return Ok(matrices.remove(0));
        }
        Ok(Multiplication::combination(field, &factors, &matrices))
    }
}

/// How well the last variable tells the solutions apart.
pub enum Last {
    Separates(SeparatingForm),
    /// On average, fewer than two solutions share a value.
    Nearly,
    Poorly,
}

/// For an algebra of positive dimension.
pub fn survey_last<F: Linear>(f4: &mut F4<F>, algebra: &Algebra<F>) -> Result<Last> {
    let F4 { field, monitor, .. } = *f4;
    let n = algebra.order.variables();
    let dimension = algebra.dimension();
    let by_last = algebra.by_variable(f4, n - 1)?;
    let minimal = by_last.minimal_polynomial(field, &algebra.one(), monitor)?;
    let values = Dense::new(field, monitor).radical(&minimal)?.len() - 1;
    let solutions = match minimal.len() > dimension {
        true => values,
        false => dimension - Structure::new(f4, algebra)?.nilradical()?.len(),
    };
    Ok(if values == solutions {
        let reach = Reach::new(dimension, solutions, minimal.len() - 1);
        Last::Separates(SeparatingForm::variable(n, n - 1, reach))
    } else if 2 * values > solutions {
        Last::Nearly
    } else {
        Last::Poorly
    })
}

fn unit_form(variables: usize, variable: usize) -> Vec<i64> {
    (0..variables)
        .map(|other| i64::from(other == variable))
        .collect()
}

/// Linear forms with ever wider integer coefficients, the same in every run. All but finitely many
/// hyperplanes of forms tell a given set of points apart.
///
/// The coefficients differ, as those that separate the solutions of a symmetric system must. They
/// grow slowly, as each bit of them adds one for every solution to the numbers in the form's
/// polynomial.
fn linear_forms(variables: usize) -> impl Iterator<Item = Vec<i64>> {
    let mut state = 1u64;
    let mut next_random = move || {
        state = state
            .wrapping_mul(6364136223846793005)
            .wrapping_add(1442695040888963407);
        (state >> 33) as i64
    };
    // Where the stream starts decides what `rur` prints, so it must not change.
    for _ in 1..variables {
        next_random();
    }
    (1..=MOST_ATTEMPTS).map(move |attempt| {
        let reach = (variables as i64 / 2 + 1) * (2 + i64::from(attempt).pow(2) / 4) / 2;
        let mut form = vec![1];
        while form.len() < variables {
            let coefficient = next_random() % (2 * reach + 1) - reach;
            if !form.contains(&coefficient) {
                form.push(coefficient);
            }
        }
        form.reverse();
        form
    })
}
