//! The text of a table of polynomials, where printing millions of terms can take as long as finding them.

use super::Polynomials;
use super::text::{write_monomial, write_sign, write_term};
use crate::engine::arith::Scalar;
use crate::engine::arith::digits::eight_digits;
use crate::engine::arith::integer::{Int, write_magnitude};
use crate::engine::modular::Rows;
use crate::engine::{Monitor, Result};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::BuildHasher;
use std::ops::Range;

/// Enough text to pay for a thread, and little enough to stay in the cache.
const PIECE_BYTES: usize = 1 << 18;
/// About what a term takes, without the digits of a long coefficient.
const TERM_BYTES: usize = 16;
/// Bytes are copied this many at a time, which needs no call and no branch. The excess is written over.
const STRIDE: usize = 32;
/// The longest sign and word-size number.
const LONGEST_COEFFICIENT: usize = 3 + 10;

/// Where the text of earlier denominators stands, by a hash of their top words. The coefficients of a basis share a few.
type Denominators<'a> = FxHashMap<u64, (&'a Int, Range<usize>)>;

/// Each monomial after a `*`, or nothing for 1, side by side.
struct Factors {
    text: String,
    ends: Vec<usize>,
}

impl Factors {
    fn range(&self, monomial: u32) -> Range<usize> {
        self.ends[monomial as usize]..self.ends[monomial as usize + 1]
    }

    fn monomial(&self, monomial: u32) -> &str {
        self.text[self.range(monomial)].trim_start_matches('*')
    }
}

impl Polynomials {
    /// Hands the polynomials, separated by commas, to `sink` in pieces, until it returns false.
    pub fn write(&self, monitor: &Monitor, mut sink: impl FnMut(&str) -> bool) -> Result<()> {
        let mut factors = Factors {
            text: String::new(),
            ends: vec![0],
        };
        for m in self.support.monomials.iter() {
            factors
                .text
                .push_str(if super::monomial::is_one(m) { "" } else { "*" });
            write_monomial(&mut factors.text, self.ring.names(), m);
            factors.ends.push(factors.text.len());
        }
        factors.text.push_str(&" ".repeat(STRIDE));
        let (cost, digits) = match &self.values {
            Rows::Small(_) => (16, 0),
            Rows::Any(rows) => (
                4096,
                rows.iter().flatten().map(|c| c.bits() as usize / 2).sum(),
            ),
        };
        let work = self.term_count().saturating_mul(cost);
        let bytes = TERM_BYTES * self.term_count() + digits;
        let threads = monitor.threads_for(work);
        let step = (self.len() / (bytes / PIECE_BYTES).max(8 * threads)).max(1);
        let starts: Vec<usize> = (0..self.len()).step_by(step).collect();
        // Each round of pieces goes to the sink while the next is being made.
        let mut buffers = vec![String::new(); 4 * threads];
        let mut ready = Vec::new();
        let mut is_wanted = true;
        for round in starts.chunks(buffers.len()) {
            monitor.map_beside(
                &mut || is_wanted = ready.iter().all(|text: &String| sink(text)),
                work,
                round.iter().zip(&mut buffers).collect(),
                |(&start, text)| {
                    text.clear();
                    let mut denominators = Denominators::default();
                    (start..self.len().min(start + step)).try_for_each(|row| {
                        self.write_row(text, row, &factors, &mut denominators, monitor)
                    })
                },
            )?;
            if !is_wanted {
                return Ok(());
            }
            ready.resize(round.len(), String::new());
            ready.swap_with_slice(&mut buffers[..round.len()]);
        }
        ready.iter().all(|text| sink(text));
        Ok(())
    }

    fn write_row<'a>(
        &'a self,
        text: &mut String,
        row: usize,
        factors: &Factors,
        denominators: &mut Denominators<'a>,
        monitor: &Monitor,
    ) -> Result<()> {
        text.push_str(if row > 0 { ", " } else { "" });
        let field = self.ring.field();
        let monomials = &self.support.rows[row];
        match &self.values {
            _ if monomials.is_empty() => text.push('0'),
            Rows::Small(rows) => {
                write_term(
                    text,
                    true,
                    field,
                    &i64::from(rows[row][0]).into(),
                    factors.monomial(monomials[0]),
                );
                write_small_terms(text, &monomials[1..], &rows[row][1..], factors);
            }
            Rows::Any(rows) => {
                for (i, (&m, coefficient)) in monomials.iter().zip(&rows[row]).enumerate() {
                    monitor.check()?;
                    match coefficient {
                        Scalar::Rational(long) if let Some(parts) = long.as_long_fraction() => {
                            write_sign(text, i == 0, long.is_negative());
                            write_fraction(text, parts, denominators);
                            text.push_str(&factors.text[factors.range(m)]);
                        }
                        _ => write_term(text, i == 0, field, coefficient, factors.monomial(m)),
                    }
                }
            }
        }
        monitor.check()
    }
}

fn write_fraction<'a>(
    text: &mut String,
    [numerator, denominator]: [&'a Int; 2],
    denominators: &mut Denominators<'a>,
) {
    write_magnitude(numerator, text);
    text.push('/');
    let key = FxBuildHasher.hash_one(denominator.as_sign_words().1.last_chunk::<2>());
    if let Some((_, place)) = denominators
        .get(&key)
        .filter(|(known, _)| *known == denominator)
    {
        return text.extend_from_within(place.clone());
    }
    let start = text.len();
    write_magnitude(denominator, text);
    denominators.insert(key, (denominator, start..text.len()));
}

/// Terms after the first.
fn write_small_terms(
    text: &mut String,
    monomials: &[u32],
    coefficients: &[i32],
    factors: &Factors,
) {
    let most: usize = monomials
        .iter()
        .map(|&m| factors.range(m).len() + LONGEST_COEFFICIENT)
        .sum();
    let mut bytes = vec![0; most + STRIDE];
    let mut at = 0;
    for (&m, &coefficient) in monomials.iter().zip(coefficients) {
        let mut factor = factors.range(m);
        bytes[at..at + 3].copy_from_slice(&[b' ', if coefficient < 0 { b'-' } else { b'+' }, b' ']);
        at += 3;
        if coefficient.unsigned_abs() == 1 && !factor.is_empty() {
            factor.start += 1;
        } else {
            let (digits, length) = decimal_digits(coefficient.unsigned_abs());
            bytes[at..at + 16].copy_from_slice(&digits.to_le_bytes());
            at += length;
        }
        for offset in (0..factor.len()).step_by(STRIDE) {
            bytes[at + offset..][..STRIDE]
                .copy_from_slice(&factors.text.as_bytes()[factor.start + offset..][..STRIDE]);
        }
        at += factor.len();
    }
    text.push_str(str::from_utf8(&bytes[..at]).expect("whole characters were copied"));
}

/// The digits as bytes, the first lowest, and how many they are. No branch depends on the number.
#[inline]
fn decimal_digits(n: u32) -> (u128, usize) {
    let top = n / 100_000_000;
    let rest = eight_digits((n % 100_000_000).into());
    let all = (u128::from(rest) << 16) | u128::from((top / 10) | ((top % 10) << 8));
    let zeros = (all.trailing_zeros() as usize / 8).min(9);
    (
        (all | u128::from_le_bytes([b'0'; 16])) >> (8 * zeros),
        10 - zeros,
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::arith::{AnyField, Field, Rational};
    use crate::engine::poly::{OrderSpec, Ring};
    use crate::engine::testing;
    use itertools::Itertools;
    use std::fmt::Write;

    #[test]
    fn digits_are_those_of_the_standard_library() {
        let near_powers = (0..10).flat_map(|power| [0, 1].map(|less| 10u32.pow(power) - less));
        for n in near_powers
            .chain((0..=u32::MAX).step_by(9973))
            .chain([u32::MAX])
        {
            let (digits, length) = decimal_digits(n);
            assert_eq!(&digits.to_le_bytes()[..length], n.to_string().as_bytes());
        }
    }

    #[test]
    fn a_table_prints_as_its_polynomials_do() {
        let mut rng = fastrand::Rng::with_seed(5);
        let monitor = testing::monitor();
        for field in testing::fields() {
            let names = ["x", "größe", "a_name_that_is_longer_than_one_stride"]
                .map(String::from)
                .to_vec();
            let ring = Ring::new(field.clone(), names, OrderSpec::GREVLEX).unwrap();
            let scale = field
                .import(&Rational::new(&1.into(), &7.into()).pow(60).into())
                .unwrap();
            let list: Vec<_> = (0..40)
                .map(|terms| testing::polynomial(&ring, terms, 4, &mut rng))
                .collect();
            let list: Vec<_> = list
                .iter()
                .flat_map(|f| [f.clone(), f.scaled(&scale)])
                .collect();
            let mut table = Polynomials::new(&ring, ring.order(), &list);
            if let AnyField::SmallPrime(small) = field {
                table.values = Rows::Small(table.values.import(&small).unwrap());
            }
            let mut text = String::new();
            table
                .write(&monitor, |piece| text.write_str(piece).is_ok())
                .unwrap();
            assert_eq!(text, list.iter().join(", "));
        }
    }
}
