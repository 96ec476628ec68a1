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

/// The slices' staircases, with the copies of each monomial stacked along x.
struct Stacks<'a> {
    x: usize,
    staircase: Monomials,
    /// The monomial at the bottom of each stack, which is free of x.
    feet: Monomials,
    numbers: FxHashMap<&'a [u32], u32>,
    /// For each foot, the slices in which it is standard, ascending.
    holders: Vec<Vec<usize>>,
}

impl<'a> Stacks<'a> {
    fn new<E>(slices: &'a [Solved<E>], x: usize, variables: usize) -> Self {
        let mut staircase = Monomials::new(variables);
        let mut feet = Monomials::new(variables);
        let mut numbers = FxHashMap::default();
        let mut holders: Vec<Vec<usize>> = Vec::new();
        for (i, slice) in slices.iter().enumerate() {
            for m in slice.staircase.iter() {
                let number = *numbers.entry(m).or_insert_with(|| {
                    feet.push(m);
                    holders.push(Vec::new());
                    feet.len() as u32 - 1
                });
                let held = &mut holders[number as usize];
                staircase.push(&monomial::with_exponent(m, x, held.len() as u32));
                held.push(i);
            }
        }
        Stacks {
            x,
            staircase,
            feet,
            numbers,
            holders,
        }
    }

    /// Anything, for a monomial that is no foot.
    fn number(&self, m: &[u32]) -> u32 {
        self.numbers.get(m).copied().unwrap_or(0)
    }

    fn holders(&self, m: &[u32]) -> &[usize] {
        self.numbers
            .get(m)
            .map_or(&[], |&number| &self.holders[number as usize])
    }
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
            slices.push(self.solve(slice, others)?);
        }
        let stacks = Stacks::new(&slices, x, n);
        let corners = Staircase::from_normal_set(&stacks.staircase).corners(self.monitor)?;
        let is_unfixed =
            |m: &&[u32]| monomial::powers(m).all(|(variable, _)| ranking.contains(&variable));
        let heads = corners
            .iter()
            .filter(is_unfixed)
            .map(|m| monomial::with_exponent(m, x, 0));
        let heads = Monomials::collect(n, heads);
        let remainders = slices
            .iter()
            .map(|slice| self.remainders(slice, &heads, |m| stacks.number(m)));
        let remainders = remainders.collect::<Result<Vec<_>>>()?;
        let basis = self.elements(&heads, &stacks, &nodes, &remainders)?;
        let basis = F4::new(self.field, self.monitor).interreduce(self.order, &basis)?;
        Ok((stacks.staircase, basis))
    }

    fn solve<'p>(
        &mut self,
        slice: &mut [&'p [F::Elem]],
        ranking: &[usize],
    ) -> Result<Solved<'p, F::Elem>> {
        if let [point] = slice {
            let n = self.order.variables();
            return Ok(Solved {
                staircase: Monomials::collect(n, [vec![0; n]]),
                ideal: Ideal::OfPoint(point),
            });
        }
        let (staircase, basis) = self.basis(slice, ranking)?;
        Ok(Solved {
            staircase,
            ideal: Ideal::Basis(basis),
        })
    }

    /// An element for each corner, which is a head times a power of x. `remainders` has those of
    /// all heads for each slice, and `nodes` has the slices' values of x.
    fn elements(
        &mut self,
        heads: &Monomials,
        stacks: &Stacks,
        nodes: &[F::Elem],
        remainders: &[Vec<Terms<F::Elem>>],
    ) -> Result<Table<F::Elem>> {
        let field = self.field;
        let x = stacks.x;
        let ring = Dense::new(field, self.monitor);
        let nodes_of =
            |slices: &[usize]| slices.iter().map(|&i| nodes[i].clone()).collect::<Vec<_>>();
        let mut interpolators = FxHashMap::default();
        let mut terms = TermNumbers {
            x,
            numbers: FxHashMap::default(),
            monomials: Monomials::new(heads.variables()),
        };
        let mut rows = Vec::new();
        for (corner, head) in heads.iter().enumerate() {
            let held = stacks.holders(head);
            let free: Vec<usize> = (0..nodes.len())
                .filter(|i| held.binary_search(i).is_err())
                .collect();
            let held_nodes = nodes_of(held);
            let free_nodes = nodes_of(&free);
            let vanishing = ring.with_roots(&held_nodes)?;
            let mut values: BTreeMap<u32, Vec<F::Elem>> = BTreeMap::new();
            for (place, &slice) in free.iter().enumerate() {
                for (m, value) in &remainders[slice][corner] {
                    let at_nodes = values.entry(*m).or_insert_with(|| field.zeros(free.len()));
                    at_nodes[place] = field.neg(value);
                }
            }
            if !values.is_empty() && !interpolators.contains_key(held) {
                interpolators.insert(held, Interpolator::new(&ring, &free_nodes)?);
            }
            let mut row = terms.of(head, vanishing.clone());
            for (m, at_nodes) in values {
                let interpolant = interpolators[held].through(&ring, &at_nodes)?;
                let coefficient = ring.mul(&interpolant, &vanishing)?;
                row.extend(terms.of(&stacks.feet[m as usize], coefficient));
            }
            if let Some(observer) = &mut self.observer {
                let lead = monomial::with_exponent(head, x, held.len() as u32);
                let element = Table::from_terms(field, self.order, &terms.monomials, [row.clone()]);
                observer(&lead, x, [&held_nodes, &free_nodes], &element);
            }
            rows.push(row);
        }
        Ok(Table::from_terms(field, self.order, &terms.monomials, rows))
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
