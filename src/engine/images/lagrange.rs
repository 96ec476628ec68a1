//! The inverse of a Vandermonde matrix, applied to many columns at once.

use crate::engine::linalg::Linear;
use crate::engine::univariate::Dense;
use crate::engine::{Error, Result};

/// For each node, the polynomial of least degree that is 1 there and 0 at the others.
pub struct Lagrange<E> {
    /// The monic polynomial with the nodes as its roots.
    pub product: Vec<E>,
    basis: Vec<Vec<E>>,
}

impl<E: Clone> Lagrange<E> {
    /// Equal nodes are unlucky.
    pub fn new<F: Linear<Elem = E>>(ring: &Dense<F>, nodes: &[E]) -> Result<Self> {
        let field = ring.field;
        ring.monitor
            .reserve((nodes.len() as f64).powi(2) * size_of::<E>() as f64)?;
        let product = ring.with_roots(nodes)?;
        let mut basis = Vec::with_capacity(nodes.len());
        for node in nodes {
            ring.monitor.check()?;
            let mut cofactor = product[1..].to_vec();
            for i in (1..cofactor.len()).rev() {
                cofactor[i - 1] = field.mul_add(&cofactor[i - 1], &cofactor[i], node);
            }
            let value = ring.evaluate(&cofactor, node);
            if field.is_zero(&value) {
                return Err(Error::UnluckyPrime);
            }
            basis.push(field.scaled(&field.inv(&value), &cofactor));
        }
        Ok(Lagrange { product, basis })
    }

    pub fn leading_coefficients(&self) -> impl Iterator<Item = &E> {
        self.basis.iter().filter_map(|polynomial| polynomial.last())
    }

    /// The coefficients, lowest first, of the polynomial with these values at the nodes.
    pub fn through<F: Linear<Elem = E>>(&self, field: &F, values: &[E]) -> Vec<E> {
        let basis = self.basis.iter().map(Vec::as_slice);
        field.combination(self.basis.len(), values.iter().zip(basis))
    }

    /// The coefficient of one power in the polynomial that has a vector of values at each node.
    pub fn coefficient<F: Linear<Elem = E>>(
        &self,
        field: &F,
        power: usize,
        values: &[impl AsRef<[E]>],
    ) -> Vec<E> {
        let factors = self.basis.iter().map(|polynomial| &polynomial[power]);
        let width = values[0].as_ref().len();
        field.combination(width, factors.zip(values.iter().map(AsRef::as_ref)))
    }

    /// The vector c of one node, given for each i from 0 the sum over all nodes of c · nodeⁱ.
    pub fn weight<'a, F: Linear<Elem = E>>(
        &'a self,
        field: &F,
        node: usize,
        sums: impl Iterator<Item = &'a [E]>,
    ) -> Vec<E> {
        let mut sums = sums.peekable();
        let width = sums.peek().map_or(0, |sum| sum.len());
        field.combination(width, self.basis[node].iter().zip(sums))
    }
}
