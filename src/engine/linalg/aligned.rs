//! Lists that start on a cache line. A vector load that straddles two lines costs twice as much.

const CACHE_LINE: usize = 64;

pub struct Aligned<T> {
    items: Vec<T>,
    start: usize,
}

impl<T> Default for Aligned<T> {
    fn default() -> Self {
        Aligned { items: Vec::new(), start: 0 }
    }
}

impl<T: Clone> Aligned<T> {
    /// `items`, followed by `filler` up to the given length.
    pub fn new(items: &[T], length: usize, filler: T) -> Self {
        let mut aligned = Self::default();
        aligned.reset(length, filler);
        aligned[..items.len()].clone_from_slice(items);
        aligned
    }

    /// Refills the list. It keeps its memory if it can: fresh pages cost more than clearing old ones.
    pub fn reset(&mut self, length: usize, filler: T) {
        let slack = CACHE_LINE / size_of::<T>();
        if self.items.capacity() < length + slack {
            self.items = Vec::new();
            self.items.reserve_exact(length + slack);
        }
        self.start = self.items.as_ptr().align_offset(CACHE_LINE).min(slack);
        self.items.clear();
        self.items.resize(self.start + length, filler);
    }
}

impl<T> std::ops::Deref for Aligned<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.items[self.start..]
    }
}

impl<T> std::ops::DerefMut for Aligned<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items[self.start..]
    }
}
