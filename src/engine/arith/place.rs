//! Where an image is taken: the values, in a finite field, of another field's generators.

use super::{Field, Scalar, Terms};

/// With a prime, this maps most of a number field or a field of fractions into a finite field.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Place<E> {
    /// A root of the polynomial that defines a number field.
    pub generator: Option<E>,
    pub parameters: Vec<E>,
}

impl<E: Clone> Place<E> {
    /// `None` if a denominator vanishes here.
    pub fn image<F: Field<Elem = E>>(&self, field: &F, element: &Scalar) -> Option<E> {
        match element {
            Scalar::Rational(_) => field.import(element),
            Scalar::Coordinates(coordinates) => {
                let generator = self.generator.as_ref()?;
                coordinates.iter().rev().try_fold(field.zero(), |sum, c| {
                    let constant = field.import(&c.clone().into())?;
                    Some(field.mul_add(&constant, &sum, generator))
                })
            }
            Scalar::Fraction(fraction) => {
                let numerator = self.value(field, &fraction.numerator)?;
                if fraction.denominator.is_constant() {
                    return Some(numerator);
                }
                let denominator = self.value(field, &fraction.denominator)?;
                (!field.is_zero(&denominator)).then(|| field.div(&numerator, &denominator))
            }
        }
    }

    pub fn value<F: Field<Elem = E>>(&self, field: &F, terms: &Terms) -> Option<E> {
        let mut powers = vec![vec![field.one()]; self.parameters.len()];
        let mut sum = field.zero();
        for (exponents, coefficient) in terms.iter() {
            let mut term = self.image(field, coefficient)?;
            for (position, &exponent) in exponents.iter().enumerate() {
                if exponent > 0 {
                    let base = self.parameters.get(position)?;
                    let power = tabled_power(field, base, exponent, &mut powers[position]);
                    term = field.mul(&term, &power);
                }
            }
            sum = field.add(&sum, &term);
        }
        Some(sum)
    }
}

/// `base^exponent`. Low powers are kept in `table`, which starts with 1.
fn tabled_power<F: Field>(
    field: &F,
    base: &F::Elem,
    exponent: u32,
    table: &mut Vec<F::Elem>,
) -> F::Elem {
    const LARGEST_TABLED: u32 = 1024;
    if exponent > LARGEST_TABLED {
        return field.pow(base, &exponent.into());
    }
    while table.len() <= exponent as usize {
        table.push(field.mul(&table[table.len() - 1], base));
    }
    table[exponent as usize].clone()
}
