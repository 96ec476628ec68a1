//! groeb for its web page: a [`Session`] that takes requests as JSON and answers in events. `src/protocol.ts` has the
//! types of both.
//!
//! All state is in the module's memory, and JavaScript holds no pointer into it between calls. So a copy of that
//! memory is a copy of the session, which is how the page undoes a crash and survives a reload.
// It links only as WebAssembly, but can be linted anywhere.
#![cfg(any(target_family = "wasm", clippy))]

mod bridge;

use bridge::{PageHost, send, wants_stop};
use groeb::{Error, ErrorKind, Event, Exercise, Monitor, Role, Session};
use serde_json::{Value as Json, json};
use std::cell::RefCell;

/// WebAssembly has 4 GB at most, and phones give less.
const MEMORY_LIMIT: u64 = 1 << 30;

struct State {
    session: Session,
    monitor: Monitor,
}

thread_local!(static STATE: RefCell<Option<State>> = const { RefCell::new(None) });

fn answer(request: &Json) -> Json {
    STATE.with_borrow_mut(|state| {
        let state = state.get_or_insert_with(|| {
            let monitor = Monitor::new(Some(1), Some(MEMORY_LIMIT), Some(bridge::seed()));
            let session = Session::new(PageHost, &monitor);
            State { session, monitor }
        });
        let code = request["code"].as_str().unwrap_or_default();
        match request["kind"].as_str().unwrap_or_default() {
            "run" => {
                let width = request["width"].as_u64().unwrap_or(80) as usize;
                outcome(run(state, code, width), code)
            }
            "mark" => outcome(mark(&state.session, &request["exercise"], code), code),
            "complete" => completions(&state.session, code),
            "highlight" => highlights(&state.session, code),
            "course" => Exercise::course().iter().map(described).collect(),
            _ => Json::Null,
        }
    })
}

fn run(state: &mut State, code: &str, width: usize) -> Result<(), Error> {
    let listener = |event: Event| {
        send(&match event {
            Event::Value(value) => {
                let forms = value.forms(width)?;
                json!({"kind": "value", "text": forms.text, "latex": forms.latex, "html": forms.html})
            }
            Event::Text(text) => json!({"kind": "text", "text": text}),
            Event::Note(note) => json!({"kind": "note", "text": note}),
            Event::Explanation(steps) => {
                json!({"kind": "steps", "text": steps.text(), "html": steps.html()})
            }
            Event::Picture(picture) => json!({"kind": "picture", "svg": picture.svg()}),
            Event::Progress {
                elapsed, activity, ..
            } => {
                if wants_stop() {
                    state.monitor.interrupt();
                }
                json!({"kind": "progress", "seconds": elapsed.as_secs_f64(), "activity": activity})
            }
            _ => return Ok(()),
        });
        Ok(())
    };
    state.session.eval(code, listener).map(drop)
}

fn mark(session: &Session, name: &Json, submission: &str) -> Result<(), Error> {
    let course = Exercise::course();
    let exercise = course.iter().find(|exercise| name == exercise.name());
    let exercise = exercise.ok_or_else(|| Error::new(format!("there is no exercise {name}")))?;
    session.mark(exercise, "<input>", submission)
}

/// `null`, or the failure.
fn outcome(result: Result<(), Error>, code: &str) -> Json {
    let error = match result {
        Err(error) if !matches!(error.kind(), ErrorKind::Quit(_)) => error,
        _ => return Json::Null,
    };
    let range = error.place().map(|place| {
        let mut offsets = Offsets::new(code);
        [place.range.start, place.range.end].map(|byte| offsets.of(byte))
    });
    json!({
        "kind": if error.kind() == ErrorKind::Interrupted { "stopped" } else { "error" },
        "message": error.message(),
        "hints": error.hints(),
        "report": error.report(None, false),
        "range": range,
    })
}

fn completions(session: &Session, code: &str) -> Json {
    let completions = session.complete(code);
    let option =
        |name: &String| json!({"name": name, "signature": session.signature(&format!("{name}("))});
    json!({
        "from": Offsets::new(code).of(completions.start),
        "options": completions.candidates.iter().map(option).collect::<Json>(),
    })
}

fn highlights(session: &Session, code: &str) -> Json {
    let mut offsets = Offsets::new(code);
    let coloured = session.highlight(code).into_iter().filter_map(|highlight| {
        let role = match highlight.role {
            Role::Keyword => "keyword",
            Role::Number => "number",
            Role::Text => "string",
            Role::Comment => "comment",
            Role::Variable => "variable",
            Role::Builtin => "builtin",
            _ => return None,
        };
        let from = offsets.of(highlight.range.start);
        Some(json!({"from": from, "to": offsets.of(highlight.range.end), "role": role}))
    });
    coloured.collect()
}

fn described(exercise: &Exercise) -> Json {
    json!({
        "name": exercise.name(),
        "title": exercise.title(),
        "handout": exercise.handout(),
        "hints": exercise.hints(),
        "solution": exercise.solution(),
    })
}

/// Turns ascending positions in bytes into JavaScript's, which count units of UTF-16.
struct Offsets<'a> {
    text: &'a str,
    bytes: usize,
    units: usize,
}

impl<'a> Offsets<'a> {
    fn new(text: &'a str) -> Self {
        Offsets {
            text,
            bytes: 0,
            units: 0,
        }
    }

    fn of(&mut self, byte: usize) -> usize {
        let byte = self.text.floor_char_boundary(byte).max(self.bytes);
        self.units += self.text[self.bytes..byte].encode_utf16().count();
        self.bytes = byte;
        self.units
    }
}
