//! The value of a [`Branch`] when some or all of its parameters are given values.

use super::branch::Branch;
use super::solutions::roots;
use super::tower::Choice;
use crate::engine::algebraic::Algebraic;
use crate::engine::arith::{AnyField, Field, Rational, Scalar};
use crate::engine::poly::{Polynomial, monomial};
use crate::engine::zerodim::roots_of_numbers;
use crate::engine::{Error, Monitor, Result};

/// Where a branch's expression can be worked out.
trait Domain {
    type Number: Clone;

    fn element(&self, element: &Scalar) -> Result<Self::Number>;
    fn add(&self, a: &Self::Number, b: &Self::Number) -> Result<Self::Number>;
    fn mul(&self, a: &Self::Number, b: &Self::Number) -> Result<Self::Number>;
    fn square_root(&self, a: &Self::Number) -> Result<Self::Number>;
    /// The one at this position among all, with repeats.
    fn root(&self, polynomial: &[Self::Number], index: usize) -> Result<Self::Number>;
}

struct Numbers<'a> {
    element: &'a dyn Fn(&Scalar) -> Result<Algebraic>,
    monitor: &'a Monitor,
}

impl Domain for Numbers<'_> {
    type Number = Algebraic;

    fn element(&self, element: &Scalar) -> Result<Algebraic> {
        (self.element)(element)
    }

    fn add(&self, a: &Algebraic, b: &Algebraic) -> Result<Algebraic> {
        a.add(b)
    }

    fn mul(&self, a: &Algebraic, b: &Algebraic) -> Result<Algebraic> {
        a.mul(b)
    }

    fn square_root(&self, a: &Algebraic) -> Result<Algebraic> {
        a.simplified(self.monitor)?.root(2, self.monitor)
    }

    fn root(&self, polynomial: &[Algebraic], index: usize) -> Result<Algebraic> {
        let mut all = roots_of_numbers(polynomial, Algebraic::DEFAULT_DIGITS, self.monitor)?;
        Ok(all.swap_remove(index))
    }
}

struct Functions<'a> {
    field: &'a AnyField,
    values: &'a [Scalar],
    monitor: &'a Monitor,
}

impl Domain for Functions<'_> {
    type Number = Branch;

    fn element(&self, element: &Scalar) -> Result<Branch> {
        let value = self.field.specialised(element, self.values);
        Branch::constant(
            self.field,
            value.ok_or(Error::DivisionByZero)?,
            self.monitor,
        )
    }

    fn add(&self, a: &Branch, b: &Branch) -> Result<Branch> {
        a.add(b, self.monitor)
    }

    fn mul(&self, a: &Branch, b: &Branch) -> Result<Branch> {
        a.mul(b, self.monitor)
    }

    /// A finite field has no principal root, so there the first is taken.
    fn square_root(&self, a: &Branch) -> Result<Branch> {
        if self.field.characteristic().is_zero() {
            return a.square_root(self.monitor);
        }
        let polynomial = [
            a.neg(),
            self.element(&Scalar::ZERO)?,
            self.element(&Scalar::ONE)?,
        ];
        Ok(roots(self.field, &polynomial, self.monitor)?.remove(0))
    }

    /// Roots that have formulas change places as the parameters vary, so none of those is the one at a position.
    fn root(&self, polynomial: &[Branch], index: usize) -> Result<Branch> {
        let root = roots(self.field, polynomial, self.monitor)?.swap_remove(index);
        if polynomial.iter().all(|c| c.parameters().is_empty()) {
            return Ok(root);
        }
        let listed = Branch::listed_root(polynomial, index, self.monitor)?;
        if root.to_string() == listed.to_string() {
            return Ok(root);
        }
        Err(Error::with_hint(
            "the polynomial of a root now splits, and which of its roots is meant depends on the other parameters",
            "give all parameters their values in one subs, or put these into the equations and solve again",
        ))
    }
}

impl Branch {
    /// The positions of the parameters that it depends on.
    pub fn parameters(&self) -> Vec<usize> {
        let levels = self.tower.levels_in(&self.value);
        let polynomials = levels.iter().flat_map(|level| &level.polynomial);
        let elements = polynomials
            .chain([&self.value])
            .flat_map(Polynomial::coefficients);
        let mut parameters: Vec<usize> = elements
            .flat_map(|c| self.field().parameters_in(c))
            .collect();
        parameters.sort_unstable();
        parameters.dedup();
        parameters
    }

    /// With these elements for the parameters.
    pub fn specialised(&self, values: &[Scalar], monitor: &Monitor) -> Result<Branch> {
        self.worked_out(&Functions {
            field: self.field(),
            values,
            monitor,
        })
    }

    /// The complex number that it is when `element` gives the number for each element of the field.
    pub fn to_number(
        &self,
        element: &dyn Fn(&Scalar) -> Result<Algebraic>,
        monitor: &Monitor,
    ) -> Result<Algebraic> {
        self.worked_out(&Numbers { element, monitor })
    }

    fn worked_out<D: Domain>(&self, domain: &D) -> Result<D::Number> {
        let ring = &self.tower.ring;
        let mut point = vec![None; ring.variables()];
        for level in self.tower.levels_in(&self.value) {
            let root = match level.choice {
                Choice::SquareRoot => {
                    domain.square_root(&value(domain, &level.polynomial[0].neg(), &point)?)?
                }
                Choice::Listed(index) => {
                    let coefficients = level.polynomial.iter().map(|c| value(domain, c, &point));
                    domain.root(&coefficients.collect::<Result<Vec<_>>>()?, index)?
                }
            };
            point[ring
                .position(&level.name)
                .expect("each level is a variable")] = Some(root);
        }
        value(domain, &self.value, &point)
    }
}

fn value<D: Domain>(domain: &D, f: &Polynomial, point: &[Option<D::Number>]) -> Result<D::Number> {
    let mut sum = domain.element(&Rational::ZERO.into())?;
    for (m, coefficient) in f.terms() {
        let mut term = domain.element(coefficient)?;
        for (variable, exponent) in monomial::powers(m) {
            let root = point[variable].as_ref().expect("lower levels come first");
            for _ in 0..exponent {
                term = domain.mul(&term, root)?;
            }
        }
        sum = domain.add(&sum, &term)?;
    }
    Ok(sum)
}
