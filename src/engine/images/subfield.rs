//! A finite field of constants inside one that has enough values to interpolate at.

use super::lagrange::Lagrange;
use crate::engine::arith::{AnyField, Field, Nat, Place, Scalar};
use crate::engine::linalg::Linear;
use crate::engine::packed::{Packed, Words};
use crate::engine::univariate::{Dense, finite, galois_field};
use crate::engine::{Error, Monitor, Result, modular};

/// A finite field with fewer bits has too few values.
const ENOUGH_BITS: usize = 26;

/// The least extension of finite constants that has enough values.
pub fn with_enough_values(constants: &AnyField, monitor: &Monitor) -> Result<AnyField> {
    let size = constants.size().unwrap_or_default();
    let mut larger = size.clone();
    while larger < Nat::ONE << ENOUGH_BITS {
        larger *= &size;
    }
    match larger == size {
        true => Ok(constants.clone()),
        false => galois_field(&larger, "@", None, monitor),
    }
}

pub struct Subfield<F: Field> {
    /// It imports the constants.
    pub large: F,
    /// For the conjugates of the constants' generator, unless elements are stored alike in both.
    lagrange: Option<Lagrange<F::Elem>>,
}

impl<F: Linear> Subfield<F> {
    /// For constants that are stored as they are in `large`.
    pub fn plain(large: F) -> Self {
        Subfield {
            large,
            lagrange: None,
        }
    }

    /// The constant with this image; unlucky if there is none.
    ///
    /// An element's conjugates are the values of its polynomial at those of the generator.
    pub fn constant(&self, image: &F::Elem) -> Result<Scalar> {
        let large = &self.large;
        let Some(lagrange) = &self.lagrange else {
            return Ok(large.export(image));
        };
        let values = conjugates(large, image, lagrange.product.len() - 1);
        let coordinate = |c: &F::Elem| {
            large
                .export(c)
                .as_rational()
                .cloned()
                .ok_or(Error::UnluckyPrime)
        };
        let coordinates = lagrange.through(large, &values);
        coordinates
            .iter()
            .map(coordinate)
            .collect::<Result<_>>()
            .map(Scalar::from_coordinates)
    }
}

impl<E: Words> Subfield<Packed<E>>
where
    Packed<E>: Linear<Elem = E>,
{
    pub fn new(constants: &AnyField, large: Packed<E>, monitor: &Monitor) -> Result<Self> {
        let Some(modulus) = constants
            .modulus()
            .filter(|_| constants.size() != large.size())
        else {
            return Ok(Subfield::plain(large));
        };
        let ring = Dense::new(&large, monitor);
        let root = finite::roots(&ring, &modular::import(&large, modulus)?)?.swap_remove(0);
        let lagrange = Lagrange::new(&ring, &conjugates(&large, &root, modulus.len() - 1))?;
        let place = Place {
            generator: Some(root),
            parameters: Vec::new(),
        };
        Ok(Subfield {
            large: large.at(place),
            lagrange: Some(lagrange),
        })
    }
}

/// a, aᵖ, and so on.
fn conjugates<F: Field>(field: &F, a: &F::Elem, count: usize) -> Vec<F::Elem> {
    let p = field.characteristic();
    let powers = std::iter::successors(Some(a.clone()), |last| Some(field.pow(last, &p)));
    powers.take(count).collect()
}
