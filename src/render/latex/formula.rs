//! Typesets mathematics that is written as groeb prints it.

use super::characters::{escaped, mathematical};
use super::names::{Names, leading_name};

/// Brackets that lie deeper are copied as they are.
const MOST_DEPTH: usize = 40;

/// A number, a name, a call or something in brackets, with its exponent.
struct Factor {
    text: String,
    /// The same without its outer brackets, as it stands in a fraction.
    bare: String,
}

impl From<String> for Factor {
    fn from(text: String) -> Self {
        Factor {
            bare: text.clone(),
            text,
        }
    }
}

struct Reader<'a> {
    rest: &'a str,
    names: &'a Names,
    depth: usize,
}

pub fn formula(text: &str, names: &Names) -> String {
    Reader {
        rest: text,
        names,
        depth: 0,
    }
    .all()
}

fn starts_with_digit(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit())
}

impl<'a> Reader<'a> {
    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        taken
    }

    /// Digits, perhaps after a minus.
    fn integer(&mut self) -> Option<&'a str> {
        let digits = self.rest.strip_prefix('-').unwrap_or(self.rest);
        let after = digits.trim_start_matches(|c: char| c.is_ascii_digit());
        starts_with_digit(digits).then(|| self.take(self.rest.len() - after.len()))
    }

    /// What `read` finds after `mark`. If it finds nothing, the mark stays.
    fn after<T>(&mut self, mark: char, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let before = self.rest;
        self.rest = before.strip_prefix(mark)?;
        let found = read(self);
        if found.is_none() {
            self.rest = before;
        }
        found
    }

    fn number(&mut self) -> String {
        let after = self
            .rest
            .trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
        let digits = self.take(self.rest.len() - after.len());
        match self.after('e', Self::integer) {
            Some(exponent) => format!(r"{digits} \cdot 10^{{{exponent}}}"),
            None => digits.into(),
        }
    }

    /// What is inside the round brackets that open here.
    fn bracketed(&mut self) -> Option<String> {
        if !self.rest.starts_with('(') || self.depth == MOST_DEPTH {
            return None;
        }
        let mut open = 0;
        let end = self.rest.bytes().position(|byte| {
            open += i32::from(byte == b'(') - i32::from(byte == b')');
            open == 0
        })?;
        let inside = &self.take(end + 1)[1..end];
        Some(
            Reader {
                rest: inside,
                names: self.names,
                depth: self.depth + 1,
            }
            .all(),
        )
    }

    /// A position in square brackets, if one stands here.
    fn index(&mut self) -> String {
        let closed = |reader: &mut Self| {
            let position = reader.integer()?;
            reader.after(']', |_| Some(format!("[{position}]")))
        };
        self.after('[', closed).unwrap_or_default()
    }

    fn base(&mut self) -> Option<Factor> {
        if starts_with_digit(self.rest) {
            return Some(self.number().into());
        }
        let name = self.take(leading_name(self.rest).len());
        let text = match (name, self.bracketed()) {
            ("", None) => return None,
            ("", Some(bare)) => {
                return Some(Factor {
                    text: in_brackets(&bare),
                    bare,
                });
            }
            ("sqrt", Some(radicand)) => format!(r"\sqrt{{{radicand}}}"),
            (_, Some(arguments)) => {
                self.names.look(name) + &in_brackets(&arguments) + &self.index()
            }
            (_, None) => self.names.look(name),
        };
        Some(text.into())
    }

    fn factor(&mut self) -> Option<Factor> {
        let base = self.base()?;
        let exponent = |reader: &mut Self| match reader.integer() {
            Some(integer) => Some(integer.into()),
            None => reader.base().map(|exponent| exponent.bare),
        };
        Some(match self.after('^', exponent) {
            Some(exponent) if base.text.ends_with('}') && base.text.contains(r"\cdot 10^") => {
                format!("({})^{{{exponent}}}", base.text).into()
            }
            Some(exponent) => format!("{}^{{{exponent}}}", base.text).into(),
            None => base,
        })
    }

    /// Factors joined by `*` and `/`. A divisor goes under all that is before it.
    fn product(&mut self) -> Option<String> {
        let mut product = self.factor()?;
        let mut ends_in_word = is_word(&product.text);
        loop {
            if let Some(factor) = self.after('*', Self::factor) {
                let joint = match factor.text.as_str() {
                    text if starts_with_digit(text) => r" \cdot ",
                    text if ends_in_word || is_word(text) => r"\,",
                    _ => " ",
                };
                ends_in_word = is_word(&factor.text);
                product = (product.text + joint + &factor.text).into();
            } else if let Some(divisor) = self.after('/', Self::factor) {
                ends_in_word = false;
                product = format!(r"\frac{{{}}}{{{}}}", product.bare, divisor.bare).into();
            } else {
                return Some(product.text);
            }
        }
    }

    fn all(mut self) -> String {
        let mut output = String::new();
        while let Some(first) = self.rest.chars().next() {
            if let Some(product) = self.product() {
                output += &product;
                continue;
            }
            self.take(first.len_utf8());
            match first {
                '*' | '·' => output += r" \cdot ",
                '-' if output.ends_with(r"{\approx}") => output += "{-}",
                '~' => output += r"{\approx}",
                '{' | '}' | '#' | '$' | '%' | '&' => output.extend(['\\', first]),
                ' '..='~' if !"\\^\"'`".contains(first) => output.push(first),
                _ => match mathematical(first) {
                    Some(symbol) => output += &(symbol + " "),
                    None => output += &format!(r"\text{{{}}}", escaped(&first.to_string())),
                },
            }
        }
        output
    }
}

fn is_word(factor: &str) -> bool {
    factor.starts_with(r"\text")
}

fn in_brackets(inside: &str) -> String {
    if inside.contains(r"\frac") {
        format!(r"\left({inside}\right)")
    } else {
        format!("({inside})")
    }
}
