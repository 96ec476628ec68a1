//! The end of every run: tails are reduced by the basis, and written out as a table.

use super::dense::Numeric;
use super::divisors::Divisors;
use super::matrix::Matrix;
use super::program::{Output, OutputRow, Step};
use super::run::Run;
use super::sparse::Sparse;
use super::store::{Layout, Numbered};
use super::symbolic::{Built, Targets};
use crate::engine::linalg::Linear;
use crate::engine::poly::{Support, Table};
use crate::engine::{Error, Result};
use std::ops::Range;
use std::sync::{Arc, Mutex};

/// What it costs to write out a term, in multiply-adds.
const WRITING_COST: usize = 32;

impl<F: Linear> Run<'_, F> {
    /// `None` if the matrix would have more than `budget` entries.
    pub fn interreduce(&mut self, budget: usize) -> Result<Option<Table<F::Elem>>> {
        self.load_basis()?;
        self.reduced_basis(budget)
    }

    /// `None` if the matrix would have more than `budget` entries.
    pub fn normal_forms(&mut self, budget: usize) -> Result<Option<Table<F::Elem>>> {
        self.load_basis()?;
        let polynomials = self.load_tails(1)?.collect();
        let remainders = self.reduce_tails(polynomials, budget)?;
        remainders
            .map(|remainders| self.output(&remainders, &[]))
            .transpose()
    }

    /// The active elements with their tails reduced, by ascending lead; `None` beyond the budget.
    pub fn reduced_basis(&mut self, budget: usize) -> Result<Option<Table<F::Elem>>> {
        let store = &self.store;
        let active: Vec<u32> = store.leads.active().collect();
        let packed = store.packing.select(&store.packed_leads, &active);
        let descending = store.packing.descending(&packed, self.monitor)?;
        let leads: Vec<u32> = descending
            .iter()
            .rev()
            .map(|&i| active[i as usize])
            .collect();
        let polynomials = leads.iter().map(|&lead| store.elements[lead as usize]);
        let tails = self.reduce_tails(polynomials.collect(), budget)?;
        tails.map(|tails| self.output(&tails, &leads)).transpose()
    }

    /// For each polynomial, one whose tail is the remainder of its tail: itself, if there is nothing to reduce.
    fn reduce_tails(
        &mut self,
        mut polynomials: Vec<u32>,
        budget: usize,
    ) -> Result<Option<Vec<u32>>> {
        let divisors = Divisors::new(&self.store);
        let are_reducible = self.are_reducible(&polynomials, &divisors)?;
        let mut pending: Vec<usize> = (0..polynomials.len())
            .filter(|&i| are_reducible[i])
            .collect();
        if pending.is_empty() {
            return Ok(Some(polynomials));
        }
        pending.sort_unstable_by_key(|&i| polynomials[i]);
        let targets = Targets {
            tails: &Vec::from_iter(pending.iter().map(|&i| polynomials[i])),
            pairs: &[],
        };
        let Some(built) = self.build(targets, &divisors, budget)? else {
            return Ok(None);
        };
        for (position, remainder) in pending.into_iter().zip(self.remainders(built)?) {
            polynomials[position] = remainder;
        }
        Ok(Some(polynomials))
    }

    /// For each polynomial, whether a lead divides some monomial that its tail has a place for.
    fn are_reducible(&self, polynomials: &[u32], divisors: &Divisors) -> Result<Vec<bool>> {
        let Numbered { monomials, blocks } = self.store.numbered(polynomials, self.monitor)?;
        let reducers = divisors
            .finder(&self.store.packing)
            .of_each(monomials.keys(), self.monitor)?;
        let has_reducer = |&m: &u32| reducers[m as usize].is_some();
        let last_reducible = |block: &Vec<u32>| block.iter().rposition(has_reducer);
        let lasts: Vec<Option<usize>> = blocks.iter().map(last_reducible).collect();
        let is_reducible = |&polynomial: &u32| {
            let place = self.store.places[polynomial as usize];
            lasts[place.block as usize].is_some_and(|last| last >= place.start as usize)
        };
        Ok(polynomials.iter().map(is_reducible).collect())
    }

    /// Stores the remainder of each target, and returns their numbers.
    pub fn remainders(&mut self, built: Built<Matrix>) -> Result<Range<u32>> {
        let Built {
            matrix,
            monomials,
            entries,
        } = built;
        let monitor = self.monitor;
        // Whoever comes first gets the memory.
        let spare = Mutex::new(std::mem::take(&mut self.panels));
        let (rows, seen) = self.in_both(entries, |field, tails| {
            let numeric = Numeric {
                field,
                matrix: &matrix,
                tails,
                monitor,
            };
            let sparse = match F::LANE_STEP {
                1 => Sparse::unlimited(&numeric),
                _ => Sparse::against_panels(&numeric, matrix.targets.len()),
            };
            match (sparse.remainders()?, spare.try_lock()) {
                (Some(rows), _) => Ok(rows),
                (None, Ok(mut panels)) => numeric.remainders(&mut panels),
                (None, Err(_)) => numeric.remainders(&mut Vec::new()),
            }
        })?;
        let layouts = Layout::of(self.field, &rows);
        let step = || (Step::Remainders(matrix.into()), None);
        self.keep(rows, seen, layouts, &monomials, step)
    }

    /// The table of the given tails, each under its lead unless there are no leads.
    pub fn output(&mut self, polynomials: &[u32], leads: &[u32]) -> Result<Table<F::Elem>> {
        self.panels = Vec::new();
        self.spare_places = Vec::new();
        let Numbered {
            mut monomials,
            mut blocks,
        } = self.store.numbered(polynomials, self.monitor)?;
        self.store.blocks = Vec::new();
        let number_of = |&lead: &u32| monomials.intern(self.store.packed_lead(lead));
        let mut leads: Vec<u32> = leads.iter().map(number_of).collect();
        let packed = monomials.into_keys();
        let descending = self.store.packing.descending(&packed, self.monitor)?;
        let mut positions = vec![0; descending.len()];
        for (&number, position) in descending.iter().zip(0..) {
            positions[number as usize] = position;
        }
        for number in blocks.iter_mut().flatten().chain(&mut leads) {
            *number = positions[*number as usize];
        }

        let field = self.field;
        let tails = &self.tails;
        let places = &self.store.places;
        let length = |&polynomial: &u32| tails[polynomial as usize].len();
        let work = WRITING_COST * polynomials.iter().map(length).sum::<usize>();
        let numbered = polynomials.iter().copied().enumerate().collect();
        let rows = self
            .monitor
            .map_if_large(work, numbered, |(i, polynomial)| {
                let place = places[polynomial as usize];
                let support = &blocks[place.block as usize][place.start as usize..];
                let row = OutputRow::new(field, polynomial, &tails[polynomial as usize]);
                let mut columns = Vec::with_capacity(support.len() + 1);
                columns.extend(leads.get(i));
                row.append_kept(support.iter().copied(), &mut columns);
                Ok((columns, row))
            })?;
        drop(blocks);
        let (columns, rows) = rows.into_iter().unzip();
        let monomials = self.store.packing.unpack_some(&packed, &descending);
        let output = Output {
            support: Arc::new(Support::compact(&monomials, columns)),
            monic: !leads.is_empty(),
            rows,
        };
        let table = output.collect(self.field, std::mem::take(&mut self.tails));
        if let Some(witness) = &mut self.witness {
            if !output.drops_only_zeros(witness.field, &witness.tails) {
                return Err(Error::UnluckyPrime);
            }
            let tails = std::mem::take(&mut witness.tails);
            witness.result = Some(output.collect(witness.field, tails));
        }
        if let Some(program) = &mut self.program {
            program.finish(output);
        }
        Ok(table)
    }
}
