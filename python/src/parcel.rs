//! Values on their way between Python and a worker: as data, and never as text to be parsed.

use crate::Handle;
use crate::worker::{State, Stored};
use groeb::{Data, Error, Formula, Term, Value};
use num_bigint::BigInt;
use num_rational::BigRational;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyNotImplementedError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyInt, PyList, PyString, PyTuple};
use std::sync::Arc;

/// Conversions recurse, on both sides. What lies deeper in a value comes to Python as a handle.
const MOST_LEVELS: usize = 200;

#[derive(Clone)]
pub enum Parcel {
    Nothing,
    Boolean(bool),
    Number(BigRational),
    Text(String),
    List(Vec<Parcel>),
    Tuple(Vec<Parcel>),
    Record(Vec<(String, Parcel)>),
    Polynomials(Polynomials),
    Stored(Arc<Stored>),
}

/// A list of polynomials over QQ, in a ring that is yet to be made.
#[pyclass(frozen, module = "groeb._native")]
#[derive(Clone)]
pub struct Polynomials {
    variables: Vec<String>,
    terms: Arc<[Vec<Term<BigRational>>]>,
}

/// Exponents, a numerator and a denominator.
type PlainTerm = (Vec<u32>, BigInt, BigInt);

#[pymethods]
impl Polynomials {
    #[new]
    fn new(variables: Vec<String>, terms: Vec<Vec<PlainTerm>>) -> Polynomials {
        let term = |(exponents, numerator, denominator): PlainTerm| Term {
            exponents,
            coefficient: BigRational::new_raw(numerator, denominator),
        };
        let polynomials = terms
            .into_iter()
            .map(|terms| terms.into_iter().map(term).collect());
        Polynomials {
            variables,
            terms: polynomials.collect(),
        }
    }
}

impl Polynomials {
    fn made(self, state: &mut State) -> Result<Vec<Value>, Error> {
        let names =
            Parcel::List(self.variables.into_iter().map(Parcel::Text).collect()).unpack(state)?;
        let session = state.session();
        let ring = session.compute("polyring(QQ, names)", &[("names", &names)], |_| Ok(()))?;
        let mut polynomials = Vec::new();
        for given in self.terms.iter() {
            let mut terms = Vec::with_capacity(given.len());
            for term in given {
                terms.push(Term {
                    exponents: term.exponents.clone(),
                    coefficient: session.value(Data::Number(term.coefficient.clone()))?,
                });
            }
            let ring = ring.clone();
            polynomials.push(session.value(Data::Polynomial { ring, terms })?);
        }
        Ok(polynomials)
    }
}

impl Parcel {
    pub fn pack(value: &Value, state: &mut State) -> Parcel {
        Parcel::pack_levels(value, MOST_LEVELS, state)
    }

    fn pack_levels(value: &Value, levels: usize, state: &mut State) -> Parcel {
        // Taking a polynomial apart would be wasted.
        if levels == 0 || value.kind() == "polynomial" {
            return Parcel::Stored(state.store(value.clone()));
        }
        let mut part = |part: Value| Parcel::pack_levels(&part, levels - 1, state);
        match value.data() {
            Data::Nothing => Parcel::Nothing,
            Data::Boolean(truth) => Parcel::Boolean(truth),
            Data::Number(number) => Parcel::Number(number),
            Data::Text(text) => Parcel::Text(text),
            Data::List(items) => Parcel::List(items.into_iter().map(part).collect()),
            Data::Tuple(items) => Parcel::Tuple(items.into_iter().map(part).collect()),
            Data::Record(fields) => {
                let fields = fields.into_iter().map(|(name, field)| (name, part(field)));
                Parcel::Record(fields.collect())
            }
            _ => Parcel::Stored(state.store(value.clone())),
        }
    }

    pub fn unpack(self, state: &mut State) -> Result<Value, Error> {
        let mut all = |items: Vec<Parcel>| -> Result<Vec<Value>, Error> {
            items.into_iter().map(|item| item.unpack(state)).collect()
        };
        let data = match self {
            Parcel::Nothing => Data::Nothing,
            Parcel::Boolean(truth) => Data::Boolean(truth),
            Parcel::Number(number) => Data::Number(number),
            Parcel::Text(text) => Data::Text(text),
            Parcel::List(items) => Data::List(all(items)?),
            Parcel::Tuple(items) => Data::Tuple(all(items)?),
            Parcel::Record(fields) => {
                let (names, values): (Vec<_>, Vec<_>) = fields.into_iter().unzip();
                Data::Record(names.into_iter().zip(all(values)?).collect())
            }
            Parcel::Polynomials(polynomials) => Data::List(polynomials.made(state)?),
            Parcel::Stored(stored) => return state.fetch(&stored),
        };
        state.session().value(data)
    }

    fn from_python(object: &Bound<PyAny>, levels: usize) -> PyResult<Parcel> {
        let Some(levels) = levels.checked_sub(1) else {
            return Err(PyValueError::new_err("this value is nested too deeply"));
        };
        let items = || -> PyResult<Vec<Parcel>> {
            let items = object.try_iter()?;
            items
                .map(|item| Parcel::from_python(&item?, levels))
                .collect()
        };
        Ok(if object.is_none() {
            Parcel::Nothing
        } else if object.is_instance_of::<PyBool>() {
            Parcel::Boolean(object.extract()?)
        } else if object.is_instance_of::<PyInt>() {
            Parcel::Number(object.extract::<BigInt>()?.into())
        } else if object.is_instance_of::<PyString>() {
            Parcel::Text(object.extract()?)
        } else if object.is_instance_of::<PyList>() {
            Parcel::List(items()?)
        } else if object.is_instance_of::<PyTuple>() {
            Parcel::Tuple(items()?)
        } else if let Ok(record) = object.cast::<PyDict>() {
            let mut fields = Vec::new();
            for (name, field) in record {
                fields.push((name.extract()?, Parcel::from_python(&field, levels)?));
            }
            Parcel::Record(fields)
        } else if let Ok(handle) = object.cast::<Handle>() {
            Parcel::Stored(handle.get().0.clone())
        } else if let Ok(polynomials) = object.cast::<Polynomials>() {
            Parcel::Polynomials(polynomials.get().clone())
        } else {
            let numerator = object.getattr("numerator")?.extract()?;
            let denominator = object.getattr("denominator")?.extract()?;
            Parcel::Number(BigRational::new_raw(numerator, denominator))
        })
    }
}

impl<'py> FromPyObject<'_, 'py> for Parcel {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Parcel> {
        Parcel::from_python(&object, MOST_LEVELS + 1)
    }
}

impl<'py> IntoPyObject<'py> for Parcel {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        match self {
            Parcel::Nothing => py.None().into_bound_py_any(py),
            Parcel::Boolean(truth) => truth.into_bound_py_any(py),
            Parcel::Number(number) if number.is_integer() => number.numer().into_bound_py_any(py),
            Parcel::Number(number) => number.into_bound_py_any(py),
            Parcel::Text(text) => text.into_bound_py_any(py),
            Parcel::List(items) => items.into_bound_py_any(py),
            Parcel::Tuple(items) => PyTuple::new(py, items).map(Bound::into_any),
            Parcel::Record(fields) => {
                let record = PyDict::new(py);
                for (name, field) in fields {
                    record.set_item(name, field)?;
                }
                Ok(record.into_any())
            }
            Parcel::Polynomials(polynomials) => polynomials.into_bound_py_any(py),
            Parcel::Stored(stored) => Handle(stored).into_bound_py_any(py),
        }
    }
}

/// A formula, which comes to Python as nested tuples that begin with the name of their kind.
pub struct Outline(pub Formula);

impl<'py> IntoPyObject<'py> for Outline {
    type Target = PyTuple;
    type Output = Bound<'py, PyTuple>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let all = |formulas: Vec<Formula>| PyTuple::new(py, formulas.into_iter().map(Outline));
        match self.0 {
            Formula::Number(number) => ("number", number.numer(), number.denom()).into_pyobject(py),
            Formula::Name(name) => ("name", name).into_pyobject(py),
            Formula::Polynomial { bases, terms } => {
                let mut pairs = Vec::with_capacity(terms.len());
                for term in terms {
                    pairs.push((PyTuple::new(py, term.exponents)?, Outline(term.coefficient)));
                }
                ("polynomial", all(bases)?, PyTuple::new(py, pairs)?).into_pyobject(py)
            }
            Formula::Quotient(parts) => {
                let [numerator, denominator] = parts.map(Outline);
                ("quotient", numerator, denominator).into_pyobject(py)
            }
            Formula::SquareRoot(radicand) => ("sqrt", Outline(*radicand)).into_pyobject(py),
            Formula::Root {
                coefficients,
                index,
            } => ("root", all(coefficients)?, index).into_pyobject(py),
            _ => Err(PyNotImplementedError::new_err(
                "this value has no counterpart in SymPy",
            )),
        }
    }
}
