//! The vector kernels for finite fields.
//!
//! Those of this file are for primes below 2³¹. Each checks its slices, then enters the loop compiled for the field's [`Instructions`]. The
//! contracts are those of [`Linear`](super::Linear).
#![allow(unsafe_code)]

pub mod bits;
pub mod butterflies;
pub mod carryless;
pub mod limbs;
mod loops;
pub mod octets;
pub mod sets;
mod simd;

use crate::engine::arith::{Instructions, Zp};

/// The width of the widest vector.
pub const LANE_STEP: usize = 8;

/// Defines a safe function that asserts `$contract` and runs the loop of the same name at the field's level.
macro_rules! dispatched {
    ($name:ident($field:ident, $($argument:ident: $type:ty),*) -> $output:ty, if $contract:expr) => {
        pub fn $name($field: &Zp, $($argument: $type),*) -> $output {
            #[cfg(target_arch = "x86_64")]
            {
                use crate::engine::arith::Level;
                use std::arch::x86_64::{__m256i, __m512i};

                #[target_feature(enable = "avx512f")]
                fn avx512($field: &Zp, $($argument: $type),*) -> $output {
                    assert!($contract);
                    // SAFETY: the instruction set is enabled here, and the rest has just been asserted.
                    unsafe { loops::$name::<__m512i>($field, $($argument),*) }
                }
                #[target_feature(enable = "avx2")]
                fn avx2($field: &Zp, $($argument: $type),*) -> $output {
                    assert!($contract);
                    // SAFETY: the instruction set is enabled here, and the rest has just been asserted.
                    unsafe { loops::$name::<__m256i>($field, $($argument),*) }
                }
                match $field.instructions.level() {
                    // SAFETY: `Instructions` exist only for a level that the processor has.
                    Level::Avx512 => return unsafe { avx512($field, $($argument),*) },
                    // SAFETY: likewise.
                    Level::Avx2 => return unsafe { avx2($field, $($argument),*) },
                    Level::Portable => {}
                }
            }
            assert!($contract);
            // SAFETY: this level needs no instruction set, and the rest has just been asserted.
            unsafe { loops::$name::<simd::Portable>($field, $($argument),*) }
        }
    };
}

dispatched!(settle(field, sums: &mut [i64]) -> bool, if sums.len().is_multiple_of(LANE_STEP));

dispatched!(
    update(field, cells: &mut [i64], lanes: usize, sources: &[u32], rows: &[&[i32]], targets: &[u32]) -> (),
    if lanes.is_multiple_of(LANE_STEP)
        && sources.len() == rows.len()
        && rows.iter().all(|row| row.len() >= targets.len())
        && (largest(sources).max(largest(targets)) as usize) < cells.len() / lanes
);

dispatched!(
    update_transposed(field, cells: &mut [i64], lanes: usize, sources: &[u32], rows: &[&[i32]], targets: &[u32]) -> (),
    if lanes.is_multiple_of(LANE_STEP)
        && targets.len() == rows.len()
        && rows.iter().all(|row| row.len() >= sources.len())
        && (largest(sources).max(largest(targets)) as usize) < cells.len() / lanes
);

dispatched!(
    add_combination(field, sum: &mut [i32], factors: &[i32], rows: &[&[i32]]) -> (),
    if factors.len() == rows.len() && rows.iter().all(|row| row.len() >= sum.len())
);

dispatched!(multiply_each(field, entries: &mut [i32], factors: &[i32]) -> (), if entries.len() <= factors.len());

dispatched!(
    dots(field, rows: &[&[i32]], form: &[i32], results: &mut [i32]) -> (),
    if rows.len() == results.len() && rows.iter().all(|row| row.len() <= form.len())
);

#[inline(always)]
fn largest(columns: &[u32]) -> u32 {
    columns
        .iter()
        .fold(0, |largest, &column| largest.max(column))
}

/// The same cells, read as signed sums.
#[inline]
pub fn signed(cells: &mut [u64]) -> &mut [i64] {
    // SAFETY: both types have one size and alignment, and any bits are a value of either.
    unsafe { std::slice::from_raw_parts_mut(cells.as_mut_ptr().cast(), cells.len()) }
}

/// Starts to fetch the item at a position into the cache. Unlike a load, that holds up nothing else.
#[inline(always)]
pub fn prefetch<T>(items: &[T], position: usize) {
    let address = items.as_ptr().wrapping_add(position);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every such processor has the instruction, and it reads nothing at any address.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    let _ = address;
}

/// Runs plain loops in the widest vectors that the compiler may use. For that, `loops` must be inlined.
#[inline(always)]
pub fn vectorised(instructions: Instructions, loops: impl FnOnce()) {
    #[cfg(target_arch = "x86_64")]
    if instructions.level() == crate::engine::arith::Level::Avx512 {
        #[target_feature(enable = "avx512f")]
        fn avx512(loops: impl FnOnce()) {
            loops();
        }
        // SAFETY: `Instructions` exist only for a level that the processor has.
        return unsafe { avx512(loops) };
    }
    #[cfg(target_arch = "x86_64")]
    if instructions.has_avx2() {
        #[target_feature(enable = "avx2")]
        fn avx2(loops: impl FnOnce()) {
            loops();
        }
        // SAFETY: `Instructions` exist only for a level that the processor has.
        return unsafe { avx2(loops) };
    }
    let _ = instructions;
    loops();
}
