use super::gcd::gcd_with_cofactors;
use super::*;
use crate::engine::algebraic::Algebraic;
use crate::engine::arith::{AnyField, Field, Rational, Scalar};
use crate::engine::fields::{Generator, fraction_field, number_field};
use crate::engine::ideal::Ideal;
use crate::engine::modular::Primes;
use crate::engine::poly::{Monomials, Ring};
use crate::engine::testing;
use crate::engine::univariate::Dense;
use fastrand::Rng;
use itertools::iproduct;

fn product<'a>(ring: &Ring, factors: impl IntoIterator<Item = &'a Polynomial>) -> Polynomial {
    let times = |f: Polynomial, g| f.mul(g, &testing::monitor()).unwrap();
    factors.into_iter().fold(Polynomial::one(ring), times)
}

fn written<const N: usize>(field: &AnyField, terms: &[([u32; N], i64)]) -> Polynomial {
    let ring = testing::ring(field, N);
    let monomials = Monomials::collect(N, terms.iter().map(|(m, _)| m));
    let coefficients: Vec<Scalar> = terms.iter().map(|&(_, c)| field.integer(c)).collect();
    Polynomial::from_terms(&ring, ring.order(), &monomials, &coefficients)
}

fn prime(p: u32) -> AnyField {
    AnyField::prime(&p.into())
}

/// m·(v + s) + 1, with m and s free of v. It is linear in v with coprime coefficients.
fn irreducible(ring: &Ring, v: usize, degree: usize, rng: &mut Rng) -> Polynomial {
    let mut draw = |degree| testing::polynomial(ring, 3, degree, rng).coefficient_of_power(v, 0);
    let m = Some(draw(degree)).filter(|m| !m.is_zero());
    let m = m.unwrap_or_else(|| Polynomial::one(ring));
    let shifted = Polynomial::variable(ring, v).add(&draw(degree - 1));
    let f = product(ring, [&m, &shifted]).add(&Polynomial::one(ring));
    f.monic()
}

fn assert_factors(planted: &[&Polynomial]) {
    let f = product(planted[0].ring(), planted.iter().copied());
    let found = factor(&f, &testing::monitor()).unwrap();
    for (g, exponent) in &found {
        let count = planted.iter().filter(|h| h.monic() == *g).count();
        assert_eq!(count, *exponent, "{g} in {f} over {}", f.ring());
    }
    let total: usize = found.iter().map(|(_, exponent)| exponent).sum();
    assert_eq!(total, planted.len());
}

#[test]
fn planted_factors_come_back() {
    let mut rng = Rng::with_seed(70);
    for (field, round) in iproduct!(testing::fields(), 0..6) {
        let variables = 2 + round % 3;
        let ring = testing::ring(&field, variables);
        let [a, b, c] = [0, 1, round % variables].map(|v| irreducible(&ring, v, 2, &mut rng));
        assert_factors(&[&a, &b, &b, &c][round % 2..]);
    }
}

#[test]
fn gcds_match_the_intersection_of_ideals() {
    let monitor = testing::monitor();
    let mut rng = Rng::with_seed(71);
    for (field, _) in iproduct!(testing::fields(), 0..5) {
        let ring = testing::ring(&field, 3);
        let [common, a, b] = [(); 3].map(|()| testing::polynomial(&ring, 3, 2, &mut rng));
        let [f, g] = [a, b].map(|own| product(&ring, [&common, &own]));
        if f.is_zero() || g.is_zero() {
            continue;
        }
        let meet = Ideal::new(&ring, [&f]).intersect(&Ideal::new(&ring, [&g]), &monitor);
        let lcm = meet.unwrap().generators(&monitor).unwrap().get(0);
        let found = gcd_with_cofactors(&f, &g, &monitor).unwrap();
        assert_eq!(found.divisor, gcd(&f, &g, &monitor).unwrap());
        assert_eq!(
            product(&ring, [&lcm, &found.divisor]),
            product(&ring, [&f, &g]).monic()
        );
        for (cofactor, whole) in found.cofactors.iter().zip([f, g]) {
            assert_eq!(product(&ring, [cofactor, &found.divisor]), whole);
        }
    }
}

#[test]
fn sparse_polynomials_of_high_degree_keep_their_planted_gcd() {
    let mut rng = Rng::with_seed(72);
    for (field, round) in iproduct!([prime(32003), AnyField::Rationals], 0..3) {
        let ring = testing::ring(&field, 6);
        let parts =
            [0, 1, 2].map(|v| irreducible(&ring, v, if v == round { 30 } else { 4 }, &mut rng));
        let [f, g] = [1, 2].map(|own| product(&ring, [&parts[0], &parts[own]]));
        assert_eq!(gcd(&f, &g, &testing::monitor()).unwrap(), parts[0]);
    }
}

/// Every image of this irreducible curve splits into linear factors.
#[test]
fn many_factors_of_the_image_do_not_explode() {
    let terms = [([31, 0], 1), ([1, 0], -1), ([0, 32], 1), ([0, 2], -1)];
    assert_factors(&[&written(&prime(31), &terms)]);
}

/// The norm of z + √x + √y, which has no irreducible image in z over any finite field.
#[test]
fn factors_of_every_image_are_joined() {
    let terms = [
        ([4, 0, 0], 1),
        ([2, 1, 0], -2),
        ([2, 0, 1], -2),
        ([0, 2, 0], 1),
        ([0, 1, 1], -2),
        ([0, 0, 2], 1),
    ];
    for field in [prime(3), prime(32003), AnyField::Rationals] {
        let other = written(&field, &[([2, 0, 0], 1), ([0, 2, 1], -1), ([0, 0, 0], 1)]);
        assert_factors(&[&written(&field, &terms), &other]);
    }
}

/// x² + x·(y + z²) + (y + z²)² splits over GF(4), and so over the field that images are taken in.
#[test]
fn conjugate_factors_stay_together() {
    let field = prime(2);
    let terms = [[2, 0, 0], [1, 1, 0], [1, 0, 2], [0, 2, 0], [0, 0, 4]];
    let norm = written(&field, &terms.map(|m| (m, 1)));
    let other = written(&field, &[[0, 2, 0], [1, 0, 2], [0, 0, 0]].map(|m| (m, 1)));
    assert_factors(&[&norm, &other]);
    assert_factors(&[&norm, &norm, &other, &other, &other]);
}

#[test]
fn long_series_are_lifted_on_a_grid() {
    let field = prime(32003);
    // Irreducible by Eisenstein's criterion at y.
    let f = written(
        &field,
        &[
            ([9, 0], 1),
            ([4, 11], 5),
            ([2, 3], 7),
            ([0, 1], 1),
            ([0, 14], 3),
        ],
    );
    let g = written(
        &field,
        &[([8, 0], 1), ([7, 15], 2), ([1, 2], 9), ([0, 1], 4)],
    );
    assert_factors(&[&f, &g]);
}

#[test]
fn unlucky_primes_change_nothing() {
    let primes = [1073741789, 1073741783];
    let both = i64::from(primes[0]) * i64::from(primes[1]);
    let field = AnyField::Rationals;
    let common = written(
        &field,
        &[([2, 0], 1), ([1, 1], both), ([0, 3], 1), ([0, 0], 1)],
    );
    let [a, b] = [1, 1 + both].map(|c| written(&field, &[([2, 0], 1), ([0, 1], c)]));
    let [f, g] = [&a, &b].map(|own| product(common.ring(), [&common, own]));
    Primes::plant(&primes, 2);
    assert_eq!(gcd(&f, &g, &testing::monitor()).unwrap(), common);
    Primes::plant(&primes, 4);
    assert_factors(&[&common, &a, &b]);
}

/// QQ(√2), QQ(t), GF(2)(t), and QQ(√2)(t).
fn larger_fields() -> Vec<AnyField> {
    let root = Algebraic::from(Rational::from(2)).root(2, &testing::monitor());
    let generator = Generator {
        name: None,
        value: root.unwrap(),
    };
    let numbers = number_field(&[generator], &testing::monitor()).unwrap();
    let with_t = |field: &AnyField| fraction_field(field, &["t".into()]).unwrap();
    let fractions = [&AnyField::Rationals, &prime(2), &numbers].map(with_t);
    [&[numbers], &fractions[..]].concat()
}

/// An element that is no square.
fn special(field: &AnyField) -> Scalar {
    if field.parameters().is_empty() {
        return Scalar::generator();
    }
    let ring = testing::ring(field, 1);
    let parameter = Polynomial::variable(&ring.flattened().unwrap(), 1);
    parameter.convert(&ring).unwrap().as_constant().unwrap()
}

#[test]
fn planted_exponents_come_back_over_every_field() {
    let monitor = testing::monitor();
    let mut rng = Rng::with_seed(75);
    for field in [testing::fields(), larger_fields()].concat() {
        let ring = testing::ring(&field, 3);
        let [mut a, b, c] = [0, 1, 2].map(|v| irreducible(&ring, v, 1, &mut rng));
        if !field.is_finite() && !field.is_rationals() {
            let shift = Polynomial::constant(&ring, special(&field));
            a = a
                .substitute(
                    &[Some(Polynomial::variable(&ring, 0).add(&shift))],
                    &monitor,
                )
                .unwrap()
                .monic();
        }
        let planted = [&a, &a, &b, &b, &b, &c, &c];
        assert_factors(&planted);
        let f = product(&ring, planted);
        let mut expected = Polynomial::one(&ring);

        for (g, _) in factor(&f, &monitor).unwrap() {
            expected = product(&ring, [&expected, &g]);
        }

        assert_eq!(squarefree_part(&f, &monitor).unwrap(), expected);
    }
}

/// x² − c is irreducible, also where its derivative vanishes, and x² − c² is not.
#[test]
fn lists_are_factored_over_every_field() {
    let monitor = testing::monitor();
    for field in larger_fields() {
        let ring = Dense::new(&field, &monitor);
        let c = special(&field);
        let less = |c: &Scalar| vec![field.neg(c), Scalar::ZERO, Scalar::ONE];
        let [whole, split] = [less(&c), less(&field.mul(&c, &c))];
        let f = ring
            .product(&[whole.clone(), whole.clone(), whole.clone(), split.clone()])
            .unwrap();
        let factors = one_variable::factor(&field, &f, &monitor).unwrap();
        assert_eq!(factors.last(), Some(&(whole.clone(), 3)));
        let mut roots = vec![field.neg(&c), c];
        roots.sort();
        roots.dedup();
        let linear = factors.iter().filter(|(g, _)| g.len() == 2);
        let mut found: Vec<_> = linear.map(|(g, _)| field.neg(&g[0])).collect();
        found.sort();
        assert_eq!(found, roots);
    }
}
