//! Chooses the unknowns, the parameters and the field, and writes everything as polynomials there.

use super::Problem;
use super::terms::{Claim, Statement, Term, Written};
use crate::engine::algebraic::Algebraic;
use crate::engine::arith::{AnyField, Field, Rational, Scalar};
use crate::engine::fields::{self, Generator};
use crate::engine::ideal::Ideal;
use crate::engine::poly::{OrderSpec, Polynomial, Ring, Sum, field_text};
use crate::engine::rational_function::RationalFunction;
use crate::engine::system::{AbsoluteValue, Inequality, System};
use crate::engine::{Error, Monitor, quotient_ring};
use crate::interp::Interpreter;
use crate::syntax::Span;
use crate::syntax::tree::Operator;
use crate::value::{Failure, Outcome, Value};
use itertools::Itertools;

/// What the terms need of their ring.
#[derive(Default)]
struct Needs {
    numbers: Vec<Algebraic>,
    /// At most so many roots and absolute values differ.
    helpers: usize,
    /// The first statement that has a meaning only among real numbers.
    order: Option<Span>,
}

impl Needs {
    fn of(statements: &[Statement]) -> Self {
        let mut needs = Needs::default();
        for statement in statements {
            needs.add(&statement.term);
            if needs.helpers > 0 || matches!(statement.claim, Claim::Positive | Claim::NotNegative)
            {
                needs.order.get_or_insert(statement.span);
            }
        }
        needs
    }

    fn add(&mut self, term: &Term) {
        match term {
            Term::Known(value) if value.ring().is_none() && value.to_rational().is_err() => {
                self.numbers.extend(value.to_algebraic().ok());
            }
            Term::Known(_) => {}
            Term::Chain(parts) => parts.iter().for_each(|(_, part)| self.add(part)),
            Term::Power(base, exponent) => {
                self.helpers += usize::from(!exponent.is_integer());
                self.add(base);
            }
            Term::Absolute(argument) => {
                self.helpers += 1;
                self.add(argument);
            }
        }
    }
}

/// The names of the variables, by what they are in this call.
#[derive(Default)]
struct Roles {
    unknowns: Vec<String>,
    parameters: Vec<String>,
    left_out: Vec<String>,
}

impl Roles {
    fn of(written: &Written, chosen: &[(String, Span)]) -> Outcome<Self> {
        let rings = [&written.home, &written.undeclared].into_iter().flatten();
        let names = rings.flat_map(|ring| ring.names().iter().cloned()).unique();
        let is_quotient = written
            .home
            .as_ref()
            .is_some_and(|ring| ring.relations().is_some());
        let occurs = |name: &String| {
            is_quotient || written.occurring.is_empty() || written.occurring.contains(name)
        };
        let (occurring, left_out): (Vec<String>, Vec<String>) = names.partition(occurs);
        if chosen.is_empty() {
            return Ok(Roles {
                unknowns: occurring,
                parameters: Vec::new(),
                left_out,
            });
        }
        let mut roles = Roles::default();
        for (name, span) in chosen {
            if roles.unknowns.contains(name) {
                return Err(Failure::new(format!("the unknown {name} is listed twice")).at(*span));
            }
            if !occurring.contains(name) {
                return Err(Failure::new(format!("the unknown {name} occurs in no equation"))
                    .hint(format!("variables after the equations are the unknowns; as an equation, write {name} = 0"))
                    .at(*span));
            }
            roles.unknowns.push(name.clone());
        }
        roles.parameters = occurring;
        roles
            .parameters
            .retain(|name| !roles.unknowns.contains(name));
        Ok(roles)
    }
}

/// The field of the coefficients: that of `ring` with the numbers and the parameters that occur.
fn field_for(
    ring: &Ring,
    written: &Written,
    needs: &Needs,
    roles: &Roles,
    monitor: &Monitor,
) -> Outcome<AnyField> {
    let mut constants = ring.field().constants().clone();
    let is_complex = constants.characteristic().is_zero();
    let mut parameters = [ring.field().parameters(), &roles.parameters].concat();
    if let Some(span) = needs.order {
        if !is_complex {
            let field = field_text(ring.field());
            return Err(Failure::new(format!(
                "{field} has no order, so inequalities, sqrt and abs have no meaning there"
            ))
            .hint("!= works in every field; for a root, add an unknown r with r^2 = x")
            .at(span));
        }
        if written.has_parameter || !roles.parameters.is_empty() {
            let names = parameters.join(", ");
            return Err(Failure::new(format!("a sign cannot be decided without the value of {names}"))
                .hint("give each parameter a value, or solve without inequalities, sqrt and abs; != is allowed")
                .at(span));
        }
        parameters.clear();
    }
    for number in needs.numbers.iter().filter(|_| is_complex) {
        if number.in_field(&constants, monitor)?.is_none() {
            let mut generators = Generator::all_of(&constants)?;
            generators.push(Generator {
                value: number.clone(),
                name: None,
            });
            constants = fields::number_field(&generators, monitor)?;
        }
    }
    if constants == *ring.field().constants() && parameters == ring.field().parameters() {
        return Ok(ring.field().clone());
    }
    Ok(fields::fraction_field(&constants, &parameters)?)
}

/// `ring` with so many helpers after its variables, under names that it does not use.
fn with_helpers(ring: &Ring, count: usize) -> Outcome<Ring> {
    if count == 0 {
        return Ok(ring.clone());
    }
    let helpers = (1..)
        .map(|i| format!("r{i}"))
        .filter(|name| !ring.binds(name));
    let names = ring.names().iter().cloned().chain(helpers.take(count));
    Ok(Ring::new(
        ring.field().clone(),
        names.collect(),
        OrderSpec::GREVLEX,
    )?)
}

impl Interpreter {
    pub(super) fn pose(
        &mut self,
        mut written: Written,
        chosen: &[(String, Span)],
    ) -> Outcome<Problem> {
        if written.home.is_none() && written.undeclared.is_none() {
            written.home.clone_from(&self.ring);
        }
        let Some(ring) = written.home.as_ref().or(written.undeclared.as_ref()) else {
            return Err(Failure::new("there is no unknown here to solve for")
                .hint("write an equation, as in solve(x^2 = 2)"));
        };
        let roles = Roles::of(&written, chosen)?;
        let needs = Needs::of(&written.statements);
        let field = field_for(ring, &written, &needs, &roles, &self.monitor)?;
        let unknowns = match field == *ring.field() && roles.unknowns == ring.names() {
            true => ring.clone(),
            false => Ring::new(field, roles.unknowns.clone(), OrderSpec::GREVLEX)?,
        };
        let system = Lowering::system(&written, unknowns, needs.helpers, &self.monitor)?;
        match &roles.left_out[..] {
            [] => {}
            [name] => self.note(&format!("{name} does not occur, and is left out")),
            names => self.note(&format!(
                "{} do not occur, and are left out",
                names.join(", ")
            )),
        }
        if restricts_parameters(&system, &self.monitor)? {
            self.note(
                "an equation without an unknown fails for general parameters; subs gives them values",
            );
        }
        if written.undeclared.is_some() && chosen.is_empty() {
            self.note(&format!("solving for {}", roles.unknowns.join(", ")));
        }
        Ok(Problem {
            system,
            home: written.home,
        })
    }
}

/// Whether an equation is like `a = 2`, for a parameter a.
fn restricts_parameters(system: &System, monitor: &Monitor) -> Outcome<bool> {
    let equations = &system.equations;
    if equations.ring().field().parameters().is_empty() || equations.points().is_some() {
        return Ok(false);
    }
    let is_restriction = |f: Polynomial| matches!(f.as_constant(), Some(Scalar::Fraction(_)));
    Ok(equations.generators(monitor)?.iter().any(is_restriction))
}

/// The ideal of the equations together with those of some ideals, which a certificate makes again.
fn joined(
    equations: Vec<Polynomial>,
    ideals: &[Ideal],
    ring: Ring,
    monitor: &Monitor,
) -> Outcome<Ideal> {
    let join = move |ideals: &[Ideal], monitor: &Monitor| {
        let mut all = equations.clone();
        for ideal in ideals {
            for f in ideal.generators(monitor)?.iter() {
                all.push(converted(&f, &ring)?);
            }
        }
        Ok(Ideal::new(&ring, &all))
    };
    Ok(Ideal::derive(&ideals.iter().collect_vec(), monitor, join)?)
}

/// A root, of this index, or else an absolute value.
#[derive(PartialEq)]
struct Helper {
    index: Option<u64>,
    argument: RationalFunction,
}

struct Lowering<'a> {
    monitor: &'a Monitor,
    /// The unknowns, and room for every helper.
    ring: Ring,
    first_helper: usize,
    helpers: Vec<Helper>,
}

impl<'a> Lowering<'a> {
    fn system(
        written: &Written,
        unknowns: Ring,
        most_helpers: usize,
        monitor: &'a Monitor,
    ) -> Outcome<System> {
        let mut lowering = Lowering {
            monitor,
            ring: with_helpers(&unknowns, most_helpers)?,
            first_helper: unknowns.variables(),
            helpers: Vec::new(),
        };
        let mut claims = Vec::new();
        for Statement { term, claim, span } in &written.statements {
            let f = lowering
                .claimed(term, *claim)
                .map_err(|failure| failure.at(*span))?;
            claims.push((*claim, f));
        }
        let ring = with_helpers(&unknowns, lowering.helpers.len())?;
        let fitted = |f: &Polynomial| {
            if *f.ring() == ring {
                f.clone()
            } else {
                f.resized(&ring)
            }
        };

        let mut system = System::from(Ideal::unit(&unknowns));
        let mut equations = Vec::new();
        for (claim, f) in claims {
            let polynomial = fitted(&f);
            match claim {
                Claim::Zero => equations.push(polynomial),
                Claim::Nonzero if system.nonzero.contains(&polynomial) => {}
                Claim::Nonzero => system.nonzero.push(polynomial),
                _ => system.inequalities.push(Inequality {
                    polynomial,
                    is_strict: claim == Claim::Positive,
                }),
            }
        }
        for (Helper { index, argument }, helper) in
            lowering.helpers.iter().zip(unknowns.variables()..)
        {
            let above = fitted(argument.numerator());
            let below = fitted(argument.denominator());
            let Some(index) = *index else {
                let argument = RationalFunction::new(&above, &below, monitor)?;
                system
                    .absolute_values
                    .push(AbsoluteValue { helper, argument });
                continue;
            };
            let root = Polynomial::variable(&ring, helper);
            equations.push(root.pow(index, monitor)?.mul(&below, monitor)?.sub(&above));
            system.inequalities.push(Inequality {
                polynomial: root,
                is_strict: false,
            });
        }
        system.equations = match &written.ideals[..] {
            // The ideal itself knows its bases and its points.
            [only] if equations.is_empty() && *only.ring() == ring => only.clone(),
            ideals => {
                for relation in written.home.iter().flat_map(quotient_ring::relations) {
                    equations.push(converted(&relation, &ring)?);
                }
                joined(equations, ideals, ring, monitor)?
            }
        };
        Ok(system)
    }

    /// A polynomial of which the claim holds just where it does of the term, given that no divisor vanishes.
    fn claimed(&mut self, term: &Term, claim: Claim) -> Outcome<Polynomial> {
        let fraction = self.fraction(term)?;
        if matches!(claim, Claim::Zero | Claim::Nonzero) {
            return Ok(fraction.into_numerator());
        }
        self.require_real(&fraction)?;
        Ok(fraction
            .numerator()
            .mul(fraction.denominator(), self.monitor)?)
    }

    fn require_real(&self, fraction: &RationalFunction) -> Outcome<()> {
        let parts = [fraction.numerator(), fraction.denominator()];
        for coefficient in parts.iter().flat_map(|part| part.coefficients()) {
            if !Algebraic::from_element(self.ring.field(), coefficient)?.is_real(self.monitor)? {
                return Err(Failure::new("a sign has no meaning here, as a coefficient is not real")
                    .hint("write x + sqrt(-1)*y for a complex unknown, and its real and imaginary parts as two equations"));
            }
        }
        Ok(())
    }

    fn fraction(&mut self, term: &Term) -> Outcome<RationalFunction> {
        let monitor = self.monitor;
        monitor.check()?;
        match term {
            Term::Known(Value::Polynomial(f)) => Ok(converted(f, &self.ring)?.into()),
            Term::Known(Value::Fraction(f)) => {
                let above = converted(f.numerator(), &self.ring)?;
                Ok(RationalFunction::new(
                    &above,
                    &converted(f.denominator(), &self.ring)?,
                    monitor,
                )?)
            }
            Term::Known(value) => Ok(value.to_fraction(&self.ring)?.into_owned()),
            Term::Chain(parts) if matches!(parts[0], (Operator::Add, _)) => self.sum(parts),
            Term::Chain(parts) => {
                let mut product = RationalFunction::from(Polynomial::one(&self.ring));
                for (operator, part) in parts.iter() {
                    let factor = self.fraction(part)?;
                    product = match operator {
                        Operator::Divide => product.div(&factor, monitor)?,
                        _ => product.mul(&factor, monitor)?,
                    };
                }
                Ok(product)
            }
            Term::Power(base, exponent) => self.power(base, exponent),
            Term::Absolute(argument) => {
                let argument = self.fraction(argument)?;
                self.helper(Helper {
                    index: None,
                    argument,
                })
            }
        }
    }

    fn sum(&mut self, parts: &[(Operator, Term)]) -> Outcome<RationalFunction> {
        let mut polynomials = Sum::new(Polynomial::zero(&self.ring));
        let mut fractions = RationalFunction::from(Polynomial::zero(&self.ring));
        for (operator, part) in parts {
            let mut term = self.fraction(part)?;
            if *operator == Operator::Subtract {
                term = term.neg();
            }
            match term.is_polynomial() {
                true => polynomials.add(term.into_numerator()),
                false => fractions = fractions.add(&term, self.monitor)?,
            }
        }
        let polynomial = Polynomial::clone(&polynomials.total());
        Ok(fractions.add(&polynomial.into(), self.monitor)?)
    }

    fn power(&mut self, base: &Term, exponent: &Rational) -> Outcome<RationalFunction> {
        let small = |n| {
            u32::try_from(n)
                .map(u64::from)
                .map_err(|_| Error::ExponentOverflow)
        };
        let mut base = self.fraction(base)?;
        if !exponent.is_integer() {
            let index = Some(small(exponent.denominator())?);
            base = self.helper(Helper {
                index,
                argument: base,
            })?;
        }
        if exponent.is_negative() {
            base = base.inverse()?;
        }
        Ok(base.pow(small(exponent.abs().numerator())?, self.monitor)?)
    }

    /// The variable that stands for a helper, which it keeps wherever else it is written.
    fn helper(&mut self, helper: Helper) -> Outcome<RationalFunction> {
        self.require_real(&helper.argument)?;
        let known = self.helpers.iter().position(|known| *known == helper);
        let position = known.unwrap_or(self.helpers.len());
        if known.is_none() {
            self.helpers.push(helper);
        }
        Ok(Polynomial::variable(&self.ring, self.first_helper + position).into())
    }
}

fn converted(f: &Polynomial, ring: &Ring) -> Result<Polynomial, Error> {
    match f.ring() == ring {
        true => Ok(f.clone()),
        false => fields::convert(f, ring),
    }
}
