//! Aliases, models and fractions.

use crate::engine::points::PointSet;
use crate::engine::poly::{Polynomial, Ring};
use crate::engine::statistics;
use crate::engine::statistics::designs::{self, Alias, Goal, Recoding};
use crate::interp::Call;
use crate::render;
use crate::value::{Failure, Outcome, Style, Value, counted};
use itertools::Itertools;
use std::rc::Rc;

/// A note names at most this many factors or effects.
const MOST_NAMED: usize = 6;

fn some_of(names: impl ExactSizeIterator<Item = String>) -> String {
    let more = names.len().saturating_sub(MOST_NAMED);
    let named = names.take(MOST_NAMED).join(", ");
    if more > 0 {
        format!("{named} and {more} more")
    } else {
        named
    }
}

fn describe_recodings(recodings: &[Recoding], ring: &Ring) -> String {
    let factor = |recoding: &Recoding| {
        let name = &ring.names()[recoding.variable];
        format!("{name} ({} and {})", recoding.lower, recoding.higher)
    };
    format!(
        "two levels count as -1 and 1: {}",
        some_of(recodings.iter().map(factor))
    )
}

fn require_within(fraction: &PointSet, design: &PointSet, call: &Call) -> Outcome<()> {
    let Some(run) = fraction.iter().find(|run| !design.contains(run)) else {
        return Ok(());
    };
    let run = render::brief(
        &Value::point(fraction.ring().field(), run),
        60,
        &call.monitor,
    )?;
    Err(Failure::new(format!("the run {run} is not in the design"))
        .hint("both must code the levels alike"))
}

/// A factor with one level has no other to be coded against.
fn note_constant_factors(call: &mut Call, effects: &[Polynomial], design: &PointSet) {
    let is_zero = |&v: &usize| design.iter().all(|run| run[v].is_zero());
    let occurs = |&v: &usize| effects.iter().any(|effect| effect.degree_in(v) > 0);
    let names = design.ring().names();
    let constant = (0..names.len()).filter(is_zero).filter(occurs);
    let constant = constant.map(|v| names[v].clone()).collect_vec();
    if !constant.is_empty() && !design.is_empty() {
        call.interpreter.note(&format!(
            "every run has {} at 0, which is taken as the number 0; if that is one of two levels, code it as -1",
            some_of(constant.into_iter())
        ));
    }
}

pub fn aliases(call: &mut Call) -> Outcome<Value> {
    let mut fraction = call.points(0)?;
    let ring = fraction.ring().clone();
    let mut design = fraction.clone();
    let effects = if let Value::List(_) = call.get(1) {
        call.polynomials(1)?
    } else {
        let ideal = call.finite_ideal(1)?;
        if let Some(points) = ideal.points() {
            require_within(&fraction, points, call)?;
            design = points.clone();
        }
        let monomials = ideal.normal_set(ring.order(), &call.monitor)?;
        monomials
            .iter()
            .map(|m| Polynomial::monomial(&ring, m))
            .collect()
    };
    // Whoever writes an effect as a sum, such as (A - 175)*B, has chosen a coding.
    if effects.iter().all(|effect| effect.len() <= 1) {
        note_constant_factors(call, &effects, &design);
        let recodings;
        (fraction, recodings) = designs::recoded(&fraction, &design);
        if !recodings.is_empty() {
            call.interpreter
                .note(&describe_recodings(&recodings, &ring));
        }
    }
    let classes = designs::alias_classes(&fraction, effects, &call.monitor)?;
    let dependency = designs::hidden_dependency(&fraction, &classes, &call.monitor)?;
    if let Some((last, earlier)) = dependency.as_deref().and_then(<[_]>::split_last) {
        call.interpreter.note(&format!(
            "effects in different classes are confounded too: on these runs {last} is a combination of {}; \
             identifiable(F, model) tells whether a model can be estimated",
            some_of(earlier.iter().map(ToString::to_string))
        ));
    }
    let equal = |class: &Vec<Alias>| {
        class
            .iter()
            .map(|alias| alias.effect.scaled(&alias.factor).into())
            .collect()
    };
    let style = Style::Aliases(Rc::new(classes.iter().map(equal).collect()));
    let effects = |class: Vec<Alias>| Value::list(class.into_iter().map(|alias| alias.effect));
    Ok(Value::styled(style, classes.into_iter().map(effects)))
}

pub fn fan(call: &mut Call) -> Outcome<Value> {
    let ideal = call.finite_ideal(0)?;
    Ok(Value::list(statistics::fan(&ideal, &call.monitor)?))
}

pub fn models(call: &mut Call) -> Outcome<Value> {
    let fraction = call.points(0)?;
    let models = designs::models(&fraction, &call.monitor)?;
    Ok(Value::list(
        models
            .iter()
            .map(|model| Value::monomials(fraction.ring(), model)),
    ))
}

pub fn minimal_fractions(call: &mut Call) -> Outcome<Value> {
    let design = call.points(0)?;
    let model = call
        .polynomials(1)?
        .into_iter()
        .unique_by(ToString::to_string)
        .collect_vec();
    let mut limit = call.read_optional(2, Value::to_count)?;
    let is_cut_short = limit.is_none() && !designs::can_list_fractions(&design, model.len());
    if is_cut_short {
        limit = Some(designs::FEW);
    }
    let fractions = designs::minimal_fractions(&design, &model, limit, &call.monitor)?;
    if is_cut_short && fractions.len() == designs::FEW {
        note_cut_short(call);
    }
    Ok(Value::list(fractions))
}

fn note_cut_short(call: &mut Call) {
    call.interpreter.note(&format!(
        "there are too many fractions to try them all, so this lists only {}; limit= asks for more or fewer",
        designs::FEW
    ));
}

pub fn rank_fractions(call: &mut Call) -> Outcome<Value> {
    let design = call.points(0)?;
    let size = call.read(1, Value::to_count)?;
    let limit = call.read_optional(2, Value::to_count)?;
    let goal = if call.flag(3)? {
        Goal::FewestModels
    } else {
        Goal::MostModels
    };
    let ranking = designs::ranked_fractions(&design, size, goal, limit, &call.monitor)?;
    if ranking.is_cut_short {
        note_cut_short(call);
    }
    if let Some(doubt) = ranking.doubt {
        let beyond = if goal == Goal::MostModels {
            "more"
        } else {
            "fewer"
        };
        call.interpreter.note(&format!(
            "these are the best of {} that a search tried; a better one may exist, but none with {beyond} than {}",
            counted(doubt.tried, "fraction"),
            counted(doubt.bound, "model")
        ));
    }
    Ok(Value::list(ranking.fractions.into_iter().map(|ranked| {
        Value::record([
            ("fraction", ranked.fraction.into()),
            ("models", ranked.models.into()),
        ])
    })))
}
