//! Between lexer and parser: decides which line ends end a statement and which braces open a record, writes out
//! implied multiplications, and matches brackets.

use super::lexer::{KEYWORDS, Token};
use super::{Symbol, SyntaxError, hints};
use logos::Logos;
use std::collections::VecDeque;
use std::ops::Range;

const MAX_NESTING: usize = 1000;

pub struct Layout<'a> {
    text: &'a str,
    lexer: logos::Lexer<'a, Token>,
    /// Tokens that one token of the text has been expanded to.
    queue: VecDeque<(usize, Token, usize)>,
    open: Vec<Bracket>,
    previous: Previous,
}

struct Bracket {
    token: Token,
    range: Range<usize>,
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

    /// Whether the line end that has just been read does.
    fn ends_statement(&self) -> bool {
        let is_complete = matches!(
            self.previous,
            Previous::Number(_) | Previous::Complete | Previous::Return
        );
        let is_in_brackets = self
            .open
            .last()
            .is_some_and(|open| open.token != Token::OpenBlock);
        if !is_complete || is_in_brackets {
            return false;
        }
        let mut ahead = self.ahead();
        match ahead.next() {
            Some(Token::Else) => false,
            // A record begins a new statement, and a block belongs to this one.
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

    fn open(&mut self, token: &Token, range: Range<usize>) -> Result<(), SyntaxError> {
        if self.open.len() == MAX_NESTING {
            let message = format!("brackets are nested more than {MAX_NESTING} deep");
            return Err(SyntaxError::new(message, range));
        }
        self.open.push(Bracket {
            token: token.clone(),
            range,
        });
        Ok(())
    }

    fn close(&mut self, token: &Token, range: Range<usize>) -> Result<(), SyntaxError> {
        let closer = &self.text[range.clone()];
        let Some(open) = self.open.pop() else {
            return Err(SyntaxError::new(
                format!("this `{closer}` closes no bracket"),
                range,
            ));
        };
        let wanted = match open.token {
            Token::Open => Token::Close,
            Token::OpenSquare => Token::CloseSquare,
            _ => Token::CloseBrace,
        };
        if *token == wanted {
            return Ok(());
        }
        let opener = &self.text[open.range.clone()];
        let line = self.text[..range.start].matches('\n').count() + 1;
        let message = format!("this `{opener}` is closed by `{closer}`, on line {line}");
        Err(SyntaxError::new(message, open.range))
    }

    fn require_all_closed(&mut self) -> Result<(), SyntaxError> {
        let Some(open) = self.open.pop() else {
            return Ok(());
        };
        let message = format!("this `{}` is never closed", &self.text[open.range.clone()]);
        Err(SyntaxError {
            incomplete: true,
            ..SyntaxError::new(message, open.range)
        })
    }

    /// Whether the word that has just been read does, so that it may be a keyword too.
    fn names_field(&self) -> bool {
        let is_in_record = self
            .open
            .last()
            .is_some_and(|open| open.token == Token::OpenRecord);
        self.previous == Previous::Dot || is_in_record && self.lexer.remainder().starts_with(':')
    }

    /// Queues what the next token of the text stands for, and tells whether there was one.
    fn advance(&mut self) -> Result<bool, SyntaxError> {
        let Some(token) = self.lexer.next() else {
            return self.require_all_closed().map(|()| false);
        };
        let mut token = token.map_err(|()| hints::bad_token(self.text, self.lexer.span()))?;
        let Range { start, end } = self.lexer.span();
        match token {
            Token::Comment => return Ok(true),
            Token::Newline if self.previous == Previous::Expecting || !self.ends_statement() => {
                return Ok(true);
            }
            Token::Newline => token = Token::End,
            _ if self.names_field() && KEYWORDS.contains(&self.lexer.slice()) => {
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
            self.open(&token, start..end)?;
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
