//! Plane curves, with their common points and a key.
//!
//! Each irreducible factor is traced on its own, so that a repeated one shows and crossings are
//! clean. The landmarks that choose the window are exact solutions, rounded.

use super::points::position as real_value;
use super::scene::{Role, Scene, Shape, Spot, Symbol, Window, rounded};
use super::window::{Focus, balanced};
use crate::engine::algebraic::Algebraic;
use crate::engine::arith::{Field, Rational};
use crate::engine::ideal::Ideal;
use crate::engine::poly::Polynomial;
use crate::engine::{Monitor, factor, zerodim};
use crate::value::{Failure, Outcome, counted};
use itertools::Itertools;

/// Curves are traced on a grid of this many cells a side.
const CELLS: usize = 240;
const MOST_LISTED: usize = 8;
const LONGEST_FORMULA: usize = 120;
/// Landmarks are sought only in systems with at most so many solutions by Bézout's bound.
const MOST_SOLUTIONS: u64 = 60;
/// Curves up to this degree are factored, and moved to the origin before they are evaluated.
const EXACT_DEGREE: u64 = 60;
/// Where more curves than this meet two at a time is not worth finding.
const MOST_CROSSED: usize = 6;
/// How many times its size the window grows for turning points, and for the axes.
const REACH_FOR_TURNS: f64 = 30.0;
const REACH_FOR_AXES: f64 = 0.6;

type Segment = [Spot; 2];

/// An irreducible factor of a curve.
struct Branch {
    /// The position of the curve.
    curve: usize,
    f: Polynomial,
    /// Where it is level, upright or singular. So each oval and each isolated point has some.
    turns: Vec<Spot>,
    /// Where it meets the axes, or else comes nearest to the origin.
    intercepts: Vec<Spot>,
}

pub fn scene(curves: &[Polynomial], window: Option<Window>, monitor: &Monitor) -> Outcome<Scene> {
    for coefficient in curves.iter().flat_map(Polynomial::coefficients) {
        real_value(curves[0].field(), coefficient, monitor)?;
    }
    let solutions = match curves.len() {
        1 => Vec::new(),
        _ => real_points(curves, monitor)?,
    };
    let mut branches = Vec::new();
    for (position, curve) in curves.iter().enumerate() {
        for f in irreducible_factors(curve, monitor)? {
            branches.push(Branch::new(position, f, monitor)?);
        }
    }
    let window = match window {
        Some(window) => window,
        None => choose_window(&branches, &solutions, monitor)?,
    };
    let names = curves[0].ring().names();
    let mut scene = Scene::framed(window, [&names[0], &names[1]], [0.0; 2]);
    let mut drawn = vec![Vec::new(); curves.len()];
    for branch in &branches {
        drawn[branch.curve].extend(branch.draw(&mut scene, monitor)?);
    }
    let is_numbered = curves.len() > 1;
    for (position, curve) in curves.iter().enumerate() {
        if let Some(spot) = clearest_spot(&drawn, position, window).filter(|_| is_numbered) {
            let number = (position + 1).to_string();
            scene
                .shapes
                .push(Shape::Plate(spot, number, Role::Main(position)));
        }
        let note = if drawn[position].is_empty() {
            " (not in view)"
        } else {
            ""
        };
        let symbol = Symbol::Curve {
            position,
            is_numbered,
        };
        scene.explain(symbol, format!("{}{note}", equation(curve)));
    }
    mark(&mut scene, &solutions);
    Ok(scene)
}

/// Solved for the second variable if it is the graph of a polynomial, and else with a positive first term.
fn equation(curve: &Polynomial) -> String {
    let slope = curve.coefficient_of_power(1, 1).as_constant();
    if let Some(slope) = slope.filter(|_| curve.degree_in(1) == 1) {
        let graph = curve
            .coefficient_of_power(1, 0)
            .neg()
            .scaled(&curve.field().inv(&slope));
        return format!("{} = {}", curve.ring().names()[1], shortened(&graph));
    }
    let lead = curve.lead().and_then(|(_, c)| c.as_rational());
    match lead.is_some_and(Rational::is_negative) {
        true => format!("{} = 0", shortened(&curve.neg())),
        false => format!("{} = 0", shortened(curve)),
    }
}

fn shortened(curve: &Polynomial) -> String {
    let text = curve.to_string();
    if text.len() <= LONGEST_FORMULA {
        return text;
    }
    let start = &text[..text.floor_char_boundary(LONGEST_FORMULA)];
    format!(
        "{} …",
        start.rsplit_once(' ').map_or(start, |(terms, _)| terms)
    )
}

fn irreducible_factors(f: &Polynomial, monitor: &Monitor) -> Outcome<Vec<Polynomial>> {
    if f.degree().is_none_or(|degree| degree > EXACT_DEGREE) {
        return Ok(vec![f.clone()]);
    }
    // Over a number field, the factors of a real curve need not be real.
    if !f.field().is_rationals() {
        return Ok(vec![factor::squarefree_part(f, monitor)?]);
    }
    let factors = factor::factor(f, monitor)?.into_iter();
    Ok(factors.map(|(g, _)| g).collect())
}

/// The real solutions, if the complex ones are finitely many.
fn real_points(equations: &[Polynomial], monitor: &Monitor) -> Outcome<Vec<Spot>> {
    let ideal = Ideal::new(equations[0].ring(), equations);
    if !ideal.is_finite(monitor)? {
        return Ok(Vec::new());
    }
    let mut spots = Vec::new();
    for solution in zerodim::solve(&ideal, true, Algebraic::DEFAULT_DIGITS, false, monitor)? {
        let x = solution.point[0].rounded(17, monitor)?[0].to_f64();
        let y = solution.point[1].rounded(17, monitor)?[0].to_f64();
        spots.push([x, y]);
    }
    Ok(spots)
}

/// Where two curves meet, if that is quickly found.
fn landmarks(f: &Polynomial, g: &Polynomial, monitor: &Monitor) -> Outcome<Vec<Spot>> {
    if f.degree().unwrap_or(0) * g.degree().unwrap_or(0) > MOST_SOLUTIONS {
        return Ok(Vec::new());
    }
    real_points(&[f.clone(), g.clone()], monitor)
}

impl Branch {
    fn new(curve: usize, f: Polynomial, monitor: &Monitor) -> Outcome<Self> {
        let variables = [0, 1].map(|v| Polynomial::variable(f.ring(), v));
        let slopes = [0, 1].map(|v| f.derivative(v));
        let mut turns = Vec::new();
        let mut intercepts = Vec::new();
        for v in 0..2 {
            turns.extend(landmarks(&f, &slopes[v], monitor)?);
            intercepts.extend(landmarks(&f, &variables[v], monitor)?);
        }
        if turns.is_empty() && intercepts.is_empty() {
            let radial = variables[0].mul(&slopes[1], monitor)?;
            let radial = radial.sub(&variables[1].mul(&slopes[0], monitor)?);
            intercepts = landmarks(&f, &radial, monitor)?;
        }
        Ok(Branch {
            curve,
            f,
            turns,
            intercepts,
        })
    }

    /// Adds its lines and its isolated points, and returns spots along them.
    fn draw(&self, scene: &mut Scene, monitor: &Monitor) -> Outcome<Vec<Spot>> {
        let window = scene.window;
        let role = Role::Main(self.curve);
        let segments = trace(&self.f, window, monitor)?;
        let mut spots: Vec<Spot> = segments.iter().map(|&[start, _]| start).collect();
        scene
            .shapes
            .extend(segments.into_iter().map(|ends| Shape::Line(ends, role)));
        for &turn in self.turns.iter().filter(|&&turn| window.contains(turn)) {
            let is_far = |&spot: &Spot| distance(window, spot, turn) > 0.04;
            if spots.iter().all(is_far) {
                scene.shapes.push(Shape::Dot(turn, role));
                spots.push(turn);
            }
        }
        Ok(spots)
    }
}

/// As a share of the window's side.
fn distance(window: Window, a: Spot, b: Spot) -> f64 {
    ((a[0] - b[0]) / window.length(0)).hypot((a[1] - b[1]) / window.length(1))
}

/// It shows the solutions, then what happens near them, and something of every branch.
fn choose_window(branches: &[Branch], solutions: &[Spot], monitor: &Monitor) -> Outcome<Window> {
    let mut events: Vec<Spot> = branches.iter().flat_map(|b| b.turns.clone()).collect();
    if branches.len() <= MOST_CROSSED {
        for [first, second] in branches.iter().array_combinations() {
            if solutions.is_empty() || branches.len() > 2 {
                events.extend(landmarks(&first.f, &second.f, monitor)?);
            }
        }
    }
    let mut focus = Focus::default();
    focus.widen(solutions.iter().copied(), 0.0);
    focus.widen(events, REACH_FOR_TURNS);
    focus.widen(
        branches.iter().flat_map(|b| b.intercepts.clone()),
        REACH_FOR_AXES,
    );
    for branch in branches {
        if trace(&branch.f, sound(focus.window())?, monitor)?.is_empty() {
            focus.reach_one_of(branch.turns.iter().chain(&branch.intercepts).copied());
        }
    }
    if focus.size() > 0.0 {
        focus.widen([[0.0; 2]], REACH_FOR_AXES);
    }
    let window = sound(focus.window())?;
    let mut drawn = Vec::new();
    for branch in branches {
        drawn.extend(trace(&branch.f, window, monitor)?.concat());
        drawn.extend(branch.turns.iter().filter(|&&turn| window.contains(turn)));
    }
    drawn.extend(solutions);
    sound(balanced(window, drawn.into_iter()))
}

fn sound(window: Window) -> Outcome<Window> {
    if window.is_sound() {
        return Ok(window);
    }
    Err(Failure::new("these curves reach too far to be drawn whole")
        .hint("choose a part, as with window=[-5, 5, -5, 5]"))
}

/// The spot on one curve that is farthest from the others and from the frame.
fn clearest_spot(drawn: &[Vec<Spot>], position: usize, window: Window) -> Option<Spot> {
    const SAMPLES: usize = 150;
    let sampled = |spots: &[Spot]| {
        let some = spots.iter().step_by(spots.len().div_ceil(SAMPLES).max(1));
        some.copied().collect_vec()
    };
    let others = (0..drawn.len()).filter(|&other| other != position);
    let others = others
        .flat_map(|other| sampled(&drawn[other]))
        .collect_vec();
    let clearance = |spot: Spot| {
        let to_frame = window
            .shares(spot)
            .map(|share| 2.0 * share.min(1.0 - share));
        let to_others = others.iter().map(|&other| distance(window, spot, other));
        to_others.chain(to_frame).fold(1.0, f64::min)
    };
    let rated = sampled(&drawn[position])
        .into_iter()
        .map(|spot| (clearance(spot), spot));
    let (_, best) = rated.max_by(|(a, _), (b, _)| a.total_cmp(b))?;
    Some(best)
}

fn mark(scene: &mut Scene, solutions: &[Spot]) {
    if solutions.is_empty() {
        return;
    }
    let window = scene.window;
    let visible = solutions.iter().filter(|&&spot| window.contains(spot));
    scene
        .shapes
        .extend(visible.map(|&spot| Shape::Dot(spot, Role::Highlight)));
    let count = counted(solutions.len(), "real solution");
    scene.explain(Symbol::Dot(Role::Highlight), format!("{count}, rounded:"));
    let coordinate = |spot: &Spot, axis: usize| {
        let scale = window.length(axis).min(spot[axis].abs());
        rounded(spot[axis], (scale / 1000.0).max(f64::MIN_POSITIVE))
    };
    let pair = |spot: &Spot| format!("({}, {})", coordinate(spot, 0), coordinate(spot, 1));
    let mut listed = solutions.iter().take(MOST_LISTED).map(pair).collect_vec();
    listed.extend((solutions.len() > MOST_LISTED).then(|| "…".into()));
    for some in listed.chunks(2) {
        scene.say(format!("  {}", some.join(", ")));
    }
}

/// A polynomial in floating point, in coordinates that start at `origin`.
struct Evaluator {
    origin: Spot,
    terms: Vec<([i32; 2], f64)>,
}

impl Evaluator {
    /// Far from zero the terms would cancel, so the polynomial is first moved there exactly.
    fn new(f: &Polynomial, window: Window, monitor: &Monitor) -> Outcome<Self> {
        let mut origin = [0.0; 2];
        let mut images = [None, None];
        for axis in (0..2).filter(|_| f.degree() <= Some(EXACT_DEGREE)) {
            let middle = window.middle(axis);
            let is_far = middle.abs() > window.length(axis);
            if let Some(exact) = Rational::from_decimal(&format!("{middle:e}")).filter(|_| is_far) {
                let shift = Polynomial::constant(f.ring(), exact.into());
                images[axis] = Some(Polynomial::variable(f.ring(), axis).add(&shift));
                origin[axis] = middle;
            }
        }
        let moved = f.substitute(&images, monitor)?;
        let mut terms = Vec::new();
        for (m, coefficient) in moved.terms() {
            let value = real_value(f.field(), coefficient, monitor)?;
            terms.push(([m[0] as i32, m[1] as i32], value));
        }
        Ok(Evaluator { origin, terms })
    }

    fn value(&self, spot: Spot) -> f64 {
        let [x, y] = [0, 1].map(|axis| spot[axis] - self.origin[axis]);
        let terms = self.terms.iter();
        terms.map(|&([i, j], c)| c * x.powi(i) * y.powi(j)).sum()
    }
}

/// Short lines along which the polynomial changes sign, by marching squares.
fn trace(f: &Polynomial, window: Window, monitor: &Monitor) -> Outcome<Vec<Segment>> {
    let evaluator = Evaluator::new(f, window, monitor)?;
    let spot = |node: [usize; 2]| window.spot(node.map(|i| i as f64 / CELLS as f64));
    let column = |i| {
        Ok((0..=CELLS)
            .map(|j| evaluator.value(spot([i, j])))
            .collect_vec())
    };
    let work = CELLS * CELLS * evaluator.terms.len();
    let values = monitor.map_if_large(work, (0..=CELLS).collect(), column)?;
    let crossing = |(from, to): ([usize; 2], [usize; 2])| {
        let [before, after] = [from, to].map(|[i, j]| values[i][j]);
        let share = before / (before - after);
        let is_crossed = (before > 0.0) != (after > 0.0) && share.is_finite();
        let between = |axis: usize| spot(from)[axis] + share * (spot(to)[axis] - spot(from)[axis]);
        is_crossed.then(|| [0, 1].map(between))
    };
    let mut segments = Vec::new();
    for (i, j) in itertools::iproduct!(0..CELLS, 0..CELLS) {
        let around = [[i, j], [i + 1, j], [i + 1, j + 1], [i, j + 1], [i, j]];
        let crossings = around.into_iter().tuple_windows().filter_map(crossing);
        segments.extend(crossings.tuples().map(|(start, end)| [start, end]));
    }
    Ok(segments)
}
