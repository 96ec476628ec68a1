//! A simple extension of a prime field: polynomials in a generator, modulo an irreducible one.

use super::{AnyField, Field, Rational, Scalar, Zp};
use crate::engine::abandon::checkpoint;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Extension {
    pub base: AnyField,
    /// Monic and irreducible over `base`, lowest coefficient first.
    pub modulus: Vec<Scalar>,
    pub has_default_modulus: bool,
    pub generator_name: String,
}

impl Extension {
    pub fn degree(&self) -> usize {
        self.modulus.len() - 1
    }

    pub fn add(&self, a: &Scalar, b: &Scalar) -> Scalar {
        self.zip(a, b, |x, y| self.base.add(x, y))
    }

    pub fn neg(&self, a: &Scalar) -> Scalar {
        self.zip(a, &Scalar::ZERO, |x, _| self.base.neg(x))
    }

    /// Applies `operation` to the base field's elements at each position.
    fn zip(
        &self,
        a: &Scalar,
        b: &Scalar,
        operation: impl Fn(&Scalar, &Scalar) -> Scalar,
    ) -> Scalar {
        let a = a.coordinates();
        let b = b.coordinates();
        let at =
            |list: &[Rational], i: usize| list.get(i).cloned().map_or(Scalar::ZERO, Scalar::from);
        let entries = (0..a.len().max(b.len()))
            .map(|i| operation(&at(a, i), &at(b, i)).expect_rational().clone());
        Scalar::from_coordinates(entries.collect())
    }

    pub fn mul(&self, a: &Scalar, b: &Scalar) -> Scalar {
        match &self.base {
            AnyField::SmallPrime(small) => self.mul_over::<Zp>(small, a, b),
            other => self.mul_over(other, a, b),
        }
    }

    fn mul_over<F: Field>(&self, base: &F, a: &Scalar, b: &Scalar) -> Scalar {
        let import = |c: &Scalar| base.import(c).unwrap_or(base.zero());
        let lower = |x: &Scalar| {
            x.coordinates()
                .iter()
                .map(|c| import(&c.clone().into()))
                .collect::<Vec<_>>()
        };
        let a = lower(a);
        let b = lower(b);
        let degree = self.degree();
        let mut product = base.zeros(a.len() + b.len() - 1);
        for (i, x) in a.iter().enumerate().filter(|(_, x)| !base.is_zero(x)) {
            checkpoint();
            for (sum, y) in product[i..].iter_mut().zip(&b) {
                *sum = base.mul_add(sum, x, y);
            }
        }
        while product.len() > degree {
            checkpoint();
            let factor = base.neg(&product.pop().unwrap_or(base.zero()));
            let start = product.len() - degree;
            for (sum, m) in product[start..]
                .iter_mut()
                .zip(&self.modulus)
                .filter(|(_, m)| !m.is_zero())
            {
                *sum = base.mul_add(sum, &factor, &import(m));
            }
        }
        Scalar::from_coordinates(
            product
                .iter()
                .map(|c| base.export(c).expect_rational().clone())
                .collect(),
        )
    }

    /// By Euclid's algorithm, keeping `cofactor·a ≡ rest` for both rows.
    pub fn inv(&self, a: &Scalar) -> Scalar {
        let base = &self.base;
        let mut high = (self.modulus.clone(), base.zeros(self.modulus.len()));
        let mut low = (
            a.coordinates()
                .iter()
                .cloned()
                .map(Scalar::from)
                .collect::<Vec<_>>(),
            high.1.clone(),
        );
        low.1[0] = Scalar::ONE;
        while low.0.len() > 1 {
            checkpoint();
            let shift = high.0.len() - low.0.len();
            let factor = base.neg(&base.div(&high.0[high.0.len() - 1], &low.0[low.0.len() - 1]));
            for (target, source) in [(&mut high.0, &low.0), (&mut high.1, &low.1)] {
                for (sum, c) in target[shift..].iter_mut().zip(source) {
                    *sum = base.mul_add(sum, &factor, c);
                }
            }
            while high.0.len() > 1 && high.0.last().is_some_and(Scalar::is_zero) {
                high.0.pop();
            }
            if high.0.len() < low.0.len() {
                std::mem::swap(&mut high, &mut low);
            }
        }
        let scale = base.inv(&low.0[0]);
        Scalar::from_coordinates(
            low.1
                .iter()
                .map(|c| base.mul(c, &scale).expect_rational().clone())
                .collect(),
        )
    }
}
