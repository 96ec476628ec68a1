//! Ideals are built from known components and then disguised. The checks use only the arithmetic of
//! ideals.

use super::*;
use crate::engine::arith::{AnyField, Field};
use crate::engine::fields::fraction_field;
use crate::engine::poly::{Polynomial, Ring};
use crate::engine::testing::{monitor, polynomial, ring, scalar};
use crate::engine::univariate::galois_field;
use fastrand::Rng;
use itertools::Itertools;

/// A polynomial as its coefficients and exponents.
type Written<'a> = &'a [(i64, [u32; 3])];

fn written(ring: &Ring, generators: &[Written]) -> Ideal {
    let term = |(c, m): &(i64, [u32; 3])| Polynomial::term(ring, m, ring.field().integer(*c));
    let sum = |f: &Written| {
        f.iter()
            .map(term)
            .fold(Polynomial::zero(ring), |sum, term| sum.add(&term))
    };
    Ideal::new(ring, &generators.iter().map(sum).collect::<Vec<_>>())
}

const X: Written = &[(1, [1, 0, 0])];
const Y: Written = &[(1, [0, 1, 0])];
const Z: Written = &[(1, [0, 0, 1])];

/// Ideals that are prime over every field, many of them inside others.
const PRIMES: [&[Written]; 10] = [
    &[X],
    &[X, Y],
    &[X, Y, Z],
    &[Y, Z],
    &[&[(1, [1, 0, 0]), (-1, [0, 0, 0])], Y, Z],
    &[&[(1, [1, 1, 0]), (-1, [0, 0, 2])]],
    &[X, &[(1, [0, 2, 0]), (-1, [0, 0, 3])]],
    &[
        &[(1, [0, 1, 1]), (-1, [0, 0, 0])],
        &[(1, [1, 0, 0]), (-1, [0, 1, 0])],
    ],
    // Inseparable over z in characteristic 2, and in characteristic 3.
    &[
        &[(1, [2, 0, 0]), (-1, [0, 0, 1])],
        &[(1, [0, 3, 0]), (-1, [0, 0, 1])],
    ],
    &[
        &[(1, [0, 1, 0]), (-1, [2, 0, 0])],
        &[(1, [0, 0, 1]), (-1, [3, 0, 0])],
    ],
];

fn fields() -> Vec<AnyField> {
    let mut fields = [2u32, 3, 32003]
        .map(|p| AnyField::prime(&p.into()))
        .to_vec();
    fields.push(galois_field(&4u8.into(), "a", None, &monitor()).unwrap());
    fields.push(AnyField::Rationals);
    fields
}

fn generators(ideal: &Ideal) -> Vec<Polynomial> {
    ideal.generators(&monitor()).unwrap().to_vec()
}

fn intersection(ring: &Ring, parts: impl IntoIterator<Item = Ideal>) -> Ideal {
    let meet = |meet: Ideal, part| meet.intersect(&part, &monitor()).unwrap();
    parts.into_iter().fold(Ideal::unit(ring), meet)
}

fn same(a: &Ideal, b: &Ideal) -> bool {
    a.equals(b, &monitor()).unwrap()
}

fn same_sets(a: &[Ideal], b: &[Ideal]) -> bool {
    a.len() == b.len() && a.iter().all(|own| b.iter().any(|other| same(own, other)))
}

/// The images of the variables under a random linear automorphism.
fn disguise(ring: &Ring, rng: &mut Rng) -> Vec<Option<Polynomial>> {
    let mut images: Vec<Polynomial> = (0..3).map(|v| Polynomial::variable(ring, v)).collect();
    for _ in 0..rng.usize(..5) {
        rng.shuffle(&mut images);
        let shift = images[1].scaled(&scalar(ring.field(), rng));
        images[0] = images[0].add(&shift).add(&polynomial(ring, 1, 0, rng));
    }
    images.into_iter().map(Some).collect()
}

/// Each prime here is a complete intersection, so powers of its generators give a primary ideal.
fn thickened(prime: &Ideal, rng: &mut Rng) -> Ideal {
    let power = |f: &Polynomial| f.pow([1, 1, 2][rng.usize(..3)], &monitor()).unwrap();
    Ideal::new(
        prime.ring(),
        &generators(prime).iter().map(power).collect::<Vec<_>>(),
    )
}

fn check_known_components(ring: &Ring, rng: &mut Rng) {
    let monitor = monitor();
    let images = disguise(ring, rng);
    let count = rng.usize(1..=3);
    let disguised = |prime: &&[Written]| {
        let own = generators(&written(ring, prime));
        let moved = own.iter().map(|f| f.substitute(&images, &monitor).unwrap());
        Ideal::new(ring, &moved.collect::<Vec<_>>())
    };
    let mut primes: Vec<Ideal> = rng.choose_multiple(PRIMES.iter().map(disguised), count);
    let mut parts: Vec<Ideal> = primes.iter().map(|prime| thickened(prime, rng)).collect();
    let ideal = intersection(ring, parts.clone());
    let without =
        |parts: &[Ideal], i: usize| intersection(ring, [&parts[..i], &parts[i + 1..]].concat());
    while let Some(needless) = (0..parts.len()).find(|&i| same(&without(&parts, i), &ideal)) {
        parts.remove(needless);
        primes.remove(needless);
    }
    let holds = |larger: &Ideal, other: &Ideal| other.is_subset_of(larger, &monitor).unwrap();
    let is_minimal =
        |prime: &&Ideal| primes.iter().filter(|other| holds(prime, other)).count() == 1;
    let minimal: Vec<Ideal> = primes.iter().filter(is_minimal).cloned().collect();
    let reduced = intersection(ring, minimal.clone());
    let context = format!("{ring}: {}", generators(&ideal).iter().join(", "));

    assert!(
        same_sets(&minimal_primes(&ideal, &monitor).unwrap(), &minimal),
        "{context}"
    );
    assert!(
        same_sets(&associated_primes(&ideal, &monitor).unwrap(), &primes),
        "{context}"
    );
    assert!(
        same(&radical(&ideal, &monitor).unwrap(), &reduced),
        "{context}"
    );
    let is_reduced = same(&ideal, &reduced);
    assert_eq!(is_radical(&ideal, &monitor), Ok(is_reduced), "{context}");
    assert_eq!(
        is_primary(&ideal, &monitor),
        Ok(primes.len() == 1),
        "{context}"
    );
    assert_eq!(
        is_prime(&ideal, &monitor),
        Ok(primes.len() == 1 && is_reduced),
        "{context}"
    );

    let found = decompose(&ideal, &monitor).unwrap();
    assert!(
        same(&intersection(ring, found.clone()), &ideal),
        "{context}"
    );
    let radicals: Vec<Ideal> = found
        .iter()
        .map(|part| radical(part, &monitor).unwrap())
        .collect();
    assert!(same_sets(&radicals, &primes), "{context}");
    for (part, own) in found.iter().zip(&radicals) {
        // Any other prime of a part would hold a generator of a known prime that its own does not.
        for f in PRIMES
            .iter()
            .flat_map(|prime| generators(&disguised(prime)))
        {
            let divisor = Ideal::new(ring, [&f]);
            let is_regular = || same(&part.quotient(&divisor, &monitor).unwrap(), part);
            assert!(holds(own, &divisor) || is_regular(), "{context}");
        }
    }
}

#[test]
fn known_components_are_found_in_disguise() {
    let mut rng = Rng::with_seed(16);
    for field in fields() {
        for _ in 0..3 {
            check_known_components(&ring(&field, 3), &mut rng);
        }
    }
}

#[test]
fn results_do_not_depend_on_the_seed() {
    let mut rng = Rng::with_seed(3);
    for field in fields() {
        let ring = ring(&field, 3);
        let [f, g, h] = [(); 3].map(|()| polynomial(&ring, 3, 2, &mut rng));
        let products = [(&f, &f), (&f, &g), (&g, &h)].map(|(a, b)| a.mul(b, &monitor()).unwrap());
        let answer = |seed| {
            let monitor = Monitor::new(Some(1), None, Some(seed));
            let parts = decompose(&Ideal::new(&ring, &products), &monitor).unwrap();
            parts.iter().map(generators).collect::<Vec<_>>()
        };
        assert!((1..4).map(answer).all_equal());
    }
}

/// No polynomial here has factors, and yet x − y is nilpotent.
#[test]
fn inseparable_roots_are_counted_once() {
    let monitor = monitor();
    for p in [2u32, 3, 5] {
        let field = fraction_field(&AnyField::prime(&p.into()), &["t".into()]).unwrap();
        let ring = ring(&field, 2);
        let t = Polynomial::constant(&ring, field.named_elements()[0].1.clone());
        let [x, y] = [0, 1].map(|v| Polynomial::variable(&ring, v));
        let root = |f: &Polynomial| f.pow(p.into(), &monitor).unwrap().sub(&t);
        let twice = Ideal::new(&ring, &[root(&x), root(&y)]);
        let once = Ideal::new(&ring, &[root(&x), x.sub(&y)]);
        assert!(same(&radical(&twice, &monitor).unwrap(), &once));
        assert!(same_sets(
            &decompose(&twice, &monitor).unwrap(),
            std::slice::from_ref(&twice)
        ));
        assert_eq!(is_prime(&once, &monitor), Ok(true));
        assert_eq!(is_radical(&twice, &monitor), Ok(false));
        assert_eq!(is_primary(&twice, &monitor), Ok(true));
    }
}

#[test]
fn charts_solve_their_primes() {
    let monitor = monitor();
    for field in fields() {
        let ring = ring(&field, 3);
        let free: [&[usize]; 10] = [
            &[1, 2],
            &[2],
            &[],
            &[0],
            &[],
            &[1, 2],
            &[2],
            &[2],
            &[2],
            &[0],
        ];
        for (position, (prime, free)) in PRIMES.iter().zip(free).enumerate() {
            let prime = written(&ring, prime);
            let chart = chart(&prime, &monitor).unwrap();
            assert_eq!(chart.free, free);
            // No coordinate fixes a point of a cusp.
            assert_eq!(chart.point.is_none(), [6, 8].contains(&position));
            for (variable, value) in chart.point.iter().flatten().enumerate() {
                let cleared = value
                    .denominator()
                    .mul(&Polynomial::variable(&ring, variable), &monitor);
                let equation = cleared.unwrap().sub(value.numerator());
                assert_eq!(prime.contains(&[equation], &monitor), Ok(true));
                assert!(value.support().iter().all(|v| free.contains(v)));
            }
        }
    }
}

/// A space curve and many points beside it, which show as contents in a projection.
#[test]
fn a_curve_is_parted_from_points() {
    let monitor = monitor();
    let mut rng = Rng::with_seed(5);
    let ring = ring(&AnyField::prime(&32003u32.into()), 3);
    for _ in 0..3 {
        let mut random = |count| {
            let equations: Vec<_> = (0..count)
                .map(|_| polynomial(&ring, 12, 2, &mut rng))
                .collect();
            Ideal::new(&ring, &equations)
        };
        let curve = random(2);
        let points = random(3);
        let mut expected = zerodim::decompose(&points, &monitor).unwrap();
        expected.push(curve.clone());
        let union = intersection(&ring, [curve, points]);
        assert!(same_sets(
            &minimal_primes(&union, &monitor).unwrap(),
            &expected
        ));
        assert!(same_sets(&decompose(&union, &monitor).unwrap(), &expected));
    }
}

#[test]
fn singular_points_are_found_on_components_of_every_dimension() {
    let monitor = monitor();
    for field in fields() {
        let ring = ring(&field, 3);
        let prime = |position: usize| written(&ring, PRIMES[position]);
        let locus =
            |parts: Vec<Ideal>| singular_locus(&intersection(&ring, parts), &monitor).unwrap();
        let shifted_plane = written(&ring, &[PRIMES[4][0]]);
        // A cusp beside a plane, a line through it, and a lone point.
        assert!(same(
            &locus(vec![shifted_plane.clone(), prime(6)]),
            &prime(2)
        ));
        assert!(same(&locus(vec![shifted_plane, prime(3)]), &prime(4)));
        assert!(same(&locus(vec![prime(0), prime(4)]), &Ideal::unit(&ring)));
        let double = prime(9).pow(2, &monitor).unwrap();
        assert!(same(&locus(vec![double]), &prime(9)));
        // With so many generators, minors are made only as needed.
        let cusp_and_cubic = intersection(&ring, [prime(6), prime(9)]);
        let repeated = vec![generators(&cusp_and_cubic); 6].concat();
        let repeated = singular_locus(&Ideal::new(&ring, &repeated), &monitor).unwrap();
        assert!(same(&repeated, &prime(2)));
    }
}
