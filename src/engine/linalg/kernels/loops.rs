//! The inner loops, written once over [`Simd`].
//!
//! Products of elements are summed in 64-bit lanes. A sum is folded (see [`Zp::fold`]) after every [`Zp::room`]
//! products and before it is stored, and fully reduced only when its value is needed.

use super::simd::Simd;
use crate::engine::arith::Zp;

/// A prime's constants, in vectors.
#[derive(Clone, Copy)]
struct Modulus<S> {
    p: S,
    largest: S,
    smallest: S,
    fold: S,
    /// What the high and the low half of a sum add to its quotient by p.
    high_quotient: S,
    low_quotient: S,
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
    unsafe fn fold(&self, sum: S) -> S {
        // SAFETY: the caller vouches for the instruction set.
        unsafe { sum.high().mul(self.fold).add(sum.low()) }
    }

    /// The element equal to a folded sum. Each half, read as a signed number, is multiplied by its weight modulo p
    /// in Shoup's way, which leaves it between −p/2 and 3p/2.
    #[inline(always)]
    unsafe fn reduce(&self, sum: S) -> S {
        // SAFETY: the caller vouches for the instruction set.
        unsafe {
            let high = sum.add(S::splat(1 << 31)).high();
            let high = high.mul(self.fold).sub(high.mul(self.high_quotient).high().mul(self.p));
            let low = sum.mul(S::splat(1)).sub(sum.mul(self.low_quotient).high().mul(self.p));
            let rest = high.add(low).sub(self.p);
            self.centre(self.centre(rest))
        }
    }

    #[inline(always)]
    unsafe fn centre(&self, n: S) -> S {
        // SAFETY: the caller vouches for the instruction set.
        unsafe { n.sub(n.if_greater(self.largest, self.p)).add(self.smallest.if_greater(n, self.p)) }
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
            modulus.reduce(S::load(chunk.as_ptr())).store(chunk.as_mut_ptr());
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
    // SAFETY: each call covers lanes `lane..lane + V·WIDTH` of the columns that the caller vouches for.
    unsafe {
        let job = Update { field, modulus: Modulus::<S>::new(field), lanes, sources, rows, targets };
        let mut lane = 0;
        while lane < lanes {
            let first = cells.as_mut_ptr().add(lane);
            lane += S::WIDTH
                * match (lanes - lane) / S::WIDTH {
                    4.. if S::MANY_REGISTERS => job.sweep::<4, 4>(first),
                    3 if S::MANY_REGISTERS => job.sweep::<3, 4>(first),
                    1 => job.sweep::<1, 8>(first),
                    _ => job.sweep::<2, 4>(first),
                };
        }
    }
}

struct Update<'a, S> {
    field: &'a Zp,
    modulus: Modulus<S>,
    lanes: usize,
    sources: &'a [u32],
    rows: &'a [&'a [i32]],
    targets: &'a [u32],
}

impl<S: Simd> Update<'_, S> {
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
                    sums[t][v] = S::load(column.add(v * S::WIDTH));
                }
            }
            let mut i = 0;
            while i < self.sources.len() {
                let end = i + self.field.room.min(self.sources.len() - i);
                while i < end {
                    let source = first.add(*self.sources.get_unchecked(i) as usize * self.lanes);
                    let entries = self.rows.get_unchecked(i).as_ptr().add(at);
                    for t in 0..T {
                        let entry = S::splat_low(*entries.add(t));
                        for v in 0..V {
                            sums[t][v] = sums[t][v].sub(S::load(source.add(v * S::WIDTH)).mul(entry));
                        }
                    }
                    i += 1;
                }
                // A column gets fewer than 2³² products in all, so with that much room it never needs folding.
                if self.field.room < u32::MAX as usize {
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
                    sums[t][v].store(column.add(v * S::WIDTH));
                }
            }
        }
    }
}

/// # Safety
/// The processor has the instructions of `S`, and there is a row for each factor, no shorter than `sum`.
#[inline(always)]
pub unsafe fn add_combination<S: Simd>(field: &Zp, sum: &mut [i32], factors: &[i32], rows: &[&[i32]]) {
    let mut at = 0;
    // SAFETY: each tile lies within `sum`, and so within every row.
    unsafe {
        let modulus = Modulus::<S>::new(field);
        while at + 4 * S::WIDTH <= sum.len() {
            at += combine_tile::<S, 4>(field, &modulus, sum, at, factors, rows);
        }
        while at + S::WIDTH <= sum.len() {
            at += combine_tile::<S, 1>(field, &modulus, sum, at, factors, rows);
        }
    }
    for (at, cell) in sum.iter_mut().enumerate().skip(at) {
        for (factors, rows) in factors.chunks(field.room).zip(rows.chunks(field.room)) {
            let products = factors.iter().zip(rows).map(|(&factor, row)| i64::from(factor) * i64::from(row[at]));
            *cell = field.reduce(products.sum::<i64>() + i64::from(*cell));
        }
    }
}

#[inline(always)]
#[allow(clippy::needless_range_loop)] // Iterators and closures would not inherit the instruction set.
unsafe fn combine_tile<S: Simd, const V: usize>(
    field: &Zp,
    modulus: &Modulus<S>,
    sum: &mut [i32],
    at: usize,
    factors: &[i32],
    rows: &[&[i32]],
) -> usize {
    // SAFETY: the contract of `add_combination`, with `at + V·WIDTH` within `sum`.
    unsafe {
        let mut sums = [S::splat(0); V];
        for v in 0..V {
            sums[v] = S::load_narrow(sum.as_ptr().add(at + v * S::WIDTH));
        }
        let mut i = 0;
        while i < factors.len() {
            let end = i + field.room.min(factors.len() - i);
            while i < end {
                let (factor, row) = (S::splat_low(*factors.get_unchecked(i)), rows.get_unchecked(i).as_ptr());
                for v in 0..V {
                    sums[v] = sums[v].add(S::load_narrow(row.add(at + v * S::WIDTH)).mul(factor));
                }
                i += 1;
            }
            for v in 0..V {
                sums[v] = modulus.fold(sums[v]);
            }
        }
        for v in 0..V {
            modulus.reduce(sums[v]).store_narrow(sum.as_mut_ptr().add(at + v * S::WIDTH));
        }
    }
    V * S::WIDTH
}

/// # Safety
/// The processor has the instructions of `S`, and the lengths are equal.
#[inline(always)]
pub unsafe fn dot<S: Simd>(field: &Zp, a: &[i32], b: &[i32]) -> i32 {
    // Two elements share each lane, so a vector covers twice its width.
    let step = 2 * S::WIDTH;
    let steps = a.len() / step;
    let mut lanes = [0i64; 8];
    // SAFETY: step `i` reads `i·step..(i + 1)·step` of both slices, and `lanes` holds the widest vector.
    unsafe {
        let modulus = Modulus::<S>::new(field);
        let (mut even, mut odd, mut i) = (S::splat(0), S::splat(0), 0);
        while i < steps {
            let end = i + field.room.min(steps - i);
            while i < end {
                let (x, y) = (S::load(a.as_ptr().add(i * step).cast()), S::load(b.as_ptr().add(i * step).cast()));
                (even, odd) = (even.add(x.mul(y)), odd.add(x.high().mul(y.high())));
                i += 1;
            }
            (even, odd) = (modulus.fold(even), modulus.fold(odd));
        }
        modulus.reduce(modulus.fold(even.add(odd))).store(lanes.as_mut_ptr());
    }
    let rest = a[steps * step..].iter().zip(&b[steps * step..]);
    field.reduce(
        lanes.iter().sum::<i64>()
            + rest.map(|(&x, &y)| i64::from(field.reduce(i64::from(x) * i64::from(y)))).sum::<i64>(),
    )
}
