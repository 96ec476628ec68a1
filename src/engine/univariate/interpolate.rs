//! Fast interpolation and evaluation at many nodes, over a tree of products.

use super::Dense;
use crate::engine::Result;
use crate::engine::linalg::Linear;

/// Up to this many nodes, Lagrange's polynomials are written out.
const LEAF_NODES: usize = 32;

pub struct Interpolator<E> {
    tree: Node<E>,
    /// For each node, the inverse of the product of its differences from the others.
    weights: Vec<E>,
}

struct Node<E> {
    /// The product of x − a over the nodes below.
    product: Vec<E>,
    halves: Vec<Node<E>>,
    /// In a leaf, the product without each factor in turn.
    cofactors: Vec<Vec<E>>,
}

impl<E: Clone> Node<E> {
    fn new<F: Linear<Elem = E>>(ring: &Dense<F>, nodes: &[E]) -> Result<Self> {
        if nodes.len() > LEAF_NODES {
            let (left, right) = nodes.split_at(nodes.len() / 2);
            let halves = vec![Node::new(ring, left)?, Node::new(ring, right)?];
            return Ok(Node {
                product: ring.mul(&halves[0].product, &halves[1].product)?,
                halves,
                cofactors: Vec::new(),
            });
        }
        let product = ring.with_roots(nodes)?;
        let cofactor = |node: &E| {
            let mut quotient = product[1..].to_vec();
            (1..quotient.len()).rev().for_each(|i| {
                quotient[i - 1] = ring.field.mul_add(&quotient[i - 1], &quotient[i], node)
            });
            quotient
        };
        Ok(Node {
            cofactors: nodes.iter().map(cofactor).collect(),
            product,
            halves: Vec::new(),
        })
    }

    fn evaluate<F: Linear<Elem = E>>(
        &self,
        ring: &Dense<F>,
        f: &[E],
        nodes: &[E],
    ) -> Result<Vec<E>> {
        let [left, right] = &self.halves[..] else {
            return Ok(nodes.iter().map(|node| ring.evaluate(f, node)).collect());
        };
        let nodes = nodes.split_at(nodes.len() / 2);
        let half = |half: &Self, nodes| half.evaluate(ring, &ring.rem(f, &half.product)?, nodes);
        Ok([half(left, nodes.0)?, half(right, nodes.1)?].concat())
    }

    fn combine<F: Linear<Elem = E>>(&self, ring: &Dense<F>, factors: &[E]) -> Result<Vec<E>> {
        let [left, right] = &self.halves[..] else {
            return Ok(ring.trimmed(ring.field.combination(
                factors.len(),
                factors.iter().zip(self.cofactors.iter().map(Vec::as_slice)),
            )));
        };
        let factors = factors.split_at(factors.len() / 2);
        Ok(ring.add(
            &ring.mul(&left.combine(ring, factors.0)?, &right.product)?,
            &ring.mul(&right.combine(ring, factors.1)?, &left.product)?,
        ))
    }
}

impl<E: Clone> Interpolator<E> {
    /// The nodes must differ.
    pub fn new<F: Linear<Elem = E>>(ring: &Dense<F>, nodes: &[E]) -> Result<Self> {
        let tree = Node::new(ring, nodes)?;
        let weights = tree
            .evaluate(ring, &ring.derivative(&tree.product), nodes)?
            .iter()
            .map(|d| ring.field.inv(d))
            .collect();
        Ok(Interpolator { tree, weights })
    }

    /// The polynomial of least degree with these values at the nodes.
    pub fn through<F: Linear<Elem = E>>(&self, ring: &Dense<F>, values: &[E]) -> Result<Vec<E>> {
        self.tree.combine(
            ring,
            &values
                .iter()
                .zip(&self.weights)
                .map(|(v, w)| ring.field.mul(v, w))
                .collect::<Vec<_>>(),
        )
    }
}

impl<F: Linear> Dense<'_, F> {
    /// The monic polynomial with these roots.
    pub fn with_roots(&self, roots: &[F::Elem]) -> Result<Vec<F::Elem>> {
        if roots.len() > LEAF_NODES {
            let (left, right) = roots.split_at(roots.len() / 2);
            return self.mul(&self.with_roots(left)?, &self.with_roots(right)?);
        }
        let mut product = self.one();
        for root in roots.iter().map(|root| self.field.neg(root)) {
            product.insert(0, self.field.zero());
            (1..product.len()).for_each(|i| {
                product[i - 1] = self.field.mul_add(&product[i - 1], &product[i], &root)
            });
        }
        Ok(product)
    }
}
