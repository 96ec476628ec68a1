//! A ring over a small finite field, inside the same ring over a larger one.

use crate::engine::arith::integer::BitTest;
use crate::engine::arith::{AnyField, Field, Scalar};
use crate::engine::poly::{Polynomial, Ring};
use crate::engine::univariate::{Dense, finite, galois_field};
use crate::engine::{Monitor, Result};
use rustc_hash::FxHashMap;

/// The larger field has at least this many bits.
const LARGER_BITS: usize = 8;

pub struct Embedding {
    small: Ring,
    large: Ring,
    /// The image of the small field's generator, if it has one.
    generator: Scalar,
    /// The elements of the small field outside its prime field, by their images.
    preimages: FxHashMap<Scalar, Scalar>,
}

impl Embedding {
    pub fn new(small: &Ring, monitor: &Monitor) -> Result<Self> {
        let size = small
            .field()
            .size()
            .expect("only a finite field runs out of points");
        let field = galois_field(
            &size.pow(LARGER_BITS.div_ceil(size.bit_len() - 1).max(2)),
            "@",
            None,
            monitor,
        )?;
        let large = Ring::new(
            field.clone(),
            small.names().to_vec(),
            small.order_spec().clone(),
        )?;
        let mut embedding = Embedding {
            small: small.clone(),
            large,
            generator: Scalar::ZERO,
            preimages: FxHashMap::default(),
        };
        if let AnyField::Extension(extension) = small.field() {
            embedding.generator =
                finite::roots(&Dense::new(&field, monitor), &extension.modulus)?.remove(0);
            let p = u64::try_from(field.characteristic()).unwrap_or(u64::MAX);
            let size = u64::try_from(size).unwrap_or(u64::MAX);
            for number in p..size {
                monitor.check()?;
                let digit = |i: usize| {
                    field
                        .integer((number / p.pow(i as u32) % p) as i64)
                        .expect_rational()
                        .clone()
                };
                let element =
                    Scalar::from_coordinates((0..extension.degree()).map(digit).collect());
                embedding
                    .preimages
                    .insert(embedding.image(&element), element);
            }
        }
        Ok(embedding)
    }

    fn image(&self, element: &Scalar) -> Scalar {
        element
            .coordinates()
            .iter()
            .rev()
            .fold(Scalar::ZERO, |sum, c| {
                self.large
                    .field()
                    .mul_add(&c.clone().into(), &sum, &self.generator)
            })
    }

    pub fn up(&self, f: &Polynomial) -> Result<Polynomial> {
        f.map_terms(&self.large, |m, c| Ok((m.to_vec(), self.image(c))))
    }

    /// The polynomial over the small field, if it is one.
    pub fn down(&self, f: &Polynomial) -> Option<Polynomial> {
        let preimage = |c: &Scalar| {
            if matches!(c, Scalar::Rational(_)) {
                Some(c.clone())
            } else {
                self.preimages.get(c).cloned()
            }
        };
        let coefficients = f
            .coefficients()
            .iter()
            .map(preimage)
            .collect::<Option<Vec<_>>>()?;
        Some(Polynomial::from_terms(
            &self.small,
            self.small.order(),
            f.monomials(),
            &coefficients,
        ))
    }

    /// The factors over the small field, from those over the large one: each is the product of a set of conjugates.
    pub fn norms(&self, factors: Vec<Polynomial>, monitor: &Monitor) -> Result<Vec<Polynomial>> {
        let size = self.small.field().size().unwrap_or_default();
        let mut norms = Vec::new();
        for factor in factors {
            let mut conjugate = factor.in_order(self.large.order()).monic();
            let mut product = conjugate.clone();
            let norm = loop {
                if let Some(norm) = self.down(&product) {
                    break norm;
                }
                conjugate = conjugate.map_terms(&self.large, |m, c| {
                    Ok((m.to_vec(), self.large.field().pow(c, &size)))
                })?;
                product = product.mul(&conjugate, monitor)?;
            };
            if !norms.contains(&norm) {
                norms.push(norm);
            }
        }
        Ok(norms)
    }
}
