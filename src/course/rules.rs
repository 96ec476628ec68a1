//! Which functions an answer may call.

use crate::builtins::TOPICS;
use crate::interp::{Entry, POINTS_OF_IDEAL, own_name};
use crate::value::{Failure, Outcome};
use itertools::Itertools;

/// What an answer that is found by hand may still call: ways to write a value down, and helpers that solve nothing.
const HARMLESS: [&str; 23] = [
    "GF",
    "assert",
    "block",
    "elim",
    "error",
    "gens",
    "help",
    "ideal",
    "identity",
    "len",
    "matrix",
    "matrixorder",
    "monic",
    "points",
    "print",
    "prod",
    "quit",
    "sqrt",
    "str",
    "sum",
    "type",
    "weights",
    "zip",
];
const NOTICE_WIDTH: usize = 100;

/// Functions are listed under their own names, never under synonyms.
#[derive(Clone, Debug, Default)]
pub struct Rules {
    pub by_hand: bool,
    pub allowed: Vec<String>,
    pub forbidden: Vec<String>,
    /// The names in the exercise's definitions. The handout has to run, so they are allowed too.
    pub given: Vec<String>,
}

impl Rules {
    /// Why a builtin or a library function may not be named, if it may not.
    pub fn refusal(&self, name: &str) -> Option<Failure> {
        let is_forbidden = self.forbidden.iter().any(|forbidden| forbidden == name);
        let is_permitted = match name {
            _ if !self.by_hand => true,
            POINTS_OF_IDEAL => self.granted().any(|own| matches!(own, "points" | "solve")),
            _ => self.permitted().contains(name),
        };
        if is_permitted && !is_forbidden {
            return None;
        }
        let failure = Failure::new(format!("this exercise is to be done without {name}"));
        Some(match name {
            "explain" => failure.hint(
                "explain does the work and returns its result; try it at the prompt, on another example",
            ),
            POINTS_OF_IDEAL => failure.hint("points may write down a list, as in points([(1, 2)])"),
            _ if self.by_hand => failure.hint(format!("it may call {}", self.listing())),
            _ => failure,
        })
    }

    /// The comment that tells a student the rules.
    pub fn notice(&self) -> String {
        let rule = match &self.forbidden[..] {
            _ if self.by_hand => format!(
                "Work this out by hand. This file may call only {}.",
                self.listing()
            ),
            [] => return String::new(),
            names => format!("Do this without {}.", names.join(", ")),
        };
        let layout = textwrap::Options::new(NOTICE_WIDTH)
            .initial_indent("# ")
            .subsequent_indent("# ");
        textwrap::fill(&rule, layout) + "\n"
    }

    /// What this exercise adds to the harmless functions.
    fn granted(&self) -> impl Iterator<Item = &str> {
        self.allowed.iter().chain(&self.given).map(String::as_str)
    }

    fn permitted(&self) -> impl Iterator<Item = &str> {
        self.granted().chain(HARMLESS)
    }

    fn listing(&self) -> String {
        let functions = function_names();
        let is_open =
            |name: &&str| functions.contains(name) && !self.forbidden.iter().any(|own| own == name);
        self.permitted().filter(is_open).unique().join(", ")
    }
}

pub fn function_names() -> Vec<&'static str> {
    Entry::all(TOPICS).iter().map(Entry::name).collect()
}

/// The own name of the builtin or library function that `word` stands for.
pub fn function_named(word: &str) -> Outcome<String> {
    let functions = function_names();
    let name = own_name(word);
    if functions.contains(&name) {
        return Ok(name.into());
    }
    let failure = Failure::new(format!("{word} is no builtin or library function"));
    let distance = |known: &&str| strsim::damerau_levenshtein(known, word);
    let nearest = functions.into_iter().min_by_key(distance);
    Err(
        match nearest.filter(|known| distance(known) <= word.len().div_ceil(3)) {
            Some(nearest) => failure.hint(format!("did you mean {nearest}?")),
            None => failure,
        },
    )
}
