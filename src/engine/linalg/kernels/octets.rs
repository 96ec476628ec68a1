//! The kernels for eight primes below 2³¹ at once, each in a lane of its own.

use super::largest;
use super::loops::{self, Entry, Modulus};
use super::simd::{Portable, Simd, Unsigned};
use crate::engine::arith::{Instructions, Zp};
use crate::engine::linalg::Update;

pub const PRIMES: usize = 8;

pub type Residues = [i32; PRIMES];

impl Entry for Residues {
    const PRIMES: usize = PRIMES;

    #[inline(always)]
    unsafe fn operand<S: Simd>(&self, first_prime: usize) -> S {
        // SAFETY: the caller's promise.
        unsafe { S::load_narrow(self.as_ptr().add(first_prime)) }
    }
}

/// In a panel each is kept folded. Elsewhere it is folded before a product is added.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub struct Sums(pub [i64; PRIMES]);

impl Sums {
    #[inline]
    pub fn is_blank(&self) -> bool {
        self.0.iter().fold(0, |any, sum| any | sum) == 0
    }
}

/// Each constant of a [`Modulus`], for each prime.
pub struct Moduli {
    constants: Modulus<[i64; PRIMES]>,
    room: usize,
    instructions: Instructions,
}

impl Moduli {
    pub fn new(fields: &[Zp; PRIMES]) -> Self {
        let each = |constant: fn(&Zp) -> i64| fields.each_ref().map(constant);
        Moduli {
            constants: Modulus {
                p: each(|field| field.p),
                largest: each(|field| field.half),
                smallest: each(|field| field.half - field.p + 1),
                fold: each(|field| field.fold),
                high_quotient: each(|field| field.quotients.0.into()),
                low_quotient: each(|field| field.quotients.1.into()),
            },
            room: fields
                .iter()
                .map(|field| field.room)
                .fold(usize::MAX, usize::min),
            instructions: fields[0].instructions,
        }
    }

    /// The constants of the primes from `first` on.
    ///
    /// # Safety
    /// The processor has the instructions of `S`, and a whole vector of primes is left.
    #[inline(always)]
    unsafe fn load<S: Simd>(&self, first: usize) -> Modulus<S> {
        let all = &self.constants;
        // SAFETY: the caller's promise.
        unsafe {
            Modulus {
                p: S::load(all.p.as_ptr().add(first)),
                largest: S::load(all.largest.as_ptr().add(first)),
                smallest: S::load(all.smallest.as_ptr().add(first)),
                fold: S::load(all.fold.as_ptr().add(first)),
                high_quotient: S::load(all.high_quotient.as_ptr().add(first)),
                low_quotient: S::load(all.low_quotient.as_ptr().add(first)),
            }
        }
    }
}

/// Defines a safe function whose body is compiled for each `$simd`. A vector covers all the primes or half.
macro_rules! kernel {
    ($(#[$note:meta])* $name:ident<$simd:ident>($moduli:ident, $($argument:ident: $type:ty),*) $body:block) => {
        $(#[$note])*
        #[inline]
        pub fn $name($moduli: &Moduli, $($argument: $type),*) {
            #[inline(always)]
            unsafe fn body<$simd: Unsigned>($moduli: &Moduli, $($argument: $type),*) {
                assert!([PRIMES, PRIMES / 2].contains(&$simd::WIDTH));
                // SAFETY: the caller vouches for the instruction set, and each vector lies within an array.
                unsafe { $body }
            }
            #[cfg(target_arch = "x86_64")]
            if $moduli.instructions.level() == crate::engine::arith::Level::Avx512 {
                #[target_feature(enable = "avx512f")]
                fn avx512($moduli: &Moduli, $($argument: $type),*) {
                    // SAFETY: the instruction set is enabled here.
                    unsafe { body::<std::arch::x86_64::__m512i>($moduli, $($argument),*) }
                }
                // SAFETY: `Instructions` exist only for a level that the processor has.
                return unsafe { avx512($moduli, $($argument),*) };
            }
            #[cfg(target_arch = "x86_64")]
            if $moduli.instructions.has_avx2() {
                #[target_feature(enable = "avx2")]
                fn avx2($moduli: &Moduli, $($argument: $type),*) {
                    // SAFETY: the instruction set is enabled here.
                    unsafe { body::<std::arch::x86_64::__m256i>($moduli, $($argument),*) }
                }
                // SAFETY: `Instructions` exist only for a level that the processor has.
                return unsafe { avx2($moduli, $($argument),*) };
            }
            let _ = $moduli.instructions;
            // SAFETY: this level needs no instruction set.
            unsafe { body::<Portable>($moduli, $($argument),*) }
        }
    };
}

kernel! {
    /// Adds `factor` times each value to the sums of its column.
    add_scattered<S>(moduli, cells: &mut [Sums], factor: &Residues, columns: &[u32], values: &[Residues]) {
        let firsts = [0, PRIMES - S::WIDTH];
        let modulus = [moduli.load::<S>(0), moduli.load::<S>(firsts[1])];
        let factor = [S::load_narrow(factor.as_ptr()), S::load_narrow(factor.as_ptr().add(firsts[1]))];
        for (&column, value) in columns.iter().zip(values) {
            let sums = cells[column as usize].0.as_mut_ptr();
            for part in 0..PRIMES / S::WIDTH {
                let product = S::load_narrow(value.as_ptr().add(firsts[part])).mul(factor[part]);
                let sums = sums.add(firsts[part]);
                modulus[part].fold(S::load(sums)).add(product).store(sums);
            }
        }
    }
}

kernel! {
    /// Reduces sums, and leaves them blank.
    take<S>(moduli, sums: &mut Sums, residues: &mut Residues) {
        for first in (0..PRIMES).step_by(S::WIDTH) {
            let modulus = moduli.load::<S>(first);
            let folded = modulus.fold(S::load(sums.0.as_ptr().add(first)));
            modulus.reduce(folded).store_narrow(residues.as_mut_ptr().add(first));
        }
        *sums = Sums::default();
    }
}

kernel! {
    /// Reduces sums in their places.
    settle<S>(moduli, column: &mut [Sums], is_nonzero: &mut bool) {
        let mut any = Sums::default();
        for first in (0..PRIMES).step_by(S::WIDTH) {
            let modulus = moduli.load::<S>(first);
            let mut union = S::splat(0);
            for sums in column.iter_mut() {
                let sums = sums.0.as_mut_ptr().add(first);
                let residues = modulus.reduce(S::load(sums));
                residues.store(sums);
                union = union.or(residues);
            }
            union.store(any.0.as_mut_ptr().add(first));
        }
        *is_nonzero = !any.is_blank();
    }
}

kernel! {
    update<S>(moduli, cells: &mut [Sums], length: usize, step: Update<Residues>) {
        let Update { sources, rows, targets } = step;
        assert!(sources.len() == rows.len() && rows.iter().all(|row| row.len() >= targets.len()));
        assert!((largest(sources).max(largest(targets)) as usize + 1) * length <= cells.len());
        for first_prime in (0..PRIMES).step_by(S::WIDTH) {
            let job = loops::Update::<_, _, false> {
                room: moduli.room,
                modulus: moduli.load::<S>(first_prime),
                first_prime,
                lanes: length * PRIMES,
                sources,
                rows,
                targets,
            };
            job.run(cells.as_mut_ptr().cast());
        }
    }
}

kernel! {
    add_combination<S>(moduli, sum: &mut [Residues], factors: &[Residues], rows: &[&[Residues]]) {
        const TILE: usize = 4;
        for first in (0..PRIMES).step_by(S::WIDTH) {
            let modulus = moduli.load::<S>(first);
            let (tiles, rest) = sum.as_chunks_mut::<TILE>();
            let mut at = 0;
            for tile in tiles {
                combine(&modulus, moduli.room, first, tile, factors, rows, at);
                at += TILE;
            }
            for entry in rest {
                combine(&modulus, moduli.room, first, std::array::from_mut(entry), factors, rows, at);
                at += 1;
            }
        }
    }
}

/// Adds the combination of the rows' entries from `at` on, modulo the primes from `first` on.
///
/// # Safety
/// The processor has the instructions of `S`, and a whole vector of primes is left.
#[inline(always)]
#[allow(clippy::needless_range_loop)] // Iterators and closures would not inherit the instruction set.
unsafe fn combine<S: Simd, const T: usize>(
    modulus: &Modulus<S>,
    room: usize,
    first: usize,
    tile: &mut [Residues; T],
    factors: &[Residues],
    rows: &[&[Residues]],
    at: usize,
) {
    // SAFETY: the caller's promise.
    unsafe {
        let mut sums = [S::splat(0); T];
        for t in 0..T {
            sums[t] = tile[t].operand(first);
        }
        let mut i = 0;
        while i < rows.len() {
            let end = i + room.min(rows.len() - i);
            while i < end {
                let factor: S = factors[i].operand(first);
                let entries = &rows[i][at..][..T];
                for t in 0..T {
                    sums[t] = sums[t].add(factor.mul(entries[t].operand(first)));
                }
                i += 1;
            }
            for t in 0..T {
                sums[t] = modulus.fold(sums[t]);
            }
        }
        for t in 0..T {
            modulus
                .reduce(sums[t])
                .store_narrow(tile[t].as_mut_ptr().add(first));
        }
    }
}
