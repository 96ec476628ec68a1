//! Long sums, products, powers and substitution: the operations whose results can be far larger than their inputs.

use super::monomial::{self, MAX_EXPONENT};
use super::summing::Factor;
use super::{Polynomial, Ring, bands, convolution};
use crate::engine::arith::{Field, Int, Kind, Rational, Scalar};
use crate::engine::modular::{export, import, with_field};
use crate::engine::univariate::{Dense, integral};
use crate::engine::{Error, Monitor, Result};
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::collections::hash_map::Entry;
use std::sync::Arc;

/// The terms from which a product is sorted in parallel.
const SORTED_BY_THREADS: usize = 1 << 14;

/// From this many products for each coefficient of the result, one variable is multiplied as a list.
const PRODUCTS_PER_COEFFICIENT: u64 = 200;

/// Adds many polynomials in time n·log n, by only ever merging partial sums of similar size.
#[derive(Clone, Debug)]
pub struct Sum {
    /// Each at least twice as long as the next.
    parts: Vec<Arc<Polynomial>>,
}

impl Sum {
    pub fn new(first: impl Into<Arc<Polynomial>>) -> Self {
        Sum {
            parts: vec![first.into()],
        }
    }

    pub fn ring(&self) -> &Ring {
        self.parts[0].ring()
    }

    pub fn add(&mut self, f: impl Into<Arc<Polynomial>>) {
        let mut f = f.into();
        while let Some(last) = self.parts.pop_if(|last| last.len() <= 2 * f.len()) {
            f = last.add(&f).into();
        }
        self.parts.push(f);
    }

    pub fn total(&self) -> Arc<Polynomial> {
        let (last, earlier) = self.parts.split_last().expect("a sum has a part");
        earlier
            .iter()
            .rev()
            .fold(last.clone(), |sum, part| part.add(&sum).into())
    }
}

impl Polynomial {
    pub fn mul(&self, other: &Self, monitor: &Monitor) -> Result<Self> {
        let order = self.shared_order(other);
        let (short, long) = if self.len() <= other.len() {
            (self, other)
        } else {
            (other, self)
        };
        let height = |f: &Self| f.coefficients().iter().map(|c| c.bits()).max().unwrap_or(0);
        Rational::admit_bits((height(short) + height(long)) as f64)?;
        if short.len() <= 1 {
            let long = long.in_order(order);
            return short.lead().map_or_else(
                || Ok(long.empty_like()),
                |(m, factor)| long.times_term(m, factor),
            );
        }
        let (short, short_scale) = Self::without_denominators(short.in_order(order));
        let (long, long_scale) = Self::without_denominators(long.in_order(order));
        let product = short.times_longer(&long, monitor)?;
        let scale = &short_scale * &long_scale;
        Ok(if scale.is_one() {
            product
        } else {
            product.scaled(&scale.into())
        })
    }

    /// Picks the method for two polynomials with one order and several terms each.
    fn times_longer(&self, long: &Self, monitor: &Monitor) -> Result<Self> {
        let largest = monomial::product(&self.monomials().lcm(), &long.monomials().lcm())?;
        let products = self.len() as u64 * long.len() as u64;
        if let Some(x) = monomial::only_variable(&largest)
            && products / PRODUCTS_PER_COEFFICIENT > largest[x].into()
            && let Some(product) = self.mul_as_lists(long, x, monitor)?
        {
            return Ok(product);
        }
        let factors = [self, long].map(|f| Factor {
            monomials: f.monomials(),
            coefficients: f.coefficients(),
        });
        let order = self.order();
        if !convolution::fills_an_array(products, &largest)
            && let Some(weights) = order.as_one_weighting(&largest)
        {
            let mut product = self.empty_like();
            bands::multiply(factors, &weights, &mut product, monitor)?;
            return Ok(product);
        }
        let (monomials, coefficients) =
            convolution::multiply(self.field(), factors, &largest, monitor)?;
        let fetch = |i: usize, m: &mut [u32]| m.copy_from_slice(&monomials[i]);
        let descending = match monomials.len() {
            ..SORTED_BY_THREADS => order.descending(&monomials),
            count => order.descending_among(count, &largest, fetch, monitor)?,
        };
        let mut product = self.empty_like();
        for i in descending {
            product.push(&monomials[i as usize], coefficients[i as usize].clone());
        }
        Ok(product)
    }

    /// For polynomials in `x` alone, and over QQ without denominators; `None` if the field has no fast product.
    fn mul_as_lists(&self, other: &Self, x: usize, monitor: &Monitor) -> Result<Option<Self>> {
        let [f, g] = [self, other].map(|h| h.to_univariate(x));
        let product = match self.field().kind() {
            Kind::Finite => with_field!(self.field(), |field| {
                let ring = Dense::new(field, monitor);
                export(field, &ring.mul(&import(field, &f)?, &import(field, &g)?)?)
            }),
            Kind::Rationals => {
                let numerators =
                    |h: Vec<Scalar>| h.iter().map(|c| c.expect_rational().numerator()).collect();
                let [f, g]: [Vec<Int>; 2] = [f, g].map(numerators);
                let bytes = (integral::height(&f) + integral::height(&g)) / 8 + 8;
                if !monitor.has_room_for(8.0 * (f.len() + g.len()) as f64 * bytes as f64) {
                    return Ok(None);
                }
                integral::to_scalars(&integral::mul(&f, &g))
            }
            Kind::Numbers | Kind::Fractions => return Ok(None),
        };
        let product = Self::from_univariate(self.ring(), x, &product);
        Ok(Some(product.in_order(self.order()).into_owned()))
    }

    /// Over QQ a multiple whose products need no gcd, and the factor that restores `f`.
    fn without_denominators(f: Cow<'_, Self>) -> (Cow<'_, Self>, Rational) {
        let is_integer = |c: &Scalar| c.as_rational().is_some_and(Rational::is_integer);
        if !f.field().is_rationals() || f.coefficients().iter().all(is_integer) {
            return (f, Rational::ONE);
        }
        let fractions = f.coefficients().iter().map(Scalar::expect_rational);
        let (numerators, common) = Rational::over_common_denominator(fractions);
        let numerators = integral::to_scalars(&numerators);
        let multiple = Self::from_sorted(f.ring(), f.order(), f.monomials().clone(), numerators);
        (Cow::Owned(multiple), Rational::new(&Int::ONE, &common))
    }

    pub fn pow(&self, exponent: u64, monitor: &Monitor) -> Result<Self> {
        let scale = |m: &[u32]| -> Result<Vec<u32>> {
            let scaled = |&e: &u32| {
                exponent
                    .checked_mul(e.into())
                    .filter(|&e| e <= MAX_EXPONENT.into())
            };
            m.iter()
                .map(|e| scaled(e).map(|e| e as u32).ok_or(Error::ExponentOverflow))
                .collect()
        };
        let largest = scale(&self.monomials().lcm())?;
        let mut power = self.empty_like();
        if self.len() <= 1 || exponent == 0 {
            let coefficient = self.lead().map_or(&Scalar::ZERO, |lead| lead.1);
            power.push(
                &largest,
                self.field().checked_pow(coefficient, &exponent.into())?,
            );
            return Ok(power);
        }
        // In characteristic p, a p-th power is taken term by term.
        if let Some(p) = u64::try_from(self.field().characteristic())
            .ok()
            .filter(|&p| p != 0 && p <= exponent)
        {
            for (m, coefficient) in self.pow(exponent / p, monitor)?.terms() {
                power.push(
                    &m.iter().map(|&e| e * p as u32).collect::<Vec<_>>(),
                    self.field().pow(coefficient, &p.into()),
                );
            }
            return power.mul(&self.pow(exponent % p, monitor)?, monitor);
        }
        self.admit_power(exponent as f64, &largest, monitor)?;
        if self.len() == 2 {
            return self.binomial_power(exponent as u32, monitor);
        }
        // Sparse powers grow so fast that multiplying by the base is cheaper than squaring, unless they fill a line.
        if self.support().len() == 1 && exponent > 3 {
            let root = self.pow(exponent / 2, monitor)?;
            return root
                .mul(&root, monitor)?
                .mul(&self.pow(exponent % 2, monitor)?, monitor);
        }
        (1..exponent).try_fold(self.clone(), |power, _| power.mul(self, monitor))
    }

    /// The binomial theorem, for an exponent below the characteristic.
    fn binomial_power(&self, exponent: u32, monitor: &Monitor) -> Result<Self> {
        let field = self.field();
        let (a, b) = (&self.monomials()[0], &self.monomials()[1]);
        let ratio = field.div(&self.coefficients()[1], &self.coefficients()[0]);
        let mut coefficient = field.checked_pow(&self.coefficients()[0], &exponent.into())?;
        let mut power = self.empty_like();
        for k in 0..=exponent {
            monitor.check()?;
            let step = field.div(
                &field.integer((exponent - k).into()),
                &field.integer(i64::from(k) + 1),
            );
            let next = field.mul(&coefficient, &field.mul(&step, &ratio));
            let m: Vec<u32> = a
                .iter()
                .zip(b)
                .map(|(x, y)| x * (exponent - k) + y * k)
                .collect();
            power.push(&m, std::mem::replace(&mut coefficient, next));
        }
        Ok(power)
    }

    /// Bounds the terms by the choices of factors, by the box of exponents and by the degree.
    fn admit_power(&self, exponent: f64, largest: &[u32], monitor: &Monitor) -> Result<()> {
        let in_box: f64 = largest.iter().map(|&e| f64::from(e) + 1.0).product();
        let by_degree = monomial::count_up_to(
            exponent * self.degree().unwrap_or(0) as f64,
            self.support().len(),
        );
        let height = self
            .coefficients()
            .iter()
            .map(|c| c.bits())
            .max()
            .unwrap_or(0) as f64;
        let bits = if self.field().characteristic().is_zero() {
            exponent * (height - 1.0 + (self.len() as f64).log2())
        } else {
            0.0
        };
        let terms = monomial::count_up_to(exponent, self.len() - 1)
            .min(in_box)
            .min(by_degree);
        monitor.admit(
            terms,
            "terms",
            64.0 + 4.0 * largest.len() as f64 + bits / 8.0,
        )
    }

    /// The value at a point with coordinates in the field.
    pub fn evaluate(&self, point: &[Scalar], monitor: &Monitor) -> Result<Scalar> {
        let field = self.field();
        let mut powers = FxHashMap::default();
        let mut sum = Scalar::ZERO;
        for (m, coefficient) in self.terms() {
            monitor.check()?;
            let mut value = coefficient.clone();
            for (variable, exponent) in monomial::powers(m) {
                let power = match powers.entry((variable, exponent)) {
                    Entry::Occupied(known) => known.into_mut(),
                    Entry::Vacant(slot) => {
                        slot.insert(field.checked_pow(&point[variable], &exponent.into())?)
                    }
                };
                value = field.mul(&value, power);
            }
            sum = field.add(&sum, &value);
        }
        Ok(sum)
    }

    /// Replaces each variable that has an image, all at once.
    pub fn substitute(&self, images: &[Option<Polynomial>], monitor: &Monitor) -> Result<Self> {
        let Some((variable, image)) = images
            .iter()
            .enumerate()
            .rev()
            .find_map(|(v, image)| Some((v, image.as_ref()?)))
        else {
            return Ok(self.clone());
        };
        if images.iter().flatten().all(|image| image.len() <= 1) {
            return self.substitute_terms(images, monitor);
        }
        // Horner's rule in the last replaced variable.
        let mut parts = self.by_powers_of(variable);
        parts.entry(0).or_insert_with(|| self.empty_like());
        let mut value = self.empty_like();
        let mut above = self.degree_in(variable);
        for (&exponent, part) in parts.iter().rev() {
            monitor.check()?;
            let shifted = value.mul(&image.pow((above - exponent).into(), monitor)?, monitor)?;
            (value, above) = (
                shifted.add(&part.substitute(&images[..variable], monitor)?),
                exponent,
            );
        }
        Ok(value)
    }

    /// Substitution that takes terms to terms.
    fn substitute_terms(&self, images: &[Option<Polynomial>], monitor: &Monitor) -> Result<Self> {
        let replaced = |variable: usize| images.get(variable).and_then(Option::as_ref);
        self.map_terms(self.ring(), |m, coefficient| {
            monitor.check()?;
            let mut kept: Vec<u32> = m
                .iter()
                .enumerate()
                .map(|(v, &e)| if replaced(v).is_some() { 0 } else { e })
                .collect();
            let mut coefficient = coefficient.clone();
            for (image, exponent) in
                monomial::powers(m).filter_map(|(v, e)| Some((replaced(v)?, e)))
            {
                let power = image.pow(exponent.into(), monitor)?;
                let Some((factor, scale)) = power.lead() else {
                    return Ok((kept, Scalar::ZERO));
                };
                (kept, coefficient) = (
                    monomial::product(&kept, factor)?,
                    self.field().mul(&coefficient, scale),
                );
            }
            Ok((kept, coefficient))
        })
    }
}
