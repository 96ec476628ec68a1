//! Linear algebra over any field, with vector kernels underneath for word-size primes.
//!
//! [`Linear`] lists the few bulk operations that everything else is written in. A [`Panel`] holds up to 32 rows column by
//! column, so that a sparse reducer becomes dense vector work, and puts off reducing its sums. An [`Echelon`] is
//! Gaussian elimination by panels.

mod aligned;
mod batch;
mod echelon;
mod kernels;
mod linear;
mod panel;
mod rate;

pub use aligned::Aligned;
pub use echelon::{Echelon, ReducedRow};
pub use linear::Linear;
pub use panel::{MAX_LANES, Panel};
pub use rate::kernel_rate;
