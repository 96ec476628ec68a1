//! `help`: functions from the table of builtins and the library, and topics from the manual's page on the language.

use crate::interp::{Call, Entry, translation};
use crate::value::{Outcome, Value};
use itertools::Itertools;

const LANGUAGE: &str = include_str!("../../docs/language.md");
const WIDTH: usize = 78;

const WELCOME: &str = "\
ring R = QQ[x, y]                    declare a ring
I = ideal(x^2 + y^2 - 5, x*y - 2)    an ideal
gb(I, lex)                           its Gröbner basis
solve(I)                             its solutions
explain(gb(I))                       the steps
draw(I)                              a picture

help(gb) describes a function, and help(\"word\") a topic or a search.
definitions lists your names, save(\"work.gb\") keeps them, and quit leaves.
";

pub fn help(call: &mut Call) -> Outcome<Value> {
    let entries = Entry::all(call.interpreter.topics);
    // A name that means nothing is searched for.
    let name = call.quoted.and_then(|expr| expr.as_name());
    let text = match (call.optional(0).is_some().then(|| call.unquoted()), name) {
        (None, _) => {
            format!(
                "{WELCOME}\n{}",
                wrapped(
                    &format!("Topics: {}.", topics(&entries).join(", ").to_lowercase()),
                    ""
                )
            )
        }
        (Some(Ok(Value::Builtin(_, name))), _) | (Some(Err(_)), Some(name)) => {
            about(name.as_str(), &entries)
        }
        (Some(Ok(Value::Text(word))), _) => about(&word, &entries),
        (Some(Ok(Value::Order(_))), _) => about("orders", &entries),
        (Some(Ok(Value::Function(closure))), _) => entries
            .iter()
            .find(|entry| entry.signature == closure.signature)
            .map_or(
                format!("{}\n  A function of your own.\n", closure.signature),
                described,
            ),
        (Some(value), _) => {
            let value = value?;
            let name = name.map_or("This".into(), |name| name.to_string());
            let fields = value.field_names();
            format!(
                "{name} is {}{}.\n",
                value.kind(),
                if fields.is_empty() {
                    String::new()
                } else {
                    format!(", with the fields {}", fields.join(", "))
                }
            )
        }
    };
    call.interpreter.write(&text).map(|()| Value::Nothing)
}

fn sections() -> impl Iterator<Item = (&'static str, &'static str)> {
    LANGUAGE
        .split("\n## ")
        .skip(1)
        .filter_map(|section| section.split_once('\n'))
}

fn topics(entries: &[Entry]) -> Vec<&'static str> {
    sections()
        .map(|section| section.0)
        .chain(entries.iter().map(|entry| entry.topic))
        .unique()
        .collect()
}

fn wrapped(text: &str, indent: &str) -> String {
    let mut lines = vec![String::new()];
    for word in text.replace('`', "").split_whitespace() {
        match lines
            .last_mut()
            .filter(|line| indent.len() + line.chars().count() + word.chars().count() < WIDTH)
        {
            Some(line) if !line.is_empty() => *line += &format!(" {word}"),
            Some(line) => *line += word,
            None => lines.push(word.into()),
        }
    }
    lines
        .iter()
        .map(|line| format!("{indent}{line}\n"))
        .collect()
}

fn described(entry: &Entry) -> String {
    let example = entry.example.replace(" => ", "\n  ");
    format!(
        "{}\n{}\n  > {example}\n",
        entry.signature,
        wrapped(&entry.summary, "  ")
    )
}

fn listed<'a>(entries: impl Iterator<Item = &'a Entry>) -> String {
    entries
        .map(|entry| {
            format!(
                "{}\n{}",
                entry.signature,
                wrapped(
                    entry
                        .summary
                        .split_inclusive(". ")
                        .next()
                        .unwrap_or_default(),
                    "    "
                )
            )
        })
        .collect()
}

/// A section of the manual without its markup.
fn unmarked(section: &str) -> String {
    let mut is_code = false;
    let line = |line: &str| match line.strip_prefix("| ") {
        _ if line.starts_with("```") => {
            is_code = !is_code;
            String::new()
        }
        _ if is_code => format!("  {line}\n"),
        _ if line.starts_with("|-") => String::new(),
        Some(row) => row
            .trim_end_matches(" |")
            .split_once(" | ")
            .map_or(String::new(), |(head, rest)| {
                wrapped(head, "  ") + &wrapped(rest, "      ")
            }),
        None => wrapped(line, ""),
    };
    section.trim().lines().map(line).collect()
}

fn about(word: &str, entries: &[Entry]) -> String {
    let lower = word.trim().to_lowercase();
    let is_titled = |title: &str| {
        title.to_lowercase() == lower
            || title.to_lowercase().split(' ').any(|part| {
                part.len() > 3 && part.trim_end_matches('s') == lower.trim_end_matches('s')
            })
    };
    let function = entries
        .iter()
        .filter(|entry| entry.name() == word)
        .map(described);
    let prose = sections()
        .filter(|section| is_titled(section.0))
        .map(|section| unmarked(section.1));
    let functions = Some(listed(
        entries.iter().filter(|entry| is_titled(entry.topic)),
    ))
    .filter(|text| !text.is_empty());
    let found: Vec<String> = function.chain(prose).chain(functions).collect();
    if !found.is_empty() {
        return found.join("\n");
    }
    let mentions = |entry: &&Entry| {
        format!("{} {}", entry.signature, entry.summary)
            .to_lowercase()
            .contains(&lower)
            || strsim::damerau_levenshtein(entry.name(), &lower) <= lower.len() / 4
    };
    match (translation(word), listed(entries.iter().filter(mentions))) {
        (Some(ours), others) => format!("In groeb this is {ours}.\n{others}"),
        (None, none) if none.is_empty() => {
            format!("Nothing mentions {word:?}. Plain help lists the topics.\n")
        }
        (None, others) => others,
    }
}
