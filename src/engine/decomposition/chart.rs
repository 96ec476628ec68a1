//! Free variables for an irreducible variety, and its other coordinates as fractions in them.
//!
//! Which variables fix which others is read at random points, in a field of at least 2⁶⁰ elements.
//! The fractions are then found exactly, which proves that choice.

use super::basis::Basis;
use super::projection::Projection;
use super::solved::Solved;
use super::subring::Subring;
use crate::engine::arith::{AnyField, Field, Int, Nat, Scalar};
use crate::engine::ideal::Ideal;
use crate::engine::poly::{OrderSpec, Polynomial, Ring};
use crate::engine::rational_function::RationalFunction;
use crate::engine::univariate::{galois_field, roots_in_field};
use crate::engine::{Monitor, Result};
use fastrand::Rng;

const RANDOM_BITS: usize = 60;

pub struct Chart {
    /// That of the ideal, or the polynomial ring of which that is a quotient.
    pub ring: Ring,
    /// As many independent variables as the dimension. Of the sets that fix the other variables,
    /// or else of all, this is the one whose complement comes first.
    pub free: Vec<usize>,
    /// Every coordinate, if the free ones fix them.
    pub point: Option<Vec<RationalFunction>>,
}

/// The points of a variety above random values of some free variables.
struct Sample {
    /// Over a large field without parameters.
    equations: Vec<Polynomial>,
    /// The free variables minus their values.
    cuts: Vec<Polynomial>,
    bound: Vec<usize>,
    points: Int,
}

/// For a prime ideal.
pub fn chart(prime: &Ideal, monitor: &Monitor) -> Result<Chart> {
    let ring = prime
        .ring()
        .relations()
        .map_or(prime.ring(), |relations| &relations.ring);
    let graded = Ring::new(
        ring.field().clone(),
        ring.names().to_vec(),
        OrderSpec::GREVLEX,
    )?;
    let elements = prime.basis(graded.order(), monitor)?;
    let elements = elements
        .iter()
        .map(|f| f.convert(&graded))
        .collect::<Result<Vec<_>>>()?;
    let subring = Subring::around(&graded, &elements)?;
    let basis = Basis::from_reduced(&subring.ring, subring.all_down(&elements));
    let (bound, values) = solve(&basis, monitor)?;

    let is_bound = |v: usize| subring.position(v).is_some_and(|own| bound.contains(&own));
    let coordinate = |v: usize, values: &[Solved]| {
        let Some(value) = values
            .iter()
            .find(|value| Some(value.variable) == subring.position(v))
        else {
            return Ok(Polynomial::variable(ring, v).into());
        };
        RationalFunction::new(
            &value.numerator.convert(ring)?,
            &value.denominator.convert(ring)?,
            monitor,
        )
    };
    let point = |values: Vec<Solved>| {
        (0..ring.variables())
            .map(|v| coordinate(v, &values))
            .collect()
    };
    Ok(Chart {
        ring: ring.clone(),
        free: (0..ring.variables()).filter(|&v| !is_bound(v)).collect(),
        point: values.map(point).transpose()?,
    })
}

/// The variables that are not free, and their values if they have only one.
fn solve(basis: &Basis, monitor: &Monitor) -> Result<(Vec<usize>, Option<Vec<Solved>>)> {
    if basis.elements.iter().all(|f| f.degree() == Some(1)) {
        let solved = basis
            .elements
            .iter()
            .map(|f| Solved::new(f, f.support()[0]));
        let solved: Vec<Solved> = solved.collect();
        return Ok((
            solved.iter().map(|value| value.variable).collect(),
            Some(solved),
        ));
    }
    let dimension = basis.dimension(monitor)?;
    if dimension == 0 {
        return Ok(((0..basis.ring.variables()).collect(), None));
    }
    let sample = loop {
        if let Some(sample) = Sample::new(basis, dimension, monitor)? {
            break sample;
        }
    };
    if sample.points == Int::ONE
        && let Some(values) = values(basis, &sample.bound, monitor)?
    {
        return Ok((sample.bound, Some(values)));
    }
    // Whatever the rest fixes is still fixed with more variables in the rest, so the sets are grown
    // one variable at a time.
    let mut pending = vec![Vec::new()];
    while let Some(bound) = pending.pop() {
        monitor.report(|| format!("seeking free variables, {} choices waiting", pending.len()));
        if !bound.is_empty() && !sample.rest_fixes(&bound, monitor)? {
            continue;
        }
        if bound.len() < sample.bound.len() {
            let next = bound.last().map_or(0, |last| last + 1)..=dimension + bound.len();
            pending.extend(next.rev().map(|v| [&bound[..], &[v]].concat()));
        } else if let Some(values) = values(basis, &bound, monitor)? {
            return Ok((bound, Some(values)));
        }
    }
    Ok((sample.bound, None))
}

/// The `bound` variables as fractions in the others, if they are such.
fn values(basis: &Basis, bound: &[usize], monitor: &Monitor) -> Result<Option<Vec<Solved>>> {
    let free = (0..basis.ring.variables()).filter(|v| !bound.contains(v));
    let projection = Projection::new(basis, free.collect(), monitor)?;
    if projection.elements.len() != bound.len() || projection.degree(monitor)? != 1 {
        return Ok(None);
    }
    let mut values: Vec<Solved> = Vec::new();
    for (element, &variable) in projection.elements.iter().zip(bound.iter().rev()) {
        let mut equation = element.in_order(basis.ring.order()).into_owned();
        for value in &values {
            equation = value.put_into(&equation, monitor)?;
        }
        let value = Solved::new(&equation, variable);
        let reduced = RationalFunction::new(&value.numerator, &value.denominator, monitor)?;
        values.push(Solved {
            variable,
            numerator: reduced.numerator().clone(),
            denominator: reduced.denominator().clone(),
        });
    }
    Ok(Some(values))
}

impl Sample {
    /// Frees the last variables that can be; `None` if the values were visibly unlucky.
    fn new(basis: &Basis, dimension: usize, monitor: &Monitor) -> Result<Option<Self>> {
        let mut rng = monitor.rng();
        let equations = over_large_field(basis, &mut rng, monitor)?;
        let ring = equations[0].ring().clone();
        let mut cuts = Vec::new();
        let mut bound = Vec::new();
        for variable in (0..ring.variables()).rev() {
            if cuts.len() == dimension {
                bound.insert(0, variable);
                continue;
            }
            let value = Polynomial::constant(&ring, random(ring.field(), &mut rng));
            cuts.push(Polynomial::variable(&ring, variable).sub(&value));
            if Ideal::new(&ring, equations.iter().chain(&cuts))
                .free_variables(monitor)?
                .is_none()
            {
                cuts.pop();
                bound.insert(0, variable);
            }
        }
        let fibre = Ideal::new(&ring, equations.iter().chain(&cuts));
        if cuts.len() < dimension || !fibre.is_finite(monitor)? {
            return Ok(None);
        }
        Ok(Some(Sample {
            points: fibre.degree(monitor)?,
            equations,
            cuts,
            bound,
        }))
    }

    /// Whether no other point of the variety differs from one of these in `variables` alone.
    fn rest_fixes(&self, variables: &[usize], monitor: &Monitor) -> Result<bool> {
        let ring = self.equations[0].ring();
        let doubled = variables
            .iter()
            .fold(ring.clone(), |ring, _| ring.extended());
        let mut copies = vec![None; doubled.variables()];
        for (copy, &variable) in (ring.variables()..).zip(variables) {
            copies[variable] = Some(Polynomial::variable(&doubled, copy));
        }
        let mut pairs: Vec<Polynomial> = self.cuts.iter().map(|f| f.resized(&doubled)).collect();
        for f in self.equations.iter().map(|f| f.resized(&doubled)) {
            pairs.push(f.substitute(&copies, monitor)?);
            pairs.push(f);
        }
        let pairs = Ideal::new(&doubled, &pairs);
        Ok(pairs.is_finite(monitor)? && pairs.degree(monitor)? == self.points)
    }
}

fn random(field: &AnyField, rng: &mut Rng) -> Scalar {
    if field.is_finite() {
        field.random(rng)
    } else {
        field.integer(rng.i64(..1 << RANDOM_BITS))
    }
}

/// The equations in an extension of their constants that is large enough to draw from, with random
/// values for any parameters.
fn over_large_field(basis: &Basis, rng: &mut Rng, monitor: &Monitor) -> Result<Vec<Polynomial>> {
    let constants = basis.ring.field().constants();
    let field = match constants.size() {
        Some(size) if size < Nat::ONE << RANDOM_BITS => galois_field(
            &size.pow(constants.draws_for(RANDOM_BITS)),
            "@",
            None,
            monitor,
        )?,
        _ => constants.clone(),
    };
    let generator = match constants.modulus().filter(|_| field != *constants) {
        Some(modulus) => roots_in_field(&field, modulus, monitor)?.pop(),
        None => None,
    };
    let embedded = |c: &Scalar| match &generator {
        Some(root) => {
            let horner = |sum, coordinate: &_| {
                field.mul_add(&Scalar::Rational(Clone::clone(coordinate)), &sum, root)
            };
            c.coordinates().iter().rev().fold(Scalar::ZERO, horner)
        }
        None => c.clone(),
    };
    let ring = Ring::new(
        field.clone(),
        basis.ring.names().to_vec(),
        OrderSpec::GREVLEX,
    )?;
    let flat = basis.ring.flattened()?;
    let values: Vec<Scalar> = basis
        .ring
        .field()
        .parameters()
        .iter()
        .map(|_| random(&field, rng))
        .collect();
    let specialised = |m: &[u32], c: &Scalar| {
        let (own, parameters) = m.split_at(ring.variables());
        let powers = values
            .iter()
            .zip(parameters)
            .map(|(value, &exponent)| field.pow(value, &exponent.into()));
        Ok((
            own.to_vec(),
            powers.fold(embedded(c), |product, power| field.mul(&product, &power)),
        ))
    };
    basis
        .elements
        .iter()
        .map(|f| f.cleared_into(&flat)?.map_terms(&ring, specialised))
        .collect()
}
