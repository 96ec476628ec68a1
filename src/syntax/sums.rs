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
use std::ops::Range;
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
    range: Range<usize>,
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
#[derive(Clone, Copy, Default, PartialEq)]
enum Seen {
    #[default]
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
    draft: Draft,
}

impl<I: Iterator<Item = Lexeme>> Sums<I> {
    pub fn new(tokens: I) -> Self {
        Sums {
            tokens,
            queue: VecDeque::new(),
            at_start: true,
            last_name: None,
            draft: Draft::default(),
        }
    }

    /// Reads up to the first token that no plain sum could have there.
    fn gather(&mut self) {
        self.draft.restart();
        loop {
            let lexeme = self.tokens.next();
            let terms = self.draft.sum.terms.len();
            let goes_on = match &lexeme {
                Some(Ok((start, token, end))) => {
                    self.draft.take(token, *start..*end, self.last_name)
                }
                Some(Err(_)) => false,
                None => self.draft.take(&Token::End, 0..0, None),
            };
            // The tokens of whole terms are no longer needed once they are enough for a sum.
            if self.draft.sum.terms.len() > terms.max(FEWEST_TERMS - 1) {
                self.queue.clear();
            }
            self.queue.extend(lexeme);
            if !goes_on {
                break;
            }
        }
        if self.draft.sum.terms.len() >= FEWEST_TERMS {
            let sum = self.draft.finish();
            let Range { start, end } = sum.range;
            self.queue
                .push_front(Ok((start, Token::Sum(Rc::new(sum)), end)));
        }
    }
}

/// A sum that is being read. Its last term may turn out not to be plain.
#[derive(Default)]
struct Draft {
    sum: PlainSum,
    /// Of the sum's names.
    positions: FxHashMap<Symbol, u32>,
    seen: Seen,
    is_negative: bool,
    /// `None` until the term has a number.
    coefficient: Option<Rational>,
    /// How many names and powers belong to whole terms.
    whole_names: usize,
    whole_powers: usize,
    /// Where the last token ended.
    end: usize,
}

impl Draft {
    /// Keeps the memory, since every expression begins a draft.
    fn restart(&mut self) {
        self.sum.names.clear();
        self.sum.terms.clear();
        self.sum.powers.clear();
        self.positions.clear();
        self.seen = Seen::Nothing;
        self.is_negative = false;
        self.coefficient = None;
        self.whole_names = 0;
        self.whole_powers = 0;
    }

    fn finish(&mut self) -> PlainSum {
        self.sum.names.truncate(self.whole_names);
        self.sum.powers.truncate(self.whole_powers);
        std::mem::take(&mut self.sum)
    }

    fn may_end_term(&self) -> bool {
        matches!(
            self.seen,
            Seen::Numerator | Seen::Denominator | Seen::Name | Seen::Exponent
        )
    }

    /// Tells whether a plain sum can go on with this token. It cannot begin with `excluded`.
    fn take(&mut self, token: &Token, range: Range<usize>, excluded: Option<Symbol>) -> bool {
        if self.may_end_term() && ends_term(token) {
            self.end_term();
        }
        if self.seen == Seen::Nothing {
            self.sum.range.start = range.start;
        }
        let Some(seen) = self.step(token, excluded) else {
            return false;
        };
        self.seen = seen;
        self.end = range.end;
        true
    }

    fn end_term(&mut self) {
        let size = self.coefficient.take().unwrap_or(Rational::ONE);
        let coefficient = if self.is_negative { -&size } else { size };
        let powers = self.sum.powers.len() - self.whole_powers;
        self.sum.terms.push((coefficient, powers as u32));
        self.whole_names = self.sum.names.len();
        self.whole_powers = self.sum.powers.len();
        self.sum.range.end = self.end;
    }

    fn step(&mut self, token: &Token, excluded: Option<Symbol>) -> Option<Seen> {
        let may_end_term = self.may_end_term();
        Some(match (self.seen, token) {
            (Seen::Nothing, Token::Minus) => {
                self.is_negative = true;
                Seen::Sign
            }
            (_, Token::Plus | Token::Minus) if may_end_term => {
                self.is_negative = *token == Token::Minus;
                Seen::Sign
            }
            (Seen::Nothing | Seen::Sign, Token::Number(number)) => {
                self.coefficient = Some(number.clone());
                Seen::Numerator
            }
            (Seen::Numerator, Token::Slash) => Seen::Slash,
            (Seen::Slash, Token::Number(number)) => {
                self.coefficient = Some(self.coefficient.as_ref()? * &number.inverse()?);
                Seen::Denominator
            }
            (_, Token::Times) if may_end_term => Seen::Times,
            (Seen::Nothing, Token::Name(name)) if excluded == Some(*name) => return None,
            (Seen::Nothing | Seen::Sign | Seen::Times, Token::Name(name)) => {
                let names = &mut self.sum.names;
                let position = *self.positions.entry(*name).or_insert_with(|| {
                    names.push(*name);
                    names.len() as u32 - 1
                });
                self.sum.powers.push((position, 1));
                Seen::Name
            }
            (Seen::Name, Token::Caret) => Seen::Caret,
            (Seen::Caret, Token::Number(number)) => {
                let (_, exponent) = self.sum.powers.last_mut()?;
                *exponent = u32::try_from(number.to_i64()?).ok()?;
                Seen::Exponent
            }
            _ => return None,
        })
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
