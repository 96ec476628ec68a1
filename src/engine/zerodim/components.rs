//! Primary decomposition.
//!
//! The variables split the ideal as far as they can. In a part that is left in doubt, each
//! component is the annihilator of a generator of one local factor of the algebra. An element that
//! tells the solutions apart gives those through the factors of its minimal polynomial. Over a
//! finite field there may be no such element, and the Frobenius fixed space gives them instead.

use super::cuts::Cuts;
use super::forms::SeparatingForm;
use super::frobenius::{fixed_space, primary_generators};
use super::parts::{self, Factor, Part};
use super::quotient::is_empty;
use super::structure::Structure;
use crate::engine::arith::Scalar;
use crate::engine::groebner::{F4, Generators, Trace};
use crate::engine::ideal::Ideal;
use crate::engine::linalg::Linear;
use crate::engine::modular::{Image, Job, Pass, Rows, import};
use crate::engine::poly::{Order, Polynomial, Polynomials, Ring, Support, Table};
use crate::engine::univariate::{Dense, Factors, finite};
use crate::engine::{Error, Monitor, Result, factor, images};
use std::sync::Arc;

/// The primary components, by ascending degree, each with its basis in the ring's order.
pub fn decompose(ideal: &Ideal, monitor: &Monitor) -> Result<Vec<Ideal>> {
    Ideal::derive_all(&[ideal], monitor, |operands, monitor| {
        let ideal = &operands[0];
        sorted(components(ideal, monitor)?, ideal.ring().order(), monitor)
    })
}

/// The same, in an order that may depend on chance.
pub fn components(ideal: &Ideal, monitor: &Monitor) -> Result<Vec<Ideal>> {
    let ring = ideal.ring();
    if is_empty(ideal, monitor)? {
        return Ok(Vec::new());
    }
    if let Some(points) = ideal.points() {
        return Ok((0..points.len())
            .map(|i| Ideal::of_points(&points.select([i])))
            .collect());
    }
    let pieces = if ring.field().is_finite() {
        let order = ideal.convenient_order();
        let job = FiniteFieldJob {
            ideal: ideal.start(&order, monitor)?,
            order,
        };
        run_for_pieces(ring, &job, monitor)?
    } else {
        let cuts = Cuts::new(ideal, monitor)?;
        if cuts.is_empty() {
            return if cuts.is_shape {
                whole(ideal, monitor)
            } else {
                by_form(ideal, monitor)
            };
        }
        run_for_pieces(ring, &CellsJob(&cuts), monitor)?
    };
    let finish = |piece: Piece| match piece.is_primary {
        true => Ok(vec![piece.ideal]),
        false => by_form(&piece.ideal, monitor),
    };
    let finished = pieces.into_iter().map(finish).collect::<Result<Vec<_>>>()?;
    Ok(finished.into_iter().flatten().collect())
}

/// Whether there is exactly one primary component.
pub fn is_primary(ideal: &Ideal, monitor: &Monitor) -> Result<bool> {
    if let Some(points) = ideal.points() {
        return Ok(points.len() == 1);
    }
    if ideal.ring().field().is_finite() || is_empty(ideal, monitor)? {
        return Ok(components(ideal, monitor)?.len() == 1);
    }
    let cuts = Cuts::new(ideal, monitor)?;
    Ok(cuts.is_empty() && (cuts.is_shape || FactoredForm::new(ideal, monitor)?.factors.len() == 1))
}

/// What shows the components in one step, for a reader.
pub enum Splitting {
    /// The ideal is the unit ideal or knows its points.
    Evident,
    /// A linear form that tells the solutions apart, and the factors of its minimal polynomial.
    ByForm(Polynomial, Factors<Scalar>),
    /// A basis of the Frobenius fixed space.
    ByFixedSpace(Vec<Polynomial>),
}

pub fn splitting(ideal: &Ideal, monitor: &Monitor) -> Result<Splitting> {
    if ideal.points().is_some() || is_empty(ideal, monitor)? {
        return Ok(Splitting::Evident);
    }
    if ideal.ring().field().is_finite() {
        return fixed_space(ideal, &ideal.convenient_order(), None, monitor)
            .map(Splitting::ByFixedSpace);
    }
    let FactoredForm { form, factors } = FactoredForm::new(ideal, monitor)?;
    Ok(Splitting::ByForm(form.polynomial(ideal.ring()), factors))
}

/// By degree, and then by basis, so that the order depends on nothing random.
pub fn sorted(ideals: Vec<Ideal>, order: &Order, monitor: &Monitor) -> Result<Vec<Ideal>> {
    let mut keyed = Vec::with_capacity(ideals.len());
    for ideal in ideals {
        keyed.push((
            ideal.degree(monitor)?,
            ideal.basis(order, monitor)?.to_vec(),
            ideal,
        ));
    }
    keyed.sort_by(|(degree, basis, _), (other_degree, other_basis, _)| {
        degree.cmp(other_degree).then_with(|| {
            let mut verdicts = basis.iter().zip(other_basis).map(|(f, g)| f.compare(g));
            let by_element = verdicts.find(|verdict| verdict.is_ne());
            by_element.unwrap_or(basis.len().cmp(&other_basis.len()))
        })
    });
    Ok(keyed.into_iter().map(|(_, _, ideal)| ideal).collect())
}

fn whole(ideal: &Ideal, monitor: &Monitor) -> Result<Vec<Ideal>> {
    Ok(vec![Ideal::from_basis(
        ideal.basis(ideal.ring().order(), monitor)?,
    )])
}

/// One of some coprime ideals whose intersection is a given one.
struct Piece {
    ideal: Ideal,
    /// Whether that is known.
    is_primary: bool,
}

#[derive(PartialEq)]
struct PieceShape {
    /// Of its basis for the ring's order.
    support: Arc<Support>,
    is_primary: bool,
}

fn image_of_pieces<E>(
    pieces: impl IntoIterator<Item = (Table<E>, bool)>,
) -> Image<Vec<PieceShape>, E> {
    let mut image = Image {
        shape: Vec::new(),
        rows: Vec::new(),
    };
    for (Table { support, rows }, is_primary) in pieces {
        image.shape.push(PieceShape {
            support,
            is_primary,
        });
        image.rows.extend(rows);
    }
    image
}

fn run_for_pieces(
    ring: &Ring,
    job: &impl Job<Shape = Vec<PieceShape>>,
    monitor: &Monitor,
) -> Result<Vec<Piece>> {
    let (shapes, values) = images::run(ring.field(), job, monitor)?;
    let mut rows = values.into_rows().into_iter();
    let piece = |PieceShape {
                     support,
                     is_primary,
                 }| {
        let basis = Polynomials {
            ring: ring.clone(),
            order: ring.order().clone(),
            values: Rows::Any(rows.by_ref().take(support.rows.len()).collect()),
            support,
        };
        Piece {
            ideal: Ideal::from_basis(basis),
            is_primary,
        }
    };
    Ok(shapes.into_iter().map(piece).collect())
}

/// About the work of changing the order of each part.
fn work_for<F: Linear>(parts: &[Part<F>]) -> usize {
    let work = |part: &Part<F>| part.dimension.saturating_pow(3).saturating_add(1 << 14);
    parts.iter().map(work).fold(0, usize::saturating_add)
}

struct FiniteFieldJob {
    ideal: Generators,
    order: Order,
}

impl Job for FiniteFieldJob {
    type Shape = Vec<PieceShape>;
    type Trace = ();

    fn run<F: Linear>(
        &self,
        field: &F,
        _: Pass<()>,
        monitor: &Monitor,
    ) -> Result<Image<Self::Shape, F::Elem>> {
        let ring = Dense::new(field, monitor);
        let irreducibles = |_, minimal: &[F::Elem]| {
            let mut factors = Vec::new();
            for (squarefree, exponent) in ring.squarefree(minimal)? {
                let bases = if squarefree.len() == 2 {
                    vec![squarefree]
                } else {
                    finite::factor(&ring, &squarefree)?
                };
                for base in bases {
                    factors.push(Factor::new(&ring, base, exponent)?);
                }
            }
            Ok(factors)
        };
        let basis = self
            .ideal
            .basis(&mut F4::new(field, monitor), &self.order)?;
        let whole = Part::new(&self.order, basis, monitor)?;
        let variables: Vec<usize> = self.order.ranking().into_iter().rev().collect();
        let parts = parts::split(field, whole, &variables, &irreducibles, monitor)?;

        let order = self.ideal.polynomials.ring.order();
        let bases = monitor.map_if_large(work_for(&parts), parts, |part| {
            if part.is_evidently_primary() {
                return Ok(vec![part.into_basis(field, order, monitor)?]);
            }
            let algebra = part.algebra(field, monitor)?;
            let structure = Structure::new(&mut F4::new(field, monitor), &algebra)?;
            structure.bases_of_parts(primary_generators(&structure)?, order)
        })?;
        Ok(image_of_pieces(
            bases.into_iter().flatten().map(|basis| (basis, true)),
        ))
    }
}

struct CellsJob<'a>(&'a Cuts);

impl Job for CellsJob<'_> {
    type Shape = Vec<PieceShape>;
    type Trace = Trace;

    fn run<F: Linear>(
        &self,
        field: &F,
        pass: Pass<Trace>,
        monitor: &Monitor,
    ) -> Result<Image<Self::Shape, F::Elem>> {
        let CellsJob(cuts) = self;
        let order = cuts.ideal.polynomials.ring.order();
        let cells = cuts.cells(&mut F4 {
            field,
            tracer: pass.into(),
            monitor,
        })?;
        let pieces = monitor.map_if_large(work_for(&cells), cells, |cell| {
            let is_primary = cell.is_evidently_primary();
            Ok((cell.into_basis(field, order, monitor)?, is_primary))
        })?;
        Ok(image_of_pieces(pieces))
    }
}

/// A form that tells the solutions apart, and the factors of its minimal polynomial.
struct FactoredForm {
    form: SeparatingForm,
    factors: Factors<Scalar>,
}

struct FormJob {
    ideal: Generators,
    order: Order,
}

impl Job for FormJob {
    /// With the length of the minimal polynomial.
    type Shape = (SeparatingForm, usize);
    type Trace = (Trace, SeparatingForm);

    fn run<F: Linear>(
        &self,
        field: &F,
        pass: Pass<Self::Trace>,
        monitor: &Monitor,
    ) -> Result<Image<Self::Shape, F::Elem>> {
        let (programs, choice) = pass.split();
        let mut f4 = F4 {
            field,
            tracer: programs.into(),
            monitor,
        };
        let algebra = self.ideal.algebra(&mut f4, &self.order)?;
        let last = self.order.variables() - 1;
        let form = choice
            .decide(|| SeparatingForm::find(&mut F4::new(field, monitor), &algebra, &[last]))?;
        let minimal =
            form.matrix(&mut f4, &algebra)?
                .minimal_polynomial(field, &algebra.one(), monitor)?;
        Ok(Image {
            shape: (form, minimal.len()),
            rows: vec![minimal],
        })
    }
}

impl FactoredForm {
    fn new(ideal: &Ideal, monitor: &Monitor) -> Result<Self> {
        let field = ideal.ring().field();
        let order = ideal.convenient_order();
        let job = FormJob {
            ideal: ideal.start(&order, monitor)?,
            order,
        };
        let ((form, _), minimal) = images::run(field, &job, monitor)?;
        let factors = factor::in_one_variable(field, &minimal.row(0), monitor)?;
        Ok(FactoredForm { form, factors })
    }
}

struct ByFormJob {
    ideal: Generators,
    order: Order,
    factored: FactoredForm,
}

impl Job for ByFormJob {
    type Shape = Vec<PieceShape>;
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
        let algebra = self.ideal.algebra(&mut f4, &self.order)?;
        if algebra.dimension() == 0 {
            return Err(Error::UnluckyPrime);
        }
        let structure = Structure::new(&mut f4, &algebra)?;
        let orbit = structure.orbit(
            algebra.one(),
            &structure.by_form(&self.factored.form.coefficients),
        )?;
        let mut powers = Vec::new();
        for (base, exponent) in &self.factored.factors {
            powers.push(Factor::new(&structure.ring, import(field, base)?, *exponent)?.power);
        }
        if structure.ring.product(&powers)? != orbit.polynomial {
            return Err(Error::UnluckyPrime);
        }
        let generators = structure.generators_of_parts(&orbit, &powers)?;
        let bases = structure.bases_of_parts(generators, self.ideal.polynomials.ring.order())?;
        Ok(image_of_pieces(
            bases.into_iter().map(|basis| (basis, true)),
        ))
    }
}

fn by_form(ideal: &Ideal, monitor: &Monitor) -> Result<Vec<Ideal>> {
    let factored = FactoredForm::new(ideal, monitor)?;
    if factored.factors.len() == 1 {
        return whole(ideal, monitor);
    }
    let order = ideal.convenient_order();
    let job = ByFormJob {
        ideal: ideal.start(&order, monitor)?,
        order,
        factored,
    };
    let pieces = run_for_pieces(ideal.ring(), &job, monitor)?;
    Ok(pieces.into_iter().map(|piece| piece.ideal).collect())
}
