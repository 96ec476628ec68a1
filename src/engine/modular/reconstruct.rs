//! Recovers a fraction from its residue, whatever the balance of numerator and denominator.
//!
//! A fraction much smaller than the modulus shows as one huge quotient in Euclid's algorithm
//! [Monagan 2004]. The small quotients are taken in batches from the leading digits, in Lehmer's way.

use crate::engine::arith::integer::{self, DivRem, Int, UnsignedAbs, bits};
use crate::engine::{Monitor, Result};

/// Batches stop at a quotient of this many bits, and no fraction is accepted on less.
const SMALLEST_MARGIN: usize = 14;

/// `(n, d)` with `n ≡ d·residue`, `d > 0` and `|n|·d` well below the modulus, if there is such a pair.
pub fn fraction(residue: Int, modulus: &Int, monitor: &Monitor) -> Result<Option<(Int, Int)>> {
    let size = bits(modulus);
    let margin = (size / 2).clamp(SMALLEST_MARGIN + 1, 30 + size.ilog2() as usize);
    if bits(&residue) + margin <= size {
        return Ok(Some((residue, Int::ONE)));
    }
    let mut rests = (modulus.clone(), Int::from((&residue).unsigned_abs()));
    let mut cofactors = (Int::ZERO, residue.signum());
    while !rests.1.is_zero() {
        monitor.check()?;
        if bits(&rests.1) + margin <= bits(&rests.0) {
            // A common factor is the mark of an unlucky prime, and dividing it out mends the result.
            let common = integer::gcd(&rests.1, &cofactors.1) * cofactors.1.signum();
            return Ok(Some((rests.1 / &common, cofactors.1 / common)));
        }
        if let Some([a, b, c, d]) = small_quotients(&rests.0, &rests.1) {
            let apply = |(x, y): (Int, Int)| (&x * a + &y * b, x * c + y * d);
            (rests, cofactors) = (apply(rests), apply(cofactors));
        } else {
            let (quotient, rest) = rests.0.div_rem(&rests.1);
            let cofactor = cofactors.0 - quotient * &cofactors.1;
            (rests, cofactors) = ((rests.1, rest), (cofactors.1, cofactor));
        }
    }
    Ok(None)
}

/// The matrix of the steps that the leading bits decide (Knuth's Algorithm 4.5.2L), if there are any.
fn small_quotients(high: &Int, low: &Int) -> Option<[i64; 4]> {
    let shift = bits(high).saturating_sub(120);
    let mut x = i128::try_from(high >> shift).ok()?;
    let mut y = i128::try_from(low >> shift).ok()?;
    let [mut a, mut b, mut c, mut d] = [1i128, 0, 0, 1];
    while y + c > 0 && y + d > 0 && d.abs() < 1 << (62 - SMALLEST_MARGIN) {
        let quotient = (x + a) / (y + c);
        if quotient >> SMALLEST_MARGIN != 0 || !(0..y + d).contains(&(x + b - quotient * (y + d))) {
            break;
        }
        [a, b, c, d, x, y] = [
            c,
            d,
            a - quotient * c,
            b - quotient * d,
            y,
            x - quotient * y,
        ];
    }
    (b != 0).then_some([a as i64, b as i64, c as i64, d as i64])
}
