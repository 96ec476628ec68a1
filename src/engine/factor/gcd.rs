//! The greatest common divisor.
//!
//! After a shear, the leading coefficient of f vanishes at no point that is used. So no common
//! divisor has a higher degree in z than the gcd of any two images, and one that has that degree is
//! the greatest.

use super::attempt::{Attempt, Problem};
use super::gcd_images::{GcdImages, Part};
use super::residue::Residue;
use super::shear::{Shear, Sheared};
use super::sparse::{self, Sparse};
use super::support::{admit_dense, split_monomial};
use crate::engine::arith::{Field, Kind, Scalar};
use crate::engine::linalg::Linear;
use crate::engine::modular::{export, import, with_field};
use crate::engine::poly::{Monomials, Polynomial, monomial};
use crate::engine::univariate::Dense;
use crate::engine::{Error, Monitor, Result};
use std::cell::OnceCell;

/// A common divisor of two polynomials, and each of them divided by it.
pub struct Cofactored {
    pub divisor: Polynomial,
    pub cofactors: [Polynomial; 2],
}

/// The monic greatest common divisor of two polynomials of one ring.
pub fn gcd(f: &Polynomial, g: &Polynomial, monitor: &Monitor) -> Result<Polynomial> {
    if f.is_zero() || g.is_zero() {
        return Ok(f.add(g).monic());
    }
    let (first, rest_of_f) = split_monomial(f);
    let (second, rest_of_g) = split_monomial(g);
    let common = monomial::gcd(&first, &second);
    let divisor = match without_monomials(&rest_of_f, &rest_of_g, monitor)? {
        Some(found) => found.divisor.times_term(&common, &Scalar::ONE)?,
        None => Polynomial::monomial(f.ring(), &common),
    };
    Ok(divisor.in_order(f.shared_order(g)).monic())
}

/// The [`gcd`] of two nonzero polynomials, with the cofactors that its proof finds anyway.
pub fn gcd_with_cofactors(f: &Polynomial, g: &Polynomial, monitor: &Monitor) -> Result<Cofactored> {
    let (first, rest_of_f) = split_monomial(f);
    let (second, rest_of_g) = split_monomial(g);
    let common = monomial::gcd(&first, &second);
    let found = without_monomials(&rest_of_f, &rest_of_g, monitor)?;
    let found = found.unwrap_or_else(|| Cofactored {
        divisor: Polynomial::one(f.ring()),
        cofactors: [rest_of_f.into_owned(), rest_of_g.into_owned()],
    });
    let divisor = found.divisor.in_order(f.shared_order(g));
    let lead = &divisor.coefficients()[0];
    let restore = |cofactor: &Polynomial, own: &[u32], whole: &Polynomial| {
        let cofactor = cofactor.in_order(whole.order());
        cofactor.times_term(&monomial::quotient(own, &common), lead)
    };
    Ok(Cofactored {
        divisor: divisor.times_term(&common, &f.field().inv(lead))?,
        cofactors: [
            restore(&found.cofactors[0], &first, f)?,
            restore(&found.cofactors[1], &second, g)?,
        ],
    })
}

/// For nonzero polynomials that no variable divides; `None` if they are coprime.
fn without_monomials(
    f: &Polynomial,
    g: &Polynomial,
    monitor: &Monitor,
) -> Result<Option<Cofactored>> {
    if f.len() > g.len() {
        let mut found = without_monomials(g, f, monitor)?;
        if let Some(found) = &mut found {
            found.cofactors.reverse();
        }
        return Ok(found);
    }
    let own = f.monomials().lcm();
    let other = g.monomials().lcm();
    if monomial::coprime(&own, &other) {
        return Ok(None);
    }
    match f.field().kind() {
        Kind::Fractions => return over_fractions(f, g, monitor),
        Kind::Rationals | Kind::Finite | Kind::Numbers => {}
    }
    let strides = strides(f, g);
    if strides.iter().any(|&stride| stride > 1) {
        return deflated(f, g, &strides, monitor);
    }
    let degrees = monomial::lcm(&own, &other);
    if f.field().is_finite() && monomial::powers(&degrees).count() == 1 {
        return in_one_variable(f, g, monitor);
    }
    let shear = Shear::new(f.monomials(), &degrees, None, monitor)?;
    let mut problem = Gcd {
        inputs: [f, g],
        heights: [
            shear.heights(f.monomials(), monitor)?,
            shear.heights(g.monomials(), monitor)?,
        ],
        shear,
        sheared: OnceCell::new(),
        choice: None,
    };
    let mut attempt = Attempt {
        sample: f,
        degrees: &degrees,
        number: 0,
        monitor,
    };
    attempt.until_solved(|attempt| {
        problem.choice = None;
        attempt.solve(&mut problem)
    })
}

/// By Gauss's lemma, the gcd is the one with the parameters as variables.
fn over_fractions(f: &Polynomial, g: &Polynomial, monitor: &Monitor) -> Result<Option<Cofactored>> {
    let flat = f.ring().flattened()?;
    let found = gcd_with_cofactors(&f.cleared_into(&flat)?, &g.cleared_into(&flat)?, monitor)?;
    let divisor = found.divisor.convert(f.ring())?;
    if divisor.as_constant().is_some() {
        return Ok(None);
    }
    let field = f.field();
    let restore = |cofactor: &Polynomial, whole: &Polynomial| -> Result<_> {
        let cofactor = cofactor.convert(f.ring())?;
        let lead = |h: &Polynomial| h.in_order(whole.order()).coefficients()[0].clone();
        let scale = field.div(&lead(whole), &field.mul(&lead(&divisor), &lead(&cofactor)));
        Ok(cofactor.scaled(&scale))
    };
    Ok(Some(Cofactored {
        cofactors: [
            restore(&found.cofactors[0], f)?,
            restore(&found.cofactors[1], g)?,
        ],
        divisor,
    }))
}

/// For each variable, the greatest common divisor of its exponents.
fn strides(f: &Polynomial, g: &Polynomial) -> Vec<u32> {
    let mut strides = vec![0; f.ring().variables()];
    for m in f.monomials().iter().chain(g.monomials().iter()) {
        for (stride, &exponent) in strides.iter_mut().zip(m) {
            if *stride != 1 {
                *stride = num_integer::gcd(*stride, exponent);
            }
        }
    }
    strides
}

/// The gcd of polynomials in powers of the variables is one in the same powers.
fn deflated(
    f: &Polynomial,
    g: &Polynomial,
    strides: &[u32],
    monitor: &Monitor,
) -> Result<Option<Cofactored>> {
    let rescale = |h: &Polynomial, change: fn(u32, u32) -> u32| {
        h.map_terms(h.ring(), |m, coefficient| {
            let exponents = m
                .iter()
                .zip(strides)
                .map(|(&e, &stride)| change(e, stride.max(1)));
            Ok((exponents.collect(), coefficient.clone()))
        })
    };
    let deflate = |h| rescale(h, |exponent, stride| exponent / stride);
    let Some(found) = without_monomials(&deflate(f)?, &deflate(g)?, monitor)? else {
        return Ok(None);
    };
    let inflate = |h| rescale(h, |exponent, stride| exponent * stride);
    Ok(Some(Cofactored {
        divisor: inflate(&found.divisor)?,
        cofactors: [inflate(&found.cofactors[0])?, inflate(&found.cofactors[1])?],
    }))
}

/// Over a finite field, Euclid's algorithm is its own proof.
fn in_one_variable(
    f: &Polynomial,
    g: &Polynomial,
    monitor: &Monitor,
) -> Result<Option<Cofactored>> {
    let x = f.support()[0];
    admit_dense(f, x, monitor)?;
    admit_dense(g, x, monitor)?;
    with_field!(f.field(), |field| {
        let ring = Dense::new(field, monitor);
        let first = import(field, &f.to_univariate(x))?;
        let second = import(field, &g.to_univariate(x))?;
        let divisor = ring.gcd(&first, &second)?;
        if divisor.len() == 1 {
            return Ok(None);
        }
        let restore = |h: &[_]| Polynomial::from_univariate(f.ring(), x, &export(field, h));
        Ok(Some(Cofactored {
            cofactors: [
                restore(&ring.div(&first, &divisor)?),
                restore(&ring.div(&second, &divisor)?),
            ],
            divisor: restore(&divisor),
        }))
    })
}

/// What the first image of an attempt has decided.
#[derive(Clone, Copy)]
struct Choice {
    part: Part,
    /// Of the gcd, in z.
    degree: usize,
}

struct Gcd<'a> {
    /// The first has one leading term after the shear.
    inputs: [&'a Polynomial; 2],
    shear: Shear,
    heights: [Vec<u32>; 2],
    /// Not needed to see that the inputs are coprime, which most are.
    sheared: OnceCell<[Sheared; 2]>,
    choice: Option<Choice>,
}

impl Problem for Gcd<'_> {
    type Answer = Option<Cofactored>;

    fn image<F: Linear>(
        &mut self,
        ring: &Dense<F>,
        residue: &Residue,
    ) -> Result<Vec<Sparse<F::Elem>>> {
        let field = ring.field;
        let variables = self.inputs[0].ring().variables();
        let point = sparse::random_point(ring, variables);
        let values_of = |f: &Polynomial| {
            let coefficients = residue.map(field, f.coefficients())?;
            Ok(sparse::scaled(field, f.monomials(), coefficients, &point))
        };
        let values = [values_of(self.inputs[0])?, values_of(self.inputs[1])?];
        let base =
            [0, 1].map(|i| sparse::collapsed(ring, self.heights[i].iter().copied(), &values[i]));
        let degree_of_first = self.heights[0].iter().max().map(|&top| top as usize);
        if base[0].len().checked_sub(1) != degree_of_first || base[1].is_empty() {
            return Err(Error::UnluckyPrime);
        }
        let base_divisor = ring.gcd(&base[0], &base[1])?;
        let degree = base_divisor.len() - 1;
        if self.choice.is_some_and(|choice| choice.degree != degree) {
            return Err(Error::UnluckyPrime);
        }
        if degree == 0 {
            return Ok(Vec::new());
        }
        if base_divisor.len() == base[0].len() {
            let part = Part::CofactorOfFirst;
            self.choice = Some(Choice { part, degree });
            return Ok(vec![Sparse {
                monomials: Monomials::collect(variables, [vec![0; variables]]),
                coefficients: ring.one(),
            }]);
        }
        let apply = |i: usize| {
            self.shear
                .apply(self.inputs[i].monomials(), &self.heights[i])
        };
        let inputs = self.sheared.get_or_init(|| [0, 1].map(apply));
        let images = GcdImages {
            ring,
            inputs,
            values: [0, 1].map(|i| inputs[i].arrange(&values[i])),
            base_divisor: &base_divisor,
        };
        let parts = self
            .choice
            .map_or(Part::ALL.to_vec(), |choice| vec![choice.part]);
        let found = images.interpolate(&parts, &base)?;
        let part = found.part;
        self.choice = Some(Choice { part, degree });
        Ok(vec![found.known.restored(field, &self.shear, &point)?])
    }

    fn confirm(
        &self,
        mut found: Vec<Polynomial>,
        monitor: &Monitor,
    ) -> Result<Option<Self::Answer>> {
        let (Some(candidate), Some(choice)) = (found.pop(), self.choice) else {
            return Ok(Some(None));
        };
        let source = usize::from(choice.part == Part::CofactorOfSecond);
        let Some(quotient) = self.inputs[source].exact_quotient(&candidate, monitor)? else {
            return Ok(None);
        };
        let (divisor, cofactor) = match choice.part {
            Part::Divisor => (candidate, quotient),
            Part::CofactorOfFirst | Part::CofactorOfSecond => (quotient, candidate),
        };
        let heights = self.shear.heights(divisor.monomials(), monitor)?;
        if heights.into_iter().max() != Some(choice.degree as u32) {
            return Ok(None);
        }
        let Some(other) = self.inputs[1 - source].exact_quotient(&divisor, monitor)? else {
            return Ok(None);
        };
        let mut cofactors = [cofactor, other];
        cofactors.rotate_left(source);
        Ok(Some(Some(Cofactored { divisor, cofactors })))
    }
}
