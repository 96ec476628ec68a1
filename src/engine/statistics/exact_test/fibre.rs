//! The constraints that all tables with the observed margins share.

use super::Contingency;
use crate::engine::arith::{AnyField, Rational, Scalar};
use crate::engine::cone::{self, Answer};
use crate::engine::matrix::Matrix;
use crate::engine::statistics::margins::levels;
use crate::engine::{Error, Monitor, Result};
use itertools::Itertools;

/// A fixed sum of cells.
pub struct Margin {
    /// Ascending, and all in the support.
    pub cells: Vec<usize>,
    /// Positive.
    pub sum: i64,
}

/// A facet of a decomposable model, with the axes that it shares with those before it. These lie in a single one.
pub struct Link {
    pub facet: Vec<usize>,
    pub separator: Vec<usize>,
}

/// A cell and what is added to it.
#[derive(Clone, Copy)]
pub struct Change {
    pub cell: usize,
    pub by: i64,
}

/// A difference of two tables with the same margins, without its zeros.
pub type Move = Vec<Change>;

pub struct Fibre<'a> {
    pub shape: &'a [usize],
    pub observed: &'a [i64],
    /// The cells, ascending, that are positive in some table of non-negative reals with these margins. Exactly these
    /// have a positive fitted count [Fienberg Rinaldo 2012]; all others are zero throughout the fibre.
    pub support: Vec<usize>,
    pub margins: Vec<Margin>,
    /// For each cell of the support, one margin from each facet; nothing for the other cells.
    pub margins_of: Vec<Vec<usize>>,
    /// How many facets lie in no other.
    pub facet_count: usize,
    pub decomposition: Option<Vec<Link>>,
}

impl<'a> Fibre<'a> {
    pub fn new(table: &'a Contingency, monitor: &Monitor) -> Result<Self> {
        debug_assert_eq!(table.counts.len(), table.shape.iter().product::<usize>());
        let facets = maximal(&table.facets);
        let mut fibre = Fibre {
            shape: &table.shape,
            observed: &table.counts,
            support: (0..table.counts.len()).collect(),
            margins: Vec::new(),
            margins_of: Vec::new(),
            facet_count: facets.len(),
            decomposition: decomposition(facets.clone()),
        };
        for facet in &facets {
            monitor.check()?;
            let sums = fibre.sums_by_cell(facet);
            fibre.support.retain(|&cell| sums[cell] > 0);
        }
        fibre.collect_margins(&facets);
        // In a decomposable model only an empty margin forces a zero.
        if fibre.decomposition.is_none() {
            let forced = fibre.forced_zeros(monitor)?;
            fibre.support.retain(|cell| !forced.contains(cell));
            fibre.collect_margins(&facets);
        }
        Ok(fibre)
    }

    /// For each cell, the sum of all that agree with it on `axes`.
    pub fn sums_by_cell(&self, axes: &[usize]) -> Vec<i64> {
        let levels = levels(self.shape, axes);
        let mut sums = vec![0; levels.len()];
        for (&level, count) in levels.iter().zip(self.observed) {
            sums[level] += count;
        }
        levels.iter().map(|&level| sums[level]).collect()
    }

    fn collect_margins(&mut self, facets: &[Vec<usize>]) {
        self.margins.clear();
        self.margins_of = vec![Vec::new(); self.observed.len()];
        for facet in facets {
            let levels = levels(self.shape, facet);
            let groups = self
                .support
                .iter()
                .copied()
                .into_group_map_by(|&cell| levels[cell]);
            for cells in groups.into_values().sorted() {
                for &cell in &cells {
                    self.margins_of[cell].push(self.margins.len());
                }
                let sum = cells.iter().map(|&cell| self.observed[cell]).sum();
                self.margins.push(Margin { cells, sum });
            }
        }
    }

    /// A basis of the changes to `cells` that keep every margin. Each is 1 at its last nonzero entry, where the others
    /// are zero.
    fn kernel(&self, cells: &[usize], monitor: &Monitor) -> Result<Vec<Vec<Rational>>> {
        monitor.admit(
            self.margins.len() as f64 * cells.len() as f64,
            "entries",
            32.0,
        )?;
        let row = |margin: usize| {
            let entry = |&cell: &usize| i64::from(self.margins_of[cell].contains(&margin)).into();
            cells.iter().map(entry).collect()
        };
        let rows = (0..self.margins.len()).map(row).collect();
        let kernel = Matrix::new(&AnyField::Rationals, cells.len(), rows).kernel(monitor)?;
        let numbers = |vector: &Vec<Scalar>| {
            vector
                .iter()
                .map(|entry| entry.expect_rational().clone())
                .collect()
        };
        Ok(kernel.iter().map(numbers).collect())
    }

    /// Moves that span all others over QQ. Each has coprime entries.
    pub fn directions(&self, monitor: &Monitor) -> Result<Vec<Move>> {
        let mut directions = Vec::new();
        for vector in self.kernel(&self.support, monitor)? {
            let (entries, _) = Rational::over_common_denominator(vector.iter());
            let mut direction = Move::new();
            for (&cell, entry) in self.support.iter().zip(entries) {
                let by = i32::try_from(entry).map_err(|_| {
                    Error::TooLarge("a move would have an entry beyond 2^31".into())
                })?;
                direction.extend((by != 0).then_some(Change {
                    cell,
                    by: by.into(),
                }));
            }
            directions.push(direction);
        }
        Ok(directions)
    }

    /// The empty cells that no change can raise without lowering another empty one.
    fn forced_zeros(&self, monitor: &Monitor) -> Result<Vec<usize>> {
        let (empty, filled): (Vec<usize>, Vec<usize>) = self
            .support
            .iter()
            .partition(|&&cell| self.observed[cell] == 0);
        if empty.is_empty() {
            return Ok(empty);
        }
        // With the filled cells first, a change is fixed on the empty ones by its values on some of those.
        let mut changes = self.kernel(&[&filled[..], &empty].concat(), monitor)?;
        changes.retain(|change| !change[filled.len()..].iter().all(Rational::is_zero));
        let form = |i: usize| {
            changes
                .iter()
                .map(|change| change[filled.len() + i].clone())
                .collect()
        };
        let forms: Vec<Vec<Rational>> = (0..empty.len()).map(form).collect();
        let mut unraised: Vec<usize> = (0..empty.len()).collect();
        loop {
            let total = |j: usize| {
                unraised
                    .iter()
                    .fold(Rational::ZERO, |sum, &i| &sum + &forms[i][j])
            };
            let objective: Vec<Rational> = (0..changes.len()).map(total).collect();
            match cone::maximise(&objective, &forms, monitor)? {
                Answer::Ray(ray) => unraised.retain(|&i| cone::value(&forms[i], &ray).is_zero()),
                Answer::Bounded(_) => return Ok(unraised.iter().map(|&i| empty[i]).collect()),
            }
        }
    }
}

fn is_subset(small: &[usize], large: &[usize]) -> bool {
    small.iter().all(|axis| large.contains(axis))
}

/// The facets that lie in no other. There is at least one, since the total is always fixed.
fn maximal(facets: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut kept: Vec<Vec<usize>> = vec![Vec::new()];
    for facet in facets {
        if !kept.iter().any(|other| is_subset(facet, other)) {
            kept.retain(|other| !is_subset(other, facet));
            kept.push(facet.clone());
        }
    }
    kept
}

/// The facets in an order with the running intersection property, if there is one. Any facet that meets the rest
/// within a single one may go last.
fn decomposition(mut facets: Vec<Vec<usize>>) -> Option<Vec<Link>> {
    let mut links = Vec::new();
    while !facets.is_empty() {
        let as_last = |i: usize| {
            let others = [&facets[..i], &facets[i + 1..]].concat();
            let mut separator = facets[i].clone();
            separator.retain(|axis| others.iter().any(|other| other.contains(axis)));
            let fits = others.is_empty() || others.iter().any(|other| is_subset(&separator, other));
            fits.then_some((i, separator))
        };
        let (last, separator) = (0..facets.len()).rev().find_map(as_last)?;
        let facet = facets.remove(last);
        links.push(Link { facet, separator });
    }
    links.reverse();
    Some(links)
}
