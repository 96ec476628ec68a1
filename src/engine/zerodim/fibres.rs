//! The fibres of a projection, and splitting by their sizes [Gao Rodrigues Stroomer 2003].
//!
//! Conjugate solutions have fibres of one size. So the solutions are split into their `orbits`,
//! which are then projected, grouped and counted as single points would be.

use super::components::sorted;
use super::orbits::{Orbits, Projection};
use super::radical::radical;
use crate::engine::ideal::Ideal;
use crate::engine::poly::{Order, Polynomial, Polynomials, monomial};
use crate::engine::{Error, Monitor, Result};
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// The fibres of one size.
pub struct Fibre {
    pub size: usize,
    /// How many projected points have exactly that many points above them.
    pub count: usize,
    /// The ideal of those projected points; its generators are free of the dropped variables.
    pub base: Ideal,
    /// The same for the projected points with that many or more.
    pub at_least: Ideal,
    /// The points above the base.
    pub ideal: Ideal,
}

/// The fibres of the projection that drops some variables, largest first. Points count once.
pub fn fibres(ideal: &Ideal, dropped: &[usize], monitor: &Monitor) -> Result<Vec<Fibre>> {
    let dropped: Vec<usize> = dropped.iter().copied().sorted().dedup().collect();
    let fibres = find_fibres(ideal, &dropped, monitor)?;
    let ideals = |fibres: &[Fibre]| {
        let three = |fibre: &Fibre| {
            [
                fibre.base.clone(),
                fibre.at_least.clone(),
                fibre.ideal.clone(),
            ]
        };
        fibres.iter().flat_map(three).collect()
    };
    let again = move |operands: &[Ideal], monitor: &Monitor| {
        Ok(ideals(&find_fibres(&operands[0], &dropped, monitor)?))
    };
    let noted = Ideal::note_derivation(std::slice::from_ref(ideal), ideals(&fibres), again);
    let with_noted = |(fibre, (base, at_least, ideal))| Fibre {
        base,
        at_least,
        ideal,
        ..fibre
    };
    Ok(fibres
        .into_iter()
        .zip(noted.into_iter().tuples())
        .map(with_noted)
        .collect())
}

fn find_fibres(ideal: &Ideal, dropped: &[usize], monitor: &Monitor) -> Result<Vec<Fibre>> {
    let order = ideal.ring().order();
    let radical = radical(ideal, monitor)?;
    let orbits = Orbits::new(&radical, monitor)?;
    let Projection { targets, images } = orbits.without(dropped, monitor)?;
    let image_sizes = images.sizes(monitor)?;
    let mut above = vec![0; image_sizes.len()];
    for (&target, size) in targets.iter().zip(orbits.sizes(monitor)?) {
        above[target] += size / image_sizes[target];
    }
    let sizes: Vec<usize> = above.iter().copied().sorted().dedup().collect();
    let projected = |chosen: &[usize]| {
        without_variables(&images.ideal(chosen, order, monitor)?, dropped, monitor)
    };
    let mut fibres: Vec<Fibre> = Vec::new();
    for &size in sizes.iter().rev() {
        let exactly: Vec<usize> = above.iter().positions(|&own| own == size).collect();
        let at_least: Vec<usize> = above.iter().positions(|&own| own >= size).collect();
        let members: Vec<usize> = targets
            .iter()
            .positions(|&target| above[target] == size)
            .collect();
        let base = projected(&exactly)?;
        fibres.push(Fibre {
            size,
            count: exactly.iter().map(|&image| image_sizes[image]).sum(),
            at_least: if fibres.is_empty() {
                base.clone()
            } else {
                projected(&at_least)?
            },
            base,
            ideal: if sizes.len() == 1 {
                radical.clone()
            } else {
                orbits.ideal(&members, order, monitor)?
            },
        });
    }
    Ok(fibres)
}

/// The ideal of a basis without those of its elements that are dropped variables.
fn without_variables(ideal: &Ideal, dropped: &[usize], monitor: &Monitor) -> Result<Ideal> {
    let ring = ideal.ring();
    let is_kept = |g: &Polynomial| {
        g.as_variable()
            .is_none_or(|variable| !dropped.contains(&variable))
    };
    let kept: Vec<Polynomial> = ideal
        .basis(ring.order(), monitor)?
        .iter()
        .filter(is_kept)
        .collect();
    Ok(Ideal::from_basis(Polynomials::new(
        ring,
        ring.order(),
        &kept,
    )))
}

/// Splits the radical until every piece is triangular for a lex order.
pub fn decompose_by_fibres(ideal: &Ideal, order: &Order, monitor: &Monitor) -> Result<Vec<Ideal>> {
    let order = order.clone();
    Ideal::derive_all(&[ideal], monitor, move |operands, monitor| {
        let ideal = radical(&operands[0], monitor)?;
        let pieces = match Tower::new(&ideal, &order, monitor)? {
            Some(tower) => {
                let (triangular, _) = tower.split();
                triangular
                    .iter()
                    .map(|members| tower.orbits.ideal(members, &order, monitor))
                    .try_collect()?
            }
            None if ideal.is_unit(monitor)? => Vec::new(),
            None => vec![ideal.clone()],
        };
        let with_basis = |piece: Ideal| match ideal.points() {
            Some(_) => Ok(piece),
            None => piece.basis(&order, monitor).map(Ideal::from_basis),
        };
        sorted(
            pieces.into_iter().map(with_basis).try_collect()?,
            &order,
            monitor,
        )
    })
}

/// One step of [`decompose_by_fibres`]: a set of solutions fell into pieces, one for each size of
/// the fibres of `variable`.
pub struct FibreSplit<Set> {
    pub whole: Set,
    pub variable: usize,
    /// With their sizes, descending.
    pub pieces: Vec<(usize, Set)>,
}

/// The steps that [`decompose_by_fibres`] takes for a radical ideal.
pub fn fibre_splits(
    ideal: &Ideal,
    order: &Order,
    monitor: &Monitor,
) -> Result<Vec<FibreSplit<Ideal>>> {
    let Some(tower) = Tower::new(ideal, order, monitor)? else {
        return Ok(Vec::new());
    };
    let ideal_of = |members: &[usize]| tower.orbits.ideal(members, order, monitor);
    let with_ideals = |split: FibreSplit<Vec<usize>>| {
        let pieces = split
            .pieces
            .iter()
            .map(|(size, members)| Ok((*size, ideal_of(members)?)));
        Ok(FibreSplit {
            whole: ideal_of(&split.whole)?,
            variable: split.variable,
            pieces: pieces.collect::<Result<_>>()?,
        })
    };
    let (_, splits) = tower.split();
    splits.into_iter().map(with_ideals).collect()
}

/// Orbits, with their projections onto fewer and fewer of the smallest variables.
struct Tower {
    orbits: Orbits,
    /// Smallest variable first.
    levels: Vec<Level>,
}

/// The projection that drops a variable, once all larger ones are gone.
struct Level {
    variable: usize,
    /// For each orbit, the number of its image before this variable is dropped, and after.
    upper: Vec<usize>,
    lower: Vec<usize>,
    /// The sizes of those images.
    upper_sizes: Vec<usize>,
    lower_sizes: Vec<usize>,
}

impl Tower {
    /// `None` if the radical ideal is triangular already, or the unit ideal.
    fn new(ideal: &Ideal, order: &Order, monitor: &Monitor) -> Result<Option<Self>> {
        let Some(ranking) = order.lex_ranking() else {
            return Err(Error::with_hint(
                "splitting by fibres needs a lex order",
                "pass one, as in order=lex",
            ));
        };
        let leads = ideal.leads(order, monitor)?;
        if leads.len() == ranking.len() || leads.iter().any(monomial::is_one) {
            return Ok(None);
        }
        let orbits = Orbits::new(ideal, monitor)?;
        let mut upper_sizes = orbits.sizes(monitor)?;
        let mut upper: Vec<usize> = (0..upper_sizes.len()).collect();
        let mut projected: Option<Orbits> = None;
        let mut levels = Vec::new();
        for variable in ranking {
            let Projection { targets, images } = projected
                .as_ref()
                .unwrap_or(&orbits)
                .without(&[variable], monitor)?;
            let lower: Vec<usize> = upper.iter().map(|&image| targets[image]).collect();
            let lower_sizes = images.sizes(monitor)?;
            levels.push(Level {
                variable,
                upper,
                lower: lower.clone(),
                upper_sizes,
                lower_sizes: lower_sizes.clone(),
            });
            upper = lower;
            upper_sizes = lower_sizes;
            projected = Some(images);
        }
        levels.reverse();
        Ok(Some(Tower { orbits, levels }))
    }

    /// The triangular sets of orbits, and the splits that led to them. Each split is at the
    /// smallest variable whose fibres differ in size.
    fn split(&self) -> (Vec<Vec<usize>>, Vec<FibreSplit<Vec<usize>>>) {
        let mut pending = vec![(0..self.levels[0].upper.len()).collect::<Vec<_>>()];
        let mut triangular = Vec::new();
        let mut splits = Vec::new();
        while let Some(whole) = pending.pop() {
            let mut by_level = self
                .levels
                .iter()
                .map(|level| (level.variable, level.by_size(&whole)));
            match by_level.find(|(_, pieces)| pieces.len() > 1) {
                None => triangular.push(whole),
                Some((variable, pieces)) => {
                    pending.extend(pieces.values().cloned());
                    splits.push(FibreSplit {
                        whole,
                        variable,
                        pieces: pieces.into_iter().rev().collect(),
                    });
                }
            }
        }
        (triangular, splits)
    }
}

impl Level {
    /// Groups some orbits by how many values the variable takes on them above the smaller ones.
    fn by_size(&self, members: &[usize]) -> BTreeMap<usize, Vec<usize>> {
        let mut seen = FxHashSet::default();
        let mut above: FxHashMap<usize, usize> = FxHashMap::default();
        for &member in members
            .iter()
            .filter(|&&member| seen.insert(self.upper[member]))
        {
            let lower = self.lower[member];
            *above.entry(lower).or_default() +=
                self.upper_sizes[self.upper[member]] / self.lower_sizes[lower];
        }
        let mut groups: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for &member in members {
            groups
                .entry(above[&self.lower[member]])
                .or_default()
                .push(member);
        }
        groups
    }
}
