//! Lengths, indexing, slicing and fields.

use super::{Failure, MatrixValue, Outcome, Style, Value, counted};
use crate::engine::Monitor;
use crate::engine::abandon::checkpoint;
use crate::engine::arith::{Field, Int, Rational};
use crate::engine::poly::Polynomial;
use crate::syntax::Symbol;
use std::rc::Rc;

impl Value {
    /// `None` if the value has no entries to count.
    pub fn length(&self) -> Option<usize> {
        match self {
            Value::List(list) => Some(list.items.len()),
            Value::Text(text) => Some(text.chars().count()),
            Value::Basis(basis) => Some(basis.len()),
            Value::Points(points) => Some(points.len()),
            Value::Staircase(staircase) => Some(staircase.exponents().len()),
            Value::Matrix(matrix) => Some(matrix.height()),
            _ => None,
        }
    }

    /// Entry `i`, counted from zero and below the [`length`](Self::length).
    pub fn entry(&self, i: usize) -> Value {
        checkpoint();
        match self {
            Value::List(list) => list.items[i].clone(),
            Value::Text(text) => text.chars().skip(i).take(1).collect::<String>().into(),
            Value::Basis(basis) => basis.get(i).into(),
            Value::Points(points) => Value::point(points.ring().field(), points.get(i)),
            Value::Staircase(staircase) => Value::exponents(&staircase.exponents()[i]),
            Value::Matrix(matrix) => Value::list(matrix.row(i)),
            _ => Value::Nothing,
        }
    }

    /// The position from zero that `index` names.
    #[inline]
    fn position(&self, index: &Value) -> Outcome<usize> {
        match (self, index.as_small_integer()) {
            (Value::List(list), Some(i)) if 0 < i && i <= list.items.len() as i64 => {
                Ok(i as usize - 1)
            }
            _ => self.any_position(index),
        }
    }

    fn any_position(&self, index: &Value) -> Outcome<usize> {
        let length = self.length().ok_or_else(|| self.without_entries())?;
        let index = index.to_integer()?;
        if let Some(i) = usize::try_from(&index)
            .ok()
            .filter(|i| (1..=length).contains(i))
        {
            return Ok(i - 1);
        }
        let entries = counted(length, "entry");
        let shown = Rational::from(&index);
        let failure = Failure::new(format!(
            "there is no entry {shown} in {} of {entries}",
            self.kind()
        ));
        match index < Int::ONE {
            true => Err(failure.hint("indices start at 1; the last entry of L is last(L)")),
            false => Err(failure),
        }
    }

    fn without_entries(&self) -> Failure {
        let failure = Failure::new(format!("{} has no entries to index", self.kind()));
        match self {
            Value::Ideal(_) => failure.hint("index gens(I) or gb(I)"),
            Value::Field(_) => failure.hint("a ring is declared by a statement: ring R = QQ[x, y]"),
            Value::Function(_) | Value::Builtin(..) => {
                failure.hint("a call takes round brackets: f(a)")
            }
            _ => failure,
        }
    }

    /// `value[i]`, `value[list of positions]` or `matrix[i, j]`.
    pub fn index(&self, indices: &[Value]) -> Outcome<Value> {
        match (self, indices) {
            (_, []) => Err(Failure::new("an index is missing between the brackets")),
            (_, [Value::List(positions)]) => self.select(&positions.items),
            (Value::List(list), [index]) => Ok(list.items[self.position(index)?].clone()),
            (_, [index]) => Ok(self.entry(self.position(index)?)),
            (Value::Matrix(matrix), [row @ Value::Number(_), column])
                if column
                    .as_small_integer()
                    .is_some_and(|j| (1..=matrix.width() as i64).contains(&j)) =>
            {
                Ok(matrix.get(self.position(row)?, column.to_count()? - 1))
            }
            (_, [Value::List(positions), rest @ ..]) => {
                let mut rows = Vec::new();
                for row in self.select(&positions.items)?.items()?.iter() {
                    rows.push(row.index(rest)?);
                }
                match (self, rest) {
                    (Value::Matrix(_), [Value::List(_)]) => {
                        Value::list(rows).to_matrix().map(Value::Matrix)
                    }
                    _ => Ok(Value::list(rows)),
                }
            }
            (_, [first, rest @ ..]) => self.index(std::slice::from_ref(first))?.index(rest),
        }
    }

    /// The entries at these indices, as a value of the same kind where that has a meaning.
    fn select(&self, indices: &[Value]) -> Outcome<Value> {
        let positions = indices.iter().map(|index| self.position(index));
        let positions: Vec<usize> = positions.collect::<Outcome<_>>()?;
        let entries = positions.iter().map(|&i| self.entry(i));
        match self {
            Value::Text(text) => {
                let characters: Vec<char> = text.chars().collect();
                let chosen: String = positions.iter().map(|&i| characters[i]).collect();
                Ok(chosen.into())
            }
            Value::Points(points) => Ok(points.select(positions).into()),
            Value::Matrix(_) => Value::list(entries).to_matrix().map(Value::Matrix),
            Value::List(list) if matches!(list.style, Style::Tuple | Style::Solutions(_)) => {
                Ok(Value::styled(list.style.clone(), entries))
            }
            _ => Ok(Value::list(entries)),
        }
    }

    /// Replaces what `path` leads to. Each step is an index, or a field's name as a string. On failure, the value
    /// is as it was.
    pub fn replace(&mut self, path: &[Value], new: Value) -> Outcome<()> {
        let Some((step, rest)) = path.split_first() else {
            *self = new;
            return Ok(());
        };
        let depth = new.depth() + path.len();
        match (&mut *self, step) {
            (Value::List(_), _) if step.is_scalar_like() => {
                let position = self.position(step)?;
                if let Value::List(list) = self {
                    let list = Rc::make_mut(list);
                    list.items[position].replace(rest, new)?;
                    list.has_changed(depth);
                }
            }
            (Value::Record(record), Value::Text(name)) => {
                let record = Rc::make_mut(record);
                let mut fields = record.fields.iter_mut();
                match fields.find(|(own, _)| own.as_str() == &**name) {
                    Some((_, value)) => value.replace(rest, new)?,
                    None if rest.is_empty() => record.fields.push((Symbol::new(name), new)),
                    None => return Err(Failure::new(format!("this record has no field {name}"))),
                }
                record.depth = record.depth.max(depth);
            }
            (Value::Matrix(_) | Value::Basis(_), _) if step.is_scalar_like() => {
                let mut entries = Value::list(self.items()?.into_owned());
                entries.replace(path, new)?;
                *self = match self {
                    Value::Matrix(_) => Value::Matrix(entries.to_matrix()?),
                    _ => entries,
                };
            }
            _ => {
                let message = format!("this part of {} cannot be assigned to", self.kind());
                return Err(Failure::new(message));
            }
        }
        Ok(())
    }

    /// Appends to the list that `path` leads to through lists and records, and tells whether there is one.
    pub fn append_at(
        &mut self,
        path: &[Value],
        more: &[Value],
        monitor: &Monitor,
    ) -> Outcome<bool> {
        match (self, path) {
            (Value::List(list), []) => list.append(more, monitor).map(|()| true),
            (Value::List(list), [step, rest @ ..]) => {
                let position = step
                    .as_small_integer()
                    .and_then(|i| usize::try_from(i - 1).ok());
                let Some(position) = position.filter(|&position| position < list.items.len())
                else {
                    return Ok(false);
                };
                let list = Rc::make_mut(list);
                let is_done = list.items[position].append_at(rest, more, monitor)?;
                if is_done {
                    list.has_changed(list.items[position].depth() + 1);
                }
                Ok(is_done)
            }
            (Value::Record(record), [Value::Text(name), rest @ ..]) => {
                let record = Rc::make_mut(record);
                let mut fields = record.fields.iter_mut();
                let Some((_, value)) = fields.find(|(own, _)| own.as_str() == &**name) else {
                    return Ok(false);
                };
                let is_done = value.append_at(rest, more, monitor)?;
                record.depth = record.depth.max(value.depth() + 1);
                Ok(is_done)
            }
            _ => Ok(false),
        }
    }

    /// The names that can follow a dot.
    pub fn field_names(&self) -> Vec<&'static str> {
        match self {
            Value::Record(record) => record.fields.iter().map(|field| field.0.as_str()).collect(),
            Value::Ring(_) => vec!["field", "vars", "parameters", "order", "relations"],
            Value::Field(_) => vec!["characteristic", "size", "generator", "modulus"],
            Value::Polynomial(_) | Value::Basis(_) => vec!["ring", "order"],
            Value::Element(_) => vec!["field"],
            Value::Matrix(_) => vec!["rows", "columns", "field"],
            Value::Points(_) => vec!["ring", "projective"],
            Value::Fraction(_) | Value::Ideal(_) => vec!["ring"],
            _ => Vec::new(),
        }
    }

    pub fn field(&self, name: &str) -> Outcome<Value> {
        let found = match (self, name) {
            (Value::Record(record), _) => record.get(name).cloned(),
            (Value::Ring(ring), "field") => Some(ring.field().clone().into()),
            (Value::Ring(ring), "parameters") => {
                return Value::from(ring.field().clone()).field(name);
            }
            (Value::Field(field), "parameters") => {
                let parameters = field.parameter_elements().into_iter();
                Some(Value::list(
                    parameters.map(|element| Value::scalar(field, element)),
                ))
            }
            (Value::Ring(ring), "vars") => Some(Value::list(
                (0..ring.variables()).map(|v| Polynomial::variable(ring, v)),
            )),
            (Value::Ring(ring), "order") => Some(ring.order_spec().clone().into()),
            (Value::Ring(ring), "relations") => {
                let basis = ring.relations().map(|basis| basis.to_vec());
                Some(Value::list(basis.unwrap_or_default()))
            }
            (Value::Points(points), "projective") => Some(points.is_projective().into()),
            (Value::Polynomial(f), "order") => Some(f.ring().describe(f.order()).into()),
            (Value::Basis(basis), "order") => Some(basis.ring.describe(&basis.order).into()),
            (Value::Field(field), "characteristic") => {
                Some(Int::from(field.characteristic()).into())
            }
            (Value::Field(field), "size") => field.size().map(|size| Int::from(size).into()),
            (Value::Field(field), "generator") => field
                .generator()
                .map(|generator| Value::scalar(field, generator.1)),
            (Value::Field(field), "modulus") => field
                .modulus()
                .map(|modulus| Value::list(modulus.iter().map(|c| c.expect_rational().clone()))),
            (Value::Element(element), "field") => Some(element.0.clone().into()),
            (Value::Matrix(matrix), "rows") => Some(matrix.height().into()),
            (Value::Matrix(matrix), "columns") => Some(matrix.width().into()),
            (Value::Matrix(matrix), "field") => match &**matrix {
                MatrixValue::Exact(exact) => Some(exact.field.clone().into()),
                MatrixValue::General(_) => matrix.ring().map(|ring| ring.field().clone().into()),
            },
            (_, "ring") => self.ring().cloned().map(Value::Ring),
            _ => None,
        };
        found.ok_or_else(|| {
            let failure = Failure::new(format!("{} has no field {name}", self.kind()));
            match &self.field_names()[..] {
                names if names.contains(&name) => {
                    Failure::new(format!("this {} has no {name}", &self.kind()[2..]))
                }
                [] => failure,
                names => failure.hint(format!("it has {}", names.join(", "))),
            }
        })
    }
}
