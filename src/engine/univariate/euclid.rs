//! Euclid's algorithm. On long polynomials, half of its steps are found from their upper halves, and
//! then applied as one matrix [Thull Yap 1990].

use super::Factors;
use super::dense::{Dense, Poly};
use crate::engine::Result;
use crate::engine::linalg::Linear;

/// Up to this length for each vector lane, the steps of a half gcd are taken one by one.
const PLAIN_STEPS: usize = 48;
/// A half gcd pays for polynomials that are so many times longer.
const HALVING_RATIO: usize = 6;

/// Two consecutive remainders, or the cofactors that one of the first two has in them.
type Pair<E> = [Vec<E>; 2];
/// The cofactors of the first remainder, and those of the second.
type Columns<E> = [Pair<E>; 2];

impl<F: Linear> Dense<'_, F> {
    /// The monic greatest common divisor.
    pub fn gcd(&self, f: &[F::Elem], g: &[F::Elem]) -> Result<Poly<F>> {
        let mut remainders = [f.to_vec(), g.to_vec()];
        self.run_euclid(&mut remainders, &mut [])?;
        Ok(self.monic(&remainders[0]))
    }

    /// The inverse of `f` modulo `modulus`, if they are coprime.
    pub fn inverse_modulo(&self, f: &[F::Elem], modulus: &[F::Elem]) -> Result<Option<Poly<F>>> {
        let mut remainders = [modulus.to_vec(), self.rem(f, modulus)?];
        let mut cofactors = [[Vec::new(), self.one()]];
        self.run_euclid(&mut remainders, &mut cofactors)?;
        let [constant] = &remainders[0][..] else {
            return Ok(None);
        };
        Ok(Some(
            self.field
                .scaled(&self.field.inv(constant), &cofactors[0][0]),
        ))
    }

    /// Takes steps until the second remainder is zero, and the same steps on the `followers`.
    fn run_euclid(
        &self,
        remainders: &mut Pair<F::Elem>,
        followers: &mut [Pair<F::Elem>],
    ) -> Result<()> {
        while !remainders[1].is_empty() {
            self.step(remainders, followers)?;
            let is_long = remainders[1].len() > HALVING_RATIO * PLAIN_STEPS * F::LANE_STEP;
            if is_long && self.field.integer_form().is_some() {
                let steps = self.halve(remainders)?;
                self.apply(&steps, followers)?;
            }
        }
        Ok(())
    }

    fn step(&self, remainders: &mut Pair<F::Elem>, followers: &mut [Pair<F::Elem>]) -> Result<()> {
        let field = self.field;
        let [f, g] = &*remainders;
        let quotient = match (&f[..], &g[..]) {
            ([.., f_next, f_lead], [.., g_next, g_lead]) if f.len() == g.len() + 1 => {
                let scale = field.inv(g_lead);
                let high = field.mul(f_lead, &scale);
                let low = field.sub(f_next, &field.mul(&high, g_next));
                vec![field.mul(&low, &scale), high]
            }
            _ => self.div(f, g)?,
        };
        for pair in followers.iter_mut().chain([remainders]) {
            let [f, g] = pair;
            self.subtract_product(f, &quotient, g)?;
            pair.swap(0, 1);
        }
        Ok(())
    }

    /// Subtracts `quotient · g` from `f`. The quotient is nearly always linear, and that takes one pass.
    fn subtract_product(&self, f: &mut Poly<F>, quotient: &[F::Elem], g: &[F::Elem]) -> Result<()> {
        let field = self.field;
        let ([low, high], Some(last)) = (quotient, g.last()) else {
            *f = self.sub(f, &self.mul(quotient, g)?);
            return Ok(());
        };
        let length = g.len();
        let factors = [field.neg(low), field.neg(high)];
        f.resize(f.len().max(length + 1), field.zero());
        field.add_combination(&mut f[1..length], &factors, &[&g[1..], g]);
        f[0] = field.mul_add(&f[0], &factors[0], &g[0]);
        f[length] = field.mul_add(&f[length], &factors[1], last);
        *f = self.trimmed(std::mem::take(f));
        self.monitor.check()
    }

    /// Takes steps until the second remainder has less than half the degree that the first has now,
    /// which is the higher one.
    fn halve(&self, remainders: &mut Pair<F::Elem>) -> Result<Columns<F::Elem>> {
        let half = remainders[0].len() / 2;
        let mut steps = [[self.one(), Vec::new()], [Vec::new(), self.one()]];
        if remainders[0].len() <= PLAIN_STEPS * F::LANE_STEP || remainders[1].len() <= half {
            while remainders[1].len() > half {
                self.step(remainders, &mut steps)?;
            }
            return Ok(steps);
        }
        steps = self.halve_above(remainders, half)?;
        if remainders[1].len() > half {
            self.step(remainders, &mut steps)?;
        }
        if remainders[1].len() > half {
            let cut = 2 * half + 1 - remainders[0].len();
            let later = self.halve_above(remainders, cut)?;
            self.apply(&later, &mut steps)?;
        }
        Ok(steps)
    }

    /// Takes the steps that halve the parts from the power `cut` on.
    fn halve_above(&self, remainders: &mut Pair<F::Elem>, cut: usize) -> Result<Columns<F::Elem>> {
        let mut upper = remainders.each_mut().map(|f| f.split_off(cut));
        let steps = self.halve(&mut upper)?;
        self.apply(&steps, std::slice::from_mut(remainders))?;
        for (lower, upper) in remainders.iter_mut().zip(upper) {
            self.add_shifted(lower, cut, &upper);
            *lower = self.trimmed(std::mem::take(lower));
        }
        Ok(steps)
    }

    /// Multiplies each pair by the matrix of some steps.
    fn apply(&self, steps: &Columns<F::Elem>, pairs: &mut [Pair<F::Elem>]) -> Result<()> {
        let longest =
            |pairs: &[Pair<F::Elem>]| pairs.iter().flatten().map(Vec::len).max().unwrap_or(0);
        let length = (longest(steps) + longest(pairs)).saturating_sub(1);
        let Some(transform) = self.transform(length, longest(steps).min(longest(pairs))) else {
            for pair in pairs {
                let row = |i: usize| -> Result<_> {
                    let first = self.mul(&steps[0][i], &pair[0])?;
                    Ok(self.add(&first, &self.mul(&steps[1][i], &pair[1])?))
                };
                *pair = [row(0)?, row(1)?];
            }
            return Ok(());
        };
        let spectra = |[f, g]: &Pair<F::Elem>| -> Result<_> {
            Ok([transform.forward(f)?, transform.forward(g)?])
        };
        let [first, second] = [spectra(&steps[0])?, spectra(&steps[1])?];
        for pair in pairs {
            let [f, g] = spectra(pair)?;
            for (i, result) in pair.iter_mut().enumerate() {
                let products = [[&first[i], &f], [&second[i], &g]];
                *result = self.trimmed(transform.sum_of_products(&products, 0..length)?);
            }
        }
        Ok(())
    }

    /// Coprime monic squarefree parts with their exponents, over a perfect field.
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
            repeated = self.div(&repeated, &higher)?;
            distinct = higher;
            exponent += 1;
        }
        // What the derivative could not see is a p-th power.
        if repeated.len() > 1
            && let Some(size) = self.field.size()
            && let Ok(p) = usize::try_from(self.field.characteristic())
        {
            let root_of = |c| self.field.pow(c, &(&size / p));
            let root: Poly<F> = repeated.iter().step_by(p).map(root_of).collect();
            for (part, exponent) in self.squarefree(&root)? {
                parts.push((part, exponent * p));
            }
        }
        Ok(parts)
    }

    /// The product of the distinct monic irreducible factors, over a perfect field.
    pub fn radical(&self, f: &[F::Elem]) -> Result<Poly<F>> {
        let parts = self.squarefree(f)?.into_iter().map(|(part, _)| part);
        self.product(&parts.collect::<Vec<_>>())
    }
}
