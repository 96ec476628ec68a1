//! Prime fields below 2³¹, whose elements fit the vector kernels.

use super::{Field, Instructions, Int, IntegerForm, Nat, Place, Scalar};
use fastrand::Rng;
use std::sync::Arc;

/// GF(p). Elements are the residues of least absolute value (0 and 1 for p = 2), so that a product needs two bits
/// less than with residues in `0..p`, and four times as many can be summed before reducing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Zp {
    pub p: i64,
    /// The largest element.
    pub half: i64,
    /// ⌊2⁶⁴ / p⌋, for Barrett reduction.
    pub reciprocal: u64,
    /// 2³² as an element. Folding `hi·2³² + lo` to `hi·fold + lo` keeps the residue and makes room.
    pub fold: i64,
    /// ⌊2³² · fold / p⌋ and ⌊2³² / p⌋, each within one, for the vector reduction.
    pub quotients: (i32, i32),
    /// How many products can be added to a folded sum without overflow.
    pub room: usize,
    pub instructions: Instructions,
    /// Set while this field takes the images of a number field or of fractions.
    pub place: Option<Arc<Place<i32>>>,
}

impl Zp {
    /// `p` must be a prime below 2³¹.
    pub fn new(p: u32) -> Self {
        let (p, half) = (i64::from(p), i64::from(p / 2));
        let fold = (1 << 32) % p;
        let fold = if fold > half { fold - p } else { fold };
        let folded_bound = (fold.abs() << 31) + (1 << 33);
        let room = usize::try_from((i64::MAX - folded_bound) / (half * half)).unwrap_or(usize::MAX);
        let quotients = (
            (fold << 32).div_euclid(p) as i32,
            ((1 << 32) / p).min(i32::MAX.into()) as i32,
        );
        Zp {
            p,
            half,
            reciprocal: ((1u128 << 64) / p as u128) as u64,
            fold,
            quotients,
            room,
            instructions: Instructions::chosen(),
            place: None,
        }
    }

    /// The same field, taking images at `place`.
    pub fn at(&self, place: Place<i32>) -> Self {
        Zp {
            place: Some(Arc::new(place)),
            ..*self
        }
    }

    #[inline]
    pub fn reduce(&self, n: i64) -> i32 {
        // The estimate is within 3/2 of n/p, which leaves a rest between -p/2 and 3p/2.
        let quotient = ((i128::from(n) * i128::from(self.reciprocal)) >> 64) as i64;
        self.centre(n.wrapping_sub(quotient.wrapping_mul(self.p)))
    }

    /// Reduces a sum of fewer than 2³¹ 64-bit numbers.
    #[inline]
    pub fn reduce_wide(&self, n: i128) -> i32 {
        self.reduce(i64::from(self.reduce((n >> 32) as i64)) * self.fold + i64::from(n as u32))
    }

    /// Reduces a number that is at most p outside the range of elements.
    #[inline]
    fn centre(&self, n: i64) -> i32 {
        let n = if n > self.half { n - self.p } else { n };
        (if n <= self.half - self.p {
            n + self.p
        } else {
            n
        }) as i32
    }

    /// The residue in `0..p`.
    pub fn unsigned(&self, a: i32) -> u32 {
        (i64::from(a) + if a < 0 { self.p } else { 0 }) as u32
    }
}

impl Field for Zp {
    type Elem = i32;

    fn zero(&self) -> i32 {
        0
    }

    fn one(&self) -> i32 {
        1
    }

    #[inline]
    fn is_zero(&self, a: &i32) -> bool {
        *a == 0
    }

    fn integer(&self, n: i64) -> i32 {
        self.reduce(n)
    }

    #[inline]
    fn add(&self, a: &i32, b: &i32) -> i32 {
        self.centre(i64::from(*a) + i64::from(*b))
    }

    #[inline]
    fn neg(&self, a: &i32) -> i32 {
        if self.p == 2 { *a } else { -a }
    }

    #[inline]
    fn mul(&self, a: &i32, b: &i32) -> i32 {
        self.reduce(i64::from(*a) * i64::from(*b))
    }

    #[inline]
    fn mul_add(&self, sum: &i32, a: &i32, b: &i32) -> i32 {
        self.reduce(i64::from(*sum) + i64::from(*a) * i64::from(*b))
    }

    fn inv(&self, a: &i32) -> i32 {
        let mut r = self.p as u32;
        let mut next_r = self.unsigned(*a);
        let mut t = 0i64;
        let mut next_t = 1i64;
        while next_r != 0 {
            let quotient = r / next_r;
            (r, next_r, t, next_t) = (next_r, r % next_r, next_t, t - i64::from(quotient) * next_t);
        }
        self.centre(t)
    }

    fn integer_form(&self) -> Option<&dyn IntegerForm<i32>> {
        Some(self)
    }

    fn big_integer(&self, n: &Int) -> i32 {
        self.centre(n % self.p)
    }

    fn characteristic(&self) -> Nat {
        Nat::from(self.p as u32)
    }

    fn size(&self) -> Option<Nat> {
        Some(self.characteristic())
    }

    #[inline]
    fn random(&self, rng: &mut Rng) -> i32 {
        (self.half - i64::from(rng.u32(..self.p as u32))) as i32
    }

    fn import(&self, a: &Scalar) -> Option<i32> {
        let Some(number) = a.as_rational() else {
            return self.place.as_ref()?.image(self, a);
        };
        if let Some(n) = number.to_i64() {
            return Some(self.reduce(n));
        }
        let (numerator, denominator) = number.residues(self.p as u32);
        (denominator != 0).then(|| {
            self.div(
                &self.centre(numerator.into()),
                &self.centre(denominator.into()),
            )
        })
    }

    fn export(&self, a: &i32) -> Scalar {
        i64::from(*a).into()
    }
}

impl IntegerForm<i32> for Zp {
    fn dimension(&self) -> usize {
        1
    }

    fn write(&self, elements: &[i32], stride: usize, words: &mut [u64]) {
        for (word, &element) in words.iter_mut().step_by(stride).zip(elements) {
            *word = self.unsigned(element).into();
        }
    }

    fn read(&self, words: &[u64], stride: usize, each: usize) -> Vec<i32> {
        let element = |integer: &[u64]| self.reduce_words(&integer[..each]);
        words.chunks_exact(stride).map(element).collect()
    }
}

impl Zp {
    /// The residue of an integer that is given by its words.
    #[inline]
    pub fn reduce_words(&self, words: &[u64]) -> i32 {
        if let &[word @ ..0x8000_0000_0000_0000] = words {
            return self.reduce(word as i64);
        }
        let radix = self.reduce_wide(1 << 64);
        let append =
            |high: i32, &word: &u64| self.mul_add(&self.reduce_wide(word.into()), &high, &radix);
        words.iter().rev().fold(0, append)
    }
}
