//! Lists that start on a cache line. A vector load that straddles two lines costs twice as much.

const CACHE_LINE: usize = 64;

pub struct Aligned<T> {
    items: Vec<T>,
    start: usize,
}

impl<T> Default for Aligned<T> {
    fn default() -> Self {
        Aligned {
            items: Vec::new(),
            start: 0,
        }
    }
}

impl<T: Clone> Aligned<T> {
    /// `items`, followed by `filler` up to the given length.
    pub fn new(items: &[T], length: usize, filler: T) -> Self {
        let slack = CACHE_LINE / size_of::<T>();
        let mut all = Vec::<T>::with_capacity(length + slack);
        let start = all.as_ptr().align_offset(CACHE_LINE).min(slack);
        all.resize(start + length, filler);
        all[start..][..items.len()].clone_from_slice(items);
        Aligned { items: all, start }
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
