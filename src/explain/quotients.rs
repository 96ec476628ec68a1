//! Multiplication matrices and fibres.

use super::{basis_text, cut, header, listed, math, radical};
use crate::engine::arith::Scalar;
use crate::engine::ideal::Ideal;
use crate::engine::poly::{Polynomial, scalar_text};
use crate::engine::{Monitor, zerodim};
use crate::interp::Call;
use crate::render::Document;
use crate::value::{Outcome, counted};
use itertools::Itertools;

/// A wider matrix is not written out.
const MOST_COLUMNS: usize = 16;

pub fn multiplication(page: &mut Document, call: &Call) -> Outcome<()> {
    let monitor = &call.monitor;
    let f = call.polynomial(0)?;
    let ideal = call.finite_ideal(1)?;
    let order = call.order(2)?;
    let given = call.optional(3).map(|_| call.polynomials(3)).transpose()?;
    let matrix = zerodim::multiplication_matrix(&f, &ideal, &order, given.as_deref(), monitor)?;
    let normal_set = ideal.normal_set(&order, monitor)?;
    let standard = normal_set
        .iter()
        .map(|m| Polynomial::monomial(f.ring(), m))
        .collect_vec();
    page.say(format!(
        "The reduced basis is {}.",
        basis_text(&ideal, &order, monitor)?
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
    let elements = given.unwrap_or(standard);
    let products: Vec<_> = elements.iter().map(|b| f.mul(b, monitor)).try_collect()?;
    let forms = ideal.normal_forms(&products, &order, monitor)?;
    let mut rows = vec![header(&["element", "product", "normal form"])];
    for (element, product, form) in itertools::izip!(&elements, &products, forms.iter()) {
        rows.push(vec![cut(element), cut(product), cut(form)]);
    }
    page.table(rows, true);
    if matrix.columns <= MOST_COLUMNS {
        let texts = |row: &Vec<Scalar>| {
            row.iter()
                .map(|entry| scalar_text(f.field(), entry))
                .collect()
        };
        page.say("So the matrix is");
        page.table(matrix.rows.iter().map(texts).collect(), false);
    }
    Ok(())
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
    let names = listed(dropped.iter().map(|&variable| &ring.names()[variable]));
    if ideal.points().is_some() {
        page.say(format!(
            "The points are known, so group those that differ only in {names}, and count."
        ));
    } else if let [variable] = dropped[..] {
        along_one_variable(page, &ideal, variable, monitor)?;
    } else {
        radical(page, &ideal, monitor)?;
        page.say(format!(
            "Split the ideal into its primes, and eliminate {names} from each."
        ));
        page.say("A prime of degree d whose image has degree e puts d/e points above each point of that image.");
    }
    for fibre in zerodim::fibres(&ideal, &dropped, monitor)? {
        let at_least = basis_text(&fibre.at_least, ring.order(), monitor)?;
        let exactly = basis_text(&fibre.base, ring.order(), monitor)?;
        let count = counted(fibre.count, "point");
        page.step(format!("{} or more: {at_least}.", fibre.size));
        page.detail(format!(
            "Exactly {}: {exactly}, which is {count}.",
            fibre.size
        ));
    }
    Ok(())
}

fn along_one_variable(
    page: &mut Document,
    ideal: &Ideal,
    variable: usize,
    monitor: &Monitor,
) -> Outcome<()> {
    let name = math(&ideal.ring().names()[variable]);
    let order = ideal.grevlex().eliminating(&[variable]);
    let basis = radical(page, ideal, monitor)?.basis(&order, monitor)?;
    page.say(format!("Take the basis for an order that eliminates {name}, and write each element as a polynomial in {name}."));
    let mut rows = vec![header(&["element", "degree", "leading coefficient"])];
    for g in basis.iter() {
        let degree = g.degree_in(variable);
        let lead = g.coefficient_of_power(variable, degree);
        rows.push(vec![cut(&g), degree.to_string(), cut(lead)]);
    }
    page.table(rows, true);
    page.say("The nonzero degrees are the sizes of the fibres. The leading coefficients of the elements of degree below m");
    page.say("vanish exactly where m or more points lie above; dividing by the ideal for the next size leaves exactly m.");
    Ok(())
}
