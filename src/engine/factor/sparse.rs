//! Sparse interpolation, one variable at a time [Zippel 1979].
//!
//! The variables are z, x₁, x₂, …, scaled so that the base point is (1, 1, …). A [`Stage`] adds
//! y = xₖ to a polynomial that is known in z, x₁, …, xₖ₋₁. It takes images in z and y at the powers
//! of a random point, assumes that no monomial was hidden at y = 1, and solves a Vandermonde system
//! for each power of z. So it needs as many images as one power of z has terms.

use super::shear::{Shear, Sheared};
use crate::engine::arith::Field;
use crate::engine::linalg::Linear;
use crate::engine::poly::Monomials;
use crate::engine::univariate::Dense;
use crate::engine::{Error, Result};
use itertools::Itertools;

/// Higher powers than this are computed when they are asked for.
const LARGEST_TABLED: u32 = 1 << 12;
/// If so many points fail to tell the monomials apart, the field is too small.
const POINTS_TRIED: usize = 24;
/// From this length on, a sum is taken by the vector kernels.
const LONG_SUM: usize = 24;
/// How often a stage is begun before its failure is blamed on the base point.
const STAGE_ATTEMPTS: usize = 5;

/// Nonzero terms over a field that is known as a type.
#[derive(Clone)]
pub struct Sparse<E> {
    pub monomials: Monomials,
    pub coefficients: Vec<E>,
}

impl<E: Clone> Sparse<E> {
    /// A polynomial in z alone, with its terms descending.
    pub fn from_dense<F: Field<Elem = E>>(field: &F, f: &[E], columns: usize) -> Self {
        let mut sparse = Sparse {
            monomials: Monomials::new(columns),
            coefficients: Vec::new(),
        };
        let mut m = vec![0; columns];
        for (exponent, coefficient) in f.iter().enumerate().rev() {
            m[0] = exponent as u32;
            sparse.push(field, &m, coefficient);
        }
        sparse
    }

    fn push<F: Field<Elem = E>>(&mut self, field: &F, m: &[u32], coefficient: &E) {
        if !field.is_zero(coefficient) {
            self.monomials.push(m);
            self.coefficients.push(coefficient.clone());
        }
    }

    /// The most terms that share a power of z.
    pub fn widest(&self) -> usize {
        let runs = self.monomials.iter().map(|m| m[0]).dedup_with_count();
        runs.map(|(count, _)| count).max().unwrap_or(0)
    }

    /// In the ring's variables, scaled back from the base `point`, and with a first coefficient of 1.
    pub fn restored<F: Field<Elem = E>>(
        self,
        field: &F,
        shear: &Shear,
        point: &[E],
    ) -> Result<Self> {
        let monomials = shear.undo(&self.monomials).ok_or(Error::UnluckyPrime)?;
        let inverses: Vec<E> = point.iter().map(|value| field.inv(value)).collect();
        let mut coefficients = scaled(field, &monomials, self.coefficients, &inverses);
        let scale = field.inv(&coefficients[0]);
        for coefficient in &mut coefficients {
            *coefficient = field.mul(coefficient, &scale);
        }
        Ok(Sparse {
            monomials,
            coefficients,
        })
    }
}

/// A point with no zero among its coordinates.
pub fn random_point<F: Linear>(ring: &Dense<F>, coordinates: usize) -> Vec<F::Elem> {
    let mut rng = ring.monitor.rng();
    let draws = std::iter::repeat_with(|| ring.field.random(&mut rng));
    let units = draws.filter(|value| !ring.field.is_zero(value));
    units.take(coordinates).collect()
}

/// Evaluates monomials at a point.
struct Powers<E> {
    /// For each coordinate, its powers from the zeroth to at least the first.
    tables: Vec<Vec<E>>,
}

impl<E: Clone> Powers<E> {
    fn new<F: Field<Elem = E>>(field: &F, point: &[E], degrees: &[u32]) -> Self {
        let table = |(value, &degree): (&E, &u32)| {
            powers_of(field, value, degree.clamp(1, LARGEST_TABLED) as usize + 1)
        };
        Powers {
            tables: point.iter().zip(degrees).map(table).collect(),
        }
    }

    /// `factor` times the value of as much of `m` as there are coordinates.
    #[inline]
    fn times<F: Field<Elem = E>>(&self, field: &F, mut factor: E, m: &[u32]) -> E {
        for (table, &exponent) in self.tables.iter().zip(m) {
            factor = match table.get(exponent as usize) {
                _ if exponent == 0 => continue,
                Some(power) => field.mul(&factor, power),
                None => field.mul(&factor, &field.pow(&table[1], &exponent.into())),
            };
        }
        factor
    }
}

/// The first `count` powers, from the zeroth.
pub fn powers_of<F: Field>(field: &F, base: &F::Elem, count: usize) -> Vec<F::Elem> {
    let powers = std::iter::successors(Some(field.one()), |power| Some(field.mul(power, base)));
    powers.take(count).collect()
}

/// The value of each term at `point`: the coefficients once that point is moved to (1, 1, …).
pub fn scaled<F: Field>(
    field: &F,
    monomials: &Monomials,
    coefficients: Vec<F::Elem>,
    point: &[F::Elem],
) -> Vec<F::Elem> {
    let powers = Powers::new(field, point, &monomials.lcm());
    let terms = coefficients.into_iter().zip(monomials.iter());
    terms.map(|(c, m)| powers.times(field, c, m)).collect()
}

/// The polynomial in z that terms with these powers of z add up to.
pub fn collapsed<F: Linear>(
    ring: &Dense<F>,
    heights: impl Iterator<Item = u32> + Clone,
    values: &[F::Elem],
) -> Vec<F::Elem> {
    let length = heights.clone().max().map_or(0, |top| top as usize + 1);
    let mut sums = ring.field.zeros(length);
    for (height, value) in heights.zip(values) {
        sums[height as usize] = ring.field.add(&sums[height as usize], value);
    }
    ring.trimmed(sums)
}

/// The exponents of a monomial in z and y.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cell {
    pub z: u32,
    pub y: u32,
}

/// A term on its way through the powers of a point.
pub struct Moving<E> {
    pub cell: Cell,
    pub value: E,
    /// What each step multiplies the value by.
    pub ratio: E,
}

/// The images of a polynomial at the powers of a point, for one product a term each.
pub struct Progression<E> {
    pub cells: Vec<Cell>,
    /// How many terms fall into each cell.
    counts: Vec<usize>,
    values: Vec<E>,
    ratios: Vec<E>,
    ones: Vec<E>,
}

impl<E: Clone> Progression<E> {
    /// The terms of one cell are neighbours.
    pub fn new<F: Linear<Elem = E>>(field: &F, terms: Vec<Moving<E>>) -> Self {
        let runs = terms.iter().map(|term| term.cell).dedup_with_count();
        let (counts, cells): (Vec<usize>, Vec<Cell>) = runs.unzip();
        let longest = counts.iter().copied().max().unwrap_or(0);
        let (values, ratios) = terms.into_iter().map(|t| (t.value, t.ratio)).unzip();
        Progression {
            cells,
            counts,
            values,
            ratios,
            ones: vec![field.one(); longest],
        }
    }

    /// The coefficient in each cell, at the next power from the zeroth on.
    pub fn advance<F: Linear<Elem = E>>(&mut self, field: &F) -> Vec<E> {
        let mut rest = &self.values[..];
        let mut sums = Vec::with_capacity(self.counts.len());
        for &count in &self.counts {
            let values;
            (values, rest) = rest.split_at(count);
            sums.push(if count < LONG_SUM {
                let add = |sum: E, value: &E| field.add(&sum, value);
                values[1..].iter().fold(values[0].clone(), add)
            } else {
                field.dot(values, &self.ones)
            });
        }
        field.multiply_each(&mut self.values, &self.ratios);
        sums
    }

    /// The next image, at y = 1.
    pub fn advance_in_z<F: Linear<Elem = E>>(&mut self, ring: &Dense<F>) -> Vec<E> {
        let sums = self.advance(ring.field);
        collapsed(ring, self.cells.iter().map(|cell| cell.z), &sums)
    }
}

/// For some powers of y, the polynomials in z that multiply them.
pub type Bivariate<E> = Vec<Vec<E>>;

/// The step that adds the variable y.
pub struct Stage<'a, F: Linear> {
    ring: &'a Dense<'a, F>,
    /// The column of y.
    column: usize,
    /// Of a point in the columns between z and y.
    powers: Powers<F::Elem>,
}

impl<'a, F: Linear> Stage<'a, F> {
    /// A stage whose point gives distinct values to the monomials of each power of z in `known`.
    pub fn new(
        ring: &'a Dense<'a, F>,
        column: usize,
        degrees: &[u32],
        known: &[&Sparse<F::Elem>],
    ) -> Result<Self> {
        for _ in 0..POINTS_TRIED {
            let point = random_point(ring, column - 1);
            let stage = Stage {
                ring,
                column,
                powers: Powers::new(ring.field, &point, &degrees[1..]),
            };
            let separates = |f: &&Sparse<F::Elem>| {
                let nodes = f.monomials.iter().map(|m| (m[0], stage.ratio(m)));
                nodes.sorted_unstable().tuple_windows().all(|(a, b)| a != b)
            };
            if known.iter().all(separates) {
                return Ok(stage);
            }
        }
        Err(Error::UnluckyPrime)
    }

    /// How many images determine `known` in y, with one more as a check.
    pub fn images_needed(&self, known: &[&Sparse<F::Elem>]) -> usize {
        let widest = known.iter().map(|f| f.widest()).max().unwrap_or(0);
        widest + usize::from(self.column > 1)
    }

    fn ratio(&self, m: &[u32]) -> F::Elem {
        let field = self.ring.field;
        self.powers.times(field, field.one(), &m[1..])
    }

    /// The images of an input, with the variables after y at 1. `values` are in the order of its
    /// sheared monomials.
    pub fn images_of(&self, f: &Sheared, values: &[F::Elem]) -> Progression<F::Elem> {
        let field = self.ring.field;
        let mut terms: Vec<Moving<F::Elem>> = Vec::new();
        for ((m, value), &differs) in f.monomials.iter().zip(values).zip(&f.first_differences) {
            match terms.last_mut() {
                Some(last) if usize::from(differs) > self.column => {
                    last.value = field.add(&last.value, value);
                }
                _ => terms.push(self.moving(m, value)),
            }
        }
        for same_z in terms.chunk_by_mut(|a, b| a.cell.z == b.cell.z) {
            same_z.sort_unstable_by_key(|term| term.cell.y);
        }
        Progression::new(field, terms)
    }

    /// The images of what is known before this stage.
    pub fn images_of_known(&self, f: &Sparse<F::Elem>) -> Progression<F::Elem> {
        let terms = f.monomials.iter().zip(&f.coefficients);
        let terms = terms.map(|(m, value)| self.moving(m, value));
        Progression::new(self.ring.field, terms.collect())
    }

    fn moving(&self, m: &[u32], value: &F::Elem) -> Moving<F::Elem> {
        Moving {
            cell: Cell {
                z: m[0],
                y: m[self.column],
            },
            value: value.clone(),
            ratio: self.ratio(m),
        }
    }

    /// The polynomial with these `images`, whose rows go with the ascending `exponents` of y.
    pub fn grow(
        &self,
        known: &Sparse<F::Elem>,
        exponents: &[u32],
        images: &[Bivariate<F::Elem>],
    ) -> Result<Sparse<F::Elem>> {
        let field = self.ring.field;
        let mut grown = Sparse::from_dense(field, &[], known.monomials.variables());
        let mut monomials = known.monomials.iter().peekable();
        let length = images.iter().flatten().map(Vec::len).max().unwrap_or(0);
        for z in (0..length.max(known.monomials[0][0] as usize + 1)).rev() {
            self.ring.monitor.check()?;
            let same_z = monomials.peeking_take_while(|m| m[0] as usize == z);
            let same_z: Vec<&[u32]> = same_z.collect();
            let nodes: Vec<F::Elem> = same_z.iter().map(|m| self.ratio(m)).collect();
            let at_z = |row: &Vec<F::Elem>| row.get(z).cloned().unwrap_or_else(|| field.zero());
            let used = images.iter().take(nodes.len() + 1);
            let sums: Vec<Vec<_>> = used.map(|rows| rows.iter().map(at_z).collect()).collect();
            for (m, solution) in same_z.iter().zip(solve(self.ring, &nodes, &sums)?) {
                let mut m = m.to_vec();
                for (&exponent, coefficient) in exponents.iter().zip(&solution).rev() {
                    m[self.column] = exponent;
                    grown.push(field, &m, coefficient);
                }
            }
        }
        Ok(grown)
    }
}

/// Runs a stage again, with another point, if that one was unlucky.
pub fn with_retries<T>(mut stage: impl FnMut() -> Result<T>) -> Result<T> {
    for _ in 1..STAGE_ATTEMPTS {
        match stage() {
            Err(Error::UnluckyPrime) => {}
            result => return result,
        }
    }
    stage()
}

/// The vectors cᵢ with Σᵢ cᵢ·`nodes[i]`ʲ = `sums[j]`. The nodes differ, and the sums are no fewer.
/// If there are more, the first spare one must agree.
pub fn solve<F: Linear>(
    ring: &Dense<F>,
    nodes: &[F::Elem],
    sums: &[Vec<F::Elem>],
) -> Result<Vec<Vec<F::Elem>>> {
    let field = ring.field;
    let combine = |factors: &[F::Elem]| {
        let terms = factors.iter().zip(sums.iter().map(Vec::as_slice));
        field.combination(sums[0].len(), terms)
    };
    let vanishing = ring.with_roots(nodes)?;
    if sums.len() > nodes.len() && !combine(&vanishing).iter().all(|c| field.is_zero(c)) {
        return Err(Error::UnluckyPrime);
    }
    let solution = |node| {
        ring.monitor.check()?;
        Ok(combine(&lagrange(ring, &vanishing, node)))
    };
    nodes.iter().map(solution).collect()
}

/// The polynomial that is 1 at `node` and 0 at the other roots of `vanishing`.
pub fn lagrange<F: Linear>(ring: &Dense<F>, vanishing: &[F::Elem], node: &F::Elem) -> Vec<F::Elem> {
    let cofactor = ring.without_root(vanishing, node);
    let scale = ring.field.inv(&ring.evaluate(&cofactor, node));
    ring.field.scaled(&scale, &cofactor)
}
