//! Help while typing: completion, the signature of the open call, colours, and whether an input goes on.

use super::{Data, Error, Event, Session};
use crate::engine::poly::field_text;
use crate::engine::stack;
use crate::interp::Entry;
use crate::syntax::lexer::{KEYWORDS, Token, is_name};
use crate::syntax::{self, Symbol};
use crate::value::Value;
use logos::Logos;
use std::ops::Range;

/// What the word at the cursor could become.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Completions {
    /// The byte at which the word starts.
    pub start: usize,
    /// Each replaces the whole word.
    pub candidates: Vec<String>,
}

/// A stretch of code to colour.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Highlight {
    /// In bytes.
    pub range: Range<usize>,
    /// What stands there.
    pub role: Role,
}

/// What a token is, for colouring it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// Such as `for` or `true`.
    Keyword,
    /// A number.
    Number,
    /// A string.
    Text,
    /// A comment.
    Comment,
    /// A name that the current ring binds.
    Variable,
    /// The name of a builtin or of a library function.
    Builtin,
    /// An opening bracket of any kind.
    Open,
    /// A closing bracket.
    Close,
}

impl Session {
    /// Whether more lines could complete this code.
    pub fn is_unfinished(code: &str) -> bool {
        stack::with_headroom(|| syntax::parse(code, 0).is_err_and(|error| error.incomplete))
    }

    /// Completes a name, a field or a named argument at the end of `code`, which is the text before the cursor.
    pub fn complete(&self, code: &str) -> Completions {
        let word = last_word(code, "").trim_start_matches(|c: char| c.is_ascii_digit());
        let before = &code[..code.len() - word.len()];
        let owner = before
            .strip_suffix('.')
            .filter(|owner| !owner.ends_with('.'));
        let mut candidates = match owner {
            Some(owner) => self.fields_of(last_word(owner, ".[]").trim_start_matches('[')),
            None => self.named_arguments(before),
        };
        if owner.is_none() && !word.is_empty() {
            candidates.extend(self.interpreter.known_names(&self.interpreter.globals));
            candidates.extend(KEYWORDS.map(String::from));
        }
        candidates.retain(|candidate| candidate.starts_with(word));
        Completions {
            start: before.len(),
            candidates,
        }
    }

    /// The signature of the innermost call that is open at the end of `code`.
    pub fn signature(&self, code: &str) -> Option<String> {
        let mut open = Vec::new();
        for Highlight { range, role } in self.highlight(code) {
            match role {
                Role::Open => open.push(range.start),
                Role::Close => drop(open.pop()),
                _ => {}
            }
        }
        let round = open
            .into_iter()
            .rev()
            .filter(|&at| code[at..].starts_with('('));
        round.map(|at| last_word(&code[..at], "")).find_map(|name| {
            match self.interpreter.globals.get(Symbol::new(name)) {
                Some(Value::Function(closure)) => Some(closure.signature.clone()),
                Some(_) => None,
                None => self.entry(name).map(|entry| entry.signature.into()),
            }
        })
    }

    /// The tokens that deserve a colour, in order. The code need not be correct.
    pub fn highlight(&self, code: &str) -> Vec<Highlight> {
        let globals = &self.interpreter.globals;
        let highlight = |(token, range): (Result<Token, _>, Range<usize>)| {
            let role = match token.ok()? {
                _ if KEYWORDS.contains(&&code[range.clone()]) => Role::Keyword,
                Token::Number(_) | Token::Scientific(_) | Token::Superscript(_) => Role::Number,
                Token::Text(_) => Role::Text,
                Token::Comment => Role::Comment,
                Token::Name(name) if globals.ring_binding(name).is_some() => Role::Variable,
                Token::Name(name) if self.entry(name.as_str()).is_some() => Role::Builtin,
                Token::Open | Token::OpenSquare | Token::OpenBlock => Role::Open,
                Token::Close | Token::CloseSquare | Token::CloseBrace => Role::Close,
                _ => return None,
            };
            Some(Highlight { range, role })
        };
        Token::lexer(code).spanned().filter_map(highlight).collect()
    }

    /// What `help` says of a name, a topic or any word. With none, it is the first page.
    pub fn help(&mut self, subject: &str) -> Result<String, Error> {
        let mut page = String::new();
        let listener = |event: Event| {
            if let Event::Text(text) = event {
                page += text;
            }
            Ok(())
        };
        match self
            .get(subject)
            .filter(|_| is_name(subject) && subject != "help")
        {
            _ if subject.is_empty() => self.compute("help()", &[], listener),
            Some(own) => self.compute(&format!("help({subject})"), &[(subject, &own)], listener),
            None => {
                let word = self.value(Data::Text(subject.into()))?;
                self.compute("help(word)", &[("word", &word)], listener)
            }
        }?;
        Ok(page)
    }

    /// The current ring in at most `width` characters, for a prompt: in full, abridged, by its name, or not at all.
    pub fn ring_label(&self, width: usize) -> String {
        let Some(ring) = &self.interpreter.ring else {
            return String::new();
        };
        let field = field_text(ring.field());
        let names = ring.names();
        let abridged = format!("{field}[{}…{}]", names[0], names[names.len() - 1]);
        let name = self.interpreter.name_of(ring).map(|name| name.to_string());
        let mut labels = [ring.to_string(), abridged].into_iter().chain(name);
        labels
            .find(|label| label.chars().count() <= width)
            .unwrap_or_default()
    }

    fn entry(&self, name: &str) -> Option<&Entry> {
        let catalogue = self
            .catalogue
            .get_or_init(|| Entry::all(self.interpreter.topics));
        catalogue.iter().find(|entry| entry.name() == name)
    }

    /// `name=` for each optional parameter of the open call.
    fn named_arguments(&self, code: &str) -> Vec<String> {
        let signature = self.signature(code).unwrap_or_default();
        signature
            .split(['(', ','])
            .filter(|parameter| !parameter.contains("..."))
            .filter_map(|parameter| parameter.split_once('='))
            .map(|(name, _)| format!("{}=", name.trim()))
            .collect()
    }

    /// The fields of `name[1].field`, found without running anything.
    fn fields_of(&self, path: &str) -> Vec<String> {
        let descend = |value: Value, step: &str| match step.strip_suffix(']') {
            Some(index) => value
                .index(&[index.parse::<usize>().unwrap_or(1).into()])
                .ok(),
            None => value.field(step).ok(),
        };
        let mut steps = path.split(['.', '[']);
        let start = steps
            .next()
            .and_then(|name| self.interpreter.globals.get(Symbol::new(name)));
        let owner = start.and_then(|start| steps.try_fold(start, descend));
        owner
            .iter()
            .flat_map(Value::field_names)
            .map(String::from)
            .collect()
    }
}

/// The run of name characters, and of `also`, that ends `text`.
fn last_word<'a>(text: &'a str, also: &str) -> &'a str {
    let before =
        text.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_' || also.contains(c));
    &text[before.len()..]
}
