//! A greatest common divisor or one of its cofactors, interpolated from gcds in one variable.
//!
//! All three are followed at first, and one is given up when it has grown much wider than another.
//! So a large gcd with a small cofactor is as cheap as a small gcd.

use super::shear::Sheared;
use super::sparse::{self, Bivariate, Cell, Moving, Progression, Sparse, Stage};
use crate::engine::linalg::Linear;
use crate::engine::univariate::Dense;
use crate::engine::{Error, Result};

/// Up to this degree, all powers of y are solved for without asking which occur.
const DENSE_DEGREE: usize = 5;

/// What can be interpolated, for the gcd of f and g.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Divisor,
    CofactorOfFirst,
    CofactorOfSecond,
}

impl Part {
    pub const ALL: [Part; 3] = [Part::Divisor, Part::CofactorOfFirst, Part::CofactorOfSecond];

    /// From images in z and their monic gcd. The leading coefficient of f is one term, so each part
    /// is the image of the true one times a monomial.
    fn of<F: Linear>(
        self,
        ring: &Dense<F>,
        [f, g]: &[Vec<F::Elem>; 2],
        divisor: &[F::Elem],
    ) -> Result<Vec<F::Elem>> {
        match self {
            Part::Divisor => Ok(ring.field.scaled(&f[f.len() - 1], divisor)),
            Part::CofactorOfFirst => ring.div(f, divisor),
            Part::CofactorOfSecond => ring.div(g, divisor),
        }
    }
}

/// A part, as far as it is known.
pub struct Candidate<E> {
    pub part: Part,
    pub known: Sparse<E>,
}

/// Two sheared polynomials over a finite field, scaled to the base point.
pub struct GcdImages<'a, F: Linear> {
    pub ring: &'a Dense<'a, F>,
    pub inputs: &'a [Sheared; 2],
    pub values: [Vec<F::Elem>; 2],
    /// The gcd at the base point. Any image of another degree is unlucky, or shows that this is.
    pub base_divisor: &'a [F::Elem],
}

impl<F: Linear> GcdImages<'_, F> {
    /// One of `parts`, starting from the images at the base point.
    pub fn interpolate(
        &self,
        parts: &[Part],
        base: &[Vec<F::Elem>; 2],
    ) -> Result<Candidate<F::Elem>> {
        let [first, second] = self.inputs;
        let both = first.degrees.iter().zip(&second.degrees);
        let degrees: Vec<u32> = both.map(|(&a, &b)| a.max(b)).collect();
        let mut candidates = Vec::new();
        for &part in parts {
            let image = part.of(self.ring, base, self.base_divisor)?;
            let known = Sparse::from_dense(self.ring.field, &image, degrees.len());
            candidates.push(Candidate { part, known });
        }
        for column in 1..degrees.len() {
            let progress = || format!("gcd: variable {} of {}", column + 1, degrees.len());
            self.ring.monitor.report(progress);
            candidates.sort_by_key(|candidate| candidate.known.widest());
            let narrowest = candidates[0].known.widest();
            candidates.retain(|candidate| candidate.known.widest() <= 2 * narrowest);
            if column + 1 == degrees.len() {
                candidates.truncate(1);
            }
            candidates = sparse::with_retries(|| self.stage(&candidates, column, &degrees))?;
        }
        Ok(candidates.swap_remove(0))
    }

    fn stage(
        &self,
        candidates: &[Candidate<F::Elem>],
        column: usize,
        degrees: &[u32],
    ) -> Result<Vec<Candidate<F::Elem>>> {
        let field = self.ring.field;
        let known: Vec<_> = candidates
            .iter()
            .map(|candidate| &candidate.known)
            .collect();
        let stage = Stage::new(self.ring, column, degrees, &known)?;
        let mut inputs = [0, 1].map(|i| stage.images_of(&self.inputs[i], &self.values[i]));
        let line = Line {
            images: self,
            parts: candidates.iter().map(|candidate| candidate.part).collect(),
            powers: self.distinct_powers(degrees[column])?,
        };
        let mut exponents = Vec::new();
        let mut images: Vec<Vec<Bivariate<F::Elem>>> = vec![Vec::new(); candidates.len()];
        for number in 0..stage.images_needed(&known) {
            let mut along_y = inputs.each_mut().map(|input| line.through(input));
            let mut samples = Vec::new();
            if number == 0 {
                exponents = line.find_exponents(&mut along_y, &mut samples)?;
            }
            while samples.len() < exponents.len() {
                samples.push(line.sample(&mut along_y)?);
            }
            let mut rows = line.solve(&exponents, &samples)?;
            if number == 0 {
                let occurs = |row: &Vec<F::Elem>| row.iter().any(|c| !field.is_zero(c));
                let paired = exponents.into_iter().zip(rows);
                (exponents, rows) = paired.filter(|(_, row)| occurs(row)).unzip();
            }
            let mut start = 0;
            for (images, &part) in images.iter_mut().zip(&line.parts) {
                let end = start + self.length_of(part);
                images.push(rows.iter().map(|row| row[start..end].to_vec()).collect());
                start = end;
            }
        }
        let grown = candidates.iter().zip(&images).map(|(candidate, images)| {
            Ok(Candidate {
                part: candidate.part,
                known: stage.grow(&candidate.known, &exponents, images)?,
            })
        });
        grown.collect()
    }

    /// The most coefficients that a part has in z.
    fn length_of(&self, part: Part) -> usize {
        let input = match part {
            Part::Divisor => return self.base_divisor.len(),
            Part::CofactorOfFirst => &self.inputs[0],
            Part::CofactorOfSecond => &self.inputs[1],
        };
        input.degrees[0] as usize + 2 - self.base_divisor.len()
    }

    /// The powers of a random element up to `degree`, all different.
    fn distinct_powers(&self, degree: u32) -> Result<Vec<F::Elem>> {
        let Dense { field, monitor } = *self.ring;
        monitor.admit(degree.into(), "coefficients", 256.0)?;
        let base = sparse::random_point(self.ring, 1).remove(0);
        let powers = sparse::powers_of(field, &base, degree as usize + 1);
        if powers[1..].contains(&field.one()) {
            return Err(Error::UnluckyPrime);
        }
        Ok(powers)
    }
}

/// Interpolation in y, from its values 1, ρ, ρ², …. A sample is the parts at one of these, end to end.
struct Line<'a, F: Linear> {
    images: &'a GcdImages<'a, F>,
    parts: Vec<Part>,
    /// Of ρ.
    powers: Vec<F::Elem>,
}

impl<F: Linear> Line<'_, F> {
    /// The next image of `input`, as it moves along y.
    fn through(&self, input: &mut Progression<F::Elem>) -> Progression<F::Elem> {
        let field = self.images.ring.field;
        let values = input.advance(field);
        let terms = input.cells.iter().zip(values).map(|(cell, value)| Moving {
            cell: Cell { z: cell.z, y: 0 },
            value,
            ratio: self.powers[cell.y as usize].clone(),
        });
        Progression::new(field, terms.collect())
    }

    fn sample(&self, inputs: &mut [Progression<F::Elem>; 2]) -> Result<Vec<F::Elem>> {
        let ring = self.images.ring;
        let pair = inputs.each_mut().map(|input| input.advance_in_z(ring));
        let divisor = ring.gcd(&pair[0], &pair[1])?;
        if divisor.len() != self.images.base_divisor.len() {
            return Err(Error::UnluckyPrime);
        }
        let mut sample = Vec::new();
        for &part in &self.parts {
            let image = part.of(ring, &pair, &divisor)?;
            sample.extend(ring.padded(image, self.images.length_of(part)));
        }
        Ok(sample)
    }

    /// Ascending exponents of y, among which are all that occur. If those are few, a recurrence of
    /// the samples shows them long before the degree is reached [Ben-Or Tiwari 1988].
    fn find_exponents(
        &self,
        inputs: &mut [Progression<F::Elem>; 2],
        samples: &mut Vec<Vec<F::Elem>>,
    ) -> Result<Vec<u32>> {
        let ring = self.images.ring;
        let all = 0..self.powers.len() as u32;
        if all.len() <= DENSE_DEGREE + 1 {
            return Ok(all.collect());
        }
        let mut rng = ring.monitor.rng();
        let length = self.parts.iter().map(|&part| self.images.length_of(part));
        let form: Vec<_> = (0..length.sum::<usize>())
            .map(|_| ring.field.random(&mut rng))
            .collect();
        let mut sequence = Vec::new();
        let mut wanted = 4;
        while wanted < all.len() {
            while samples.len() < wanted {
                let sample = self.sample(inputs)?;
                sequence.push(ring.field.dot(&sample, &form));
                samples.push(sample);
            }
            let [recurrence, _] = ring.recurrence(&sequence)?;
            if 2 * recurrence.len() <= sequence.len() {
                let values = ring.evaluate_many(&recurrence, &self.powers)?;
                return Ok(all
                    .filter(|&e| ring.field.is_zero(&values[e as usize]))
                    .collect());
            }
            wanted += 2 + wanted / 4;
        }
        Ok(all.collect())
    }

    fn solve(&self, exponents: &[u32], samples: &[Vec<F::Elem>]) -> Result<Vec<Vec<F::Elem>>> {
        let nodes = exponents.iter().map(|&e| self.powers[e as usize].clone());
        sparse::solve(self.images.ring, &nodes.collect::<Vec<_>>(), samples)
    }
}
