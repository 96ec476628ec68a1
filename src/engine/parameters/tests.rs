use super::*;
use crate::engine::arith::{AnyField, Field, Scalar};
use crate::engine::fields::fraction_field;
use crate::engine::groebner::textbook;
use crate::engine::ideal::Ideal;
use crate::engine::poly::{Order, Polynomial, Ring};
use crate::engine::testing;
use fastrand::Rng;
use itertools::Itertools;

fn rings() -> [Ring; 2] {
    [AnyField::Rationals, AnyField::prime(&3u8.into())].map(|base| {
        let field = fraction_field(&base, &["a".into(), "b".into()]).unwrap();
        testing::ring(&field, 2)
    })
}

/// With coefficients that vanish at small values of the parameters.
fn system(ring: &Ring, count: usize, rng: &mut Rng) -> Vec<Polynomial> {
    let field = ring.field();
    let named = field.named_elements();
    let mut polynomial = |_| {
        let shape = testing::polynomial(&testing::ring(&AnyField::Rationals, 2), 3, 2, rng);
        let term = |m: &[u32], _: &Scalar| {
            let parameter = named
                .get(rng.usize(..4))
                .map_or(Scalar::ONE, |(_, a)| a.clone());
            Ok((
                m.to_vec(),
                field.add(&parameter, &field.integer(rng.i64(0..=1))),
            ))
        };
        shape.map_terms(ring, term).unwrap()
    };
    (0..count).map(&mut polynomial).collect()
}

fn grid(field: &AnyField) -> impl Iterator<Item = [Scalar; 2]> {
    let values = (-1..=1).cartesian_product([-1, 0, 1, 5]);
    values.map(|(a, b)| [field.integer(a), field.integer(b)])
}

fn at(list: &[Polynomial], values: &[Scalar]) -> Vec<Polynomial> {
    let specialise = |f: &Polynomial| {
        let term =
            |m: &[u32], c: &Scalar| Ok((m.to_vec(), f.field().specialised(c, values).unwrap()));
        f.map_terms(f.ring(), term).unwrap()
    };
    list.iter().map(specialise).collect()
}

fn textbook_basis(generators: &[Polynomial], order: &Order) -> Vec<Polynomial> {
    let monitor = testing::monitor();
    let basis = textbook::buchberger(generators, order, &monitor, |_| {}).unwrap();
    textbook::reduce(&basis, order, &monitor, |_| {}).unwrap()
}

#[test]
fn specialising_commutes_with_the_basis_wherever_the_assumptions_hold() {
    let mut rng = Rng::with_seed(1);
    let monitor = testing::monitor();
    for (ring, round) in rings().iter().cartesian_product(0..9) {
        let field = ring.field();
        let order = [Order::grevlex(2), Order::lex(&[0, 1])][round % 2].clone();
        let generators = system(ring, 1 + round % 3, &mut rng);
        let ideal = Ideal::new(ring, &generators);
        let basis = ideal.basis(&order, &monitor).unwrap().to_vec();
        let assumed = assumptions(&ideal, &order, &monitor).unwrap();
        for values in grid(field) {
            if assumed
                .iter()
                .all(|f| !field.specialised(f, &values).unwrap().is_zero())
            {
                assert_eq!(
                    at(&basis, &values),
                    textbook_basis(&at(&generators, &values), &order)
                );
            }
        }
    }
}

#[test]
fn exactly_one_case_applies_and_its_basis_is_right() {
    let mut rng = Rng::with_seed(2);
    let monitor = testing::monitor();
    for (ring, round) in rings().iter().cartesian_product(0..9) {
        let order = [Order::grevlex(2), Order::lex(&[0, 1])][round % 2].clone();
        let generators = system(ring, 1 + round % 3, &mut rng);
        let all = cases(&Ideal::new(ring, &generators), &order, &monitor).unwrap();
        assert!(all[0].zero.is_empty());
        for values in grid(ring.field()) {
            let vanishes = |f: &Scalar| ring.field().specialised(f, &values).unwrap().is_zero();
            let applies = |case: &&cases::Case| {
                case.zero.iter().all(vanishes) && !case.nonzero.iter().all(vanishes)
            };
            let case = all.iter().filter(applies).exactly_one().ok().unwrap();
            let basis: Vec<_> = at(&case.basis, &values)
                .iter()
                .map(|f| f.in_order(&order).into_owned())
                .collect();
            let reduced = textbook::reduce(&basis, &order, &monitor, |_| {}).unwrap();
            assert_eq!(reduced, textbook_basis(&at(&generators, &values), &order));
        }
    }
}

#[test]
fn generic_solutions_satisfy_the_equations_and_none_is_lost() {
    let mut rng = Rng::with_seed(3);
    let monitor = testing::monitor();
    let mut irrational = 0;
    for (ring, _) in rings().iter().cartesian_product(0..10) {
        let generators = system(ring, 2, &mut rng);
        let ideal = Ideal::new(ring, &generators);
        if !ideal.is_finite(&monitor).unwrap() {
            continue;
        }
        let solutions = generic_solutions(&ideal, &monitor).unwrap();
        let count: usize = solutions.iter().map(|solution| solution.multiplicity).sum();
        assert_eq!(ideal.degree(&monitor).unwrap(), count.into());
        for solution in solutions {
            irrational += solution
                .point
                .iter()
                .filter(|c| c.as_element().is_none())
                .count();
            let point: Vec<_> = solution.point.into_iter().map(Some).collect();
            for f in &generators {
                assert_eq!(
                    Branch::evaluate(f, &point, &monitor).unwrap().as_element(),
                    Some(Scalar::ZERO)
                );
            }
        }
    }
    assert!(irrational > 10);
}
