//! Between lexer and parser: decides which line ends end a statement and which braces open a record, writes out
//! implied multiplications, and matches brackets.

use super::lexer::{KEYWORDS, Token};
use super::{Symbol, SyntaxError};
use logos::Logos;
use std::collections::VecDeque;
use std::ops::Range;

const MAX_NESTING: usize = 1000;

pub struct Layout<'a> {
    text: &'a str,
    lexer: logos::Lexer<'a, Token>,
    /// Tokens that one token of the text has been expanded to.
    queue: VecDeque<(usize, Token, usize)>,
    open: Vec<(Token, Range<usize>)>,
    previous: Previous,
}

/// What matters about the last token.
#[derive(Clone, Copy, PartialEq)]
enum Previous {
    /// A number that ends at this position.
    Number(usize),
    /// Anything else that can end a statement.
    Complete,
    Return,
    Dot,
    Else,
    /// An operator, a comma, an opening bracket or a statement's end.
    Expecting,
}

impl<'a> Layout<'a> {
    pub fn new(text: &'a str) -> Self {
        Layout {
            text,
            lexer: Token::lexer(text),
            queue: VecDeque::new(),
            open: Vec::new(),
            previous: Previous::Expecting,
        }
    }

    fn ahead(&self) -> impl Iterator<Item = Token> + use<'a> {
        self.lexer
            .clone()
            .map_while(Result::ok)
            .filter(|token| !matches!(token, Token::Newline | Token::Comment))
    }

    fn ends_statement(&self) -> bool {
        let mut ahead = self.ahead();
        matches!(
            self.previous,
            Previous::Number(_) | Previous::Complete | Previous::Return
        ) && self
            .open
            .last()
            .is_none_or(|open| open.0 == Token::OpenBlock)
            && match ahead.next() {
                Some(Token::Else) => false,
                Some(Token::OpenBlock) => {
                    ahead.next() == Some(Token::CloseBrace) || ahead.next() == Some(Token::Colon)
                }
                _ => true,
            }
    }

    fn opens_record(&self) -> bool {
        let mut ahead = self.ahead();
        match ahead.next() {
            Some(Token::CloseBrace) => {
                matches!(self.previous, Previous::Expecting | Previous::Return)
            }
            _ => ahead.next() == Some(Token::Colon),
        }
    }

    fn bad_token(&self) -> SyntaxError {
        let written = self.lexer.slice();
        let range = self.lexer.span();
        let first = written.chars().next().unwrap_or(' ');
        let error = SyntaxError::new(
            format!("the character {first:?} has no meaning here"),
            range.start..range.start + first.len_utf8().min(written.len()),
        );
        match first {
            '"' | '“' | '„' => SyntaxError { message: "this string is never closed".into(), ..error }
                .hint("end it with \" on the same line"),
            '0'..='9' | '.' => SyntaxError::new("this number's exponent is beyond ±1000000", range),
            '\'' | '‘' | '’' | '`' => error.hint("strings take double quotes: \"text\""),
            '!' if self.previous != Previous::Expecting => error.hint("write factorial(n)"),
            '&' | '|' | '!' => error.hint("the logical operators are the words and, or, not"),
            '~' => error.hint("~ marks a rounded number in output; compute with the exact value that it came from"),
            '?' => error.hint("for help, write help or help(name)"),
            '…' => error.hint("a range is written with two dots: 1..10"),
            _ => error,
        }
    }

    fn close(&mut self, token: &Token, range: Range<usize>) -> Result<(), SyntaxError> {
        match (self.open.pop(), token) {
            (Some((Token::Open, _)), Token::Close)
            | (Some((Token::OpenSquare, _)), Token::CloseSquare) => Ok(()),
            (Some((Token::OpenBlock | Token::OpenRecord, _)), Token::CloseBrace) => Ok(()),
            (Some((_, opened)), _) => {
                let line = self.text[..range.start].matches('\n').count() + 1;
                let closer = &self.text[range];
                Err(SyntaxError::new(
                    format!(
                        "this `{}` is closed by `{closer}`, on line {line}",
                        &self.text[opened.clone()]
                    ),
                    opened,
                ))
            }
            (None, _) => Err(SyntaxError::new(
                format!("this `{}` closes no bracket", &self.text[range.clone()]),
                range,
            )),
        }
    }

    /// Queues what the next token of the text stands for, and tells whether there was one.
    fn advance(&mut self) -> Result<bool, SyntaxError> {
        let Some(token) = self.lexer.next() else {
            let Some((_, opened)) = self.open.pop() else {
                return Ok(false);
            };
            let error = SyntaxError::new(
                format!("this `{}` is never closed", &self.text[opened.clone()]),
                opened,
            );
            return Err(SyntaxError {
                incomplete: true,
                ..error
            });
        };
        let mut token = token.map_err(|()| self.bad_token())?;
        let Range { start, end } = self.lexer.span();
        let names_field = self.previous == Previous::Dot
            || self.lexer.remainder().starts_with(':')
                && self
                    .open
                    .last()
                    .is_some_and(|open| open.0 == Token::OpenRecord);
        match token {
            Token::Comment => return Ok(true),
            Token::Newline if self.previous == Previous::Expecting || !self.ends_statement() => {
                return Ok(true);
            }
            Token::Newline => token = Token::End,
            _ if names_field && KEYWORDS.contains(&self.lexer.slice()) => {
                token = Token::Name(Symbol::new(self.lexer.slice()))
            }
            Token::Name(_) | Token::Open if self.previous == Previous::Number(start) => {
                self.queue.push_back((start, Token::Times, start))
            }
            Token::Superscript(exponent) => {
                self.queue.push_back((start, Token::Caret, start));
                token = Token::Number(exponent);
            }
            Token::OpenBlock if self.opens_record() => token = Token::OpenRecord,
            Token::Close | Token::CloseSquare | Token::CloseBrace => {
                self.close(&token, start..end)?
            }
            _ => {}
        }
        if matches!(
            token,
            Token::Open | Token::OpenSquare | Token::OpenBlock | Token::OpenRecord
        ) {
            if self.open.len() == MAX_NESTING {
                return Err(SyntaxError::new(
                    format!("brackets are nested more than {MAX_NESTING} deep"),
                    start..end,
                ));
            }
            self.open.push((token.clone(), start..end));
        }
        self.previous = match token {
            Token::Number(_) | Token::Scientific(_) => Previous::Number(end),
            Token::Name(_)
            | Token::Text(_)
            | Token::True
            | Token::False
            | Token::Break
            | Token::Continue => Previous::Complete,
            Token::Close | Token::CloseSquare | Token::CloseBrace => Previous::Complete,
            Token::Return => Previous::Return,
            Token::Dot => Previous::Dot,
            Token::Else => Previous::Else,
            _ => Previous::Expecting,
        };
        self.queue.push_back((start, token, end));
        Ok(true)
    }
}

impl Iterator for Layout<'_> {
    type Item = super::sums::Lexeme;

    fn next(&mut self) -> Option<Self::Item> {
        while self.queue.is_empty() {
            match self.advance() {
                Ok(true) => {}
                Ok(false) => return None,
                Err(error) => return Some(Err(error)),
            }
        }
        self.queue.pop_front().map(Ok)
    }
}
