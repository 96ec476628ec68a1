//! The points at which the solutions of an ideal are not smooth.
//!
//! A point is smooth just if the rank of the Jacobian matrix there is the codimension of the
//! largest component through it; it is never more. A point on two components is singular. So the
//! singular points are those where, on some component, the rank is below that one's codimension.

use super::{minimal_primes, radical};
use crate::engine::arith::Int;
use crate::engine::arith::integer::binomial;
use crate::engine::geometry::{gradient, minors};
use crate::engine::ideal::Ideal;
use crate::engine::poly::Polynomial;
use crate::engine::{Monitor, Result, factor};

/// Of more minors than this, only those are made that are found to be needed.
const MOST_MINORS: usize = 300;

type Row = Vec<Polynomial>;

/// The radical ideal of those points.
pub fn singular_locus(ideal: &Ideal, monitor: &Monitor) -> Result<Ideal> {
    Ideal::derive(&[ideal], monitor, |operands, monitor| {
        let ideal = &operands[0];
        let ring = ideal.ring();
        let generators = ideal.generators(monitor)?;
        let jacobian: Vec<Row> = generators.iter().map(|f| gradient(&f)).collect();
        // With no more equations than the codimension, all components have that codimension.
        let pieces = match codimension(ideal, monitor)? == jacobian.len() {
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
fn where_rank_drops(piece: &Ideal, jacobian: &[Row], monitor: &Monitor) -> Result<Ideal> {
    let ring = piece.ring();
    let size = codimension(piece, monitor)?;
    let mut rows = Vec::new();
    for row in jacobian {
        let forms = piece.normal_forms(row, &piece.grevlex(), monitor)?;
        if forms.term_count() > 0 {
            rows.push(forms.to_vec());
        }
    }
    let choices = |count: usize| binomial(&count.into(), size);
    if choices(rows.len()) * choices(ring.variables()) <= Int::from(MOST_MINORS) {
        return minors::where_rank_is_below(piece, rows, size, monitor);
    }
    let mut locus = piece.clone();
    loop {
        let mut needed = Vec::new();
        for prime in minimal_primes(&locus, monitor)? {
            if prime.contains(&needed, monitor)? {
                needed.extend(minor_outside(&prime, rows.clone(), size, monitor)?);
            }
        }
        if needed.is_empty() {
            return Ok(locus);
        }
        locus = locus.with(&needed, monitor)?;
    }
}

/// A minor of this size that is not in the prime, if there is one. In fraction-free elimination
/// every entry is a minor [Bareiss 1968].
fn minor_outside(
    prime: &Ideal,
    mut rows: Vec<Row>,
    size: usize,
    monitor: &Monitor,
) -> Result<Option<Polynomial>> {
    let mut minor = Polynomial::one(prime.ring());
    for _ in 0..size {
        let Some(Position { row, column }) = simplest_outside(prime, &rows, monitor)? else {
            return Ok(None);
        };
        let mut pivot_row = rows.remove(row);
        let pivot = pivot_row.remove(column);
        for row in &mut rows {
            monitor.check()?;
            let below = row.remove(column);
            for (entry, above) in row.iter_mut().zip(&pivot_row) {
                let crossed = entry
                    .mul(&pivot, monitor)?
                    .sub(&above.mul(&below, monitor)?);
                *entry = factor::quotient(&crossed, &minor, monitor)?;
            }
        }
        minor = pivot;
    }
    Ok(Some(minor))
}

struct Position {
    row: usize,
    column: usize,
}

fn simplest_outside(prime: &Ideal, rows: &[Row], monitor: &Monitor) -> Result<Option<Position>> {
    let entries = rows.concat();
    let forms = prime.normal_forms(&entries, &prime.grevlex(), monitor)?;
    let outside = (0..entries.len()).filter(|&i| !forms.support.rows[i].is_empty());
    let simplest = outside.min_by_key(|&i| (entries[i].len(), entries[i].degree()));
    Ok(simplest.map(|i| Position {
        row: i / rows[0].len(),
        column: i % rows[0].len(),
    }))
}
