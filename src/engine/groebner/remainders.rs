//! Normal forms, at about the cost of the answer.
//!
//! One matrix of F4 is the quickest way while the polynomials fill much of the degrees that they
//! span. For a few terms of high degree that matrix has a row for nearly every monomial below
//! them. Then the variables are multiplied in one at a time, and every product is reduced.

use super::{Algebra, F4, staircase};
use crate::engine::Result;
use crate::engine::linalg::Linear;
use crate::engine::poly::{Monomials, Order, Table, monomial};
use rustc_hash::FxHashMap;

/// A matrix with this many entries costs no more than setting up any other way.
const SMALL_MATRIX: usize = 20_000;

/// The remainders of `polynomials` modulo a reduced basis. Both are sorted by `order`.
pub fn remainders<F: Linear>(
    f4: &mut F4<F>,
    order: &Order,
    basis: &Table<F::Elem>,
    polynomials: &Table<F::Elem>,
) -> Result<Table<F::Elem>> {
    let budget = budget(basis, polynomials);
    if let Some(forms) = f4.normal_forms_within(order, basis, polynomials, budget)? {
        return Ok(forms);
    }
    if staircase::algebra_size(&basis.support.leads(), f4.monitor)?.is_none() {
        return variable_by_variable(f4, order, basis, polynomials);
    }
    let algebra = Algebra::new(f4.field, order, basis.clone(), f4.monitor)?;
    let elements = algebra.regular(f4)?.evaluate(polynomials, f4.monitor)?;
    Ok(algebra.polynomials(&elements))
}

/// The entries that one matrix may have: a few reducers for each given monomial, and a few
/// copies of the basis.
fn budget<E: Clone>(basis: &Table<E>, polynomials: &Table<E>) -> usize {
    let terms = |table: &Table<E>| table.rows.iter().map(Vec::len).sum::<usize>();
    let longest = basis.rows.iter().map(Vec::len).max().unwrap_or(0);
    let reducers = 4 * polynomials.support.monomials.len();
    let copies = 4 * (terms(basis) + terms(polynomials));
    reducers
        .saturating_mul(longest)
        .saturating_add(copies + SMALL_MATRIX)
}

/// A summand of one of the polynomials: a monomial times a normal form.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Summand {
    polynomial: usize,
    cofactor: Vec<u32>,
}

/// Horner's rule for all polynomials at once. Each round takes a variable off the cofactors of
/// the highest degree, so that equal cofactors meet and their normal forms are added.
pub(super) fn variable_by_variable<F: Linear>(
    f4: &mut F4<F>,
    order: &Order,
    basis: &Table<F::Elem>,
    polynomials: &Table<F::Elem>,
) -> Result<Table<F::Elem>> {
    let field = f4.field;
    let n = order.variables();
    let monomials = &polynomials.support.monomials;
    let mut waiting = Vec::new();
    for polynomial in 0..polynomials.len() {
        let term = |(column, c): (u32, F::Elem)| (polynomial, &monomials[column as usize], c);
        waiting.extend(polynomials.terms(polynomial).map(term));
    }
    waiting.sort_by_cached_key(|(_, m, _)| monomial::degree(m));

    let top = monomials.iter().map(monomial::degree).max().unwrap_or(0);
    let mut summands: Vec<Summand> = Vec::new();
    let mut forms = Table::of_monomials(field, order, &Monomials::new(n));
    for degree in (0..=top).rev() {
        let mut sums = Sums::new(n);
        if degree == 0 {
            for polynomial in 0..polynomials.len() {
                sums.row_of(Summand {
                    polynomial,
                    cofactor: vec![0; n],
                });
            }
        }
        for (own, mut summand) in summands.into_iter().enumerate() {
            let first = monomial::powers(&summand.cofactor).next();
            let (variable, _) = first.expect("the cofactor has a positive degree");
            summand.cofactor[variable] -= 1;
            let row = sums.row_of(summand);
            for (m, c) in forms.support.monomials_of(own).zip(&forms.rows[own]) {
                sums.add(
                    field,
                    row,
                    monomial::with_exponent(m, variable, m[variable] + 1),
                    c,
                );
            }
        }
        while let Some((polynomial, m, c)) =
            waiting.pop_if(|(_, m, _)| monomial::degree(m) == degree)
        {
            let row = sums.row_of(Summand {
                polynomial,
                cofactor: m.to_vec(),
            });
            sums.add(field, row, vec![0; n], &c);
        }
        let products = Table::from_terms(field, order, &sums.monomials, sums.rows);
        forms = f4.normal_forms(order, basis, &products)?;
        summands = sums.summands;
    }
    Ok(forms)
}

/// Polynomials that are being added up, one for each summand.
struct Sums<E> {
    summands: Vec<Summand>,
    row_numbers: FxHashMap<Summand, usize>,
    rows: Vec<FxHashMap<u32, E>>,
    monomials: Monomials,
    monomial_numbers: FxHashMap<Vec<u32>, u32>,
}

impl<E: Clone> Sums<E> {
    fn new(variables: usize) -> Self {
        Sums {
            summands: Vec::new(),
            row_numbers: FxHashMap::default(),
            rows: Vec::new(),
            monomials: Monomials::new(variables),
            monomial_numbers: FxHashMap::default(),
        }
    }

    fn row_of(&mut self, summand: Summand) -> usize {
        *self
            .row_numbers
            .entry(summand)
            .or_insert_with_key(|summand| {
                self.summands.push(summand.clone());
                self.rows.push(FxHashMap::default());
                self.rows.len() - 1
            })
    }

    fn add<F: Linear<Elem = E>>(&mut self, field: &F, row: usize, m: Vec<u32>, coefficient: &E) {
        let number = *self.monomial_numbers.entry(m).or_insert_with_key(|m| {
            self.monomials.push(m);
            self.monomials.len() as u32 - 1
        });
        let sum = self.rows[row].entry(number).or_insert_with(|| field.zero());
        *sum = field.add(sum, coefficient);
    }
}
