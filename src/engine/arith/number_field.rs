//! Number fields, such as QQ(sqrt(2), sqrt(-3)).
//!
//! An element is stored as a polynomial in one primitive element θ, and shown as a polynomial in
//! the numbers that were adjoined. `engine::fields` builds these fields.

use super::{Extension, Rational, Scalar};
use std::any::Any;
use std::sync::{Arc, OnceLock};

#[derive(Debug)]
pub struct NumberField {
    /// QQ[θ] modulo the minimal polynomial of θ, of degree two or more.
    pub extension: Extension,
    /// Which root of that polynomial θ is, counted from zero as `roots` lists them.
    pub root: usize,
    pub generators: Vec<Adjoined>,
    /// A basis over QQ: the exponents of the generators in each element, ascending.
    pub products: Vec<Vec<u32>>,
    /// Each power of θ, lowest first, as a combination of the `products`.
    pub powers: Vec<Vec<Rational>>,
    /// The generators as complex numbers. Their type stands on this layer, and only
    /// `algebraic` looks inside.
    pub embedding: Arc<dyn Any + Send + Sync>,
    pub suitable_primes: OnceLock<SuitablePrimes>,
}

/// At which primes images are taken, by what the polynomial does modulo them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SuitablePrimes {
    Split,
    Inert,
    /// Too few do either.
    Rare,
}

/// A number that was adjoined.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Adjoined {
    /// How it prints: a name such as `w`, or a closed form such as `sqrt(2)`.
    pub text: String,
    pub is_named: bool,
    pub element: Scalar,
}

impl PartialEq for NumberField {
    fn eq(&self, other: &Self) -> bool {
        self.extension == other.extension
            && self.root == other.root
            && self.generators == other.generators
    }
}

impl Eq for NumberField {}

impl NumberField {
    pub fn degree(&self) -> usize {
        self.extension.degree()
    }

    /// An element as a combination of the `products`.
    pub fn on_products(&self, element: &Scalar) -> Vec<Rational> {
        let mut sums = vec![Rational::ZERO; self.degree()];
        for (coordinate, power) in element.coordinates().iter().zip(&self.powers) {
            for (sum, entry) in sums.iter_mut().zip(power) {
                if !entry.is_zero() {
                    *sum = &*sum + &(coordinate * entry);
                }
            }
        }
        sums
    }
}
