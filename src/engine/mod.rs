//! The mathematics. Nothing here knows of the language or prints anything.
//!
//! Each module uses only those listed before it: `arith`, `linalg`, `modular`, `univariate`, `poly`, `groebner`,
//! `points`, `ideal`, `zerodim`.

pub mod arith;
mod error;
pub mod groebner;
pub mod linalg;
pub mod modular;
mod monitor;
pub mod poly;
#[cfg(test)]
mod testing;
pub mod univariate;

pub use error::{Error, Result};
pub use monitor::Monitor;
