//! Elements of a finite field as plain integers, for products that are taken over the integers.

/// An element of GF(pᵏ) is k coordinates in `0..p`, lowest power of the generator first. An integer
/// is a list of words, lowest first. What is written may carry a constant factor, as in Montgomery's
/// form, so only sums of products of two can be read.
pub trait IntegerForm<E> {
    /// The number k of coordinates.
    fn dimension(&self) -> usize;

    /// Writes each element's coordinates over the zeros at the start of its `stride` words. A
    /// coordinate takes as many words as p.
    fn write(&self, elements: &[E], stride: usize, words: &mut [u64]);

    /// The element for each `stride` words. These start with the coefficients of 2k − 1 powers of the
    /// generator, of `each` words each, which is at most one more than p has.
    fn read(&self, words: &[u64], stride: usize, each: usize) -> Vec<E>;
}
