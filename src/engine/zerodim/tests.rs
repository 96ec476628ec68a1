use super::solutions::Solution;
use super::*;
use crate::engine::algebraic::Algebraic;
use crate::engine::arith::{AnyField, Field, Int, Rational, Scalar};
use crate::engine::ideal::Ideal;
use crate::engine::points::PointSet;
use crate::engine::poly::{Order, Polynomial, Ring};
use crate::engine::testing::{self, monitor};
use fastrand::Rng;

/// The same ideal, knowing only its generators.
fn forgetful(ideal: &Ideal) -> Ideal {
    Ideal::new(
        ideal.ring(),
        &ideal.generators(&monitor()).unwrap().to_vec(),
    )
}

fn same(a: &Ideal, b: &Ideal) -> bool {
    a.equals(b, &monitor()).unwrap()
}

fn meet(ring: &Ring, ideals: &[Ideal]) -> Ideal {
    ideals.iter().fold(Ideal::unit(ring), |meet, ideal| {
        meet.intersect(ideal, &monitor()).unwrap()
    })
}

#[test]
fn fibres_from_a_basis_match_counting() {
    let mut rng = Rng::with_seed(60);
    for (field, variable) in testing::fields()
        .into_iter()
        .flat_map(|field| [0, 1, 2].map(|v| (field.clone(), v)))
    {
        let ring = testing::ring(&field, 3);
        let points = PointSet::new(
            &ring,
            testing::points(&ring, 18, 3, &mut rng)
                .iter()
                .map(Vec::as_slice),
        );
        let fat = points
            .fat_basis(
                &points.iter().map(|_| rng.u32(1..3)).collect::<Vec<_>>(),
                ring.order(),
                &monitor(),
            )
            .unwrap();
        let [counted, read] = [Ideal::of_points(&points), Ideal::from_basis(fat)].map(|ideal| {
            (
                fibres(&ideal, &[variable], &monitor()).unwrap(),
                decompose_by_fibres(&ideal, &Order::lex(&[1, 2, 0]), &monitor()).unwrap(),
            )
        });
        assert_eq!(
            (counted.0.len(), counted.1.len()),
            (read.0.len(), read.1.len())
        );
        for (a, b) in counted.0.iter().zip(&read.0) {
            assert_eq!((a.size, a.count), (b.size, b.count));
            assert!(
                same(&a.base, &b.base)
                    && same(&a.at_least, &b.at_least)
                    && same(&a.ideal, &b.ideal)
            );
        }
        assert!(counted.1.iter().zip(&read.1).all(|(a, b)| same(a, b)));
    }
}

#[test]
fn components_are_primary_and_intersect_to_the_ideal() {
    let mut rng = Rng::with_seed(61);
    for field in testing::fields()
        .into_iter()
        .flat_map(|field| vec![field; 4])
    {
        let ring = testing::ring(&field, 2);
        let mut factor = |v| {
            Polynomial::variable(&ring, v)
                .pow(2, &monitor())
                .unwrap()
                .add(&testing::polynomial(&ring, 3, 1, &mut rng))
        };
        let generators = [
            factor(0).mul(&factor(0), &monitor()).unwrap(),
            factor(1).pow(2, &monitor()).unwrap(),
        ];
        let ideal = Ideal::new(&ring, &generators);
        let components = decompose(&ideal, &monitor()).unwrap();
        assert!(same(&meet(&ring, &components), &ideal));
        assert_eq!(
            components
                .iter()
                .map(|part| part.degree(&monitor()).unwrap())
                .sum::<Int>(),
            16.into()
        );
        let primes: Vec<Ideal> = components
            .iter()
            .map(|part| radical(&forgetful(part), &monitor()).unwrap())
            .collect();
        assert!(same(
            &meet(&ring, &primes),
            &radical(&ideal, &monitor()).unwrap()
        ));
        // In a field, every element has an irreducible minimal polynomial.
        for prime in &primes {
            let f = minimal_polynomial(
                &testing::polynomial(&ring, 6, 2, &mut rng),
                prime,
                &monitor(),
            )
            .unwrap();
            assert!(matches!(
                crate::engine::univariate::factor(&field, &f, &monitor()).unwrap()[..],
                [(_, 1)]
            ));
        }
    }
}

#[test]
fn solutions_in_small_fields_match_brute_force() {
    let mut rng = Rng::with_seed(62);
    for p in [2u32, 3, 7].into_iter().cycle().take(45) {
        let ring = testing::ring(&AnyField::prime(&p.into()), 2);
        let mut generator = |v| {
            Polynomial::variable(&ring, v)
                .pow(3, &monitor())
                .unwrap()
                .add(&testing::polynomial(&ring, 3, 2, &mut rng))
        };
        let generators = [generator(0), generator(1)];
        let grid = (0..p * p).map(|i| {
            [i / p, i % p]
                .map(|c| ring.field().integer(c.into()))
                .to_vec()
        });
        let mut expected: Vec<_> = grid
            .filter(|point| {
                generators
                    .iter()
                    .all(|g| g.evaluate(point, &monitor()).unwrap().is_zero())
            })
            .collect();
        expected.sort();
        let ideal = Ideal::new(&ring, &generators);
        let field_solutions::FieldSolutions {
            points: found,
            others,
        } = solutions_in_field(&ideal, &monitor()).unwrap();
        assert_eq!(
            found.len() + others,
            distinct_solutions(&ideal, &monitor()).unwrap()
        );
        assert_eq!(
            found
                .into_iter()
                .map(|solution| solution.point)
                .collect::<Vec<_>>(),
            expected
        );
    }
}

/// Each of u and v gets a polynomial with known roots; x and y are an invertible mixture of them.
#[test]
fn planted_solutions_come_back_through_a_change_of_coordinates() {
    let mut rng = Rng::with_seed(63);
    let monitor = monitor();
    let ring = testing::ring(&AnyField::Rationals, 2);
    let number = |n: i64| Algebraic::from(Rational::from(n));
    for round in 0..10 {
        let s = rng.i64(-2..=2);
        let t = rng.i64(-2..=2);
        let u =
            Polynomial::variable(&ring, 0).add(&Polynomial::variable(&ring, 1).scaled(&s.into()));
        let v = Polynomial::variable(&ring, 1).add(&u.scaled(&t.into()));
        let constant = |c: &Rational| Polynomial::constant(&ring, Scalar::from(c.clone()));
        let power = |f: &Polynomial, e| f.pow(e, &monitor).unwrap();
        let centre = Rational::from(rng.i64(-5..5));
        let gap = Rational::new(&[2, -3][round % 2].into(), &Int::from(100).pow(3 * round));
        let multiplicity = 1 + round % 3;
        let offset = Algebraic::from(gap.clone()).root(2, &monitor).unwrap();
        let in_u = power(&u.sub(&constant(&centre)), 2)
            .sub(&constant(&gap))
            .mul(
                &power(&u.sub(&constant(&7.into())), multiplicity as u64),
                &monitor,
            );
        let in_v = power(&v, 3)
            .sub(&constant(&2.into()))
            .mul(&power(&v, 1 + round as u64 % 2), &monitor);
        let cluster = [offset.clone(), offset.neg().unwrap()]
            .map(|offset| (offset.add(&centre.clone().into()).unwrap(), 1));
        let us = [&cluster[..], &[(number(7), multiplicity)]].concat();
        let real_vs = [
            (number(2).root(3, &monitor).unwrap(), 1),
            (number(0), 1 + round % 2),
        ];

        let ideal = Ideal::new(&ring, &[in_u.unwrap(), in_v.unwrap()]);
        let solutions = solve(&ideal, false, 15, round % 4 == 0, &monitor).unwrap();
        assert_eq!(solutions.len(), 12);
        assert_eq!(
            Int::from(
                solutions
                    .iter()
                    .map(|solution| solution.multiplicity)
                    .sum::<usize>()
            ),
            ideal.degree(&monitor).unwrap()
        );
        assert_eq!(
            solutions.iter().filter(|solution| solution.real).count(),
            if round % 2 == 0 { 6 } else { 2 }
        );
        for ((a, m), (b, n)) in us.iter().flat_map(|a| real_vs.iter().map(move |b| (a, b))) {
            let takes = |f, value, solution: &Solution| {
                Algebraic::evaluate(f, &solution.point, &monitor)
                    .unwrap()
                    .equals(value, &monitor)
                    .unwrap()
            };
            let matching = solutions
                .iter()
                .filter(|solution| takes(&u, a, solution) && takes(&v, b, solution));
            assert_eq!(
                matching
                    .map(|solution| solution.multiplicity)
                    .collect::<Vec<_>>(),
                [m * n]
            );
        }
    }
}
