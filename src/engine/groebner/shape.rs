//! Writes an algebra as polynomials in one element, from the sequences that a random linear form
//! sees [Wiedemann 1986].
//!
//! For a form ℓ and an element t with minimal polynomial f, the series Σ ℓ(g·tⁱ)/xⁱ⁺¹ is a fraction
//! N_g/f. If f has the algebra's dimension as its degree, every g is a polynomial in t, namely
//! N_g/N_1 modulo f.

use super::{Algebra, F4, Multiplication};
use crate::engine::linalg::Linear;
use crate::engine::poly::{Monomials, Order, Table, monomial};
use crate::engine::univariate::Dense;
use crate::engine::{Monitor, Result};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// How many steps are taken between two meetings of the threads.
const STRETCH: usize = 64;

/// An algebra that one element t generates.
pub struct Parametrisation<E> {
    /// The minimal polynomial of t, whose degree is the dimension.
    pub polynomial: Vec<E>,
    /// N_1, which is coprime to the polynomial.
    denominator: Vec<E>,
    /// A constant multiple of its inverse modulo the polynomial.
    reciprocal: Vec<E>,
    /// N_g for each element asked about.
    numerators: Vec<Vec<E>>,
}

/// Vectors that are each one step further than the last.
struct Walk<E> {
    /// Whether they are the forms ℓ(tⁱ·), rather than the powers tⁱ.
    of_forms: bool,
    vectors: Vec<Vec<E>>,
    steps_left: usize,
}

impl<E: Clone + Send + Sync> Parametrisation<E> {
    /// For an algebra of positive dimension whose first basis vector is 1. `None` if the element
    /// does not generate it, or if the form was unlucky.
    pub fn new<F: Linear<Elem = E>>(
        field: &F,
        by_element: &Multiplication<E>,
        elements: &[Vec<E>],
        monitor: &Monitor,
    ) -> Result<Option<Self>> {
        let ring = Dense::new(field, monitor);
        let dimension = by_element.size();
        let elements: Vec<Vec<E>> = elements.iter().map(|g| ring.trimmed(g.clone())).collect();
        let mut rng = monitor.rng();
        let mut forms = Walk {
            of_forms: true,
            vectors: vec![(0..dimension).map(|_| field.random(&mut rng)).collect()],
            steps_left: 2 * dimension,
        };
        // ℓ(t^(i+j)) is the form ℓ(tⁱ·) applied to tʲ, so a second thread can take half the steps.
        let has_helper = monitor.threads_for(STRETCH * by_element.cost() / 8) > 1;
        let mut powers = Walk {
            of_forms: false,
            vectors: vec![ring.one()],
            steps_left: if has_helper { dimension } else { 0 },
        };
        let mut of_one = Vec::new();
        let mut sequences = vec![Vec::new(); elements.len()];
        let mut next_look = STRETCH;
        while of_one.len() < 2 * dimension {
            monitor
                .report(|| format!("changing order: step {} of {}", of_one.len(), 2 * dimension));
            // A short recurrence shows early that the element generates too little.
            if of_one.len() >= next_look && next_look <= dimension / 2 {
                let [recurrence, _] = ring.recurrence(&of_one)?;
                if 2 * recurrence.len() + STRETCH / 2 <= of_one.len() {
                    return Ok(None);
                }
                next_look *= 2;
            }
            let steps = STRETCH.min(2 * dimension - of_one.len());
            advance(&ring, by_element, [&mut forms, &mut powers], steps)?;
            for form in forms.take_passed() {
                of_one.push(field.dot(&powers.vectors[0], &form));
                for (sequence, element) in sequences.iter_mut().zip(&elements) {
                    if sequence.len() < dimension {
                        sequence.push(field.dot(element, &form));
                    }
                }
            }
            for power in powers.take_passed() {
                of_one.push(field.dot(&power, &forms.vectors[0]));
            }
        }
        let [polynomial, reciprocal] = ring.recurrence(&of_one)?;
        if polynomial.len() <= dimension {
            return Ok(None);
        }
        let numerator = |sequence: &Vec<E>| ring.numerator(sequence, &polynomial);
        Ok(Some(Parametrisation {
            denominator: numerator(&of_one)?,
            numerators: sequences.iter().map(numerator).collect::<Result<_>>()?,
            reciprocal,
            polynomial,
        }))
    }

    /// Each element times `scale`, as a polynomial in t.
    pub fn coordinates<F: Linear<Elem = E>>(
        &self,
        ring: &Dense<F>,
        scale: &[E],
    ) -> Result<Vec<Vec<E>>> {
        let quotient = ring.modulo(&self.polynomial)?;
        let [constant] = &quotient.mul(&self.denominator, &self.reciprocal)?[..] else {
            unreachable!("the recurrence is minimal")
        };
        let inverse = ring
            .field
            .scaled(&ring.field.inv(constant), &self.reciprocal);
        let factor = quotient.mul(&inverse, scale)?;
        let coordinate = |numerator: &Vec<E>| quotient.mul(numerator, &factor);
        self.numerators.iter().map(coordinate).collect()
    }
}

impl<E> Walk<E> {
    /// All vectors but the last.
    fn take_passed(&mut self) -> Vec<Vec<E>> {
        self.vectors.drain(..self.vectors.len() - 1).collect()
    }
}

/// Takes so many steps in all. The two kinds differ in cost, so each thread takes what it gets to.
fn advance<F: Linear>(
    ring: &Dense<F>,
    by_element: &Multiplication<F::Elem>,
    walks: [&mut Walk<F::Elem>; 2],
    steps: usize,
) -> Result<()> {
    let taken = AtomicUsize::new(0);
    let walks = walks.into_iter().filter(|walk| walk.steps_left > 0);
    ring.monitor.map(walks.collect(), |walk| {
        while walk.steps_left > 0 && taken.fetch_add(1, Relaxed) < steps {
            ring.monitor.check()?;
            let last = &walk.vectors[walk.vectors.len() - 1];
            let next = if walk.of_forms {
                by_element.pull_back(ring.field, last)
            } else {
                by_element.apply(ring.field, &ring.padded(last.clone(), by_element.size()))
            };
            walk.vectors.push(next);
            walk.steps_left -= 1;
        }
        Ok(())
    })?;
    Ok(())
}

/// The basis `[f(v), w − g(v), …]`, if the powers of the smallest variable v are seen to be the
/// normal set.
pub fn basis<F: Linear>(
    f4: &mut F4<F>,
    algebra: &Algebra<F>,
    order: &Order,
) -> Result<Option<Table<F::Elem>>> {
    let field = f4.field;
    let n = order.variables();
    let dimension = algebra.dimension();
    let power = |variable: usize, exponent: usize| monomial::power(n, variable, exponent as u32);
    let ascending: Vec<usize> = order.ranking().into_iter().rev().collect();
    let [smallest, next, ..] = ascending[..] else {
        return Ok(None);
    };
    if dimension == 0
        || order
            .compare(&power(smallest, dimension), &power(next, 1))
            .is_gt()
    {
        return Ok(None);
    }
    let by_smallest = algebra.by_variable(f4, smallest)?;
    let variables = algebra.variables();
    // A form loses each factor of the polynomial with a chance of about 1/q, so small fields get
    // more tries.
    for _ in 0..field.draws_for(8) {
        let Some(found) = Parametrisation::new(field, &by_smallest, &variables, f4.monitor)? else {
            continue;
        };
        let coordinates = found.coordinates(&Dense::new(field, f4.monitor), &[field.one()])?;
        let mut monomials = Monomials::collect(n, (0..=dimension).map(|e| power(smallest, e)));
        let mut rows = vec![(0..).zip(found.polynomial).collect::<Vec<_>>()];
        for &variable in &ascending[1..] {
            let tail = (0..).zip(coordinates[variable].iter().map(|c| field.neg(c)));
            rows.push(
                tail.chain([(monomials.len() as u32, field.one())])
                    .collect(),
            );
            monomials.push(&power(variable, 1));
        }
        return Ok(Some(Table::from_terms(field, order, &monomials, rows)));
    }
    Ok(None)
}
