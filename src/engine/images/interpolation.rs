//! Many sparse fractions in several variables with a common denominator, from their values.
//!
//! The variables are freed one at a time, while the later ones keep a random value [Zippel 1979].
//! A monomial that is absent before a variable is freed is almost surely absent after. So with T
//! monomials so far, T `line`s in the new variable determine everything, if they start at the
//! powers of one point. Each line's denominator is scaled to meet the one already known.

use super::lagrange::Lagrange;
use super::line::{Degrees, Lines};
use crate::engine::linalg::Linear;
use crate::engine::univariate::Dense;
use crate::engine::{Error, Result};
use std::collections::BTreeSet;
use std::iter::{once, repeat, successors};

/// Up to this many terms, one dense Vandermonde system costs less than the samples that it saves.
const FEW_TERMS: usize = 1024;

/// The values at a point; `None` if it is unlucky. It is also told the points that are likely to follow.
pub type Sampler<'a, E> =
    dyn FnMut(&[E], &mut dyn Iterator<Item = Vec<E>>) -> Result<Option<Vec<E>>> + 'a;

/// What one interpolation found out, with which the next of the same fractions takes fewer samples.
#[derive(Default)]
pub struct Plan(Vec<Stage>);

struct Stage {
    /// One past the last, for a stage that frees nothing.
    variable: usize,
    /// The monomials in the earlier variables.
    support: Vec<Vec<u32>>,
    degrees: Option<Degrees>,
}

pub struct Term<C> {
    pub monomial: Vec<u32>,
    pub coefficient: C,
}

/// Terms ascend in lex, and the denominator's last coefficient is 1.
pub struct Fractions<E> {
    /// Each monomial with its coefficient in every numerator.
    pub numerators: Vec<Term<Vec<E>>>,
    pub denominator: Vec<Term<E>>,
}

pub struct Interpolation<'a, F: Linear> {
    ring: &'a Dense<'a, F>,
    /// Where the variables stay until they are freed, and one spare.
    anchor: Vec<F::Elem>,
    /// Of a random combination of the fractions.
    weights: Vec<F::Elem>,
}

impl<'a, F: Linear> Interpolation<'a, F> {
    pub fn new(ring: &'a Dense<'a, F>, variables: usize, fractions: usize) -> Self {
        Interpolation {
            ring,
            anchor: random_elements(ring, variables + 1),
            weights: random_elements(ring, fractions),
        }
    }

    fn variables(&self) -> usize {
        self.anchor.len() - 1
    }

    /// The start of every interpolation: constants over 1.
    fn constants(&self) -> Fractions<F::Elem> {
        Fractions {
            numerators: Vec::new(),
            denominator: vec![Term {
                monomial: vec![0; self.variables()],
                coefficient: self.ring.field.one(),
            }],
        }
    }

    pub fn discover(&self, sampler: &mut Sampler<F::Elem>) -> Result<(Fractions<F::Elem>, Plan)> {
        let mut found = self.constants();
        let mut stages = Vec::new();
        for variable in 0..self.variables() {
            let mut stage = Stage {
                variable,
                support: found.support(),
                degrees: None,
            };
            let is_last = variable + 1 == self.variables();
            (found, stage.degrees) = self.free(&stage, &found, is_last, sampler)?;
            // Until there is a denominator, a stage serves only to find the next one's monomials.
            let is_one = |terms: &[Term<F::Elem>]| terms.iter().all(|term| term.is_constant());
            if is_last && is_one(&found.denominator) && found.numerators.len() <= FEW_TERMS {
                stage = Stage {
                    variable: self.variables(),
                    support: found.support(),
                    degrees: Some(Degrees::default()),
                };
            }
            if is_last || !is_one(&found.denominator) {
                stages.push(stage);
            }
        }
        Ok((found.normalised(self.ring.field), Plan(stages)))
    }

    pub fn follow(
        &self,
        plan: &Plan,
        sampler: &mut Sampler<F::Elem>,
    ) -> Result<Fractions<F::Elem>> {
        let mut found = self.constants();
        for (i, stage) in plan.0.iter().enumerate() {
            (found, _) = self.free(stage, &found, i + 1 == plan.0.len(), sampler)?;
        }
        Ok(found.normalised(self.ring.field))
    }

    /// The fractions with one more variable free: all of them if `is_last`, else their combination.
    fn free(
        &self,
        stage: &Stage,
        known: &Fractions<F::Elem>,
        is_last: bool,
        sampler: &mut Sampler<F::Elem>,
    ) -> Result<(Fractions<F::Elem>, Option<Degrees>)> {
        let ring = self.ring;
        let field = ring.field;
        let ratios = random_elements(ring, stage.variable);
        let nodes: Vec<F::Elem> = stage
            .support
            .iter()
            .map(|m| value(field, m, &ratios))
            .collect();
        let lagrange = Lagrange::new(ring, &nodes)?;

        let mut lines = Lines::new(ring, &self.weights, stage.degrees);
        let mut point = self.anchor.clone();
        let mut denominators = Vec::new();
        let mut numerators = Vec::new();
        let mut below = Progression::new(field, &known.denominator, &point, &ratios);
        let next_start = |start: &Vec<F::Elem>| {
            let mut next = start.clone();
            field.multiply_each(&mut next[..stage.variable], &ratios);
            next
        };
        for done in 0..nodes.len() {
            ring.monitor.report(|| {
                let parameter = self.variables().min(stage.variable + 1);
                format!("parameter {parameter}, line {done} of {}", nodes.len())
            });
            // Lines are as long as each other once their degrees are known.
            let foreseen = if lines.degrees.is_some() {
                nodes.len() - done
            } else {
                1
            };
            let mut line = lines.interpolate(&mut |own, taken| {
                let on_line = |(start, skipped): (Vec<F::Elem>, usize)| {
                    own[skipped..]
                        .iter()
                        .map(move |node| self.point_on(&start, stage, node))
                };
                let starts = successors(Some(point.clone()), |start| Some(next_start(start)));
                let skips = once(taken).chain(repeat(0));
                let mut points = starts.zip(skips).take(foreseen).flat_map(on_line);
                let first = points.next().expect("the node is on this line");
                sampler(&first, &mut points)
            })?;
            let own = ring.evaluate(&line.denominator, &self.anchor[stage.variable]);
            let wanted = below.next(field);
            if field.is_zero(&own) || field.is_zero(&wanted) {
                return Err(Error::UnluckyPrime);
            }
            let scale = field.div(&wanted, &own);
            line.denominator = field.scaled(&scale, &line.denominator);
            denominators.push(line.denominator.clone());
            let length = lines.degrees.unwrap_or_default().numerator + 1;
            numerators.push(match is_last {
                true => lines.numerators(line)?.concat(),
                false => ring.padded(field.scaled(&scale, &line.numerator), length),
            });
            ring.monitor
                .reserve((nodes.len() * size_of_val(&numerators[0][..])) as f64)?;
            point = next_start(&point);
        }

        let width = if is_last { self.weights.len() } else { 1 };
        let terms = |sums: &[Vec<F::Elem>], width| self.terms(stage, &lagrange, sums, width);
        let single = |mut term: Term<Vec<F::Elem>>| Term {
            coefficient: term.coefficient.remove(0),
            monomial: term.monomial,
        };
        let found = Fractions {
            numerators: terms(&numerators, width)?,
            denominator: terms(&denominators, 1)?.into_iter().map(single).collect(),
        };
        Ok((found, lines.degrees))
    }

    /// The point of the line through `start` at which the stage's variable is `node`.
    fn point_on(&self, start: &[F::Elem], stage: &Stage, node: &F::Elem) -> Vec<F::Elem> {
        let mut point = start.to_vec();
        point[stage.variable] = node.clone();
        point.truncate(self.variables());
        point
    }

    /// The nonzero terms of `width` polynomials. Each line has their coefficients of each power.
    fn terms(
        &self,
        stage: &Stage,
        lagrange: &Lagrange<F::Elem>,
        lines: &[Vec<F::Elem>],
        width: usize,
    ) -> Result<Vec<Term<Vec<F::Elem>>>> {
        let field = self.ring.field;
        let mut terms = Vec::new();
        for (node, earlier) in stage.support.iter().enumerate() {
            self.ring.monitor.check()?;
            let at_anchor = value(field, earlier, &self.anchor);
            if field.is_zero(&at_anchor) {
                return Err(Error::UnluckyPrime);
            }
            let weight = lagrange.weight(field, node, lines.iter().map(Vec::as_slice));
            let by_power = field.scaled(&field.inv(&at_anchor), &weight);
            for (power, coefficient) in (0..).zip(by_power.chunks(width)) {
                if coefficient.iter().any(|c| !field.is_zero(c)) {
                    let mut monomial = earlier.clone();
                    if power > 0 {
                        monomial[stage.variable] = power;
                    }
                    let coefficient = coefficient.to_vec();
                    terms.push(Term {
                        monomial,
                        coefficient,
                    });
                }
            }
        }
        Ok(terms)
    }
}

impl<C> Term<C> {
    fn is_constant(&self) -> bool {
        self.monomial.iter().all(|&exponent| exponent == 0)
    }
}

impl<E: Clone> Fractions<E> {
    fn support(&self) -> Vec<Vec<u32>> {
        let above = self.numerators.iter().map(|term| term.monomial.clone());
        let below = self.denominator.iter().map(|term| term.monomial.clone());
        above
            .chain(below)
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect()
    }

    fn normalised<F: Linear<Elem = E>>(mut self, field: &F) -> Self {
        let lead = self.denominator.last().expect("a denominator is not zero");
        let scale = field.inv(&lead.coefficient);
        for term in &mut self.denominator {
            term.coefficient = field.mul(&term.coefficient, &scale);
        }
        for term in &mut self.numerators {
            term.coefficient = field.scaled(&scale, &term.coefficient);
        }
        self
    }
}

/// The values of a polynomial at a point that is multiplied by the same ratios again and again.
struct Progression<E> {
    terms: Vec<E>,
    steps: Vec<E>,
}

impl<E: Clone> Progression<E> {
    fn new<F: Linear<Elem = E>>(field: &F, f: &[Term<E>], start: &[E], ratios: &[E]) -> Self {
        let first =
            |term: &Term<E>| field.mul(&term.coefficient, &value(field, &term.monomial, start));
        Progression {
            terms: f.iter().map(first).collect(),
            steps: f
                .iter()
                .map(|term| value(field, &term.monomial, ratios))
                .collect(),
        }
    }

    fn next<F: Linear<Elem = E>>(&mut self, field: &F) -> E {
        let sum = self
            .terms
            .iter()
            .fold(field.zero(), |sum, term| field.add(&sum, term));
        field.multiply_each(&mut self.terms, &self.steps);
        sum
    }
}

/// The value of a monomial. Variables beyond the point do not occur in it.
fn value<F: Linear>(field: &F, monomial: &[u32], point: &[F::Elem]) -> F::Elem {
    let powers = point
        .iter()
        .zip(monomial)
        .filter(|&(_, &exponent)| exponent > 0);
    powers.fold(field.one(), |product, (base, &exponent)| {
        field.mul(&product, &field.pow(base, &exponent.into()))
    })
}

fn random_elements<F: Linear>(ring: &Dense<F>, count: usize) -> Vec<F::Elem> {
    let mut rng = ring.monitor.rng();
    (0..count).map(|_| ring.field.random(&mut rng)).collect()
}
