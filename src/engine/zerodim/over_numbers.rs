//! Solutions of systems whose coefficients are algebraic numbers.
//!
//! With the field's primitive element θ as one more variable, the system is over QQ. Its solutions
//! are those of all conjugate systems, with their multiplicities, and θ tells which are ours.

use super::solutions::{Solution, solve};
use crate::engine::algebraic::Algebraic;
use crate::engine::arith::{AnyField, NumberField, Scalar};
use crate::engine::fields::{Generator, number_field};
use crate::engine::ideal::Ideal;
use crate::engine::poly::{OrderSpec, Polynomial, Ring};
use crate::engine::{Monitor, Result};

/// The ideal over QQ, with θ as its last variable.
fn restricted(ideal: &Ideal, numbers: &NumberField, monitor: &Monitor) -> Result<Ideal> {
    let names = ideal.ring().extended().names().to_vec();
    let ring = Ring::new(AnyField::Rationals, names, OrderSpec::GREVLEX)?;
    let theta = ring.variables() - 1;
    let mut generators = vec![Polynomial::from_univariate(
        &ring,
        theta,
        &numbers.extension.modulus,
    )];
    generators.extend(
        ideal
            .generators(monitor)?
            .iter()
            .map(|f| f.over_prime_field(&ring)),
    );
    Ok(Ideal::new(&ring, &generators))
}

/// In no particular order.
pub fn solutions(
    ideal: &Ideal,
    numbers: &NumberField,
    real_only: bool,
    digits: usize,
    certify: bool,
    monitor: &Monitor,
) -> Result<Vec<Solution>> {
    if let Some(points) = ideal.points() {
        let all = points
            .iter()
            .map(|point| at_point(ideal.ring().field(), point, digits, monitor));
        let mut all = all.collect::<Result<Vec<_>>>()?;
        all.retain(|solution| solution.real || !real_only);
        return Ok(all);
    }
    let modulus = &numbers.extension.modulus;
    let conjugates = Algebraic::roots(modulus, false, monitor)?;
    let is_real_field = conjugates[numbers.root].is_real(monitor)?;
    let over_rationals = restricted(ideal, numbers, monitor)?;
    let mut ours = Vec::new();
    for mut solution in solve(
        &over_rationals,
        real_only && is_real_field,
        digits,
        certify,
        monitor,
    )? {
        let theta = solution.point.pop().expect("θ is a variable");
        let differences = conjugates.iter().map(|conjugate| conjugate.sub(&theta));
        if Algebraic::which_is_zero(&differences.collect::<Result<Vec<_>>>()?, monitor)?
            != numbers.root
        {
            continue;
        }
        if !is_real_field {
            solution.real = are_real(&solution.point, monitor)?;
        }
        if solution.real || !real_only {
            ours.push(solution);
        }
    }
    Ok(ours)
}

fn at_point(
    field: &AnyField,
    coordinates: &[Scalar],
    digits: usize,
    monitor: &Monitor,
) -> Result<Solution> {
    let mut point = Vec::new();
    for coordinate in coordinates {
        let mut number = Algebraic::from_element(field, coordinate)?.simplified(monitor)?;
        number.digits = digits;
        point.push(number);
    }
    Ok(Solution {
        real: are_real(&point, monitor)?,
        point,
        multiplicity: 1,
    })
}

fn are_real(numbers: &[Algebraic], monitor: &Monitor) -> Result<bool> {
    numbers
        .iter()
        .try_fold(true, |all, number| Ok(all && number.is_real(monitor)?))
}

/// The roots, with repeats and in the order of solutions, of a polynomial that is not zero.
pub fn roots_of_numbers(
    coefficients: &[Algebraic],
    digits: usize,
    monitor: &Monitor,
) -> Result<Vec<Algebraic>> {
    let unnamed = |value: &Algebraic| Generator {
        value: value.clone(),
        name: None,
    };
    let field = number_field(
        &coefficients.iter().map(unnamed).collect::<Vec<_>>(),
        monitor,
    )?;
    let element = |c: &Algebraic| Ok(c.in_field(&field, monitor)?.expect("it was adjoined"));
    let elements = coefficients
        .iter()
        .map(element)
        .collect::<Result<Vec<_>>>()?;
    with_repeats(&field, &elements, digits, monitor)
}

/// The roots of a squarefree polynomial over QQ, or of any with their repeats over a number field.
pub fn roots_over(
    field: &AnyField,
    f: &[Scalar],
    digits: usize,
    monitor: &Monitor,
) -> Result<Vec<Algebraic>> {
    match field.is_rationals() {
        true => Algebraic::roots(f, false, monitor),
        false => with_repeats(field, f, digits, monitor),
    }
}

fn with_repeats(
    field: &AnyField,
    f: &[Scalar],
    digits: usize,
    monitor: &Monitor,
) -> Result<Vec<Algebraic>> {
    let ring = Ring::new(field.clone(), vec!["@".into()], OrderSpec::GREVLEX)?;
    let ideal = Ideal::new(&ring, [&Polynomial::from_univariate(&ring, 0, f)]);
    let repeated = |mut solution: Solution| vec![solution.point.remove(0); solution.multiplicity];
    Ok(solve(&ideal, false, digits, false, monitor)?
        .into_iter()
        .flat_map(repeated)
        .collect())
}
