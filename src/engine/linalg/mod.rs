//! Linear algebra over any field, with vector kernels underneath for the finite ones.
//!
//! [`Linear`] lists the few bulk operations that everything else is written in. A [`Panel`] holds a few rows column
//! by column, so that a sparse reducer becomes dense vector work, and puts off reducing its sums; each field lays out
//! those [`Columns`] in its own way. An [`Echelon`] is Gaussian elimination by panels. Rows that stay short are reduced one at a
//! time in an [`Accumulator`]. An [`Octet`] is eight fields that compute as one.

mod accumulator;
mod aligned;
mod batch;
mod columns;
mod echelon;
pub mod kernels;
mod linear;
mod octet;
mod panel;
#[cfg(not(target_family = "wasm"))]
mod rate;
#[cfg(test)]
pub mod twins;

pub use accumulator::Accumulator;
pub use aligned::Aligned;
pub use columns::{Columns, MAX_LANES, Tiling, Update};
pub use echelon::{Echelon, ReducedRow};
pub use linear::Linear;
pub use octet::Octet;
pub use panel::Panel;
#[cfg(not(target_family = "wasm"))]
pub use rate::kernel_rate;
