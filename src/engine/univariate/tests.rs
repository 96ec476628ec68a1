use super::*;
use crate::engine::arith::{Field, Instructions, Int, Nat, Zp};
use crate::engine::testing;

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

/// One of each form of finite field that has transforms.
fn finite_fields() -> Vec<AnyField> {
    let wide = (Nat::ONE << 255) - Nat::from(19u8);
    let sizes = [
        2u128,
        32003,
        (1 << 31) - 1,
        (1 << 61) - 1,
        1 << 8,
        19 * 19 * 19,
        0xffff_fffb * 0xffff_fffb,
    ];
    let sizes = sizes.into_iter().map(Nat::from).chain([wide]);
    sizes
        .map(|size| galois_field(&size, "a", None, &testing::monitor()).unwrap())
        .collect()
}

fn random_monic<F: Field>(field: &F, degree: usize, rng: &mut fastrand::Rng) -> Vec<F::Elem> {
    (0..degree)
        .map(|_| field.random(rng))
        .chain([field.one()])
        .collect()
}

fn plain_product<F: Linear>(field: &F, f: &[F::Elem], g: &[F::Elem]) -> Vec<F::Elem> {
    let mut product = field.zeros(f.len() + g.len() - 1);
    for (shift, factor) in f.iter().enumerate() {
        field.add_multiple(&mut product[shift..], factor, g);
    }
    product
}

fn check_transforms<F: Linear>(ring: &Dense<F>, rng: &mut fastrand::Rng) {
    let field = ring.field;
    let form = field.integer_form().unwrap();
    // Coefficients of −1 are the largest integers.
    let largest = vec![field.integer(-1); 33];
    for (f, instructions) in itertools::iproduct!(
        [largest, random_monic(field, 20, rng)],
        Instructions::available()
    ) {
        let p = field.characteristic();
        let mut transform = transform::Transform::new(form, &p, 65, 33, ring.monitor).unwrap();
        transform.instructions = instructions;
        let spectrum = transform.forward(&f).unwrap();
        let square = transform.sum_of_products(&[[&spectrum; 2]], 3..2 * f.len() - 1);
        assert_eq!(
            square.unwrap(),
            plain_product(field, &f, &f)[3..],
            "{p} {instructions:?}"
        );
    }
}

fn check_residues<F: Linear>(ring: &Dense<F>, degree: usize, rng: &mut fastrand::Rng) {
    let field = ring.field;
    let f = random_monic(field, degree, rng);
    let [a, b, c] = [(); 3].map(|()| random_monic(field, degree - 1, rng));
    let product = plain_product(field, &a, &ring.add(&b, &c));
    let (quotient, remainder) = ring.div_rem(&product, &f).unwrap();
    assert!(remainder.len() < f.len());
    assert_eq!(
        ring.add(&plain_product(field, &quotient, &f), &remainder),
        product
    );
    let modulus = ring.modulo(&f).unwrap();
    assert_eq!(modulus.mul(&a, &ring.add(&b, &c)).unwrap(), remainder);
    let [b, c] = [b, c].map(|residue| modulus.multiplier(&residue).unwrap());
    assert_eq!(modulus.mul_by(&a, &[&b, &c]).unwrap(), remainder);
}

#[test]
fn transforms_and_residues_match_the_schoolbook_in_every_finite_field() {
    let monitor = testing::monitor();
    let mut rng = fastrand::Rng::with_seed(8);
    for any in finite_fields() {
        let long = if matches!(any, AnyField::SmallPrime(_)) {
            256
        } else {
            32
        };
        with_field!(&any, |field| {
            let ring = Dense::new(field, &monitor);
            check_transforms(&ring, &mut rng);
            for degree in [5, long, long + 3] {
                check_residues(&ring, degree, &mut rng);
            }
        });
    }
}

#[test]
fn half_gcds_find_planted_divisors_and_inverses() {
    let field = Zp::new(3);
    let monitor = testing::monitor();
    let ring = Dense::new(&field, &monitor);
    let mut rng = fastrand::Rng::with_seed(9);
    // Over so small a field, many quotients are not linear. f and f·g + 1 are coprime.
    let [f, g, common] = [2500, 40, 300].map(|degree| random_monic(&field, degree, &mut rng));
    let unit = ring.add(&ring.mul(&f, &g).unwrap(), &ring.one());
    let base = random_monic(&field, 2499, &mut rng);
    let h = ring.div(&base, &ring.gcd(&base, &unit).unwrap()).unwrap();
    let inverse = ring.inverse_modulo(&h, &unit).unwrap().unwrap();
    assert_eq!(
        ring.rem(&ring.mul(&h, &inverse).unwrap(), &unit).unwrap(),
        [1]
    );
    let [first, second] = [h, unit].map(|own| ring.mul(&own, &common).unwrap());
    assert_eq!(ring.gcd(&first, &second).unwrap(), common);
}

#[test]
fn trees_agree_with_one_node_at_a_time() {
    let field = Zp::new(65521);
    let monitor = testing::monitor();
    let ring = Dense::new(&field, &monitor);
    let f = random_monic(&field, 600, &mut fastrand::Rng::with_seed(10));
    let nodes: Vec<i32> = (-300..=300).collect();
    let values: Vec<i32> = nodes.iter().map(|node| ring.evaluate(&f, node)).collect();
    assert_eq!(ring.evaluate_many(&f, &nodes).unwrap(), values);
    assert_eq!(
        Interpolator::new(&ring, &nodes)
            .unwrap()
            .through(&ring, &values)
            .unwrap(),
        f
    );
    assert_eq!(
        finite::roots(&ring, &ring.with_roots(&nodes).unwrap())
            .unwrap()
            .len(),
        nodes.len()
    );
}

/// The factors of xⁿ − 1 over GF(q) match the orbits of multiplying by q modulo n.
#[test]
fn roots_of_unity_fall_into_their_orbits() {
    let monitor = testing::monitor();
    for (q, n) in [(2usize, 255), (3, 182), (4, 63), (9, 41), (32003, 105)] {
        let field = galois_field(&q.into(), "a", None, &monitor).unwrap();
        let f = [
            vec![field.integer(-1)],
            field.zeros(n - 1),
            vec![Scalar::ONE],
        ]
        .concat();
        let mut expected = Vec::new();
        for start in 0..n {
            let next = |&i: &usize| Some(i * q % n).filter(|&next| next != start);
            let orbit: Vec<usize> = std::iter::successors(Some(start), next).collect();
            if orbit.iter().all(|&i| i >= start) {
                expected.push(orbit.len());
            }
        }
        expected.sort_unstable();
        let factors = factor(&field, &f, &monitor).unwrap();
        assert_eq!(
            factors.iter().map(|(g, _)| g.len() - 1).collect::<Vec<_>>(),
            expected
        );
    }
}
