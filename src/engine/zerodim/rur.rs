//! The rational univariate representation of a zero-dimensional ideal in characteristic 0
//! [Rouillier 1999].
//!
//! Only this is reconstructed from the primes. The Gröbner basis, whose fractions may be longer,
//! never is.

use super::cuts::Cuts;
use super::forms::{Last, Reach, SeparatingForm, survey_last};
use super::parts::Part;
use super::quotient::is_empty;
use super::structure::Structure;
use super::traces::{self, Roots};
use crate::engine::arith::{Field, Scalar, Zp};
use crate::engine::groebner::{Algebra, F4, Generators, Parametrisation, Trace};
use crate::engine::ideal::Ideal;
use crate::engine::linalg::Linear;
use crate::engine::modular::{self, Image, Job, Pass, Together};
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

/// What is wanted of a representation.
#[derive(Clone, Copy)]
struct Extent {
    /// How many of the variables get a numerator.
    coordinates: usize,
    /// Whether each multiplicity gets one of its own, which has shorter numbers.
    by_multiplicity: bool,
}

type Representations<E> = Image<Vec<RurShape>, E>;

fn roots<F: Linear>(
    f4: &mut F4<F>,
    algebra: &Algebra<F>,
    form: &SeparatingForm,
    coordinates: usize,
) -> Result<Roots<F::Elem>> {
    let F4 { field, monitor, .. } = *f4;
    if algebra.dimension() == 0 {
        return Err(Error::UnluckyPrime);
    }
    if form.reach == Reach::Separates {
        return traces::roots(
            &Structure::new(f4, algebra)?,
            &form.coefficients,
            coordinates,
        );
    }
    let variables = &algebra.variables()[..coordinates];
    let found = Parametrisation::new(field, &form.matrix(f4, algebra)?, variables, monitor)?;
    let parametrisation = found.ok_or(Error::UnluckyPrime)?;
    let parts = match form.reach {
        Reach::Simple => vec![(parametrisation.polynomial.clone(), 1)],
        _ => Dense::new(field, monitor).squarefree(&parametrisation.polynomial)?,
    };
    Ok(Roots {
        parametrisation,
        parts,
    })
}

/// Adds the representations of an algebra by a form.
fn represent<F: Linear>(
    f4: &mut F4<F>,
    algebra: &Algebra<F>,
    form: &SeparatingForm,
    extent: Extent,
    image: &mut Representations<F::Elem>,
) -> Result<()> {
    let ring = Dense::new(f4.field, f4.monitor);
    let Roots {
        parametrisation,
        parts,
    } = roots(f4, algebra, form, extent.coordinates)?;
    for group in parts.chunks(if extent.by_multiplicity {
        1
    } else {
        parts.len()
    }) {
        let polynomials: Vec<_> = group.iter().map(|(part, _)| part.clone()).collect();
        let f = ring.product(&polynomials)?;
        image.rows.push(f.clone());
        for numerator in parametrisation.coordinates(&ring, &ring.derivative(&f))? {
            image
                .rows
                .push(ring.padded(ring.rem(&numerator, &f)?, f.len() - 1));
        }
        if group.len() > 1 {
            image.rows.extend(polynomials);
        }
        let parts = group
            .iter()
            .map(|(part, multiplicity)| (part.len(), *multiplicity));
        image.shape.push(RurShape {
            form: form.clone(),
            parts: parts.collect(),
        });
    }
    Ok(())
}

struct WholeJob {
    ideal: Generators,
    order: Order,
    form: SeparatingForm,
    extent: Extent,
}

impl WholeJob {
    fn image<F: Linear>(
        &self,
        f4: &mut F4<F>,
        algebra: &Algebra<F>,
    ) -> Result<Representations<F::Elem>> {
        let mut image = Image {
            shape: Vec::new(),
            rows: Vec::new(),
        };
        represent(f4, algebra, &self.form, self.extent, &mut image)?;
        Ok(image)
    }

    /// The same job with the form as one more variable, the smallest. Most rows of its matrix are
    /// then unit vectors.
    fn with_form_as_variable(self) -> Self {
        let n = self.extent.coordinates;
        let ring = self.ideal.polynomials.ring.extended();
        let definition = Polynomial::variable(&ring, n).sub(&self.form.polynomial(&ring));
        let generators = self.ideal.polynomials.iter().map(|f| f.resized(&ring));
        let generators: Vec<_> = generators.chain([definition]).collect();
        WholeJob {
            ideal: Generators::new(Polynomials::new(&ring, ring.order(), &generators)),
            order: Order::grevlex(n + 1),
            form: SeparatingForm::variable(n + 1, n, self.form.reach),
            extent: self.extent,
        }
    }
}

impl Job for WholeJob {
    type Shape = Vec<RurShape>;
    type Trace = Trace;

    fn run<F: Linear>(
        &self,
        field: &F,
        pass: Pass<Trace>,
        monitor: &Monitor,
    ) -> Result<Representations<F::Elem>> {
        let mut f4 = F4 {
            field,
            tracer: pass.into(),
            monitor,
        };
        let algebra = self.ideal.algebra(&mut f4, &self.order)?;
        self.image(&mut f4, &algebra)
    }

    fn together<'a>(&'a self, trace: &'a Trace) -> Option<Together<'a, Vec<RurShape>>> {
        let bases = self.ideal.rehearsal_for(&self.order)?.together()?;
        Some(Together {
            // The basis is about half of the work.
            cost: (1.0 + bases.cost()) / 2.0,
            replay: Box::new(move |primes, monitor| {
                let mut images = Vec::new();
                for (field, lane) in primes.iter().zip(bases.run(primes, trace, monitor)?) {
                    let mut algebra = Algebra::new(field, &self.order, lane.basis, monitor)?;
                    algebra.known_forms = lane.forms;
                    let tracer = Pass::Replay(trace).into();
                    images.push(self.image(
                        &mut F4 {
                            field,
                            tracer,
                            monitor,
                        },
                        &algebra,
                    )?);
                }
                Ok(images)
            }),
        })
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
            Some(&(variable, _)) => Ok(SeparatingForm::variable(n, variable, Reach::Generates)),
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
        let extent = Extent {
            coordinates: n,
            by_multiplicity: true,
        };
        for (cell, form) in cells.iter().zip(&forms) {
            match cell.generator() {
                Some(&(variable, _)) if cell.dimension == 1 => {
                    represent_point(field, cell, variable, &mut all)?
                }
                _ => represent(
                    &mut f4,
                    &cell.algebra(field, monitor)?,
                    form,
                    extent,
                    &mut all,
                )?,
            }
        }
        Ok(all)
    }
}

/// The same for a cell that is one simple point, of which a grid has thousands.
fn represent_point<F: Linear>(
    field: &F,
    cell: &Part<F>,
    variable: usize,
    image: &mut Representations<F::Elem>,
) -> Result<()> {
    let point = cell.point(field).ok_or(Error::UnluckyPrime)?;
    let form = SeparatingForm::variable(point.len(), variable, Reach::Simple);
    image.shape.push(RurShape {
        form,
        parts: vec![(2, 1)],
    });
    image
        .rows
        .push(vec![field.neg(&point[variable]), field.one()]);
    image
        .rows
        .extend(point.into_iter().map(|coordinate| vec![coordinate]));
    Ok(())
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
        let form = match probe(ideal, monitor, survey_last)? {
            Last::Separates(form) => Some(form),
            Last::Nearly | Last::Poorly => None,
        };
        Ok(Self::whole(ideal, form, false, monitor)?.remove(0))
    }

    /// Representations of disjoint sets of solutions, which are all of them, for an ideal over QQ.
    ///
    /// This is the one place that picks the method. The numbers in a representation grow with its
    /// degree, so small cells need few primes. But cutting takes a lex basis for each prime, so it
    /// pays only if the cells are small indeed, as they can be if a variable has few values.
    pub fn of_cells(ideal: &Ideal, monitor: &Monitor) -> Result<Vec<Rur>> {
        if is_empty(ideal, monitor)? {
            return Ok(Vec::new());
        }
        let cuts = match probe(ideal, monitor, survey_last)? {
            Last::Separates(form) => return Self::whole(ideal, Some(form), true, monitor),
            Last::Nearly => None,
            Last::Poorly => Some(Cuts::new(ideal, monitor)?).filter(Cuts::are_fine),
        };
        let Some(cuts) = cuts else {
            return Self::whole(ideal, None, true, monitor);
        };
        let (shapes, rows) = modular::over_rationals(&CellsJob(&cuts), monitor)?;
        let mut rows = rows.into_rows().into_iter();
        let read = |shape| Self::read(ideal.ring(), shape, &mut rows, monitor);
        Ok(shapes.into_iter().map(read).collect())
    }

    /// One prime picks the form. If it was unlucky, the others fail and another is asked.
    fn whole(
        ideal: &Ideal,
        mut proposed: Option<SeparatingForm>,
        by_multiplicity: bool,
        monitor: &Monitor,
    ) -> Result<Vec<Rur>> {
        let ring = ideal.ring();
        let n = ring.variables();
        let order = ideal.convenient_order();
        let start = ideal.start(&order, monitor)?;
        let has_many = ideal.degree(monitor)? > MANY_SOLUTIONS.into();
        let can_extend = has_many && order.is_led_by_degree() && !start.reduced;
        loop {
            let form = match proposed.take() {
                Some(form) => form,
                None => probe(ideal, monitor, |f4, algebra| {
                    SeparatingForm::find(f4, algebra, &[n - 1])
                })?,
            };
            let mut job = WholeJob {
                ideal: start.clone(),
                order: order.clone(),
                form: form.clone(),
                extent: Extent {
                    coordinates: n,
                    by_multiplicity,
                },
            };
            let is_dense = form.coefficients[..n - 1].iter().any(|&c| c != 0);
            if is_dense && can_extend && form.reach != Reach::Separates {
                job = job.with_form_as_variable();
            }
            let (shapes, rows) = match images::run(ring.field(), &job, monitor) {
                Err(Error::UnluckyPrime) => continue,
                result => result?,
            };
            let mut rows = rows.into_rows().into_iter();
            let read = |shape| {
                Self::read(
                    ring,
                    RurShape {
                        form: form.clone(),
                        ..shape
                    },
                    &mut rows,
                    monitor,
                )
            };
            return Ok(shapes.into_iter().map(read).collect());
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

/// What the quotient of a proper ideal shows at one random place.
fn probe<T>(
    ideal: &Ideal,
    monitor: &Monitor,
    look: impl Fn(&mut F4<Zp>, &Algebra<Zp>) -> Result<T>,
) -> Result<T> {
    let order = ideal.convenient_order();
    let start = ideal.start(&order, monitor)?;
    images::at_random_place(ideal.ring().field(), monitor, |field| {
        let mut f4 = F4::new(field, monitor);
        let algebra = start.algebra(&mut f4, &order)?;
        if algebra.dimension() == 0 {
            return Err(Error::UnluckyPrime);
        }
        look(&mut f4, &algebra)
    })
}
