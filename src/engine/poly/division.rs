//! Division with remainder as in the textbook.

use super::{Order, Polynomial, monomial};
use crate::engine::arith::{Field, Scalar};
use crate::engine::{Monitor, Result};
use std::collections::BTreeMap;

pub struct Division {
    pub quotients: Vec<Polynomial>,
    pub remainder: Polynomial,
}

/// What happened to one leading term.
pub struct DivisionStep<'a> {
    pub term: (&'a [u32], &'a Scalar),
    /// The divisor that fitted, with the term that it was multiplied by; `None` if the term joined the remainder.
    pub divisor: Option<(usize, &'a [u32], &'a Scalar)>,
}

/// Divides `f` by `divisors`, always using the first that fits, until `observe` returns false or nothing is left.
pub fn divide(
    f: &Polynomial,
    divisors: &[Polynomial],
    order: &Order,
    monitor: &Monitor,
    mut observe: impl FnMut(DivisionStep) -> bool,
) -> Result<Division> {
    let field = f.field();
    let zero = Polynomial::zero(f.ring()).in_order(order).into_owned();
    let divisors: Vec<_> = divisors.iter().map(|g| g.in_order(order)).collect();
    let mut division = Division {
        quotients: vec![zero.clone(); divisors.len()],
        remainder: zero,
    };
    let mut rest: BTreeMap<_, _> = f
        .terms()
        .map(|(m, c)| (order.key(m), (m.to_vec(), c.clone())))
        .collect();
    while let Some((_, (m, coefficient))) = rest.pop_last() {
        monitor.check()?;
        if coefficient.is_zero() {
            continue;
        }
        let fits = |(i, g): (usize, &Polynomial)| {
            g.lead()
                .filter(|lead| monomial::divides(lead.0, &m))
                .map(|_| i)
        };
        let Some(i) = divisors.iter().map(|g| &**g).enumerate().find_map(fits) else {
            let go_on = observe(DivisionStep {
                term: (&m, &coefficient),
                divisor: None,
            });
            division.remainder.push(&m, coefficient);
            if go_on { continue } else { break }
        };
        let shift = monomial::quotient(&m, &divisors[i].monomials()[0]);
        let factor = field.div(&coefficient, &divisors[i].coefficients()[0]);
        if !observe(DivisionStep {
            term: (&m, &coefficient),
            divisor: Some((i, &shift, &factor)),
        }) {
            break;
        }
        let negated = field.neg(&factor);
        for (own, c) in divisors[i].terms().skip(1) {
            let product = monomial::product(own, &shift)?;
            let (_, sum) = rest
                .entry(order.key(&product))
                .or_insert((product, Scalar::ZERO));
            *sum = field.mul_add(sum, &negated, c);
        }
        division.quotients[i].push(&shift, factor);
    }
    Ok(division)
}
