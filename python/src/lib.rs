//! `groeb._native`: a [`groeb::Session`] for the Python package around it. `_native.pyi` has the types.
//!
//! A session and its values cannot leave their thread, while Python's objects go wherever they like. So sessions live
//! on threads of their own (`worker`), and Python holds only numbers that stand for values there (`parcel`). The
//! caller waits without the GIL, passing on output and watching for Ctrl-C (`call`).
#![forbid(unsafe_code)]

mod call;
mod output;
mod parcel;
mod worker;

use call::call;
use groeb::{Data, Error, Monitor, Value};
use output::Display;
use parcel::{Outline, Parcel};
use pyo3::prelude::*;
use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;
use worker::{Lease, State, Stored, Worker};

/// A session.
#[pyclass(frozen, module = "groeb._native")]
struct Engine(Lease);

#[pymethods]
impl Engine {
    #[new]
    fn new(
        threads: Option<usize>,
        memory: Option<u64>,
        seed: Option<u64>,
        timeout: Option<Duration>,
    ) -> PyResult<Self> {
        let monitor = Monitor::new(threads, memory, seed);
        Ok(Engine(Lease::new(monitor, timeout)?))
    }

    /// Returns the last value, unless values are displayed.
    fn eval(&self, code: String, listener: &Bound<PyAny>) -> PyResult<Parcel> {
        let display: Display = listener.extract()?;
        call(
            listener.py(),
            self.0.worker(),
            Some(listener),
            move |state, reporter| {
                let value = state
                    .session()
                    .eval(&code, |event| reporter.pass_on(event, display))?;
                Ok(match display.values {
                    true => Parcel::Nothing,
                    false => Parcel::pack(&value, state),
                })
            },
        )
    }

    fn compute(
        &self,
        code: String,
        names: HashMap<String, Parcel>,
        listener: &Bound<PyAny>,
    ) -> PyResult<Parcel> {
        compute(self.0.worker(), code, names, listener, packed)
    }

    /// As `compute`, for code that gives a list of numbers, polynomials or fractions.
    fn formulas(
        &self,
        code: String,
        names: HashMap<String, Parcel>,
        listener: &Bound<PyAny>,
    ) -> PyResult<Vec<Outline>> {
        compute(
            self.0.worker(),
            code,
            names,
            listener,
            |value, _| match value.data() {
                Data::List(items) => items
                    .iter()
                    .map(|item| item.formula().map(Outline))
                    .collect(),
                _ => Err(Error::new("expected a list")),
            },
        )
    }

    fn has(&self, py: Python, name: String) -> PyResult<bool> {
        self.ask(py, move |state| Ok(state.session().get(&name).is_some()))
    }

    fn get(&self, py: Python, name: String) -> PyResult<Parcel> {
        self.ask(py, move |state| {
            let value = state.session().get(&name);
            Ok(value.map_or(Parcel::Nothing, |value| Parcel::pack(&value, state)))
        })
    }

    fn set(&self, py: Python, name: String, value: Parcel) -> PyResult<()> {
        self.ask(py, move |state| {
            let value = value.unpack(state)?;
            state.session().set(&name, &value)
        })
    }

    fn ring(&self, py: Python) -> PyResult<Option<Handle>> {
        self.ask(py, |state| {
            let ring = state.session().ring();
            Ok(ring.map(|ring| Handle(state.store(ring))))
        })
    }

    /// Whether the value can be used here as it is.
    fn holds(&self, handle: &Handle) -> bool {
        Arc::ptr_eq(self.0.worker(), handle.0.worker())
    }

    fn interrupt(&self) {
        self.0.interrupt();
    }

    /// The length of the word before the cursor, in characters, and what could replace it.
    fn complete(&self, py: Python, code: String) -> PyResult<(usize, Vec<String>)> {
        self.ask(py, move |state| {
            let completions = state.session().complete(&code);
            let length = code[completions.start..].chars().count();
            Ok((length, completions.candidates))
        })
    }

    fn signature(&self, py: Python, code: String) -> PyResult<Option<String>> {
        self.ask(py, move |state| Ok(state.session().signature(&code)))
    }

    fn help(&self, py: Python, subject: String) -> PyResult<String> {
        self.ask(py, move |state| state.session().help(&subject))
    }

    fn is_unfinished(&self, py: Python, code: String) -> PyResult<bool> {
        self.ask(py, move |_| Ok(groeb::Session::is_unfinished(&code)))
    }
}

impl Engine {
    fn ask<T: Send + 'static>(
        &self,
        py: Python,
        job: impl FnOnce(&mut State) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        ask(py, self.0.worker(), job)
    }
}

/// A value that has no counterpart in Python. It outlives its session.
#[pyclass(frozen, module = "groeb._native")]
struct Handle(Arc<Stored>);

#[pymethods]
impl Handle {
    #[getter]
    fn kind(&self) -> &'static str {
        self.0.kind
    }

    fn text(&self, py: Python) -> PyResult<String> {
        self.ask(py, Value::text)
    }

    fn layout(&self, py: Python, width: usize) -> PyResult<String> {
        self.ask(py, move |value| value.layout(width))
    }

    fn latex(&self, py: Python) -> PyResult<String> {
        self.ask(py, Value::latex)
    }

    fn bundle(&self, py: Python, width: usize) -> PyResult<output::Bundle> {
        self.ask(py, move |value| output::typeset(value, width))
    }

    fn export(&self, py: Python, extension: String) -> PyResult<String> {
        self.ask(py, move |value| value.export(&extension))
    }

    fn formula(&self, py: Python) -> PyResult<Outline> {
        self.ask(py, |value| value.formula().map(Outline))
    }

    /// Whether the other value can be used beside this one as it is.
    fn holds(&self, handle: &Handle) -> bool {
        Arc::ptr_eq(self.0.worker(), handle.0.worker())
    }

    /// As the engine's, where this value lives.
    fn compute(
        &self,
        code: String,
        names: HashMap<String, Parcel>,
        listener: &Bound<PyAny>,
    ) -> PyResult<Parcel> {
        compute(self.0.worker(), code, names, listener, packed)
    }
}

impl Handle {
    fn ask<T: Send + 'static>(
        &self,
        py: Python,
        job: impl FnOnce(&Value) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let stored = self.0.clone();
        ask(
            py,
            self.0.worker(),
            move |state| job(&state.fetch(&stored)?),
        )
    }
}

/// A call that has no output.
fn ask<T: Send + 'static>(
    py: Python,
    worker: &Worker,
    job: impl FnOnce(&mut State) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    call(py, worker, None, |state, _| job(state))
}

fn packed(value: &Value, state: &mut State) -> Result<Parcel, Error> {
    Ok(Parcel::pack(value, state))
}

/// Runs code apart from the definitions, and returns what `finish` makes of its value.
fn compute<T: Send + 'static>(
    worker: &Worker,
    code: String,
    names: HashMap<String, Parcel>,
    listener: &Bound<PyAny>,
    finish: fn(&Value, &mut State) -> Result<T, Error>,
) -> PyResult<T> {
    call(
        listener.py(),
        worker,
        Some(listener),
        move |state, reporter| {
            let mut values = Vec::new();
            for (name, parcel) in names {
                values.push((name, parcel.unpack(state)?));
            }
            let names: Vec<_> = values
                .iter()
                .map(|(name, value)| (name.as_str(), value))
                .collect();
            let listener = |event: groeb::Event| reporter.pass_on(event, Display::PLAIN);
            let value = state.session().compute(&code, &names, listener)?;
            finish(&value, state)
        },
    )
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<Engine>()?;
    module.add_class::<Handle>()?;
    module.add_class::<parcel::Polynomials>()
}
