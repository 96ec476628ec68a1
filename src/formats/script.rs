//! A value as a script whose last expression is that value, with its rings and orders.

use crate::engine::arith::AnyField;
use crate::engine::fields::Generator;
use crate::engine::poly::{OrderSpec, Ring, field_text};
use crate::engine::{Monitor, quotient_ring};
use crate::render::{quoted, text};
use crate::value::{Failure, MatrixValue, Outcome, Style, Value};

/// Later releases read every earlier format.
const HEADER: &str = "# groeb value, format 1\n";

pub fn script(value: &Value, monitor: &Monitor) -> Outcome<String> {
    let writer = Writer {
        monitor,
        ring: value.ring(),
    };
    let declaration = match writer.ring {
        Some(ring) => writer.declaration(ring)? + "\n",
        None => String::new(),
    };
    Ok(format!("{HEADER}{declaration}{}\n", writer.value(value)?))
}

/// A name that no variable of the ring has.
fn ring_name(ring: &Ring) -> String {
    std::iter::successors(Some("R".to_string()), |name| Some(format!("{name}_")))
        .find(|name| !ring.binds(name))
        .unwrap_or_default()
}

/// A ring that binds the names in a field.
fn ring_over(field: &AnyField) -> Outcome<Ring> {
    let named = field.named_elements();
    let mut names = std::iter::successors(Some("x".to_string()), |name| Some(format!("{name}_")));
    let variable = names.find(|name| named.iter().all(|&(own, _)| own != name));
    Ok(Ring::new(
        field.clone(),
        Vec::from_iter(variable),
        OrderSpec::GREVLEX,
    )?)
}

struct Writer<'a> {
    monitor: &'a Monitor,
    ring: Option<&'a Ring>,
}

impl Writer<'_> {
    /// The ring's statement, after a value for each number that its field names.
    fn declaration(&self, ring: &Ring) -> Outcome<String> {
        let mut statements = String::new();
        for generator in Generator::all_of(ring.field())? {
            if let Some(name) = generator.name {
                let number = Value::Algebraic(generator.value.into());
                statements += &format!("{name} = {}; ", self.value(&number)?);
            }
        }
        Ok(format!("{statements}ring {} = {ring}", ring_name(ring)))
    }

    /// A value of `ring`, in a function of its own that declares it.
    fn within(&self, ring: &Ring, value: &Value) -> Outcome<String> {
        let inner = Writer {
            ring: Some(ring),
            ..*self
        };
        Ok(format!(
            "fn() {{ {}; {} }}()",
            self.declaration(ring)?,
            inner.value(value)?
        ))
    }

    fn entries(&self, value: &Value) -> Outcome<String> {
        let mut entries = Vec::new();
        for item in value.items()?.iter() {
            entries.push(self.value(item)?);
        }
        Ok(entries.join(", "))
    }

    /// A builtin by a spelling that the ring's names do not hide.
    fn builtin(&self, name: &str) -> String {
        if self.ring.is_some_and(|ring| ring.binds(name)) {
            format!("builtin({})", quoted(name))
        } else {
            name.into()
        }
    }

    /// Lists can be nested deeply, so they do not pass through the large frame of [`single`](Self::single).
    fn value(&self, value: &Value) -> Outcome<String> {
        match value {
            Value::List(list) => {
                let entries = self.entries(value)?;
                Ok(match list.style {
                    Style::Tuple if list.items.len() == 1 => format!("({entries},)"),
                    Style::Tuple => format!("({entries})"),
                    _ => format!("[{entries}]"),
                })
            }
            Value::Record(record) => {
                let mut fields = Vec::new();
                for (name, field) in &record.fields {
                    let text = match field {
                        Value::Nothing => self.builtin("nothing"),
                        _ => self.value(field)?,
                    };
                    fields.push(format!("{name}: {text}"));
                }
                Ok(format!("{{{}}}", fields.join(", ")))
            }
            _ => self.single(value),
        }
    }

    fn single(&self, value: &Value) -> Outcome<String> {
        let plain = || text(value, self.monitor);
        let own_ring = value.ring().filter(|_| !matches!(value, Value::Matrix(_)));
        if let Some(ring) = own_ring.filter(|&ring| Some(ring) != self.ring) {
            return self.within(ring, value);
        }
        let own_field = match value {
            Value::Field(field) => Some(&**field),
            Value::Element(element) => Some(&element.0),
            Value::Branch(branch) => Some(branch.field()),
            _ => None,
        };
        if let Some(field) = own_field.filter(|field| !field.is_finite() && !field.is_rationals()) {
            return match (self.ring.filter(|ring| ring.field() == field), value) {
                (None, _) => self.within(&ring_over(field)?, value),
                (Some(ring), Value::Field(_)) => Ok(format!("{}.field", ring_name(ring))),
                (Some(ring), Value::Element(_)) => {
                    Ok(format!("{}.field({})", ring_name(ring), plain()?))
                }
                (Some(_), _) => plain(),
            };
        }
        Ok(match value {
            Value::Truth(_)
            | Value::Number(_)
            | Value::Fraction(_)
            | Value::Branch(_)
            | Value::Field(_)
            | Value::Staircase(_) => plain()?,
            Value::Text(text) => quoted(text),
            Value::Order(spec) => spec.text_with(&|name| quoted(name)),
            Value::Ring(ring) => ring_name(ring),
            Value::Element(element) => {
                let coordinates: Vec<String> = element
                    .1
                    .coordinates()
                    .iter()
                    .map(ToString::to_string)
                    .collect();
                format!("{}([{}])", field_text(&element.0), coordinates.join(", "))
            }
            Value::Algebraic(number) => match plain()? {
                closed if !closed.starts_with('~') => closed.replace("sqrt", &self.builtin("sqrt")),
                _ => {
                    let (polynomial, index) = number.as_indexed_root(self.monitor)?;
                    let coefficients: Vec<String> = polynomial
                        .iter()
                        .map(|c| c.expect_rational().to_string())
                        .collect();
                    format!(
                        "{}([{}], digits={})[{}]",
                        self.builtin("roots"),
                        coefficients.join(", "),
                        number.digits,
                        index + 1
                    )
                }
            },
            Value::Polynomial(f) => {
                let f = quotient_ring::reduced(f, self.monitor)?;
                let terms = if f.as_constant().is_some() {
                    format!(
                        "{}({}, {})",
                        self.builtin("convert"),
                        plain()?,
                        ring_name(f.ring())
                    )
                } else {
                    plain()?
                };
                if f.order() == f.ring().order() {
                    terms
                } else {
                    format!(
                        "{}({terms}, {})",
                        self.builtin("reorder"),
                        f.ring().describe(f.order())
                    )
                }
            }
            Value::Basis(basis) => {
                format!(
                    "{}({}, {})",
                    self.builtin("gb"),
                    plain()?,
                    basis.ring.describe(&basis.order)
                )
            }
            Value::Ideal(ideal) => match ideal.points() {
                Some(points) => format!(
                    "{}({})",
                    self.builtin("ideal"),
                    self.value(&points.clone().into())?
                ),
                None => self.builtin("ideal") + &plain()?["ideal".len()..],
            },
            Value::Points(_) => self.builtin("points") + &plain()?["points".len()..],
            Value::Matrix(matrix) => match &**matrix {
                MatrixValue::Exact(exact)
                    if matches!(
                        exact.field,
                        AnyField::SmallPrime(_) | AnyField::LargePrime(_)
                    ) =>
                {
                    format!(
                        "{}{}, field={})",
                        self.builtin("matrix"),
                        plain()?["matrix".len()..].trim_end_matches(')'),
                        field_text(&exact.field)
                    )
                }
                _ => format!("{}([{}])", self.builtin("matrix"), self.entries(value)?),
            },
            Value::List(_) | Value::Record(_) => self.value(value)?,
            Value::Nothing | Value::Function(_) | Value::Builtin(..) => {
                return Err(Failure::new(format!(
                    "{} cannot be written to a file",
                    value.kind()
                )));
            }
        })
    }
}
