//! A scene in a terminal, where lines are made of Braille dots.

use super::scene::{Axis, KeyLine, Role, Scene, Shape, Spot, Symbol, Window};
use unicode_width::UnicodeWidthStr;

const BRAILLE: u32 = 0x2800;
/// The bit of each dot in a character, by column and row.
const BITS: [[u32; 4]; 2] = [[0x01, 0x02, 0x04, 0x40], [0x08, 0x10, 0x20, 0x80]];
/// The columns that are kept for the numbers on the left, and for the name on the right.
const MARGINS: usize = 14;
const FEWEST_COLUMNS: usize = 16;
const MOST_COLUMNS: usize = 48;

impl Scene {
    /// Its lines, with the key below.
    pub fn terminal(&self, width: usize) -> Vec<String> {
        let mut lines = self.as_text.clone().unwrap_or_else(|| self.dotted(width));
        for KeyLine { symbol, text } in &self.key {
            let sample = symbol.map_or(String::new(), sample);
            let indent = " ".repeat(sample.width());
            let layout = textwrap::Options::new(width.max(MARGINS + FEWEST_COLUMNS))
                .initial_indent(&sample)
                .subsequent_indent(&indent);
            lines.extend(textwrap::wrap(text, layout).into_iter().map(String::from));
        }
        lines
    }

    fn dotted(&self, width: usize) -> Vec<String> {
        let columns = width.saturating_sub(MARGINS);
        let columns = columns.clamp(FEWEST_COLUMNS, MOST_COLUMNS);
        // A character is about twice as high as it is wide.
        let rows = (columns as f64 / self.aspect / 2.0).ceil() as usize;
        let mut grid = Grid {
            window: self.window,
            cells: vec![vec![' '; columns]; rows],
        };
        for shape in &self.shapes {
            grid.draw(shape);
        }
        match &self.axes {
            Some([across, up]) => grid.framed(across, up),
            None => {
                let rows = grid.rows().into_iter();
                rows.skip_while(|row| row.trim().is_empty()).collect()
            }
        }
    }
}

fn sample(symbol: Symbol) -> String {
    match symbol {
        Symbol::Curve {
            is_numbered: false, ..
        } => String::new(),
        Symbol::Curve { position, .. } => format!("{}: ", position + 1),
        Symbol::Dot(_) => "● ".into(),
        Symbol::Cell => "■ ".into(),
        Symbol::Corner => "◇ ".into(),
        Symbol::Arrow => "→ ".into(),
    }
}

/// Each cell is a character, or two by four dots.
struct Grid {
    window: Window,
    cells: Vec<Vec<char>>,
}

impl Grid {
    /// The column and row of the nearest dot.
    fn dot(&self, spot: Spot) -> [usize; 2] {
        let [across, up] = self.window.shares(spot).map(|share| share.clamp(0.0, 1.0));
        let column = across * (2 * self.cells[0].len() - 1) as f64;
        let row = (1.0 - up) * (4 * self.cells.len() - 1) as f64;
        [column.round() as usize, row.round() as usize]
    }

    fn draw(&mut self, shape: &Shape) {
        match shape {
            Shape::Dot(spot, _) => self.write(*spot, "●"),
            Shape::Label(spot, text)
            | Shape::SmallLabel(spot, text)
            | Shape::Plate(spot, text, _) => self.write(*spot, text),
            Shape::Face(..) | Shape::Line(_, Role::Grid) => {}
            Shape::Line(ends, role) | Shape::Arrow(ends, role) => self.join(*ends, *role),
        }
    }

    fn write(&mut self, spot: Spot, text: &str) {
        let [x, y] = self.dot(spot);
        let start = (x / 2).saturating_sub(text.chars().count() / 2);
        for (cell, c) in self.cells[y / 4].iter_mut().skip(start).zip(text.chars()) {
            *cell = c;
        }
    }

    fn join(&mut self, ends: [Spot; 2], role: Role) {
        let [from, to] = ends.map(|end| self.dot(end));
        let steps = from[0].abs_diff(to[0]).max(from[1].abs_diff(to[1])).max(1);
        let stride = if role == Role::Guide { 2 } else { 1 };
        for step in (0..=steps).step_by(stride) {
            let between = |i: usize| (from[i] * (steps - step) + to[i] * step + steps / 2) / steps;
            let [x, y] = [0, 1].map(between);
            let cell = &mut self.cells[y / 4][x / 2];
            let dots = if *cell == ' ' { BRAILLE } else { *cell as u32 };
            if dots & !0xff == BRAILLE {
                *cell = char::from_u32(dots | BITS[x % 2][y % 4]).unwrap_or(*cell);
            }
        }
    }

    fn rows(&self) -> Vec<String> {
        self.cells.iter().map(String::from_iter).collect()
    }

    fn framed(&self, across: &Axis, up: &Axis) -> Vec<String> {
        let widest = up.ticks.iter().map(|tick| tick.text.len()).max();
        let margin = widest.unwrap_or(0) + 2;
        let mut lines = vec![format!("{:margin$} {}", "", up.name)];
        lines.retain(|_| !up.name.is_empty());
        for (number, row) in self.rows().into_iter().enumerate() {
            let is_here = |value: f64| self.dot([self.window.low[0], value])[1] / 4 == number;
            lines.push(match up.ticks.iter().find(|tick| is_here(tick.value)) {
                Some(tick) => format!("{:>margin$} ┤{row}", tick.text),
                None => format!("{:margin$} │{row}", ""),
            });
        }
        let mut rule = vec!['─'; self.cells[0].len()];
        let mut numbers = String::new();
        for tick in &across.ticks {
            let column = self.dot([tick.value, self.window.low[1]])[0] / 2;
            rule[column] = '┬';
            let start = (margin + 2 + column).saturating_sub(tick.text.len() / 2);
            if start > numbers.len() {
                numbers = format!("{numbers:start$}{}", tick.text);
            }
        }
        let rule = String::from_iter(rule);
        lines.push(format!("{:margin$} └{rule} {}", "", across.name));
        lines.push(numbers);
        lines
    }
}
