//! The fractions of a size that identify the most models, or the fewest.
//!
//! If there are too many to count the models of each, a few good ones are sought by exchanging one run at a time.

use super::models::{ModelSearch, search_size};
use super::{FEW, MOST_CASES, admit, subset_count};
use crate::engine::points::PointSet;
use crate::engine::{Monitor, Result};
use fastrand::Rng;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

/// Seeking a few good fractions visits about this many partial models.
const EFFORT: f64 = 1e6;
/// So many searches run side by side, each from its own random fraction.
const CLIMBERS: usize = 8;
/// Each tries at least this many fractions, however long one takes.
const FEWEST_ROUNDS: usize = 4;
/// A search starts afresh after this many exchanges for each run have gained nothing.
const PATIENCE: usize = 40;

#[derive(Clone, Copy, PartialEq)]
pub enum Goal {
    MostModels,
    FewestModels,
}

impl Goal {
    /// Lower is better.
    fn cost(self, models: usize) -> i64 {
        match self {
            Goal::MostModels => -(models as i64),
            Goal::FewestModels => models as i64,
        }
    }
}

pub struct RankedFraction {
    pub fraction: PointSet,
    pub models: usize,
}

pub struct Ranking {
    /// The best first.
    pub fractions: Vec<RankedFraction>,
    /// Set unless they are proved to be the best of all.
    pub doubt: Option<Doubt>,
    /// Whether these are only a [`FEW`], although all were asked for.
    pub is_cut_short: bool,
}

pub struct Doubt {
    pub tried: usize,
    /// A number of models that no fraction can beat.
    pub bound: usize,
}

/// Ascending positions in the design.
type Runs = Vec<usize>;

struct Search<'a> {
    design: &'a PointSet,
    size: usize,
    goal: Goal,
    monitor: &'a Monitor,
    /// The number of models of each fraction tried.
    counts: FxHashMap<Runs, usize>,
}

/// One line of exchanges.
struct Climber {
    runs: Runs,
    cost: i64,
    /// The exchanges since the last gain.
    idle: usize,
}

impl Search<'_> {
    fn count(&mut self, fractions: impl Iterator<Item = Runs>) -> Result<()> {
        let new = fractions
            .filter(|runs| !self.counts.contains_key(runs))
            .collect();
        let counted = self.monitor.map(new, |runs: Runs| {
            let fraction = self.design.select(runs.iter().copied());
            Ok((
                runs,
                ModelSearch::new(&fraction, self.size, self.monitor).count()?,
            ))
        })?;
        self.counts.extend(counted);
        self.monitor
            .report(|| format!("{} fractions tried", self.counts.len()));
        Ok(())
    }

    /// `kept`, filled up with random runs.
    fn completed(&self, mut kept: Runs, rng: &mut Rng) -> Runs {
        while kept.len() < self.size {
            let run = rng.u64(..self.design.len() as u64) as usize;
            if let Err(place) = kept.binary_search(&run) {
                kept.insert(place, run);
            }
        }
        kept
    }

    fn proposal(&self, climber: &Climber, rng: &mut Rng) -> Runs {
        let mut kept = climber.runs.clone();
        if !kept.is_empty() {
            kept.remove(rng.u64(..kept.len() as u64) as usize);
        }
        self.completed(kept, rng)
    }

    /// Stops early, and says so, once `limit` fractions reach the bound.
    fn climb(&mut self, rounds: usize, limit: usize, bound: usize) -> Result<bool> {
        let start = || Climber {
            runs: Vec::new(),
            cost: i64::MAX,
            idle: 0,
        };
        let mut climbers: Vec<Climber> = (0..CLIMBERS).map(|_| start()).collect();
        let mut rng = Rng::with_seed(0);
        let mut optimal = FxHashSet::default();
        for _ in 0..rounds {
            let proposals: Vec<Runs> = climbers
                .iter()
                .map(|climber| self.proposal(climber, &mut rng))
                .collect();
            self.count(proposals.iter().cloned())?;
            for (climber, runs) in climbers.iter_mut().zip(proposals) {
                let models = self.counts[&runs];
                if models == bound {
                    optimal.insert(runs.clone());
                }
                let cost = self.goal.cost(models);
                let idle = if cost < climber.cost {
                    0
                } else {
                    climber.idle + 1
                };
                if idle > PATIENCE * self.size {
                    *climber = start();
                } else if cost <= climber.cost {
                    *climber = Climber { runs, cost, idle };
                } else {
                    climber.idle = idle;
                }
            }
            if optimal.len() >= limit {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn best(&self, limit: usize) -> Vec<RankedFraction> {
        let ranked = self
            .counts
            .iter()
            .sorted_by_key(|&(runs, &models)| (self.goal.cost(models), runs));
        let entry = |(runs, &models): (&Runs, &usize)| RankedFraction {
            fraction: self.design.select(runs.iter().copied()),
            models,
        };
        ranked.take(limit).map(entry).collect()
    }
}

/// Every fraction of the given size with the number of models that it identifies, or `limit` good ones.
pub fn ranked_fractions(
    design: &PointSet,
    size: usize,
    goal: Goal,
    limit: Option<usize>,
    monitor: &Monitor,
) -> Result<Ranking> {
    let mut search = Search {
        design,
        size,
        goal,
        monitor,
        counts: FxHashMap::default(),
    };
    let subsets = subset_count(design.len(), size);
    if subsets == 0.0 {
        return Ok(Ranking {
            fractions: Vec::new(),
            doubt: None,
            is_cut_short: false,
        });
    }
    let sample = design.select(search.completed(Vec::new(), &mut Rng::with_seed(0)));
    let cases_each = search_size(&sample, monitor)?.max(1.0);
    let is_cut_short = limit.is_none() && subsets * cases_each > MOST_CASES;
    let limit = if is_cut_short { Some(FEW) } else { limit };
    let mut doubt = None;
    match limit {
        Some(limit) if subsets * cases_each > EFFORT && subsets > limit as f64 => {
            let tries = (EFFORT / cases_each)
                .max((CLIMBERS * FEWEST_ROUNDS) as f64)
                .max(2.0 * limit as f64);
            admit(tries * cases_each, "partial models")?;
            let bound = match goal {
                Goal::MostModels => ModelSearch::new(design, size, monitor).count()?,
                Goal::FewestModels => 1,
            };
            if !search.climb((tries as usize).div_ceil(CLIMBERS), limit, bound)? {
                let tried = search.counts.len();
                doubt = Some(Doubt { tried, bound });
            }
        }
        _ => {
            admit(subsets * cases_each, "partial models")?;
            for batch in &(0..design.len()).combinations(size).chunks(1024) {
                search.count(batch)?;
            }
        }
    }
    let fractions = search.best(limit.unwrap_or(usize::MAX));
    Ok(Ranking {
        fractions,
        doubt,
        is_cut_short,
    })
}
