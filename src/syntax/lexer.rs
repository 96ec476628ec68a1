//! The tokens, including the spellings that come with text pasted from a document.

use super::{PlainSum, Symbol};
use crate::engine::arith::Rational;
use logos::Logos;
use std::rc::Rc;

pub const KEYWORDS: [&str; 17] = [
    "and", "break", "continue", "else", "false", "fn", "for", "if", "import", "in", "not", "or",
    "return", "ring", "true", "use", "while",
];

#[derive(Logos, Clone, Debug, PartialEq)]
#[logos(skip r"[ \t\r\x0c\u{a0}\u{2000}-\u{200b}\u{202f}\u{3000}\u{feff}]+")]
pub enum Token {
    #[regex(r"[0-9]+|[0-9]*\.[0-9]+", |lexer| Rational::from_decimal(lexer.slice()))]
    Number(Rational),
    /// Apart from other numbers because `2e3` could also be a product.
    #[regex(r"([0-9]+|[0-9]*\.[0-9]+)[eE][-+−]?[0-9]+", |lexer| Rational::from_decimal(&lexer.slice().replace('−', "-")))]
    Scientific(Rational),
    #[regex(r"⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+", superscript)]
    Superscript(Rational),
    #[regex(r#""([^"\\\n]|\\.)*""#, text)]
    #[regex(r#"[“„][^“”"\n]*[”“"]"#, text)]
    Text(Rc<str>),
    #[regex(r"[_\p{XID_Start}][\p{XID_Continue}₀-₉&&[^·]]*", name)]
    Name(Symbol),
    #[regex(r"#[^\n]*", allow_greedy = true)]
    Comment,
    #[token("\n")]
    Newline,
    #[token(";")]
    End,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token("[")]
    OpenSquare,
    #[token("]")]
    CloseSquare,
    #[token("{")]
    OpenBlock,
    OpenRecord,
    Sum(Rc<PlainSum>),
    #[token("}")]
    CloseBrace,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
    #[token(".")]
    Dot,
    #[token("..")]
    Dots,
    #[token("+")]
    Plus,
    #[regex("[-−–‐‑]")]
    Minus,
    #[regex("[*·×⋅∗]")]
    Times,
    #[regex("[/÷⁄∕]")]
    Slash,
    #[token("%")]
    Percent,
    #[token("^")]
    #[token("**")]
    Caret,
    #[token("=")]
    Assign,
    #[token("+=")]
    PlusAssign,
    #[regex("[-−]=")]
    MinusAssign,
    #[token("*=")]
    TimesAssign,
    #[token("/=")]
    SlashAssign,
    #[token("==")]
    Equal,
    #[regex("!=|≠")]
    Unequal,
    #[token("<")]
    Less,
    #[regex("<=|≤")]
    AtMost,
    #[token(">")]
    Greater,
    #[regex(">=|≥")]
    AtLeast,
    #[token("and")]
    And,
    #[token("break")]
    Break,
    #[token("continue")]
    Continue,
    #[token("else")]
    Else,
    #[token("false")]
    False,
    #[token("fn")]
    Fn,
    #[token("for")]
    For,
    #[token("if")]
    If,
    #[token("import")]
    Import,
    #[token("in")]
    In,
    #[token("not")]
    Not,
    #[token("or")]
    Or,
    #[token("return")]
    Return,
    #[token("ring")]
    Ring,
    #[token("true")]
    True,
    #[token("use")]
    Use,
    #[token("while")]
    While,
}

/// Whether `text` is one name, exactly as a script would write it.
pub fn is_name(text: &str) -> bool {
    matches!(Token::lexer(text).next(), Some(Ok(Token::Name(name))) if name.as_str() == text)
}

fn with_plain_digits(text: &str, digits: &str) -> String {
    text.chars()
        .map(|c| {
            digits
                .chars()
                .position(|digit| digit == c)
                .map_or(c, |value| char::from(b'0' + value as u8))
        })
        .collect()
}

/// `x₁` is `x1`.
fn name(lexer: &mut logos::Lexer<Token>) -> Symbol {
    if lexer.slice().is_ascii() {
        Symbol::new(lexer.slice())
    } else {
        Symbol::new(&with_plain_digits(lexer.slice(), "₀₁₂₃₄₅₆₇₈₉"))
    }
}

fn superscript(lexer: &mut logos::Lexer<Token>) -> Option<Rational> {
    Rational::from_decimal(&with_plain_digits(
        &lexer.slice().replace('⁻', "-"),
        "⁰¹²³⁴⁵⁶⁷⁸⁹",
    ))
}

/// A backslash before anything but `n`, `t`, `"` or itself stands for itself, as in a Windows path or in LaTeX.
fn text(lexer: &mut logos::Lexer<Token>) -> Rc<str> {
    let mut inner = lexer.slice().chars();
    let mut text = String::new();
    inner.next();
    inner.next_back();
    let mut inner = inner.peekable();
    while let Some(c) = inner.next() {
        text.push(
            match inner.next_if(|next| c == '\\' && "nt\"\\".contains(*next)) {
                Some('n') => '\n',
                Some('t') => '\t',
                escaped => escaped.unwrap_or(c),
            },
        );
    }
    text.into()
}
