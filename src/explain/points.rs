//! Buchberger–Möller's table, Lederer's interpolations and the merges of staircases.

use super::{cut, header, listed, math, tuple};
use crate::engine::Monitor;
use crate::engine::arith::Scalar;
use crate::engine::points::{Method, PointSet, Staircase, textbook};
use crate::engine::poly::{
    Monomials, Order, Polynomials, Ring, Table, monomial, monomial_text, scalar_text,
};
use crate::interp::Call;
use crate::render::Document;
use crate::value::{Outcome, counted};
use itertools::Itertools;

pub fn basis(
    page: &mut Document,
    points: &PointSet,
    order: &Order,
    method: Option<Method>,
    monitor: &Monitor,
) -> Outcome<()> {
    let method = method.unwrap_or(points.faster_method(order));
    match (method, order.lex_ranking()) {
        (Method::Lederer, Some(ranking)) if !points.is_empty() => {
            lederer(page, points, order, &ranking, monitor)
        }
        _ => buchberger_moeller(page, points, order, monitor),
    }
}

fn buchberger_moeller(
    page: &mut Document,
    points: &PointSet,
    order: &Order,
    monitor: &Monitor,
) -> Outcome<()> {
    let field = points.ring().field();
    let described = points.ring().describe(order);
    let places = listed(points.iter().map(|point| tuple(field, point)));
    page.say(format!(
        "Buchberger–Möller, in the order {described}, at {places}."
    ));
    page.say("Take the monomials in ascending order, skipping multiples of leading ones, and clear each one's values");
    page.say("with the rows above. If nothing is left, the polynomial vanishes at every point.");
    let mut rows = vec![header(&[
        "monomial",
        "values",
        "after clearing",
        "its values",
    ])];
    let mut standard = Vec::new();
    let basis = textbook::buchberger_moeller(points, order, monitor, |step| {
        rows.push(vec![
            cut(step.monomial),
            cut(tuple(field, step.values)),
            cut(step.reduced),
            cut(tuple(field, step.rest)),
        ]);
        if !step.rest.iter().all(Scalar::is_zero) {
            standard.push(step.monomial.clone());
        }
    })?;
    page.table(rows, true);
    let standard = listed(standard);
    page.say(format!(
        "The other rows' monomials are the normal set: {standard}. The rows of zeros are the basis:"
    ));
    for g in &basis {
        page.step(math(g));
    }
    Ok(())
}

fn equation(ring: &Ring, variable: usize, value: &Scalar) -> String {
    format!(
        "{} = {}",
        ring.names()[variable],
        scalar_text(ring.field(), value)
    )
}

/// Ascending, and separated by commas.
fn monomials_text(ring: &Ring, order: &Order, monomials: &Monomials) -> String {
    let ascending = order.sorted_ascending(monomials);
    ascending
        .iter()
        .map(|m| monomial_text(ring.names(), m))
        .join(", ")
}

fn lederer(
    page: &mut Document,
    points: &PointSet,
    order: &Order,
    ranking: &[usize],
    monitor: &Monitor,
) -> Outcome<()> {
    let ring = points.ring();
    let smallest = ranking[ranking.len() - 1];
    let name = math(&ring.names()[smallest]);
    page.say(format!(
        "Lederer's method: cut the points into slices by {name}, solve each slice, and interpolate."
    ));
    slices(page, points, ranking, monitor)?;
    page.say("Each corner of the summed staircase leads one element.");
    let slices_at =
        |nodes: &[Scalar]| listed(nodes.iter().map(|node| equation(ring, smallest, node)));
    let mut observer = |corner: &[u32],
                        variable: usize,
                        [held, free]: [&[Scalar]; 2],
                        element: &Table<Scalar>| {
        if variable != smallest {
            return;
        }
        let rest = monomial::with_exponent(corner, smallest, 0);
        let rest = math(monomial_text(ring.names(), &rest));
        page.step(format!(
            "Corner {}:",
            math(monomial_text(ring.names(), corner))
        ));
        if !free.is_empty() {
            let slices = slices_at(free);
            page.detail(format!(
                "{rest} has a remainder in the slices {slices}; interpolate those in {name}."
            ));
        }
        if !held.is_empty() {
            let slices = slices_at(held);
            page.detail(format!("{rest} is standard in the slices {slices}; multiply by a factor that vanishes on each."));
        }
        let element = Polynomials::from_table(ring, order, ring.field(), element.clone());
        page.detail(format!("This gives {}.", math(element.get(0))));
    };
    points.watch_lederer(order, ranking, &mut observer, monitor)?;
    page.say("Reduced by one another, these are the basis.");
    Ok(())
}

/// Shows how the slices' staircases add up along the last variable of `ranking`.
fn slices(
    page: &mut Document,
    points: &PointSet,
    ranking: &[usize],
    monitor: &Monitor,
) -> Outcome<()> {
    let ring = points.ring();
    let axis = ranking[ranking.len() - 1];
    let order = Order::lex(ranking);
    let shown = |staircase: &Staircase| math(monomials_text(ring, &order, staircase.exponents()));
    let mut sum = Staircase::from_normal_set(&Monomials::new(ring.variables()));
    for group in points.grouped_by(&[axis]) {
        let slice = points.select(group);
        let own = Staircase::of_points(&slice, ranking, monitor)?;
        sum = sum.add(&own, axis);
        let place = math(equation(ring, axis, &slice.get(0)[axis]));
        let count = counted(slice.len(), "point");
        page.step(format!(
            "{place}: {count}, with the staircase {}.",
            shown(&own)
        ));
        page.detail(format!("The sum so far: {}.", shown(&sum)));
    }
    Ok(())
}

pub fn staircase(page: &mut Document, call: &Call) -> Outcome<()> {
    if call.get(0).ring().is_none() {
        page.say("A list of exponents is a staircase if it has every divisor of each. There is nothing to compute.");
        return Ok(());
    }
    let monitor = &call.monitor;
    let ideal = call.finite_ideal(0)?;
    let order = call.order(1)?;
    if let (Some(points), Some(ranking)) = (ideal.points(), order.lex_ranking()) {
        return merges(page, points, &ranking, monitor);
    }
    let ring = ideal.ring();
    let leads = math(monomials_text(ring, &order, &ideal.leads(&order, monitor)?));
    let standard = math(monomials_text(
        ring,
        &order,
        &ideal.normal_set(&order, monitor)?,
    ));
    page.say(format!(
        "In the order {}, the reduced basis leads with {leads}.",
        ring.describe(&order)
    ));
    page.say(format!(
        "The staircase is the exponents of the monomials that none of these divides: {standard}."
    ));
    Ok(())
}

/// The sums of staircases on the way up the tree of the points.
fn merges(
    page: &mut Document,
    points: &PointSet,
    ranking: &[usize],
    monitor: &Monitor,
) -> Outcome<()> {
    let ring = points.ring();
    let order = Order::lex(ranking);
    let shown = |set: &PointSet| -> Outcome<String> {
        let staircase = Staircase::of_points(set, ranking, monitor)?;
        Ok(format!(
            "{{{}}}",
            monomials_text(ring, &order, staircase.exponents())
        ))
    };
    page.say("Under lex, the staircase needs no arithmetic. One point has the staircase `1`. Going up the tree of the points,");
    page.say("a node's staircase is the sum of its children's: equal monomials are stacked along the node's variable.");
    for (level, &axis) in ranking.iter().enumerate() {
        let fixed = ranking[level + 1..].iter().rev().copied().collect_vec();
        page.say(format!("Merging along {}:", math(&ring.names()[axis])));
        for group in points.grouped_by(&fixed) {
            let node = points.select(group);
            let children = node.grouped_by(&[axis]).into_iter();
            let children: Vec<_> = children
                .map(|group| shown(&node.select(group)))
                .try_collect()?;
            let place = match &fixed[..] {
                [] => "the root".into(),
                _ => listed(fixed.iter().map(|&v| equation(ring, v, &node.get(0)[v]))),
            };
            let sum = math(format!("{} = {}", children.join(" + "), shown(&node)?));
            page.step(format!("At {place}: {sum}"));
        }
    }
    Ok(())
}
