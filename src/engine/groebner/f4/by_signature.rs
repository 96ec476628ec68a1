//! The loop over signatures, which skips nearly all the rows that would reduce to zero.
//!
//! In a sparse system those rows are most of the work: they reach ten to a hundred times as many monomials as the
//! useful ones. But signatures forbid panels, and can force elements on the basis that it does not need. Both only
//! show by trying, so this loop goes first and gives up as soon as either does. It gets a second, more
//! [patient](Patience) try if the other loop turns out to be wasteful.

use super::divisors::Divisors;
use super::program::Step;
use super::run::Run;
use super::signatures::{Candidate, Signature, Signatures, Source};
use super::signed_matrix::SignedMatrix;
use super::store::Layout;
use super::symbolic::{Builder, Built};
use crate::engine::linalg::{Linear, kernels};
use crate::engine::poly::{Table, monomial};
use crate::engine::{Error, Result};

/// In fewer variables an element has so few pairs that there is little to skip.
const FEWEST_VARIABLES: usize = 5;
/// With more generators, most syzygies are not the trivial ones that signatures foresee.
const GENERATORS_PER_VARIABLE: usize = 2;
/// Panels win if each entry of a matrix is used more often than this.
const DENSITY: usize = 11;
/// With so many times the elements that the basis needs, it is bloated.
const NOTABLE_BLOAT: f64 = 1.45;
/// A matrix so many times as large as all before it comes from a generator of far higher degree. The other loop may
/// reduce that by elements which signatures forbid.
const STEEPEST_GROWTH: usize = 32;
/// So many rows, and multiply-adds, are too few to judge by.
const FEW_ROWS: usize = 12;
const FREE_WORK: usize = 4000;

/// When the loop gives up.
pub struct Patience {
    /// Needless elements come from falls in degree, which the other loop turns to its advantage.
    hopeless_bloat: f64,
    density_if_bloated: usize,
    syzygies_per_element: usize,
    /// The multiply-adds that each matrix may take, whatever its size.
    free_work: usize,
}

impl Patience {
    pub const AT_FIRST: Patience = Patience {
        hopeless_bloat: 2.75,
        density_if_bloated: 2,
        syzygies_per_element: 1,
        free_work: FREE_WORK,
    };
    /// For when the other loop has turned out to spend its time on rows that reduce to zero.
    pub const WHEN_LOPSIDED: Patience = Patience {
        hopeless_bloat: 3.1,
        density_if_bloated: 6,
        syzygies_per_element: 2,
        free_work: 1 << 22,
    };
}

impl<F: Linear> Run<'_, F> {
    /// The reduced basis of the first input, unless the loop over degrees is the better way.
    pub fn basis_by_signatures(&mut self, patience: &Patience) -> Result<Option<Table<F::Elem>>> {
        let Some(weights) = self.order.grading() else {
            return Ok(None);
        };
        let n = self.order.variables();
        if n < FEWEST_VARIABLES || self.inputs[0].len() > GENERATORS_PER_VARIABLE * n {
            return Ok(None);
        }
        let mut signatures = Signatures::new(self.order, weights);
        let support = &self.inputs[0].support;
        let polynomials = self.load_tails(0)?;
        let leads = support.rows.iter().map(|row| row.first());
        let mut generators: Vec<_> = leads.zip(polynomials).collect();
        generators.sort_by_key(|&(lead, _)| std::cmp::Reverse(lead));
        for ((lead, polynomial), index) in generators.into_iter().zip(0..) {
            if let Some(&lead) = lead {
                let monomial = support.monomials[lead as usize].to_vec();
                signatures.add_generator(Signature { monomial, index }, polynomial);
            }
        }

        let mut divisors = signatures.pair_up(&self.store.leads, self.monitor)?;
        let mut entries = FREE_WORK + support.monomials.len();
        while let Some(degree) = signatures.lowest_degree() {
            let candidates = signatures.take(degree, &self.store.leads, &divisors, self.monitor)?;
            if candidates.is_empty() {
                continue;
            }
            let budget = entries.saturating_mul(STEEPEST_GROWTH);
            let Some(built) = self.build_signed(&signatures, &candidates, &divisors, budget)?
            else {
                return Ok(None);
            };
            entries += built.entries;
            let columns = built.matrix.reducers.len();
            self.report(degree, candidates.len(), columns, signatures.waiting());
            if !self.reduce_signed(built, candidates, &mut signatures, patience)? {
                return Ok(None);
            }
            if self.store.leads.has_one() {
                break;
            }
            let useful = self.store.leads.active().count();
            let is_wasteful =
                signatures.syzygies() > patience.syzygies_per_element * useful + 2 * FEW_ROWS;
            if is_wasteful || self.is_bloated_beyond(patience.hopeless_bloat) {
                return Ok(None);
            }
            divisors = signatures.pair_up(&self.store.leads, self.monitor)?;
        }
        self.reduced_basis(usize::MAX)
    }

    /// Whether the elements are more than so many times those that the basis needs.
    fn is_bloated_beyond(&self, factor: f64) -> bool {
        let leads = &self.store.leads;
        leads.len() > (factor * leads.active().count() as f64) as usize + FEW_ROWS
    }

    /// `None` beyond `budget` entries, or if the monomials cannot be packed so that they compare as words.
    fn build_signed(
        &mut self,
        signatures: &Signatures,
        candidates: &[Candidate],
        divisors: &Divisors,
        budget: usize,
    ) -> Result<Option<Built<SignedMatrix>>> {
        let largest = signatures.largest_exponents(candidates);
        let mut products = Vec::new();
        loop {
            if !products.is_empty() || !self.store.packing.holds(&largest) {
                match self.store.widen(&products, &largest, self.monitor) {
                    Err(Error::ExponentOverflow) => return Ok(None),
                    result => result?,
                }
            }
            let packing = &self.store.packing;
            if !packing.is_ordered() {
                return Ok(None);
            }
            let packed = signatures.packed(candidates, packing);
            let places = std::mem::take(&mut self.spare_places);
            let mut builder = Builder::new(&self.store, divisors, places, self.monitor);
            match builder.gather_signed(candidates, &packed, budget) {
                Ok(true) => return builder.finish_signed(&packed).map(Some),
                Ok(false) => return Ok(None),
                Err(Error::ExponentOverflow) => products = builder.into_monomials(),
                Err(error) => return Err(error),
            }
        }
    }

    /// Adds the new elements and syzygies, unless the matrix is too dense to be reduced a row at a time.
    fn reduce_signed(
        &mut self,
        built: Built<SignedMatrix>,
        candidates: Vec<Candidate>,
        signatures: &mut Signatures,
        patience: &Patience,
    ) -> Result<bool> {
        let Built {
            matrix,
            monomials,
            entries,
        } = built;
        let density = match self.is_bloated_beyond(NOTABLE_BLOAT) {
            true => patience.density_if_bloated,
            false => DENSITY,
        };
        // A field with more lanes to a step has cheaper panels.
        let lanes = self.field.tiling().step.max(kernels::LANE_STEP);
        let allowance =
            entries + density * entries * kernels::LANE_STEP / lanes + patience.free_work;
        let (own, seen) = self.in_both(entries, |field, tails| {
            matrix.reduce(field, tails, allowance, self.monitor)
        })?;
        let Some(reduction) = own.filter(|_| !matches!(seen, Some(None))) else {
            return Ok(false);
        };
        let agreeing = seen
            .flatten()
            .filter(|seen| seen.is_useful == reduction.is_useful);
        let seen = agreeing.map(|seen| seen.rows);
        let leads: Vec<u32> = reduction.rows.iter().filter_map(|row| row.lead).collect();
        let layouts = reduction.rows.iter().map(Layout::alone).collect();
        let polynomials = self.keep(reduction.rows, seen, layouts, &monomials, || {
            let (matrix, numbers) = matrix.restricted(&reduction.is_useful, &reduction.is_used);
            (Step::Signed(matrix), Some(numbers))
        })?;
        self.spare_places = matrix.places;

        let mut new = leads.into_iter().zip(polynomials);
        let mut lead = vec![0; self.order.variables()];
        for (candidate, is_useful) in candidates.into_iter().zip(reduction.is_useful) {
            let mut signature = candidate.signature;
            let Some((column, polynomial)) = is_useful.then(|| new.next()).flatten() else {
                signatures.add_syzygy(&signature);
                continue;
            };
            let packing = &self.store.packing;
            packing.unpack_into(packing.at(&monomials, column as usize), &mut lead);
            // Nothing is made of a generator yet, so its remainder can take its place.
            if let Source::Generator(_) = candidate.source {
                signature.monomial.clone_from(&lead);
            }
            signatures.add_element(signature, &lead);
            self.store.push_lead(&lead, polynomial);
            if monomial::is_one(&lead) {
                break;
            }
        }
        Ok(true)
    }
}
