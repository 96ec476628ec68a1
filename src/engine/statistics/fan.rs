//! Every reduced basis of a zero-dimensional ideal, by walking its Gröbner fan.
//!
//! The positive weights that give one basis form a cone. The cones fill the orthant, so crossing every facet of every
//! cone found reaches them all.

use crate::engine::arith::Rational;
use crate::engine::cone::{self, Answer};
use crate::engine::ideal::Ideal;
use crate::engine::poly::{Order, Polynomials};
use crate::engine::{Error, Monitor, Result};
use num_integer::Integer;
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;
use std::sync::Arc;

/// Between two rounds, the bases found twice are dropped and progress is shown.
const BASES_PER_ROUND: usize = 64;

/// The bases, the one for the ring's order first.
pub fn fan(ideal: &Ideal, monitor: &Monitor) -> Result<Vec<Arc<Polynomials>>> {
    ideal.require_finite(monitor)?;
    let key = |basis: &Polynomials| ideal.grevlex().sorted_ascending(&basis.support.leads());
    let mut bases = vec![ideal.basis(ideal.ring().order(), monitor)?];
    let mut seen = FxHashSet::from_iter([key(&bases[0])]);
    let mut done = 0;
    while done < bases.len() {
        let round = bases[done..].iter().take(BASES_PER_ROUND).collect();
        let found = monitor.map(round, |basis| neighbours(ideal, basis, monitor))?;
        done += found.len();
        bases.extend(
            found
                .into_iter()
                .flatten()
                .filter(|basis| seen.insert(key(basis))),
        );
        monitor.report(|| format!("{} bases found, {done} explored", bases.len()));
    }
    Ok(bases)
}

/// The bases across the facets of this one's cone.
fn neighbours(
    ideal: &Ideal,
    basis: &Arc<Polynomials>,
    monitor: &Monitor,
) -> Result<Vec<Arc<Polynomials>>> {
    let walls = walls(basis);
    let mut found = Vec::new();
    for wall in &walls {
        if let Some(order) = order_beyond(wall, &walls, monitor)? {
            // A fresh ideal, so that this one's list of bases stays short.
            let fresh = match ideal.points() {
                Some(points) => Ideal::of_points(points),
                None => Ideal::from_basis(basis.clone()),
            };
            found.push(fresh.basis(&order, monitor)?);
        }
    }
    Ok(found)
}

/// The directions from trailing to leading exponents that could bound the cone inside the orthant.
fn walls(basis: &Polynomials) -> Vec<Vec<i64>> {
    let mut all = BTreeSet::new();
    for row in 0..basis.len() {
        let monomials: Vec<&[u32]> = basis.support.monomials_of(row).collect();
        for m in &monomials[1..] {
            let difference: Vec<i64> = monomials[0]
                .iter()
                .zip(*m)
                .map(|(&a, &b)| i64::from(a) - i64::from(b))
                .collect();
            let content = difference
                .iter()
                .fold(0, |content: i64, entry| content.gcd(entry));
            all.insert(
                difference
                    .iter()
                    .map(|entry| entry / content)
                    .collect::<Vec<_>>(),
            );
        }
    }
    let implied = |a: &Vec<i64>| {
        a.iter().all(|&entry| entry >= 0)
            || all
                .iter()
                .any(|b| a != b && a.iter().zip(b).all(|(x, y)| x >= y))
    };
    all.iter().filter(|wall| !implied(wall)).cloned().collect()
}

/// An order just across `wall`, if that is a facet: if some positive weight lies on it and inside all other walls.
fn order_beyond(wall: &[i64], walls: &[Vec<i64>], monitor: &Monitor) -> Result<Option<Order>> {
    // The weight is y + t·(1, …, 1) with y ≥ 0, and each other wall must exceed t, which is to be positive.
    let form = |a: &[i64], sign: i64, margin: i64| {
        a.iter()
            .copied()
            .chain([a.iter().sum::<i64>() - margin])
            .map(|c| Rational::from(sign * c))
            .collect()
    };
    let others = walls
        .iter()
        .filter(|other| *other != wall)
        .map(|other| form(other, 1, 1));
    let constraints: Vec<Vec<Rational>> = [form(wall, 1, 0), form(wall, -1, 0)]
        .into_iter()
        .chain(others)
        .collect();
    let objective = form(&vec![0; wall.len()], 1, -1);
    let Answer::Ray(ray) = cone::maximise(&objective, &constraints, monitor)? else {
        return Ok(None);
    };
    let (ray, _) = Rational::over_common_denominator(ray.iter());
    let shift = &ray[wall.len()];
    let mut on_wall = Vec::new();
    let mut across = Vec::new();
    for (variable, &entry) in wall.iter().enumerate() {
        let weight = i32::try_from(&ray[variable] + shift)
            .map_err(|_| Error::TooLarge("a cone of the fan needs weights beyond 2^31".into()))?;
        on_wall.push((variable, weight.into()));
        across.extend((entry != 0).then_some((variable, -entry)));
    }
    let weightings = [&[on_wall, across], Order::grevlex(wall.len()).weightings()].concat();
    Ok(Some(Order::new(wall.len(), weightings)))
}
