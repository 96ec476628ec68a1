//! From text to a tree.
//!
//! Tokens pass from the `lexer` through `layout`, which decides what a line end and a brace mean and supplies implied
//! products, and through `sums`, to the grammar. So the grammar needs no context.

mod hints;
mod layout;
pub mod lexer;
mod sums;
mod symbol;
pub mod tree;

pub use sums::PlainSum;
pub use symbol::Symbol;

use hints::unexpected;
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
