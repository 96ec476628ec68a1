//! Chooses the way from generators to the basis for an order.
//!
//! F4 is at its best degree by degree. For an order that ignores degrees, such as lex, it gets one cheap try; after
//! that the basis comes from the grevlex one, by linear algebra if there are finitely many solutions and by
//! homogenising, guided by the Hilbert series, if not.

use super::{Algebra, F4, Kernel, Parametrisation, Trace, homogeneous, staircase};
use crate::engine::linalg::Linear;
use crate::engine::modular::{Image, Job, Pass};
use crate::engine::poly::{Monomials, Order, Polynomials, Support, Table, monomial};
use crate::engine::univariate::Dense;
use crate::engine::{Error, Monitor, Result};
use std::sync::Arc;

/// The matrix entries that the cheap try may use, besides a multiple of the input's size.
const DIRECT_BUDGET: usize = 20_000;
/// A quotient of higher dimension is too large for dense linear algebra.
const LARGEST_ALGEBRA: f64 = 65536.0;

/// An ideal as a job gets it.
#[derive(Clone)]
pub struct Generators {
    pub polynomials: Arc<Polynomials>,
    /// Whether they are the reduced basis for their own order.
    pub reduced: bool,
}

impl Generators {
    /// The reduced basis for `order`, in the field of `f4`.
    pub fn basis<F: Linear>(&self, f4: &mut F4<F>, order: &Order) -> Result<Table<F::Elem>> {
        let field = f4.field;
        let own_order = &self.polynomials.order;
        let given = self.polynomials.import(field)?;
        if self.reduced && own_order == order {
            return Ok(given);
        }
        let sorted = if own_order == order {
            given.clone()
        } else {
            given.reordered(field, order)
        };
        if has_coprime_leads(&sorted.support)
            || self.reduced && same_leads(&given.support, &sorted.support)
        {
            return f4.interreduce(order, &sorted);
        }
        if order.grading().is_some() || is_homogeneous(&sorted.support) {
            return f4.basis(order, &sorted);
        }
        let budget = if self.reduced {
            0
        } else {
            4 * self.polynomials.term_count()
        } + DIRECT_BUDGET;
        if let Some(basis) = f4
            .basis_within(order, &sorted, budget)
            .or_else(ignore_overflow)?
        {
            return Ok(basis);
        }
        let grevlex = Order::grevlex(order.variables());
        let graded = if self.reduced && *own_order == grevlex {
            given
        } else {
            f4.basis(&grevlex, &given.reordered(field, &grevlex))?
        };
        let leads = graded.support.leads();
        if staircase::is_finite(&leads)
            && staircase::size_if_above(&leads, LARGEST_ALGEBRA, f4.monitor)? <= LARGEST_ALGEBRA
        {
            return change_order(
                f4,
                &Algebra::new(field, &grevlex, graded, f4.monitor)?,
                order,
            );
        }
        homogeneous::change_order(f4, &graded, order)
    }

    /// The quotient algebra of a zero-dimensional ideal, on the normal set of `order`.
    pub fn algebra<F: Linear>(&self, f4: &mut F4<F>, order: &Order) -> Result<Algebra<F>> {
        let basis = self.basis(f4, order)?;
        if !staircase::is_finite(&basis.support.leads()) {
            return Err(Error::UnluckyPrime);
        }
        Algebra::new(f4.field, order, basis, f4.monitor)
    }
}

fn ignore_overflow<T>(error: Error) -> Result<Option<T>> {
    if error == Error::ExponentOverflow {
        Ok(None)
    } else {
        Err(error)
    }
}

/// Such polynomials are a Gröbner basis already, by Buchberger's first criterion.
fn has_coprime_leads(support: &Support) -> bool {
    let mut used = vec![false; support.monomials.variables()];
    !support.rows.iter().any(Vec::is_empty)
        && support
            .leads()
            .iter()
            .flat_map(monomial::powers)
            .all(|(variable, _)| !std::mem::replace(&mut used[variable], true))
}

/// A basis for one order is a basis for any other that picks the same leading terms.
fn same_leads(a: &Support, b: &Support) -> bool {
    a.leads() == b.leads()
}

fn is_homogeneous(support: &Support) -> bool {
    let degrees: Vec<u64> = support.monomials.iter().map(monomial::degree).collect();
    support.rows.iter().all(|row| {
        row.iter()
            .all(|&i| degrees[i as usize] == degrees[row[0] as usize])
    })
}

/// The reduced basis, for another order, of the ideal that an algebra is the quotient by.
fn change_order<F: Linear>(
    f4: &mut F4<F>,
    algebra: &Algebra<F>,
    order: &Order,
) -> Result<Table<F::Elem>> {
    if let Some(basis) = shape_basis(f4, algebra, order)? {
        return Ok(basis);
    }
    Kernel::new(
        f4.field,
        order,
        &algebra.regular(f4)?,
        algebra.one(),
        &[],
        f4.monitor,
    )?
    .basis(f4.monitor)
}

/// The basis `[f(v), w − g(v), …]`, if the powers of the smallest variable v are the normal set.
fn shape_basis<F: Linear>(
    f4: &mut F4<F>,
    algebra: &Algebra<F>,
    order: &Order,
) -> Result<Option<Table<F::Elem>>> {
    let field = f4.field;
    let n = order.variables();
    let dimension = algebra.dimension();
    let ascending: Vec<usize> = order.ranking().into_iter().rev().collect();
    let power = |variable: usize, exponent: usize| monomial::power(n, variable, exponent as u32);
    if dimension == 0
        || n == 1
        || order
            .compare(&power(ascending[0], dimension), &power(ascending[1], 1))
            .is_gt()
    {
        return Ok(None);
    }
    let by_smallest = algebra.by_variables(f4, &ascending[..1])?.remove(0);
    let variables = algebra.variables(f4)?;
    // A random form loses a factor of the polynomial with probability about 1/q for each, so small fields get more.
    for _ in 0..field.draws_for(8) {
        let parametrisation = Parametrisation::new(field, &by_smallest, &variables, f4.monitor)?;
        if parametrisation.polynomial.len() <= dimension {
            continue;
        }
        let coordinates =
            parametrisation.coordinates(&Dense::new(field, f4.monitor), &[field.one()])?;
        let powers = (0..=dimension).map(|exponent| power(ascending[0], exponent));
        let monomials =
            Monomials::collect(n, powers.chain((0..n).map(|variable| power(variable, 1))));
        let mut rows = vec![(0..).zip(parametrisation.polynomial).collect::<Vec<_>>()];
        for &variable in &ascending[1..] {
            let tail = (0..).zip(coordinates[variable].iter().map(|c| field.neg(c)));
            rows.push(
                tail.chain([((dimension + 1 + variable) as u32, field.one())])
                    .collect(),
            );
        }
        return Ok(Some(Table::from_terms(field, order, &monomials, rows)));
    }
    Ok(None)
}

struct BasisJob<'a> {
    generators: &'a Generators,
    order: &'a Order,
}

impl Job for BasisJob<'_> {
    type Shape = Arc<Support>;
    type Trace = Trace;

    fn run<F: Linear>(
        &self,
        field: &F,
        pass: Pass<Trace>,
        monitor: &Monitor,
    ) -> Result<Image<Arc<Support>, F::Elem>> {
        Ok(self
            .generators
            .basis(
                &mut F4 {
                    field,
                    tracer: pass.into(),
                    monitor,
                },
                self.order,
            )?
            .into_image())
    }
}

/// The reduced basis, monic and by ascending leading monomial, over the generators' own field.
pub fn reduced_basis(
    generators: &Generators,
    order: &Order,
    monitor: &Monitor,
) -> Result<Polynomials> {
    Polynomials::from_job(
        &generators.polynomials.ring,
        order,
        &BasisJob { generators, order },
        monitor,
    )
}
