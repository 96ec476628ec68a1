//! Substituting one residue into others, by baby steps and giant steps [Brent Kung 1978].

use super::dense::Poly;
use super::division::{Modulus, Multiplier};
use crate::engine::Result;
use crate::engine::linalg::Linear;

/// So many coefficients of the table stay in the cache while every block uses them.
const CACHED_ENTRIES: usize = 1 << 16;
/// The table has at most this many, unless the modulus is so long that a single use needs more.
const MOST_ENTRIES: usize = 1 << 24;

/// The map g ↦ g(h).
pub struct Composer<'a, F: Linear> {
    modulus: &'a Modulus<'a, F>,
    /// The first powers of h, all of full length.
    table: Vec<Poly<F>>,
    /// The next power.
    stride: Multiplier<F::Elem>,
}

impl<'a, F: Linear> Composer<'a, F> {
    /// With a table that is best for about so many `uses`.
    pub fn new(modulus: &'a Modulus<'a, F>, h: &[F::Elem], uses: usize) -> Result<Self> {
        let ring = modulus.ring;
        let degree = modulus.degree();
        let most = (MOST_ENTRIES / degree).max(degree.isqrt());
        let rows = (degree * uses).isqrt().min(most).clamp(1, degree);
        let rows = degree.div_ceil(degree.div_ceil(rows));
        ring.monitor
            .reserve(rows as f64 * degree as f64 * size_of::<F::Elem>() as f64)?;
        let mut powers = modulus.powers(h, rows)?;
        let stride = modulus.multiplier(&powers.pop().unwrap_or_default())?;
        let table = powers.into_iter().map(|power| ring.padded(power, degree));
        Ok(Composer {
            modulus,
            table: table.collect(),
            stride,
        })
    }

    pub fn apply(&self, g: &[F::Elem]) -> Result<Poly<F>> {
        let ring = self.modulus.ring;
        let degree = self.modulus.degree();
        let blocks = g.chunks(self.table.len());
        let mut values = vec![ring.field.zeros(degree); blocks.len()];
        let width = (CACHED_ENTRIES / self.table.len())
            .next_multiple_of(64)
            .max(64);
        for start in (0..degree).step_by(width) {
            ring.monitor.check()?;
            let columns = start..degree.min(start + width);
            for (value, block) in values.iter_mut().zip(blocks.clone()) {
                let rows = self.table.iter().map(|row| &row[columns.clone()]);
                ring.field
                    .accumulate(&mut value[columns.clone()], block.iter().zip(rows));
            }
        }
        let mut sum = ring.trimmed(values.pop().unwrap_or_default());
        for value in values.iter().rev() {
            sum = ring.add(&self.modulus.mul_by(&sum, &[&self.stride])?, value);
        }
        Ok(sum)
    }
}
