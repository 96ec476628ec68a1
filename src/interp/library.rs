//! The standard library, which is written in groeb and read when a name is first sought in it.

use super::{Interpreter, Topic};
use crate::value::{Outcome, Scope, ScopeKind};
use std::rc::Rc;

/// Each file with the topic under which its functions are listed.
const FILES: [(&str, &str, &str); 6] = [
    (
        "stdlib/lists.gb",
        "Lists and numbers",
        include_str!("../../stdlib/lists.gb"),
    ),
    (
        "stdlib/families.gb",
        "Standard systems",
        include_str!("../../stdlib/families.gb"),
    ),
    (
        "stdlib/designs.gb",
        "Statistics",
        include_str!("../../stdlib/designs.gb"),
    ),
    (
        "stdlib/geometry.gb",
        "Geometry",
        include_str!("../../stdlib/geometry.gb"),
    ),
    (
        "stdlib/textbook.gb",
        "Textbook algorithms",
        include_str!("../../stdlib/textbook.gb"),
    ),
    (
        "stdlib/checks.gb",
        "Checking exercises",
        include_str!("../../stdlib/checks.gb"),
    ),
];

/// What `help`, completion and the reference know of a builtin or a library function.
pub struct Entry {
    pub topic: &'static str,
    pub signature: &'static str,
    pub summary: String,
    /// Code, and after `=>` what it shows in the ring `QQ[x, y, z]`.
    pub example: &'static str,
}

impl Entry {
    pub fn name(&self) -> &'static str {
        self.signature.split('(').next().unwrap_or_default()
    }

    /// What to type to see the example in a fresh session, a line for each input.
    pub fn example_inputs(&self) -> Vec<&'static str> {
        let code = self.example.split(" => ").next().unwrap_or_default();
        match code.starts_with("ring ") {
            true => vec![code],
            false => vec!["ring R = QQ[x, y, z]", code],
        }
    }

    pub fn example_output(&self) -> Option<&'static str> {
        self.example.split_once(" => ").map(|(_, output)| output)
    }

    /// All builtins and library functions.
    pub fn all(topics: &'static [Topic]) -> Vec<Entry> {
        let of_topic = |topic: &'static Topic| {
            topic.builtins.iter().map(|builtin| Entry {
                topic: topic.title,
                signature: builtin.signature,
                summary: builtin.summary.into(),
                example: builtin.example,
            })
        };
        topics.iter().flat_map(of_topic).chain(entries()).collect()
    }
}

/// A public function stands under a comment whose last line is its example.
pub fn entries() -> impl Iterator<Item = Entry> {
    FILES.iter().flat_map(|&(_, topic, text)| {
        let paragraphs = text.split("\n\n");
        paragraphs.filter_map(move |paragraph| entry(topic, paragraph))
    })
}

fn entry(topic: &'static str, paragraph: &'static str) -> Option<Entry> {
    let lines = paragraph.lines();
    let mut comment: Vec<&str> = lines.map_while(|line| line.strip_prefix("# ")).collect();
    let head = paragraph.lines().nth(comment.len())?.strip_prefix("fn ")?;
    let signature = head.split(" {").next()?;
    if signature.starts_with('_') {
        return None;
    }
    Some(Entry {
        topic,
        signature,
        example: comment.pop()?,
        summary: comment.join(" "),
    })
}

impl Interpreter {
    pub(super) fn library(&mut self) -> Outcome<Rc<Scope>> {
        if let Some(library) = &self.library {
            return Ok(library.clone());
        }
        let library = Scope::new(ScopeKind::Body, None);
        for (name, _, text) in FILES {
            let source = self.sources.len();
            let loaded = self.run_in(&library, name, text, None);
            self.sources[source].is_library = true;
            loaded?;
        }
        Ok(self.library.insert(library).clone())
    }
}
