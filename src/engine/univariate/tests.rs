use super::*;
use crate::engine::arith::{Field, Int, Zp};

fn integers(coefficients: &[i64]) -> Vec<Int> {
    coefficients.iter().map(|&c| c.into()).collect()
}

#[test]
fn fast_products_and_quotients_match_evaluation() {
    let field = Zp::new(2147483647);
    let monitor = Monitor::default();
    let mut rng = fastrand::Rng::with_seed(5);
    let ring = Dense::new(&field, &monitor);
    for (m, n) in [
        (1, 1),
        (3, 70),
        (60, 50),
        (330, 330),
        (400, 1500),
        (901, 777),
    ] {
        let mut draw = |length| ring.trimmed((0..length).map(|_| field.random(&mut rng)).collect());
        let f = draw(m);
        let g = draw(n);
        let rest = draw(n - 1);
        let at = draw(1)[0];
        let product = ring.mul(&f, &g).unwrap();
        assert_eq!(
            ring.evaluate(&product, &at),
            field.mul(&ring.evaluate(&f, &at), &ring.evaluate(&g, &at))
        );
        assert_eq!(
            ring.div_rem(&ring.add(&product, &rest), &g).unwrap(),
            (f.clone(), rest)
        );
        let widen = |f: &[i32]| f.iter().map(|&c| Int::from(c)).collect::<Vec<_>>();
        assert_eq!(
            integral::reduce(&field, &integral::mul(&widen(&f), &widen(&g))),
            product
        );
    }
}

#[test]
fn the_fibonacci_recurrence_is_found() {
    let field = Zp::new(101);
    let monitor = Monitor::default();
    assert_eq!(
        Dense::new(&field, &monitor)
            .recurrence(&[0, 1, 1, 2, 3, 5, 8, 13])
            .unwrap()[0],
        [-1, -1, 1]
    );
}

#[test]
fn factors_over_small_fields_have_no_divisor_found_by_brute_force() {
    let monitor = Monitor::default();
    let mut rng = fastrand::Rng::with_seed(6);
    for p in [2u32, 3, 5] {
        let field = AnyField::prime(&p.into());
        let ring = Dense::new(&field, &monitor);
        for _ in 0..40 {
            let mut draw = |degree| {
                (0..degree)
                    .map(|_| field.random(&mut rng))
                    .chain([Scalar::ONE])
                    .collect::<Vec<_>>()
            };
            let parts = [vec![draw(7)], vec![draw(2); p as usize], vec![draw(3); 2]].concat();
            let f = ring.product(&parts).unwrap();
            let factors = factor(&field, &f, &monitor).unwrap();
            let repeated: Vec<_> = factors
                .iter()
                .flat_map(|(g, exponent)| vec![g.clone(); *exponent])
                .collect();
            assert_eq!(ring.product(&repeated).unwrap(), f);
            assert!(factors.windows(2).all(|pair| pair[0].0 != pair[1].0));
            for code in p..p.pow(4) {
                let divisor = ring.trimmed(
                    (0..4)
                        .map(|i| field.integer((code / p.pow(i) % p).into()))
                        .collect(),
                );
                assert!(
                    factors.iter().all(|(g, _)| g.len() <= divisor.len()
                        || !ring.rem(g, &divisor).unwrap().is_empty())
                );
            }
        }
    }
}

/// The minimal polynomial of the sum of the square roots of `primes`, which splits into quadratics modulo any prime.
fn swinnerton_dyer(primes: &[i64]) -> Vec<Int> {
    primes.iter().fold(integers(&[0, 1]), |f, &p| {
        // f(x + √p) = a + b√p, by Horner's rule.
        let x = integers(&[0, 1]);
        let p = integers(&[p]);
        let (a, b) = f.iter().rev().fold((vec![], vec![]), |(a, b), c| {
            let next = integral::add(
                &integral::add(&integral::mul(&a, &x), &integral::mul(&b, &p)),
                std::slice::from_ref(c),
            );
            (next, integral::add(&a, &integral::mul(&b, &x)))
        });
        integral::sub(
            &integral::mul(&a, &a),
            &integral::mul(&p, &integral::mul(&b, &b)),
        )
    })
}

#[test]
fn planted_irreducibles_come_back_over_the_rationals() {
    let monitor = Monitor::default();
    let mut rng = fastrand::Rng::with_seed(7);
    for round in 0..25 {
        // Irreducible by Eisenstein's criterion at 2.
        let mut eisenstein = |degree| {
            let middle: Vec<i64> = (1..degree)
                .map(|_| 2 * rng.i64(-1 << (2 * round)..1 << (2 * round)))
                .collect();
            integral::primitive(integers(
                &[
                    &[4 * rng.i64(-99..99) + 2],
                    &middle[..],
                    &[2 * rng.i64(0..999) + 1],
                ]
                .concat(),
            ))
        };
        let planted = [
            (eisenstein(1), 2),
            (eisenstein(3), 1),
            (swinnerton_dyer(&[2, 3, 5]), 1),
            (eisenstein(9 + round), 1),
        ];
        let f = planted
            .iter()
            .flat_map(|(g, e)| vec![g; *e])
            .fold(integers(&[1]), |f, g| integral::mul(&f, g));
        let expected = planted.map(|(g, exponent)| (integral::to_monic(&g), exponent));
        assert_eq!(
            factor(&AnyField::Rationals, &integral::to_monic(&f), &monitor).unwrap(),
            expected
        );
    }
}

#[test]
fn many_modular_factors_do_not_explode() {
    let degrees = |f: &[Int]| {
        let factors = factor(
            &AnyField::Rationals,
            &integral::to_monic(f),
            &Monitor::default(),
        )
        .unwrap();
        factors.iter().map(|(g, _)| g.len() - 1).collect::<Vec<_>>()
    };
    assert_eq!(
        degrees(&integral::mul(
            &swinnerton_dyer(&[2, 3, 5, 7, 11, 13]),
            &swinnerton_dyer(&[2, 3, 17, 19])
        )),
        [16, 64]
    );
    let unity = integers(&[&[-1], &[0; 59][..], &[1]].concat());
    assert_eq!(degrees(&unity), [1, 1, 2, 2, 2, 4, 4, 4, 8, 8, 8, 16]);
}
