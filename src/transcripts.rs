//! Runs the transcripts in the README, the manual and `tests/transcripts`.
//!
//! In a `groeb` code block, a line after `> ` is an input, one after `. ` continues it, and the rest is what the
//! prompt shows. The blocks of one page share a session, beside the examples. `UPDATE=1 cargo test` rewrites them.

use crate::api::Shared;
use crate::builtins::TOPICS;
use crate::engine::Monitor;
use crate::interp::{Console, Interpreter, with_large_stack};
use std::path::{Path, PathBuf};

const WIDTH: usize = 100;

fn replayed(page: &str) -> String {
    let shown = Shared::default();
    let console = Console {
        output: Box::new(shown.clone()),
        notes: Box::new(shown.clone()),
        width: Some(WIDTH),
    };
    let mut interpreter =
        Interpreter::new(&TOPICS, Monitor::new(None, Some(1 << 30), Some(1)), console);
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
                let error = interpreter
                    .run("<input>", &input, Some(Path::new("examples/input")))
                    .err()
                    .map(|failure| interpreter.describe(&failure, false));
                result += &format!(
                    "> {}\n{}{}",
                    input.replace('\n', "\n. "),
                    String::from_utf8_lossy(&shown.0.take()),
                    error.unwrap_or_default()
                );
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
    colored::control::set_override(false);
    let pages = ["docs", "tests/transcripts"]
        .iter()
        .flat_map(|folder| std::fs::read_dir(folder).unwrap())
        .map(|entry| entry.unwrap().path());
    for path in pages
        .chain([PathBuf::from("README.md")])
        .filter(|path| path.extension().is_some_and(|extension| extension == "md"))
    {
        let page = crate::formats::read_text(&path).unwrap();
        let replayed = with_large_stack(|| replayed(&page)).unwrap();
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
