//! Sorts the factors of a polynomial over GF(q) by degree, in baby steps and giant steps
//! [Kaltofen Shoup 1998].
//!
//! An irreducible polynomial divides x^(qᵃ) − x^(qᵇ) if its degree divides a − b. The baby steps are
//! these powers for b < l, and the giant steps those for a = l, 2l, …. So the product of one giant
//! step's differences from all baby steps finds l degrees with one gcd.

use super::compose::Composer;
use super::dense::{Dense, Poly};
use super::division::Modulus;
use crate::engine::Result;
use crate::engine::arith::Nat;
use crate::engine::arith::integer::BitTest;
use crate::engine::linalg::Linear;

/// A gcd costs about as much as this many products, so as many degrees share one.
const DEGREES_PER_GCD: usize = 32;

/// The product of all irreducible factors of one degree.
pub struct SameDegree<E> {
    pub product: Vec<E>,
    pub degree: usize,
}

impl<E> SameDegree<E> {
    pub fn count(&self) -> usize {
        (self.product.len() - 1) / self.degree
    }
}

/// How far a search is to go.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Until {
    FirstFactor,
    AllFactors,
}

pub fn field_size<F: Linear>(ring: &Dense<F>) -> Nat {
    ring.field.size().expect("the field is finite")
}

/// x^q modulo a polynomial of positive degree.
pub fn frobenius<F: Linear>(ring: &Dense<F>, f: &[F::Elem]) -> Result<Poly<F>> {
    ring.modulo(f)?.pow(&ring.x(), &field_size(ring))
}

/// The factors of a monic squarefree `f`, by ascending degree. `frobenius` is x^q modulo it.
pub fn by_degree<F: Linear>(
    ring: &Dense<F>,
    f: &[F::Elem],
    frobenius: &[F::Elem],
    until: Until,
) -> Result<Vec<SameDegree<F::Elem>>> {
    let mut search = Search {
        ring,
        until,
        rest: f.to_vec(),
        reached: 1,
        found: Vec::new(),
    };
    // Roots come first, as they may be all there is.
    let linear = ring.gcd(f, &ring.sub(frobenius, &ring.x()))?;
    search.rest = ring.div(f, &linear)?;
    search.record(linear, 1);
    if search.goes_on() {
        let mut steps = Steps::new(&ring.modulo(&search.rest)?, frobenius)?;
        while search.goes_on() {
            search.run_until_shorter(&mut steps)?;
        }
    }
    let rest = std::mem::take(&mut search.rest);
    let degree = rest.len() - 1;
    if until == Until::AllFactors || search.found.is_empty() {
        search.record(rest, degree);
    }
    Ok(search.found)
}

/// Powers of x, modulo any multiple of what is left to factor.
struct Steps<E> {
    /// x^(qᵇ) for b < l.
    babies: Vec<Vec<E>>,
    /// x^(qˡ).
    stride: Vec<E>,
    /// x^(qᵃ) for the last a that was used, which is `exponent`.
    giant: Vec<E>,
    exponent: usize,
}

impl<E: Clone> Steps<E> {
    fn new<F: Linear<Elem = E>>(modulus: &Modulus<F>, frobenius: &[E]) -> Result<Self> {
        let ring = modulus.ring;
        let count = (modulus.degree() / 2).isqrt().max(2);
        let size = field_size(ring);
        let first = modulus.rem(frobenius)?;
        // In a small field, a power takes fewer products than a substitution.
        let by_powers = size.bit_len() <= 1 + (modulus.degree() / count).isqrt();
        let composer = (!by_powers)
            .then(|| Composer::new(modulus, &first, count - 1))
            .transpose()?;
        let mut babies = vec![ring.x()];
        let mut next = first;
        while babies.len() < count {
            let after = match &composer {
                Some(composer) => composer.apply(&next)?,
                None => modulus.pow(&next, &size)?,
            };
            babies.push(std::mem::replace(&mut next, after));
        }
        Ok(Steps {
            babies,
            stride: next,
            giant: ring.x(),
            exponent: 0,
        })
    }

    fn reduce<F: Linear<Elem = E>>(&mut self, modulus: &Modulus<F>) -> Result<()> {
        for power in self
            .babies
            .iter_mut()
            .chain([&mut self.stride, &mut self.giant])
        {
            *power = modulus.rem(power)?;
        }
        Ok(())
    }
}

struct Search<'a, F: Linear> {
    ring: &'a Dense<'a, F>,
    until: Until,
    /// It has no factor of a degree up to `reached`.
    rest: Poly<F>,
    reached: usize,
    found: Vec<SameDegree<F::Elem>>,
}

impl<F: Linear> Search<'_, F> {
    fn may_split_beyond(&self, degree: usize) -> bool {
        2 * (degree + 1) < self.rest.len()
    }

    fn goes_on(&self) -> bool {
        self.may_split_beyond(self.reached)
            && (self.until == Until::AllFactors || self.found.is_empty())
    }

    fn record(&mut self, product: Poly<F>, degree: usize) {
        if product.len() > 1 {
            self.found.push(SameDegree { product, degree });
        }
    }

    /// Takes giant steps until so much is found that new tables for the rest pay.
    fn run_until_shorter(&mut self, steps: &mut Steps<F::Elem>) -> Result<()> {
        let ring = self.ring;
        let modulus = ring.modulo(&self.rest)?;
        steps.reduce(&modulus)?;
        let count = steps.babies.len();
        let negated = steps
            .babies
            .iter()
            .map(|baby| modulus.multiplier(&ring.neg(baby)));
        let negated = negated.collect::<Result<Vec<_>>>()?;
        let uses = (modulus.degree() / 2 - steps.exponent).div_ceil(count);
        let mut composer = None;
        while self.goes_on() && 5 * self.rest.len() > 3 * modulus.degree() {
            let progress = || {
                format!(
                    "factoring: degree {} of {}",
                    self.reached,
                    self.rest.len() / 2
                )
            };
            ring.monitor.report(progress);
            let mut giants = Vec::new();
            let mut differences = ring.one();
            while giants.is_empty()
                || giants.len() * count < DEGREES_PER_GCD.min(self.reached)
                    && self.may_split_beyond(steps.exponent)
            {
                steps.giant = match &mut composer {
                    _ if steps.exponent == 0 => steps.stride.clone(),
                    Some(composer) => Composer::apply(composer, &steps.giant)?,
                    none => {
                        let composer = Composer::new(&modulus, &steps.stride, uses.div_ceil(2))?;
                        none.insert(composer).apply(&steps.giant)?
                    }
                };
                steps.exponent += count;
                let giant = modulus.multiplier(&steps.giant)?;
                for baby in &negated {
                    differences = modulus.mul_by(&differences, &[&giant, baby])?;
                }
                giants.push(steps.giant.clone());
            }
            let found = ring.gcd(&self.rest, &differences)?;
            self.rest = ring.div(&self.rest, &found)?;
            self.sort(found, &giants, steps)?;
            self.reached = steps.exponent;
        }
        Ok(())
    }

    /// Tells apart the degrees in `mixed`, which the latest `giants` have found.
    fn sort(
        &mut self,
        mut mixed: Poly<F>,
        giants: &[Poly<F>],
        steps: &Steps<F::Elem>,
    ) -> Result<()> {
        let ring = self.ring;
        let mut degree = steps.exponent - giants.len() * steps.babies.len();
        for (giant, baby) in itertools::iproduct!(giants, steps.babies.iter().rev()) {
            degree += 1;
            if mixed.len() <= 2 * degree {
                break;
            }
            let product = ring.gcd(&ring.sub(giant, baby), &mixed)?;
            mixed = ring.div(&mixed, &product)?;
            self.record(product, degree);
        }
        let degree = mixed.len() - 1;
        self.record(mixed, degree);
        Ok(())
    }
}
