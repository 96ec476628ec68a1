//! The rank of a Jacobian matrix at the general point of a prime.

use crate::engine::geometry::gradient;
use crate::engine::ideal::Ideal;
use crate::engine::poly::Polynomial;
use crate::engine::{Monitor, Result, factor};

type Row = Vec<Polynomial>;

pub struct Jacobian {
    pub rows: Vec<Row>,
}

struct Position {
    row: usize,
    column: usize,
}

impl Jacobian {
    pub fn new(generators: &[Polynomial]) -> Self {
        Jacobian {
            rows: generators.iter().map(gradient).collect(),
        }
    }

    /// With its entries in normal form, and without rows of zeros.
    pub fn modulo(&self, ideal: &Ideal, monitor: &Monitor) -> Result<Self> {
        let forms = ideal
            .normal_forms(&self.rows.concat(), &ideal.grevlex(), monitor)?
            .to_vec();
        let rows = forms
            .chunks(ideal.ring().variables())
            .filter(|row| !row.iter().all(Polynomial::is_zero));
        Ok(Jacobian {
            rows: rows.map(<[_]>::to_vec).collect(),
        })
    }

    /// A minor of this size that is not in the prime. `None` if there is none, or if the matrix
    /// grew beyond `most_terms`. In fraction-free elimination every entry is a minor [Bareiss 1968].
    pub fn minor_outside(
        &self,
        prime: &Ideal,
        size: usize,
        most_terms: usize,
        monitor: &Monitor,
    ) -> Result<Option<Polynomial>> {
        let mut rows = self.rows.clone();
        let mut minor = Polynomial::one(prime.ring());
        for missing in (0..size).rev() {
            if rows.iter().flatten().map(Polynomial::len).sum::<usize>() > most_terms {
                return Ok(None);
            }
            let Some(Position { row, column }) = simplest_outside(prime, &rows, monitor)? else {
                return Ok(None);
            };
            let mut pivot_row = rows.remove(row);
            let pivot = pivot_row.remove(column);
            if missing == 0 {
                return Ok(Some(pivot));
            }
            for row in &mut rows {
                monitor.check()?;
                let below = row.remove(column);
                for (entry, above) in row.iter_mut().zip(&pivot_row) {
                    if entry.is_zero() && (above.is_zero() || below.is_zero()) {
                        continue;
                    }
                    let crossed = entry
                        .mul(&pivot, monitor)?
                        .sub(&above.mul(&below, monitor)?);
                    *entry = if crossed.is_zero() {
                        crossed
                    } else {
                        factor::quotient(&crossed, &minor, monitor)?
                    };
                }
            }
            minor = pivot;
        }
        Ok(Some(minor))
    }
}

fn simplest_outside(prime: &Ideal, rows: &[Row], monitor: &Monitor) -> Result<Option<Position>> {
    let mut places = Vec::new();
    for (row, entries) in rows.iter().enumerate() {
        let nonzero = (0..entries.len()).filter(|&column| !entries[column].is_zero());
        places.extend(nonzero.map(|column| Position { row, column }));
    }
    let entry = |place: &Position| &rows[place.row][place.column];
    places.sort_by_cached_key(|place| (entry(place).len(), entry(place).degree()));
    let order = prime.grevlex();
    let leads = prime.leads(&order, monitor)?;
    let has_standard_lead =
        |place| !leads.has_divisor_of(&entry(place).in_order(&order).monomials()[0]);
    if places.first().is_none_or(has_standard_lead) {
        return Ok(places.into_iter().next());
    }
    let entries: Vec<Polynomial> = places.iter().map(entry).cloned().collect();
    let forms = prime.normal_forms(&entries, &order, monitor)?;
    let first = forms
        .support
        .rows
        .iter()
        .position(|terms| !terms.is_empty());
    Ok(first.map(|position| places.swap_remove(position)))
}
