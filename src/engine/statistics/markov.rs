//! Markov bases by project-and-lift [Hemmecke Malkin 2009].
//!
//! With only as many coordinates required to be non-negative as the lattice's rank, a triangular basis connects
//! every fibre. The other coordinates are then required one at a time. If the new one can grow without bound, one
//! move that raises it is enough. If not, a Gröbner basis that raises it leads any two points to a common one
//! without ever lowering it.

use super::completion::{Completion, Extent, LARGEST_ENTRY, overflow};
use super::lattice::Lattice;
use crate::engine::arith::integer::{self, Int};
use crate::engine::arith::{AnyField, Rational};
use crate::engine::cone::{self, Answer};
use crate::engine::ideal::Ideal;
use crate::engine::poly::{OrderSpec, Polynomial, Ring};
use crate::engine::{Monitor, Result};
use itertools::Itertools;
use std::cmp::Reverse;

/// A minimal set of moves that connects every fibre of the matrix with these rows, each with a positive first entry,
/// by ascending size.
pub fn markov_basis(rows: &[Vec<Int>], columns: usize, monitor: &Monitor) -> Result<Vec<Vec<i32>>> {
    monitor.admit((columns as f64).powi(2), "entries", 64.0)?;
    let lattice = Lattice::kernel(rows, columns, monitor)?;
    if lattice.basis.is_empty() {
        return Ok(Vec::new());
    }
    let mut lift = Lift::new(lattice)?;
    while lift.weights.len() < columns {
        lift.next_coordinate(monitor)?;
    }
    let mut moves = Vec::new();
    for permuted in lift.minimal(monitor)? {
        let mut u = vec![0; columns];
        for (&place, entry) in lift.places.iter().zip(permuted) {
            u[place] = entry;
        }
        if u.iter().find(|&&entry| entry != 0) < Some(&0) {
            u.iter_mut().for_each(|entry| *entry = -*entry);
        }
        moves.push(u);
    }
    moves.sort_by_cached_key(|u| (size(u), Reverse(u.clone())));
    Ok(moves)
}

fn size(u: &[i32]) -> i64 {
    u.iter().map(|&entry| i64::from(entry).abs()).sum()
}

/// x^(u⁺) − x^(u⁻).
pub fn binomial(ring: &Ring, u: &[i32]) -> Polynomial {
    let side = |sign: i32| {
        u.iter()
            .map(|&entry| (sign * entry).max(0) as u32)
            .collect_vec()
    };
    Polynomial::monomial(ring, &side(1)).sub(&Polynomial::monomial(ring, &side(-1)))
}

fn small(vector: &[Int]) -> Result<Vec<i32>> {
    let small = |entry: &Int| match i32::try_from(entry) {
        Ok(entry) if entry.unsigned_abs() < LARGEST_ENTRY as u32 => Ok(entry),
        _ => Err(overflow()),
    };
    vector.iter().map(small).collect()
}

/// The coordinates are permuted so that those already required to be non-negative come first.
struct Lift {
    /// The original position of each coordinate.
    places: Vec<usize>,
    /// Each coordinate as a linear form in the first ones, which determine a lattice vector.
    forms: Vec<Vec<Rational>>,
    moves: Vec<Vec<i32>>,
    /// See [`Completion`]; there is one for each required coordinate.
    weights: Vec<i64>,
}

impl Lift {
    fn new(lattice: Lattice) -> Result<Self> {
        let shortened = lattice.shortened();
        let vectors = lattice.basis.iter().chain(&shortened).unique();
        Ok(Lift {
            forms: (0..lattice.places.len()).map(|j| lattice.form(j)).collect(),
            moves: vectors.map(|vector| small(vector)).collect::<Result<_>>()?,
            weights: vec![0; lattice.basis.len()],
            places: lattice.places,
        })
    }

    /// Whether a coordinate can grow without bound while the required ones stay non-negative.
    fn test(&self, coordinate: usize, monitor: &Monitor) -> Result<Answer> {
        // The first coordinates are the variables, which are non-negative anyway.
        let rank = self.forms[0].len();
        let constraints = &self.forms[rank..self.weights.len()];
        cone::maximise(&self.forms[coordinate], constraints, monitor)
    }

    /// A lattice vector along a ray.
    fn along(&self, ray: &[Rational]) -> Result<Vec<i32>> {
        let values = self
            .forms
            .iter()
            .map(|form| cone::value(form, ray))
            .collect_vec();
        // The lattice is a kernel, so it holds every integer vector on its lines.
        let (vector, _) = Rational::over_common_denominator(values.iter());
        let content = integer::content(&vector);
        small(&vector.iter().map(|entry| entry / &content).collect_vec())
    }

    fn move_to_front(&mut self, coordinate: usize) {
        let next = self.weights.len();
        self.places.swap(next, coordinate);
        self.forms.swap(next, coordinate);
        self.moves.iter_mut().for_each(|u| u.swap(next, coordinate));
    }

    fn next_coordinate(&mut self, monitor: &Monitor) -> Result<()> {
        let next = self.weights.len();
        for coordinate in next..self.places.len() {
            if let Answer::Ray(ray) = self.test(coordinate, monitor)? {
                self.moves.push(self.along(&ray)?);
                self.move_to_front(coordinate);
                self.weights.push(0);
                return self.update_weights(monitor);
            }
        }
        // The coordinate that the fewest moves change disturbs the least.
        let changes =
            |&coordinate: &usize| self.moves.iter().filter(|u| u[coordinate] != 0).count();
        let calmest = (next..self.places.len()).min_by_key(changes);
        self.move_to_front(calmest.unwrap_or(next));
        let mut completion = Completion::new(&self.weights, next, monitor);
        completion.run(std::mem::take(&mut self.moves), Extent::WholeBasis)?;
        self.moves = completion.into_minimal();
        self.weights.push(0);
        self.update_weights(monitor)
    }

    /// Gives a positive weight to every required coordinate that is bounded.
    fn update_weights(&mut self, monitor: &Monitor) -> Result<()> {
        let mut unbounded = vec![false; self.weights.len()];
        for coordinate in 0..self.weights.len() {
            if self.weights[coordinate] > 0 || unbounded[coordinate] {
                continue;
            }
            match self.test(coordinate, monitor)? {
                Answer::Ray(ray) => {
                    for (unbounded, entry) in unbounded.iter_mut().zip(self.along(&ray)?) {
                        *unbounded |= entry > 0;
                    }
                }
                Answer::Bounded(mut more) => {
                    more[coordinate] = &more[coordinate] + &Rational::ONE;
                    let (more, _) = Rational::over_common_denominator(more.iter());
                    for (weight, more) in self.weights.iter_mut().zip(more) {
                        *weight = i64::try_from(more + *weight).map_err(|_| overflow())?;
                    }
                }
            }
        }
        Ok(())
    }

    /// The moves, without any that the others can stand in for.
    fn minimal(&mut self, monitor: &Monitor) -> Result<Vec<Vec<i32>>> {
        let mut moves = std::mem::take(&mut self.moves);
        if !self.weights.contains(&0) {
            let last = self.weights.len() - 1;
            return Completion::new(&self.weights, last, monitor).run(moves, Extent::Generators);
        }
        // With infinite fibres there is no degree to go by, so each move is tested against the ideal of the rest.
        let names = (0..self.places.len()).map(|i| format!("x{i}")).collect();
        let ring = Ring::new(AnyField::prime(&2u8.into()), names, OrderSpec::GREVLEX)?;
        moves.sort_by_key(|u| size(u));
        for i in (0..moves.len()).rev() {
            let mut others: Vec<Polynomial> = moves.iter().map(|u| binomial(&ring, u)).collect();
            let own = others.remove(i);
            let rest = Ideal::new(&ring, &others);
            rest.certified_basis(ring.order(), monitor)?;
            if rest.contains(&[own], monitor)? {
                moves.remove(i);
            }
        }
        Ok(moves)
    }
}
