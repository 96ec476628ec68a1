//! Rational expressions in one unknown root, and their value in any setting that has arithmetic.

use super::roots::Conjugates;
use crate::engine::arith::{Int, Rational};
use crate::engine::stack;
use crate::engine::{Error, Result};
use rustc_hash::FxHashMap;
use std::sync::{Arc, OnceLock};

/// Expressions are evaluated recursively, so their depth is bounded.
const MAX_DEPTH: usize = 20_000;
/// The most words of stack that one level of that recursion takes.
const STACK_PER_LEVEL: usize = 128;

/// An expression belongs to one polynomial, and serves for all its roots. So do the facts found about it.
#[derive(Debug)]
pub struct Expression {
    node: Node,
    depth: usize,
    pub vanishing: OnceLock<Vanishing>,
    /// A squarefree polynomial that vanishes at the values at all roots.
    pub annihilator: OnceLock<Vec<Int>>,
    /// The values at all roots, an irreducible factor of the annihilator at a time.
    pub conjugates: OnceLock<Vec<Conjugates>>,
    /// The values taken at several roots.
    pub repeated: OnceLock<Values>,
    /// The values of degree one or two, a minimal polynomial at a time.
    pub closed_forms: OnceLock<Vec<Values>>,
}

/// The roots at which an expression is zero.
#[derive(Clone, Debug)]
pub enum Vanishing {
    Nowhere,
    Everywhere,
    /// At the roots of the first factor of the polynomial, and not at those of the second.
    On([Vec<Int>; 2]),
}

#[derive(Debug)]
enum Node {
    Root,
    Constant(Rational),
    /// An integer polynomial in the root itself.
    OfRoot(Vec<Int>),
    /// An integer polynomial in another expression.
    Applied(Vec<Int>, Arc<Expression>),
    Sum([Arc<Expression>; 2]),
    Product([Arc<Expression>; 2]),
    Inverse(Arc<Expression>),
}

/// A setting in which expressions have values.
pub trait Arithmetic {
    type Value: Clone;

    fn constant(&self, number: &Rational) -> Result<Self::Value>;
    /// The value of a polynomial at the root. `owner` identifies it, for settings that remember.
    fn polynomial(&mut self, f: &[Int], owner: &Arc<Expression>) -> Result<Self::Value>;
    fn add(&self, a: &Self::Value, b: &Self::Value) -> Result<Self::Value>;
    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Result<Self::Value>;
    fn inverse(&self, a: &Self::Value) -> Result<Self::Value>;

    fn horner(&self, f: &[Int], a: &Self::Value) -> Result<Self::Value> {
        f.iter()
            .rev()
            .try_fold(self.constant(&Rational::ZERO)?, |value, c| {
                self.add(&self.mul(&value, a)?, &self.constant(&c.into())?)
            })
    }

    /// The value of a polynomial at `a`.
    fn apply(&self, f: &[Int], a: &Self::Value) -> Result<Self::Value> {
        self.horner(f, a)
    }
}

/// For a recursion that takes so many words of stack at each level.
pub fn admit_depth(depth: usize, words_per_level: usize) -> Result<()> {
    let limit = stack::most_levels(MAX_DEPTH, words_per_level);
    if depth > limit {
        return Err(Error::TooLarge(format!(
            "an algebraic number built by more than {limit} operations in a row"
        )));
    }
    Ok(())
}

impl Expression {
    fn new(node: Node) -> Arc<Self> {
        let depth = match &node {
            Node::Sum([a, b]) | Node::Product([a, b]) => a.depth.max(b.depth) + 1,
            Node::Inverse(a) | Node::Applied(_, a) => a.depth + 1,
            _ => 0,
        };
        Arc::new(Expression {
            node,
            depth,
            vanishing: OnceLock::new(),
            annihilator: OnceLock::new(),
            conjugates: OnceLock::new(),
            repeated: OnceLock::new(),
            closed_forms: OnceLock::new(),
        })
    }

    pub fn constant(number: Rational) -> Arc<Self> {
        Self::new(Node::Constant(number))
    }

    pub fn of_root(f: Vec<Int>) -> Arc<Self> {
        Self::new(Node::OfRoot(f))
    }

    pub fn root() -> Arc<Self> {
        Self::new(Node::Root)
    }

    pub fn is_root(&self) -> bool {
        matches!(self.node, Node::Root)
    }

    pub fn plus(self: &Arc<Self>, other: &Arc<Self>) -> Arc<Self> {
        Self::new(Node::Sum([self.clone(), other.clone()]))
    }

    pub fn times(self: &Arc<Self>, other: &Arc<Self>) -> Arc<Self> {
        Self::new(Node::Product([self.clone(), other.clone()]))
    }

    pub fn inverse(self: &Arc<Self>) -> Arc<Self> {
        Self::new(Node::Inverse(self.clone()))
    }

    /// `f` of this expression.
    pub fn put_into(self: &Arc<Self>, f: &[Int]) -> Arc<Self> {
        if self.is_root() {
            Self::of_root(f.to_vec())
        } else {
            Self::new(Node::Applied(f.to_vec(), self.clone()))
        }
    }

    pub fn admit(self: Arc<Self>) -> Result<Arc<Self>> {
        admit_depth(self.depth, STACK_PER_LEVEL)?;
        Ok(self)
    }

    pub fn depth(&self) -> usize {
        self.depth
    }

    pub fn evaluate<A: Arithmetic>(self: &Arc<Self>, arithmetic: &mut A) -> Result<A::Value> {
        self.evaluate_shared(arithmetic, &mut FxHashMap::default())
    }

    fn evaluate_shared<A: Arithmetic>(
        self: &Arc<Self>,
        arithmetic: &mut A,
        known: &mut FxHashMap<*const Self, A::Value>,
    ) -> Result<A::Value> {
        if let Some(value) = known.get(&Arc::as_ptr(self)) {
            return Ok(value.clone());
        }
        let value = match &self.node {
            Node::Root => arithmetic.polynomial(&[Int::ZERO, Int::ONE], self)?,
            Node::Constant(number) => arithmetic.constant(number)?,
            Node::OfRoot(f) => arithmetic.polynomial(f, self)?,
            Node::Sum([a, b]) | Node::Product([a, b]) => {
                let a = a.evaluate_shared(arithmetic, known)?;
                let b = b.evaluate_shared(arithmetic, known)?;
                if matches!(self.node, Node::Sum(_)) {
                    arithmetic.add(&a, &b)?
                } else {
                    arithmetic.mul(&a, &b)?
                }
            }
            Node::Applied(f, a) => a
                .evaluate_shared(arithmetic, known)
                .and_then(|a| arithmetic.apply(f, &a))?,
            Node::Inverse(a) => a
                .evaluate_shared(arithmetic, known)
                .and_then(|a| arithmetic.inverse(&a))?,
        };
        if Arc::strong_count(self) > 1 {
            known.insert(Arc::as_ptr(self), value.clone());
        }
        Ok(value)
    }
}

/// Some values that an expression takes.
#[derive(Debug)]
pub struct Values {
    /// The squarefree polynomial that has them as its roots.
    pub polynomial: Vec<Int>,
    /// The roots at which they are taken. Finding those is costly, and seldom needed.
    pub taken: OnceLock<Vanishing>,
}

impl Values {
    pub fn new(polynomial: Vec<Int>) -> Self {
        Values {
            polynomial,
            taken: OnceLock::new(),
        }
    }
}
