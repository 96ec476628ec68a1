//! What is drawn for each kind of value. Floating point is at home here: a picture decides nothing.
//!
//! `points`, `curves`, `stairs` and `tree` each make a `scene` of simple shapes, which `svg` writes
//! for a slide and `braille` for a terminal.

mod braille;
mod curves;
mod points;
mod scene;
mod stairs;
mod svg;
mod tree;
mod window;

pub use scene::Window;

use crate::engine::Monitor;
use crate::engine::points::{PointSet, Staircase};
use crate::engine::poly::{Monomials, Order, Polynomial};
use crate::value::Outcome;
use itertools::Itertools;
use scene::Scene;
use unicode_width::UnicodeWidthStr;

/// The columns between two scenes in a terminal.
const GAP: usize = 4;

/// Scenes that stand side by side.
pub struct Picture {
    scenes: Vec<Scene>,
}

impl Picture {
    /// Points on a line, in the plane or in space.
    pub fn of_points(
        points: &PointSet,
        window: Option<Window>,
        monitor: &Monitor,
    ) -> Outcome<Self> {
        Ok(points::scene(points, window, monitor)?.into())
    }

    /// Curves of a ring in two variables over QQ or a number field, with the real points that they all share.
    pub fn of_curves(
        curves: &[Polynomial],
        window: Option<Window>,
        monitor: &Monitor,
    ) -> Outcome<Self> {
        Ok(curves::scene(curves, window, monitor)?.into())
    }

    /// The monomials that none of `corners` divides, of which there may be infinitely many.
    pub fn of_staircase(corners: &Monomials, names: &[String]) -> Outcome<Self> {
        Ok(stairs::scene(corners, names)?.into())
    }

    /// The tree that branches on the smallest variable of a lex `ranking` first, and beside it the
    /// staircase of that order, if it can be drawn.
    pub fn of_tree(points: &PointSet, ranking: &[usize], monitor: &Monitor) -> Outcome<Self> {
        let ring = points.ring();
        let levels: Vec<usize> = ranking.iter().rev().copied().collect();
        let mut picture = Picture::from(tree::scene(points, &levels)?);
        let corners = Staircase::of_points(points, ranking, monitor)?.corners(monitor)?;
        if let Ok(mut stairs) = stairs::scene(&corners, ring.names()) {
            let order = ring.describe(&Order::lex(ranking));
            stairs.say(format!("in the order {order}"));
            picture.scenes.push(stairs);
        }
        Ok(picture)
    }

    /// The scenes stand one below the other if they do not fit the width.
    pub fn terminal(&self, width: usize) -> String {
        let blocks = self.scenes.iter().map(|scene| scene.terminal(width));
        let joined = blocks.reduce(|left, right| beside(left, right, width));
        let lines = joined.unwrap_or_default().into_iter();
        lines.map(|line| format!("{}\n", line.trim_end())).join("")
    }

    pub fn svg(&self) -> String {
        svg::document(&self.scenes)
    }
}

impl From<Scene> for Picture {
    fn from(scene: Scene) -> Self {
        let scenes = vec![scene];
        Picture { scenes }
    }
}

fn beside(left: Vec<String>, right: Vec<String>, width: usize) -> Vec<String> {
    let widest = |lines: &[String]| lines.iter().map(|line| line.width()).max().unwrap_or(0);
    let indent = widest(&left) + GAP;
    if indent + widest(&right) > width {
        return [left, vec![String::new()], right].concat();
    }
    let pairs = left.into_iter().zip_longest(right);
    let join = |(left, right): (String, String)| {
        let space = " ".repeat(indent - left.width());
        format!("{left}{space}{right}")
    };
    pairs.map(|pair| join(pair.or_default())).collect()
}
