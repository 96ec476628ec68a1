//! Symbolic preprocessing: finds a reducer for every monomial that the rows can reach.
//!
//! Nearly every product of a multiplier and a monomial is a column already. So the products are looked up in batches,
//! by all threads, and only the few that are missing are then entered by one.

use super::divisors::{Divisors, Finder};
use super::interner::{ABSENT, Interner, append_products};
use super::matrix::{Matrix, Row};
use super::pairs::Pair;
use super::signatures::{Candidate, PackedSignatures, Source};
use super::signed_matrix::{Reducer, SignedMatrix, Tail, Target};
use super::store::Store;
use crate::engine::{Error, Monitor, Result};
use itertools::Itertools;
use std::cmp::Reverse;
use std::ops::Range;

/// The products in one batch.
const BATCH: usize = 1 << 17;
/// The products of so many places stay in the nearest cache.
const RUN: u32 = 512;
/// The keys of so many groups stay in the cache.
const FEW_GROUPS: usize = 1 << 13;
/// Signed targets are taken in so many stages.
const STAGES: usize = 16;
/// What a lookup costs, in multiply-adds.
const LOOKUP_COST: usize = 64;
/// What it costs to give a place its final column.
const RENUMBERING_COST: usize = 8;

/// What a matrix is to reduce.
#[derive(Clone, Copy)]
pub struct Targets<'a> {
    /// Stored polynomials, without their leads.
    pub tails: &'a [u32],
    pub pairs: &'a [Pair],
}

/// A matrix, and the packed monomials of the columns that its remainders can have.
pub struct Built<M> {
    pub matrix: M,
    pub monomials: Vec<u64>,
    pub entries: usize,
}

/// A monomial times a block. It has a place for each monomial of the block's support.
struct Group {
    block: u32,
    /// The places that some row reaches. They run to the group's end.
    reached: Range<u32>,
}

/// Some places of a group.
#[derive(Clone)]
struct Part {
    group: u32,
    places: Range<u32>,
}

/// Places whose products are no columns yet.
#[derive(Default)]
struct Missing {
    places: Vec<u32>,
    products: Vec<u64>,
}

/// Cuts parts into runs whose places follow each other. Short parts are then looked up together.
fn runs(parts: &[Part]) -> impl Iterator<Item = &[Part]> {
    parts.chunk_by(|a, b| {
        a.places.end == b.places.start && a.places.start / RUN == b.places.start / RUN
    })
}

/// Until [`finish`](Builder::finish), columns are numbered as they were met.
pub struct Builder<'a> {
    store: &'a Store,
    finder: Finder<'a>,
    monitor: &'a Monitor,
    columns: Interner,
    groups: Vec<Group>,
    multipliers: Vec<u64>,
    /// The groups that several rows may use. A key is a multiplier and then a block.
    shared_keys: Interner,
    shared_groups: Vec<u32>,
    /// The column of each place.
    places: Vec<u32>,
    /// What is still to be filled in, and its total length.
    unfilled: Vec<Part>,
    backlog: usize,
    /// For each column, the row that leads there.
    reducers: Vec<Option<Row>>,
    /// The columns whose reducers have been sought.
    closed: usize,
    targets: Vec<Row>,
    key: Vec<u64>,
    entries: usize,
}

impl<'a> Builder<'a> {
    /// `places` is only there for its memory: fresh pages cost as much as the lookups that fill them.
    pub fn new(
        store: &'a Store,
        divisors: &'a Divisors,
        mut places: Vec<u32>,
        monitor: &'a Monitor,
    ) -> Self {
        let words = store.packing.words;
        places.clear();
        Builder {
            store,
            finder: divisors.finder(&store.packing),
            monitor,
            columns: Interner::new(words),
            groups: Vec::new(),
            multipliers: Vec::new(),
            shared_keys: Interner::new(words + 1),
            shared_groups: Vec::new(),
            places,
            unfilled: Vec::new(),
            backlog: 0,
            reducers: Vec::new(),
            closed: 0,
            targets: Vec::new(),
            key: vec![0; words + 1],
            entries: 0,
        }
    }

    /// Adds the targets and all the reducers that they need, and tells whether that stayed within `budget` entries.
    pub fn gather(&mut self, targets: Targets, budget: usize) -> Result<bool> {
        self.add_pairs(targets.pairs)?;
        for &polynomial in targets.tails {
            self.add_tail(polynomial)?;
        }
        self.close(budget, None)
    }

    /// Adds targets that ascend by signature, and the reducers that they may use, within `budget` entries.
    pub fn gather_signed(
        &mut self,
        candidates: &[Candidate],
        signatures: &PackedSignatures,
        budget: usize,
    ) -> Result<bool> {
        // From the highest down, so that each column is met first by the targets that may reduce the most.
        let share = candidates.len().div_ceil(STAGES);
        let mut packed = Vec::new();
        for (number, stage) in candidates.chunks(share).enumerate().rev() {
            for candidate in stage.iter().rev() {
                match candidate.source {
                    Source::Generator(polynomial) => self.add_tail(polynomial)?,
                    Source::Multiple { element, ref lead } => {
                        packed.clear();
                        self.store.packing.pack_into(lead, &mut packed);
                        let column = self.columns.intern(&packed);
                        self.divide(column, element);
                        let row = self.multiple(element, column)?;
                        self.targets.push(row);
                    }
                }
            }
            let highest = number * share + stage.len() - 1;
            if !self.close(budget, Some((signatures, highest)))? {
                return Ok(false);
            }
        }
        self.targets.reverse();
        Ok(true)
    }

    fn add_tail(&mut self, polynomial: u32) -> Result<()> {
        self.key.fill(0);
        let row = self.row(polynomial, None)?;
        self.targets.push(row);
        Ok(())
    }

    /// After an overflow, the monomials that the packing has to hold.
    pub fn into_monomials(self) -> Vec<u64> {
        self.columns.into_keys()
    }

    /// Adds both halves of each pair. For each lcm, the oldest half reduces the others.
    fn add_pairs(&mut self, pairs: &[Pair]) -> Result<()> {
        let mut halves = Vec::with_capacity(2 * pairs.len());
        let lcms = self.store.packed_lcms(pairs);
        for (pair, lcm) in pairs.iter().zip(lcms.chunks(self.store.packing.words)) {
            let column = self.columns.intern(lcm);
            halves.extend([(column, pair.older), (column, pair.newer)]);
        }
        halves.sort_unstable();
        halves.dedup();
        self.reducers.resize(self.columns.len(), None);
        for (column, lead) in halves {
            self.divide(column, lead);
            let row = self.multiple(lead, column)?;
            match &mut self.reducers[column as usize] {
                Some(_) => self.targets.push(row),
                vacant => *vacant = Some(row),
            }
        }
        Ok(())
    }

    /// Puts a column's monomial over a lead at the start of `key`.
    #[inline]
    fn divide(&mut self, column: u32, lead: u32) {
        let m = self.store.packing.at(self.columns.keys(), column as usize);
        let divisor = self.store.packed_lead(lead);
        for ((word, m), divisor) in self.key.iter_mut().zip(m).zip(divisor) {
            *word = m - divisor;
        }
    }

    /// The multiple of a basis element that leads at `column`, after [`divide`](Self::divide).
    fn multiple(&mut self, lead: u32, column: u32) -> Result<Row> {
        self.row(self.store.elements[lead as usize], Some(column))
    }

    /// The polynomial times the monomial at the start of `key`.
    fn row(&mut self, polynomial: u32, lead: Option<u32>) -> Result<Row> {
        let place = self.store.places[polynomial as usize];
        let length = self.length_of(place.block);
        let group = self.group(place.block)?;
        let reached = &mut self.groups[group as usize].reached;
        let start = reached.end - length as u32 + place.start;
        self.entries += (reached.end - start) as usize + 1;
        if start < reached.start {
            let places = start..reached.start;
            reached.start = start;
            self.backlog += places.len();
            self.unfilled.push(Part { group, places });
        }
        // While there are few columns, most products are new, and short batches find them sooner.
        if self.backlog > BATCH.min(4 * self.columns.len()) {
            self.fill()?;
        }
        Ok(Row {
            polynomial,
            lead,
            group,
            start,
        })
    }

    fn length_of(&self, block: u32) -> usize {
        self.store.blocks[block as usize].length
    }

    /// The group of a block times the monomial at the start of `key`.
    fn group(&mut self, block: u32) -> Result<u32> {
        let words = self.store.packing.words;
        let group = self.groups.len() as u32;
        if self.store.blocks[block as usize].is_shared {
            self.key[words] = block.into();
            let shared = self.shared_keys.intern(&self.key);
            if let Some(&known) = self.shared_groups.get(shared as usize) {
                return Ok(known);
            }
            self.shared_groups.push(group);
        }
        let start = self.groups.last().map_or(0, |last| last.reached.end);
        let end = u32::try_from(start as usize + self.length_of(block))
            .map_err(|_| Error::TooLarge("a matrix with more than 2^32 places".into()))?;
        self.multipliers.extend_from_slice(&self.key[..words]);
        self.groups.push(Group {
            block,
            reached: end..end,
        });
        Ok(group)
    }

    /// The monomials whose products with the group's multiplier belong in a part.
    fn monomials_of(&self, part: &Part) -> &'a [u64] {
        let words = self.store.packing.words;
        let group = &self.groups[part.group as usize];
        let support = &self.store.blocks[group.block as usize].support;
        let from_end = (group.reached.end - part.places.start) as usize;
        &support[support.len() - from_end * words..][..part.places.len() * words]
    }

    /// Replaces `products` by those of a run of parts, and returns their places.
    fn multiply(&self, run: &[Part], products: &mut Vec<u64>) -> Range<usize> {
        products.clear();
        for part in run {
            let multiplier = self
                .store
                .packing
                .at(&self.multipliers, part.group as usize);
            append_products(multiplier, self.monomials_of(part), products);
        }
        run[0].places.start as usize..run[run.len() - 1].places.end as usize
    }

    fn fill(&mut self) -> Result<()> {
        let packing = &self.store.packing;
        let end = self.groups.last().map_or(0, |last| last.reached.end);
        self.places.resize(end as usize, ABSENT);
        let mut unfilled = std::mem::take(&mut self.unfilled);
        let work = LOOKUP_COST * std::mem::take(&mut self.backlog);
        let known = self.columns.keys().len();
        if self.monitor.threads_for(work) > 1 {
            let mut numbers = Vec::new();
            for Missing { places, products } in self.look_up(&mut unfilled)? {
                numbers.resize(places.len(), ABSENT);
                self.columns.intern_all(&products, &mut numbers);
                for (place, &number) in places.into_iter().zip(&numbers) {
                    self.places[place as usize] = number;
                }
            }
        } else {
            let mut products = Vec::new();
            for run in runs(&unfilled) {
                let places = self.multiply(run, &mut products);
                self.columns.intern_all(&products, &mut self.places[places]);
            }
        }
        unfilled.clear();
        self.unfilled = unfilled;
        packing.check(&self.columns.keys()[known..])?;
        self.monitor.check()
    }

    /// Fills in, on all threads, the places whose products are columns already.
    fn look_up(&mut self, parts: &mut [Part]) -> Result<Vec<Missing>> {
        parts.sort_by_key(|part| part.places.start);
        let packing = &self.store.packing;
        let mut places = std::mem::take(&mut self.places);
        let mut rest = &mut places[..];
        let mut tasks = Vec::new();
        let share = parts.len().div_ceil(8 * self.monitor.threads());
        for task in parts.chunks(share).rev() {
            let own = rest.split_off_mut(task[0].places.start as usize..);
            tasks.extend(own.map(|places| (task, places)));
        }
        tasks.reverse();
        let missing = self.monitor.map(tasks, |(task, places)| {
            let mut missing = Missing::default();
            let mut products = Vec::new();
            let first = task[0].places.start as usize;
            for run in runs(task) {
                let own = self.multiply(run, &mut products);
                let numbers = &mut places[own.start - first..own.end - first];
                self.columns.find_all(&products, numbers);
                for i in numbers.iter().positions(|&number| number == ABSENT) {
                    missing.places.push((own.start + i) as u32);
                    missing
                        .products
                        .extend(packing.at(&products, i).iter().copied());
                }
            }
            Ok(missing)
        })?;
        self.places = places;
        Ok(missing)
    }

    /// Adds reducers until no column lacks one, and tells whether that stayed within `budget` entries. If there are
    /// signatures, reducers must lie below the target of the given number.
    fn close(
        &mut self,
        budget: usize,
        ceiling: Option<(&PackedSignatures, usize)>,
    ) -> Result<bool> {
        let packing = &self.store.packing;
        self.fill()?;
        while self.closed < self.columns.len() {
            let fresh = &self.columns.keys()[self.closed * packing.words..];
            let divisors = self.finder.of_each(fresh, self.monitor)?;
            self.reducers.resize(self.columns.len(), None);
            for divisors in divisors.chunks(RUN as usize) {
                self.foresee_groups(divisors);
                for (&divisor, column) in divisors.iter().zip(self.closed as u32..) {
                    let (None, Some(lead)) = (self.reducers[column as usize], divisor) else {
                        continue;
                    };
                    if self.entries > budget {
                        return Ok(false);
                    }
                    self.divide(column, lead);
                    let is_low = |(signatures, target): (&PackedSignatures, usize)| {
                        signatures.may_reduce(packing, &self.key, lead, target)
                    };
                    if ceiling.is_none_or(is_low) {
                        self.reducers[column as usize] = Some(self.multiple(lead, column)?);
                    }
                }
                self.closed += divisors.len();
            }
            self.fill()?;
        }
        Ok(self.entries <= budget)
    }

    /// Looks up the groups that the next columns will need, only to bring them into the cache: the misses overlap.
    fn foresee_groups(&mut self, divisors: &[Option<u32>]) {
        if self.shared_groups.len() < FEW_GROUPS {
            return;
        }
        let store = self.store;
        let mut keys = Vec::with_capacity(divisors.len() * self.key.len());
        for (&divisor, column) in divisors.iter().zip(self.closed as u32..) {
            let Some(lead) = divisor else { continue };
            let block = store.places[store.elements[lead as usize] as usize].block;
            if store.blocks[block as usize].is_shared {
                self.divide(column, lead);
                self.key[store.packing.words] = block.into();
                keys.extend(self.key.iter().copied());
            }
        }
        let mut numbers = vec![ABSENT; keys.len() / self.key.len()];
        self.shared_keys.find_all(&keys, &mut numbers);
        std::hint::black_box(numbers);
    }

    /// Takes the monomials of the columns, and frees the tables.
    fn take_monomials(&mut self) -> Vec<u64> {
        self.shared_keys = Interner::new(1);
        std::mem::replace(&mut self.columns, Interner::new(1)).into_keys()
    }

    /// Numbers the columns in the given order, in all places. Returns each column's new number.
    fn renumber(&mut self, columns: &[u32]) -> Result<Vec<u32>> {
        let mut numbers = vec![0; columns.len()];
        for (&column, number) in columns.iter().zip(0..) {
            numbers[column as usize] = number;
        }
        let work = RENUMBERING_COST * self.places.len();
        let batches = self.places.chunks_mut(BATCH).collect();
        self.monitor.map_if_large(work, batches, |places| {
            // Places that no row reaches are absent, and stay so.
            for column in places {
                *column = numbers.get(*column as usize).copied().unwrap_or(ABSENT);
            }
            Ok(())
        })?;
        Ok(numbers)
    }

    pub fn finish_signed(mut self, signatures: &PackedSignatures) -> Result<Built<SignedMatrix>> {
        let packing = &self.store.packing;
        let keys = self.take_monomials();
        let descending = packing.descending(&keys, self.monitor)?;
        let numbers = self.renumber(&descending)?;
        let tail = |row: &Row| Tail {
            polynomial: row.polynomial,
            start: row.start,
            end: self.groups[row.group as usize].reached.end,
        };
        let mut reducers = vec![Reducer::NONE; numbers.len()];
        for (row, &number) in self.reducers.iter().zip(&numbers) {
            if let Some(row) = row {
                let multiplier = packing.at(&self.multipliers, row.group as usize);
                // The polynomials that are no generators are the elements, in their order.
                let element = row.polynomial - self.store.elements[0];
                reducers[number as usize] = Reducer {
                    tail: tail(row),
                    first_user: signatures.first_user(packing, multiplier, element),
                };
            }
        }
        let target = |row: &Row| Target {
            lead: row.lead.map(|lead| numbers[lead as usize]),
            tail: tail(row),
        };
        let matrix = SignedMatrix {
            targets: self.targets.iter().map(target).collect(),
            places: self.places,
            reducers,
        };
        Ok(Built {
            matrix,
            monomials: packing.select(&keys, &descending),
            entries: self.entries,
        })
    }

    pub fn finish(mut self) -> Result<Built<Matrix>> {
        let packing = &self.store.packing;
        let keys = self.take_monomials();
        let descending = packing.descending(&keys, self.monitor)?;
        let is_free = |column: &u32| self.reducers[*column as usize].is_none();
        let (free, led): (Vec<u32>, Vec<u32>) = descending.into_iter().partition(is_free);
        let numbers = self.renumber(&[&free[..], &led].concat())?;
        let renumber = |row: Row| Row {
            lead: row.lead.map(|lead| numbers[lead as usize]),
            ..row
        };
        let reducers = led.iter().filter_map(|&led| self.reducers[led as usize]);
        let reducers = reducers.map(renumber).collect();
        let mut targets: Vec<Row> = self.targets.into_iter().map(renumber).collect();
        targets.sort_by_key(|row| row.lead.map(Reverse));
        let ends = self.groups.iter().map(|group| group.reached.end).collect();
        Ok(Built {
            matrix: Matrix::new(free.len(), self.places, ends, reducers, targets),
            monomials: packing.select(&keys, &free),
            entries: self.entries,
        })
    }
}
