//! The fibres of a projection, read off an elimination basis (Gao, Rodrigues and Stroomer).
//!
//! Take the basis of a radical ideal for an order that eliminates v. The nonzero degrees in v of its elements are
//! the sizes of the fibres. The leading coefficients in v of the elements of degree below m are a basis for the
//! projected points with m or more points above them.

use super::components::sorted;
use super::radical::radical;
use crate::engine::arith::Scalar;
use crate::engine::ideal::Ideal;
use crate::engine::points::PointSet;
use crate::engine::poly::{Order, Polynomial, Polynomials, monomial};
use crate::engine::{Error, Monitor, Result};
use std::collections::{BTreeMap, BTreeSet};

/// The fibres of one size.
pub struct Fibre {
    pub size: usize,
    /// How many projected points have exactly that many points above them.
    pub count: usize,
    /// The ideal of those projected points; its generators are free of the dropped variable.
    pub base: Ideal,
    /// The same for the projected points with that many or more.
    pub at_least: Ideal,
    /// The points above the base.
    pub ideal: Ideal,
}

/// Each size, descending, with the basis of the projected points that have that many or more above.
fn sizes_and_bases(elements: &[Polynomial], variable: usize) -> Vec<(usize, Vec<Polynomial>)> {
    let sizes: BTreeSet<u32> = elements
        .iter()
        .map(|g| g.degree_in(variable))
        .filter(|&size| size > 0)
        .collect();
    let leading = |g: &Polynomial| g.coefficient_of_power(variable, g.degree_in(variable));
    sizes
        .into_iter()
        .rev()
        .map(|size| {
            (
                size as usize,
                elements
                    .iter()
                    .filter(|g| g.degree_in(variable) < size)
                    .map(leading)
                    .collect(),
            )
        })
        .collect()
}

/// The ideal of a basis without its element `variable`.
fn without_variable(ideal: &Ideal, variable: usize, monitor: &Monitor) -> Result<Ideal> {
    let ring = ideal.ring();
    let order = ideal.ring().order();
    let kept: Vec<Polynomial> = ideal
        .basis(order, monitor)?
        .iter()
        .filter(|g| g.as_variable() != Some(variable))
        .collect();
    Ok(Ideal::from_basis(Polynomials::new(ring, order, &kept)))
}

/// The fibres of the projection that drops `variable`, largest first. Points count once.
pub fn fibres(ideal: &Ideal, variable: usize, monitor: &Monitor) -> Result<Vec<Fibre>> {
    if let Some(points) = ideal.points() {
        return fibres_of_points(points, variable, monitor);
    }
    let ring = ideal.ring();
    let radical = radical(ideal, monitor)?;
    let levels = sizes_and_bases(
        &radical
            .basis(&ideal.grevlex().eliminating(&[variable]), monitor)?
            .to_vec(),
        variable,
    );
    let mut larger = vec![Polynomial::one(ring)];
    let mut counted = 0;
    let mut fibres = Vec::new();
    for (size, generators) in &levels {
        // With the dropped variable set to zero, the projected points are again finitely many.
        let at_least = Ideal::new(
            ring,
            generators
                .iter()
                .chain([&Polynomial::variable(ring, variable)]),
        );
        let total = at_least.normal_set(ring.order(), monitor)?.len();
        // Both ideals are radical, so their quotient removes the larger fibres' points and nothing else.
        let exactly = if counted == 0 {
            at_least.clone()
        } else {
            Ideal::annihilator(&[(&at_least, &larger)], ring.order(), monitor)?
        };
        let base = without_variable(&exactly, variable, monitor)?;
        let ideal = if levels.len() == 1 {
            radical.clone()
        } else {
            Ideal::from_basis(radical.sum(&base, monitor)?.basis(ring.order(), monitor)?)
        };
        fibres.push(Fibre {
            size: *size,
            count: total - counted,
            base,
            at_least: without_variable(&at_least, variable, monitor)?,
            ideal,
        });
        (larger, counted) = (generators.clone(), total);
    }
    Ok(fibres)
}

fn fibres_of_points(points: &PointSet, variable: usize, monitor: &Monitor) -> Result<Vec<Fibre>> {
    let others: Vec<usize> = (0..points.ring().variables())
        .filter(|&v| v != variable)
        .collect();
    let mut by_size: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    points
        .grouped_by(&others)
        .into_iter()
        .for_each(|fibre| by_size.entry(fibre.len()).or_default().extend(fibre));
    let projected = |members: &[usize]| {
        let flatten = |&i: &usize| {
            points
                .get(i)
                .iter()
                .enumerate()
                .map(|(v, c)| {
                    if v == variable {
                        Scalar::ZERO
                    } else {
                        c.clone()
                    }
                })
                .collect()
        };
        let flat: Vec<Vec<Scalar>> = members.iter().map(flatten).collect();
        without_variable(
            &Ideal::of_points(&PointSet::new(
                points.ring(),
                flat.iter().map(Vec::as_slice),
            )),
            variable,
            monitor,
        )
    };
    let mut so_far = Vec::new();
    let mut fibres = Vec::new();
    for (size, mut members) in by_size.into_iter().rev() {
        members.sort_unstable();
        so_far.extend(&members);
        let base = projected(&members)?;
        let at_least = if fibres.is_empty() {
            base.clone()
        } else {
            projected(&so_far)?
        };
        fibres.push(Fibre {
            size,
            count: members.len() / size,
            base,
            at_least,
            ideal: Ideal::of_points(&points.select(members)),
        });
    }
    Ok(fibres)
}

/// One step of [`decompose_by_fibres`]: an ideal fell into pieces, one for each size of the fibres of `variable`.
pub struct FibreSplit {
    pub ideal: Ideal,
    pub variable: usize,
    pub pieces: Vec<(usize, Ideal)>,
}

/// Splits the radical until every piece is triangular for a lex order. Returns the pieces and the splits made.
pub fn decompose_by_fibres(
    ideal: &Ideal,
    order: &Order,
    monitor: &Monitor,
) -> Result<(Vec<Ideal>, Vec<FibreSplit>)> {
    let not_lex = || {
        Error::with_hint(
            "splitting by fibres needs a lex order",
            "pass one, as in order=lex",
        )
    };
    let ascending: Vec<usize> = order
        .lex_ranking()
        .ok_or_else(not_lex)?
        .into_iter()
        .rev()
        .collect();
    let mut pending = vec![radical(ideal, monitor)?];
    let mut triangular = Vec::new();
    let mut splits = Vec::new();
    while let Some(ideal) = pending.pop() {
        let leads = ideal.leads(order, monitor)?;
        // The level of a lead is that of its largest variable. Two on one level mean fibres of two sizes.
        let levels: Vec<usize> = leads
            .iter()
            .filter_map(|m| ascending.iter().rposition(|&v| m[v] > 0))
            .collect();
        let Some(level) = levels
            .windows(2)
            .find(|pair| pair[0] == pair[1])
            .map(|pair| pair[0])
        else {
            if !leads.iter().any(monomial::is_one) {
                triangular.push(if ideal.points().is_some() {
                    ideal
                } else {
                    Ideal::from_basis(ideal.basis(order, monitor)?)
                });
            }
            continue;
        };
        let pieces = match ideal.points() {
            Some(points) => split_points(points, &ascending[..=level]),
            None => split_ideal(
                &ideal,
                levels.iter().filter(|&&l| l <= level).count(),
                ascending[level],
                order,
                monitor,
            )?,
        };
        pending.extend(pieces.iter().rev().map(|piece| piece.1.clone()));
        splits.push(FibreSplit {
            ideal,
            variable: ascending[level],
            pieces,
        });
    }
    Ok((sorted(triangular, order, monitor)?, splits))
}

/// The first `count` elements of the lex basis are a basis for the projection in which `variable` is the largest.
fn split_ideal(
    ideal: &Ideal,
    count: usize,
    variable: usize,
    order: &Order,
    monitor: &Monitor,
) -> Result<Vec<(usize, Ideal)>> {
    let elements: Vec<Polynomial> = ideal.basis(order, monitor)?.iter().take(count).collect();
    let mut larger = vec![Polynomial::one(ideal.ring())];
    let piece = |(size, generators): (usize, Vec<Polynomial>)| {
        let at_least = ideal.with(&generators, monitor)?;
        Ok((
            size,
            Ideal::annihilator(
                &[(&at_least, &std::mem::replace(&mut larger, generators))],
                order,
                monitor,
            )?,
        ))
    };
    sizes_and_bases(&elements, variable)
        .into_iter()
        .map(piece)
        .collect()
}

/// Splits by how many values the last of `variables` takes above the others.
fn split_points(points: &PointSet, variables: &[usize]) -> Vec<(usize, Ideal)> {
    let variable = variables[variables.len() - 1];
    let below = &variables[..variables.len() - 1];
    let mut by_size: BTreeMap<usize, BTreeSet<usize>> = BTreeMap::new();
    for group in points.grouped_by(below) {
        by_size
            .entry(
                group
                    .iter()
                    .map(|&i| &points.get(i)[variable])
                    .collect::<BTreeSet<_>>()
                    .len(),
            )
            .or_default()
            .extend(group);
    }
    by_size
        .into_iter()
        .rev()
        .map(|(size, members)| (size, Ideal::of_points(&points.select(members))))
        .collect()
}
