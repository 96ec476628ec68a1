//! Whole jobs on inputs that are made of the very primes that will be drawn.

use super::{decompose, radical, solve};
use crate::engine::arith::{AnyField, Int, Rational, Scalar};
use crate::engine::ideal::Ideal;
use crate::engine::modular::Primes;
use crate::engine::points::PointSet;
use crate::engine::poly::{Order, Polynomial, Ring};
use crate::engine::{Monitor, testing};

/// The sixteen smallest primes above 2²⁹.
fn unlucky_primes() -> Vec<u32> {
    let is_prime = |n: &u32| (2..=n.isqrt()).all(|divisor| !n.is_multiple_of(divisor));
    (1 << 29..).filter(is_prime).take(16).collect()
}

/// Polynomials in x, y and z, and the product N of the unlucky primes.
struct Trap {
    ring: Ring,
    primes: Vec<u32>,
    product: Int,
    /// Only its own thread draws planted primes.
    monitor: Monitor,
}

/// A term: `plain + times_product`·N, and the exponents.
struct Term(i64, i64, [u32; 3]);

impl Trap {
    fn new() -> Self {
        let primes = unlucky_primes();
        Trap {
            ring: testing::ring(&AnyField::Rationals, 3),
            product: primes.iter().map(|&prime| Int::from(prime)).product(),
            primes,
            monitor: Monitor::new(Some(1), None, Some(1)),
        }
    }

    fn number(&self, plain: i64, times_product: i64) -> Scalar {
        Rational::from(&(&self.product * times_product + plain)).into()
    }

    fn polynomial(&self, terms: &[Term]) -> Polynomial {
        let term = |Term(a, b, m): &Term| Polynomial::term(&self.ring, m, self.number(*a, *b));
        terms
            .iter()
            .map(term)
            .fold(Polynomial::zero(&self.ring), |sum, term| sum.add(&term))
    }

    fn ideal(&self, generators: &[&[Term]]) -> Ideal {
        let generators: Vec<_> = generators
            .iter()
            .map(|terms| self.polynomial(terms))
            .collect();
        Ideal::new(&self.ring, &generators)
    }

    /// The result of `job` while so many streams of primes begin with the unlucky ones.
    fn sprung<T>(&self, streams: usize, job: impl FnOnce() -> T) -> T {
        Primes::plant(&self.primes, streams);
        let result = job();
        Primes::plant(&[], 0);
        result
    }

    /// The multiplicities of the certified solutions, which are the same however long luck is bad.
    fn multiplicities(&self, ideal: impl Fn() -> Ideal) -> Vec<usize> {
        let found = [1, 2, 3, 5, 8, 30].map(|streams| {
            let solutions = self.sprung(streams, || solve(&ideal(), false, 5, true, &self.monitor));
            solutions
                .unwrap()
                .iter()
                .map(|solution| solution.multiplicity)
                .collect::<Vec<_>>()
        });
        assert!(found.iter().all(|own| *own == found[0]), "{found:?}");
        found[0].clone()
    }

    fn certified(&self, ideal: &Ideal) -> Vec<Polynomial> {
        let basis = self.sprung(4, || ideal.certified_basis(&ideal.grevlex(), &self.monitor));
        basis.unwrap().to_vec()
    }
}

const ONE: [u32; 3] = [0, 0, 0];
const X: [u32; 3] = [1, 0, 0];
const Y: [u32; 3] = [0, 1, 0];
const Z: [u32; 3] = [0, 0, 1];
const XX: [u32; 3] = [2, 0, 0];
const XXX: [u32; 3] = [3, 0, 0];

#[test]
fn the_trap_fools_a_solve_that_is_not_certified() {
    let trap = Trap::new();
    let ideal = trap.ideal(&[
        &[Term(1, 0, XX), Term(0, -1, X)],
        &[Term(1, 0, Y)],
        &[Term(1, 0, Z)],
    ]);
    let solutions = trap.sprung(100, || solve(&ideal, false, 5, false, &trap.monitor));
    assert_eq!(solutions.unwrap().len(), 1);
}

#[test]
fn certified_solutions_are_right_at_unlucky_primes() {
    let trap = Trap::new();
    let (y, z) = (&[Term(1, 0, Y)][..], &[Term(1, 0, Z)][..]);
    let holds = |generators: &[&[Term]], expected: &[usize]| {
        assert_eq!(trap.multiplicities(|| trap.ideal(generators)), expected);
    };
    holds(&[&[Term(1, 0, XX)], &[Term(0, 1, X)], y, z], &[1]);
    holds(
        &[
            &[Term(1, 0, X), Term(-1, 0, Y)],
            &[Term(1, 0, X), Term(-1, -1, Y)],
            z,
        ],
        &[1],
    );
    // Solutions that meet, one that escapes to infinity, and one that is not there.
    holds(&[&[Term(1, 0, XX), Term(0, -1, X)], y, z], &[1, 1]);
    holds(&[&[Term(1, 0, XXX), Term(0, -1, XX)], y, z], &[2, 1]);
    holds(&[&[Term(0, 1, XX), Term(-1, 0, X)], y, z], &[1, 1]);
    holds(
        &[&[Term(1, 0, X)], &[Term(1, 0, X), Term(0, 1, ONE)], y, z],
        &[],
    );
}

#[test]
fn derived_ideals_are_made_again_for_a_proof() {
    let trap = Trap::new();
    let monitor = &trap.monitor;
    let (y, z) = (&[Term(1, 0, Y)][..], &[Term(1, 0, Z)][..]);
    let x = || trap.ideal(&[&[Term(1, 0, X)]]);
    let near = || trap.ideal(&[&[Term(1, 0, XXX), Term(0, -1, XX)], y, z]);
    let origin = || trap.ideal(&[&[Term(1, 0, X)], y, z]);
    let far = || trap.ideal(&[&[Term(1, 0, X), Term(0, -1, ONE)], y, z]);
    let both = trap.ideal(&[&[Term(1, 0, XX), Term(0, -1, X)], y, z]);
    let holds = |derive: &dyn Fn() -> Ideal, expected: &Ideal| {
        let derived = trap.sprung(100, derive);
        let truth = expected
            .basis(&expected.grevlex(), monitor)
            .unwrap()
            .to_vec();
        assert_ne!(
            derived.basis(&derived.grevlex(), monitor).unwrap().to_vec(),
            truth
        );
        assert_eq!(trap.certified(&derived), truth);
    };
    holds(&|| radical(&near(), monitor).unwrap(), &both);
    holds(&|| origin().intersect(&far(), monitor).unwrap(), &both);
    holds(&|| near().saturate(&origin(), monitor).unwrap(), &far());
    holds(&|| near().quotient(&x(), monitor).unwrap(), &both);
    let projected = || {
        radical(&near(), monitor)
            .unwrap()
            .eliminate(&[1, 2], monitor)
            .unwrap()
    };
    holds(
        &projected,
        &trap.ideal(&[&[Term(1, 0, XX), Term(0, -1, X)]]),
    );
}

#[test]
fn a_member_of_a_wrong_list_is_refused_a_proof() {
    let trap = Trap::new();
    let ideal = trap.ideal(&[
        &[Term(1, 0, XX), Term(0, -1, X)],
        &[Term(1, 0, Y)],
        &[Term(1, 0, Z)],
    ]);
    let components = trap
        .sprung(100, || decompose(&ideal, &trap.monitor))
        .unwrap();
    assert_eq!(components.len(), 1);
    assert!(
        components[0]
            .certified_basis(&ideal.grevlex(), &trap.monitor)
            .is_err()
    );
}

/// The points lie on the line y = x modulo the unlucky primes, but not over QQ.
#[test]
fn an_interpolant_has_the_true_normal_set() {
    let trap = Trap::new();
    let point = |x, y| vec![x, y, Scalar::ZERO];
    let points = [
        point(0.into(), 0.into()),
        point(1.into(), 1.into()),
        point(trap.number(2, 1), 2.into()),
    ];
    let points = PointSet::new(&trap.ring, points.iter().map(Vec::as_slice));
    let squares = vec![0.into(), 1.into(), 4.into()];
    let order = Order::grevlex(3);
    let found = trap.sprung(3, || points.interpolate(&[squares], &order, &trap.monitor));
    assert_eq!(found.unwrap().get(0).degree(), Some(1));
}
