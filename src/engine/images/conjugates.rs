//! Images of a number field, at primes where its polynomial splits into linear factors.
//!
//! Each root gives a map into the prime field. An element's images at all roots are the values of
//! its polynomial in the generator, so interpolation gives its coordinates modulo the prime.

use super::lagrange::Lagrange;
use crate::engine::arith::{Field, NumberField, Place, Zp};
use crate::engine::modular::{Image, Images, Pass, Primes, import};
use crate::engine::univariate::{Dense, finite};
use crate::engine::{Error, Monitor, Result};

/// The roots of the field's polynomial modulo a prime; none if that divides a denominator.
pub fn roots(field: &NumberField, prime: &Zp, monitor: &Monitor) -> Result<Vec<i32>> {
    match import(prime, &field.extension.modulus) {
        Ok(modulus) => finite::roots(&Dense::new(prime, monitor), &modulus),
        Err(_) => Ok(Vec::new()),
    }
}

pub fn at_root(prime: &Zp, root: i32) -> Zp {
    prime.at(Place {
        generator: Some(root),
        parameters: Vec::new(),
    })
}

/// Whether xᵖ = x modulo the field's polynomial. Most primes fail, so this allocates little.
pub fn splits(field: &NumberField, prime: &Zp) -> bool {
    let Ok(modulus) = import(prime, &field.extension.modulus) else {
        return false;
    };
    let degree = field.degree();
    let mut x = vec![0; degree];
    x[1] = 1;
    let mut power = x.clone();
    let mut square = vec![0i128; 2 * degree];
    for bit in (0..prime.p.ilog2()).rev() {
        let shift = (prime.p >> bit & 1) as usize;
        square.fill(0);
        for (i, &a) in power.iter().enumerate() {
            for (sum, &b) in square[i + shift..].iter_mut().zip(&power) {
                *sum += i128::from(i64::from(a) * i64::from(b));
            }
        }
        for top in (degree..2 * degree).rev() {
            let factor = i64::from(prime.reduce_wide(square[top]));
            for (sum, &c) in square[top - degree..top].iter_mut().zip(&modulus) {
                *sum -= i128::from(factor * i64::from(c));
            }
        }
        for (coefficient, &sum) in power.iter_mut().zip(&square) {
            *coefficient = prime.reduce_wide(sum);
        }
    }
    power == x
}

/// The coordinates of the values in `inner`, those of each value side by side.
pub struct Conjugates<'a, I> {
    pub field: &'a NumberField,
    pub inner: &'a I,
}

impl<I: Images> Images for Conjugates<'_, I> {
    type Shape = I::Shape;
    type Trace = I::Trace;

    fn draw(&self, primes: &mut Primes, monitor: &Monitor) -> Result<Zp> {
        loop {
            monitor.check()?;
            let prime = primes.draw();
            if splits(self.field, &prime) {
                return Ok(prime);
            }
        }
    }

    fn take(
        &self,
        prime: &Zp,
        mut pass: Pass<I::Trace>,
        monitor: &Monitor,
    ) -> Result<Image<I::Shape, i32>> {
        let roots = roots(self.field, prime, monitor)?;

        let first = self
            .inner
            .take(&at_root(prime, roots[0]), pass.reborrow(), monitor)?;
        let mut conjugates = vec![first.rows];
        for &root in &roots[1..] {
            let image = self
                .inner
                .take(&at_root(prime, root), pass.again(), monitor)?;
            if image.shape != first.shape {
                return Err(Error::UnluckyPrime);
            }
            conjugates.push(image.rows);
        }

        let lagrange = Lagrange::new(&Dense::new(prime, monitor), &roots)?;
        let coordinates = |row: usize| {
            let values: Vec<&[i32]> = conjugates.iter().map(|rows| &rows[row][..]).collect();
            let mut interleaved = prime.zeros(values[0].len() * roots.len());
            for power in 0..roots.len() {
                let places = interleaved.iter_mut().skip(power).step_by(roots.len());
                for (place, c) in places.zip(lagrange.coefficient(prime, power, &values)) {
                    *place = c;
                }
            }
            interleaved
        };
        Ok(Image {
            shape: first.shape,
            rows: (0..conjugates[0].len()).map(coordinates).collect(),
        })
    }
}
