//! Many polynomials over one list of monomials: the compact form in which the heavy algorithms take and give them.

use super::{Monomials, Order, Polynomial, Ring};
use crate::engine::abandon::checkpoint;
use crate::engine::arith::{Field, Scalar};
use crate::engine::images;
use crate::engine::modular::{self, Image, Job, Rows};
use crate::engine::{Monitor, Result};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Which monomials each polynomial has. It is the same for all lucky primes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Support {
    /// Distinct, descending, and each used.
    pub monomials: Monomials,
    /// For each polynomial, ascending positions in `monomials`.
    pub rows: Vec<Vec<u32>>,
}

impl Support {
    pub fn monomials_of(&self, row: usize) -> impl ExactSizeIterator<Item = &[u32]> + Clone {
        self.rows[row].iter().map(|&i| &self.monomials[i as usize])
    }

    /// The leading monomials of the polynomials that are not zero.
    pub fn leads(&self) -> Monomials {
        self.monomials
            .select(self.rows.iter().filter_map(|row| row.first().copied()))
    }

    /// Keeps the monomials that `rows` use, and renumbers.
    pub fn compact(monomials: &Monomials, mut rows: Vec<Vec<u32>>) -> Support {
        let mut position = vec![u32::MAX; monomials.len()];
        rows.iter()
            .flatten()
            .for_each(|&i| position[i as usize] = 0);
        let used: Vec<u32> = (0..monomials.len() as u32)
            .filter(|&i| position[i as usize] == 0)
            .collect();
        if used.len() < monomials.len() {
            used.iter()
                .zip(0..)
                .for_each(|(&i, new)| position[i as usize] = new);
            rows.iter_mut()
                .flatten()
                .for_each(|i| *i = position[*i as usize]);
        }
        Support {
            monomials: monomials.select(used),
            rows,
        }
    }
}

/// Polynomials over a field with elements `E`. In an image modulo a prime, a coefficient may happen to be zero.
#[derive(Clone, Debug)]
pub struct Table<E> {
    pub support: Arc<Support>,
    pub rows: Vec<Vec<E>>,
}

impl<E: Clone> Table<E> {
    /// From terms as positions in `monomials`, which may repeat and be in any order. No row has a monomial twice.
    pub fn from_terms<F: Field<Elem = E>>(
        field: &F,
        order: &Order,
        monomials: &Monomials,
        rows: impl IntoIterator<Item = impl IntoIterator<Item = (u32, E)>>,
    ) -> Self {
        let mut sorted = Monomials::new(monomials.variables());
        let mut position = vec![0; monomials.len()];
        for (like, new) in order
            .descending(monomials)
            .chunk_by(|&a, &b| monomials[a as usize] == monomials[b as usize])
            .zip(0..)
        {
            like.iter().for_each(|&i| position[i as usize] = new);
            sorted.push(&monomials[like[0] as usize]);
        }
        let mut columns = Vec::new();
        let mut values = Vec::new();
        for row in rows {
            checkpoint();
            let row = row.into_iter();
            let length = row.size_hint().0;
            let mut places = Vec::with_capacity(length);
            let mut entries = Vec::with_capacity(length);
            row.filter(|term| !field.is_zero(&term.1))
                .for_each(|(i, c)| {
                    places.push(position[i as usize]);
                    entries.push(c);
                });
            if places.is_sorted_by(|a, b| a > b) {
                places.reverse();
                entries.reverse();
            } else if !places.is_sorted() {
                let mut terms: Vec<_> = places.into_iter().zip(entries).collect();
                terms.sort_by_key(|term| term.0);
                (places, entries) = terms.into_iter().unzip();
            }
            columns.push(places);
            values.push(entries);
        }
        Table {
            support: Arc::new(Support::compact(&sorted, columns)),
            rows: values,
        }
    }

    /// The given monomials, each as a polynomial.
    pub fn of_monomials<F: Field<Elem = E>>(
        field: &F,
        order: &Order,
        monomials: &Monomials,
    ) -> Self {
        Self::from_terms(
            field,
            order,
            monomials,
            (0..monomials.len() as u32).map(|i| [(i, field.one())]),
        )
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn terms(&self, row: usize) -> impl Iterator<Item = (u32, E)> {
        self.support.rows[row]
            .iter()
            .copied()
            .zip(self.rows[row].iter().cloned())
    }

    /// The same polynomials, sorted by another order.
    pub fn reordered<F: Field<Elem = E>>(&self, field: &F, order: &Order) -> Self {
        Self::from_terms(
            field,
            order,
            &self.support.monomials,
            (0..self.len()).map(|row| self.terms(row)),
        )
    }

    pub fn into_image(self) -> Image<Arc<Support>, E> {
        Image {
            shape: self.support,
            rows: self.rows,
        }
    }
}

/// A [`Table`] with its ring and order: a list of polynomials that may have millions of terms.
#[derive(Clone, Debug)]
pub struct Polynomials {
    pub ring: Ring,
    pub order: Order,
    pub support: Arc<Support>,
    pub values: Rows,
}

impl Polynomials {
    pub fn new<'a>(
        ring: &Ring,
        order: &Order,
        polynomials: impl IntoIterator<Item = &'a Polynomial>,
    ) -> Self {
        let polynomials: Vec<&Polynomial> = polynomials.into_iter().collect();
        let longest = polynomials.iter().map(|f| f.len()).max().unwrap_or(0);
        let mut positions = FxHashMap::with_capacity_and_hasher(longest, Default::default());
        let mut monomials = Monomials::new(ring.variables());
        let mut intern = |m: &'a [u32]| {
            checkpoint();
            *positions.entry(m).or_insert_with(|| {
                monomials.push(m);
                monomials.len() as u32 - 1
            })
        };
        let rows: Vec<Vec<(u32, Scalar)>> = polynomials
            .into_iter()
            .map(|f| f.terms().map(|(m, c)| (intern(m), c.clone())).collect())
            .collect();
        drop(positions);
        let table = Table::from_terms(ring.field(), order, &monomials, rows);
        Polynomials {
            ring: ring.clone(),
            order: order.clone(),
            support: table.support,
            values: Rows::Any(table.rows),
        }
    }

    /// The result of a job whose image is a table.
    pub fn from_job(
        ring: &Ring,
        order: &Order,
        job: &impl Job<Shape = Arc<Support>>,
        monitor: &Monitor,
    ) -> Result<Self> {
        let (support, values) = images::run(ring.field(), job, monitor)?;
        Ok(Polynomials {
            ring: ring.clone(),
            order: order.clone(),
            support,
            values,
        })
    }

    pub fn from_table<F: Field>(
        ring: &Ring,
        order: &Order,
        field: &F,
        table: Table<F::Elem>,
    ) -> Self {
        let values = Rows::Any(
            table
                .rows
                .iter()
                .map(|row| modular::export(field, row))
                .collect(),
        );
        Polynomials {
            ring: ring.clone(),
            order: order.clone(),
            support: table.support,
            values,
        }
    }

    pub fn len(&self) -> usize {
        self.support.rows.len()
    }

    pub fn is_empty(&self) -> bool {
        self.support.rows.is_empty()
    }

    pub fn term_count(&self) -> usize {
        self.support.rows.iter().map(Vec::len).sum()
    }

    pub fn get(&self, row: usize) -> Polynomial {
        let monomials = Monomials::collect(self.ring.variables(), self.support.monomials_of(row));
        Polynomial::from_sorted(&self.ring, &self.order, monomials, self.values.row(row))
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Polynomial> + ExactSizeIterator {
        (0..self.len()).map(|row| self.get(row))
    }

    pub fn to_vec(&self) -> Vec<Polynomial> {
        self.iter().collect()
    }

    pub fn import<F: Field>(&self, field: &F) -> Result<Table<F::Elem>> {
        Ok(Table {
            support: self.support.clone(),
            rows: self.values.import(field)?,
        })
    }

    /// Whether both are the same list, given that they have one ring and one order.
    pub fn same_as(&self, other: &Self) -> bool {
        self.support == other.support
            && (0..self.len()).all(|row| self.values.row(row) == other.values.row(row))
    }
}
