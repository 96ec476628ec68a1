//! Buchberger–Möller for many points in few variables, in far fewer than N³ steps.
//!
//! A row is a polynomial's values followed by its coefficients. The row of a monomial x·m need not be that monomial's
//! own: x times the reduced row of m has the same leading term, and still vanishes at every point that served as a
//! pivot below the degree of m. So each row is reduced by the rows of two degrees alone. The price is a column for
//! every monomial, standard or not, which pays while the points are in nearly general position.

use crate::engine::arith::Field;
use crate::engine::groebner::F4;
use crate::engine::linalg::{Echelon, Linear};
use crate::engine::poly::{Monomials, Order, Table, monomial};
use crate::engine::{Monitor, Result};
use rustc_hash::FxHashMap;

/// If the points need no higher degree than this, two degrees hold most of the rows and nothing is saved.
const LOW_DEGREE: u32 = 8;
/// How far the basis may go above the degree at which there are as many monomials as points.
const SPARE_DEGREES: u32 = 2;

/// The reduced basis of distinct points; `None` if this method does not suit them or the order.
pub fn basis<F: Linear>(
    field: &F,
    points: &[Vec<F::Elem>],
    order: &Order,
    monitor: &Monitor,
) -> Result<Option<Table<F::Elem>>> {
    let n = order.variables();
    let suffices =
        |&degree: &u32| monomial::count_up_to(f64::from(degree), n) >= points.len() as f64;
    let generic_degree = (0..).find(suffices).unwrap_or(0);
    if generic_degree <= LOW_DEGREE || !order.is_led_by_degree() {
        return Ok(None);
    }
    let monomials = Monomials::up_to_degree(n, generic_degree + SPARE_DEGREES, monitor)?;
    let columns = Columns::new(
        field,
        points,
        monomials.select(order.descending(&monomials)),
    );
    let mut echelon = Echelon::new(field, columns.width());
    let mut standard = RowsOfDegree::<F>::default();
    let ascending: Vec<&[u32]> = columns.monomials.iter().rev().collect();
    for level in ascending.chunk_by(|a, b| monomial::degree(a) == monomial::degree(b)) {
        monitor.report(|| {
            format!(
                "degree {} of about {generic_degree}",
                monomial::degree(level[0])
            )
        });
        standard = columns.eliminate(level, &standard, &mut echelon, monitor)?;
        if standard.is_empty() {
            let basis = columns.relations(echelon, order);
            return F4::new(field, monitor).interreduce(order, &basis).map(Some);
        }
    }
    Ok(None)
}

/// The standard monomials of one degree, each with its reduced row.
type RowsOfDegree<'a, F> = FxHashMap<&'a [u32], Vec<<F as Field>::Elem>>;

/// One for each point, and then one for each monomial.
struct Columns<'a, F: Linear> {
    field: &'a F,
    points: usize,
    /// For each variable, that coordinate of every point.
    coordinates: Vec<Vec<F::Elem>>,
    /// Descending, so that a row whose values cancel has its pivot at its leading monomial.
    monomials: Monomials,
    /// For each variable, the position of its product with each monomial, if that is listed.
    shifts: Vec<Vec<Option<u32>>>,
}

impl<'a, F: Linear> Columns<'a, F> {
    fn new(field: &'a F, points: &[Vec<F::Elem>], monomials: Monomials) -> Self {
        let positions = monomials.positions();
        let mut coordinates = Vec::new();
        let mut shifts = Vec::new();
        for variable in 0..monomials.variables() {
            let shift = |m: &[u32]| {
                let product = monomial::with_exponent(m, variable, m[variable] + 1);
                positions.get(&product[..]).copied()
            };
            shifts.push(monomials.iter().map(shift).collect());
            coordinates.push(points.iter().map(|point| point[variable].clone()).collect());
        }
        Columns {
            field,
            points: points.len(),
            coordinates,
            monomials,
            shifts,
        }
    }

    fn width(&self) -> usize {
        self.points + self.monomials.len()
    }

    fn one(&self) -> Vec<F::Elem> {
        let mut row = vec![self.field.one(); self.points];
        row.resize(self.width() - 1, self.field.zero());
        row.push(self.field.one());
        row
    }

    fn times(&self, variable: usize, row: &[F::Elem]) -> Vec<F::Elem> {
        let (values, coefficients) = row.split_at(self.points);
        let mut product = values.to_vec();
        self.field
            .multiply_each(&mut product, &self.coordinates[variable]);
        product.resize(self.width(), self.field.zero());
        for (shift, coefficient) in self.shifts[variable].iter().zip(coefficients) {
            if let Some(position) = shift {
                product[self.points + *position as usize] = coefficient.clone();
            }
        }
        product
    }

    /// Adds the rows for one degree, and gives those of its standard monomials.
    fn eliminate<'m>(
        &self,
        level: &[&'m [u32]],
        below: &RowsOfDegree<F>,
        echelon: &mut Echelon<F>,
        monitor: &Monitor,
    ) -> Result<RowsOfDegree<'m, F>> {
        let parent = |m: &[u32], variable: usize| {
            below.get(&monomial::with_exponent(m, variable, m[variable] - 1)[..])
        };
        let mut candidates = level.to_vec();
        candidates
            .retain(|m| monomial::powers(m).all(|(variable, _)| parent(m, variable).is_some()));
        let work = 16 * candidates.len() * self.width();
        let rows = monitor.map_if_large(work, candidates.clone(), |m| {
            let last = monomial::powers(m).last();
            let product =
                last.and_then(|(variable, _)| Some(self.times(variable, parent(m, variable)?)));
            Ok(product.unwrap_or_else(|| self.one()))
        })?;
        let rows = echelon.remainders(rows, monitor)?;
        let before = echelon.rank();
        echelon.insert(&rows, monitor)?;
        let mut standard = RowsOfDegree::<F>::default();
        for (m, row, &pivot) in itertools::izip!(candidates, rows, &echelon.pivots()[before..]) {
            if (pivot as usize) < self.points {
                standard.insert(m, row);
            }
        }
        Ok(standard)
    }

    /// The rows whose values have all cancelled, as polynomials.
    fn relations(&self, echelon: Echelon<F>, order: &Order) -> Table<F::Elem> {
        let first = self.points as u32;
        let vanishing = echelon.rows().filter(|&(pivot, ..)| pivot >= first);
        let polynomials = vanishing.map(|(pivot, columns, values)| {
            let tail = columns.iter().copied().zip(values.iter().cloned());
            let terms = std::iter::once((pivot, self.field.one())).chain(tail);
            terms.filter_map(move |(column, c)| Some((column.checked_sub(first)?, c)))
        });
        Table::from_terms(self.field, order, &self.monomials, polynomials)
    }
}
