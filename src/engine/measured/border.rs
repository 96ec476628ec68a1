//! Border bases [Kehrein Kreuzer 2006].

use crate::engine::arith::Scalar;
use crate::engine::ideal::Ideal;
use crate::engine::matrix::Matrix;
use crate::engine::poly::{Monomials, Order, Polynomial, Ring, monomial, monomial_text};
use crate::engine::{Error, Monitor, Result};
use itertools::Itertools;

fn require_closed(ring: &Ring, monomials: &Monomials) -> Result<()> {
    let present = monomials.positions();
    let text = |m: &[u32]| monomial_text(ring.names(), m);
    for m in monomials.iter() {
        let mut divisors = monomial::powers(m).map(|(v, e)| monomial::with_exponent(m, v, e - 1));
        if let Some(missing) = divisors.find(|divisor| !present.contains_key(&divisor[..])) {
            return Err(Error::invalid(format!(
                "this set is not closed under division: it has {}, but not {}",
                text(m),
                text(&missing)
            )));
        }
    }
    Ok(())
}

/// The multiples by one variable that lie outside, ascending.
fn border(inside: &Monomials, order: &Order) -> Vec<Vec<u32>> {
    let present = inside.positions();
    let multiples = inside.iter().cartesian_product(0..order.variables());
    let multiples = multiples.map(|(m, v)| monomial::with_exponent(m, v, m[v] + 1));
    let all = multiples
        .chain([vec![0; order.variables()]])
        .filter(|m| !present.contains_key(&m[..]));
    all.sorted_by(|a, b| order.compare(a, b)).dedup().collect()
}

/// A column for each polynomial, with its coordinates in some basis of the quotient.
fn coordinates(ideal: &Ideal, polynomials: &[Polynomial], monitor: &Monitor) -> Result<Matrix> {
    let field = ideal.ring().field();
    if let Some(points) = ideal.points() {
        let rows = polynomials
            .iter()
            .map(|f| points.values(f, monitor))
            .try_collect()?;
        return Ok(Matrix::new(field, points.len(), rows).transposed());
    }
    let order = ideal.convenient_order();
    let standard = ideal.normal_set(&order, monitor)?;
    let position = standard.positions();
    let row = |f: Polynomial| {
        let mut row = vec![Scalar::ZERO; standard.len()];
        for (m, coefficient) in f.terms() {
            row[position[m] as usize] = coefficient.clone();
        }
        row
    };
    let rows = ideal
        .normal_forms(polynomials, &order, monitor)?
        .iter()
        .map(row)
        .collect();
    Ok(Matrix::new(field, standard.len(), rows).transposed())
}

/// For each monomial on the border of `inside`, ascending, its difference from the combination of
/// those inside that it equals modulo the ideal. That has finitely many solutions.
pub fn border_basis(
    ideal: &Ideal,
    inside: &Monomials,
    order: &Order,
    monitor: &Monitor,
) -> Result<Vec<Polynomial>> {
    let ring = ideal.ring();
    require_closed(ring, inside)?;
    let degree = ideal.degree(monitor)?;
    if degree != inside.len().into() {
        return Err(Error::with_hint(
            format!(
                "a basis of this quotient has {degree} elements, but this set has {}",
                inside.len()
            ),
            "normalset(I) is one basis, and for points models(P) lists them all",
        ));
    }
    let border = border(inside, order);
    let columns = inside.iter().chain(border.iter().map(Vec::as_slice));
    let columns = Monomials::collect(ring.variables(), columns);
    monitor.admit(
        columns.len() as f64 * inside.len() as f64,
        "coefficients",
        96.0,
    )?;
    let polynomials = columns
        .iter()
        .map(|m| Polynomial::monomial(ring, m))
        .collect_vec();
    let relations = coordinates(ideal, &polynomials, monitor)?.kernel(monitor)?;
    let relation =
        |coefficients: &Vec<Scalar>| Polynomial::from_terms(ring, order, &columns, coefficients);
    // Each relation ends in 1 at a column that depends on the earlier ones.
    if let Some(first) = relations
        .first()
        .filter(|first| first[inside.len()..].iter().all(Scalar::is_zero))
    {
        return Err(Error::invalid(format!(
            "these monomials are no basis of the quotient, since {} is zero there",
            relation(first).monic()
        )));
    }
    debug_assert_eq!(relations.len(), border.len());
    Ok(relations.iter().map(relation).collect())
}
