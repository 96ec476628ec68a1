//! Factoring in one variable over a number field K = QQ(θ) [Trager 1976].
//!
//! For nearly every integer s, the norm of f(x − sθ) is squarefree. Then each of its factors N over
//! QQ belongs to one factor of f, the gcd of f and N(x + sθ). The norm is exact, as enough primes are
//! taken for a bound on it. It tells how many factors there are, so any that many are irreducible.

use super::attempt::{Attempt, Problem};
use super::residue::Residue;
use super::sparse::Sparse;
use super::support::with_last_factor;
use crate::engine::arith::{AnyField, Field, Int, NumberField, Rational, Scalar, Zp};
use crate::engine::linalg::Linear;
use crate::engine::modular::{Crt, Primes};
use crate::engine::poly::{Monomials, Polynomial, monomial};
use crate::engine::univariate::{self, Dense, Interpolator, integral};
use crate::engine::{Error, Monitor, Result};

/// The irreducible factors of a squarefree polynomial in the variable `x` alone.
pub fn factors(
    f: &Polynomial,
    x: usize,
    numbers: &NumberField,
    monitor: &Monitor,
) -> Result<Vec<Polynomial>> {
    let rationals = &AnyField::Rationals;
    let coefficients = f.to_univariate(x);
    let mut shift = 0;
    let mut norms = loop {
        let offset = f.field().mul(&(-shift).into(), &Scalar::generator());
        let shifted = translated(&Dense::new(f.field(), monitor), &coefficients, &offset)?;
        let norm = integral::to_scalars(&norm(&shifted, numbers, monitor)?);
        if let [(_, 1)] = univariate::squarefree(rationals, &norm, monitor)?[..] {
            break univariate::factor(rationals, &norm, monitor)?;
        }
        shift = if shift > 0 { -shift } else { 1 - shift };
    };
    norms.pop();
    let mut problem = Gcds {
        f,
        x,
        shift,
        norms: norms.into_iter().map(|(norm, _)| norm).collect(),
        dimension: numbers.degree(),
    };
    let mut attempt = Attempt {
        sample: f,
        degrees: &f.monomials().lcm(),
        number: 0,
        monitor,
    };
    attempt.until_solved(|attempt| attempt.solve(&mut problem))
}

/// f(x + `offset`).
fn translated<F: Linear>(ring: &Dense<F>, f: &[F::Elem], offset: &F::Elem) -> Result<Vec<F::Elem>> {
    let mut shifted = f.to_vec();
    if ring.field.is_zero(offset) {
        return Ok(shifted);
    }
    for done in 0..f.len() {
        ring.monitor.check()?;
        for i in (done + 1..f.len()).rev() {
            shifted[i - 1] = ring.field.mul_add(&shifted[i - 1], &shifted[i], offset);
        }
    }
    Ok(shifted)
}

/// A multiple of the product of the conjugates of `f`.
fn norm(f: &[Scalar], numbers: &NumberField, monitor: &Monitor) -> Result<Vec<Int>> {
    let degree = numbers.degree();
    let modulus = integral::from_rational(&numbers.extension.modulus);
    let zero = Rational::ZERO;
    let coordinates = itertools::iproduct!(0..degree, f)
        .map(|(power, c)| c.coordinates().get(power).unwrap_or(&zero));
    let (integers, _) = Rational::over_common_denominator(coordinates);
    // The resultant is at most ‖f‖ᵈ·‖m‖ᵈ⁻¹, in the sums of absolute values.
    let length = |g: &[Int]| integral::height(g) + g.len().ilog2() as usize + 1;
    let bits = degree * length(&integers) + (degree - 1) * length(&modulus) + 1;
    monitor.admit((degree * f.len()) as f64, "coefficients", bits as f64)?;
    let mut primes = Primes::new(monitor);
    let fields = std::iter::repeat_with(|| primes.draw());
    let usable = fields.filter(|field| field.big_integer(&modulus[degree]) != 0);
    let fields: Vec<Zp> = usable.take(bits.div_ceil(29)).collect();
    let image = |field: &Zp| {
        let parts = integers
            .chunks(f.len())
            .map(|part| integral::reduce(field, part));
        let ring = Dense::new(field, monitor);
        let length = degree * (f.len() - 1) + 1;
        norm_modulo(
            &ring,
            &parts.collect::<Vec<_>>(),
            &integral::reduce(field, &modulus),
            length,
        )
    };
    let work = (fields.len() * f.len()).saturating_mul(degree.pow(2) * 256);
    let images = monitor.map_if_large(work, fields.iter().collect(), image)?;
    let crt = Crt::new(&fields);
    let weights = crt.weights_for(&vec![1; fields.len()]);
    let coefficient = |i: usize| {
        monitor.check()?;
        Ok(crt.combine(
            &Vec::from_iter(images.iter().map(|image| image[i])),
            &weights,
        ))
    };
    (0..images[0].len()).map(coefficient).collect()
}

/// The `length` coefficients of the resultant in t of `modulus` and Σ `parts[i]`·tⁱ, from its values.
fn norm_modulo(
    ring: &Dense<Zp>,
    parts: &[Vec<i32>],
    modulus: &[i32],
    length: usize,
) -> Result<Vec<i32>> {
    let field = ring.field;
    let nodes: Vec<i32> = (0..length as i64).map(|node| field.integer(node)).collect();
    let values = parts.iter().map(|part| ring.evaluate_many(part, &nodes));
    let values = values.collect::<Result<Vec<_>>>()?;
    let scale = field.pow(&modulus[parts.len()], &(parts.len() - 1).into());
    let monic = ring.monic(modulus);
    let mut norms = Vec::new();
    for node in 0..length {
        let element = ring.trimmed(values.iter().map(|values| values[node]).collect());
        norms.push(field.mul(&scale, &product_at_roots(ring, monic.clone(), element)?));
    }
    let norm = Interpolator::new(ring, &nodes)?.through(ring, &norms)?;
    Ok(ring.padded(norm, length))
}

/// The product of the values of `g` at the roots of the monic `f`, by Euclid's algorithm.
fn product_at_roots(ring: &Dense<Zp>, mut f: Vec<i32>, mut g: Vec<i32>) -> Result<i32> {
    let field = ring.field;
    let mut product = 1;
    while f.len() > 1 {
        let Some(lead) = g.last() else {
            return Ok(0);
        };
        product = field.mul(&product, &field.pow(lead, &(f.len() - 1).into()));
        if f.len().is_multiple_of(2) && g.len().is_multiple_of(2) {
            product = field.neg(&product);
        }
        let monic = ring.monic(&g);
        g = ring.rem(&f, &monic)?;
        f = monic;
    }
    Ok(product)
}

/// The factors of `f` that belong to some factors of its norm.
struct Gcds<'a> {
    f: &'a Polynomial,
    x: usize,
    shift: i64,
    norms: Vec<Vec<Scalar>>,
    /// Of the number field over QQ.
    dimension: usize,
}

impl Problem for Gcds<'_> {
    type Answer = Vec<Polynomial>;

    fn image<F: Linear>(
        &mut self,
        ring: &Dense<F>,
        residue: &Residue,
    ) -> Result<Vec<Sparse<F::Elem>>> {
        let field = ring.field;
        let variables = self.f.ring().variables();
        let f = ring.trimmed(residue.map(field, &self.f.to_univariate(self.x))?);
        let generator = residue.map(field, &[Scalar::generator()])?.remove(0);
        let offset = field.mul(&field.integer(self.shift), &generator);
        let mut factors = Vec::new();
        for norm in &self.norms {
            let shifted = translated(ring, &residue.map(field, norm)?, &offset)?;
            let factor = ring.gcd(&f, &shifted)?;
            if (factor.len() - 1) * self.dimension != norm.len() - 1 {
                return Err(Error::UnluckyPrime);
            }
            let powers = (0..factor.len() as u32).map(|e| monomial::power(variables, self.x, e));
            factors.push(Sparse {
                monomials: Monomials::collect(variables, powers),
                coefficients: factor,
            });
        }
        Ok(factors)
    }

    fn confirm(&self, found: Vec<Polynomial>, monitor: &Monitor) -> Result<Option<Self::Answer>> {
        with_last_factor(self.f, found, monitor)
    }
}
