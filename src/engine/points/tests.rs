use super::*;
use crate::engine::arith::AnyField;
use crate::engine::poly::Order;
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
