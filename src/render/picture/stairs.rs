//! Staircases in up to three variables, with their corners.
//!
//! Beyond the highest corner in a variable nothing changes. So what reaches that far goes on for
//! ever, and is drawn fading, with an arrow.

use super::scene::{Axis, Fill, Role, Scene, Shape, Spot, Symbol, Window};
use crate::engine::poly::{Monomials, monomial_text};
use crate::render::table::aligned;
use crate::value::{Failure, Outcome, counted};
use itertools::{Itertools, iproduct};

const LONGEST_SIDE: u32 = 60;
/// How many cells of an endless row are drawn beyond the highest corner.
const FADING_CELLS: u32 = 2;
/// Up to this length of its sides, a plane staircase has room for the name of each monomial.
const LABELLED_SIDE: f64 = 9.0;
const MOST_LISTED: usize = 40;
const UNIT_SQUARE: [Spot; 4] = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];

/// Those of missing variables are zero.
type Exponents = [u32; 3];

struct Stairs<'a> {
    names: &'a [String],
    corners: Vec<Exponents>,
    /// The highest exponents in the corners.
    reach: Exponents,
    /// The highest that are drawn.
    last: Exponents,
    /// The standard monomials that are drawn, ascending in lex order.
    cells: Vec<Exponents>,
}

pub fn scene(corners: &Monomials, names: &[String]) -> Outcome<Scene> {
    let refusal = |what: String| {
        let failure = Failure::new(format!("a staircase {what} cannot be drawn"));
        Err(failure.hint("corners(staircase) and initial(I) list its corners"))
    };
    if names.len() > 3 {
        return refusal(format!("in {} variables", names.len()));
    }
    if corners.lcm().iter().any(|&side| side > LONGEST_SIDE) {
        return refusal(format!("with a side longer than {LONGEST_SIDE}"));
    }
    let stairs = Stairs::new(corners, names);
    let mut scene = match names.len() {
        3 => stairs.cubes(),
        _ => stairs.squares(),
    };
    scene.as_text = Some(
        (0..=stairs.reach[2])
            .flat_map(|z| stairs.layer(z))
            .collect(),
    );
    stairs.add_key(&mut scene);
    Ok(scene)
}

fn in_space(m: &[u32]) -> Exponents {
    [0, 1, 2].map(|v| m.get(v).copied().unwrap_or(0))
}

impl<'a> Stairs<'a> {
    fn new(corners: &Monomials, names: &'a [String]) -> Self {
        let reach = in_space(&corners.lcm());
        let is_endless = |v: usize| {
            let is_power = |m: &[u32]| m.iter().sum::<u32>() == m[v];
            v < names.len() && !corners.iter().any(is_power)
        };
        let last = [0, 1, 2].map(|v| reach[v] + FADING_CELLS * u32::from(is_endless(v)));
        let all = iproduct!(0..=last[0], 0..=last[1], 0..=last[2]).map(Exponents::from);
        let is_standard = |m: &Exponents| !corners.has_divisor_of(&m[..names.len()]);
        Stairs {
            names,
            corners: corners.iter().map(in_space).collect(),
            reach,
            last,
            cells: all.filter(is_standard).collect(),
        }
    }

    fn has(&self, m: Exponents) -> bool {
        self.cells.binary_search(&m).is_ok()
    }

    fn is_endless_in(&self, v: usize) -> bool {
        self.last[v] > self.reach[v]
    }

    /// The last cells that are drawn of the endless rows along a variable.
    fn ends(&self, v: usize) -> impl Iterator<Item = Exponents> {
        let is_end = move |m: &Exponents| self.is_endless_in(v) && m[v] == self.last[v];
        self.cells.iter().copied().filter(is_end)
    }

    fn fading(&self, m: Exponents) -> f64 {
        let beyond = (0..3).map(|v| m[v].saturating_sub(self.reach[v])).max();
        f64::from(beyond.unwrap_or(0)) / f64::from(FADING_CELLS + 1)
    }

    fn name(&self, m: Exponents) -> String {
        monomial_text(self.names, &m[..self.names.len()])
    }

    /// The length of the axes.
    fn side(&self) -> f64 {
        let side = |v: usize| self.last[v] + 1 + u32::from(self.is_endless_in(v));
        f64::from((0..3).map(side).max().unwrap_or(1))
    }

    fn add_key(&self, scene: &mut Scene) {
        let endless = (0..3).filter(|&v| self.is_endless_in(v));
        let endless = endless.map(|v| &self.names[v]).join(", ");
        if endless.is_empty() {
            scene.explain(Symbol::Cell, counted(self.cells.len(), "standard monomial"));
        } else {
            scene.explain(Symbol::Cell, "infinitely many standard monomials".into());
            scene.explain(Symbol::Arrow, format!("without end in {endless}"));
        }
        if !self.corners.is_empty() {
            let names = self.corners.iter().take(MOST_LISTED).map(|&m| self.name(m));
            let more = (self.corners.len() > MOST_LISTED).then(|| "…".into());
            let count = counted(self.corners.len(), "corner");
            scene.explain(
                Symbol::Corner,
                format!("{count}: {}", names.chain(more).join(", ")),
            );
        }
    }

    /// The exponents with one power of the third variable, as a grid of characters.
    fn layer(&self, z: u32) -> Vec<String> {
        let in_layer = self.cells.iter().chain(&self.corners).filter(|m| m[2] == z);
        let top = in_layer.map(|m| m[1]).max().unwrap_or(0);
        let goes_on = |v: usize, m: Exponents| self.is_endless_in(v) && self.has(m);
        let columns = 0..=self.last[0];
        let row = |heading: String, cell: &dyn Fn(u32) -> String, end: &str| {
            let cells = columns.clone().map(cell);
            [heading]
                .into_iter()
                .chain(cells)
                .chain([end.into()])
                .collect_vec()
        };
        let mut rows = Vec::new();
        if let Some(up) = self.names.get(1) {
            let arrow = |x| {
                if goes_on(1, [x, self.last[1], z]) {
                    "↑"
                } else {
                    ""
                }
                .to_string()
            };
            rows.push(row(up.clone(), &arrow, ""));
        }
        for y in (0..=top).rev() {
            let symbol = |x: u32| match [x, y, z] {
                m if self.has(m) => "■".to_string(),
                m if self.corners.contains(&m) => "◇".into(),
                _ => "·".into(),
            };
            let heading = self.names.get(1).map_or(String::new(), |_| y.to_string());
            let end = if goes_on(0, [self.last[0], y, z]) {
                "→"
            } else {
                ""
            };
            rows.push(row(heading, &symbol, end));
        }
        rows.push(row(String::new(), &|x| x.to_string(), &self.names[0]));
        let is_last = z == self.reach[2] && self.is_endless_in(2);
        let higher = if is_last {
            ", and each higher power"
        } else {
            ""
        };
        let title = self
            .names
            .get(2)
            .map(|name| format!("times {name}^{z}{higher}:"));
        let lines = aligned(&rows, true)
            .into_iter()
            .map(|line| format!("  {line}"));
        title.into_iter().chain(lines).collect()
    }

    /// Each monomial is a square around its exponents.
    fn squares(&self) -> Scene {
        let side = self.side();
        let is_line = self.names.len() == 1;
        let height = if is_line { 1.0 } else { side };
        let window = Window {
            low: [-0.5; 2],
            high: [side - 0.5, height - 0.5],
        };
        let up = self.names.get(1).map_or("", String::as_str);
        let mut scene = Scene::framed(window, [&self.names[0], up], [1.0; 2]);
        scene.aspect = side / height;
        if let Some([_, up]) = scene.axes.as_mut().filter(|_| is_line) {
            up.ticks.clear();
        }
        let at = |m: Exponents, offset: Spot| [0, 1].map(|v| f64::from(m[v]) + offset[v]);
        for &m in &self.cells {
            let outline = UNIT_SQUARE.map(|offset| at(m, offset.map(|share| share - 0.5)));
            let fading = self.fading(m);
            scene
                .shapes
                .push(Shape::Face(outline.into(), Fill { shade: 0, fading }));
        }
        for v in 0..2 {
            let along = |length: f64| [0, 1].map(|axis| if axis == v { length } else { 0.0 });
            let arrow = |m| Shape::Arrow([at(m, along(0.6)), at(m, along(1.3))], Role::Main(0));
            scene.shapes.extend(self.ends(v).map(arrow));
        }
        let dot = |&m| Shape::Dot(at(m, [0.0; 2]), Role::Highlight);
        scene.shapes.extend(self.corners.iter().map(dot));
        if side <= LABELLED_SIDE {
            let label = |m, lift| Shape::SmallLabel(at(m, [0.0, lift]), self.name(m));
            scene
                .shapes
                .extend(self.cells.iter().map(|&m| label(m, 0.0)));
            scene
                .shapes
                .extend(self.corners.iter().map(|&m| label(m, side / 27.0)));
        }
        scene
    }

    /// Seen along the diagonal. Later cubes hide earlier ones, since the cells ascend.
    fn cubes(&self) -> Scene {
        let side = self.side() + 0.5;
        let mut scene = Scene::new(Window {
            low: [-0.86 * side, -0.72 * side],
            high: [0.98 * side, 1.12 * side],
        });
        let arrow = |v| Shape::Arrow([[0.0; 2], view([0; 3], along(v, side))], Role::Axis);
        scene.shapes.extend((0..3).map(arrow));
        for (&m, v) in iproduct!(&self.cells, 0..3) {
            if !self.has([0, 1, 2].map(|axis| m[axis] + u32::from(axis == v))) {
                let corner =
                    |[a, b]: Spot| view(m, [0, 1, 2].map(|axis| [1.0, a, b][(axis + 3 - v) % 3]));
                let fill = Fill {
                    shade: 2 - v,
                    fading: self.fading(m),
                };
                scene
                    .shapes
                    .push(Shape::Face(UNIT_SQUARE.map(corner).into(), fill));
            }
        }
        for v in 0..3 {
            let centred = |length: f64| along(v, length - 0.5).map(|offset| offset + 0.5);
            let arrow = |m| {
                Shape::Arrow(
                    [view(m, centred(1.0)), view(m, centred(1.8))],
                    Role::Main(0),
                )
            };
            scene.shapes.extend(self.ends(v).map(arrow));
            self.number_axis(v, side, &mut scene);
        }
        let dot = |&m| Shape::Dot(view(m, [0.0; 3]), Role::Highlight);
        scene.shapes.extend(self.corners.iter().map(dot));
        scene
    }

    /// The numbers stand where the axis is not hidden by cubes.
    fn number_axis(&self, v: usize, side: f64, scene: &mut Scene) {
        let outwards = [[0.03, -0.07], [-0.02, -0.08], [-0.07, 0.0]][v];
        for tick in Axis::new("", [1.0, side - 1.0], 1.0).ticks {
            let m = [0, 1, 2].map(|axis| if axis == v { tick.value as u32 } else { 0 });
            if !self.has(m) {
                let spot = view(m, [0.0; 3]);
                let away = |share: f64| [0, 1].map(|i| spot[i] + share * side * outwards[i]);
                scene
                    .shapes
                    .push(Shape::Line([spot, away(0.3)], Role::Axis));
                scene.shapes.push(Shape::SmallLabel(away(1.0), tick.text));
            }
        }
        let tip = view([0; 3], along(v, side * 1.08));
        scene.shapes.push(Shape::Label(tip, self.names[v].clone()));
    }
}

fn along(v: usize, length: f64) -> [f64; 3] {
    [0, 1, 2].map(|axis| if axis == v { length } else { 0.0 })
}

fn view(m: Exponents, offset: [f64; 3]) -> Spot {
    let [x, y, z] = [0, 1, 2].map(|v| f64::from(m[v]) + offset[v]);
    [0.92 * y - 0.78 * x, z - 0.52 * x - 0.36 * y]
}
