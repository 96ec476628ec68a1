//! Products of polynomials over GF(2) that are held in the bits of words.

use crate::engine::arith::Instructions;

/// A computation with carry-less products. It is compiled once for each way to make them, so `run` is to be inlined.
pub trait Carryless {
    fn run(self, multiply: impl Fn(u64, u64) -> u128 + Copy);
}

#[inline]
pub fn run(instructions: Instructions, computation: impl Carryless) {
    #[cfg(target_arch = "x86_64")]
    if instructions.has_avx2() {
        // SAFETY: that level of `Instructions` exists only on a processor with this instruction.
        return unsafe { by_instruction(computation) };
    }
    let _ = instructions;
    computation.run(by_shifts);
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,pclmulqdq")]
fn by_instruction(computation: impl Carryless) {
    use std::arch::x86_64::{__m128i, _mm_clmulepi64_si128, _mm_cvtsi64_si128};
    computation.run(|a, b| {
        let product =
            _mm_clmulepi64_si128(_mm_cvtsi64_si128(a as i64), _mm_cvtsi64_si128(b as i64), 0);
        // SAFETY: both types are 128 plain bits.
        unsafe { std::mem::transmute::<__m128i, u128>(product) }
    });
}

fn by_shifts(a: u64, mut b: u64) -> u128 {
    let mut product = 0;
    while b != 0 {
        product ^= u128::from(a) << b.trailing_zeros();
        b &= b - 1;
    }
    product
}
