//! The Frobenius map g ↦ g^q of an algebra over GF(q) or over an extension of it.
//!
//! It is linear over GF(q). The elements that it fixes are the combinations of the components'
//! idempotents, so their space has a dimension for each component [Gao Wan Wang 2009].

use super::quotient::{BasisChange, is_empty};
use super::structure::Structure;
use crate::engine::arith::{AnyField, Field, Nat, Scalar};
use crate::engine::groebner::{F4, Generators, Representation};
use crate::engine::ideal::Ideal;
use crate::engine::linalg::{Echelon, Linear};
use crate::engine::matrix::Matrix;
use crate::engine::modular::{Image, Job, Pass, import};
use crate::engine::poly::{Order, Polynomial, Polynomials, Table, field_text};
use crate::engine::univariate::{Dense, finite};
use crate::engine::{Error, Monitor, Result, images};
use rustc_hash::FxHashMap;

/// Up to this q, multiplying q times by a variable is cheaper than once by its dense power.
const SMALL_POWER: usize = 16;

/// The q-th power of each standard monomial.
fn powers_of_normal_set<F: Linear>(structure: &Structure<F>, q: &Nat) -> Result<Vec<Vec<F::Elem>>> {
    let Structure {
        algebra,
        regular,
        ring,
    } = structure;
    let Dense { field, monitor } = *ring;
    if let Ok(q @ ..=SMALL_POWER) = usize::try_from(q) {
        let times = |variable, row: &[F::Elem]| {
            (0..q).fold(row.to_vec(), |row, _| regular.times(variable, &row))
        };
        return regular.multiples(algebra.one(), times, monitor);
    }
    let mut by_power = FxHashMap::default();
    for variable in algebra.standard_variables() {
        let orbit = structure.orbit(algebra.one(), &regular.by_variable[variable])?;
        let remainder = ring
            .modulo(&orbit.polynomial)?
            .pow(&ring.linear(&field.zero()), q)?;
        by_power.insert(
            variable,
            regular.by_element(&orbit.apply(field, &remainder), monitor)?,
        );
    }
    regular.multiples(
        algebra.one(),
        |variable, row| by_power[&variable].apply(field, row),
        monitor,
    )
}

/// A reduced echelon basis of the vectors that a map fixes, given the images of the unit vectors.
fn fixed_vectors<F: Linear>(
    field: &F,
    mut rows: Vec<Vec<F::Elem>>,
    monitor: &Monitor,
) -> Result<Vec<Vec<F::Elem>>> {
    for (i, row) in rows.iter_mut().enumerate() {
        row[i] = field.sub(&row[i], &field.one());
    }
    let mut echelon = Echelon::with_history(field, rows.len());
    let verdicts = echelon.insert(&rows, monitor)?;
    let (independent, dependent): (Vec<usize>, Vec<usize>) =
        (0..rows.len()).partition(|&i| verdicts[i]);
    let dependent_rows: Vec<_> = dependent.iter().map(|&i| &rows[i]).collect();
    let mut vectors = Vec::new();
    for (own, relation) in dependent
        .into_iter()
        .zip(echelon.express(&dependent_rows, monitor)?)
    {
        let mut vector = field.zeros(rows.len());
        for (&i, coefficient) in independent.iter().zip(relation) {
            vector[i] = field.neg(&coefficient);
        }
        vector[own] = field.one();
        vectors.push(vector);
    }
    Ok(vectors)
}

/// A generator of each local factor of an algebra over a finite field. A fixed element is constant
/// on each, so it separates those on which it differs; a small field needs several.
pub fn primary_generators<F: Linear>(structure: &Structure<F>) -> Result<Vec<Vec<F::Elem>>> {
    let Structure {
        algebra,
        regular,
        ring,
    } = structure;
    let Dense { field, monitor } = *ring;
    let size = field.size().expect("the field is finite");
    let fixed = fixed_vectors(field, powers_of_normal_set(structure, &size)?, monitor)?;
    let mut rng = monitor.rng();
    let mut generators = vec![algebra.one()];
    while generators.len() < fixed.len() {
        let factors: Vec<F::Elem> = fixed.iter().map(|_| field.random(&mut rng)).collect();
        let terms = factors.iter().zip(fixed.iter().map(Vec::as_slice));
        let by_element =
            regular.by_element(&field.combination(algebra.dimension(), terms), monitor)?;
        for generator in std::mem::take(&mut generators) {
            let orbit = structure.orbit(generator, &by_element)?;
            let values = finite::roots(ring, &orbit.polynomial)?;
            let factors: Vec<_> = values.iter().map(|value| ring.linear(value)).collect();
            generators.extend(structure.generators_of_parts(&orbit, &factors)?);
        }
    }
    Ok(generators)
}

/// GF(q) inside a finite field, which over it has the basis 1, a, a², … for its generator a.
struct Subfield<'a> {
    field: &'a AnyField,
    q: Nat,
    basis: Vec<Scalar>,
}

impl<'a> Subfield<'a> {
    /// Without a size, the whole field.
    fn new(field: &'a AnyField, q: Option<&Nat>) -> Result<Self> {
        let Some(size) = field.size() else {
            return Err(Error::with_hint(
                "the Frobenius map needs a finite field",
                "declare the ring over one, as in ring S = GF(5)[x, y]",
            ));
        };
        let q = q.unwrap_or(&size).clone();
        let whole_degree = field.modulus().map_or(1, |modulus| modulus.len() - 1);
        let degrees = (1..=whole_degree)
            .rev()
            .filter(|&degree| whole_degree.is_multiple_of(degree));
        let size_for = |degree: usize| field.characteristic().pow(whole_degree / degree);
        let Some(degree) = degrees.clone().find(|&degree| size_for(degree) == q) else {
            let sizes: Vec<String> = degrees
                .map(|degree| format!("q={}", size_for(degree)))
                .collect();
            return Err(Error::with_hint(
                format!("{} has no subfield with {q} elements", field_text(field)),
                format!("use {}", sizes.join(" or ")),
            ));
        };
        let basis = (0..degree).map(|exponent| field.pow(&Scalar::generator(), &exponent.into()));
        Ok(Subfield {
            field,
            q,
            basis: basis.collect(),
        })
    }

    fn power(&self, element: &Scalar) -> Scalar {
        self.field.pow(element, &self.q)
    }

    fn conjugates(&self, element: &Scalar) -> Vec<Scalar> {
        let powers = std::iter::successors(Some(element.clone()), |last| Some(self.power(last)));
        powers.take(self.basis.len()).collect()
    }

    /// The map's matrix over the subfield, from the q-th powers of a basis b over the whole field.
    /// The new basis is b₁, a·b₁, …, b₂, a·b₂, ….
    fn expanded(&self, powers: Matrix, monitor: &Monitor) -> Result<Matrix> {
        let field = self.field;
        let degree = self.basis.len();
        if degree == 1 {
            return Ok(powers);
        }
        monitor.admit(((degree * powers.columns) as f64).powi(2), "entries", 64.0)?;
        // Taking conjugates is linear over the subfield, so this takes them back to coordinates.
        let of_basis = self
            .basis
            .iter()
            .map(|element| self.conjugates(element))
            .collect();
        let inverse = Matrix::new(field, degree, of_basis).inverse(monitor)?;
        let inverse = inverse.expect("the generator's conjugates differ");
        let coordinates = |element: &Scalar| {
            let conjugates = self.conjugates(element);
            field.combination(
                degree,
                conjugates
                    .iter()
                    .zip(inverse.rows.iter().map(Vec::as_slice)),
            )
        };
        let mut known: FxHashMap<Scalar, Vec<Scalar>> = FxHashMap::default();
        let mut rows = Vec::new();
        for (power, element) in itertools::iproduct!(&powers.rows, &self.basis) {
            monitor.check()?;
            let mut row = Vec::new();
            for entry in field.scaled(&self.power(element), power) {
                row.extend_from_slice(known.entry(entry).or_insert_with_key(coordinates));
            }
            rows.push(row);
        }
        Ok(Matrix::new(field, rows.len(), rows))
    }
}

struct PowersJob<'a> {
    ideal: Generators,
    order: &'a Order,
    q: &'a Nat,
}

impl Job for PowersJob<'_> {
    type Shape = ();
    type Trace = ();

    fn run<F: Linear>(
        &self,
        field: &F,
        _: Pass<()>,
        monitor: &Monitor,
    ) -> Result<Image<(), F::Elem>> {
        let mut f4 = F4::new(field, monitor);
        let algebra = self.ideal.algebra(&mut f4, self.order)?;
        let rows = powers_of_normal_set(&Structure::new(&mut f4, &algebra)?, self.q)?;
        Ok(Image { shape: (), rows })
    }
}

/// Row `i` holds the coordinates of the q-th power of bᵢ, where b is `basis` or else the normal
/// set. By default q is the size of the field; for a subfield see [`Subfield::expanded`].
pub fn frobenius_matrix(
    ideal: &Ideal,
    order: &Order,
    basis: Option<&[Polynomial]>,
    q: Option<&Nat>,
    monitor: &Monitor,
) -> Result<Matrix> {
    let field = ideal.ring().field();
    let subfield = Subfield::new(field, q)?;
    let mut rows = Vec::new();
    if !is_empty(ideal, monitor)? {
        monitor.admit(
            ideal.degree(monitor)?.to_f64().value().powi(2),
            "entries",
            64.0,
        )?;
        let job = PowersJob {
            ideal: ideal.start(order, monitor)?,
            order,
            q: &subfield.q,
        };
        let ((), powers) = images::run(field, &job, monitor)?;
        rows = powers.into_rows();
    }
    let mut powers = Matrix::new(field, rows.len(), rows);
    if let Some(basis) = basis {
        let BasisChange {
            mut from_basis,
            to_basis,
        } = BasisChange::new(ideal, basis, order, monitor)?;
        if subfield.basis.len() > 1 {
            for entry in from_basis.rows.iter_mut().flatten() {
                *entry = subfield.power(entry);
            }
        }
        powers = from_basis.mul(&powers, monitor)?.mul(&to_basis, monitor)?;
    }
    subfield.expanded(powers, monitor)
}

struct FixedJob<'a>(&'a Matrix);

impl Job for FixedJob<'_> {
    type Shape = ();
    type Trace = ();

    fn run<F: Linear>(
        &self,
        field: &F,
        _: Pass<()>,
        monitor: &Monitor,
    ) -> Result<Image<(), F::Elem>> {
        let FixedJob(matrix) = self;
        let rows = matrix.rows.iter().map(|row| import(field, row));
        let rows = fixed_vectors(field, rows.collect::<Result<_>>()?, monitor)?;
        Ok(Image { shape: (), rows })
    }
}

/// A basis over GF(q) of the normal forms that equal their q-th power.
pub fn fixed_space(
    ideal: &Ideal,
    order: &Order,
    q: Option<&Nat>,
    monitor: &Monitor,
) -> Result<Vec<Polynomial>> {
    let ring = ideal.ring();
    let field = ring.field();
    let Subfield { basis, .. } = Subfield::new(field, q)?;
    let matrix = frobenius_matrix(ideal, order, None, q, monitor)?;
    let ((), vectors) = images::run(field, &FixedJob(&matrix), monitor)?;
    let terms = |vector: Vec<Scalar>| {
        let coefficients = vector
            .chunks(basis.len())
            .map(|coordinates| field.dot(coordinates, &basis));
        (0..).zip(coefficients).collect::<Vec<_>>()
    };
    let normal_set = ideal.normal_set(order, monitor)?;
    let table = Table::from_terms(
        field,
        order,
        &normal_set,
        vectors.into_rows().into_iter().map(terms),
    );
    Ok(Polynomials::from_table(ring, order, field, table).to_vec())
}
