//! Linear maps on the quotient by a zero-dimensional ideal: their matrices and minimal polynomials.

use crate::engine::arith::Scalar;
use crate::engine::groebner::{Algebra, F4, Generators, Multiplication, Trace};
use crate::engine::ideal::Ideal;
use crate::engine::linalg::Linear;
use crate::engine::matrix::Matrix;
use crate::engine::modular::{self, Image, Job, Pass};
use crate::engine::poly::{Monomials, Order, Polynomial, Polynomials, monomial};
use crate::engine::univariate::Dense;
use crate::engine::{Error, Monitor, Result, images};
use std::collections::BTreeSet;

/// Over an infinite field, a matrix up to this size is computed without images.
const SMALL_MATRIX: usize = 12;

/// Whether an ideal, which must have finitely many solutions, has none.
pub fn is_empty(ideal: &Ideal, monitor: &Monitor) -> Result<bool> {
    ideal.require_finite(monitor)?;
    ideal.is_unit(monitor)
}

/// The matrices between the normal set and another basis of the quotient.
pub struct BasisChange {
    /// Row `i` holds the coordinates of basis element `i` on the normal set.
    pub from_basis: Matrix,
    pub to_basis: Matrix,
}

impl BasisChange {
    pub fn new(
        ideal: &Ideal,
        basis: &[Polynomial],
        order: &Order,
        monitor: &Monitor,
    ) -> Result<Self> {
        let normal_set = ideal.normal_set(order, monitor)?;
        let dimension = normal_set.len();
        if basis.len() != dimension {
            return Err(Error::invalid(format!(
                "the basis has {} elements, but the quotient has dimension {dimension}",
                basis.len()
            )));
        }
        let forms = ideal.normal_forms(basis, order, monitor)?;
        let positions = normal_set.positions();
        let mut rows = vec![vec![Scalar::ZERO; dimension]; dimension];
        for (i, row) in rows.iter_mut().enumerate() {
            for (m, value) in forms.support.monomials_of(i).zip(forms.values.row(i)) {
                row[positions[m] as usize] = value;
            }
        }
        let from_basis = Matrix::new(ideal.ring().field(), dimension, rows);
        let Some(to_basis) = from_basis.inverse(monitor)? else {
            return Err(Error::with_hint(
                "these are no basis: they are linearly dependent modulo the ideal",
                "normalset(I) is one",
            ));
        };
        Ok(BasisChange {
            from_basis,
            to_basis,
        })
    }
}

/// An element of the quotient by an ideal, as a job gets it.
struct Element {
    ideal: Generators,
    /// One polynomial, which is in normal form or of degree at most one.
    polynomial: Polynomials,
}

impl Element {
    fn new(f: &Polynomial, ideal: &Ideal, order: &Order, monitor: &Monitor) -> Result<Self> {
        let polynomial = match f.degree() {
            Some(2..) => ideal.normal_forms(std::slice::from_ref(f), order, monitor)?,
            _ => Polynomials::new(ideal.ring(), order, [f]),
        };
        Ok(Element {
            ideal: ideal.start(order, monitor)?,
            polynomial,
        })
    }

    /// The algebra, and multiplication by the element. A linear form keeps its variables' matrices
    /// sparse, and needs no others.
    fn image<F: Linear>(&self, f4: &mut F4<F>) -> Result<(Algebra<F>, Multiplication<F::Elem>)> {
        let F4 { field, monitor, .. } = *f4;
        let algebra = self.ideal.algebra(f4, &self.polynomial.order)?;
        let table = self.polynomial.import(field)?;
        let monomials = &table.support.monomials;
        let matrix = if monomials.iter().all(|m| monomial::degree(m) <= 1) {
            let variables: Vec<usize> =
                monomials.iter().filter_map(monomial::as_variable).collect();
            let mut matrices = algebra.by_variables(f4, &variables)?;
            matrices.push(Multiplication::identity(algebra.dimension()));
            Multiplication::combination(field, &table.rows[0], &matrices)
        } else {
            let regular = algebra.regular(f4)?;
            regular.by_element(&regular.evaluate(&table, monitor)?[0], monitor)?
        };
        Ok((algebra, matrix))
    }
}

struct MatrixJob(Element);

impl Job for MatrixJob {
    /// The normal set.
    type Shape = Monomials;
    type Trace = Trace;

    fn run<F: Linear>(
        &self,
        field: &F,
        pass: Pass<Trace>,
        monitor: &Monitor,
    ) -> Result<Image<Monomials, F::Elem>> {
        let MatrixJob(element) = self;
        let (algebra, matrix) = element.image(&mut F4 {
            field,
            tracer: pass.into(),
            monitor,
        })?;
        Ok(Image {
            shape: algebra.normal_set,
            rows: matrix.rows(field),
        })
    }
}

/// Row `i` holds the coordinates of f·bᵢ, where b is `basis` or else the normal set.
pub fn multiplication_matrix(
    f: &Polynomial,
    ideal: &Ideal,
    order: &Order,
    basis: Option<&[Polynomial]>,
    monitor: &Monitor,
) -> Result<Matrix> {
    let field = ideal.ring().field();
    let dimension = ideal.normal_set(order, monitor)?.len();
    monitor.admit((dimension as f64).powi(2), "entries", 64.0)?;
    let mut element = Element::new(f, ideal, order, monitor)?;
    let (_, rows) = if dimension <= SMALL_MATRIX {
        element.ideal = Generators::reduced(ideal.basis(order, monitor)?);
        modular::run_directly(field, &MatrixJob(element), monitor)?
    } else {
        images::run(field, &MatrixJob(element), monitor)?
    };
    let matrix = Matrix::new(field, dimension, rows.into_rows());
    let Some(basis) = basis else {
        return Ok(matrix);
    };
    let change = BasisChange::new(ideal, basis, order, monitor)?;
    change
        .from_basis
        .mul(&matrix, monitor)?
        .mul(&change.to_basis, monitor)
}

struct MinimalPolynomialJob(Element);

impl Job for MinimalPolynomialJob {
    /// Its length.
    type Shape = usize;
    type Trace = Trace;

    fn run<F: Linear>(
        &self,
        field: &F,
        pass: Pass<Trace>,
        monitor: &Monitor,
    ) -> Result<Image<usize, F::Elem>> {
        let MinimalPolynomialJob(element) = self;
        let (algebra, matrix) = element.image(&mut F4 {
            field,
            tracer: pass.into(),
            monitor,
        })?;
        let minimal = matrix.minimal_polynomial(field, &algebra.one(), monitor)?;
        Ok(Image {
            shape: minimal.len(),
            rows: vec![minimal],
        })
    }
}

/// The monic polynomial of least degree that takes `f` into the ideal.
pub fn minimal_polynomial(f: &Polynomial, ideal: &Ideal, monitor: &Monitor) -> Result<Vec<Scalar>> {
    if is_empty(ideal, monitor)? {
        return Ok(vec![Scalar::ONE]);
    }
    let field = ideal.ring().field();
    if let Some(points) = ideal.points() {
        let values: BTreeSet<Scalar> = points.values(f, monitor)?.into_iter().collect();
        return Dense::new(field, monitor).with_roots(&values.into_iter().collect::<Vec<_>>());
    }
    let element = Element::new(f, ideal, &ideal.convenient_order(), monitor)?;
    let (_, rows) = images::run(field, &MinimalPolynomialJob(element), monitor)?;
    Ok(rows.row(0))
}
