//! Maps from a field into finite ones, in which images are taken.

use crate::engine::arith::{AnyField, Extension, Field, Place, Rational, Scalar, Zp};
use crate::engine::modular::{self, Primes};
use crate::engine::univariate::{Dense, finite};
use crate::engine::{Error, Monitor, Result};
use std::sync::Arc;

/// How many primes are compared for the most factors of a number field's polynomial. Up to degree
/// four, one in 24 splits it completely.
const PRIMES_TRIED: usize = 48;

/// A finite field, with a map into it.
#[derive(Clone)]
pub struct Residue {
    pub field: AnyField,
    /// Where the generator of the source goes, unless the source's elements are imported as they are.
    pub generator: Option<Scalar>,
}

impl Residue {
    pub fn plain(field: AnyField) -> Self {
        let generator = None;
        Residue { field, generator }
    }

    /// The images in `field`, which is this residue field as a type.
    pub fn map<F: Field>(&self, field: &F, values: &[Scalar]) -> Result<Vec<F::Elem>> {
        let Some(generator) = &self.generator else {
            return modular::import(field, values);
        };
        let place = Place {
            generator: field.import(generator),
            parameters: Vec::new(),
        };
        let image = |value| place.image(field, value).ok_or(Error::UnluckyPrime);
        values.iter().map(image).collect()
    }
}

/// QQ or a number field modulo a prime: a product of finite fields.
pub struct Reduction {
    pub prime: Zp,
    /// The polynomial of the number field, and its irreducible factors. For QQ both are empty.
    modulus: Vec<i32>,
    factors: Vec<Vec<i32>>,
}

impl Reduction {
    pub fn draw(field: &AnyField, primes: &mut Primes, monitor: &Monitor) -> Result<Self> {
        let AnyField::Numbers(numbers) = field else {
            return Ok(Reduction {
                prime: primes.draw(),
                modulus: Vec::new(),
                factors: Vec::new(),
            });
        };
        let tries = if numbers.degree() <= 4 {
            PRIMES_TRIED
        } else {
            3
        };
        let mut found: Vec<Reduction> = Vec::new();
        while found.len() < tries {
            let prime = primes.draw();
            let ring = Dense::new(&prime, monitor);
            let Ok(modulus) = modular::import(&prime, &numbers.extension.modulus) else {
                continue;
            };
            if ring.gcd(&modulus, &ring.derivative(&modulus))?.len() > 1 {
                continue;
            }
            let factors = finite::factor(&ring, &modulus)?;
            let splits = factors.len() == numbers.degree();
            found.push(Reduction {
                prime,
                modulus,
                factors,
            });
            if splits {
                break;
            }
        }
        let best = found.into_iter().max_by_key(|found| found.factors.len());
        Ok(best.expect("a prime was tried"))
    }

    /// How many rational coordinates an element has.
    pub fn dimension(&self) -> usize {
        self.modulus.len().max(2) - 1
    }

    /// The finite fields, in the order of the factors.
    pub fn residues(&self) -> Vec<Residue> {
        let base = AnyField::SmallPrime(self.prime.clone());
        if self.factors.is_empty() {
            return vec![Residue::plain(base)];
        }
        let residue = |factor: &Vec<i32>| match factor[..] {
            [constant, _] => Residue {
                field: base.clone(),
                generator: Some(self.prime.export(&self.prime.neg(&constant))),
            },
            _ => Residue {
                field: AnyField::Extension(Arc::new(Extension {
                    base: base.clone(),
                    modulus: modular::export(&self.prime, factor),
                    has_default_modulus: false,
                    generator_name: "@".into(),
                })),
                generator: Some(Scalar::from_coordinates(vec![
                    Rational::ZERO,
                    Rational::ONE,
                ])),
            },
        };
        self.factors.iter().map(residue).collect()
    }

    /// The coordinates, end to end, of the elements that have these images in each residue field.
    pub fn coordinates(&self, images: &[Vec<Scalar>], monitor: &Monitor) -> Result<Vec<i32>> {
        if self.factors.is_empty() {
            return modular::import(&self.prime, &images[0]);
        }
        let ring = Dense::new(&self.prime, monitor);
        let mut sums = vec![0; images[0].len() * self.dimension()];
        for (factor, images) in self.factors.iter().zip(images) {
            // The elements that are 1, θ, θ², … in this field, and 0 in the others.
            let cofactor = ring.div(&self.modulus, factor)?;
            let inverse = ring.inverse_modulo(&cofactor, factor)?;
            let mut basis = vec![ring.mul(&cofactor, &inverse.ok_or(Error::UnluckyPrime)?)?];
            for i in 0..factor.len() - 2 {
                basis.push(ring.rem(&ring.mul(&basis[i], &[0, 1])?, &self.modulus)?);
            }
            for (sum, image) in sums.chunks_mut(self.dimension()).zip(images) {
                for (coordinate, element) in image.coordinates().iter().zip(&basis) {
                    let coordinate = self.prime.import(&coordinate.clone().into());
                    let coordinate = coordinate.ok_or(Error::UnluckyPrime)?;
                    for (entry, c) in sum.iter_mut().zip(element) {
                        *entry = self.prime.mul_add(entry, &coordinate, c);
                    }
                }
            }
        }
        Ok(sums)
    }
}
