//! Rings, polynomials and ideals for Rust, without the language; and [`run`], for one script.

use crate::engine::arith::AnyField;
use crate::engine::poly::{self, OrderKind, OrderSpec};
use crate::engine::univariate::galois_field;
use crate::engine::{self, Monitor, decomposition, ideal};
use crate::formats::parse_polynomial;
use crate::session::Error;
#[cfg(not(target_family = "wasm"))]
use crate::{ErrorKind, Event, NativeHost, Session};
use std::fmt;

/// Runs a script and returns what it prints. Notes are dropped; an error has the text that the program would show.
#[cfg(not(target_family = "wasm"))]
pub fn run(script: &str, monitor: &Monitor) -> Result<String, Error> {
    const PICTURE_WIDTH: usize = 80;
    let mut output = String::new();
    let result = Session::new(NativeHost, monitor).run_unless_stopped(script, |event| {
        match event {
            Event::Value(value) => output += &(value.text()? + "\n"),
            Event::Text(text) => output += text,
            Event::Explanation(steps) => output += &steps.text(),
            Event::Picture(picture) => output += &picture.text(PICTURE_WIDTH),
            Event::Note(_) | Event::Progress { .. } => {}
        }
        Ok(())
    });
    match result {
        Err(error) if error.kind() != ErrorKind::Quit(0) => Err(error.flattened()),
        _ => Ok(output),
    }
}

/// A monomial order, which ranks the variables as the ring lists them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// Lexicographic.
    Lex,
    /// By degree, then lexicographic.
    Grlex,
    /// By degree, then reverse lexicographic. Usually the fastest.
    Grevlex,
}

/// A polynomial ring with an order.
#[derive(Clone, Debug, PartialEq)]
pub struct Ring(poly::Ring);

/// An element of a [`Ring`]. It displays in the form that [`Ring::parse`] reads.
#[derive(Clone, Debug, PartialEq)]
pub struct Polynomial(poly::Polynomial);

/// An ideal of a [`Ring`]. Clones share the bases that have been computed.
#[derive(Clone, Debug)]
pub struct Ideal(ideal::Ideal);

impl Ring {
    fn new(field: AnyField, variables: &[&str], order: Order) -> Result<Ring, Error> {
        let kind = match order {
            Order::Lex => OrderKind::Lex,
            Order::Grlex => OrderKind::Grlex,
            Order::Grevlex => OrderKind::Grevlex,
        };
        poly::Ring::new(
            field,
            variables.iter().map(|&name| name.into()).collect(),
            OrderSpec::Named(kind, Vec::new()),
        )
        .map(Ring)
        .map_err(Error::from)
    }

    /// The ring over QQ with these variables.
    pub fn over_rationals(variables: &[&str], order: Order) -> Result<Ring, Error> {
        Ring::new(AnyField::Rationals, variables, order)
    }

    /// The ring over the field with `size` elements, whose generator is `a` if the size is not prime.
    pub fn over_finite_field(size: u128, variables: &[&str], order: Order) -> Result<Ring, Error> {
        Ring::new(
            galois_field(&size.into(), "a", None, &Monitor::default())?,
            variables,
            order,
        )
    }

    /// Reads a polynomial such as `x^2 - 3/2*x*y + 1`.
    pub fn parse(&self, text: &str) -> Result<Polynomial, Error> {
        parse_polynomial(text, &self.0, &Monitor::default())
            .map(Polynomial)
            .map_err(Error::from)
    }

    /// The ideal that polynomials of this ring generate.
    pub fn ideal(&self, generators: &[Polynomial]) -> Result<Ideal, Error> {
        generators
            .iter()
            .try_for_each(|f| self.0.require_same(f.0.ring()))?;
        Ok(Ideal(ideal::Ideal::new(
            &self.0,
            generators.iter().map(|f| &f.0),
        )))
    }
}

impl Polynomial {
    /// Each term's exponents and the text of its coefficient, leading term first.
    pub fn terms(&self) -> impl Iterator<Item = (&[u32], String)> {
        self.0
            .terms()
            .map(|(m, c)| (m, poly::scalar_text(self.0.field(), c)))
    }
}

impl fmt::Display for Polynomial {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl Ideal {
    /// The reduced Gröbner basis in the ring's order: monic, by ascending leading monomial.
    pub fn basis(&self, monitor: &Monitor) -> Result<Vec<Polynomial>, Error> {
        Ok(self
            .0
            .basis(self.0.ring().order(), monitor)?
            .iter()
            .map(Polynomial)
            .collect())
    }

    /// The remainder of `f` modulo the ideal.
    pub fn normal_form(&self, f: &Polynomial, monitor: &Monitor) -> Result<Polynomial, Error> {
        let forms = self.0.ring().require_same(f.0.ring()).and_then(|()| {
            self.0
                .normal_forms(std::slice::from_ref(&f.0), self.0.ring().order(), monitor)
        });
        Ok(Polynomial(forms?.get(0)))
    }

    /// The dimension of the set of solutions; `None` if there are none.
    pub fn dimension(&self, monitor: &Monitor) -> Result<Option<usize>, Error> {
        Ok(self.0.free_variables(monitor)?.map(|free| free.len()))
    }

    /// The primary components, by descending dimension and then ascending degree.
    pub fn components(&self, monitor: &Monitor) -> Result<Vec<Ideal>, Error> {
        let components: engine::Result<_> = decomposition::decompose(&self.0, monitor);
        Ok(components?.into_iter().map(Ideal).collect())
    }
}
