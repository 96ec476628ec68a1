//! The ring of some of another ring's variables. Few variables make every step cheaper.

use crate::engine::Result;
use crate::engine::poly::{Monomials, OrderSpec, Polynomial, Ring};

/// Both rings are in grevlex and list the variables in one order, so terms stay sorted.
pub struct Subring {
    pub ring: Ring,
    whole: Ring,
    /// Ascending, and at least one.
    variables: Vec<usize>,
}

/// The variables that occur in any of the polynomials.
pub fn occurring<'a>(
    ring: &Ring,
    polynomials: impl IntoIterator<Item = &'a Polynomial>,
) -> Vec<usize> {
    let mut any = vec![0; ring.variables()];
    for m in polynomials.into_iter().flat_map(|f| f.monomials().iter()) {
        any.iter_mut()
            .zip(m)
            .for_each(|(any, exponent)| *any |= exponent);
    }
    (0..any.len()).filter(|&v| any[v] != 0).collect()
}

impl Subring {
    pub fn new(whole: &Ring, mut variables: Vec<usize>) -> Result<Self> {
        debug_assert!(variables.is_sorted());
        if variables.is_empty() {
            variables.push(0);
        }
        let ring = if variables.len() == whole.variables() {
            whole.clone()
        } else {
            let names = variables.iter().map(|&v| whole.names()[v].clone());
            Ring::new(whole.field().clone(), names.collect(), OrderSpec::GREVLEX)?
        };
        Ok(Subring {
            ring,
            whole: whole.clone(),
            variables,
        })
    }

    /// The smallest that holds the polynomials.
    pub fn around<'a>(
        whole: &Ring,
        polynomials: impl IntoIterator<Item = &'a Polynomial>,
    ) -> Result<Self> {
        Self::new(whole, occurring(whole, polynomials))
    }

    /// The subring's number for a variable of the whole ring.
    pub fn position(&self, variable: usize) -> Option<usize> {
        self.variables.binary_search(&variable).ok()
    }

    pub fn holds(&self, f: &Polynomial) -> bool {
        f.support().into_iter().all(|v| self.position(v).is_some())
    }

    /// A polynomial that the subring [`holds`](Self::holds), as its element.
    pub fn down(&self, f: &Polynomial) -> Polynomial {
        moved(&f.in_order(self.whole.order()), &self.ring, |m, target| {
            for (exponent, &v) in target.iter_mut().zip(&self.variables) {
                *exponent = m[v];
            }
        })
    }

    pub fn up(&self, f: &Polynomial) -> Polynomial {
        moved(&f.in_order(self.ring.order()), &self.whole, |m, target| {
            for (&exponent, &v) in m.iter().zip(&self.variables) {
                target[v] = exponent;
            }
        })
    }

    pub fn all_down<'a>(
        &self,
        polynomials: impl IntoIterator<Item = &'a Polynomial>,
    ) -> Vec<Polynomial> {
        polynomials.into_iter().map(|f| self.down(f)).collect()
    }

    pub fn all_up(&self, polynomials: &[Polynomial]) -> Vec<Polynomial> {
        polynomials.iter().map(|f| self.up(f)).collect()
    }
}

fn moved(f: &Polynomial, ring: &Ring, place: impl Fn(&[u32], &mut [u32])) -> Polynomial {
    let mut monomials = Monomials::new(ring.variables());
    let mut target = vec![0; ring.variables()];
    for m in f.monomials().iter() {
        place(m, &mut target);
        monomials.push(&target);
    }
    Polynomial::from_sorted(ring, ring.order(), monomials, f.coefficients().to_vec())
}
