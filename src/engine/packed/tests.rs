use super::words::Words;
use super::{AnyPacked, Packed};
use crate::engine::arith::{AnyField, Field, Instructions, Nat, Rational, Scalar};
use crate::engine::linalg::Columns;
use crate::engine::linalg::twins::{Sizes, assert_bulk_operations_agree};
use crate::engine::testing;
use crate::engine::univariate::galois_field;
use fastrand::Rng;

/// Each form at both ends of its range, and where its elements need one word more.
fn fields() -> Vec<AnyField> {
    let below = |bits: usize, less: u32| (Nat::ONE << bits) - less;
    let above = |bits: usize, more: u32| (Nat::ONE << bits) + more;
    let primes = [
        above(31, 11),
        below(32, 5),
        above(44, 7),
        below(61, 1),
        above(63, 29),
        below(64, 59),
        above(64, 13),
        below(128, 159),
        below(192, 237),
        below(255, 19),
        below(256, 189),
        below(384, 317),
        below(521, 1),
    ];
    let mut fields: Vec<AnyField> = primes.iter().map(AnyField::prime).collect();
    let mut extend = |p: Nat, degree: usize, modulus: Option<&[Scalar]>| {
        fields.push(galois_field(&p.pow(degree), "a", modulus, &testing::monitor()).unwrap());
    };
    for degree in [2, 3, 8, 13, 33, 63, 64, 65] {
        extend(2u8.into(), degree, None);
    }
    // All the coefficients of these moduli are 1.
    for (p, degree) in [(2u8, 10), (2, 130), (3, 6)] {
        extend(p.into(), degree, Some(&vec![Scalar::ONE; degree + 1]));
    }
    for (p, degree) in [
        (3u32, 2),
        (3, 32),
        (3, 33),
        (31, 3),
        (32003, 5),
        (i32::MAX as u32, 2),
        (i32::MAX as u32, 3),
    ] {
        extend(p.into(), degree, None);
    }
    extend(above(31, 11), 3, None);
    extend(below(64, 59), 2, None);
    extend(below(255, 19), 2, None);
    fields
}

/// The elements whose coordinates are all −1, or all as large as a residue can be.
fn extremes(plain: &AnyField) -> [Scalar; 2] {
    let degree = plain.modulus().map_or(1, |modulus| modulus.len() - 1);
    let half = Rational::from(&(plain.characteristic() >> 1usize).into());
    let minus_one = plain.integer(-1).expect_rational().clone();
    [minus_one, half].map(|coordinate| Scalar::from_coordinates(vec![coordinate; degree]))
}

fn assert_elements_agree<E: Words>(fast: &Packed<E>, plain: &AnyField, rng: &mut Rng) {
    let mut samples = vec![
        Scalar::ZERO,
        Scalar::ONE,
        plain.random(rng),
        fast.export(&fast.random(rng)),
    ];
    samples.extend(extremes(plain));
    let import = |a: &Scalar| fast.import(a).unwrap();
    for a in &samples {
        let x = import(a);
        assert_eq!(fast.export(&x), *a);
        assert_eq!(fast.neg(&x), import(&plain.neg(a)));
        assert_eq!(fast.inv(&x), import(&plain.inv(a)), "{plain:?}");
        for b in &samples {
            assert_eq!(fast.add(&x, &import(b)), import(&plain.add(a, b)));
            assert_eq!(
                fast.mul_add(&x, &x, &import(b)),
                import(&plain.mul_add(a, a, b)),
                "{plain:?}"
            );
        }
    }
    for n in [i64::MIN, -i64::MAX, -7, 0, i64::MAX] {
        assert_eq!(fast.export(&fast.integer(n)), plain.integer(n));
    }
    for denominator in [7u8.into(), plain.characteristic()] {
        let fraction = Rational::new(&1.into(), &denominator.into()).into();
        assert_eq!(
            fast.import(&fraction).map(|a| fast.export(&a)),
            plain.import(&fraction)
        );
    }
}

fn assert_twins_agree<E: Words>(fast: &Packed<E>, plain: &AnyField, rng: &mut Rng) {
    assert_elements_agree(fast, plain, rng);
    let [minus_one, half] = extremes(plain).map(|a| fast.import(&a));
    let most = if plain.modulus().is_some_and(|modulus| modulus.len() > 14) {
        6
    } else {
        14
    };
    for extreme in [None, minus_one, half] {
        let sizes = Sizes {
            lanes: rng.usize(1..=fast.tiling().lanes.min(3 * most)),
            rows: rng.usize(1..most),
            width: rng.usize(0..most),
            repeats: 2,
        };
        assert_bulk_operations_agree(fast, plain, sizes, extreme, rng);
    }
}

#[test]
fn every_form_agrees_with_the_plain_field() {
    let mut rng = Rng::with_seed(9);
    for (plain, instructions) in itertools::iproduct!(fields(), Instructions::available()) {
        match AnyPacked::with_instructions(&plain, instructions).unwrap() {
            AnyPacked::OneWord(fast) => assert_twins_agree(&fast, &plain, &mut rng),
            AnyPacked::ManyWords(fast) => assert_twins_agree(&fast, &plain, &mut rng),
        }
    }
}

#[test]
fn long_rows_and_long_sums_do_not_overflow() {
    let mut rng = Rng::with_seed(10);
    let extension = |size: u32| galois_field(&size.into(), "a", None, &testing::monitor()).unwrap();
    let fields = [
        AnyField::prime(&(u64::MAX - 58).into()),
        extension(1 << 5),
        extension(31 * 31),
    ];
    for (plain, instructions) in itertools::iproduct!(fields, Instructions::available()) {
        let Some(AnyPacked::OneWord(fast)) = AnyPacked::with_instructions(&plain, instructions)
        else {
            panic!("{plain:?} fits a word");
        };
        let deep = Sizes {
            lanes: 5,
            rows: 150,
            width: 4,
            repeats: 20,
        };
        assert_bulk_operations_agree(&fast, &plain, deep, Some(fast.integer(-1)), &mut rng);
        let wide = Sizes {
            lanes: fast.tiling().lanes,
            rows: 2,
            width: 300,
            repeats: 1,
        };
        assert_bulk_operations_agree(&fast, &plain, wide, None, &mut rng);
    }
}
