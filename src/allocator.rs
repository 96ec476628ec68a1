//! The program's allocator. It is not in the library, which must not choose one for its users.
//!
//! It is the system's, with three changes. Under `ulimit -v` or `-d` an allocation can fail: a session stops well
//! before that, but one large request can overtake it, and that is then an error and not an abort. Small blocks are
//! zeroed and moved here, since glibc would do either under a lock, without its cache for each thread. And without such
//! a limit, glibc keeps more of what is freed.

use nix::libc;
use std::alloc::{GlobalAlloc, Layout, System};

const MESSAGE: &str = "error: this needs more memory than the limit that ulimit sets\n";

/// The largest block in that cache.
const CACHED_BYTES: usize = 1024;

struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

/// Tunes glibc, before any other thread has started.
#[cfg(target_env = "gnu")]
pub fn prepare() {
    use nix::sys::resource::{RLIM_INFINITY, Resource, getrlimit};

    /// Freed blocks up to this size are used again. Fresh pages cost as much as a sparse matrix takes to fill them.
    const KEPT_BYTES: i32 = 32 << 20;
    /// A heap grows by so much at a time, since each growth holds up the other threads.
    const GROWTH_BYTES: i32 = 4 << 20;

    // SAFETY: this only sets a parameter.
    let set = |parameter, value| unsafe { libc::mallopt(parameter, value) };
    let is_limited = |resource| getrlimit(resource).is_ok_and(|(soft, _)| soft != RLIM_INFINITY);
    if is_limited(Resource::RLIMIT_AS) {
        // Or else each thread maps 64 MB for a heap of its own.
        set(libc::M_ARENA_MAX, 1);
    } else if !is_limited(Resource::RLIMIT_DATA) {
        set(libc::M_MMAP_THRESHOLD, KEPT_BYTES);
        set(libc::M_TRIM_THRESHOLD, KEPT_BYTES);
        set(libc::M_TOP_PAD, GROWTH_BYTES);
    }
}

#[cfg(not(target_env = "gnu"))]
pub fn prepare() {}

#[inline]
fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        // SAFETY: the message is valid for its length. Neither call allocates or unwinds.
        unsafe {
            libc::write(libc::STDERR_FILENO, MESSAGE.as_ptr().cast(), MESSAGE.len());
            libc::_exit(1);
        }
    }
    block
}

// SAFETY: each method hands its arguments, and so its contract, to the system's allocator.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        if layout.size() > CACHED_BYTES {
            return granted(unsafe { System.alloc_zeroed(layout) });
        }
        // SAFETY: the block has just been granted with this size.
        unsafe {
            // The compiler would make these two steps one again.
            let block = std::hint::black_box(self.alloc(layout));
            block.write_bytes(0, layout.size());
            block
        }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        if size > CACHED_BYTES {
            return granted(unsafe { System.realloc(block, layout, size) });
        }
        // SAFETY: the caller vouches for the old block and the new size, and both blocks hold what is copied.
        unsafe {
            let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
            moved.copy_from_nonoverlapping(block, size.min(layout.size()));
            self.dealloc(block, layout);
            moved
        }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}
