//! Finite sets of exponents that are closed under division, and the lex one of a point set.

use super::PointSet;
use crate::engine::poly::{Monomials, Order, monomial};
use crate::engine::{Error, Monitor, Result};
use rustc_hash::FxHashMap;
use std::hash::Hash;

/// The exponents of a normal set, ascending as tuples.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Staircase(Monomials);

fn as_tuples(monomials: &Monomials) -> Monomials {
    Order::lex(&(0..monomials.variables()).collect::<Vec<_>>()).sorted_ascending(monomials)
}

/// For each item, the number of its class, with classes numbered as they appear.
fn classes<T: Hash + Eq>(items: impl ExactSizeIterator<Item = T>) -> Vec<u32> {
    let mut numbers = FxHashMap::with_capacity_and_hasher(items.len(), Default::default());
    let number = |item| {
        let next = numbers.len() as u32;
        *numbers.entry(item).or_insert(next)
    };
    items.map(number).collect()
}

impl Staircase {
    /// For distinct exponents known to be closed under division.
    pub fn from_normal_set(monomials: &Monomials) -> Self {
        Staircase(as_tuples(monomials))
    }

    pub fn new(exponents: &Monomials) -> Result<Self> {
        let present = exponents.positions();
        for m in exponents.iter() {
            let mut below = monomial::powers(m).map(|(variable, e)| monomial::with_exponent(m, variable, e - 1));
            if let Some(missing) = below.find(|divisor| !present.contains_key(&divisor[..])) {
                let tuple = |m: &[u32]| format!("{m:?}").replace('[', "(").replace(']', ")");
                return Err(Error::invalid(format!(
                    "this is no staircase: it has {} but not {}",
                    tuple(m),
                    tuple(&missing)
                )));
            }
        }
        Ok(Self::from_normal_set(&Monomials::collect(exponents.variables(), present.keys())))
    }

    /// The lex staircase of a point set, by comparing coordinates alone. `ranking` has the largest variable first.
    pub fn of_points(points: &PointSet, ranking: &[usize], monitor: &Monitor) -> Result<Self> {
        let n = ranking.len();
        Ok(Self::from_normal_set(&Monomials::collect(
            n,
            Self::exponents_of_points(points, ranking, monitor)?.chunks(n),
        )))
    }

    /// One exponent vector for each point, in a flat list.
    ///
    /// The tree of the points branches on the smallest variable at its root. Going up, a node's staircase is the sum
    /// of its children's: the copies of one exponent are stacked along the node's own variable.
    fn exponents_of_points(points: &PointSet, ranking: &[usize], monitor: &Monitor) -> Result<Vec<u32>> {
        let (n, count) = (ranking.len(), points.len());
        let mut nodes = vec![vec![0; count]];
        for &variable in ranking[1..].iter().rev() {
            monitor.check()?;
            nodes.push(classes(nodes[nodes.len() - 1].iter().zip(points.iter().map(|point| &point[variable]))));
        }
        let (mut exponents, mut above) = (vec![0; n * count], vec![0; count]);
        for (&variable, nodes) in ranking.iter().zip(nodes.iter().rev()) {
            monitor.check()?;
            let mut heights = vec![0; count];
            for (point, stack) in classes(nodes.iter().zip(&above)).into_iter().enumerate() {
                exponents[point * n + variable] = heights[stack as usize];
                heights[stack as usize] += 1;
            }
            above = classes(above.iter().zip(exponents.chunks(n).map(|m| m[variable])));
        }
        Ok(exponents)
    }

    pub fn exponents(&self) -> &Monomials {
        &self.0
    }

    /// The minimal exponents outside, ascending as tuples.
    pub fn corners(&self, monitor: &Monitor) -> Result<Monomials> {
        let (n, present) = (self.0.variables(), self.0.positions());
        let mut corners = Monomials::collect(n, self.0.is_empty().then(|| vec![0; n]));
        for m in self.0.iter() {
            monitor.check()?;
            // Raising only the last variable that occurs, or a later one, reaches each exponent once.
            let mut next = m.to_vec();
            for variable in m.iter().rposition(|&e| e > 0).unwrap_or(0)..n {
                next[variable] += 1;
                let inside = |(v, e): (usize, u32)| present.contains_key(&monomial::with_exponent(&next, v, e - 1)[..]);
                if !present.contains_key(&next[..]) && monomial::powers(&next).all(inside) {
                    corners.push(&next);
                }
                next[variable] -= 1;
            }
        }
        Ok(as_tuples(&corners))
    }

    /// Lederer's sum along `axis`: `other` slides down that axis until it rests on this one.
    pub fn add(&self, other: &Staircase, axis: usize) -> Staircase {
        let mut heights: FxHashMap<Vec<u32>, u32> = FxHashMap::default();
        let stacked = self.0.iter().chain(other.0.iter()).map(|m| {
            let height = heights.entry(monomial::with_exponent(m, axis, 0)).or_default();
            *height += 1;
            monomial::with_exponent(m, axis, *height - 1)
        });
        Self::from_normal_set(&Monomials::collect(self.0.variables(), stacked))
    }
}
