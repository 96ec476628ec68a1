//! The field that some algebraic numbers generate.
//!
//! They are adjoined one at a time. Over QQ(θ), the new number β has a minimal polynomial h, and
//! the products θⁱβʲ are a basis of the larger field. The powers of θ + sβ are another for almost
//! every s, and the matrix between the two says how to write everything in the new element.

use crate::engine::algebraic::{Algebraic, Embedding};
use crate::engine::arith::{Adjoined, AnyField, Extension, Field, NumberField, Rational, Scalar};
use crate::engine::matrix::Matrix;
use crate::engine::univariate::Dense;
use crate::engine::{Error, Monitor, Result};
use std::sync::{Arc, OnceLock};

const MAX_DEGREE: usize = 256;
const QQ: AnyField = AnyField::Rationals;

pub struct Generator {
    pub value: Algebraic,
    /// Without one, it prints as an expression for its value.
    pub name: Option<String>,
}

impl Generator {
    /// Those of the number field in `field`, if there is one.
    pub fn all_of(field: &AnyField) -> Result<Vec<Generator>> {
        let adjoined = field
            .numbers()
            .map_or(&[][..], |numbers| &numbers.generators);
        let generator = |number: &Adjoined| {
            Ok(Generator {
                value: Algebraic::from_element(field, &number.element)?,
                name: number.is_named.then(|| number.text.clone()),
            })
        };
        adjoined.iter().map(generator).collect()
    }
}

/// QQ with these numbers. It is QQ itself if they are rational.
pub fn number_field(generators: &[Generator], monitor: &Monitor) -> Result<AnyField> {
    let mut field = QQ;
    for generator in generators {
        let (value, text) = match &generator.name {
            Some(name) => (generator.value.simplified(monitor)?, name.clone()),
            None => unnamed(&generator.value, monitor)?,
        };
        let polynomial = value.minimal_polynomial_over(&field, monitor)?;
        let is_needed = polynomial.len() > 2 || generator.name.is_some() && !field.is_rationals();
        if is_needed {
            let adjoined = Adjoined {
                text,
                is_named: generator.name.is_some(),
                element: Scalar::ZERO,
            };
            let larger = Tower::new(&field, polynomial, monitor)?.field(value, adjoined)?;
            field = AnyField::Numbers(Arc::new(larger));
        }
    }
    Ok(field)
}

/// Numbers as elements of the field that they generate.
pub struct Generated {
    pub field: AnyField,
    pub elements: Vec<Scalar>,
}

/// `None` if the field's degree would be above `highest_degree`.
pub fn generated_by(
    numbers: &[Algebraic],
    highest_degree: usize,
    monitor: &Monitor,
) -> Result<Option<Generated>> {
    let mut field = QQ;
    for number in numbers {
        monitor.check()?;
        if number.in_field(&field, monitor)?.is_some() {
            continue;
        }
        let (value, text) = unnamed(number, monitor)?;
        let polynomial = value.minimal_polynomial_over(&field, monitor)?;
        if field.numbers().map_or(1, NumberField::degree) * (polynomial.len() - 1) > highest_degree
        {
            return Ok(None);
        }
        let adjoined = Adjoined {
            text,
            is_named: false,
            element: Scalar::ZERO,
        };
        let larger = Tower::new(&field, polynomial, monitor)?.field(value, adjoined)?;
        field = AnyField::Numbers(Arc::new(larger));
    }
    let element =
        |number: &Algebraic| Ok(number.in_field(&field, monitor)?.expect("it was adjoined"));
    let elements = numbers.iter().map(element).collect::<Result<_>>()?;
    Ok(Some(Generated { field, elements }))
}

/// A number that generates the same field as `value`, and an expression for it that reads back.
fn unnamed(value: &Algebraic, monitor: &Monitor) -> Result<(Algebraic, String)> {
    let value = value.simplified(monitor)?;
    if let Some(root) = value.square_root_in_closed_form() {
        return Ok((root.clone(), root.text(monitor)?));
    }
    let (polynomial, index) = value.as_indexed_root(monitor)?;
    let coefficients: Vec<String> = polynomial
        .iter()
        .map(|c| c.expect_rational().to_string())
        .collect();
    let text = format!("roots([{}])[{}]", coefficients.join(", "), index + 1);
    Ok((value, text))
}

/// K[y] modulo an irreducible polynomial, for K = QQ(θ) or QQ.
struct Tower<'a> {
    below: &'a AnyField,
    /// Of K over QQ.
    degree_below: usize,
    polynomial: Vec<Scalar>,
    monitor: &'a Monitor,
}

impl<'a> Tower<'a> {
    fn new(below: &'a AnyField, polynomial: Vec<Scalar>, monitor: &'a Monitor) -> Result<Self> {
        let tower = Tower {
            below,
            degree_below: below.numbers().map_or(1, NumberField::degree),
            polynomial,
            monitor,
        };
        match tower.degree() {
            ..=MAX_DEGREE => Ok(tower),
            degree => Err(Error::TooLarge(format!(
                "a number field of degree {degree}"
            ))),
        }
    }

    fn height(&self) -> usize {
        self.polynomial.len() - 1
    }

    fn degree(&self) -> usize {
        self.degree_below * self.height()
    }

    /// The coordinates of a polynomial in y, given how to write each coefficient over QQ.
    fn flattened(&self, f: &[Scalar], write: impl Fn(&Scalar) -> Vec<Rational>) -> Vec<Scalar> {
        let mut flat = QQ.zeros(self.degree());
        for (part, coefficient) in flat.chunks_mut(self.degree_below).zip(f) {
            for (place, coordinate) in part.iter_mut().zip(write(coefficient)) {
                *place = coordinate.into();
            }
        }
        flat
    }

    fn coordinates(&self, f: &[Scalar]) -> Vec<Scalar> {
        self.flattened(f, |c| c.coordinates().to_vec())
    }

    /// The powers of θ + shift·y, from the zeroth to the degree.
    fn powers(&self, shift: i64) -> Result<Vec<Vec<Scalar>>> {
        let ring = Dense::new(self.below, self.monitor);
        let theta = self
            .below
            .numbers()
            .map_or(Scalar::ZERO, |_| Scalar::generator());
        let element = ring.trimmed(vec![theta, shift.into()]);
        let mut powers = vec![ring.one()];
        for i in 0..self.degree() {
            powers.push(ring.rem(&ring.mul(&powers[i], &element)?, &self.polynomial)?);
        }
        Ok(powers)
    }

    /// The whole field, where y is `value`.
    fn field(&self, value: Algebraic, mut adjoined: Adjoined) -> Result<NumberField> {
        let monitor = self.monitor;
        let mut shift = i64::from(self.height() > 1);
        let (mut powers, inverse) = loop {
            let powers = self.powers(shift)?;
            let rows = powers[..self.degree()]
                .iter()
                .map(|power| self.coordinates(power));
            if let Some(inverse) =
                Matrix::new(&QQ, self.degree(), rows.collect()).inverse(monitor)?
            {
                break (powers, inverse);
            }
            shift += 1;
        };
        let rewritten = |f: &[Scalar]| -> Result<Vec<Scalar>> {
            let row = Matrix::new(&QQ, self.degree(), vec![self.coordinates(f)]);
            Ok(row.mul(&inverse, monitor)?.rows.remove(0))
        };
        let element = |f: &[Scalar]| -> Result<Scalar> {
            let coordinates = rewritten(f)?
                .into_iter()
                .map(|c| c.expect_rational().clone());
            Ok(Scalar::from_coordinates(coordinates.collect()))
        };

        let highest = rewritten(&powers.pop().unwrap_or_default())?;
        let lower = highest.iter().map(|c| QQ.neg(c));
        let modulus: Vec<Scalar> = lower.chain([Scalar::ONE]).collect();

        let earlier = self.below.numbers();
        let mut generators = earlier.map_or(Vec::new(), |field| field.generators.clone());
        for generator in &mut generators {
            generator.element = element(std::slice::from_ref(&generator.element))?;
        }
        let y = [Scalar::ZERO, Scalar::ONE];
        adjoined.element = element(&Dense::new(self.below, monitor).rem(&y, &self.polynomial)?)?;
        generators.push(adjoined);

        let (products, powers) = self.on_products(&powers);
        let embedding = Embedding::extending(earlier, value, shift, &generators)?;
        Ok(NumberField {
            root: embedding.primitive.as_indexed_root(monitor)?.1,
            extension: Extension {
                base: QQ,
                modulus,
                has_default_modulus: false,
                generator_name: String::new(),
            },
            generators,
            products,
            powers,
            embedding: Arc::new(embedding),
            suitable_primes: OnceLock::new(),
        })
    }

    /// The products of generators that are a basis, and polynomials in y as combinations of them.
    fn on_products(&self, all: &[Vec<Scalar>]) -> (Vec<Vec<u32>>, Vec<Vec<Rational>>) {
        let earlier = self.below.numbers();
        let lower = earlier.map_or(vec![Vec::new()], |field| field.products.clone());
        let mut products = Vec::new();
        for exponent in 0..self.height() as u32 {
            products.extend(
                lower
                    .iter()
                    .map(|product| [product, &[exponent][..]].concat()),
            );
        }
        let write =
            |c: &Scalar| earlier.map_or(c.coordinates().to_vec(), |field| field.on_products(c));
        let combination = |f: &Vec<Scalar>| {
            let flat = self.flattened(f, write);
            flat.iter().map(|c| c.expect_rational().clone()).collect()
        };
        (products, all.iter().map(combination).collect())
    }
}
