//! Turns images modulo many primes into fractions, a row at a time, as soon as each can be.

use super::crt::Crt;
use super::reconstruct::fraction;
use crate::engine::arith::integer::{self, Int};
use crate::engine::arith::{Field, Rational, Scalar, Zp};
use crate::engine::{Monitor, Result};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

pub struct Lifter {
    fields: Vec<Zp>,
    rows: Vec<Row>,
}

#[derive(Default)]
struct Row {
    length: usize,
    /// The row modulo each prime, until it is done.
    images: Vec<Vec<i32>>,
    /// The values found so far, from the end if `backwards`.
    done: Vec<Scalar>,
    /// Denominators grow away from a monic polynomial's leading 1, and met in that order each adds little to the last.
    backwards: bool,
    /// A multiple of the latest denominators. Scaled by it, most values are integers and need no reconstruction.
    denominator: Option<Int>,
}

impl Lifter {
    pub fn new(field: Zp, rows: Vec<Vec<i32>>) -> Self {
        let mut lifter = Lifter {
            fields: Vec::new(),
            rows: rows.iter().map(|image| Row::like(image)).collect(),
        };
        lifter.add(field, rows);
        lifter
    }

    pub fn add(&mut self, field: Zp, rows: Vec<Vec<i32>>) {
        self.fields.push(field);
        self.rows
            .iter_mut()
            .zip(rows)
            .filter(|(row, _)| !row.is_done())
            .for_each(|(row, image)| row.images.push(image));
    }

    pub fn primes(&self) -> usize {
        self.fields.len()
    }

    pub fn percent_done(&self) -> usize {
        100 * self.rows.iter().filter(|row| row.is_done()).count() / self.rows.len().max(1)
    }

    fn work(&self) -> usize {
        self.rows
            .iter()
            .map(|row| row.length)
            .sum::<usize>()
            .saturating_mul(256 * self.primes())
    }

    /// Reconstructs until some value needs more primes, and tells whether all are done.
    pub fn advance(&mut self, monitor: &Monitor) -> Result<bool> {
        // The row that was stuck last time is the likeliest to be stuck again, and trying it alone is cheap.
        let Some(first) = self.rows.iter().position(|row| !row.is_done()) else {
            return Ok(true);
        };
        let crt = Crt::new(&self.fields);
        let work = self.work();
        let stuck = AtomicBool::new(false);
        let (earlier, pending) = self.rows.split_at_mut(first);
        let mut hint = earlier.iter().rev().find_map(|row| row.denominator.clone());
        let (sentinel, others) = pending.split_at_mut(1);
        if !sentinel[0].advance(&crt, hint.as_ref(), monitor)? {
            return Ok(false);
        }
        hint.clone_from(&sentinel[0].denominator);
        let queue = std::sync::Mutex::new(others.iter_mut().filter(|row| !row.is_done()));
        monitor.map(vec![hint; monitor.threads_for(work)], |mut hint| {
            while let Some(row) = queue
                .lock()
                .ok()
                .and_then(|mut queue| queue.next())
                .filter(|_| !stuck.load(Relaxed))
            {
                stuck.fetch_or(!row.advance(&crt, hint.as_ref(), monitor)?, Relaxed);
                hint.clone_from(&row.denominator);
            }
            Ok(())
        })?;
        Ok(!stuck.into_inner())
    }

    /// Whether the values, which are all found, reduce to `image`.
    pub fn agrees_with(&self, field: &Zp, image: &[Vec<i32>], monitor: &Monitor) -> Result<bool> {
        let verdicts = monitor.map_if_large(
            self.work() / 16,
            self.rows.iter().zip(image).collect(),
            |(row, image)| {
                let agrees = row.done.iter().enumerate().all(|(i, value)| {
                    let (numerator, denominator) = value.expect_rational().residues(field.p as u32);
                    field.integer(numerator.into())
                        == field.mul(&field.integer(denominator.into()), &image[row.position(i)])
                });

                Ok(agrees)
            },
        )?;
        Ok(!verdicts.contains(&false))
    }

    pub fn finish(self) -> Vec<Vec<Scalar>> {
        self.rows
            .into_iter()
            .map(|row| {
                if row.backwards {
                    row.done.into_iter().rev().collect()
                } else {
                    row.done
                }
            })
            .collect()
    }
}

impl Row {
    fn like(image: &[i32]) -> Row {
        Row {
            length: image.len(),
            backwards: image.first() != Some(&1) && image.last() == Some(&1),
            ..Row::default()
        }
    }

    /// Where the value that is found after `count` others stands.
    fn position(&self, count: usize) -> usize {
        if self.backwards {
            self.length - 1 - count
        } else {
            count
        }
    }

    fn is_done(&self) -> bool {
        self.done.len() == self.length
    }

    /// `hint` is another row's denominator, which often is most of this one's.
    fn advance(&mut self, crt: &Crt, hint: Option<&Int>, monitor: &Monitor) -> Result<bool> {
        let mut scale = self
            .denominator
            .as_ref()
            .or(hint)
            .cloned()
            .unwrap_or(Int::ONE);
        let mut weights = crt.weights_for(&scale);
        let mut numerators = Vec::new();
        for count in self.done.len()..self.length {
            let position = self.position(count);
            monitor.check()?;
            let residues = || self.images.iter().map(|image| image[position]);
            let mut found = fraction(crt.combine(residues(), &weights), crt.modulus(), monitor)?;
            if found
                .as_ref()
                .is_none_or(|(_, denominator)| !denominator.is_one())
            {
                self.done
                    .extend(in_lowest_terms(std::mem::take(&mut numerators), &scale));
                if found.is_none() && !scale.is_one() {
                    found = fraction(
                        crt.combine(residues(), &crt.weights_for(&Int::ONE)),
                        crt.modulus(),
                        monitor,
                    )?;
                    scale = Int::ONE;
                }
            }
            let Some((numerator, denominator)) = found else {
                return Ok(false);
            };
            if !denominator.is_one()
                || scale.is_one()
                    && self
                        .denominator
                        .as_ref()
                        .or(hint)
                        .is_some_and(|d| !d.is_one())
            {
                scale *= denominator;
                weights = crt.weights_for(&scale);
                self.denominator = Some(scale.clone());
            }
            numerators.push(numerator);
        }
        self.done.extend(in_lowest_terms(numerators, &scale));
        (self.denominator, self.images) = (Some(scale), Vec::new());
        Ok(true)
    }
}

/// Each numerator over `denominator`. One full-size gcd, with the product of all, bounds what any can cancel.
fn in_lowest_terms(numerators: Vec<Int>, denominator: &Int) -> impl Iterator<Item = Scalar> {
    let nonzero = numerators.iter().filter(|numerator| !numerator.is_zero());
    let product = nonzero.fold(Int::ONE, |product, numerator| {
        product * numerator % denominator
    });
    let shared = integer::gcd(&product, denominator);
    numerators.into_iter().map(move |numerator| {
        let common = integer::gcd(&numerator, &shared);
        Scalar::from(match () {
            _ if numerator.is_zero() => Rational::ZERO,
            _ if common.is_one() => Rational::from_coprime(&numerator, denominator),
            _ => Rational::from_coprime(&(numerator / &common), &(denominator / common)),
        })
    })
}
