//! Monomial orders. Every one is a list of weightings, each breaking the ties of those before it.

use super::Monomials;
use crate::engine::arith::integer::{self, Int};
use crate::engine::{Monitor, Result};
use std::cmp::Ordering;
use std::sync::Arc;

/// The variables with a nonzero weight, and those weights.
pub type Weighting = Vec<(usize, i64)>;

/// A monomial order on a fixed number of variables. `==` compares the weightings; see [`Order::agrees_with`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Order(Arc<Inner>);

#[derive(Debug, PartialEq, Eq)]
struct Inner {
    variables: usize,
    weightings: Vec<Weighting>,
}

#[inline]
fn weigh(weighting: &Weighting, m: &[u32]) -> i128 {
    weighting
        .iter()
        .map(|&(variable, weight)| i128::from(weight * i64::from(m[variable])))
        .sum()
}

#[inline]
fn compare_by(weightings: &[Weighting], a: &[u32], b: &[u32]) -> Ordering {
    for weighting in weightings {
        let difference: i128 = match weighting[..] {
            [(v, _)] if a[v] == b[v] => continue,
            _ => weighting
                .iter()
                .map(|&(v, weight)| i128::from(weight * (i64::from(a[v]) - i64::from(b[v]))))
                .sum(),
        };
        if difference != 0 {
            return difference.cmp(&0);
        }
    }
    Ordering::Equal
}

/// As many of an order's weightings as fit, packed into one linear form, so that monomials sort as integers.
struct PackedForm {
    weights: Vec<i128>,
    /// Whether it has them all.
    complete: bool,
}

impl PackedForm {
    /// For monomials that divide `largest`.
    fn new(order: &Order, largest: &[u32]) -> Self {
        let mut weights = vec![0; order.variables()];
        let mut room = 126 - u32::BITS;
        for weighting in order.weightings() {
            let span: u128 = weighting
                .iter()
                .map(|&(v, weight)| u128::from(weight.unsigned_abs()) * u128::from(largest[v]))
                .sum();
            let Some(left) = room.checked_sub(u128::BITS - span.leading_zeros()) else {
                return PackedForm {
                    weights,
                    complete: false,
                };
            };
            room = left;
            weighting
                .iter()
                .filter(|&&(v, _)| largest[v] > 0)
                .for_each(|&(v, weight)| weights[v] += i128::from(weight) << (room + u32::BITS));
        }
        PackedForm {
            weights,
            complete: true,
        }
    }

    /// Ascends as the monomial descends, and has the position in its low bits.
    #[inline]
    fn key(&self, m: &[u32], position: u32) -> u128 {
        let value: i128 = m
            .iter()
            .zip(&self.weights)
            .map(|(&e, weight)| i128::from(e) * weight)
            .sum();
        (1u128 << 127).wrapping_sub(value as u128) | u128::from(position)
    }

    /// The positions in sorted keys, with any ties that the form leaves broken by `compare`.
    fn positions(
        &self,
        mut keyed: Vec<u128>,
        mut compare: impl FnMut(usize, usize) -> Ordering,
    ) -> Vec<u32> {
        if !self.complete {
            for tied in keyed.chunk_by_mut(|a, b| a >> u32::BITS == b >> u32::BITS) {
                tied.sort_by(|&a, &b| compare(a as u32 as usize, b as u32 as usize));
            }
        }
        keyed.into_iter().map(|key| key as u32).collect()
    }
}

impl Order {
    /// The weights fit 32 bits, and the caller vouches that they make a monomial order.
    pub fn new(variables: usize, weightings: Vec<Weighting>) -> Self {
        Order(Arc::new(Inner {
            variables,
            weightings,
        }))
    }

    /// `ranking` lists all variables, largest first.
    pub fn lex(ranking: &[usize]) -> Self {
        Order::new(ranking.len(), Self::lex_weightings(ranking))
    }

    pub fn grevlex(variables: usize) -> Self {
        Order::new(
            variables,
            Self::grevlex_weightings(&(0..variables).collect::<Vec<_>>()),
        )
    }

    pub fn lex_weightings(ranking: &[usize]) -> Vec<Weighting> {
        ranking
            .iter()
            .map(|&variable| vec![(variable, 1)])
            .collect()
    }

    pub fn degree_weighting(variables: &[usize]) -> Weighting {
        variables.iter().map(|&variable| (variable, 1)).collect()
    }

    pub fn grevlex_weightings(ranking: &[usize]) -> Vec<Weighting> {
        let reverse = ranking
            .iter()
            .skip(1)
            .rev()
            .map(|&variable| vec![(variable, -1)]);
        std::iter::once(Self::degree_weighting(ranking))
            .chain(reverse)
            .collect()
    }

    /// Ranks by the degree in `variables` first, and then as this order does.
    pub fn eliminating(&self, variables: &[usize]) -> Self {
        Order::new(
            self.variables(),
            [&[Self::degree_weighting(variables)], self.weightings()].concat(),
        )
    }

    /// The order for one more variable that makes polynomials homogeneous: by degree, and then as this one does.
    pub fn homogenised(&self) -> Self {
        let all: Vec<usize> = (0..=self.variables()).collect();
        Order::new(
            all.len(),
            [&[Self::degree_weighting(&all)], self.weightings()].concat(),
        )
    }

    pub fn variables(&self) -> usize {
        self.0.variables
    }

    pub fn weightings(&self) -> &[Weighting] {
        &self.0.weightings
    }

    /// The first weighting, if it gives every variable a positive weight. Each monomial then has only finitely many
    /// below it, and a basis can be computed degree by degree.
    pub fn grading(&self) -> Option<Vec<u64>> {
        let mut weights = vec![0; self.variables()];
        self.weightings()[0]
            .iter()
            .for_each(|&(variable, weight)| weights[variable] = weight.max(0) as u64);
        (!weights.contains(&0)).then_some(weights)
    }

    /// Whether a higher total degree always makes a larger monomial.
    pub fn is_led_by_degree(&self) -> bool {
        self.grading()
            .is_some_and(|weights| weights.iter().all(|&weight| weight == weights[0]))
    }

    /// The variables, largest first.
    pub fn ranking(&self) -> Vec<usize> {
        // The first weighting in which two variables differ decides. Zero weights are not listed, so for a column
        // that ends or skips a row, the other's sign does.
        let mut columns = vec![Vec::new(); self.variables()];
        for (row, weighting) in (0i64..).zip(self.weightings()) {
            weighting.iter().for_each(|&(v, weight)| {
                columns[v].push((weight.signum(), -row * weight.signum(), weight))
            });
        }
        columns.iter_mut().for_each(|column| column.push((0, 0, 0)));
        let mut ranking: Vec<usize> = (0..self.variables()).collect();
        ranking.sort_by(|&a, &b| columns[b].cmp(&columns[a]));
        ranking
    }

    /// The variables, largest first, if this is a lexicographic order.
    pub fn lex_ranking(&self) -> Option<Vec<usize>> {
        let mut ranking = Vec::new();
        for weighting in self.weightings() {
            let mut fresh = weighting
                .iter()
                .filter(|(variable, _)| !ranking.contains(variable));
            match (fresh.next(), fresh.next()) {
                (None, _) => {}
                (Some(&(variable, _)), None) => ranking.push(variable),
                _ => return None,
            }
        }
        Some(ranking)
    }

    #[inline]
    pub fn compare(&self, a: &[u32], b: &[u32]) -> Ordering {
        compare_by(self.weightings(), a, b)
    }

    pub fn first_weight(&self, m: &[u32]) -> i128 {
        weigh(&self.weightings()[0], m)
    }

    /// Compares monomials that have the same [`first_weight`](Self::first_weight).
    #[inline]
    pub fn break_tie(&self, a: &[u32], b: &[u32]) -> Ordering {
        compare_by(&self.weightings()[1..], a, b)
    }

    /// A value that compares as the monomial does.
    pub fn key(&self, m: &[u32]) -> Vec<i128> {
        self.weightings()
            .iter()
            .map(|weighting| weigh(weighting, m))
            .collect()
    }

    /// Weights that alone rank the divisors of `largest` as this order does, if they fit.
    pub fn as_one_weighting(&self, largest: &[u32]) -> Option<Vec<i128>> {
        let form = PackedForm::new(self, largest);
        form.complete.then(|| {
            form.weights
                .iter()
                .map(|weight| weight >> u32::BITS)
                .collect()
        })
    }

    /// The positions of `monomials`, largest first; equal ones keep their order.
    pub fn descending(&self, monomials: &Monomials) -> Vec<u32> {
        if monomials.len() < 8 {
            let mut positions: Vec<u32> = (0..monomials.len() as u32).collect();
            positions
                .sort_by(|&a, &b| self.compare(&monomials[b as usize], &monomials[a as usize]));
            return positions;
        }
        let form = PackedForm::new(self, &monomials.lcm());
        let mut keyed: Vec<u128> = monomials
            .iter()
            .zip(0..)
            .map(|(m, position)| form.key(m, position))
            .collect();
        keyed.sort_unstable();
        form.positions(keyed, |a, b| self.compare(&monomials[b], &monomials[a]))
    }

    /// The same for `count` monomials that `fetch` writes out one at a time, with no exponent above `largest`.
    pub fn descending_among(
        &self,
        count: usize,
        largest: &[u32],
        fetch: impl Fn(usize, &mut [u32]) + Sync,
        monitor: &Monitor,
    ) -> Result<Vec<u32>> {
        let form = PackedForm::new(self, largest);
        let share = count.div_ceil(monitor.threads_for(256 * count)).max(1);
        let mut keyed = vec![0; count];
        monitor.map(
            keyed.chunks_mut(share).zip((0..).step_by(share)).collect(),
            |(keys, first)| {
                let mut m = vec![0; self.variables()];
                for (key, position) in keys.iter_mut().zip(first..) {
                    fetch(position, &mut m);
                    *key = form.key(&m, position as u32);
                }
                keys.sort_unstable();
                Ok(())
            },
        )?;
        // This sort merges the runs that it finds.
        keyed.sort();
        let mut first = vec![0; self.variables()];
        let mut second = vec![0; self.variables()];
        Ok(form.positions(keyed, |a, b| {
            fetch(a, &mut first);
            fetch(b, &mut second);
            self.compare(&second, &first)
        }))
    }

    pub fn sorted_ascending(&self, monomials: &Monomials) -> Monomials {
        monomials.select(self.descending(monomials).into_iter().rev())
    }

    /// Whether both rank all monomials alike.
    pub fn agrees_with(&self, other: &Order) -> bool {
        self == other || self.canonical() == other.canonical()
    }

    /// The weightings, each with a weight for every variable.
    pub fn rows(&self) -> impl Iterator<Item = Vec<i64>> {
        self.weightings().iter().map(|weighting| {
            let mut row = vec![0; self.variables()];
            weighting
                .iter()
                .for_each(|&(variable, weight)| row[variable] = weight);
            row
        })
    }

    /// The weightings with all that earlier ones decide taken out, which is the same for orders that agree.
    pub fn canonical(&self) -> Vec<Vec<Int>> {
        let mut rows: Vec<(usize, Vec<Int>)> = Vec::new();
        for row in self.rows() {
            let mut row: Vec<Int> = row.into_iter().map(Int::from).collect();
            for (pivot, earlier) in &rows {
                if !row[*pivot].is_zero() {
                    let sign = earlier[*pivot].signum();
                    let scale = &earlier[*pivot] * &sign;
                    let factor = &row[*pivot] * sign;
                    row.iter_mut()
                        .zip(earlier)
                        .for_each(|(entry, e)| *entry = &*entry * &scale - e * &factor);
                }
            }
            if let Some(pivot) = row.iter().position(|entry| !entry.is_zero()) {
                let content = integer::content(&row);
                rows.push((
                    pivot,
                    row.into_iter().map(|entry| entry / &content).collect(),
                ));
            }
        }
        rows.into_iter().map(|row| row.1).collect()
    }
}
