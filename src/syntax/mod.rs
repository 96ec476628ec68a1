//! From text to a tree.
//!
//! Tokens pass from the `lexer` through `layout`, which decides what a line end and a brace mean and supplies implied
//! products, and through `sums`, to the grammar. So the grammar needs no context.

mod layout;
pub mod lexer;
mod sums;
mod symbol;
pub mod tree;

pub use sums::PlainSum;
pub use symbol::Symbol;

use lalrpop_util::ParseError;
use lexer::Token;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    grammar,
    "/groeb.rs"
);

/// A stretch of one of the numbered sources.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    pub source: u32,
    start: u32,
    end: u32,
}

impl Span {
    pub fn new(source: u32, start: usize, end: usize) -> Self {
        Span {
            source,
            start: start as u32,
            end: end.max(start) as u32,
        }
    }

    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn to(self, last: Span) -> Span {
        Span {
            end: last.end,
            ..self
        }
    }
}

#[derive(Clone, Debug)]
pub struct SyntaxError {
    pub message: String,
    pub hint: Option<String>,
    pub range: std::ops::Range<usize>,
    /// Whether more lines could mend it.
    pub incomplete: bool,
}

impl SyntaxError {
    fn new(message: impl Into<String>, range: std::ops::Range<usize>) -> Self {
        SyntaxError {
            message: message.into(),
            hint: None,
            range,
            incomplete: false,
        }
    }

    fn hint(self, hint: impl Into<String>) -> Self {
        SyntaxError {
            hint: Some(hint.into()),
            ..self
        }
    }
}

/// The statements of `text`, whose spans will carry the number `source`.
pub fn parse(text: &str, source: u32) -> Result<Vec<tree::Statement>, SyntaxError> {
    if u32::try_from(text.len()).is_err() {
        return Err(SyntaxError::new(
            "a script cannot be longer than 4 GB",
            0..0,
        ));
    }
    grammar::ProgramParser::new()
        .parse(source, sums::Sums::new(layout::Layout::new(text)))
        .map_err(|error| match error {
            ParseError::User { error } => error,
            ParseError::UnrecognizedToken {
                token: (start, token, end),
                expected,
            } => unexpected(text, start..end, &token, &expected),
            ParseError::ExtraToken {
                token: (start, token, end),
            } => unexpected(text, start..end, &token, &[]),
            ParseError::UnrecognizedEof { location, .. }
            | ParseError::InvalidToken { location } => SyntaxError {
                incomplete: true,
                ..SyntaxError::new(
                    "the input ends in the middle of a statement",
                    location..location,
                )
            },
        })
}

/// The tree of the [`PlainSum`] in some range of `text`.
fn parse_sum(text: &str, source: u32, range: std::ops::Range<usize>) -> tree::Expr {
    // Any line end in it was inside brackets, or after an operator.
    let tokens = layout::Layout::new(&text[range.clone()])
        .flatten()
        .filter(|lexeme| lexeme.1 != Token::End);
    let tokens =
        tokens.map(|(start, token, end)| Ok((range.start + start, token, range.start + end)));
    match grammar::ProgramParser::new()
        .parse(source, tokens)
        .ok()
        .and_then(|mut statements| statements.pop())
    {
        Some(tree::Statement {
            kind: tree::StatementKind::Expression(sum),
            ..
        }) => sum,
        _ => unreachable!("a plain sum is an expression"),
    }
}

fn unexpected(
    text: &str,
    range: std::ops::Range<usize>,
    token: &Token,
    expected: &[String],
) -> SyntaxError {
    let written = text[range.clone()].trim();
    let expects = |name: &str| expected.iter().any(|known| known.trim_matches('"') == name);
    let found = if written.is_empty() {
        "the end of the line".into()
    } else {
        format!("`{written}`")
    };
    let line = text[..range.start]
        .rsplit('\n')
        .next()
        .unwrap_or_default()
        .trim();
    let error = SyntaxError::new(format!("{found} was not expected here"), range);
    match token {
        _ if line == "groeb" => {
            error.hint("that is a command for the shell; leave this prompt with quit first")
        }
        _ if written == "mod" => {
            error.hint("the remainder is a % b, and a ring modulo p is ring R = GF(p)[x]")
        }
        Token::Name(_) | Token::Number(_) if matches!(line, "def" | "function" | "func") => {
            error.hint("a function is written fn name(a, b) { ... }")
        }
        Token::Name(_) if matches!(line, "let" | "var" | "poly" | "ideal" | "int" | "list") => {
            error.hint("names need no declaration: write f = x + 1, or I = ideal(f, g)")
        }
        Token::Name(_) if line.chars().all(char::is_alphabetic) && line.len() > 3 => {
            error.hint(format!("a call needs brackets: {line}({written})"))
        }
        Token::Name(_) | Token::Number(_) | Token::Scientific(_)
            if expects("*") && !expects("{") =>
        {
            let tail: String = line
                .chars()
                .rev()
                .take(24)
                .collect::<Vec<_>>()
                .into_iter()
                .rev()
                .collect();
            error.hint(format!(
                "to multiply, write {tail}*{written}; to list values, put a comma between them"
            ))
        }
        Token::Assign => {
            error.hint("compare with ==; an equation lhs = rhs goes inside a list, as in [x^2 = 1]")
        }
        Token::Slash if expects("Number") => error.hint("a comment starts with #"),
        _ if expects("{") => error.hint("a block in braces must follow, as in if a < b { ... }"),
        _ if expects("Number") => error.hint("a value is missing before it"),
        _ if expects("Name") && written.chars().all(char::is_alphabetic) && !written.is_empty() => {
            error.hint(format!("{written} is a keyword, so it cannot be a name"))
        }
        _ if expects("Name") => error.hint("a name is missing before it"),
        _ => error,
    }
}
