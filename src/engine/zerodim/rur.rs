//! The rational univariate representation of a zero-dimensional ideal over QQ.
//!
//! Only this is reconstructed from the primes. The Gröbner basis, whose fractions may be longer, never is.

use super::components::{form_polynomial, separating_form};
use super::quotient::is_empty;
use super::structure::Structure;
use crate::engine::arith::{Field, Scalar};
use crate::engine::groebner::{Algebra, F4, Generators, Multiplication, Parametrisation, Trace};
use crate::engine::ideal::Ideal;
use crate::engine::images;
use crate::engine::linalg::Linear;
use crate::engine::modular::{self, Image, Job, Pass};
use crate::engine::poly::{Order, Polynomial, Polynomials};
use crate::engine::univariate::{Dense, Factors, integral, small_factors};
use crate::engine::{Error, Monitor, Result};

/// Beyond this, a dense matrix for the form costs more than a basis with one more variable.
const MANY_SOLUTIONS: usize = 100;

/// The solutions are (g₁(θ)/f′(θ), …, gₙ(θ)/f′(θ)) for the roots θ of f, where the linear form takes the value θ.
pub struct Rur {
    pub form: Polynomial,
    /// f, which is monic and squarefree.
    pub polynomial: Vec<Scalar>,
    /// f's factors by the multiplicity of their solutions.
    pub parts: Factors<Scalar>,
    pub numerators: Vec<Vec<Scalar>>,
}

struct RurJob {
    ideal: Generators,
    order: Order,
    form: Vec<i64>,
    /// Whether some prime has shown that no solution is multiple.
    simple: bool,
    /// How many of the variables get a numerator.
    coordinates: usize,
}

impl RurJob {
    /// The same job with the form as one more variable, the smallest. Most rows of its matrix are then unit vectors.
    fn with_form_as_variable(self, form: &Polynomial) -> Self {
        let ring = form.ring().extended();
        let n = self.coordinates;
        let definition = Polynomial::variable(&ring, n).sub(&form.resized(&ring));
        let all: Vec<_> = self
            .ideal
            .polynomials
            .iter()
            .map(|f| f.resized(&ring))
            .chain([definition])
            .collect();
        let ideal = Generators {
            polynomials: Polynomials::new(&ring, ring.order(), &all).into(),
            reduced: false,
        };
        RurJob {
            ideal,
            order: ring.order().clone(),
            form: [vec![0; n], vec![1]].concat(),
            ..self
        }
    }

    fn by_form<F: Linear>(
        &self,
        f4: &mut F4<F>,
        algebra: &Algebra<F>,
    ) -> Result<Multiplication<F::Elem>> {
        let used = (0..self.form.len()).filter(|&v| self.form[v] != 0);
        let (variables, factors): (Vec<usize>, Vec<F::Elem>) =
            used.map(|v| (v, f4.field.integer(self.form[v]))).unzip();
        let mut matrices = algebra.by_variables(f4, &variables)?;
        Ok(if factors == [f4.field.one()] {
            matrices.remove(0)
        } else {
            Multiplication::combination(f4.field, &factors, &matrices)
        })
    }

    /// The parametrisation by the form, if the form is seen to generate the algebra.
    fn parametrise<F: Linear>(
        &self,
        f4: &mut F4<F>,
        algebra: &Algebra<F>,
        by_form: &Multiplication<F::Elem>,
    ) -> Result<Option<Parametrisation<F::Elem>>> {
        let parametrisation = Parametrisation::new(
            f4.field,
            by_form,
            &algebra.variables(f4)?[..self.coordinates],
            f4.monitor,
        )?;
        Ok((parametrisation.polynomial.len() > algebra.dimension()).then_some(parametrisation))
    }
}

impl Job for RurJob {
    /// The length and multiplicity of each part.
    type Shape = Vec<(usize, usize)>;
    type Trace = Trace;

    /// The rows are f, the numerators, and the parts if there are several.
    fn run<F: Linear>(
        &self,
        field: &F,
        pass: Pass<Trace>,
        monitor: &Monitor,
    ) -> Result<Image<Self::Shape, F::Elem>> {
        let known_simple = self.simple && matches!(pass, Pass::Replay(_));
        let mut f4 = F4 {
            field,
            tracer: pass.into(),
            monitor,
        };
        let ring = Dense::new(field, monitor);
        let algebra = self.ideal.algebra(&mut f4, &self.order)?;
        if algebra.dimension() == 0 {
            return Err(Error::UnluckyPrime);
        }
        let by_form = self.by_form(&mut f4, &algebra)?;
        let (characteristic, parametrisation) =
            match self.parametrise(&mut f4, &algebra, &by_form)? {
                Some(parametrisation) => (parametrisation.polynomial.clone(), parametrisation),
                None => {
                    let structure = Structure::new(algebra.regular(&mut f4)?, monitor);
                    let reduced = Algebra::new(
                        field,
                        &self.order,
                        structure.radical(&structure.nilradical()?, &self.order)?,
                        monitor,
                    )?;
                    let by_reduced_form = self.by_form(&mut f4, &reduced)?;
                    let parametrisation = self
                        .parametrise(&mut f4, &reduced, &by_reduced_form)?
                        .ok_or(Error::UnluckyPrime)?;
                    (
                        ring.characteristic_polynomial(algebra.dimension(), |v| {
                            by_form.apply(field, v)
                        })?,
                        parametrisation,
                    )
                }
            };
        let parts = if known_simple {
            vec![(characteristic, 1)]
        } else {
            ring.squarefree(&characteristic)?
        };
        let shape = parts
            .iter()
            .map(|(part, multiplicity)| (part.len(), *multiplicity))
            .collect();
        let parts: Vec<Vec<F::Elem>> = parts.into_iter().map(|part| part.0).collect();
        let mut rows = vec![ring.product(&parts)?];
        for numerator in parametrisation.coordinates(&ring, &ring.derivative(&rows[0]))? {
            rows.push(ring.padded(ring.rem(&numerator, &rows[0])?, rows[0].len() - 1));
        }
        rows.extend(if parts.len() > 1 { parts } else { Vec::new() });
        Ok(Image { shape, rows })
    }
}

impl Rur {
    /// With `exact`, no prime decides anything: the computation runs over QQ from the ideal's known grevlex basis.
    pub fn new(ideal: &Ideal, exact: bool, monitor: &Monitor) -> Result<Rur> {
        let field = ideal.ring().field();
        let n = ideal.ring().variables();
        if !field.is_rationals() {
            return Err(Error::with_hint(
                "a rational univariate representation needs a ring over QQ",
                "over a finite field, use solve or shape",
            ));
        }
        if is_empty(ideal, monitor)? {
            let form = Polynomial::variable(ideal.ring(), n - 1);
            return Ok(Rur {
                form,
                polynomial: vec![Scalar::ONE],
                parts: Vec::new(),
                numerators: vec![Vec::new(); n],
            });
        }
        let order = if exact {
            ideal.grevlex()
        } else {
            ideal.convenient_order()
        };
        let start = if exact {
            Generators {
                polynomials: ideal.basis(&order, monitor)?,
                reduced: true,
            }
        } else {
            ideal.start(&order, monitor)?
        };
        let run = if exact {
            modular::run_directly
        } else {
            images::run
        };
        loop {
            let (form, simple) = separating_form(&start, &order, monitor)?;
            let is_variable = form[..n - 1].iter().all(|&c| c == 0);
            let element = form_polynomial(ideal, &form);
            let mut job = RurJob {
                form,
                simple,
                coordinates: n,
                ideal: start.clone(),
                order: order.clone(),
            };
            if !is_variable
                && !exact
                && !start.reduced
                && ideal.degree(monitor)? > MANY_SOLUTIONS.into()
            {
                job = job.with_form_as_variable(&element);
            }
            let (shape, values) = match run(field, &job, monitor) {
                Err(Error::UnluckyPrime) => continue,
                result => result?,
            };
            let mut rows: Vec<_> = values
                .into_rows()
                .into_iter()
                .map(|row| Dense::new(field, monitor).trimmed(row))
                .collect();
            let parts = if shape.len() > 1 {
                rows.split_off(n + 1)
            } else {
                rows[..1].to_vec()
            };
            let parts = parts
                .into_iter()
                .zip(shape)
                .map(|(part, (_, multiplicity))| (part, multiplicity))
                .collect();
            return Ok(Rur {
                form: element,
                polynomial: rows.remove(0),
                parts,
                numerators: rows,
            });
        }
    }

    /// The solutions with rational coordinates, ascending. They lie over the rational roots, so no other is sought.
    pub fn rational_points(&self, monitor: &Monitor) -> Result<Vec<Vec<Scalar>>> {
        if self.parts.is_empty() {
            return Ok(Vec::new());
        }
        let field = self.form.field();
        let factors = small_factors(&integral::from_rational(&self.polynomial), monitor)?.0;
        let ring = Dense::new(field, monitor);
        let derivative = ring.derivative(&self.polynomial);
        let mut points = Vec::new();
        for root in factors
            .iter()
            .filter(|factor| factor.len() == 2)
            .map(|factor| field.neg(&integral::to_monic(factor)[0]))
        {
            let scale = field.inv(&ring.evaluate(&derivative, &root));
            let coordinate = |g: &Vec<Scalar>| {
                monitor
                    .check()
                    .map(|()| field.mul(&ring.evaluate(g, &root), &scale))
            };
            points.push(
                self.numerators
                    .iter()
                    .map(coordinate)
                    .collect::<Result<_>>()?,
            );
        }
        points.sort();
        Ok(points)
    }
}
