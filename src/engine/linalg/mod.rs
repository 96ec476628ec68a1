//! Linear algebra over any field, with vector kernels underneath for word-size primes.

mod aligned;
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
