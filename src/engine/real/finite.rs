//! The real solutions that meet some conditions, if they are finitely many.
//!
//! Around a smooth real point, a variety of positive dimension has infinitely many more. So if one
//! such point meets the inequalities strictly, infinitely many are wanted. Otherwise the wanted
//! ones are singular, or make an inequality an equation, and lie on primes of lower dimension.

use super::coefficients::with_real_coefficients;
use super::linear::{self, Verdict};
use super::prime::{Prime, Seen};
use super::smooth::{contradictory_on_smooth_points, has_evident_smooth_point};
use super::strata::Strata;
use super::{Condition, Point, Relation, Solution, compare, distinct_generators, real_solutions};
use crate::engine::ideal::Ideal;
use crate::engine::poly::Polynomial;
use crate::engine::sorting::try_sort;
use crate::engine::{Monitor, Result};

struct Search<'a> {
    generators: Vec<Polynomial>,
    conditions: &'a [Condition],
    seen: Seen,
    /// Those found so far. Each is on a prime of dimension zero that is seen once.
    points: Vec<Point>,
    monitor: &'a Monitor,
}

/// The real solutions that meet the conditions, ascending; `None` if they are infinitely many. The
/// field is QQ or a number field.
pub fn finite_solutions(
    ideal: &Ideal,
    conditions: &[Condition],
    monitor: &Monitor,
) -> Result<Option<Vec<Solution>>> {
    let real_system = with_real_coefficients(ideal, conditions, monitor)?;
    let (real_ideal, conditions) = match &real_system {
        Some(system) => (&system.ideal, &system.conditions[..]),
        None => (ideal, conditions),
    };
    let mut search = Search {
        generators: distinct_generators(real_ideal, monitor)?,
        conditions,
        seen: Seen::default(),
        points: Vec::new(),
        monitor,
    };
    let primes = Prime::all_over(real_ideal, monitor)?;
    if !search.are_finite(&primes)? {
        return Ok(None);
    }
    let mut solutions = Vec::new();
    if !search.points.is_empty() {
        let primes = if real_system.is_some() {
            Prime::all_over(ideal, monitor)?
        } else {
            primes
        };
        let isolated = isolated_solutions(ideal, &primes, monitor)?;
        for point in search.points {
            let mut multiplicity = None;
            for solution in &isolated {
                if compare(&solution.point, &point, monitor)?.is_eq() {
                    multiplicity = solution.multiplicity;
                }
            }
            solutions.push(Solution {
                point,
                multiplicity,
            });
        }
    }
    try_sort(solutions, &mut |a, b| compare(&a.point, &b.point, monitor)).map(Some)
}

/// The real solutions that are isolated among the complex ones, given the minimal primes.
fn isolated_solutions(ideal: &Ideal, primes: &[Prime], monitor: &Monitor) -> Result<Vec<Solution>> {
    let (finite, curves): (Vec<&Prime>, Vec<&Prime>) =
        primes.iter().partition(|prime| prime.is_finite());
    if finite.is_empty() {
        return Ok(Vec::new());
    }
    let mut rest = ideal.clone();
    for curve in curves {
        let separator = member_outside(curve, &finite, monitor)?;
        rest = rest.saturate(&Ideal::new(ideal.ring(), [&separator]), monitor)?;
    }
    real_solutions(&rest, monitor)
}

/// A member of a prime that is in none of the `others`, which do not contain it. Each of those
/// rules out finitely many of the sums Σ cⁱ·gᵢ of the basis.
fn member_outside(prime: &Prime, others: &[&Prime], monitor: &Monitor) -> Result<Polynomial> {
    'sums: for c in 0i64.. {
        let zero = Polynomial::zero(prime.ideal.ring());
        let sum = prime
            .basis
            .iter()
            .rev()
            .fold(zero, |sum, g| sum.scaled(&c.into()).add(g));
        for other in others {
            if other.contains(&sum, monitor)? {
                continue 'sums;
            }
        }
        return Ok(sum);
    }
    unreachable!("only finitely many sums are ruled out")
}

impl Search<'_> {
    /// Whether these primes have finitely many wanted points. If so, they have been added.
    fn are_finite(&mut self, primes: &[Prime]) -> Result<bool> {
        for prime in primes {
            if self.seen.insert(prime) && !self.is_finite(prime)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn is_finite(&mut self, prime: &Prime) -> Result<bool> {
        let monitor = self.monitor;
        // The inequalities that are not equations on all of the prime.
        let mut inequalities = Vec::new();
        for condition in self.conditions {
            match (
                prime.contains(&condition.polynomial, monitor)?,
                condition.relation,
            ) {
                (true, Relation::Positive | Relation::NotZero) => return Ok(true),
                (true, Relation::NotNegative) | (false, Relation::NotZero) => {}
                (false, Relation::Positive | Relation::NotNegative) => inequalities.push(condition),
            }
        }
        if prime.is_finite() {
            self.add_wanted_points(prime)?;
            return Ok(true);
        }
        match linear::verdict(prime, &self.generators, &inequalities, monitor)? {
            Verdict::Zeros(zeros) => return self.are_finite(&prime.cut_by(&zeros, monitor)?),
            Verdict::Interior => return Ok(false),
            Verdict::Unknown => {}
        }
        if has_evident_smooth_point(prime, &inequalities, monitor)? {
            return Ok(false);
        }
        let strata = Strata::new(prime, &self.generators, monitor)?;
        if !self.are_finite(&strata.singular)? {
            return Ok(false);
        }
        let Some(contradiction) =
            contradictory_on_smooth_points(prime, &strata, &inequalities, monitor)?
        else {
            return Ok(false);
        };
        for Condition {
            polynomial,
            relation,
        } in contradiction
        {
            if *relation == Relation::NotNegative
                && !self.are_finite(&prime.cut_by(std::slice::from_ref(polynomial), monitor)?)?
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn add_wanted_points(&mut self, prime: &Prime) -> Result<()> {
        'points: for solution in real_solutions(&prime.ideal, self.monitor)? {
            for condition in self.conditions {
                if !condition.holds_at(&solution.point, self.monitor)? {
                    continue 'points;
                }
            }
            self.points.push(solution.point);
        }
        Ok(())
    }
}
