//! Seeded random inputs for the property tests.

use super::Monitor;
use super::arith::{AnyField, Field, Scalar};
use super::poly::{Monomials, OrderKind, OrderSpec, Polynomial, Ring};
use super::univariate::galois_field;
use fastrand::Rng;

pub fn monitor() -> Monitor {
    Monitor::new(Some(2), None, Some(1))
}

/// Tiny, 16-bit, 31-bit and large prime fields, an extension, and QQ.
pub fn fields() -> Vec<AnyField> {
    let primes =
        [2u128, 3, 65521, (1 << 31) - 1, (1 << 89) - 1].map(|p| AnyField::prime(&p.into()));
    [
        &primes[..],
        &[
            galois_field(&4u8.into(), "a", None, &monitor()).unwrap(),
            AnyField::Rationals,
        ],
    ]
    .concat()
}

pub fn ring(field: &AnyField, variables: usize) -> Ring {
    Ring::new(
        field.clone(),
        (0..variables).map(|i| format!("x{i}")).collect(),
        OrderSpec::GREVLEX,
    )
    .unwrap()
}

/// One of each kind of order, for the variables of [`ring`] with three of them.
pub fn orders() -> Vec<OrderSpec> {
    let named = |kind, names: &[&str]| {
        OrderSpec::Named(kind, names.iter().map(|name| name.to_string()).collect())
    };
    vec![
        OrderSpec::GREVLEX,
        OrderSpec::LEX,
        named(OrderKind::Grlex, &[]),
        named(OrderKind::Lex, &["x2", "x0", "x1"]),
        OrderSpec::Weights(vec![2, 1, 3], Box::new(OrderSpec::GREVLEX)),
        OrderSpec::Weights(vec![1, 0, 1], Box::new(OrderSpec::LEX)),
        OrderSpec::Block(vec![
            named(OrderKind::Grevlex, &["x0", "x1"]),
            named(OrderKind::Lex, &["x2"]),
        ]),
        OrderSpec::Elimination(vec!["x1".into()]),
        OrderSpec::Matrix(vec![vec![1, 1, 0], vec![0, -1, 2], vec![0, 0, 1]]),
    ]
}

/// Small over QQ, so that the textbook algorithms keep up.
pub fn scalar(field: &AnyField, rng: &mut Rng) -> Scalar {
    if field.characteristic().is_zero() {
        rng.i64(-4..=4).into()
    } else {
        field.random(rng)
    }
}

pub fn polynomial(ring: &Ring, terms: usize, degree: usize, rng: &mut Rng) -> Polynomial {
    let mut monomials = Monomials::new(ring.variables());
    for _ in 0..terms {
        let mut m = vec![0; ring.variables()];
        (0..rng.usize(0..=degree + 1).min(degree))
            .for_each(|_| m[rng.usize(..ring.variables())] += 1);
        monomials.push(&m);
    }
    Polynomial::from_terms(
        ring,
        ring.order(),
        &monomials,
        &(0..terms)
            .map(|_| scalar(ring.field(), rng))
            .collect::<Vec<_>>(),
    )
}

/// Points whose coordinates come from `levels` values, perhaps with repeats.
pub fn points(ring: &Ring, count: usize, levels: usize, rng: &mut Rng) -> Vec<Vec<Scalar>> {
    let values: Vec<Scalar> = (0..levels).map(|_| scalar(ring.field(), rng)).collect();
    (0..count)
        .map(|_| {
            (0..ring.variables())
                .map(|_| values[rng.usize(..levels)].clone())
                .collect()
        })
        .collect()
}
