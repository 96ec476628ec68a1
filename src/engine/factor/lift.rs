//! Hensel lifting of a factor in one variable to a power series in the others, around a point.

use crate::engine::arith::{Field, Scalar};
use crate::engine::poly::{Monomials, Polynomial, Sum, monomial};
use crate::engine::univariate::Dense;
use crate::engine::{Monitor, Result};
use rustc_hash::FxHashMap;

/// After this many points, a finite field is taken to be too small.
const FINITE_ATTEMPTS: usize = 24;

/// A power series in the variables other than x, as its parts of degree 0, 1, 2, … in them.
pub type Series = Vec<Polynomial>;

/// A main variable, and a value for each of the others.
pub struct Chart {
    pub x: usize,
    point: Vec<Scalar>,
}

/// Refuses a degree in `x` too high for a list of all coefficients.
pub fn admit_dense(f: &Polynomial, x: usize, monitor: &Monitor) -> Result<()> {
    monitor.admit(f.degree_in(x).into(), "coefficients", 256.0)
}

impl Chart {
    /// Ranks main variables: a simple leading coefficient keeps the series short.
    pub fn cost(f: &Polynomial, x: usize) -> (bool, usize, u32) {
        let degree = f.degree_in(x);
        (degree > 1, f.coefficient_of_power(x, degree).len(), degree)
    }

    /// The origin, around which sparse polynomials stay sparse, and then random points.
    pub fn random(f: &Polynomial, x: usize, monitor: &Monitor) -> impl Iterator<Item = Chart> {
        let field = f.field();
        let mut rng = monitor.rng();
        (0..if field.characteristic().is_zero() {
            usize::MAX
        } else {
            FINITE_ATTEMPTS
        })
            .map(move |attempt| {
                let reach = 2 * attempt as i64;
                let mut value = || {
                    if field.characteristic().is_zero() || attempt == 0 {
                        rng.i64(-reach..=reach).into()
                    } else {
                        field.random(&mut rng)
                    }
                };
                Chart {
                    x,
                    point: (0..f.ring().variables()).map(|_| value()).collect(),
                }
            })
    }

    /// `f` with each other variable replaced by `image(variable, its value)`.
    fn substitute(
        &self,
        f: &Polynomial,
        image: impl Fn(usize, Polynomial) -> Polynomial,
        monitor: &Monitor,
    ) -> Result<Polynomial> {
        let replace = |(v, value): (usize, &Scalar)| {
            (v != self.x).then(|| image(v, Polynomial::constant(f.ring(), value.clone())))
        };
        f.substitute(
            &self
                .point
                .iter()
                .enumerate()
                .map(replace)
                .collect::<Vec<_>>(),
            monitor,
        )
    }

    /// The polynomial in x at the point, unless its degree drops there.
    pub fn image(&self, f: &Polynomial, monitor: &Monitor) -> Result<Option<Vec<Scalar>>> {
        let image = self
            .substitute(f, |_, value| value, monitor)?
            .to_univariate(self.x);
        Ok((image.len() == f.degree_in(self.x) as usize + 1).then_some(image))
    }

    pub fn expand(&self, f: &Polynomial, monitor: &Monitor) -> Result<Series> {
        let shifted = self.substitute(
            f,
            |v, value| Polynomial::variable(f.ring(), v).add(&value),
            monitor,
        )?;
        let mut series = Vec::new();
        monitor.admit(shifted.degree().unwrap_or(0) as f64, "coefficients", 1024.0)?;
        for (m, coefficient) in shifted.terms() {
            let degree = (monomial::degree(m) - u64::from(m[self.x])) as usize;
            series.resize(series.len().max(degree + 1), shifted.empty_like());
            series[degree].push(m, coefficient.clone());
        }
        Ok(series)
    }

    /// The monic factor of the series `f`, to its length, that starts with `factor`, and the cofactor. The two must
    /// start coprime.
    pub fn lift(&self, f: &Series, factor: &[Scalar], monitor: &Monitor) -> Result<[Series; 2]> {
        let ring = f[0].ring();
        let dense = Dense::new(f[0].field(), monitor);
        let cofactor = dense.div(&f[0].to_univariate(self.x), factor)?;
        let inverse = dense
            .inverse_modulo(&cofactor, factor)?
            .expect("the factors are coprime");
        let mut lifted =
            [factor, &cofactor].map(|start| vec![Polynomial::from_univariate(ring, self.x, start)]);
        for (degree, part) in f.iter().enumerate().skip(1) {
            let mut errors: FxHashMap<Vec<u32>, Vec<Scalar>> = FxHashMap::default();
            for (m, coefficient) in part
                .sub(&product_part(&lifted[0], &lifted[1], degree, monitor)?)
                .terms()
            {
                let error = errors
                    .entry(monomial::with_exponent(m, self.x, 0))
                    .or_default();
                error.resize(error.len().max(m[self.x] as usize + 1), Scalar::ZERO);
                error[m[self.x] as usize] = coefficient.clone();
            }
            let mut corrections = [(); 2].map(|()| (Monomials::new(ring.variables()), Vec::new()));
            for (m, error) in errors {
                let own = dense.rem(&dense.mul(&error, &inverse)?, factor)?;
                let other = dense.div(&dense.sub(&error, &dense.mul(&own, &cofactor)?), factor)?;
                for ((monomials, coefficients), correction) in
                    corrections.iter_mut().zip([own, other])
                {
                    (0..correction.len() as u32)
                        .for_each(|e| monomials.push(&monomial::with_exponent(&m, self.x, e)));
                    coefficients.extend(correction);
                }
            }
            for (series, (monomials, coefficients)) in lifted.iter_mut().zip(corrections) {
                series.push(Polynomial::from_terms(
                    ring,
                    ring.order(),
                    &monomials,
                    &coefficients,
                ));
            }
        }
        Ok(lifted)
    }

    /// The product of lifted factors and of `f`'s leading coefficient. If they make up a true factor of `f`, the
    /// series ends within their length, and this is that factor times something free of x.
    pub fn candidate<'a>(
        &self,
        f: &Polynomial,
        factors: impl IntoIterator<Item = &'a Series>,
        monitor: &Monitor,
    ) -> Result<Polynomial> {
        let mut product = self.expand(
            &f.coefficient_of_power(self.x, f.degree_in(self.x)),
            monitor,
        )?;
        for factor in factors {
            product = (0..factor.len())
                .map(|degree| product_part(&product, factor, degree, monitor))
                .collect::<Result<_>>()?;
        }
        let sum = product
            .iter()
            .fold(f.empty_like(), |sum, part| sum.add(part));
        self.substitute(
            &sum,
            |v, value| Polynomial::variable(f.ring(), v).sub(&value),
            monitor,
        )
    }
}

/// The part of the given degree of a product.
pub fn product_part(
    a: &Series,
    b: &Series,
    degree: usize,
    monitor: &Monitor,
) -> Result<Polynomial> {
    let mut sum = Sum::new(a[0].empty_like());
    for (i, part) in a
        .iter()
        .enumerate()
        .take(degree + 1)
        .filter(|part| !part.1.is_zero())
    {
        if let Some(other) = b.get(degree - i) {
            monitor.check()?;
            sum.add(part.mul(other, monitor)?);
        }
    }
    Ok(std::sync::Arc::unwrap_or_clone(sum.total()))
}
