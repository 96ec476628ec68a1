use super::*;
use crate::engine::arith::{AnyField, Rational};
use crate::engine::poly::{Polynomial, Ring};
use crate::engine::testing;
use fastrand::Rng;

fn constant(ring: &Ring, value: i64) -> Polynomial {
    Polynomial::constant(ring, value.into())
}

fn times(f: &Polynomial, g: &Polynomial) -> Polynomial {
    f.mul(g, &testing::monitor()).unwrap()
}

fn sign(f: &Polynomial, point: &Point) -> Ordering {
    let monitor = testing::monitor();
    let value = Algebraic::evaluate(f, point, &monitor).unwrap();
    value.compare(&Rational::ZERO.into(), &monitor).unwrap()
}

/// y² = p(x) has a piece over each interval where p is not negative, and over each lone double
/// root. A shear hides which coordinate is x.
#[test]
fn every_piece_of_a_disguised_hyperelliptic_curve_is_met() {
    let mut rng = Rng::with_seed(1);
    let monitor = testing::monitor();
    let ring = testing::ring(&AnyField::Rationals, 2);
    let [u, v] = [0, 1].map(|variable| Polynomial::variable(&ring, variable));
    for _ in 0..20 {
        let x = u.add(&v.scaled(&rng.i64(-2..=2).into()));
        let y = v.add(&constant(&ring, rng.i64(-2..=2)));
        let roots: Vec<i64> = (0..rng.usize(1..=5)).map(|_| 2 * rng.i64(-2..=2)).collect();
        let lead = if rng.bool() { 1 } else { -1 };
        let from = |value: i64| x.sub(&constant(&ring, value));
        let p = roots
            .iter()
            .fold(constant(&ring, lead), |p, &root| times(&p, &from(root)));
        let curve = times(&y, &y).sub(&p);
        let points = sample_points(&Ideal::new(&ring, [&curve]), &monitor).unwrap();
        assert!(points.iter().all(|point| sign(&curve, point).is_eq()));

        // The roots are even, so p is negative at an odd number between any two pieces.
        let is_gap = |t: &i64| roots.iter().map(|root| t - root).product::<i64>() * lead < 0;
        let gaps: Vec<i64> = (-5..=5).filter(is_gap).collect();
        for inside in (-5..=5).filter(|t| !is_gap(t)) {
            let is_alongside = |point: &Point| {
                gaps.iter()
                    .all(|&gap| sign(&from(gap), point) == inside.cmp(&gap))
            };
            assert!(points.iter().any(is_alongside), "{curve} near {inside}");
        }
    }
}

#[test]
fn a_sum_of_squares_has_the_real_solutions_of_its_terms() {
    let mut rng = Rng::with_seed(2);
    let monitor = testing::monitor();
    let ring = testing::ring(&AnyField::Rationals, 2);
    let mut compared = 0;
    for round in 0..9 {
        let [f, g, h] = [(); 3].map(|()| testing::polynomial(&ring, 4, 2, &mut rng));
        let system = Ideal::new(&ring, [&f, &g]);
        if !system.is_finite(&monitor).unwrap() {
            continue;
        }
        let relation = [Relation::Positive, Relation::NotNegative, Relation::NotZero][round % 3];
        let condition = Condition {
            polynomial: h,
            relation,
        };
        let solutions = real_solutions(&system, &monitor).unwrap().into_iter();
        let mut expected: Vec<Point> = solutions.map(|solution| solution.point).collect();
        expected.retain(|point| condition.holds_at(point, &monitor).unwrap());

        let squares = times(&f, &f).add(&times(&g, &g));
        let at_most_zero = Condition {
            polynomial: squares.neg(),
            relation: Relation::NotNegative,
        };
        let as_equation = finite_solutions(
            &Ideal::new(&ring, [&squares]),
            std::slice::from_ref(&condition),
            &monitor,
        );
        let as_inequality =
            finite_solutions(&Ideal::new(&ring, []), &[at_most_zero, condition], &monitor);
        for found in [as_equation, as_inequality] {
            let found = found.unwrap().unwrap();
            assert_eq!(found.len(), expected.len(), "{f}, {g}");
            for (solution, point) in found.iter().zip(&expected) {
                assert!(compare(&solution.point, point, &monitor).unwrap().is_eq());
                assert_eq!(solution.multiplicity, None);
                compared += 1;
            }
        }
    }
    assert!(compared > 0);
}

/// A circle and a half plane share an arc, a point or nothing, as the distance to the line says.
#[test]
fn a_circle_far_from_the_origin_meets_a_half_plane_as_it_should() {
    let monitor = testing::monitor();
    let ring = testing::ring(&AnyField::Rationals, 2);
    let [x, y] =
        [0, 1].map(|variable| Polynomial::variable(&ring, variable).sub(&constant(&ring, 1000)));
    let circle = Ideal::new(
        &ring,
        [&times(&x, &x).add(&times(&y, &y)).sub(&constant(&ring, 100))],
    );
    let along = x.scaled(&3.into()).sub(&y.scaled(&4.into()));
    for (distance, relation, count) in [
        (49, Relation::Positive, None),
        (50, Relation::Positive, Some(0)),
        (50, Relation::NotNegative, Some(1)),
        (51, Relation::NotNegative, Some(0)),
    ] {
        let polynomial = along.sub(&constant(&ring, distance));
        let found = finite_solutions(
            &circle,
            &[Condition {
                polynomial,
                relation,
            }],
            &monitor,
        )
        .unwrap();
        assert_eq!(found.map(|solutions| solutions.len()), count);
    }
}
