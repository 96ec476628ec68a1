//! Finite sets of exponents that are closed under division, and the lex one of a point set.

use super::PointSet;
use crate::engine::arith::Scalar;
use crate::engine::poly::{Monomials, Order, monomial};
use crate::engine::{Error, Monitor, Result};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// The exponents of a normal set, ascending as tuples.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Staircase(Monomials);

fn as_tuples(monomials: &Monomials) -> Monomials {
    Order::lex(&(0..monomials.variables()).collect::<Vec<_>>()).sorted_ascending(monomials)
}

/// Lists the leaves of the tree of the points, which branches on the variables in the given order, and tells for each
/// how many branchings it shares with the leaf before.
fn shared_depths(points: &PointSet, variables: &[usize], monitor: &Monitor) -> Result<Vec<u32>> {
    // Only equality matters, so any coordinate that is no small integer gets a number above those.
    let mut others = FxHashMap::default();
    let mut key = |point: u32, variable: usize| {
        let c = &points.get(point as usize)[variable];
        let next = others.len() as u128;
        let small = if let Scalar::Rational(number) = c {
            number.to_i64()
        } else {
            None
        };
        let code = small.map_or_else(
            || *others.entry(c).or_insert((1 << 64) + next),
            |n| u128::from(n as u64),
        );
        code << 32 | u128::from(point)
    };
    // A leaf is the code of its coordinate, above 32 bits for the number of its point.
    let mut leaves: Vec<u128> = (0..points.len() as u128).collect();
    let mut depths = vec![0; points.len()];
    for (depth, &variable) in (0..).zip(variables) {
        monitor.check()?;
        for node in nodes(&depths, depth)
            .into_iter()
            .filter(|node| node.len() > 1)
        {
            for leaf in &mut leaves[node.clone()] {
                *leaf = key(*leaf as u32, variable);
            }
            leaves[node.clone()].sort_unstable();
            for i in node.skip(1) {
                let share_a_branch = leaves[i] >> 32 == leaves[i - 1] >> 32;
                depths[i] += u32::from(share_a_branch);
            }
        }
    }
    Ok(depths)
}

/// The leaves below each node at some depth.
fn nodes(shared_depths: &[u32], depth: u32) -> Vec<Range<usize>> {
    let lengths = shared_depths
        .chunk_by(|_, &shared| shared >= depth)
        .map(<[u32]>::len);
    lengths
        .scan(0, |end, length| {
            Some(std::mem::replace(end, *end + length)..*end)
        })
        .collect()
}

impl Staircase {
    /// For distinct exponents known to be closed under division.
    pub fn from_normal_set(monomials: &Monomials) -> Self {
        Staircase(as_tuples(monomials))
    }

    pub fn new(exponents: &Monomials) -> Result<Self> {
        let present = exponents.positions();
        for m in exponents.iter() {
            let mut below = monomial::powers(m)
                .map(|(variable, e)| monomial::with_exponent(m, variable, e - 1));
            if let Some(missing) = below.find(|divisor| !present.contains_key(&divisor[..])) {
                let tuple = |m: &[u32]| format!("{m:?}").replace('[', "(").replace(']', ")");
                return Err(Error::invalid(format!(
                    "this is no staircase: it has {} but not {}",
                    tuple(m),
                    tuple(&missing)
                )));
            }
        }
        Ok(Self::from_normal_set(&Monomials::collect(
            exponents.variables(),
            present.keys(),
        )))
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
    fn exponents_of_points(
        points: &PointSet,
        ranking: &[usize],
        monitor: &Monitor,
    ) -> Result<Vec<u32>> {
        let n = ranking.len();
        let count = points.len();
        let depths = shared_depths(
            points,
            &ranking[1..].iter().rev().copied().collect::<Vec<_>>(),
            monitor,
        )?;
        // Each point has the number of its exponent in the variables done so far, and there are so many numbers.
        let mut exponents = vec![0; n * count];
        let mut stacks = vec![0u32; count];
        let mut stack_count = 1;
        for (&variable, depth) in ranking.iter().zip((0..n as u32).rev()) {
            monitor.check()?;
            let mut heights = vec![0; stack_count];
            let mut tallest = vec![0; stack_count];
            for node in nodes(&depths, depth) {
                for point in node.clone() {
                    let stack = stacks[point] as usize;
                    exponents[point * n + variable] = heights[stack];
                    heights[stack] += 1;
                    tallest[stack] = heights[stack].max(tallest[stack]);
                }
                for &stack in &stacks[node] {
                    heights[stack as usize] = 0;
                }
            }
            let firsts: Vec<u32> = tallest
                .iter()
                .scan(0, |next, &h| Some(std::mem::replace(next, *next + h)))
                .collect();
            for (stack, m) in stacks.iter_mut().zip(exponents.chunks(n)) {
                *stack = firsts[*stack as usize] + m[variable];
            }
            stack_count = tallest.iter().sum::<u32>() as usize;
        }
        Ok(exponents)
    }

    pub fn exponents(&self) -> &Monomials {
        &self.0
    }

    /// The minimal exponents outside, ascending as tuples.
    pub fn corners(&self, monitor: &Monitor) -> Result<Monomials> {
        let n = self.0.variables();
        let present = self.0.positions();
        let mut corners = Monomials::collect(n, self.0.is_empty().then(|| vec![0; n]));
        for m in self.0.iter() {
            monitor.check()?;
            // Raising only the last variable that occurs, or a later one, reaches each exponent once.
            let mut next = m.to_vec();
            for variable in m.iter().rposition(|&e| e > 0).unwrap_or(0)..n {
                next[variable] += 1;
                let inside = |(v, e): (usize, u32)| {
                    present.contains_key(&monomial::with_exponent(&next, v, e - 1)[..])
                };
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
            let height = heights
                .entry(monomial::with_exponent(m, axis, 0))
                .or_default();
            *height += 1;
            monomial::with_exponent(m, axis, *height - 1)
        });
        Self::from_normal_set(&Monomials::collect(self.0.variables(), stacked))
    }
}
