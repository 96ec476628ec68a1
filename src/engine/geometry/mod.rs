//! The tools of a second course, for ideals of any dimension.
//!
//! Nearly all of them turn their question into a basis of some other ideal, in a ring with a few
//! hidden variables, and so inherit F4 and every field. Only `resultant` and `eigenspace` compute
//! on their own.

mod eigenspace;
mod group;
mod hilbert;
mod invariants;
mod local;
mod minors;
mod module;
mod relations;
mod resultant;
mod span;

pub use eigenspace::{Eigenvector, eigenspace};
pub use group::Group;
pub use hilbert::{hilbert_polynomial, hilbert_series};
pub use invariants::{invariants, reynolds};
pub use local::{milnor_number, multiplicity, tangent_cone};
pub use minors::{gradient, independent_rows, where_rank_is_below};
pub use module::{lift, syzygies};
pub use relations::Parametrisation;
pub use resultant::{discriminant, resultant};

#[cfg(test)]
mod tests;
