//! Decimals whose every digit is proved.

use super::number::{Algebraic, Form};
use super::root::refine;
use super::surd::Surd;
use crate::engine::arith::Rational;
use crate::engine::arith::integer::{Int, bits};
use crate::engine::{Monitor, Result};

fn power_of_ten(exponent: i64) -> Rational {
    let power = Int::from(10).pow(exponent.unsigned_abs() as usize);
    if exponent >= 0 {
        (&power).into()
    } else {
        Rational::from_coprime(Int::ONE, power)
    }
}

/// The leading `digits` of a nonzero number's absolute value, rounded half up, and the power of ten of the first.
fn significant(number: &Rational, digits: usize) -> (Int, i64) {
    let size = number.abs();
    let mut exponent = ((bits(&size.numerator()) as f64 - bits(&size.denominator()) as f64)
        * 2f64.log10()) as i64
        + 2;
    while size < power_of_ten(exponent) {
        exponent -= 1;
    }
    let rounded = (&(&size * &power_of_ten(digits as i64 - 1 - exponent))
        + &Rational::new(&1.into(), &2.into()))
        .floor();
    if rounded == Int::from(10).pow(digits) {
        (rounded / 10, exponent + 1)
    } else {
        (rounded, exponent)
    }
}

/// The nearest number with so many significant digits; a tie goes away from zero.
fn round_to_digits(number: &Rational, digits: usize) -> Rational {
    if number.is_zero() {
        return Rational::ZERO;
    }
    let (leading, exponent) = significant(number, digits);
    &Rational::from(&(leading * number.numerator().signum()))
        * &power_of_ten(exponent + 1 - digits as i64)
}

/// The number to so many significant digits, as `3.732` or `1.250e-9`.
fn decimal_text(number: &Rational, digits: usize) -> String {
    if number.is_zero() {
        return "0".into();
    }
    let (leading, exponent) = significant(number, digits);
    let sign = if number.is_negative() { "-" } else { "" };
    let text = leading.to_string();
    let plain = (0..digits as i64).contains(&exponent);
    if (-5..0).contains(&exponent) {
        return format!("{sign}0.{}{text}", "0".repeat((-exponent - 1) as usize));
    }
    let (whole, fraction) = text.split_at(if plain { exponent as usize + 1 } else { 1 });
    let point = if fraction.is_empty() { "" } else { "." };
    let power = if plain {
        String::new()
    } else {
        format!("e{exponent}")
    };
    format!("{sign}{whole}{point}{fraction}{power}")
}

impl Algebraic {
    /// Of a real number.
    pub fn floor(&self, monitor: &Monitor) -> Result<Int> {
        if let Some(number) = self.as_rational() {
            return Ok(number.floor());
        }
        let [roughly, _] = self.rounded(1, monitor)?;
        let whole_digits = bits(&roughly.abs().floor()) / 3 + 1;
        // This is so near that only an integer to which it was rounded up can lie between.
        let [nearly, _] = self.rounded(whole_digits + 2, monitor)?;
        let floor = nearly.floor();
        match self
            .compare(&Rational::from(&floor).into(), monitor)?
            .is_lt()
        {
            true => Ok(floor - 1),
            false => Ok(floor),
        }
    }

    /// The bits at which so many digits are usually decided.
    pub(super) fn precision_for(digits: usize) -> usize {
        (digits * 10 / 3 + 48).max(super::root::FIRST_PRECISION)
    }

    /// The real and the imaginary part, each rounded to so many significant digits.
    pub fn rounded(&self, digits: usize, monitor: &Monitor) -> Result<[Rational; 2]> {
        Ok([
            self.rounded_part(false, digits, monitor)?,
            self.rounded_part(true, digits, monitor)?,
        ])
    }

    /// The exact number that rounding gives, which prints as a decimal.
    pub fn approximation(&self, digits: usize, monitor: &Monitor) -> Result<Algebraic> {
        let [a, b] = self.rounded(digits, monitor)?;
        let mut rounded = Algebraic::new(Form::Closed(Surd {
            a,
            b,
            d: (-1).into(),
        }));
        rounded.digits = digits;
        rounded.is_decimal = true;
        Ok(rounded)
    }

    fn rounded_part(&self, imaginary: bool, digits: usize, monitor: &Monitor) -> Result<Rational> {
        if let Some(number) = self.as_rational() {
            return Ok(if imaginary {
                Rational::ZERO
            } else {
                round_to_digits(number, digits)
            });
        }
        let mut ruled_out = None;
        refine(Self::precision_for(digits), monitor, |precision| {
            let Some(ball) = self.ball(precision, monitor)? else {
                return Ok(None);
            };
            let part = if imaginary {
                ball.imaginary_part()
            } else {
                ball
            };
            Rational::admit_bits(part.size().abs() as f64)?;
            // Only at zero or at a tie can no precision decide, so those are tested exactly.
            let mut critical = Rational::ZERO;
            if part.sign().is_some() {
                let [low, high] = part.real_range().map(|end| round_to_digits(&end, digits));
                if low == high {
                    return Ok(Some(low));
                }
                if part.accuracy() < 4 * digits as i64 + 64 {
                    return Ok(None);
                }
                critical = &(&low + &high) * &Rational::new(&1.into(), &2.into());
            }
            if ruled_out.as_ref() != Some(&critical)
                && self.has_part(imaginary, &critical, monitor)?
            {
                return Ok(Some(round_to_digits(&critical, digits)));
            }
            ruled_out = Some(critical);
            Ok(None)
        })
    }

    fn has_part(&self, imaginary: bool, value: &Rational, monitor: &Monitor) -> Result<bool> {
        if imaginary {
            return self
                .sub(&Self::imaginary_unit().mul(&value.clone().into())?)?
                .is_real(monitor);
        }
        let rest = self.sub(&value.clone().into())?;
        // A number off the real line lies on the imaginary one exactly if its square is real.
        if self.is_real(monitor)? {
            rest.equals(&Rational::ZERO.into(), monitor)
        } else {
            rest.mul(&rest)?.is_real(monitor)
        }
    }

    /// The closed form, or else a decimal marked with `~` as rounded.
    pub fn text(&self, monitor: &Monitor) -> Result<String> {
        match self.simplified(monitor)?.form {
            Form::Closed(Surd { a, b, .. }) if self.is_decimal => {
                let re = decimal_text(&a, self.digits);
                let im = decimal_text(&b.abs(), self.digits);
                Ok(if b.is_zero() {
                    re
                } else {
                    format!(
                        "{re} {} {im}*sqrt(-1)",
                        if b.is_negative() { '-' } else { '+' }
                    )
                })
            }
            Form::Closed(surd) => Ok(surd.to_string()),
            Form::General(_) => self.decimal(self.digits, monitor),
        }
    }

    /// As `~1.414` or `~(0.500 - 0.866i)`.
    pub fn decimal(&self, digits: usize, monitor: &Monitor) -> Result<String> {
        let [re, im] = self.rounded(digits, monitor)?;
        Ok(match (re.is_zero(), im.is_zero()) {
            (_, true) => format!("~{}", decimal_text(&re, digits)),
            (true, _) => format!("~{}i", decimal_text(&im, digits)),
            _ => format!(
                "~({} {} {}i)",
                decimal_text(&re, digits),
                if im.is_negative() { '-' } else { '+' },
                decimal_text(&im.abs(), digits)
            ),
        })
    }
}
