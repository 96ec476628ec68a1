//! The program's allocator. It is not in the library, which must not choose one for its users.
//!
//! It is the system's, with two changes. Under `ulimit -v` or `-d` an allocation can fail: a session stops well before
//! that, but one large request can overtake it, and that is then an error and not an abort. And small blocks are
//! zeroed and moved here, since glibc would do either under a lock, without its cache for each thread.

use nix::libc;
use nix::sys::resource::{RLIM_INFINITY, Resource, getrlimit};
use std::alloc::{GlobalAlloc, Layout, System};

const MESSAGE: &str = "error: this needs more memory than the limit that ulimit sets\n";

/// The largest block in that cache.
const CACHED_BYTES: usize = 1024;

struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

pub fn prepare() {
    let is_limited = getrlimit(Resource::RLIMIT_AS).is_ok_and(|(soft, _)| soft != RLIM_INFINITY);
    if is_limited {
        // Or else each thread maps 64 MB for a heap of its own.
        // SAFETY: this only sets a parameter, and no other thread has started.
        #[cfg(target_env = "gnu")]
        unsafe {
            libc::mallopt(libc::M_ARENA_MAX, 1)
        };
    }
}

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
