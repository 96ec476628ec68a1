use super::*;
use crate::engine::arith::{AnyField, Scalar};
use crate::engine::testing::{self, monitor};
use fastrand::Rng;
use itertools::Itertools;
use std::f64::consts::TAU;

fn decimal(text: &str) -> Rational {
    Rational::from_decimal(text).unwrap()
}

/// The points, each moved at random by less than `noise` in every coordinate.
fn measured(exact: impl Iterator<Item = Vec<f64>>, noise: f64, rng: &mut Rng) -> PointSet {
    let mut moved =
        |x: f64| decimal(&format!("{:.12}", x + noise * (2.0 * rng.f64() - 1.0))).into();
    let points: Vec<Vec<Scalar>> = exact
        .map(|point| point.into_iter().map(&mut moved).collect())
        .collect();
    let ring = testing::ring(&AnyField::Rationals, points[0].len());
    PointSet::new(&ring, points.iter().map(Vec::as_slice))
}

fn found(points: &PointSet, tolerance: &str, degree: u64) -> AlmostVanishing {
    let order = points.ring().order();
    almost_vanishing(points, &decimal(tolerance), Some(degree), order, &monitor()).unwrap()
}

/// Looks for both signs on a grid in the box around each point.
fn assert_near(points: &PointSet, result: &AlmostVanishing) {
    for (f, point) in result.polynomials.iter().cartesian_product(points.iter()) {
        let around = |x: &Scalar| {
            let step = &result.distance * &Rational::new(&1.into(), &4.into());
            [0, -4, 4, -2, 2, -1, 1]
                .map(|k| Scalar::from(x.expect_rational() + &(&step * &k.into())))
        };
        let sign = |near: Vec<Scalar>| {
            f.evaluate(&near, &monitor())
                .unwrap()
                .expect_rational()
                .cmp(&Rational::ZERO)
        };
        let mut signs = point.iter().map(around).multi_cartesian_product().map(sign);
        let here = signs.next().unwrap();
        assert!(
            here.is_eq() || signs.any(|sign| sign != here),
            "{f} at {point:?}"
        );
    }
}

fn assert_close(f: &Polynomial, expected: &[(&[u32], f64)], error: f64) {
    assert_eq!(f.lead().unwrap().0, expected[0].0, "{f}");
    for m in f
        .monomials()
        .iter()
        .chain(expected.iter().map(|term| term.0))
    {
        let wanted = expected
            .iter()
            .find(|term| term.0 == m)
            .map_or(0.0, |term| term.1);
        let got = f.coefficient(m).expect_rational().to_f64();
        assert!((got - wanted).abs() <= error * wanted.abs().max(1.0), "{f}");
    }
}

#[test]
fn circles_are_found_wherever_they_lie_and_however_many_points_they_have() {
    let mut rng = Rng::with_seed(91);
    for (count, centre) in [8, 15, 40, 400]
        .into_iter()
        .cartesian_product([0.0, 3.7, 2500.0])
    {
        let angles = (0..count).map(|i| 0.3 + TAU * f64::from(i) / f64::from(count));
        let exact = angles.map(|t| vec![centre + 2.0 * t.cos(), 2.0 * t.sin() - 1.0]);
        let points = measured(exact, 0.001, &mut rng);
        let result = found(&points, "0.001", 2);
        let circle: [(&[u32], f64); 5] = [
            (&[2, 0], 1.0),
            (&[0, 2], 1.0),
            (&[1, 0], -2.0 * centre),
            (&[0, 1], 2.0),
            (&[0, 0], centre * centre - 3.0),
        ];
        assert_eq!((result.polynomials.len(), result.normal_set.len()), (1, 5));
        assert_close(&result.polynomials[0], &circle, 0.01 + centre / 1000.0);
        assert!(result.distance <= decimal("0.0015"));
        assert_near(&points, &result);
        assert!(count == 8 || found(&points, "0.0001", 2).polynomials.is_empty());
    }
}

#[test]
fn crossing_lines_and_space_curves_are_found() {
    let mut rng = Rng::with_seed(92);
    let on_axes = (-6..=6).flat_map(|i| [vec![f64::from(i), 0.0], vec![0.0, f64::from(i) / 2.0]]);
    let cross = measured(on_axes, 0.01, &mut rng);
    let result = found(&cross, "0.01", 2);
    assert_close(&result.polynomials[0], &[(&[1, 1], 1.0)], 0.02);
    assert_near(&cross, &result);

    let parameters = (-15..=15).map(|i| f64::from(i) / 10.0);
    let cubic = measured(
        parameters.map(|t| vec![t, t * t, t * t * t]),
        1e-5,
        &mut rng,
    );
    let result = found(&cubic, "1e-5", 2);
    assert_eq!(result.polynomials.len(), 3);
    assert_close(
        &result.polynomials[2],
        &[(&[2, 0, 0], 1.0), (&[0, 1, 0], -1.0)],
        1e-3,
    );
    assert_near(&cubic, &result);
}

#[test]
fn a_cusp_is_found_although_points_crowd_at_it() {
    for seed in 0..4 {
        let parameters = (-60..=60).map(|i| f64::from(i) / 40.0);
        let points = measured(
            parameters.map(|t| vec![t * t, t * t * t]),
            0.0005,
            &mut Rng::with_seed(seed),
        );
        let result = found(&points, "0.0005", 3);
        assert_close(
            &result.polynomials[0],
            &[(&[3, 0], 1.0), (&[0, 2], -1.0)],
            0.1,
        );
    }
}

#[test]
fn points_closer_than_the_tolerance_count_as_one() {
    let repeated = [[0.0, 0.0], [1.0, 0.5], [2.0, 3.0]]
        .into_iter()
        .cycle()
        .take(12);
    let points = measured(repeated.map(Vec::from), 0.001, &mut Rng::with_seed(93));
    let result = found(&points, "0.001", u64::MAX);
    assert_eq!((result.normal_set.len(), result.polynomials.len()), (3, 3));
    assert_near(&points, &result);
}

#[test]
fn a_tolerance_below_the_reach_of_floats_gives_the_exact_normal_set() {
    let mut rng = Rng::with_seed(94);
    for round in 0..12 {
        let variables = 1 + round % 3;
        let grid = (0..9).map(|_| {
            (0..variables)
                .map(|_| f64::from(rng.i32(-2..=2)))
                .collect_vec()
        });
        let points = measured(grid.collect_vec().into_iter(), 0.0, &mut rng);
        let exact = found(&points, "0", u64::MAX);
        for tolerance in ["1e-6", "1e-40"] {
            let result = found(&points, tolerance, u64::MAX);
            assert_eq!(result.normal_set, exact.normal_set);
            assert_near(&points, &result);
        }
    }
}

#[test]
fn border_bases_from_points_and_from_generators_agree_and_vanish() {
    let mut rng = Rng::with_seed(95);
    let grid = (0..6).map(|_| vec![f64::from(rng.i32(-3..=3)), f64::from(rng.i32(-3..=3))]);
    let points = measured(grid.collect_vec().into_iter(), 0.0, &mut rng);
    let order = points.ring().order();
    let of_points = Ideal::of_points(&points);
    let generated = Ideal::new(
        points.ring(),
        &of_points.basis(order, &monitor()).unwrap().to_vec(),
    );
    let models = crate::engine::statistics::designs::models(&points, &monitor()).unwrap();
    assert!(models.len() > 2);
    for model in models {
        let basis = border_basis(&of_points, &model, order, &monitor()).unwrap();
        assert_eq!(
            basis,
            border_basis(&generated, &model, order, &monitor()).unwrap()
        );
        assert!(
            Ideal::new(points.ring(), &basis)
                .equals(&of_points, &monitor())
                .unwrap()
        );
        for f in basis {
            let outside = f.terms().filter(|(m, _)| !model.iter().contains(m));
            assert!(
                outside
                    .exactly_one()
                    .is_ok_and(|(_, coefficient)| coefficient.is_one())
            );
        }
    }
}
