//! Primary decomposition.
//!
//! The algebra is a product of local algebras, and each component is the annihilator of a generator of one of them.
//! An element that tells the solutions apart gives the generators through the factors of its minimal polynomial.
//! Over a finite field there may be no such element, and the Frobenius fixed space gives them instead.

use super::quotient::{fixed_space, is_empty, minimal_polynomial, with_structure};
use super::radical::distinct_solutions;
use super::structure::{Structure, linear_forms};
use crate::engine::arith::{Field, Kind, Scalar};
use crate::engine::groebner::{F4, Generators, Multiplication, Parametrisation, Trace};
use crate::engine::ideal::Ideal;
use crate::engine::images;
use crate::engine::linalg::Linear;
use crate::engine::modular::{Image, Job, Pass, Rows, import, with_field, with_random_prime};
use crate::engine::poly::{Order, Polynomial, Polynomials, Support, Table};
use crate::engine::univariate::{self, Dense, Factors};
use crate::engine::{Error, Monitor, Result};
use std::sync::Arc;

/// How the components were found.
pub enum Splitting {
    /// The ideal is the unit ideal or knows its points.
    Evident,
    /// A linear form that tells the solutions apart, and the factors of its minimal polynomial.
    ByForm(Polynomial, Factors<Scalar>),
    /// A basis of the Frobenius fixed space.
    ByFixedSpace(Vec<Polynomial>),
}

/// The primary components, by ascending degree, each with its basis in the ring's order.
pub fn decompose(ideal: &Ideal, monitor: &Monitor) -> Result<(Vec<Ideal>, Splitting)> {
    if is_empty(ideal, monitor)? {
        return Ok((Vec::new(), Splitting::Evident));
    }
    let (components, splitting) = match ideal.points() {
        Some(points) => (
            (0..points.len())
                .map(|i| Ideal::of_points(&points.select([i])))
                .collect(),
            Splitting::Evident,
        ),
        None => match ideal.ring().field().kind() {
            Kind::Rationals | Kind::Numbers | Kind::Fractions => over_rationals(ideal, monitor)?,
            Kind::Finite => over_finite_field(ideal, monitor)?,
        },
    };
    Ok((
        sorted(components, ideal.ring().order(), monitor)?,
        splitting,
    ))
}

/// By degree, and then by basis, so that the order depends on nothing random.
pub fn sorted(ideals: Vec<Ideal>, order: &Order, monitor: &Monitor) -> Result<Vec<Ideal>> {
    let keyed = |ideal: Ideal| {
        Ok((
            ideal.degree(monitor)?,
            ideal.basis(order, monitor)?.to_vec(),
            ideal,
        ))
    };
    let mut keyed = ideals.into_iter().map(keyed).collect::<Result<Vec<_>>>()?;
    keyed.sort_by(|a, b| {
        let by_element =
            a.1.iter()
                .zip(&b.1)
                .map(|(f, g)| f.compare(g))
                .find(|decision| decision.is_ne());
        a.0.cmp(&b.0)
            .then(by_element.unwrap_or(a.1.len().cmp(&b.1.len())))
    });
    Ok(keyed.into_iter().map(|entry| entry.2).collect())
}

fn bases<F: Linear>(
    structure: &Structure<F>,
    generators: Vec<Vec<F::Elem>>,
    order: &Order,
) -> Result<Vec<Table<F::Elem>>> {
    let monitor = structure.ring.monitor;
    let work = structure.dimension().saturating_pow(3);
    monitor.map_if_large(work, generators, |generator| {
        structure.annihilator(generator, &[], order)?.basis(monitor)
    })
}

fn over_finite_field(ideal: &Ideal, monitor: &Monitor) -> Result<(Vec<Ideal>, Splitting)> {
    let ring = ideal.ring();
    let own_order = ideal.convenient_order();
    with_structure!(ideal, &own_order, monitor, |k, structure| {
        let fixed = structure.fixed_space()?;
        let tables = bases(
            &structure,
            structure.split_by_fixed_space(&fixed)?,
            ring.order(),
        )?;
        let components = tables
            .into_iter()
            .map(|table| Ideal::from_basis(Polynomials::from_table(ring, ring.order(), k, table)));
        let fixed = Polynomials::from_table(
            ring,
            &own_order,
            k,
            structure.regular.algebra.polynomials(&fixed),
        );
        Ok((
            components.collect(),
            Splitting::ByFixedSpace(fixed.to_vec()),
        ))
    })
}

/// The first of [`linear_forms`] that tells the solutions apart modulo a random prime, and so over QQ; and
/// whether they are all simple there.
pub fn separating_form(
    ideal: &Generators,
    order: &Order,
    monitor: &Monitor,
) -> Result<(Vec<i64>, bool)> {
    with_random_prime(monitor, |field| {
        let mut f4 = F4::new(field, monitor);
        let algebra = ideal.algebra(&mut f4, order)?;
        if algebra.dimension() == 0 {
            return Err(Error::UnluckyPrime);
        }
        let ring = Dense::new(field, monitor);
        let mut forms = linear_forms(order.variables());
        let by_last = algebra
            .by_variables(&mut f4, &[order.variables() - 1])?
            .remove(0);
        let values = |by_form: &Multiplication<i32>| {
            Ok::<_, Error>(
                ring.radical(
                    &Parametrisation::new(field, by_form, &[algebra.one()], monitor)?.polynomial,
                )?
                .len()
                    - 1,
            )
        };
        if values(&by_last)? == algebra.dimension() {
            return Ok((forms.next().expect("there is no last form"), true));
        }
        let structure = Structure::new(algebra.regular(&mut f4)?, monitor);
        let solutions = algebra.dimension() - structure.nilradical()?.len();
        loop {
            let form = forms.next().expect("there is no last form");
            if values(
                &structure.by_form(&form.iter().map(|&c| field.integer(c)).collect::<Vec<_>>()),
            )? == solutions
            {
                return Ok((form, solutions == algebra.dimension()));
            }
        }
    })
}

pub fn form_polynomial(ideal: &Ideal, form: &[i64]) -> Polynomial {
    let term = |(v, &c): (usize, &i64)| Polynomial::variable(ideal.ring(), v).scaled(&c.into());
    form.iter()
        .enumerate()
        .map(term)
        .fold(Polynomial::zero(ideal.ring()), |sum, term| sum.add(&term))
}

struct ComponentsJob<'a> {
    ideal: Generators,
    own_order: Order,
    form: &'a [i64],
    /// Coprime, and their product is the form's minimal polynomial.
    factors: Vec<Vec<Scalar>>,
}

impl Job for ComponentsJob<'_> {
    type Shape = Vec<Arc<Support>>;
    type Trace = Trace;

    fn run<F: Linear>(
        &self,
        field: &F,
        pass: Pass<Trace>,
        monitor: &Monitor,
    ) -> Result<Image<Self::Shape, F::Elem>> {
        let mut f4 = F4 {
            field,
            tracer: pass.into(),
            monitor,
        };
        let algebra = self.ideal.algebra(&mut f4, &self.own_order)?;
        let structure = Structure::new(algebra.regular(&mut f4)?, monitor);
        let powers = structure.powers(
            &structure.by_form(
                &self
                    .form
                    .iter()
                    .map(|&c| field.integer(c))
                    .collect::<Vec<_>>(),
            ),
        )?;
        let factors = self
            .factors
            .iter()
            .map(|factor| import(field, factor))
            .collect::<Result<Vec<_>>>()?;
        if structure.ring.product(&factors)? != powers.polynomial {
            return Err(Error::UnluckyPrime);
        }
        let tables = bases(
            &structure,
            structure.split(&powers, &factors)?,
            self.ideal.polynomials.ring.order(),
        )?;
        Ok(Image {
            shape: tables.iter().map(|table| table.support.clone()).collect(),
            rows: tables.into_iter().flat_map(|table| table.rows).collect(),
        })
    }
}

/// Over QQ, a form that tells the solutions apart, and the factors of its minimal polynomial.
fn factored_form(ideal: &Ideal, monitor: &Monitor) -> Result<(Vec<i64>, Factors<Scalar>)> {
    let own_order = ideal.convenient_order();
    loop {
        let (form, _) = separating_form(&ideal.start(&own_order, monitor)?, &own_order, monitor)?;
        let minimal = minimal_polynomial(&form_polynomial(ideal, &form), ideal, monitor)?;
        let factors = univariate::factor(ideal.ring().field(), &minimal, monitor)?;
        // One prime chose the form; that it separates is confirmed here.
        let values: usize = factors.iter().map(|factor| factor.0.len() - 1).sum();
        if ideal.degree(monitor)? == values.into() || distinct_solutions(ideal, monitor)? == values
        {
            return Ok((form, factors));
        }
    }
}

/// The number of primary components, without their bases.
pub fn count_components(ideal: &Ideal, monitor: &Monitor) -> Result<usize> {
    match ideal.points() {
        Some(points) => Ok(points.len()),
        None if is_empty(ideal, monitor)? => Ok(0),
        None if ideal.ring().field().is_finite() => {
            Ok(fixed_space(ideal, &ideal.convenient_order(), monitor)?.len())
        }
        None => Ok(factored_form(ideal, monitor)?.1.len()),
    }
}

fn over_rationals(ideal: &Ideal, monitor: &Monitor) -> Result<(Vec<Ideal>, Splitting)> {
    let ring = ideal.ring();
    let own_order = ideal.convenient_order();
    let (form, factors) = factored_form(ideal, monitor)?;
    let start = ideal.start(&own_order, monitor)?;
    let element = form_polynomial(ideal, &form);
    if factors.len() == 1 {
        return Ok((
            vec![Ideal::from_basis(ideal.basis(ring.order(), monitor)?)],
            Splitting::ByForm(element, factors),
        ));
    }
    let power = |(factor, exponent): &(Vec<Scalar>, usize)| {
        Dense::new(ring.field(), monitor).product(&vec![factor.clone(); *exponent])
    };
    let job = ComponentsJob {
        ideal: start,
        own_order,
        form: &form,
        factors: factors.iter().map(power).collect::<Result<_>>()?,
    };
    let (supports, values) = images::run(ring.field(), &job, monitor)?;
    let mut rows = values.into_rows().into_iter();
    let component = |support: Arc<Support>| {
        let values = Rows::Any(rows.by_ref().take(support.rows.len()).collect());
        Ideal::from_basis(Polynomials {
            ring: ring.clone(),
            order: ring.order().clone(),
            support,
            values,
        })
    };
    Ok((
        supports.into_iter().map(component).collect(),
        Splitting::ByForm(element, factors),
    ))
}
