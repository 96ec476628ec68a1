//! The kernels for eight primes below 2³¹ at once, each in a lane of its own.

use super::loops::Modulus;
use super::simd::{Portable, Simd};
use crate::engine::arith::{Instructions, Zp};

pub const PRIMES: usize = 8;

pub type Residues = [i32; PRIMES];

/// Each is folded before a product is added, and so stays below 2⁶².
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub struct Sums([i64; PRIMES]);

impl Sums {
    #[inline]
    pub fn is_blank(&self) -> bool {
        self.0.iter().fold(0, |any, sum| any | sum) == 0
    }
}

/// Each constant of a [`Modulus`], for each prime.
pub struct Moduli {
    constants: Modulus<[i64; PRIMES]>,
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
            unsafe fn body<$simd: Simd>($moduli: &Moduli, $($argument: $type),*) {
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
    scale<S>(moduli, row: &mut [Residues], factor: &Residues) {
        for first in (0..PRIMES).step_by(S::WIDTH) {
            let modulus = moduli.load::<S>(first);
            let factor = S::load_narrow(factor.as_ptr().add(first));
            for entry in row.iter_mut() {
                let entry = entry.as_mut_ptr().add(first);
                let product = S::load_narrow(entry).mul(factor);
                modulus.reduce(modulus.fold(product)).store_narrow(entry);
            }
        }
    }
}
