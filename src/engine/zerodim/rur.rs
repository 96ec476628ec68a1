//! The rational univariate representation of a zero-dimensional ideal in characteristic 0
//! [Rouillier 1999].
//!
//! Only this is reconstructed from the primes. The Gröbner basis, whose fractions may be longer,
//! never is.

use super::cuts::Cuts;
use super::forms::{SeparatingForm, last_generates};
use super::parts::Part;
use super::quotient::is_empty;
use super::structure::Structure;
use crate::engine::arith::{Field, Scalar};
use crate::engine::groebner::{Algebra, F4, Generators, Parametrisation, Trace};
use crate::engine::ideal::Ideal;
use crate::engine::linalg::Linear;
use crate::engine::modular::{self, Image, Job, Pass};
use crate::engine::poly::{Order, Polynomial, Polynomials, Ring};
use crate::engine::univariate::{Dense, Factors};
use crate::engine::{Error, Monitor, Result, images};

/// Beyond this, a dense matrix for the form costs more than a basis with one more variable.
const MANY_SOLUTIONS: usize = 100;

/// The solutions are (g₁(θ)/f′(θ), …, gₙ(θ)/f′(θ)) for the roots θ of f, where the linear form
/// takes the value θ.
pub struct Rur {
    pub form: Polynomial,
    /// f, which is monic and squarefree.
    pub polynomial: Vec<Scalar>,
    /// f's factors by the multiplicity of their solutions.
    pub parts: Factors<Scalar>,
    pub numerators: Vec<Vec<Scalar>>,
}

/// The rows of an image are f, the numerators, and the parts if there are several.
#[derive(PartialEq)]
struct RurShape {
    form: SeparatingForm,
    /// The length and multiplicity of each part.
    parts: Vec<(usize, usize)>,
}

/// The representation by a form, with numerators for so many of the variables.
fn represent<F: Linear>(
    f4: &mut F4<F>,
    algebra: &Algebra<F>,
    form: &SeparatingForm,
    coordinates: usize,
) -> Result<Image<RurShape, F::Elem>> {
    let F4 { field, monitor, .. } = *f4;
    let ring = Dense::new(field, monitor);
    if algebra.dimension() == 0 {
        return Err(Error::UnluckyPrime);
    }
    let parametrise = |f4: &mut F4<F>, algebra: &Algebra<F>| {
        let by_form = form.matrix(f4, algebra)?;
        let found = Parametrisation::new(
            field,
            &by_form,
            &algebra.variables()[..coordinates],
            monitor,
        )?;
        found.ok_or(Error::UnluckyPrime)
    };
    let (parametrisation, characteristic);
    if form.generates {
        parametrisation = parametrise(f4, algebra)?;
        characteristic = parametrisation.polynomial.clone();
    } else {
        let structure = Structure::new(f4, algebra)?;
        let radical = structure.radical(&structure.nilradical()?, &algebra.order)?;
        parametrisation = parametrise(f4, &Algebra::new(field, &algebra.order, radical, monitor)?)?;
        let by_form = structure.by_form(&form.coefficients);
        characteristic =
            ring.characteristic_polynomial(algebra.dimension(), |v| by_form.apply(field, v))?;
    }
    let (parts, multiplicities): (Vec<_>, Vec<_>) =
        ring.squarefree(&characteristic)?.into_iter().unzip();
    let f = ring.product(&parts)?;
    let mut rows = vec![f.clone()];
    for numerator in parametrisation.coordinates(&ring, &ring.derivative(&f))? {
        rows.push(ring.padded(ring.rem(&numerator, &f)?, f.len() - 1));
    }
    let shape = RurShape {
        form: form.clone(),
        parts: parts.iter().map(Vec::len).zip(multiplicities).collect(),
    };
    if parts.len() > 1 {
        rows.extend(parts);
    }
    Ok(Image { shape, rows })
}

struct WholeJob {
    ideal: Generators,
    order: Order,
    form: SeparatingForm,
    /// How many of the variables get a numerator.
    coordinates: usize,
}

impl WholeJob {
    /// The same job with the form as one more variable, the smallest. Most rows of its matrix are
    /// then unit vectors.
    fn with_form_as_variable(self) -> Self {
        let n = self.coordinates;
        let ring = self.ideal.polynomials.ring.extended();
        let definition = Polynomial::variable(&ring, n).sub(&self.form.polynomial(&ring));
        let generators = self.ideal.polynomials.iter().map(|f| f.resized(&ring));
        let generators: Vec<_> = generators.chain([definition]).collect();
        let polynomials = Polynomials::new(&ring, ring.order(), &generators).into();
        WholeJob {
            ideal: Generators {
                polynomials,
                reduced: false,
            },
            order: ring.order().clone(),
            form: SeparatingForm {
                generates: self.form.generates,
                ..SeparatingForm::generator(n + 1, n)
            },
            coordinates: n,
        }
    }
}

impl Job for WholeJob {
    type Shape = RurShape;
    type Trace = Trace;

    fn run<F: Linear>(
        &self,
        field: &F,
        pass: Pass<Trace>,
        monitor: &Monitor,
    ) -> Result<Image<RurShape, F::Elem>> {
        let mut f4 = F4 {
            field,
            tracer: pass.into(),
            monitor,
        };
        let algebra = self.ideal.algebra(&mut f4, &self.order)?;
        represent(&mut f4, &algebra, &self.form, self.coordinates)
    }
}

/// A representation of each cell.
struct CellsJob<'a>(&'a Cuts);

impl Job for CellsJob<'_> {
    type Shape = Vec<RurShape>;
    /// With the form of each cell.
    type Trace = (Trace, Vec<SeparatingForm>);

    fn run<F: Linear>(
        &self,
        field: &F,
        pass: Pass<Self::Trace>,
        monitor: &Monitor,
    ) -> Result<Image<Self::Shape, F::Elem>> {
        let CellsJob(cuts) = self;
        let n = cuts.order.variables();
        let (programs, choice) = pass.split();
        let cells = cuts.cells(&mut F4 {
            field,
            tracer: programs.into(),
            monitor,
        })?;
        let mut f4 = F4::new(field, monitor);
        let last_first: Vec<usize> = (0..n).rev().collect();
        let mut form_of = |cell: &Part<F>| match cell.generator() {
            Some(&(variable, _)) => Ok(SeparatingForm::generator(n, variable)),
            None => SeparatingForm::find(&mut f4, &cell.algebra(field, monitor)?, &last_first),
        };
        let forms = choice.decide(|| cells.iter().map(&mut form_of).collect())?;
        if forms.len() != cells.len() {
            return Err(Error::UnluckyPrime);
        }
        let mut all = Image {
            shape: Vec::new(),
            rows: Vec::new(),
        };
        for (cell, form) in cells.iter().zip(&forms) {
            let image = match cell.generator() {
                Some(&(variable, _)) if cell.dimension == 1 => of_point(field, cell, variable)?,
                _ => represent(&mut f4, &cell.algebra(field, monitor)?, form, n)?,
            };
            all.shape.push(image.shape);
            all.rows.extend(image.rows);
        }
        Ok(all)
    }
}

/// The representation of a cell that is one simple point, of which a grid has thousands.
fn of_point<F: Linear>(
    field: &F,
    cell: &Part<F>,
    variable: usize,
) -> Result<Image<RurShape, F::Elem>> {
    let point = cell.point(field).ok_or(Error::UnluckyPrime)?;
    let shape = RurShape {
        form: SeparatingForm::generator(point.len(), variable),
        parts: vec![(2, 1)],
    };
    let mut rows = vec![vec![field.neg(&point[variable]), field.one()]];
    rows.extend(point.into_iter().map(|coordinate| vec![coordinate]));
    Ok(Image { shape, rows })
}

impl Rur {
    /// One representation of all the solutions.
    pub fn new(ideal: &Ideal, monitor: &Monitor) -> Result<Rur> {
        let ring = ideal.ring();
        if !ring.field().characteristic().is_zero() {
            return Err(Error::with_hint(
                "a rational univariate representation needs a field of characteristic 0",
                "over other fields, use solve or shape",
            ));
        }
        if is_empty(ideal, monitor)? {
            return Ok(Rur {
                form: Polynomial::variable(ring, ring.variables() - 1),
                polynomial: vec![Scalar::ONE],
                parts: Vec::new(),
                numerators: vec![Vec::new(); ring.variables()],
            });
        }
        Self::whole(ideal, is_in_shape_position(ideal, monitor)?, monitor)
    }

    /// Representations of disjoint sets of solutions, which are all of them. An ideal over QQ is
    /// split first where it splits, as the numbers in a representation grow with its degree.
    pub fn of_cells(ideal: &Ideal, monitor: &Monitor) -> Result<Vec<Rur>> {
        if is_empty(ideal, monitor)? {
            return Ok(Vec::new());
        }
        if is_in_shape_position(ideal, monitor)? {
            return Ok(vec![Self::whole(ideal, true, monitor)?]);
        }
        let cuts = Cuts::new(ideal, monitor)?;
        if cuts.is_empty() {
            return Ok(vec![Self::whole(ideal, false, monitor)?]);
        }
        let (shapes, rows) = modular::over_rationals(&CellsJob(&cuts), monitor)?;
        let mut rows = rows.into_rows().into_iter();
        Ok(shapes
            .into_iter()
            .map(|shape| Self::read(ideal.ring(), shape, &mut rows, monitor))
            .collect())
    }

    /// One prime picks the form. If it was unlucky, the others fail and another is asked.
    fn whole(ideal: &Ideal, mut is_shape: bool, monitor: &Monitor) -> Result<Rur> {
        let n = ideal.ring().variables();
        let order = ideal.convenient_order();
        let start = ideal.start(&order, monitor)?;
        let by_last = SeparatingForm::generator(n, n - 1);
        loop {
            let form = match std::mem::take(&mut is_shape) {
                true => by_last.clone(),
                false => images::at_random_place(ideal.ring().field(), monitor, |field| {
                    let mut f4 = F4::new(field, monitor);
                    let algebra = start.algebra(&mut f4, &order)?;
                    SeparatingForm::find(&mut f4, &algebra, &[n - 1])
                })?,
            };
            let mut job = WholeJob {
                ideal: start.clone(),
                order: order.clone(),
                form: form.clone(),
                coordinates: n,
            };
            let is_dense = form.coefficients != by_last.coefficients && order.is_led_by_degree();
            if is_dense && !start.reduced && ideal.degree(monitor)? > MANY_SOLUTIONS.into() {
                job = job.with_form_as_variable();
            }
            let (shape, rows) = match images::run(ideal.ring().field(), &job, monitor) {
                Err(Error::UnluckyPrime) => continue,
                result => result?,
            };
            let shape = RurShape { form, ..shape };
            return Ok(Self::read(
                ideal.ring(),
                shape,
                &mut rows.into_rows().into_iter(),
                monitor,
            ));
        }
    }

    fn read(
        ring: &Ring,
        shape: RurShape,
        rows: &mut impl Iterator<Item = Vec<Scalar>>,
        monitor: &Monitor,
    ) -> Rur {
        let dense = Dense::new(ring.field(), monitor);
        let mut next = || dense.trimmed(rows.next().expect("the shape counts the rows"));
        let polynomial = next();
        let numerators = (0..ring.variables()).map(|_| next()).collect();
        let parts = match shape.parts[..] {
            [(_, multiplicity)] => vec![(polynomial.clone(), multiplicity)],
            _ => shape
                .parts
                .iter()
                .map(|&(_, multiplicity)| (next(), multiplicity))
                .collect(),
        };
        Rur {
            form: shape.form.polynomial(ring),
            polynomial,
            parts,
            numerators,
        }
    }
}

/// Whether one prime shows that the last variable generates the quotient.
fn is_in_shape_position(ideal: &Ideal, monitor: &Monitor) -> Result<bool> {
    let order = ideal.convenient_order();
    let start = ideal.start(&order, monitor)?;
    images::at_random_place(ideal.ring().field(), monitor, |field| {
        let mut f4 = F4::new(field, monitor);
        let algebra = start.algebra(&mut f4, &order)?;
        if algebra.dimension() == 0 {
            return Err(Error::UnluckyPrime);
        }
        last_generates(&mut f4, &algebra)
    })
}
