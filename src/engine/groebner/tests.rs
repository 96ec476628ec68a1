use super::*;
use crate::engine::arith::{self, AnyField, Zp};
use crate::engine::poly::{Order, Polynomial, Polynomials};
use crate::engine::{Monitor, testing};
use fastrand::Rng;
use std::sync::Arc;

fn fast(generators: &[Polynomial], order: &Order, monitor: &Monitor) -> Vec<Polynomial> {
    let polynomials = Arc::new(Polynomials::new(generators[0].ring(), order, generators));
    reduced_basis(&Generators::new(polynomials), order, monitor)
        .unwrap()
        .to_vec()
}

fn plain(generators: &[Polynomial], order: &Order) -> Vec<Polynomial> {
    let monitor = testing::monitor();
    textbook::reduce(
        &textbook::buchberger(generators, order, &monitor, |_| {}).unwrap(),
        order,
        &monitor,
        |_| {},
    )
    .unwrap()
}

#[test]
fn f4_matches_buchberger_in_every_order_and_field() {
    let mut rng = Rng::with_seed(10);
    let mut small = 0;
    for field in testing::fields() {
        let ring = testing::ring(&field, 3);
        for spec in testing::orders() {
            let order = spec.resolve(ring.names()).unwrap();
            for round in 0..12 {
                let (terms, degree) = if round % 2 == 0 { (5, 2) } else { (3, 3) };
                let generators: Vec<_> = (0..2 + round % 3)
                    .map(|_| testing::polynomial(&ring, terms, degree, &mut rng))
                    .collect();
                let expected = plain(&generators, &order);
                assert_eq!(
                    fast(&generators, &order, &testing::monitor()),
                    expected,
                    "{spec} on {generators:?}"
                );
                if let Some(basis) =
                    small_basis(&Polynomials::new(&ring, ring.order(), &generators), &order)
                {
                    assert_eq!(basis.to_vec(), expected, "{spec} on {generators:?}");
                    small += 1;
                }
            }
        }
    }
    assert!(small > 300, "only {small} were small");
}

/// Systems large enough for panels, random combinations and threads.
#[test]
fn every_kernel_and_thread_count_matches_buchberger() {
    let mut rng = Rng::with_seed(11);
    for p in [2, 3, 65521, 2147483647] {
        for (variables, count, terms, degree) in [(6, 6, 60, 2), (4, 3, 25, 3), (9, 40, 90, 2)] {
            let mut expected = None;
            let seed = rng.u64(..);
            for (instructions, threads) in arith::Instructions::available()
                .into_iter()
                .flat_map(|instructions| [(instructions, 1), (instructions, 2)])
            {
                let ring = testing::ring(
                    &AnyField::SmallPrime(Zp {
                        instructions,
                        ..Zp::new(p)
                    }),
                    variables,
                );
                let mut rng = Rng::with_seed(seed);
                let generators: Vec<_> = (0..count)
                    .map(|_| testing::polynomial(&ring, terms, degree, &mut rng))
                    .collect();
                let text = |basis: Vec<Polynomial>| {
                    basis.iter().map(Polynomial::to_string).collect::<Vec<_>>()
                };
                let expected =
                    expected.get_or_insert_with(|| text(plain(&generators, ring.order())));
                assert_eq!(
                    &text(fast(
                        &generators,
                        ring.order(),
                        &Monitor::new(Some(threads), None, Some(seed))
                    )),
                    expected
                );
            }
        }
    }
}

/// Too large for the direct try, so these go through a change of order or through homogenisation.
#[test]
fn changed_orders_give_bases_of_the_same_ideal() {
    let mut rng = Rng::with_seed(12);
    let monitor = testing::monitor();
    for p in [2u32, 5, 32003] {
        let ring = testing::ring(&AnyField::prime(&p.into()), 3);
        for (spec, shape) in testing::orders()
            .into_iter()
            .flat_map(|spec| [0, 1, 2].map(|shape| (spec.clone(), shape)))
        {
            let order = spec.resolve(ring.names()).unwrap();
            let mut generators: Vec<_> = (0..3)
                .map(|_| testing::polynomial(&ring, 14, 3, &mut rng))
                .collect();
            match shape {
                0 => drop(generators.pop()),
                1 => {
                    generators[0] = testing::polynomial(&ring, 6, 2, &mut rng)
                        .pow(2, &monitor)
                        .unwrap()
                }
                _ => {}
            }
            let basis = fast(&generators, &order, &monitor);
            assert!(
                textbook::failing_pair(&basis, &order, &monitor, |_| {})
                    .unwrap()
                    .is_none()
            );
            assert_eq!(
                textbook::reduce(&basis, &order, &monitor, |_| {}).unwrap(),
                basis
            );
            let graded = plain(&generators, ring.order());
            assert!(generators.iter().all(|f| {
                textbook::remainder(f, &basis, &order, &monitor)
                    .unwrap()
                    .is_zero()
            }));
            assert!(basis.iter().all(|f| {
                textbook::remainder(f, &graded, ring.order(), &monitor)
                    .unwrap()
                    .is_zero()
            }));
        }
    }
}

#[test]
fn the_hilbert_series_and_the_normal_set_match_counting() {
    use crate::engine::poly::{Monomials, monomial};
    let mut rng = Rng::with_seed(13);
    let monitor = testing::monitor();
    for _ in 0..100 {
        let random =
            (0..rng.usize(0..7)).map(|_| (0..3).map(|_| rng.u32(0..4)).collect::<Vec<_>>());
        let leads =
            Monomials::collect(3, random.chain((0..3).map(|v| monomial::power(3, v, 5)))).minimal();
        let standard: Vec<_> = (0..125)
            .map(|i| [i % 5, i / 5 % 5, i / 25])
            .filter(|m| !leads.has_divisor_of(m))
            .collect();
        let series = HilbertSeries::new(&leads, &monitor).unwrap();
        let order = Order::grevlex(3);
        assert_eq!(series.degree(3), standard.len().into());
        assert_eq!(
            series.count_up_to(4, 3),
            standard
                .iter()
                .filter(|m| monomial::degree(*m) <= 4)
                .count()
                .into()
        );
        assert_eq!(
            staircase::normal_set(&leads, &order, &monitor).unwrap(),
            order.sorted_ascending(&Monomials::collect(3, standard))
        );
    }
}

/// Sparse systems in enough variables go by signatures, and the others give them up at some point. Over QQ the
/// trace of either is replayed.
#[test]
fn sparse_systems_match_buchberger() {
    let mut rng = Rng::with_seed(18);
    let fields = [2u32, 7, 32003].map(|p| AnyField::prime(&p.into()));
    for field in fields.into_iter().chain([AnyField::Rationals]) {
        let ring = testing::ring(&field, 6);
        let weights = (0..6).map(|v| (v, 1 + v as i64 % 3)).collect();
        let lex = Order::lex_weightings(&[2, 0, 1, 5, 4, 3]);
        let weighted = Order::new(6, [vec![weights], lex].concat());
        for round in 0..40 {
            let order = if round % 4 == 0 {
                &weighted
            } else {
                ring.order()
            };
            let (count, terms, degree) =
                [(3, 3, 3), (5, 3, 2), (6, 2, 3), (8, 3, 2), (4, 4, 2)][round % 5];
            let generators: Vec<_> = (0..count)
                .map(|_| testing::polynomial(&ring, terms, degree, &mut rng))
                .collect();
            assert_eq!(
                fast(&generators, order, &testing::monitor()),
                plain(&generators, order),
                "{generators:?}"
            );
        }
    }
}

/// Long coefficients need enough primes for octets, and so many pairs make the first image sift its rows.
#[test]
fn traces_replay_alone_and_together() {
    use crate::engine::arith::{Field, Rational};
    use crate::engine::modular::{Pass, Primes};
    let mut rng = Rng::with_seed(20);
    let monitor = testing::monitor();
    for (variables, count, terms) in [(7, 7, 150), (7, 5, 4), (2, 2, 9)] {
        let ring = testing::ring(&AnyField::Rationals, variables);
        let order = ring.order();
        let mut generators: Vec<_> = (0..count)
            .map(|_| testing::polynomial(&ring, terms, 2, &mut rng))
            .collect();
        let long = Polynomial::constant(&ring, Rational::from(7).pow(90).into());
        generators[0] = generators[0].add(&long);
        let input = Polynomials::new(&ring, order, &generators);
        let run = |field: &Zp, pass: Pass<Trace>| {
            let mut f4 = F4::new(field, &monitor);
            f4.tracer = pass.into();
            f4.basis(order, &input.import(field).unwrap()).unwrap()
        };
        let mut primes = Primes::new(&monitor);
        let mut trace = Trace::default();
        run(&primes.draw(), Pass::Learn(&mut trace));
        let pair = [primes.draw(), primes.draw()];
        let given = pair.each_ref().map(|prime| input.import(prime).unwrap());
        let (witnessed, bases) =
            F4::witnessed_basis(pair.each_ref(), order, given.each_ref(), &monitor).unwrap();
        for (prime, basis) in pair.iter().zip(bases) {
            let plain = run(prime, Pass::Plain);
            assert_eq!((basis.support, basis.rows), (plain.support, plain.rows));
        }
        let octet = std::array::from_fn(|_| primes.draw());
        let together = f4::OctetReplay::new(&trace, &input)
            .unwrap()
            .into_together();
        let images = (together.replay)(&octet, &monitor).unwrap();
        for (prime, image) in octet.iter().zip(images) {
            let plain = run(prime, Pass::Plain);
            assert_eq!((&image.shape, &image.rows), (&plain.support, &plain.rows));
            assert_eq!(run(prime, Pass::Replay(&trace)).rows, plain.rows);
            assert_eq!(run(prime, Pass::Replay(&witnessed)).rows, plain.rows);
            assert!(plain.rows.iter().all(|row| row[0] == prime.one()));
        }
        if variables == 2 {
            assert_eq!(
                fast(&generators, order, &monitor),
                plain(&generators, order)
            );
        }
    }
}

/// Over small fields most pairs of primes differ somewhere. A witness must notice, or else be right.
#[test]
fn a_witness_is_as_good_as_a_run_of_its_own() {
    let mut rng = Rng::with_seed(22);
    let monitor = testing::monitor();
    let mut agreements = 0;
    const ROUNDS: usize = 600;
    for round in 0..ROUNDS {
        let variables = [3, 5][round % 2];
        let ring = testing::ring(&AnyField::Rationals, variables);
        let terms = [3, 4, 12][round % 3];
        let generators: Vec<_> = (0..variables - round / 6 % 2)
            .map(|_| testing::polynomial(&ring, terms, 2, &mut rng))
            .filter(|generator| !generator.is_zero())
            .collect();
        let input = Polynomials::new(&ring, ring.order(), &generators);
        let pair = [(); 2].map(|()| Zp::new([3, 5, 7, 101, 65521][rng.usize(..5)]));
        let given = pair.each_ref().map(|prime| input.import(prime).unwrap());
        let bases =
            match F4::witnessed_basis(pair.each_ref(), ring.order(), given.each_ref(), &monitor) {
                Err(crate::engine::Error::UnluckyPrime) => continue,
                result => result.unwrap().1,
            };
        agreements += 1;
        for ((prime, given), basis) in pair.iter().zip(&given).zip(bases) {
            let own = F4::new(prime, &monitor).basis(ring.order(), given).unwrap();
            let basis = basis.reordered(prime, ring.order());
            assert_eq!((basis.support, basis.rows), (own.support, own.rows));
        }
    }
    assert!(
        (ROUNDS / 10..ROUNDS * 9 / 10).contains(&agreements),
        "{agreements}"
    );
}

/// A random matrix generates an algebra of its own size.
#[test]
fn relations_among_walks_match_elimination() {
    use crate::engine::arith::Field;
    use crate::engine::univariate::Dense;
    let mut rng = Rng::with_seed(14);
    let field = &Zp::new(65521);
    for (size, walks) in itertools::iproduct!([1, 2, 7, 50, 90], [1, 2]) {
        let monitor = &testing::monitor();
        let ring = Dense::new(field, monitor);
        let mut random = || {
            (0..size)
                .map(|_| field.random(&mut rng))
                .collect::<Vec<_>>()
        };
        let matrix = Multiplication::from_rows(field, (0..size).map(|_| random()).collect());
        let one = ring.padded(ring.one(), size);
        let orbit = ring
            .orbit(one.clone(), |vector| matrix.apply(field, vector))
            .unwrap();
        let element = random();
        let forms = (0..walks).map(|_| random()).collect();
        let found = Parametrisation::seen_by(
            field,
            forms,
            &matrix,
            std::slice::from_ref(&element),
            monitor,
        );
        let found = found.unwrap().unwrap();
        assert_eq!(found.polynomial, orbit.polynomial);
        let coordinates = found.coordinates(&ring, &ring.one()).unwrap();
        assert_eq!(orbit.apply(field, &coordinates[0]), element);
        let scalar = Parametrisation::new(field, &Multiplication::identity(size), &[], monitor);
        assert_eq!(scalar.unwrap().is_some(), size == 1);
    }
}

#[test]
fn the_dimension_matches_trying_every_set_of_variables() {
    use crate::engine::poly::Monomials;
    let mut rng = Rng::with_seed(15);
    for _ in 0..200 {
        let sets: Vec<u32> = (0..rng.usize(0..12))
            .map(|_| rng.u32(..256) & rng.u32(..256) | 1 << rng.u32(..8))
            .collect();
        let leads = sets.iter().map(|set| {
            (0..8)
                .map(|v| (set >> v & 1) * (1 + v % 2))
                .collect::<Vec<_>>()
        });
        let is_free = |free: &u32| sets.iter().all(|set| set & !free != 0);
        let found =
            staircase::free_variables(&Monomials::collect(8, leads).minimal(), &testing::monitor());
        let found: u32 = found.unwrap().unwrap().iter().map(|v| 1 << v).sum();
        assert!(is_free(&found));
        assert_eq!(
            Some(found.count_ones()),
            (0..256).filter(is_free).map(u32::count_ones).max()
        );
    }
}

#[test]
fn remainders_by_one_variable_at_a_time_match_one_matrix() {
    let mut rng = Rng::with_seed(16);
    let monitor = &testing::monitor();
    let field = &Zp::new(32003);
    let ring = testing::ring(&AnyField::SmallPrime(field.clone()), 3);
    for (spec, count) in itertools::iproduct!(testing::orders(), [2, 3]) {
        let order = &spec.resolve(ring.names()).unwrap();
        let mut draw = |terms, degree| {
            let list: Vec<_> = (0..count)
                .map(|_| testing::polynomial(&ring, terms, degree, &mut rng))
                .collect();
            Polynomials::new(&ring, order, &list).import(field).unwrap()
        };
        let mut f4 = F4::new(field, monitor);
        let basis = f4.basis(order, &draw(6, 2)).unwrap();
        let given = draw(5, 7);
        let expected = f4.normal_forms(order, &basis, &given).unwrap();
        let mut found =
            vec![remainders::variable_by_variable(&mut f4, order, &basis, &given).unwrap()];
        if staircase::is_finite(&basis.support.leads()) {
            let algebra = Algebra::new(field, order, basis, monitor).unwrap();
            let elements = algebra.regular(&mut f4).unwrap().evaluate(&given, monitor);
            found.push(algebra.polynomials(&elements.unwrap()));
        }
        assert!(
            found
                .iter()
                .all(|forms| forms.support == expected.support && forms.rows == expected.rows)
        );
    }
}
