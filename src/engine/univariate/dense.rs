//! Arithmetic of polynomials in one variable over a field, on the bulk operations of [`Linear`].

use super::Factors;
use crate::engine::arith::{Nat, power};
use crate::engine::linalg::Linear;
use crate::engine::{Error, Monitor, Result};

/// Below this length per vector lane the schoolbook product beats Karatsuba's.
const KARATSUBA_LENGTH: usize = 40;
/// Short quotients are found faster a coefficient at a time than through a power series.
const NEWTON_LENGTH: usize = 48;

type Poly<F> = Vec<<F as crate::engine::arith::Field>::Elem>;

/// The ring of polynomials in one variable.
pub struct Dense<'a, F> {
    pub field: &'a F,
    pub monitor: &'a Monitor,
}

impl<'a, F: Linear> Dense<'a, F> {
    pub fn new(field: &'a F, monitor: &'a Monitor) -> Self {
        Dense { field, monitor }
    }

    pub fn one(&self) -> Poly<F> {
        vec![self.field.one()]
    }

    /// `x − root`.
    pub fn linear(&self, root: &F::Elem) -> Poly<F> {
        vec![self.field.neg(root), self.field.one()]
    }

    pub fn trimmed(&self, mut f: Poly<F>) -> Poly<F> {
        while f.last().is_some_and(|c| self.field.is_zero(c)) {
            f.pop();
        }
        f
    }

    pub fn padded(&self, mut f: Poly<F>, length: usize) -> Poly<F> {
        f.resize(length, self.field.zero());
        f
    }

    pub fn monic(&self, f: &[F::Elem]) -> Poly<F> {
        f.last().map_or(Vec::new(), |lead| {
            self.field.scaled(&self.field.inv(lead), f)
        })
    }

    /// `f + factor·g`.
    pub fn add_multiple(&self, f: &[F::Elem], factor: &F::Elem, g: &[F::Elem]) -> Poly<F> {
        let mut sum = self.padded(f.to_vec(), f.len().max(g.len()));
        self.field.add_multiple(&mut sum, factor, g);
        self.trimmed(sum)
    }

    pub fn add(&self, f: &[F::Elem], g: &[F::Elem]) -> Poly<F> {
        self.add_multiple(f, &self.field.one(), g)
    }

    pub fn sub(&self, f: &[F::Elem], g: &[F::Elem]) -> Poly<F> {
        self.add_multiple(f, &self.field.integer(-1), g)
    }

    pub fn mul(&self, f: &[F::Elem], g: &[F::Elem]) -> Result<Poly<F>> {
        self.monitor.check()?;
        let field = self.field;
        let (short, long) = if f.len() <= g.len() { (f, g) } else { (g, f) };
        if short.is_empty() {
            return Ok(Vec::new());
        }
        let mut product = field.zeros(f.len() + g.len() - 1);
        if short.len() < KARATSUBA_LENGTH * F::LANE_STEP {
            // The product is a combination of shifted copies of `long`, each a window of one padded list.
            let batch = short.len().min(if long.len() < 256 { 24 } else { 56 });
            let padded = [&field.zeros(batch - 1), long, &field.zeros(batch - 1)].concat();
            let windows: Vec<&[F::Elem]> = (0..batch)
                .map(|shift| &padded[batch - 1 - shift..])
                .collect();
            for (i, factors) in short.chunks(batch).enumerate() {
                let stretch = &mut product[i * batch..][..long.len() + factors.len() - 1];
                field.add_combination(stretch, factors, &windows[..factors.len()]);
            }
        } else {
            let half = long.len().div_ceil(2);
            let (f0, f1) = short.split_at(half.min(short.len()));
            let (g0, g1) = long.split_at(half);
            let low = self.mul(f0, g0)?;
            let high = self.mul(f1, g1)?;
            let middle = match f1 {
                [] => self.mul(f0, g1)?,
                _ => self.sub(
                    &self.sub(&self.mul(&self.add(f0, f1), &self.add(g0, g1))?, &low),
                    &high,
                ),
            };
            for (shift, part) in [(0, low), (half, middle), (2 * half, high)] {
                if !part.is_empty() {
                    field.add_multiple(&mut product[shift..], &field.one(), &part);
                }
            }
        }
        Ok(self.trimmed(product))
    }

    /// The product of many polynomials, in a balanced tree.
    pub fn product(&self, factors: &[Poly<F>]) -> Result<Poly<F>> {
        match factors {
            [] => Ok(self.one()),
            [only] => Ok(only.clone()),
            _ => self.mul(
                &self.product(&factors[..factors.len() / 2])?,
                &self.product(&factors[factors.len() / 2..])?,
            ),
        }
    }

    /// The first `length` coefficients of `f·g`, zeros included.
    pub fn mul_low(&self, f: &[F::Elem], g: &[F::Elem], length: usize) -> Result<Poly<F>> {
        Ok(self.padded(
            self.mul(&f[..f.len().min(length)], &g[..g.len().min(length)])?,
            length,
        ))
    }

    /// The first `length` coefficients of `1/f`, by Newton's iteration. `f(0)` is not zero.
    pub fn series_inverse(&self, f: &[F::Elem], length: usize) -> Result<Poly<F>> {
        if length <= 1 {
            return Ok(vec![self.field.inv(&f[0])]);
        }
        let mut inverse = self.series_inverse(f, length.div_ceil(2))?;
        let error = self.mul_low(f, &inverse, length)?;
        let correction = self.mul_low(&error[inverse.len()..], &inverse, length - inverse.len())?;
        inverse.extend(correction.iter().map(|c| self.field.neg(c)));
        Ok(inverse)
    }

    pub fn div_rem(&self, f: &[F::Elem], g: &[F::Elem]) -> Result<(Poly<F>, Poly<F>)> {
        let field = self.field;
        let lead = g.last().ok_or(Error::DivisionByZero)?;
        let length = (f.len() + 1).saturating_sub(g.len());
        if length >= NEWTON_LENGTH && g.len() >= NEWTON_LENGTH && field.size().is_some() {
            return self.divide_by_series(f, g, &self.series_inverse(&reversed(g), length)?);
        }
        let scale = field.inv(lead);
        let mut rest = f.to_vec();
        let mut quotient = field.zeros(length);
        for shift in (0..length).rev() {
            self.monitor.check()?;
            quotient[shift] = field.mul(&rest[shift + g.len() - 1], &scale);
            field.add_multiple(&mut rest[shift..], &field.neg(&quotient[shift]), g);
        }
        Ok((self.trimmed(quotient), self.trimmed(rest)))
    }

    /// Reversed, the quotient is the start of the power series `f/g`; `inverse` is enough of `1/g`.
    fn divide_by_series(
        &self,
        f: &[F::Elem],
        g: &[F::Elem],
        inverse: &[F::Elem],
    ) -> Result<(Poly<F>, Poly<F>)> {
        let degree = g.len() - 1;
        let quotient =
            reversed(&self.mul_low(&reversed(&f[degree..]), inverse, f.len() - degree)?);
        let rest = self.sub(&f[..degree], &self.mul_low(&quotient, g, degree)?);
        Ok((self.trimmed(quotient), rest))
    }

    pub fn div(&self, f: &[F::Elem], g: &[F::Elem]) -> Result<Poly<F>> {
        Ok(self.div_rem(f, g)?.0)
    }

    pub fn rem(&self, f: &[F::Elem], g: &[F::Elem]) -> Result<Poly<F>> {
        Ok(self.div_rem(f, g)?.1)
    }

    /// Subtracts `quotient · g` from `f`. In Euclid's algorithm the quotient is nearly always linear, and that takes
    /// one pass.
    fn subtract_product(&self, f: &mut Poly<F>, quotient: &[F::Elem], g: &[F::Elem]) -> Result<()> {
        let field = self.field;
        let length = g.len();
        let ([low, high], Some(last)) = (quotient, g.last()) else {
            *f = self.sub(f, &self.mul(quotient, g)?);
            return Ok(());
        };
        let factors = [field.neg(low), field.neg(high)];
        f.resize(f.len().max(length + 1), field.zero());
        field.add_combination(&mut f[1..length], &factors, &[&g[1..], g]);
        f[0] = field.mul_add(&f[0], &factors[0], &g[0]);
        f[length] = field.mul_add(&f[length], &factors[1], last);
        *f = self.trimmed(std::mem::take(f));
        self.monitor.check()
    }

    /// Replaces `f` by its remainder, and returns the quotient.
    fn euclid_step(&self, f: &mut Poly<F>, g: &[F::Elem]) -> Result<Poly<F>> {
        let field = self.field;
        if let ([.., f_next, f_lead], [.., g_next, g_lead]) = (&f[..], g)
            && f.len() == g.len() + 1
        {
            let scale = field.inv(g_lead);
            let high = field.mul(f_lead, &scale);
            let quotient = vec![
                field.mul(&field.sub(f_next, &field.mul(&high, g_next)), &scale),
                high,
            ];
            return self.subtract_product(f, &quotient, g).map(|()| quotient);
        }
        let quotient;
        (quotient, *f) = self.div_rem(f, g)?;
        Ok(quotient)
    }

    /// The monic greatest common divisor.
    pub fn gcd(&self, f: &[F::Elem], g: &[F::Elem]) -> Result<Poly<F>> {
        let mut f = f.to_vec();
        let mut g = g.to_vec();
        while !g.is_empty() {
            self.euclid_step(&mut f, &g)?;
            (f, g) = (g, f);
        }
        Ok(self.monic(&f))
    }

    /// The inverse of `f` modulo `modulus`, if they are coprime.
    pub fn inverse_modulo(&self, f: &[F::Elem], modulus: &[F::Elem]) -> Result<Option<Poly<F>>> {
        let mut rests = (modulus.to_vec(), self.rem(f, modulus)?);
        let mut cofactors = (Vec::new(), self.one());
        while !rests.1.is_empty() {
            let quotient = self.euclid_step(&mut rests.0, &rests.1)?;
            self.subtract_product(&mut cofactors.0, &quotient, &cofactors.1)?;
            (rests, cofactors) = ((rests.1, rests.0), (cofactors.1, cofactors.0));
        }
        Ok((rests.0.len() == 1).then(|| {
            self.field
                .scaled(&self.field.inv(&rests.0[0]), &cofactors.0)
        }))
    }

    pub fn derivative(&self, f: &[F::Elem]) -> Poly<F> {
        self.trimmed(
            f.iter()
                .zip(0..)
                .skip(1)
                .map(|(c, i)| self.field.mul(c, &self.field.integer(i)))
                .collect(),
        )
    }

    pub fn evaluate(&self, f: &[F::Elem], at: &F::Elem) -> F::Elem {
        f.iter().rev().fold(self.field.zero(), |value, c| {
            self.field.mul_add(c, &value, at)
        })
    }

    /// Coprime monic squarefree parts with their exponents, in any characteristic.
    pub fn squarefree(&self, f: &[F::Elem]) -> Result<Factors<F::Elem>> {
        let mut repeated = self.gcd(f, &self.derivative(f))?;
        let mut distinct = self.div(&self.monic(f), &repeated)?;
        let mut parts = Vec::new();
        let mut exponent = 1;
        while distinct.len() > 1 {
            let higher = self.gcd(&distinct, &repeated)?;
            if higher.len() < distinct.len() {
                parts.push((self.div(&distinct, &higher)?, exponent));
            }
            (repeated, distinct, exponent) = (self.div(&repeated, &higher)?, higher, exponent + 1);
        }
        // What the derivative could not see is a p-th power.
        if let (2.., Some(size), Ok(p)) = (
            repeated.len(),
            self.field.size(),
            usize::try_from(self.field.characteristic()),
        ) {
            let root: Poly<F> = repeated
                .iter()
                .step_by(p)
                .map(|c| self.field.pow(c, &(&size / p)))
                .collect();
            parts.extend(
                self.squarefree(&root)?
                    .into_iter()
                    .map(|(part, exponent)| (part, exponent * p)),
            );
        }
        Ok(parts)
    }

    /// The product of the distinct monic irreducible factors.
    pub fn radical(&self, f: &[F::Elem]) -> Result<Poly<F>> {
        self.product(
            &self
                .squarefree(f)?
                .into_iter()
                .map(|part| part.0)
                .collect::<Vec<_>>(),
        )
    }

    /// The monic polynomial of least degree that annihilates a sequence (Berlekamp–Massey), and the one before it.
    ///
    /// They are denominators of successive convergents of one continued fraction. So, up to a constant, the second
    /// is the inverse of the [`numerator`](Self::numerator) modulo the first.
    pub fn recurrence(&self, sequence: &[F::Elem]) -> Result<[Poly<F>; 2]> {
        let field = self.field;
        let backwards = reversed(sequence);
        let mut current = self.one();
        let mut earlier = self.one();
        let mut earlier_scale = field.integer(-1);
        let mut order = 0;
        let mut earlier_order = 0;
        let mut gap = 0;
        for n in 0..sequence.len() {
            self.monitor.check()?;
            gap += 1;
            let discrepancy = field.dot(&current, &backwards[sequence.len() - 1 - n..]);
            if field.is_zero(&discrepancy) {
                continue;
            }
            let before = (2 * order <= n).then(|| current.clone());
            current.resize(current.len().max(gap + earlier.len()), field.zero());
            field.add_multiple(
                &mut current[gap..],
                &field.mul(&discrepancy, &earlier_scale),
                &earlier,
            );
            if let Some(before) = before {
                (earlier, earlier_scale) = (before, field.neg(&field.inv(&discrepancy)));
                (order, earlier_order, gap) = (n + 1 - order, order, 0);
            }
        }
        Ok([(current, order), (earlier, earlier_order)]
            .map(|(f, order)| reversed(&self.padded(f, order + 1))))
    }

    /// The polynomial N with Σᵢ `sequence[i]` / xⁱ⁺¹ = N / `recurrence`.
    pub fn numerator(&self, sequence: &[F::Elem], recurrence: &[F::Elem]) -> Result<Poly<F>> {
        Ok(self.trimmed(reversed(&self.mul_low(
            sequence,
            &reversed(recurrence),
            recurrence.len() - 1,
        )?)))
    }

    /// Arithmetic modulo a polynomial of positive degree.
    pub fn modulo(&'a self, modulus: &[F::Elem]) -> Result<Modulus<'a, F>> {
        let worthwhile = modulus.len() > 8 && self.field.size().is_some();
        let inverse = if worthwhile {
            self.series_inverse(&reversed(modulus), modulus.len())?
        } else {
            Vec::new()
        };
        Ok(Modulus {
            ring: self,
            modulus: modulus.to_vec(),
            inverse,
        })
    }
}

fn reversed<E: Clone>(f: &[E]) -> Vec<E> {
    f.iter().rev().cloned().collect()
}

/// A quotient of the polynomial ring.
pub struct Modulus<'a, F: Linear> {
    ring: &'a Dense<'a, F>,
    modulus: Poly<F>,
    inverse: Poly<F>,
}

impl<F: Linear> Modulus<'_, F> {
    pub fn mul(&self, f: &[F::Elem], g: &[F::Elem]) -> Result<Poly<F>> {
        let product = self.ring.mul(f, g)?;
        if (self.modulus.len() + 1..self.modulus.len() + self.inverse.len())
            .contains(&product.len())
        {
            return Ok(self
                .ring
                .divide_by_series(&product, &self.modulus, &self.inverse)?
                .1);
        }
        self.ring.rem(&product, &self.modulus)
    }

    pub fn modulus(&self) -> &[F::Elem] {
        &self.modulus
    }

    /// The powers of `base` from the zeroth to the `last`.
    pub fn powers(&self, base: &[F::Elem], last: usize) -> Result<Vec<Poly<F>>> {
        let mut powers = vec![self.ring.one()];
        for i in 0..last {
            powers.push(self.mul(&powers[i], base)?);
        }
        Ok(powers)
    }

    pub fn pow(&self, base: &[F::Elem], exponent: &Nat) -> Result<Poly<F>> {
        power(self.ring.one(), &base.to_vec(), exponent, |f, g| {
            self.mul(f, g)
        })
    }
}
