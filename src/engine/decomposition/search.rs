//! The search for the minimal primes, over a perfect field.
//!
//! The solutions are cut into branches by factoring equations and solving them for variables.
//! Where that ends, a basis gives new equations; where that ends too, a `projection` decides.
//! Branches are taken by descending dimension, so one that lies in a component already found can
//! be dropped before any work is spent on it.

use super::basis::Basis;
use super::branch::Branch;
use super::certificate::is_prime_complete_intersection;
use super::factors::Factoriser;
use super::projection::{Projection, Verdict};
use super::step::Step;
use super::subring::Subring;
use crate::engine::poly::{Polynomial, Ring};
use crate::engine::{Monitor, Result, zerodim};
use std::collections::BTreeMap;

/// A generator that grows beyond this is not worth testing on a branch.
const MOST_RESTRICTED_TERMS: f64 = 2000.0;
/// Saturating by a factor with more terms is likely to cost more than it saves.
const LONGEST_DIVISOR: usize = 30;

#[derive(Clone, Debug)]
pub struct Prime {
    pub basis: Basis,
    pub dimension: usize,
}

/// What is known of a branch's equations.
enum Stage {
    Unreduced,
    /// They generate the ideal of this basis.
    Reduced(Basis),
    /// So they do, and it has no component on which a nonzero factor vanishes.
    Saturated(Basis),
    /// They are replaced by this prime.
    Prime(Basis),
}

struct Search<'a> {
    generators: &'a [Polynomial],
    /// By their ceilings.
    waiting: BTreeMap<usize, Vec<(Branch, Stage)>>,
    found: Vec<Prime>,
    factoriser: Factoriser,
    monitor: &'a Monitor,
}

/// The minimal primes, by descending dimension. If the last variables are `parameters`, some or
/// all of those that hold a polynomial in these alone are left out, and others may appear.
pub fn minimal_primes(
    ring: &Ring,
    generators: &[Polynomial],
    parameters: usize,
    monitor: &Monitor,
) -> Result<Vec<Prime>> {
    let mut search = Search {
        generators,
        waiting: BTreeMap::new(),
        found: Vec::new(),
        factoriser: Factoriser::default(),
        monitor,
    };
    let mut root = Branch::new(ring, parameters);
    for f in generators {
        root.require_zero(f, &mut search.factoriser, monitor)?;
    }
    search.simplify(root)?;
    while let Some((branch, stage)) = search.next() {
        monitor.check()?;
        search.report(&branch);
        match stage {
            Stage::Unreduced => search.reduce(branch)?,
            Stage::Reduced(basis) => search.examine(branch, basis, false)?,
            Stage::Saturated(basis) => search.examine(branch, basis, true)?,
            Stage::Prime(prime) => search.accept(&branch, &prime)?,
        }
    }
    Ok(search.found)
}

/// Whether one of `primes` lies in `prime`, whose solutions then add nothing.
pub fn is_redundant(prime: &Prime, primes: &[Prime], monitor: &Monitor) -> Result<bool> {
    for other in primes {
        let is_inside = match other.dimension.cmp(&prime.dimension) {
            std::cmp::Ordering::Less => false,
            std::cmp::Ordering::Equal => other.basis == prime.basis,
            std::cmp::Ordering::Greater => {
                prime.basis.contains_all(&other.basis.elements, monitor)?
            }
        };
        if is_inside {
            return Ok(true);
        }
    }
    Ok(false)
}

impl Search<'_> {
    fn next(&mut self) -> Option<(Branch, Stage)> {
        let mut highest = self.waiting.last_entry()?;
        let next = highest.get_mut().pop();
        if highest.get().is_empty() {
            highest.remove();
        }
        next
    }

    fn report(&self, branch: &Branch) {
        self.monitor.report(|| {
            let waiting: usize = self.waiting.values().map(Vec::len).sum();
            let found = self.found.len();
            format!(
                "dimension {}: {found} components found, {waiting} cases waiting",
                branch.ceiling
            )
        });
    }

    fn postpone(&mut self, branch: Branch, stage: Stage) {
        if !branch.is_void() {
            self.waiting
                .entry(branch.ceiling)
                .or_default()
                .push((branch, stage));
        }
    }

    /// Lowers the ceiling to the dimension of a basis for the branch.
    fn postpone_with(
        &mut self,
        mut branch: Branch,
        basis: Basis,
        stage: fn(Basis) -> Stage,
    ) -> Result<()> {
        if basis.is_unit() {
            return Ok(());
        }
        let dimension = basis.dimension(self.monitor)? - branch.solved.len();
        let stage = stage(basis);
        if dimension > branch.ceiling && matches!(stage, Stage::Prime(_)) {
            return Ok(());
        }
        branch.ceiling = branch.ceiling.min(dimension);
        self.postpone(branch, stage);
        Ok(())
    }

    /// Takes all the steps that need no basis.
    fn simplify(&mut self, branch: Branch) -> Result<()> {
        let mut pending = vec![branch];
        while let Some(mut branch) = pending.pop() {
            self.monitor.check()?;
            branch.tidy();
            if branch.is_void() {
                continue;
            }
            match branch.next_step(&mut self.factoriser, self.monitor)? {
                Some(step) => pending.extend(self.take(branch, step)?),
                None if branch.is_evidently_irreducible() => {
                    let prime = Basis::from_reduced(&branch.ring, branch.products(self.monitor)?);
                    self.postpone_with(branch, prime, Stage::Prime)?;
                }
                None => self.postpone(branch, Stage::Unreduced),
            }
        }
        Ok(())
    }

    fn take(&mut self, mut branch: Branch, step: Step) -> Result<Vec<Branch>> {
        Ok(match step {
            Step::Solve(pivot) => {
                branch.solve(pivot, &mut self.factoriser, self.monitor)?;
                vec![branch]
            }
            Step::Split(equation) => branch.split(equation),
            Step::Decide(factor) => {
                let vanishing = branch.with_zero(&factor);
                branch.require_nonzero(factor);
                vec![vanishing, branch]
            }
        })
    }

    fn reduce(&mut self, branch: Branch) -> Result<()> {
        let basis = Basis::new(&branch.ring, &branch.products(self.monitor)?, self.monitor)?;
        self.postpone_with(branch, basis, Stage::Reduced)
    }

    /// Goes on with a branch whose basis is known.
    fn examine(&mut self, mut branch: Branch, basis: Basis, is_saturated: bool) -> Result<()> {
        let monitor = self.monitor;
        if self.is_covered(&branch, &basis)? {
            return Ok(());
        }
        let subring = Subring::around(&branch.ring, &basis.elements)?;
        let small = Basis::from_reduced(&subring.ring, subring.all_down(&basis.elements));
        if small.dimension(monitor)? == 0 {
            return self.split_finite(&branch, &subring, &small);
        }
        let generators = branch.products(monitor)?;
        branch.restart_from(&basis, &mut self.factoriser, monitor)?;
        if !branch.is_stated_by(&basis) || basis.elements.len() <= 1 {
            return self.simplify(branch);
        }
        // The equations that the basis came from may be few enough for a complete intersection.
        let generate = !is_saturated
            && generators.len() <= basis.elements.len()
            && generators.iter().all(|f| subring.holds(f));
        let generators = if generate {
            subring.all_down(&generators)
        } else {
            small.elements.clone()
        };
        if is_prime_complete_intersection(&small, &generators, monitor)? {
            return self.postpone_with(branch, basis, Stage::Prime);
        }
        if branch.next_step(&mut self.factoriser, monitor)?.is_some() {
            return self.simplify(branch);
        }
        if !is_saturated {
            let divisors = branch
                .nonzero
                .iter()
                .filter(|f| subring.holds(f) && f.len() <= LONGEST_DIVISOR);
            let divisors: Vec<Polynomial> = divisors.map(|f| Polynomial::clone(f)).collect();
            let saturated = basis.saturated_by_all(&divisors, monitor)?;
            if saturated != basis {
                return self.postpone_with(branch, saturated, Stage::Saturated);
            }
        }
        self.project(branch, &subring, &small)
    }

    /// For equations with finitely many solutions in the variables that occur in them.
    fn split_finite(&mut self, branch: &Branch, subring: &Subring, basis: &Basis) -> Result<()> {
        let radical = zerodim::radical(basis.ideal(), self.monitor)?;
        for prime in zerodim::decompose(&radical, self.monitor)? {
            let elements = prime.basis(subring.ring.order(), self.monitor)?.to_vec();
            let prime = Basis::from_reduced(&branch.ring, subring.all_up(&elements));
            self.postpone_with(branch.clone(), prime, Stage::Prime)?;
        }
        Ok(())
    }

    /// Separates the components on which some variables are free from the rest, and splits them.
    fn project(&mut self, mut branch: Branch, subring: &Subring, basis: &Basis) -> Result<()> {
        let monitor = self.monitor;
        let ring = branch.ring.clone();
        let lifted = |basis: &Basis| Basis::from_reduced(&ring, subring.all_up(&basis.elements));
        let projection = Projection::new(basis, basis.free_variables(monitor)?, monitor)?;
        let dimension = branch.unsolved() - projection.bound.len();
        // First by dividing and then by each saturation, the other components are shed.
        let mut dominant = basis.clone();
        let divisors = projection.divisors(&mut self.factoriser, monitor)?;
        for divisor in [None].into_iter().chain(divisors.iter().map(Some)) {
            let larger = match divisor {
                None => projection.enlarged(&dominant, monitor)?,
                Some(divisor) => dominant.saturated(divisor, monitor)?,
            };
            if larger == dominant {
                continue;
            }
            let mut lost = branch.clone();
            // The degree counts the components of the top dimension.
            if larger.degree(monitor)? == dominant.degree(monitor)? {
                lost.ceiling = lost.ceiling.min(dimension - 1);
            }
            if !lost.is_void() {
                let divisor = divisor.map(|divisor| subring.up(divisor));
                self.recover(lost, lifted(&dominant), &lifted(&larger), divisor)?;
            }
            dominant = larger;
        }
        branch.floor = branch.floor.max(dimension);
        if branch.is_void() {
            return Ok(());
        }
        if projection.is_evidently_prime(monitor)? {
            return self.postpone_with(branch, lifted(&dominant), Stage::Prime);
        }
        let dominant_is_new = dominant != *basis;
        branch.restart_from(&lifted(&dominant), &mut self.factoriser, monitor)?;
        if dominant_is_new && !branch.is_stated_by(&lifted(&dominant)) {
            return self.simplify(branch);
        }
        match projection.decide(&dominant, monitor)? {
            Verdict::Prime => self.postpone_with(branch, lifted(&dominant), Stage::Prime),
            Verdict::Splits(parts) => parts.iter().try_for_each(|equations| {
                let part = dominant.with(equations, monitor)?;
                self.postpone_with(branch.clone(), lifted(&part), Stage::Saturated)
            }),
        }
    }

    /// Queues the components of `before` that `after` has lost, and on which any `divisor` vanishes.
    fn recover(
        &mut self,
        mut branch: Branch,
        mut before: Basis,
        after: &Basis,
        divisor: Option<Polynomial>,
    ) -> Result<()> {
        match &divisor {
            Some(divisor) if branch.is_nonzero(divisor) => return Ok(()),
            Some(divisor) if divisor.degree() == Some(1) => {
                branch.restart_from(&before, &mut self.factoriser, self.monitor)?;
                branch.require_zero(divisor, &mut self.factoriser, self.monitor)?;
                return self.simplify(branch);
            }
            _ => {}
        }
        // A divisor also cuts the components that were kept, in pieces that would be hard to take
        // apart and all redundant. On a lost one, some element of `after` is not zero.
        for f in &after.elements {
            if before.contains(f, self.monitor)? {
                continue;
            }
            let generators = [&before.elements[..], divisor.as_slice()].concat();
            let part = Basis::saturation(&generators, f, self.monitor)?;
            self.postpone_with(branch.clone(), part, Stage::Saturated)?;
            before = before.with(std::slice::from_ref(f), self.monitor)?;
        }
        Ok(())
    }

    /// Whether the solutions of `basis` in the branch evidently lie in a component already found.
    fn is_covered(&self, branch: &Branch, basis: &Basis) -> Result<bool> {
        let vanishes =
            |f: &Polynomial| match branch.restricted(f, MOST_RESTRICTED_TERMS, self.monitor)? {
                Some(restricted) => basis.contains(&restricted, self.monitor),
                None => Ok(false),
            };
        // Components share many variables as generators, so each is tested once.
        let mut variable_vanishes = vec![None; branch.ring.variables()];
        'primes: for prime in self.found.iter().rev() {
            for f in &prime.basis.elements {
                let holds = match f.as_variable() {
                    Some(v) => match variable_vanishes[v] {
                        Some(known) => known,
                        None => *variable_vanishes[v].insert(vanishes(f)?),
                    },
                    None => vanishes(f)?,
                };
                if !holds {
                    continue 'primes;
                }
            }
            return Ok(true);
        }
        Ok(false)
    }

    /// Takes a prime in the unsolved variables back to the whole ring, and keeps it if it is new.
    fn accept(&mut self, branch: &Branch, prime: &Basis) -> Result<()> {
        let monitor = self.monitor;
        for factor in &branch.nonzero {
            if prime.contains(factor, monitor)? {
                return Ok(());
            }
        }
        if self.is_covered(branch, prime)? {
            return Ok(());
        }
        let prime = Prime {
            basis: self.closure(branch, prime)?,
            dimension: branch.ceiling,
        };
        if !is_redundant(&prime, &self.found, monitor)? {
            self.found.push(prime);
        }
        Ok(())
    }

    fn closure(&self, branch: &Branch, prime: &Basis) -> Result<Basis> {
        let monitor = self.monitor;
        if branch.solved.is_empty() {
            return Ok(prime.clone());
        }
        let mut generators = prime.elements.clone();
        for solved in &branch.solved {
            generators.push(solved.equation(monitor)?);
        }
        // These are members anyway, and spare the work of finding them.
        generators.extend_from_slice(self.generators);
        let divisors: Vec<Polynomial> = branch
            .divisors
            .iter()
            .map(|f| Polynomial::clone(f))
            .collect();
        Basis::new(&branch.ring, &generators, monitor)?.saturated_by_all(&divisors, monitor)
    }
}
