//! Comparisons whose answer is right, but probably to another question than was meant.

use super::{Comparer, Outcome, Style, Value};
use crate::engine::groebner::small_basis;
use crate::engine::ideal::Ideal;
use crate::engine::poly::divide;
use crate::syntax::tree::Relation;

impl Comparer<'_> {
    /// What to tell someone who has compared `a` and `b`, with the result `holds`. They wrote the
    /// operands as `left` and `right`.
    pub fn doubt(
        &self,
        relation: Relation,
        [a, b]: [&Value; 2],
        [left, right]: [&str; 2],
        holds: bool,
    ) -> Outcome<Option<String>> {
        let advice = match relation {
            Relation::In | Relation::NotIn if holds == (relation == Relation::NotIn) => {
                return self.doubt_absence([a, b], [left, right]);
            }
            Relation::In | Relation::NotIn => return Ok(None),
            Relation::Equal | Relation::Unequal => match (a, b) {
                (Value::Basis(_), other) if other.is_scalar_like() => {
                    format!(
                        "a basis is a list, and equals no polynomial; for its ideal, write ideal({left}) == {right}"
                    )
                }
                (Value::Matrix(_), other) if other.is_scalar_like() => {
                    format!("a matrix equals no number; write {left} == {right}*identity(n)")
                }
                (Value::Basis(g), Value::Basis(h))
                    if g.order != h.order && holds == (relation == Relation::Unequal) =>
                {
                    format!(
                        "bases in different orders are compared as lists; for their ideals, write ideal({left}) == ideal({right})"
                    )
                }
                _ => return Ok(None),
            },
            _ => match (a, b) {
                (Value::Basis(_), Value::Basis(_)) => {
                    format!(
                        "bases are compared as lists; for inclusion, write ideal({left}) <= ideal({right})"
                    )
                }
                _ => return Ok(None),
            },
        };
        Ok(Some(advice))
    }

    fn doubt_absence(
        &self,
        [part, whole]: [&Value; 2],
        [left, right]: [&str; 2],
    ) -> Outcome<Option<String>> {
        let advice = match (part, whole) {
            (Value::Polynomial(_) | Value::Number(_), Value::Basis(_) | Value::List(_))
                if self.is_generated(part, whole)? =>
            {
                format!(
                    "{left} is not one of the elements, but it lies in their ideal: {left} in ideal({right})"
                )
            }
            (Value::List(point), Value::List(list))
                if matches!(list.style, Style::Solutions(_)) && !point.items.is_empty() =>
            {
                format!(
                    "solutions are records; for their points, write {left} in [s.point for s in {right}]"
                )
            }
            (Value::List(point), Value::Ideal(ideal))
                if point.items.len() == ideal.ring().variables()
                    && point.items.iter().all(|c| c.as_scalar().is_some()) =>
            {
                format!(
                    "these numbers are taken as polynomials; to test a point, write evaluate({right}, {left})"
                )
            }
            _ => return Ok(None),
        };
        Ok(Some(advice))
    }

    /// Whether `f` lies in the ideal of some polynomials. A search of a list must not wait for a
    /// hard basis, so division decides if that is neither known nor tiny.
    fn is_generated(&self, f: &Value, generators: &Value) -> Outcome<bool> {
        let Some(ring) = generators.ring().filter(|_| is_short(f, generators)) else {
            return Ok(false);
        };
        let (Ok(f), Ok(ideal)) = (f.to_polynomial(ring), generators.to_ideal(ring)) else {
            return Ok(false);
        };
        let given = ideal.generators(self.monitor)?;
        let basis = match generators {
            Value::Basis(_) => ideal,
            _ => match small_basis(&given, &ideal.grevlex()) {
                Some(basis) => Ideal::from_basis(basis),
                None => {
                    let division =
                        divide(&f, &given.to_vec(), &given.order, self.monitor, |_| true)?;
                    return Ok(division.remainder.is_zero());
                }
            },
        };
        Ok(basis.contains(&[f.into_owned()], self.monitor)?)
    }
}

fn is_short(f: &Value, generators: &Value) -> bool {
    const MOST_GENERATORS: usize = 32;
    const HIGHEST_DEGREE: u64 = 64;
    let is_steep = matches!(f, Value::Polynomial(f) if f.degree() > Some(HIGHEST_DEGREE));
    let is_long = matches!(generators, Value::List(list) if list.items.len() > MOST_GENERATORS);
    !is_steep && !is_long
}
