//! A finite field inside a larger one, for when it has too few points.

use super::residue::Residue;
use super::sparse::{Sparse, powers_of};
use crate::engine::arith::{AnyField, Field, Nat, Rational, Scalar};
use crate::engine::matrix::Matrix;
use crate::engine::poly::{Polynomial, Ring, monomial};
use crate::engine::univariate::{self, galois_field};
use crate::engine::{Error, Monitor, Result};
use std::cell::RefCell;

/// The first larger field has about this many bits, so that it computes by tables.
const FIRST_BITS: usize = 16;
/// How many embeddings a thread remembers. Finding one costs far more than a small gcd.
const REMEMBERED: usize = 8;

thread_local!(static RECENT: RefCell<Vec<Embedding>> = const { RefCell::new(Vec::new()) });

#[derive(Clone)]
pub struct Embedding {
    small: AnyField,
    /// Of the large field over the small one.
    degree: usize,
    pub residue: Residue,
}

impl Embedding {
    /// The field itself at level 0, and then ever larger extensions.
    pub fn at_level(small: &AnyField, level: usize, monitor: &Monitor) -> Result<Self> {
        if level == 0 {
            return Ok(Embedding {
                small: small.clone(),
                degree: 1,
                residue: Residue::plain(small.clone()),
            });
        }
        let size = small
            .size()
            .expect("only a finite field runs out of points");
        let mut degree = 2;
        while size.pow(degree + 1) <= Nat::ONE << FIRST_BITS {
            degree += 1;
        }
        degree *= level;
        let is_wanted = |known: &&Embedding| known.degree == degree && known.small == *small;
        if let Some(known) = RECENT.with_borrow(|recent| recent.iter().find(is_wanted).cloned()) {
            return Ok(known);
        }
        let field = galois_field(&size.pow(degree), "@", None, monitor)?;
        let root = |modulus| univariate::roots_in_field(&field, modulus, monitor);
        let roots = small.modulus().map(root).transpose()?;
        let generator = roots.and_then(|roots| roots.into_iter().next());
        let embedding = Embedding {
            small: small.clone(),
            degree,
            residue: Residue { field, generator },
        };
        RECENT.with_borrow_mut(|recent| {
            recent.insert(0, embedding.clone());
            recent.truncate(REMEMBERED);
        });
        Ok(embedding)
    }

    /// The elements of the small field with these images, if there are such.
    pub fn preimages(&self, images: &[Scalar], monitor: &Monitor) -> Result<Option<Vec<Scalar>>> {
        let (Some(generator), Some(modulus)) = (&self.residue.generator, self.small.modulus())
        else {
            let are_known = self.degree == 1 || images.iter().all(|c| c.as_rational().is_some());
            return Ok(are_known.then(|| images.to_vec()));
        };
        let prime_field = AnyField::prime(&self.small.characteristic());
        let dimension = modulus.len() - 1;
        let as_columns = |elements: &[Scalar]| {
            let row = |i: usize| {
                let entry = |c: &Scalar| c.coordinates().get(i).cloned().unwrap_or(Rational::ZERO);
                elements.iter().map(|c| entry(c).into()).collect()
            };
            let rows = (0..dimension * self.degree).map(row).collect();
            Matrix::new(&prime_field, elements.len(), rows)
        };
        let basis = as_columns(&powers_of(&self.residue.field, generator, dimension));
        let Some(solution) = basis.solve(&as_columns(images), monitor)? else {
            return Ok(None);
        };
        let element = |j: usize| {
            let coordinates = solution
                .rows
                .iter()
                .map(|row| row[j].expect_rational().clone());
            Scalar::from_coordinates(coordinates.collect())
        };
        Ok(Some((0..images.len()).map(element).collect()))
    }

    /// The product of the distinct conjugates of `f`, which has a coefficient 1. It is unlucky if
    /// that would have an exponent above `degrees`.
    pub fn norm(
        &self,
        f: Sparse<Scalar>,
        ring: &Ring,
        degrees: &[u32],
        monitor: &Monitor,
    ) -> Result<Polynomial> {
        if let Some(coefficients) = self.preimages(&f.coefficients, monitor)? {
            return Ok(Polynomial::from_terms(
                ring,
                ring.order(),
                &f.monomials,
                &coefficients,
            ));
        }
        let field = &self.residue.field;
        let size = self.small.size().unwrap_or_default();
        let large = Ring::new(
            field.clone(),
            ring.names().to_vec(),
            ring.order_spec().clone(),
        )?;
        let first = Polynomial::from_terms(&large, large.order(), &f.monomials, &f.coefficients);
        let mut product = first.clone();
        let mut conjugate = first.clone();
        loop {
            conjugate =
                conjugate.map_terms(&large, |m, c| Ok((m.to_vec(), field.pow(c, &size))))?;
            if conjugate == first {
                break;
            }
            product = product.mul(&conjugate, monitor)?;
            if !monomial::divides(&product.monomials().lcm(), degrees) {
                return Err(Error::UnluckyPrime);
            }
        }
        let coefficients = self.preimages(product.coefficients(), monitor)?;
        let coefficients = coefficients.expect("a norm lies in the small field");
        Ok(Polynomial::from_terms(
            ring,
            ring.order(),
            product.monomials(),
            &coefficients,
        ))
    }
}
