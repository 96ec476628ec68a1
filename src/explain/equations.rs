//! How written equations and conditions become ideals, and which of their solutions are kept.

use super::solutions::solve_ideal;
use super::{listed, math};
use crate::engine::poly::Polynomial;
use crate::engine::system::{Inequality, System};
use crate::interp::Call;
use crate::render::Document;
use crate::value::Outcome;
use itertools::Itertools;

fn conditions(inequalities: &[Inequality]) -> String {
    let text = |inequality: &Inequality| {
        let relation = if inequality.is_strict { ">" } else { "≥" };
        math(format!("{} {relation} 0", inequality.polynomial))
    };
    inequalities.iter().map(text).join(", ")
}

fn translation(page: &mut Document, system: &System, call: &Call) -> Outcome<()> {
    let ring = system.equations.ring();
    let helpers = &ring.names()[system.unknowns.variables()..];
    if !helpers.is_empty() {
        page.say(format!(
            "Each root or absolute value becomes a new unknown that is not negative: {}.",
            listed(helpers)
        ));
    }
    for absolute in &system.absolute_values {
        let name = math(&ring.names()[absolute.helper]);
        page.step(format!(
            "{name} is the absolute value of {}.",
            math(&absolute.argument)
        ));
    }
    let equations = system.equations.generators(&call.monitor)?;
    page.say(format!(
        "With denominators cleared, these must vanish: {}.",
        listed(equations.iter())
    ));
    if !system.nonzero.is_empty() {
        page.say(format!("These must not: {}.", listed(&system.nonzero)));
    }
    Ok(())
}

pub fn solve(page: &mut Document, call: &Call) -> Outcome<()> {
    let system = &call.problem().system;
    let monitor = &call.monitor;
    let real_only = call.flag(1)? || system.is_real();
    if system.is_real() || !system.nonzero.is_empty() {
        translation(page, system, call)?;
    }
    for branch in system.branches(monitor)? {
        let branch = branch?;
        if !system.absolute_values.is_empty() {
            let all: Vec<Polynomial> = branch.equations.generators(monitor)?.to_vec();
            let chosen = &all[all.len() - system.absolute_values.len()..];
            page.say(format!(
                "Choose the signs so that these vanish: {}.",
                listed(chosen)
            ));
        }
        let candidates = branch.candidates(monitor)?;
        if !candidates.is_finite(monitor)? {
            page.say("The complex solutions are infinitely many, so the real ones are sought among them.");
            continue;
        }
        if !branch.equations.is_finite(monitor)? {
            page.say("Saturating by what must not vanish removes whole components, and leaves finitely many solutions.");
        }
        solve_ideal(page, &candidates, real_only, monitor)?;
        if !branch.inequalities.is_empty() {
            page.say(format!(
                "Exact signs decide which real ones have {}.",
                conditions(&branch.inequalities)
            ));
        }
    }
    if !system.nonzero.is_empty() {
        page.say(format!(
            "No solution is kept at which one of {} vanishes.",
            listed(&system.nonzero)
        ));
    }
    Ok(())
}
