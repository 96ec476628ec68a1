//! The mathematics. Nothing here imports the language or prints anything.
//!
//! Each module uses only those listed before it: `error`, `monitor`, `sorting`, `arith`, `cone`, `linalg`, `packed`, `modular`,
//! `univariate`, `images`, `matrix`, `poly`, `factor`, `rational_function`, `algebraic`, `fields`,
//! `groebner`, `points`, `ideal`, `quotient_ring`, `geometry`, `zerodim`, `decomposition`, `real`,
//! `parameters`, `system`, `statistics`, `measured`, `jordan`.

pub mod algebraic;
pub mod arith;
mod cone;
pub mod decomposition;
mod error;
pub mod factor;
pub mod fields;
pub mod geometry;
pub mod groebner;
pub mod ideal;
pub mod images;
pub mod jordan;
pub mod linalg;
pub mod matrix;
pub mod measured;
pub mod modular;
mod monitor;
pub mod packed;
pub mod parameters;
pub mod points;
pub mod poly;
pub mod quotient_ring;
pub mod rational_function;
pub mod real;
pub mod sorting;
pub mod statistics;
pub mod system;
#[cfg(test)]
mod testing;
pub mod univariate;
pub mod zerodim;

pub use error::{Error, Result};
pub use monitor::{Monitor, abandon, memory, pulse, stack};
