//! Sums, products, elimination, intersections, quotients and saturation.

use super::Ideal;
use crate::engine::groebner::{F4, Generators, Kernel, Regular, Representation, Trace};
use crate::engine::linalg::Linear;
use crate::engine::modular::{Image, Job, Pass};
use crate::engine::poly::{Order, Polynomial, Polynomials, Ring, Support};
use crate::engine::{Monitor, Result};
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// Beyond this many solutions, linear algebra in the quotient costs more than elimination.
const LARGEST_QUOTIENT: usize = 4096;

/// The polynomials whose product with each multiplier lies in its zero-dimensional ideal.
struct AnnihilatorJob<'a> {
    parts: Vec<(Generators, Polynomials)>,
    order: &'a Order,
}

/// Several algebras side by side, each taking up so many entries.
struct Product<'a, F: Linear>(Vec<(Regular<'a, F>, usize)>);

impl<F: Linear> Representation<F> for Product<'_, F> {
    fn times(&self, variable: usize, mut vector: &[F::Elem]) -> Vec<F::Elem> {
        let part = |(regular, width): &(Regular<F>, usize)| {
            regular.times(variable, vector.split_off(..*width).unwrap_or(&[]))
        };
        self.0.iter().flat_map(part).collect()
    }
}

impl Job for AnnihilatorJob<'_> {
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
        let algebras = self
            .parts
            .iter()
            .map(|(ideal, multipliers)| ideal.algebra(&mut f4, &multipliers.order))
            .collect::<Result<Vec<_>>>()?;
        let mut product = Product(Vec::new());
        let mut start = Vec::new();
        for (algebra, (_, multipliers)) in algebras.iter().zip(&self.parts) {
            let elements = algebra
                .elements(&mut f4, &multipliers.import(field)?)?
                .concat();
            product.0.push((algebra.regular(&mut f4)?, elements.len()));
            start.extend(elements);
        }
        Ok(
            Kernel::new(field, self.order, &product, start, &[], monitor)?
                .basis(monitor)?
                .into_image(),
        )
    }
}

impl Ideal {
    fn generator_list(&self, monitor: &Monitor) -> Result<Vec<Polynomial>> {
        Ok(self
            .generators(monitor)?
            .iter()
            .filter(|f| !f.is_zero())
            .collect())
    }

    pub fn with(&self, more: &[Polynomial], monitor: &Monitor) -> Result<Ideal> {
        Ok(Ideal::new(
            self.ring(),
            self.generator_list(monitor)?.iter().chain(more),
        ))
    }

    pub fn sum(&self, other: &Ideal, monitor: &Monitor) -> Result<Ideal> {
        match (self.points(), other.points()) {
            (Some(a), Some(b)) => Ok(Ideal::of_points(&a.filter(|point| b.contains(point)))),
            _ => self.with(&other.generator_list(monitor)?, monitor),
        }
    }

    pub fn product(&self, other: &Ideal, monitor: &Monitor) -> Result<Ideal> {
        let left = self.generator_list(monitor)?;
        let right = other.generator_list(monitor)?;
        monitor.admit(left.len() as f64 * right.len() as f64, "generators", 256.0)?;
        let mut seen = FxHashSet::default();
        let mut products = Vec::new();
        for (f, g) in left.iter().flat_map(|f| right.iter().map(move |g| (f, g))) {
            monitor.check()?;
            let product = f.mul(g, monitor)?;
            if seen.insert((product.monomials().clone(), product.coefficients().to_vec())) {
                products.push(product);
            }
        }
        Ok(Ideal::new(self.ring(), &products))
    }

    pub fn pow(&self, exponent: u64, monitor: &Monitor) -> Result<Ideal> {
        let generators = self.generator_list(monitor)?;
        if generators.len() <= 1 {
            return Ok(Ideal::new(
                self.ring(),
                [&generators
                    .first()
                    .unwrap_or(&Polynomial::zero(self.ring()))
                    .pow(exponent, monitor)?],
            ));
        }
        let count =
            crate::engine::poly::monomial::count_up_to(exponent as f64, generators.len() - 1);
        monitor.admit(count, "generators", 256.0)?;
        (0..exponent).try_fold(Ideal::unit(self.ring()), |power, _| {
            power.product(self, monitor)
        })
    }

    /// The members in which none of `variables` occurs, as an ideal of the same ring.
    pub fn eliminate(&self, variables: &[usize], monitor: &Monitor) -> Result<Ideal> {
        self.eliminate_into(self.ring(), variables, monitor)
    }

    /// `ring` may lack variables at the end, if they are among those eliminated.
    fn eliminate_into(&self, ring: &Ring, variables: &[usize], monitor: &Monitor) -> Result<Ideal> {
        let order = if variables.is_empty() {
            self.grevlex()
        } else {
            self.grevlex().eliminating(variables)
        };
        let basis = self.basis(&order, monitor)?;
        let count = basis
            .support
            .leads()
            .iter()
            .take_while(|m| variables.iter().all(|&v| m[v] == 0))
            .count();
        let kept: Vec<Polynomial> = basis.iter().take(count).map(|f| f.resized(ring)).collect();
        let ideal = Ideal::new(
            ring,
            &kept.iter().map(Polynomial::monic).collect::<Vec<_>>(),
        );
        ideal.remember(Arc::new(Polynomials::new(ring, &ideal.grevlex(), &kept)));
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
        Ideal::new(&larger, &build(&Polynomial::variable(&larger, t))?).eliminate_into(
            self.ring(),
            &[t],
            monitor,
        )
    }

    /// The generators, in the ring of `factor` and multiplied by it.
    fn times(&self, factor: &Polynomial, monitor: &Monitor) -> Result<Vec<Polynomial>> {
        self.generator_list(monitor)?
            .iter()
            .map(|f| f.resized(factor.ring()).mul(factor, monitor))
            .collect()
    }

    fn has_small_quotient(&self, monitor: &Monitor) -> Result<bool> {
        Ok(self.is_finite(monitor)? && self.degree(monitor)? <= LARGEST_QUOTIENT.into())
    }

    /// The intersection of the quotients I : ⟨multipliers⟩ of zero-dimensional ideals, with its basis for `order`.
    pub fn annihilator(
        parts: &[(&Ideal, &[Polynomial])],
        order: &Order,
        monitor: &Monitor,
    ) -> Result<Ideal> {
        let part = |&(ideal, multipliers): &(&Ideal, &[Polynomial])| {
            let own = ideal.convenient_order();
            Ok((
                ideal.start(&own, monitor)?,
                Polynomials::new(ideal.ring(), &own, multipliers),
            ))
        };
        let job = AnnihilatorJob {
            parts: parts.iter().map(part).collect::<Result<_>>()?,
            order,
        };
        Ok(Ideal::from_basis(Polynomials::from_job(
            parts[0].0.ring(),
            order,
            &job,
            monitor,
        )?))
    }

    pub fn intersect(&self, other: &Ideal, monitor: &Monitor) -> Result<Ideal> {
        if let (Some(a), Some(b)) = (self.points(), other.points()) {
            return Ok(Ideal::of_points(&a.union(b)));
        }
        if self.has_small_quotient(monitor)? && other.has_small_quotient(monitor)? {
            let one = [Polynomial::one(self.ring())];
            return Self::annihilator(&[(self, &one), (other, &one)], self.ring().order(), monitor);
        }
        self.through_new_variable(monitor, |t| {
            Ok([
                self.times(t, monitor)?,
                other.times(&Polynomial::one(t.ring()).sub(t), monitor)?,
            ]
            .concat())
        })
    }

    /// The intersection of what `part` gives for each generator of `other`.
    fn meet_over(
        &self,
        other: &Ideal,
        monitor: &Monitor,
        part: impl Fn(&Polynomial) -> Result<Ideal>,
    ) -> Result<Ideal> {
        let generators = other.generator_list(monitor)?;
        let Some((first, rest)) = generators.split_first() else {
            return Ok(Ideal::unit(self.ring()));
        };
        rest.iter()
            .try_fold(part(first)?, |meet, g| meet.intersect(&part(g)?, monitor))
    }

    /// The polynomials whose products with all of `other` lie in this ideal.
    pub fn quotient(&self, other: &Ideal, monitor: &Monitor) -> Result<Ideal> {
        if let Some(points) = self.points() {
            let mut outside = vec![false; points.len()];
            match other.points() {
                Some(removed) => {
                    outside = points
                        .iter()
                        .map(|point| !removed.contains(point))
                        .collect()
                }
                None => {
                    for g in other.generator_list(monitor)? {
                        outside
                            .iter_mut()
                            .zip(points.values(&g, monitor)?)
                            .for_each(|(outside, value)| *outside |= !value.is_zero());
                    }
                }
            }
            return Ok(Ideal::of_points(
                &points.select((0..points.len()).filter(|&i| outside[i])),
            ));
        }
        if self.has_small_quotient(monitor)? {
            return Self::annihilator(
                &[(self, &other.generator_list(monitor)?)],
                self.ring().order(),
                monitor,
            );
        }
        self.meet_over(other, monitor, |g| {
            let multiples = self
                .intersect(&Ideal::new(self.ring(), [g]), monitor)?
                .generator_list(monitor)?;
            let divide = |f: &Polynomial| {
                Ok(f.exact_quotient(g, monitor)?
                    .expect("it is a multiple")
                    .monic())
            };
            Ideal::new(
                self.ring(),
                &multiples.iter().map(divide).collect::<Result<Vec<_>>>()?,
            )
            .eliminate(&[], monitor)
        })
    }

    /// The polynomials that some power of `other` multiplies into this ideal.
    pub fn saturate(&self, other: &Ideal, monitor: &Monitor) -> Result<Ideal> {
        if self.points().is_some() {
            return self.quotient(other, monitor);
        }
        self.meet_over(other, monitor, |g| {
            self.through_new_variable(monitor, |t| {
                let one = Polynomial::one(t.ring());
                Ok([
                    self.times(&one, monitor)?,
                    vec![g.resized(t.ring()).mul(t, monitor)?.sub(&one)],
                ]
                .concat())
            })
        })
    }
}
