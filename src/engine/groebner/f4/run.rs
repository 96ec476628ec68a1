//! One run of F4: the loop over degrees, the final reduction, and the recording of both.

use super::dense::{NewRows, Numeric};
use super::divisors::{Divisors, Leads};
use super::guide::Guide;
use super::matrix::Matrix;
use super::packing::Packing;
use super::pairs::Pairs;
use super::program::{Load, Output, Program, Step};
use super::sparse::Sparse;
use super::store::{Layout, NewRow, Store};
use super::symbolic::Builder;
use crate::engine::groebner::HilbertSeries;
use crate::engine::linalg::{Linear, Panel};
use crate::engine::poly::{Order, Support, Table};
use crate::engine::{Monitor, Result};
use std::ops::Range;
use std::sync::Arc;

pub struct Run<'a, F: Linear> {
    field: &'a F,
    order: &'a Order,
    /// The variables, largest first.
    ranking: Vec<usize>,
    packing: Packing,
    inputs: &'a [&'a Table<F::Elem>],
    monitor: &'a Monitor,
    store: Store,
    tails: Vec<Vec<F::Elem>>,
    leads: Leads,
    /// Memory that each matrix leaves to the next.
    panels: Vec<Panel<F>>,
    spare_places: Vec<u32>,
    /// The share of the last matrix's targets that were independent.
    yield_so_far: f64,
    program: Option<Program>,
}

impl<'a, F: Linear> Run<'a, F> {
    pub fn new(
        field: &'a F,
        order: &'a Order,
        packing: Packing,
        inputs: &'a [&'a Table<F::Elem>],
        record: bool,
        monitor: &'a Monitor,
    ) -> Self {
        let supports = || inputs.iter().map(|input| input.support.clone()).collect();
        Run {
            field,
            order,
            ranking: order.ranking(),
            packing,
            inputs,
            monitor,
            store: Store::default(),
            tails: Vec::new(),
            leads: Leads::new(packing),
            panels: Vec::new(),
            spare_places: Vec::new(),
            yield_so_far: 1.0,
            program: record.then(|| Program {
                inputs: supports(),
                steps: Vec::new(),
                output: None,
            }),
        }
    }

    pub fn into_program(self) -> Option<Program> {
        self.program
    }

    /// The reduced basis of the first input. Each generator joins the matrix of its own degree.
    ///
    /// The Hilbert `series` of a homogeneous ideal, if it is known, spares most pairs.
    pub fn basis(
        &mut self,
        mut budget: usize,
        series: Option<&HilbertSeries>,
    ) -> Result<Option<Table<F::Elem>>> {
        let mut pairs = Pairs::new(
            self.packing,
            self.order
                .grading()
                .unwrap_or_else(|| vec![1; self.packing.variables]),
        );
        let support = &self.inputs[0].support;
        let degree = |row: usize| support.monomials_of(row).map(|m| pairs.degree_of(m)).max();
        let mut waiting: Vec<(u128, u32)> = self
            .load_tails(0)?
            .enumerate()
            .filter_map(|(row, p)| Some((degree(row)?, p)))
            .collect();
        let mut guide = series
            .map(|series| Guide::new(series, self.packing.variables, self.monitor))
            .transpose()?;
        while let Some(degree) = pairs
            .lowest_degree()
            .into_iter()
            .chain(waiting.iter().map(|generator| generator.0))
            .min()
        {
            let batch = guide
                .as_mut()
                .map_or(usize::MAX, |guide| guide.pairs_to_try(degree));
            if batch == 0 {
                waiting.retain(|generator| generator.0 != degree);
                pairs.take_degree(degree);
                continue;
            }
            let divisors = Divisors::new(&self.leads, &self.ranking);
            let mut builder = Builder::new(
                &self.packing,
                &self.store,
                &divisors,
                std::mem::take(&mut self.spare_places),
                self.monitor,
            );
            waiting
                .extract_if(.., |generator| generator.0 == degree)
                .try_for_each(|generator| builder.add_tail(generator.1))?;
            builder.add_pairs(&pairs.take_lowest(degree, batch, self.order))?;
            if !builder.close(budget)? {
                return Ok(None);
            }
            budget -= builder.entries;
            let (matrix, monomials) = builder.finish(self.order)?;
            self.monitor.report(|| {
                let rows = matrix.reducers.rows.len() + matrix.targets.len();
                format!(
                    "degree {degree}: {rows} × {} matrix, {} pairs waiting",
                    matrix.columns(),
                    pairs.len()
                )
            });
            for (lead, polynomial) in self.echelon(matrix, &monomials)? {
                self.monitor.check()?;
                let lead = self.packing.at(&monomials, lead as usize);
                guide
                    .as_mut()
                    .map(|guide| guide.add_lead(&self.packing.unpack_all(lead)[0], self.monitor))
                    .transpose()?;
                pairs.update(&self.leads, lead);
                self.leads.push(lead, polynomial);
                if lead.iter().all(|&word| word == 0) {
                    return self.reduced_basis().map(Some);
                }
            }
        }
        self.reduced_basis().map(Some)
    }

    pub fn interreduce(&mut self) -> Result<Table<F::Elem>> {
        self.load_basis()?;
        self.reduced_basis()
    }

    /// `None` if the matrix would have more than `budget` entries.
    pub fn normal_forms(&mut self, budget: usize) -> Result<Option<Table<F::Elem>>> {
        self.load_basis()?;
        let polynomials = self.load_tails(1)?.collect();
        let remainders = self.reduce_tails(polynomials, budget)?;
        remainders
            .map(|remainders| self.output(&remainders, None))
            .transpose()
    }

    /// The remainders of the S-polynomials that the criteria leave.
    pub fn pair_remainders(&mut self) -> Result<Table<F::Elem>> {
        self.load_basis()?;
        let mut pairs = Pairs::new(self.packing, vec![0; self.packing.variables]);
        let mut seen = Leads::new(self.packing);
        for &lead in &self.leads.active {
            self.monitor.check()?;
            pairs.update(&seen, self.leads.get(lead));
            seen.push(self.leads.get(lead), self.leads.polynomials[lead as usize]);
        }
        let divisors = Divisors::new(&seen, &self.ranking);
        let mut builder = Builder::new(
            &self.packing,
            &self.store,
            &divisors,
            std::mem::take(&mut self.spare_places),
            self.monitor,
        );
        builder.add_pairs(&pairs.take_degree(0))?;
        builder.close(usize::MAX)?;
        let (matrix, monomials) = builder.finish(self.order)?;
        let remainders: Vec<u32> = self.remainders(matrix, &monomials)?.collect();
        self.output(&remainders, None)
    }

    fn packed_monomials(&self, input: usize) -> Vec<u64> {
        let mut packed = Vec::new();
        self.inputs[input]
            .support
            .monomials
            .iter()
            .for_each(|m| self.packing.pack_into(m, &mut packed));
        packed
    }

    fn load_tails(&mut self, input: usize) -> Result<Range<u32>> {
        let load = Load {
            input,
            rows: (0..self.inputs[input].len()).collect(),
            monic: false,
        };
        let rows = load.rows(self.field, self.inputs)?;
        self.keep(rows, &self.packed_monomials(input), || {
            (Step::Load(load), None)
        })
    }

    /// Takes the first input as the basis.
    fn load_basis(&mut self) -> Result<()> {
        let columns = &self.inputs[0].support.rows;
        let monomials = self.packed_monomials(0);
        let mut load = Load {
            input: 0,
            rows: (0..columns.len()).collect(),
            monic: true,
        };
        load.rows.sort_by_key(|&row| columns[row][0]);
        let leads: Vec<u32> = load.rows.iter().map(|&row| columns[row][0]).collect();
        let rows = load.rows(self.field, self.inputs)?;
        let polynomials = self.keep(rows, &monomials, || (Step::Load(load), None))?;
        // Descending, so that each retires those that it makes redundant.
        for (lead, polynomial) in leads.into_iter().zip(polynomials) {
            self.monitor.check()?;
            self.leads
                .push(self.packing.at(&monomials, lead as usize), polynomial);
        }
        Ok(())
    }

    /// Stores new rows and returns their numbers. `step` says how they were made, and how it renumbers the columns.
    fn keep(
        &mut self,
        rows: Vec<NewRow<F::Elem>>,
        monomials: &[u64],
        step: impl FnOnce() -> (Step, Option<Vec<u32>>),
    ) -> Result<Range<u32>> {
        let first = self.tails.len() as u32;
        let mut layouts = Layout::of(self.field, &rows);
        Layout::fill(&layouts, self.field, rows, &mut self.tails)?;
        self.store.extend(&layouts, &self.packing, monomials);
        if let Some(program) = self.program.as_mut().filter(|_| !layouts.is_empty()) {
            let (step, numbers) = step();
            for (layout, numbers) in layouts.iter_mut().zip(numbers.iter().cycle()) {
                let columns = layout
                    .support
                    .iter_mut()
                    .chain(layout.leads.iter_mut().flatten());
                columns.for_each(|column| *column = numbers[*column as usize]);
            }
            program.steps.push((step, layouts));
        }
        Ok(first..self.tails.len() as u32)
    }

    /// Stores the new rows of a matrix, and returns the leading column and number of each.
    fn echelon(&mut self, matrix: Matrix, monomials: &[u64]) -> Result<Vec<(u32, u32)>> {
        let numeric = Numeric {
            field: self.field,
            matrix: &matrix,
            tails: &self.tails,
            monitor: self.monitor,
        };
        let targets = matrix.targets.len() as f64;
        let attempt = Sparse::new(&numeric, false).echelon()?;
        let sparse = attempt.is_some();
        let NewRows {
            rows,
            independent: useful,
        } = match attempt {
            Some(result) => result,
            None if self.program.is_some() => numeric.echelon(&mut self.panels)?,
            None => NewRows {
                rows: numeric
                    .random_echelon(&mut self.panels, (self.yield_so_far * targets) as usize)?,
                independent: Vec::new(),
            },
        };
        self.yield_so_far = rows.len() as f64 / targets.max(1.0);
        let leads: Vec<u32> = rows.iter().filter_map(|row| row.lead).collect();
        let polynomials = self.keep(rows, monomials, || {
            let (matrix, numbers) = matrix.restricted(&useful);
            (
                Step::Eliminate {
                    matrix,
                    echelon: true,
                    sparse,
                },
                Some(numbers),
            )
        })?;
        self.spare_places = matrix.places;
        Ok(leads.into_iter().zip(polynomials).collect())
    }

    /// For each polynomial, one whose tail is the remainder of its tail: itself, if there is nothing to reduce.
    fn reduce_tails(
        &mut self,
        mut polynomials: Vec<u32>,
        budget: usize,
    ) -> Result<Option<Vec<u32>>> {
        let divisors = Divisors::new(&self.leads, &self.ranking);
        let (monomials, blocks) = self
            .store
            .numbered(&polynomials, &self.packing, self.monitor)?;
        let reducible = divisors.of_each(monomials.keys(), self.monitor)?;
        let last_reducible: Vec<Option<usize>> = blocks
            .into_iter()
            .map(|block| block.iter().rposition(|&m| reducible[m as usize].is_some()))
            .collect();
        let is_reducible = |polynomial: &&mut u32| {
            let place = self.store.places[**polynomial as usize];
            last_reducible[place.block as usize].is_some_and(|last| last >= place.start as usize)
        };
        let mut pending: Vec<&mut u32> = polynomials.iter_mut().filter(is_reducible).collect();
        if pending.is_empty() {
            return Ok(Some(polynomials));
        }
        pending.sort_unstable();
        let mut builder = Builder::new(
            &self.packing,
            &self.store,
            &divisors,
            std::mem::take(&mut self.spare_places),
            self.monitor,
        );
        pending
            .iter()
            .try_for_each(|polynomial| builder.add_tail(**polynomial))?;
        if !builder.close(budget)? {
            return Ok(None);
        }
        let (matrix, monomials) = builder.finish(self.order)?;
        let remainders = self.remainders(matrix, &monomials)?;
        pending
            .into_iter()
            .zip(remainders)
            .for_each(|(polynomial, remainder)| *polynomial = remainder);
        Ok(Some(polynomials))
    }

    /// Stores the remainder of each target, and returns their numbers.
    fn remainders(&mut self, matrix: Matrix, monomials: &[u64]) -> Result<Range<u32>> {
        let numeric = Numeric {
            field: self.field,
            matrix: &matrix,
            tails: &self.tails,
            monitor: self.monitor,
        };
        let attempt = Sparse::new(&numeric, F::LANE_STEP == 1).remainders()?;
        let sparse = attempt.is_some();
        let rows = attempt.map_or_else(|| numeric.remainders(&mut self.panels), Ok)?;
        self.keep(rows, monomials, || {
            (
                Step::Eliminate {
                    matrix,
                    echelon: false,
                    sparse,
                },
                None,
            )
        })
    }

    fn reduced_basis(&mut self) -> Result<Table<F::Elem>> {
        let descending = self
            .order
            .descending(&self.packing.unpack_all(&self.leads.packed_active()));
        let leads: Vec<u32> = descending
            .iter()
            .rev()
            .map(|&i| self.leads.active[i as usize])
            .collect();
        let tails = self.reduce_tails(
            leads
                .iter()
                .map(|&lead| self.leads.polynomials[lead as usize])
                .collect(),
            usize::MAX,
        )?;
        self.output(&tails.expect("there is no budget"), Some(&leads))
    }

    /// The table of the given tails, each under its lead if there are leads.
    fn output(&mut self, polynomials: &[u32], leads: Option<&[u32]>) -> Result<Table<F::Elem>> {
        (self.panels, self.spare_places) = Default::default();
        let (mut monomials, mut blocks) =
            self.store
                .numbered(polynomials, &self.packing, self.monitor)?;
        let lead_numbers: Vec<u32> = leads
            .iter()
            .copied()
            .flatten()
            .map(|&lead| monomials.intern(self.leads.get(lead)))
            .collect();
        let monomials = self.packing.unpack_all(monomials.keys());
        let descending = self.order.descending(&monomials);
        let mut position = vec![0; monomials.len()];
        descending
            .iter()
            .zip(0..)
            .for_each(|(&number, place)| position[number as usize] = place);
        blocks
            .iter_mut()
            .flatten()
            .for_each(|number| *number = position[*number as usize]);

        let work = 32
            * polynomials
                .iter()
                .map(|&polynomial| self.tails[polynomial as usize].len())
                .sum::<usize>();
        let field = self.field;
        let tails = &self.tails;
        let places = &self.store.places;
        let rows = self.monitor.map_if_large(
            work,
            polynomials.iter().enumerate().collect(),
            |(i, &polynomial)| {
                let place = places[polynomial as usize];
                let kept: Vec<bool> = tails[polynomial as usize]
                    .iter()
                    .map(|value| !field.is_zero(value))
                    .collect();
                let tail = blocks[place.block as usize][place.start as usize..]
                    .iter()
                    .zip(&kept);
                let mut row = Vec::with_capacity(kept.len() + 1);
                row.extend(lead_numbers.get(i).map(|&number| position[number as usize]));
                row.extend(tail.filter(|term| *term.1).map(|term| *term.0));
                Ok((row, (polynomial, kept)))
            },
        )?;
        let (columns, rows) = rows.into_iter().unzip();
        let output = Output {
            support: Arc::new(Support::compact(&monomials.select(descending), columns)),
            monic: leads.is_some(),
            rows,
        };
        let table = output.collect(self.field, std::mem::take(&mut self.tails));
        if let Some(program) = &mut self.program {
            program.output = Some(output);
        }
        Ok(table)
    }
}
