//! Greatest common divisors and factors of polynomials in several variables, at a cost that follows
//! their terms.
//!
//! Both take the same road. A `shear` makes the leading coefficient in one variable z a single term.
//! The problem is solved in z at a base point, and the answer grows by one variable at a time through
//! `sparse` interpolation. Its images come from Euclid's algorithm (`gcd_images`) or from Hensel
//! lifting in two variables (`factor_images`, `lift`, `groups`). All that happens in a finite field,
//! which `attempt` supplies: the field itself, an `extension`, or a `residue` field modulo a prime.
//! Parameters become variables, and one variable over a number field goes through its `norm`.
//!
//! Every result is proved by exact division, so chance decides only how long it takes.

mod attempt;
mod extension;
mod factor_images;
mod gcd;
mod gcd_images;
mod groups;
mod irreducible;
mod lift;
mod norm;
mod one_variable;
mod residue;
mod separable;
mod shear;
mod sparse;
mod squarefree;
mod support;

pub use extension::Embedding;
pub use gcd::gcd;
pub use one_variable::factor as in_one_variable;
pub use squarefree::squarefree_part;
pub use support::quotient;

use super::poly::Polynomial;
use super::{Monitor, Result};

/// Polynomials with their exponents.
pub type Powers = Vec<(Polynomial, usize)>;

/// The monic irreducible factors of a nonzero polynomial, with their exponents, by ascending degree.
pub fn factor(f: &Polynomial, monitor: &Monitor) -> Result<Powers> {
    let mut factors = irreducible::irreducibles(f, monitor)?;
    for (factor, _) in &mut factors {
        *factor = factor.in_order(f.order()).monic();
    }
    factors.sort_by(|(g, _), (h, _)| {
        g.degree()
            .cmp(&h.degree())
            .then_with(|| h.monomials()[0].cmp(&g.monomials()[0]))
            .then_with(|| g.compare(h))
    });
    Ok(factors)
}

#[cfg(test)]
mod tests;
