//! Isolates real roots by Descartes' rule of signs, on Bernstein coefficients of limited precision.
//!
//! The four maps x ↦ ±x and x ↦ ±1/x bring every root into (0, 1). There the sign changes of the coefficients bound
//! the roots in the disc over the interval, and de Casteljau's scheme gives both halves' coefficients by additions
//! alone. A sign counts only if it exceeds the error. Intervals left in doubt are revisited at twice the precision.

use super::ball::shifted;
use super::casteljau;
use super::isolated::Bracket;
use crate::engine::arith::Rational;
use crate::engine::arith::integer::{Int, bits, is_negative};
use crate::engine::univariate::integral::height;
use crate::engine::{Monitor, Result};

/// One of x ↦ ±x and x ↦ ±1/x.
#[derive(Clone, Copy, PartialEq)]
struct Map {
    negates: bool,
    inverts: bool,
}

#[rustfmt::skip]
const MAPS: [Map; 4] = [
    Map { negates: false, inverts: false },
    Map { negates: true, inverts: false },
    Map { negates: false, inverts: true },
    Map { negates: true, inverts: true },
];

/// The interval `(index, index + 1) / 2^depth` under one of the four maps.
#[derive(Clone, PartialEq)]
struct Interval {
    map: Map,
    index: Int,
    depth: usize,
}

struct Node {
    interval: Interval,
    coefficients: Vec<Int>,
}

enum Verdict {
    Empty,
    OneRoot {
        interval: Interval,
        /// Whether the mapped polynomial is negative at the left end.
        rises: bool,
    },
    Unsure(Interval),
    Halves([Node; 2]),
}

/// A bracket for each real root. `f` is squarefree and has no rational root.
pub fn isolate(f: &[Int], monitor: &Monitor) -> Result<Vec<Bracket>> {
    let work = f.len().pow(2) * 64;
    let exact = monitor.map_if_large(work, MAPS.to_vec(), |map| {
        scaled_coefficients(f, map, monitor)
    })?;
    let mut doubts = MAPS.map(Interval::whole).to_vec();
    let mut roots = Vec::new();
    let mut precision = 64 + f.len();
    while !doubts.is_empty() {
        let revisited = std::mem::take(&mut doubts);
        let is_in_doubt =
            |node: &Node| revisited.iter().any(|doubt| doubt.contains(&node.interval));
        let leads_to_doubt =
            |node: &Node| revisited.iter().any(|doubt| node.interval.contains(doubt));
        let tops = MAPS.iter().zip(&exact);
        let mut level: Vec<Node> = tops
            .map(|(&map, scaled)| Node::top(map, scaled, precision))
            .collect();
        while !level.is_empty() {
            monitor.report(|| format!("isolating roots: {} found", roots.len()));
            level.retain(|node| is_in_doubt(node) || leads_to_doubt(node));
            let judge = |node: Node| match is_in_doubt(&node) {
                true => node.examine(monitor),
                false => node.halves(monitor),
            };
            for verdict in monitor.map_if_large(work, std::mem::take(&mut level), judge)? {
                match verdict {
                    Verdict::Empty => {}
                    Verdict::OneRoot { interval, rises } => roots.push(interval.unmapped(f, rises)),
                    Verdict::Unsure(interval) => doubts.push(interval),
                    Verdict::Halves(halves) => level.extend(halves),
                }
            }
        }
        precision *= 2;
    }
    Ok(roots)
}

/// The Bernstein coefficients on (0, 1) under a map, each times its binomial coefficient.
fn scaled_coefficients(f: &[Int], map: Map, monitor: &Monitor) -> Result<Vec<Int>> {
    let mut g = f.to_vec();
    if map.negates {
        for coefficient in g.iter_mut().skip(1).step_by(2) {
            *coefficient = -&*coefficient;
        }
    }
    if map.inverts {
        g.reverse();
    }
    for end in (1..g.len()).rev() {
        monitor.check()?;
        for i in 1..=end {
            let (before, rest) = g.split_at_mut(i);
            rest[0] += &before[i - 1];
        }
    }
    Ok(g)
}

impl Interval {
    fn whole(map: Map) -> Self {
        Interval {
            map,
            index: Int::ZERO,
            depth: 0,
        }
    }

    fn contains(&self, other: &Interval) -> bool {
        self.map == other.map
            && self.depth <= other.depth
            && &other.index >> (other.depth - self.depth) == self.index
    }

    fn unmapped(&self, f: &[Int], rises: bool) -> Bracket {
        let mut ends = [self.index.clone(), &self.index + 1]
            .map(|end| Rational::new(&end, &(Int::ONE << self.depth)));
        if self.map.inverts {
            // Cauchy's bound stands in for infinity.
            let bound = Rational::from(&(Int::ONE << (height(f) + 2 - bits(&f[f.len() - 1]))));
            ends = [&ends[1], &ends[0]].map(|end| end.inverse().unwrap_or(bound.clone()));
        }
        if self.map.negates {
            ends = [-&ends[1], -&ends[0]];
        }
        let is_mirrored = self.map.negates != self.map.inverts;
        Bracket {
            ends,
            rises: rises != is_mirrored,
        }
    }
}

impl Node {
    /// With `precision` bits in the smaller of the values at the ends.
    fn top(map: Map, scaled: &[Int], precision: usize) -> Node {
        let degree = scaled.len() - 1;
        let mut binomial = Int::ONE;
        let shift = precision as i64 - bits(&scaled[0]).min(bits(&scaled[degree])) as i64;
        let coefficient = |(i, c): (usize, &Int)| {
            let next = &binomial * (degree - i) / (i + 1);
            shifted(c, shift) / std::mem::replace(&mut binomial, next)
        };
        Node {
            interval: Interval::whole(map),
            coefficients: scaled.iter().enumerate().map(coefficient).collect(),
        }
    }

    fn examine(self, monitor: &Monitor) -> Result<Verdict> {
        let error = 2 + self.interval.depth * casteljau::rounding_error(self.coefficients.len());
        let is_sure = |c: &Int| bits(c) > error.ilog2() as usize + 1;
        let signs: Vec<bool> = self
            .coefficients
            .iter()
            .filter(|c| is_sure(c))
            .map(is_negative)
            .collect();
        let changes = signs.windows(2).filter(|pair| pair[0] != pair[1]).count();
        let are_all_sure = signs.len() == self.coefficients.len();
        let are_ends_sure =
            is_sure(&self.coefficients[0]) && self.coefficients.last().is_some_and(is_sure);
        match changes {
            0 if are_all_sure => Ok(Verdict::Empty),
            1 if are_all_sure => Ok(Verdict::OneRoot {
                interval: self.interval,
                rises: signs[0],
            }),
            0 | 1 if !are_ends_sure => Ok(Verdict::Unsure(self.interval)),
            _ => self.halves(monitor),
        }
    }

    fn halves(self, monitor: &Monitor) -> Result<Verdict> {
        let [left, right] = casteljau::halves(&self.coefficients, monitor)?;
        let Interval { map, index, depth } = self.interval;
        let half = |(side, coefficients): (u8, Vec<Int>)| Node {
            interval: Interval {
                map,
                index: (&index << 1) + side,
                depth: depth + 1,
            },
            coefficients,
        };
        Ok(Verdict::Halves([(0, left), (1, right)].map(half)))
    }
}
