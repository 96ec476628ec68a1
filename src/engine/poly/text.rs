//! The text of a polynomial, in the form that reads back: `x^2 - 3/2*x*y + 1`.

use super::{Polynomial, monomial};
use crate::engine::arith::{AnyField, Field, Rational, Scalar};
use std::fmt;

/// `QQ`, `GF(5)`, or `GF(25, "a", modulus=[2, -1, 1])` with what is not the default.
pub fn field_text(field: &AnyField) -> String {
    let Some(size) = field.size() else {
        return "QQ".into();
    };
    let AnyField::Extension(extension) = field else {
        return format!("GF({size})");
    };
    let mut text = format!("GF({size}");
    if extension.generator_name != "a" {
        text += &format!(", \"{}\"", extension.generator_name);
    }
    if !extension.has_default_modulus {
        let coefficients: Vec<String> = extension
            .modulus
            .iter()
            .map(|c| c.rational().to_string())
            .collect();
        text += &format!(", modulus=[{}]", coefficients.join(", "));
    }
    text + ")"
}

pub fn scalar_text(field: &AnyField, scalar: &Scalar) -> String {
    let mut text = String::new();
    write_term(&mut text, true, field, scalar, "");
    text
}

pub fn monomial_text(names: &[String], m: &[u32]) -> String {
    let mut text = String::from(if monomial::is_one(m) { "1" } else { "" });
    write_monomial(&mut text, names, m);
    text
}

pub(super) fn write_monomial(text: &mut String, names: &[String], m: &[u32]) {
    for (i, (variable, exponent)) in monomial::powers(m).enumerate() {
        if i > 0 {
            text.push('*');
        }
        text.push_str(&names[variable]);
        if exponent > 1 {
            text.push('^');
            text.push_str(itoa::Buffer::new().format(exponent));
        }
    }
}

#[inline]
pub(super) fn write_sign(text: &mut String, first: bool, negative: bool) {
    if first {
        text.push_str(if negative { "-" } else { "" });
    } else {
        text.push_str([" + ", " - "][usize::from(negative)]);
    }
}

#[inline]
fn write_rational_term(text: &mut String, first: bool, coefficient: &Rational, monomial: &str) {
    write_sign(text, first, coefficient.is_negative());
    if monomial.is_empty() || !matches!(coefficient.to_i64(), Some(1 | -1)) {
        coefficient.write_magnitude(text);
        if !monomial.is_empty() {
            text.push('*');
        }
    }
    text.push_str(monomial);
}

pub(super) fn write_term(
    text: &mut String,
    first: bool,
    field: &AnyField,
    coefficient: &Scalar,
    monomial: &str,
) {
    let (Scalar::Coordinates(coordinates), Some((name, _))) = (coefficient, field.generator())
    else {
        return write_rational_term(text, first, coefficient.rational(), monomial);
    };
    let parts: Vec<_> = coordinates
        .iter()
        .enumerate()
        .rev()
        .filter(|part| !part.1.is_zero())
        .collect();
    let bracketed = parts.len() > 1 && !monomial.is_empty();
    if bracketed {
        write_sign(text, first, false);
        text.push('(');
    }
    for (i, (exponent, coordinate)) in parts.into_iter().enumerate() {
        let mut power = String::new();
        write_monomial(&mut power, &[name.into()], &[exponent as u32]);
        write_rational_term(text, i == 0 && (first || bracketed), coordinate, &power);
    }
    if !monomial.is_empty() {
        text.push_str(if bracketed { ")*" } else { "*" });
        text.push_str(monomial);
    }
}

impl fmt::Display for Polynomial {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut text = String::new();
        let mut monomial = String::new();
        for (i, (m, coefficient)) in self.terms().enumerate() {
            monomial.clear();
            text.clear();
            write_monomial(&mut monomial, self.ring().names(), m);
            write_term(&mut text, i == 0, self.field(), coefficient, &monomial);
            f.write_str(&text)?;
        }
        if self.is_zero() {
            f.write_str("0")
        } else {
            Ok(())
        }
    }
}
