//! The lex basis by interpolation in one variable at a time [Lederer 2008].
//!
//! The points are cut into slices by the smallest variable x, and each slice is solved in the other variables. Take
//! a corner xᵏ·m of the staircase. In exactly k slices m is standard; in each of the others some m − r vanishes.
//! Interpolating those r in x, and multiplying by x − a for the k slices, gives an element that leads with the
//! corner. A final reduction makes the basis reduced.

use super::Staircase;
use crate::engine::groebner::F4;
use crate::engine::linalg::Linear;
use crate::engine::poly::{Monomials, Order, Table, monomial};
use crate::engine::univariate::{Dense, Interpolator};
use crate::engine::{Monitor, Result};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// Hears of each element before the final reduction, outermost call last: the corner, the slices' variable, the
/// slices in which the rest of the corner is standard, the other slices, and the element.
pub type Observer<'a, E> = dyn FnMut(&[u32], usize, [&[E]; 2], &Table<E>) + 'a;

pub struct Lederer<'a, F: Linear> {
    pub field: &'a F,
    pub order: &'a Order,
    pub monitor: &'a Monitor,
    pub observer: Option<&'a mut Observer<'a, F::Elem>>,
}

/// Some points' ideal in the variables that have not been fixed.
struct Solved<'a, E> {
    staircase: Monomials,
    ideal: Ideal<'a, E>,
}

enum Ideal<'a, E> {
    /// A remainder is just the value, so no basis is needed.
    OfPoint(&'a [E]),
    Basis(Table<E>),
}

/// Terms as monomials' numbers and coefficients.
type Terms<E> = Vec<(u32, E)>;

impl<F: Linear> Lederer<'_, F> {
    /// The reduced basis of at least one point, all distinct. `ranking` has the largest variable first.
    pub fn basis(
        &mut self,
        points: &mut [&[F::Elem]],
        ranking: &[usize],
    ) -> Result<(Monomials, Table<F::Elem>)> {
        let field = self.field;
        let n = self.order.variables();
        let (&x, others) = ranking
            .split_last()
            .expect("distinct points differ in some variable");
        points.sort_unstable_by(|a, b| a[x].cmp(&b[x]));
        let mut nodes = Vec::new();
        let mut slices = Vec::new();
        for slice in points.chunk_by_mut(|a, b| a[x] == b[x]) {
            self.monitor.check()?;
            nodes.push(slice[0][x].clone());
            slices.push(match slice {
                [point] => Solved {
                    staircase: Monomials::collect(n, [vec![0; n]]),
                    ideal: Ideal::OfPoint(point),
                },
                _ => self.basis(slice, others).map(|(staircase, basis)| Solved {
                    staircase,
                    ideal: Ideal::Basis(basis),
                })?,
            });
        }
        // For each standard monomial free of x, its number and the slices that have it.
        let mut holders = FxHashMap::<&[u32], (u32, Vec<usize>)>::default();
        let mut staircase = Monomials::new(n);
        let mut standard = Monomials::new(n);
        for (i, m) in slices
            .iter()
            .enumerate()
            .flat_map(|(i, slice)| slice.staircase.iter().map(move |m| (i, m)))
        {
            let (_, held) = holders.entry(m).or_insert_with(|| {
                standard.push(m);
                (standard.len() as u32 - 1, Vec::new())
            });
            staircase.push(&monomial::with_exponent(m, x, held.len() as u32));
            held.push(i);
        }
        let corners = Staircase::from_normal_set(&staircase).corners(self.monitor)?;
        let corners = corners
            .iter()
            .filter(|m| monomial::powers(m).all(|power| ranking.contains(&power.0)));
        let heads = Monomials::collect(n, corners.map(|m| monomial::with_exponent(m, x, 0)));
        let number = |m: &[u32]| holders.get(m).map_or(0, |holder| holder.0);
        let remainders = slices
            .iter()
            .map(|slice| self.remainders(slice, &heads, number))
            .collect::<Result<Vec<_>>>()?;

        let ring = Dense::new(field, self.monitor);
        let mut interpolators = FxHashMap::default();
        let mut terms = TermNumbers {
            x,
            numbers: FxHashMap::default(),
            monomials: Monomials::new(n),
        };
        let mut rows = Vec::new();
        for (corner, head) in heads.iter().enumerate() {
            let held: &[usize] = holders.get(head).map_or(&[], |holder| &holder.1);
            let free: Vec<usize> = (0..slices.len())
                .filter(|i| held.binary_search(i).is_err())
                .collect();
            let [held_nodes, free_nodes] = [held, &free]
                .map(|some| some.iter().map(|&i| nodes[i].clone()).collect::<Vec<_>>());
            let vanishing = ring.with_roots(&held_nodes)?;
            let mut values: BTreeMap<u32, Vec<F::Elem>> = BTreeMap::new();
            for (place, &slice) in free.iter().enumerate() {
                for (m, value) in &remainders[slice][corner] {
                    values.entry(*m).or_insert_with(|| field.zeros(free.len()))[place] =
                        field.neg(value);
                }
            }
            if !values.is_empty() && !interpolators.contains_key(held) {
                interpolators.insert(held, Interpolator::new(&ring, &free_nodes)?);
            }
            let mut row = terms.of(head, vanishing.clone());
            for (m, values) in values {
                row.extend(terms.of(
                    &standard[m as usize],
                    ring.mul(&interpolators[held].through(&ring, &values)?, &vanishing)?,
                ));
            }
            if let Some(observer) = &mut self.observer {
                let element = Table::from_terms(field, self.order, &terms.monomials, [row.clone()]);
                observer(
                    &monomial::with_exponent(head, x, held.len() as u32),
                    x,
                    [&held_nodes, &free_nodes],
                    &element,
                );
            }
            rows.push(row);
        }
        let basis = Table::from_terms(field, self.order, &terms.monomials, rows);
        Ok((
            staircase,
            F4::new(field, self.monitor).interreduce(self.order, &basis)?,
        ))
    }

    /// The remainder of each of `heads` in a slice.
    fn remainders(
        &self,
        slice: &Solved<F::Elem>,
        heads: &Monomials,
        number: impl Fn(&[u32]) -> u32,
    ) -> Result<Vec<Terms<F::Elem>>> {
        let field = self.field;
        match &slice.ideal {
            Ideal::OfPoint(point) => {
                let value = |m| {
                    monomial::powers(m).fold(field.one(), |value, (v, e)| {
                        field.mul(&value, &field.pow(&point[v], &e.into()))
                    })
                };
                Ok(heads
                    .iter()
                    .map(|m| vec![(number(&slice.staircase[0]), value(m))])
                    .collect())
            }
            Ideal::Basis(basis) => {
                let forms = F4::new(field, self.monitor).normal_forms(
                    self.order,
                    basis,
                    &Table::of_monomials(field, self.order, heads),
                )?;
                let numbers: Vec<u32> = forms.support.monomials.iter().map(number).collect();
                Ok((0..forms.len())
                    .map(|row| {
                        forms
                            .terms(row)
                            .map(|(m, c)| (numbers[m as usize], c))
                            .collect()
                    })
                    .collect())
            }
        }
    }
}

/// Numbers the products of powers of x with monomials free of it.
struct TermNumbers<'a> {
    x: usize,
    numbers: FxHashMap<&'a [u32], Vec<u32>>,
    monomials: Monomials,
}

impl<'a> TermNumbers<'a> {
    /// The terms of `m` times a polynomial in x.
    fn of<E>(&mut self, m: &'a [u32], coefficients: Vec<E>) -> Terms<E> {
        let numbers = self.numbers.entry(m).or_default();
        for exponent in numbers.len()..coefficients.len() {
            numbers.push(self.monomials.len() as u32);
            self.monomials
                .push(&monomial::with_exponent(m, self.x, exponent as u32));
        }
        numbers.iter().copied().zip(coefficients).collect()
    }
}
