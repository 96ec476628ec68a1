//! Syzygies and cofactors of lists of polynomials.

use crate::engine::geometry;
use crate::engine::poly::Polynomial;
use crate::interp::Call;
use crate::value::{Failure, Outcome, Value, counted};

/// Argument `i` as lists of one length, if it is a list of lists or a matrix.
fn vectors(call: &Call, i: usize) -> Outcome<Option<Vec<Vec<Polynomial>>>> {
    let is_vector = |item: &Value| matches!(item, Value::List(_) | Value::Basis(_));
    match call.get(i) {
        Value::List(list) if list.items.iter().any(is_vector) => {}
        Value::Matrix(_) => {}
        _ => return Ok(None),
    }
    let ring = call.ring()?;
    call.read(i, |list| {
        let rows = list.items()?;
        let vectors = rows
            .iter()
            .map(|row| row.to_polynomials(&ring))
            .collect::<Outcome<Vec<_>>>()?;
        if let Some(odd) = vectors
            .iter()
            .position(|vector| vector.len() != vectors[0].len())
        {
            let length = counted(vectors[odd].len(), "entry");
            return Err(Failure::new(format!(
                "list {} has {length}, but the first has {}",
                odd + 1,
                vectors[0].len()
            )));
        }
        Ok(Some(vectors))
    })
}

pub fn syzygies(call: &mut Call) -> Outcome<Value> {
    let vectors = match vectors(call, 0)? {
        Some(vectors) => vectors,
        None => call.polynomials(0)?.into_iter().map(|f| vec![f]).collect(),
    };
    let syzygies = geometry::syzygies(&call.ring()?, &vectors, &call.monitor)?;
    Ok(Value::list(syzygies.into_iter().map(Value::list)))
}

/// `lift(h, lists)`.
pub fn lift_vector(call: &Call) -> Outcome<Value> {
    let ring = call.ring()?;
    let target = call.polynomials(0)?;
    let vectors = match vectors(call, 1)? {
        Some(vectors) => vectors,
        None if call.get(1).length() == Some(0) => Vec::new(),
        None => {
            return call.read(1, |value| {
                Err(value.mismatch("a list of lists, as a list is to be lifted"))
            });
        }
    };
    if let Some(first) = vectors.first().filter(|first| first.len() != target.len()) {
        let message = format!(
            "this list has {}, but the others have {}",
            counted(target.len(), "entry"),
            first.len()
        );
        return Err(Failure::new(message).at(call.span_of(0)));
    }
    let cofactors = geometry::lift(&ring, &target, &vectors, &call.monitor)?;
    let outside = || Failure::new("this list is no combination of the others").at(call.span_of(0));
    cofactors.map(Value::list).ok_or_else(outside)
}
