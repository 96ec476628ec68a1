//! msolve's input format: a line of variables, a line with the characteristic, and polynomials separated by commas.

use super::polynomial::parse_polynomial;
use crate::engine::Monitor;
use crate::engine::arith::prime::is_prime;
use crate::engine::arith::{AnyField, Nat};
use crate::engine::ideal::Ideal;
use crate::engine::poly::{OrderSpec, Ring};
use crate::syntax::lexer::is_name;
use crate::value::{Failure, Outcome};

pub fn read_msolve(text: &str, file: &str, monitor: &Monitor) -> Outcome<Ideal> {
    // Comments become spaces, so that positions stay as they are.
    let blank = |line: &str| {
        if line.trim_start().starts_with('#') {
            " ".repeat(line.len() - 1) + "\n"
        } else {
            line.into()
        }
    };
    let text: String = text.split_inclusive('\n').map(blank).collect();
    let located = |offset: usize, mut failure: Failure| {
        let before = &text[..text.floor_char_boundary(offset)];
        let line = before.matches('\n').count() + 1;
        let column = before
            .rsplit('\n')
            .next()
            .unwrap_or_default()
            .chars()
            .count()
            + 1;
        (failure.message, failure.span) = (
            format!("{file}, line {line}, column {column}: {}", failure.message),
            None,
        );
        failure
    };
    let mut end = 0;
    let mut next_line = |what: &str| {
        let start = text.len() - text[end..].trim_start().len();
        end = text[start..]
            .find('\n')
            .map_or(text.len(), |length| start + length);
        if start == end {
            Err(located(
                start,
                Failure::new(format!("the line with {what} is missing")),
            ))
        } else {
            Ok((start, text[start..end].trim().trim_end_matches(',')))
        }
    };
    let (names_at, names) = next_line("the variables")?;
    let (characteristic_at, characteristic) = next_line("the characteristic")?;
    let names: Vec<String> = names.split(',').map(|name| name.trim().into()).collect();
    if let Some(name) = names.iter().find(|name| !is_name(name)) {
        return Err(located(
            names_at,
            Failure::new(format!("{name:?} cannot be a variable"))
                .hint("the first line lists the variables, with commas between"),
        ));
    }
    let characteristic = characteristic.parse::<Nat>();
    characteristic
        .iter()
        .try_for_each(AnyField::admit_size)
        .map_err(|error| located(characteristic_at, error.into()))?;
    let field = match characteristic {
        Ok(zero) if zero.is_zero() => AnyField::Rationals,
        Ok(p) if is_prime(&p, monitor)? => AnyField::prime(&p),
        _ => {
            return Err(located(
                characteristic_at,
                Failure::new("the second line must be the characteristic: 0 or a prime"),
            ));
        }
    };
    let ring = Ring::new(field, names, OrderSpec::GREVLEX)
        .map_err(|error| located(names_at, error.into()))?;
    let mut generators = Vec::new();
    let body = text[end..].trim_end().trim_end_matches([',', ';', ':']);
    for piece in body.split(',').filter(|_| !body.trim().is_empty()) {
        // A line end between two operands is a forgotten comma, which the parser reports.
        let parsed = parse_polynomial(piece, &ring, monitor);
        generators.push(parsed.map_err(|failure| {
            located(
                end + failure.span.map_or(0, |span| span.range().start),
                failure,
            )
        })?);
        end += piece.len() + 1;
    }
    Ok(Ideal::new(&ring, &generators))
}
