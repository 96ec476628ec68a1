//! The primes that a search for real points passes through.

use crate::engine::arith::Scalar;
use crate::engine::decomposition::minimal_primes;
use crate::engine::ideal::Ideal;
use crate::engine::poly::{Monomials, Polynomial};
use crate::engine::{Monitor, Result};
use rustc_hash::FxHashSet;

#[derive(Clone)]
pub struct Prime {
    pub ideal: Ideal,
    /// Reduced, for grevlex, and so by ascending degree.
    pub basis: Vec<Polynomial>,
    /// As many independent variables as the dimension.
    pub free: Vec<usize>,
}

impl Prime {
    /// The minimal primes of an ideal, by descending dimension.
    pub fn all_over(ideal: &Ideal, monitor: &Monitor) -> Result<Vec<Prime>> {
        let mut primes = Vec::new();
        for ideal in minimal_primes(ideal, monitor)? {
            let basis = ideal.basis(&ideal.grevlex(), monitor)?.to_vec();
            let free = ideal
                .free_variables(monitor)?
                .expect("a prime is a proper ideal");
            primes.push(Prime { ideal, basis, free });
        }
        Ok(primes)
    }

    /// The components of the part where these polynomials vanish too.
    pub fn cut_by(&self, more: &[Polynomial], monitor: &Monitor) -> Result<Vec<Prime>> {
        if more.iter().any(|f| f.degree() == Some(0)) {
            return Ok(Vec::new());
        }
        Self::all_over(&self.ideal.with(more, monitor)?, monitor)
    }

    pub fn is_finite(&self) -> bool {
        self.free.is_empty()
    }

    pub fn codimension(&self) -> usize {
        self.ideal.ring().variables() - self.free.len()
    }

    pub fn contains(&self, f: &Polynomial, monitor: &Monitor) -> Result<bool> {
        self.ideal.contains(std::slice::from_ref(f), monitor)
    }
}

/// A set of primes.
#[derive(Default)]
pub struct Seen(FxHashSet<Vec<(Monomials, Vec<Scalar>)>>);

impl Seen {
    /// Whether the prime is new.
    pub fn insert(&mut self, prime: &Prime) -> bool {
        let terms = |f: &Polynomial| (f.monomials().clone(), f.coefficients().to_vec());
        self.0.insert(prime.basis.iter().map(terms).collect())
    }
}
