//! Multiplication matrices, fibres, components and solutions.

use super::{cut, listed, math};
use crate::engine::arith::Scalar;
use crate::engine::ideal::Ideal;
use crate::engine::poly::{Order, OrderSpec, Polynomial, Ring, field_text, scalar_text};
use crate::engine::zerodim::{self, Splitting};
use crate::engine::{Monitor, univariate};
use crate::interp::Call;
use crate::render::Document;
use crate::value::{Outcome, counted};
use itertools::Itertools;

fn generators(ideal: &Ideal, order: &Order, monitor: &Monitor) -> Outcome<String> {
    Ok(listed(ideal.basis(order, monitor)?.iter()))
}

/// A polynomial in a variable that the ring does not have.
fn in_parameter(ring: &Ring, coefficients: &[Scalar]) -> Outcome<Polynomial> {
    let name = ["t".to_string()]
        .into_iter()
        .chain((0..).map(|i| format!("t{i}")))
        .find(|name| !ring.binds(name))
        .unwrap_or_default();
    Ok(Polynomial::from_univariate(
        &Ring::new(ring.field().clone(), vec![name], OrderSpec::GREVLEX)?,
        0,
        coefficients,
    ))
}

fn product(ring: &Ring, factors: &[(Vec<Scalar>, usize)]) -> Outcome<String> {
    let power = |(f, exponent): &(Vec<Scalar>, usize)| {
        Ok(format!(
            "({}){}",
            in_parameter(ring, f)?,
            if *exponent > 1 {
                format!("^{exponent}")
            } else {
                String::new()
            }
        ))
    };
    Ok(math(
        factors
            .iter()
            .map(power)
            .collect::<Outcome<Vec<_>>>()?
            .join("·"),
    ))
}

pub fn multiplication(page: &mut Document, call: &Call) -> Outcome<()> {
    let f = call.polynomial(0)?;
    let ideal = call.finite_ideal(1)?;
    let order = call.order(2)?;
    let monitor = &call.monitor;
    let given = call.optional(3).map(|_| call.polynomials(3)).transpose()?;
    let matrix = zerodim::multiplication_matrix(&f, &ideal, &order, given.as_deref(), monitor)?;
    let standard: Vec<Polynomial> = ideal
        .normal_set(&order, monitor)?
        .iter()
        .map(|m| Polynomial::monomial(f.ring(), m))
        .collect();
    page.say(format!(
        "The reduced basis is {}.",
        generators(&ideal, &order, monitor)?
    ));
    page.say(format!(
        "Its leading monomials leave the normal set {}.",
        listed(&standard)
    ));
    if let Some(given) = &given {
        page.say(format!(
            "Coordinates are taken on the basis {}.",
            listed(given)
        ));
    }
    page.say(format!(
        "Multiply each element by {} and take the normal form. Its coordinates are a row.",
        math(&f)
    ));
    let products = given
        .unwrap_or(standard)
        .into_iter()
        .map(|b| Ok((f.mul(&b, monitor)?, b)))
        .collect::<Outcome<Vec<_>>>()?;
    let forms = ideal.normal_forms(
        &products
            .iter()
            .map(|product| product.0.clone())
            .collect_vec(),
        &order,
        monitor,
    )?;
    let header = ["element", "product", "normal form"]
        .map(String::from)
        .to_vec();
    page.table(
        [header]
            .into_iter()
            .chain(
                products
                    .iter()
                    .zip(forms.iter())
                    .map(|((product, b), form)| vec![cut(b), cut(product), cut(form)]),
            )
            .collect(),
        true,
    );
    if matrix.columns <= 16 {
        page.say("So the matrix is");
        page.table(
            matrix
                .rows
                .iter()
                .map(|row| {
                    row.iter()
                        .map(|entry| scalar_text(f.field(), entry))
                        .collect()
                })
                .collect(),
            false,
        );
    }
    Ok(())
}

/// The radical, with a word on it if it differs.
fn radical(page: &mut Document, ideal: &Ideal, monitor: &Monitor) -> Outcome<Ideal> {
    let radical = zerodim::radical(ideal, monitor)?;
    if radical.degree(monitor)? != ideal.degree(monitor)? {
        page.say(format!(
            "Some solutions are multiple, so take the radical: {}.",
            generators(&radical, ideal.ring().order(), monitor)?
        ));
    }
    Ok(radical)
}

/// The variables that a call of `fibres` drops.
pub fn dropped_variables(call: &Call, ideal: &Ideal) -> Outcome<Vec<usize>> {
    let ring = ideal.ring();
    let given = call.read_optional(1, |variables| variables.to_variables(ring))?;
    Ok(given.unwrap_or_else(|| vec![ring.variables() - 1]))
}

pub fn fibres(page: &mut Document, call: &Call) -> Outcome<()> {
    let ideal = call.finite_ideal(0)?;
    let monitor = &call.monitor;
    let ring = ideal.ring();
    let dropped = dropped_variables(call, &ideal)?;
    let name = listed(dropped.iter().map(|&variable| &ring.names()[variable]));
    if ideal.points().is_some() {
        page.say(format!(
            "The points are known, so group those that differ only in {name}, and count."
        ));
    } else if let [variable] = dropped[..] {
        let basis = radical(page, &ideal, monitor)?
            .basis(&ideal.grevlex().eliminating(&[variable]), monitor)?;
        page.say(format!(
            "Take the basis for an order that eliminates {name}, and write each element as a polynomial in {name}."
        ));
        let row = |g: Polynomial| {
            vec![
                cut(&g),
                g.degree_in(variable).to_string(),
                cut(g.coefficient_of_power(variable, g.degree_in(variable))),
            ]
        };
        page.table(
            [["element", "degree", "leading coefficient"]
                .map(String::from)
                .to_vec()]
            .into_iter()
            .chain(basis.iter().map(row))
            .collect(),
            true,
        );
        page.say("The nonzero degrees are the sizes of the fibres. The leading coefficients of the elements of degree below m");
        page.say("vanish exactly where m or more points lie above; dividing by the ideal for the next size leaves exactly m.");
    } else {
        radical(page, &ideal, monitor)?;
        page.say(format!(
            "Split the ideal into its primes, and eliminate {name} from each."
        ));
        page.say("A prime of degree d whose image has degree e puts d/e points above each point of that image.");
    }
    for fibre in zerodim::fibres(&ideal, &dropped, monitor)? {
        page.step(format!(
            "{} or more: {}.",
            fibre.size,
            generators(&fibre.at_least, ring.order(), monitor)?
        ));
        page.detail(format!(
            "Exactly {}: {}, which is {}.",
            fibre.size,
            generators(&fibre.base, ring.order(), monitor)?,
            counted(fibre.count, "point")
        ));
    }
    Ok(())
}

pub fn splitting(page: &mut Document, call: &Call, order: &Order) -> Outcome<()> {
    let ideal = call.finite_ideal(0)?;
    let monitor = &call.monitor;
    let radical = radical(page, &ideal, monitor)?;
    let pieces = zerodim::decompose_by_fibres(&radical, order, monitor)?;
    let splits = zerodim::fibre_splits(&radical, order, monitor)?;
    page.say(format!(
        "In the order {}, split at the smallest variable whose fibres differ in size.",
        ideal.ring().describe(order)
    ));
    for split in splits {
        let name = math(&ideal.ring().names()[split.variable]);
        page.step(format!(
            "The {} solutions of {} split at {name}:",
            split.whole.degree(monitor)?,
            generators(&split.whole, order, monitor)?
        ));
        for (size, piece) in &split.pieces {
            page.detail(format!(
                "where it takes {}: {}",
                counted(*size, "value"),
                generators(piece, order, monitor)?
            ));
        }
    }
    page.say(format!(
        "Now every piece is triangular, with one basis element for each variable. That leaves {}.",
        counted(pieces.len(), "piece")
    ));
    Ok(())
}

pub fn components(page: &mut Document, call: &Call) -> Outcome<()> {
    let ideal = call.finite_ideal(0)?;
    let monitor = &call.monitor;
    let ring = ideal.ring();
    let components = zerodim::decompose(&ideal, monitor)?;
    page.say(format!(
        "The quotient has dimension {}.",
        ideal.degree(monitor)?
    ));
    match zerodim::splitting(&ideal, monitor)? {
        Splitting::Evident => page.say("Its solutions are known, and each is a component."),
        Splitting::ByForm(form, factors) => {
            page.say(format!(
                "The form {} takes a different value at each solution. Its minimal polynomial factors as",
                math(form)
            ));
            page.step(product(ring, &factors)?);
            page.say("Adding one factor, with its exponent and with the form put in, gives one component.");
        }
        Splitting::ByFixedSpace(fixed) => {
            page.say(format!(
                "Over {}, the Frobenius map is linear. The normal forms that it fixes are spanned by",
                field_text(ring.field())
            ));
            for g in &fixed {
                let values = univariate::roots_in_field(
                    ring.field(),
                    &zerodim::minimal_polynomial(g, &ideal, monitor)?,
                    monitor,
                )?;
                page.step(format!(
                    "{}, with the values {}",
                    math(g),
                    listed(values.iter().map(|value| scalar_text(ring.field(), value)))
                ));
            }
            page.say(format!(
                "So there are {}. A fixed element is constant on each, and its values tell them apart.",
                counted(fixed.len(), "component")
            ));
        }
    }
    for component in components {
        page.step(format!(
            "Degree {}: {}",
            component.degree(monitor)?,
            generators(&component, ring.order(), monitor)?
        ));
    }
    Ok(())
}

/// How the solutions of an ideal with finitely many are found.
pub(super) fn solve_ideal(
    page: &mut Document,
    ideal: &Ideal,
    real_only: bool,
    monitor: &Monitor,
) -> Outcome<()> {
    let ring = ideal.ring();
    let degree = ideal.degree(monitor)?;
    page.say(format!(
        "The reduced grevlex basis is {}.",
        generators(ideal, &ideal.grevlex(), monitor)?
    ));
    if degree.is_zero() {
        page.say("So the equations imply `1 = 0`, and there is no solution.");
        return Ok(());
    }
    page.say(format!(
        "It leaves {degree} standard monomials, so there are as many solutions, counted with multiplicity."
    ));
    if ring.field().is_finite() {
        page.say("Each coordinate of a solution is a root of its variable's minimal polynomial:");
        for v in 0..ring.variables() {
            let f = zerodim::minimal_polynomial(&Polynomial::variable(ring, v), ideal, monitor)?;
            let roots = univariate::roots_in_field(ring.field(), &f, monitor)?;
            let roots = if roots.is_empty() {
                "none".into()
            } else {
                listed(roots.iter().map(|root| scalar_text(ring.field(), root)))
            };
            page.step(format!(
                "{}; roots in the field: {roots}.",
                math(Polynomial::from_univariate(ring, v, &f))
            ));
        }
        page.say(
            "Splitting the quotient by these values shows which go together; each part's dimension is a multiplicity.",
        );
        return Ok(());
    }
    let rur = zerodim::Rur::new(ideal, monitor)?;
    let f = in_parameter(ring, &rur.polynomial)?;
    let parameter = &f.ring().names()[0];
    page.say(format!(
        "The form {} takes a different value at each solution. Multiplying by it has the characteristic polynomial",
        math(format!("{parameter} = {}", rur.form))
    ));
    page.step(product(ring, &rur.parts)?);
    page.say("Its roots are those values, and the exponents are the multiplicities. At each root,");
    let dense = univariate::Dense::new(ring.field(), monitor);
    let derivative = dense.derivative(&rur.polynomial);
    // A polynomial in the parameter is easier to follow than a fraction, but its numbers grow much faster.
    let inverse = (rur.polynomial.len() <= 9)
        .then(|| dense.inverse_modulo(&derivative, &rur.polynomial))
        .transpose()?
        .flatten();
    for (name, numerator) in ring.names().iter().zip(&rur.numerators) {
        page.step(math(match &inverse {
            Some(inverse) => format!(
                "{name} = {}",
                in_parameter(
                    ring,
                    &dense.rem(&dense.mul(numerator, inverse)?, &rur.polynomial)?
                )?
            ),
            None => format!(
                "{name} = ({})/({})",
                in_parameter(ring, numerator)?,
                f.derivative(0)
            ),
        }));
    }
    page.say("Each root is isolated in an interval or a disc, and gives one solution:");
    for root in crate::engine::algebraic::Algebraic::roots(&rur.polynomial, real_only, monitor)? {
        page.step(math(format!("{parameter} = {}", root.text(monitor)?)));
    }
    Ok(())
}
