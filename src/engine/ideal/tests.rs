use super::*;
use crate::engine::arith::{AnyField, Scalar};
use crate::engine::groebner::textbook;
use crate::engine::testing;

fn maximal(ring: &Ring, point: &[Scalar]) -> Ideal {
    let linear = |(v, c): (usize, &Scalar)| {
        Polynomial::variable(ring, v).sub(&Polynomial::constant(ring, c.clone()))
    };
    Ideal::new(
        ring,
        &point.iter().enumerate().map(linear).collect::<Vec<_>>(),
    )
}

#[test]
fn vanishing_ideals_are_intersections_of_maximal_ideals() {
    let mut rng = fastrand::Rng::with_seed(40);
    let monitor = testing::monitor();
    for field in testing::fields() {
        let ring = testing::ring(&field, 3);
        let points = PointSet::new(
            &ring,
            testing::points(&ring, 7, 3, &mut rng)
                .iter()
                .map(Vec::as_slice),
        );
        let multiplicities: Vec<u32> = points.iter().map(|_| rng.u32(0..4)).collect();
        let meet = |exponents: &[u32]| {
            let powers = points
                .iter()
                .zip(exponents)
                .map(|(point, &e)| maximal(&ring, point).pow(e.into(), &monitor).unwrap());
            powers
                .reduce(|a, b| a.intersect(&b, &monitor).unwrap())
                .unwrap()
        };
        assert!(
            meet(&vec![1; points.len()])
                .equals(&Ideal::of_points(&points), &monitor)
                .unwrap()
        );
        let fat = Ideal::from_basis(
            points
                .fat_basis(&multiplicities, ring.order(), &monitor)
                .unwrap(),
        );
        assert!(meet(&multiplicities).equals(&fat, &monitor).unwrap());
    }
}

#[test]
fn intersections_quotients_and_saturations_meet_their_definitions() {
    let mut rng = fastrand::Rng::with_seed(41);
    let monitor = testing::monitor();
    for (field, count) in testing::fields()
        .into_iter()
        .flat_map(|field| [1, 2, 2, 3].map(|count| (field.clone(), count)))
    {
        let ring = testing::ring(&field, 2);
        let mut draw = || {
            Ideal::new(
                &ring,
                &(0..count)
                    .map(|_| testing::polynomial(&ring, 3, 2, &mut rng))
                    .collect::<Vec<_>>(),
            )
        };
        let a = draw();
        let b = draw();
        let within = |small: &Ideal, large: &Ideal| small.is_subset_of(large, &monitor).unwrap();
        let meet = a.intersect(&b, &monitor).unwrap();
        let product = a.product(&b, &monitor).unwrap();
        assert!(within(&meet, &a) && within(&meet, &b) && within(&product, &meet));
        let quotient = product.quotient(&b, &monitor).unwrap();
        assert!(
            within(&a, &quotient) && within(&quotient.product(&b, &monitor).unwrap(), &product)
        );
        let stable = (0..8).fold(product.clone(), |ideal, _| {
            ideal.quotient(&b, &monitor).unwrap()
        });
        assert!(
            product
                .saturate(&b, &monitor)
                .unwrap()
                .equals(&stable, &monitor)
                .unwrap()
        );
    }
}

#[test]
fn normal_forms_and_certified_bases_match_the_textbook() {
    let mut rng = fastrand::Rng::with_seed(42);
    let monitor = testing::monitor();
    for field in [AnyField::Rationals, AnyField::prime(&3u8.into())] {
        let ring = testing::ring(&field, 3);
        for (spec, count) in testing::orders()
            .into_iter()
            .flat_map(|spec| [(spec.clone(), 2), (spec, 3)])
        {
            let order = spec.resolve(ring.names()).unwrap();
            let generators: Vec<_> = (0..count)
                .map(|_| testing::polynomial(&ring, 3, 2, &mut rng))
                .collect();
            let plain = textbook::buchberger(&generators, &order, &monitor, |_| {}).unwrap();
            let ideal = Ideal::new(&ring, &generators);
            assert_eq!(
                ideal.certified_basis(&order, &monitor).unwrap().to_vec(),
                textbook::reduce(&plain, &order, &monitor, |_| {}).unwrap()
            );
            let f = testing::polynomial(&ring, 6, 4, &mut rng).add(&Polynomial::monomial(
                &ring,
                &[0, 0, if count == 3 { 90 } else { 5 }],
            ));
            let remainder = ideal
                .normal_forms(std::slice::from_ref(&f), &order, &monitor)
                .unwrap()
                .get(0);
            assert_eq!(
                remainder,
                textbook::remainder(&f, &plain, &order, &monitor).unwrap()
            );
            let cofactors = textbook::lift(&f.sub(&remainder), &generators, &monitor)
                .unwrap()
                .unwrap();
            assert_eq!(
                cofactors
                    .iter()
                    .zip(&generators)
                    .fold(remainder, |sum, (h, g)| sum
                        .add(&h.mul(g, &monitor).unwrap())),
                f
            );
        }
    }
}
