//! The loop over degrees: all pairs of the lowest degree are reduced as one matrix.

use super::dense::{NewRows, Numeric};
use super::divisors::Divisors;
use super::guide::Guide;
use super::leads::Leads;
use super::matrix::Matrix;
use super::pairs::{Pair, Pairs};
use super::program::Step;
use super::run::Run;
use super::sparse::Sparse;
use super::store::{Layout, NewRow};
use super::symbolic::{Built, Targets};
use crate::engine::Result;
use crate::engine::groebner::HilbertSeries;
use crate::engine::linalg::{Linear, Panel};
use crate::engine::poly::{Monomials, Table};
use std::collections::BTreeMap;

type Echelons<E> = (NewRows<E>, Option<Vec<NewRow<E>>>);

/// A lopsided matrix has at least so many entries, columns for each target, and targets for each new row.
const LOPSIDED_ENTRIES: usize = 1 << 19;
const LOPSIDED_COLUMNS: usize = 32;
const LOPSIDED_TARGETS: usize = 4;
/// Its rows have at most so many entries on average.
const SHORT_ROW: usize = 64;

/// What the loop keeps between two matrices.
pub struct Degrees<'a> {
    pairs: Pairs,
    generators: BTreeMap<u128, Vec<u32>>,
    guide: Option<Guide<'a>>,
    /// The entries that further matrices may have.
    budget: usize,
    /// The share of the last matrix's targets that were independent.
    last_yield: f64,
}

/// How a step of the loop went.
pub enum Progress {
    Reduced(Summary),
    /// The step needed no matrix.
    Skipped,
    Complete,
    OverBudget,
}

pub struct Summary {
    targets: usize,
    rank: usize,
    columns: usize,
    entries: usize,
    pairs_left: usize,
}

impl Summary {
    /// Whether a few targets reached very many monomials through short rows, mostly for nothing, and about as many
    /// are still to come.
    pub fn is_lopsided(&self) -> bool {
        let is_large = self.entries >= LOPSIDED_ENTRIES;
        let is_sparse = self.entries <= SHORT_ROW * self.columns;
        let is_wide = self.columns >= LOPSIDED_COLUMNS * self.targets;
        let is_wasted = self.targets > LOPSIDED_TARGETS * self.rank;
        let goes_on = 4 * self.pairs_left >= 3 * self.targets;
        is_large && is_sparse && is_wide && is_wasted && goes_on
    }
}

impl<F: Linear> Run<'_, F> {
    /// The reduced basis of the first input, unless the matrices would have more than `budget` entries in all.
    ///
    /// The Hilbert `series` of a homogeneous ideal, if it is known, spares most pairs.
    pub fn basis_by_degrees(
        &mut self,
        budget: usize,
        series: Option<&HilbertSeries>,
    ) -> Result<Option<Table<F::Elem>>> {
        let degrees = self.begin_by_degrees(budget, series)?;
        self.finish_by_degrees(degrees)
    }

    pub fn begin_by_degrees<'s>(
        &mut self,
        budget: usize,
        series: Option<&'s HilbertSeries>,
    ) -> Result<Degrees<'s>> {
        let n = self.order.variables();
        let pairs = Pairs::new(self.order.grading().unwrap_or_else(|| vec![1; n]));
        let guide = series.map(|series| Guide::new(series, n, self.monitor));
        Ok(Degrees {
            generators: self.generators_by_degree(&pairs)?,
            pairs,
            guide: guide.transpose()?,
            budget,
            last_yield: 1.0,
        })
    }

    pub fn finish_by_degrees(&mut self, mut degrees: Degrees) -> Result<Option<Table<F::Elem>>> {
        loop {
            match self.next_matrix(&mut degrees)? {
                Progress::Reduced(_) | Progress::Skipped => {}
                Progress::Complete => return self.reduced_basis(usize::MAX),
                Progress::OverBudget => return Ok(None),
            }
        }
    }

    pub fn next_matrix(&mut self, degrees: &mut Degrees) -> Result<Progress> {
        let Degrees {
            pairs,
            generators,
            guide,
            budget,
            last_yield,
        } = degrees;
        let of_generators = generators.keys().next().copied();
        let lowest = pairs.lowest_degree().into_iter().chain(of_generators).min();
        let Some(degree) = lowest.filter(|_| !self.store.leads.has_one()) else {
            return Ok(Progress::Complete);
        };
        let tails = generators.remove(&degree).unwrap_or_default();
        let most = guide
            .as_mut()
            .map_or(usize::MAX, |guide| guide.pairs_to_try(degree));
        if most == 0 {
            pairs.drop_degree(degree);
            return Ok(Progress::Skipped);
        }
        let chosen = self.choose_pairs(pairs, degree, most)?;
        if chosen.is_empty() && tails.is_empty() {
            return Ok(Progress::Skipped);
        }
        let targets = Targets {
            tails: &tails,
            pairs: &chosen,
        };
        let Some(built) = self.build(targets, &Divisors::new(&self.store), *budget)? else {
            return Ok(Progress::OverBudget);
        };
        let entries = built.entries;
        let targets = built.matrix.targets.len();
        let columns = built.matrix.columns();
        *budget -= entries;
        self.report(degree, targets, columns, pairs.len());
        let expected_rank = (*last_yield * targets as f64) as usize;
        let known = self.store.leads.len();
        self.absorb(built, expected_rank, pairs, guide.as_mut())?;
        let rank = self.store.leads.len() - known;
        *last_yield = rank as f64 / targets.max(1) as f64;
        Ok(Progress::Reduced(Summary {
            targets,
            rank,
            columns,
            entries,
            pairs_left: pairs.len(),
        }))
    }

    /// Each generator joins the matrix of its own degree.
    fn generators_by_degree(&mut self, pairs: &Pairs) -> Result<BTreeMap<u128, Vec<u32>>> {
        let support = &self.inputs[0].support;
        let mut generators = BTreeMap::<u128, Vec<u32>>::new();
        for (row, polynomial) in self.load_tails(0)?.enumerate() {
            let degrees = support.monomials_of(row).map(|m| pairs.degree_of(m));
            if let Some(degree) = degrees.max() {
                generators.entry(degree).or_default().push(polynomial);
            }
        }
        Ok(generators)
    }

    /// At `most` so many pairs of a degree: those with the lowest lcms, which need the fewest reducers.
    fn choose_pairs(&self, pairs: &mut Pairs, degree: u128, most: usize) -> Result<Vec<Pair>> {
        let all = pairs.take(degree, &self.store.leads, self.monitor)?;
        if all.len() <= most {
            return Ok(all);
        }
        let lcms = self.store.packed_lcms(&all);
        let descending = self.store.packing.descending(&lcms, self.monitor)?;
        let mut ascending: Vec<Pair> = descending.iter().rev().map(|&i| all[i as usize]).collect();
        pairs.put_back(degree, ascending.split_off(most));
        Ok(ascending)
    }

    /// Adds the new rows of a matrix to the basis.
    fn absorb(
        &mut self,
        built: Built<Matrix>,
        expected_rank: usize,
        pairs: &mut Pairs,
        mut guide: Option<&mut Guide>,
    ) -> Result<()> {
        let Built {
            matrix, monomials, ..
        } = built;
        let (new, seen) = self.echelon(&matrix, expected_rank)?;
        let columns: Vec<u32> = new.rows.iter().filter_map(|row| row.lead).collect();
        let layouts = Layout::of(self.field, &new.rows);
        let polynomials = self.keep(new.rows, seen, layouts, &monomials, || {
            let (matrix, numbers) = matrix.restricted(&new.independent);
            (Step::Echelon(matrix.into()), Some(numbers))
        })?;
        self.spare_places = matrix.places;

        let mut lead = vec![0; self.order.variables()];
        let mut leads = Monomials::new(lead.len());
        for (column, polynomial) in columns.into_iter().zip(polynomials) {
            self.monitor.check()?;
            let packing = &self.store.packing;
            packing.unpack_into(packing.at(&monomials, column as usize), &mut lead);
            if let Some(guide) = &mut guide {
                guide.add_lead(&lead, self.monitor)?;
            }
            self.store.attach(&lead, polynomial);
            leads.push(&lead);
        }
        pairs.add(&mut self.store.leads, &leads, self.monitor)
    }

    /// The new rows, and those that the witness has seen.
    fn echelon(&mut self, matrix: &Matrix, expected_rank: usize) -> Result<Echelons<F::Elem>> {
        let lanes = matrix
            .targets
            .len()
            .min(expected_rank + self.field.draws_for(64));
        let monitor = self.monitor;
        let by_rows = |numeric: &Numeric<F>| Sparse::against_panels(numeric, lanes).echelon(0);
        if let Some(new) = by_rows(&self.numeric(matrix))? {
            let Some(witness) = &self.witness else {
                return Ok((new, None));
            };
            let seen = Sparse::unlimited(&witness.numeric(matrix, monitor)).echelon(0)?;
            return Ok((new, seen.map(|seen| seen.rows)));
        }
        let mut panels = std::mem::take(&mut self.panels);
        let result = self.echelon_by_panels(matrix, expected_rank, &mut panels);
        self.panels = panels;
        result
    }

    /// A proof takes the way that leaves nothing to chance, and a trace one that tells which targets it needs.
    fn echelon_by_panels(
        &self,
        matrix: &Matrix,
        expected_rank: usize,
        panels: &mut Vec<Panel<F>>,
    ) -> Result<Echelons<F::Elem>> {
        let numeric = self.numeric(matrix);
        if let Some(witness) = &self.witness {
            let witness = witness.numeric(matrix, self.monitor);
            let seen = witness.random_echelon(panels, expected_rank)?;
            let new = numeric.echelon_of_rank(panels, seen.len())?;
            return Ok((new, Some(seen)));
        }
        let new = if self.monitor.is_proving() {
            numeric.echelon(panels)?
        } else if self.is_recording() {
            numeric.sifted_echelon(panels, expected_rank, usize::MAX)?
        } else {
            let rows = numeric.random_echelon(panels, expected_rank)?;
            let independent = Vec::new();
            NewRows { rows, independent }
        };
        Ok((new, None))
    }

    /// The remainders of the S-polynomials that the criteria leave, for leads of which none divides another.
    pub fn pair_remainders(&mut self) -> Result<Table<F::Elem>> {
        self.load_basis()?;
        let n = self.order.variables();
        let mut pairs = Pairs::new(vec![0; n]);
        let mut seen = Leads::new(n);
        let mut leads = Monomials::new(n);
        for number in 0..self.store.leads.len() as u32 {
            let mut lead = vec![0; n];
            self.store.leads.raise(&mut lead, number);
            leads.push(&lead);
        }
        pairs.add(&mut seen, &leads, self.monitor)?;
        let targets = Targets {
            tails: &[],
            pairs: &pairs.take(0, &seen, self.monitor)?,
        };
        let built = self.build(targets, &Divisors::new(&self.store), usize::MAX)?;
        let remainders = self.remainders(built.expect("there is no budget"))?;
        self.output(&Vec::from_iter(remainders), &[])
    }
}
