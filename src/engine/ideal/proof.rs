//! Makes an ideal again from what was given, leaving nothing to chance.
//!
//! The generators of an elimination ideal or a component are themselves only very likely right, and
//! so is every remembered basis. So each ideal keeps the operations that led to it. A proof repeats
//! them on fresh ideals with a proving monitor, under which every basis is certified and every
//! other job runs in the field itself.

use super::{Ideal, Source};
use crate::engine::poly::{Order, Polynomial, Polynomials, Ring};
use crate::engine::{Error, Monitor, Result};
use rustc_hash::FxHashMap;
use std::fmt;
use std::sync::Arc;

/// It holds no basis and no intermediate result, so a long history takes little memory.
#[derive(Clone, Debug)]
pub(super) enum Origin {
    Given(Source),
    /// The result at `index` among `count`.
    Derived {
        step: Arc<Step>,
        index: usize,
        count: usize,
    },
}

type Operation = dyn Fn(&[Ideal], &Monitor) -> Result<Vec<Ideal>> + Send + Sync;

pub(super) struct Step {
    operands: Vec<Origin>,
    operation: Box<Operation>,
}

impl fmt::Debug for Step {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "a step from {} ideals", self.operands.len())
    }
}

impl Drop for Step {
    /// A history can be longer than the stack is deep.
    fn drop(&mut self) {
        let mut orphans = std::mem::take(&mut self.operands);
        while let Some(origin) = orphans.pop() {
            if let Origin::Derived { step, .. } = origin
                && let Some(mut step) = Arc::into_inner(step)
            {
                orphans.append(&mut step.operands);
            }
        }
    }
}

impl Ideal {
    /// The ideal that `operation` makes of the operands, noting how. The operation must use no
    /// ideal but those that it is handed, and no monitor but its own.
    pub fn derive(
        operands: &[&Ideal],
        monitor: &Monitor,
        operation: impl Fn(&[Ideal], &Monitor) -> Result<Ideal> + Send + Sync + 'static,
    ) -> Result<Ideal> {
        let as_list =
            move |operands: &[Ideal], monitor: &Monitor| Ok(vec![operation(operands, monitor)?]);
        Ok(Self::derive_all(operands, monitor, as_list)?.remove(0))
    }

    /// The same for a list of ideals, whose order must not depend on chance.
    pub fn derive_all(
        operands: &[&Ideal],
        monitor: &Monitor,
        operation: impl Fn(&[Ideal], &Monitor) -> Result<Vec<Ideal>> + Send + Sync + 'static,
    ) -> Result<Vec<Ideal>> {
        let operands: Vec<Ideal> = operands.iter().copied().cloned().collect();
        let results = operation(&operands, monitor)?;
        Ok(Self::note_derivation(&operands, results, operation))
    }

    /// Notes that `operation` would give these results, for a caller that has them already.
    pub fn note_derivation(
        operands: &[Ideal],
        mut results: Vec<Ideal>,
        operation: impl Fn(&[Ideal], &Monitor) -> Result<Vec<Ideal>> + Send + Sync + 'static,
    ) -> Vec<Ideal> {
        let step = Arc::new(Step {
            operands: operands
                .iter()
                .map(|ideal| ideal.inner.origin.clone())
                .collect(),
            operation: Box::new(operation),
        });
        let count = results.len();
        for (index, result) in results.iter_mut().enumerate() {
            let step = step.clone();
            Arc::make_mut(&mut result.inner).origin = Origin::Derived { step, index, count };
        }
        results
    }

    /// The ideal of `ring` that the images of the generators generate.
    pub fn map_generators(
        &self,
        ring: &Ring,
        monitor: &Monitor,
        image: impl Fn(&Polynomial, &Monitor) -> Result<Polynomial> + Send + Sync + 'static,
    ) -> Result<Ideal> {
        let ring = ring.clone();
        Self::derive(&[self], monitor, move |operands, monitor| {
            let generators = operands[0].generators(monitor)?;
            let images = generators.iter().map(|f| image(&f, monitor));
            Ok(Ideal::new(&ring, &images.collect::<Result<Vec<_>>>()?))
        })
    }

    /// Notes that these generators were worked out exactly from those of `operand`, in a way that
    /// cannot be repeated. A proof then shows that those were right.
    pub fn made_from(self, operand: &Ideal, monitor: &Monitor) -> Result<Ideal> {
        let used = Source::Generators(operand.generators(monitor)?);
        let result = self.inner.source.clone();
        let check = move |operands: &[Ideal], monitor: &Monitor| {
            if !operands[0].equals(&Ideal::from_source(used.clone()), monitor)? {
                return Err(Error::with_hint(
                    "this ideal comes from one that unlucky primes made wrong",
                    "compute that one again",
                ));
            }
            Ok(vec![Ideal::from_source(result.clone())])
        };
        Ok(match operand.inner.origin {
            Origin::Given(_) => self,
            Origin::Derived { .. } => {
                Self::note_derivation(std::slice::from_ref(operand), vec![self], check).remove(0)
            }
        })
    }

    /// This ideal as it truly is. It must be used only with a proving monitor, and such a monitor
    /// must meet no ideals but these, new ones, and what it makes of them.
    pub fn proved(&self, monitor: &Monitor) -> Result<Ideal> {
        if monitor.is_proving() {
            return Ok(self.clone());
        }
        self.ring().prove_relations(monitor)?;
        // A result can share its knowledge with an operand that it seemed to equal.
        if let Origin::Given(source) = &self.inner.origin {
            let fresh = || Ideal::from_source(source.clone());
            return Ok(self.inner.known.proved.get_or_init(fresh).clone());
        }
        let mut proof = Proof::default();
        proof.repeat(&self.inner.origin, &monitor.proving())?;
        proof.ideal(&self.inner.origin)
    }

    /// The reduced basis, with no step left to chance.
    pub fn certified_basis(&self, order: &Order, monitor: &Monitor) -> Result<Arc<Polynomials>> {
        let basis = self.proved(monitor)?.basis(order, &monitor.proving())?;
        // The generators of a derived ideal stay what they were found to be, so their bases do too.
        if let Origin::Given(Source::Generators(_)) = self.inner.origin {
            if !self
                .known_basis(order)
                .is_some_and(|known| known.same_as(&basis))
            {
                self.forget();
            }
            self.remember(basis.clone());
        }
        Ok(basis)
    }
}

/// The results of the steps that have been repeated.
#[derive(Default)]
struct Proof {
    results: FxHashMap<*const Step, Vec<Ideal>>,
}

impl Proof {
    /// The step that gives an ideal, unless that is given or has been made again.
    fn missing<'a>(&self, origin: &'a Origin) -> Option<&'a Arc<Step>> {
        match origin {
            Origin::Derived { step, .. } if !self.results.contains_key(&Arc::as_ptr(step)) => {
                Some(step)
            }
            _ => None,
        }
    }

    fn repeat(&mut self, origin: &Origin, monitor: &Monitor) -> Result<()> {
        let mut pending: Vec<&Arc<Step>> = self.missing(origin).into_iter().collect();
        while let Some(&step) = pending.last() {
            if let Some(earlier) = step
                .operands
                .iter()
                .find_map(|operand| self.missing(operand))
            {
                pending.push(earlier);
                continue;
            }
            let operands = step.operands.iter().map(|operand| self.ideal(operand));
            let operands = operands.collect::<Result<Vec<_>>>()?;
            for operand in &operands {
                operand.ring().prove_relations(&monitor.guessing())?;
            }
            let results = (step.operation)(&operands, monitor)?;
            self.results.insert(Arc::as_ptr(step), results);
            pending.pop();
        }
        Ok(())
    }

    fn ideal(&self, origin: &Origin) -> Result<Ideal> {
        match origin {
            Origin::Given(source) => Ok(Ideal::from_source(source.clone())),
            Origin::Derived { step, index, count } => match &self.results[&Arc::as_ptr(step)] {
                results if results.len() == *count => Ok(results[*index].clone()),
                _ => Err(Error::with_hint(
                    "this ideal comes from a list that unlucky primes made wrong",
                    "compute that list again",
                )),
            },
        }
    }
}
