//! groeb is a small computer algebra language for polynomial systems and finite sets of points.
//!
//! A [`Session`] runs the language for a front end, and [`run`] runs one script. [`Ring`], [`Polynomial`] and
//! [`Ideal`] reach the engine without the language:
//!
//! ```
//! use groeb::{Monitor, Order, Ring};
//!
//! let monitor = Monitor::default();
//! let ring = Ring::over_rationals(&["x", "y"], Order::Lex)?;
//! let ideal = ring.ideal(&[ring.parse("x^2 + y^2 - 5")?, ring.parse("x*y - 2")?])?;
//! assert_eq!(ideal.basis(&monitor)?[0].to_string(), "y^4 - 5*y^2 + 4");
//! assert_eq!(ideal.dimension(&monitor)?, Some(0));
//!
//! let output = groeb::run("ring R = QQ[x]; print(factor(x^2 - 1))", &monitor)?;
//! assert_eq!(output, "[(x - 1, 1), (x + 1, 1)]\n");
//! # Ok::<(), groeb::Error>(())
//! ```
#![deny(unsafe_code)]
#![warn(missing_docs)]

mod api;
mod builtins;
#[cfg(feature = "cli")]
mod cli;
mod course;
mod engine;
mod explain;
mod formats;
#[cfg(fuzzing)]
pub mod fuzzing;
mod host;
mod interp;
#[cfg(test)]
mod mistakes;
mod render;
mod session;
mod syntax;
#[cfg(test)]
mod transcripts;
mod value;

#[cfg(not(target_family = "wasm"))]
pub use api::run;
pub use api::{Ideal, Order, Polynomial, Ring};
#[cfg(feature = "cli")]
pub use cli::main;
pub use engine::Monitor;
#[doc(hidden)]
#[cfg(not(target_family = "wasm"))]
pub use engine::linalg::kernel_rate;
pub use formats::decode;
pub use host::Host;
#[cfg(not(target_family = "wasm"))]
pub use host::NativeHost;
pub use session::{
    Completions, Data, Error, ErrorKind, Event, Exercise, Explanation, Forms, Formula, Highlight,
    Picture, Place, Role, Session, Term, Value,
};
