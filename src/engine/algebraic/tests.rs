use super::*;
use crate::engine::arith::{Int, Rational};
use crate::engine::sorting::try_sort;
use crate::engine::testing::monitor;
use crate::engine::univariate::integral;

fn roots(f: &[Int]) -> Vec<Algebraic> {
    let roots = RootSet::new(&integral::to_monic(f), false, false, &monitor())
        .unwrap()
        .numbers();
    try_sort(roots, &mut |a, b| a.compare(b, &monitor())).unwrap()
}

fn integers(coefficients: &[i64]) -> Vec<Int> {
    coefficients.iter().map(|&c| c.into()).collect()
}

fn number(n: i64) -> Algebraic {
    Rational::from(n).into()
}

#[test]
fn digits_match_published_constants() {
    let text = |number: &Algebraic| number.text(&monitor()).unwrap();
    // The plastic number, OEIS A060006, and its conjugates.
    let plastic = roots(&integers(&[-1, -1, 0, 1]));
    assert_eq!(
        plastic[2].decimal(30, &monitor()).unwrap(),
        "~1.32471795724474602596090885448"
    );
    assert_eq!(
        text(&plastic[0]),
        "~(-0.662358978622373 - 0.562279512062301i)"
    );
    let fourth: Vec<String> = roots(&integers(&[-2, 0, 0, 0, 1]))
        .iter()
        .map(text)
        .collect();
    assert_eq!(
        fourth,
        [
            "~-1.18920711500272",
            "~-1.18920711500272i",
            "~1.18920711500272i",
            "~1.18920711500272"
        ]
    );
    assert_eq!(
        roots(&integers(&[1, 1, 1]))
            .iter()
            .map(text)
            .collect::<Vec<_>>(),
        ["-1/2 - sqrt(-3)/2", "-1/2 + sqrt(-3)/2"]
    );
}

#[test]
fn roots_satisfy_vieta_exactly() {
    let mut rng = fastrand::Rng::with_seed(50);
    for _ in 0..12 {
        let f = [rng.i64(1..50), rng.i64(-50..50), rng.i64(-50..50), 1];
        let all = roots(&integers(&f));
        assert!(
            all.iter()
                .fold(number(0), |sum, root| sum.add(root).unwrap())
                .equals(&number(-f[2]), &monitor())
                .unwrap()
        );
        let product = all
            .iter()
            .fold(number(1), |product, root| product.mul(root).unwrap());
        assert_eq!(product.text(&monitor()).unwrap(), (-f[0]).to_string());
    }
}

#[test]
fn clusters_and_huge_ranges_are_resolved() {
    let count_real = |f: &[Int]| {
        let all = roots(f);
        assert_eq!(all.len(), f.len() - 1);
        all.iter()
            .filter(|root| root.is_real(&monitor()).unwrap())
            .count()
    };
    // Mignotte's x^n ∓ 2(ax − 1)²: a pair within a^(−n/2) of 1/a, on the line or just off it.
    let a = 1 << 20;
    for (sign, real) in [(-1, 4), (1, 0)] {
        assert_eq!(
            count_real(&integers(
                &[
                    &[2 * sign, -4 * a * sign, 2 * a * a * sign],
                    &[0; 17][..],
                    &[1]
                ]
                .concat()
            )),
            real
        );
    }
    let huge = Int::from(10).pow(400);
    assert_eq!(
        count_real(&integral::mul(
            &[huge.clone() * 2, 0.into(), 0.into(), 1.into()],
            &[3.into(), 0.into(), 0.into(), huge]
        )),
        2
    );
    // Chebyshev's polynomials have only real roots.
    let step = |(a, b): (Vec<Int>, Vec<Int>), _| {
        (
            b.clone(),
            integral::sub(&integral::mul(&b, &integers(&[0, 2])), &a),
        )
    };
    assert_eq!(
        count_real(&(0..60).fold((integers(&[1]), integers(&[0, 1])), step).0),
        60
    );
}

#[test]
fn exact_zeros_and_closed_forms_of_long_sums_are_recognised() {
    let [a, b] = [2, 3].map(|n| number(n).root(2, &monitor()).unwrap());
    let sum = a.add(&b).unwrap();
    assert_eq!(
        sum.sub(&a)
            .unwrap()
            .sub(&b)
            .unwrap()
            .text(&monitor())
            .unwrap(),
        "0"
    );
    assert!(
        roots(&integers(&[1, 0, 3, 0, 1]))[0]
            .real_part()
            .unwrap()
            .equals(&number(0), &monitor())
            .unwrap()
    );
    let tenfold = (0..10).fold(number(0), |total, _| {
        total.add(&sum.mul(&a).unwrap()).unwrap()
    });
    assert_eq!(tenfold.text(&monitor()).unwrap(), "20 + 10*sqrt(6)");
}

#[test]
fn nested_radicals_are_compared_exactly() {
    let root = |a: &Algebraic| a.root(2, &monitor()).unwrap();
    let nested = root(
        &number(5)
            .add(&number(2).mul(&root(&number(6))).unwrap())
            .unwrap(),
    );
    assert!(
        nested
            .equals(
                &root(&number(2)).add(&root(&number(3))).unwrap(),
                &monitor()
            )
            .unwrap()
    );
    let nudged = nested
        .add(&Rational::new(&1.into(), &Int::from(10).pow(200)).into())
        .unwrap();
    assert!(nested.compare(&nudged, &monitor()).unwrap().is_lt());
    assert_eq!(
        root(&number(2).mul(&Algebraic::imaginary_unit()).unwrap())
            .text(&monitor())
            .unwrap(),
        "1 + sqrt(-1)"
    );
}
