//! Many remainders, evaluation at many nodes and interpolation, over a tree of products.

use super::dense::{Dense, Poly};
use crate::engine::Result;
use crate::engine::linalg::Linear;

/// So many nodes make one leaf, where Lagrange's polynomials are written out.
const LEAF_NODES: usize = 32;
/// Up to this length for each vector lane, a polynomial is evaluated without a tree.
const DIRECT_LENGTH: usize = 64;

/// Polynomials, the products of their pairs, and so on up to the product of all.
struct Tree<E> {
    levels: Vec<Vec<Vec<E>>>,
}

impl<E: Clone> Tree<E> {
    /// It stops growing at products that are longer than `enough`.
    fn new<F: Linear<Elem = E>>(
        ring: &Dense<F>,
        leaves: Vec<Vec<E>>,
        enough: usize,
    ) -> Result<Self> {
        let mut levels = vec![leaves];
        while let Some(top @ [_, _, ..]) = levels.last().map(Vec::as_slice)
            && top.iter().map(Vec::len).sum::<usize>() / top.len() <= enough
        {
            let products = top.chunks(2).map(|pair| ring.product(pair));
            levels.push(products.collect::<Result<_>>()?);
        }
        Ok(Tree { levels })
    }

    /// The leaves vanish at consecutive stretches of `nodes`.
    fn at_nodes<F: Linear<Elem = E>>(ring: &Dense<F>, nodes: &[E], enough: usize) -> Result<Self> {
        let leaves = nodes.chunks(LEAF_NODES).map(|nodes| ring.with_roots(nodes));
        Tree::new(ring, leaves.collect::<Result<_>>()?, enough)
    }

    /// `f` modulo each leaf.
    fn remainders<F: Linear<Elem = E>>(&self, ring: &Dense<F>, f: &[E]) -> Result<Vec<Vec<E>>> {
        let mut remainders: Vec<Vec<E>> = Vec::new();
        for level in self.levels.iter().rev() {
            let above = |i: usize| remainders.get(i / 2).map_or(f, Vec::as_slice);
            let reduced = level
                .iter()
                .enumerate()
                .map(|(i, product)| ring.rem(above(i), product));
            remainders = reduced.collect::<Result<_>>()?;
        }
        Ok(remainders)
    }

    fn evaluate<F: Linear<Elem = E>>(
        &self,
        ring: &Dense<F>,
        f: &[E],
        nodes: &[E],
    ) -> Result<Vec<E>> {
        let mut values = Vec::with_capacity(nodes.len());
        for (remainder, nodes) in self
            .remainders(ring, f)?
            .iter()
            .zip(nodes.chunks(LEAF_NODES))
        {
            values.extend(ring.by_horner(remainder, nodes)?);
        }
        Ok(values)
    }
}

pub struct Interpolator<E> {
    tree: Tree<E>,
    /// For each node, its leaf without the factor that vanishes there.
    cofactors: Vec<Vec<E>>,
    /// For each node, the inverse of the product of its differences from the others.
    weights: Vec<E>,
}

impl<E: Clone> Interpolator<E> {
    /// The nodes must differ.
    pub fn new<F: Linear<Elem = E>>(ring: &Dense<F>, nodes: &[E]) -> Result<Self> {
        let tree = Tree::at_nodes(ring, nodes, usize::MAX)?;
        let vanishing = ring.product(&tree.levels[tree.levels.len() - 1])?;
        let slopes = tree.evaluate(ring, &ring.derivative(&vanishing), nodes)?;
        let cofactor =
            |(i, node)| ring.without_root(&tree.levels[0][i / LEAF_NODES] as &Vec<E>, node);
        Ok(Interpolator {
            cofactors: nodes.iter().enumerate().map(cofactor).collect(),
            weights: slopes.iter().map(|slope| ring.field.inv(slope)).collect(),
            tree,
        })
    }

    /// The polynomial of least degree with these values at the nodes.
    pub fn through<F: Linear<Elem = E>>(&self, ring: &Dense<F>, values: &[E]) -> Result<Vec<E>> {
        let mut factors = values.to_vec();
        ring.field.multiply_each(&mut factors, &self.weights);
        let mut sums = Vec::new();
        for (factors, cofactors) in factors
            .chunks(LEAF_NODES)
            .zip(self.cofactors.chunks(LEAF_NODES))
        {
            let terms = factors.iter().zip(cofactors.iter().map(Vec::as_slice));
            sums.push(ring.trimmed(ring.field.combination(factors.len(), terms)));
        }
        for level in &self.tree.levels[..self.tree.levels.len() - 1] {
            let join = |(sums, products): (&[Vec<E>], &[Vec<E>])| match (sums, products) {
                ([left, right], [of_left, of_right]) => {
                    Ok(ring.add(&ring.mul(left, of_right)?, &ring.mul(right, of_left)?))
                }
                _ => Ok(sums[0].clone()),
            };
            sums = sums
                .chunks(2)
                .zip(level.chunks(2))
                .map(join)
                .collect::<Result<_>>()?;
        }
        Ok(sums.pop().unwrap_or_default())
    }
}

impl<F: Linear> Dense<'_, F> {
    /// The monic polynomial with these roots.
    pub fn with_roots(&self, roots: &[F::Elem]) -> Result<Poly<F>> {
        if roots.len() > LEAF_NODES {
            let (left, right) = roots.split_at(roots.len() / 2);
            return self.mul(&self.with_roots(left)?, &self.with_roots(right)?);
        }
        let mut product = self.one();
        for root in roots {
            let negated = self.field.neg(root);
            product.insert(0, self.field.zero());
            for i in 1..product.len() {
                product[i - 1] = self.field.mul_add(&product[i - 1], &product[i], &negated);
            }
        }
        Ok(product)
    }

    /// The value of `f` at each node.
    pub fn evaluate_many(&self, f: &[F::Elem], nodes: &[F::Elem]) -> Result<Vec<F::Elem>> {
        let is_short = f.len().min(nodes.len()) <= DIRECT_LENGTH * F::LANE_STEP;
        if is_short || self.field.integer_form().is_none() {
            return self.by_horner(f, nodes);
        }
        Tree::at_nodes(self, nodes, f.len() / 2)?.evaluate(self, f, nodes)
    }

    fn by_horner(&self, f: &[F::Elem], nodes: &[F::Elem]) -> Result<Vec<F::Elem>> {
        let field = self.field;
        let mut values = field.zeros(nodes.len());
        for coefficient in f.iter().rev() {
            self.monitor.check()?;
            field.multiply_each(&mut values, nodes);
            for value in &mut values {
                *value = field.add(value, coefficient);
            }
        }
        Ok(values)
    }
}
