//! Linear maps on the quotient by a zero-dimensional ideal: their matrices and minimal polynomials.

use super::structure::Structure;
use crate::engine::arith::{Field, Scalar};
use crate::engine::groebner::{F4, Generators, Multiplication, Parametrisation, Trace};
use crate::engine::ideal::Ideal;
use crate::engine::images;
use crate::engine::linalg::Linear;
use crate::engine::matrix::Matrix;
use crate::engine::modular::{Image, Job, Pass, export, with_field};
use crate::engine::poly::{Order, Polynomial, Polynomials};
use crate::engine::univariate::Dense;
use crate::engine::{Error, Monitor, Result};

/// Row `i` holds the coordinates of polynomial `i` on the normal set.
fn coordinates(
    ideal: &Ideal,
    polynomials: &[Polynomial],
    order: &Order,
    monitor: &Monitor,
) -> Result<Matrix> {
    let normal_set = ideal.normal_set(order, monitor)?;
    monitor.admit(
        polynomials.len() as f64 * normal_set.len() as f64,
        "entries",
        64.0,
    )?;
    let forms = ideal.normal_forms(polynomials, order, monitor)?;
    let positions = normal_set.positions();
    let places: Vec<usize> = forms
        .support
        .monomials
        .iter()
        .map(|m| positions[m] as usize)
        .collect();
    let row = |i: usize| {
        let mut row = vec![Scalar::ZERO; normal_set.len()];
        forms.support.rows[i]
            .iter()
            .zip(forms.values.row(i))
            .for_each(|(&m, value)| row[places[m as usize]] = value);
        row
    };
    Ok(Matrix::new(
        ideal.ring().field(),
        normal_set.len(),
        (0..forms.len()).map(row).collect(),
    ))
}

/// A map's matrix on the normal set, rewritten for another basis of the quotient if one is given.
fn in_basis(
    matrix: Matrix,
    ideal: &Ideal,
    basis: Option<&[Polynomial]>,
    order: &Order,
    monitor: &Monitor,
) -> Result<Matrix> {
    let Some(basis) = basis else {
        return Ok(matrix);
    };
    if basis.len() != matrix.columns {
        return Err(Error::invalid(format!(
            "the basis has {} elements, but the quotient has dimension {}",
            basis.len(),
            matrix.columns
        )));
    }
    let change = coordinates(ideal, basis, order, monitor)?;
    let dependent = || {
        Error::with_hint(
            "these are no basis: they are linearly dependent modulo the ideal",
            "normalset(I) is one",
        )
    };
    change
        .mul(&matrix, monitor)?
        .mul(&change.inverse(monitor)?.ok_or_else(dependent)?, monitor)
}

/// Row `i` holds the coordinates of f·bᵢ, where b is `basis` or else the normal set.
pub fn multiplication_matrix(
    f: &Polynomial,
    ideal: &Ideal,
    order: &Order,
    basis: Option<&[Polynomial]>,
    monitor: &Monitor,
) -> Result<Matrix> {
    let normal_set = ideal.normal_set(order, monitor)?;
    monitor.admit((normal_set.len() as f64).powi(2), "entries", 64.0)?;
    let f = if f.degree() > Some(1) {
        ideal
            .normal_forms(std::slice::from_ref(f), order, monitor)?
            .get(0)
    } else {
        f.clone()
    };
    let products = normal_set
        .iter()
        .map(|m| f.times_term(m, &Scalar::ONE))
        .collect::<Result<Vec<_>>>()?;
    in_basis(
        coordinates(ideal, &products, order, monitor)?,
        ideal,
        basis,
        order,
        monitor,
    )
}

/// Evaluates `$body` with the [`Structure`] of a proper zero-dimensional ideal, in the ideal's own field.
macro_rules! with_structure {
    ($ideal:expr, $order:expr, $monitor:expr, |$field:ident, $structure:ident| $body:expr) => {
        with_field!($ideal.ring().field(), |$field| {
            let mut f4 = F4::new($field, $monitor);
            let algebra = $ideal.start($order, $monitor)?.algebra(&mut f4, $order)?;
            let $structure = Structure::new(algebra.regular(&mut f4)?, $monitor);
            $body
        })
    };
}
pub(super) use with_structure;

/// Whether an ideal, which must have finitely many solutions, has none.
pub fn is_empty(ideal: &Ideal, monitor: &Monitor) -> Result<bool> {
    ideal.require_finite(monitor)?;
    Ok(ideal.free_variables(monitor)?.is_none())
}

fn require_finite_field(ideal: &Ideal) -> Result<()> {
    let error = || {
        Error::with_hint(
            "the Frobenius map needs a finite field",
            "declare the ring over one, as in ring S = GF(5)[x, y]",
        )
    };
    ideal.ring().field().size().map(drop).ok_or_else(error)
}

/// Row `i` holds the coordinates of the q-th power of bᵢ, over GF(q).
pub fn frobenius_matrix(
    ideal: &Ideal,
    order: &Order,
    basis: Option<&[Polynomial]>,
    monitor: &Monitor,
) -> Result<Matrix> {
    require_finite_field(ideal)?;
    let rows: Vec<Vec<Scalar>> = match is_empty(ideal, monitor)? {
        true => Vec::new(),
        false => with_structure!(ideal, order, monitor, |k, structure| structure
            .frobenius()?
            .iter()
            .map(|row| export(k, row))
            .collect()),
    };
    in_basis(
        Matrix::new(ideal.ring().field(), rows.len(), rows),
        ideal,
        basis,
        order,
        monitor,
    )
}

/// A basis of the normal forms that the Frobenius map fixes.
pub fn fixed_space(ideal: &Ideal, order: &Order, monitor: &Monitor) -> Result<Vec<Polynomial>> {
    require_finite_field(ideal)?;
    if is_empty(ideal, monitor)? {
        return Ok(Vec::new());
    }
    with_structure!(ideal, order, monitor, |k, structure| {
        Ok(Polynomials::from_table(
            ideal.ring(),
            order,
            k,
            structure
                .regular
                .algebra
                .polynomials(&structure.fixed_space()?),
        )
        .to_vec())
    })
}

struct MinimalJob {
    ideal: Generators,
    element: Polynomials,
    variable: Option<usize>,
}

impl Job for MinimalJob {
    type Shape = usize;
    type Trace = Trace;

    fn run<F: Linear>(
        &self,
        field: &F,
        pass: Pass<Trace>,
        monitor: &Monitor,
    ) -> Result<Image<usize, F::Elem>> {
        let mut f4 = F4 {
            field,
            tracer: pass.into(),
            monitor,
        };
        let algebra = self.ideal.algebra(&mut f4, &self.element.order)?;
        let by_element = match self.variable {
            Some(variable) => algebra.by_variables(&mut f4, &[variable])?.remove(0),
            None => {
                let element = algebra
                    .elements(&mut f4, &self.element.import(field)?)?
                    .remove(0);
                Multiplication::from_rows(
                    field,
                    algebra.regular(&mut f4)?.matrix_of(&element, monitor)?,
                )
            }
        };
        // Wiedemann's result is certain only at full degree.
        let mut polynomial =
            Parametrisation::new(field, &by_element, &[algebra.one()], monitor)?.polynomial;
        if polynomial.len() <= algebra.dimension() {
            polynomial = Dense::new(field, monitor)
                .orbit(algebra.one(), |v| by_element.apply(field, v))?
                .polynomial;
        }
        Ok(Image {
            shape: polynomial.len(),
            rows: vec![polynomial],
        })
    }
}

/// The monic polynomial of least degree that takes `f` into the ideal.
pub fn minimal_polynomial(f: &Polynomial, ideal: &Ideal, monitor: &Monitor) -> Result<Vec<Scalar>> {
    if is_empty(ideal, monitor)? {
        return Ok(vec![Scalar::ONE]);
    }
    let field = ideal.ring().field();
    let order = ideal.convenient_order();
    if let Some(points) = ideal.points() {
        let values: std::collections::BTreeSet<Scalar> =
            points.values(f, monitor)?.into_iter().collect();
        return Dense::new(field, monitor).with_roots(&values.into_iter().collect::<Vec<_>>());
    }
    let element = match f.degree() {
        Some(2..) => ideal.normal_forms(std::slice::from_ref(f), &order, monitor)?,
        _ => Polynomials::new(ideal.ring(), &order, [f]),
    };
    let job = MinimalJob {
        ideal: ideal.start(&order, monitor)?,
        element,
        variable: f.as_variable(),
    };
    Ok(images::run(field, &job, monitor)?.1.row(0))
}
