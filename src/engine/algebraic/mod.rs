//! Exact algebraic numbers.
//!
//! Rationals and quadratic irrationals have closed forms (`surd`). Any other number is an expression in one root of
//! an integer polynomial (`root`, `expression`, `element`). It is approximated by discs that are proved to hold it (`ball`),
//! which settles every question except whether something is exactly zero; that one goes to a gcd (`relations`).

mod ball;
mod casteljau;
mod complex_roots;
mod decimal;
mod element;
mod embedding;
mod expression;
mod horner;
mod isolated;
mod number;
mod power_sums;
mod real_roots;
mod relations;
mod root;
mod roots;
mod secular;
mod surd;

pub use embedding::Embedding;
pub use number::Algebraic;
pub use roots::{RootSet, ValuesAtRoot, vanishes_on_roots};

#[cfg(test)]
mod tests;
