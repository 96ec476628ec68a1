//! Runs the transcripts in the README, the manual and `tests/transcripts`.
//!
//! In a `groeb` code block, a line after `> ` is an input, one after `. ` continues it, and the rest is what the
//! prompt shows. The blocks of one page share a session, beside the examples. `UPDATE=1 cargo test` rewrites them.

use crate::{Error, Event, Monitor, NativeHost, Session, decode};
use std::path::{Path, PathBuf};

const WIDTH: usize = 100;

/// What the prompt would show for an input.
fn shown(session: &mut Session, input: &str) -> String {
    let mut shown = String::new();
    let listener = |event: Event| -> Result<(), Error> {
        shown += &match event {
            Event::Value(value) => value.layout(WIDTH)? + "\n",
            Event::Text(text) => text.into(),
            Event::Note(note) => format!("note: {note}\n"),
            Event::Explanation(steps) => steps.text(),
            Event::Picture(picture) => picture.text(WIDTH),
            Event::Progress { .. } => String::new(),
        };
        Ok(())
    };
    let error = session
        .run(Path::new("examples/<input>"), input, listener)
        .err();
    let report = error
        .map(|error| error.report(None, false))
        .unwrap_or_default();
    shown + &report.replace("examples/<input>", "<input>")
}

fn replayed(page: &str) -> String {
    let mut session = Session::new(NativeHost, &Monitor::new(None, Some(1 << 30), Some(1)));
    let mut lines = page.lines().peekable();
    let mut result = String::new();
    let mut inside = false;
    while let Some(line) = lines.next() {
        match line.strip_prefix("> ").filter(|_| inside) {
            Some(input) => {
                let more = std::iter::from_fn(|| lines.next_if(|next| next.starts_with(". ")));
                let input = more.fold(input.to_string(), |input, next| {
                    format!("{input}\n{}", &next[2..])
                });
                result += &format!("> {}\n", input.replace('\n', "\n. "));
                result += &shown(&mut session, &input);
            }
            None if inside && line != "```" => {}
            None => {
                inside = line == "```groeb";
                result += &format!("{line}\n");
            }
        }
    }
    result
}

#[test]
fn transcripts_show_what_the_prompt_shows() {
    let pages = ["docs", "tests/transcripts"]
        .iter()
        .flat_map(|folder| std::fs::read_dir(folder).unwrap())
        .map(|entry| entry.unwrap().path());
    for path in pages
        .chain([PathBuf::from("README.md")])
        .filter(|path| path.extension().is_some_and(|extension| extension == "md"))
    {
        let page = decode(&std::fs::read(&path).unwrap()).unwrap();
        let replayed = replayed(&page);
        if std::env::var_os("UPDATE").is_some() {
            std::fs::write(&path, &replayed).unwrap();
        } else if let Some((written, shown)) = page
            .lines()
            .chain(["(the end)"])
            .zip(replayed.lines())
            .find(|pair| pair.0 != pair.1)
        {
            panic!("{}:\nwritten: {written}\nshown:   {shown}", path.display());
        }
    }
}
