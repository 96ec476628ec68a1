//! What the targets in `fuzz/` call. It exists only in their builds.
#![allow(missing_docs)]

use crate::engine::{Monitor, stack};
use crate::formats;
use crate::formats::table::{Request, Table};
use crate::{Error, ErrorKind, Event, Host, Session};
use logos::Logos;
use std::sync::mpsc;
use std::time::Duration;

/// Runs `job` with little memory and time, so that only a loop that ignores the monitor counts as a hang.
fn limited(job: impl FnOnce(&Monitor) + Send) {
    let monitor = &Monitor::new(Some(1), Some(1 << 25), Some(1));
    let (finished, waiting) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            if waiting.recv_timeout(Duration::from_millis(30))
                == Err(mpsc::RecvTimeoutError::Timeout)
            {
                monitor.interrupt();
            }
        });
        stack::with_headroom(|| job(monitor));
        drop(finished);
    });
}

pub fn lexer(bytes: &[u8]) {
    formats::decode(bytes).inspect(|text| crate::syntax::lexer::Token::lexer(text).for_each(drop));
}

pub fn parser(text: &str) {
    if let Err(error) = crate::syntax::parse(text, 0) {
        assert!(text.get(error.range).is_some());
    }
}

struct NoFiles;

impl Host for NoFiles {
    fn now(&self) -> Duration {
        Duration::ZERO
    }
}

pub fn interpreter(text: &str) {
    let mut session = Session::new(NoFiles, &Monitor::new(Some(1), Some(1 << 25), Some(1)));
    session.set_time_limit(Some(Duration::from_millis(30)));
    let show = |event: Event| -> Result<(), Error> {
        match event {
            Event::Value(value) => drop(value.layout(60)?),
            Event::Picture(picture) => drop(picture.text(60)),
            _ => {}
        }
        Ok(())
    };
    if let Err(error) = session.eval(&format!("ring R = QQ[x, y, z]\n{text}"), show) {
        assert_ne!(error.kind(), ErrorKind::Bug);
        error.report(Some(60), false);
    }
}

pub fn table(bytes: &[u8]) {
    let monitor = Monitor::new(Some(1), Some(1 << 25), Some(1));
    for name in ["input.xlsx", "input.csv"] {
        if let Ok(mut table) = Table::parse(bytes, name.as_ref(), &Request::default()) {
            drop(table.numbers(None, &monitor));
            drop(
                table
                    .ring(&monitor)
                    .map(|ring| table.points(&ring, &monitor)),
            );
        }
    }
}

pub fn msolve(text: &str) {
    limited(|monitor| drop(formats::read_msolve(text, "input", monitor)));
}

pub fn matrix(text: &str) {
    drop(formats::read_matrix(text, "input"));
}
