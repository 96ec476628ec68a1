//! Multiple solutions at about the cost of simple ones, through the trace [Rouillier 1999].
//!
//! The trace of an element is the sum of its values at the solutions, with multiplicity. So as a
//! linear form it sees no nilpotents, and at each value of t, N_1/f′ is that value's multiplicity.
//! The characteristic must be zero or above the dimension.

use super::structure::Structure;
use crate::engine::groebner::{Multiplication, Parametrisation};
use crate::engine::linalg::Linear;
use crate::engine::univariate::{Dense, Factors};
use crate::engine::{Error, Result};

/// The solutions as the roots of one polynomial.
pub struct Roots<E> {
    /// Its elements are the coordinates. Its polynomial may have repeated factors.
    pub parametrisation: Parametrisation<E>,
    /// Squarefree polynomials, by ascending multiplicity of their solutions.
    pub parts: Factors<E>,
}

/// With so many of the coordinates. The image is unlucky unless the form tells the solutions apart.
pub fn roots<F: Linear>(
    structure: &Structure<F>,
    form: &[i64],
    coordinates: usize,
) -> Result<Roots<F::Elem>> {
    let Structure {
        algebra,
        regular,
        ring,
    } = structure;
    let Dense { field, monitor } = *ring;
    let mut elements = algebra.variables();
    elements.truncate(coordinates);
    elements.extend(random_product(structure));
    let trace = vec![regular.trace_form(monitor)?];
    let found =
        Parametrisation::seen_by(field, trace, &structure.by_form(form), &elements, monitor)?;
    let mut parametrisation = found.ok_or(Error::UnluckyPrime)?;
    let witnesses = parametrisation.split_off(coordinates);
    let f = &witnesses.polynomial;
    let separates = if monitor.is_proving() {
        f.len() - 1 + structure.nilradical()?.len() == algebra.dimension()
    } else {
        // Where solutions share a value, an element gets their mean, and means do not multiply.
        let means = witnesses.coordinates(ring, &ring.one())?;
        ring.modulo(f)?.mul(&means[0], &means[1])? == means[2]
    };
    if !separates {
        return Err(Error::UnluckyPrime);
    }
    let parts = by_multiplicity(ring, &parametrisation, algebra.dimension())?;
    Ok(Roots {
        parametrisation,
        parts,
    })
}

/// A random linear form in the variables, a random element, and their product.
fn random_product<F: Linear>(structure: &Structure<F>) -> [Vec<F::Elem>; 3] {
    let Structure {
        algebra,
        regular,
        ring,
    } = structure;
    let field = ring.field;
    let mut rng = ring.monitor.rng();
    let mut random = |length| {
        (0..length)
            .map(|_| field.random(&mut rng))
            .collect::<Vec<_>>()
    };
    let by_form = Multiplication::combination(
        field,
        &random(regular.by_variable.len()),
        &regular.by_variable,
    );
    let element = random(algebra.dimension());
    let product = by_form.apply(field, &element);
    [by_form.apply(field, &algebra.one()), element, product]
}

fn by_multiplicity<F: Linear>(
    ring: &Dense<F>,
    by_trace: &Parametrisation<F::Elem>,
    dimension: usize,
) -> Result<Factors<F::Elem>> {
    let mut rest = by_trace.polynomial.clone();
    let mut derivative = ring.derivative(&rest);
    let mut difference = by_trace.of_one.clone();
    let mut parts = Vec::new();
    for multiplicity in 1..=dimension {
        difference = ring.rem(&ring.sub(&difference, &derivative), &rest)?;
        let part = ring.gcd(&rest, &difference)?;
        if part.len() == 1 {
            continue;
        }
        rest = ring.div(&rest, &part)?;
        parts.push((part, multiplicity));
        if rest.len() == 1 {
            return Ok(parts);
        }
        derivative = ring.rem(&derivative, &rest)?;
    }
    Err(Error::UnluckyPrime)
}
