//! A drawing made of simple shapes, and its rendering in a terminal with Braille dots.

/// A position, with y upwards.
pub type Spot = [f64; 2];

/// What a shape stands for, which decides its look.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// Axes and construction lines.
    Guide,
    /// One of several curves or faces.
    Main(usize),
    Highlight,
}

pub enum Shape {
    Line([Spot; 2], Role),
    Dot(Spot, Role),
    Face(Vec<Spot>, Role),
    /// Centred on its spot.
    Label(Spot, String),
}

pub struct Scene {
    pub low: Spot,
    pub high: Spot,
    /// Whether to number the edges, and the names of the two coordinates.
    pub axes: Option<[String; 2]>,
    pub shapes: Vec<Shape>,
    pub caption: Vec<String>,
}

/// A short decimal for a mark on an axis.
pub fn mark(value: f64) -> String {
    let rounded: f64 = format!("{value:.3e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-3..1e6).contains(&rounded.abs()) {
        format!("{}", rounded + 0.0)
    } else {
        format!("{rounded:e}")
    }
}

impl Scene {
    /// Round values along one coordinate.
    pub fn ticks(&self, axis: usize) -> Vec<f64> {
        let length = self.high[axis] - self.low[axis];
        let unit = 10f64.powf((length / 8.0).log10().floor());
        let step = [1.0, 2.0, 5.0, 10.0]
            .into_iter()
            .map(|factor| factor * unit)
            .find(|step| length / step <= 8.0)
            .unwrap_or(unit);
        let first = (self.low[axis] / step).ceil();
        (0..10)
            .map(|i| (first + f64::from(i)) * step)
            .filter(|&tick| tick <= self.high[axis])
            .collect()
    }

    pub fn terminal(&self, width: usize) -> String {
        const MARGIN: usize = 8;
        let columns = width.saturating_sub(MARGIN + 6).clamp(16, 56);
        let mut grid = Grid {
            scene: self,
            cells: vec![vec![' '; columns]; columns * 3 / 8],
        };
        self.shapes.iter().for_each(|shape| grid.draw(shape));
        let mut lines: Vec<String> = grid.cells.iter().map(|row| row.iter().collect()).collect();
        if let Some([across, up]) = &self.axes {
            let mut rule = vec!['─'; columns];
            let mut marks = " ".repeat(MARGIN + 1);
            for tick in self.ticks(0) {
                let column = grid.dot([tick, self.low[1]])[0] / 2;
                let text = mark(tick);
                rule[column] = '┬';
                if let Some(gap @ 1..) = (MARGIN + 2 + column)
                    .saturating_sub(text.len() / 2)
                    .checked_sub(marks.len())
                {
                    marks += &(" ".repeat(gap) + &text);
                }
            }
            for (row, line) in lines.iter_mut().enumerate() {
                let tick = self
                    .ticks(1)
                    .into_iter()
                    .find(|&tick| grid.dot([self.low[0], tick])[1] / 4 == row);
                *line = format!(
                    "{:>MARGIN$} {}{line}",
                    tick.map_or(String::new(), mark),
                    if tick.is_some() { '┤' } else { '│' }
                );
            }
            lines.insert(0, format!("{:MARGIN$} {up}", ""));
            lines.extend([
                format!(
                    "{:MARGIN$} └{} {across}",
                    "",
                    rule.iter().collect::<String>()
                ),
                marks,
            ]);
        }
        lines
            .iter()
            .chain(&self.caption)
            .map(|line| format!("{}\n", line.trim_end()))
            .collect()
    }
}

/// Each cell is a character, or two by four dots.
struct Grid<'a> {
    scene: &'a Scene,
    cells: Vec<Vec<char>>,
}

impl Grid<'_> {
    /// The column and row of the nearest dot.
    fn dot(&self, spot: Spot) -> [usize; 2] {
        let share = |axis: usize| {
            ((spot[axis] - self.scene.low[axis]) / (self.scene.high[axis] - self.scene.low[axis]))
                .clamp(0.0, 1.0)
        };
        [
            share(0) * (2 * self.cells[0].len() - 1) as f64,
            (1.0 - share(1)) * (4 * self.cells.len() - 1) as f64,
        ]
        .map(|place| place.round() as usize)
    }

    fn write(&mut self, spot: Spot, text: &str) {
        let [x, y] = self.dot(spot);
        let start = (x / 2).saturating_sub(text.chars().count() / 2);
        self.cells[y / 4]
            .iter_mut()
            .skip(start)
            .zip(text.chars())
            .for_each(|(cell, c)| *cell = c);
    }

    fn draw(&mut self, shape: &Shape) {
        const BRAILLE: u32 = 0x2800;
        const BITS: [[u32; 4]; 2] = [[0x01, 0x02, 0x04, 0x40], [0x08, 0x10, 0x20, 0x80]];
        match shape {
            Shape::Dot(spot, _) => self.write(*spot, "●"),
            Shape::Label(spot, text) => self.write(*spot, text),
            Shape::Face(..) => {}
            Shape::Line(ends, role) => {
                let [a, b] = ends.map(|end| self.dot(end));
                let steps = a[0].abs_diff(b[0]).max(a[1].abs_diff(b[1])).max(1);
                for step in (0..=steps).step_by(if *role == Role::Guide { 2 } else { 1 }) {
                    let [x, y] = [0, 1].map(|axis| {
                        (a[axis] * (steps - step) + b[axis] * step + steps / 2) / steps
                    });
                    let cell = &mut self.cells[y / 4][x / 2];
                    if *cell == ' ' || *cell as u32 & !0xff == BRAILLE {
                        let dots = if *cell == ' ' { BRAILLE } else { *cell as u32 };
                        *cell = char::from_u32(dots | BITS[x % 2][y % 4]).unwrap_or(*cell);
                    }
                }
            }
        }
    }
}
