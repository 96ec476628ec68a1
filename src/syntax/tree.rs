//! The syntax tree.

use super::{Span, Symbol};
use crate::engine::arith::{AnyField, Field, Rational, Scalar};
use std::rc::Rc;

#[derive(Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum StatementKind {
    Expression(Expr),
    Assign(Expr, Expr),
    Update(Expr, Operator, Expr),
    /// The name, the field with its variables, and the order.
    Ring(Option<Symbol>, Expr, Option<Expr>),
    Use(Expr),
    Import(Expr),
    Function(Rc<Function>),
    For(Pattern, Expr, Vec<Statement>),
    While(Expr, Vec<Statement>),
    Return(Option<Expr>),
    Break,
    Continue,
}

#[derive(Debug)]
pub struct Expr {
    pub kind: Kind,
    pub span: Span,
}

#[derive(Debug)]
pub enum Kind {
    Number(Rational),
    Scientific(Rational),
    Text(Rc<str>),
    Truth(bool),
    Name(Symbol),
    List(Vec<Expr>),
    Tuple(Vec<Expr>),
    Record(Vec<(Symbol, Expr)>),
    Comprehension(Box<Expr>, Vec<Clause>),
    Function(Rc<Function>),
    /// Operators of one precedence, applied from the left.
    Chain(Box<Expr>, Vec<(Operator, Expr)>),
    Negative(Box<Expr>),
    Power(Box<[Expr; 2]>),
    Range(Box<[Expr; 2]>),
    Compare(Relation, Box<[Expr; 2]>),
    Not(Box<Expr>),
    And(Box<[Expr; 2]>),
    Or(Box<[Expr; 2]>),
    Call(Box<Expr>, Vec<Argument>),
    Index(Box<Expr>, Vec<Expr>),
    Field(Box<Expr>, Symbol),
    If(Box<Branches>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    In,
    NotIn,
}

#[derive(Debug)]
pub struct Branches {
    pub condition: Expr,
    pub then: Vec<Statement>,
    pub otherwise: Vec<Statement>,
}

#[derive(Debug)]
pub struct Function {
    pub name: Option<Symbol>,
    pub parameters: Vec<Parameter>,
    pub body: Vec<Statement>,
    /// From `fn` to the end of the parameters.
    pub head: Span,
}

#[derive(Debug)]
pub struct Parameter {
    pub name: Symbol,
    pub default: Option<Expr>,
}

#[derive(Debug)]
pub struct Argument {
    /// What stands before `=`. Anything but a name is a mistake, which the interpreter explains.
    pub label: Option<Expr>,
    pub value: Expr,
}

#[derive(Debug)]
pub enum Pattern {
    Name(Symbol),
    Tuple(Vec<Pattern>),
}

#[derive(Debug)]
pub enum Clause {
    For(Pattern, Expr),
    If(Expr),
}

impl Expr {
    pub fn chain(first: Expr, mut rest: Vec<(Operator, Expr)>, span: Span) -> Expr {
        rest.shrink_to_fit();
        if rest.is_empty() { first } else { Expr { kind: Kind::Chain(Box::new(first), rest), span } }
    }

    pub fn as_name(&self) -> Option<Symbol> {
        if let Kind::Name(name) = self.kind { Some(name) } else { None }
    }

    /// Whether this is a number, perhaps with a sign or a power.
    pub fn is_constant(&self) -> bool {
        match &self.kind {
            Kind::Negative(operand) => matches!(operand.kind, Kind::Number(_)),
            Kind::Power(operands) => operands.iter().all(|operand| matches!(operand.kind, Kind::Number(_))),
            kind => matches!(kind, Kind::Number(_)),
        }
    }

    /// Reads a product of numbers and of powers of variables, the bulk of any long polynomial, without building a
    /// polynomial for each factor. Adds to `exponents` and returns the coefficient; `None` for any other expression.
    pub fn as_term(
        &self,
        variable: &impl Fn(Symbol) -> Option<usize>,
        field: &AnyField,
        exponents: &mut [u32],
    ) -> Option<Scalar> {
        let mut raise = |name: Symbol, by: i64| {
            let exponent = &mut exponents[variable(name)?];
            *exponent = i32::try_from(by.checked_add((*exponent).into())?).ok().filter(|_| by >= 0)? as u32;
            Some(Scalar::ONE)
        };
        match &self.kind {
            Kind::Number(number) => field.import(&number.clone().into()),
            Kind::Name(name) => raise(*name, 1),
            Kind::Power(operands) => match (&operands[0].kind, &operands[1].kind) {
                (Kind::Name(name), Kind::Number(exponent)) => raise(*name, exponent.to_i64()?),
                _ => None,
            },
            Kind::Negative(inner) if !matches!(inner.kind, Kind::Negative(_)) => {
                inner.as_term(variable, field, exponents).map(|c| field.neg(&c))
            }
            Kind::Chain(first, rest) => {
                rest.iter().try_fold(first.as_term(variable, field, exponents)?, |product, (operator, factor)| {
                    let value = factor.as_term(variable, field, exponents)?;
                    match (operator, &factor.kind) {
                        (Operator::Multiply, _) if value.is_one() => Some(product),
                        (Operator::Multiply, _) => Some(field.mul(&product, &value)),
                        (Operator::Divide, Kind::Number(_)) if !value.is_zero() => Some(field.div(&product, &value)),
                        _ => None,
                    }
                })
            }
            _ => None,
        }
    }
}

impl Argument {
    pub fn new(left: Expr, right: Option<Expr>) -> Self {
        match right {
            Some(value) => Argument { label: Some(left), value },
            None => Argument { label: None, value: left },
        }
    }
}
