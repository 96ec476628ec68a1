//! How the names of variables are set, so that different ones look different.

use super::characters::{escaped, greek};
use itertools::Itertools;
use rustc_hash::FxHashSet;

/// Those names of one value or document that must be set as typed, since another has their usual look.
pub struct Names {
    as_typed: FxHashSet<String>,
}

/// The name that a text begins with, or nothing.
pub fn leading_name(text: &str) -> &str {
    let is_accent = |c: char| ('\u{300}'..='\u{36f}').contains(&c);
    let belongs = |c: char| c.is_alphabetic() || c.is_ascii_digit() || c == '_' || is_accent(c);
    if text.starts_with(|c: char| c.is_ascii_digit()) {
        return "";
    }
    &text[..text.find(|c| !belongs(c)).unwrap_or(text.len())]
}

/// `x12` and `x_12` become `x_{12}`, and `alpha` a Greek letter. Words are upright, unlike products.
fn usual_look(name: &str) -> String {
    let (stem, index) = name.split_at(name.trim_end_matches(|c: char| c.is_ascii_digit()).len());
    let stem = match stem.strip_suffix('_') {
        Some(short) if !index.is_empty() && !short.is_empty() => short,
        _ => stem,
    };
    let stem = match greek(stem) {
        Some(letter) => format!("{{\\{letter}}}"),
        None if stem.len() == 1 && stem != "_" => stem.into(),
        None => format!(r"\textnormal{{{}}}", escaped(stem)),
    };
    if index.is_empty() {
        stem
    } else {
        format!("{stem}_{{{index}}}")
    }
}

impl Names {
    /// For the names that occur in these texts. Of those that look alike, the shortest keeps its look.
    pub fn in_texts<'a>(texts: impl IntoIterator<Item = &'a str>) -> Self {
        let mut names = FxHashSet::default();
        for mut rest in texts {
            while let Some(first) = rest.chars().next() {
                let name = leading_name(rest);
                names.extend((!name.is_empty()).then_some(name));
                rest = &rest[name.len().max(first.len_utf8())..];
            }
        }
        let mut looks = FxHashSet::default();
        let shortest_first = names
            .into_iter()
            .sorted_by_key(|&name| (name.chars().count(), name));
        let clashing = shortest_first.filter(|name| !looks.insert(usual_look(name)));
        Names {
            as_typed: clashing.map(String::from).collect(),
        }
    }

    pub fn look(&self, name: &str) -> String {
        if self.as_typed.contains(name) {
            format!(r"\texttt{{{}}}", escaped(name))
        } else {
            usual_look(name)
        }
    }
}
