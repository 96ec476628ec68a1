//! Every finite field but the primes below 2³¹, with its elements packed into words.
//!
//! Each concrete field type compiles the whole engine once more, so there are only two here: `Packed<u64>`, where an
//! element fits one word, and `Packed<Limbs>`. Both look at the field's form once for each operation, and a bulk
//! operation then runs a loop that is made for that form.
//!
//! | Field | Form | A lane of a panel |
//! |---|---|---|
//! | a prime below 2⁶⁴ | `word_prime` | three sums in vector lanes |
//! | GF(2ᵏ) | `binary` | a bit in each of k words; an element if k > 64 |
//! | GF(pᵏ), p odd and below 2³¹ | `digits` | 2k − 1 lanes over GF(p) |
//! | a longer prime | `montgomery` | an element |
//! | GF(pᵏ) for a longer p | `tower` | an element |

mod arithmetic;
mod binary;
mod bulk;
mod digits;
mod field;
mod montgomery;
mod planes;
mod tower;
mod word_prime;
mod words;

pub use field::{AnyPacked, Packed};
pub use words::{Limbs, Words};

#[cfg(test)]
mod tests;
