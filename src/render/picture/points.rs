//! Points on a line, in the plane and in space.

use super::scene::{Axis, Role, Scene, Shape, Spot, Window};
use crate::engine::Monitor;
use crate::engine::algebraic::Algebraic;
use crate::engine::arith::{AnyField, Field, Kind, Scalar};
use crate::engine::points::PointSet;
use crate::engine::poly::scalar_text;
use crate::value::{Failure, Outcome, counted};

/// A finite field up to this size is shown whole.
const SMALL_FIELD: f64 = 32.0;
/// The room around the points, as a share of their extent.
const ROOM: f64 = 0.1;
/// The width of a line of points over its height.
const FLAT: f64 = 8.0;

/// The values that one coordinate takes.
struct Coordinate<'a> {
    name: &'a str,
    values: Vec<f64>,
    /// Of its axis.
    ends: [f64; 2],
    /// The least distance between ticks.
    finest: f64,
}

pub fn scene(points: &PointSet, window: Option<Window>, monitor: &Monitor) -> Outcome<Scene> {
    let coordinates = (0..points.ring().variables()).map(|v| Coordinate::new(points, v, monitor));
    let mut scene = match &coordinates.collect::<Outcome<Vec<_>>>()?[..] {
        [across] => on_a_line(across),
        [across, up] => in_the_plane([across, up], window),
        [across, back, up] => in_space([across, back, up]),
        _ => {
            return Err(Failure::new("points are plotted in at most 3 variables")
                .hint("style=\"tree\" draws their tree"));
        }
    };
    let dots = scene.shapes.iter();
    let shown = dots.filter(|shape| matches!(shape, Shape::Dot(..))).count();
    scene.say(match points.len() - shown {
        0 => counted(shown, "point"),
        hidden => format!("{}, and {hidden} not in view", counted(shown, "point")),
    });
    Ok(scene)
}

/// A real number, or the position of a finite field's element when those are counted from 0.
pub fn position(field: &AnyField, c: &Scalar, monitor: &Monitor) -> Outcome<f64> {
    let not_real = || {
        let message = format!(
            "{} is no real number, so it cannot be plotted",
            scalar_text(field, c)
        );
        Failure::new(message).hint("style=\"staircase\" needs no real numbers")
    };
    match (field.kind(), c.as_rational()) {
        (Kind::Finite, _) => {
            let p = field.characteristic().to_f64().value();
            let digits = c.coordinates().iter().rev();
            Ok(digits.fold(0.0, |sum, digit| sum * p + digit.to_f64().rem_euclid(p)))
        }
        (_, Some(number)) => Ok(number.to_f64()),
        (Kind::Numbers, _) => {
            let number = Algebraic::from_element(field, c)?;
            if !number.is_real(monitor)? {
                return Err(not_real());
            }
            Ok(number.rounded(15, monitor)?[0].to_f64())
        }
        (Kind::Rationals | Kind::Fractions, _) => Err(not_real()),
    }
}

impl<'a> Coordinate<'a> {
    fn new(points: &'a PointSet, variable: usize, monitor: &Monitor) -> Outcome<Self> {
        let field = points.ring().field();
        let values = points
            .iter()
            .map(|point| position(field, &point[variable], monitor));
        let values: Vec<f64> = values.collect::<Outcome<_>>()?;
        let mut low = values.iter().copied().reduce(f64::min).unwrap_or(0.0);
        let mut high = values.iter().copied().reduce(f64::max).unwrap_or(0.0);
        let size = field.size().map(|size| size.to_f64().value());
        if let Some(size) = size.filter(|&size| size <= SMALL_FIELD) {
            low = 0.0;
            high = size - 1.0;
        }
        let is_spread = high - low > 1e-12 * high.abs();
        let room = if is_spread {
            ROOM * (high - low)
        } else {
            high.abs().max(1.0)
        };
        if !(high - low + 2.0 * room).is_normal() {
            return Err(Failure::new("these coordinates are too large to draw"));
        }
        let are_whole = values.iter().all(|value| value.fract() == 0.0);
        Ok(Coordinate {
            name: &points.ring().names()[variable],
            ends: [low - room, high + room],
            finest: if are_whole { 1.0 } else { 0.0 },
            values,
        })
    }

    /// How far along its axis a value is, from 0 to 1.
    fn share(&self, value: f64) -> f64 {
        (value - self.ends[0]) / (self.ends[1] - self.ends[0])
    }
}

fn on_a_line(across: &Coordinate) -> Scene {
    let window = Window {
        low: [across.ends[0], -1.0],
        high: [across.ends[1], 1.0],
    };
    let mut scene = Scene::framed(window, [across.name, ""], [across.finest, 0.0]);
    scene.aspect = FLAT;
    if let Some([_, up]) = &mut scene.axes {
        up.ticks.clear();
    }
    let dot = |&x: &f64| Shape::Dot([x, 0.0], Role::Main(0));
    scene.shapes.extend(across.values.iter().map(dot));
    scene
}

fn in_the_plane([across, up]: [&Coordinate; 2], window: Option<Window>) -> Scene {
    let window = window.unwrap_or(Window {
        low: [across.ends[0], up.ends[0]],
        high: [across.ends[1], up.ends[1]],
    });
    let mut scene = Scene::framed(window, [across.name, up.name], [across.finest, up.finest]);
    let spots = across.values.iter().zip(&up.values).map(|(&x, &y)| [x, y]);
    let visible = spots.filter(|&spot| window.contains(spot));
    scene
        .shapes
        .extend(visible.map(|spot| Shape::Dot(spot, Role::Main(0))));
    scene
}

/// An oblique view of the unit cube.
fn view([across, back, up]: [f64; 3]) -> Spot {
    [across + 0.5 * back, up + 0.45 * back]
}

/// An edge of the unit cube that is numbered.
struct Edge {
    start: [f64; 3],
    /// The way from the edge to its numbers.
    outwards: Spot,
    name: Spot,
}

const EDGES: [Edge; 3] = [
    Edge {
        start: [0.0; 3],
        outwards: [0.0, -0.09],
        name: [0.5, -0.2],
    },
    Edge {
        start: [1.0, 0.0, 0.0],
        outwards: [0.12, -0.02],
        name: [1.52, 0.12],
    },
    Edge {
        start: [0.0; 3],
        outwards: [-0.12, 0.0],
        name: [0.0, 1.09],
    },
];

/// A stem joins each point to the floor, whose grid shows where it stands.
fn in_space(coordinates: [&Coordinate; 3]) -> Scene {
    let mut scene = Scene::new(Window {
        low: [-0.22, -0.24],
        high: [1.68, 1.46],
    });
    scene.aspect = scene.window.length(0) / scene.window.length(1);
    let corner = |bits: usize| view([0, 1, 2].map(|v| (bits >> v & 1) as f64));
    for ends in [[0, 1], [0, 2], [1, 3], [2, 3], [0, 4]] {
        scene.shapes.push(Shape::Line(ends.map(corner), Role::Axis));
    }
    for (v, (edge, coordinate)) in EDGES.iter().zip(coordinates).enumerate() {
        let [low, high] = coordinate.ends;
        let finest = coordinate.finest.max((high - low) / 5.0);
        for tick in Axis::new(coordinate.name, coordinate.ends, finest).ticks {
            let mut place = edge.start;
            place[v] = coordinate.share(tick.value);
            let spot = view(place);
            let away = |share: f64| [0, 1].map(|axis| spot[axis] + share * edge.outwards[axis]);
            scene
                .shapes
                .push(Shape::Line([spot, away(0.2)], Role::Axis));
            scene.shapes.push(Shape::SmallLabel(away(1.0), tick.text));
            if v < 2 {
                place[1 - v] = 1.0 - place[1 - v];
                scene
                    .shapes
                    .push(Shape::Line([spot, view(place)], Role::Grid));
            }
        }
        scene
            .shapes
            .push(Shape::Label(edge.name, coordinate.name.into()));
    }
    let place = |i: usize| coordinates.map(|coordinate| coordinate.share(coordinate.values[i]));
    let places: Vec<[f64; 3]> = (0..coordinates[0].values.len()).map(place).collect();
    for &[x, y, z] in &places {
        scene.shapes.push(Shape::Line(
            [view([x, y, 0.0]), view([x, y, z])],
            Role::Guide,
        ));
    }
    let dot = |place| Shape::Dot(view(place), Role::Main(0));
    scene.shapes.extend(places.into_iter().map(dot));
    scene
}
