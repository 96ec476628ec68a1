//! The inner loops, written once over [`Simd`].
//!
//! Products of elements are summed in 64-bit lanes. A sum is folded (see [`Zp::fold`]) after every [`Zp::room`]
//! products and before it is stored, and fully reduced only when its value is needed.

use super::simd::Simd;
use crate::engine::arith::Zp;

/// A prime's constants, in vectors.
#[derive(Clone, Copy)]
pub struct Modulus<S> {
    pub p: S,
    pub largest: S,
    pub smallest: S,
    pub fold: S,
    /// What the high and the low half of a sum add to its quotient by p.
    pub high_quotient: S,
    pub low_quotient: S,
}

impl<S: Simd> Modulus<S> {
    #[inline(always)]
    unsafe fn new(field: &Zp) -> Self {
        // SAFETY: the caller vouches for the instruction set.
        unsafe {
            Modulus {
                p: S::splat(field.p),
                largest: S::splat(field.half),
                smallest: S::splat(field.half - field.p + 1),
                fold: S::splat(field.fold),
                high_quotient: S::splat(field.quotients.0.into()),
                low_quotient: S::splat(field.quotients.1.into()),
            }
        }
    }

    #[inline(always)]
    pub unsafe fn fold(&self, sum: S) -> S {
        // SAFETY: the caller vouches for the instruction set.
        unsafe { sum.high().mul(self.fold).add(sum.low()) }
    }

    /// The element equal to a folded sum. Each half, read as a signed number, is multiplied by its weight modulo p
    /// in Shoup's way, which leaves it between −p/2 and 3p/2.
    #[inline(always)]
    pub unsafe fn reduce(&self, sum: S) -> S {
        // SAFETY: the caller vouches for the instruction set.
        unsafe {
            let high = sum.add(S::splat(1 << 31)).high();
            let high = high
                .mul(self.fold)
                .sub(high.mul(self.high_quotient).high().mul(self.p));
            let low = sum
                .mul(S::splat(1))
                .sub(sum.mul(self.low_quotient).high().mul(self.p));
            let rest = high.add(low).sub(self.p);
            self.centre(self.centre(rest))
        }
    }

    #[inline(always)]
    unsafe fn centre(&self, n: S) -> S {
        // SAFETY: the caller vouches for the instruction set.
        unsafe {
            n.sub(n.if_greater(self.largest, self.p))
                .add(self.smallest.if_greater(n, self.p))
        }
    }
}

/// # Safety
/// The processor has the instructions of `S`, and the length is a multiple of its width.
#[inline(always)]
pub unsafe fn settle<S: Simd>(field: &Zp, sums: &mut [i64]) -> bool {
    // SAFETY: each chunk is one whole vector.
    unsafe {
        let modulus = Modulus::<S>::new(field);
        for chunk in sums.chunks_exact_mut(S::WIDTH) {
            modulus
                .reduce(S::load(chunk.as_ptr()))
                .store(chunk.as_mut_ptr());
        }
    }
    sums.iter().fold(0, |any, sum| any | sum) != 0
}

/// # Safety
/// The processor has the instructions of `S`; `lanes` is a multiple of 8; every source and target is a column of
/// `cells`; there is a row for each source, no shorter than `targets`.
#[inline(always)]
pub unsafe fn update<S: Simd>(
    field: &Zp,
    cells: &mut [i64],
    lanes: usize,
    sources: &[u32],
    rows: &[&[i32]],
    targets: &[u32],
) {
    // SAFETY: the caller's promise.
    unsafe {
        Update::<S, i32, false>::new(field, lanes, sources, rows, targets).run(cells.as_mut_ptr())
    }
}

/// # Safety
/// That of [`update`], but there is a row for each target, no shorter than `sources`.
#[inline(always)]
pub unsafe fn update_transposed<S: Simd>(
    field: &Zp,
    cells: &mut [i64],
    lanes: usize,
    sources: &[u32],
    rows: &[&[i32]],
    targets: &[u32],
) {
    // SAFETY: the caller's promise.
    unsafe {
        Update::<S, i32, true>::new(field, lanes, sources, rows, targets).run(cells.as_mut_ptr())
    }
}

/// An element of one field, or of several side by side.
pub trait Entry {
    const PRIMES: usize;

    /// What each lane of a vector is multiplied by.
    ///
    /// # Safety
    /// The processor has the instructions of `S`. Of several primes, a whole vector is left from `first_prime` on.
    unsafe fn operand<S: Simd>(&self, first_prime: usize) -> S;
}

impl Entry for i32 {
    const PRIMES: usize = 1;

    #[inline(always)]
    unsafe fn operand<S: Simd>(&self, _: usize) -> S {
        // SAFETY: the caller's promise.
        unsafe { S::splat_low(*self) }
    }
}

pub struct Update<'a, S, E, const TRANSPOSED: bool> {
    pub room: usize,
    pub modulus: Modulus<S>,
    /// Where a vector holds only some of the primes, the first of those that are to be updated.
    pub first_prime: usize,
    /// The sums in a column.
    pub lanes: usize,
    pub sources: &'a [u32],
    pub rows: &'a [&'a [E]],
    pub targets: &'a [u32],
}

impl<'a, S: Simd, const TRANSPOSED: bool> Update<'a, S, i32, TRANSPOSED> {
    #[inline(always)]
    unsafe fn new(
        field: &Zp,
        lanes: usize,
        sources: &'a [u32],
        rows: &'a [&'a [i32]],
        targets: &'a [u32],
    ) -> Self {
        Update {
            room: field.room,
            // SAFETY: the caller vouches for the instruction set.
            modulus: unsafe { Modulus::new(field) },
            first_prime: 0,
            lanes,
            sources,
            rows,
            targets,
        }
    }
}

impl<S: Simd, E: Entry, const TRANSPOSED: bool> Update<'_, S, E, TRANSPOSED> {
    /// How far apart the vectors of a column are.
    const STRIDE: usize = if E::PRIMES > S::WIDTH {
        E::PRIMES
    } else {
        S::WIDTH
    };

    /// # Safety
    /// That of [`update`].
    #[inline(always)]
    pub unsafe fn run(&self, cells: *mut i64) {
        let mut lane = 0;
        while lane < self.lanes {
            // SAFETY: each call covers the next `V` vectors of the columns that the caller vouches for.
            let vectors = unsafe {
                let first = cells.add(lane + self.first_prime);
                match (self.lanes - lane) / Self::STRIDE {
                    4.. if S::MANY_REGISTERS => self.sweep::<4, 4>(first),
                    3 if S::MANY_REGISTERS => self.sweep::<3, 4>(first),
                    1 => self.sweep::<1, 8>(first),
                    _ => self.sweep::<2, 4>(first),
                }
            };
            lane += vectors * Self::STRIDE;
        }
    }

    /// Updates `V` vectors of every target, `T` targets at a time, and returns `V`.
    #[inline(always)]
    unsafe fn sweep<const V: usize, const T: usize>(&self, first: *mut i64) -> usize {
        let whole = self.targets.len() / T * T;
        // SAFETY: each tile lies within the targets.
        unsafe {
            for at in (0..whole).step_by(T) {
                self.tile::<V, T>(first, at);
            }
            for at in whole..self.targets.len() {
                self.tile::<V, 1>(first, at);
            }
        }
        V
    }

    /// Keeps `V` vectors of the targets `at..at + T` in registers while all rows pass.
    #[inline(always)]
    #[allow(clippy::needless_range_loop)] // Iterators and closures would not inherit the instruction set.
    unsafe fn tile<const V: usize, const T: usize>(&self, first: *mut i64, at: usize) {
        // SAFETY: the contract of `update`, with `at + T` within the targets.
        unsafe {
            let mut sums = [[S::splat(0); V]; T];
            for t in 0..T {
                let column = first.add(*self.targets.get_unchecked(at + t) as usize * self.lanes);
                for v in 0..V {
                    sums[t][v] = S::load(column.add(v * Self::STRIDE));
                }
            }
            let mut i = 0;
            while i < self.sources.len() {
                let end = i + self.room.min(self.sources.len() - i);
                while i < end {
                    let source = first.add(*self.sources.get_unchecked(i) as usize * self.lanes);
                    for t in 0..T {
                        let (row, place) = if TRANSPOSED { (at + t, i) } else { (i, at + t) };
                        let entry = self.rows.get_unchecked(row).get_unchecked(place);
                        let entry = entry.operand::<S>(self.first_prime);
                        for v in 0..V {
                            sums[t][v] =
                                sums[t][v].sub(S::load(source.add(v * Self::STRIDE)).mul(entry));
                        }
                    }
                    i += 1;
                }
                // A column gets fewer than 2³² products in all, so with that much room it never needs folding.
                if self.room < u32::MAX as usize {
                    for t in 0..T {
                        for v in 0..V {
                            sums[t][v] = self.modulus.fold(sums[t][v]);
                        }
                    }
                }
            }
            for t in 0..T {
                let column = first.add(*self.targets.get_unchecked(at + t) as usize * self.lanes);
                for v in 0..V {
                    sums[t][v].store(column.add(v * Self::STRIDE));
                }
            }
        }
    }
}

/// # Safety
/// The processor has the instructions of `S`, and there is a row for each factor, no shorter than `sum`.
#[inline(always)]
pub unsafe fn add_combination<S: Simd>(
    field: &Zp,
    sum: &mut [i32],
    factors: &[i32],
    rows: &[&[i32]],
) {
    let length = sum.len();
    if length < S::WIDTH {
        for (at, cell) in sum.iter_mut().enumerate() {
            let products = factors
                .iter()
                .zip(rows)
                .map(|(&factor, row)| i128::from(i64::from(factor) * i64::from(row[at])));
            *cell = field.reduce_wide(products.sum::<i128>() + i128::from(*cell));
        }
        return;
    }
    // SAFETY: each tile lies within `sum`, and so within every row.
    unsafe {
        let job = Combination {
            field,
            modulus: Modulus::<S>::new(field),
            factors,
            rows,
        };
        let cells = sum.as_mut_ptr();
        let mut at = 0;
        // An odd end is one more vector that overlaps the one before. It is read first and written last.
        let end = if length.is_multiple_of(S::WIDTH) {
            None
        } else {
            Some(job.narrow_tile(cells, length - S::WIDTH))
        };
        while at + 4 * S::WIDTH <= length {
            at += if S::MANY_REGISTERS && at + 8 * S::WIDTH <= length {
                job.paired_tile::<4>(cells, at)
            } else {
                job.paired_tile::<2>(cells, at)
            };
        }
        while at + S::WIDTH <= length {
            job.narrow_tile(cells, at).store_narrow(cells.add(at));
            at += S::WIDTH;
        }
        if let Some(end) = end {
            end.store_narrow(cells.add(length - S::WIDTH));
        }
    }
}

struct Combination<'a, S> {
    field: &'a Zp,
    modulus: Modulus<S>,
    factors: &'a [i32],
    rows: &'a [&'a [i32]],
}

impl<S: Simd> Combination<'_, S> {
    /// The new values of one vector of cells.
    #[inline(always)]
    unsafe fn narrow_tile(&self, cells: *const i32, at: usize) -> S {
        // SAFETY: the contract of `add_combination`, with `at + WIDTH` within the cells.
        unsafe {
            let mut sum = S::load_narrow(cells.add(at));
            let mut i = 0;
            while i < self.factors.len() {
                let end = i + self.field.room.min(self.factors.len() - i);
                while i < end {
                    sum = sum.add(
                        S::load_narrow(self.rows.get_unchecked(i).as_ptr().add(at))
                            .mul(S::splat_low(*self.factors.get_unchecked(i))),
                    );
                    i += 1;
                }
                sum = self.modulus.fold(sum);
            }
            self.modulus.reduce(sum)
        }
    }

    /// Updates `V` vectors in which two cells share each lane, and returns how many cells those are.
    #[inline(always)]
    #[allow(clippy::needless_range_loop)] // Iterators and closures would not inherit the instruction set.
    unsafe fn paired_tile<const V: usize>(&self, cells: *mut i32, at: usize) -> usize {
        // SAFETY: the contract of `add_combination`, with `at + 2·V·WIDTH` within the cells.
        unsafe {
            let mut low = [S::splat(0); V];
            let mut high = [S::splat(0); V];
            let mut i = 0;
            for v in 0..V {
                let pairs = S::load(cells.add(at + 2 * v * S::WIDTH).cast());
                (low[v], high[v]) = (pairs.mul(S::splat(1)), pairs.high().mul(S::splat(1)));
            }
            while i < self.factors.len() {
                let end = i + self.field.room.min(self.factors.len() - i);
                while i < end {
                    let factor = S::splat_low(*self.factors.get_unchecked(i));
                    let row = self.rows.get_unchecked(i).as_ptr();
                    for v in 0..V {
                        let pairs = S::load(row.add(at + 2 * v * S::WIDTH).cast());
                        (low[v], high[v]) = (
                            low[v].add(pairs.mul(factor)),
                            high[v].add(pairs.high().mul(factor)),
                        );
                    }
                    i += 1;
                }
                for v in 0..V {
                    (low[v], high[v]) = (self.modulus.fold(low[v]), self.modulus.fold(high[v]));
                }
            }
            for v in 0..V {
                self.modulus
                    .reduce(low[v])
                    .low()
                    .add(self.modulus.reduce(high[v]).raised())
                    .store(cells.add(at + 2 * v * S::WIDTH).cast());
            }
        }
        2 * V * S::WIDTH
    }
}

/// # Safety
/// The processor has the instructions of `S`, and `factors` is no shorter than `entries`.
#[inline(always)]
pub unsafe fn multiply_each<S: Simd>(field: &Zp, entries: &mut [i32], factors: &[i32]) {
    let whole = entries.len() / S::WIDTH * S::WIDTH;
    // SAFETY: each vector lies within both lists.
    unsafe {
        let modulus = Modulus::<S>::new(field);
        for at in (0..whole).step_by(S::WIDTH) {
            let product = S::load_narrow(entries.as_ptr().add(at))
                .mul(S::load_narrow(factors.as_ptr().add(at)));
            modulus
                .reduce(modulus.fold(product))
                .store_narrow(entries.as_mut_ptr().add(at));
        }
    }
    for (entry, &factor) in entries[whole..].iter_mut().zip(&factors[whole..]) {
        *entry = field.reduce(i64::from(*entry) * i64::from(factor));
    }
}

/// # Safety
/// The processor has the instructions of `S`; there is a result for each row, and no row is longer than `form`.
#[inline(always)]
pub unsafe fn dots<S: Simd>(field: &Zp, rows: &[&[i32]], form: &[i32], results: &mut [i32]) {
    let mut i = 0;
    // SAFETY: each call gets rows of one length, within the form.
    unsafe {
        let modulus = Modulus::<S>::new(field);
        while i < rows.len() {
            i += match rows[i..].first_chunk::<4>() {
                Some(four) if four.iter().all(|row| row.len() == four[0].len()) => {
                    dot_tile(field, &modulus, four, form, &mut results[i..])
                }
                _ => dot_tile(field, &modulus, &[rows[i]], form, &mut results[i..]),
            };
        }
    }
}

/// The scalar products of `R` rows, which share each load of the form. Returns `R`.
#[inline(always)]
#[allow(clippy::needless_range_loop)] // Iterators and closures would not inherit the instruction set.
unsafe fn dot_tile<S: Simd, const R: usize>(
    field: &Zp,
    modulus: &Modulus<S>,
    rows: &[&[i32]; R],
    form: &[i32],
    results: &mut [i32],
) -> usize {
    // Two elements share each lane, so a vector covers twice its width.
    let step = 2 * S::WIDTH;
    let steps = rows[0].len() / (2 * S::WIDTH);
    // SAFETY: step `i` reads `i·step..(i + 1)·step` of the rows and the form, and `lanes` holds the widest vector.
    unsafe {
        let mut low = [S::splat(0); R];
        let mut high = [S::splat(0); R];
        let mut i = 0;
        while i < steps {
            let end = i + field.room.min(steps - i);
            while i < end {
                let y = S::load(form.as_ptr().add(i * step).cast());
                for r in 0..R {
                    let x = S::load(rows[r].as_ptr().add(i * step).cast());
                    (low[r], high[r]) = (low[r].add(x.mul(y)), high[r].add(x.high().mul(y.high())));
                }
                i += 1;
            }
            for r in 0..R {
                (low[r], high[r]) = (modulus.fold(low[r]), modulus.fold(high[r]));
            }
        }
        for r in 0..R {
            let mut lanes = [0i64; 8];
            // No prime folds by more than 0.8·2³⁰, so after a second fold the sum of all lanes fits.
            modulus.fold(low[r].add(high[r])).store(lanes.as_mut_ptr());
            let mut total: i64 = lanes.iter().sum();
            for at in steps * step..rows[r].len() {
                let product =
                    i64::from(*rows[r].get_unchecked(at)) * i64::from(*form.get_unchecked(at));
                total = (total >> 32) * field.fold + i64::from(total as u32) + product;
            }
            results[r] = field.reduce(total);
        }
    }
    R
}
