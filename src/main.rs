use std::process::ExitCode;

fn main() -> ExitCode {
    #[cfg(target_os = "linux")]
    scarce_memory::prepare();
    groeb::main()
}

/// For `ulimit -v` and `-d`, under which an allocation can fail. A session stops well before that, but one large
/// request can overtake it. This is in the program, since a library must not choose its users' allocator.
#[cfg(target_os = "linux")]
mod scarce_memory {
    use nix::libc;
    use nix::sys::resource::{RLIM_INFINITY, Resource, getrlimit};
    use std::alloc::{GlobalAlloc, Layout, System};

    const MESSAGE: &str = "error: this needs more memory than the limit that ulimit sets\n";

    /// The system's allocator, but a failure is an error and not an abort.
    struct Allocator;

    #[global_allocator]
    static ALLOCATOR: Allocator = Allocator;

    pub fn prepare() {
        let is_limited =
            getrlimit(Resource::RLIMIT_AS).is_ok_and(|(soft, _)| soft != RLIM_INFINITY);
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
            granted(unsafe { System.alloc_zeroed(layout) })
        }

        unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
            granted(unsafe { System.realloc(block, layout, size) })
        }

        unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
            unsafe { System.dealloc(block, layout) }
        }
    }
}
