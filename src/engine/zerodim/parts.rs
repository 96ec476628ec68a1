//! Splits a zero-dimensional ideal by the factors of one variable's minimal polynomial after
//! another, at about the cost of writing down the parts.
//!
//! In a lex basis with t smallest, each element is c(t)·m + …, where c divides t's minimal
//! polynomial f. Let f = f₁·f₂ with coprime factors, and c = c₁·c₂ likewise. Modulo f₁, c₂ is a
//! unit. Dividing by it gives elements c₁·m + …, which with f₁ are a basis of the part where f₁
//! vanishes. If f₁ is linear, that is a lex basis with the next variable smallest, so nothing but
//! the first change of order takes linear algebra.

use crate::engine::groebner::{Algebra, F4, Kernel, change_order, is_reduced, staircase};
use crate::engine::linalg::Linear;
use crate::engine::poly::{Monomials, Order, Table, monomial};
use crate::engine::univariate::Dense;
use crate::engine::{Error, Monitor, Result};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// A matrix with this many entries costs no more than setting up linear algebra.
const SMALL_MATRIX: usize = 20_000;

/// One of the coprime factors of a minimal polynomial.
#[derive(Clone)]
pub struct Factor<E> {
    pub power: Vec<E>,
    /// The polynomial that it is a power of, which is irreducible over the ideal's own field.
    /// `None` for a rest that is not to be split any further.
    pub base: Option<Vec<E>>,
}

impl<E: Clone> Factor<E> {
    pub fn new<F: Linear<Elem = E>>(
        ring: &Dense<F>,
        base: Vec<E>,
        exponent: usize,
    ) -> Result<Self> {
        let power = ring.product(&vec![base.clone(); exponent])?;
        Ok(Factor {
            power,
            base: Some(base),
        })
    }
}

/// From a variable and its minimal polynomial in one part, the factors to split by.
pub type Factoring<'a, E> = dyn Fn(usize, &[E]) -> Result<Vec<Factor<E>>> + Sync + 'a;

/// A proper ideal that holds a given one, and is coprime to the other parts.
pub struct Part<F: Linear> {
    pub order: Order,
    /// Reduced.
    pub basis: Table<F::Elem>,
    /// Of the quotient.
    pub dimension: usize,
    /// The variables that were split by, in turn, each with its minimal polynomial here.
    trail: Vec<(usize, Factor<F::Elem>)>,
}

/// Splits by each of `variables` in turn. The parts come in the order of the factors.
pub fn split<F: Linear>(
    field: &F,
    whole: Part<F>,
    variables: &[usize],
    factor: &Factoring<F::Elem>,
    monitor: &Monitor,
) -> Result<Vec<Part<F>>> {
    let work = whole.dimension.saturating_pow(2).saturating_mul(64);
    let mut parts = vec![whole];
    for &variable in variables {
        if parts.iter().all(Part::is_finished) {
            break;
        }
        let split_one = |part: Part<F>| match part.is_finished() {
            true => Ok(vec![part]),
            false => part.split_by(field, variable, factor, monitor),
        };
        let pieces = monitor.map_if_large(work, parts, split_one)?;
        parts = pieces.into_iter().flatten().collect();
        monitor.report(|| format!("{} parts", parts.len()));
    }
    Ok(parts)
}

impl<F: Linear> Part<F> {
    /// For the reduced basis of a zero-dimensional ideal.
    pub fn new(order: &Order, basis: Table<F::Elem>, monitor: &Monitor) -> Result<Self> {
        let leads = basis.support.leads();
        if !staircase::is_finite(&leads) || leads.iter().any(monomial::is_one) {
            return Err(Error::UnluckyPrime);
        }
        let size = staircase::size(&leads, monitor)?;
        Ok(Part {
            order: order.clone(),
            basis,
            dimension: usize::try_from(size).unwrap_or(usize::MAX),
            trail: Vec::new(),
        })
    }

    pub fn algebra(&self, field: &F, monitor: &Monitor) -> Result<Algebra<F>> {
        Algebra::new(field, &self.order, self.basis.clone(), monitor)
    }

    pub fn into_basis(self, field: &F, order: &Order, monitor: &Monitor) -> Result<Table<F::Elem>> {
        change_order(&mut F4::new(field, monitor), &self.order, self.basis, order)
    }

    /// A variable that is known to generate the quotient, with its minimal polynomial.
    pub fn generator(&self) -> Option<&(usize, Factor<F::Elem>)> {
        self.trail
            .last()
            .filter(|(_, factor)| factor.power.len() > self.dimension)
    }

    fn is_finished(&self) -> bool {
        let is_rest = self
            .trail
            .last()
            .is_some_and(|(_, factor)| factor.base.is_none());
        is_rest || self.generator().is_some()
    }

    /// Whether the variables alone show that it is primary: one generates the quotient, or all
    /// but one have a single value.
    pub fn is_evidently_primary(&self) -> bool {
        let has_one_value =
            |factor: &Factor<_>| factor.base.as_ref().is_some_and(|base| base.len() == 2);
        let others = self
            .trail
            .iter()
            .filter(|(_, factor)| !has_one_value(factor))
            .count();
        let covers_all = self.trail.len() == self.order.variables();
        let has_bases = self.trail.iter().all(|(_, factor)| factor.base.is_some());
        self.dimension == 1
            || has_bases && (self.generator().is_some() || covers_all && others <= 1)
    }

    /// The only solution, if splitting by every variable left no other factors than linear ones.
    pub fn point(&self, field: &F) -> Option<Vec<F::Elem>> {
        let mut point = field.zeros(self.order.variables());
        let mut last = field.zero();
        for (variable, factor) in &self.trail {
            let [constant, _] = &factor.base.as_ref()?[..] else {
                return None;
            };
            last = field.neg(constant);
            point[*variable] = last.clone();
        }
        if self.generator().is_none() {
            return Some(point);
        }
        // The other variables lead elements whose tails are polynomials in the generator.
        let monomials = &self.basis.support.monomials;
        let add_term = |sum: F::Elem, (m, c): (u32, F::Elem)| {
            let power = field.pow(&last, &monomial::degree(&monomials[m as usize]).into());
            field.mul_add(&sum, &c, &power)
        };
        for (row, lead) in self.basis.support.leads().iter().enumerate() {
            if let Some(variable) = monomial::as_variable(lead) {
                point[variable] =
                    field.neg(&self.basis.terms(row).skip(1).fold(field.zero(), add_term));
            }
        }
        Some(point)
    }

    fn split_by(
        mut self,
        field: &F,
        variable: usize,
        factor: &Factoring<F::Elem>,
        monitor: &Monitor,
    ) -> Result<Vec<Self>> {
        if self.element_in(field, variable).is_none() {
            self = self.with_smallest(field, variable, monitor)?;
        }
        let minimal = self
            .element_in(field, variable)
            .expect("the variable is the smallest");
        let mut factors = factor(variable, &minimal)?;
        if factors.len() == 1 {
            self.trail.push((variable, factors.remove(0)));
            return Ok(vec![self]);
        }
        let whole = self.with_smallest(field, variable, monitor)?;
        let (heads, elements) = by_heads(field, &whole.basis, variable);
        let splitter = Splitter {
            ring: Dense::new(field, monitor),
            whole: &whole,
            variable,
            heads,
        };
        let mut parts = Vec::with_capacity(factors.len());
        splitter.descend(&elements, &factors, &mut parts)?;
        Ok(parts)
    }

    /// The basis element in one variable alone, which is that variable's minimal polynomial.
    fn element_in(&self, field: &F, variable: usize) -> Option<Vec<F::Elem>> {
        let support = &self.basis.support;
        let is_power = |m: &[u32]| monomial::degree(m) == u64::from(m[variable]);
        let row = (0..self.basis.len()).find(|&row| support.monomials_of(row).all(is_power))?;
        let mut element = Vec::new();
        for (m, coefficient) in support.monomials_of(row).zip(&self.basis.rows[row]) {
            let exponent = m[variable] as usize;
            element.resize(element.len().max(exponent + 1), field.zero());
            element[exponent] = coefficient.clone();
        }
        Some(element)
    }

    /// The same part in a lex order where every smaller variable than this one is a constant.
    fn with_smallest(mut self, field: &F, variable: usize, monitor: &Monitor) -> Result<Self> {
        if let Some(ranking) = self.order.lex_ranking() {
            let smaller = ranking.iter().rev().take_while(|&&other| other != variable);
            let is_constant = |(row, &other): (usize, &usize)| {
                let lead = self.basis.support.monomials_of(row).next();
                lead.and_then(monomial::as_variable) == Some(other)
            };
            if smaller.enumerate().all(is_constant) {
                return Ok(self);
            }
        }
        let mut ranking = self.order.ranking();
        ranking.retain(|&other| other != variable);
        ranking.push(variable);
        let order = Order::lex(&ranking);
        self.basis = change_order(
            &mut F4::new(field, monitor),
            &self.order,
            self.basis,
            &order,
        )?;
        self.order = order;
        Ok(self)
    }
}

/// A polynomial in t times a monomial that is free of t.
struct Term<E> {
    head: u32,
    coefficient: Vec<E>,
}

/// By descending head. The first coefficient is monic and divides t's minimal polynomial.
type Element<E> = Vec<Term<E>>;

/// The heads that occur in a lex basis, and its elements as sums over those.
fn by_heads<F: Linear>(
    field: &F,
    basis: &Table<F::Elem>,
    t: usize,
) -> (Monomials, Vec<Element<F::Elem>>) {
    let monomials = &basis.support.monomials;
    let mut heads = Monomials::new(monomials.variables());
    let mut head_numbers = Vec::with_capacity(monomials.len());
    let mut numbers = FxHashMap::default();
    for m in monomials.iter() {
        let entry = numbers.entry(monomial::with_exponent(m, t, 0));
        head_numbers.push(*entry.or_insert_with_key(|head| {
            heads.push(head);
            heads.len() as u32 - 1
        }));
    }
    let element = |row: usize| {
        let mut terms: Element<F::Elem> = Vec::new();
        for (column, value) in basis.terms(row) {
            let head = head_numbers[column as usize];
            let exponent = monomials[column as usize][t] as usize;
            if terms.last().is_none_or(|last| last.head != head) {
                terms.push(Term {
                    head,
                    coefficient: field.zeros(exponent + 1),
                });
            }
            let last = terms.len() - 1;
            terms[last].coefficient[exponent] = value;
        }
        terms
    };
    let elements = (0..basis.len()).map(element).collect();
    (heads, elements)
}

struct Splitter<'a, F: Linear> {
    ring: Dense<'a, F>,
    whole: &'a Part<F>,
    variable: usize,
    heads: Monomials,
}

impl<F: Linear> Splitter<'_, F> {
    /// Halves the factors again and again, so that remainders are taken of short polynomials.
    fn descend(
        &self,
        elements: &[Element<F::Elem>],
        factors: &[Factor<F::Elem>],
        parts: &mut Vec<Part<F>>,
    ) -> Result<()> {
        if let [factor] = factors {
            parts.push(self.part(elements, factor)?);
            return Ok(());
        }
        for half in factors.chunks(factors.len().div_ceil(2)) {
            let powers: Vec<_> = half.iter().map(|factor| factor.power.clone()).collect();
            self.descend(
                &self.restricted(elements, &self.ring.product(&powers)?)?,
                half,
                parts,
            )?;
        }
        Ok(())
    }

    /// The elements for the part where `modulus` vanishes, without the modulus itself or any that
    /// an earlier one makes redundant.
    fn restricted(
        &self,
        elements: &[Element<F::Elem>],
        modulus: &[F::Elem],
    ) -> Result<Vec<Element<F::Elem>>> {
        let ring = &self.ring;
        let field = ring.field;
        let quotient = ring.modulo(modulus)?;
        let root = field.neg(&modulus[0]);
        let mut restricted = Vec::with_capacity(elements.len());
        for element in elements {
            ring.monitor.check()?;
            let lead = &element[0].coefficient;
            let own = ring.gcd(lead, modulus)?;
            let head = &self.heads[element[0].head as usize];
            let divides = |earlier: &Element<F::Elem>| {
                earlier[0].coefficient.len() <= own.len()
                    && monomial::divides(&self.heads[earlier[0].head as usize], head)
            };
            if own.len() == modulus.len() || restricted.iter().any(divides) {
                continue;
            }
            let unit = ring.div(lead, &own)?;
            let scale = ring
                .inverse_modulo(&unit, modulus)?
                .ok_or(Error::UnluckyPrime)?;
            let mut terms = vec![Term {
                head: element[0].head,
                coefficient: own,
            }];
            for Term { head, coefficient } in &element[1..] {
                let coefficient = if modulus.len() == 2 {
                    let value = field.mul(&ring.evaluate(coefficient, &root), &scale[0]);
                    if field.is_zero(&value) {
                        Vec::new()
                    } else {
                        vec![value]
                    }
                } else {
                    quotient.mul(coefficient, &scale)?
                };
                if !coefficient.is_empty() {
                    terms.push(Term {
                        head: *head,
                        coefficient,
                    });
                }
            }
            restricted.push(terms);
        }
        Ok(restricted)
    }

    /// The basis of a factor's part, as the annihilator of the other factors.
    fn by_linear_algebra(&self, factor: &Factor<F::Elem>) -> Result<Table<F::Elem>> {
        let Dense { field, monitor } = self.ring;
        let minimal = self.whole.element_in(field, self.variable);
        let others = self.ring.div(
            &minimal.expect("the variable is the smallest"),
            &factor.power,
        )?;
        let algebra = self.whole.algebra(field, monitor)?;
        let regular = algebra.regular(&mut F4::new(field, monitor))?;
        let by_variable = &regular.by_variable[self.variable];
        let element = by_variable.apply_polynomial(field, &others, &algebra.one(), monitor)?;
        Kernel::new(field, &self.whole.order, &regular, element, &[], monitor)?.basis(monitor)
    }

    fn part(&self, elements: &[Element<F::Elem>], factor: &Factor<F::Elem>) -> Result<Part<F>> {
        let Dense { field, monitor } = self.ring;
        let order = &self.whole.order;
        let n = order.variables();
        let mut lengths: BTreeMap<u32, usize> = BTreeMap::new();
        for term in elements.iter().flatten() {
            let length = lengths.entry(term.head).or_default();
            *length = term.coefficient.len().max(*length);
        }
        // The powers of t come first, and then each head's multiples by them.
        let powers = (0..factor.power.len() as u32).map(|e| monomial::power(n, self.variable, e));
        let mut monomials = Monomials::collect(n, powers);
        let mut starts = BTreeMap::new();
        for (head, length) in lengths {
            starts.insert(head, monomials.len() as u32);
            for exponent in 0..length as u32 {
                monomials.push(&monomial::with_exponent(
                    &self.heads[head as usize],
                    self.variable,
                    exponent,
                ));
            }
        }
        let descending = |start: u32, coefficients: &[F::Elem], row: &mut Vec<(u32, F::Elem)>| {
            let columns = start..start + coefficients.len() as u32;
            row.extend(columns.zip(coefficients.iter().cloned()).rev());
        };
        let mut rows = vec![Vec::new(); elements.len() + 1];
        descending(0, &factor.power, &mut rows[0]);
        for (element, row) in elements.iter().zip(&mut rows[1..]) {
            for term in element {
                descending(starts[&term.head], &term.coefficient, row);
            }
        }
        let mut basis = Table::from_terms(field, order, &monomials, rows);
        if !is_reduced(&basis.support) {
            // In lex, the reducers can reach vastly more monomials than the quotient has.
            let budget = SMALL_MATRIX
                .saturating_add(self.whole.dimension.saturating_pow(2).saturating_mul(8));
            basis = match F4::new(field, monitor).interreduce_within(order, &basis, budget)? {
                Some(reduced) => reduced,
                None => self.by_linear_algebra(factor)?,
            };
        }
        let mut part = Part::new(order, basis, monitor)?;
        part.trail.clone_from(&self.whole.trail);
        part.trail.push((self.variable, factor.clone()));
        Ok(part)
    }
}
