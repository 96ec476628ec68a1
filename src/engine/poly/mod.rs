//! Monomials, orders, rings and polynomials in several variables.

mod convolution;
mod division;
pub mod monomial;
mod order;
mod order_spec;
mod polynomial;
mod product;
mod ring;
mod table;
mod table_text;
mod text;

pub use division::{Division, divide};
pub use monomial::Monomials;
pub use order::Order;
pub use order_spec::{OrderKind, OrderSpec};
pub use polynomial::Polynomial;
pub use product::Sum;
pub use ring::Ring;
pub use table::{Polynomials, Support, Table};
pub use text::{field_text, monomial_text, scalar_text};
