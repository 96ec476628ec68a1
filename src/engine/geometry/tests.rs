use super::invariants::by_linear_algebra;
use super::resultant::{by_interpolation, by_subresultants};
use super::*;
use crate::engine::arith::integer::{Int, binomial};
use crate::engine::arith::{AnyField, Field, Scalar};
use crate::engine::ideal::Ideal;
use crate::engine::matrix::Matrix;
use crate::engine::poly::{Monomials, Polynomial, monomial};
use crate::engine::testing;
use fastrand::Rng;

fn laplace(rows: &[Vec<Polynomial>], one: &Polynomial) -> Polynomial {
    let Some((first, rest)) = rows.split_first() else {
        return one.clone();
    };
    let term = |j: usize| {
        if first[j].is_zero() {
            return one.empty_like();
        }
        let minor: Vec<_> = rest
            .iter()
            .map(|row| [&row[..j], &row[j + 1..]].concat())
            .collect();
        first[j]
            .mul(&laplace(&minor, one), &testing::monitor())
            .unwrap()
    };
    (0..rows.len())
        .rev()
        .fold(one.empty_like(), |sum, j| term(j).sub(&sum))
}

#[test]
fn both_methods_give_sylvesters_determinant() {
    let mut rng = Rng::with_seed(1);
    let monitor = testing::monitor();
    for field in testing::fields() {
        let ring = testing::ring(&field, 3);
        for round in 0..8 {
            let draw = |()| {
                let f = testing::polynomial(&ring, 5, 3, &mut rng);
                if round % 4 == 0 {
                    f.homogenised(2).unwrap()
                } else {
                    f
                }
            };
            let [f, g] = [(); 2].map(draw);
            if f.is_zero() || g.is_zero() {
                continue;
            }
            let size = f.degree_in(0) + g.degree_in(0);
            let rows_of = |h: &Polynomial| -> Vec<Vec<Polynomial>> {
                let entry = |i: u32, j: u32| {
                    h.coefficient_of_power(0, (h.degree_in(0) + i).wrapping_sub(j))
                };
                (0..size - h.degree_in(0))
                    .map(|i| (0..size).map(|j| entry(i, j)).collect())
                    .collect()
            };
            let expected = laplace(
                &[rows_of(&f), rows_of(&g)].concat(),
                &Polynomial::one(&ring),
            );
            assert_eq!(
                by_subresultants(&f, &g, 0, f64::INFINITY, &monitor).unwrap(),
                Some(expected.clone()),
                "{f}, {g}"
            );
            assert_eq!(
                by_interpolation(&f, &g, 0, &monitor).unwrap(),
                expected,
                "{f}, {g}"
            );
        }
    }
}

#[test]
fn hilbert_series_count_the_standard_monomials() {
    let mut rng = Rng::with_seed(2);
    let monitor = testing::monitor();
    let ring = testing::ring(&AnyField::prime(&7u8.into()), 6);
    let all = Monomials::up_to_degree(6, 7, &monitor).unwrap();
    for count in 0..25 {
        let mut leads = Monomials::new(6);
        for _ in 0..count {
            let mut m = vec![0; 6];
            (0..rng.usize(2..5)).for_each(|_| m[rng.usize(..6)] += 1);
            leads.push(&m);
        }
        let generators: Vec<_> = leads
            .iter()
            .map(|m| Polynomial::monomial(&ring, m))
            .collect();
        let ideal = Ideal::new(&ring, &generators);
        let standard = all.iter().filter(|m| !leads.has_divisor_of(m));
        let degrees: Vec<u64> = standard.map(monomial::degree).collect();
        for bound in [3, 7] {
            let expected = degrees.iter().filter(|&&degree| degree <= bound).count();
            assert_eq!(ideal.hilbert(bound, &monitor).unwrap(), expected.into());
        }
        let line = testing::ring(&AnyField::Rationals, 1);
        let polynomial = Polynomial::from_univariate(
            &line,
            0,
            &hilbert_polynomial(&ideal, true, &monitor).unwrap(),
        );
        let value = polynomial.evaluate(&[40.into()], &monitor).unwrap();
        assert_eq!(
            value.expect_rational().numerator(),
            ideal.hilbert(40, &monitor).unwrap()
        );
        let free = ideal.free_variables(&monitor).unwrap().unwrap();
        assert_eq!(
            hilbert_series(&ideal, &monitor).unwrap().dimension,
            free.len()
        );
    }
}

fn combination(
    factors: &[Polynomial],
    vectors: &[Vec<Polynomial>],
    zero: &[Polynomial],
) -> Vec<Polynomial> {
    let mut sum = zero.to_vec();
    for (factor, vector) in factors.iter().zip(vectors) {
        for (total, entry) in sum.iter_mut().zip(vector) {
            *total = total.add(&factor.mul(entry, &testing::monitor()).unwrap());
        }
    }
    sum
}

#[test]
fn syzygies_are_relations_and_give_the_quotient_ideal() {
    let mut rng = Rng::with_seed(3);
    let monitor = testing::monitor();
    for field in testing::fields() {
        let ring = testing::ring(&field, 3);
        let zeros = vec![Polynomial::zero(&ring); 3];
        for is_homogeneous in [false, true, true] {
            let draw = |_| {
                let f = testing::polynomial(&ring, 3, 2, &mut rng);
                if is_homogeneous {
                    f.homogenised(2).unwrap()
                } else {
                    f
                }
            };
            let list: Vec<Polynomial> = (0..3).map(draw).collect();
            let vectors: Vec<_> = list.iter().map(|f| vec![f.clone()]).collect();
            let found = syzygies(&ring, &vectors, &monitor).unwrap();
            assert!(
                found
                    .iter()
                    .all(|h| combination(h, &vectors, &zeros[..1])[0].is_zero())
            );
            let firsts = Ideal::new(&ring, found.iter().map(|h| &h[0]));
            let quotient =
                Ideal::new(&ring, &list[1..]).quotient(&Ideal::new(&ring, &list[..1]), &monitor);
            assert!(firsts.equals(&quotient.unwrap(), &monitor).unwrap());
            let koszul = vec![zeros[0].clone(), list[2].clone(), list[1].neg()];
            let cofactors = lift(&ring, &koszul, &found, &monitor).unwrap().unwrap();
            assert_eq!(combination(&cofactors, &found, &zeros), koszul);
            for i in (0..found.len()).filter(|_| is_homogeneous) {
                let others = [&found[..i], &found[i + 1..]].concat();
                assert_eq!(lift(&ring, &found[i], &others, &monitor).unwrap(), None);
            }
        }
    }
}

#[test]
fn a_multiplicity_is_the_degree_that_saturation_takes_away() {
    let mut rng = Rng::with_seed(4);
    let monitor = testing::monitor();
    for field in testing::fields() {
        let ring = testing::ring(&field, 2);
        let variables = [0, 1].map(|variable| Polynomial::variable(&ring, variable));
        for _ in 0..4 {
            let draw = |variable: &Polynomial| {
                let power = variable.pow(rng.u64(1..3), &monitor).unwrap();
                let tail = testing::polynomial(&ring, 3, 3, &mut rng)
                    .mul(&variables[rng.usize(..2)], &monitor);
                tail.unwrap().add(&power)
            };
            let generators = variables.each_ref().map(draw);
            let ideal = Ideal::new(&ring, &generators);
            if !ideal.is_finite(&monitor).unwrap() {
                continue;
            }
            let elsewhere = ideal
                .saturate(&Ideal::new(&ring, &variables), &monitor)
                .unwrap();
            let expected = ideal.degree(&monitor).unwrap() - elsewhere.degree(&monitor).unwrap();
            let origin = field.zeros(2);
            assert_eq!(
                multiplicity(&ring, &generators, &origin, &monitor).unwrap(),
                expected
            );
            assert_eq!(
                tangent_cone(&ideal, &origin, &monitor)
                    .unwrap()
                    .degree(&monitor)
                    .unwrap(),
                expected
            );
        }
    }
}

#[test]
fn averages_and_linear_algebra_find_the_same_degrees() {
    let monitor = testing::monitor();
    let field = AnyField::prime(&101u8.into());
    let ring = testing::ring(&field, 3);
    let matrix = |rows: [[i64; 3]; 3]| {
        Matrix::new(
            &field,
            3,
            rows.map(|row| row.map(Scalar::from).to_vec()).to_vec(),
        )
    };
    let cycle = matrix([[0, 1, 0], [0, 0, 1], [1, 0, 0]]);
    let half_turn = matrix([[-1, 0, 0], [0, -1, 0], [0, 0, 1]]);
    let skew = matrix([[0, -1, 0], [1, -1, 0], [0, 0, -1]]);
    for (generators, expected) in [
        (vec![cycle.clone()], vec![1, 2, 3, 3]),
        (vec![cycle, half_turn], vec![2, 3, 4, 6]),
        (vec![skew], vec![2, 2, 3, 3]),
    ] {
        let group = Group::new(&ring, &generators, &monitor).unwrap();
        for found in [
            invariants(&group, &monitor),
            by_linear_algebra(&group, &monitor),
        ]
        .map(Result::unwrap)
        {
            assert_eq!(
                found
                    .iter()
                    .filter_map(Polynomial::degree)
                    .collect::<Vec<_>>(),
                expected
            );
            assert!(found.iter().all(|f| {
                group
                    .images(f, &monitor)
                    .unwrap()
                    .iter()
                    .all(|image| image == f)
            }));
        }
    }
}

/// A cycle on n vertices has n/(n − k)·C(n − k, k) independent sets of size k, and the series of its
/// edges' ideal is the sum of (t/(1 − t))ᵏ over those. Without a memory the pivots would never end.
#[test]
fn a_long_cycle_has_the_series_of_its_independent_sets() {
    let n = 60;
    let monitor = testing::monitor();
    let ring = testing::ring(&AnyField::prime(&7u8.into()), n);
    let variable = |i: usize| Polynomial::variable(&ring, i % n);
    let edges: Vec<_> = (0..n)
        .map(|i| variable(i).mul(&variable(i + 1), &monitor).unwrap())
        .collect();
    let series = Ideal::new(&ring, &edges).hilbert_series(&monitor).unwrap();
    for degree in [2usize, 17, 45] {
        let sets = |k: usize| binomial(&(n - k).into(), k) * n / (n - k);
        let expected: Int = (0..=n / 2)
            .map(|k| sets(k) * binomial(&degree.into(), k))
            .sum();
        assert_eq!(series.count_up_to(degree as u64, n), expected);
    }
}
