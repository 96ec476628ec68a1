//! Factoring over a finite field: by `degrees`, and then at random [Cantor Zassenhaus 1981].
//!
//! Chance decides only how long this takes.

use super::compose::Composer;
use super::degrees::{SameDegree, Until, by_degree, field_size, frobenius};
use super::dense::{Dense, Poly};
use super::division::Modulus;
use crate::engine::Result;
use crate::engine::arith::integer::BitTest;
use crate::engine::linalg::Linear;

/// A monic squarefree polynomial whose factors are sorted by degree, but not yet told apart.
pub struct Sorted<E> {
    /// x^q modulo the polynomial.
    frobenius: Vec<E>,
    products: Vec<SameDegree<E>>,
}

impl<E: Clone> Sorted<E> {
    pub fn new<F: Linear<Elem = E>>(ring: &Dense<F>, f: &[E]) -> Result<Self> {
        let frobenius = if f.len() > 1 {
            frobenius(ring, f)?
        } else {
            Vec::new()
        };
        Ok(Sorted {
            products: by_degree(ring, f, &frobenius, Until::AllFactors)?,
            frobenius,
        })
    }

    /// The degrees of the irreducible factors, with repeats.
    pub fn degrees(&self) -> impl Iterator<Item = usize> {
        let products = self.products.iter();
        products.flat_map(|same| std::iter::repeat_n(same.degree, same.count()))
    }

    /// The irreducible factors, by ascending degree.
    pub fn split<F: Linear<Elem = E>>(self, ring: &Dense<F>) -> Result<Vec<Vec<E>>> {
        let mut factors = Vec::new();
        for same in self.products {
            factors.extend(split(ring, same, &self.frobenius)?);
        }
        Ok(factors)
    }
}

/// The irreducible factors of a monic squarefree polynomial.
pub fn factor<F: Linear>(ring: &Dense<F>, f: &[F::Elem]) -> Result<Vec<Poly<F>>> {
    if f.len() == 2 {
        return Ok(vec![f.to_vec()]);
    }
    Sorted::new(ring, f)?.split(ring)
}

pub fn is_irreducible<F: Linear>(ring: &Dense<F>, f: &[F::Elem]) -> Result<bool> {
    if f.len() < 2 || ring.gcd(f, &ring.derivative(f))?.len() > 1 {
        return Ok(false);
    }
    let f = ring.monic(f);
    let found = by_degree(ring, &f, &frobenius(ring, &f)?, Until::FirstFactor)?;
    Ok(found[0].degree == f.len() - 1)
}

/// The distinct roots of a nonzero polynomial, in the ascending order of their exported form.
pub fn roots<F: Linear>(ring: &Dense<F>, f: &[F::Elem]) -> Result<Vec<F::Elem>> {
    if f.len() < 2 {
        return Ok(Vec::new());
    }
    let linear = SameDegree {
        product: ring.gcd(f, &ring.sub(&frobenius(ring, f)?, &ring.x()))?,
        degree: 1,
    };
    let factors = split(ring, linear, &ring.x())?;
    let mut roots: Vec<_> = factors.iter().map(|g| ring.field.neg(&g[0])).collect();
    roots.sort_by_cached_key(|root| ring.field.export(root));
    Ok(roots)
}

/// The irreducible factors of degree one and two of a monic squarefree polynomial, without finding
/// the others.
pub fn small_factors<F: Linear>(ring: &Dense<F>, f: &[F::Elem]) -> Result<Vec<Poly<F>>> {
    let power = ring.modulo(f)?.pow(&ring.x(), &field_size(ring).sqr())?;
    factor(ring, &ring.gcd(f, &ring.sub(&power, &ring.x()))?)
}

/// A product that is still to be split, and a polynomial that is constant modulo each factor.
struct Pending<E> {
    product: Vec<E>,
    trace: Vec<E>,
}

/// The factors are told apart by the values of a trace, and those by tests that half of the field
/// passes.
fn split<F: Linear>(
    ring: &Dense<F>,
    SameDegree { product, degree }: SameDegree<F::Elem>,
    frobenius: &[F::Elem],
) -> Result<Vec<Poly<F>>> {
    let mut rng = ring.monitor.rng();
    let mut factors = Vec::new();
    let trace = if degree == 1 { ring.x() } else { Vec::new() };
    let mut pending = vec![Pending { product, trace }];
    while let Some(Pending { product, trace }) = pending.pop() {
        if product.len() <= degree + 1 {
            factors.extend((product.len() > 1).then_some(product));
            continue;
        }
        let modulus = ring.modulo(&product)?;
        let mut trace = modulus.rem(&trace)?;
        while trace.len() <= 1 {
            let random = (0..modulus.degree()).map(|_| ring.field.random(&mut rng));
            trace = trace_of(&modulus, ring.trimmed(random.collect()), frobenius, degree)?;
        }
        let part = loop {
            let test = halving_test(&modulus, &trace, ring.field.random(&mut rng))?;
            let part = ring.gcd(&product, &test)?;
            if (2..product.len()).contains(&part.len()) {
                break part;
            }
        };
        for product in [ring.div(&product, &part)?, part] {
            let trace = trace.clone();
            pending.push(Pending { product, trace });
        }
    }
    Ok(factors)
}

/// A polynomial that vanishes where `value` is in a half of the field, which `choice` selects.
fn halving_test<F: Linear>(
    modulus: &Modulus<F>,
    value: &[F::Elem],
    choice: F::Elem,
) -> Result<Poly<F>> {
    let ring = modulus.ring;
    let size = field_size(ring);
    if size.bit(0) {
        let character = modulus.pow(&ring.add(value, &[choice]), &(size >> 1))?;
        return Ok(ring.sub(&character, &ring.one()));
    }
    // The trace to GF(2).
    let multiple = ring.trimmed(ring.field.scaled(&choice, value));
    let mut sum = multiple.clone();
    for _ in 2..size.bit_len() {
        sum = ring.add(&modulus.mul(&sum, &sum)?, &multiple);
    }
    Ok(sum)
}

/// The sum of the first `count` images of `g` under the Frobenius map, by doubling the number of
/// terms [von zur Gathen Shoup 1992].
fn trace_of<F: Linear>(
    modulus: &Modulus<F>,
    g: Poly<F>,
    frobenius: &[F::Elem],
    count: usize,
) -> Result<Poly<F>> {
    let ring = modulus.ring;
    let mut sum = Vec::new();
    // The sum of 2ⁱ terms, and the image of x under as many maps.
    let mut block = g;
    let mut power = modulus.rem(frobenius)?;
    for bit in 0..=count.ilog2() {
        let composer = Composer::new(modulus, &power, 2)?;
        if count >> bit & 1 == 1 {
            sum = ring.add(&composer.apply(&sum)?, &block);
        }
        if bit < count.ilog2() {
            block = ring.add(&composer.apply(&block)?, &block);
            power = composer.apply(&power)?;
        }
    }
    Ok(sum)
}
