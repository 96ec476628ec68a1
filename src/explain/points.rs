//! Buchberger–Möller's table, Lederer's interpolations and the merges of staircases.

use super::{cut, listed, math, tuple};
use crate::engine::Monitor;
use crate::engine::arith::Scalar;
use crate::engine::points::{Method, PointSet, Staircase, textbook};
use crate::engine::poly::{Monomials, Order, Polynomials, Table, monomial_text, scalar_text};
use crate::interp::Call;
use crate::render::Document;
use crate::value::{Outcome, counted};

pub fn basis(
    page: &mut Document,
    points: &PointSet,
    order: &Order,
    method: Option<Method>,
    monitor: &Monitor,
) -> Outcome<()> {
    match (
        method.unwrap_or(points.faster_method(order)),
        order.lex_ranking(),
    ) {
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
    let ring = points.ring();
    let field = points.ring().field();
    page.say(format!(
        "Buchberger–Möller, in the order {}, at {}.",
        ring.describe(order),
        listed(points.iter().map(|point| tuple(field, point)))
    ));
    page.say("Take the monomials in ascending order, skipping multiples of leading ones, and clear each one's values");
    page.say("with the rows above. If nothing is left, the polynomial vanishes at every point.");
    let mut rows = vec![
        ["monomial", "values", "after clearing", "its values"]
            .map(String::from)
            .to_vec(),
    ];
    let mut standard = Vec::new();
    let basis = textbook::buchberger_moeller(points, order, monitor, |step| {
        rows.push(vec![
            cut(step.monomial),
            cut(tuple(field, step.values)),
            cut(step.reduced),
            cut(tuple(field, step.rest)),
        ]);
        standard.extend((!step.rest.iter().all(Scalar::is_zero)).then(|| step.monomial.clone()));
    })?;
    page.table(rows, true);
    page.say(format!(
        "The other rows' monomials are the normal set: {}. The rows of zeros are the basis:",
        listed(standard)
    ));
    basis.iter().for_each(|g| page.step(math(g)));
    Ok(())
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
    let name = &ring.names()[smallest];
    page.say(format!(
        "Lederer's method: cut the points into slices by {}, solve each slice, and interpolate.",
        math(name)
    ));
    slices(page, points, ranking, monitor)?;
    page.say("Each corner of the summed staircase leads one element.");
    let mut observer =
        |corner: &[u32], variable: usize, [held, free]: [&[Scalar]; 2], element: &Table<Scalar>| {
            if variable != smallest {
                return;
            }
            let values = |nodes: &[Scalar]| {
                listed(
                    nodes
                        .iter()
                        .map(|node| format!("{name} = {}", scalar_text(ring.field(), node))),
                )
            };
            let rest = monomial_text(
                ring.names(),
                &crate::engine::poly::monomial::with_exponent(corner, smallest, 0),
            );
            page.step(format!(
                "Corner {}:",
                math(monomial_text(ring.names(), corner))
            ));
            if !free.is_empty() {
                page.detail(format!(
                    "{} has a remainder in the slices {}; interpolate those in {}.",
                    math(&rest),
                    values(free),
                    math(name)
                ));
            }
            if !held.is_empty() {
                page.detail(format!(
                    "{} is standard in the slices {}; multiply by a factor that vanishes on each.",
                    math(&rest),
                    values(held)
                ));
            }
            page.detail(format!(
                "This gives {}.",
                math(Polynomials::from_table(ring, order, ring.field(), element.clone()).get(0))
            ));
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
    let shown = |staircase: &Staircase| {
        listed(
            Order::lex(ranking)
                .sorted_ascending(staircase.exponents())
                .iter()
                .map(|m| monomial_text(ring.names(), m)),
        )
    };
    let mut sum = Staircase::from_normal_set(&Monomials::new(ring.variables()));
    for group in points.grouped_by(&[axis]) {
        let value = scalar_text(ring.field(), &points.get(group[0])[axis]);
        let slice = points.select(group);
        let own = Staircase::of_points(&slice, ranking, monitor)?;
        sum = sum.add(&own, axis);
        page.step(format!(
            "{}: {}, with the staircase {}.",
            math(format!("{} = {value}", ring.names()[axis])),
            counted(slice.len(), "point"),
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
    let ideal = call.finite_ideal(0)?;
    let order = call.order(1)?;
    let (Some(points), Some(ranking)) = (ideal.points(), order.lex_ranking()) else {
        let text = |monomials: Monomials| {
            listed(
                monomials
                    .iter()
                    .map(|m| monomial_text(ideal.ring().names(), m)),
            )
        };
        page.say(format!(
            "In the order {}, the reduced basis leads with {}.",
            ideal.ring().describe(&order),
            text(ideal.leads(&order, &call.monitor)?)
        ));
        page.say(format!(
            "The staircase is the exponents of the monomials that none of these divides: {}.",
            text(ideal.normal_set(&order, &call.monitor)?)
        ));
        return Ok(());
    };
    page.say("Under lex, the staircase needs no arithmetic. One point has the staircase `1`. Going up the tree of the points,");
    page.say("a node's staircase is the sum of its children's: equal monomials are stacked along the node's variable.");
    let ring = points.ring();
    for (level, &axis) in ranking.iter().enumerate() {
        let fixed: Vec<usize> = ranking[level + 1..].iter().rev().copied().collect();
        page.say(format!("Merging along {}:", math(&ring.names()[axis])));
        for node in points
            .grouped_by(&fixed)
            .into_iter()
            .map(|group| points.select(group))
        {
            let shown = |set: &PointSet| -> Outcome<String> {
                let own = order.sorted_ascending(
                    Staircase::of_points(set, &ranking, &call.monitor)?.exponents(),
                );
                Ok(format!(
                    "{{{}}}",
                    itertools::join(own.iter().map(|m| monomial_text(ring.names(), m)), ", ")
                ))
            };
            let children = node
                .grouped_by(&[axis])
                .into_iter()
                .map(|group| shown(&node.select(group)))
                .collect::<Outcome<Vec<_>>>()?;
            let place = fixed.iter().map(|&v| {
                format!(
                    "{} = {}",
                    ring.names()[v],
                    scalar_text(ring.field(), &node.get(0)[v])
                )
            });
            let place = if fixed.is_empty() {
                "At the root".into()
            } else {
                format!("At {}", listed(place))
            };
            page.step(format!(
                "{place}: {}",
                math(format!("{} = {}", children.join(" + "), shown(&node)?))
            ));
        }
    }
    Ok(())
}
