//! The relations among some walks of a linear map, from what a few probes see of each step.
//!
//! This is the algorithm of [Massey 1969] for blocks, as in [Coppersmith 1994]. With one walk and
//! one probe, a space of dimension D takes 2·D steps. With m probes it takes D + D/m in all, and
//! two walks can share the first D.
//!
//! Step i of walk a has the *position* i·n + a, for n walks. A relation is a list of coefficients
//! by position, so a shift by n multiplies it by the map.

use crate::engine::linalg::Linear;

/// Relations that stand tests worth so many bits are taken to hold, though their rank is not full.
const SETTLED_BITS: usize = 32;

pub struct Relations<E> {
    /// What each probe saw, by position.
    seen: Vec<Vec<E>>,
    /// For each walk, the shortest relation that fits all that was seen and ends in that walk. Its
    /// last coefficient is 1.
    relations: Vec<Vec<E>>,
    /// For each probe, the relation that stood the most tests before it failed there.
    failures: Vec<Failure<E>>,
    /// The margin that is worth [`SETTLED_BITS`].
    wide_margin: usize,
}

#[derive(Clone)]
struct Failure<E> {
    relation: Vec<E>,
    /// At how many shifts the probe had tested it, the fatal one included.
    tests: usize,
    /// −1 over the error.
    scale: E,
}

impl<E: Clone> Relations<E> {
    pub fn new<F: Linear<Elem = E>>(field: &F, walks: usize, probes: usize) -> Self {
        let unit = |walk| [field.zeros(walk), vec![field.one()]].concat();
        let none = Failure {
            relation: Vec::new(),
            tests: 0,
            scale: field.zero(),
        };
        Relations {
            seen: vec![Vec::new(); probes],
            relations: (0..walks).map(unit).collect(),
            failures: vec![none; probes],
            wide_margin: field.draws_for(SETTLED_BITS),
        }
    }

    /// How many positions have been seen.
    pub fn positions(&self) -> usize {
        self.seen[0].len()
    }

    /// Takes what each probe sees at the next position.
    pub fn push<F: Linear<Elem = E>>(&mut self, field: &F, values: &[E]) {
        let walks = self.relations.len();
        let walk = self.positions() % walks;
        let relation = &mut self.relations[walk];
        for ((seen, failure), value) in self.seen.iter_mut().zip(&mut self.failures).zip(values) {
            seen.push(value.clone());
            let Some(start) = seen.len().checked_sub(relation.len()) else {
                continue;
            };
            let error = field.dot(relation, &seen[start..]);
            if field.is_zero(&error) {
                continue;
            }
            let tests = start / walks + 1;
            let factor = field.mul(&error, &failure.scale);
            if tests <= failure.tests {
                let shift = (failure.tests - tests) * walks;
                field.add_multiple(&mut relation[shift..], &factor, &failure.relation);
                continue;
            }
            let mut longer = field.zeros((tests - failure.tests) * walks);
            longer.extend_from_slice(relation);
            field.add_multiple(&mut longer, &factor, &failure.relation);
            *failure = Failure {
                relation: std::mem::replace(relation, longer),
                tests,
                scale: field.neg(&field.inv(&error)),
            };
        }
    }

    /// The walks span at least this many dimensions. It is the sum of the relations' degrees.
    pub fn rank(&self) -> usize {
        self.failures.iter().map(|failure| failure.tests).sum()
    }

    /// Whether more steps would be of no use, in a space of this dimension. At full rank the
    /// relations are then sure to hold, as the tests up to the failures span the dual space.
    pub fn are_settled(&self, dimension: usize) -> bool {
        self.margin()
            .is_some_and(|margin| margin >= self.wide_margin || self.rank() == dimension)
    }

    /// How many more tests each relation has stood than any that failed.
    fn margin(&self) -> Option<usize> {
        let longest = self.relations.iter().map(Vec::len).max()?;
        let tests = self.positions().checked_sub(longest)? / self.relations.len() + 1;
        tests.checked_sub(self.failures.iter().map(|failure| failure.tests).max()?)
    }

    /// The polynomial by which a relation multiplies a walk. It may end in zeros.
    pub fn polynomial(&self, relation: usize, walk: usize) -> Vec<E> {
        let coefficients = self.relations[relation].iter().skip(walk);
        coefficients
            .step_by(self.relations.len())
            .cloned()
            .collect()
    }
}

/// How many probes pay for a space of this `size`, if one step takes `cost` multiply-adds. Each
/// costs about five times `size` at every step.
pub fn probes_for(cost: usize, size: usize) -> usize {
    (cost / (5 * size.max(1))).isqrt().clamp(1, 16)
}
