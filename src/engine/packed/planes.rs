//! The bulk operations of [`Digits`], on the kernels of the prime field.
//!
//! A *plane* is one coordinate of all the entries of a row, or of all the lanes of a column. Products of planes are
//! summed as the coefficients of a polynomial's are, in 2k − 1 planes, and the modulus is applied last.

use super::digits::{Convolution, Coordinates, Digits};
use super::words::Words;
use crate::engine::abandon::checkpoint;
use crate::engine::linalg::{Columns, Linear, Update};
use fastrand::Rng;
use smallvec::{SmallVec, smallvec};

/// Rows are cut into planes in stretches of so many entries, which stay in the cache.
const STRETCH: usize = 256;
/// The columns that stay in the cache while each plane of the sources passes.
const TARGETS_AT_ONCE: usize = 64;

impl Digits {
    /// For shorter rows, planes do not pay.
    pub const SHORTEST_PLANE: usize = 4;

    /// Appends the planes of a row.
    fn cut<E: Words>(&self, row: &[E], planes: &mut Vec<i32>) {
        for slot in self.slots() {
            planes.extend(row.iter().map(|entry| slot.read(entry.words())));
        }
    }

    pub fn add_combination<E: Words>(&self, sum: &mut [E], factors: &[E], rows: &[&[E]]) {
        let factors: Vec<Coordinates> = factors
            .iter()
            .map(|factor| self.coordinates(factor.words()))
            .collect();
        let mut planes = Vec::new();
        let mut total = Vec::new();
        for (number, stretch) in sum.chunks_mut(STRETCH).enumerate() {
            let length = stretch.len();
            planes.clear();
            for row in rows {
                self.cut(&row[number * STRETCH..][..length], &mut planes);
            }
            total.clear();
            self.cut(stretch, &mut total);
            total.resize((2 * self.degree - 1) * length, 0);
            self.convolve(&mut total, &factors, &planes, length);
            for (position, entry) in stretch.iter_mut().enumerate() {
                self.write(
                    entry.words_mut(),
                    total[position..].iter().step_by(length).copied(),
                );
            }
        }
    }

    /// Adds to the first k planes of `total` each factor times its k `planes`. It works down from the highest power,
    /// so that what wraps around is known by its turn.
    fn convolve(&self, total: &mut [i32], factors: &[Coordinates], planes: &[i32], length: usize) {
        let k = self.degree;
        for power in (0..2 * k - 1).rev() {
            checkpoint();
            let (lower, higher) = total.split_at_mut((power + 1) * length);
            let mut digits = SmallVec::<[i32; 64]>::new();
            let mut rows = SmallVec::<[&[i32]; 64]>::new();
            for (factor, planes) in factors.iter().zip(planes.chunks(k * length)) {
                for plane in power.saturating_sub(k - 1)..k.min(power + 1) {
                    digits.push(factor[power - plane]);
                    rows.push(&planes[plane * length..]);
                }
            }
            for (&lower, coefficient) in self.modulus_powers.iter().zip(&self.modulus_coefficients)
            {
                if (lower..lower + k - 1).contains(&power) {
                    digits.push(-coefficient);
                    rows.push(&higher[(k - 1 - lower) * length..]);
                }
            }
            self.base
                .add_combination(&mut lower[power * length..], &digits, &rows);
        }
    }

    pub fn dots<E: Words>(&self, rows: &[&[E]], form: &[E], results: &mut [E]) {
        let longest = rows.iter().map(|row| row.len()).max().unwrap_or(0);
        let mut form_planes = Vec::new();
        self.cut(&form[..longest], &mut form_planes);
        let mut planes = Vec::new();
        let mut products = vec![0; self.degree];
        for (row, result) in rows.iter().zip(results) {
            planes.clear();
            self.cut(row, &mut planes);
            let own: SmallVec<[&[i32]; 16]> = (0..self.degree)
                .map(|plane| &planes[plane * row.len()..][..row.len()])
                .collect();
            let mut total: Convolution = smallvec![0; 2 * self.degree - 1];
            for power in 0..self.degree {
                checkpoint();
                self.base
                    .dots(&own, &form_planes[power * longest..], &mut products);
                for (sum, &product) in total[power..].iter_mut().zip(&products) {
                    *sum += i128::from(product);
                }
            }
            self.reduce(result.words_mut(), &mut total);
        }
    }
}

/// The columns of a panel. Each is 2k − 1 columns over the prime field, of which a settled one uses k.
impl Digits {
    pub fn planes(&self) -> usize {
        2 * self.degree - 1
    }

    pub fn put(&self, column: &mut [u64], lane: usize, value: &[u64]) {
        let lanes = column.len() / self.planes();
        for (plane, slot) in self.slots().enumerate() {
            self.base
                .put(column, plane * lanes + lane, &slot.read(value));
        }
    }

    pub fn get(&self, column: &[u64], lane: usize, value: &mut [u64]) {
        let lanes = column.len() / self.planes();
        self.write(
            value,
            (0..self.degree).map(|plane| self.base.get(column, plane * lanes + lane)),
        );
    }

    pub fn randomise_column(&self, column: &mut [u64], rng: &mut Rng) {
        let (lower, higher) = column.split_at_mut(column.len() / self.planes() * self.degree);
        self.base.randomise(lower, rng);
        higher.fill(0);
    }

    pub fn settle(&self, column: &mut [u64]) -> bool {
        let lanes = column.len() / self.planes();
        for plane in (self.degree..self.planes()).rev() {
            let span = plane * lanes..(plane + 1) * lanes;
            if self.base.settle(&mut column[span.clone()]) {
                let wrapped = |lower: &usize| (plane - self.degree + lower) as u32;
                let targets: SmallVec<[u32; 16]> =
                    self.modulus_powers.iter().map(wrapped).collect();
                let step = Update {
                    sources: &[plane as u32],
                    rows: &[&self.modulus_coefficients],
                    targets: &targets,
                };
                self.base.update(column, lanes, step);
                column[span].fill(0);
            }
        }
        self.base.settle(&mut column[..self.degree * lanes])
    }

    /// Plane i of a source, times digit j of an entry, goes to plane i + j of the target.
    pub fn update<E: Words>(&self, cells: &mut [u64], length: usize, step: Update<E>) {
        let lanes = length / self.planes();
        let first_plane = |&column: &u32| column * self.planes() as u32;
        let sources: Vec<u32> = step.sources.iter().map(first_plane).collect();
        let mut digits = Vec::new();
        for (number, stretch) in step.targets.chunks(TARGETS_AT_ONCE).enumerate() {
            digits.clear();
            for row in step.rows {
                self.cut(
                    &row[number * TARGETS_AT_ONCE..][..stretch.len()],
                    &mut digits,
                );
            }
            let rows: Vec<&[i32]> = digits.chunks(self.degree * stretch.len()).collect();
            let targets: Vec<u32> = (0..self.degree as u32)
                .flat_map(|digit| {
                    stretch
                        .iter()
                        .map(move |target| first_plane(target) + digit)
                })
                .collect();
            for plane in 0..self.degree {
                checkpoint();
                let step = Update {
                    sources: &sources,
                    rows: &rows,
                    targets: &targets,
                };
                self.base.update(&mut cells[plane * lanes..], lanes, step);
            }
        }
    }
}
