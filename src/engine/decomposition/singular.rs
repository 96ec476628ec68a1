//! The points at which the solutions of an ideal are not smooth.
//!
//! A point is smooth just if the rank of the Jacobian matrix there is the codimension of the
//! largest component through it; it is never more. A point on two components is singular. So the
//! singular points are those where, on some component, the rank is below that one's codimension.

use super::jacobian::Jacobian;
use super::{minimal_primes, radical};
use crate::engine::arith::Int;
use crate::engine::arith::integer::binomial;
use crate::engine::geometry::where_rank_is_below;
use crate::engine::ideal::Ideal;

use crate::engine::{Monitor, Result};

/// Of more minors than this, only those are made that are found to be needed.
const MOST_MINORS: usize = 300;

/// The radical ideal of those points.
pub fn singular_locus(ideal: &Ideal, monitor: &Monitor) -> Result<Ideal> {
    Ideal::derive(&[ideal], monitor, |operands, monitor| {
        let ideal = &operands[0];
        let ring = ideal.ring();
        let generators = ideal.generators(monitor)?;
        let jacobian = Jacobian::new(&generators.to_vec());
        // With no more equations than the codimension, all components have that codimension.
        let pieces = match codimension(ideal, monitor)? == generators.len() {
            true => vec![ideal.clone()],
            false => minimal_primes(ideal, monitor)?,
        };
        let mut loci = Vec::new();
        for piece in &pieces {
            let locus = where_rank_drops(piece, &jacobian, monitor)?;
            if !locus.is_unit(monitor)? {
                loci.push(radical(&locus, monitor)?);
            }
        }
        let union = Ideal::intersection(ring, &loci, monitor)?;
        Ok(Ideal::from_basis(union.basis(ring.order(), monitor)?))
    })
}

fn codimension(ideal: &Ideal, monitor: &Monitor) -> Result<usize> {
    let free = ideal.free_variables(monitor)?.unwrap_or_default();
    Ok(ideal.ring().variables() - free.len())
}

/// An ideal of the points of `piece` at which the rank is below its codimension.
fn where_rank_drops(piece: &Ideal, jacobian: &Jacobian, monitor: &Monitor) -> Result<Ideal> {
    let ring = piece.ring();
    let size = codimension(piece, monitor)?;
    let jacobian = jacobian.modulo(piece, monitor)?;
    let choices = |count: usize| binomial(&count.into(), size);
    if choices(jacobian.rows.len()) * choices(ring.variables()) <= Int::from(MOST_MINORS) {
        return where_rank_is_below(piece, jacobian.rows, size, monitor);
    }
    let mut locus = piece.clone();
    loop {
        let mut needed = Vec::new();
        for prime in minimal_primes(&locus, monitor)? {
            if prime.contains(&needed, monitor)? {
                needed.extend(jacobian.minor_outside(&prime, size, usize::MAX, monitor)?);
            }
        }
        if needed.is_empty() {
            return Ok(locus);
        }
        locus = locus.with(&needed, monitor)?;
    }
}
