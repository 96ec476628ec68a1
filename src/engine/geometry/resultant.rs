//! Resultants and discriminants.
//!
//! Interpolation costs the same whatever the polynomials' terms, and that cost is known beforehand.
//! Subresultants cost next to nothing on sparse input, and swell on dense input. So subresultants go
//! first, with a fraction of what interpolation would cost as their allowance.

use crate::engine::arith::{AnyField, Field, Nat, Scalar};
use crate::engine::factor::{Embedding, quotient};
use crate::engine::linalg::Linear;
use crate::engine::modular::{Image, Job, Pass, import};
use crate::engine::poly::{Monomials, Polynomial, Ring, monomial};
use crate::engine::univariate::{Dense, Interpolator};
use crate::engine::{Error, Monitor, Result, images};
use std::cell::Cell;

/// A product of two terms takes about as long as this many steps of interpolation.
const STEPS_PER_TERM: f64 = 32.0;
/// The memory for one coefficient of an interpolated resultant, with all its images.
const BYTES_PER_NODE: f64 = 1024.0;

/// The determinant of Sylvester's matrix in the variable `x`, with the rows of `f` first.
pub fn resultant(
    f: &Polynomial,
    g: &Polynomial,
    x: usize,
    monitor: &Monitor,
) -> Result<Polynomial> {
    if f.is_zero() || g.is_zero() {
        return Ok(Polynomial::zero(f.ring()));
    }
    let grid = Grid::new(f, g, x);
    let allowance = match grid.is_usable(monitor) {
        true => grid.steps() / STEPS_PER_TERM,
        false => f64::INFINITY,
    };
    match by_subresultants(f, g, x, allowance, monitor)? {
        Some(result) => Ok(result.in_order(f.ring().order()).into_owned()),
        None => by_interpolation(f, g, x, monitor),
    }
}

/// The product of the squared differences of the roots, times the leading coefficient to the power
/// 2n − 2.
pub fn discriminant(f: &Polynomial, x: usize, monitor: &Monitor) -> Result<Polynomial> {
    let degree = f.degree_in(x);
    if degree == 0 {
        let name = &f.ring().names()[x];
        return Err(Error::invalid(format!(
            "there is no discriminant in {name}, as {name} does not occur"
        )));
    }
    let derivative = f.derivative(x);
    let lead = leading_coefficient(f, x);
    let product = resultant(f, &derivative, x, monitor)?;
    // In characteristic p the derivative may fall short of its formal degree.
    let unsigned = match degree - 1 - derivative.degree_in(x) {
        0 => quotient(&product, &lead, monitor)?,
        missing => product.mul(&lead.pow((missing - 1).into(), monitor)?, monitor)?,
    };
    Ok(if degree % 4 < 2 {
        unsigned
    } else {
        unsigned.neg()
    })
}

fn leading_coefficient(f: &Polynomial, x: usize) -> Polynomial {
    f.coefficient_of_power(x, f.degree_in(x))
}

/// Arithmetic that counts the products of terms. Its results are `None` once it has made too many.
struct Metered<'a> {
    allowance: Cell<f64>,
    monitor: &'a Monitor,
}

/// Leaves the function with `Ok(None)` if the allowance is spent.
macro_rules! afford {
    ($step:expr) => {
        match $step? {
            Some(result) => result,
            None => return Ok(None),
        }
    };
}

impl Metered<'_> {
    fn mul(&self, f: &Polynomial, g: &Polynomial) -> Result<Option<Polynomial>> {
        self.monitor.check()?;
        self.allowance
            .set(self.allowance.get() - f.len() as f64 * g.len() as f64);
        (self.allowance.get() >= 0.0)
            .then(|| f.mul(g, self.monitor))
            .transpose()
    }

    /// `f` times a power of `base`.
    fn times_power(
        &self,
        f: &Polynomial,
        base: &Polynomial,
        exponent: u32,
    ) -> Result<Option<Polynomial>> {
        if base.len() == 1 {
            return self.mul(f, &base.pow(exponent.into(), self.monitor)?);
        }
        let mut power = Polynomial::one(f.ring());
        for _ in 0..exponent {
            power = afford!(self.mul(&power, base));
        }
        self.mul(f, &power)
    }

    /// The remainder of `f`, times the power of the leading coefficient of `g` that clears every
    /// denominator that could arise.
    fn pseudo_remainder(
        &self,
        f: &Polynomial,
        g: &Polynomial,
        x: usize,
    ) -> Result<Option<Polynomial>> {
        let degree = g.degree_in(x);
        let lead = leading_coefficient(g, x);
        let mut unused = f.degree_in(x) - degree + 1;
        let mut rest = f.clone();
        while !rest.is_zero() && rest.degree_in(x) >= degree {
            let shift = monomial::power(f.ring().variables(), x, rest.degree_in(x) - degree);
            let factor = leading_coefficient(&rest, x).times_term(&shift, &Scalar::ONE)?;
            rest = afford!(self.mul(&rest, &lead)).sub(&afford!(self.mul(g, &factor)));
            unused -= 1;
        }
        self.times_power(&rest, &lead, unused)
    }

    /// `new^exponent / old^(exponent − 1)`. Each step on the way is a polynomial too [Ducos 2000].
    fn next_scale(
        &self,
        old: &Polynomial,
        new: &Polynomial,
        exponent: u32,
    ) -> Result<Option<Polynomial>> {
        if exponent == 0 {
            return Ok(Some(old.clone()));
        }
        if old.as_constant().is_some_and(|c| c.is_one()) {
            return self.times_power(old, new, exponent);
        }
        let mut scale = new.clone();
        for _ in 1..exponent {
            scale = quotient(&afford!(self.mul(&scale, new)), old, self.monitor)?;
        }
        Ok(Some(scale))
    }
}

/// The resultant of nonzero polynomials by their subresultants [Cohen 1993, Algorithm 3.3.7], unless
/// that takes more products of terms than `allowance`.
pub(super) fn by_subresultants(
    f: &Polynomial,
    g: &Polynomial,
    x: usize,
    allowance: f64,
    monitor: &Monitor,
) -> Result<Option<Polynomial>> {
    let metered = Metered {
        allowance: Cell::new(allowance),
        monitor,
    };
    let swap_negates = |f: &Polynomial, g: &Polynomial| f.degree_in(x) & g.degree_in(x) & 1 == 1;
    let mut high = f.clone();
    let mut low = g.clone();
    let mut is_negated = false;
    if high.degree_in(x) < low.degree_in(x) {
        is_negated = swap_negates(&high, &low);
        std::mem::swap(&mut high, &mut low);
    }
    let mut lead = Polynomial::one(f.ring());
    let mut scale = lead.clone();
    while low.degree_in(x) > 0 {
        monitor.report(|| {
            format!(
                "subresultant of degree {}, {} terms",
                low.degree_in(x),
                low.len()
            )
        });
        let gap = high.degree_in(x) - low.degree_in(x);
        is_negated ^= swap_negates(&high, &low);
        let remainder = afford!(metered.pseudo_remainder(&high, &low, x));
        if remainder.is_zero() {
            return Ok(Some(remainder));
        }
        let divisor = afford!(metered.times_power(&lead, &scale, gap));
        high = std::mem::replace(&mut low, quotient(&remainder, &divisor, monitor)?);
        lead = leading_coefficient(&high, x);
        scale = afford!(metered.next_scale(&scale, &lead, gap));
    }
    let result = afford!(metered.next_scale(&scale, &low, high.degree_in(x)));
    Ok(Some(if is_negated { result.neg() } else { result }))
}

/// The value number `index` of a variable: that integer, or beyond the characteristic the element
/// whose coordinates are its digits.
fn node<F: Field>(field: &F, index: u64) -> Result<F::Elem> {
    match u64::try_from(field.characteristic()) {
        Ok(p) if (1..=index).contains(&p) => {
            let generator = import(field, &[Scalar::generator()])?.remove(0);
            let digit = field.integer((index % p) as i64);
            Ok(field.mul_add(&digit, &generator, &node(field, index / p)?))
        }
        _ => Ok(field.integer(index as i64)),
    }
}

/// A variable that is given values.
struct Axis {
    variable: usize,
    /// One more than a bound on the resultant's degree in it.
    nodes: u64,
}

/// The points at which a resultant is taken [Collins 1971].
struct Grid<'a> {
    pair: [&'a Polynomial; 2],
    x: usize,
    axes: Vec<Axis>,
    /// For forms: the variable that is set to 1, and the degree that it restores.
    dropped: Option<(usize, u64)>,
}

impl<'a> Grid<'a> {
    fn new(f: &'a Polynomial, g: &'a Polynomial, x: usize) -> Self {
        let [m, n] = [f, g].map(|h| u64::from(h.degree_in(x)));
        let [f_total, g_total] = [f, g].map(|h| h.degree().unwrap_or(0));
        let total = n
            .saturating_mul(f_total)
            .saturating_add(m.saturating_mul(g_total))
            - m * n;
        let [f_degrees, g_degrees] = [f, g].map(|h| h.monomials().lcm());
        let mut axes = Vec::new();
        for variable in (0..f.ring().variables()).filter(|&variable| variable != x) {
            let bound = n * u64::from(f_degrees[variable]) + m * u64::from(g_degrees[variable]);
            if bound > 0 {
                axes.push(Axis {
                    variable,
                    nodes: bound.min(total) + 1,
                });
            }
        }

        let dropped = axes.pop_if(|_| f.is_homogeneous() && g.is_homogeneous());
        Grid {
            pair: [f, g],
            x,
            axes,
            dropped: dropped.map(|axis| (axis.variable, total)),
        }
    }

    fn size(&self) -> f64 {
        self.axes.iter().map(|axis| axis.nodes as f64).product()
    }

    /// About how many multiplications one image takes.
    fn steps(&self) -> f64 {
        let [m, n] = self.pair.map(|f| f64::from(f.degree_in(self.x)) + 1.0);
        self.size() * (m * n + 32.0 * (m + n))
    }

    fn has_distinct_nodes(&self, field: &AnyField) -> bool {
        let available = field.size().unwrap_or_else(|| field.characteristic());
        available.is_zero()
            || self
                .axes
                .iter()
                .all(|axis| Nat::from(axis.nodes) <= available)
    }

    fn is_usable(&self, monitor: &Monitor) -> bool {
        let field = self.pair[0].field();
        let length: f64 = self
            .pair
            .iter()
            .map(|f| f64::from(f.degree_in(self.x)))
            .sum();
        let fits = self
            .dropped
            .is_none_or(|(_, degree)| degree <= monomial::MAX_EXPONENT.into());
        fits && (field.is_finite() || self.has_distinct_nodes(field))
            && monitor.has_room_for((self.size() + length) * BYTES_PER_NODE)
    }

    /// The coefficients of the resultant of `terms`, in which one axis is left for each interpolator.
    /// The exponent of the last axis varies slowest.
    fn coefficients<F: Linear>(
        &self,
        dense: &Dense<F>,
        interpolators: &[Interpolator<F::Elem>],
        terms: [&Terms<F::Elem>; 2],
    ) -> Result<Vec<F::Elem>> {
        let field = dense.field;
        let Some((interpolator, inner)) = interpolators.split_last() else {
            let [f, g] = [0, 1].map(|i| terms[i].dense(field, self.pair[i].degree_in(self.x)));
            return Ok(vec![of_numbers(dense, f, g)?]);
        };
        let nodes = self.axes[inner.len()].nodes as usize;
        let is_outermost = interpolators.len() == self.axes.len();
        let work = if is_outermost {
            self.steps() as usize
        } else {
            0
        };
        let values = dense
            .monitor
            .map_if_large(work, (0..nodes).collect(), |index| {
                dense.monitor.check()?;
                let value = node(field, index as u64)?;
                let [f, g] = terms.map(|terms| terms.at(field, &value));
                self.coefficients(dense, inner, [&f, &g])
            })?;
        let stride = values[0].len();
        let mut coefficients = field.zeros(nodes * stride);
        for position in 0..stride {
            let column: Vec<F::Elem> = values.iter().map(|row| row[position].clone()).collect();
            for (exponent, c) in interpolator
                .through(dense, &column)?
                .into_iter()
                .enumerate()
            {
                coefficients[exponent * stride + position] = c;
            }
        }
        Ok(coefficients)
    }

    fn polynomial(&self, coefficients: Vec<Scalar>) -> Polynomial {
        let ring = self.pair[0].ring();
        let mut monomials = Monomials::new(ring.variables());
        let mut nonzero = Vec::new();
        for (position, c) in coefficients
            .into_iter()
            .enumerate()
            .filter(|(_, c)| !c.is_zero())
        {
            let mut m = vec![0; ring.variables()];
            let mut digits = position as u64;
            for axis in &self.axes {
                m[axis.variable] = (digits % axis.nodes) as u32;
                digits /= axis.nodes;
            }
            if let Some((variable, degree)) = self.dropped {
                m[variable] = (degree - monomial::degree(&m)) as u32;
            }
            monomials.push(&m);
            nonzero.push(c);
        }
        Polynomial::from_terms(ring, ring.order(), &monomials, &nonzero)
    }
}

/// A polynomial in x and some axes, in that order, with its terms ascending lexicographically.
struct Terms<E> {
    monomials: Monomials,
    coefficients: Vec<E>,
}

impl<E: Clone> Terms<E> {
    fn new<F: Field<Elem = E>>(field: &F, f: &Polynomial, grid: &Grid) -> Result<Self> {
        let axes = grid.axes.iter().map(|axis| axis.variable);
        let variables: Vec<usize> = [grid.x].into_iter().chain(axes).collect();
        let exponents = |m: &[u32]| variables.iter().map(|&v| m[v]).collect::<Vec<_>>();
        let mut terms: Vec<_> = f
            .monomials()
            .iter()
            .map(exponents)
            .zip(import(field, f.coefficients())?)
            .collect();
        terms.sort_unstable_by(|(a, _), (b, _)| a.cmp(b));
        Ok(Terms {
            monomials: Monomials::collect(variables.len(), terms.iter().map(|(m, _)| m)),
            coefficients: terms.into_iter().map(|(_, c)| c).collect(),
        })
    }

    /// With a value for the last axis.
    fn at<F: Field<Elem = E>>(&self, field: &F, value: &E) -> Self {
        let last = self.monomials.variables() - 1;
        let mut powers = vec![field.one()];
        let mut monomials = Monomials::new(last);
        let mut coefficients = Vec::new();
        for (m, c) in self.monomials.iter().zip(&self.coefficients) {
            while powers.len() <= m[last] as usize {
                powers.push(field.mul(&powers[powers.len() - 1], value));
            }
            let count = coefficients.len();
            if count == 0 || !monomials[count - 1].iter().eq(&m[..last]) {
                monomials.push(&m[..last]);
                coefficients.push(field.zero());
            }
            let sum = coefficients.last_mut().expect("a term was just added");
            *sum = field.mul_add(sum, c, &powers[m[last] as usize]);
        }
        Terms {
            monomials,
            coefficients,
        }
    }

    /// The coefficients of the powers of x, once no axis is left.
    fn dense<F: Field<Elem = E>>(&self, field: &F, degree: u32) -> Vec<E> {
        let mut dense = field.zeros(degree as usize + 1);
        for (m, c) in self.monomials.iter().zip(&self.coefficients) {
            dense[m[0] as usize] = c.clone();
        }
        dense
    }
}

/// Sylvester's determinant for two lists of coefficients, either of which may end in zeros.
fn of_numbers<F: Linear>(
    dense: &Dense<F>,
    mut f: Vec<F::Elem>,
    mut g: Vec<F::Elem>,
) -> Result<F::Elem> {
    let field = dense.field;
    let mut product = field.one();
    loop {
        let m = f.len() - 1;
        let n = g.len() - 1;
        if m == 0 || n == 0 {
            let base = if m == 0 { &f[0] } else { &g[0] };
            return Ok(field.mul(&product, &field.pow(base, &Nat::from(m + n))));
        }
        if field.is_zero(&g[n]) {
            // The first column has one entry left.
            product = field.mul(&product, &f[m]);
            g.pop();
            continue;
        }
        // Exchange the blocks of rows, and clear the top of f with those of g.
        if m & n & 1 == 1 {
            product = field.neg(&product);
        }
        if m >= n {
            dense.monitor.check()?;
            let scale = field.neg(&field.inv(&g[n]));
            for top in (n..=m).rev() {
                let factor = field.mul(&f[top], &scale);
                if !field.is_zero(&factor) {
                    field.add_multiple(&mut f[top - n..top], &factor, &g[..n]);
                }
                product = field.mul(&product, &g[n]);
            }
            f.truncate(n);
        }
        std::mem::swap(&mut f, &mut g);
    }
}

impl Job for Grid<'_> {
    type Shape = ();
    type Trace = ();

    fn run<F: Linear>(
        &self,
        field: &F,
        _: Pass<()>,
        monitor: &Monitor,
    ) -> Result<Image<(), F::Elem>> {
        let dense = Dense::new(field, monitor);
        let mut interpolators = Vec::new();
        for axis in &self.axes {
            let nodes: Vec<F::Elem> = (0..axis.nodes)
                .map(|index| node(field, index))
                .collect::<Result<_>>()?;
            interpolators.push(Interpolator::new(&dense, &nodes)?);
        }
        let f = Terms::new(field, self.pair[0], self)?;
        let g = Terms::new(field, self.pair[1], self)?;
        let coefficients = self.coefficients(&dense, &interpolators, [&f, &g])?;
        Ok(Image {
            shape: (),
            rows: vec![coefficients],
        })
    }
}

/// The resultant of nonzero polynomials from its values. A prime field with too few elements
/// borrows the integers, as a determinant commutes with reduction. Another borrows an extension,
/// whose arithmetic is slower.
pub(super) fn by_interpolation(
    f: &Polynomial,
    g: &Polynomial,
    x: usize,
    monitor: &Monitor,
) -> Result<Polynomial> {
    let ring = f.ring();
    let grid = Grid::new(f, g, x);
    if grid.has_distinct_nodes(ring.field()) {
        let ((), rows) = images::run(ring.field(), &grid, monitor)?;
        return Ok(grid.polynomial(rows.row(0)));
    }
    let over = |field: &AnyField| {
        Ring::new(
            field.clone(),
            ring.names().to_vec(),
            ring.order_spec().clone(),
        )
    };
    if ring.field().is_prime_field() {
        let integers = over(&AnyField::Rationals)?;
        let lifted = by_interpolation(&f.convert(&integers)?, &g.convert(&integers)?, x, monitor)?;
        return lifted.convert(ring);
    }
    let mut level = 1;
    let mut embedding = Embedding::at_level(ring.field(), level, monitor)?;
    while !grid.has_distinct_nodes(&embedding.residue.field) {
        level += 1;
        embedding = Embedding::at_level(ring.field(), level, monitor)?;
    }
    let field = &embedding.residue.field;
    let larger = over(field)?;
    let embedded = |f: &Polynomial| -> Result<Polynomial> {
        let images = embedding.residue.map(field, f.coefficients())?;
        Ok(Polynomial::from_terms(
            &larger,
            larger.order(),
            f.monomials(),
            &images,
        ))
    };
    let result = by_interpolation(&embedded(f)?, &embedded(g)?, x, monitor)?;
    let coefficients = embedding.preimages(result.coefficients(), monitor)?;
    let coefficients = coefficients.expect("a determinant lies in the field of its entries");
    Ok(Polynomial::from_terms(
        ring,
        ring.order(),
        result.monomials(),
        &coefficients,
    ))
}
