//! Staircases in up to three variables, with their corners.

use super::Picture;
use crate::engine::Monitor;
use crate::engine::points::Staircase;
use crate::engine::poly::{Monomials, monomial_text};
use crate::render::canvas::{Role, Scene, Shape, Spot};
use crate::render::table::aligned;
use crate::value::{Failure, Outcome, counted};

const LONGEST_SIDE: u32 = 60;

pub fn picture(staircase: &Staircase, names: &[String], monitor: &Monitor) -> Outcome<Picture> {
    if names.len() > 3 {
        return Err(Failure::new(format!(
            "a staircase in {} variables cannot be drawn",
            names.len()
        ))
        .hint("corners(D) lists its corners"));
    }
    let corners = staircase.corners(monitor)?;
    let in_space = |monomials: &Monomials| {
        monomials
            .iter()
            .map(|m| [0, 1, 2].map(|v| m.get(v).copied().unwrap_or(0)))
            .collect::<Vec<_>>()
    };
    let cells = in_space(staircase.exponents());
    let outer = in_space(&corners);
    let reach = [0, 1, 2].map(|v| outer.iter().map(|m| m[v]).max().unwrap_or(0));
    if reach.iter().any(|&side| side > LONGEST_SIDE) {
        return Err(Failure::new(format!(
            "a staircase with a side longer than {LONGEST_SIDE} cannot be drawn"
        ))
        .hint("corners(D) lists its corners"));
    }
    let listed: Vec<String> = corners.iter().map(|m| monomial_text(names, m)).collect();
    let mut caption = vec![format!(
        "{}; {}:",
        counted(cells.len(), "standard monomial"),
        counted(outer.len(), "corner")
    )];
    caption.extend(
        listed
            .chunks(6)
            .map(|some| format!("  {}", some.join(", "))),
    );
    let layers = (0..=reach[2]).map(|height| layer(&cells, &outer, reach, height, names));
    let text = format!(
        "{}■ standard  ◇ corner\n{}\n",
        layers.collect::<String>(),
        caption.join("\n")
    );
    let (shapes, low, high) = if names.len() == 3 {
        cubes(&cells, &outer, reach, names)
    } else {
        squares(&cells, &outer, reach, names)
    };
    Ok(Picture {
        scene: Scene {
            low,
            high,
            axes: None,
            shapes,
            caption,
        },
        text: Some(text),
    })
}

/// The exponents with one power of the third variable, as a grid of characters.
fn layer(
    cells: &[[u32; 3]],
    corners: &[[u32; 3]],
    reach: [u32; 3],
    height: u32,
    names: &[String],
) -> String {
    let top = cells
        .iter()
        .chain(corners)
        .filter(|m| m[2] == height)
        .map(|m| m[1])
        .max()
        .unwrap_or(0);
    let symbol = |m: [u32; 3]| {
        if cells.binary_search(&m).is_ok() {
            "■"
        } else if corners.contains(&m) {
            "◇"
        } else {
            "·"
        }
    };
    let row = |j: u32| {
        [j.to_string()]
            .into_iter()
            .chain((0..=reach[0]).map(|i| symbol([i, j, height]).into()))
            .collect::<Vec<_>>()
    };
    let mut rows: Vec<Vec<String>> = names
        .get(1)
        .map(|name| vec![name.clone()])
        .into_iter()
        .chain((0..=top).rev().map(row))
        .collect();
    rows.push(
        [String::new()]
            .into_iter()
            .chain((0..=reach[0]).map(|i| i.to_string()))
            .chain([names[0].clone()])
            .collect(),
    );
    let title = names
        .get(2)
        .map_or(String::new(), |name| format!("times {name}^{height}:\n"));
    title
        + &aligned(&rows, true)
            .iter()
            .map(|line| format!("  {line}\n"))
            .collect::<String>()
}

fn squares(
    cells: &[[u32; 3]],
    corners: &[[u32; 3]],
    reach: [u32; 3],
    names: &[String],
) -> (Vec<Shape>, Spot, Spot) {
    let side = f64::from(reach[0].max(reach[1])) + 1.0;
    let at = |m: &[u32; 3], [dx, dy]: Spot| [f64::from(m[0]) + dx, f64::from(m[1]) + dy];
    let mut shapes = vec![
        Shape::Line([[0.0, 0.0], [side, 0.0]], Role::Guide),
        Shape::Line([[0.0, 0.0], [0.0, side]], Role::Guide),
    ];
    shapes.extend(cells.iter().map(|m| {
        Shape::Face(
            [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]
                .map(|offset| at(m, offset))
                .into(),
            Role::Main(0),
        )
    }));
    shapes.extend(
        corners
            .iter()
            .map(|m| Shape::Dot(at(m, [0.5, 0.5]), Role::Highlight)),
    );
    if side <= 9.0 {
        let labelled = cells
            .iter()
            .map(|m| (m, 0.5))
            .chain(corners.iter().map(|m| (m, 0.5 + side / 28.0)));
        shapes.extend(labelled.map(|(m, height)| {
            Shape::Label(
                at(m, [0.5, height]),
                monomial_text(names, &m[..names.len()]),
            )
        }));
    }
    shapes.extend(
        [[side * 1.04, 0.0], [0.0, side * 1.04]]
            .into_iter()
            .zip(names)
            .map(|(spot, name)| Shape::Label(spot, name.clone())),
    );
    (shapes, [0.0, 0.0], [side, side])
}

/// Seen along the diagonal. Later cubes hide earlier ones, since the cells ascend.
fn cubes(
    cells: &[[u32; 3]],
    corners: &[[u32; 3]],
    reach: [u32; 3],
    names: &[String],
) -> (Vec<Shape>, Spot, Spot) {
    let side = f64::from(reach.into_iter().max().unwrap_or(0)) + 1.0;
    let view = |m: &[u32; 3], offset: [f64; 3]| {
        let [x, y, z] = [0, 1, 2].map(|v| f64::from(m[v]) + offset[v]);
        [0.92 * y - 0.78 * x, z - 0.52 * x - 0.36 * y]
    };
    let along = |v: usize, length: f64| {
        view(
            &[0; 3],
            [0, 1, 2].map(|axis| if axis == v { length } else { 0.0 }),
        )
    };
    let mut shapes: Vec<Shape> = (0..3)
        .map(|v| Shape::Line([[0.0, 0.0], along(v, side)], Role::Guide))
        .collect();
    for (m, v) in cells.iter().flat_map(|m| (0..3).map(move |v| (m, v))) {
        let offset = |[a, b]: Spot| [0, 1, 2].map(|axis| [1.0, a, b][(axis + 3 - v) % 3]);
        if cells
            .binary_search(&[0, 1, 2].map(|axis| m[axis] + u32::from(axis == v)))
            .is_err()
        {
            shapes.push(Shape::Face(
                [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]
                    .map(|corner| view(m, offset(corner)))
                    .into(),
                Role::Main(2 - v),
            ));
        }
    }
    shapes.extend(
        corners
            .iter()
            .map(|m| Shape::Dot(view(m, [0.0; 3]), Role::Highlight)),
    );
    shapes.extend((0..3).map(|v| Shape::Label(along(v, side * 1.06), names[v].clone())));
    (
        shapes,
        [-0.82 * side, -0.7 * side],
        [0.96 * side, 1.08 * side],
    )
}
