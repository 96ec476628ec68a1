//! A sparse product, with its terms found in order.
//!
//! Each monomial gets a rank that ascends as it descends, and ranks add when monomials are
//! multiplied. The ranks of the product are cut into bands. For one term of a factor, the terms of
//! the other that fall into a band are neighbours. So each band is summed and sorted on its own, in
//! the cache.

use super::summing::{self, Factor, Method, Summing};
use super::{Monomials, Polynomial};
use crate::engine::arith::Scalar;
use crate::engine::{Monitor, Result};
use std::ops::{Add, Range};

/// A band has about this many products, or this many for each term of the shorter factor if that is
/// more: finding where it starts takes a search for each.
const BAND_PRODUCTS: usize = 1 << 13;
const PRODUCTS_PER_SEARCH: usize = 16;
/// How many random products are drawn to place the end of one band.
const SAMPLES_PER_BAND: usize = 8;
/// How many bands are shared among the threads before their terms are stored.
const BANDS_AT_ONCE: usize = 32;

/// Appends the terms of the product to the zero polynomial `product`. `weights` rank all of its
/// monomials as its order does, and the factors descend in that order.
pub fn multiply(
    factors: [Factor; 2],
    weights: &[i128],
    product: &mut Polynomial,
    monitor: &Monitor,
) -> Result<()> {
    let shift = weights.iter().map(|weight| weight.trailing_zeros()).min();
    let ranks = factors.map(|factor| ranks(factor.monomials, weights, shift.unwrap_or(0)));
    let highest: u128 = ranks.iter().filter_map(|ranks| ranks.last()).sum();
    let field = product.field().clone();
    let coefficients = factors.map(|factor| factor.coefficients);
    if highest < u64::MAX.into() {
        let ranks = ranks.map(|ranks| ranks.into_iter().map(|rank| rank as u64).collect());
        summing::run(
            &field,
            coefficients,
            Bands::<u64> {
                factors,
                ranks,
                product,
                monitor,
            },
        )
    } else {
        summing::run(
            &field,
            coefficients,
            Bands {
                factors,
                ranks,
                product,
                monitor,
            },
        )
    }
}

/// From zero up.
fn ranks(monomials: &Monomials, weights: &[i128], shift: u32) -> Vec<u128> {
    let weigh =
        |m: &[u32]| -> i128 { m.iter().zip(weights).map(|(&e, w)| i128::from(e) * w).sum() };
    let first = weigh(&monomials[0]);
    monomials
        .iter()
        .map(|m| (first - weigh(m)) as u128 >> shift)
        .collect()
}

trait Rank: Copy + Ord + Add<Output = Self> + From<u8> + Send + Sync {
    /// Its high bits depend on all of the rank.
    fn hashed(self) -> u64;
}

impl Rank for u64 {
    fn hashed(self) -> u64 {
        (self ^ self >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    }
}

impl Rank for u128 {
    fn hashed(self) -> u64 {
        (((self >> 64) as u64).hashed() ^ self as u64).hashed()
    }
}

struct Bands<'a, R> {
    /// The shorter one first.
    factors: [Factor<'a>; 2],
    ranks: [Vec<R>; 2],
    product: &'a mut Polynomial,
    monitor: &'a Monitor,
}

/// A term of the product, with the positions of two monomials that multiply to it.
struct Term<R, S> {
    rank: R,
    positions: [u32; 2],
    sum: S,
}

impl<R: Rank> Method for Bands<'_, R> {
    type Output = Result<()>;

    fn run<S: Summing>(self, summing: &S) -> Result<()> {
        let Bands {
            factors,
            ranks,
            product,
            monitor,
        } = self;
        let prepare = |factor: Factor| {
            factor
                .coefficients
                .iter()
                .map(|c| summing.factor(c))
                .collect()
        };
        let coefficients = factors.map(prepare);
        let work = ranks[0].len().saturating_mul(64 * ranks[1].len());
        let mut m = factors[0].monomials[0].to_vec();
        for bands in cut_into_bands(&ranks).chunks(BANDS_AT_ONCE) {
            let sum_band = |band| sum(summing, &ranks, &coefficients, band, monitor);
            for terms in monitor.map_if_large(work, bands.to_vec(), sum_band)? {
                let count = product.len() + terms.len();
                monitor.reserve(count as f64 * (size_of::<Scalar>() + 4 * m.len()) as f64)?;
                for term in terms {
                    let [a, b] = [0, 1].map(|i| &factors[i].monomials[term.positions[i] as usize]);
                    for ((exponent, a), b) in m.iter_mut().zip(a).zip(b) {
                        *exponent = a + b;
                    }
                    product.push(&m, term.sum);
                }
            }
        }
        Ok(())
    }
}

/// Ascending ranges that cover the ranks of the product, each with about as many products.
fn cut_into_bands<R: Rank>([short, long]: &[Vec<R>; 2]) -> Vec<Range<R>> {
    let size = BAND_PRODUCTS.max(PRODUCTS_PER_SEARCH * short.len());
    let cuts = (short.len() as u64 * long.len() as u64 / size as u64) as usize;
    // The draws change the speed alone, so they need not differ from run to run.
    let mut rng = fastrand::Rng::with_seed(0);
    let draw = |_| short[rng.usize(..short.len())] + long[rng.usize(..long.len())];
    let mut samples: Vec<R> = (0..cuts * SAMPLES_PER_BAND).map(draw).collect();
    samples.sort_unstable();
    let mut ends = vec![R::from(0)];
    ends.extend(
        samples
            .into_iter()
            .skip(SAMPLES_PER_BAND / 2)
            .step_by(SAMPLES_PER_BAND),
    );
    ends.push(short[short.len() - 1] + long[long.len() - 1] + R::from(1));
    ends.dedup();
    ends.windows(2).map(|pair| pair[0]..pair[1]).collect()
}

/// The terms in one band, by ascending rank, perhaps with zeros.
fn sum<R: Rank, S: Summing>(
    summing: &S,
    [short, long]: &[Vec<R>; 2],
    coefficients: &[Vec<S::Factor>; 2],
    band: Range<R>,
    monitor: &Monitor,
) -> Result<Vec<Term<R, Scalar>>> {
    let mut partners = Vec::with_capacity(short.len());
    let mut stretch = long.len()..long.len();
    for &own in short.iter().take_while(|&&own| own < band.end) {
        stretch.start = long[..stretch.start].partition_point(|&other| own + other < band.start);
        stretch.end = long[..stretch.end].partition_point(|&other| own + other < band.end);
        partners.push(stretch.clone());
    }
    let products: usize = partners.iter().map(Range::len).sum();
    // Open addressing. A slot has the number of a term, counted from 1.
    let mut slots = vec![0u32; (2 * products).next_power_of_two().max(2)];
    let shift = u64::BITS - slots.len().ilog2();
    let mask = slots.len() - 1;
    let mut terms: Vec<Term<R, S::Sum>> = Vec::with_capacity(products);
    for (i, stretch) in partners.into_iter().enumerate() {
        monitor.check()?;
        for j in stretch {
            let rank = short[i] + long[j];
            let mut slot = (rank.hashed() >> shift) as usize;
            while slots[slot] != 0 && terms[slots[slot] as usize - 1].rank != rank {
                slot = (slot + 1) & mask;
            }
            if slots[slot] == 0 {
                let positions = [i as u32, j as u32];
                terms.push(Term {
                    rank,
                    positions,
                    sum: S::ZERO,
                });
                slots[slot] = terms.len() as u32;
            }
            let sum = &mut terms[slots[slot] as usize - 1].sum;
            summing.add_product(sum, &coefficients[0][i], &coefficients[1][j]);
        }
    }
    terms.sort_unstable_by_key(|term| term.rank);
    let finish = |Term {
                      rank,
                      positions,
                      sum,
                  }| Term {
        rank,
        positions,
        sum: summing.finish(sum),
    };
    Ok(terms.into_iter().map(finish).collect())
}

#[cfg(test)]
mod tests {
    use crate::engine::poly::{Polynomial, Sum};
    use crate::engine::testing;

    /// With one band and with several; with ranks of one word, of two, and of more than can be packed.
    #[test]
    fn products_agree_with_the_sum_of_multiples() {
        let monitor = testing::monitor();
        let mut rng = fastrand::Rng::with_seed(74);
        let fields = testing::fields();
        for (round, spec) in testing::orders().into_iter().cycle().take(28).enumerate() {
            let ring = testing::ring(&fields[round % fields.len()], 3);
            let order = spec.resolve(ring.names()).unwrap();
            let stride = [1, 1000, 1 << 18, 1 << 24][round % 4];
            let terms = if round % 3 == 0 { 200 } else { 8 };
            let [f, g] = [(); 2].map(|()| {
                let small = testing::polynomial(&ring, terms, 30, &mut rng);
                let stretch = |m: &[u32]| m.iter().map(|e| e * stride).collect();
                let stretched = small.map_terms(&ring, |m, c| Ok((stretch(m), c.clone())));
                stretched.unwrap().in_order(&order).into_owned()
            });
            let mut expected = Sum::new(Polynomial::zero(&ring));
            for (m, coefficient) in f.terms() {
                expected.add(g.times_term(m, coefficient).unwrap());
            }
            assert_eq!(f.mul(&g, &monitor).unwrap(), *expected.total());
        }
    }
}
