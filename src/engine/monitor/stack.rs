//! Room for recursion, on any thread: the stack grows by segments, which are mapped when needed.
//!
//! The upper half of a segment is for recursion that asks [`is_low`] at each level. The lower half is the
//! [`headroom`], for all that does not ask: the engine, and printing, comparing and dropping nested values.

use super::memory::{can_map, mapping_limit};
use std::cell::Cell;

/// Some algorithms recurse once for each variable. Untouched stack is no memory.
const HEADROOM: usize = 64 << 20;
const MOST_SEGMENTS: usize = if cfg!(target_family = "wasm") { 1 } else { 8 };
/// In WebAssembly the stack that overflows first is the runtime's, which can be neither measured nor extended. Twice
/// this fits the module's own, which has 1 MB by default, and takes less than the runtime's.
const WASM_HEADROOM: usize = 400 << 10;

#[derive(Clone, Copy)]
struct Segment {
    /// The address at which its headroom begins.
    floor: usize,
    /// One for the first on its thread.
    number: usize,
}

const OUTSIDE: Segment = Segment {
    floor: usize::MAX,
    number: 0,
};

thread_local!(static CURRENT: Cell<Segment> = const { Cell::new(OUTSIDE) });

/// Returns to the outer segment when it is dropped.
struct Visit(Segment);

impl Drop for Visit {
    fn drop(&mut self) {
        CURRENT.set(self.0);
    }
}

/// The bytes of stack that code may use without asking.
pub fn headroom() -> usize {
    if cfg!(target_family = "wasm") {
        return WASM_HEADROOM;
    }
    mapping_limit().map_or(HEADROOM, |limit| (limit / 24).min(HEADROOM as u64) as usize)
}

/// How deep a structure may be nested, up to `wanted`, if a recursion over it takes so many words for each level.
pub fn most_levels(wanted: usize, words_per_level: usize) -> usize {
    wanted.min(headroom() / (words_per_level * size_of::<usize>()))
}

#[inline(always)]
fn position() -> usize {
    let marker = 0u8;
    (&raw const marker).addr()
}

/// Whether less than the headroom is sure to be left.
#[inline(always)]
pub fn is_low() -> bool {
    position() < CURRENT.get().floor
}

/// Whether recursion has gone so deep that it must be refused.
pub fn is_exhausted() -> bool {
    let segments = CURRENT.get().number;
    is_low() && segments > 0 && (segments >= MOST_SEGMENTS || !can_map(2 * headroom()))
}

/// Runs `job` with the headroom below it.
#[inline]
pub fn with_headroom<T>(job: impl FnOnce() -> T) -> T {
    if is_low() && !is_exhausted() {
        on_new_segment(job)
    } else {
        job()
    }
}

#[cold]
fn on_new_segment<T>(job: impl FnOnce() -> T) -> T {
    let enter = || {
        let _visit = Visit(CURRENT.get());
        CURRENT.set(Segment {
            floor: position().saturating_sub(headroom()),
            number: CURRENT.get().number + 1,
        });
        job()
    };
    #[cfg(target_family = "wasm")]
    return enter();
    #[cfg(not(target_family = "wasm"))]
    stacker::grow(2 * headroom(), enter)
}
