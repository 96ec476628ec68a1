//! The distinct solutions of an ideal, in sets of conjugates that no polynomial tells apart.

use super::components::components;
use crate::engine::arith::Scalar;
use crate::engine::ideal::Ideal;
use crate::engine::points::PointSet;
use crate::engine::poly::{Monomials, Order, Polynomial, Polynomials};
use crate::engine::{Monitor, Result};
use itertools::Itertools;
use rustc_hash::FxHashMap;

pub enum Orbits {
    /// Each is one point.
    Points(PointSet),
    /// Each is the solutions of a maximal ideal.
    Primes(Vec<Ideal>),
}

/// Where some orbits go under a projection.
pub struct Projection {
    /// For each orbit, the number of its image. The numbers follow the order of first appearance.
    pub targets: Vec<usize>,
    /// The images, with the dropped coordinates set to zero.
    pub images: Orbits,
}

impl Orbits {
    /// For a radical zero-dimensional ideal.
    pub fn new(ideal: &Ideal, monitor: &Monitor) -> Result<Self> {
        if let Some(points) = ideal.points() {
            return Ok(Orbits::Points(points.clone()));
        }
        let primes = components(ideal, monitor)?;
        let points: Option<Vec<_>> = primes
            .iter()
            .map(|prime| prime.as_point(monitor))
            .try_collect::<_, Vec<_>, _>()?
            .into_iter()
            .collect();
        Ok(match points {
            Some(mut points) => {
                points.sort();
                Orbits::Points(PointSet::new(
                    ideal.ring(),
                    points.iter().map(Vec::as_slice),
                ))
            }
            None => Orbits::Primes(primes),
        })
    }

    /// How many solutions each has.
    pub fn sizes(&self, monitor: &Monitor) -> Result<Vec<usize>> {
        let size =
            |prime: &Ideal| Ok(usize::try_from(prime.degree(monitor)?).unwrap_or(usize::MAX));
        match self {
            Orbits::Points(points) => Ok(vec![1; points.len()]),
            Orbits::Primes(primes) => primes.iter().map(size).collect(),
        }
    }

    /// The ideal of at least one of them. Its generators are its basis for `order`, unless it
    /// knows its points.
    pub fn ideal(&self, members: &[usize], order: &Order, monitor: &Monitor) -> Result<Ideal> {
        match (self, members) {
            (Orbits::Points(points), _) => {
                Ok(Ideal::of_points(&points.select(members.iter().copied())))
            }
            (Orbits::Primes(primes), &[only]) => {
                primes[only].basis(order, monitor).map(Ideal::from_basis)
            }
            (Orbits::Primes(primes), _) => {
                let chosen: Vec<Ideal> = members
                    .iter()
                    .map(|&member| primes[member].clone())
                    .collect();
                Ideal::finite_intersection(&chosen, order, monitor)
            }
        }
    }

    pub fn without(&self, dropped: &[usize], monitor: &Monitor) -> Result<Projection> {
        match self {
            Orbits::Points(points) => Ok(project_points(points, dropped)),
            Orbits::Primes(primes) => project_primes(primes, dropped, monitor),
        }
    }
}

fn project_points(points: &PointSet, dropped: &[usize]) -> Projection {
    let kept: Vec<usize> = (0..points.ring().variables())
        .filter(|v| !dropped.contains(v))
        .collect();
    let mut targets = vec![0; points.len()];
    let mut images = Vec::new();
    for members in points.grouped_by(&kept) {
        let mut image = points.get(members[0]).to_vec();
        dropped
            .iter()
            .for_each(|&variable| image[variable] = Scalar::ZERO);
        members
            .into_iter()
            .for_each(|member| targets[member] = images.len());
        images.push(image);
    }
    let images = Orbits::Points(PointSet::new(
        points.ring(),
        images.iter().map(Vec::as_slice),
    ));
    Projection { targets, images }
}

fn project_primes(primes: &[Ideal], dropped: &[usize], monitor: &Monitor) -> Result<Projection> {
    let mut numbers: FxHashMap<Vec<(Monomials, Vec<Scalar>)>, usize> = FxHashMap::default();
    let mut targets = Vec::new();
    let mut images = Vec::new();
    for prime in primes {
        let ring = prime.ring();
        let grevlex = prime.grevlex();
        let mut basis = prime
            .eliminate(dropped, monitor)?
            .basis(&grevlex, monitor)?
            .to_vec();
        let terms = |g: &Polynomial| (g.monomials().clone(), g.coefficients().to_vec());
        let target = *numbers
            .entry(basis.iter().map(terms).collect())
            .or_insert(images.len());
        if target == images.len() {
            basis.extend(
                dropped
                    .iter()
                    .map(|&variable| Polynomial::variable(ring, variable)),
            );
            basis.sort_by(|f, g| grevlex.compare(&f.monomials()[0], &g.monomials()[0]));
            images.push(Ideal::from_basis(Polynomials::new(ring, &grevlex, &basis)));
        }
        targets.push(target);
    }
    Ok(Projection {
        targets,
        images: Orbits::Primes(images),
    })
}
