//! Hensel lifting in two variables: from monic factors in z at y = 1 to power series in s = y − 1.
//!
//! The series grow by one coefficient at a time. When they are long, the products in z are taken by
//! their values at fixed points, which makes the cost cubic [Monagan 2019].

use super::sparse::{self, Bivariate, Cell};
use crate::engine::linalg::Linear;
use crate::engine::univariate::Dense;
use crate::engine::{Error, Result};
use itertools::Itertools;
use rustc_hash::FxHashMap;

/// Shorter series are multiplied directly, and so are those whose degree in z is far above their
/// length.
const SHORT_SERIES: usize = 12;
const DEGREE_PER_LENGTH: usize = 64;

/// The polynomials in z that multiply 1, s, s², …. The first is monic, and the others are of lower
/// degree.
pub type Series<E> = Vec<Vec<E>>;

/// Turns images with given cells into monic series.
pub struct Expansion<E> {
    /// The powers of y that occur, ascending.
    exponents: Vec<u32>,
    /// For each power of s, its coefficient in each of those, divided by the leading term's.
    binomials: Vec<Vec<E>>,
}

impl<E: Clone> Expansion<E> {
    /// The first cell is the only one with the highest power of z.
    pub fn new<F: Linear<Elem = E>>(
        ring: &Dense<F>,
        cells: &[Cell],
        length: usize,
    ) -> Result<Self> {
        let exponents = cells.iter().map(|cell| cell.y).sorted_unstable();
        let exponents: Vec<u32> = exponents.dedup().collect();
        let entries = length as f64 * (exponents.len() as f64 + 8.0 * f64::from(cells[0].z));
        ring.monitor
            .admit(entries, "coefficients", 2.0 * size_of::<E>() as f64)?;
        let mut binomials = vec![Vec::new(); length];
        let mut power = ring.series_inverse(&power_of_y(ring, cells[0].y, length)?, length)?;
        let mut reached = 0;
        for &exponent in &exponents {
            power = ring.mul_low(
                &power,
                &power_of_y(ring, exponent - reached, length)?,
                length,
            )?;
            reached = exponent;
            for (row, coefficient) in binomials.iter_mut().zip(&power) {
                row.push(coefficient.clone());
            }
        }
        Ok(Expansion {
            exponents,
            binomials,
        })
    }

    pub fn apply<F: Linear<Elem = E>>(
        &self,
        ring: &Dense<F>,
        cells: &[Cell],
        values: &[E],
    ) -> Result<Series<E>> {
        let field = ring.field;
        let width = cells[0].z as usize + 1;
        let mut rows = vec![field.zeros(width); self.exponents.len()];
        let values = field.scaled(&field.inv(&values[0]), values);
        for (cell, value) in cells.iter().zip(values) {
            rows[self.exponents.partition_point(|&e| e < cell.y)][cell.z as usize] = value;
        }
        let coefficient = |binomials: &Vec<E>| {
            ring.monitor.check()?;
            Ok(ring.trimmed(combine(field, width, binomials, &rows)))
        };
        self.binomials.iter().map(coefficient).collect()
    }
}

/// (1 + s)^`exponent`, cut to at most `length` coefficients.
pub fn power_of_y<F: Linear>(
    ring: &Dense<F>,
    exponent: u32,
    length: usize,
) -> Result<Vec<F::Elem>> {
    if exponent == 0 {
        return Ok(ring.one());
    }
    let root = power_of_y(ring, exponent / 2, length)?;
    let mut power = ring.mul(&root, &root)?;
    if exponent % 2 == 1 {
        power = ring.mul(&power, &[ring.field.one(), ring.field.one()])?;
    }
    power.truncate(length);
    Ok(power)
}

fn combine<F: Linear>(
    field: &F,
    width: usize,
    factors: &[F::Elem],
    rows: &[Vec<F::Elem>],
) -> Vec<F::Elem> {
    field.combination(width, factors.iter().zip(rows.iter().map(Vec::as_slice)))
}

/// The polynomial of at most the given `degree` in y that starts as y^`lead` times the series, as
/// one row for each power of y; `None` if the series is seen to go on.
pub fn as_polynomial<F: Linear>(
    ring: &Dense<F>,
    series: &Series<F::Elem>,
    lead: u32,
    degree: u32,
) -> Result<Option<Bivariate<F::Elem>>> {
    let field = ring.field;
    let width = series[0].len();
    let length = degree as usize + 1;
    let padded = series
        .iter()
        .rev()
        .map(|row| ring.padded(row.clone(), width));
    let backwards: Vec<_> = padded.collect();
    let multiplier = power_of_y(ring, lead, series.len())?;
    let product = |k: usize| {
        combine(
            field,
            width,
            &multiplier,
            &backwards[series.len() - 1 - k..],
        )
    };
    if (length..series.len()).any(|k| !ring.trimmed(product(k)).is_empty()) {
        return Ok(None);
    }
    let mut in_s: Vec<_> = (0..length).map(product).collect();
    while in_s
        .pop_if(|row| row.iter().all(|c| field.is_zero(c)))
        .is_some()
    {}
    // yʲ has the coefficient (−1)ⁱ·C(j + i, j) in sʲ⁺ⁱ, and these are the series 1/(1 + t)ʲ⁺¹.
    let mut binomials = ring.padded(ring.one(), in_s.len());
    let mut in_y = Vec::new();
    for j in 0..in_s.len() {
        ring.monitor.check()?;
        for i in 1..in_s.len() - j {
            binomials[i] = field.sub(&binomials[i], &binomials[i - 1]);
        }
        in_y.push(ring.trimmed(combine(field, width, &binomials, &in_s[j..])));
    }
    in_y.resize(length, Vec::new());
    Ok(Some(in_y))
}

/// Distinct points, with the matrices between coefficients and values there.
struct Grid<E> {
    /// The values of each power of z.
    powers: Vec<Vec<E>>,
    lagrange: Vec<Vec<E>>,
}

impl<E: Clone + Eq + std::hash::Hash> Grid<E> {
    /// The field has more than twice `size` elements.
    fn new<F: Linear<Elem = E>>(ring: &Dense<F>, size: usize) -> Result<Self> {
        let Dense { field, monitor } = *ring;
        monitor.reserve(2.0 * (size as f64).powi(2) * size_of::<E>() as f64)?;
        let mut rng = monitor.rng();
        let draws = std::iter::repeat_with(|| field.random(&mut rng));
        let points: Vec<E> = draws.unique().take(size).collect();
        let vanishing = ring.with_roots(&points)?;
        let mut grid = Grid {
            powers: Vec::new(),
            lagrange: Vec::new(),
        };
        let mut power = vec![field.one(); size];
        for point in &points {
            monitor.check()?;
            grid.lagrange
                .push(sparse::lagrange(ring, &vanishing, point));
            grid.powers.push(power.clone());
            field.multiply_each(&mut power, &points);
        }
        Ok(grid)
    }
}

/// Lifts many factorisations of one shape, and keeps the grids between them.
pub struct Lifter<'a, F: Linear> {
    ring: &'a Dense<'a, F>,
    grids: FxHashMap<usize, Grid<F::Elem>>,
}

impl<'a, F: Linear> Lifter<'a, F> {
    pub fn new(ring: &'a Dense<'a, F>) -> Self {
        let grids = FxHashMap::default();
        Lifter { ring, grids }
    }

    /// The factors of `f` that start with the monic `pieces`, whose product starts `f`. It is
    /// unlucky if they are not coprime.
    pub fn lift(
        &mut self,
        f: Series<F::Elem>,
        pieces: &[Vec<F::Elem>],
    ) -> Result<Vec<Series<F::Elem>>> {
        if pieces.len() == 1 {
            return Ok(vec![f]);
        }
        let (left, right) = pieces.split_at(pieces.len() / 2);
        let [g, h] = self.lift_pair(&f, self.ring.product(left)?, self.ring.product(right)?)?;
        let mut factors = self.lift(g, left)?;
        factors.extend(self.lift(h, right)?);
        Ok(factors)
    }

    fn lift_pair(
        &mut self,
        f: &Series<F::Elem>,
        g_start: Vec<F::Elem>,
        h_start: Vec<F::Elem>,
    ) -> Result<[Series<F::Elem>; 2]> {
        let ring = self.ring;
        if g_start.len() > h_start.len() {
            let [h, g] = self.lift_pair(f, h_start, g_start)?;
            return Ok([g, h]);
        }
        let inverse = ring.inverse_modulo(&h_start, &g_start)?;
        let inverse = inverse.ok_or(Error::UnluckyPrime)?;
        let by_g = ring.divisor(&g_start, h_start.len())?;
        let mut values = self
            .grid_for(f)?
            .map(|grid| Values::new(ring.field, grid, f.len()));
        let mut g = vec![g_start];
        let mut h = vec![h_start];
        for k in 1..f.len() {
            let mut error = f[k].clone();
            if let Some(values) = &values {
                error = ring.sub(&error, &values.cross_terms(ring.field, k));
            } else {
                for i in 1..k {
                    error = ring.sub(&error, &ring.mul(&g[i], &h[k - i])?);
                }
            }
            let g_next = by_g.mul(&by_g.rem(&error)?, &inverse)?;
            let h_next = by_g.div(&ring.sub(&error, &ring.mul(&g_next, &h[0])?))?;
            if let Some(values) = &mut values {
                values.record(ring.field, k, &g_next, &h_next);
            }
            g.push(g_next);
            h.push(h_next);
        }
        Ok([g, h])
    }

    fn grid_for(&mut self, f: &Series<F::Elem>) -> Result<Option<&Grid<F::Elem>>> {
        let size = f[0].len() - 1;
        let has_points = self.ring.field.size().is_none_or(|q| q > (2 * size).into());
        if f.len() <= SHORT_SERIES || size > DEGREE_PER_LENGTH * f.len() || !has_points {
            return Ok(None);
        }
        if !self.grids.contains_key(&size) {
            self.grids.insert(size, Grid::new(self.ring, size)?);
        }
        Ok(self.grids.get(&size))
    }
}

/// The series g and h at each point of a grid; h is stored backwards, for scalar products.
struct Values<'a, E> {
    grid: &'a Grid<E>,
    length: usize,
    g: Vec<E>,
    h: Vec<E>,
}

impl<'a, E: Clone> Values<'a, E> {
    fn new<F: Linear<Elem = E>>(field: &F, grid: &'a Grid<E>, length: usize) -> Self {
        Values {
            grid,
            length,
            g: field.zeros(length * grid.powers.len()),
            h: field.zeros(length * grid.powers.len()),
        }
    }

    fn record<F: Linear<Elem = E>>(&mut self, field: &F, k: usize, g: &[E], h: &[E]) {
        let powers = &self.grid.powers;
        for (series, f, at) in [(&mut self.g, g, k), (&mut self.h, h, self.length - 1 - k)] {
            let values = combine(field, powers.len(), f, powers);
            for (at_point, value) in series.chunks_mut(self.length).zip(values) {
                at_point[at] = value;
            }
        }
    }

    /// Σ gᵢ·hₖ₋ᵢ over 0 < i < k.
    fn cross_terms<F: Linear<Elem = E>>(&self, field: &F, k: usize) -> Vec<E> {
        let points = self.g.chunks(self.length).zip(self.h.chunks(self.length));
        let sums = points.map(|(g, h)| field.dot(&g[1..k], &h[self.length - k..]));
        let sums: Vec<E> = sums.collect();
        combine(field, sums.len(), &sums, &self.grid.lagrange)
    }
}
