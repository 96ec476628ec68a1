//! A basis for every value of the parameters [Kapur 2010].
//!
//! One basis serves a region wherever its leading coefficients do not vanish. Each factor of those
//! cuts out a smaller region, which is treated alike. The ideals of the regions grow, so this ends.

use super::family::{Family, Layers, add_factors, away_from};
use crate::engine::arith::Scalar;
use crate::engine::ideal::Ideal;
use crate::engine::poly::{Order, Polynomial};
use crate::engine::{Monitor, Result};

/// It applies where all of `zero` vanish and not all of `nonzero` do, which is somewhere.
pub struct Case {
    pub zero: Vec<Scalar>,
    pub nonzero: Vec<Scalar>,
    /// Without denominators, by ascending leading monomial.
    pub basis: Vec<Polynomial>,
}

/// Where all of `zero` vanish and none of `nonzero` does. It is not empty.
#[derive(Clone)]
struct Region {
    /// Saturated by `nonzero`.
    zero: Ideal,
    /// Irreducible.
    nonzero: Vec<Polynomial>,
}

/// Exactly one applies at each value of the parameters. The generic one is the first.
pub fn cases(ideal: &Ideal, order: &Order, monitor: &Monitor) -> Result<Vec<Case>> {
    let family = Family::new(ideal, order, monitor)?;
    let everywhere = Region {
        zero: Ideal::new(&family.flat, []),
        nonzero: Vec::new(),
    };
    let mut search = Search {
        family: &family,
        order,
        monitor,
        cases: Vec::new(),
    };
    search.cover(everywhere, &family.generators)?;
    Ok(search.cases)
}

struct Search<'a> {
    family: &'a Family,
    order: &'a Order,
    monitor: &'a Monitor,
    cases: Vec<Case>,
}

impl Search<'_> {
    fn cover(&mut self, region: Region, equations: &[Polynomial]) -> Result<()> {
        let monitor = self.monitor;
        monitor.report(|| format!("{} cases so far", self.cases.len()));
        let known = region.zero.generators(monitor)?.to_vec();
        let layers = self.family.layers(&[&known, equations].concat(), monitor)?;
        if region.zero.contains(&layers.conditions, monitor)? {
            return self.cover_by_leads(region, &layers);
        }
        self.add_unsolvable(&region, &layers.conditions)?;
        match self.region(
            Ideal::new(&self.family.flat, &layers.conditions),
            region.nonzero,
        )? {
            Some(solvable) => self.cover(solvable, &layers.equations),
            None => Ok(()),
        }
    }

    /// For a region in which the equations impose nothing more on the parameters.
    fn cover_by_leads(&mut self, region: Region, layers: &Layers) -> Result<()> {
        let monitor = self.monitor;
        let mut factors = region.nonzero.clone();
        let mut basis = Vec::new();
        for alike in &layers.leads {
            let mut fewest: Option<(Vec<Polynomial>, &Polynomial)> = None;
            for led in alike {
                let mut extended = factors.clone();
                add_factors(&mut extended, &led.coefficient, monitor)?;
                if fewest
                    .as_ref()
                    .is_none_or(|(best, _)| extended.len() < best.len())
                {
                    fewest = Some((extended, &led.element));
                }
            }
            let (extended, element) = fewest.expect("some element has this lead");
            factors = extended;
            basis.push(element.clone());
        }

        if let Some(generic) = self.region(region.zero.clone(), factors.clone())? {
            let one = Polynomial::one(&self.family.flat);
            self.add(&generic, &[one], &basis)?;
        }
        for position in region.nonzero.len()..factors.len() {
            let zero = region.zero.with(&factors[position..=position], monitor)?;
            if let Some(special) = self.region(zero, factors[..position].to_vec())? {
                self.cover(special, &layers.equations)?;
            }
        }
        Ok(())
    }

    /// There is no solution where one of the `conditions` fails.
    fn add_unsolvable(&mut self, region: &Region, conditions: &[Polynomial]) -> Result<()> {
        let grevlex = region.zero.grevlex();
        let reduced = region
            .zero
            .normal_forms(conditions, &grevlex, self.monitor)?;
        let mut failing = Vec::new();
        for condition in reduced.iter().filter(|f| !f.is_zero()) {
            let fails = self.region(region.zero.clone(), vec![condition.clone()])?;
            if fails.is_some() {
                failing.push(condition);
            }
        }
        if failing.is_empty() {
            return Ok(());
        }
        if region
            .zero
            .with(&failing, self.monitor)?
            .is_unit(self.monitor)?
        {
            failing = vec![Polynomial::one(&self.family.flat)];
        }
        self.add(region, &failing, &[Polynomial::one(&self.family.flat)])
    }

    /// `None` if it is empty. What cannot vanish in it anyway is left out of `nonzero`.
    fn region(&self, zero: Ideal, nonzero: Vec<Polynomial>) -> Result<Option<Region>> {
        let zero = away_from(zero, &nonzero, self.monitor)?;
        if zero.is_unit(self.monitor)? {
            return Ok(None);
        }
        let mut needed = Vec::new();
        for f in nonzero {
            let vanishes = zero.with(std::slice::from_ref(&f), self.monitor)?;
            if !vanishes.is_unit(self.monitor)? {
                needed.push(f);
            }
        }
        Ok(Some(Region {
            zero,
            nonzero: needed,
        }))
    }

    /// The case within `region` where not all of `others` vanish.
    fn add(&mut self, region: &Region, others: &[Polynomial], basis: &[Polynomial]) -> Result<()> {
        let family = self.family;
        let monitor = self.monitor;
        let grevlex = region.zero.grevlex();
        let excluded = region
            .zero
            .normal_forms(&region.nonzero, &grevlex, monitor)?
            .to_vec();
        let squarefree = |f: &Polynomial, cofactors: &[Polynomial]| {
            let mut factors = Vec::new();
            for g in cofactors.iter().chain([f]) {
                add_factors(&mut factors, g, monitor)?;
            }
            let mut product = Polynomial::one(&family.flat);
            for factor in &factors {
                product = product.mul(factor, monitor)?;
            }
            family.element(&product)
        };
        let zero = region.zero.basis(&grevlex, monitor)?;
        let restored = |f: &Polynomial| Ok(family.restored(f)?.in_order(self.order).into_owned());
        let nonzero = others.iter().map(|f| squarefree(f, &excluded));
        self.cases.push(Case {
            zero: zero
                .iter()
                .map(|f| squarefree(&f, &[]))
                .collect::<Result<_>>()?,
            nonzero: nonzero.collect::<Result<_>>()?,
            basis: basis.iter().map(restored).collect::<Result<_>>()?,
        });
        Ok(())
    }
}
