//! Buchberger–Möller for many points in few variables, in far fewer than N³ steps.
//!
//! A row is a polynomial's values followed by its coefficients. The row of a monomial x·m need not be that monomial's
//! own: x times the reduced row of m has the same leading term, and still vanishes at every point that served as a
//! pivot below the degree of m. So each row is reduced by the rows of two degrees alone. The price is a column for
//! every monomial, standard or not, which pays while the points are in nearly general position.

use crate::engine::groebner::F4;
use crate::engine::linalg::{Echelon, Linear};
use crate::engine::poly::{Monomials, Order, Table, monomial};
use crate::engine::{Monitor, Result};
use rustc_hash::FxHashMap;

/// If the points need no higher degree than this, two degrees hold most of the rows and nothing is saved.
const LOW_DEGREE: u32 = 8;
/// How far the basis may go above the degree at which there are as many monomials as points.
const SPARE_DEGREES: u32 = 2;

/// The reduced basis of distinct points; `None` if this method does not suit them or the order.
pub fn basis<F: Linear>(
    field: &F,
    points: &[Vec<F::Elem>],
    order: &Order,
    monitor: &Monitor,
) -> Result<Option<Table<F::Elem>>> {
    let n = order.variables();
    let count = points.len();
    let generic = (0..)
        .find(|&degree| monomial::count_up_to(f64::from(degree), n) >= count as f64)
        .unwrap_or(0);
    if generic <= LOW_DEGREE || !order.is_led_by_degree() {
        return Ok(None);
    }
    // Descending, so that a row whose values cancel has its pivot at its leading monomial.
    let monomials = Monomials::up_to_degree(n, generic + SPARE_DEGREES, monitor)?;
    let monomials = monomials.select(order.descending(&monomials));
    let positions = monomials.positions();
    let width = count + monomials.len();
    let coordinates: Vec<Vec<F::Elem>> = (0..n)
        .map(|v| points.iter().map(|p| p[v].clone()).collect())
        .collect();
    let shift = |v: usize, m: &[u32]| {
        positions
            .get(&monomial::with_exponent(m, v, m[v] + 1)[..])
            .copied()
    };
    let shifts: Vec<Vec<Option<u32>>> = (0..n)
        .map(|v| monomials.iter().map(|m| shift(v, m)).collect())
        .collect();
    let times = |v: usize, row: &[F::Elem]| {
        let mut product = row[..count].to_vec();
        field.multiply_each(&mut product, &coordinates[v]);
        product.resize(width, field.zero());
        for (to, c) in shifts[v]
            .iter()
            .zip(&row[count..])
            .filter_map(|(to, c)| Some((count + (*to)? as usize, c)))
        {
            product[to] = c.clone();
        }
        product
    };

    let mut one = vec![field.one(); count];
    one.extend(
        (0..monomials.len())
            .rev()
            .map(|i| field.integer((i == 0).into())),
    );
    let mut echelon = Echelon::new(field, width);
    let mut standard = FxHashMap::<&[u32], Vec<F::Elem>>::default();
    let ascending: Vec<&[u32]> = monomials.iter().rev().collect();
    for level in ascending.chunk_by(|a, b| monomial::degree(a) == monomial::degree(b)) {
        monitor.report(|| format!("degree {} of about {generic}", monomial::degree(level[0])));
        let parent = |m: &[u32], (v, e): (usize, u32)| {
            standard.get(&monomial::with_exponent(m, v, e - 1)[..])
        };
        let level: Vec<&[u32]> = level
            .iter()
            .copied()
            .filter(|m| monomial::powers(m).all(|power| parent(m, power).is_some()))
            .collect();
        let rows = monitor.map_if_large(16 * level.len() * width, level.clone(), |m| {
            let last = monomial::powers(m)
                .last()
                .and_then(|power| Some((power.0, parent(m, power)?)));
            Ok(last.map_or_else(|| one.clone(), |(v, row)| times(v, row)))
        })?;
        let rows = echelon.remainders(rows, monitor)?;
        let before = echelon.rank();
        echelon.insert(&rows, monitor)?;
        let is_standard = echelon.pivots()[before..]
            .iter()
            .map(|&pivot| (pivot as usize) < count);
        standard = level
            .into_iter()
            .zip(rows)
            .zip(is_standard)
            .filter(|row| row.1)
            .map(|row| row.0)
            .collect();
        if standard.is_empty() {
            let terms = echelon.rows().filter(|row| row.0 as usize >= count).map(
                |(pivot, columns, values)| {
                    let all = [(pivot, field.one())]
                        .into_iter()
                        .chain(columns.iter().copied().zip(values.iter().cloned()));
                    all.filter_map(|(column, c)| Some((column.checked_sub(count as u32)?, c)))
                },
            );
            let basis = Table::from_terms(field, order, &monomials, terms);
            drop(echelon);
            return F4::new(field, monitor).interreduce(order, &basis).map(Some);
        }
    }
    Ok(None)
}
