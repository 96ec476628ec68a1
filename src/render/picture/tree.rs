//! The tree of a point set: each level branches on one coordinate.

use super::scene::{Role, Scene, Shape, Spot, Window};
use crate::engine::arith::Scalar;
use crate::engine::points::PointSet;
use crate::engine::poly::{Ring, scalar_text};
use crate::value::{Failure, Outcome, counted};

const MOST_NODES: usize = 2000;
/// A square scene has room for about so many characters on one level, with their plates.
const CHARACTERS_IN_A_SQUARE: f64 = 44.0;

struct Tree<'a> {
    ring: &'a Ring,
    /// The variables from the root down.
    levels: &'a [usize],
    lines: Vec<String>,
    edges: Vec<Shape>,
    nodes: Vec<Shape>,
    leaves: usize,
    longest_label: usize,
}

/// `levels` has the variables from the root down.
pub fn scene(points: &PointSet, levels: &[usize]) -> Outcome<Scene> {
    let count = counted(points.len(), "point");
    if points.len() * levels.len() > MOST_NODES {
        let failure = Failure::new(format!("the tree of {count} is too large to draw"));
        return Err(failure.hint("draw a part, such as P[1..20]"));
    }
    let mut sorted: Vec<&[Scalar]> = points.iter().collect();
    sorted.sort_by_key(|point| levels.iter().map(|&v| &point[v]).collect::<Vec<_>>());
    let mut tree = Tree {
        ring: points.ring(),
        levels,
        lines: Vec::new(),
        edges: Vec::new(),
        nodes: Vec::new(),
        leaves: 0,
        longest_label: 1,
    };
    let root = tree.branch(&sorted, 0, "");
    let width = tree.leaves.max(1) as f64;
    let crowding = width * (tree.longest_label + 2) as f64 / CHARACTERS_IN_A_SQUARE;
    let margin = 0.12 * width / crowding.max(1.0);
    let mut scene = Scene::new(Window {
        low: [-margin, -(levels.len() as f64)],
        high: [width, 0.0],
    });
    scene.aspect = crowding.max(1.0);
    scene.shapes = tree.edges;
    scene.shapes.push(Shape::Dot(root, Role::Main(0)));
    scene.shapes.extend(tree.nodes);
    for (&v, depth) in levels.iter().zip(1..) {
        let name = format!("{} =", points.ring().names()[v]);
        scene
            .shapes
            .push(Shape::Label([-margin, -f64::from(depth)], name));
    }
    scene.as_text = Some(tree.lines);
    scene.say(count);
    Ok(scene)
}

impl Tree<'_> {
    /// Draws what lies below the node that `points` share, and returns that node's place.
    fn branch(&mut self, points: &[&[Scalar]], depth: usize, prefix: &str) -> Spot {
        let Some(&v) = self.levels.get(depth) else {
            self.leaves += 1;
            return [self.leaves as f64 - 0.5, -(depth as f64)];
        };
        let mut groups = points.chunk_by(|a, b| a[v] == b[v]).peekable();
        let mut children = Vec::new();
        while let Some(group) = groups.next() {
            let value = scalar_text(self.ring.field(), &group[0][v]);
            let [fork, below] = match groups.peek() {
                Some(_) => ["├─ ", "│  "],
                None => ["└─ ", "   "],
            };
            let name = &self.ring.names()[v];
            self.lines.push(format!("{prefix}{fork}{name} = {value}"));
            let child = self.branch(group, depth + 1, &format!("{prefix}{below}"));
            self.longest_label = self.longest_label.max(value.len());
            self.nodes.push(Shape::Plate(child, value, Role::Main(0)));
            children.push(child);
        }
        let across: f64 = children.iter().map(|[x, _]| x).sum();
        let own = [across / children.len().max(1) as f64, -(depth as f64)];
        let edge = |child| Shape::Line([own, child], Role::Main(0));
        self.edges.extend(children.into_iter().map(edge));
        own
    }
}
