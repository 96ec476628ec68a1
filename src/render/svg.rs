//! A scene as an SVG file.

use super::canvas::{Role, Scene, Shape, Spot, mark};

const SIDE: f64 = 440.0;
const MARGIN: f64 = 50.0;
const LINE_HEIGHT: f64 = 18.0;
const COLOURS: [&str; 6] = [
    "#1f6fb2", "#2e9460", "#8a52b5", "#b5832a", "#279aa5", "#666666",
];
const FACES: [&str; 3] = ["#dcebf8", "#a9ccea", "#7aaedb"];
const HIGHLIGHT: &str = "#d1392b";

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace(char::is_control, " ")
}

fn colour(role: Role) -> &'static str {
    match role {
        Role::Guide => "#b8b8b8",
        Role::Main(index) => COLOURS[index % COLOURS.len()],
        Role::Highlight => HIGHLIGHT,
    }
}

fn label([x, y]: Spot, anchor: &str, text: &str) -> String {
    format!(
        "<text x=\"{x:.1}\" y=\"{:.1}\" text-anchor=\"{anchor}\">{}</text>\n",
        y + 4.5,
        escaped(text)
    )
}

impl Scene {
    fn place(&self, spot: Spot) -> Spot {
        let share =
            |axis: usize| (spot[axis] - self.low[axis]) / (self.high[axis] - self.low[axis]);
        [MARGIN + SIDE * share(0), MARGIN + SIDE * (1.0 - share(1))]
    }

    fn path(&self, spots: &[Spot]) -> String {
        let step = |(i, &spot): (usize, &Spot)| {
            format!(
                "{}{:.1} {:.1}",
                if i == 0 { 'M' } else { 'L' },
                self.place(spot)[0],
                self.place(spot)[1]
            )
        };
        spots.iter().enumerate().map(step).collect()
    }

    fn frame(&self, [across, up]: &[String; 2]) -> String {
        let mut grid = String::new();
        let mut marks = String::new();
        for tick in self.ticks(0) {
            grid += &self.path(&[[tick, self.low[1]], [tick, self.high[1]]]);
            marks += &label(
                [self.place([tick, 0.0])[0], MARGIN + SIDE + 14.0],
                "middle",
                &mark(tick),
            );
        }
        for tick in self.ticks(1) {
            grid += &self.path(&[[self.low[0], tick], [self.high[0], tick]]);
            marks += &label(
                [MARGIN - 6.0, self.place([0.0, tick])[1]],
                "end",
                &mark(tick),
            );
        }
        marks += &(label([MARGIN + SIDE + 8.0, MARGIN + SIDE], "start", across)
            + &label([MARGIN, MARGIN - 14.0], "middle", up));
        format!(
            "<path d=\"{grid}\" stroke=\"#e8e8e8\"/>\n<rect x=\"{MARGIN}\" y=\"{MARGIN}\" width=\"{SIDE}\" height=\"{SIDE}\" fill=\"none\" stroke=\"#888\"/>\n{marks}"
        )
    }

    pub fn svg(&self) -> String {
        let width = SIDE + 2.0 * MARGIN;
        let height = SIDE + 2.0 * MARGIN + LINE_HEIGHT * self.caption.len() as f64;
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
             font-family=\"sans-serif\" font-size=\"13\">\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n"
        );
        svg.extend(self.axes.iter().map(|names| self.frame(names)));
        // The many short lines of one curve make one path.
        for run in self
            .shapes
            .chunk_by(|a, b| matches!((a, b), (Shape::Line(_, x), Shape::Line(_, y)) if x == y))
        {
            svg += &match &run[0] {
                Shape::Line(_, role) => {
                    let path: String = run
                        .iter()
                        .filter_map(|shape| {
                            if let Shape::Line(ends, _) = shape {
                                Some(self.path(ends))
                            } else {
                                None
                            }
                        })
                        .collect();
                    let thickness = if *role == Role::Guide { 1 } else { 2 };
                    format!(
                        "<path d=\"{path}\" fill=\"none\" stroke=\"{}\" stroke-width=\"{thickness}\" stroke-linecap=\"round\"/>\n",
                        colour(*role)
                    )
                }
                Shape::Dot(spot, role) => {
                    let [x, y] = self.place(*spot);
                    format!(
                        "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"5\" fill=\"{}\" stroke=\"white\"/>\n",
                        colour(*role)
                    )
                }
                Shape::Face(spots, role) => {
                    let (fill, edge) = if let Role::Main(index) = role {
                        (FACES[index % FACES.len()], COLOURS[0])
                    } else {
                        ("white", "none")
                    };
                    format!(
                        "<path d=\"{}Z\" fill=\"{fill}\" stroke=\"{edge}\"/>\n",
                        self.path(spots)
                    )
                }
                Shape::Label(spot, text) => label(self.place(*spot), "middle", text),
            };
        }
        for (i, line) in self.caption.iter().enumerate() {
            svg += &label(
                [MARGIN, SIDE + 2.0 * MARGIN - 8.0 + LINE_HEIGHT * i as f64],
                "start",
                line,
            );
        }
        svg + "</svg>\n"
    }
}
