//! A value of the language as a front end holds it: to be shown, stored or taken apart.

use super::watchdog::Watchdog;
use super::{Error, Formula, formula};
use crate::engine::arith::Rational;
use crate::engine::arith::integer::from_bigint;
use crate::engine::poly::{Monomials, Polynomial, Ring};
use crate::engine::{self, Monitor, stack};
use crate::interp::{Output, admit_depth};
use crate::syntax::Symbol;
use crate::value::{self as language, Failure, Outcome, Scope, ScopeKind, Style, counted};
use crate::{formats, render};
use itertools::Itertools;
use num_rational::BigRational;
use num_traits::Zero;
use std::cell::Cell;
use std::rc::Rc;
use std::{fmt, io};

/// A value that is nested no deeper than this can be dropped on any stack.
const SHALLOW: usize = 50;

/// A value of the language. It is cheap to clone, and never changes.
///
/// Showing one can be long work, since an ideal may not know its generators yet, nor a root its digits. So it runs
/// under the limits of the value's session, and can be stopped.
#[derive(Clone)]
pub struct Value {
    inner: language::Value,
    watchdog: Rc<Watchdog>,
}

/// The outermost layer of a [`Value`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Data {
    /// `nothing`.
    Nothing,
    /// `true` or `false`.
    Boolean(bool),
    /// An integer or a fraction.
    Number(BigRational),
    /// A string.
    Text(String),
    /// A list.
    List(Vec<Value>),
    /// A tuple.
    Tuple(Vec<Value>),
    /// A record's fields, in order.
    Record(Vec<(String, Value)>),
    /// A polynomial.
    Polynomial {
        /// Its ring, such as `polyring` makes.
        ring: Value,
        /// From the leading one down. To make a polynomial, they may repeat and be in any order.
        terms: Vec<Term>,
    },
    /// Any other value, to be taken apart with [`Session::compute`](super::Session::compute).
    Other(Value),
}

/// A term of a polynomial.
#[derive(Clone, Debug)]
pub struct Term<Coefficient = Value> {
    /// One for each variable of the ring.
    pub exponents: Vec<u32>,
    /// A number, or an element of the ring's field.
    pub coefficient: Coefficient,
}

/// The ways to show a value in a notebook or on a page. Each is of bounded size, and the last that is there is best.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Forms {
    /// Its [`layout`](Value::layout).
    pub text: String,
    /// Its [`latex`](Value::latex), unless it is huge or is no mathematics.
    pub latex: Option<String>,
    /// A table, if it suits one. Mathematics is LaTeX, as `<span class="math">\(…\)</span>`, and all text is escaped.
    pub html: Option<String>,
}

impl Value {
    pub(super) fn new(inner: language::Value, watchdog: &Rc<Watchdog>) -> Value {
        let watchdog = watchdog.clone();
        Value { inner, watchdog }
    }

    /// What `type` says of it, such as `number` or `point set`.
    pub fn kind(&self) -> &'static str {
        let with_article = self.inner.kind();
        with_article
            .split_once(' ')
            .map_or(with_article, |(_, kind)| kind)
    }

    /// In full on one line, as `print` shows it.
    pub fn text(&self) -> Result<String, Error> {
        self.rendered(render::text)
    }

    /// Writes the [`text`](Self::text) in pieces, without holding all of it.
    pub fn write(&self, mut stream: impl io::Write) -> Result<(), Error> {
        let mut written = Ok(());
        self.rendered(|value, monitor| {
            render::write_text(value, monitor, &mut |piece| {
                written = stream.write_all(piece.as_bytes());
                written.is_ok()
            })
        })?;
        Ok(written?)
    }

    /// As the prompt shows it: in lines of at most `width` characters, as a table if it suits one, and shortened if
    /// it is huge. There is no last line end.
    pub fn layout(&self, width: usize) -> Result<String, Error> {
        self.rendered(|value, monitor| render::echo(value, width, monitor))
    }

    /// For LaTeX's math mode.
    pub fn latex(&self) -> Result<String, Error> {
        self.rendered(render::latex)
    }

    /// For a front end that can typeset. `width` is that of the text.
    pub fn forms(&self, width: usize) -> Result<Forms, Error> {
        self.rendered(|value, monitor| {
            Ok(Forms {
                text: render::echo(value, width, monitor)?,
                latex: render::modest_latex(value, monitor)?,
                html: render::html_table(value, monitor)?,
            })
        })
    }

    /// The exact form of a number of any kind, a polynomial or a fraction, for another system to rebuild.
    pub fn formula(&self) -> Result<Formula, Error> {
        self.rendered(formula::of_value)
    }

    /// What `write` would put in a file with this extension, such as `json`, `svg` or `csv`. With `gb` it is the
    /// value format, which every later release reads.
    pub fn export(&self, extension: &str) -> Result<String, Error> {
        self.rendered(|value, monitor| match extension {
            "svg" => self.drawn(),
            _ => formats::export(value, extension, monitor).map(|exported| exported.content),
        })
    }

    /// Takes the value apart by one level.
    pub fn data(&self) -> Data {
        let part = |inner: &language::Value| Value::new(inner.clone(), &self.watchdog);
        match &self.inner {
            language::Value::Nothing => Data::Nothing,
            language::Value::Truth(truth) => Data::Boolean(*truth),
            language::Value::Number(number) => Data::Number(number.exported()),
            language::Value::Text(text) => Data::Text(text.to_string()),
            language::Value::List(list) => {
                let items = list.items.iter().map(part).collect();
                match list.style {
                    Style::Tuple => Data::Tuple(items),
                    _ => Data::List(items),
                }
            }
            language::Value::Record(record) => {
                let fields = record.fields.iter();
                Data::Record(
                    fields
                        .map(|(name, field)| (name.to_string(), part(field)))
                        .collect(),
                )
            }
            language::Value::Polynomial(f) => {
                let terms = f.terms().map(|(exponents, coefficient)| Term {
                    exponents: exponents.to_vec(),
                    coefficient: part(&language::Value::scalar(f.field(), coefficient.clone())),
                });
                Data::Polynomial {
                    ring: part(&f.ring().clone().into()),
                    terms: terms.collect(),
                }
            }
            _ => Data::Other(self.clone()),
        }
    }

    pub(super) fn assembled(data: Data, watchdog: &Rc<Watchdog>) -> Result<Value, Error> {
        let adopted = |items: &[Value]| -> Result<Vec<_>, Error> {
            items.iter().map(|item| item.adopted_by(watchdog)).collect()
        };
        let inner = match data {
            Data::Nothing => language::Value::Nothing,
            Data::Boolean(truth) => truth.into(),
            Data::Number(number) if number.denom().is_zero() => {
                return Err(engine::Error::DivisionByZero.into());
            }
            Data::Number(number) => {
                Rational::new(&from_bigint(number.numer()), &from_bigint(number.denom())).into()
            }
            Data::Text(text) => text.into(),
            Data::List(items) => language::Value::list(adopted(&items)?),
            Data::Tuple(items) => language::Value::tuple(adopted(&items)?),
            Data::Record(fields) => {
                let (names, values): (Vec<_>, Vec<_>) = fields.into_iter().unzip();
                if let Some(name) = names.iter().duplicates().next() {
                    return Err(Error::new(format!("the field {name} is given twice")));
                }
                language::Value::record(names.iter().map(String::as_str).zip(adopted(&values)?))
            }
            Data::Polynomial { ring, terms } => match &ring.inner {
                language::Value::Ring(ring) => polynomial(ring, &terms)?.into(),
                other => return Err(other.mismatch("a ring").into()),
            },
            Data::Other(value) => value.adopted_by(watchdog)?,
        };
        let value = Value::new(inner, watchdog);
        admit_depth(value.inner.depth())?;
        Ok(value)
    }

    /// The value for the session of `watchdog`. A function cannot move, as its code stays where it was read.
    pub(super) fn adopted_by(&self, watchdog: &Rc<Watchdog>) -> Result<language::Value, Error> {
        if !Rc::ptr_eq(watchdog, &self.watchdog) {
            watchdog.guard(|| Ok(require_no_function(&self.inner, watchdog.monitor())?))?;
        }
        Ok(self.inner.clone())
    }

    fn rendered<T>(
        &self,
        render: impl FnOnce(&language::Value, &Monitor) -> Outcome<T>,
    ) -> Result<T, Error> {
        let monitor = self.watchdog.monitor();
        self.watchdog.guard(|| Ok(render(&self.inner, monitor)?))
    }

    /// The SVG of what `draw` would show.
    fn drawn(&self) -> Outcome<String> {
        let svg = Rc::new(Cell::new(String::new()));
        let canvas = svg.clone();
        let mut interpreter = self.watchdog.silent_interpreter();
        interpreter.console = Box::new(move |output| {
            if let Output::Picture(picture) = output {
                canvas.set(picture.svg());
            }
        });
        let scope = Scope::new(ScopeKind::Body, None);
        scope.define(Symbol::new("value"), self.inner.clone());
        interpreter.run_apart(&scope, "draw(value)")?;
        Ok(svg.take())
    }
}

fn polynomial(ring: &Ring, terms: &[Term]) -> Outcome<Polynomial> {
    let mut monomials = Monomials::new(ring.variables());
    let mut coefficients = Vec::with_capacity(terms.len());
    for Term {
        exponents,
        coefficient,
    } in terms
    {
        if exponents.len() != ring.variables() {
            return Err(Failure::new(format!(
                "a term has {}, but the ring has {}",
                counted(exponents.len(), "exponent"),
                counted(ring.variables(), "variable")
            )));
        }
        if exponents
            .iter()
            .any(|&exponent| i32::try_from(exponent).is_err())
        {
            return Err(engine::Error::ExponentOverflow.into());
        }
        monomials.push(exponents);
        coefficients.push(coefficient.inner.to_scalar(ring.field())?);
    }
    Ok(Polynomial::from_terms(
        ring,
        ring.order(),
        &monomials,
        &coefficients,
    ))
}

fn require_no_function(value: &language::Value, monitor: &Monitor) -> Outcome<()> {
    monitor.check()?;
    let require = |part| require_no_function(part, monitor);
    match value {
        language::Value::Function(_) => {
            Err(Failure::new("a function cannot move to another session"))
        }
        language::Value::List(list) => list.items.iter().try_for_each(require),
        language::Value::Record(record) => record
            .fields
            .iter()
            .try_for_each(|(_, field)| require(field)),
        _ => Ok(()),
    }
}

impl Drop for Value {
    fn drop(&mut self) {
        if self.inner.depth() > SHALLOW {
            stack::with_headroom(|| self.inner = language::Value::Nothing);
        }
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "<{}>", self.kind())
    }
}
