//! Intersections, quotients and saturations of zero-dimensional ideals, as the annihilator of one
//! vector in several quotient algebras side by side.

use super::Ideal;
use crate::engine::groebner::{
    Algebra, F4, Generators, Kernel, Multiplication, Regular, Trace, remainders,
};
use crate::engine::linalg::{Echelon, Linear};
use crate::engine::modular::{Image, Job, Pass};
use crate::engine::poly::{Order, Polynomial, Polynomials, Support, Table};
use crate::engine::univariate::Dense;
use crate::engine::{Monitor, Result};
use std::sync::Arc;

/// What a polynomial must multiply into the ideal.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Multiples {
    /// Each of the divisors.
    AsGiven,
    /// Some power of each.
    HighPowers,
}

/// An ideal with the order in which its algebra is cheapest.
struct Operand {
    generators: Generators,
    order: Order,
}

impl Operand {
    fn new(ideal: &Ideal, monitor: &Monitor) -> Result<Self> {
        let order = ideal.convenient_order();
        Ok(Operand {
            generators: ideal.start(&order, monitor)?,
            order,
        })
    }
}

struct IntersectionJob<'a> {
    operands: Vec<Operand>,
    order: &'a Order,
}

impl Job for IntersectionJob<'_> {
    type Shape = Arc<Support>;
    type Trace = Trace;

    fn run<F: Linear>(
        &self,
        field: &F,
        pass: Pass<Trace>,
        monitor: &Monitor,
    ) -> Result<Image<Arc<Support>, F::Elem>> {
        let mut f4 = F4 {
            field,
            tracer: pass.into(),
            monitor,
        };
        let mut blocks = Vec::new();
        let mut one = Vec::new();
        for Operand { generators, order } in &self.operands {
            let algebra = generators.algebra(&mut f4, order)?;
            blocks.push(algebra.regular(&mut f4)?.by_variable);
            one.extend(algebra.one());
        }
        let blocks: Vec<_> = blocks.iter().map(Vec::as_slice).collect();
        annihilator(field, self.order, &blocks, one, monitor).map(Table::into_image)
    }
}

struct QuotientJob<'a> {
    ideal: Operand,
    divisors: Polynomials,
    multiples: Multiples,
    order: &'a Order,
}

impl Job for QuotientJob<'_> {
    type Shape = Arc<Support>;
    type Trace = Trace;

    fn run<F: Linear>(
        &self,
        field: &F,
        pass: Pass<Trace>,
        monitor: &Monitor,
    ) -> Result<Image<Arc<Support>, F::Elem>> {
        let mut f4 = F4 {
            field,
            tracer: pass.into(),
            monitor,
        };
        let algebra = self.ideal.generators.algebra(&mut f4, &self.ideal.order)?;
        let Algebra { order, basis, .. } = &algebra;
        let forms = remainders(&mut f4, order, basis, &self.divisors.import(field)?)?;
        let regular = algebra.regular(&mut f4)?;
        let mut divisors = few_generators(&regular, algebra.elements(&forms, monitor)?, monitor)?;
        if self.multiples == Multiples::HighPowers {
            for divisor in &mut divisors {
                *divisor = stable_power(&regular, divisor, monitor)?;
            }
        }
        let blocks = vec![&regular.by_variable[..]; divisors.len()];
        annihilator(field, self.order, &blocks, divisors.concat(), monitor).map(Table::into_image)
    }
}

/// `start` is an element of each algebra in turn, and `blocks` has the matrices of their variables.
fn annihilator<F: Linear>(
    field: &F,
    order: &Order,
    blocks: &[&[Multiplication<F::Elem>]],
    start: Vec<F::Elem>,
    monitor: &Monitor,
) -> Result<Table<F::Elem>> {
    let action = |variable: usize, vector: &[F::Elem]| {
        let mut product = Vec::with_capacity(vector.len());
        for by_variable in blocks {
            let matrix = &by_variable[variable];
            let element = &vector[product.len()..][..matrix.size()];
            product.append(&mut matrix.apply(field, element));
        }
        product
    };
    Kernel::new(field, order, &action, start, &[], monitor)?.basis(monitor)
}

/// Elements that generate the same ideal of the algebra. Each one widens the annihilator's
/// vectors, and a random combination or two nearly always do as well as hundreds.
fn few_generators<F: Linear>(
    regular: &Regular<F>,
    mut elements: Vec<Vec<F::Elem>>,
    monitor: &Monitor,
) -> Result<Vec<Vec<F::Elem>>> {
    if elements.len() <= 2 {
        return Ok(elements);
    }
    let field = &regular.algebra.field;
    let dimension = regular.algebra.dimension();
    let mut rng = monitor.rng();
    let mut span = Echelon::new(field, dimension);
    let mut generators = Vec::new();
    loop {
        elements = span.remainders(elements, monitor)?;
        elements.retain(|element| element.iter().any(|c| !field.is_zero(c)));
        if elements.is_empty() {
            return Ok(generators);
        }
        let factors: Vec<F::Elem> = elements.iter().map(|_| field.random(&mut rng)).collect();
        let terms = factors.iter().zip(elements.iter().map(Vec::as_slice));
        let generator = field.combination(dimension, terms);
        if span
            .insert(&regular.matrix_of(&generator, monitor)?, monitor)?
            .contains(&true)
        {
            generators.push(generator);
        }
    }
}

/// The first power of `element` that generates the same ideal as all higher ones. Its exponent is
/// the multiplicity of the root 0 of the minimal polynomial.
fn stable_power<F: Linear>(
    regular: &Regular<F>,
    element: &[F::Elem],
    monitor: &Monitor,
) -> Result<Vec<F::Elem>> {
    let field = &regular.algebra.field;
    let by_element = regular.by_element(element, monitor)?;
    let times = |vector: &[F::Elem]| by_element.apply(field, vector);
    let powers = Dense::new(field, monitor).orbit(regular.algebra.one(), times)?;
    let exponent = powers
        .polynomial
        .iter()
        .take_while(|c| field.is_zero(c))
        .count();
    let power = powers.vectors.into_iter().nth(exponent);
    Ok(power.unwrap_or_else(|| field.zeros(element.len())))
}

impl Ideal {
    /// The intersection of at least one zero-dimensional ideal, with its basis for `order`.
    pub fn finite_intersection(
        ideals: &[Ideal],
        order: &Order,
        monitor: &Monitor,
    ) -> Result<Ideal> {
        let operands = ideals.iter().map(|ideal| Operand::new(ideal, monitor));
        let job = IntersectionJob {
            operands: operands.collect::<Result<_>>()?,
            order,
        };
        Polynomials::from_job(ideals[0].ring(), order, &job, monitor).map(Ideal::from_basis)
    }

    /// For a zero-dimensional ideal.
    pub(super) fn finite_quotient(
        &self,
        divisors: &[Polynomial],
        multiples: Multiples,
        monitor: &Monitor,
    ) -> Result<Ideal> {
        let ring = self.ring();
        let ideal = Operand::new(self, monitor)?;
        let job = QuotientJob {
            divisors: Polynomials::new(ring, &ideal.order, divisors),
            ideal,
            multiples,
            order: ring.order(),
        };
        Polynomials::from_job(ring, ring.order(), &job, monitor).map(Ideal::from_basis)
    }
}
