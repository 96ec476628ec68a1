//! The factors of a polynomial over a finite field, from its factors in z at a base point.
//!
//! First each other variable alone is lifted. That shows which of the pieces belong together, and
//! the degrees of the factors. Then they are interpolated, a variable at a time, from images that
//! are lifted in that variable [Monagan Tuncer 2020].

use super::groups;
use super::lift::{self, Expansion, Lifter, Series};
use super::shear::Sheared;
use super::sparse::{self, Bivariate, Cell, Sparse, Stage};
use crate::engine::linalg::Linear;
use crate::engine::univariate::Dense;
use crate::engine::{Error, Result};
use itertools::Itertools;
use std::collections::BTreeMap;

/// How a factor depends on one variable.
#[derive(Clone, Copy, Default)]
struct Extent {
    degree: u32,
    /// The exponent in its leading term.
    lead: u32,
}

/// All that is known of a factor before it is interpolated. It holds for every prime.
#[derive(Clone)]
pub struct Outline {
    /// The positions of its pieces.
    members: Vec<usize>,
    /// For each column after z.
    extents: Vec<Extent>,
    /// The terms in its images in two variables, as a guess at its size.
    terms_seen: usize,
}

/// A sheared polynomial over a finite field, scaled to the base point.
pub struct FactorImages<'a, F: Linear> {
    pub ring: &'a Dense<'a, F>,
    pub input: &'a Sheared,
    pub values: Vec<F::Elem>,
    /// Monic, and their product is the monic image at the base point.
    pub pieces: Vec<Vec<F::Elem>>,
}

impl<F: Linear> FactorImages<'_, F> {
    /// Groups of pieces such that each true factor is a union of groups, and for nearly every base
    /// point a single one. The last seems to be the largest.
    pub fn outlines(&self) -> Result<Vec<Outline>> {
        let single = |piece| Outline {
            members: vec![piece],
            extents: vec![Extent::default(); self.input.degrees.len() - 1],
            terms_seen: 0,
        };
        let mut outlines: Vec<Outline> = (0..self.pieces.len()).map(single).collect();
        let mut lifter = Lifter::new(self.ring);
        for column in 1..self.input.degrees.len() {
            if outlines.len() > 1 {
                let progress = || format!("factoring: at most {} factors", outlines.len());
                self.ring.monitor.report(progress);
                self.factor_in_plane(column, &mut outlines, &mut lifter)?;
            }
        }
        outlines.sort_by_key(|outline| outline.terms_seen);
        Ok(outlines)
    }

    /// Joins outlines until they are the factors of the image in z and the variable in `column`,
    /// and records their extents in that.
    fn factor_in_plane(
        &self,
        column: usize,
        outlines: &mut Vec<Outline>,
        lifter: &mut Lifter<F>,
    ) -> Result<()> {
        let ring = self.ring;
        let (cells, values) = self.plane(column)?;
        let whole = Extent {
            degree: self.input.degrees[column],
            lead: cells[0].y,
        };
        let degree = whole.degree as usize;
        let mut length = degree + 3 + outlines.len().min(degree / 4);
        while outlines.len() > 1 {
            let series = Expansion::new(ring, &cells, length)?.apply(ring, &cells, &values)?;
            let lifted = lifter.lift(series, &self.starts(outlines)?)?;
            if let Some(factors) = self.as_factors(&lifted, whole)? {
                for (outline, (extent, terms)) in outlines.iter_mut().zip(factors) {
                    outline.extents[column - 1] = extent;
                    outline.terms_seen += terms;
                }
                break;
            }
            let times_lead = lift::power_of_y(ring, whole.lead, length)?;
            let groups = groups::inseparable(ring, &lifted, &times_lead, degree)?;
            if groups.len() == outlines.len() {
                // At this length the equations tell all, so only the values of z were too few.
                if length > 2 * degree * cells[0].z as usize {
                    return Err(Error::UnluckyPrime);
                }
                length *= 2;
            }
            *outlines = groups.iter().map(|group| joined(outlines, group)).collect();
        }
        Ok(())
    }

    /// The terms of the image in z and one variable, descending. It must have the full degree, and
    /// be no multiple of that variable.
    fn plane(&self, column: usize) -> Result<(Vec<Cell>, Vec<F::Elem>)> {
        let field = self.ring.field;
        let mut terms = Vec::new();
        let all = self.input.monomials.iter().zip(&self.values);
        for (z, same_z) in &all.chunk_by(|(m, _)| m[0]) {
            let mut sums = BTreeMap::new();
            for (m, value) in same_z {
                let sum = sums.entry(m[column]).or_insert_with(|| field.zero());
                *sum = field.add(sum, value);
            }
            let nonzero = sums.into_iter().filter(|(_, sum)| !field.is_zero(sum));
            terms.extend(nonzero.map(|(y, sum)| (Cell { z, y }, sum)));
        }
        let occurs = |y: u32| terms.iter().any(|(cell, _)| cell.y == y);
        if !occurs(0) || !occurs(self.input.degrees[column]) {
            return Err(Error::UnluckyPrime);
        }
        Ok(terms.into_iter().unzip())
    }

    /// The image of each factor at the base point.
    fn starts(&self, outlines: &[Outline]) -> Result<Vec<Vec<F::Elem>>> {
        let start = |outline: &Outline| {
            let members = outline.members.iter().map(|&i| self.pieces[i].clone());
            self.ring.product(&members.collect::<Vec<_>>())
        };
        outlines.iter().map(start).collect()
    }

    /// The extent and the number of terms of each series, if they are polynomials. Their product
    /// agrees with the image beyond its degree, so it is the image if the extents add up.
    fn as_factors(
        &self,
        lifted: &[Series<F::Elem>],
        whole: Extent,
    ) -> Result<Option<Vec<(Extent, usize)>>> {
        let mut factors = Vec::new();
        let mut total = Extent::default();
        for series in lifted {
            let rows = lift::as_polynomial(self.ring, series, whole.lead, whole.degree)?;
            let Some(rows) = rows else {
                return Ok(None);
            };
            let occurring = rows.iter().positions(|row| !row.is_empty());
            let (lowest, highest) = occurring.minmax().into_option().expect("it is monic");
            let extent = Extent {
                degree: (highest - lowest) as u32,
                lead: whole.lead - lowest as u32,
            };
            total.add(extent);
            let terms = rows
                .iter()
                .flatten()
                .filter(|c| !self.ring.field.is_zero(c));
            factors.push((extent, terms.count()));
        }
        Ok((total.degree == whole.degree && total.lead == whole.lead).then_some(factors))
    }

    /// The factors with these outlines, which are not all.
    pub fn interpolate(&self, outlines: &[Outline]) -> Result<Vec<Sparse<F::Elem>>> {
        let columns = self.input.degrees.len();
        let start = |f: &Vec<F::Elem>| Sparse::from_dense(self.ring.field, f, columns);
        let mut factors: Vec<_> = self.starts(outlines)?.iter().map(start).collect();
        let mut lifter = Lifter::new(self.ring);
        for column in 1..columns {
            let progress = || format!("factoring: variable {} of {columns}", column + 1);
            self.ring.monitor.report(progress);
            let extents = outlines.iter().map(|outline| outline.extents[column - 1]);
            let extents: Vec<Extent> = extents.collect();
            if extents.iter().any(|extent| extent.degree > 0) {
                let stage = || self.stage(&factors, &extents, column, &mut lifter);
                factors = sparse::with_retries(stage)?;
            }
        }
        Ok(factors)
    }

    fn stage(
        &self,
        factors: &[Sparse<F::Elem>],
        extents: &[Extent],
        column: usize,
        lifter: &mut Lifter<F>,
    ) -> Result<Vec<Sparse<F::Elem>>> {
        let ring = self.ring;
        let known: Vec<_> = factors.iter().collect();
        let stage = Stage::new(ring, column, &self.input.degrees, &known)?;
        let mut input = stage.images_of(self.input, &self.values);
        let mut starts: Vec<_> = factors.iter().map(|g| stage.images_of_known(g)).collect();
        let highest = extents.iter().map(|extent| extent.degree).max();
        let expansion = Expansion::new(ring, &input.cells, highest.unwrap_or(0) as usize + 1)?;
        let mut images: Vec<Vec<Bivariate<F::Elem>>> = vec![Vec::new(); factors.len()];
        for _ in 0..stage.images_needed(&known) {
            let values = input.advance(ring.field);
            let series = expansion.apply(ring, &input.cells, &values)?;
            let starts: Vec<_> = starts.iter_mut().map(|g| g.advance_in_z(ring)).collect();
            let mut pieces: Vec<_> = starts.iter().map(|g| ring.monic(g)).collect();
            let (last, remainder) = ring.div_rem(&series[0], &ring.product(&pieces)?)?;
            if !remainder.is_empty() || last.len() < 2 {
                return Err(Error::UnluckyPrime);
            }
            pieces.push(last);
            let lifted = lifter.lift(series, &pieces)?;
            for (i, Extent { degree, lead }) in extents.iter().enumerate() {
                let rows = lift::as_polynomial(ring, &lifted[i], *lead, *degree)?;
                let rows = rows.ok_or(Error::UnluckyPrime)?;
                let scale = starts[i].last().ok_or(Error::UnluckyPrime)?;
                images[i].push(
                    rows.iter()
                        .map(|row| ring.field.scaled(scale, row))
                        .collect(),
                );
            }
        }
        let grow = |i: usize| {
            let exponents: Vec<u32> = (0..=extents[i].degree).collect();
            stage.grow(&factors[i], &exponents, &images[i])
        };
        (0..factors.len()).map(grow).collect()
    }
}

impl Extent {
    /// Extents add when factors are multiplied.
    fn add(&mut self, other: Extent) {
        self.degree += other.degree;
        self.lead += other.lead;
    }
}

fn joined(outlines: &[Outline], group: &[usize]) -> Outline {
    let mut product = outlines[group[0]].clone();
    for other in group[1..].iter().map(|&i| &outlines[i]) {
        product.members.extend(&other.members);
        product.terms_seen += other.terms_seen;
        for (extent, &more) in product.extents.iter_mut().zip(&other.extents) {
            extent.add(more);
        }
    }
    product
}
