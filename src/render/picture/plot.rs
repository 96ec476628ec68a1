//! Points in the plane and in space, and plane curves.

use crate::engine::Monitor;
use crate::engine::algebraic::Algebraic;
use crate::engine::arith::{Field, Scalar};
use crate::engine::points::PointSet;
use crate::engine::poly::{Polynomial, Ring};
use crate::render::canvas::{Role, Scene, Shape, Spot, mark};
use crate::value::{Failure, Outcome, counted};

/// Curves are traced on a grid of this many cells a side.
const CELLS: usize = 220;
const MOST_LISTED: usize = 8;

/// A coordinate over QQ, or the position of a finite field's element when those are counted from 0.
fn position(ring: &Ring, c: &Scalar) -> f64 {
    let p = ring.field().characteristic().to_f64().value();
    c.coordinates().iter().rev().fold(0.0, |sum, digit| {
        sum * p + digit.to_f64() + if digit.is_negative() { p } else { 0.0 }
    })
}

/// The range of the values, widened by `share` of itself at each end.
fn range(values: impl Iterator<Item = f64> + Clone, share: f64) -> Outcome<[f64; 2]> {
    let low = values.clone().reduce(f64::min).unwrap_or(0.0);
    let high = values.reduce(f64::max).unwrap_or(0.0);
    let margin = if high - low > 1e-9 * high.abs() {
        share * (high - low)
    } else {
        high.abs().max(1.0)
    };
    Some([low - margin, high + margin])
        .filter(|ends| (ends[1] - ends[0]).is_normal())
        .ok_or_else(|| Failure::new("these coordinates are too large to draw"))
}

pub fn points(points: &PointSet) -> Outcome<Scene> {
    let ring = points.ring();
    let names = points.ring().names();
    let spots: Vec<Vec<f64>> = points
        .iter()
        .map(|point| point.iter().map(|c| position(ring, c)).collect())
        .collect();
    let extent = |v: usize, share| {
        range(
            spots
                .iter()
                .map(move |spot| spot.get(v).copied().unwrap_or(0.0)),
            share,
        )
    };
    let caption = vec![counted(points.len(), "point")];
    if names.len() <= 2 {
        let [left, right] = extent(0, 0.1)?;
        let [bottom, top] = extent(1, 0.1)?;
        let shapes = spots
            .iter()
            .map(|spot| {
                Shape::Dot(
                    [spot[0], spot.get(1).copied().unwrap_or(0.0)],
                    Role::Main(0),
                )
            })
            .collect();
        let axes = Some([names[0].clone(), names.get(1).cloned().unwrap_or_default()]);
        return Ok(Scene {
            low: [left, bottom],
            high: [right, top],
            axes,
            shapes,
            caption,
        });
    }
    // An oblique view of the unit cube, with a stem from each point to the floor.
    let extents = [extent(0, 0.0)?, extent(1, 0.0)?, extent(2, 0.0)?];
    let view = |[x, y, z]: [f64; 3]| [x + 0.45 * y, z + 0.38 * y];
    let corner = |bits: usize| view([0, 1, 2].map(|v| (bits >> v & 1) as f64));
    let mut shapes: Vec<Shape> = [(0, 1), (0, 2), (1, 3), (2, 3), (0, 4)]
        .map(|(a, b)| Shape::Line([corner(a), corner(b)], Role::Main(5)))
        .into();
    let inside: Vec<[f64; 3]> = spots
        .iter()
        .map(|spot| {
            [0, 1, 2]
                .map(|v| 0.1 + 0.8 * (spot[v] - extents[v][0]) / (extents[v][1] - extents[v][0]))
        })
        .collect();
    shapes.extend(
        inside
            .iter()
            .map(|&[x, y, z]| Shape::Line([view([x, y, 0.0]), view([x, y, z])], Role::Guide)),
    );
    shapes.extend(
        inside
            .iter()
            .map(|&spot| Shape::Dot(view(spot), Role::Main(0))),
    );
    shapes.extend(
        [[0.5, -0.08], [1.34, 0.17], [0.0, 1.08]]
            .into_iter()
            .zip(names)
            .map(|(spot, name)| Shape::Label(spot, name.clone())),
    );
    let ranges: Vec<String> = names
        .iter()
        .zip(extents)
        .map(|(name, [low, high])| format!("{name} from {} to {}", mark(low), mark(high)))
        .collect();
    Ok(Scene {
        low: [-0.1, -0.12],
        high: [1.5, 1.4],
        axes: None,
        shapes,
        caption: vec![format!("{}; {}", caption[0], ranges.join(", "))],
    })
}

pub fn curves(
    curves: &[Polynomial],
    marks: &[Vec<Algebraic>],
    window: Option<[f64; 4]>,
    monitor: &Monitor,
) -> Outcome<Scene> {
    let names = curves[0].ring().names();
    let mut spots = Vec::new();
    for point in marks {
        spots.push([
            point[0].rounded(15, monitor)?[0].to_f64(),
            point[1].rounded(15, monitor)?[0].to_f64(),
        ]);
    }
    let shows_all = |reach: f64| {
        curves.iter().try_fold(true, |all, curve| {
            Ok::<_, Failure>(all && !trace(curve, [-reach; 2], [reach; 2], monitor)?.is_empty())
        })
    };
    let [left, right, bottom, top] = match window {
        Some(window) => window,
        None => {
            // A square, so that circles look round, with the marks well inside.
            let farthest = spots
                .iter()
                .flatten()
                .fold(0f64, |farthest, c| farthest.max(c.abs()));
            let start = if farthest == 0.0 {
                3.0
            } else {
                range([-farthest, farthest].into_iter(), 0.35)?[1]
            };
            let wider = (0..6).map(|doublings| start * f64::from(1 << doublings));
            let high = wider
                .map(|reach| shows_all(reach).map(|all| all.then_some(reach)))
                .find_map(Result::transpose)
                .unwrap_or(Ok(start))?;
            let low = -high;
            [low, high, low, high]
        }
    };
    let mut scene = Scene {
        low: [left, bottom],
        high: [right, top],
        axes: Some([names[0].clone(), names[1].clone()]),
        shapes: Vec::new(),
        caption: Vec::new(),
    };
    for (i, curve) in curves.iter().enumerate() {
        let lines = trace(curve, scene.low, scene.high, monitor)?;
        let note = if lines.is_empty() {
            "  (not in view: try window=[left, right, bottom, top])"
        } else {
            ""
        };
        scene.caption.extend(
            (curve.len() <= MOST_LISTED || lines.is_empty())
                .then(|| format!("{:.60} = 0{note}", curve.to_string())),
        );
        scene.shapes.extend(
            lines
                .into_iter()
                .map(|ends| Shape::Line(ends, Role::Main(i))),
        );
    }
    let visible =
        |spot: &&Spot| (left..=right).contains(&spot[0]) && (bottom..=top).contains(&spot[1]);
    scene.shapes.extend(
        spots
            .iter()
            .filter(visible)
            .map(|&spot| Shape::Dot(spot, Role::Highlight)),
    );
    let listed: Vec<String> = spots
        .iter()
        .take(MOST_LISTED)
        .map(|spot| format!("({}, {})", mark(spot[0]), mark(spot[1])))
        .collect();
    if !spots.is_empty() {
        scene.caption.push(format!(
            "● {}, rounded:",
            counted(spots.len(), "real solution")
        ));
        scene.caption.extend(
            listed
                .chunks(4)
                .map(|some| format!("  {}", some.join("  ")))
                .chain((spots.len() > MOST_LISTED).then(|| "  …".into())),
        );
    }
    Ok(scene)
}

/// Short lines along which the polynomial changes sign, by marching squares.
fn trace(curve: &Polynomial, low: Spot, high: Spot, monitor: &Monitor) -> Outcome<Vec<[Spot; 2]>> {
    let terms: Vec<(i32, i32, f64)> = curve
        .terms()
        .map(|(m, c)| (m[0] as i32, m[1] as i32, c.expect_rational().to_f64()))
        .collect();
    let spot = |[i, j]: [usize; 2]| {
        [
            low[0] + (high[0] - low[0]) * i as f64 / CELLS as f64,
            low[1] + (high[1] - low[1]) * j as f64 / CELLS as f64,
        ]
    };
    let value = |[x, y]: Spot| {
        terms
            .iter()
            .map(|&(a, b, c)| c * x.powi(a) * y.powi(b))
            .sum::<f64>()
    };
    let values = monitor.map_if_large(CELLS * CELLS * terms.len(), (0..=CELLS).collect(), |i| {
        Ok((0..=CELLS).map(|j| value(spot([i, j]))).collect::<Vec<_>>())
    })?;
    let mut lines = Vec::new();
    for (i, j) in (0..CELLS).flat_map(|i| (0..CELLS).map(move |j| (i, j))) {
        let corners = [[i, j], [i + 1, j], [i + 1, j + 1], [i, j + 1], [i, j]];
        let crossing = |edge: &[[usize; 2]]| {
            let a = values[edge[0][0]][edge[0][1]];
            let b = values[edge[1][0]][edge[1][1]];
            let from = spot(edge[0]);
            let to = spot(edge[1]);
            let share = a / (a - b);
            ((a > 0.0) != (b > 0.0) && share.is_finite())
                .then(|| [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis])))
        };
        lines.extend(
            corners
                .windows(2)
                .filter_map(crossing)
                .collect::<Vec<_>>()
                .chunks_exact(2)
                .map(|pair| [pair[0], pair[1]]),
        );
    }
    Ok(lines)
}
