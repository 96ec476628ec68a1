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
    let text = match call.optional(0) {
        None => overview(&entries),
        Some(_) => about_argument(call, &entries)?,
    };
    call.interpreter.write(&text)?;
    Ok(Value::Nothing)
}

fn overview(entries: &[Entry]) -> String {
    let of_functions = entries.iter().map(|entry| entry.topic);
    let titles = sections().map(|section| section.title).chain(of_functions);
    let topics = titles.map(str::to_lowercase).unique().join(", ");
    format!("{WELCOME}\n{}", wrapped(&format!("Topics: {topics}."), ""))
}

fn about_argument(call: &mut Call, entries: &[Entry]) -> Outcome<String> {
    let name = call.quoted.and_then(|expr| expr.as_name());
    let value = match (call.unquoted(), name) {
        // A name that means nothing is searched for.
        (Err(_), Some(name)) => return Ok(about(name.as_str(), entries)),
        (value, _) => value?,
    };
    Ok(match &value {
        Value::Builtin(_, name) => about(name.as_str(), entries),
        Value::Text(word) => about(word, entries),
        Value::Order(_) => about("orders", entries),
        Value::Function(closure) => match entries
            .iter()
            .find(|entry| entry.signature == closure.signature)
        {
            Some(entry) => described(entry),
            None => format!("{}\n  A function of your own.\n", closure.signature),
        },
        _ => {
            let subject = name.map_or("This", |name| name.as_str());
            match value.field_names().join(", ").as_str() {
                "" => format!("{subject} is {}.\n", value.kind()),
                fields => format!("{subject} is {}, with the fields {fields}.\n", value.kind()),
            }
        }
    })
}

/// The function and the topics of this name, or else what a search finds.
fn about(word: &str, entries: &[Entry]) -> String {
    let sought = word.trim().to_lowercase();
    let named = entries.iter().filter(|entry| entry.name() == word);
    let mut found: Vec<String> = named.map(described).collect();
    let titled = sections().filter(|section| is_titled(section.title, &sought));
    found.extend(titled.map(|section| unmarked(section.text)));
    found.push(listed(
        entries
            .iter()
            .filter(|entry| is_titled(entry.topic, &sought)),
    ));
    found.retain(|text| !text.is_empty());
    if !found.is_empty() {
        return found.join("\n");
    }
    let others = listed(entries.iter().filter(|entry| mentions(entry, &sought)));
    match translation(word) {
        Some(ours) => format!("In groeb this is {ours}.\n{others}"),
        None if others.is_empty() => {
            format!("Nothing mentions {word:?}. Plain help lists the topics.\n")
        }
        None => others,
    }
}

/// Whether this is the title, or one of its longer words in the singular or the plural.
fn is_titled(title: &str, sought: &str) -> bool {
    let title = title.to_lowercase();
    let is_sought =
        |word: &str| word.len() > 3 && word.trim_end_matches('s') == sought.trim_end_matches('s');
    title == sought || title.split(' ').any(is_sought)
}

fn mentions(entry: &Entry, sought: &str) -> bool {
    let text = format!("{} {}", entry.signature, entry.summary).to_lowercase();
    text.contains(sought) || strsim::damerau_levenshtein(entry.name(), sought) <= sought.len() / 4
}

fn described(entry: &Entry) -> String {
    let mut text = format!("{}\n{}\n", entry.signature, wrapped(&entry.summary, "  "));
    for input in entry.example_inputs() {
        text += &format!("  > {input}\n");
    }
    if let Some(output) = entry.example_output() {
        text += &format!("  {output}\n");
    }
    text
}

/// Each with the first sentence of its summary.
fn listed<'a>(entries: impl Iterator<Item = &'a Entry>) -> String {
    let mut text = String::new();
    for entry in entries {
        let sentence = entry
            .summary
            .split_inclusive(". ")
            .next()
            .unwrap_or_default();
        text += &format!("{}\n{}", entry.signature, wrapped(sentence, "    "));
    }
    text
}

/// A part of the manual's page.
struct Section {
    title: &'static str,
    text: &'static str,
}

fn sections() -> impl Iterator<Item = Section> {
    let parts = LANGUAGE.split("\n## ").skip(1);
    let parts = parts.filter_map(|part| part.split_once('\n'));
    parts.map(|(title, text)| Section { title, text })
}

/// A section of the manual without its markup.
fn unmarked(section: &str) -> String {
    let mut text = String::new();
    let mut is_code = false;
    for line in section.trim().lines() {
        if line.starts_with("```") {
            is_code = !is_code;
        } else if is_code {
            text += &format!("  {line}\n");
        } else if !line.starts_with('|') {
            text += &wrapped(line, "");
        } else if let Some((head, rest)) = line.trim_matches('|').split_once(" | ") {
            text += &wrapped(head, "  ");
            text += &wrapped(rest, "      ");
        }
    }
    text
}

fn wrapped(text: &str, indent: &str) -> String {
    let layout = textwrap::Options::new(WIDTH)
        .initial_indent(indent)
        .subsequent_indent(indent)
        .word_splitter(textwrap::WordSplitter::NoHyphenation)
        .break_words(false);
    textwrap::fill(text.replace('`', "").trim(), layout) + "\n"
}
