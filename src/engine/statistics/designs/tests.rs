use super::*;
use crate::engine::arith::{AnyField, Scalar};
use crate::engine::matrix::Matrix;
use crate::engine::points::PointSet;
use crate::engine::poly::Polynomial;
use crate::engine::testing::{self, monitor};
use itertools::Itertools;

fn full_design(factors: usize, levels: i64) -> PointSet {
    let runs = (0..factors)
        .map(|_| (0..levels).map(Scalar::from))
        .multi_cartesian_product()
        .collect_vec();
    PointSet::new(
        &testing::ring(&AnyField::Rationals, factors),
        runs.iter().map(Vec::as_slice),
    )
}

fn identifies(fraction: &PointSet, model: &[Polynomial]) -> bool {
    let rows = model
        .iter()
        .map(|f| fraction.values(f, &monitor()).unwrap())
        .collect();
    Matrix::new(&AnyField::Rationals, fraction.len(), rows)
        .rank(&monitor())
        .unwrap()
        == model.len()
}

#[test]
fn minimal_fractions_are_the_subsets_of_full_rank() {
    let design = full_design(2, 3);
    let model = [[0, 0], [1, 0], [0, 1], [2, 0]].map(|m| Polynomial::monomial(design.ring(), &m));
    let subsets = (0..9).combinations(4).map(|runs| design.select(runs));
    let expected = subsets
        .filter(|fraction| identifies(fraction, &model))
        .collect_vec();
    assert_eq!(
        minimal_fractions(&design, &model, None, &monitor()).unwrap(),
        expected
    );
    assert_eq!(
        minimal_fractions(&design, &model, Some(7), &monitor()).unwrap(),
        expected[..7]
    );
}

#[test]
fn a_few_fractions_of_a_large_design_come_at_once() {
    let design = full_design(5, 3);
    let exponents = (0..5).map(|_| 0..3).multi_cartesian_product();
    let quadratic = exponents.filter(|m| m.iter().sum::<u32>() <= 2);
    let mut model = quadratic
        .map(|m| Polynomial::monomial(design.ring(), &m))
        .collect_vec();
    let fractions = minimal_fractions(&design, &model, Some(3), &monitor()).unwrap();
    assert!(
        fractions.len() == 3
            && fractions
                .iter()
                .all(|f| f.len() == 21 && identifies(f, &model))
    );

    model.push(Polynomial::monomial(design.ring(), &[3, 0, 0, 0, 0]));
    assert!(
        minimal_fractions(&design, &model, Some(3), &monitor())
            .unwrap()
            .is_empty()
    );
}

#[test]
fn exchanges_reach_the_proved_best_fractions_of_a_large_design() {
    // Three monomials in five variables make a hierarchical model in 5 + 10 ways.
    for (goal, expected) in [(Goal::MostModels, 15), (Goal::FewestModels, 1)] {
        let ranking = ranked_fractions(&full_design(5, 4), 3, goal, Some(2), &monitor()).unwrap();
        assert!(ranking.doubt.is_none() && ranking.fractions.len() == 2);
        for ranked in ranking.fractions {
            assert_eq!(ranked.models, expected);
            assert_eq!(
                models(&ranked.fraction, &monitor()).unwrap().len(),
                expected
            );
        }
    }
}
