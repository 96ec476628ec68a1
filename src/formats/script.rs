//! A value as a script whose last expression is that value, with its rings and orders.

use crate::engine::algebraic::Algebraic;
use crate::engine::arith::{AnyField, Scalar};
use crate::engine::fields::Generator;
use crate::engine::poly::{Order, OrderSpec, Polynomial, Ring, field_text};
use crate::engine::{Monitor, quotient_ring};
use crate::render::{quoted, text};
use crate::value::{Failure, MatrixValue, Outcome, Style, Value};
use itertools::Itertools;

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

    /// A builtin applied to arguments that are written out already.
    fn call(&self, name: &str, arguments: &str) -> String {
        format!("{}({arguments})", self.builtin(name))
    }

    fn plain(&self, value: &Value) -> Outcome<String> {
        text(value, self.monitor)
    }

    /// For a value that prints as a call of this builtin, what stands between the brackets.
    fn arguments(&self, name: &str, value: &Value) -> Outcome<String> {
        let printed = self.plain(value)?;
        Ok(printed[name.len() + 1..printed.len() - 1].into())
    }

    fn single(&self, value: &Value) -> Outcome<String> {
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
            return self.in_named_field(field, value);
        }
        Ok(match value {
            Value::Truth(_)
            | Value::Number(_)
            | Value::Fraction(_)
            | Value::Branch(_)
            | Value::Staircase(_) => self.plain(value)?,
            Value::Field(field) => self.field(field),
            Value::Text(text) => quoted(text),
            Value::Order(spec) => spec.text_with(&quoted, &|word| self.builtin(word)),
            Value::Ring(ring) => ring_name(ring),
            Value::Element(element) => {
                let coordinates = element.1.coordinates().iter().join(", ");
                format!("{}([{coordinates}])", self.field(&element.0))
            }
            Value::Algebraic(number) => self.algebraic(number, value)?,
            Value::Polynomial(f) => self.polynomial(f, value)?,
            Value::Basis(basis) => {
                let order = self.order(&basis.ring, &basis.order);
                self.call("gb", &format!("{}, {order}", self.plain(value)?))
            }
            Value::Ideal(ideal) => match ideal.points() {
                Some(points) => self.call("ideal", &self.value(&points.clone().into())?),
                None => self.call("ideal", &self.arguments("ideal", value)?),
            },
            Value::Points(_) => self.call("points", &self.arguments("points", value)?),
            Value::Matrix(matrix) => self.matrix(matrix, value)?,
            Value::List(_) | Value::Record(_) => self.value(value)?,
            Value::Nothing | Value::Function(_) | Value::Builtin(..) => {
                let kind = value.kind();
                return Err(Failure::new(format!("{kind} cannot be written to a file")));
            }
        })
    }

    /// For a field whose elements are written with names, which only a ring binds.
    fn in_named_field(&self, field: &AnyField, value: &Value) -> Outcome<String> {
        let Some(ring) = self.ring.filter(|ring| ring.field() == field) else {
            return self.within(&ring_over(field)?, value);
        };
        Ok(match value {
            Value::Field(_) => format!("{}.field", ring_name(ring)),
            Value::Element(_) => format!("{}.field({})", ring_name(ring), self.plain(value)?),
            _ => self.plain(value)?,
        })
    }

    /// QQ or a finite field.
    fn field(&self, field: &AnyField) -> String {
        let text = field_text(field);
        let (name, arguments) = text.split_at(text.find('(').unwrap_or(text.len()));
        self.builtin(name) + arguments
    }

    fn order(&self, ring: &Ring, order: &Order) -> String {
        let spec = ring.describe(order);
        spec.text_with(&str::to_string, &|word| self.builtin(word))
    }

    fn algebraic(&self, number: &Algebraic, value: &Value) -> Outcome<String> {
        let printed = self.plain(value)?;
        if !printed.starts_with('~') {
            return Ok(printed.replace("sqrt", &self.builtin("sqrt")));
        }
        let (polynomial, index) = number.as_indexed_root(self.monitor)?;
        let coefficients = polynomial.iter().map(Scalar::expect_rational).join(", ");
        let arguments = format!("[{coefficients}], digits={}", number.digits);
        Ok(format!("{}[{}]", self.call("roots", &arguments), index + 1))
    }

    fn polynomial(&self, f: &Polynomial, value: &Value) -> Outcome<String> {
        let f = quotient_ring::reduced(f, self.monitor)?;
        let mut text = self.plain(value)?;
        if f.as_constant().is_some() {
            text = self.call("convert", &format!("{text}, {}", ring_name(f.ring())));
        }
        if f.order() != f.ring().order() {
            let order = self.order(f.ring(), f.order());
            text = self.call("reorder", &format!("{text}, {order}"));
        }
        Ok(text)
    }

    fn matrix(&self, matrix: &MatrixValue, value: &Value) -> Outcome<String> {
        // No list of rows tells how wide a matrix without rows is.
        if matrix.height() == 0 && matrix.width() > 0 {
            let transposed = self.value(&matrix.transposed(self.monitor)?.into())?;
            return Ok(self.call("transpose", &transposed));
        }
        let arguments = match matrix {
            MatrixValue::Exact(exact)
                if matches!(
                    exact.field,
                    AnyField::SmallPrime(_) | AnyField::LargePrime(_)
                ) =>
            {
                let rows = self.arguments("matrix", value)?;
                format!("{rows}, field={}", self.field(&exact.field))
            }
            _ => format!("[{}]", self.entries(value)?),
        };
        Ok(self.call("matrix", &arguments))
    }
}
