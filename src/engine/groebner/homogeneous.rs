//! Changes the order of an ideal of any dimension, by way of its homogenisation.

use super::F4;
use super::HilbertSeries;
use crate::engine::linalg::Linear;
use crate::engine::poly::{Monomials, Order, Table, monomial};
use crate::engine::{Error, Result};

/// The reduced basis for `order`, from the one for an order led by the total degree.
pub fn change_order<F: Linear>(
    f4: &mut F4<F>,
    graded: &Table<F::Elem>,
    order: &Order,
) -> Result<Table<F::Elem>> {
    let field = f4.field;
    let extended = order.homogenised();
    // Homogenising a graded basis keeps its leads, and so the numerator of its Hilbert series.
    let series = HilbertSeries::new(&graded.support.leads(), f4.monitor)?;
    let basis =
        f4.basis_with_series(&extended, &homogenised(field, graded, &extended)?, &series)?;

    let affine = nearly_reduced(f4, &basis, order)?;
    f4.interreduce(order, &affine)
}

/// A minimal basis for `order`, from the homogeneous one.
///
/// Reducing the dehomogenised elements by each other passes through huge degrees, which cancel in
/// the end. Taking each lead's normal form in the top degree does nearly all of that, and raises no
/// degree.
fn nearly_reduced<F: Linear>(
    f4: &mut F4<F>,
    homogeneous: &Table<F::Elem>,
    order: &Order,
) -> Result<Table<F::Elem>> {
    let field = f4.field;
    let n = order.variables();
    let extended = order.homogenised();
    let forms = homogeneous.support.leads();
    let top = forms.iter().map(monomial::degree).max().unwrap_or(0);
    let leads = Monomials::collect(n, forms.iter().map(|m| &m[..n])).minimal();
    let mut in_top_degree = Monomials::new(n + 1);
    for lead in leads.iter() {
        in_top_degree.push(&raised(lead, top)?);
    }
    let in_top_degree = Table::of_monomials(field, &extended, &in_top_degree);
    let tails = f4.normal_forms(&extended, homogeneous, &in_top_degree)?;
    let in_tails = tails.support.monomials.iter().map(|m| &m[..n]);
    let monomials = Monomials::collect(n, in_tails.chain(leads.iter()));
    let element = |row: usize| {
        let lead = (tails.support.monomials.len() + row) as u32;
        let negated = tails.terms(row).map(|(m, c)| (m, field.neg(&c)));
        negated.chain([(lead, field.one())])
    };
    Ok(Table::from_terms(
        field,
        order,
        &monomials,
        (0..leads.len()).map(element),
    ))
}

/// `m` times the power of one more variable that gives it this degree.
fn raised(m: &[u32], degree: u64) -> Result<Vec<u32>> {
    let missing =
        i32::try_from(degree - monomial::degree(m)).map_err(|_| Error::ExponentOverflow)?;
    Ok([m, &[missing as u32]].concat())
}

/// The polynomials made homogeneous by one more variable, sorted by `order`.
pub fn homogenised<F: Linear>(
    field: &F,
    table: &Table<F::Elem>,
    order: &Order,
) -> Result<Table<F::Elem>> {
    let mut monomials = Monomials::new(order.variables());
    let mut rows = Vec::new();
    for (row, values) in table.rows.iter().enumerate() {
        let degree = table
            .support
            .monomials_of(row)
            .map(monomial::degree)
            .max()
            .unwrap_or(0);
        rows.push((monomials.len() as u32..).zip(values.iter().cloned()));
        for m in table.support.monomials_of(row) {
            monomials.push(&raised(m, degree)?);
        }
    }
    Ok(Table::from_terms(field, order, &monomials, rows))
}

/// Homogeneous polynomials with their last variable set to 1. A basis for `order.homogenised()` becomes one for `order`.
pub fn dehomogenised<F: Linear>(
    field: &F,
    table: &Table<F::Elem>,
    order: &Order,
) -> Table<F::Elem> {
    let monomials = Monomials::collect(
        order.variables(),
        table.support.monomials.iter().map(|m| &m[..m.len() - 1]),
    );
    Table::from_terms(
        field,
        order,
        &monomials,
        (0..table.len()).map(|row| table.terms(row)),
    )
}
