//! msolve's input format: a line of variables, a line with the characteristic, and polynomials
//! separated by commas.

use super::Noted;
use super::polynomial::parse_polynomial;
use crate::engine::Monitor;
use crate::engine::arith::prime::is_prime;
use crate::engine::arith::{AnyField, Nat};
use crate::engine::ideal::Ideal;
use crate::engine::poly::{OrderSpec, Ring};
use crate::syntax::lexer::is_name;
use crate::value::{Failure, Outcome};
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

struct Reader<'a> {
    file: &'a str,
    text: String,
    /// How much of the text has been read.
    position: usize,
}

struct Line {
    start: usize,
    text: String,
}

impl Reader<'_> {
    fn located(&self, offset: usize, mut failure: Failure) -> Failure {
        let before = &self.text[..self.text.floor_char_boundary(offset)];
        let line = before.matches('\n').count() + 1;
        let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
        failure.message = format!(
            "{}, line {line}, column {column}: {}",
            self.file, failure.message
        );
        failure.span = None;
        failure
    }

    /// The next line that is not blank, which should hold `what`.
    fn line(&mut self, what: &str) -> Outcome<Line> {
        let rest = self.text[self.position..].trim_start();
        let start = self.text.len() - rest.len();
        let Some(line) = rest.lines().next() else {
            return Err(self.located(
                start,
                Failure::new(format!("the line with {what} is missing")),
            ));
        };
        self.position = start + line.len();
        let text = line.trim_end().trim_end_matches(',').into();
        Ok(Line { start, text })
    }

    fn field(&mut self, monitor: &Monitor) -> Outcome<AnyField> {
        let line = self.line("the characteristic")?;
        if let Ok(characteristic) = line.text.parse::<Nat>() {
            AnyField::admit_size(&characteristic)
                .map_err(|error| self.located(line.start, error.into()))?;
            if characteristic.is_zero() {
                return Ok(AnyField::Rationals);
            }
            if is_prime(&characteristic, monitor)? {
                return Ok(AnyField::prime(&characteristic));
            }
        }
        let failure = Failure::new("the second line must be the characteristic: 0 or a prime");
        Err(self.located(line.start, failure))
    }

    /// Puts the new names in the rest of the text. A shorter one is padded, so that columns stay.
    fn rename(&mut self, new_names: &FxHashMap<&str, &str>) {
        let (read, mut rest) = self.text.split_at(self.position);
        let mut text = String::from(read);
        while let Some(first) = rest.chars().next() {
            let word = &rest[..word_length(rest)];
            let indexed = &rest[..name_length(rest)];
            let old = if new_names.contains_key(indexed) {
                indexed
            } else {
                word
            };
            let old = &rest[..old.len().max(first.len_utf8())];
            match new_names.get(old) {
                Some(new) => text += &format!("{new:width$}", width = old.chars().count()),
                None => text += old,
            }
            rest = &rest[old.len()..];
        }
        self.text = text;
    }

    fn ideal(&self, ring: &Ring, monitor: &Monitor) -> Outcome<Ideal> {
        let body = self.text[self.position..]
            .trim_end()
            .trim_end_matches([',', ';', ':']);
        let mut start = self.position;
        let mut generators = Vec::new();
        for piece in body.split(',').filter(|_| !body.trim().is_empty()) {
            // A line end between two operands is a forgotten comma, which the parser reports.
            let located = |failure: Failure| {
                let offset = failure.span.map_or(0, |span| span.range().start);
                self.located(start + offset, failure)
            };
            generators.push(parse_polynomial(piece, ring, monitor).map_err(located)?);
            start += piece.len() + 1;
        }
        Ok(Ideal::new(ring, &generators))
    }
}

/// The length of the letters, digits and primes that a name begins with.
fn word_length(text: &str) -> usize {
    if !text.starts_with(|c: char| c.is_alphabetic() || c == '_') {
        return 0;
    }
    text.len()
        - text
            .trim_start_matches(|c: char| c.is_alphanumeric() || "_'.".contains(c))
            .len()
}

/// The length of the name that a text begins with, with indices as in `x[1,2]` or `x(1)(2)`.
fn name_length(text: &str) -> usize {
    let mut length = word_length(text);
    while length > 0
        && let Some(inside) = text[length..].strip_prefix(['[', '(', '{'])
    {
        let after = inside.trim_start_matches(|c: char| c.is_alphanumeric() || ", _".contains(c));
        if !after.starts_with([']', ')', '}']) {
            break;
        }
        length = text.len() - after.len() + 1;
    }
    length
}

/// The names on the first line.
fn listed_names(mut line: &str) -> Outcome<Vec<&str>> {
    let mut names = Vec::new();
    loop {
        let (name, rest) = line.split_at(name_length(line));
        let rest = rest.trim_start();
        if name.is_empty() || !(rest.is_empty() || rest.starts_with(',')) {
            let entry = line.split(',').next().unwrap_or_default();
            return Err(Failure::new(format!("{entry:?} cannot be a variable"))
                .hint("the first line lists the variables, with commas between"));
        }
        names.push(name);
        match rest.strip_prefix(',') {
            Some(rest) => line = rest.trim_start(),
            None => return Ok(names),
        }
    }
}

/// Names that groeb can bind: `x[1]` becomes `x1`, and `x[1,2]` becomes `x1_2`.
fn usable_names(listed: &[&str]) -> Vec<String> {
    let mut taken: FxHashSet<String> = listed.iter().map(|&name| name.into()).collect();
    let mut given = FxHashMap::default();
    let mut substitute = |name: &str| {
        let is_plain = |c: char| c.is_ascii_digit() || c.is_alphabetic();
        let mut words = name.split(|c| !is_plain(c)).filter(|word| !word.is_empty());
        let mut new = words.next().unwrap_or("v").to_string() + &words.join("_");
        if !is_name(&format!("{new}_")) {
            new = "v".into();
        }
        while !is_name(&new) || !taken.insert(new.clone()) {
            new.push('_');
        }
        new
    };
    let usable = |&name: &&str| match is_name(name) {
        true => name.to_string(),
        false => given
            .entry(name.to_string())
            .or_insert_with(|| substitute(name))
            .clone(),
    };
    listed.iter().map(usable).collect()
}

pub fn read_msolve(text: &str, file: &str, monitor: &Monitor) -> Outcome<Noted<Ideal>> {
    const MOST_NAMED: usize = 3;
    let uncommented = |line| {
        if str::trim_start(line).starts_with('#') {
            ""
        } else {
            line
        }
    };
    let mut reader = Reader {
        file,
        text: text.lines().map(uncommented).join("\n"),
        position: 0,
    };
    let first = reader.line("the variables")?;
    let listed =
        listed_names(&first.text).map_err(|failure| reader.located(first.start, failure))?;
    let field = reader.field(monitor)?;
    let ring = Ring::new(field, usable_names(&listed), OrderSpec::GREVLEX)
        .map_err(|error| reader.located(first.start, error.into()))?;

    let pairs = listed
        .iter()
        .copied()
        .zip(ring.names().iter().map(String::as_str));
    let renamed = pairs.filter(|(old, new)| old != new).collect_vec();
    let mut notes = Vec::new();
    if !renamed.is_empty() {
        reader.rename(&renamed.iter().copied().collect());
        let mut examples = renamed
            .iter()
            .take(MOST_NAMED)
            .map(|(old, new)| format!("{old} as {new}"));
        let more = if renamed.len() > MOST_NAMED {
            ", and so on"
        } else {
            ""
        };
        notes.push(format!("{file}: read {}{more}", examples.join(", ")));
    }
    Ok(Noted {
        content: reader.ideal(&ring, monitor)?,
        notes,
    })
}
