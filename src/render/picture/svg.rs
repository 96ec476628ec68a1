//! Scenes as an SVG file, in type that can be read on a slide.

use super::scene::{Axis, Fill, KeyLine, Role, Scene, Shape, Spot, Symbol};
use itertools::Itertools;

/// The height of a scene, unless it is a single row.
const SIDE: f64 = 440.0;
const MARGIN: f64 = 48.0;
const TYPE_SIZE: f64 = 16.0;
const SMALL_TYPE_SIZE: f64 = 13.0;
/// The width of an average character, as a share of its size.
const CHARACTER_WIDTH: f64 = 0.6;
const LINE_HEIGHT: f64 = 24.0;
/// The room for a symbol in the key.
const SAMPLE_WIDTH: f64 = 42.0;
const ARROW_HEAD: f64 = 9.0;

/// They stay apart for the colour-blind [Okabe Ito 2008].
const COLOURS: [&str; 6] = [
    "#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#555555",
];
const HIGHLIGHT: &str = "#c8281e";
const SHADES: [[f64; 3]; 3] = [
    [208.0, 228.0, 246.0],
    [165.0, 202.0, 234.0],
    [122.0, 174.0, 219.0],
];
const EDGE: [f64; 3] = [0.0, 114.0, 178.0];

pub fn document(scenes: &[Scene]) -> String {
    let mut body = String::new();
    let mut width: f64 = 0.0;
    let mut height: f64 = 0.0;
    for scene in scenes {
        let mut panel = Panel::new(scene, width);
        panel.draw();
        body += &panel.svg;
        width = panel.left + panel.width + MARGIN;
        height = height.max(panel.baseline);
    }
    let key = scenes.iter().flat_map(|scene| &scene.key);
    let description = escaped(&key.map(|line| &line.text).join("; "));
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" \
         viewBox=\"0 0 {width:.0} {height:.0}\" font-family=\"sans-serif\" font-size=\"{TYPE_SIZE}\">\n\
         <desc>{description}</desc>\n\
         <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{body}</svg>\n"
    )
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace(char::is_control, " ")
}

/// With raised exponents, minus signs, and thin spaces for products.
fn typeset(formula: &str) -> String {
    const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let mut text = String::new();
    let mut is_raised = false;
    for c in formula.chars() {
        let digit = c.to_digit(10).filter(|_| is_raised);
        is_raised = c == '^' || digit.is_some();
        text.extend(match (c, digit) {
            (_, Some(digit)) => Some(RAISED[digit as usize]),
            ('^', _) => None,
            ('*', _) => Some('\u{2009}'),
            ('-', _) => Some('−'),
            _ => Some(c),
        });
    }
    text
}

fn width_of(formula: &str, size: f64) -> f64 {
    typeset(formula).chars().count() as f64 * CHARACTER_WIDTH * size
}

fn colour(role: Role) -> &'static str {
    match role {
        Role::Grid => "#e4e4e4",
        Role::Guide => "#a0a0a0",
        Role::Axis => "#555555",
        Role::Main(index) => COLOURS[index % COLOURS.len()],
        Role::Highlight => HIGHLIGHT,
    }
}

fn faded(colour: [f64; 3], fading: f64) -> String {
    let [red, green, blue] = colour.map(|part| (part + (255.0 - part) * fading) as u8);
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// A position on the page, with y downwards.
type Place = [f64; 2];

fn path(places: impl IntoIterator<Item = Place>) -> String {
    let steps = places.into_iter().map(|[x, y]| format!("{x:.1} {y:.1}"));
    format!("M{}", steps.format("L"))
}

/// One scene on the page, with its key below.
struct Panel<'a> {
    scene: &'a Scene,
    left: f64,
    width: f64,
    height: f64,
    /// Where the next line of the key goes.
    baseline: f64,
    svg: String,
}

impl<'a> Panel<'a> {
    fn new(scene: &'a Scene, start: f64) -> Self {
        let numbers = scene.axes.iter().flat_map(|[_, up]| &up.ticks);
        let widths = numbers.map(|tick| width_of(&tick.text, TYPE_SIZE) + TYPE_SIZE);
        let is_row = scene
            .axes
            .as_ref()
            .is_some_and(|[_, up]| up.ticks.is_empty());
        let width = if is_row { SIDE } else { SIDE * scene.aspect };
        let height = width / scene.aspect;
        Panel {
            scene,
            left: start + widths.fold(MARGIN, f64::max),
            width,
            height,
            baseline: MARGIN + height + MARGIN + LINE_HEIGHT / 2.0,
            svg: String::new(),
        }
    }

    fn place(&self, spot: Spot) -> Place {
        let [across, up] = self.scene.window.shares(spot);
        [
            self.left + self.width * across,
            MARGIN + self.height * (1.0 - up),
        ]
    }

    fn draw(&mut self) {
        let scene = self.scene;
        if let Some([across, up]) = &scene.axes {
            self.frame(across, up);
        }
        // The many short lines of one curve make one path.
        let is_same_curve = |a: &Shape, b: &Shape| matches!((a, b), (Shape::Line(_, own), Shape::Line(_, other)) if own == other);
        for run in scene.shapes.chunk_by(is_same_curve) {
            self.shapes(run);
        }
        for line in &scene.key {
            self.key_line(line);
        }
    }

    fn frame(&mut self, across: &Axis, up: &Axis) {
        let right = self.left + self.width;
        let bottom = MARGIN + self.height;
        let widest = across
            .ticks
            .iter()
            .map(|tick| width_of(&tick.text, TYPE_SIZE))
            .fold(0.0, f64::max);
        let numbered_every =
            ((widest + TYPE_SIZE) * across.ticks.len() as f64 / self.width).ceil() as usize;
        for (position, tick) in across.ticks.iter().enumerate() {
            let [x, _] = self.place([tick.value, 0.0]);
            self.grid_line([[x, MARGIN], [x, bottom]], tick.value);
            self.stroke(&path([[x, bottom], [x, bottom + 5.0]]), Role::Axis);
            if position % numbered_every == numbered_every / 2 {
                self.text([x, bottom + 18.0], "middle", TYPE_SIZE, &tick.text);
            }
        }
        for tick in &up.ticks {
            let [_, y] = self.place([0.0, tick.value]);
            self.grid_line([[self.left, y], [right, y]], tick.value);
            self.stroke(&path([[self.left - 5.0, y], [self.left, y]]), Role::Axis);
            self.text([self.left - 9.0, y], "end", TYPE_SIZE, &tick.text);
        }
        let corners = [
            [self.left, MARGIN],
            [self.left, bottom],
            [right, bottom],
            [right, MARGIN],
        ];
        self.stroke(&(path(corners) + "Z"), Role::Axis);
        self.text([self.left, MARGIN - 18.0], "middle", TYPE_SIZE, &up.name);
        if width_of(&across.name, TYPE_SIZE) + 12.0 < MARGIN {
            self.text([right + 12.0, bottom], "start", TYPE_SIZE, &across.name);
        } else {
            self.text([right, bottom + 38.0], "end", TYPE_SIZE, &across.name);
        }
    }

    fn grid_line(&mut self, ends: [Place; 2], value: f64) {
        let is_marked = value == 0.0 && self.scene.as_text.is_none();
        self.stroke(
            &path(ends),
            if is_marked { Role::Guide } else { Role::Grid },
        );
    }

    /// One shape, or lines of one role.
    fn shapes(&mut self, run: &[Shape]) {
        match &run[0] {
            Shape::Line(_, role) => {
                let lines = run.iter().filter_map(|shape| match shape {
                    Shape::Line(ends, _) => Some(path(ends.map(|end| self.place(end)))),
                    _ => None,
                });
                self.stroke(&lines.collect::<String>(), *role);
            }
            Shape::Arrow(ends, role) => self.arrow(ends.map(|end| self.place(end)), *role),
            Shape::Dot(spot, role) => self.dot(self.place(*spot), *role),
            Shape::Face(spots, fill) => {
                let outline = path(spots.iter().map(|&spot| self.place(spot)));
                self.face(&outline, *fill);
            }
            Shape::Label(spot, text) => self.text(self.place(*spot), "middle", TYPE_SIZE, text),
            Shape::SmallLabel(spot, text) => {
                self.text(self.place(*spot), "middle", SMALL_TYPE_SIZE, text)
            }
            Shape::Plate(spot, text, role) => self.plate(self.place(*spot), text, *role),
        }
    }

    fn stroke(&mut self, path: &str, role: Role) {
        let thickness = match role {
            Role::Grid | Role::Guide | Role::Axis => 1.0,
            Role::Main(_) | Role::Highlight => 2.5,
        };
        self.svg += &format!(
            "<path d=\"{path}\" fill=\"none\" stroke=\"{}\" stroke-width=\"{thickness}\" stroke-linecap=\"round\"/>\n",
            colour(role)
        );
    }

    fn arrow(&mut self, [tail, tip]: [Place; 2], role: Role) {
        let heading = (tip[1] - tail[1]).atan2(tip[0] - tail[0]);
        let barb = |turn: f64| {
            let (sine, cosine) = (heading + turn).sin_cos();
            [tip[0] - ARROW_HEAD * cosine, tip[1] - ARROW_HEAD * sine]
        };
        self.stroke(
            &(path([tail, tip]) + &path([barb(-0.45), tip, barb(0.45)])),
            role,
        );
    }

    fn dot(&mut self, [x, y]: Place, role: Role) {
        let fill = colour(role);
        self.svg += &format!(
            "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"6\" fill=\"{fill}\" stroke=\"white\"/>\n"
        );
    }

    fn face(&mut self, outline: &str, Fill { shade, fading }: Fill) {
        self.svg += &format!(
            "<path d=\"{outline}Z\" fill=\"{}\" stroke=\"{}\" stroke-linejoin=\"round\"/>\n",
            faded(SHADES[shade], fading),
            faded(EDGE, fading)
        );
    }

    /// `place` is level with the middle of the letters.
    fn text(&mut self, [x, y]: Place, anchor: &str, size: f64, formula: &str) {
        self.svg += &format!(
            "<text x=\"{x:.1}\" y=\"{:.1}\" font-size=\"{size}\" text-anchor=\"{anchor}\">{}</text>\n",
            y + 0.35 * size,
            escaped(&typeset(formula))
        );
    }

    fn plate(&mut self, [x, y]: Place, formula: &str, role: Role) {
        let radius = 11.0;
        let width = (width_of(formula, SMALL_TYPE_SIZE) + radius).max(2.0 * radius);
        self.svg += &format!(
            "<rect x=\"{:.1}\" y=\"{:.1}\" width=\"{width:.1}\" height=\"{}\" rx=\"{radius}\" \
             fill=\"white\" stroke=\"{}\" stroke-width=\"1.5\"/>\n",
            x - width / 2.0,
            y - radius,
            2.0 * radius,
            colour(role)
        );
        self.text([x, y], "middle", SMALL_TYPE_SIZE, formula);
    }

    fn key_line(&mut self, KeyLine { symbol, text }: &KeyLine) {
        if let Some(symbol) = symbol {
            self.sample(*symbol);
        }
        let has_symbols = self.scene.key.iter().any(|line| line.symbol.is_some());
        let indent = if has_symbols { SAMPLE_WIDTH } else { 0.0 };
        let room = (self.width + MARGIN - indent) / (CHARACTER_WIDTH * TYPE_SIZE);
        for line in textwrap::wrap(&typeset(text), room as usize) {
            self.text(
                [self.left + indent, self.baseline],
                "start",
                TYPE_SIZE,
                &line,
            );
            self.baseline += LINE_HEIGHT;
        }
    }

    fn sample(&mut self, symbol: Symbol) {
        let y = self.baseline;
        let x = self.left + SAMPLE_WIDTH / 2.0 - 4.0;
        let ends = [[x - 17.0, y], [x + 17.0, y]];
        match symbol {
            Symbol::Curve {
                position,
                is_numbered,
            } => {
                self.stroke(&path(ends), Role::Main(position));
                if is_numbered {
                    self.plate([x, y], &(position + 1).to_string(), Role::Main(position));
                }
            }
            Symbol::Dot(role) => self.dot([x, y], role),
            Symbol::Corner => self.dot([x, y], Role::Highlight),
            Symbol::Arrow => self.arrow(ends, Role::Main(0)),
            Symbol::Cell => {
                let offsets = [[-8.0, -8.0], [8.0, -8.0], [8.0, 8.0], [-8.0, 8.0]];
                let outline = path(offsets.map(|[across, down]| [x + across, y + down]));
                self.face(&outline, Fill::default());
            }
        }
    }
}
