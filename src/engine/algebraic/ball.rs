//! Discs in the complex plane with binary centres. Every operation returns a disc that holds all possible results.

use super::horner;
use crate::engine::arith::integer::{self, Int, UnsignedAbs, bits, is_negative, product};
use crate::engine::arith::{self, Rational};
use std::cmp::Ordering;
use std::convert::Infallible;

/// The points within `radius · 2^exponent` of `(re + i·im) · 2^exponent`.
#[derive(Clone, Debug, Default)]
pub struct Ball {
    pub re: Int,
    pub im: Int,
    pub radius: Int,
    pub exponent: i64,
}

struct Bounds {
    low: Int,
    high: Int,
}

/// ⌊n · 2^shift⌋.
pub fn shifted(n: &Int, shift: i64) -> Int {
    if shift >= 0 {
        n << shift as usize
    } else {
        n >> shift.unsigned_abs() as usize
    }
}

fn abs(n: &Int) -> Int {
    n.unsigned_abs().into()
}

impl Ball {
    pub fn exact(re: Int, im: Int, exponent: i64) -> Ball {
        Ball {
            re,
            im,
            radius: Int::ZERO,
            exponent,
        }
    }

    pub fn from_rational(number: &Rational, precision: usize) -> Ball {
        let numerator = number.numerator();
        let denominator = number.denominator();
        if denominator.is_one() {
            return Ball::exact(numerator, Int::ZERO, 0).rounded(precision);
        }
        let shift = (precision + bits(&denominator)) as i64 - bits(&numerator) as i64;
        Ball {
            re: shifted(&numerator, shift) / denominator,
            im: Int::ZERO,
            radius: 2.into(),
            exponent: -shift,
        }
    }

    pub fn centre(&self) -> Ball {
        Ball::exact(self.re.clone(), self.im.clone(), self.exponent)
    }

    pub fn centre_bits(&self) -> usize {
        bits(&self.re).max(bits(&self.im))
    }

    /// Every point is below 2 to this in absolute value.
    pub fn size(&self) -> i64 {
        self.centre_bits().max(bits(&self.radius)) as i64 + 2 + self.exponent
    }

    /// About how many leading bits of the centre are right.
    pub fn accuracy(&self) -> i64 {
        if self.radius.is_zero() {
            i64::MAX
        } else {
            self.centre_bits() as i64 - bits(&self.radius) as i64
        }
    }

    /// The same disc, or a slightly larger one, on another scale.
    fn rescaled(&self, exponent: i64) -> Ball {
        let shift = self.exponent - exponent;
        let radius = shifted(&self.radius, shift) + if shift < 0 { 3 } else { 0 };
        Ball {
            re: shifted(&self.re, shift),
            im: shifted(&self.im, shift),
            radius,
            exponent,
        }
    }

    /// Drops the bits beyond `precision`, and those that the radius makes meaningless.
    pub fn rounded(self, precision: usize) -> Ball {
        let unwanted = self.centre_bits().saturating_sub(precision);
        let meaningless = bits(&self.radius).saturating_sub(32);
        match unwanted.max(meaningless) {
            0 => self,
            excess => self.rescaled(self.exponent + excess as i64),
        }
    }

    fn is_exact_zero(&self) -> bool {
        self.re.is_zero() && self.im.is_zero() && self.radius.is_zero()
    }

    pub fn neg(&self) -> Ball {
        Ball {
            re: -&self.re,
            im: -&self.im,
            ..self.clone()
        }
    }

    pub fn conjugate(&self) -> Ball {
        Ball {
            im: -&self.im,
            ..self.clone()
        }
    }

    pub fn times_i(&self) -> Ball {
        Ball {
            re: -&self.im,
            im: self.re.clone(),
            ..self.clone()
        }
    }

    pub fn real_part(&self) -> Ball {
        Ball {
            im: Int::ZERO,
            ..self.clone()
        }
    }

    pub fn imaginary_part(&self) -> Ball {
        self.neg().times_i().real_part()
    }

    pub fn add(&self, other: &Ball, precision: usize) -> Ball {
        if self.is_exact_zero() || other.is_exact_zero() {
            return if self.is_exact_zero() { other } else { self }.clone();
        }
        let exponent = self
            .exponent
            .min(other.exponent)
            .max(self.size().max(other.size()) - precision as i64 - 8);
        let a = self.rescaled(exponent);
        let b = other.rescaled(exponent);
        Ball {
            re: a.re + b.re,
            im: a.im + b.im,
            radius: a.radius + b.radius,
            exponent,
        }
        .rounded(precision + 8)
    }

    /// The difference, rounded no more than the operands were.
    pub fn minus(&self, other: &Ball) -> Ball {
        self.add(
            &other.neg(),
            self.centre_bits().max(other.centre_bits()) + 64,
        )
    }

    /// Bounds on the centre's absolute value, in its own units, close to 30 bits.
    fn centre_length(&self) -> Bounds {
        let shift = self.centre_bits().saturating_sub(31);
        let top = |n: &Int| u64::try_from(n.unsigned_abs() >> shift).unwrap_or(0);
        let length = (top(&self.re).pow(2) + top(&self.im).pow(2)).isqrt();
        let error = if shift == 0 { 1 } else { 3 };
        Bounds {
            low: Int::from(length) << shift,
            high: Int::from(length + error) << shift,
        }
    }

    pub fn mul(&self, other: &Ball, precision: usize) -> Ball {
        let radius = self.centre_length().high * &other.radius
            + (other.centre_length().high + &other.radius) * &self.radius;
        let re = product(&self.re, &other.re) - product(&self.im, &other.im);
        let im = product(&self.re, &other.im) + product(&self.im, &other.re);
        Ball {
            re,
            im,
            radius,
            exponent: self.exponent + other.exponent,
        }
        .rounded(precision)
    }

    /// `None` if the disc comes near zero.
    pub fn inverse(&self, precision: usize) -> Option<Ball> {
        let length = self.centre_length().low;
        if length <= &self.radius << 1 {
            return None;
        }
        let shift = precision + self.centre_bits();
        let (re, im) = if self.im.is_zero() {
            ((Int::ONE << shift) / &self.re, Int::ZERO)
        } else {
            let norm = Int::from(self.re.sqr() + self.im.sqr());
            ((&self.re << shift) / &norm, (-&self.im << shift) / norm)
        };
        let radius = (&self.radius << shift) / (&length * (&length - &self.radius)) + 3;
        Some(
            Ball {
                re,
                im,
                radius,
                exponent: -self.exponent - shift as i64,
            }
            .rounded(precision),
        )
    }

    /// The positive root of a real number; `None` unless it is certainly positive.
    pub fn real_root(&self, index: usize, precision: usize) -> Option<Ball> {
        /// Up to this precision, the root of an integer with `index` times as many bits is quick.
        const DIRECT_PRECISION: usize = 128;
        if index == 2 || precision <= DIRECT_PRECISION {
            return self.root_of_digits(index, precision);
        }
        let rough = self.real_root(index, precision / 2 + 32)?.centre();
        let working = precision + 32;
        let one = Ball::exact(Int::ONE, Int::ZERO, 0);
        let excess = |root: &Ball| {
            let inverse = root.pow(index, working).inverse(working)?;
            Some(
                self.real_part()
                    .mul(&inverse, working)
                    .add(&one.neg(), working),
            )
        };
        let share = Ball::from_rational(&Rational::new(&Int::ONE, &index.into()), working);
        let step = rough.mul(&excess(&rough)?, working).mul(&share, working);
        let root = rough.add(&step, working).centre();
        // A root of a positive number is no further from 1 than the number is.
        let error = root.mul(&excess(&root)?, working);
        Some(root.widened(&error, 1).rounded(precision))
    }

    fn pow(&self, exponent: usize, precision: usize) -> Ball {
        let one = Ball::exact(Int::ONE, Int::ZERO, 0);
        let mul = |a: &Ball, b: &Ball| Ok::<_, Infallible>(a.mul(b, precision));
        let Ok(power) = arith::power(one, self, &exponent.into(), mul);
        power
    }

    fn root_of_digits(&self, index: usize, precision: usize) -> Option<Ball> {
        // The exponent becomes a multiple of the index, low enough for so many bits in the root.
        let size = self.size().min(self.exponent + (index * precision) as i64);
        let root_exponent = size.div_euclid(index as i64) - precision as i64;
        let scaled = self.rescaled(root_exponent * index as i64);
        let root = |n: Int| integer::root(&n, index);
        (scaled.re > scaled.radius).then(|| {
            let low = root(&scaled.re - &scaled.radius);
            let high = root(&scaled.re + &scaled.radius) + Int::ONE;
            Ball {
                re: &low + &high,
                im: Int::ZERO,
                radius: high - low,
                exponent: root_exponent - 1,
            }
            .rounded(precision)
        })
    }

    /// The principal square root; `None` if the disc comes near the negative axis.
    pub fn square_root(&self, precision: usize) -> Option<Ball> {
        let half = |ball: Ball| Ball {
            exponent: ball.exponent - 1,
            ..ball
        };
        let length = self
            .mul(&self.conjugate(), precision)
            .real_root(2, precision)?;
        let re = half(length.add(&self.real_part(), precision)).real_root(2, precision)?;
        let im = half(
            self.imaginary_part()
                .mul(&re.inverse(precision)?, precision),
        );
        Some(re.add(&im.times_i(), precision))
    }

    pub fn excludes_zero(&self) -> bool {
        self.centre_length().low > self.radius
    }

    pub fn is_apart_from(&self, other: &Ball) -> bool {
        self.minus(other).excludes_zero()
    }

    pub fn is_inside(&self, other: &Ball) -> bool {
        let reach = self.minus(&other.centre()).around_zero();
        Ball::exact(other.radius.clone(), Int::ZERO, other.exponent)
            .minus(&reach)
            .sign()
            == Some(Ordering::Greater)
    }

    /// A disc around zero that holds this one.
    pub fn around_zero(&self) -> Ball {
        Ball {
            radius: self.centre_length().high + &self.radius,
            exponent: self.exponent,
            ..Ball::default()
        }
    }

    /// This disc, widened by `factor` times any point of `error`.
    pub fn widened(&self, error: &Ball, factor: usize) -> Ball {
        let error = error.around_zero();
        self.minus(&Ball {
            radius: error.radius * factor,
            ..error
        })
    }

    /// The sign of the real part, if it is certain.
    pub fn sign(&self) -> Option<Ordering> {
        (abs(&self.re) > self.radius).then(|| {
            if is_negative(&self.re) {
                Ordering::Less
            } else {
                Ordering::Greater
            }
        })
    }

    /// The ends of the range of real parts.
    pub fn real_range(&self) -> [Rational; 2] {
        [&self.re - &self.radius, &self.re + &self.radius].map(|end| {
            let cancelled = end
                .trailing_zeros()
                .map_or(i64::MAX, |zeros| zeros as i64)
                .min(-self.exponent);
            Rational::from_coprime(
                shifted(&end, -cancelled),
                shifted(&Int::ONE, -self.exponent - cancelled),
            )
        })
    }

    /// Each step multiplies by the centre's digits and a power of two, and adds a number times a power of two. No sum
    /// has more than `most_bits`.
    fn horner<'a>(
        &self,
        steps: impl Iterator<Item = (i64, &'a Int, i64)>,
        most_bits: usize,
    ) -> (Int, Int) {
        /// Beyond this, quicker products matter more than allocations.
        const MOST_BITS_IN_PLACE: usize = 2500;
        if self.im.is_zero() && most_bits <= MOST_BITS_IN_PLACE {
            let mut sum = horner::Sum::new(most_bits);
            for (shift, c, c_shift) in steps {
                sum.step(&self.re, shift, c, c_shift);
            }
            return (sum.value(), Int::ZERO);
        }
        steps.fold((Int::ZERO, Int::ZERO), |(re, im), (shift, c, c_shift)| {
            let scale = |n: Int| match shift {
                0.. => n << shift as usize,
                _ => n >> shift.unsigned_abs() as usize,
            };
            (
                scale(product(&re, &self.re) - product(&im, &self.im)) + shifted(c, c_shift),
                scale(product(&re, &self.im) + product(&im, &self.re)),
            )
        })
    }

    /// The values of an integer polynomial on this disc, to `precision` bits below its largest term.
    ///
    /// Horner's rule runs on bare integers, each step on the scale at which its rounding costs at most 3 units of the
    /// result. The disc's own radius is accounted for once, through a bound on the derivative.
    pub fn value_of(&self, f: &[Int], precision: usize) -> Ball {
        /// The logarithm of the disc's reach is bounded in steps of one over this.
        const FINENESS: i64 = 64;
        let reach = self.around_zero().radius;
        let excess = bits(&reach).saturating_sub(24) as i64;
        let log = bits(&(shifted(&reach, -excess) + Int::ONE).pow(FINENESS as usize)) as i64
            + FINENESS * (excess + self.exponent);
        let power_bits = |i: usize| (i as i64 * log + FINENESS - 1).div_euclid(FINENESS);
        let sizes = || {
            f.iter()
                .enumerate()
                .filter(|(_, c)| !c.is_zero())
                .map(|(i, c)| (i, bits(c) as i64 + power_bits(i)))
        };
        let Some(top) = sizes().map(|(_, size)| size).max() else {
            return Ball::default();
        };
        let exponent = top - precision as i64;
        let steps = f.iter().enumerate().rev().map(|(i, c)| {
            let shift = self.exponent + power_bits(i) - power_bits(i + 1);
            (shift, c, power_bits(i) - exponent)
        });
        // Each term is below 2 to the precision and one more, and so are the errors of each.
        let (re, im) = self.horner(steps, precision.max(4) + f.len().ilog2() as usize + 4);
        // The constant term has no part in the derivative.
        let slope = sizes()
            .filter(|&(power, _)| power > 0)
            .map(|(_, size)| size - log.div_euclid(FINENESS))
            .max();
        let drift = slope.map_or(Int::ZERO, |slope| {
            shifted(
                &(&self.radius * f.len().pow(2)),
                self.exponent + slope - exponent,
            )
        });
        Ball {
            re,
            im,
            radius: drift + 3 * f.len() + 1,
            exponent,
        }
        .rounded(precision)
    }
}
