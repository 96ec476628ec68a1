//! Jobs, which run over any field, and their results over QQ from their images modulo primes.
//!
//! A [`Job`] is an algorithm written once for every field. `door` hands it the fastest form of a
//! field. Over QQ, where numbers would swell, `election` takes images modulo random `primes` and
//! votes out the unlucky ones, and `lifter` turns the rest, a `row` at a time and times a `scale`,
//! into fractions in `lowest_terms`. Nearly all images are `replays`.

mod batch;
mod crt;
mod denominators;
mod door;
mod election;
mod job;
mod ladder;
mod lifter;
mod lowest_terms;
mod prefixes;
mod primes;
mod reconstruct;
mod replays;
mod row;
mod rows;
mod scale;
mod smooth;

pub use crt::Crt;
pub use door::run_directly;
pub(crate) use door::with_field;
pub use election::{Images, confirmed, from_sure_trace, over_rationals, timed, unconfirmed};
pub use job::{Image, Job, Pass, Together};
pub use primes::{MOST_RESTARTS, Primes};
pub use reconstruct::fraction;
pub use rows::{Rows, export, import};
