//! The matrix of multiplication by one element of a quotient algebra.

use super::relations::{Relations, probes_for};
use crate::engine::linalg::{Aligned, Linear};
use crate::engine::univariate::Dense;
use crate::engine::{Monitor, Result};
use std::ops::Range;

/// Full rows are padded to a multiple of this, so that many have one length and none leaves a
/// scalar remainder.
const LENGTH_STEP: usize = 16;

/// Row `i` is the element times standard monomial `i`. For a variable, most rows are unit vectors.
///
/// Each row is listed in at most one of `units`, `entries` and `full`. One that is in none is zero,
/// and entries in one place add up.
pub struct Multiplication<E> {
    size: usize,
    units: Vec<Unit>,
    entries: Vec<Entry<E>>,
    full: Vec<FullRow<E>>,
}

/// A row whose only entry is a 1.
struct Unit {
    row: u32,
    place: u32,
}

/// An entry of a row that has few.
struct Entry<E> {
    row: u32,
    place: u32,
    value: E,
}

struct FullRow<E> {
    row: u32,
    /// Up to the first multiple of [`LENGTH_STEP`] after the last that is not zero.
    values: Aligned<E>,
}

/// Where a matrix keeps a row.
#[derive(Clone)]
pub(super) enum Slot {
    Unit(u32),
    Entries(Range<usize>),
    Full(usize),
}

/// The places and values of an element's coordinates that are not zero, by descending place.
pub(super) type Coordinates<E> = Vec<(u32, E)>;

impl<E: Clone + Send + Sync> Multiplication<E> {
    pub(super) fn zero(size: usize) -> Self {
        Multiplication {
            size,
            units: Vec::new(),
            entries: Vec::new(),
            full: Vec::new(),
        }
    }

    pub fn identity(size: usize) -> Self {
        let units = (0..size as u32).map(|row| Unit { row, place: row });
        Multiplication {
            units: units.collect(),
            ..Self::zero(size)
        }
    }

    /// Rows may lack zeros at their end.
    pub fn from_rows<F: Linear<Elem = E>>(field: &F, rows: Vec<Vec<E>>) -> Self {
        let mut matrix = Self::zero(rows.len());
        for (row, values) in (0..).zip(rows).filter(|(_, values)| !values.is_empty()) {
            let values = padded(field, &values);
            matrix.full.push(FullRow { row, values });
        }
        matrix
    }

    pub fn size(&self) -> usize {
        self.size
    }

    pub fn rows<F: Linear<Elem = E>>(&self, field: &F) -> Vec<Vec<E>> {
        let mut rows = vec![field.zeros(self.size); self.size];
        for FullRow { row, values } in &self.full {
            let length = values.len().min(self.size);
            rows[*row as usize][..length].clone_from_slice(&values[..length]);
        }
        for &Unit { row, place } in &self.units {
            rows[row as usize][place as usize] = field.one();
        }
        for Entry { row, place, value } in &self.entries {
            let sum = &mut rows[*row as usize][*place as usize];
            *sum = field.add(sum, value);
        }
        rows
    }

    pub(super) fn push_unit(&mut self, row: u32, place: u32) -> Slot {
        self.units.push(Unit { row, place });
        Slot::Unit(place)
    }

    pub(super) fn push<F: Linear<Elem = E>>(
        &mut self,
        field: &F,
        row: u32,
        coordinates: Coordinates<E>,
    ) -> Slot {
        debug_assert!(coordinates.is_sorted_by(|(a, _), (b, _)| a > b));
        let length = coordinates
            .first()
            .map_or(0, |(last, _)| *last as usize + 1);
        if length == 0 || !is_worth_filling::<F>(coordinates.len(), length.max(self.size / 8)) {
            let start = self.entries.len();
            let entry = |(place, value)| Entry { row, place, value };
            self.entries.extend(coordinates.into_iter().map(entry));
            return Slot::Entries(start..self.entries.len());
        }
        let mut values = Aligned::new(&[], length.next_multiple_of(LENGTH_STEP), field.zero());
        for (place, value) in coordinates {
            values[place as usize] = value;
        }
        self.full.push(FullRow { row, values });
        Slot::Full(self.full.len() - 1)
    }

    /// Brings rows of one length together, as they are applied together. No [`Slot`] holds after that.
    pub(super) fn finish(&mut self) {
        self.full.sort_by_key(|row| row.values.len());
    }

    pub(super) fn coordinates<F: Linear<Elem = E>>(
        &self,
        field: &F,
        slot: &Slot,
    ) -> Coordinates<E> {
        match slot {
            Slot::Unit(place) => vec![(*place, field.one())],
            Slot::Entries(range) => {
                let entries = self.entries[range.clone()].iter();
                entries
                    .map(|entry| (entry.place, entry.value.clone()))
                    .collect()
            }
            Slot::Full(index) => nonzero_coordinates(field, &self.full[*index].values),
        }
    }

    /// Σᵢ `factors[i]` · `matrices[i]`, for at least one matrix.
    pub fn combination<F: Linear<Elem = E>>(field: &F, factors: &[E], matrices: &[Self]) -> Self {
        let size = matrices[0].size;
        let mut entries = Vec::new();
        let mut rows = vec![Vec::new(); size];
        for (factor, matrix) in factors.iter().zip(matrices) {
            if field.is_zero(factor) {
                continue;
            }
            entries.extend(matrix.units.iter().map(|&Unit { row, place }| Entry {
                row,
                place,
                value: factor.clone(),
            }));
            entries.extend(matrix.entries.iter().map(|entry| Entry {
                value: field.mul(factor, &entry.value),
                ..*entry
            }));
            for FullRow { row, values } in &matrix.full {
                let sum = &mut rows[*row as usize];
                let values = &values[..values.len().min(size)];
                sum.resize(sum.len().max(values.len()), field.zero());
                field.add_multiple(sum, factor, values);
            }
        }
        let mut counts = vec![0; size];
        for entry in &entries {
            counts[entry.row as usize] += 1;
        }
        for (row, count) in rows.iter_mut().zip(counts) {
            if count > 0 && (!row.is_empty() || is_worth_filling::<F>(count, size)) {
                row.resize(size, field.zero());
            }
        }
        let mut scattered = Vec::new();
        for entry in entries {
            match rows[entry.row as usize].get_mut(entry.place as usize) {
                Some(sum) => *sum = field.add(sum, &entry.value),
                None => scattered.push(entry),
            }
        }
        Multiplication {
            entries: scattered,
            ..Self::from_rows(field, rows)
        }
    }

    /// About how many multiply-adds of the vector kernel one product takes.
    pub fn cost(&self) -> usize {
        let full: usize = self.full.iter().map(|row| row.values.len()).sum();
        full + 16 * (self.units.len() + self.entries.len())
    }

    /// The product with an element.
    pub fn apply<F: Linear<Elem = E>>(&self, field: &F, element: &[E]) -> Vec<E> {
        let mut product = field.zeros(self.size.next_multiple_of(LENGTH_STEP));
        for alike in self.full.chunk_by(|a, b| a.values.len() == b.values.len()) {
            let terms = alike
                .iter()
                .map(|full| (&element[full.row as usize], &full.values[..]));
            field.accumulate(&mut product[..alike[0].values.len()], terms);
        }
        for &Unit { row, place } in &self.units {
            let sum = &mut product[place as usize];
            *sum = field.add(sum, &element[row as usize]);
        }
        for Entry { row, place, value } in &self.entries {
            let sum = &mut product[*place as usize];
            *sum = field.mul_add(sum, &element[*row as usize], value);
        }
        product.truncate(self.size);
        product
    }

    /// The linear form that multiplies first and then applies `form`.
    pub fn pull_back<F: Linear<Elem = E>>(&self, field: &F, form: &[E]) -> Vec<E> {
        let rows: Vec<&[E]> = self.full.iter().map(|full| &full.values[..]).collect();
        let mut products = field.zeros(rows.len());
        field.dots(&rows, &padded(field, form), &mut products);
        let mut pulled = field.zeros(self.size);
        for (full, product) in self.full.iter().zip(products) {
            pulled[full.row as usize] = product;
        }
        for &Unit { row, place } in &self.units {
            pulled[row as usize] = form[place as usize].clone();
        }
        for Entry { row, place, value } in &self.entries {
            let sum = &mut pulled[*row as usize];
            *sum = field.mul_add(sum, &form[*place as usize], value);
        }
        pulled
    }

    /// The product of `start` with the polynomial `f` in this element, by Horner's rule.
    pub fn apply_polynomial<F: Linear<Elem = E>>(
        &self,
        field: &F,
        f: &[E],
        start: &[E],
        monitor: &Monitor,
    ) -> Result<Vec<E>> {
        let mut sum = field.zeros(self.size);
        for coefficient in f.iter().rev() {
            monitor.check()?;
            sum = self.apply(field, &sum);
            field.add_multiple(&mut sum, coefficient, start);
        }
        Ok(sum)
    }

    /// The monic polynomial of least degree in this element that annihilates `start`. Chance
    /// decides only how long that takes.
    pub fn minimal_polynomial<F: Linear<Elem = E>>(
        &self,
        field: &F,
        start: &[E],
        monitor: &Monitor,
    ) -> Result<Vec<E>> {
        let ring = Dense::new(field, monitor);
        // Elimination takes a product for each degree, and then the square of the degree in row
        // operations. A sequence and its check take about two, so it wins if they are cheap.
        if 2 * self.cost() < self.size.saturating_mul(self.size) {
            for _ in 0..2 {
                let candidate = self.recurrence_of_random_forms(&ring, start)?;
                if candidate.len() > self.size {
                    return Ok(candidate);
                }
                let image = self.apply_polynomial(field, &candidate, start, monitor)?;
                if image.iter().all(|value| field.is_zero(value)) {
                    return Ok(candidate);
                }
            }
        }
        Ok(ring
            .orbit(start.to_vec(), |vector| self.apply(field, vector))?
            .polynomial)
    }

    /// The shortest recurrence of what some random forms see of the powers [Wiedemann 1986]. Its
    /// degree is at most that of the minimal polynomial, and if it is the size, it is that.
    fn recurrence_of_random_forms<F: Linear<Elem = E>>(
        &self,
        ring: &Dense<F>,
        start: &[E],
    ) -> Result<Vec<E>> {
        let field = ring.field;
        let mut rng = ring.monitor.rng();
        // Each form misses a factor with a chance of up to 1/q.
        let probes = probes_for(self.cost(), self.size).max(field.draws_for(6));
        let random = |_| start.iter().map(|_| field.random(&mut rng)).collect();
        let forms: Vec<Vec<E>> = (0..probes).map(random).collect();
        let forms: Vec<&[E]> = forms.iter().map(Vec::as_slice).collect();
        let mut relations = Relations::new(field, 1, probes);
        let mut values = field.zeros(probes);
        let mut power = start.to_vec();
        loop {
            ring.monitor.check()?;
            field.dots(&forms, &power, &mut values);
            relations.push(field, &values);
            if relations.are_settled(self.size) {
                return Ok(relations.polynomial(0, 0));
            }
            power = self.apply(field, &power);
        }
    }
}

/// Whether the vector kernel gets through `length` places sooner than a loop through `count`.
fn is_worth_filling<F: Linear>(count: usize, length: usize) -> bool {
    count * 4 * F::LANE_STEP >= length
}

pub(super) fn nonzero_coordinates<F: Linear>(
    field: &F,
    element: &[F::Elem],
) -> Coordinates<F::Elem> {
    let places = (0..element.len() as u32).zip(element).rev();
    let nonzero = places.filter(|(_, value)| !field.is_zero(value));
    nonzero
        .map(|(place, value)| (place, value.clone()))
        .collect()
}

fn padded<F: Linear>(field: &F, row: &[F::Elem]) -> Aligned<F::Elem> {
    Aligned::new(row, row.len().next_multiple_of(LENGTH_STEP), field.zero())
}
