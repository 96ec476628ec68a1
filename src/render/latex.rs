//! Values as LaTeX, for math mode with `amsmath` and `amssymb`.

use super::text::text;
use crate::engine::arith::{AnyField, Field};
use crate::engine::{Monitor, quotient_ring};
use crate::value::{Outcome, Style, Value};

const GREEK: [(char, &str); 34] = [
    ('α', "alpha"),
    ('β', "beta"),
    ('γ', "gamma"),
    ('δ', "delta"),
    ('ε', "varepsilon"),
    ('ζ', "zeta"),
    ('η', "eta"),
    ('θ', "theta"),
    ('ι', "iota"),
    ('κ', "kappa"),
    ('λ', "lambda"),
    ('μ', "mu"),
    ('ν', "nu"),
    ('ξ', "xi"),
    ('π', "pi"),
    ('ρ', "rho"),
    ('σ', "sigma"),
    ('τ', "tau"),
    ('υ', "upsilon"),
    ('φ', "varphi"),
    ('χ', "chi"),
    ('ψ', "psi"),
    ('ω', "omega"),
    ('Γ', "Gamma"),
    ('Δ', "Delta"),
    ('Θ', "Theta"),
    ('Λ', "Lambda"),
    ('Ξ', "Xi"),
    ('Π', "Pi"),
    ('Σ', "Sigma"),
    ('Υ', "Upsilon"),
    ('Φ', "Phi"),
    ('Ψ', "Psi"),
    ('Ω', "Omega"),
];

fn greek(c: char) -> Option<&'static str> {
    GREEK
        .iter()
        .find(|letter| letter.0 == c)
        .map(|letter| letter.1)
}

/// Any text, safe for text mode.
pub fn escaped(text: &str) -> String {
    let escape = |c: char| match c {
        '\\' => r"\textbackslash{}".into(),
        '^' => r"\textasciicircum{}".into(),
        '~' => r"\textasciitilde{}".into(),
        '<' | '>' | '|' => format!(r"\ensuremath{{{c}}}"),
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
        '…' => r"\dots{}".into(),
        _ if c.is_control() => " ".into(),
        _ => greek(c).map_or(c.to_string(), |name| format!(r"\ensuremath{{\{name}}}")),
    };
    text.chars().map(escape).collect()
}

/// `x12` becomes `x_{12}`.
fn name(name: &str) -> String {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let index = &name[stem.len()..];
    let stem = if stem.len() < name.len() {
        stem.trim_end_matches('_')
    } else {
        stem
    };
    let letters: Vec<char> = stem.chars().collect();
    let stem = match (&letters[..], letters.first().copied().and_then(greek)) {
        ([letter], _) if letter.is_ascii_alphabetic() => stem.into(),
        ([_], Some(name)) => format!("{{\\{name}}}"),
        _ if GREEK.iter().any(|letter| letter.1 == stem) => format!("{{\\{stem}}}"),
        _ => format!(r"\text{{\textit{{{}}}}}", escaped(stem)),
    };
    if index.is_empty() {
        stem
    } else {
        format!("{stem}_{{{index}}}")
    }
}

fn take<'a>(rest: &mut &'a str, belongs: impl Fn(char) -> bool) -> &'a str {
    let (taken, left) = rest.split_at(rest.find(|c| !belongs(c)).unwrap_or(rest.len()));
    *rest = left;
    taken
}

/// Typesets mathematics that is written as groeb prints it.
pub fn formula(mut rest: &str) -> String {
    let mut output = String::new();
    let is_digit = |c: char| c.is_ascii_digit();
    while let Some(first) = rest.chars().next() {
        let mut piece = if is_digit(first) {
            let mut number = take(&mut rest, |c| is_digit(c) || c == '.').to_string();
            if let Some(exponent) = rest.strip_prefix('e') {
                rest = exponent;
                number += &format!(
                    r" \cdot 10^{{{}}}",
                    take(&mut rest, |c| is_digit(c) || c == '-')
                );
            }
            number
        } else if let Some((radicand, left)) = rest
            .strip_prefix("sqrt(")
            .and_then(|inner| inner.split_once(')'))
        {
            rest = left;
            format!(r"\sqrt{{{radicand}}}")
        } else if first.is_alphabetic() || first == '_' {
            name(take(&mut rest, |c| c.is_alphanumeric() || c == '_'))
        } else {
            rest = &rest[first.len_utf8()..];
            match first {
                '^' => format!("^{{{}}}", take(&mut rest, is_digit)),
                '*' => " ".into(),
                '·' => r" \cdot ".into(),
                '~' => r"{\approx}".into(),
                '…' => r"\dots ".into(),
                '{' | '}' | '#' | '$' | '%' | '&' => format!("\\{first}"),
                _ => first.into(),
            }
        };
        if let Some(below) = rest
            .strip_prefix('/')
            .filter(|below| below.starts_with(is_digit) && !piece.starts_with(['^', ')']))
        {
            rest = below;
            piece = format!(r"\frac{{{piece}}}{{{}}}", take(&mut rest, is_digit));
        }
        output += &piece;
    }
    output
}

fn field(field: &AnyField) -> String {
    field.size().map_or(r"\mathbb{Q}".into(), |size| {
        format!(r"\mathbb{{F}}_{{{size}}}")
    })
}

pub fn latex(value: &Value, monitor: &Monitor) -> Outcome<String> {
    monitor.check()?;
    let joined = |value: &Value, separator: &str| -> Outcome<String> {
        Ok(value
            .items()?
            .iter()
            .map(|item| latex(item, monitor))
            .collect::<Outcome<Vec<_>>>()?
            .join(separator))
    };
    Ok(match value {
        Value::Number(_)
        | Value::Element(_)
        | Value::Algebraic(_)
        | Value::Branch(_)
        | Value::Polynomial(_) => formula(&text(value, monitor)?),
        Value::Fraction(fraction) => {
            let [above, below] = fraction
                .as_written()
                .map(|part| latex(&part.into(), monitor));
            format!(r"\frac{{{}}}{{{}}}", above?, below?)
        }
        Value::Field(own) => field(own),
        Value::Ring(ring) if ring.relations().is_some() => {
            let basis = ring.relations().expect("it has just been seen");
            let ambient = latex(&basis.ring.clone().into(), monitor)?;
            let relations = joined(&basis.clone().into(), r",\ ")?;
            format!(r"{ambient} / \left\langle {relations} \right\rangle")
        }
        Value::Ring(ring) => format!(
            "{}[{}]",
            field(ring.field()),
            formula(&ring.names().join(", "))
        ),
        Value::Ideal(ideal) => match quotient_ring::generators(ideal, monitor)? {
            none if none.is_empty() => r"\langle 0 \rangle".into(),
            generators => format!(
                r"\left\langle {} \right\rangle",
                joined(&generators.into(), r",\ ")?
            ),
        },
        Value::List(list) if matches!(list.style, Style::Tuple) => {
            format!(r"\left({}\right)", joined(value, r",\ ")?)
        }
        Value::List(_) => format!(r"\left[{}\right]", joined(value, r",\ ")?),
        Value::Basis(_) | Value::Points(_) | Value::Staircase(_) => {
            format!(r"\left\{{{}\right\}}", joined(value, r",\ ")?)
        }
        Value::Matrix(matrix) => {
            let rows = value
                .items()?
                .iter()
                .map(|row| joined(row, " & "))
                .collect::<Outcome<Vec<_>>>()?
                .join(r" \\ ");
            match matrix.width() {
                // The environment stops at ten columns.
                ..=10 => format!(r"\begin{{pmatrix}} {rows} \end{{pmatrix}}"),
                width => format!(
                    r"\left(\begin{{array}}{{{}}} {rows} \end{{array}}\right)",
                    "c".repeat(width)
                ),
            }
        }
        Value::Record(record) => {
            let field = |(name, field): &(crate::syntax::Symbol, Value)| {
                Ok(format!(
                    r"\text{{{}}}: {}",
                    escaped(name.as_str()),
                    latex(field, monitor)?
                ))
            };
            format!(
                r"\left\{{{}\right\}}",
                record
                    .fields
                    .iter()
                    .map(field)
                    .collect::<Outcome<Vec<_>>>()?
                    .join(r",\ ")
            )
        }
        _ => format!(r"\text{{{}}}", escaped(&text(value, monitor)?)),
    })
}
