//! Polynomials as msolve, Singular and Macaulay2 read them.

use crate::engine::Monitor;
use crate::engine::arith::{AnyField, Field, Rational};
use crate::engine::poly::{Order, OrderKind, OrderSpec, Polynomial, Ring, field_text};
use crate::value::{Failure, Outcome, Value};
use itertools::Itertools;

/// Polynomials on their way to another system.
pub struct System {
    ring: Ring,
    order: Order,
    generators: Vec<Polynomial>,
}

impl System {
    pub fn new(value: &Value, monitor: &Monitor) -> Outcome<Self> {
        let ring = value
            .ring()
            .ok_or_else(|| value.mismatch("an ideal or polynomials"))?;
        let order = if let Value::Basis(basis) = value {
            &basis.order
        } else {
            ring.order()
        }
        .clone();
        let mut generators: Vec<Polynomial> = value
            .to_ideal(ring)?
            .generators(monitor)?
            .iter()
            .filter(|f| !f.is_zero())
            .collect();
        generators.extend(generators.is_empty().then(|| Polynomial::zero(ring)));
        Ok(System {
            ring: ring.clone(),
            order,
            generators,
        })
    }

    fn is(&self, kind: OrderKind) -> bool {
        OrderSpec::Named(kind, Vec::new())
            .resolve(self.ring.names())
            .is_ok_and(|order| order.agrees_with(&self.order))
    }

    /// Renames the variables, and the field's generator, unless each is a letter with digits and not `reserved`.
    /// Longer names might be any of a system's thousands of words.
    fn rename(&mut self, reserved: &[&str], notes: &mut Vec<String>) -> Outcome<()> {
        let is_safe = |name: &str| {
            name.starts_with(|c: char| c.is_ascii_alphabetic())
                && name[1..].bytes().all(|b| b.is_ascii_digit())
                && !reserved.contains(&name)
        };
        let mut taken: Vec<String> = self
            .ring
            .names()
            .iter()
            .cloned()
            .chain(
                self.ring
                    .field()
                    .generator()
                    .map(|generator| generator.0.into()),
            )
            .collect();
        for i in 0..taken.len() {
            if !is_safe(&taken[i]) {
                let fresh = (1..)
                    .map(|k| format!("v{k}"))
                    .find(|name| !taken.contains(name))
                    .unwrap_or_default();
                notes.push(format!(
                    "{} is written as {fresh}, a name that is safe there",
                    taken[i]
                ));
                taken[i] = fresh;
            }
        }
        let field = taken
            .drain(self.ring.variables()..)
            .next()
            .map_or(self.ring.field().clone(), |name| {
                self.ring.field().with_generator_name(name)
            });
        self.ring = Ring::new(field, taken, OrderSpec::GREVLEX)?;
        self.generators.iter_mut().for_each(|f| {
            *f = Polynomial::from_sorted(
                &self.ring,
                f.order(),
                f.monomials().clone(),
                f.coefficients().to_vec(),
            )
        });
        Ok(())
    }

    fn listed(&self) -> String {
        self.generators.iter().join(",\n  ")
    }

    /// An extension's modulus, in its generator.
    fn modulus(&self) -> Outcome<Option<(String, Polynomial)>> {
        let Some(((name, _), modulus)) = self
            .ring
            .field()
            .generator()
            .zip(self.ring.field().modulus())
        else {
            return Ok(None);
        };
        Ok(Some((
            name.into(),
            Polynomial::from_univariate(
                &Ring::new(AnyField::Rationals, vec![name.into()], OrderSpec::GREVLEX)?,
                0,
                modulus,
            ),
        )))
    }

    /// An invertible matrix for the order.
    fn matrix(&self) -> Vec<Vec<i64>> {
        let independent = |count: usize| {
            Order::new(
                self.ring.variables(),
                self.order.weightings()[..count].to_vec(),
            )
            .canonical()
            .len()
        };
        self.order
            .rows()
            .enumerate()
            .filter(|(i, _)| independent(i + 1) > independent(*i))
            .map(|row| row.1)
            .collect()
    }

    fn characteristic(&self, system: &str, bits: u32) -> Outcome<u64> {
        let p = u64::try_from(self.ring.field().characteristic())
            .ok()
            .filter(|p| p >> bits == 0);
        p.ok_or_else(|| {
            Failure::new(format!(
                "{system} has no field {}: its primes are below 2^{bits}",
                field_text(self.ring.field())
            ))
        })
    }

    pub fn msolve(mut self, notes: &mut Vec<String>) -> Outcome<String> {
        let p = self.characteristic("msolve", 31)?;
        if self.ring.field().generator().is_some() {
            return Err(Failure::new(format!(
                "msolve has no field {}: only QQ and prime fields",
                field_text(self.ring.field())
            )));
        }
        if !self.is(OrderKind::Grevlex) {
            notes.push("a .ms file holds no order; it reads back with grevlex".into());
        }
        // msolve takes only residues in 0..p, and fractions only in front of a term.
        let rationals = Ring::new(
            AnyField::Rationals,
            self.ring.names().to_vec(),
            OrderSpec::GREVLEX,
        )?;
        for f in &mut self.generators {
            let lift = |c: &Rational| {
                if c.is_negative() {
                    c + &(p as i64).into()
                } else {
                    c.clone()
                }
            };
            *f = f.map_terms(&rationals, |m, c| {
                Ok((m.to_vec(), lift(c.expect_rational()).into()))
            })?;
        }
        Ok(format!(
            "{}\n{p}\n{}\n",
            self.ring.names().join(","),
            self.listed().replace(' ', "")
        ))
    }

    pub fn singular(mut self, notes: &mut Vec<String>) -> Outcome<String> {
        let p = self.characteristic(
            "Singular",
            if self.ring.field().generator().is_some() {
                29
            } else {
                31
            },
        )?;
        let named = [
            (OrderKind::Grevlex, "dp"),
            (OrderKind::Lex, "lp"),
            (OrderKind::Grlex, "Dp"),
        ]
        .into_iter()
        .find(|named| self.is(named.0));
        let order = named.map_or_else(
            || format!("M({})", self.matrix().iter().flatten().join(",")),
            |named| named.1.into(),
        );
        self.rename(&["R", "I", "Q"], notes)?;
        let (field, minimal) = self
            .modulus()?
            .map_or((p.to_string(), String::new()), |(name, f)| {
                (format!("({p}, {name})"), format!("minpoly = {f};\n"))
            });
        // Singular's default exponents have 15 bits.
        let largest = self
            .generators
            .iter()
            .flat_map(|f| f.monomials().lcm())
            .max()
            .unwrap_or(0);
        let order = if largest < 1 << 10 {
            order
        } else {
            format!("({order}, L({}))", i32::MAX)
        };
        Ok(format!(
            "ring R = {field}, ({}), {order};\n{minimal}short = 0;\nideal I =\n  {};\n",
            self.ring.names().join(", "),
            self.listed()
        ))
    }

    pub fn macaulay2(mut self, notes: &mut Vec<String>) -> Outcome<String> {
        let p = self.characteristic("Macaulay2", 63)?;
        let named = [
            (OrderKind::Grevlex, "GRevLex"),
            (OrderKind::Lex, "Lex"),
            (OrderKind::Grlex, "GLex"),
        ]
        .into_iter()
        .find(|named| self.is(named.0));
        let weights = || {
            self.matrix()
                .iter()
                .map(|row| format!("Weights => {{{}}}", row.iter().join(", ")))
                .join(", ")
        };
        let order = named.map_or_else(|| format!("{{{}}}", weights()), |named| named.1.into());
        let outputs: Vec<String> = self
            .ring
            .names()
            .iter()
            .filter(|name| name.starts_with('o') && name.len() > 1)
            .cloned()
            .collect();
        self.rename(
            &["R", "I", "K"]
                .into_iter()
                .chain(outputs.iter().map(String::as_str))
                .collect::<Vec<_>>(),
            notes,
        )?;
        let field = match self.modulus()? {
            Some((name, f)) => format!("GF(ZZ/{p}[{name}]/({f}), Variable => {name})"),
            None if p == 0 => "QQ".into(),
            None => format!("ZZ/{p}"),
        };
        let generators = self
            .generators
            .iter()
            .map(|f| {
                if f.as_constant().is_some() {
                    format!("promote({f}, R)")
                } else {
                    f.to_string()
                }
            })
            .join(",\n  ");
        Ok(format!(
            "K = {field};\nR = K[{}, MonomialOrder => {order}];\nI = ideal(\n  {generators});\n",
            self.ring.names().join(", ")
        ))
    }
}
