//! The text of a polynomial, in the form that reads back: `x^2 - 3/2*x*y + 1`.

use super::{Polynomial, monomial};
use crate::engine::arith::{AnyField, Extension, Field, Fraction, Rational, Scalar, Terms};
use itertools::Itertools;
use std::fmt;

/// `QQ`, `GF(5)`, `QQ(sqrt(2), a)`, or `GF(25, "a", modulus=[2, -1, 1])` with what is not the default.
pub fn field_text(field: &AnyField) -> String {
    let constants = field.constants();
    let mut adjoined: Vec<&str> = Vec::new();
    let text = match constants {
        AnyField::SmallPrime(_) | AnyField::LargePrime(_) => {
            format!("GF({})", constants.characteristic())
        }
        AnyField::Extension(extension) => extension_text(extension),
        AnyField::Numbers(numbers) => {
            adjoined.extend(numbers.generators.iter().map(|number| number.text.as_str()));
            "QQ".into()
        }
        AnyField::Rationals | AnyField::Fractions(_) => "QQ".into(),
    };
    adjoined.extend(field.parameters().iter().map(String::as_str));
    if adjoined.is_empty() {
        return text;
    }
    format!("{text}({})", adjoined.join(", "))
}

fn extension_text(extension: &Extension) -> String {
    let size = extension.base.characteristic().pow(extension.degree());
    let mut text = format!("GF({size}");
    if extension.generator_name != "a" {
        text += &format!(", \"{}\"", extension.generator_name);
    }
    if !extension.has_default_modulus {
        let mut coefficients = extension.modulus.iter().map(Scalar::expect_rational);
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
    match coefficient {
        Scalar::Rational(number) => write_rational_term(text, first, number, monomial),
        Scalar::Fraction(fraction) if !fraction.denominator.is_constant() => {
            write_fraction(text, first, field, fraction);
            if !monomial.is_empty() {
                text.push('*');
                text.push_str(monomial);
            }
        }
        _ => write_summands(text, first, field, summands(field, coefficient), monomial),
    }
}

/// A rational multiple of a product of generators and parameters.
struct Summand {
    number: Rational,
    /// Empty for 1.
    product: String,
}

/// For an element without a denominator.
fn summands(field: &AnyField, element: &Scalar) -> Vec<Summand> {
    let summand = |number: &Rational, names: &[String], exponents: &[u32]| {
        let mut product = String::new();
        write_monomial(&mut product, names, exponents);
        let number = number.clone();
        (!number.is_zero()).then_some(Summand { number, product })
    };
    match (field.constants(), element) {
        (_, Scalar::Fraction(fraction)) => polynomial_summands(field, &fraction.numerator),
        (AnyField::Numbers(numbers), Scalar::Coordinates(_)) => {
            let names: Vec<String> = numbers.generators.iter().map(|g| g.text.clone()).collect();
            let numbers = numbers
                .on_products(element)
                .into_iter()
                .zip(&numbers.products)
                .rev();
            numbers
                .filter_map(|(number, product)| summand(&number, &names, product))
                .collect()
        }
        _ => {
            let name = [field.generator().map_or("", |(name, _)| name).to_string()];
            let coordinates = element.coordinates().iter().enumerate().rev();
            coordinates
                .filter_map(|(power, number)| summand(number, &name, &[power as u32]))
                .collect()
        }
    }
}

fn polynomial_summands(field: &AnyField, terms: &Terms) -> Vec<Summand> {
    let mut all = Vec::with_capacity(terms.len());
    for (exponents, coefficient) in terms.iter() {
        for mut summand in summands(field.constants(), coefficient) {
            if !summand.product.is_empty() && !monomial::is_one(exponents) {
                summand.product.push('*');
            }
            write_monomial(&mut summand.product, field.parameters(), exponents);
            all.push(summand);
        }
    }
    all
}

fn write_sum(text: &mut String, first: bool, sum: &[Summand]) {
    for (i, summand) in sum.iter().enumerate() {
        write_rational_term(text, first && i == 0, &summand.number, &summand.product);
    }
}

/// Writes the sum as one factor, with its first sign taken out unless the field is finite.
fn write_factor(text: &mut String, first: bool, field: &AnyField, mut sum: Vec<Summand>) {
    if sum.len() == 1 {
        return write_sum(text, first, &sum);
    }
    let negative = sum[0].number.is_negative() && !field.is_finite();
    if negative {
        for summand in &mut sum {
            summand.number = -&summand.number;
        }
    }
    write_sign(text, first, negative);
    text.push('(');
    write_sum(text, true, &sum);
    text.push(')');
}

fn write_summands(
    text: &mut String,
    first: bool,
    field: &AnyField,
    sum: Vec<Summand>,
    monomial: &str,
) {
    if monomial.is_empty() {
        return write_sum(text, first, &sum);
    }
    write_factor(text, first, field, sum);
    text.push('*');
    text.push_str(monomial);
}

/// With integers above and below the line, as in `(a + 1)/(2*b)`.
fn write_fraction(text: &mut String, first: bool, field: &AnyField, fraction: &Fraction) {
    let mut above = polynomial_summands(field, &fraction.numerator);
    let mut below = polynomial_summands(field, &fraction.denominator);
    let numbers = above.iter().chain(&below).map(|summand| &summand.number);
    let (integers, _) = Rational::over_common_denominator(numbers);
    for (summand, integer) in above.iter_mut().chain(&mut below).zip(&integers) {
        summand.number = integer.into();
    }
    write_factor(text, first, field, above);
    text.push('/');
    match &below[..] {
        [only] if only.number.is_one() && !only.product.contains('*') => {
            text.push_str(&only.product);
        }
        _ => {
            text.push('(');
            write_sum(text, true, &below);
            text.push(')');
        }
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
