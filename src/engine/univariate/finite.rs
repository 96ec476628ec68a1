//! Factoring over a finite field: by degrees through the Frobenius map, then by Cantor and Zassenhaus.
//!
//! Chance decides only how long this takes.

use super::Dense;
use crate::engine::Result;
use crate::engine::arith::Nat;
use crate::engine::arith::integer::BitTest;
use crate::engine::linalg::Linear;

/// How many degrees share one gcd, which costs far more than a product.
const DEGREES_PER_GCD: usize = 8;

/// The map g ↦ g^q modulo a polynomial. It is linear, so its matrix applies it.
struct Frobenius<F: Linear> {
    rows: Vec<Vec<F::Elem>>,
}

impl<F: Linear> Frobenius<F> {
    fn new(ring: &Dense<F>, f: &[F::Elem]) -> Result<Self> {
        let degree = f.len() - 1;
        let quotient = ring.modulo(f)?;
        ring.monitor
            .reserve((degree as f64).powi(2) * size_of::<F::Elem>() as f64)?;
        let step = quotient.pow(&ring.linear(&ring.field.zero()), &size(ring))?;
        Ok(Frobenius {
            rows: quotient
                .powers(&step, degree - 1)?
                .into_iter()
                .map(|row| ring.padded(row, degree))
                .collect(),
        })
    }

    fn apply(&self, ring: &Dense<F>, g: &[F::Elem]) -> Vec<F::Elem> {
        ring.trimmed(ring.field.combination(
            self.rows.len(),
            g.iter().zip(self.rows.iter().map(Vec::as_slice)),
        ))
    }
}

fn size<F: Linear>(ring: &Dense<F>) -> Nat {
    ring.field.size().expect("the field is finite")
}

/// The irreducible factors of a monic squarefree polynomial.
pub fn factor<F: Linear>(ring: &Dense<F>, f: &[F::Elem]) -> Result<Vec<Vec<F::Elem>>> {
    let frobenius = Frobenius::new(ring, f)?;
    let mut factors = Vec::new();
    for (product, degree) in by_degree(ring, f, &frobenius)? {
        factors.extend(split(ring, product, degree, |g| frobenius.apply(ring, g))?);
    }
    Ok(factors)
}

/// The degrees of the irreducible factors of a monic squarefree polynomial, with repeats.
pub fn factor_degrees<F: Linear>(ring: &Dense<F>, f: &[F::Elem]) -> Result<Vec<usize>> {
    let products = by_degree(ring, f, &Frobenius::new(ring, f)?)?;
    Ok(products
        .into_iter()
        .flat_map(|(product, degree)| vec![degree; (product.len() - 1) / degree])
        .collect())
}

pub fn is_irreducible<F: Linear>(ring: &Dense<F>, f: &[F::Elem]) -> Result<bool> {
    Ok(ring.gcd(f, &ring.derivative(f))?.len() == 1
        && factor_degrees(ring, &ring.monic(f))?.len() == 1)
}

/// The distinct roots of a nonzero polynomial, ascending.
pub fn roots<F: Linear>(ring: &Dense<F>, f: &[F::Elem]) -> Result<Vec<F::Elem>> {
    if f.len() < 2 {
        return Ok(Vec::new());
    }
    let x = ring.linear(&ring.field.zero());
    let product = ring.gcd(f, &ring.sub(&ring.modulo(f)?.pow(&x, &size(ring))?, &x))?;
    let mut roots: Vec<_> = split(ring, product, 1, <[_]>::to_vec)?
        .iter()
        .map(|g| ring.field.neg(&g[0]))
        .collect();
    roots.sort();
    Ok(roots)
}

/// The irreducible factors of degree one and two of a monic squarefree polynomial, without finding the others.
pub fn small_factors<F: Linear>(ring: &Dense<F>, f: &[F::Elem]) -> Result<Vec<Vec<F::Elem>>> {
    let x = ring.linear(&ring.field.zero());
    let product = ring.gcd(
        f,
        &ring.sub(&ring.modulo(f)?.pow(&x, &size(ring).sqr())?, &x),
    )?;
    if product.len() > 1 {
        factor(ring, &product)
    } else {
        Ok(Vec::new())
    }
}

/// The product of the factors of each degree d, which are those that divide x^(q^d) − x and are left.
fn by_degree<F: Linear>(
    ring: &Dense<F>,
    f: &[F::Elem],
    frobenius: &Frobenius<F>,
) -> Result<Vec<(Vec<F::Elem>, usize)>> {
    let x = ring.linear(&ring.field.zero());
    let quotient = ring.modulo(f)?;
    let mut products = Vec::new();
    let mut rest = f.to_vec();
    let mut power = x.clone();
    let mut degree = 0;
    while 2 * (degree + 1) < rest.len() {
        let mut differences = Vec::new();
        let mut together = ring.one();
        while differences.len() < DEGREES_PER_GCD && 2 * (degree + 1) < rest.len() {
            (power, degree) = (frobenius.apply(ring, &power), degree + 1);
            let difference = ring.sub(&power, &x);
            together = quotient.mul(&together, &difference)?;
            differences.push((difference, degree));
        }
        let mut found = ring.gcd(&together, &rest)?;
        rest = ring.div(&rest, &found)?;
        for (difference, degree) in differences {
            let product = ring.gcd(&difference, &found)?;
            if product.len() > 1 {
                found = ring.div(&found, &product)?;
                products.push((product, degree));
            }
        }
    }
    if let Some(degree @ 1..) = rest.len().checked_sub(1) {
        products.push((rest, degree));
    }
    Ok(products)
}

/// Splits a product of distinct irreducibles of one degree. The trace of a random element is a random element of
/// the field modulo each of them, and a test that half of the field passes tells two apart.
fn split<F: Linear>(
    ring: &Dense<F>,
    product: Vec<F::Elem>,
    degree: usize,
    frobenius: impl Fn(&[F::Elem]) -> Vec<F::Elem>,
) -> Result<Vec<Vec<F::Elem>>> {
    let size = size(ring);
    let mut rng = ring.monitor.rng();
    let mut pending = vec![product];
    let mut factors = Vec::new();
    while let Some(f) = pending.pop() {
        if f.len() <= degree + 1 {
            factors.extend((f.len() > 1).then_some(f));
            continue;
        }
        let random = ring.trimmed((1..f.len()).map(|_| ring.field.random(&mut rng)).collect());
        let mut trace = random.clone();
        for _ in 1..degree {
            trace = ring.add(&ring.rem(&frobenius(&trace), &f)?, &random);
        }
        let quotient = ring.modulo(&f)?;
        let test = if size.bit(0) {
            ring.sub(&quotient.pow(&trace, &(&size >> 1))?, &ring.one())
        } else {
            (2..size.bit_len()).try_fold(trace.clone(), |sum, _| {
                quotient.mul(&sum, &sum).map(|s| ring.add(&s, &trace))
            })?
        };
        let part = ring.gcd(&f, &test)?;
        pending.extend([ring.div(&f, &part)?, part]);
    }
    Ok(factors)
}
