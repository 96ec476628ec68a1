//! Files: reading them as people save them, and writing them for groeb and for other systems.

mod export;
mod files;
mod msolve;
mod polynomial;
mod script;
mod systems;
pub mod table;
mod ti2;

pub use export::export;
pub use files::{decode, extension, read_text, write_atomically};
pub use msolve::read_msolve;
pub use polynomial::parse_polynomial;
pub use ti2::{MATRIX_EXTENSIONS, read_matrix, require_plain_project};

/// What was read from a file or made for one, with what the user should hear about it.
pub struct Noted<T> {
    pub content: T,
    pub notes: Vec<String>,
}
