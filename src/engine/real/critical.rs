//! The critical points, among a variety's smooth ones, of a function with an extremum on each piece.
//!
//! Without walls the function is the distance to a centre A, which has a minimum on every closed
//! set. With walls g₁, …, gₘ whose degrees add up to D, it is |g₁⋯gₘ| / q^((D + 1)/2), where
//! q = r + |x − A|². That tends to zero at the walls and at infinity, so it has a maximum on each
//! connected piece of the variety without the walls.
//!
//! Lagrange's equations have finitely many solutions for almost all A and r, by Sard's theorem.
//! Simple choices give simple points, so those are tried first.

use super::strata::Chart;
use super::{Point, real_solutions};
use crate::engine::ideal::Ideal;
use crate::engine::poly::{Polynomial, Ring};
use crate::engine::{Monitor, Result};
use fastrand::Rng;

struct Function<'a> {
    walls: &'a [Polynomial],
    centre: Vec<i64>,
    /// The r of q, which is positive.
    offset: i64,
}

impl<'a> Function<'a> {
    /// First around the origin, then around the first unit vector, then ever further out.
    fn choose(walls: &'a [Polynomial], variables: usize, attempt: u64) -> Self {
        let mut rng = Rng::with_seed(attempt);
        let reach = (attempt * attempt / 2).max(1) as i64;
        let coordinate = |variable: usize| match attempt {
            0 => 0,
            1 => i64::from(variable == 0),
            _ => rng.i64(-reach..=reach),
        };
        let centre = (0..variables).map(coordinate).collect();
        Function {
            walls,
            centre,
            offset: rng.i64(1..=reach),
        }
    }

    /// In the chart's variables, then a multiplier for each equation, an inverse for each wall,
    /// and if there are walls (D + 1)/q. The logarithm's gradient is written with those.
    fn lagrange_equations(&self, chart: &Chart, monitor: &Monitor) -> Result<Ideal> {
        let own = &chart.ring;
        let n = own.variables();
        let hidden = chart.equations.len() + self.walls.len() + usize::from(!self.walls.is_empty());
        let ring: Ring = (0..hidden).fold(own.clone(), |ring, _| ring.extended());
        let variable = |position: usize| Polynomial::variable(&ring, position);
        let constant = |value: i64| Polynomial::constant(&ring, value.into());

        let members = chart.equations.iter().chain(&chart.stratum);
        let mut equations: Vec<Polynomial> = members.map(|f| f.resized(&ring)).collect();
        let mut balance: Vec<Polynomial> = (0..n)
            .map(|i| constant(self.centre[i]).sub(&variable(i)))
            .collect();
        if !self.walls.is_empty() {
            let scale = variable(ring.variables() - 1);
            let mut q = constant(self.offset);
            for entry in &mut balance {
                q = q.add(&entry.mul(entry, monitor)?);
                *entry = entry.mul(&scale, monitor)?;
            }
            let total: u64 = self.walls.iter().filter_map(Polynomial::degree).sum();
            equations.push(q.mul(&scale, monitor)?.sub(&constant(total as i64 + 1)));
        }
        for (i, f) in chart.equations.iter().chain(self.walls).enumerate() {
            let f = f.resized(&ring);
            let factor = variable(n + i);
            for (position, entry) in balance.iter_mut().enumerate() {
                *entry = entry.add(&f.derivative(position).mul(&factor, monitor)?);
            }
            if i >= chart.equations.len() {
                equations.push(f.mul(&factor, monitor)?.sub(&constant(1)));
            }
        }
        Ok(Ideal::new(&ring, equations.iter().chain(&balance)))
    }

    /// The equations for each chart, if all have finitely many solutions.
    fn finite_systems(&self, charts: &[Chart], monitor: &Monitor) -> Result<Option<Vec<Ideal>>> {
        let mut systems = Vec::new();
        for chart in charts {
            let system = self.lagrange_equations(chart, monitor)?;
            if !system.is_finite(monitor)? {
                return Ok(None);
            }
            systems.push(system);
        }
        Ok(Some(systems))
    }
}

/// Real points of a variety, off the walls and perhaps with repeats. They meet each connected
/// piece of the variety without the walls, unless that has a singular point.
pub fn critical_points(
    charts: &[Chart],
    walls: &[Polynomial],
    monitor: &Monitor,
) -> Result<Vec<Point>> {
    let variables = charts[0].ring.variables();
    let mut attempt = 0;
    let systems = loop {
        monitor.report(|| format!("critical points, attempt {}", attempt + 1));
        let function = Function::choose(walls, variables, attempt);
        match function.finite_systems(charts, monitor)? {
            Some(systems) => break systems,
            None => attempt += 1,
        }
    };
    let mut points = Vec::new();
    for system in &systems {
        for mut solution in real_solutions(system, monitor)? {
            solution.point.truncate(variables);
            points.push(solution.point);
        }
    }
    Ok(points)
}
