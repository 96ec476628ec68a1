//! What an ideal looks like near one point.
//!
//! The point is moved to the origin. The lowest forms of the ideal's members then make up the
//! tangent cone, whose degree is the multiplicity. They come from a basis of the homogenised
//! generators in which the new variable counts first [Lazard 1983].
//!
//! That basis also pays for all solutions elsewhere. So an isolated point is first sought in the
//! ideal plus a power of the maximal one, which has no others: if one more power adds nothing to the
//! quotient, the point has been seen in full (Nakayama's lemma).

use super::gradient;
use crate::engine::arith::{Int, Scalar};
use crate::engine::ideal::Ideal;
use crate::engine::poly::{Monomials, Order, Polynomial, Ring, monomial};
use crate::engine::{Error, Monitor, Result};

/// A power of the maximal ideal is tried only while no more monomials lie below it.
const MOST_MONOMIALS: f64 = 100_000.0;

/// Each `f(x + point)`, or on the way back `f(x − point)`.
fn translated(
    polynomials: &[Polynomial],
    point: &[Scalar],
    direction: Direction,
    monitor: &Monitor,
) -> Result<Vec<Polynomial>> {
    let translate = |f: &Polynomial| {
        let image = |(variable, coordinate): (usize, &Scalar)| {
            let variable = Polynomial::variable(f.ring(), variable);
            let step = Polynomial::constant(f.ring(), coordinate.clone());
            (!coordinate.is_zero()).then(|| match direction {
                Direction::ToOrigin => variable.add(&step),
                Direction::Back => variable.sub(&step),
            })
        };
        f.substitute(
            &point.iter().enumerate().map(image).collect::<Vec<_>>(),
            monitor,
        )
    };
    polynomials
        .iter()
        .filter(|f| !f.is_zero())
        .map(translate)
        .collect()
}

#[derive(Clone, Copy)]
enum Direction {
    ToOrigin,
    Back,
}

/// The terms whose degree passes a test.
fn terms_with(f: &Polynomial, has_degree: impl Fn(u64) -> bool) -> Polynomial {
    let mut part = f.empty_like();
    for (m, coefficient) in f.terms().filter(|(m, _)| has_degree(monomial::degree(m))) {
        part.push(m, coefficient.clone());
    }
    part
}

fn lowest_form(f: &Polynomial) -> Polynomial {
    let lowest = f.monomials().iter().map(monomial::degree).min();
    terms_with(f, |degree| Some(degree) == lowest)
}

/// The ideal of the generators and of all monomials of this degree.
fn truncated(
    ring: &Ring,
    generators: &[Polynomial],
    degree: u32,
    monitor: &Monitor,
) -> Result<Ideal> {
    let all = Monomials::up_to_degree(ring.variables(), degree, monitor)?;
    let top = all
        .iter()
        .filter(|m| monomial::degree(m) == u64::from(degree));
    let jets = generators
        .iter()
        .map(|f| terms_with(f, |own| own < u64::from(degree)));
    Ok(Ideal::new(
        ring,
        &jets
            .chain(top.map(|m| Polynomial::monomial(ring, m)))
            .collect::<Vec<_>>(),
    ))
}

/// The component at the origin, if that is an isolated solution which is cheaper to see on its own
/// than with all that Bézout's bound allows for.
fn isolated_component(
    ring: &Ring,
    generators: &[Polynomial],
    monitor: &Monitor,
) -> Result<Option<Ideal>> {
    let n = ring.variables();
    if generators.len() < n || generators.iter().all(Polynomial::is_homogeneous) {
        return Ok(None);
    }
    let mut degrees: Vec<u64> = generators.iter().filter_map(Polynomial::degree).collect();
    degrees.sort_unstable();
    let bezout: f64 = degrees
        .iter()
        .rev()
        .take(n)
        .map(|&degree| degree as f64)
        .product();
    let mut degree = 1;
    while monomial::count_up_to(f64::from(degree + 1), n) <= MOST_MONOMIALS.min(4.0 * bezout) {
        let coarse = truncated(ring, generators, degree, monitor)?;
        let fine = truncated(ring, generators, degree + 1, monitor)?;
        if coarse.degree(monitor)? == fine.degree(monitor)? {
            return Ok(Some(coarse));
        }
        degree += 1 + degree / 3;
    }
    Ok(None)
}

/// The homogenised generators, and the order in which the leads of their basis are lowest terms.
fn homogenised(ring: &Ring, generators: &[Polynomial]) -> Result<(Ideal, Order)> {
    let n = ring.variables();
    let larger = ring.extended();
    let forms = generators.iter().map(|f| f.resized(&larger).homogenised(n));
    let ideal = Ideal::new(&larger, &forms.collect::<Result<Vec<_>>>()?);
    let by_new_variable = Order::grevlex(n + 1).eliminating(&[n]);
    Ok((
        ideal,
        by_new_variable.eliminating(&(0..=n).collect::<Vec<_>>()),
    ))
}

/// An ideal with the dimension and the degree that the ideal of `generators` has at the point.
fn local_model(
    ring: &Ring,
    generators: &[Polynomial],
    point: &[Scalar],
    monitor: &Monitor,
) -> Result<Ideal> {
    for f in generators {
        if !f.evaluate(point, monitor)?.is_zero() {
            return Ok(Ideal::unit(ring));
        }
    }
    let generators = translated(generators, point, Direction::ToOrigin, monitor)?;
    if let Some(component) = isolated_component(ring, &generators, monitor)? {
        return Ok(component);
    }
    let (forms, order) = homogenised(ring, &generators)?;
    let leads = forms.leads(&order, monitor)?;
    let lowest = leads
        .iter()
        .map(|m| Polynomial::monomial(ring, &m[..ring.variables()]));
    Ok(Ideal::new(ring, &lowest.collect::<Vec<_>>()))
}

/// The length of the local ring at an isolated solution, the degree of the tangent cone at any
/// other, and zero at a point that is none.
pub fn multiplicity(
    ring: &Ring,
    generators: &[Polynomial],
    point: &[Scalar],
    monitor: &Monitor,
) -> Result<Int> {
    local_model(ring, generators, point, monitor)?.degree(monitor)
}

/// The multiplicity of the point as a zero of the gradient.
pub fn milnor_number(f: &Polynomial, point: &[Scalar], monitor: &Monitor) -> Result<Int> {
    let model = local_model(f.ring(), &gradient(f), point, monitor)?;
    if !model.is_finite(monitor)? {
        return Err(Error::with_hint(
            "the Milnor number is infinite: this critical point is not isolated",
            "all of the ring's variables count, even those that do not occur",
        ));
    }
    model.degree(monitor)
}

/// The ideal of the lowest forms in x − `point`: the cone has its vertex at the point.
pub fn tangent_cone(ideal: &Ideal, point: &[Scalar], monitor: &Monitor) -> Result<Ideal> {
    let point = point.to_vec();
    Ideal::derive(&[ideal], monitor, move |operands, monitor| {
        lowest_forms(&operands[0], &point, monitor)
    })
}

fn lowest_forms(ideal: &Ideal, point: &[Scalar], monitor: &Monitor) -> Result<Ideal> {
    let ring = ideal.ring();
    let mut generators = translated(
        &ideal.generators(monitor)?.to_vec(),
        point,
        Direction::ToOrigin,
        monitor,
    )?;
    if generators
        .iter()
        .any(|f| f.monomials().iter().any(monomial::is_one))
    {
        return Ok(Ideal::unit(ring));
    }
    if let Some(component) = isolated_component(ring, &generators, monitor)? {
        generators = component.basis(&component.grevlex(), monitor)?.to_vec();
    }
    let (forms, order) = homogenised(ring, &generators)?;
    let standard_basis = forms.basis(&order, monitor)?;
    let lowest: Vec<Polynomial> = standard_basis
        .iter()
        .map(|f| lowest_form(&f.resized(ring)))
        .collect();
    let cone = Ideal::new(ring, &lowest).basis(ring.order(), monitor)?;
    Ok(Ideal::new(
        ring,
        &translated(&cone.to_vec(), point, Direction::Back, monitor)?,
    ))
}
