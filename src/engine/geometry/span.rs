//! The leading monomials of a vector space of polynomials, which tell what it lacks.

use crate::engine::groebner::F4;
use crate::engine::linalg::{Echelon, Linear};
use crate::engine::modular::{Image, Job, Pass};
use crate::engine::poly::{Monomials, Polynomial, Polynomials};
use crate::engine::{Monitor, Result, images};

/// So many rows are written out in full at a time.
const BATCH: usize = 256;

struct SpanJob<'a> {
    spanning: Polynomials,
    divisors: &'a Polynomials,
}

impl Job for SpanJob<'_> {
    type Shape = Monomials;
    type Trace = ();

    fn run<F: Linear>(
        &self,
        field: &F,
        _: Pass<()>,
        monitor: &Monitor,
    ) -> Result<Image<Monomials, F::Elem>> {
        let divisors = self.divisors.import(field)?;
        let spanning = self.spanning.import(field)?;
        let remainders =
            F4::new(field, monitor).normal_forms(&self.divisors.order, &divisors, &spanning)?;
        let monomials = &remainders.support.monomials;
        let descending = self.divisors.order.descending(monomials);
        let mut columns = vec![0; monomials.len()];
        for (column, &position) in descending.iter().enumerate() {
            columns[position as usize] = column;
        }
        let written_out = |&row: &usize| {
            let mut entries = field.zeros(monomials.len());
            for (position, coefficient) in remainders.terms(row) {
                entries[columns[position as usize]] = coefficient;
            }
            entries
        };
        let nonzero: Vec<usize> = (0..remainders.len())
            .filter(|&row| !remainders.rows[row].is_empty())
            .collect();
        let mut echelon = Echelon::new(field, monomials.len());
        for batch in nonzero.chunks(BATCH) {
            echelon.insert(&batch.iter().map(written_out).collect::<Vec<_>>(), monitor)?;
        }
        let mut pivots = echelon.pivots().to_vec();
        pivots.sort_unstable();
        let shape = monomials.select(pivots.into_iter().map(|column| descending[column as usize]));
        Ok(Image {
            shape,
            rows: Vec::new(),
        })
    }
}

/// The leading monomials, descending, of the combinations of the remainders of `spanning` on
/// division by the monic `divisors`.
pub fn leads_of_remainders(
    spanning: &[Polynomial],
    divisors: &Polynomials,
    monitor: &Monitor,
) -> Result<Monomials> {
    let ring = &divisors.ring;
    if spanning.iter().all(Polynomial::is_zero) {
        return Ok(Monomials::new(ring.variables()));
    }
    let spanning = Polynomials::new(ring, &divisors.order, spanning);
    let (leads, _) = images::run(ring.field(), &SpanJob { spanning, divisors }, monitor)?;
    Ok(leads)
}
