//! Jobs, which run over any field, and their results over QQ from their images modulo primes.
//!
//! A [`Job`] is an algorithm written once for every field. `door` hands it the fastest form of a
//! field. Over QQ, where numbers would swell, `election` takes images modulo random `primes` and
//! votes out the unlucky ones, and `lifter` turns the rest into fractions in `lowest_terms`. All
//! images but the first and the last are `replays`.

mod crt;
mod denominators;
mod door;
mod election;
mod job;
mod lifter;
mod lowest_terms;
mod primes;
mod reconstruct;
mod replays;
mod rows;

pub use crt::Crt;
pub use door::run_directly;
pub(crate) use door::with_field;
pub use election::{Images, confirmed, over_rationals, unconfirmed};
pub use job::{Image, Job, Pass, Together};
pub use primes::{MOST_RESTARTS, Primes};
pub use reconstruct::fraction;
pub use rows::{Rows, export, import};
