//! Markov bases by project-and-lift (Hemmecke and Malkin).
//!
//! With only as many coordinates required to be non-negative as the lattice's rank, a triangular basis connects
//! every fibre. The other coordinates are then required one at a time. If the new one can grow without bound, one
//! move that raises it is enough. If not, a Gröbner basis that raises it leads any two points to a common one
//! without ever lowering it.

use super::completion::{Completion, LARGEST_ENTRY, overflow};
use super::cone::{self, Answer};
use crate::engine::arith::integer::{self, Int, Nat, UnsignedAbs};
use crate::engine::arith::{AnyField, Field, Rational};
use crate::engine::ideal::Ideal;
use crate::engine::poly::{OrderSpec, Polynomial, Ring};
use crate::engine::{Monitor, Result};

/// A minimal set of moves that connects every fibre of the matrix with these rows, each with a positive first entry,
/// by ascending size.
pub fn markov_basis(rows: &[Vec<Int>], columns: usize, monitor: &Monitor) -> Result<Vec<Vec<i32>>> {
    monitor.admit((columns as f64).powi(2), "entries", 64.0)?;
    // The first coordinates span a lattice whose index comes from the other columns, so the short ones go last.
    let mut longest_first: Vec<usize> = (0..columns).collect();
    longest_first.sort_by_cached_key(|&j| {
        std::cmp::Reverse(rows.iter().map(|row| row[j].sqr()).sum::<Nat>())
    });
    let with_unit = |j: usize| {
        rows.iter()
            .map(|row| row[longest_first[j]].clone())
            .chain((0..columns).map(|i| u8::from(i == j).into()))
            .collect()
    };
    let mut stacked: Vec<Vec<Int>> = (0..columns).map(with_unit).collect();
    let pivots = hermite(&mut stacked, monitor)?;
    let rank = pivots.iter().filter(|&&pivot| pivot < rows.len()).count();
    let pivots: Vec<usize> = pivots[rank..]
        .iter()
        .map(|pivot| pivot - rows.len())
        .collect();
    let places: Vec<usize> = pivots
        .iter()
        .copied()
        .chain((0..columns).filter(|j| !pivots.contains(j)))
        .collect();
    let basis: Vec<Vec<Int>> = stacked[rank..]
        .iter()
        .map(|row| {
            places
                .iter()
                .map(|&j| row[rows.len() + j].clone())
                .collect()
        })
        .collect();
    if basis.is_empty() {
        return Ok(Vec::new());
    }
    let mut lift = Lift::new(basis, places.iter().map(|&j| longest_first[j]).collect())?;
    while lift.weights.len() < columns {
        lift.next_coordinate(monitor)?;
    }
    let mut moves = Vec::new();
    for u in lift.minimal(monitor)? {
        let mut original = vec![0; columns];
        lift.places
            .iter()
            .zip(u)
            .for_each(|(&j, entry)| original[j] = entry);
        let sign = original
            .iter()
            .find(|&&entry| entry != 0)
            .map_or(1, |entry| entry.signum());
        moves.push(
            original
                .iter()
                .map(|entry| sign * entry)
                .collect::<Vec<_>>(),
        );
    }
    moves.sort_by_cached_key(|u| {
        (
            u.iter().map(|&entry| i64::from(entry).abs()).sum::<i64>(),
            std::cmp::Reverse(u.clone()),
        )
    });
    Ok(moves)
}

/// x^(u⁺) − x^(u⁻).
pub fn binomial(ring: &Ring, u: &[i32]) -> Polynomial {
    let side = |sign: i32| {
        u.iter()
            .map(|&entry| (sign * entry).max(0) as u32)
            .collect::<Vec<_>>()
    };
    Polynomial::monomial(ring, &side(1)).add(&Polynomial::term(
        ring,
        &side(-1),
        ring.field().integer(-1),
    ))
}

/// Brings independent rows to Hermite's form, with nothing positive above a pivot, and returns the pivots.
fn hermite(rows: &mut [Vec<Int>], monitor: &Monitor) -> Result<Vec<usize>> {
    let mut pivots = Vec::new();
    for column in 0..rows.first().map_or(0, Vec::len) {
        let top = pivots.len();
        while let Some(best) = (top..rows.len())
            .filter(|&i| !rows[i][column].is_zero())
            .min_by_key(|&i| (&rows[i][column]).unsigned_abs())
        {
            monitor.check()?;
            rows.swap(top, best);
            let pivot: Vec<Int> = rows[top]
                .iter()
                .map(|entry| entry * rows[top][column].signum())
                .collect();
            for row in rows.iter_mut().filter(|row| !row[column].is_zero()) {
                let factor = (&row[column] + integer::modulo(&-&row[column], &pivot[column]))
                    / &pivot[column];
                row.iter_mut()
                    .zip(&pivot)
                    .for_each(|(entry, p)| *entry -= p * &factor);
            }
            rows[top] = pivot;
            if rows[top + 1..].iter().all(|row| row[column].is_zero()) {
                pivots.push(column);
                break;
            }
        }
    }
    Ok(pivots)
}

/// The basis with each vector shortened by multiples of the others for as long as that helps. As further moves, these
/// spare the completion from finding short vectors by one subtraction at a time.
fn shortened(mut basis: Vec<Vec<Int>>) -> Vec<Vec<Int>> {
    let dot = |a: &[Int], b: &[Int]| integer::dot(a.iter().zip(b));
    let mut changed = basis.iter().flatten().any(|entry| integer::bits(entry) > 2);
    while std::mem::take(&mut changed) {
        for (i, j) in
            itertools::iproduct!(0..basis.len(), 0..basis.len()).filter(|pair| pair.0 != pair.1)
        {
            let product = dot(&basis[i], &basis[j]);
            let length = dot(&basis[j], &basis[j]);
            let factor = (&product - integer::centred(&product, &length)) / &length;
            if (&product * 2u8).unsigned_abs() > length.unsigned_abs() {
                basis[i] = basis[i]
                    .iter()
                    .zip(&basis[j])
                    .map(|(a, b)| a - b * &factor)
                    .collect();
                changed = true;
            }
        }
    }
    basis
}

fn small(vector: &[Int]) -> Result<Vec<i32>> {
    vector
        .iter()
        .map(|entry| {
            i32::try_from(entry)
                .ok()
                .filter(|e| e.unsigned_abs() < LARGEST_ENTRY as u32)
                .ok_or_else(overflow)
        })
        .collect()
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
    fn new(basis: Vec<Vec<Int>>, places: Vec<usize>) -> Result<Self> {
        let rank = basis.len();
        let form = |j: usize| {
            let mut form = vec![Rational::ZERO; rank];
            for (i, row) in basis.iter().enumerate().rev() {
                let known = (i + 1..rank)
                    .filter(|&k| !row[k].is_zero())
                    .fold(Rational::ZERO, |sum, k| {
                        &sum + &(&form[k] * &(&row[k]).into())
                    });
                form[i] = &(&Rational::from(&row[j]) - &known) * &Rational::new(&Int::ONE, &row[i]);
            }
            form
        };
        Ok(Lift {
            forms: (0..places.len()).map(form).collect(),
            moves: itertools::Itertools::unique(basis.iter().chain(&shortened(basis.clone())))
                .map(|row| small(row))
                .collect::<Result<_>>()?,
            weights: vec![0; rank],
            places,
        })
    }

    /// Whether a coordinate can grow without bound while the required ones stay non-negative.
    fn test(&self, coordinate: usize, monitor: &Monitor) -> Result<Answer> {
        cone::maximise(
            &self.forms[coordinate],
            &self.forms[self.forms[0].len()..self.weights.len()],
            monitor,
        )
    }

    /// A lattice vector along a ray.
    fn along(&self, ray: &[Rational]) -> Result<Vec<i32>> {
        let values: Vec<Rational> = self
            .forms
            .iter()
            .map(|form| {
                form.iter()
                    .zip(ray)
                    .fold(Rational::ZERO, |sum, (a, b)| &sum + &(a * b))
            })
            .collect();
        // The lattice is a kernel, so it holds every integer vector on its lines.
        let vector = Rational::over_common_denominator(values.iter()).0;
        let content = integer::content(&vector);
        small(
            &vector
                .iter()
                .map(|entry| entry / &content)
                .collect::<Vec<_>>(),
        )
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
        self.move_to_front(
            (next..self.places.len())
                .min_by_key(changes)
                .unwrap_or(next),
        );
        let mut completion = Completion::new(&self.weights, Some(next), monitor);
        completion.run(std::mem::take(&mut self.moves), true)?;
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
                Answer::Ray(ray) => unbounded
                    .iter_mut()
                    .zip(self.along(&ray)?)
                    .for_each(|(unbounded, entry)| *unbounded |= entry > 0),
                Answer::Bounded(mut more) => {
                    more[coordinate] = &more[coordinate] + &Rational::ONE;
                    for (weight, more) in self
                        .weights
                        .iter_mut()
                        .zip(Rational::over_common_denominator(more.iter()).0)
                    {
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
            return Completion::new(&self.weights, Some(last), monitor).run(moves, false);
        }
        // With infinite fibres there is no degree to go by, so each move is tested against the ideal of the rest.
        let ring = Ring::new(
            AnyField::prime(&2u8.into()),
            (0..self.places.len()).map(|i| format!("x{i}")).collect(),
            OrderSpec::GREVLEX,
        )?;
        moves.sort_by_key(|u| u.iter().map(|&entry| i64::from(entry).abs()).sum::<i64>());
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
