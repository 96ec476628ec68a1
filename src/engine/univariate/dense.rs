//! The ring of polynomials in one variable over a field, and what takes one pass over them.

use crate::engine::Monitor;
use crate::engine::arith::Field;
use crate::engine::linalg::Linear;

/// Coefficients, lowest first, with no zero at the end.
pub type Poly<F> = Vec<<F as Field>::Elem>;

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

    /// The variable.
    pub fn x(&self) -> Poly<F> {
        vec![self.field.zero(), self.field.one()]
    }

    /// `x − root`.
    pub fn linear(&self, root: &F::Elem) -> Poly<F> {
        vec![self.field.neg(root), self.field.one()]
    }

    pub fn trimmed(&self, mut f: Poly<F>) -> Poly<F> {
        while f.pop_if(|last| self.field.is_zero(last)).is_some() {}
        f
    }

    pub fn padded(&self, mut f: Poly<F>, length: usize) -> Poly<F> {
        f.resize(length, self.field.zero());
        f
    }

    pub fn monic(&self, f: &[F::Elem]) -> Poly<F> {
        match f.last() {
            Some(lead) if *lead != self.field.one() => self.field.scaled(&self.field.inv(lead), f),
            _ => f.to_vec(),
        }
    }

    /// Adds `g` times x to the power `shift`, and lengthens `f` if need be. Zeros may be left at the end.
    pub(super) fn add_shifted(&self, f: &mut Poly<F>, shift: usize, g: &[F::Elem]) {
        f.resize(f.len().max(shift + g.len()), self.field.zero());
        if Self::IN_VECTORS {
            return self
                .field
                .add_multiple(&mut f[shift..], &self.field.one(), g);
        }
        for (sum, term) in f[shift..].iter_mut().zip(g) {
            *sum = self.field.add(sum, term);
        }
    }

    /// Whether a bulk product costs less than a single sum.
    pub(super) const IN_VECTORS: bool = F::LANE_STEP >= 8;

    pub fn add(&self, f: &[F::Elem], g: &[F::Elem]) -> Poly<F> {
        let mut sum = f.to_vec();
        self.add_shifted(&mut sum, 0, g);
        self.trimmed(sum)
    }

    pub fn neg(&self, f: &[F::Elem]) -> Poly<F> {
        f.iter().map(|c| self.field.neg(c)).collect()
    }

    pub fn sub(&self, f: &[F::Elem], g: &[F::Elem]) -> Poly<F> {
        let mut difference = self.neg(g);
        self.add_shifted(&mut difference, 0, f);
        self.trimmed(difference)
    }

    pub fn derivative(&self, f: &[F::Elem]) -> Poly<F> {
        let terms = f.iter().zip(0..).skip(1);
        let scaled = terms.map(|(c, exponent)| self.field.mul(c, &self.field.integer(exponent)));
        self.trimmed(scaled.collect())
    }

    pub fn evaluate(&self, f: &[F::Elem], at: &F::Elem) -> F::Elem {
        let step = |value, c| self.field.mul_add(c, &value, at);
        f.iter().rev().fold(self.field.zero(), step)
    }

    /// The quotient of a nonzero `f` by `x − root`.
    pub fn without_root(&self, f: &[F::Elem], root: &F::Elem) -> Poly<F> {
        let mut quotient = f[1..].to_vec();
        for i in (1..quotient.len()).rev() {
            quotient[i - 1] = self.field.mul_add(&quotient[i - 1], &quotient[i], root);
        }
        quotient
    }
}

pub fn reversed<E: Clone>(f: &[E]) -> Vec<E> {
    f.iter().rev().cloned().collect()
}
