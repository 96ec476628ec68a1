//! Sums, products, elimination, intersections, quotients and saturation.
//!
//! Points are filtered, a small quotient algebra is treated by linear algebra, and all else comes
//! down to eliminating a new variable.

use super::Ideal;
use super::annihilator::Multiples;
use crate::engine::points::PointSet;
use crate::engine::poly::{Order, Polynomial, Polynomials, Ring, monomial};
use crate::engine::{Monitor, Result};
use rustc_hash::FxHashSet;

/// Beyond this many solutions, linear algebra in the quotient costs more than elimination.
const LARGEST_QUOTIENT: usize = 4096;

impl Ideal {
    fn generator_list(&self, monitor: &Monitor) -> Result<Vec<Polynomial>> {
        Ok(self
            .generators(monitor)?
            .iter()
            .filter(|f| !f.is_zero())
            .collect())
    }

    fn combine(
        &self,
        other: &Ideal,
        monitor: &Monitor,
        operation: fn(&Ideal, &Ideal, &Monitor) -> Result<Ideal>,
    ) -> Result<Ideal> {
        Self::derive(&[self, other], monitor, move |operands, monitor| {
            operation(&operands[0], &operands[1], monitor)
        })
    }

    pub fn with(&self, more: &[Polynomial], monitor: &Monitor) -> Result<Ideal> {
        let more = more.to_vec();
        Self::derive(&[self], monitor, move |operands, monitor| {
            let own = operands[0].generator_list(monitor)?;
            Ok(Ideal::new(operands[0].ring(), own.iter().chain(&more)))
        })
    }

    /// The ideal with the generators of all these, in order.
    pub fn joined(ring: &Ring, ideals: &[Ideal], monitor: &Monitor) -> Result<Ideal> {
        let ring = ring.clone();
        let operands: Vec<&Ideal> = ideals.iter().collect();
        Self::derive(&operands, monitor, move |operands, monitor| {
            let mut generators = Vec::new();
            for ideal in operands {
                generators.extend(ideal.generators(monitor)?.iter());
            }
            Ok(Ideal::new(&ring, &generators))
        })
    }

    pub fn sum(&self, other: &Ideal, monitor: &Monitor) -> Result<Ideal> {
        self.combine(other, monitor, sum)
    }

    pub fn product(&self, other: &Ideal, monitor: &Monitor) -> Result<Ideal> {
        self.combine(other, monitor, product)
    }

    pub fn pow(&self, exponent: u64, monitor: &Monitor) -> Result<Ideal> {
        Self::derive(&[self], monitor, move |operands, monitor| {
            power(&operands[0], exponent, monitor)
        })
    }

    /// The ideal of the leading monomials.
    pub fn initial(&self, order: &Order, monitor: &Monitor) -> Result<Ideal> {
        let order = order.clone();
        Self::derive(&[self], monitor, move |operands, monitor| {
            let ring = operands[0].ring();
            let leads = operands[0].leads(&order, monitor)?;
            let leads: Vec<Polynomial> = leads
                .iter()
                .map(|m| Polynomial::monomial(ring, m))
                .collect();
            Ok(Ideal::new(ring, &leads))
        })
    }

    /// The members in which none of `variables` occurs, as an ideal of the same ring.
    pub fn eliminate(&self, variables: &[usize], monitor: &Monitor) -> Result<Ideal> {
        let variables = variables.to_vec();
        Self::derive(&[self], monitor, move |operands, monitor| {
            operands[0].eliminate_into(operands[0].ring(), &variables, monitor)
        })
    }

    pub fn intersect(&self, other: &Ideal, monitor: &Monitor) -> Result<Ideal> {
        self.combine(other, monitor, |a, b, monitor| {
            intersection(&[a.clone(), b.clone()], monitor)
        })
    }

    /// The intersection of any number of ideals.
    pub fn intersection(ring: &Ring, ideals: &[Ideal], monitor: &Monitor) -> Result<Ideal> {
        if ideals.is_empty() {
            return Ok(Ideal::unit(ring));
        }
        Self::derive(&ideals.iter().collect::<Vec<_>>(), monitor, intersection)
    }

    /// The polynomials whose products with all of `other` lie in this ideal.
    pub fn quotient(&self, other: &Ideal, monitor: &Monitor) -> Result<Ideal> {
        self.combine(other, monitor, quotient)
    }

    /// The polynomials that some power of `other` multiplies into this ideal.
    pub fn saturate(&self, other: &Ideal, monitor: &Monitor) -> Result<Ideal> {
        self.combine(other, monitor, saturation)
    }

    /// `ring` may lack variables at the end, if they are among those eliminated.
    fn eliminate_into(&self, ring: &Ring, variables: &[usize], monitor: &Monitor) -> Result<Ideal> {
        let order = match variables {
            [] => self.grevlex(),
            _ => self.grevlex().eliminating(variables),
        };
        let basis = self.basis(&order, monitor)?;
        let is_free = |m: &&[u32]| variables.iter().all(|&variable| m[variable] == 0);
        let count = basis.support.leads().iter().take_while(is_free).count();
        let kept: Vec<Polynomial> = basis.iter().take(count).map(|f| f.resized(ring)).collect();
        let ideal = Ideal::new(
            ring,
            &kept.iter().map(Polynomial::monic).collect::<Vec<_>>(),
        );
        ideal.remember(Polynomials::new(ring, &ideal.grevlex(), &kept).into());
        Ok(ideal)
    }

    /// Eliminates a new variable t from the generators that `build` makes, given t.
    fn through_new_variable(
        &self,
        monitor: &Monitor,
        build: impl Fn(&Polynomial) -> Result<Vec<Polynomial>>,
    ) -> Result<Ideal> {
        let larger = self.ring().extended();
        let t = self.ring().variables();
        let generators = build(&Polynomial::variable(&larger, t))?;
        Ideal::new(&larger, &generators).eliminate_into(self.ring(), &[t], monitor)
    }

    /// The generators, in the ring of `factor` and multiplied by it.
    fn times(&self, factor: &Polynomial, monitor: &Monitor) -> Result<Vec<Polynomial>> {
        let multiple = |f: &Polynomial| f.resized(factor.ring()).mul(factor, monitor);
        self.generator_list(monitor)?.iter().map(multiple).collect()
    }

    fn has_small_quotient(&self, monitor: &Monitor) -> Result<bool> {
        Ok(self.is_finite(monitor)? && self.degree(monitor)? <= LARGEST_QUOTIENT.into())
    }
}

fn sum(a: &Ideal, b: &Ideal, monitor: &Monitor) -> Result<Ideal> {
    match (a.points(), b.points()) {
        (Some(a), Some(b)) => Ok(Ideal::of_points(&a.filter(|point| b.contains(point)))),
        _ => a.with(&b.generator_list(monitor)?, monitor),
    }
}

fn product(a: &Ideal, b: &Ideal, monitor: &Monitor) -> Result<Ideal> {
    let left = a.generator_list(monitor)?;
    let right = b.generator_list(monitor)?;
    monitor.admit(left.len() as f64 * right.len() as f64, "generators", 256.0)?;
    let mut seen = FxHashSet::default();
    let mut products = Vec::new();
    for (f, g) in itertools::iproduct!(&left, &right) {
        monitor.check()?;
        let product = f.mul(g, monitor)?;
        if seen.insert((product.monomials().clone(), product.coefficients().to_vec())) {
            products.push(product);
        }
    }
    Ok(Ideal::new(a.ring(), &products))
}

fn power(ideal: &Ideal, exponent: u64, monitor: &Monitor) -> Result<Ideal> {
    let ring = ideal.ring();
    let mut generators = ideal.generator_list(monitor)?;
    if generators.len() <= 1 {
        let base = generators.pop().unwrap_or_else(|| Polynomial::zero(ring));
        return Ok(Ideal::new(ring, [&base.pow(exponent, monitor)?]));
    }
    let count = monomial::count_up_to(exponent as f64, generators.len() - 1);
    monitor.admit(count, "generators", 256.0)?;
    (0..exponent).try_fold(Ideal::unit(ring), |power, _| {
        product(&power, ideal, monitor)
    })
}

/// Of at least one ideal.
fn intersection(ideals: &[Ideal], monitor: &Monitor) -> Result<Ideal> {
    let (first, rest) = ideals.split_first().expect("there is an ideal");
    if rest.is_empty() {
        return Ok(first.clone());
    }
    let ring = first.ring();
    if let Some(sets) = ideals.iter().map(Ideal::points).collect::<Option<Vec<_>>>() {
        let union = PointSet::new(ring, sets.into_iter().flat_map(PointSet::iter));
        return Ok(Ideal::of_points(&union));
    }
    let mut small = 0;
    while small < ideals.len() && ideals[small].has_small_quotient(monitor)? {
        small += 1;
    }
    let mut meet = match small {
        0 | 1 => first.clone(),
        _ => Ideal::finite_intersection(&ideals[..small], ring.order(), monitor)?,
    };
    for ideal in &ideals[small.max(1)..] {
        meet = meet.through_new_variable(monitor, |t| {
            let complement = Polynomial::one(t.ring()).sub(t);
            Ok([meet.times(t, monitor)?, ideal.times(&complement, monitor)?].concat())
        })?;
    }
    Ok(meet)
}

/// The points that are no solutions of `other`.
fn outside(points: &PointSet, other: &Ideal, monitor: &Monitor) -> Result<Ideal> {
    if let Some(removed) = other.points() {
        return Ok(Ideal::of_points(
            &points.filter(|point| !removed.contains(point)),
        ));
    }
    let solves = points.are_zeros_of(&*other.generators(monitor)?, monitor)?;
    Ok(Ideal::of_points(
        &points.select((0..points.len()).filter(|&i| !solves[i])),
    ))
}

fn quotient(ideal: &Ideal, other: &Ideal, monitor: &Monitor) -> Result<Ideal> {
    if let Some(points) = ideal.points() {
        return outside(points, other, monitor);
    }
    let ring = ideal.ring();
    let divisors = other.generator_list(monitor)?;
    if ideal.has_small_quotient(monitor)? {
        return ideal.finite_quotient(&divisors, Multiples::AsGiven, monitor);
    }
    let mut parts = Vec::new();
    for divisor in &divisors {
        let multiples = ideal.intersect(&Ideal::new(ring, [divisor]), monitor)?;
        let mut cofactors = Vec::new();
        for multiple in multiples.generator_list(monitor)? {
            let cofactor = multiple.exact_quotient(divisor, monitor)?;
            cofactors.push(cofactor.expect("it is a multiple").monic());
        }
        parts.push(Ideal::new(ring, &cofactors).eliminate(&[], monitor)?);
    }
    Ideal::intersection(ring, &parts, monitor)
}

fn saturation(ideal: &Ideal, other: &Ideal, monitor: &Monitor) -> Result<Ideal> {
    if let Some(points) = ideal.points() {
        return outside(points, other, monitor);
    }
    let divisors = other.generator_list(monitor)?;
    // The ideal's own basis can be harder than that of one saturation, so it is not sought for one.
    if (divisors.len() > 1 || ideal.has_basis()) && ideal.has_small_quotient(monitor)? {
        let saturated = ideal.finite_quotient(&divisors, Multiples::HighPowers, monitor)?;
        // The generators must not depend on the road, which depends on what was known.
        return match divisors.len() {
            1 => saturated.eliminate(&[], monitor),
            _ => Ok(saturated),
        };
    }
    let inverting = |divisor: &Polynomial| {
        ideal.through_new_variable(monitor, |t| {
            let one = Polynomial::one(t.ring());
            let mut generators = ideal.times(&one, monitor)?;
            generators.push(divisor.resized(t.ring()).mul(t, monitor)?.sub(&one));
            Ok(generators)
        })
    };
    let parts = divisors.iter().map(inverting).collect::<Result<Vec<_>>>()?;
    Ideal::intersection(ideal.ring(), &parts, monitor)
}
