//! The tree of a point set: each level branches on one coordinate.

use super::Picture;
use crate::engine::arith::Scalar;
use crate::engine::points::PointSet;
use crate::engine::poly::scalar_text;
use crate::render::canvas::{Role, Scene, Shape, Spot};
use crate::value::{Failure, Outcome, counted};

const MOST_NODES: usize = 2000;

struct Tree<'a> {
    points: &'a PointSet,
    variables: &'a [usize],
    text: String,
    edges: Vec<Shape>,
    nodes: Vec<(Spot, String)>,
    leaves: usize,
}

pub fn picture(points: &PointSet, variables: &[usize]) -> Outcome<Picture> {
    if points.len() * variables.len() > MOST_NODES {
        return Err(Failure::new(format!(
            "the tree of {} is too large to draw",
            counted(points.len(), "point")
        ))
        .hint("draw a part, such as P[1..20]"));
    }
    let mut sorted: Vec<&[Scalar]> = points.iter().collect();
    sorted.sort_by_key(|point| variables.iter().map(|&v| &point[v]).collect::<Vec<_>>());
    let caption = counted(points.len(), "point");
    let mut tree = Tree {
        points,
        variables,
        text: format!("{caption}\n"),
        edges: Vec::new(),
        nodes: Vec::new(),
        leaves: 0,
    };
    let root = tree.branch(&sorted, 0, "");
    let width = tree.leaves.max(1) as f64;
    let depth = variables.len() as f64;
    let mut shapes = tree.edges;
    shapes.push(Shape::Dot(root, Role::Main(0)));
    for ([x, y], label) in tree.nodes {
        let dx = (width / 50.0).min(0.45);
        let dy = depth / 45.0;
        shapes.push(Shape::Face(
            vec![
                [x - dx, y - dy],
                [x + dx, y - dy],
                [x + dx, y + dy],
                [x - dx, y + dy],
            ],
            Role::Guide,
        ));
        shapes.push(Shape::Label([x, y], label));
    }
    shapes.extend(variables.iter().zip(1..).map(|(&v, level)| {
        Shape::Label(
            [-0.05 * width, -f64::from(level)],
            points.ring().names()[v].clone(),
        )
    }));
    Ok(Picture {
        scene: Scene {
            low: [0.0, -depth],
            high: [width, 0.0],
            axes: None,
            shapes,
            caption: vec![caption],
        },
        text: Some(tree.text),
    })
}

impl Tree<'_> {
    /// Draws what lies below the node that `points` share, and returns that node's place.
    fn branch(&mut self, points: &[&[Scalar]], level: usize, prefix: &str) -> Spot {
        let Some(&v) = self.variables.get(level) else {
            self.leaves += 1;
            return [self.leaves as f64 - 0.5, -(level as f64)];
        };
        let ring = self.points.ring();
        let groups = points.chunk_by(|a, b| a[v] == b[v]).collect::<Vec<_>>();
        let mut children = Vec::new();
        for (i, group) in groups.iter().enumerate() {
            let value = scalar_text(ring.field(), &group[0][v]);
            let (fork, below) = if i + 1 == groups.len() {
                ("└─ ", "   ")
            } else {
                ("├─ ", "│  ")
            };
            self.text += &format!("{prefix}{fork}{} = {value}\n", ring.names()[v]);
            children.push(self.branch(group, level + 1, &format!("{prefix}{below}")));
            self.nodes.push((children[i], value));
        }
        let own = [
            children.iter().map(|child| child[0]).sum::<f64>() / children.len().max(1) as f64,
            -(level as f64),
        ];
        self.edges.extend(
            children
                .into_iter()
                .map(|child| Shape::Line([own, child], Role::Main(0))),
        );
        own
    }
}
