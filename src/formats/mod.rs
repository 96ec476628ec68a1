//! Files: reading them as people save them, and writing them for groeb and for other systems.

pub mod cells;
mod export;
mod files;
mod msolve;
mod numbers;
mod polynomial;
mod script;
mod systems;
mod table;
mod ti2;

pub use export::export;
pub use files::{decode, extension, read_text, write_atomically};
pub use msolve::read_msolve;
pub use polynomial::parse_polynomial;
pub use table::Table;
pub use ti2::{MATRIX_EXTENSIONS, read_matrix};
