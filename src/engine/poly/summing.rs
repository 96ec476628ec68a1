//! How the coefficients of a long product are multiplied and summed: as integers if they are such,
//! unreduced, and in machine words if those can hold the sums.

use super::Monomials;
use crate::engine::arith::integer::{bits, stoppable};
use crate::engine::arith::{AnyField, Field, Int, Rational, Scalar};
use std::marker::PhantomData;
use std::ops::{AddAssign, Mul};

/// Distinct monomials and their coefficients.
#[derive(Clone, Copy)]
pub struct Factor<'a> {
    pub monomials: &'a Monomials,
    pub coefficients: &'a [Scalar],
}

pub trait Summing: Sync {
    type Factor: Sync;
    type Sum: Clone + PartialEq;
    const ZERO: Self::Sum;

    fn factor(&self, coefficient: &Scalar) -> Self::Factor;
    fn add_product(&self, sum: &mut Self::Sum, a: &Self::Factor, b: &Self::Factor);
    fn finish(&self, sum: Self::Sum) -> Scalar;
}

/// A way to multiply that works with any [`Summing`].
pub trait Method {
    type Output;

    fn run<S: Summing>(self, summing: &S) -> Self::Output;
}

/// Runs a method with the fastest sums that suit the coefficients of two factors.
pub fn run<M: Method>(field: &AnyField, [a, b]: [&[Scalar]; 2], method: M) -> M::Output {
    let height = |coefficients: &[Scalar]| {
        let higher = |most: u64, c| Some(small_integer(c)?.unsigned_abs().max(most));
        coefficients.iter().try_fold(0, higher).map(u128::from)
    };
    let summands = a.len().min(b.len()) as u128;
    let bound = height(a)
        .zip(height(b))
        .and_then(|(x, y)| (x * y).checked_mul(summands));
    let is_integer = |c: &Scalar| c.as_rational().is_some_and(Rational::is_integer);
    match bound.map_or(0, u128::leading_zeros) {
        0 if a.iter().chain(b).all(is_integer) => method.run(&InIntegers(field)),
        0 => method.run(field),
        1..=64 => method.run(&InWords::<i128>(field, PhantomData)),
        _ => method.run(&InWords::<i64>(field, PhantomData)),
    }
}

fn small_integer(coefficient: &Scalar) -> Option<i64> {
    coefficient.as_rational()?.to_i64()
}

impl Summing for AnyField {
    type Factor = Scalar;
    type Sum = Scalar;
    const ZERO: Scalar = Scalar::ZERO;

    fn factor(&self, coefficient: &Scalar) -> Scalar {
        coefficient.clone()
    }

    fn add_product(&self, sum: &mut Scalar, a: &Scalar, b: &Scalar) {
        *sum = self.mul_add(sum, a, b);
    }

    fn finish(&self, sum: Scalar) -> Scalar {
        sum
    }
}

struct InIntegers<'a>(&'a AnyField);

impl Summing for InIntegers<'_> {
    type Factor = Int;
    type Sum = Int;
    const ZERO: Int = Int::ZERO;

    fn factor(&self, coefficient: &Scalar) -> Int {
        coefficient.expect_rational().numerator()
    }

    fn add_product(&self, sum: &mut Int, a: &Int, b: &Int) {
        *sum += stoppable([bits(a), bits(b)], [a, b], |[a, b]| a * b);
    }

    fn finish(&self, sum: Int) -> Scalar {
        self.0.big_integer(&sum)
    }
}

/// For sums that fit `W`.
struct InWords<'a, W>(&'a AnyField, PhantomData<W>);

trait Word: Copy + Sync + PartialEq + From<i64> + Into<i128> + AddAssign + Mul<Output = Self> {
    const ZERO: Self;
}

impl Word for i64 {
    const ZERO: i64 = 0;
}

impl Word for i128 {
    const ZERO: i128 = 0;
}

impl<W: Word> Summing for InWords<'_, W> {
    type Factor = i64;
    type Sum = W;
    const ZERO: W = W::ZERO;

    fn factor(&self, coefficient: &Scalar) -> i64 {
        small_integer(coefficient).expect("the coefficients have been checked")
    }

    #[inline]
    fn add_product(&self, sum: &mut W, a: &i64, b: &i64) {
        *sum += W::from(*a) * W::from(*b);
    }

    fn finish(&self, sum: W) -> Scalar {
        match (self.0, i64::try_from(sum.into())) {
            (field, Ok(small)) => field.integer(small),
            (AnyField::SmallPrime(field), _) => field.export(&field.reduce_wide(sum.into())),
            (field, _) => field.big_integer(&Int::from(sum.into())),
        }
    }
}
