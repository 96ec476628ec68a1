//! The quotient by a zero-dimensional ideal, as a vector space on the normal set with multiplication matrices.

use super::{F4, Representation, staircase};
use crate::engine::linalg::{Aligned, Linear};
use crate::engine::poly::{Monomials, Order, Table, monomial};
use crate::engine::{Monitor, Result};
use rustc_hash::FxHashMap;

/// Elements are their coordinates on the normal set.
pub struct Algebra<F: Linear> {
    pub field: F,
    pub order: Order,
    pub basis: Table<F::Elem>,
    /// Ascending, so 1 comes first.
    pub normal_set: Monomials,
    positions: FxHashMap<Vec<u32>, u32>,
}

/// The matrix whose row `i` is an element times standard monomial `i`. For a variable, most rows are unit vectors.
pub struct Multiplication<E> {
    size: usize,
    /// Row `.0` has a 1 at `.1`. Such a row has no other entry.
    units: Vec<(u32, u32)>,
    /// Row `.0` has `.2` at `.1`.
    single: Vec<(u32, u32, E)>,
    /// The rows that are full, each up to the first multiple of [`LENGTH_STEP`] after its last entry.
    full: Vec<(u32, Aligned<E>)>,
}

impl<F: Linear> Algebra<F> {
    /// `basis` is the reduced basis of a zero-dimensional ideal or of the unit ideal.
    pub fn new(field: &F, order: &Order, basis: Table<F::Elem>, monitor: &Monitor) -> Result<Self> {
        let normal_set = staircase::normal_set(&basis.support.leads(), order, monitor)?;
        let positions = normal_set.iter().map(<[u32]>::to_vec).zip(0..).collect();
        Ok(Algebra {
            field: field.clone(),
            order: order.clone(),
            basis,
            normal_set,
            positions,
        })
    }

    pub fn dimension(&self) -> usize {
        self.normal_set.len()
    }

    pub fn one(&self) -> Vec<F::Elem> {
        (0..self.dimension())
            .map(|i| {
                if i == 0 {
                    self.field.one()
                } else {
                    self.field.zero()
                }
            })
            .collect()
    }

    /// Where each monomial of a table stands in the normal set; anything, for those outside it.
    fn places(&self, table: &Table<F::Elem>) -> Vec<u32> {
        table
            .support
            .monomials
            .iter()
            .map(|m| self.positions.get(m).copied().unwrap_or(0))
            .collect()
    }

    /// The classes of polynomials.
    pub fn elements(
        &self,
        f4: &mut F4<F>,
        polynomials: &Table<F::Elem>,
    ) -> Result<Vec<Vec<F::Elem>>> {
        f4.monitor
            .reserve(polynomials.len() as f64 * (self.dimension() * size_of::<F::Elem>()) as f64)?;
        let forms = f4.normal_forms(&self.order, &self.basis, polynomials)?;
        let places = self.places(&forms);
        let element = |row| {
            let mut element = self.field.zeros(self.dimension());
            forms
                .terms(row)
                .for_each(|(column, value)| element[places[column as usize] as usize] = value);
            element
        };
        Ok((0..forms.len()).map(element).collect())
    }

    /// The classes of the variables.
    pub fn variables(&self, f4: &mut F4<F>) -> Result<Vec<Vec<F::Elem>>> {
        let n = self.order.variables();
        let variables =
            Monomials::collect(n, (0..n).map(|variable| monomial::power(n, variable, 1)));
        self.elements(
            f4,
            &Table::of_monomials(&self.field, &self.order, &variables),
        )
    }

    /// The polynomials with the given coordinates.
    pub fn polynomials(&self, elements: &[Vec<F::Elem>]) -> Table<F::Elem> {
        Table::from_terms(
            &self.field,
            &self.order,
            &self.normal_set,
            elements.iter().map(|e| (0..).zip(e.iter().cloned())),
        )
    }

    /// Multiplication by each of the given variables.
    pub fn by_variables(
        &self,
        f4: &mut F4<F>,
        variables: &[usize],
    ) -> Result<Vec<Multiplication<F::Elem>>> {
        let field = &self.field;
        let leads = self.basis.support.leads();
        let lead_rows = leads.positions();
        let basis_places = self.places(&self.basis);
        let mut matrices: Vec<_> = variables
            .iter()
            .map(|_| Multiplication::zero(self.dimension()))
            .collect();
        let mut others = Monomials::new(self.order.variables());
        let mut owners = Vec::new();
        for (which, &variable) in variables.iter().enumerate() {
            for (m, row) in self.normal_set.iter().zip(0..) {
                f4.monitor.check()?;
                let product = monomial::with_exponent(m, variable, m[variable] + 1);
                if let Some(&place) = self.positions.get(&product) {
                    matrices[which].units.push((row, place));
                } else if let Some(&element) = lead_rows.get(&product[..]) {
                    let tail = self.basis.terms(element as usize).skip(1);
                    matrices[which].push(
                        field,
                        row,
                        tail.map(|(column, c)| (basis_places[column as usize], field.neg(&c)))
                            .collect(),
                    );
                } else {
                    others.push(&product);
                    owners.push((which, row));
                }
            }
        }
        if !others.is_empty() {
            let forms = f4.normal_forms(
                &self.order,
                &self.basis,
                &Table::of_monomials(field, &self.order, &others),
            )?;
            let places = self.places(&forms);
            for (i, (which, row)) in owners.into_iter().enumerate() {
                matrices[which].push(
                    field,
                    row,
                    forms
                        .terms(i)
                        .map(|(column, c)| (places[column as usize], c))
                        .collect(),
                );
            }
        }
        Ok(matrices)
    }

    /// The algebra with multiplication by every variable.
    pub fn regular(&self, f4: &mut F4<F>) -> Result<Regular<'_, F>> {
        Ok(Regular {
            algebra: self,
            by_variable: self.by_variables(f4, &(0..self.order.variables()).collect::<Vec<_>>())?,
        })
    }
}

impl<E: Clone> Multiplication<E> {
    fn zero(size: usize) -> Self {
        Multiplication {
            size,
            units: Vec::new(),
            single: Vec::new(),
            full: Vec::new(),
        }
    }

    /// Rows may lack zeros at their end.
    pub fn from_rows<F: Linear<Elem = E>>(field: &F, rows: Vec<Vec<E>>) -> Self {
        let size = rows.len();
        Multiplication {
            full: (0..)
                .zip(rows)
                .filter(|row| !row.1.is_empty())
                .map(|(i, row)| (i, padded(field, &row)))
                .collect(),
            ..Self::zero(size)
        }
    }

    /// Adds a row, given by descending place.
    fn push<F: Linear<Elem = E>>(&mut self, field: &F, row: u32, entries: Vec<(u32, E)>) {
        let length = entries.first().map_or(0, |last| last.0 as usize + 1);
        if entries.len() * 4 * F::LANE_STEP < length {
            return self.single.extend(
                entries
                    .into_iter()
                    .map(|(place, value)| (row, place, value)),
            );
        }
        let mut full = Aligned::new(&[], length.next_multiple_of(LENGTH_STEP), field.zero());
        entries
            .into_iter()
            .for_each(|(place, value)| full[place as usize] = value);
        self.full.push((row, full));
    }

    /// Σᵢ `factors[i]` · `matrices[i]`, for at least one matrix.
    pub fn combination<F: Linear<Elem = E>>(field: &F, factors: &[E], matrices: &[Self]) -> Self {
        let size = matrices[0].size;
        let mut single = Vec::new();
        let mut rows = vec![Vec::new(); size];
        for (factor, matrix) in factors
            .iter()
            .zip(matrices)
            .filter(|term| !field.is_zero(term.0))
        {
            single.extend(
                matrix
                    .units
                    .iter()
                    .map(|&(row, place)| (row, place, factor.clone())),
            );
            single.extend(
                matrix
                    .single
                    .iter()
                    .map(|(row, place, value)| (*row, *place, field.mul(factor, value))),
            );
            for (row, entries) in &matrix.full {
                let sum = &mut rows[*row as usize];
                let entries = &entries[..entries.len().min(size)];
                sum.resize(sum.len().max(entries.len()), field.zero());
                field.add_multiple(sum, factor, entries);
            }
        }
        // A row that has gathered many single entries is quicker in full, where further ones cost nothing.
        let mut counts = vec![0; size];
        single
            .iter()
            .for_each(|entry| counts[entry.0 as usize] += 1);
        for (row, _) in rows.iter_mut().zip(counts).filter(|(row, count)| {
            count * 4 * F::LANE_STEP >= size || *count > 0 && !row.is_empty()
        }) {
            row.resize(size, field.zero());
        }
        single.retain(|(row, place, value)| {
            rows[*row as usize]
                .get_mut(*place as usize)
                .map(|entry| *entry = field.add(entry, value))
                .is_none()
        });
        Multiplication {
            single,
            ..Self::from_rows(field, rows)
        }
    }

    /// About how many multiply-adds one product takes.
    pub fn cost(&self) -> usize {
        self.full.iter().map(|row| row.1.len()).sum::<usize>()
            + 16 * (self.units.len() + self.single.len())
    }

    /// The product with an element.
    pub fn apply<F: Linear<Elem = E>>(&self, field: &F, element: &[E]) -> Vec<E> {
        let mut product = field.zeros(self.size.next_multiple_of(LENGTH_STEP));
        for alike in self.full.chunk_by(|a, b| a.1.len() == b.1.len()) {
            field.accumulate(
                &mut product[..alike[0].1.len()],
                alike
                    .iter()
                    .map(|(row, entries)| (&element[*row as usize], &entries[..])),
            );
        }
        for &(row, place) in &self.units {
            product[place as usize] = field.add(&product[place as usize], &element[row as usize]);
        }
        for (row, place, value) in &self.single {
            product[*place as usize] =
                field.mul_add(&product[*place as usize], &element[*row as usize], value);
        }
        product.truncate(self.size);
        product
    }

    /// The linear form that multiplies first and then applies `form`.
    pub fn pull_back<F: Linear<Elem = E>>(&self, field: &F, form: &[E]) -> Vec<E> {
        let mut pulled = field.zeros(self.size);
        let mut products = field.zeros(self.full.len());
        field.dots(
            &self.full.iter().map(|row| &row.1[..]).collect::<Vec<_>>(),
            &padded(field, form),
            &mut products,
        );
        self.full
            .iter()
            .zip(products)
            .for_each(|(row, product)| pulled[row.0 as usize] = product);
        self.units
            .iter()
            .for_each(|&(row, place)| pulled[row as usize] = form[place as usize].clone());
        for (row, place, value) in &self.single {
            pulled[*row as usize] =
                field.mul_add(&pulled[*row as usize], &form[*place as usize], value);
        }
        pulled
    }
}

/// Full rows are padded to a multiple of this, so that many have one length and none leaves a scalar remainder.
const LENGTH_STEP: usize = 16;

fn padded<F: Linear>(field: &F, row: &[F::Elem]) -> Aligned<F::Elem> {
    Aligned::new(row, row.len().next_multiple_of(LENGTH_STEP), field.zero())
}

/// An algebra acting on itself.
pub struct Regular<'a, F: Linear> {
    pub algebra: &'a Algebra<F>,
    pub by_variable: Vec<Multiplication<F::Elem>>,
}

impl<F: Linear> Regular<'_, F> {
    /// `start` times each standard monomial, where `times` multiplies by a variable.
    pub fn orbit(
        &self,
        start: Vec<F::Elem>,
        times: impl Fn(usize, &[F::Elem]) -> Vec<F::Elem>,
        monitor: &Monitor,
    ) -> Result<Vec<Vec<F::Elem>>> {
        monitor.reserve((self.algebra.dimension() as f64).powi(2) * size_of::<F::Elem>() as f64)?;
        let mut rows: Vec<Vec<F::Elem>> = Vec::new();
        for m in self.algebra.normal_set.iter() {
            monitor.check()?;
            rows.push(match monomial::powers(m).last() {
                None => start.clone(),
                Some((v, e)) => times(
                    v,
                    &rows[self.algebra.positions[&monomial::with_exponent(m, v, e - 1)] as usize],
                ),
            });
        }
        Ok(rows)
    }

    /// The rows of the matrix of multiplication by `element`.
    pub fn matrix_of(&self, element: &[F::Elem], monitor: &Monitor) -> Result<Vec<Vec<F::Elem>>> {
        self.orbit(
            element.to_vec(),
            |variable, row| self.times(variable, row),
            monitor,
        )
    }
}

impl<F: Linear> Representation<F> for Regular<'_, F> {
    fn times(&self, variable: usize, vector: &[F::Elem]) -> Vec<F::Elem> {
        // A longer vector is several elements side by side.
        let parts = vector.chunks(self.algebra.dimension().max(1));
        parts
            .flat_map(|part| self.by_variable[variable].apply(&self.algebra.field, part))
            .collect()
    }
}
