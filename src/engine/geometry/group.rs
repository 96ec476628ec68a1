//! Finite groups of matrices, known by their generators.
//!
//! A group is finite if the rows of its elements are finitely many, and there are often far fewer
//! rows than elements. If it is infinite, some element has infinite order (Schur), and the trace of
//! a power of that is no sum of roots of unity, or is that of the identity. So rows and elements
//! are listed side by side, until one of the lists gives the answer.

use crate::engine::arith::{AnyField, Field, Rational, Scalar};
use crate::engine::linalg::Linear;
use crate::engine::matrix::Matrix;
use crate::engine::poly::{Polynomial, Ring, monomial};
use crate::engine::{Error, Monitor, Result};
use rustc_hash::FxHashMap;
use std::hash::Hash;

/// A finite group that acts on a ring: the matrix A takes f(x) to f(A·x).
pub struct Group {
    ring: Ring,
    /// For each generator, the image of each variable.
    substitutions: Vec<Vec<Option<Polynomial>>>,
    /// The rows of all elements. The identity's come first.
    rows: Vec<Vec<Scalar>>,
    /// For each generator, how it permutes those.
    permutations: Vec<Vec<u32>>,
}

/// Things numbered in the order in which they were met.
struct Numbering<T> {
    items: Vec<T>,
    numbers: FxHashMap<T, u32>,
}

impl<T: Clone + Eq + Hash> Numbering<T> {
    fn new(items: Vec<T>) -> Self {
        let numbers = items.iter().cloned().zip(0..).collect();
        Numbering { items, numbers }
    }

    fn number(&mut self, item: T) -> u32 {
        *self.numbers.entry(item).or_insert_with_key(|item| {
            self.items.push(item.clone());
            self.items.len() as u32 - 1
        })
    }
}

impl Group {
    /// The matrices are square, over the ring's field, with a row for each variable.
    pub fn new(ring: &Ring, generators: &[Matrix], monitor: &Monitor) -> Result<Group> {
        let n = ring.variables();
        let field = ring.field();
        for (number, generator) in (1..).zip(generators) {
            if generator.rank(monitor)? < n {
                return Err(Error::invalid(format!(
                    "matrix {number} has no inverse, so it belongs to no group"
                )));
            }
        }
        let times = |row: &Vec<Scalar>, generator: &Matrix| {
            field.combination(n, row.iter().zip(generator.rows.iter().map(Vec::as_slice)))
        };
        let identity = Matrix::identity(field, n).rows;
        let mut rows = Numbering::new(identity.clone());
        let mut elements = Numbering::new(vec![identity]);
        let mut permutations = vec![Vec::new(); generators.len()];
        let mut done = 0;
        while done < rows.items.len() {
            monitor.check()?;
            monitor.report(|| format!("an orbit of {} linear forms", rows.items.len()));
            for (generator, permutation) in generators.iter().zip(&mut permutations) {
                permutation.push(rows.number(times(&rows.items[done], generator)));
                let Some(element) = elements.items.get(done) else {
                    continue;
                };
                let product: Vec<_> = element.iter().map(|row| times(row, generator)).collect();
                if product != elements.items[0] && !may_have_finite_order(field, &product) {
                    return Err(Error::invalid("these matrices generate an infinite group"));
                }
                elements.number(product);
            }
            done += 1;
        }
        let linear_form = |row: &Vec<Scalar>| {
            let term = |(variable, c): (usize, &Scalar)| {
                Polynomial::term(ring, &monomial::power(n, variable, 1), c.clone())
            };
            row.iter()
                .enumerate()
                .map(term)
                .reduce(|sum, term| sum.add(&term))
        };
        let substitutions = generators
            .iter()
            .map(|generator| generator.rows.iter().map(linear_form).collect())
            .collect();
        Ok(Group {
            ring: ring.clone(),
            substitutions,
            rows: rows.items,
            permutations,
        })
    }

    pub fn ring(&self) -> &Ring {
        &self.ring
    }

    /// Each element as the numbers of its rows, the identity first.
    fn numbered_elements(&self, monitor: &Monitor) -> Result<Vec<Vec<u32>>> {
        let identity = (0..self.ring.variables() as u32).collect();
        let mut elements = Numbering::<Vec<u32>>::new(vec![identity]);
        let mut done = 0;
        while done < elements.items.len() {
            monitor.check()?;
            if done % (1 << 16) == 0 {
                monitor.report(|| format!("{done} elements of the group"));
            }
            for permutation in &self.permutations {
                let product = elements.items[done]
                    .iter()
                    .map(|&row| permutation[row as usize]);
                elements.number(product.collect());
            }
            done += 1;
        }
        Ok(elements.items)
    }

    pub fn order(&self, monitor: &Monitor) -> Result<usize> {
        Ok(self.numbered_elements(monitor)?.len())
    }

    /// The identity first.
    pub fn elements(&self, monitor: &Monitor) -> Result<Vec<Matrix>> {
        let n = self.ring.variables();
        let elements = self.numbered_elements(monitor)?;
        monitor.admit(elements.len() as f64, "matrices", 32.0 * (n * n) as f64)?;
        let matrix = |rows: &Vec<u32>| {
            let rows = rows.iter().map(|&row| self.rows[row as usize].clone());
            Matrix::new(self.ring.field(), n, rows.collect())
        };
        Ok(elements.iter().map(matrix).collect())
    }

    /// Whether the characteristic divides the order.
    pub fn is_modular(&self, monitor: &Monitor) -> Result<bool> {
        // The order divides the factorial of the number of rows.
        let rows = self.rows.len();
        match usize::try_from(self.ring.field().characteristic()) {
            Ok(p) if (2..=rows).contains(&p) => Ok(self.order(monitor)?.is_multiple_of(p)),
            _ => Ok(false),
        }
    }

    /// What each generator makes of `f`.
    pub fn images(&self, f: &Polynomial, monitor: &Monitor) -> Result<Vec<Polynomial>> {
        let image = |substitution: &Vec<Option<Polynomial>>| {
            Ok(f.substitute(substitution, monitor)?
                .in_order(self.ring.order())
                .into_owned())
        };
        self.substitutions.iter().map(image).collect()
    }
}

/// A test that every element of finite order passes, other than the identity.
fn may_have_finite_order(field: &AnyField, rows: &[Vec<Scalar>]) -> bool {
    let diagonal = rows.iter().enumerate().map(|(i, row)| &row[i]);
    let trace = diagonal.fold(Scalar::ZERO, |sum, entry| field.add(&sum, entry));
    if matches!(trace, Scalar::Fraction(_)) {
        return false;
    }
    if !field.characteristic().is_zero() {
        return true;
    }
    // As a map of a vector space over QQ, it has an integer trace below the dimension.
    let degree = match field.constants() {
        AnyField::Numbers(numbers) => numbers.degree(),
        _ => 1,
    };
    let mut total = Rational::ZERO;
    for i in 0..degree {
        let power = Scalar::from_coordinates((0..=i).map(|j| i64::from(i == j).into()).collect());
        let product = field.constants().mul(&trace, &power);
        total = &total + product.coordinates().get(i).unwrap_or(&Rational::ZERO);
    }
    let dimension = (rows.len() * degree) as i64;
    total.is_integer()
        && total
            .to_i64()
            .is_some_and(|total| (-dimension..dimension).contains(&total))
}
