use super::*;
use crate::engine::arith::{AnyField, Field};
use crate::engine::ideal::Ideal;
use crate::engine::poly::{Order, Polynomial};
use crate::engine::testing;

fn random_set(ring: &Ring, count: usize, levels: usize, rng: &mut fastrand::Rng) -> PointSet {
    PointSet::new(
        ring,
        testing::points(ring, count, levels, rng)
            .iter()
            .map(Vec::as_slice),
    )
}

#[test]
fn blocked_elimination_matches_the_textbook_and_interpolates() {
    let mut rng = fastrand::Rng::with_seed(30);
    let monitor = testing::monitor();
    for field in testing::fields() {
        let ring = testing::ring(&field, 3);
        for (spec, (count, levels)) in testing::orders()
            .into_iter()
            .flat_map(|o| [(0, 1), (1, 1), (30, 3), (25, 40)].map(|s| (o.clone(), s)))
        {
            let order = spec.resolve(ring.names()).unwrap();
            let points = random_set(&ring, count, levels, &mut rng);
            let basis = points
                .basis(&order, Method::BuchbergerMoeller, &monitor)
                .unwrap();
            assert_eq!(
                basis.to_vec(),
                textbook::buchberger_moeller(&points, &order, &monitor, |_| {}).unwrap()
            );
            let values: Vec<Scalar> = points
                .iter()
                .map(|_| testing::scalar(&field, &mut rng))
                .collect();
            let f = points
                .interpolate(std::slice::from_ref(&values), &order, &monitor)
                .unwrap()
                .get(0);
            assert_eq!(points.values(&f, &monitor).unwrap(), values);
            assert!(
                !f.monomials()
                    .iter()
                    .any(|m| basis.support.leads().has_divisor_of(m))
            );
        }
    }
}

/// Few levels put the points in special position, where the shortcut still holds. On a line it must decline.
#[test]
fn the_graded_shortcut_matches_plain_elimination() {
    let mut rng = fastrand::Rng::with_seed(32);
    let monitor = testing::monitor();
    for (p, variables, count, levels) in [
        (65521, 1, 40, 99),
        (65521, 2, 200, 900),
        (13, 2, 70, 60),
        (17, 2, 130, 30),
        (65521, 2, 99, 11),
        (7, 3, 260, 99),
        (11, 3, 300, 99),
        (2147483647, 3, 400, 9000),
    ] {
        let field = crate::engine::arith::Zp::new(p);
        let set = random_set(
            &testing::ring(&AnyField::SmallPrime(field.clone()), variables),
            count,
            levels,
            &mut rng,
        );
        let points: Vec<_> = set
            .iter()
            .map(|point| crate::engine::modular::import(&field, point).unwrap())
            .collect();
        let all: Vec<usize> = (0..variables).collect();
        for order in [
            Order::grevlex(variables),
            Order::lex(&all).eliminating(&all),
        ] {
            let fast = graded::basis(&field, &points, &order, &monitor)
                .unwrap()
                .unwrap();
            let evaluation = evaluation::Evaluation::new(&field, &set, None, &monitor).unwrap();
            let plain = evaluation
                .kernel(&order, &monitor)
                .unwrap()
                .basis(&monitor)
                .unwrap();
            assert_eq!((fast.support, fast.rows), (plain.support, plain.rows));
        }
    }
    let line: Vec<_> = (0..200).map(|i| vec![i, 2 * i]).collect();
    assert!(
        graded::basis(
            &crate::engine::arith::Zp::new(65521),
            &line,
            &Order::grevlex(2),
            &monitor
        )
        .unwrap()
        .is_none()
    );
}

/// Few levels give grids and large fibres; many give scattered points.
#[test]
fn lederer_and_the_tree_match_elimination() {
    let mut rng = fastrand::Rng::with_seed(31);
    let monitor = testing::monitor();
    for field in testing::fields() {
        let count = if matches!(field, AnyField::SmallPrime(_)) {
            300
        } else {
            24
        };
        for (variables, levels) in [
            (1, 50),
            (2, 4),
            (2, 30),
            (3, 3),
            (3, 7),
            (3, 5000),
            (5, 2),
            (4, 200),
        ] {
            let points = random_set(&testing::ring(&field, variables), count, levels, &mut rng);
            let mut ranking: Vec<usize> = (0..variables).collect();
            rng.shuffle(&mut ranking);
            let [eliminated, interpolated] =
                [Method::BuchbergerMoeller, Method::Lederer].map(|method| {
                    points
                        .basis(&Order::lex(&ranking), method, &monitor)
                        .unwrap()
                });
            assert!(eliminated.same_as(&interpolated));
            let corners = Staircase::of_points(&points, &ranking, &monitor)
                .unwrap()
                .corners(&monitor)
                .unwrap();
            assert_eq!(
                Order::lex(&ranking).sorted_ascending(&corners),
                eliminated.support.leads()
            );
        }
    }
}

#[test]
fn projective_points_have_the_intersection_of_their_lines() {
    let mut rng = fastrand::Rng::with_seed(47);
    let monitor = testing::monitor();
    let fields = [
        AnyField::Rationals,
        AnyField::prime(&2u8.into()),
        AnyField::prime(&5u8.into()),
    ];
    for (round, field) in (0..18).zip(fields.iter().cycle()) {
        let ring = testing::ring(field, 2 + round / 6);
        let mut listed: Vec<Vec<Scalar>> = vec![Vec::new(); 2 + round % 7];
        for point in &mut listed {
            point.extend((0..ring.variables()).map(|_| field.integer(rng.i64(-1..=2))));
        }
        listed.retain(|point| !point.iter().all(Scalar::is_zero));
        let points = PointSet::projective(&ring, listed.iter().map(Vec::as_slice)).unwrap();
        let line = |point: &[Scalar]| {
            let term = |i: usize, j: usize| Polynomial::variable(&ring, i).scaled(&point[j]);
            let pairs = itertools::iproduct!(0..point.len(), 0..point.len());
            Ideal::new(
                &ring,
                &pairs
                    .map(|(i, j)| term(i, j).sub(&term(j, i)))
                    .collect::<Vec<_>>(),
            )
        };
        let lines: Vec<Ideal> = points.iter().map(line).collect();
        let basis = |ideal: Ideal| ideal.basis(ring.order(), &monitor).unwrap().to_vec();
        let found = Ideal::of_projective_points(&points, &monitor).unwrap();
        assert_eq!(
            basis(found.clone()),
            basis(Ideal::intersection(&ring, &lines, &monitor).unwrap())
        );

        // A separator has the least degree in which the others have more equations.
        for (i, separator) in points
            .separating_forms(ring.order(), &monitor)
            .unwrap()
            .iter()
            .enumerate()
        {
            let values = points.values(&separator, &monitor).unwrap();
            assert!(
                values
                    .iter()
                    .enumerate()
                    .all(|(j, value)| *value == i64::from(i == j).into())
            );
            let others = [&lines[..i], &lines[i + 1..]].concat();
            let larger = basis(Ideal::intersection(&ring, &others, &monitor).unwrap());
            let new = larger
                .iter()
                .filter(|&f| !found.contains(std::slice::from_ref(f), &monitor).unwrap());
            assert_eq!(new.map(Polynomial::degree).min(), Some(separator.degree()));
        }
    }
}
