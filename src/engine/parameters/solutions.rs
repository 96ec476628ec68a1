//! The generic solutions of a system with parameters.
//!
//! The lex basis of each prime component is triangular: every variable is a root of one polynomial
//! over those before it. Taking first the variables of low degree makes those polynomials small.

use super::branch::Branch;
use crate::engine::arith::{AnyField, Field, Scalar};
use crate::engine::decomposition::{decompose, radical};
use crate::engine::factor::{factor, in_one_variable};
use crate::engine::ideal::Ideal;
use crate::engine::poly::{Order, Polynomial, monomial};
use crate::engine::zerodim::minimal_polynomial;
use crate::engine::{Error, Monitor, Result};

pub struct GenericSolution {
    pub point: Vec<Branch>,
    pub multiplicity: usize,
}

/// Each solution of a zero-dimensional ideal once: by components, of which the smallest come first.
pub fn generic_solutions(ideal: &Ideal, monitor: &Monitor) -> Result<Vec<GenericSolution>> {
    let mut solutions = Vec::new();
    let is_one_point = degree(ideal, monitor)? == 1;
    let components = match is_one_point {
        true => vec![ideal.clone()],
        false => decompose(ideal, monitor)?,
    };
    for component in components {
        let prime = match degree(&component, monitor)? {
            1 => component.clone(),
            _ => radical(&component, monitor)?,
        };
        let points = points_of_prime(&prime, monitor)?;
        let multiplicity = degree(&component, monitor)? / points.len();
        solutions.extend(points.into_iter().map(|point| GenericSolution {
            point,
            multiplicity,
        }));
    }
    Ok(solutions)
}

fn degree(ideal: &Ideal, monitor: &Monitor) -> Result<usize> {
    let degree = ideal.degree(monitor)?;
    usize::try_from(&degree).map_err(|_| Error::TooLarge(format!("{degree} solutions")))
}

fn points_of_prime(prime: &Ideal, monitor: &Monitor) -> Result<Vec<Vec<Branch>>> {
    let mut points = vec![vec![None; prime.ring().variables()]];
    for f in prime
        .basis(&triangular_order(prime, monitor)?, monitor)?
        .iter()
    {
        let mut lead = monomial::powers(&f.monomials()[0]);
        let (variable, degree) = lead.next().expect("a prime ideal is proper");
        let mut extended = Vec::new();
        for point in points {
            let coefficient =
                |power| Branch::evaluate(&f.coefficient_of_power(variable, power), &point, monitor);
            let polynomial = (0..=degree).map(coefficient).collect::<Result<Vec<_>>>()?;
            for root in irreducible_roots(&polynomial, monitor)? {
                let mut longer = point.clone();
                longer[variable] = Some(root);
                extended.push(longer);
            }
        }
        points = extended;
    }
    let whole = |point: Vec<Option<Branch>>| point.into_iter().flatten().collect();
    Ok(points.into_iter().map(whole).collect())
}

/// Lex, with the variables of lowest degree the smallest. If the degree is prime, all is one step.
fn triangular_order(prime: &Ideal, monitor: &Monitor) -> Result<Order> {
    let ring = prime.ring();
    let degree = degree(prime, monitor)?;
    let mut ranking: Vec<usize> = (0..ring.variables()).collect();
    if ranking.len() > 1 && (2..degree).any(|divisor| degree % divisor == 0) {
        let length = |&v: &usize| {
            Ok(minimal_polynomial(&Polynomial::variable(ring, v), prime, monitor)?.len())
        };
        let lengths = ranking.iter().map(length).collect::<Result<Vec<_>>>()?;
        ranking.sort_by_key(|&variable| std::cmp::Reverse(lengths[variable]));
    }
    Ok(Order::lex(&ranking))
}

/// The roots, with repeats, of a polynomial that is not zero; its lowest coefficient comes first.
pub fn roots(field: &AnyField, polynomial: &[Branch], monitor: &Monitor) -> Result<Vec<Branch>> {
    let Some(elements) = polynomial
        .iter()
        .map(Branch::as_element)
        .collect::<Option<Vec<_>>>()
    else {
        let scale = polynomial[polynomial.len() - 1].inverse(monitor)?;
        let monic = polynomial.iter().map(|c| c.mul(&scale, monitor));
        return with_repeats(&monic.collect::<Result<Vec<_>>>()?, 1, monitor);
    };
    let mut roots = Vec::new();
    for (factor, exponent) in in_one_variable(field, &elements, monitor)? {
        let factor = factor
            .into_iter()
            .map(|c| Branch::constant(field, c, monitor));
        roots.extend(with_repeats(
            &factor.collect::<Result<Vec<_>>>()?,
            exponent,
            monitor,
        )?);
    }
    Ok(roots)
}

fn with_repeats(factor: &[Branch], exponent: usize, monitor: &Monitor) -> Result<Vec<Branch>> {
    let distinct = irreducible_roots(factor, monitor)?;
    let repeats = exponent * (factor.len() - 1) / distinct.len().max(1);
    Ok(distinct
        .into_iter()
        .flat_map(|root| vec![root; repeats])
        .collect())
}

/// The distinct roots of a monic polynomial that is taken to be irreducible.
fn irreducible_roots(polynomial: &[Branch], monitor: &Monitor) -> Result<Vec<Branch>> {
    let characteristic = usize::try_from(polynomial[0].field().characteristic()).unwrap_or(0);
    match polynomial {
        [constant, _] => return Ok(vec![constant.neg()]),
        [q, p, _] if characteristic != 2 => {
            return Ok(Branch::quadratic_roots(p, q, monitor)?.into());
        }
        _ => {}
    }
    let is_in_powers = |step: usize| {
        let mut terms = polynomial.iter().enumerate();
        terms.all(|(power, c)| power % step == 0 || c.value.is_zero())
    };
    if characteristic != 2 && is_in_powers(2) {
        return roots_of_even(polynomial, monitor);
    }
    // In a polynomial in xᵖ, every root is p-fold.
    let mut repeats = 1;
    while (2..polynomial.len()).contains(&characteristic) && is_in_powers(repeats * characteristic)
    {
        repeats *= characteristic;
    }
    let indices = (0..polynomial.len() - 1).step_by(repeats);
    indices
        .map(|index| Branch::listed_root(polynomial, index, monitor))
        .collect()
}

/// Both square roots of each root of g, for the polynomial g(x²).
fn roots_of_even(polynomial: &[Branch], monitor: &Monitor) -> Result<Vec<Branch>> {
    let halved: Vec<Branch> = polynomial.iter().step_by(2).cloned().collect();
    let mut roots = Vec::new();
    for square in irreducible_roots(&halved, monitor)? {
        roots.extend(Branch::quadratic_roots(
            &polynomial[1],
            &square.neg(),
            monitor,
        )?);
    }
    Ok(roots)
}

impl Branch {
    /// The roots of x² + px + q, with the negative square root first. As both signs are taken,
    /// any square may come out of the root.
    pub(super) fn quadratic_roots(
        p: &Branch,
        q: &Branch,
        monitor: &Monitor,
    ) -> Result<[Branch; 2]> {
        let field = p.field();
        let middle = p.scaled(&field.inv(&field.integer(-2)));
        let discriminant = middle.mul(&middle, monitor)?.add(&q.neg(), monitor)?;
        let outside = discriminant.square_factor(monitor)?;
        let radicand = discriminant.scaled(&field.inv(&field.mul(&outside, &outside)));
        let offset = radicand.square_root(monitor)?.scaled(&outside);
        Ok([
            middle.add(&offset.neg(), monitor)?,
            middle.add(&offset, monitor)?,
        ])
    }

    /// The s in the field that leaves this, divided by s², without denominators or square factors.
    fn square_factor(&self, monitor: &Monitor) -> Result<Scalar> {
        let field = self.field();
        if self.value.is_zero() {
            return Ok(Scalar::ONE);
        }
        let ring = self.value.ring();
        let denominator = self.value.common_denominator();
        let cleared = self.value.scaled(&field.mul(&denominator, &denominator));
        let mut outside = field.inv(&denominator);
        for (factor, exponent) in factor(&cleared.convert(&ring.flattened()?)?, monitor)? {
            if let Some(element) = factor.convert(ring)?.as_constant() {
                outside = field.mul(&outside, &field.pow(&element, &(exponent / 2).into()));
            }
        }
        Ok(outside)
    }
}
