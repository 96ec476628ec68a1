//! The text of a polynomial, in the form that reads back: `x^2 - 3/2*x*y + 1`.

use super::{Polynomial, Polynomials, monomial};
use crate::engine::arith::{AnyField, Field, Rational, Scalar};
use crate::engine::modular::Values;
use crate::engine::{Monitor, Result};
use std::fmt;

/// `QQ`, `GF(5)`, or `GF(25, "a", modulus=[2, -1, 1])` with what is not the default.
pub fn field_text(field: &AnyField) -> String {
    let Some(size) = field.size() else { return "QQ".into() };
    let AnyField::Extension(extension) = field else { return format!("GF({size})") };
    let mut text = format!("GF({size}");
    if extension.generator_name != "a" {
        text += &format!(", \"{}\"", extension.generator_name);
    }
    if !extension.has_default_modulus {
        let coefficients: Vec<String> = extension.modulus.iter().map(|c| c.rational().to_string()).collect();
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

fn write_monomial(text: &mut String, names: &[String], m: &[u32]) {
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
fn write_sign(text: &mut String, first: bool, negative: bool) {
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

fn write_term(text: &mut String, first: bool, field: &AnyField, coefficient: &Scalar, monomial: &str) {
    let (Scalar::Coordinates(coordinates), Some((name, _))) = (coefficient, field.generator()) else {
        return write_rational_term(text, first, coefficient.rational(), monomial);
    };
    let parts: Vec<_> = coordinates.iter().enumerate().rev().filter(|part| !part.1.is_zero()).collect();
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
        let (mut text, mut monomial) = (String::new(), String::new());
        for (i, (m, coefficient)) in self.terms().enumerate() {
            monomial.clear();
            text.clear();
            write_monomial(&mut monomial, self.ring().names(), m);
            write_term(&mut text, i == 0, self.field(), coefficient, &monomial);
            f.write_str(&text)?;
        }
        if self.is_zero() { f.write_str("0") } else { Ok(()) }
    }
}

impl Polynomials {
    /// Hands the polynomials, separated by commas, to `sink` in pieces, until it returns false.
    pub fn write(&self, monitor: &Monitor, mut sink: impl FnMut(&str) -> bool) -> Result<()> {
        /// Enough terms to pay for a thread, and few enough that their text stays in the cache.
        const TERMS_PER_PIECE: usize = 1 << 14;
        let name = |m| {
            let mut text = String::new();
            write_monomial(&mut text, self.ring.names(), m);
            text
        };
        let names: Vec<String> = self.support.monomials.iter().map(name).collect();
        let step = (TERMS_PER_PIECE * self.len() / self.term_count().max(1)).max(1);
        let cost = if matches!(self.values, Values::Small(_)) { 16 } else { 256 };
        let work = cost * self.term_count();
        let starts: Vec<usize> = (0..self.len()).step_by(step).collect();
        let mut buffers = vec![String::new(); 2 * monitor.threads_for(work)];
        for round in starts.chunks(buffers.len()) {
            monitor.map_if_large(work, round.iter().zip(&mut buffers).collect(), |(&start, text)| {
                text.clear();
                (start..self.len().min(start + step))
                    .try_for_each(|row| monitor.check().map(|()| self.write_row(text, row, &names)))
            })?;
            if !buffers[..round.len()].iter().all(|text| sink(text)) {
                break;
            }
        }
        Ok(())
    }

    fn write_row(&self, text: &mut String, row: usize, names: &[String]) {
        text.push_str(if row > 0 { ", " } else { "" });
        let monomials = self.support.rows[row].iter().map(|&i| &names[i as usize]).enumerate();
        match &self.values {
            _ if monomials.len() == 0 => text.push('0'),
            Values::Small(rows) => {
                monomials
                    .zip(&rows[row])
                    .for_each(|((i, m), &c)| write_rational_term(text, i == 0, &i64::from(c).into(), m));
            }
            Values::Any(rows) => {
                monomials.zip(&rows[row]).for_each(|((i, m), c)| write_term(text, i == 0, self.ring.field(), c, m))
            }
        }
    }
}
