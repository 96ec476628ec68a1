//! Takes elements and polynomials from one field to another, by their names and values.

use crate::engine::abandon::watcher;
use crate::engine::algebraic::Algebraic;
use crate::engine::arith::{AnyField, Scalar};
use crate::engine::poly::{OrderSpec, Polynomial, Ring, field_text, scalar_text};
use crate::engine::{Error, Result};

/// As [`Polynomial::convert`], and also between number fields.
pub fn convert(f: &Polynomial, ring: &Ring) -> Result<Polynomial> {
    let source = f.field().constants();
    f.convert_with(ring, &|constant| carry(constant, source, ring.field()))
}

/// An element of `source` in `target`, with parameters matched by name.
pub fn carry(element: &Scalar, source: &AnyField, target: &AnyField) -> Result<Scalar> {
    match element {
        _ if target.takes(source) => target.element_from(source, element),
        Scalar::Fraction(_) => {
            let over =
                |field: &AnyField| Ring::new(field.clone(), vec!["@".into()], OrderSpec::GREVLEX);
            let is_lost = |name: &&String| !target.parameters().contains(name);
            let mut used = source
                .parameters_in(element)
                .into_iter()
                .map(|i| &source.parameters()[i]);
            if let Some(name) = used.find(is_lost) {
                let message = format!("{} has no parameter {name}", field_text(target));
                return Err(Error::with_hint(
                    message,
                    format!("subs(value, {name}=2) gives it a value"),
                ));
            }
            let constant = Polynomial::constant(&over(source)?, element.clone());
            Ok(convert(&constant, &over(target)?)?
                .as_constant()
                .unwrap_or(Scalar::ZERO))
        }
        Scalar::Coordinates(_) if source.numbers().is_some() => {
            let number = Algebraic::from_element(source, element)?;
            number.in_field(target, &watcher())?.ok_or_else(|| {
                let text = scalar_text(source, element);
                Error::invalid(format!("{text} is not in {}", field_text(target)))
            })
        }
        _ => target.element_from(source.constants(), element),
    }
}
