//! Writes an algebra as polynomials in one element, from the sequences that a random linear form sees (Wiedemann).
//!
//! For a form ℓ and an element t with minimal polynomial f, the series Σ ℓ(g·tⁱ)/xⁱ⁺¹ is a fraction N_g/f. If f has
//! the algebra's dimension as its degree, every g is a polynomial in t, namely N_g/N_1 modulo f.

use super::Multiplication;
use crate::engine::linalg::Linear;
use crate::engine::univariate::Dense;
use crate::engine::{Monitor, Result};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// How many steps are taken between two meetings of the threads.
const STRETCH: usize = 64;

pub struct Parametrisation<E> {
    /// Divides the element's minimal polynomial, and equals it unless the form was unlucky.
    pub polynomial: Vec<E>,
    /// N_1, which is coprime to the polynomial.
    denominator: Vec<E>,
    /// A constant multiple of its inverse modulo the polynomial.
    reciprocal: Vec<E>,
    /// N_g for each element asked about.
    numerators: Vec<Vec<E>>,
}

impl<E: Clone + Send + Sync> Parametrisation<E> {
    /// For an algebra of positive dimension whose first basis vector is 1.
    pub fn new<F: Linear<Elem = E>>(
        field: &F,
        by_element: &Multiplication<E>,
        elements: &[Vec<E>],
        monitor: &Monitor,
    ) -> Result<Self> {
        let ring = Dense::new(field, monitor);
        let dimension = elements[0].len();
        let mut rng = monitor.rng();
        let elements: Vec<Vec<E>> = elements
            .iter()
            .map(|element| ring.trimmed(element.clone()))
            .collect();
        // ℓ(t^(i+j)) is the form ℓ(tⁱ·) applied to tʲ, so a second thread can take up to half of the steps.
        let mut second_steps = if monitor.threads_for(STRETCH * by_element.cost() / 8) > 1 {
            dimension
        } else {
            0
        };
        let mut forms: Vec<Vec<E>> = vec![(0..dimension).map(|_| field.random(&mut rng)).collect()];
        let mut multiples = vec![ring.one()];
        let mut powers = Vec::new();
        let mut sequences = vec![Vec::new(); elements.len()];
        while powers.len() < 2 * dimension {
            monitor
                .report(|| format!("changing order: step {} of {}", powers.len(), 2 * dimension));
            let steps = STRETCH.min(2 * dimension - powers.len());
            let taken = AtomicUsize::new(0);
            let mut walks = vec![(true, &mut forms, steps)];
            walks.extend((second_steps > 0).then_some((false, &mut multiples, second_steps)));
            // The two kinds of step differ in cost, so each thread takes as many as it gets to.
            monitor.map(walks, |(is_form, walk, most)| {
                while walk.len() <= most && taken.fetch_add(1, Relaxed) < steps {
                    monitor.check()?;
                    let last = &walk[walk.len() - 1];
                    walk.push(match is_form {
                        true => by_element.pull_back(field, last),
                        false => by_element.apply(field, &ring.padded(last.clone(), dimension)),
                    });
                }
                Ok(())
            })?;
            for form in forms.drain(..forms.len() - 1) {
                powers.push(field.dot(&multiples[0], &form));
                let wanted = sequences
                    .iter_mut()
                    .zip(&elements)
                    .filter(|(sequence, _)| sequence.len() < dimension);
                wanted.for_each(|(sequence, element)| sequence.push(field.dot(element, &form)));
            }
            second_steps -= multiples.len() - 1;
            powers.extend(
                multiples
                    .drain(..multiples.len() - 1)
                    .map(|multiple| field.dot(&multiple, &forms[0])),
            );
        }
        let [polynomial, reciprocal] = ring.recurrence(&powers)?;
        let numerators = sequences
            .iter()
            .map(|sequence| ring.numerator(sequence, &polynomial))
            .collect::<Result<_>>()?;
        Ok(Parametrisation {
            denominator: ring.numerator(&powers, &polynomial)?,
            reciprocal,
            numerators,
            polynomial,
        })
    }

    /// Each element times `scale`, as a polynomial in the parameter. Right only if the degree is the dimension.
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
        self.numerators
            .iter()
            .map(|numerator| quotient.mul(numerator, &factor))
            .collect()
    }
}
