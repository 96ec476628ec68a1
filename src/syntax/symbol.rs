//! Names, stored once so that they compare and hash as addresses.

use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::fmt;
use std::marker::PhantomData;

/// An interned name. It stays on the thread that made it.
#[derive(Clone, Copy, Debug)]
pub struct Symbol(&'static Interned, PhantomData<*const ()>);

#[derive(Debug)]
struct Interned {
    text: &'static str,
    bit: u64,
}

thread_local!(static NAMES: RefCell<FxHashMap<&'static str, Symbol>> = RefCell::default());

impl Symbol {
    pub fn new(name: &str) -> Self {
        NAMES.with_borrow_mut(|names| {
            if let Some(&known) = names.get(name) {
                return known;
            }
            let text = String::from(name).leak();
            let bit = 1 << (names.len() % 64);
            let symbol = Symbol(Box::leak(Box::new(Interned { text, bit })), PhantomData);
            names.insert(symbol.as_str(), symbol);
            symbol
        })
    }

    pub fn as_str(self) -> &'static str {
        self.0.text
    }

    /// One bit of a word, which few other names share. A union of these shows quickly that a name
    /// is not in a set.
    pub fn bit(self) -> u64 {
        self.0.bit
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
        std::ptr::hash(self.0, state);
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.as_str())
    }
}
