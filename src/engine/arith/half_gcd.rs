//! The gcd of huge numbers in less than quadratic time (Knuth and Schönhage).
//!
//! The leading bits of a pair decide the first half of Euclid's steps on them, and nearly those on the pair. Nearly is
//! enough: every step has determinant ±1, so the gcd is kept whether or not it was the best one.

use super::integer::{DivRem, Int, bits, is_negative};
use crate::engine::abandon::checkpoint;

/// What two words hold. Such a pair is reduced by plain divisions.
const LEAF_BITS: usize = 128;

/// A number, and the multiples of the two given ones that it is the sum of.
type Row = [Int; 3];

/// A pair with the same gcd, of which the second has at most `target` bits.
pub fn shrink(mut a: Int, mut b: Int, target: usize) -> [Int; 2] {
    while bits(&a).min(bits(&b)) > target {
        [[a, ..], [b, ..]] = halve(a, b);
        if !b.is_zero() {
            a %= &b;
        }
    }
    if bits(&a) < bits(&b) { [b, a] } else { [a, b] }
}

/// Takes steps until the second number is half as long as the longer one was.
fn halve(a: Int, b: Int) -> [Row; 2] {
    let half = bits(&a).max(bits(&b)) / 2;
    let mut rows = descending([[a, Int::ONE, Int::ZERO], [b, Int::ZERO, Int::ONE]]);
    while bits(&rows[1][0]) > half {
        checkpoint();
        let length = bits(&rows[0][0]);
        let top = (2 * (length - half)).max(LEAF_BITS).min(half);
        if 2 * half > LEAF_BITS && length - bits(&rows[1][0]) < top / 4 {
            let steps = halve(&rows[0][0] >> (length - top), &rows[1][0] >> (length - top));
            rows = descending(
                steps.map(|[_, u, v]| std::array::from_fn(|i| &u * &rows[0][i] + &v * &rows[1][i])),
            );
            if bits(&rows[1][0]) <= half {
                break;
            }
        }
        let [[a, u, v], low] = rows;
        let (quotient, rest) = a.div_rem(&low[0]);
        let next = [rest, u - &quotient * &low[1], v - quotient * &low[2]];
        rows = [low, next];
    }
    rows
}

fn descending(rows: [Row; 2]) -> [Row; 2] {
    let [a, b] = rows.map(|row| {
        if is_negative(&row[0]) {
            row.map(|n| -n)
        } else {
            row
        }
    });
    if a[0] < b[0] { [b, a] } else { [a, b] }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::arith::integer::{Nat, gcd, random_below};

    #[test]
    fn shrinking_to_nothing_leaves_lehmers_gcd() {
        let mut rng = fastrand::Rng::with_seed(7);
        for _ in 0..300 {
            let mut draw = || -> Int {
                let longest = [10, 300, 4000][rng.usize(..3)];
                let top = Nat::ONE << rng.usize(..longest);
                Int::from(if rng.bool() {
                    top - Nat::ONE
                } else {
                    random_below(&top, &mut rng)
                }) * [1, -1][rng.usize(..2)]
            };
            let common = draw();
            let near = draw();
            let a = &common * &near;
            let b = &common * (&near * draw() + draw());
            let [found, zero] = shrink(a.clone(), b.clone(), 0);
            assert_eq!((&found * found.signum(), zero), (gcd(&a, &b), Int::ZERO));
        }
    }
}
