//! Numbers of the form a + b·√d.

use super::ball::Ball;
use crate::engine::abandon::checkpoint;
use crate::engine::arith::Rational;
use crate::engine::arith::integer::{self, Int, UnsignedAbs, is_negative};
use std::fmt;

/// Square factors are sought among the numbers below this, and as all that is left.
const TRIAL_DIVISORS: u32 = 2000;

/// `b` is zero exactly for a rational number; otherwise `d` is no square.
#[derive(Clone, Debug)]
pub struct Surd {
    pub a: Rational,
    pub b: Rational,
    pub d: Int,
}

/// The numbers `ours · √d` and `theirs · √d`.
struct Aligned {
    ours: Rational,
    theirs: Rational,
    d: Int,
}

fn exact_root(n: &Int) -> Option<Int> {
    Some(integer::root(n, 2)).filter(|root| root * root == *n)
}

impl From<Rational> for Surd {
    fn from(a: Rational) -> Self {
        Surd {
            a,
            b: Rational::ZERO,
            d: Int::ONE,
        }
    }
}

impl Surd {
    pub fn square_root(number: &Rational) -> Surd {
        let (top, top_rest) = split_square(number.numerator());
        let (bottom, bottom_rest) = split_square(number.denominator());
        let b = Rational::new(&top, &(bottom * &bottom_rest));
        let d = top_rest * bottom_rest;
        if d.is_one() || b.is_zero() {
            b.into()
        } else {
            Surd {
                a: Rational::ZERO,
                b,
                d,
            }
        }
    }

    /// The roots of an irreducible polynomial of degree one or two.
    pub fn roots_of(f: &[Int]) -> Vec<Surd> {
        let a = Rational::new(&-&f[f.len() - 2], &(&f[f.len() - 1] * (f.len() - 1)));
        if f.len() == 2 {
            return vec![a.into()];
        }
        let Surd { b, d, .. } = Surd::square_root(&(&(&a * &a) - &Rational::new(&f[0], &f[2])));
        vec![
            Surd {
                a: a.clone(),
                b: -&b,
                d: d.clone(),
            },
            Surd { a, b, d },
        ]
    }

    pub fn as_rational(&self) -> Option<&Rational> {
        self.b.is_zero().then_some(&self.a)
    }

    pub fn is_real(&self) -> bool {
        self.b.is_zero() || !is_negative(&self.d)
    }

    /// Both numbers' multiples of one square root, if one serves both.
    fn aligned(&self, other: &Surd) -> Option<Aligned> {
        let mut theirs = other.b.clone();
        if !self.b.is_zero() && !other.b.is_zero() && self.d != other.d {
            let mean = exact_root(&(&self.d * &other.d))?;
            theirs = &theirs * &Rational::new(&mean, &(&self.d).unsigned_abs().into());
        }
        let d = if self.b.is_zero() { &other.d } else { &self.d };
        Some(Aligned {
            ours: self.b.clone(),
            theirs,
            d: d.clone(),
        })
    }

    pub fn equals(&self, other: &Surd) -> bool {
        self.a == other.a
            && self
                .aligned(other)
                .is_some_and(|roots| roots.ours == roots.theirs)
    }

    /// `None` if the sum has a higher degree.
    pub fn add(&self, other: &Surd) -> Option<Surd> {
        let Aligned { ours, theirs, d } = self.aligned(other)?;
        Some(Surd {
            a: &self.a + &other.a,
            b: &ours + &theirs,
            d,
        })
    }

    /// `None` if the product may have a higher degree.
    pub fn mul(&self, other: &Surd) -> Option<Surd> {
        if let Some(Aligned { ours, theirs, d }) = self.aligned(other) {
            let a = &(&self.a * &other.a) + &(&(&ours * &theirs) * &(&d).into());
            let b = &(&self.a * &theirs) + &(&ours * &other.a);
            return Some(Surd { a, b, d });
        }
        if !self.a.is_zero() || !other.a.is_zero() {
            return None;
        }
        let mut scale = &self.b * &other.b;
        if !self.is_real() && !other.is_real() {
            scale = -&scale;
        }
        Surd::square_root(&(&(&self.d * &other.d)).into()).mul(&scale.into())
    }

    /// `scale · f` of this number, by Horner's rule over a common denominator.
    pub fn put_into(&self, f: &[Int], scale: &Rational) -> Surd {
        let (parts, common) = Rational::over_common_denominator([&self.a, &self.b].into_iter());
        let mut a = Int::ZERO;
        let mut b = Int::ZERO;
        let mut power = Int::ONE;
        for c in f.iter().rev() {
            power *= &common;
            let next_a = &a * &parts[0] + &b * &parts[1] * &self.d + c * &power;
            b = a * &parts[1] + b * &parts[0];
            a = next_a;
        }
        Surd {
            a: &Rational::new(&a, &power) * scale,
            b: &Rational::new(&b, &power) * scale,
            d: self.d.clone(),
        }
    }

    fn norm(&self) -> Rational {
        &(&self.a * &self.a) - &(&(&self.b * &self.b) * &(&self.d).into())
    }

    /// `None` for zero.
    pub fn inverse(&self) -> Option<Surd> {
        self.norm().inverse().map(|scale| Surd {
            a: &self.a * &scale,
            b: -&(&self.b * &scale),
            d: self.d.clone(),
        })
    }

    pub fn conjugate(&self) -> Surd {
        if self.is_real() {
            self.clone()
        } else {
            Surd {
                b: -&self.b,
                ..self.clone()
            }
        }
    }

    /// Monic, lowest coefficient first.
    pub fn minimal_polynomial(&self) -> Vec<Rational> {
        if self.b.is_zero() {
            vec![-&self.a, Rational::ONE]
        } else {
            vec![self.norm(), -&(&self.a + &self.a), Rational::ONE]
        }
    }

    /// The minimal polynomial with its denominators cleared.
    pub fn integer_polynomial(&self) -> Vec<Int> {
        let (numerators, _) = Rational::over_common_denominator(self.minimal_polynomial().iter());
        numerators
    }

    pub fn ball(&self, precision: usize) -> Ball {
        let length = Ball::exact((&self.d).unsigned_abs().into(), Int::ZERO, 0)
            .real_root(2, precision)
            .unwrap_or_default();
        let root = if is_negative(&self.d) {
            length.times_i()
        } else {
            length
        };
        Ball::from_rational(&self.a, precision).add(
            &Ball::from_rational(&self.b, precision).mul(&root, precision),
            precision,
        )
    }
}

/// `(s, r)` with `n = s²·r`.
fn split_square(mut n: Int) -> (Int, Int) {
    if n.is_zero() {
        return (n, Int::ONE);
    }
    let mut root = Int::ONE;
    let mut rest = n.signum();
    n *= &rest;
    for divisor in 2..TRIAL_DIVISORS {
        if n.is_one() {
            break;
        }
        checkpoint();
        let mut odd = false;
        while &n % i64::from(divisor) == 0 {
            checkpoint();
            n /= divisor;
            odd = !odd;
            if !odd {
                root *= divisor;
            }
        }
        if odd {
            rest *= divisor;
        }
    }
    match exact_root(&n) {
        Some(more) => (root * more, rest),
        None => (root, rest * n),
    }
}

impl fmt::Display for Surd {
    /// As `7/12`, `2 + sqrt(3)` or `-1/2 + sqrt(-3)/2`.
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.b.is_zero() {
            return write!(f, "{}", self.a);
        }
        match (self.a.is_zero(), self.b.is_negative()) {
            (true, negative) => f.write_str(if negative { "-" } else { "" })?,
            (false, negative) => write!(f, "{} {} ", self.a, if negative { '-' } else { '+' })?,
        }
        let [top, bottom, square] =
            [&self.b.abs().numerator(), &self.b.denominator(), &self.d].map(Rational::from);
        if !top.is_one() {
            write!(f, "{top}*")?;
        }
        write!(f, "sqrt({square})")?;
        if bottom.is_one() {
            Ok(())
        } else {
            write!(f, "/{bottom}")
        }
    }
}
