//! Gathers a long sum of plain terms, such as `3*x^2*y - 1/2*z + …`, into one token.
//!
//! A polynomial may be written out with millions of terms, and a tree for each would take thirty times the memory of
//! its text. Only the start of a sum is gathered. Sums are taken from the left, so that is an operand in its own right.

use super::lexer::Token;
use super::tree::Expr;
use super::{Span, Symbol, SyntaxError};
use crate::engine::arith::Rational;
use rustc_hash::FxHashMap;
use std::cell::OnceCell;
use std::collections::VecDeque;
use std::rc::Rc;

/// Shorter sums are left to the parser.
const FEWEST_TERMS: usize = 8;

pub type Lexeme = Result<(usize, Token, usize), SyntaxError>;

/// Terms that are each a number, perhaps over another, times powers of names.
#[derive(Debug, Default)]
pub struct PlainSum {
    pub names: Vec<Symbol>,
    /// Each term's coefficient, and how many of `powers` belong to it.
    pub terms: Vec<(Rational, u32)>,
    /// A position in `names`, and an exponent.
    pub powers: Vec<(u32, u32)>,
    range: std::ops::Range<usize>,
    tree: OnceCell<Expr>,
}

impl PartialEq for PlainSum {
    fn eq(&self, other: &Self) -> bool {
        self.range == other.range
    }
}

impl PlainSum {
    /// The same sum as an ordinary tree, for when it is no polynomial. `text` is the whole source of `span`.
    pub fn tree(&self, text: &str, span: Span) -> &Expr {
        self.tree
            .get_or_init(|| super::parse_sum(text, span.source, self.range.clone()))
    }
}

/// What the last token of a term was.
#[derive(Clone, Copy, PartialEq)]
enum Seen {
    Nothing,
    Sign,
    Numerator,
    Slash,
    Denominator,
    Times,
    Name,
    Caret,
    Exponent,
}

/// Passes tokens on, with one [`Token::Sum`] for each long plain sum.
pub struct Sums<I> {
    tokens: I,
    /// Tokens that have been read but are in no sum.
    queue: VecDeque<Lexeme>,
    /// Whether an expression may begin at the next token.
    at_start: bool,
    /// The name just passed on, or the one before `=`. `f = f + …` is left to the interpreter, which adds to `f` in place.
    last_name: Option<Symbol>,
    positions: FxHashMap<Symbol, u32>,
    sum: PlainSum,
}

impl<I: Iterator<Item = Lexeme>> Sums<I> {
    pub fn new(tokens: I) -> Self {
        Sums {
            tokens,
            queue: VecDeque::new(),
            at_start: true,
            last_name: None,
            positions: FxHashMap::default(),
            sum: PlainSum::default(),
        }
    }

    /// Reads up to the first token that no plain sum could have there.
    fn gather(&mut self) {
        let PlainSum {
            names,
            terms,
            powers,
            range,
            ..
        } = &mut self.sum;
        names.clear();
        terms.clear();
        powers.clear();
        self.positions.clear();
        let mut seen = Seen::Nothing;
        let mut negative = false;
        let mut coefficient = Rational::ONE;
        // The lengths of the lists, as of the last whole term.
        let mut whole = (0, 0);
        let mut last_end = 0;
        loop {
            let lexeme = self.tokens.next();
            let (start, token, end) = match &lexeme {
                Some(Ok((start, token, end))) => (*start, token, *end),
                Some(Err(_)) => (0, &Token::Comment, 0),
                None => (0, &Token::End, 0),
            };
            let is_whole = matches!(
                seen,
                Seen::Numerator | Seen::Denominator | Seen::Name | Seen::Exponent
            );
            if is_whole && ends_term(token) {
                let value = std::mem::replace(&mut coefficient, Rational::ONE);
                terms.push((
                    if negative { -&value } else { value },
                    (powers.len() - whole.1) as u32,
                ));
                (whole, range.end) = ((names.len(), powers.len()), last_end);
                if terms.len() >= FEWEST_TERMS {
                    self.queue.clear();
                }
            }
            if seen == Seen::Nothing {
                range.start = start;
            }
            let next = match (seen, token) {
                (_, Token::Plus | Token::Minus)
                    if is_whole || seen == Seen::Nothing && *token == Token::Minus =>
                {
                    negative = *token == Token::Minus;
                    Some(Seen::Sign)
                }
                (Seen::Nothing | Seen::Sign, Token::Number(number)) => {
                    coefficient = number.clone();
                    Some(Seen::Numerator)
                }
                (Seen::Numerator, Token::Slash) => Some(Seen::Slash),
                (Seen::Slash, Token::Number(number)) => number.inverse().map(|inverse| {
                    coefficient = &coefficient * &inverse;
                    Seen::Denominator
                }),
                (_, Token::Times) if is_whole => Some(Seen::Times),
                (Seen::Nothing, Token::Name(name)) if self.last_name == Some(*name) => None,
                (Seen::Nothing | Seen::Sign | Seen::Times, Token::Name(name)) => {
                    let position = *self.positions.entry(*name).or_insert_with(|| {
                        names.push(*name);
                        names.len() as u32 - 1
                    });
                    powers.push((position, 1));
                    Some(Seen::Name)
                }
                (Seen::Name, Token::Caret) => Some(Seen::Caret),
                (Seen::Caret, Token::Number(number)) => {
                    let exponent = number.to_i64().and_then(|e| u32::try_from(e).ok());
                    powers.last_mut().zip(exponent).map(|(power, exponent)| {
                        power.1 = exponent;
                        Seen::Exponent
                    })
                }
                _ => None,
            };
            self.queue.extend(lexeme);
            let Some(next) = next else { break };
            (seen, last_end) = (next, end);
        }
        if terms.len() >= FEWEST_TERMS {
            names.truncate(whole.0);
            powers.truncate(whole.1);
            let sum = std::mem::take(&mut self.sum);
            let range = sum.range.clone();
            self.queue
                .push_front(Ok((range.start, Token::Sum(Rc::new(sum)), range.end)));
        }
    }
}

fn ends_term(token: &Token) -> bool {
    use Token::*;
    matches!(
        token,
        Plus | Minus | End | Comma | Close | CloseSquare | CloseBrace
    )
}

fn precedes_expression(token: &Token) -> bool {
    use Token::*;
    matches!(
        token,
        End | Comma | Colon | Open | OpenSquare | Assign | PlusAssign | MinusAssign | Equal
    )
}

impl<I: Iterator<Item = Lexeme>> Iterator for Sums<I> {
    type Item = Lexeme;

    fn next(&mut self) -> Option<Lexeme> {
        if self.queue.is_empty() && self.at_start {
            self.gather();
        }
        let lexeme = self.queue.pop_front().or_else(|| self.tokens.next());
        self.at_start = matches!(&lexeme, Some(Ok((_, token, _))) if precedes_expression(token));
        self.last_name = match &lexeme {
            Some(Ok((_, Token::Name(name), _))) => Some(*name),
            Some(Ok((_, Token::Assign, _))) => self.last_name,
            _ => None,
        };
        lexeme
    }
}

#[cfg(test)]
mod tests {
    /// In brackets of its own, no term is gathered.
    #[test]
    fn a_gathered_sum_is_what_its_terms_add_up_to() {
        let mut rng = fastrand::Rng::with_seed(1);
        let plain = [
            "3",
            "x",
            "2/3*x^2*y",
            "y*x*y^0",
            "7x",
            "1.5*y^3",
            "x^2147483647",
            "0*y",
        ];
        let odd = [
            "c",
            "c*x",
            "x/2",
            "2^3",
            "x^2^2",
            "x^-1",
            "7/7*x",
            "1/0",
            "x^2147483647*x",
            "w",
            "x % 2",
            "-x",
            "L[1]",
        ];
        for round in 0..400 {
            let mut gathered = String::new();
            let mut bracketed = String::new();
            for i in 0..rng.usize(6..20) {
                let sign = if i == 0 { ["", "-"] } else { [" +\n", " - "] }[rng.usize(..2)];
                let term = if rng.usize(..24) == 0 {
                    odd[rng.usize(..odd.len())]
                } else {
                    plain[rng.usize(..plain.len())]
                };
                gathered += &format!("{sign}{term}");
                bracketed += &format!("{sign}({term})");
            }
            let start = [
                "ring QQ[x, y]",
                "ring GF(7)[y, x], lex",
                "ring QQ[x]; y = 2",
            ][round % 3];
            let [a, b] = [&gathered, &bracketed].map(|sum| {
                let script = format!("{start}; c = 5; L = [4]; f = {sum}\nprint(f, [{sum}, 1])");
                crate::run(&script, &crate::Monitor::default())
                    .map_err(|error| error.to_string().lines().next().map(String::from))
            });
            assert_eq!(a, b, "{start}; {gathered}");
        }
    }
}
