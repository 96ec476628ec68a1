//! One long row that takes multiples of short ones, and gives up its entries from left to right.

use super::Linear;

/// The columns that share a flag of the second level.
const REGION: usize = 256;
/// Flags are read so many at a time, and have so many spare at their end.
const FLAGS_AT_ONCE: usize = 16;

/// A cell that is not blank is flagged, and so is its region. Flags are bytes, which unlike bits are set without a
/// load.
pub struct Accumulator<'a, F: Linear> {
    field: &'a F,
    cells: Vec<F::Sum>,
    flags: Vec<u8>,
    regions: Vec<u8>,
    /// The columns from `floor` up to `cursor` are blank.
    floor: usize,
    cursor: usize,
    /// The entries that this row may still flag. After that it is taken to be full, and all columns are flagged.
    patience: usize,
}

impl<'a, F: Linear> Accumulator<'a, F> {
    pub fn new(field: &'a F, columns: usize) -> Self {
        let regions = columns / REGION + 1;
        Accumulator {
            field,
            cells: vec![field.blank_sum(); columns],
            flags: vec![0; regions * REGION + FLAGS_AT_ONCE],
            regions: vec![0; regions + FLAGS_AT_ONCE],
            floor: 0,
            cursor: 0,
            patience: columns / 2 + 1,
        }
    }

    /// Adds `factor` times a row that has nothing in the columns that the scan has passed.
    #[inline]
    pub fn add(&mut self, factor: &F::Elem, columns: &[u32], values: &[F::Elem]) {
        self.field
            .add_scattered(&mut self.cells, factor, columns, values);
        if self.patience == 0 {
            return;
        }
        self.patience = self.patience.saturating_sub(columns.len());
        if self.patience == 0 {
            self.flag_all();
            return;
        }
        let flags = &mut self.flags[..];
        let regions = &mut self.regions[..];
        for &column in columns {
            debug_assert!(!(self.floor..self.cursor).contains(&(column as usize)));
            flags[column as usize] = 1;
            regions[column as usize / REGION] = 1;
        }
    }

    fn flag_all(&mut self) {
        let columns = self.cells.len();
        self.flags[..self.floor].fill(1);
        self.flags[self.cursor..columns].fill(1);
        self.regions[..columns.div_ceil(REGION)].fill(1);
    }

    /// Begins a scan at a column. What lies before it stays for the next scan, which begins at 0.
    pub fn scan_from(&mut self, column: usize) {
        self.floor = column;
        self.cursor = column;
    }

    /// Removes the next entry that is not zero. After the last, the scan is over.
    #[inline]
    pub fn take_next(&mut self) -> Option<(usize, F::Elem)> {
        while let Some(column) = self.next_flagged() {
            self.cursor = column + 1;
            self.flags[column] = 0;
            if let Some(value) = self.field.take_sum(&mut self.cells[column]) {
                return Some((column, value));
            }
        }
        if self.floor == 0 {
            self.patience = self.cells.len() / 2 + 1;
        }
        self.scan_from(0);
        None
    }

    #[inline]
    fn next_flagged(&mut self) -> Option<usize> {
        if self.flags[self.cursor] != 0 && self.patience == 0 {
            return Some(self.cursor);
        }
        // The region of the last column taken may not have been cleared yet.
        let mut region = self.cursor.saturating_sub(1).max(self.floor) / REGION;
        let mut from = self.cursor;
        loop {
            if let Some(column) = first_flag(&self.flags, from, (region + 1) * REGION) {
                return Some(column);
            }
            if region * REGION >= self.floor {
                self.regions[region] = 0;
            }
            let regions = self.regions.len() - FLAGS_AT_ONCE;
            region = first_flag(&self.regions, region + 1, regions)?;
            from = region * REGION;
        }
    }
}

#[inline]
fn first_flag(flags: &[u8], mut from: usize, end: usize) -> Option<usize> {
    while from < end {
        let word = u128::from_le_bytes(*flags[from..].first_chunk::<FLAGS_AT_ONCE>()?);
        if word != 0 {
            let first = from + word.trailing_zeros() as usize / 8;
            return (first < end).then_some(first);
        }
        from += FLAGS_AT_ONCE;
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::arith::{Field, Zp};

    #[test]
    fn entries_are_the_plain_sums_in_order() {
        let mut rng = fastrand::Rng::with_seed(16);
        for (p, width) in itertools::iproduct!([2, 3, 1717986917, 2147483647], [1, 8, 512, 5000]) {
            let field = Zp::new(p);
            let mut accumulator = Accumulator::new(&field, width);
            for rows in [0, 3, 40, 2000] {
                let mut plain = field.zeros(width);
                for _ in 0..rows {
                    let column = rng.usize(..width);
                    // The largest products, all of one sign, are the ones that would overflow.
                    let [factor, value] = match rows {
                        2000 => [field.half as i32; 2],
                        _ => [field.random(&mut rng), field.random(&mut rng)],
                    };
                    accumulator.add(&factor, &[column as u32], &[value]);
                    plain[column] = field.mul_add(&plain[column], &factor, &value);
                }
                let middle = rng.usize(..=width);
                for part in [middle..width, 0..middle] {
                    accumulator.scan_from(part.start);
                    let found = Vec::from_iter(std::iter::from_fn(|| accumulator.take_next()));
                    let expected = part.map(|i| (i, plain[i])).filter(|entry| entry.1 != 0);
                    assert_eq!(found, Vec::from_iter(expected));
                }
            }
        }
    }
}
