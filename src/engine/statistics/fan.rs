//! Every reduced basis of a zero-dimensional ideal, by walking its Gröbner fan.
//!
//! The positive weights that give one basis form a cone. The cones fill the orthant, so crossing every facet of every
//! cone found reaches them all.

use super::cone::{self, Answer};
use crate::engine::arith::Rational;
use crate::engine::ideal::Ideal;
use crate::engine::poly::{Order, Polynomials};
use crate::engine::{Error, Monitor, Result};
use num_integer::Integer;
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;
use std::sync::Arc;

/// The bases, the one for the ring's order first.
pub fn fan(ideal: &Ideal, monitor: &Monitor) -> Result<Vec<Arc<Polynomials>>> {
    ideal.require_finite(monitor)?;
    let key = |basis: &Polynomials| ideal.grevlex().sorted_ascending(&basis.support.leads());
    let mut bases = vec![ideal.basis(ideal.ring().order(), monitor)?];
    let mut seen = FxHashSet::from_iter([key(&bases[0])]);
    let mut done = 0;
    while done < bases.len() {
        let crossings = monitor.map(bases[done..].iter().take(64).collect(), |basis| {
            let walls = walls(basis);
            let mut found = Vec::new();
            for wall in &walls {
                if let Some(order) = order_beyond(wall, &walls, monitor)? {
                    // A fresh ideal, so that this one's list of bases stays short.
                    found.push(
                        ideal
                            .points()
                            .map_or_else(|| Ideal::from_basis(basis.clone()), Ideal::of_points)
                            .basis(&order, monitor)?,
                    );
                }
            }
            Ok(found)
        })?;
        done += crossings.len();
        bases.extend(
            crossings
                .into_iter()
                .flatten()
                .filter(|basis| seen.insert(key(basis))),
        );
        monitor.report(|| format!("{} bases found, {done} explored", bases.len()));
    }
    Ok(bases)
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
    let Answer::Ray(ray) =
        cone::maximise(&form(&vec![0; wall.len()], 1, -1), &constraints, monitor)?
    else {
        return Ok(None);
    };
    let ray = Rational::over_common_denominator(ray.iter()).0;
    let too_large = |_| Error::TooLarge("a cone of the fan needs weights beyond 2^31".into());
    let weights = (0..wall.len())
        .map(|v| {
            Ok((
                v,
                i32::try_from(&ray[v] + &ray[wall.len()])
                    .map_err(too_large)?
                    .into(),
            ))
        })
        .collect::<Result<_>>()?;
    let across = wall
        .iter()
        .enumerate()
        .filter(|entry| *entry.1 != 0)
        .map(|(v, &entry)| (v, -entry))
        .collect();
    Ok(Some(Order::new(
        wall.len(),
        [&[weights, across], Order::grevlex(wall.len()).weightings()].concat(),
    )))
}
