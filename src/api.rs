//! The public Rust interface. All of it is a promise, so it wraps the engine and shows only its monitor.

use crate::builtins::TOPICS;
use crate::engine::arith::AnyField;
use crate::engine::poly::{self, OrderKind, OrderSpec};
use crate::engine::univariate::galois_field;
use crate::engine::{self, Monitor, ideal, zerodim};
use crate::formats::parse_polynomial;
use crate::interp::{Console, Interpreter, with_large_stack};
use crate::value::{Ending, Failure};
use std::cell::RefCell;
use std::fmt;
use std::rc::Rc;

/// Why something failed, as a message for a person.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

fn plain(failure: impl Into<Failure>) -> Error {
    Error(failure.into().message.clone())
}

/// Collects output where its owner can get at it.
#[derive(Clone, Default)]
pub(crate) struct Shared(pub Rc<RefCell<Vec<u8>>>);

impl std::io::Write for Shared {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

/// Runs a script and returns what it prints. Notes are dropped; an error has the text that the program would show.
pub fn run(script: &str, monitor: &Monitor) -> Result<String, Error> {
    let job = || {
        let output = Shared::default();
        let mut interpreter = Interpreter::new(
            &TOPICS,
            monitor.clone(),
            Console {
                output: Box::new(output.clone()),
                notes: Box::new(std::io::sink()),
                width: None,
            },
        );
        match interpreter.run("<script>", script, None) {
            Err(failure) if failure.ending != Ending::Quit(0) => {
                Err(Error(interpreter.describe(&failure, false)))
            }
            _ => Ok(String::from_utf8_lossy(&output.0.borrow()).into_owned()),
        }
    };
    with_large_stack(job).map_err(|error| Error(error.to_string()))?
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
        .map_err(plain)
    }

    /// The ring over QQ with these variables.
    pub fn over_rationals(variables: &[&str], order: Order) -> Result<Ring, Error> {
        Ring::new(AnyField::Rationals, variables, order)
    }

    /// The ring over the field with `size` elements, whose generator is `a` if the size is not prime.
    pub fn over_finite_field(size: u128, variables: &[&str], order: Order) -> Result<Ring, Error> {
        Ring::new(
            galois_field(&size.into(), "a", None, &Monitor::default()).map_err(plain)?,
            variables,
            order,
        )
    }

    /// Reads a polynomial such as `x^2 - 3/2*x*y + 1`.
    pub fn parse(&self, text: &str) -> Result<Polynomial, Error> {
        parse_polynomial(text, &self.0, &Monitor::default())
            .map(Polynomial)
            .map_err(plain)
    }

    /// The ideal that polynomials of this ring generate.
    pub fn ideal(&self, generators: &[Polynomial]) -> Result<Ideal, Error> {
        generators
            .iter()
            .try_for_each(|f| self.0.require_same(f.0.ring()))
            .map_err(plain)?;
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
            .basis(self.0.ring().order(), monitor)
            .map_err(plain)?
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
        Ok(Polynomial(forms.map_err(plain)?.get(0)))
    }

    /// The dimension of the set of solutions; `None` if there are none.
    pub fn dimension(&self, monitor: &Monitor) -> Result<Option<usize>, Error> {
        Ok(self
            .0
            .free_variables(monitor)
            .map_err(plain)?
            .map(|free| free.len()))
    }

    /// The primary components of an ideal with finitely many solutions, by ascending degree.
    pub fn components(&self, monitor: &Monitor) -> Result<Vec<Ideal>, Error> {
        let components: engine::Result<_> = zerodim::decompose(&self.0, monitor);
        Ok(components
            .map_err(plain)?
            .0
            .into_iter()
            .map(Ideal)
            .collect())
    }
}
