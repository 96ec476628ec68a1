//! Polynomials as msolve, Singular and Macaulay2 read them.

use crate::engine::Monitor;
use crate::engine::arith::{AnyField, Field, Rational, Scalar};
use crate::engine::fields::fraction_field;
use crate::engine::poly::{Order, OrderKind, OrderSpec, Polynomial, Ring, field_text, scalar_text};
use crate::value::{Failure, Outcome, Value};
use itertools::Itertools;

/// Polynomials on their way to another system.
pub struct System {
    ring: Ring,
    order: Order,
    generators: Vec<Polynomial>,
}

/// A system in names that are safe elsewhere, with its field spelt out.
struct Spelt {
    variables: Vec<String>,
    parameters: Vec<String>,
    extension: Option<Extension>,
    generators: Vec<Polynomial>,
}

/// What the field of constants adjoins to its prime field.
struct Extension {
    generator: String,
    modulus: Polynomial,
}

impl System {
    pub fn new(value: &Value, monitor: &Monitor) -> Outcome<Self> {
        let ring = value
            .ring()
            .ok_or_else(|| value.mismatch("an ideal or polynomials"))?;
        let order = match value {
            Value::Basis(basis) => &basis.order,
            _ => ring.order(),
        };
        let given = value.to_ideal(ring)?.generators(monitor)?;
        let mut generators: Vec<Polynomial> = given.iter().filter(|f| !f.is_zero()).collect();
        generators.extend(generators.is_empty().then(|| Polynomial::zero(ring)));
        Ok(System {
            ring: ring.clone(),
            order: order.clone(),
            generators,
        })
    }

    fn is(&self, kind: OrderKind) -> bool {
        let named = OrderSpec::Named(kind, Vec::new()).resolve(self.ring.names());
        named.is_ok_and(|order| order.agrees_with(&self.order))
    }

    /// Among a system's names for grevlex, lex and grlex, the one for this order.
    fn order_name(&self, names: [&str; 3]) -> Option<String> {
        let kinds = [OrderKind::Grevlex, OrderKind::Lex, OrderKind::Grlex];
        let position = kinds.into_iter().position(|kind| self.is(kind))?;
        Some(names[position].into())
    }

    /// An invertible matrix for the order.
    fn matrix(&self) -> Vec<Vec<i64>> {
        let rank = |count: usize| {
            let weightings = self.order.weightings()[..count].to_vec();
            Order::new(self.ring.variables(), weightings)
                .canonical()
                .len()
        };
        let rows = self.order.rows().enumerate();
        rows.filter(|&(i, _)| rank(i + 1) > rank(i))
            .map(|(_, row)| row)
            .collect()
    }

    fn characteristic(&self, system: &str, bits: u32) -> Outcome<u64> {
        let field = self.ring.field();
        match u64::try_from(field.characteristic()) {
            Ok(p) if p >> bits == 0 => Ok(p),
            _ => Err(Failure::new(format!(
                "{system} has no field {}: its primes are below 2^{bits}",
                field_text(field)
            ))),
        }
    }

    /// The generator of the constants stands among the parameters while the polynomials are printed.
    fn spelt(&self, is_reserved: fn(&str) -> bool, notes: &mut Vec<String>) -> Outcome<Spelt> {
        let field = self.ring.field();
        let modulus = field
            .constants()
            .extension()
            .map(|extension| &extension.modulus);
        let mut names = [self.ring.names(), field.parameters()].concat();
        if modulus.is_some() {
            let unused = || {
                ["w".into()]
                    .into_iter()
                    .chain(fresh_names())
                    .find(|name| !names.contains(name))
            };
            let own = field.generator().map(|(name, _)| name.to_string());
            names.extend(own.or_else(unused));
        }
        let names = safe_names(names, is_reserved, notes);
        let (variables, others) = names.split_at(self.ring.variables());
        let (parameters, generator) = others.split_at(field.parameters().len());

        let prime_field = field.prime_field();
        let flat = Ring::new(prime_field.clone(), names.clone(), OrderSpec::GREVLEX)?;
        let printed = Ring::new(
            fraction_field(&prime_field, others)?,
            variables.to_vec(),
            OrderSpec::GREVLEX,
        )?;
        let mut generators = Vec::new();
        for f in &self.generators {
            let respelt = f
                .cleared_into(&self.ring.flattened()?)?
                .over_prime_field(&flat);
            generators.push(respelt.convert(&printed)?.in_order(f.order()).into_owned());
        }
        let extension = modulus.map(|modulus| Extension {
            generator: generator[0].clone(),
            modulus: Polynomial::from_univariate(&flat, names.len() - 1, modulus),
        });
        if let Some(extension) = extension.as_ref().filter(|_| field.numbers().is_some()) {
            let number = scalar_text(field, &Scalar::generator());
            notes.push(format!(
                "{} stands for {number}, or for any other root of {}",
                extension.generator, extension.modulus
            ));
        }
        Ok(Spelt {
            variables: variables.to_vec(),
            parameters: parameters.to_vec(),
            extension,
            generators,
        })
    }

    /// Neither system has fractions over an extension, so there its generator becomes a variable.
    fn with_field_that_exists(self, notes: &mut Vec<String>) -> Outcome<Self> {
        let field = self.ring.field();
        let Some(extension) = field
            .constants()
            .extension()
            .filter(|_| !field.parameters().is_empty())
        else {
            return Ok(self);
        };
        let taken = [self.ring.names(), field.parameters()].concat();
        let name = fresh_names()
            .find(|name| !taken.contains(name))
            .unwrap_or_default();
        let generator = scalar_text(field, &Scalar::generator());
        notes.push(format!("that system has no field {}: {generator} is written as a variable {name}, with its equation last", field_text(field)));

        let prime_field = field.prime_field();
        let flat = Ring::new(
            prime_field.clone(),
            [&taken[..], std::slice::from_ref(&name)].concat(),
            OrderSpec::GREVLEX,
        )?;
        let variables = [self.ring.names(), &[name]].concat();
        let ring = Ring::new(
            fraction_field(&prime_field, field.parameters())?,
            variables,
            OrderSpec::GREVLEX,
        )?;
        let mut weightings = self.order.weightings().to_vec();
        weightings.extend(Order::grevlex_weightings(&[self.ring.variables()]));
        let mut generators = Vec::new();
        for f in &self.generators {
            let respelt = f
                .cleared_into(&self.ring.flattened()?)?
                .over_prime_field(&flat);
            generators.push(respelt.convert(&ring)?);
        }
        generators.push(Polynomial::from_univariate(
            &ring,
            self.ring.variables(),
            &extension.modulus,
        ));
        Ok(System {
            order: Order::new(ring.variables(), weightings),
            ring,
            generators,
        })
    }

    pub fn msolve(self, notes: &mut Vec<String>) -> Outcome<String> {
        let p = self.characteristic("msolve", 31)?;
        let field = self.ring.field();
        if !field.is_prime_field() {
            let message = format!(
                "msolve has no field {}: only QQ and prime fields",
                field_text(field)
            );
            return Err(Failure::new(message).hint("a .sing or .m2 file can hold this field"));
        }
        if !self.is(OrderKind::Grevlex) {
            notes.push("a .ms file holds no order; it reads back with grevlex".into());
        }
        // msolve takes only residues in 0..p, and fractions only in front of a term.
        let names = self.ring.names();
        let rationals = Ring::new(AnyField::Rationals, names.to_vec(), OrderSpec::GREVLEX)?;
        let lifted = |c: &Rational| match c.is_negative() {
            true => c + &(p as i64).into(),
            false => c.clone(),
        };
        let mut lines = Vec::new();
        for f in &self.generators {
            let f = f.map_terms(&rationals, |m, c| {
                Ok((m.to_vec(), lifted(c.expect_rational()).into()))
            })?;
            lines.push(f.to_string().replace(' ', ""));
        }
        Ok(format!("{}\n{p}\n{}\n", names.join(","), lines.join(",\n")))
    }

    pub fn singular(self, notes: &mut Vec<String>) -> Outcome<String> {
        let bits = if self.ring.field().is_prime_field() {
            31
        } else {
            29
        };
        let p = self.characteristic("Singular", bits)?;
        let system = self.with_field_that_exists(notes)?;
        let by_matrix = || format!("M({})", system.matrix().iter().flatten().join(","));
        let mut order = system
            .order_name(["dp", "lp", "Dp"])
            .unwrap_or_else(by_matrix);
        // Singular's default exponents have 15 bits.
        let mut exponents = system.generators.iter().flat_map(|f| f.monomials().lcm());
        if exponents.any(|exponent| exponent >= 1 << 10) {
            order = format!("({order}, L({}))", i32::MAX);
        }
        let spelt = system.spelt(|name| ["R", "I", "Q"].contains(&name), notes)?;
        let (field, minimal) = match &spelt.extension {
            Some(Extension { generator, modulus }) => (
                format!("({p}, {generator})"),
                format!("minpoly = {modulus};\n"),
            ),
            None if spelt.parameters.is_empty() => (p.to_string(), String::new()),
            None => (
                format!("({p}, {})", spelt.parameters.join(", ")),
                String::new(),
            ),
        };
        let variables = spelt.variables.join(", ");
        let generators = spelt.generators.iter().join(",\n  ");
        Ok(format!(
            "ring R = {field}, ({variables}), {order};\n{minimal}short = 0;\nideal I =\n  {generators};\n"
        ))
    }

    pub fn macaulay2(self, notes: &mut Vec<String>) -> Outcome<String> {
        let p = self.characteristic("Macaulay2", 63)?;
        let system = self.with_field_that_exists(notes)?;
        let by_weights = || {
            let weights = |row: &Vec<i64>| format!("Weights => {{{}}}", row.iter().join(", "));
            format!("{{{}}}", system.matrix().iter().map(weights).join(", "))
        };
        let order = system
            .order_name(["GRevLex", "Lex", "GLex"])
            .unwrap_or_else(by_weights);
        // o1, o2, … are its outputs.
        let is_reserved =
            |name: &str| ["R", "I", "K"].contains(&name) || name.starts_with('o') && name.len() > 1;
        let spelt = system.spelt(is_reserved, notes)?;
        let prime_field = if p == 0 {
            "QQ".into()
        } else {
            format!("ZZ/{p}")
        };
        let field = match &spelt.extension {
            Some(Extension { generator, modulus }) if p == 0 => {
                format!("toField(QQ[{generator}]/({modulus}))")
            }
            Some(Extension { generator, modulus }) => {
                format!("GF({prime_field}[{generator}]/({modulus}), Variable => {generator})")
            }
            None if spelt.parameters.is_empty() => prime_field,
            None => format!("frac({prime_field}[{}])", spelt.parameters.join(", ")),
        };
        let in_ring = |f: &Polynomial| match f.as_constant() {
            Some(_) => format!("promote({f}, R)"),
            None => f.to_string(),
        };
        let variables = spelt.variables.join(", ");
        let generators = spelt.generators.iter().map(in_ring).join(",\n  ");
        Ok(format!(
            "K = {field};\nR = K[{variables}, MonomialOrder => {order}];\nI = ideal(\n  {generators});\n"
        ))
    }
}

fn fresh_names() -> impl Iterator<Item = String> {
    (1..).map(|number| format!("v{number}"))
}

/// Keeps each name that is a letter with digits and not reserved. A longer one might be any of a
/// system's thousands of words.
fn safe_names(
    mut names: Vec<String>,
    is_reserved: fn(&str) -> bool,
    notes: &mut Vec<String>,
) -> Vec<String> {
    let is_safe = |name: &str| {
        name.starts_with(|c: char| c.is_ascii_alphabetic())
            && name[1..].bytes().all(|b| b.is_ascii_digit())
            && !is_reserved(name)
    };
    for i in 0..names.len() {
        if !is_safe(&names[i]) {
            let fresh = fresh_names()
                .find(|name| !names.contains(name))
                .unwrap_or_default();
            notes.push(format!(
                "{} is written as {fresh}, a name that is safe there",
                names[i]
            ));
            names[i] = fresh;
        }
    }
    names
}
