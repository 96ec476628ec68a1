//! Greatest common divisors and factors of polynomials in several variables.
//!
//! Both set all variables but one to random values, solve the problem there, and lift the answer (`lift`). A field
//! with too few good values is extended first (`extension`). Every result is confirmed by exact division, so chance
//! decides only how long it takes.

mod adjoined;
mod extension;
mod gcd;
mod lift;

pub use adjoined::in_one_variable;
pub use gcd::gcd;

use super::arith::{Field, Scalar};
use super::matrix::Matrix;
use super::poly::Polynomial;
use super::univariate::{self, Dense};
use super::{Monitor, Result};
use extension::Embedding;
use lift::{Chart, Series, admit_dense, product_part};

/// How many good points are compared for the fewest factors.
const POINTS_TRIED: usize = 3;

/// With more factors of an image than this, linear algebra groups them before any subset is tried.
const FEW_FACTORS: usize = 6;

/// The monic irreducible factors of a nonzero polynomial, with their exponents, by ascending degree.
pub fn factor(f: &Polynomial, monitor: &Monitor) -> Result<Vec<(Polynomial, usize)>> {
    let (common, mut rest) = gcd::split_monomial(f);
    let variable = |(v, e): (usize, u32)| (Polynomial::variable(f.ring(), v), e as usize);
    let (mut factors, mut scale): (Vec<_>, usize) = (
        super::poly::monomial::powers(&common)
            .map(variable)
            .collect(),
        1,
    );
    if !f.field().parameters().is_empty() {
        factors.extend(adjoined::factors_over_fractions(&rest, monitor)?);
        rest = Polynomial::one(f.ring());
    }
    while rest.as_constant().is_none() {
        if let [x] = rest.support()[..] {
            admit_dense(&rest, x, monitor)?;
            let found = in_one_variable(f.field(), &rest.to_univariate(x), monitor)?;
            factors.extend(found.iter().map(|(g, exponent)| {
                (
                    Polynomial::from_univariate(f.ring(), x, g),
                    scale * exponent,
                )
            }));
            break;
        }
        let Some(x) = rest
            .support()
            .into_iter()
            .filter(|&v| !rest.derivative(v).is_zero())
            .min_by_key(|&v| Chart::cost(&rest, v))
        else {
            (rest, scale) = (
                characteristic_root(&rest)?,
                scale * usize::try_from(f.field().characteristic()).unwrap_or(1),
            );
            continue;
        };
        // What the derivative does not share is squarefree, and each of its factors has a derivative in x.
        let separable = quotient(&rest, &gcd(&rest, &rest.derivative(x), monitor)?, monitor)?;
        for g in irreducibles(&separable, x, monitor)? {
            let mut exponent = 0;
            while let Some(smaller) = rest.exact_quotient(&g, monitor)? {
                (rest, exponent) = (smaller, exponent + 1);
            }
            factors.push((g, scale * exponent));
        }
    }
    factors
        .iter_mut()
        .for_each(|(g, _)| *g = g.in_order(f.order()).monic());
    factors.sort_by(|(g, _), (h, _)| {
        g.degree()
            .cmp(&h.degree())
            .then_with(|| {
                h.monomials()
                    .iter()
                    .next()
                    .cmp(&g.monomials().iter().next())
            })
            .then_with(|| g.compare(h))
    });
    Ok(factors)
}

/// `f / g`, for a known divisor.
pub fn quotient(f: &Polynomial, g: &Polynomial, monitor: &Monitor) -> Result<Polynomial> {
    Ok(f.exact_quotient(g, monitor)?
        .expect("the divisor is a factor"))
}

/// The p-th root of a polynomial over a finite field whose derivatives all vanish.
fn characteristic_root(f: &Polynomial) -> Result<Polynomial> {
    let field = f.field();
    let p = u32::try_from(f.field().characteristic()).unwrap_or(1);
    let exponent = field.size().unwrap_or_default() / p;
    f.map_terms(f.ring(), |m, c| {
        Ok((m.iter().map(|e| e / p).collect(), field.pow(c, &exponent)))
    })
}

/// The factors of a polynomial that is coprime to its derivative in `x`.
fn irreducibles(f: &Polynomial, x: usize, monitor: &Monitor) -> Result<Vec<Polynomial>> {
    if f.degree_in(x) <= 1 {
        return Ok(vec![f.clone()]);
    }
    admit_dense(f, x, monitor)?;
    let ring = Dense::new(f.field(), monitor);
    let mut candidates = Vec::<(Chart, Vec<Vec<Scalar>>)>::new();
    for chart in Chart::random(f, x, monitor) {
        let Some(image) = chart.image(f, monitor)? else {
            continue;
        };
        if univariate::gcd(f.field(), &image, &ring.derivative(&image), monitor)?.len() == 1 {
            let local = in_one_variable(f.field(), &image, monitor)?;
            if local.len() == 1 {
                return Ok(vec![f.clone()]);
            }
            candidates.push((chart, local.into_iter().map(|factor| factor.0).collect()));
            if candidates.len() == POINTS_TRIED {
                break;
            }
        }
    }
    match candidates
        .into_iter()
        .min_by_key(|candidate| candidate.1.len())
    {
        Some((chart, local)) => recombine(f, &chart, &local, monitor),
        None => {
            let embedding = Embedding::new(f.ring(), monitor)?;
            embedding.norms(irreducibles(&embedding.up(f)?, x, monitor)?, monitor)
        }
    }
}

/// Lifts the factors of an image, and tries their products, fewest first.
fn recombine(
    f: &Polynomial,
    chart: &Chart,
    local: &[Vec<Scalar>],
    monitor: &Monitor,
) -> Result<Vec<Polynomial>> {
    let mut series = chart.expand(f, monitor)?;
    let length = series.len();
    if local.len() > FEW_FACTORS {
        series.resize(2 * length + 1, f.empty_like());
    }
    let pairs = local
        .iter()
        .map(|factor| chart.lift(&series, factor, monitor))
        .collect::<Result<Vec<_>>>()?;
    let members = |group: Vec<usize>| {
        group
            .into_iter()
            .map(|i| pairs[i][0][..length].to_vec())
            .collect()
    };
    let mut lifted: Vec<Vec<Series>> = inseparable_groups(&pairs, length, chart.x, monitor)?
        .into_iter()
        .map(members)
        .collect();
    let mut rest = f.clone();
    let mut factors = Vec::new();
    let mut size = 1;
    'sizes: while 2 * size <= lifted.len() {
        for subset in itertools::Itertools::combinations(0..lifted.len(), size) {
            let candidate = gcd::primitive_part(
                &chart.candidate(&rest, subset.iter().flat_map(|&i| &lifted[i]), monitor)?,
                chart.x,
                monitor,
            )?;
            if let Some(smaller) = rest.exact_quotient(&candidate, monitor)? {
                subset.iter().rev().for_each(|&i| drop(lifted.remove(i)));
                factors.push(candidate);
                rest = smaller;
                continue 'sizes;
            }
        }
        size += 1;
    }
    factors.push(rest);
    Ok(factors)
}

/// Groups lifted factors g, given with their cofactors, that no true factor separates. Over a true factor, the sum of
/// the series f·g′/g ends within `length`, so its 0–1 vector solves a linear system over the prime field.
fn inseparable_groups(
    pairs: &[[Series; 2]],
    length: usize,
    x: usize,
    monitor: &Monitor,
) -> Result<Vec<Vec<usize>>> {
    let mut equations = rustc_hash::FxHashMap::<_, Vec<Scalar>>::default();
    for (i, [factor, cofactor]) in pairs.iter().enumerate() {
        let derivative = factor.iter().map(|part| part.derivative(x)).collect();
        for degree in length..factor.len() {
            for (m, coefficient) in product_part(cofactor, &derivative, degree, monitor)?.terms() {
                for (k, c) in coefficient.coordinates().iter().enumerate() {
                    equations
                        .entry((m.to_vec(), k))
                        .or_insert_with(|| vec![Scalar::ZERO; pairs.len()])[i] = c.clone().into();
                }
            }
        }
    }
    let solutions = Matrix::new(
        pairs[0][0][0].field(),
        pairs.len(),
        equations.into_values().collect(),
    )
    .kernel(monitor)?;
    let by_entries = (0..pairs.len()).map(|i| {
        (
            solutions
                .iter()
                .map(|solution| &solution[i])
                .collect::<Vec<_>>(),
            i,
        )
    });
    Ok(itertools::Itertools::into_group_map(by_entries)
        .into_values()
        .collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::ideal::Ideal;
    use crate::engine::testing;

    /// Every image of this irreducible curve splits into linear factors.
    #[test]
    fn many_factors_of_the_image_do_not_explode() {
        let ring = testing::ring(&super::super::arith::AnyField::prime(&31u8.into()), 2);
        let monitor = testing::monitor();
        let terms = [([31, 0], 1), ([1, 0], -1), ([0, 32], 1), ([0, 2], -1)]
            .map(|(m, c)| Polynomial::term(&ring, &m, c.into()));
        let curve = terms
            .iter()
            .fold(Polynomial::zero(&ring), |sum, term| sum.add(term));
        assert_eq!(factor(&curve, &monitor).unwrap(), [(curve, 1)]);
    }

    #[test]
    fn planted_factors_come_back_and_gcds_match_the_intersection_of_ideals() {
        let mut rng = fastrand::Rng::with_seed(70);
        let monitor = testing::monitor();
        for (field, round) in testing::fields()
            .into_iter()
            .flat_map(|field| (0..8).map(move |round| (field.clone(), round)))
        {
            let ring = testing::ring(&field, 3);
            // v·m + r is irreducible if v does not occur in m or r and they are coprime, as m and m·s + 1 are.
            let mut irreducible = |v: usize| {
                let [m, s] = [2, 1].map(|degree| {
                    testing::polynomial(&ring, 3, degree, &mut rng).coefficient_of_power(v, 0)
                });
                let m = if m.is_zero() {
                    Polynomial::one(&ring)
                } else {
                    m
                };
                m.mul(&Polynomial::variable(&ring, v).add(&s), &monitor)
                    .unwrap()
                    .add(&Polynomial::one(&ring))
                    .monic()
            };
            let planted = [irreducible(0), irreducible(1), irreducible(round % 3)];
            let product = |factors: &[&Polynomial]| {
                factors
                    .iter()
                    .fold(Polynomial::one(&ring), |f, g| f.mul(g, &monitor).unwrap())
            };
            let all = [&planted[0], &planted[1], &planted[1], &planted[2]];
            let found = factor(&product(&all), &monitor).unwrap();
            assert!(
                found
                    .iter()
                    .all(|(g, exponent)| all.iter().filter(|&&h| h == g).count() == *exponent)
            );
            assert_eq!(found.iter().map(|factor| factor.1).sum::<usize>(), 4);

            let [f, g] = [(); 2]
                .map(|()| product(&[&planted[0], &testing::polynomial(&ring, 3, 2, &mut rng)]));
            let lcm = Ideal::new(&ring, [&f])
                .intersect(&Ideal::new(&ring, [&g]), &monitor)
                .unwrap()
                .generators(&monitor)
                .unwrap();
            assert!(
                lcm.is_empty()
                    || product(&[&lcm.get(0), &gcd(&f, &g, &monitor).unwrap()])
                        == product(&[&f, &g]).monic()
            );
        }
    }
}
