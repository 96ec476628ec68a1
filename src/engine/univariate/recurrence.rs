//! Sequences that satisfy a linear recurrence.

use super::dense::{Dense, Poly, reversed};
use crate::engine::Result;
use crate::engine::linalg::Linear;

/// A recurrence, with the coefficient of the newest term first.
struct Connection<E> {
    coefficients: Vec<E>,
    order: usize,
}

impl<F: Linear> Dense<'_, F> {
    /// The monic polynomial of least degree that annihilates a sequence, and the one before it
    /// [Massey 1969].
    ///
    /// They are denominators of successive convergents of one continued fraction. So, up to a
    /// constant, the second is the inverse of the [`numerator`](Self::numerator) modulo the first.
    pub fn recurrence(&self, sequence: &[F::Elem]) -> Result<[Poly<F>; 2]> {
        let field = self.field;
        let backwards = reversed(sequence);
        let trivial = || Connection {
            coefficients: self.one(),
            order: 0,
        };
        let mut current = trivial();
        // The last one of lower order, −1 over the error that it failed with, and how long ago.
        let mut earlier = trivial();
        let mut earlier_scale = field.integer(-1);
        let mut gap = 0;
        for n in 0..sequence.len() {
            self.monitor.check()?;
            gap += 1;
            let error = field.dot(&current.coefficients, &backwards[sequence.len() - 1 - n..]);
            if field.is_zero(&error) {
                continue;
            }
            let outgrown = (2 * current.order <= n).then(|| current.coefficients.clone());
            let length = current
                .coefficients
                .len()
                .max(gap + earlier.coefficients.len());
            current.coefficients.resize(length, field.zero());
            let factor = field.mul(&error, &earlier_scale);
            field.add_multiple(
                &mut current.coefficients[gap..],
                &factor,
                &earlier.coefficients,
            );
            if let Some(coefficients) = outgrown {
                let order = current.order;
                earlier = Connection {
                    coefficients,
                    order,
                };
                earlier_scale = field.neg(&field.inv(&error));
                current.order = n + 1 - order;
                gap = 0;
            }
        }
        let polynomial =
            |found: Connection<_>| reversed(&self.padded(found.coefficients, found.order + 1));
        Ok([current, earlier].map(polynomial))
    }

    /// The polynomial N with Σᵢ `sequence[i]` / xⁱ⁺¹ = N / `recurrence`.
    pub fn numerator(&self, sequence: &[F::Elem], recurrence: &[F::Elem]) -> Result<Poly<F>> {
        let backwards = self.mul_low(sequence, &reversed(recurrence), recurrence.len() - 1)?;
        Ok(self.trimmed(reversed(&backwards)))
    }
}
