//! Syzygies and cofactors of vectors of polynomials, by the bases of ideals.
//!
//! The vectors fᵢ become the pairs (fᵢ, eᵢ). In a basis of those that eliminates the first half,
//! the elements without one are the syzygies, and the remainder of (h, 0) is minus the cofactors.
//!
//! Position k of N + 1 is written as the monomial uᵏ·vᴺ⁻ᵏ, and all monomials in u and v of degree
//! N + 1 join the ideal. The lcm of two positions is then zero, so F4 pairs only elements that lead
//! in the same one: it computes in the module, at the price of two variables however many positions
//! there are. Each position also carries a power of w that keeps homogeneous input homogeneous, and
//! those of the first half a factor s, by which they are eliminated.

use super::span::leads_of_remainders;
use crate::engine::arith::{Field, Scalar};
use crate::engine::groebner::textbook::s_polynomial;
use crate::engine::ideal::Ideal;
use crate::engine::poly::{Monomials, Order, Polynomial, Polynomials, Ring, Sum, monomial};
use crate::engine::{Error, Monitor, Result, quotient_ring};
use std::collections::BTreeMap;

/// The hidden variables, counted from the end of the ring's own.
const U: usize = 0;
const V: usize = 1;
const W: usize = 2;
const S: usize = 3;
const HIDDEN: usize = 4;

type Vector = Vec<Polynomial>;

/// The module of the pairs (fᵢ, eᵢ), and of a quotient ring's relations in each position, as an ideal.
struct Graph {
    ring: Ring,
    ideal: Ideal,
    order: Order,
    /// The entries of each fᵢ.
    length: usize,
    /// The monomial of each position: those of the fᵢ, and then the eᵢ.
    positions: Vec<Vec<u32>>,
}

/// A degree for each position, such that every pair (fᵢ, eᵢ) is homogeneous if any choice makes it so.
fn shifts(vectors: &[Vector], length: usize) -> Vec<i64> {
    let degree = |f: &Polynomial| f.degree().map(|degree| degree as i64);
    let mut shifts: Vec<Option<i64>> = vec![None; length];
    let top = |vector: &Vector, shifts: &[Option<i64>]| {
        vector
            .iter()
            .zip(shifts)
            .filter_map(|(f, shift)| Some(degree(f)? + (*shift)?))
            .max()
    };
    let mut waiting: Vec<&Vector> = vectors.iter().collect();
    while !waiting.is_empty() {
        // A vector that meets a position with a degree passes degrees on to its others.
        let next = waiting
            .iter()
            .position(|vector| top(vector, &shifts).is_some());
        let vector = waiting.remove(next.unwrap_or(0));
        let total = top(vector, &shifts).unwrap_or(0);
        for (f, shift) in vector.iter().zip(&mut shifts) {
            *shift = shift.or(degree(f).map(|degree| total - degree));
        }
    }
    let tops = vectors.iter().map(|vector| top(vector, &shifts));
    shifts
        .iter()
        .copied()
        .chain(tops)
        .map(|shift| shift.unwrap_or(0))
        .collect()
}

impl Graph {
    fn new(ring: &Ring, vectors: &[Vector], length: usize, monitor: &Monitor) -> Result<Self> {
        debug_assert!(vectors.iter().all(|vector| vector.len() == length));
        let n = ring.variables();
        let larger = (0..HIDDEN).fold(ring.clone(), |ring, _| ring.extended());
        let in_u_and_v = |degree: usize, k: usize| {
            let mut m = vec![0; n + HIDDEN];
            m[n + U] = k as u32;
            m[n + V] = (degree - k) as u32;
            m
        };
        let shifts = shifts(vectors, length);
        let lowest = shifts.iter().copied().min().unwrap_or(0);
        let mut positions = Vec::new();
        for (k, shift) in shifts.iter().enumerate() {
            let mut m = in_u_and_v(shifts.len() - 1, k);
            m[n + S] = u32::from(k < length);
            let exponent = i32::try_from(shift - lowest + i64::from(k >= length));
            m[n + W] = exponent.map_err(|_| Error::ExponentOverflow)? as u32;
            positions.push(m);
        }
        let mut generators = Vec::new();
        for (vector, unit) in vectors.iter().zip(&positions[length..]) {
            monitor.check()?;
            generators.push(
                encode(vector, &positions, &larger)?.add(&Polynomial::monomial(&larger, unit)),
            );
        }
        for relation in quotient_ring::relations(ring) {
            for position in &positions {
                generators.push(
                    relation
                        .resized(&larger)
                        .times_term(position, &Scalar::ONE)?,
                );
            }
        }
        let too_high = (0..=shifts.len()).map(|k| in_u_and_v(shifts.len(), k));
        generators.extend(too_high.map(|m| Polynomial::monomial(&larger, &m)));

        // Terms count before positions, which gives the smaller bases.
        let ranking: Vec<usize> = (n..n + HIDDEN).rev().chain(0..n).collect();
        let order =
            Order::new(n + HIDDEN, Order::grevlex_weightings(&ranking)).eliminating(&[n + S]);
        let ideal = Ideal::new(&larger, &generators);
        Ok(Graph {
            ring: ring.clone(),
            ideal,
            order,
            length,
            positions,
        })
    }

    /// Whether `m` is a monomial of the ring times some eᵢ.
    fn is_in_second_half(&self, m: &[u32]) -> bool {
        let hidden = &m[self.ring.variables()..];
        hidden[S] == 0 && (hidden[U] + hidden[V]) as usize + 1 == self.positions.len()
    }

    /// The second half of a pair whose first is zero.
    fn decode(&self, f: &Polynomial) -> Vector {
        let n = self.ring.variables();
        let mut entries =
            vec![(Monomials::new(n), Vec::<Scalar>::new()); self.positions.len() - self.length];
        for (m, coefficient) in f.terms() {
            let (monomials, coefficients) = &mut entries[m[n + U] as usize - self.length];
            monomials.push(&m[..n]);
            coefficients.push(coefficient.clone());
        }
        let entry = |(monomials, coefficients): &(Monomials, Vec<Scalar>)| {
            Polynomial::from_terms(&self.ring, self.ring.order(), monomials, coefficients)
        };
        entries.iter().map(entry).collect()
    }

    /// The S-polynomials that suffice for a basis, as pairs of elements, by degree [Schreyer 1980].
    fn pairs(
        &self,
        leads: &Monomials,
        monitor: &Monitor,
    ) -> Result<BTreeMap<u64, Vec<[usize; 2]>>> {
        let u = self.ring.variables() + U;
        let mut pairs = BTreeMap::<u64, Vec<[usize; 2]>>::new();
        for (new, lead) in leads.iter().enumerate() {
            monitor.check()?;
            let partners: Vec<usize> = (0..new).filter(|&old| leads[old][u] == lead[u]).collect();
            let factors = partners
                .iter()
                .map(|&old| monomial::quotient(&leads[old], lead));
            let factors = Monomials::collect(leads.variables(), factors);
            let positions = factors.positions();
            for factor in factors.minimal().iter() {
                let degree = monomial::degree(factor) + monomial::degree(lead);
                pairs
                    .entry(degree)
                    .or_default()
                    .push([partners[positions[factor] as usize], new]);
            }
        }
        Ok(pairs)
    }

    /// The elements of a reduced basis, by ascending degree, that no S-polynomial of lower ones yields.
    fn needed<'a>(
        &self,
        basis: &'a [Polynomial],
        monitor: &Monitor,
    ) -> Result<Vec<&'a Polynomial>> {
        let larger = self.ideal.ring();
        let leads = Monomials::collect(larger.variables(), basis.iter().map(|f| &f.monomials()[0]));
        let pairs = self.pairs(&leads, monitor)?;
        let mut needed = Vec::new();
        let mut done = 0;
        for alike in basis.chunk_by(|f, g| f.degree() == g.degree()) {
            let degree = alike[0].degree().unwrap_or(0);
            monitor
                .report(|| format!("dropping needless syzygies, {done} of {} seen", basis.len()));
            let mut spanning = Vec::new();
            for &[i, j] in pairs.get(&degree).into_iter().flatten() {
                spanning.push(s_polynomial(&basis[i], &basis[j], &self.order, monitor)?);
            }
            let lower = Polynomials::new(larger, &self.order, &basis[..done]);
            let yielded = leads_of_remainders(&spanning, &lower, monitor)?;
            needed.extend(
                alike
                    .iter()
                    .filter(|f| !yielded.has_divisor_of(&f.monomials()[0])),
            );
            done += alike.len();
        }
        Ok(needed)
    }
}

fn encode(vector: &[Polynomial], positions: &[Vec<u32>], larger: &Ring) -> Result<Polynomial> {
    let mut sum = Sum::new(Polynomial::zero(larger));
    for (f, position) in vector.iter().zip(positions) {
        sum.add(f.resized(larger).times_term(position, &Scalar::ONE)?);
    }
    Ok(Polynomial::clone(&sum.total()))
}

/// The multiple of a vector whose first nonzero entry is monic; `None` for zero.
fn starting_monic(vector: &[Polynomial]) -> Option<Vector> {
    let first = vector.iter().find(|f| !f.is_zero())?;
    let inverse = first.field().inv(&first.coefficients()[0]);
    Some(vector.iter().map(|f| f.scaled(&inverse)).collect())
}

/// Generators of all h with Σ hᵢ·`vectors[i]` = 0, by ascending degree. They are as few as possible
/// if the vectors, which have one length, are homogeneous and the ring is no quotient.
pub fn syzygies(ring: &Ring, vectors: &[Vector], monitor: &Monitor) -> Result<Vec<Vector>> {
    let Some(first) = vectors.first() else {
        return Ok(Vec::new());
    };
    let graph = Graph::new(ring, vectors, first.len(), monitor)?;
    let basis = graph.ideal.basis(&graph.order, monitor)?;
    let leads = basis.support.leads();
    let wanted = (0..basis.len()).filter(|&row| graph.is_in_second_half(&leads[row]));
    let basis: Vec<Polynomial> = wanted.map(|row| basis.get(row)).collect();
    let mut found = Vec::new();
    for f in graph.needed(&basis, monitor)? {
        let reduced = |entry: &Polynomial| Ok(quotient_ring::reduced(entry, monitor)?.into_owned());
        let vector: Vector = graph.decode(f).iter().map(reduced).collect::<Result<_>>()?;
        found.extend(starting_monic(&vector));
    }
    Ok(found)
}

/// Some h with Σ hᵢ·`vectors[i]` = `target`, if there is one. All have the same length.
pub fn lift(
    ring: &Ring,
    target: &[Polynomial],
    vectors: &[Vector],
    monitor: &Monitor,
) -> Result<Option<Vector>> {
    if target.iter().all(Polynomial::is_zero) {
        return Ok(Some(vec![Polynomial::zero(ring); vectors.len()]));
    }
    let graph = Graph::new(ring, vectors, target.len(), monitor)?;
    let pair = encode(target, &graph.positions, graph.ideal.ring())?;
    let remainder = graph
        .ideal
        .normal_forms(&[pair], &graph.order, monitor)?
        .get(0);
    let is_member = remainder
        .monomials()
        .iter()
        .all(|m| graph.is_in_second_half(m));
    Ok(is_member.then(|| graph.decode(&remainder.neg())))
}
