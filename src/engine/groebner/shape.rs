//! Writes an algebra as polynomials in one element, from the sequences that a random linear form sees (Wiedemann).
//!
//! For a form ℓ and an element t with minimal polynomial f, the series Σ ℓ(g·tⁱ)/xⁱ⁺¹ is a fraction N_g/f. If f has
//! the algebra's dimension as its degree, every g is a polynomial in t, namely N_g/N_1 modulo f.

use super::Multiplication;
use crate::engine::linalg::Linear;
use crate::engine::univariate::Dense;
use crate::engine::{Monitor, Result};

/// How many steps are taken between two meetings of the threads.
const STRETCH: usize = 32;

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
        let (ring, dimension, mut rng) = (Dense::new(field, monitor), elements[0].len(), monitor.rng());
        let elements: Vec<Vec<E>> = elements.iter().map(|element| ring.trimmed(element.clone())).collect();
        // ℓ(t^(i+j)) is the form ℓ(tⁱ·) applied to tʲ, so two threads can each take half of the steps.
        let both_ends = monitor.threads_for(STRETCH * by_element.cost() / 4) > 1;
        let one = (0..dimension).map(|i| field.integer((i == 0).into())).collect();
        let mut ends: Vec<(bool, Vec<E>)> = vec![(true, (0..dimension).map(|_| field.random(&mut rng)).collect())];
        ends.extend(both_ends.then_some((false, one)));
        let (mut powers, mut sequences) = (Vec::new(), vec![Vec::new(); elements.len()]);
        while powers.len() < 2 * dimension {
            monitor.report(|| format!("changing order: step {} of {}", powers.len(), 2 * dimension));
            let steps = STRETCH.min((2 * dimension - powers.len()) / ends.len());
            let walks = monitor.map(ends.iter_mut().collect(), |(is_form, latest)| {
                let mut walk = vec![latest.clone()];
                for i in 0..steps {
                    monitor.check()?;
                    walk.push(if *is_form {
                        by_element.pull_back(field, &walk[i])
                    } else {
                        by_element.apply(field, &walk[i])
                    });
                }
                latest.clone_from(&walk[steps]);
                Ok(walk)
            })?;
            for (i, form) in walks[0][..steps].iter().enumerate() {
                match walks.get(1) {
                    Some(elements) => {
                        powers.extend([field.dot(form, &elements[i]), field.dot(&walks[0][i + 1], &elements[i])])
                    }
                    None => powers.push(form[0].clone()),
                }
                let wanted = sequences.iter_mut().zip(&elements).filter(|(sequence, _)| sequence.len() < dimension);
                wanted.for_each(|(sequence, element)| sequence.push(field.dot(element, form)));
            }
        }
        let [polynomial, reciprocal] = ring.recurrence(&powers)?;
        let numerators =
            sequences.iter().map(|sequence| ring.numerator(sequence, &polynomial)).collect::<Result<_>>()?;
        Ok(Parametrisation { denominator: ring.numerator(&powers, &polynomial)?, reciprocal, numerators, polynomial })
    }

    /// Each element times `scale`, as a polynomial in the parameter. Right only if the degree is the dimension.
    pub fn coordinates<F: Linear<Elem = E>>(&self, ring: &Dense<F>, scale: &[E]) -> Result<Vec<Vec<E>>> {
        let quotient = ring.modulo(&self.polynomial)?;
        let [constant] = &quotient.mul(&self.denominator, &self.reciprocal)?[..] else {
            unreachable!("the recurrence is minimal")
        };
        let inverse = ring.field.scaled(&ring.field.inv(constant), &self.reciprocal);
        let factor = quotient.mul(&inverse, scale)?;
        self.numerators.iter().map(|numerator| quotient.mul(numerator, &factor)).collect()
    }
}
