//! Fixed rows of limbs, which the kernel combines with short factors.

use super::kernel::Multiplier;
use crate::engine::arith::integer::Word;

pub const LIMB_BITS: usize = 52;
pub const LANES: usize = 8;
/// With no more rows, no column overflows.
const MOST_ROWS: usize = 2000;

#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Limbs(pub [u64; LANES]);

/// A vector's worth of columns, from the `first` row that reaches them.
pub struct Strip {
    pub first: usize,
    pub rows: Vec<Limbs>,
}

/// For each column of a strip, the sums of the low and of the high halves of its products.
pub type ColumnSums = [[u64; LANES]; 2];

pub struct Table {
    multiplier: Multiplier,
    strips: Vec<Strip>,
}

impl Table {
    /// No row is shorter than the one before. `None` without the kernel, and then no row is made.
    pub fn new(rows: impl Iterator<Item = Vec<u64>>) -> Option<Table> {
        let multiplier = Multiplier::chosen()?;
        let mut strips: Vec<Strip> = Vec::new();
        let count = rows.size_hint().1.unwrap_or(0);
        for (first, mut row) in rows.enumerate() {
            assert!(first < MOST_ROWS);
            row.resize(row.len().next_multiple_of(LANES), 0);
            let vectors = row.as_chunks().0;
            debug_assert!(vectors.len() >= strips.len());
            strips.resize_with(vectors.len(), || Strip {
                first,
                rows: Vec::with_capacity(count.saturating_sub(first)),
            });
            for (strip, &limbs) in strips.iter_mut().zip(vectors) {
                strip.rows.push(Limbs(limbs));
            }
        }
        Some(Table { multiplier, strips })
    }

    /// Writes the low words of Σᵢ `factors[i]` · row i, for rows that are numbers and factors of one limb. There must
    /// be room for the rows' limbs and two vectors more.
    #[inline]
    pub fn combination(&self, factors: &[u64], words: &mut [u64]) {
        self.multiplier.combination(&self.strips, factors, words);
    }

    /// The scalar product of each column with the limbs of a number, as far as the columns are reached.
    pub fn products_with(&self, words: &[Word]) -> impl Iterator<Item = u128> {
        let join = |[low, high]: ColumnSums| {
            (0..LANES).map(move |i| u128::from(low[i]) + (u128::from(high[i]) << LIMB_BITS))
        };
        let sums = self.multiplier.column_sums(&self.strips, words);
        sums.into_iter().flat_map(join)
    }
}

/// Cuts a number into limbs.
pub fn limbs_of(words: &[u64]) -> Vec<u64> {
    let limb = |bit: usize| {
        let above = words.get(bit / 64 + 1).copied().unwrap_or(0);
        let both = u128::from(above) << 64 | u128::from(words[bit / 64]);
        (both >> (bit % 64)) as u64 % (1 << LIMB_BITS)
    };
    (0..64 * words.len()).step_by(LIMB_BITS).map(limb).collect()
}
