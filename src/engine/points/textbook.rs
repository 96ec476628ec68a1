//! The Buchberger–Möller algorithm as it is taught, one monomial at a time
//! [Möller Buchberger 1982].

use super::PointSet;
use crate::engine::arith::{Field, Scalar};
use crate::engine::linalg::Linear;
use crate::engine::poly::{Order, Polynomial, monomial};
use crate::engine::{Monitor, Result};
use std::collections::BTreeMap;

/// One line of the algorithm's table.
pub struct Step<'a> {
    pub monomial: &'a Polynomial,
    pub values: &'a [Scalar],
    /// The monomial less a combination of the standard ones before it, and what is left of its values. If nothing
    /// is, this is a basis element; otherwise the monomial is standard.
    pub reduced: &'a Polynomial,
    pub rest: &'a [Scalar],
}

/// The reduced basis of the vanishing ideal.
pub fn buchberger_moeller(
    points: &PointSet,
    order: &Order,
    monitor: &Monitor,
    mut observe: impl FnMut(Step),
) -> Result<Vec<Polynomial>> {
    let ring = points.ring();
    let field = points.ring().field();
    let mut basis: Vec<Polynomial> = Vec::new();
    // For each standard monomial: a pivot, a polynomial, and its values, which vanish at the earlier pivots.
    let mut rows: Vec<(usize, Polynomial, Vec<Scalar>)> = Vec::new();
    let one = vec![0; ring.variables()];
    let mut candidates = BTreeMap::from([(order.key(&one), one)]);
    while let Some((_, m)) = candidates.pop_first() {
        if basis
            .iter()
            .any(|g| monomial::divides(&g.monomials()[0], &m))
        {
            continue;
        }
        let monomial = Polynomial::monomial(ring, &m).in_order(order).into_owned();
        let values = points.values(&monomial, monitor)?;
        let mut reduced = monomial.clone();
        let mut rest = values.clone();
        for (pivot, polynomial, row) in &rows {
            monitor.check()?;
            let factor = field.neg(&field.div(&rest[*pivot], &row[*pivot]));
            field.add_multiple(&mut rest, &factor, row);
            reduced = reduced.add(&polynomial.scaled(&factor));
        }
        observe(Step {
            monomial: &monomial,
            values: &values,
            reduced: &reduced,
            rest: &rest,
        });
        match rest.iter().position(|value| !value.is_zero()) {
            None => basis.push(reduced),
            Some(pivot) => {
                rows.push((pivot, reduced, rest));
                let multiples = (0..m.len()).map(|v| monomial::with_exponent(&m, v, m[v] + 1));
                candidates.extend(multiples.map(|multiple| (order.key(&multiple), multiple)));
            }
        }
    }
    Ok(basis)
}
