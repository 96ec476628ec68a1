//! Equations together with conditions: divisors that must not vanish, inequalities, roots and
//! absolute values.
//!
//! Each root or absolute value is a helper variable that is not negative. A root has its equation.
//! An absolute value is its argument or the negative of that, which makes two [`Branch`]es. When a
//! branch has finitely many complex solutions, all are found, and exact signs pick out those wanted.
//! Otherwise the real ones may still be finitely many, which `real` decides.

use super::algebraic::Algebraic;
use super::arith::{Kind, Rational};
use super::ideal::Ideal;
use super::poly::{Polynomial, Ring};
use super::rational_function::RationalFunction;
use super::real::{self, Condition, Relation};
use super::sorting::{try_compare_lists, try_sort};
use super::zerodim;
use super::{Monitor, Result};

/// There are inequalities only if the field is QQ or a number field, and then their coefficients
/// are real. Every helper has an inequality or is in `absolute_values`.
#[derive(Clone)]
pub struct System {
    pub unknowns: Ring,
    /// Its variables are the unknowns and then the helpers. Everything below is in its ring.
    pub equations: Ideal,
    pub nonzero: Vec<Polynomial>,
    pub inequalities: Vec<Inequality>,
    pub absolute_values: Vec<AbsoluteValue>,
}

/// Says that a polynomial is positive, or unless `is_strict` perhaps zero.
#[derive(Clone)]
pub struct Inequality {
    pub polynomial: Polynomial,
    pub is_strict: bool,
}

#[derive(Clone)]
pub struct AbsoluteValue {
    pub helper: usize,
    pub argument: RationalFunction,
}

/// A system with a sign chosen for the argument of each absolute value. No two share a solution.
pub struct Branch {
    pub equations: Ideal,
    pub nonzero: Vec<Polynomial>,
    pub inequalities: Vec<Inequality>,
}

pub struct Solution {
    pub point: Vec<Algebraic>,
    /// `None` on a curve of complex solutions.
    pub multiplicity: Option<usize>,
    pub real: bool,
}

#[derive(Clone, Copy)]
pub struct Wanted {
    pub real_only: bool,
    pub digits: usize,
    pub certify: bool,
}

impl From<Ideal> for System {
    fn from(equations: Ideal) -> Self {
        System {
            unknowns: equations.ring().clone(),
            equations,
            nonzero: Vec::new(),
            inequalities: Vec::new(),
            absolute_values: Vec::new(),
        }
    }
}

impl System {
    /// Whether something in it has a meaning only among real numbers.
    pub fn is_real(&self) -> bool {
        !self.inequalities.is_empty() || !self.absolute_values.is_empty()
    }

    pub fn branches(&self, monitor: &Monitor) -> Result<impl Iterator<Item = Result<Branch>>> {
        // Each choice says of the first so many arguments whether they are negative.
        let mut choices: Vec<Vec<bool>> = vec![Vec::new()];
        for _ in &self.absolute_values {
            monitor.admit(2.0 * choices.len() as f64, "choices of signs", 1024.0)?;
            let mut longer = Vec::new();
            for is_negative in [false, true] {
                for choice in &choices {
                    let choice = [choice, &[is_negative][..]].concat();
                    if self.may_have_signs(&choice, monitor)? {
                        longer.push(choice);
                    }
                }
            }
            choices = longer;
        }
        Ok(choices
            .into_iter()
            .map(move |choice| self.branch(&choice, monitor)))
    }

    /// Whether the last sign agrees with the earlier ones, as far as the arguments are linear. That
    /// leaves n + 1 of the 2ⁿ choices for n absolute values in one unknown.
    fn may_have_signs(&self, negatives: &[bool], monitor: &Monitor) -> Result<bool> {
        monitor.check()?;
        let condition = |(absolute, &is_negative): (&AbsoluteValue, &bool)| {
            let f = absolute.argument.numerator();
            let is_linear = absolute.argument.is_polynomial() && f.degree() == Some(1);
            is_linear.then(|| match is_negative {
                true => Condition {
                    polynomial: f.neg(),
                    relation: Relation::Positive,
                },
                false => Condition {
                    polynomial: f.clone(),
                    relation: Relation::NotNegative,
                },
            })
        };
        let conditions: Vec<_> = self
            .absolute_values
            .iter()
            .zip(negatives)
            .map(condition)
            .collect();
        let ring = self.equations.ring();
        if !matches!(conditions[..], [_, .., Some(_)]) || !ring.field().is_rationals() {
            return Ok(true);
        }
        let conditions: Vec<Condition> = conditions.into_iter().flatten().collect();
        let no_equations: &[Polynomial] = &[];
        let points = real::finite_solutions(&Ideal::new(ring, no_equations), &conditions, monitor)?;
        Ok(points.is_none_or(|points| !points.is_empty()))
    }

    fn branch(&self, negatives: &[bool], monitor: &Monitor) -> Result<Branch> {
        monitor.check()?;
        let mut definitions = Vec::new();
        let mut inequalities = self.inequalities.clone();
        for (absolute, &is_negative) in self.absolute_values.iter().zip(negatives) {
            let helper = Polynomial::variable(self.equations.ring(), absolute.helper);
            let cleared = helper.mul(absolute.argument.denominator(), monitor)?;
            definitions.push(match is_negative {
                true => cleared.add(absolute.argument.numerator()),
                false => cleared.sub(absolute.argument.numerator()),
            });
            inequalities.push(Inequality {
                polynomial: helper,
                is_strict: is_negative,
            });
        }
        let equations = match definitions.is_empty() {
            true => self.equations.clone(),
            false => self.equations.with(&definitions, monitor)?,
        };
        Ok(Branch {
            equations,
            nonzero: self.nonzero.clone(),
            inequalities,
        })
    }

    /// Over QQ or a number field: the real solutions first, then ascending by coordinates.
    pub fn solve(&self, mut wanted: Wanted, monitor: &Monitor) -> Result<Vec<Solution>> {
        wanted.real_only |= self.is_real();
        let mut solutions = Vec::new();
        for branch in self.branches(monitor)? {
            solutions.extend(branch?.solve(&self.unknowns, wanted, monitor)?);
        }
        for solution in &mut solutions {
            solution.point.truncate(self.unknowns.variables());
        }
        if self.absolute_values.is_empty() {
            return Ok(solutions);
        }
        try_sort(solutions, &mut |a, b| {
            try_compare_lists(&a.point, &b.point, |x, y| x.compare(y, monitor))
        })
    }

    /// For a system that is not [real](Self::is_real): the ideal of its solutions.
    pub fn ideal(&self, monitor: &Monitor) -> Result<Ideal> {
        debug_assert!(!self.is_real());
        away_from(&self.equations, &self.nonzero, monitor)
    }
}

/// The ideal without its components on which one of the polynomials vanishes.
fn away_from<'a>(
    ideal: &Ideal,
    nonzero: impl IntoIterator<Item = &'a Polynomial>,
    monitor: &Monitor,
) -> Result<Ideal> {
    let mut rest = ideal.clone();
    for f in nonzero.into_iter().filter(|f| f.degree() != Some(0)) {
        rest = rest.saturate(&Ideal::new(ideal.ring(), [f]), monitor)?;
    }
    Ok(rest)
}

impl Branch {
    /// An ideal with all solutions of this branch, and as few others as are cheap to remove.
    pub fn candidates(&self, monitor: &Monitor) -> Result<Ideal> {
        if !self.equations.is_finite(monitor)? {
            let strict = self
                .inequalities
                .iter()
                .filter(|inequality| inequality.is_strict);
            let nonzero = self
                .nonzero
                .iter()
                .chain(strict.map(|inequality| &inequality.polynomial));
            return away_from(&self.equations, nonzero, monitor);
        }
        match self.equations.ring().field().is_rationals() {
            // Testing each solution is cheaper than an elimination.
            true => Ok(self.equations.clone()),
            false => away_from(&self.equations, &self.nonzero, monitor),
        }
    }

    fn solve(&self, unknowns: &Ring, wanted: Wanted, monitor: &Monitor) -> Result<Vec<Solution>> {
        let candidates = self.candidates(monitor)?;
        if !candidates.is_finite(monitor)? {
            return self.solve_on_curves(&candidates, unknowns, wanted, monitor);
        }
        let Wanted {
            real_only,
            digits,
            certify,
        } = wanted;
        let variables = candidates.ring().variables();
        let is_tracked = candidates.ring().field().kind() == Kind::Numbers;
        let ideal = match is_tracked {
            true => self.with_values_tracked(&candidates, monitor)?,
            false => candidates,
        };
        let mut kept = Vec::new();
        for found in zerodim::solve(&ideal, real_only, digits, certify, monitor)? {
            let holds = match is_tracked {
                true => {
                    self.has_signs(found.point[variables..].iter().cloned().map(Ok), monitor)?
                }
                false => self.holds_at(&found.point, monitor)?,
            };
            if holds {
                kept.push(Solution {
                    point: found.point,
                    multiplicity: Some(found.multiplicity),
                    real: found.real,
                });
            }
        }
        Ok(kept)
    }

    /// The one place for a branch whose `candidates` have infinitely many complex solutions.
    fn solve_on_curves(
        &self,
        candidates: &Ideal,
        unknowns: &Ring,
        wanted: Wanted,
        monitor: &Monitor,
    ) -> Result<Vec<Solution>> {
        if wanted.real_only
            && let Some(solutions) = self.real_solutions(candidates, wanted, monitor)?
        {
            return Ok(solutions);
        }
        // The error names free variables, and those should be unknowns rather than helpers.
        let helpers: Vec<usize> = (unknowns.variables()..candidates.ring().variables()).collect();
        let mut projection = candidates.clone();
        if !helpers.is_empty() {
            let members = candidates
                .eliminate(&helpers, monitor)?
                .generators(monitor)?;
            let members: Vec<Polynomial> = members.iter().map(|f| f.resized(unknowns)).collect();
            projection = Ideal::new(unknowns, &members);
        }
        projection.require_finite(monitor)?;
        unreachable!("each helper has finitely many values at a point")
    }

    /// `None` if they are infinitely many.
    fn real_solutions(
        &self,
        candidates: &Ideal,
        wanted: Wanted,
        monitor: &Monitor,
    ) -> Result<Option<Vec<Solution>>> {
        let condition = |f: &Polynomial, relation| Condition {
            polynomial: f.clone(),
            relation,
        };
        let mut conditions: Vec<Condition> = self
            .nonzero
            .iter()
            .map(|f| condition(f, Relation::NotZero))
            .collect();
        for Inequality {
            polynomial,
            is_strict,
        } in &self.inequalities
        {
            let relation = if *is_strict {
                Relation::Positive
            } else {
                Relation::NotNegative
            };
            conditions.push(condition(polynomial, relation));
        }
        let found = match wanted.certify {
            true => real::finite_solutions(
                &candidates.proved(monitor)?,
                &conditions,
                &monitor.proving(),
            )?,
            false => real::finite_solutions(candidates, &conditions, monitor)?,
        };
        let solution = |real::Solution {
                            mut point,
                            multiplicity,
                        }| {
            point
                .iter_mut()
                .for_each(|coordinate| coordinate.digits = wanted.digits);
            Solution {
                point,
                multiplicity,
                real: true,
            }
        };
        Ok(found.map(|found| found.into_iter().map(solution).collect()))
    }

    /// Over QQ, whether a solution of the equations meets the conditions.
    fn holds_at(&self, point: &[Algebraic], monitor: &Monitor) -> Result<bool> {
        let value =
            |inequality: &Inequality| Algebraic::evaluate(&inequality.polynomial, point, monitor);
        if !self.has_signs(self.inequalities.iter().map(value), monitor)? {
            return Ok(false);
        }
        for f in &self.nonzero {
            if Algebraic::evaluate(f, point, monitor)?.is_zero(monitor)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether the inequalities hold if their polynomials have these real values.
    fn has_signs(
        &self,
        values: impl Iterator<Item = Result<Algebraic>>,
        monitor: &Monitor,
    ) -> Result<bool> {
        for (inequality, value) in self.inequalities.iter().zip(values) {
            let value = value?;
            let holds = match value.is_zero(monitor)? {
                true => !inequality.is_strict,
                false => value.compare(&Rational::ZERO.into(), monitor)?.is_gt(),
            };
            if !holds {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The ideal with a new last variable for the value of each inequality. Those then come out as
    /// expressions in the solution's one root, where a field's generator would be a second one.
    fn with_values_tracked(&self, ideal: &Ideal, monitor: &Monitor) -> Result<Ideal> {
        if self.inequalities.is_empty() {
            return Ok(ideal.clone());
        }
        let ring = self
            .inequalities
            .iter()
            .fold(ideal.ring().clone(), |ring, _| ring.extended());
        let mut generators: Vec<Polynomial> = ideal
            .generators(monitor)?
            .iter()
            .map(|f| f.resized(&ring))
            .collect();
        for (inequality, variable) in self.inequalities.iter().zip(ideal.ring().variables()..) {
            let value = inequality.polynomial.resized(&ring);
            generators.push(Polynomial::variable(&ring, variable).sub(&value));
        }
        Ok(Ideal::new(&ring, &generators))
    }
}
