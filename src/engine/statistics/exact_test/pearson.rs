//! Compares Pearson's statistic of two tables exactly.
//!
//! With equal totals the difference is Σ(aᵢ² − bᵢ²)/mᵢ. That is a rational number in a decomposable model. In any
//! other, cells that a symmetry gives the same fitted count are taken together, which proves most ties; proved digits
//! show most other signs; and the `likelihood` equations settle what is left.

use super::fibre::Fibre;
use super::fitted::{self, Fitted};
use super::likelihood::Likelihood;
use crate::engine::arith::{Int, Rational};
use crate::engine::{Monitor, Result};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use std::cmp::Ordering;
use std::hash::Hash;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Sixty digits.
const FIRST_BITS: usize = 200;

pub struct Pearson<'a> {
    fibre: &'a Fibre<'a>,
    exact_means: Option<&'a [Rational]>,
    /// Made when it is first needed.
    irrational: Mutex<Option<Irrational>>,
}

/// What is known of fitted counts that have no closed form.
struct Irrational {
    /// The cells of the support, in groups with equal fitted counts.
    classes: Vec<Vec<usize>>,
    bits: usize,
    /// For each class, 1/m with a relative error of at most 2^−`bits`.
    reciprocals: Vec<Rational>,
    /// The signs found so far, by the coefficient of each class.
    signs: FxHashMap<Vec<Int>, Ordering>,
    likelihood: Option<Likelihood>,
    has_unproved_ties: bool,
}

impl<'a> Pearson<'a> {
    pub fn new(fibre: &'a Fibre, fitted: &'a Fitted) -> Self {
        Pearson {
            fibre,
            exact_means: fitted.exact.as_deref(),
            irrational: Mutex::new(None),
        }
    }

    fn irrational(&self) -> MutexGuard<'_, Option<Irrational>> {
        self.irrational
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }

    /// The table's statistic against the observed one.
    pub fn compare(&self, table: &[i64], monitor: &Monitor) -> Result<Ordering> {
        let observed = self.fibre.observed;
        let coefficient =
            |cell: usize| Int::from(table[cell] - observed[cell]) * (table[cell] + observed[cell]);
        if let Some(means) = self.exact_means {
            let mut difference = Rational::ZERO;
            for cell in (0..table.len()).filter(|&cell| table[cell] != observed[cell]) {
                let above = coefficient(cell) * means[cell].denominator();
                difference = &difference + &Rational::new(&above, &means[cell].numerator());
            }
            return Ok(difference.cmp(&Rational::ZERO));
        }
        let mut guard = self.irrational();
        let known = guard.get_or_insert_with(|| Irrational::new(self.fibre));
        let of_class = |class: &Vec<usize>| class.iter().map(|&cell| coefficient(cell)).sum();
        let coefficients: Vec<Int> = known.classes.iter().map(of_class).collect();
        if coefficients.iter().all(Int::is_zero) {
            return Ok(Ordering::Equal);
        }
        if let Some(&sign) = known.signs.get(&coefficients) {
            return Ok(sign);
        }
        let sign = known.sign(&coefficients, self.fibre, monitor)?;
        known.signs.insert(coefficients, sign);
        Ok(sign)
    }

    pub fn has_unproved_ties(&self) -> bool {
        self.irrational()
            .as_ref()
            .is_some_and(|known| known.has_unproved_ties)
    }
}

/// A number lies within `radius` of `centre`.
struct Enclosure {
    centre: Rational,
    radius: Rational,
}

impl Irrational {
    fn new(fibre: &Fibre) -> Self {
        Irrational {
            classes: symmetry_classes(fibre),
            bits: 0,
            reciprocals: Vec::new(),
            signs: FxHashMap::default(),
            likelihood: None,
            has_unproved_ties: false,
        }
    }

    fn enclose(
        &mut self,
        coefficients: &[Int],
        bits: usize,
        fibre: &Fibre,
        monitor: &Monitor,
    ) -> Result<Enclosure> {
        if self.bits < bits {
            let means = fitted::approximate(fibre, bits + 2, monitor)?;
            // No mean reaches 2⁶², so this rounding is finer than their error. A common denominator keeps sums short.
            let unit = Int::ONE << (bits + 64);
            let reciprocal = |class: &Vec<usize>| {
                let mean = &means[class[0]];
                Rational::new(&(&unit * mean.denominator() / mean.numerator()), &unit)
            };
            self.reciprocals = self.classes.iter().map(reciprocal).collect();
            self.bits = bits;
        }
        let mut centre = Rational::ZERO;
        let mut size = Rational::ZERO;
        for (coefficient, reciprocal) in coefficients.iter().zip(&self.reciprocals) {
            let term = &Rational::from(coefficient) * reciprocal;
            centre = &centre + &term;
            size = &size + &term.abs();
        }
        let radius = &size * &Rational::new(&2.into(), &(Int::ONE << self.bits));
        Ok(Enclosure { centre, radius })
    }

    /// The sign of Σ coefficient/m over the classes.
    fn sign(&mut self, coefficients: &[Int], fibre: &Fibre, monitor: &Monitor) -> Result<Ordering> {
        let mut value = self.enclose(coefficients, FIRST_BITS, fibre, monitor)?;
        if value.centre.abs() <= value.radius {
            let likelihood = match &self.likelihood {
                Some(known) => known,
                None => self
                    .likelihood
                    .insert(Likelihood::new(fibre, &self.classes, monitor)?),
            };
            let Some(gap) = likelihood.gap_around_zero(coefficients, monitor)? else {
                self.has_unproved_ties = true;
                return Ok(Ordering::Equal);
            };
            while value.centre.abs() <= value.radius {
                if &value.radius + &value.radius < gap {
                    return Ok(Ordering::Equal);
                }
                value = self.enclose(coefficients, 2 * self.bits, fibre, monitor)?;
            }
        }
        Ok(value.centre.cmp(&Rational::ZERO))
    }
}

/// Numbers the distinct keys in order of first appearance.
fn colours<K: Eq + Hash>(keys: impl Iterator<Item = K>) -> Vec<usize> {
    let mut numbers = FxHashMap::default();
    keys.map(|key| {
        let next = numbers.len();
        *numbers.entry(key).or_insert(next)
    })
    .collect()
}

/// The coarsest classes of cells that the margins cannot tell apart. Iterative scaling [Darroch Ratcliff 1972] treats
/// the cells of a class alike at every step and converges to the fitted counts, so these are equal.
fn symmetry_classes(fibre: &Fibre) -> Vec<Vec<usize>> {
    let around = |neighbours: &[usize], colours: &[usize]| {
        neighbours
            .iter()
            .map(|&i| colours[i])
            .sorted()
            .collect_vec()
    };
    let mut of_cells = vec![0; fibre.observed.len()];
    loop {
        let of_margins = colours(
            fibre
                .margins
                .iter()
                .map(|margin| (margin.sum, around(&margin.cells, &of_cells))),
        );
        let refined = colours(
            fibre
                .margins_of
                .iter()
                .map(|margins| around(margins, &of_margins)),
        );
        if refined == of_cells {
            let classes = fibre
                .support
                .iter()
                .copied()
                .into_group_map_by(|&cell| of_cells[cell]);
            return classes.into_values().sorted().collect();
        }
        of_cells = refined;
    }
}
