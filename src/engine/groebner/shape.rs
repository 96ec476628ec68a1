//! Writes an algebra as polynomials in one element, from the sequences that a random linear form
//! sees [Wiedemann 1986].
//!
//! For a form ℓ and an element t with minimal polynomial f, the series Σ ℓ(g·tⁱ)/xⁱ⁺¹ is a fraction
//! N_g/f. If f has the algebra's dimension as its degree, every g is a polynomial in t, namely
//! N_g/N_1 modulo f.

use super::relations::{Relations, probes_for};
use super::{Algebra, F4, Multiplication};
use crate::engine::linalg::Linear;
use crate::engine::poly::{Monomials, Order, Table, monomial};
use crate::engine::univariate::Dense;
use crate::engine::{Monitor, Result};

/// How many steps are taken between two meetings of the threads.
const STRETCH: usize = 32;

/// An algebra that one element t generates.
#[derive(Clone)]
pub struct Parametrisation<E> {
    /// The minimal polynomial of t, whose degree is the dimension.
    pub polynomial: Vec<E>,
    /// N_1, and its inverse modulo the polynomial.
    pub of_one: Vec<E>,
    reciprocal: Vec<E>,
    /// N_g for each element asked about.
    numerators: Vec<Vec<E>>,
}

/// The forms ℓ(tⁱ·), one after another.
struct Walk<E> {
    next: Vec<E>,
    /// For each step so far, its values at the probes, at 1, and at the elements asked about.
    values: Vec<Vec<E>>,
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
        let mut rng = monitor.rng();
        let random = |_| {
            (0..by_element.size())
                .map(|_| field.random(&mut rng))
                .collect()
        };
        let walks = monitor.threads_for(STRETCH * by_element.cost() / 4).min(2);
        let forms = (0..walks).map(random).collect();
        let found = Self::seen_by(field, forms, by_element, elements, monitor)?;
        Ok(found.filter(|found| found.polynomial.len() > by_element.size()))
    }

    /// For the quotient of the algebra that one form or two can see. Elements that are no
    /// polynomials in t there get meaningless coordinates.
    pub fn seen_by<F: Linear<Elem = E>>(
        field: &F,
        forms: Vec<Vec<E>>,
        by_element: &Multiplication<E>,
        elements: &[Vec<E>],
        monitor: &Monitor,
    ) -> Result<Option<Self>> {
        let ring = Dense::new(field, monitor);
        let dimension = by_element.size();
        let mut rng = monitor.rng();
        let mut random = || (0..dimension).map(|_| field.random(&mut rng)).collect();
        let probes = probes_for(by_element.cost(), dimension);
        let mut watched: Vec<Vec<E>> = (0..probes).map(|_| random()).collect();
        watched.push(ring.one());
        watched.extend(elements.iter().map(|g| ring.trimmed(g.clone())));
        let watched: Vec<&[E]> = watched.iter().map(Vec::as_slice).collect();

        let count = forms.len();
        let start = |next| Walk {
            next,
            values: Vec::new(),
        };
        let mut walks: Vec<_> = forms.into_iter().map(start).collect();
        let mut relations = Relations::new(field, count, probes);
        while !relations.are_settled(dimension) {
            monitor.report(|| format!("changing order: {} of {dimension}", relations.rank()));
            let step = relations.positions() / count;
            if step == walks[0].values.len() {
                let steps = if count == 1 { 1 } else { STRETCH };
                let advance = |walk: &mut Walk<E>| walk.advance(&ring, by_element, &watched, steps);
                monitor.map(walks.iter_mut().collect(), advance)?;
            }
            for walk in &walks {
                relations.push(field, &walk.values[step][..probes]);
            }
        }
        if relations.rank() == 0 {
            return Ok(None);
        }
        let series = Series::new(&ring, &relations, &walks);
        let polynomial = series.denominator()?;
        let of_one = series.numerator(probes)?;
        let Some(reciprocal) = ring.inverse_modulo(&of_one, &polynomial)? else {
            return Ok(None);
        };
        let numerators = (probes + 1..watched.len()).map(|place| series.numerator(place));
        Ok(Some(Parametrisation {
            numerators: numerators.collect::<Result<_>>()?,
            of_one,
            reciprocal,
            polynomial,
        }))
    }

    /// Takes away the elements from this one on.
    pub fn split_off(&mut self, first: usize) -> Self {
        let numerators = self.numerators.split_off(first);
        Parametrisation {
            numerators,
            ..self.clone()
        }
    }

    /// Each element times `scale`, as a polynomial in t.
    pub fn coordinates<F: Linear<Elem = E>>(
        &self,
        ring: &Dense<F>,
        scale: &[E],
    ) -> Result<Vec<Vec<E>>> {
        let quotient = ring.modulo(&self.polynomial)?;
        let factor = quotient.multiplier(&quotient.mul(&self.reciprocal, scale)?)?;
        let coordinate = |numerator: &Vec<E>| quotient.mul_by(numerator, &[&factor]);
        self.numerators.iter().map(coordinate).collect()
    }
}

impl<E: Clone + Send + Sync> Walk<E> {
    fn advance<F: Linear<Elem = E>>(
        &mut self,
        ring: &Dense<F>,
        by_element: &Multiplication<E>,
        watched: &[&[E]],
        steps: usize,
    ) -> Result<()> {
        for _ in 0..steps {
            ring.monitor.check()?;
            let mut values = ring.field.zeros(watched.len());
            ring.field.dots(watched, &self.next, &mut values);
            self.values.push(values);
            self.next = by_element.pull_back(ring.field, &self.next);
        }
        Ok(())
    }
}

/// The first walk's series as fractions, from the relations among one walk or two.
///
/// The matrix of the relations takes the walks' series to polynomials, so Cramer's rule applies.
struct Series<'a, F: Linear> {
    ring: &'a Dense<'a, F>,
    matrix: Vec<Vec<Vec<F::Elem>>>,
    walks: &'a [Walk<F::Elem>],
}

impl<'a, F: Linear> Series<'a, F> {
    fn new(
        ring: &'a Dense<'a, F>,
        relations: &Relations<F::Elem>,
        walks: &'a [Walk<F::Elem>],
    ) -> Self {
        let entry = |relation, walk| ring.trimmed(relations.polynomial(relation, walk));
        let row = |relation| (0..walks.len()).map(|walk| entry(relation, walk)).collect();
        Series {
            ring,
            matrix: (0..walks.len()).map(row).collect(),
            walks,
        }
    }

    /// The determinant with this first column.
    fn determinant(&self, column: &[Vec<F::Elem>]) -> Result<Vec<F::Elem>> {
        let Series { ring, matrix, .. } = self;
        let [upper, lower] = column else {
            return Ok(column[0].clone());
        };
        Ok(ring.sub(
            &ring.mul(upper, &matrix[1][1])?,
            &ring.mul(lower, &matrix[0][1])?,
        ))
    }

    fn denominator(&self) -> Result<Vec<F::Elem>> {
        self.determinant(
            &self
                .matrix
                .iter()
                .map(|row| row[0].clone())
                .collect::<Vec<_>>(),
        )
    }

    /// For what is watched at this place.
    fn numerator(&self, place: usize) -> Result<Vec<F::Elem>> {
        let ring = self.ring;
        let mut column = vec![Vec::new(); self.walks.len()];
        for (index, walk) in self.walks.iter().enumerate() {
            let sequence: Vec<_> = walk
                .values
                .iter()
                .map(|values| values[place].clone())
                .collect();
            for (sum, row) in column
                .iter_mut()
                .zip(&self.matrix)
                .filter(|(_, row)| !row[index].is_empty())
            {
                *sum = ring.add(sum, &ring.numerator(&sequence, &row[index])?);
            }
        }
        self.determinant(&column)
    }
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
