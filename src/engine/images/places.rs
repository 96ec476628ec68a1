//! Random maps from a field into a finite one.

use super::conjugates;
use crate::engine::arith::{AnyField, Field, Place, Zp};
use crate::engine::modular::Primes;
use crate::engine::{Monitor, Result};

/// Whether the constants have characteristic zero, or are a prime field below 2³¹.
pub fn has_places(field: &AnyField) -> bool {
    field.characteristic().is_zero() || matches!(field.constants(), AnyField::SmallPrime(_))
}

/// A prime field that imports the elements of a field that [`has_places`], at random values of any
/// parameters.
pub fn random_place(field: &AnyField, primes: &mut Primes, monitor: &Monitor) -> Result<Zp> {
    let mut generator = None;
    let prime = match field.constants() {
        AnyField::SmallPrime(prime) => prime.clone(),
        AnyField::Numbers(numbers) => loop {
            let prime = primes.draw();
            generator = conjugates::roots(numbers, &prime, monitor)?.pop();
            if generator.is_some() {
                break prime;
            }
        },
        _ => primes.draw(),
    };
    let mut rng = monitor.rng();
    let parameters = field.parameters().iter().map(|_| prime.random(&mut rng));
    Ok(prime.at(Place {
        generator,
        parameters: parameters.collect(),
    }))
}
