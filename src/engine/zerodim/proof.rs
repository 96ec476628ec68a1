//! Proves that representations found modulo primes hold every solution, with its multiplicity.
//!
//! A certified basis gives the quotient A, of dimension D. At a prime that divides none of its
//! denominators, it is still a basis, and its solutions are those of A reduced. Then:
//!
//! 1. The r points satisfy every equation, by exact arithmetic.
//! 2. They differ, as a linear form tells them apart modulo the prime. If r = D, that is all.
//! 3. There are no more. Each variable exactly satisfies a polynomial whose squarefree part s stays
//!    squarefree modulo the prime. So A modulo every s, which has all the solutions, is no larger
//!    than its image, and that has a dimension for each solution modulo the prime: r of them.
//! 4. So no two solutions meet modulo the prime, and each keeps its multiplicity there. The form's
//!    characteristic polynomial shows those.

use super::Rur;
use super::quotient::minimal_polynomial;
use super::structure::Structure;
use crate::engine::algebraic::vanishes_on_roots;
use crate::engine::arith::{AnyField, Field, Scalar, Zp};
use crate::engine::groebner::{Algebra, F4, Multiplication};
use crate::engine::ideal::Ideal;
use crate::engine::images::at_random_place;
use crate::engine::linalg::Linear;
use crate::engine::modular::import;
use crate::engine::poly::{Polynomial, Polynomials};
use crate::engine::univariate::{Dense, integral};
use crate::engine::{Error, Monitor, Result};

/// As [`Rur::of_cells`], with no step left to chance. `ideal` comes from [`Ideal::proved`].
pub fn proved_representations(ideal: &Ideal, monitor: &Monitor) -> Result<Vec<Rur>> {
    let proving = monitor.proving();
    let basis = ideal.basis(&ideal.grevlex(), &proving)?;
    ideal.require_finite(&proving)?;
    let generators = ideal.generators(&proving)?.to_vec();
    loop {
        // Whatever is guessed about this copy is forgotten with it.
        let copy = Ideal::new(ideal.ring(), &generators);
        copy.remember(basis.clone());
        let attempt = Rur::of_cells(&copy, &monitor.guessing()).and_then(|representations| {
            let claim = Claim {
                ideal,
                copy: &copy,
                basis: &basis,
                representations: &representations,
                monitor,
            };
            Ok(claim.holds(&generators)?.then_some(representations))
        });
        match attempt {
            Ok(Some(representations)) => return Ok(representations),
            Ok(None) | Err(Error::UnluckyPrime) => {}
            Err(error) => return Err(error),
        }
    }
}

struct Claim<'a> {
    ideal: &'a Ideal,
    copy: &'a Ideal,
    basis: &'a Polynomials,
    representations: &'a [Rur],
    monitor: &'a Monitor,
}

impl Claim<'_> {
    fn holds(&self, equations: &[Polynomial]) -> Result<bool> {
        let monitor = self.monitor;
        let parts = || self.representations.iter().flat_map(|rur| &rur.parts);
        let points: usize = parts().map(|(part, _)| part.len() - 1).sum();
        let counted: usize = parts()
            .map(|(part, multiplicity)| (part.len() - 1) * multiplicity)
            .sum();
        if self.ideal.degree(&monitor.proving())? != counted.into() {
            return Ok(false);
        }
        let mut squarefree = Vec::new();
        if points < counted {
            monitor.report(|| "checking that there are no other solutions".into());
            for variable in 0..self.ideal.ring().variables() {
                let Some(part) = self.squarefree_relation(variable)? else {
                    return Ok(false);
                };
                squarefree.push(part);
            }
        }
        if !at_random_place(&AnyField::Rationals, monitor, |prime| {
            self.holds_modulo(prime, &squarefree)
        })? {
            return Ok(false);
        }
        monitor.report(|| "checking the solutions in every equation".into());
        let ring = Dense::new(&AnyField::Rationals, monitor);
        for rur in self.representations {
            let parts: Vec<_> = rur.parts.iter().map(|(part, _)| part.clone()).collect();
            if ring.product(&parts)? != rur.polynomial {
                return Ok(false);
            }
        }
        let checks = itertools::iproduct!(self.representations, equations).collect();
        let verdicts = monitor.map(checks, |(rur, equation)| {
            vanishes_on_roots(equation, &rur.polynomial, &rur.numerators, monitor)
        })?;
        Ok(!verdicts.contains(&false))
    }

    /// A squarefree polynomial that is proved to vanish at this coordinate of every solution.
    fn squarefree_relation(&self, variable: usize) -> Result<Option<Vec<Scalar>>> {
        let ring = self.ideal.ring();
        let minimal = minimal_polynomial(
            &Polynomial::variable(ring, variable),
            self.copy,
            &self.monitor.guessing(),
        )?;
        let relation = Polynomial::from_univariate(ring, variable, &minimal);
        if !self.ideal.contains(&[relation], &self.monitor.proving())? {
            return Ok(None);
        }
        let squarefree = integral::radical(&integral::from_rational(&minimal), self.monitor)?;
        Ok(Some(integral::to_monic(&squarefree)))
    }

    /// Step 2, and with the variables' `squarefree` polynomials the rest of steps 3 and 4.
    fn holds_modulo(&self, prime: &Zp, squarefree: &[Vec<Scalar>]) -> Result<bool> {
        let monitor = self.monitor;
        let ring = Dense::new(prime, monitor);
        let is_squarefree =
            |f: &[i32]| Ok::<_, Error>(ring.gcd(f, &ring.derivative(f))?.len() == 1);
        let mut rng = monitor.rng();
        let form: Vec<i32> = self
            .ideal
            .ring()
            .names()
            .iter()
            .map(|_| prime.random(&mut rng))
            .collect();
        let mut distinct = Vec::new();
        let mut repeated = Vec::new();
        for rur in self.representations {
            for (part, multiplicity) in &rur.parts {
                let values = values_of_form(&ring, &form, rur, part)?;
                repeated.extend(std::iter::repeat_n(values.clone(), *multiplicity));
                distinct.push(values);
            }
        }
        let distinct = ring.product(&distinct)?;
        if !is_squarefree(&distinct)? {
            return Ok(false);
        }
        if squarefree.is_empty() {
            return Ok(true);
        }
        for part in squarefree {
            if !is_squarefree(&import(prime, part)?)? {
                return Err(Error::UnluckyPrime);
            }
        }
        let algebra = Algebra::new(prime, &self.basis.order, self.basis.import(prime)?, monitor)?;
        let structure = Structure::new(&mut F4::new(prime, monitor), &algebra)?;
        let solutions = algebra.dimension() - structure.nilradical()?.len();
        let by_form = Multiplication::combination(prime, &form, &structure.regular.by_variable);
        let characteristic =
            ring.characteristic_polynomial(algebra.dimension(), |v| by_form.apply(prime, v))?;
        Ok(solutions == distinct.len() - 1 && characteristic == ring.product(&repeated)?)
    }
}

/// The polynomial of a linear form's values at the points over the roots of `part`.
fn values_of_form(ring: &Dense<Zp>, form: &[i32], rur: &Rur, part: &[Scalar]) -> Result<Vec<i32>> {
    let prime = ring.field;
    let part = import(prime, part)?;
    let denominator = ring.derivative(&import(prime, &rur.polynomial)?);
    let inverse = ring
        .inverse_modulo(&denominator, &part)?
        .ok_or(Error::UnluckyPrime)?;
    let mut numerator = prime.zeros(rur.polynomial.len());
    for (coefficient, coordinate) in form.iter().zip(&rur.numerators) {
        prime.add_multiple(&mut numerator, coefficient, &import(prime, coordinate)?);
    }
    let quotient = ring.modulo(&part)?;
    let value = quotient.mul(&ring.trimmed(numerator), &inverse)?;
    let degree = part.len() - 1;
    let mut rows = vec![value];
    for _ in 1..degree {
        rows.push(quotient.mul(&rows[rows.len() - 1], &[0, 1])?);
    }
    let by_value = Multiplication::from_rows(prime, rows);
    ring.characteristic_polynomial(degree, |vector| by_value.apply(prime, vector))
}
