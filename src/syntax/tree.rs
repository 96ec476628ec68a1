//! The syntax tree.

use super::{PlainSum, Span, Symbol};
use crate::engine::arith::Rational;
use std::cell::Cell;
use std::iter::once;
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
    /// With its brackets, if it has any.
    pub span: Span,
    pub is_bracketed: bool,
    /// Cleared by the interpreter once the value has been anything else.
    pub may_be_small_integer: Cell<bool>,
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
    Sum(Rc<PlainSum>),
    Negative(Box<Expr>),
    Power(Box<[Expr; 2]>),
    Range(Box<[Expr; 2]>),
    Compare(Relation, Box<[Expr; 2]>),
    /// Two or more relations in a row, as in `0 < x < 1`. Only `solve` reads these.
    Comparisons(Box<Expr>, Vec<(Relation, Expr)>),
    /// `lhs = rhs`, inside a list.
    Equation(Box<[Expr; 2]>),
    /// A divisor or an exponent such as `f(a)`, which is ambiguous if it turns out to be a product.
    /// The span begins at the left operand.
    Tight(Box<Expr>, Span),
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
    /// What stands before `=`: a parameter's name, or the left side of an equation.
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

impl Kind {
    pub fn power(base: Expr, exponent: Expr) -> Kind {
        let exponent = exponent.tight_after(base.span);
        Kind::Power(Box::new([base, exponent]))
    }

    /// `rest` is not empty.
    pub fn comparison(first: Expr, mut rest: Vec<(Relation, Expr)>) -> Kind {
        if rest.len() > 1 {
            return Kind::Comparisons(Box::new(first), rest);
        }
        let (relation, second) = rest.remove(0);
        Kind::Compare(relation, Box::new([first, second]))
    }
}

impl Expr {
    pub fn new(kind: Kind, span: Span) -> Expr {
        Expr {
            kind,
            span,
            is_bracketed: false,
            may_be_small_integer: Cell::new(true),
        }
    }

    pub fn chain(first: Expr, rest: Vec<(Operator, Expr)>, span: Span) -> Expr {
        if rest.is_empty() {
            return first;
        }
        let marked = |(operator, operand): (Operator, Expr)| match operator {
            Operator::Divide | Operator::Remainder => (operator, operand.tight_after(first.span)),
            _ => (operator, operand),
        };
        let mut rest: Vec<_> = rest.into_iter().map(marked).collect();
        rest.shrink_to_fit();
        Expr::new(Kind::Chain(Box::new(first), rest), span)
    }

    /// This divisor or exponent, marked if it could be a product.
    fn tight_after(self, left: Span) -> Expr {
        let unsigned = self.without_signs();
        let call = match &unsigned.kind {
            Kind::Power(operands) => &operands[0],
            _ => unsigned,
        };
        if unsigned.is_bracketed || call.is_bracketed || !matches!(call.kind, Kind::Call(..)) {
            return self;
        }
        let span = self.span;
        Expr::new(Kind::Tight(Box::new(self), left.to(span)), span)
    }

    /// The expressions directly inside this one that are evaluated in the same scope, from the left.
    pub fn operands(&self) -> Vec<&Expr> {
        match &self.kind {
            Kind::Number(_)
            | Kind::Scientific(_)
            | Kind::Text(_)
            | Kind::Truth(_)
            | Kind::Name(_)
            | Kind::Sum(_)
            | Kind::Comprehension(..)
            | Kind::Function(_) => Vec::new(),
            Kind::List(items) | Kind::Tuple(items) => items.iter().collect(),
            Kind::Record(fields) => fields.iter().map(|(_, field)| field).collect(),
            Kind::Chain(first, rest) => once(&**first)
                .chain(rest.iter().map(|(_, next)| next))
                .collect(),
            Kind::Comparisons(first, rest) => once(&**first)
                .chain(rest.iter().map(|(_, next)| next))
                .collect(),
            Kind::Negative(only)
            | Kind::Not(only)
            | Kind::Tight(only, _)
            | Kind::Field(only, _) => vec![only],
            Kind::Power(pair)
            | Kind::Range(pair)
            | Kind::Compare(_, pair)
            | Kind::Equation(pair)
            | Kind::And(pair)
            | Kind::Or(pair) => pair.iter().collect(),
            Kind::Call(callee, arguments) => once(&**callee)
                .chain(arguments.iter().map(|argument| &argument.value))
                .collect(),
            Kind::Index(value, indices) => once(&**value).chain(indices).collect(),
            Kind::If(branches) => vec![&branches.condition],
        }
    }

    /// What follows any minus signs.
    pub fn without_signs(&self) -> &Expr {
        let mut expr = self;
        while let (Kind::Negative(operand), false) = (&expr.kind, expr.is_bracketed) {
            expr = operand;
        }
        expr
    }

    pub fn as_name(&self) -> Option<Symbol> {
        if let Kind::Name(name) = self.kind {
            Some(name)
        } else {
            None
        }
    }

    /// Whether this is a number, perhaps with a sign or a power.
    pub fn is_constant(&self) -> bool {
        match &self.kind {
            Kind::Negative(operand) => matches!(operand.kind, Kind::Number(_)),
            Kind::Power(operands) => operands
                .iter()
                .all(|operand| matches!(operand.kind, Kind::Number(_))),
            kind => matches!(kind, Kind::Number(_)),
        }
    }
}

impl Pattern {
    pub fn binds(&self, name: Symbol) -> bool {
        match self {
            Pattern::Name(own) => *own == name,
            Pattern::Tuple(parts) => parts.iter().any(|part| part.binds(name)),
        }
    }
}

impl Argument {
    /// Whether it gives one of these parameters by name.
    pub fn is_named(&self, parameters: &[&str]) -> bool {
        let name = self.label.as_ref().and_then(Expr::as_name);
        name.is_some_and(|name| parameters.contains(&name.as_str()))
    }

    /// With its label.
    pub fn span(&self) -> Span {
        let start = self.label.as_ref().unwrap_or(&self.value);
        start.span.to(self.value.span)
    }

    pub fn new(left: Expr, right: Option<Expr>) -> Self {
        match right {
            Some(value) => Argument {
                label: Some(left),
                value,
            },
            None => Argument {
                label: None,
                value: left,
            },
        }
    }
}
