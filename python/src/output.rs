//! Events in a form that can leave the session's thread.

use groeb::{Error, Event, Value};
use pyo3::prelude::*;
use std::collections::HashMap;

/// The forms of one thing by their media types, as Jupyter takes them.
pub type Bundle = HashMap<&'static str, String>;

/// What the caller wants to see.
#[derive(Clone, Copy, FromPyObject)]
pub struct Display {
    /// Those of bare expressions.
    pub values: bool,
    /// Whether more than text can be shown.
    rich: bool,
    width: usize,
}

impl Display {
    pub const PLAIN: Display = Display {
        values: false,
        rich: false,
        width: 100,
    };
}

pub enum Output {
    Text(String),
    Note(String),
    Value(Bundle),
    /// Steps or a picture.
    Figure(Bundle),
    Progress {
        seconds: f64,
        activity: String,
    },
}

impl Output {
    /// Calls the listener's method of the same name.
    pub fn deliver(self, listener: &Bound<PyAny>) -> PyResult<()> {
        match self {
            Output::Text(text) => listener.call_method1("text", (text,)),
            Output::Note(note) => listener.call_method1("note", (note,)),
            Output::Value(bundle) => listener.call_method1("value", (bundle,)),
            Output::Figure(bundle) => listener.call_method1("figure", (bundle,)),
            Output::Progress { seconds, activity } => {
                listener.call_method1("progress", (seconds, activity))
            }
        }
        .map(drop)
    }
}

fn plain(text: &str) -> Bundle {
    Bundle::from([("text/plain", text.trim_end_matches('\n').into())])
}

pub fn typeset(value: &Value, width: usize) -> Result<Bundle, Error> {
    let forms = value.forms(width)?;
    let mut bundle = plain(&forms.text);
    bundle.extend(
        forms
            .latex
            .map(|latex| ("text/latex", format!(r"$\displaystyle {latex}$"))),
    );
    bundle.extend(forms.html.map(|html| ("text/html", html)));
    Ok(bundle)
}

pub fn of_event(event: Event, display: Display) -> Result<Option<Output>, Error> {
    Ok(Some(match event {
        Event::Text(text) => Output::Text(text.into()),
        Event::Note(note) => Output::Note(note.into()),
        Event::Value(_) if !display.values => return Ok(None),
        Event::Value(value) if display.rich => Output::Value(typeset(&value, display.width)?),
        Event::Value(value) => Output::Value(plain(&value.layout(display.width)?)),
        Event::Explanation(steps) => {
            let mut bundle = plain(&steps.text());
            bundle.extend(display.rich.then(|| ("text/html", steps.html())));
            bundle.extend(display.rich.then(|| ("text/latex", steps.latex())));
            Output::Figure(bundle)
        }
        Event::Picture(picture) => {
            let mut bundle = plain(&picture.text(display.width));
            bundle.extend(display.rich.then(|| ("image/svg+xml", picture.svg())));
            Output::Figure(bundle)
        }
        Event::Progress {
            elapsed, activity, ..
        } => Output::Progress {
            seconds: elapsed.as_secs_f64(),
            activity: activity.into(),
        },
        _ => return Ok(None),
    }))
}
