//! How a field lays out, and computes with, the columns of a [`Panel`](super::Panel).

use super::kernels;
use crate::engine::arith::{AnyField, Field, Scalar, Zp};
use fastrand::Rng;

/// The most rows in a panel whose lanes take a word or more each: four AVX-512 vectors a column.
pub const MAX_LANES: usize = 32;

/// The sizes at which a field's panels work best.
#[derive(Clone, Copy)]
pub struct Tiling {
    /// Up to a multiple of this, further lanes cost nothing.
    pub step: usize,
    /// The most lanes in a panel, a multiple of `step`.
    pub lanes: usize,
    /// The most sources in one [`Columns::update`].
    pub sources: usize,
}

impl Tiling {
    /// How many of so many rows each thread is to take.
    pub fn share(&self, rows: usize, threads: usize) -> usize {
        rows.div_ceil(threads).max(1).next_multiple_of(self.step)
    }
}

/// A column holds one element for each lane, in cells whose meaning is the field's own. It is *open* while it takes
/// sums, whose reduction is put off, and *settled* when it can be read. A column of blanks is zero, and is both.
pub trait Columns: Field {
    type Cell: Clone + Send + Sync;

    fn tiling(&self) -> Tiling;
    /// The cells in a column of `lanes` lanes, a multiple of the tiling's step.
    fn column_length(&self, lanes: usize) -> usize;
    fn blank(&self) -> Self::Cell;
    /// Writes to a lane of an open column that is still zero.
    fn put(&self, column: &mut [Self::Cell], lane: usize, value: &Self::Elem);
    /// Reads a lane of a settled column.
    fn get(&self, column: &[Self::Cell], lane: usize) -> Self::Elem;
    /// Makes an open column of uniformly random lanes.
    fn randomise(&self, column: &mut [Self::Cell], rng: &mut Rng);
    /// Settles an open column, and tells whether any lane is not zero. If none is, it is left blank.
    fn settle(&self, column: &mut [Self::Cell]) -> bool;
    /// For most fields a settled column is open as it is.
    #[inline]
    fn needs_reopening(&self) -> bool {
        false
    }
    /// Opens a settled column.
    #[inline]
    fn reopen(&self, _column: &mut [Self::Cell]) {}
    /// With `cells` cut into columns of the given `length`, does what `step` says.
    fn update(&self, cells: &mut [Self::Cell], length: usize, step: Update<Self::Elem>);
    /// The same with the step's rows transposed: there is one for each target, and none shorter than `sources`.
    fn update_transposed(&self, cells: &mut [Self::Cell], length: usize, step: Update<Self::Elem>) {
        by_entries(self, cells, length, step);
    }
}

fn by_entries<F: Columns>(field: &F, cells: &mut [F::Cell], length: usize, step: Update<F::Elem>) {
    for (&target, row) in step.targets.iter().zip(step.rows) {
        for (&source, entry) in step.sources.iter().zip(*row) {
            let one = Update {
                sources: &[source],
                rows: &[std::slice::from_ref(entry)],
                targets: &[target],
            };
            field.update(cells, length, one);
        }
    }
}

/// Subtracts Σᵢ `rows[i][j]` · column `sources[i]` from column `targets[j]`.
pub struct Update<'a, E> {
    /// Settled columns.
    pub sources: &'a [u32],
    /// One for each source, and none shorter than `targets`.
    pub rows: &'a [&'a [E]],
    /// Distinct open columns, none of them a source.
    pub targets: &'a [u32],
}

impl Columns for AnyField {
    type Cell = Scalar;

    fn tiling(&self) -> Tiling {
        // More sources at once could keep the monitor waiting.
        Tiling {
            step: 1,
            lanes: MAX_LANES,
            sources: 1,
        }
    }

    fn column_length(&self, lanes: usize) -> usize {
        lanes
    }

    fn blank(&self) -> Scalar {
        Scalar::ZERO
    }

    fn put(&self, column: &mut [Scalar], lane: usize, value: &Scalar) {
        column[lane] = value.clone();
    }

    fn get(&self, column: &[Scalar], lane: usize) -> Scalar {
        column[lane].clone()
    }

    fn randomise(&self, column: &mut [Scalar], rng: &mut Rng) {
        column.fill_with(|| self.random(rng));
    }

    fn settle(&self, column: &mut [Scalar]) -> bool {
        !column.iter().all(Scalar::is_zero)
    }

    fn update(&self, cells: &mut [Scalar], lanes: usize, step: Update<Scalar>) {
        for (&source, row) in step.sources.iter().zip(step.rows) {
            for lane in 0..lanes {
                let factor = self.neg(&cells[source as usize * lanes + lane]);
                if factor.is_zero() {
                    continue;
                }
                for (&target, entry) in step.targets.iter().zip(*row) {
                    let cell = &mut cells[target as usize * lanes + lane];
                    *cell = self.mul_add(cell, &factor, entry);
                }
            }
        }
    }
}

/// A lane is a signed word, or over GF(2) a bit.
impl Columns for Zp {
    type Cell = u64;

    fn tiling(&self) -> Tiling {
        match self.p {
            2 => Tiling {
                step: 64,
                lanes: kernels::bits::LANES,
                sources: kernels::bits::GENERATORS,
            },
            _ => Tiling {
                step: kernels::LANE_STEP,
                lanes: MAX_LANES,
                sources: usize::MAX,
            },
        }
    }

    fn column_length(&self, lanes: usize) -> usize {
        if self.p == 2 {
            kernels::bits::CHUNK_WORDS
        } else {
            lanes
        }
    }

    fn blank(&self) -> u64 {
        0
    }

    #[inline]
    fn put(&self, column: &mut [u64], lane: usize, value: &i32) {
        match self.p {
            2 => column[lane / 64] |= (*value as u64) << (lane % 64),
            _ => column[lane] = i64::from(*value) as u64,
        }
    }

    #[inline]
    fn get(&self, column: &[u64], lane: usize) -> i32 {
        match self.p {
            2 => (column[lane / 64] >> (lane % 64) & 1) as i32,
            _ => column[lane] as i32,
        }
    }

    fn randomise(&self, column: &mut [u64], rng: &mut Rng) {
        match self.p {
            2 => column.fill_with(|| rng.u64(..)),
            _ => column.fill_with(|| i64::from(self.random(rng)) as u64),
        }
    }

    #[inline]
    fn settle(&self, column: &mut [u64]) -> bool {
        match self.p {
            2 => column.iter().any(|&word| word != 0),
            _ => kernels::settle(self, kernels::signed(column)),
        }
    }

    #[inline]
    fn update(&self, cells: &mut [u64], length: usize, step: Update<i32>) {
        match self.p {
            2 => kernels::bits::update(self.instructions, cells, step),
            _ => kernels::update(
                self,
                kernels::signed(cells),
                length,
                step.sources,
                step.rows,
                step.targets,
            ),
        }
    }

    #[inline]
    fn update_transposed(&self, cells: &mut [u64], length: usize, step: Update<i32>) {
        if self.p == 2 {
            return by_entries(self, cells, length, step);
        }
        let Update {
            sources,
            rows,
            targets,
        } = step;
        kernels::update_transposed(self, kernels::signed(cells), length, sources, rows, targets);
    }
}
