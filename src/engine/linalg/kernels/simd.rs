//! The few vector operations that the kernels need, once for each instruction set.

/// A vector of `WIDTH` signed 64-bit lanes.
///
/// # Safety
/// Every method needs a processor with the instruction set, and pointers valid for `WIDTH` items.
pub trait Simd: Copy {
    const WIDTH: usize;
    /// Whether 16 sums and their operands fit in the registers.
    const MANY_REGISTERS: bool;

    unsafe fn splat(n: i64) -> Self;
    /// `n` in the low half of each lane, and anything in the high half: an operand for [`mul`](Self::mul).
    unsafe fn splat_low(n: i32) -> Self;
    unsafe fn load(from: *const i64) -> Self;
    unsafe fn store(self, to: *mut i64);
    unsafe fn load_narrow(from: *const i32) -> Self;
    unsafe fn store_narrow(self, to: *mut i32);
    unsafe fn add(self, other: Self) -> Self;
    unsafe fn sub(self, other: Self) -> Self;
    /// The full products of the signed low halves.
    unsafe fn mul(self, other: Self) -> Self;
    /// The high halves, as unsigned numbers.
    unsafe fn high(self) -> Self;
    /// The low halves, as unsigned numbers.
    unsafe fn low(self) -> Self;
    /// The low halves, moved to the high ones.
    unsafe fn raised(self) -> Self;
    /// `value` where `self > other`, and zero elsewhere.
    unsafe fn if_greater(self, other: Self, value: Self) -> Self;
}

/// What the kernel for longer primes needs besides.
///
/// # Safety
/// As for [`Simd`].
pub trait Unsigned: Simd {
    /// The full products of the unsigned low halves.
    unsafe fn mul_unsigned(self, other: Self) -> Self;
    unsafe fn or(self, other: Self) -> Self;

    /// Takes the lanes in fours, each four `stride` words after the last.
    #[inline(always)]
    unsafe fn load_fours(from: *const i64, _stride: usize) -> Self {
        // SAFETY: the caller's promise. A wider vector has its own way.
        unsafe { Self::load(from) }
    }

    #[inline(always)]
    unsafe fn store_fours(self, to: *mut i64, _stride: usize) {
        // SAFETY: likewise.
        unsafe { self.store(to) }
    }
}

/// Writes the methods of [`Simd`] from one expression each, all inlined into the kernel that enables the instructions.
macro_rules! operations {
    ($($name:ident($($parameters:tt)*) $(-> $output:ty)? = $body:expr;)*) => {$(
        #[inline(always)]
        #[allow(unused_unsafe)]
        unsafe fn $name($($parameters)*) $(-> $output)? {
            // SAFETY: the caller's promise, stated on the trait, is all that the body needs.
            unsafe { $body }
        }
    )*};
}

/// Plain arrays, which the compiler vectorises as far as the target allows.
#[derive(Clone, Copy)]
pub struct Portable([i64; 4]);

impl Portable {
    #[inline(always)]
    fn zip(self, other: Self, operation: impl Fn(i64, i64) -> i64) -> Self {
        Portable(std::array::from_fn(|i| operation(self.0[i], other.0[i])))
    }
}

impl Simd for Portable {
    const WIDTH: usize = 4;
    const MANY_REGISTERS: bool = false;

    operations! {
        splat(n: i64) -> Self = Portable([n; 4]);
        splat_low(n: i32) -> Self = Portable([n.into(); 4]);
        load(from: *const i64) -> Self = Portable(from.cast::<[i64; 4]>().read_unaligned());
        store(self, to: *mut i64) = to.cast::<[i64; 4]>().write_unaligned(self.0);
        load_narrow(from: *const i32) -> Self = Portable(from.cast::<[i32; 4]>().read().map(i64::from));
        store_narrow(self, to: *mut i32) = to.cast::<[i32; 4]>().write(self.0.map(|n| n as i32));
        add(self, other: Self) -> Self = self.zip(other, i64::wrapping_add);
        sub(self, other: Self) -> Self = self.zip(other, i64::wrapping_sub);
        mul(self, other: Self) -> Self = self.zip(other, |a, b| i64::from(a as i32).wrapping_mul(i64::from(b as i32)));
        high(self) -> Self = Portable(self.0.map(|n| (n as u64 >> 32) as i64));
        raised(self) -> Self = Portable(self.0.map(|n| n << 32));
        low(self) -> Self = Portable(self.0.map(|n| n & 0xffff_ffff));
        if_greater(self, other: Self, value: Self) -> Self = self.zip(other, |a, b| -i64::from(a > b)).zip(value, |a, b| a & b);
    }
}

impl Unsigned for Portable {
    operations! {
        mul_unsigned(self, other: Self) -> Self = self.low().zip(other.low(), i64::wrapping_mul);
        or(self, other: Self) -> Self = self.zip(other, |a, b| a | b);
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use super::{Simd, Unsigned};
    use std::arch::x86_64::*;

    impl Unsigned for __m256i {
        operations! {
            mul_unsigned(self, other: Self) -> Self = _mm256_mul_epu32(self, other);
            or(self, other: Self) -> Self = _mm256_or_si256(self, other);
        }
    }

    impl Unsigned for __m512i {
        operations! {
            mul_unsigned(self, other: Self) -> Self = _mm512_mul_epu32(self, other);
            or(self, other: Self) -> Self = _mm512_or_si512(self, other);
            load_fours(from: *const i64, stride: usize) -> Self = {
                let low = _mm512_castsi256_si512(__m256i::load(from));
                _mm512_inserti64x4::<1>(low, __m256i::load(from.add(stride)))
            };
            store_fours(self, to: *mut i64, stride: usize) = {
                _mm512_castsi512_si256(self).store(to);
                _mm512_extracti64x4_epi64::<1>(self).store(to.add(stride))
            };
        }
    }

    impl Simd for __m256i {
        const WIDTH: usize = 4;
        const MANY_REGISTERS: bool = false;

        operations! {
            splat(n: i64) -> Self = _mm256_set1_epi64x(n);
            splat_low(n: i32) -> Self = _mm256_set1_epi32(n);
            load(from: *const i64) -> Self = _mm256_loadu_si256(from.cast());
            store(self, to: *mut i64) = _mm256_storeu_si256(to.cast(), self);
            load_narrow(from: *const i32) -> Self = _mm256_cvtepi32_epi64(_mm_loadu_si128(from.cast()));
            store_narrow(self, to: *mut i32) = {
                let packed = _mm256_permutevar8x32_epi32(self, _mm256_setr_epi32(0, 2, 4, 6, 0, 2, 4, 6));
                _mm_storeu_si128(to.cast(), _mm256_castsi256_si128(packed))
            };
            add(self, other: Self) -> Self = _mm256_add_epi64(self, other);
            sub(self, other: Self) -> Self = _mm256_sub_epi64(self, other);
            mul(self, other: Self) -> Self = _mm256_mul_epi32(self, other);
            high(self) -> Self = _mm256_srli_epi64(self, 32);
            raised(self) -> Self = _mm256_slli_epi64(self, 32);
            low(self) -> Self = _mm256_and_si256(self, Self::splat(0xffff_ffff));
            if_greater(self, other: Self, value: Self) -> Self = _mm256_and_si256(_mm256_cmpgt_epi64(self, other), value);
        }
    }

    impl Simd for __m512i {
        const WIDTH: usize = 8;
        const MANY_REGISTERS: bool = true;

        operations! {
            splat(n: i64) -> Self = _mm512_set1_epi64(n);
            splat_low(n: i32) -> Self = _mm512_set1_epi32(n);
            load(from: *const i64) -> Self = _mm512_loadu_si512(from.cast());
            store(self, to: *mut i64) = _mm512_storeu_si512(to.cast(), self);
            load_narrow(from: *const i32) -> Self = _mm512_cvtepi32_epi64(_mm256_loadu_si256(from.cast()));
            store_narrow(self, to: *mut i32) = _mm256_storeu_si256(to.cast(), _mm512_cvtepi64_epi32(self));
            add(self, other: Self) -> Self = _mm512_add_epi64(self, other);
            sub(self, other: Self) -> Self = _mm512_sub_epi64(self, other);
            mul(self, other: Self) -> Self = _mm512_mul_epi32(self, other);
            high(self) -> Self = _mm512_srli_epi64(self, 32);
            raised(self) -> Self = _mm512_slli_epi64(self, 32);
            low(self) -> Self = _mm512_and_si512(self, Self::splat(0xffff_ffff));
            if_greater(self, other: Self, value: Self) -> Self = _mm512_maskz_mov_epi64(_mm512_cmpgt_epi64_mask(self, other), value);
        }
    }
}
