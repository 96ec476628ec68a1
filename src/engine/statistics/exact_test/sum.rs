//! The p-value as a sum over the whole fibre.

use super::fibre::{Fibre, Move};
use super::judge::{Judge, Score};
use super::line::{Line, Varying, first_where};
use crate::engine::{Monitor, Result};
use fastrand::Rng;
use std::ops::RangeInclusive;

/// A fibre with a larger support is not examined for being a line.
const MOST_CELLS_OF_A_LINE: usize = 256;
/// The logarithm of the share of a sum below which falling terms are dropped.
const NEGLIGIBLE: f64 = -50.0;
/// Setting a cell costs as much as looking at this many.
const WORK_PER_CELL: usize = 8;
/// Random descents for estimating the work of a listing [Knuth 1975].
const PROBES: usize = 16;
/// A listing is not begun if it seems to need this many times the work allowed.
const HOPELESS: f64 = 100.0;

/// A sum of positive numbers that are given by their logarithms: `scaled`·exp(`largest`).
struct LogSum {
    largest: f64,
    scaled: f64,
}

impl LogSum {
    const EMPTY: LogSum = LogSum {
        largest: f64::NEG_INFINITY,
        scaled: 0.0,
    };

    fn add(&mut self, logarithm: f64) {
        if logarithm > self.largest {
            self.scaled = self.scaled * (self.largest - logarithm).exp() + 1.0;
            self.largest = logarithm;
        } else {
            self.scaled += (logarithm - self.largest).exp();
        }
    }

    /// The logarithm of this sum's share of a larger one.
    fn share_of(&self, all: &LogSum) -> f64 {
        (self.largest - all.largest + (self.scaled / all.scaled).ln()).min(0.0)
    }
}

/// The logarithm of the p-value, unless finding it takes more than `work` looks at a cell.
pub fn log_p_value(
    fibre: &Fibre,
    judge: &Judge,
    work: usize,
    monitor: &Monitor,
) -> Result<Option<f64>> {
    if fibre.support.len() <= MOST_CELLS_OF_A_LINE.min(fibre.margins.len() + 1)
        && let [direction] = &fibre.directions(monitor)?[..]
    {
        return along_line(fibre, direction, judge, monitor).map(Some);
    }
    by_listing(fibre, judge, work, monitor)
}

/// The fibre is the line through the observed table, as for any 2 × 2 table. Every statistic is convex along it, so
/// the extreme tables are two tails, and the weights fall so fast that a few standard deviations of each are enough.
fn along_line(fibre: &Fibre, direction: &Move, judge: &Judge, monitor: &Monitor) -> Result<f64> {
    let cells: Vec<Varying> = direction
        .iter()
        .map(|change| Varying {
            count: fibre.observed[change.cell],
            slope: change.by,
        })
        .collect();
    let line = Line {
        cells: &cells,
        odds: 1.0,
    };
    let (low, high) = line.range().into_inner();
    let table_at = |t: i64| {
        let mut table = fibre.observed.to_vec();
        direction
            .iter()
            .for_each(|change| table[change.cell] += t * change.by);
        table
    };
    let is_extreme = |t: i64| {
        let table = table_at(t);
        judge.is_extreme(&table, judge.table_score(&table))
    };
    let add_outwards = |sum: &mut LogSum, start: i64, step: i64| -> Result<()> {
        let mut t = start;
        while (low..=high).contains(&t) {
            monitor.check()?;
            let log_weight = judge.table_score(&table_at(t)).log_weight;
            sum.add(log_weight);
            if log_weight < sum.largest + NEGLIGIBLE {
                break;
            }
            t += step;
        }
        Ok(())
    };

    // The milder tables, if there are any, lie next to the observed one on one side.
    let (side, reach) = if high > 0 && !is_extreme(1)? {
        (1, high)
    } else if low < 0 && !is_extreme(-1)? {
        (-1, -low)
    } else {
        return Ok(0.0);
    };
    let far_tail = side * first_where(1..=reach + 1, |distance| is_extreme(side * distance))?;
    let mut extreme = LogSum::EMPTY;
    add_outwards(&mut extreme, 0, -side)?;
    add_outwards(&mut extreme, far_tail, side)?;
    let mut all = LogSum::EMPTY;
    add_outwards(&mut all, line.mode(), 1)?;
    add_outwards(&mut all, line.mode() - 1, -1)?;
    Ok(extreme.share_of(&all))
}

/// A table that is being filled, cell by cell of the support.
struct Partial<'a> {
    fibre: &'a Fibre<'a>,
    table: Vec<i64>,
    /// What each margin still lacks.
    lacking: Vec<i64>,
    work: usize,
}

impl Partial<'_> {
    fn room(&self, cell: usize) -> i64 {
        let lacking = self.fibre.margins_of[cell]
            .iter()
            .map(|&margin| self.lacking[margin]);
        lacking.min().unwrap_or(0)
    }

    /// The counts for the next cell that leave no margin lacking more than its later cells can hold.
    fn choices(&mut self, cell: usize) -> RangeInclusive<i64> {
        let mut least = 0;
        for &margin in &self.fibre.margins_of[cell] {
            let mut uncovered = self.lacking[margin];
            for &later in self.fibre.margins[margin].cells.iter().rev() {
                if later == cell || uncovered <= least {
                    break;
                }
                uncovered -= self.room(later);
                self.work += self.fibre.facet_count;
            }
            least = least.max(uncovered);
        }
        least..=self.room(cell)
    }

    fn set(&mut self, cell: usize, count: i64) {
        for &margin in &self.fibre.margins_of[cell] {
            self.lacking[margin] -= count - self.table[cell];
        }
        self.table[cell] = count;
        self.work += WORK_PER_CELL;
    }

    /// An unbiased estimate of how many partial tables there are, from one random descent. The
    /// table is empty before and after.
    fn probe(&mut self, rng: &mut Rng) -> f64 {
        let mut width = 1.0;
        let mut total = 0.0;
        for &cell in &self.fibre.support {
            let choices = self.choices(cell);
            if choices.is_empty() || width == f64::INFINITY {
                break;
            }
            width *= (choices.end() - choices.start() + 1) as f64;
            total += width;
            self.set(cell, rng.i64(choices));
        }
        self.fibre
            .support
            .iter()
            .for_each(|&cell| self.set(cell, 0));
        total
    }
}

/// One level of the search through the fibre.
struct Branch {
    untried: RangeInclusive<i64>,
    /// Of the cells before this one.
    score: Score,
}

fn by_listing(fibre: &Fibre, judge: &Judge, work: usize, monitor: &Monitor) -> Result<Option<f64>> {
    let Some(&first) = fibre.support.first() else {
        return Ok(Some(0.0));
    };
    monitor.report(|| "listing the tables with these margins".into());
    let mut partial = Partial {
        fibre,
        table: vec![0; fibre.observed.len()],
        lacking: fibre.margins.iter().map(|margin| margin.sum).collect(),
        work: 0,
    };
    let mut rng = Rng::with_seed(0);
    let tables = (0..PROBES).map(|_| partial.probe(&mut rng)).sum::<f64>() / PROBES as f64;
    if tables * WORK_PER_CELL as f64 > HOPELESS * work as f64 {
        return Ok(None);
    }
    let mut extreme = LogSum::EMPTY;
    let mut all = LogSum::EMPTY;
    let mut branches = vec![Branch {
        untried: partial.choices(first),
        score: Score::default(),
    }];
    while let Some(depth) = branches.len().checked_sub(1) {
        monitor.check()?;
        if partial.work > work {
            return Ok(None);
        }
        let cell = fibre.support[depth];
        let Some(count) = branches[depth].untried.next() else {
            partial.set(cell, 0);
            branches.pop();
            continue;
        };
        partial.set(cell, count);
        let score = branches[depth].score + judge.cell_score(cell, count);
        if let Some(&next) = fibre.support.get(depth + 1) {
            let untried = partial.choices(next);
            branches.push(Branch { untried, score });
            continue;
        }
        debug_assert!(partial.lacking.iter().all(|&lacking| lacking == 0));
        all.add(score.log_weight);
        if judge.is_extreme(&partial.table, score)? {
            extreme.add(score.log_weight);
        }
    }
    Ok(Some(extreme.share_of(&all)))
}
