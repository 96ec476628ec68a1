//! The smooth points of a variety of codimension c, in charts where c equations define it.
//!
//! All minors of the Jacobian of all equations would tell which points are smooth, but they are
//! far too many. So c equations are chosen whose gradients are independent somewhere. Where they
//! are not is a smaller variety, and for each of its components others are chosen. A component for
//! which there are none is singular.

use super::prime::{Prime, Seen};
use crate::engine::geometry::{gradient, independent_rows};
use crate::engine::poly::{Polynomial, Ring};
use crate::engine::{Monitor, Result};

pub struct Chart {
    pub ring: Ring,
    /// The equations of the part of the variety that this chart is for.
    pub stratum: Vec<Polynomial>,
    /// Members of the whole variety's ideal, as many as its codimension.
    pub equations: Vec<Polynomial>,
}

/// Each point of the variety is on a singular prime, or else on the stratum of a chart whose
/// equations have independent gradients there.
pub struct Strata {
    pub charts: Vec<Chart>,
    pub singular: Vec<Prime>,
    /// Vanishes at all singular points, but not on the whole variety.
    pub minor: Polynomial,
}

impl Strata {
    /// `members` of the prime are preferred to its basis, whose coefficients are often longer.
    pub fn new(prime: &Prime, members: &[Polynomial], monitor: &Monitor) -> Result<Self> {
        let mut candidates: Vec<&Polynomial> = members.iter().chain(&prime.basis).collect();
        // If just enough members are given, they are likely to serve everywhere.
        let is_likely = members.len() == prime.codimension() && members.len() < prime.basis.len();
        candidates[if is_likely { members.len() } else { 0 }..]
            .sort_by_key(|f| (f.degree(), f.len()));
        let jacobian: Vec<_> = candidates.iter().map(|f| gradient(f)).collect();
        let mut charts = Vec::new();
        let mut singular = Vec::new();
        let mut minor = None;
        let mut seen = Seen::default();
        let mut pending = vec![prime.clone()];
        while let Some(stratum) = pending.pop() {
            monitor.report(|| format!("singular points: {} charts so far", charts.len()));
            let Some(found) =
                independent_rows(&jacobian, prime.codimension(), &stratum.ideal, monitor)?
            else {
                singular.push(stratum);
                continue;
            };
            let smaller = stratum.cut_by(&found.minors, monitor)?;
            pending.extend(smaller.into_iter().filter(|part| seen.insert(part)));
            minor = minor.or(found
                .minors
                .into_iter()
                .min_by_key(|f| (f.degree(), f.len())));
            let equations = found
                .rows
                .iter()
                .map(|&row| candidates[row].clone())
                .collect();
            charts.push(Chart {
                ring: prime.ideal.ring().clone(),
                stratum: stratum.basis,
                equations,
            });
        }
        let minor = minor.expect("in characteristic zero a variety is smooth almost everywhere");
        Ok(Strata {
            charts,
            singular,
            minor,
        })
    }
}
