//! What is drawn for each kind of value. Floating point is at home here: a picture decides nothing.

mod plot;
mod stairs;
mod tree;

use super::canvas::Scene;
use crate::engine::Monitor;
use crate::engine::algebraic::Algebraic;
use crate::engine::points::{PointSet, Staircase};
use crate::engine::poly::Polynomial;
use crate::value::Outcome;

pub enum Subject<'a> {
    /// In the plane or in space.
    Points(&'a PointSet),
    /// With the variables from the root down.
    Tree(&'a PointSet, Vec<usize>),
    /// With a name for each axis.
    Staircase(&'a Staircase, Vec<String>),
    /// Plane curves over QQ with points to mark, in a window `[left, right, bottom, top]` or one that suits them.
    Curves(&'a [Polynomial], &'a [Vec<Algebraic>], Option<[f64; 4]>),
}

pub struct Picture {
    scene: Scene,
    /// For what characters show better than dots.
    text: Option<String>,
}

impl Picture {
    pub fn new(subject: Subject, monitor: &Monitor) -> Outcome<Self> {
        match subject {
            Subject::Points(points) => {
                plot::points(points).map(|scene| Picture { scene, text: None })
            }
            Subject::Curves(curves, marks, window) => plot::curves(curves, marks, window, monitor)
                .map(|scene| Picture { scene, text: None }),
            Subject::Tree(points, variables) => tree::picture(points, &variables),
            Subject::Staircase(staircase, names) => stairs::picture(staircase, &names, monitor),
        }
    }

    pub fn terminal(&self, width: usize) -> String {
        self.text
            .clone()
            .unwrap_or_else(|| self.scene.terminal(width))
    }

    pub fn svg(&self) -> String {
        self.scene.svg()
    }
}
