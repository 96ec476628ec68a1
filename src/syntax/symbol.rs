//! Names, stored once so that they compare and hash as addresses.

use rustc_hash::FxHashSet;
use std::cell::RefCell;
use std::fmt;

/// An interned name. It stays on the thread that made it.
#[derive(Clone, Copy, Debug)]
pub struct Symbol(&'static str, std::marker::PhantomData<*const ()>);

thread_local!(static NAMES: RefCell<FxHashSet<&'static str>> = RefCell::default());

impl Symbol {
    pub fn new(name: &str) -> Self {
        NAMES.with_borrow_mut(|names| {
            let interned = names.get(name).copied().unwrap_or_else(|| {
                let interned = String::from(name).leak();
                names.insert(interned);
                interned
            });
            Symbol(interned, std::marker::PhantomData)
        })
    }

    pub fn as_str(self) -> &'static str {
        self.0
    }
}

impl PartialEq for Symbol {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Symbol {}

impl std::hash::Hash for Symbol {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.0.as_ptr().hash(state);
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.0)
    }
}
