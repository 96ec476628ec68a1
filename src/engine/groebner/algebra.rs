//! The quotient by a zero-dimensional ideal, as a vector space on the normal set with
//! multiplication matrices.

use super::f4::NormalForms;
use super::{F4, Multiplication, Representation, border, staircase};
use crate::engine::linalg::Linear;
use crate::engine::poly::{Monomials, Order, Table, monomial};
use crate::engine::univariate::Dense;
use crate::engine::{Monitor, Result};
use rustc_hash::FxHashMap;

/// Elements are their coordinates on the normal set.
pub struct Algebra<F: Linear> {
    pub field: F,
    pub order: Order,
    /// Monic, and only its leads lie outside the normal set.
    pub basis: Table<F::Elem>,
    /// Ascending, so 1 comes first.
    pub normal_set: Monomials,
    positions: FxHashMap<Vec<u32>, u32>,
    /// Some that a matrix is expected to need.
    pub known_forms: Option<NormalForms<F::Elem>>,
}

/// A standard monomial is this variable times the one at this place.
struct Parent {
    variable: usize,
    place: usize,
}

impl<F: Linear> Algebra<F> {
    /// `basis` is the reduced basis of a zero-dimensional ideal or of the unit ideal.
    pub fn new(field: &F, order: &Order, basis: Table<F::Elem>, monitor: &Monitor) -> Result<Self> {
        let normal_set = staircase::normal_set(&basis.support.leads(), order, monitor)?;
        let algebra = Algebra {
            field: field.clone(),
            order: order.clone(),
            positions: normal_set.iter().map(<[u32]>::to_vec).zip(0..).collect(),
            basis,
            normal_set,
            known_forms: None,
        };
        debug_assert!(algebra.has_reduced_basis());
        Ok(algebra)
    }

    fn has_reduced_basis(&self) -> bool {
        let monomials = self.basis.support.monomials.iter();
        let outside = monomials.filter(|m| self.place_of(m).is_none()).count();
        let is_monic = self.basis.rows.iter().all(|row| row[0] == self.field.one());
        is_monic && outside == self.basis.len()
    }

    pub fn dimension(&self) -> usize {
        self.normal_set.len()
    }

    pub fn one(&self) -> Vec<F::Elem> {
        let mut one = self.field.zeros(self.dimension());
        if let Some(constant) = one.first_mut() {
            *constant = self.field.one();
        }
        one
    }

    /// Where a monomial stands in the normal set, if it does.
    pub fn place_of(&self, m: &[u32]) -> Option<u32> {
        self.positions.get(m).copied()
    }

    /// Where each monomial of a table stands in the normal set; anything, for those outside it.
    pub(super) fn places(&self, table: &Table<F::Elem>) -> Vec<u32> {
        let monomials = table.support.monomials.iter();
        monomials.map(|m| self.place_of(m).unwrap_or(0)).collect()
    }

    /// The variables that are in the normal set, smallest first. They generate the algebra.
    pub fn standard_variables(&self) -> Vec<usize> {
        self.normal_set
            .iter()
            .filter_map(monomial::as_variable)
            .collect()
    }

    /// For each standard monomial after 1. The smallest variable has the sparsest matrix.
    fn parents(&self) -> Vec<Parent> {
        let cheapest_first = self.standard_variables();
        let parent = |m: &[u32]| {
            let &variable = cheapest_first.iter().find(|&&variable| m[variable] > 0)?;
            let divisor = monomial::with_exponent(m, variable, m[variable] - 1);
            Some(Parent {
                variable,
                place: self.positions[&divisor] as usize,
            })
        };
        self.normal_set.iter().filter_map(parent).collect()
    }

    /// The classes of polynomials that are in normal form.
    pub fn elements(&self, forms: &Table<F::Elem>, monitor: &Monitor) -> Result<Vec<Vec<F::Elem>>> {
        monitor.reserve(forms.len() as f64 * (self.dimension() * size_of::<F::Elem>()) as f64)?;
        let places = self.places(forms);
        let element = |row| {
            let mut element = self.field.zeros(self.dimension());
            for (column, value) in forms.terms(row) {
                element[places[column as usize] as usize] = value;
            }
            element
        };
        Ok((0..forms.len()).map(element).collect())
    }

    /// The classes of the variables. Each is standard, or else leads a basis element.
    pub fn variables(&self) -> Vec<Vec<F::Elem>> {
        let Algebra { field, basis, .. } = self;
        let mut classes = vec![field.zeros(self.dimension()); self.order.variables()];
        for (place, m) in self.normal_set.iter().enumerate() {
            if let Some(variable) = monomial::as_variable(m) {
                classes[variable][place] = field.one();
            }
        }
        let places = self.places(basis);
        for (row, lead) in basis.support.leads().iter().enumerate() {
            if let Some(variable) = monomial::as_variable(lead) {
                for (column, c) in basis.terms(row).skip(1) {
                    classes[variable][places[column as usize] as usize] = field.neg(&c);
                }
            }
        }
        classes
    }

    /// The polynomials with the given coordinates.
    pub fn polynomials(&self, elements: &[Vec<F::Elem>]) -> Table<F::Elem> {
        let rows = elements
            .iter()
            .map(|element| (0..).zip(element.iter().cloned()));
        Table::from_terms(&self.field, &self.order, &self.normal_set, rows)
    }

    /// Multiplication by each of the given variables.
    pub fn by_variables(
        &self,
        f4: &mut F4<F>,
        variables: &[usize],
    ) -> Result<Vec<Multiplication<F::Elem>>> {
        border::matrices(f4, self, variables)
    }

    pub fn by_variable(&self, f4: &mut F4<F>, variable: usize) -> Result<Multiplication<F::Elem>> {
        Ok(self.by_variables(f4, &[variable])?.remove(0))
    }

    /// The algebra with multiplication by every variable.
    pub fn regular(&self, f4: &mut F4<F>) -> Result<Regular<'_, F>> {
        let all: Vec<usize> = (0..self.order.variables()).collect();
        Ok(Regular {
            algebra: self,
            by_variable: self.by_variables(f4, &all)?,
        })
    }
}

/// An algebra acting on itself.
pub struct Regular<'a, F: Linear> {
    pub algebra: &'a Algebra<F>,
    pub by_variable: Vec<Multiplication<F::Elem>>,
}

/// A term of a polynomial that is being evaluated.
struct Term<'a, E> {
    /// Its variables and their exponents, largest variable first.
    powers: &'a [Power],
    coefficient: E,
}

#[derive(Clone, Copy, PartialEq)]
struct Power {
    variable: usize,
    exponent: u32,
}

impl<F: Linear> Regular<'_, F> {
    /// `start` times each standard monomial, where `times` multiplies by a variable.
    pub fn multiples(
        &self,
        start: Vec<F::Elem>,
        times: impl Fn(usize, &[F::Elem]) -> Vec<F::Elem>,
        monitor: &Monitor,
    ) -> Result<Vec<Vec<F::Elem>>> {
        let algebra = self.algebra;
        monitor.reserve((algebra.dimension() as f64).powi(2) * size_of::<F::Elem>() as f64)?;
        let mut rows = Vec::from_iter((algebra.dimension() > 0).then_some(start));
        for Parent { variable, place } in algebra.parents() {
            monitor.check()?;
            rows.push(times(variable, &rows[place]));
        }
        Ok(rows)
    }

    /// The linear form that gives the trace of multiplication by an element. That is the sum, over
    /// the standard monomials b, of the coefficient of b in the element's product with b.
    pub fn trace_form(&self, monitor: &Monitor) -> Result<Vec<F::Elem>> {
        let field = &self.algebra.field;
        let dimension = self.algebra.dimension();
        // Each monomial collects the summands of its descendants, as Horner's rule would.
        let mut sums = vec![Vec::new(); dimension];
        let finish = |sums: &mut [Vec<F::Elem>], own: usize| {
            let mut sum = std::mem::take(&mut sums[own]);
            sum.resize(dimension, field.zero());
            sum[own] = field.add(&sum[own], &field.one());
            sum
        };
        for (own, Parent { variable, place }) in (1..dimension).zip(self.algebra.parents()).rev() {
            monitor.check()?;
            let mut pulled = self.by_variable[variable].pull_back(field, &finish(&mut sums, own));
            field.add_multiple(&mut pulled, &field.one(), &sums[place]);
            sums[place] = pulled;
        }
        Ok(finish(&mut sums, 0))
    }

    /// The rows of the matrix of multiplication by `element`.
    pub fn matrix_of(&self, element: &[F::Elem], monitor: &Monitor) -> Result<Vec<Vec<F::Elem>>> {
        let times = |variable, row: &[F::Elem]| self.times(variable, row);
        self.multiples(element.to_vec(), times, monitor)
    }

    pub fn by_element(
        &self,
        element: &[F::Elem],
        monitor: &Monitor,
    ) -> Result<Multiplication<F::Elem>> {
        let rows = self.matrix_of(element, monitor)?;
        Ok(Multiplication::from_rows(&self.algebra.field, rows))
    }

    /// The classes of any polynomials, by Horner's rule in one variable after another.
    pub fn evaluate(
        &self,
        polynomials: &Table<F::Elem>,
        monitor: &Monitor,
    ) -> Result<Vec<Vec<F::Elem>>> {
        let size = self.algebra.dimension() * size_of::<F::Elem>();
        monitor.reserve(polynomials.len() as f64 * size as f64)?;
        let ranking = self.algebra.order.ranking();
        let ranked_powers = |m: &[u32]| {
            let power = |&variable: &usize| Power {
                variable,
                exponent: m[variable],
            };
            let all = ranking.iter().map(power);
            all.filter(|power| power.exponent > 0).collect::<Vec<_>>()
        };
        let sorted = polynomials.reordered(&self.algebra.field, &Order::lex(&ranking));
        let powers: Vec<_> = sorted.support.monomials.iter().map(ranked_powers).collect();
        let work = self.by_variable[0].cost().saturating_mul(powers.len());
        monitor.map_if_large(work, (0..sorted.len()).collect(), |row| {
            let term = |(column, coefficient): (u32, F::Elem)| Term {
                powers: &powers[column as usize],
                coefficient,
            };
            self.horner(
                &mut sorted.terms(row).map(term).collect::<Vec<_>>(),
                monitor,
            )
        })
    }

    /// The terms descend in lex order. Their variables are taken off as they are multiplied in.
    fn horner(&self, mut terms: &mut [Term<F::Elem>], monitor: &Monitor) -> Result<Vec<F::Elem>> {
        let field = &self.algebra.field;
        let mut sum = field.zeros(self.algebra.dimension());
        while let Some(first) = terms.first() {
            if let Some(place) = self.standard_place(first.powers) {
                sum[place] = field.add(&sum[place], &first.coefficient);
                terms = &mut terms[1..];
                continue;
            }
            let mut last = first.powers[0];
            let has_variable = |term: &Term<F::Elem>| {
                term.powers
                    .first()
                    .is_some_and(|power| power.variable == last.variable)
            };
            let (multiples, rest) = terms.split_at_mut(terms.partition_point(has_variable));
            let mut part = field.zeros(sum.len());
            for alike in multiples.chunk_by_mut(|a, b| a.powers[0] == b.powers[0]) {
                let own = alike[0].powers[0];
                part =
                    self.times_power(own.variable, last.exponent - own.exponent, part, monitor)?;
                alike
                    .iter_mut()
                    .for_each(|term| term.powers = &term.powers[1..]);
                field.add_multiple(&mut part, &field.one(), &self.horner(alike, monitor)?);
                last = own;
            }
            part = self.times_power(last.variable, last.exponent, part, monitor)?;
            field.add_multiple(&mut sum, &field.one(), &part);
            terms = rest;
        }
        Ok(sum)
    }

    fn standard_place(&self, powers: &[Power]) -> Option<usize> {
        let mut m = vec![0; self.algebra.order.variables()];
        for power in powers {
            m[power.variable] = power.exponent;
        }
        self.algebra.place_of(&m).map(|place| place as usize)
    }

    fn times_power(
        &self,
        variable: usize,
        exponent: u32,
        mut element: Vec<F::Elem>,
        monitor: &Monitor,
    ) -> Result<Vec<F::Elem>> {
        let field = &self.algebra.field;
        let matrix = &self.by_variable[variable];
        // Finding the minimal polynomial and applying a remainder take up to this many products.
        if exponent as usize <= 4 * matrix.size() {
            for _ in 0..exponent {
                monitor.check()?;
                element = matrix.apply(field, &element);
            }
            return Ok(element);
        }
        let minimal = matrix.minimal_polynomial(field, &element, monitor)?;
        if minimal.len() == 1 {
            return Ok(element);
        }
        let ring = Dense::new(field, monitor);
        let x = ring.linear(&field.zero());
        let remainder = ring.modulo(&minimal)?.pow(&x, &exponent.into())?;
        matrix.apply_polynomial(field, &remainder, &element, monitor)
    }
}

impl<F: Linear> Representation<F> for Regular<'_, F> {
    fn times(&self, variable: usize, vector: &[F::Elem]) -> Vec<F::Elem> {
        self.by_variable[variable].apply(&self.algebra.field, vector)
    }
}
