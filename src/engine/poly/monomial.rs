//! A monomial is a slice of exponents, one for each variable of the ring.

use crate::engine::abandon::checkpoint;
use crate::engine::{Error, Monitor, Result};

pub const MAX_EXPONENT: u32 = i32::MAX as u32;

/// About how many monomials have at most the given degree.
pub fn count_up_to(degree: f64, variables: usize) -> f64 {
    (1..=variables)
        .map(|i| (degree + i as f64) / i as f64)
        .product()
}

pub fn degree(m: &[u32]) -> u64 {
    m.iter().map(|&e| u64::from(e)).sum()
}

pub fn is_one(m: &[u32]) -> bool {
    m.iter().all(|&e| e == 0)
}

pub fn divides(a: &[u32], b: &[u32]) -> bool {
    a.iter().zip(b).all(|(x, y)| x <= y)
}

pub fn coprime(a: &[u32], b: &[u32]) -> bool {
    a.iter().zip(b).all(|(&x, &y)| x == 0 || y == 0)
}

pub fn lcm(a: &[u32], b: &[u32]) -> Vec<u32> {
    a.iter().zip(b).map(|(&x, &y)| x.max(y)).collect()
}

pub fn gcd(a: &[u32], b: &[u32]) -> Vec<u32> {
    a.iter().zip(b).map(|(&x, &y)| x.min(y)).collect()
}

/// `a / gcd(a, b)`.
pub fn quotient(a: &[u32], b: &[u32]) -> Vec<u32> {
    a.iter().zip(b).map(|(x, &y)| x.saturating_sub(y)).collect()
}

pub fn product(a: &[u32], b: &[u32]) -> Result<Vec<u32>> {
    let product: Vec<u32> = a.iter().zip(b).map(|(x, y)| x + y).collect();
    if product.iter().any(|&e| e > MAX_EXPONENT) {
        Err(Error::ExponentOverflow)
    } else {
        Ok(product)
    }
}

/// One variable to a power, in a ring of `variables`.
pub fn power(variables: usize, variable: usize, exponent: u32) -> Vec<u32> {
    with_exponent(&vec![0; variables], variable, exponent)
}

pub fn with_exponent(m: &[u32], variable: usize, exponent: u32) -> Vec<u32> {
    let mut changed = m.to_vec();
    changed[variable] = exponent;
    changed
}

/// The variables that occur, with their exponents.
pub fn powers(m: &[u32]) -> impl Iterator<Item = (usize, u32)> + Clone {
    m.iter().copied().enumerate().filter(|power| power.1 > 0)
}

/// The variable that `m` is a positive power of.
pub fn only_variable(m: &[u32]) -> Option<usize> {
    let mut powers = powers(m);
    let (variable, _) = powers.next()?;
    powers.next().is_none().then_some(variable)
}

/// The variable that `m` is.
pub fn as_variable(m: &[u32]) -> Option<usize> {
    only_variable(m).filter(|&variable| m[variable] == 1)
}

/// A bit for each variable that occurs, modulo 64. A divisor has no other bits than its multiple.
pub fn mask(m: &[u32]) -> u64 {
    powers(m).fold(0, |mask, (variable, _)| mask | 1 << (variable % 64))
}

/// A list of monomials in one allocation.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Monomials {
    variables: usize,
    exponents: Vec<u32>,
}

impl Monomials {
    /// There is at least one variable.
    pub fn new(variables: usize) -> Self {
        Monomials {
            variables,
            exponents: Vec::new(),
        }
    }

    pub fn collect(
        variables: usize,
        monomials: impl IntoIterator<Item = impl AsRef<[u32]>>,
    ) -> Self {
        let monomials = monomials.into_iter();
        let mut list = Monomials {
            variables,
            exponents: Vec::with_capacity(monomials.size_hint().0 * variables),
        };
        monomials.for_each(|m| list.push(m.as_ref()));
        list
    }

    /// All monomials of at most the given degree.
    pub fn up_to_degree(variables: usize, degree: u32, monitor: &Monitor) -> Result<Self> {
        let count = count_up_to(degree.into(), variables);
        monitor.admit(count, "monomials", 200.0 + 8.0 * variables as f64)?;
        let mut all = Self::new(variables);
        let mut m = vec![0; variables];
        let mut total = 0;
        loop {
            monitor.check()?;
            all.push(&m);
            let mut variable = 0;
            while total == degree && variable < variables {
                total -= std::mem::take(&mut m[variable]);
                variable += 1;
            }
            let Some(exponent) = m.get_mut(variable) else {
                return Ok(all);
            };
            (*exponent, total) = (*exponent + 1, total + 1);
        }
    }

    pub fn variables(&self) -> usize {
        self.variables
    }

    pub fn len(&self) -> usize {
        self.exponents.len() / self.variables
    }

    pub fn is_empty(&self) -> bool {
        self.exponents.is_empty()
    }

    pub fn push(&mut self, m: &[u32]) {
        debug_assert_eq!(m.len(), self.variables);
        // Every pass that makes polynomials comes through here, at its first term and every few thousand after.
        if self.exponents.len() % 4096 < m.len() {
            checkpoint();
        }
        self.exponents.extend_from_slice(m);
    }

    pub fn iter(&self) -> std::slice::ChunksExact<'_, u32> {
        self.exponents.chunks_exact(self.variables)
    }

    pub fn select(&self, positions: impl IntoIterator<Item = u32>) -> Self {
        Self::collect(
            self.variables,
            positions.into_iter().map(|i| &self[i as usize]),
        )
    }

    /// Each variable's largest exponent.
    pub fn lcm(&self) -> Vec<u32> {
        let mut largest = vec![0; self.variables];
        self.iter().for_each(|m| {
            largest
                .iter_mut()
                .zip(m)
                .for_each(|(largest, &e)| *largest = e.max(*largest))
        });
        largest
    }

    /// Each variable's smallest exponent, for one monomial or more.
    pub fn gcd(&self) -> Vec<u32> {
        let mut smallest = self[0].to_vec();
        for m in self.iter() {
            for (smallest, &exponent) in smallest.iter_mut().zip(m) {
                *smallest = exponent.min(*smallest);
            }
        }
        smallest
    }

    /// Where each monomial stands.
    pub fn positions(&self) -> rustc_hash::FxHashMap<&[u32], u32> {
        self.iter().zip(0..).collect()
    }

    /// Those that no other divides, each once.
    pub fn minimal(&self) -> Self {
        let mut ascending: Vec<&[u32]> = self.iter().collect();
        ascending.sort_by_cached_key(|m| degree(m));
        let mut minimal = Self::new(self.variables);
        for m in ascending {
            if !minimal.has_divisor_of(m) {
                minimal.push(m);
            }
        }
        minimal
    }

    pub fn has_divisor_of(&self, m: &[u32]) -> bool {
        checkpoint();
        self.iter().any(|divisor| divides(divisor, m))
    }
}

impl std::ops::Index<usize> for Monomials {
    type Output = [u32];

    #[inline]
    fn index(&self, i: usize) -> &[u32] {
        &self.exponents[i * self.variables..][..self.variables]
    }
}
