//! An ideal seen over the fractions in some free variables [Gianni Trager Zacharias 1988].
//!
//! A basis for an order that ranks the other, *bound* variables first is also a basis over those
//! fractions, so arithmetic with fractions is seldom needed.

use super::basis::Basis;
use super::certificate::{slices_prove_prime, small_random};
use super::factors::{Factoriser, divided_by_monomial};
use super::part::{Selection, basis_part};
use super::subring::Subring;
use crate::engine::arith::{Field, Scalar};
use crate::engine::groebner::HilbertSeries;
use crate::engine::ideal::Ideal;
use crate::engine::poly::{Monomials, Order, Polynomial};
use crate::engine::{Monitor, Result, factor, fields, zerodim};
use fastrand::Rng;
use itertools::Itertools;

/// A factor of at most this degree is cheap to saturate by.
const LOW_DEGREE: u64 = 2;

pub struct Projection {
    pub free: Vec<usize>,
    pub bound: Vec<usize>,
    /// A minimal basis over the fractions, ascending and sorted by the order for which it is one.
    pub elements: Vec<Polynomial>,
    /// Those of them that are not in the ideal, as a factor in the free variables was divided out.
    divided: Vec<Polynomial>,
}

pub enum Verdict {
    Prime,
    /// None of these lists is in the ideal, and every component makes one of them vanish.
    Splits(Vec<Vec<Polynomial>>),
}

/// Grevlex in each block.
fn block_order(blocks: &[&[usize]]) -> Order {
    let variables = blocks.iter().map(|block| block.len()).sum();
    let blocks = blocks.iter().filter(|block| !block.is_empty());
    Order::new(
        variables,
        blocks
            .flat_map(|block| Order::grevlex_weightings(block))
            .collect(),
    )
}

fn exponents_of(variables: &[usize], m: &[u32]) -> Vec<u32> {
    variables.iter().map(|&v| m[v]).collect()
}

fn part(
    generators: &[Polynomial],
    order: &Order,
    select: Selection,
    monitor: &Monitor,
) -> Result<Vec<Polynomial>> {
    basis_part(generators[0].ring(), generators, order, select, 0, monitor)
}

impl Projection {
    /// For a nonzero ideal, and not all of the variables.
    pub fn new(basis: &Basis, free: Vec<usize>, monitor: &Monitor) -> Result<Self> {
        let bound: Vec<usize> = (0..basis.ring.variables())
            .filter(|v| !free.contains(v))
            .collect();
        let minimal = |leads: &Monomials| {
            let mut kept = Monomials::new(bound.len());
            let is_new = |&i: &usize| {
                let lead = exponents_of(&bound, &leads[i]);
                let is_new = !kept.has_divisor_of(&lead);
                is_new.then(|| kept.push(&lead)).is_some()
            };
            (0..leads.len()).filter(is_new).collect()
        };
        let elements = part(
            &basis.elements,
            &block_order(&[&bound, &free]),
            &minimal,
            monitor,
        )?;
        let mut projection = Projection {
            free,
            bound,
            elements,
            divided: Vec::new(),
        };
        projection.remove_contents(monitor)?;
        Ok(projection)
    }

    /// Lower components show as factors in the free variables, often of a degree so high that
    /// saturating by them would be far dearer than dividing.
    fn remove_contents(&mut self, monitor: &Monitor) -> Result<()> {
        for position in 0..self.elements.len() {
            let f = &self.elements[position];
            let Some(content) = self.large_content(f, monitor)? else {
                continue;
            };
            let primitive = factor::quotient(&f.in_order(content.order()), &content, monitor)?;
            self.elements[position] = primitive.in_order(f.order()).into_owned();
            self.divided.push(primitive);
        }
        Ok(())
    }

    /// The gcd of an element's coefficients without its monomial factor, unless its degree is low.
    fn large_content(&self, f: &Polynomial, monitor: &Monitor) -> Result<Option<Polynomial>> {
        let mut coefficients = self.coefficients(f);
        coefficients.sort_by_key(Polynomial::len);
        let mut content = divided_by_monomial(&coefficients[0], &coefficients[0].monomials().gcd());
        for coefficient in &coefficients[1..] {
            if content.degree() <= Some(LOW_DEGREE) {
                break;
            }
            content = factor::gcd(&content, coefficient, monitor)?;
        }
        Ok((content.degree() > Some(LOW_DEGREE)).then_some(content))
    }

    /// The ideal with the elements that it lacks.
    pub fn enlarged(&self, basis: &Basis, monitor: &Monitor) -> Result<Basis> {
        match self.divided.is_empty() {
            true => Ok(basis.clone()),
            false => basis.with(&self.divided, monitor),
        }
    }

    /// The number of points above general values of the free variables, which must be finite.
    pub fn degree(&self, monitor: &Monitor) -> Result<usize> {
        let leads = self
            .elements
            .iter()
            .map(|f| exponents_of(&self.bound, &f.monomials()[0]));
        let series = HilbertSeries::new(&Monomials::collect(self.bound.len(), leads), monitor)?;
        Ok(usize::try_from(series.degree(self.bound.len())).unwrap_or(usize::MAX))
    }

    /// The polynomials in the free variables that multiply an element's monomials in the bound
    /// ones, from the lead down.
    fn coefficients(&self, f: &Polynomial) -> Vec<Polynomial> {
        let mut coefficients = Vec::new();
        for (_, terms) in &f.terms().chunk_by(|(m, _)| exponents_of(&self.bound, m)) {
            let mut coefficient = f.empty_like();
            for (m, c) in terms {
                let mut free_part = m.to_vec();
                self.bound.iter().for_each(|&v| free_part[v] = 0);
                coefficient.push(&free_part, c.clone());
            }
            coefficients.push(coefficient.in_order(f.ring().order()).into_owned());
        }
        coefficients
    }

    fn leading_coefficient(&self, f: &Polynomial) -> Polynomial {
        self.coefficients(f).swap_remove(0)
    }

    /// The irreducible factors of the leading coefficients, simplest first. Saturating the enlarged
    /// ideal by them leaves the components on which the free variables satisfy no equation.
    pub fn divisors(
        &self,
        factoriser: &mut Factoriser,
        monitor: &Monitor,
    ) -> Result<Vec<Polynomial>> {
        let mut divisors = Vec::new();
        for f in &self.elements {
            for factor in factoriser.factors(&self.leading_coefficient(f), monitor)? {
                if !divisors.contains(&*factor) {
                    divisors.push(Polynomial::clone(&factor));
                }
            }
        }
        divisors.sort_by_key(|f| (f.degree(), f.len()));
        Ok(divisors)
    }

    /// The points above random values, in the ring of the bound variables, unless a leading
    /// coefficient vanishes there.
    fn fibre(&self, rng: &mut Rng, monitor: &Monitor) -> Result<Option<Ideal>> {
        let ring = self.elements[0].ring();
        let mut values = vec![None; ring.variables()];
        for &v in &self.free {
            values[v] = Some(Polynomial::constant(ring, small_random(ring.field(), rng)));
        }
        let subring = Subring::new(ring, self.bound.clone())?;
        let mut equations = Vec::new();
        for f in &self.elements {
            if self
                .leading_coefficient(f)
                .substitute(&values, monitor)?
                .is_zero()
            {
                return Ok(None);
            }
            equations.push(subring.down(&f.substitute(&values, monitor)?));
        }
        Ok(Some(Ideal::new(&subring.ring, &equations)))
    }

    /// Whether a few fibres prove the ideal prime over the fractions.
    pub fn is_evidently_prime(&self, monitor: &Monitor) -> Result<bool> {
        let degree = self.degree(monitor)?;
        let mut rng = monitor.rng();
        let field = self.elements[0].field();
        Ok(degree == 1
            || slices_prove_prime(field, degree, monitor, || self.fibre(&mut rng, monitor))?)
    }

    /// The factors of the minimal polynomial of the bound `variable` over the fractions.
    fn minimal_factors(
        &self,
        generators: &[Polynomial],
        variable: usize,
        monitor: &Monitor,
    ) -> Result<Vec<(Polynomial, usize)>> {
        let others: Vec<usize> = self
            .bound
            .iter()
            .copied()
            .filter(|&v| v != variable)
            .collect();
        let first = |_: &Monomials| vec![0];
        let eliminant = part(
            generators,
            &block_order(&[&others, &[variable], &self.free]),
            &first,
            monitor,
        )?
        .remove(0);
        let mut factors = factor::factor(&eliminant.in_order(eliminant.ring().order()), monitor)?;
        factors.retain(|(f, _)| f.degree_in(variable) > 0);
        Ok(factors)
    }

    /// The bound variables whose minimal polynomials are worth finding, judged by one fibre, with
    /// the most promising first. All are, if one could be inseparable.
    fn promising_variables(&self, degree: usize, monitor: &Monitor) -> Result<Vec<usize>> {
        let field = self.elements[0].field();
        let may_be_inseparable = field.is_finite() && field.characteristic() <= degree.into();
        let Some(fibre) = self.fibre(&mut monitor.rng(), monitor)? else {
            return Ok(self.bound.iter().rev().copied().collect());
        };
        let mut ranked = Vec::new();
        for (position, &variable) in self.bound.iter().enumerate().rev() {
            let element = Polynomial::variable(fibre.ring(), position);
            let minimal = zerodim::minimal_polynomial(&element, &fibre, monitor)?;
            let factors = factor::in_one_variable(field, &minimal, monitor)?;
            let is_squarefree = factors.iter().all(|(_, exponent)| *exponent == 1);
            let is_irreducible = is_squarefree && factors.len() == 1;
            if !is_irreducible || may_be_inseparable || minimal.len() > degree {
                ranked.push((is_irreducible, is_squarefree, minimal.len(), variable));
            }
        }
        ranked.sort_by_key(|&(is_irreducible, is_squarefree, length, _)| {
            (is_irreducible, is_squarefree, length)
        });
        Ok(ranked.into_iter().map(|(.., variable)| variable).collect())
    }

    /// For the ideal's saturation by the [`divisors`](Self::divisors), with finite fibres.
    pub fn decide(&self, basis: &Basis, monitor: &Monitor) -> Result<Verdict> {
        let degree = self.degree(monitor)?;
        for variable in self.promising_variables(degree, monitor)? {
            let factors = self.minimal_factors(&basis.elements, variable, monitor)?;
            let [(minimal, 1)] = &factors[..] else {
                return Ok(Verdict::Splits(
                    factors.into_iter().map(|(f, _)| vec![f]).collect(),
                ));
            };
            if minimal.degree_in(variable) as usize == degree {
                return Ok(Verdict::Prime);
            }
            if minimal.derivative(variable).is_zero() {
                return self
                    .exchanged(basis, variable, minimal, monitor)?
                    .decide(basis, monitor);
            }
        }
        let field = basis.ring.field();
        // In a small characteristic, constants may be too few to make a form that tells the points apart.
        match !field.is_finite() || field.characteristic() > degree.saturating_pow(2).into() {
            true => self.decide_over_fractions(degree, monitor),
            false => self.decide_by_forms(basis, degree, monitor),
        }
    }

    /// The primes over the fractions are interpolated from fibres. They are far shorter than the
    /// minimal polynomial of a form that tells them apart.
    fn decide_over_fractions(&self, degree: usize, monitor: &Monitor) -> Result<Verdict> {
        let ring = self.elements[0].ring();
        let generic = fields::with_parameters(ring, &self.free)?;
        let equations = self.elements.iter().map(|f| f.convert(&generic));
        let fibre = Ideal::new(&generic, &equations.collect::<Result<Vec<_>>>()?);
        let primes = zerodim::decompose(&zerodim::radical(&fibre, monitor)?, monitor)?;
        if primes[0].degree(monitor)? == degree.into() {
            return Ok(Verdict::Prime);
        }
        let mut parts = Vec::new();
        for prime in &primes {
            let elements = prime.basis(generic.order(), monitor)?.to_vec();
            let cleared = elements.iter().map(|f| f.cleared_into(ring));
            parts.push(cleared.collect::<Result<Vec<_>>>()?);
        }
        Ok(Verdict::Splits(parts))
    }

    /// The projection in which a variable with an inseparable minimal polynomial is free. That
    /// polynomial is no p-th power, so it is separable in some free variable, which becomes bound.
    /// The inseparable degree of every component falls.
    fn exchanged(
        &self,
        basis: &Basis,
        variable: usize,
        minimal: &Polynomial,
        monitor: &Monitor,
    ) -> Result<Self> {
        let mut free = self.free.clone();
        let separable = free.iter().position(|&v| !minimal.derivative(v).is_zero());
        free[separable.expect("the field of constants is perfect")] = variable;
        free.sort_unstable();
        Projection::new(basis, free, monitor)
    }

    /// Nothing is inseparable, so nearly every linear form has a minimal polynomial that has
    /// factors or the full degree.
    fn decide_by_forms(&self, basis: &Basis, degree: usize, monitor: &Monitor) -> Result<Verdict> {
        let ring = &basis.ring;
        let larger = ring.extended();
        let new = ring.variables();
        let mut rng = monitor.rng();
        let mut generators: Vec<Polynomial> =
            basis.elements.iter().map(|f| f.resized(&larger)).collect();
        let mut attempt = 0;
        loop {
            attempt += 1;
            let mut form = Polynomial::zero(&larger);
            for &v in &self.bound {
                let coefficient = Polynomial::from_univariate(
                    &larger,
                    self.free[0],
                    &self.coefficient(attempt, &mut rng),
                );
                form = form.add(&coefficient.mul(&Polynomial::variable(&larger, v), monitor)?);
            }
            generators.push(Polynomial::variable(&larger, new).sub(&form));
            let factors = self.minimal_factors(&generators, new, monitor)?;
            generators.pop();
            if let [(minimal, 1)] = &factors[..] {
                if minimal.degree_in(new) as usize == degree {
                    return Ok(Verdict::Prime);
                }
                continue;
            }
            let mut images = vec![None; new];
            images.push(Some(form));
            let in_form = |(f, _): &(Polynomial, usize)| {
                Ok(vec![f.substitute(&images, monitor)?.resized(ring)])
            };
            return Ok(Verdict::Splits(
                factors.iter().map(in_form).collect::<Result<_>>()?,
            ));
        }
    }

    /// A random polynomial in one variable, from a set that grows with the attempts.
    fn coefficient(&self, attempt: usize, rng: &mut Rng) -> Vec<Scalar> {
        let field = self.elements[0].field();
        if field.is_finite() {
            return (0..attempt.div_ceil(3))
                .map(|_| field.random(rng))
                .collect();
        }
        let reach = 3 * attempt as i64;
        vec![field.integer(rng.i64(-reach..=reach))]
    }
}

/// The components of an ideal on which the `free` variables satisfy no equation.
pub fn dominant_part(basis: &Basis, free: &[usize], monitor: &Monitor) -> Result<Basis> {
    let subring = Subring::around(&basis.ring, &basis.elements)?;
    let free: Vec<usize> = free.iter().filter_map(|&v| subring.position(v)).collect();
    if free.is_empty() || basis.elements.is_empty() || basis.is_unit() {
        return Ok(basis.clone());
    }
    if free.len() == subring.ring.variables() {
        return Ok(Basis::from_reduced(
            &basis.ring,
            vec![Polynomial::one(&basis.ring)],
        ));
    }
    let small = Basis::from_reduced(&subring.ring, subring.all_down(&basis.elements));
    let projection = Projection::new(&small, free, monitor)?;
    let divisors = projection.divisors(&mut Factoriser::default(), monitor)?;
    let dominant = projection
        .enlarged(&small, monitor)?
        .saturated_by_all(&divisors, monitor)?;
    Ok(Basis::from_reduced(
        &basis.ring,
        subring.all_up(&dominant.elements),
    ))
}
