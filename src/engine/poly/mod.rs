//! Monomials, orders, rings and polynomials in several variables.
//!
//! A [`Polynomial`] is what the user computes with: terms sorted by an [`Order`], which is a list of weightings. Many
//! polynomials share one list of monomials, their [`Support`]. With elements of one field that is a [`Table`], which
//! algorithms work on; with a ring and an order it is [`Polynomials`], which ideals keep. Over QQ the support is also
//! what the images modulo different primes must agree on.

mod bands;
mod conversion;
mod convolution;
mod division;
mod exact;
pub mod monomial;
mod order;
mod order_spec;
mod polynomial;
mod product;
mod ring;
mod slots;
mod summing;
mod table;
mod table_text;
mod text;

pub use division::{Division, divide};
pub use monomial::Monomials;
pub use order::Order;
pub use order_spec::{OrderKind, OrderSpec};
pub use polynomial::Polynomial;
pub use product::Sum;
pub use ring::{Modulus, Ring};
pub use table::{Polynomials, Support, Table};
pub use text::{field_text, monomial_text, scalar_text};
