//! Worked steps, for the terminal or for a handout. In their text, mathematics stands between backticks.

use super::html;
use super::latex::{Names, escaped, formula, with_short_lines};
use super::table::{aligned, headed};

/// Of a run of steps longer than this, the middle is left out.
const MOST_STEPS: usize = 60;
const LAST_STEPS: usize = 10;

/// How the reader wants Buchberger's algorithm worked, where that is not the usual way.
#[derive(Clone, Copy, Default)]
pub struct Working {
    pub shows_divisions: bool,
    /// Also those that a criterion would skip.
    pub takes_every_pair: bool,
    /// Remainders are not made monic.
    pub keeps_coefficients: bool,
}

#[derive(Clone, Default)]
pub struct Document {
    pub working: Working,
    blocks: Vec<Block>,
    /// The steps of the current run beyond those certain to be shown, and how many steps it has in all.
    recent: std::collections::VecDeque<Vec<Block>>,
    steps: usize,
}

#[derive(Clone)]
enum Block {
    Line(usize, String),
    Table {
        rows: Vec<Vec<String>>,
        header: bool,
    },
}

impl Document {
    fn push(&mut self, block: Block) {
        self.recent
            .back_mut()
            .unwrap_or(&mut self.blocks)
            .push(block);
    }

    /// A line of the running text, which ends any run of steps.
    pub fn say(&mut self, text: impl Into<String>) {
        self.end_steps();
        self.push(Block::Line(0, text.into()));
    }

    /// Begins one of a run of steps.
    pub fn step(&mut self, text: impl Into<String>) {
        self.steps += 1;
        if self.steps > MOST_STEPS - LAST_STEPS {
            self.recent.push_back(Vec::new());
        }
        if self.recent.len() > LAST_STEPS {
            self.recent.pop_front();
        }
        self.push(Block::Line(1, text.into()));
    }

    /// A further line of the current step.
    pub fn detail(&mut self, text: impl Into<String>) {
        self.push(Block::Line(2, text.into()));
    }

    /// A table whose first row is a header, or a matrix. Every cell but a header's is mathematics.
    pub fn table(&mut self, mut rows: Vec<Vec<String>>, header: bool) {
        self.end_steps();
        let left_out = rows.len().saturating_sub(MOST_STEPS);
        if left_out > 0 {
            rows.splice(
                MOST_STEPS - LAST_STEPS..rows.len() - LAST_STEPS,
                [vec!["…".into()]],
            );
        }
        self.push(Block::Table { rows, header });
        if left_out > 0 {
            self.push(Block::Line(1, format!("({left_out} rows are left out.)")));
        }
    }

    pub fn end_steps(&mut self) {
        if let left_out @ 1.. = std::mem::take(&mut self.steps).saturating_sub(MOST_STEPS) {
            self.blocks
                .push(Block::Line(1, format!("… {left_out} steps are left out …")));
        }
        self.blocks.extend(self.recent.drain(..).flatten());
    }

    pub fn plain(&self) -> String {
        let mut text = String::new();
        for block in &self.blocks {
            let (indent, lines) = match block {
                Block::Line(indent, line) => (*indent, vec![line.replace('`', "")]),
                Block::Table { rows, header: true } => (1, headed(rows)),
                Block::Table {
                    rows,
                    header: false,
                } => (
                    1,
                    aligned(rows, true)
                        .iter()
                        .map(|row| format!("[ {row} ]"))
                        .collect(),
                ),
            };
            lines
                .iter()
                .for_each(|line| text += &format!("{}{line}\n", "  ".repeat(indent)));
        }
        text
    }

    /// A fragment of a web page.
    pub fn html(&self) -> String {
        let names = Names::in_texts([self.plain().as_str()]);
        let block = |block: &Block| match block {
            Block::Line(indent, line) => html::paragraph(*indent, line, &names),
            Block::Table { rows, header } => html::steps_table(rows, *header, &names),
        };
        self.blocks.iter().map(block).collect()
    }

    /// A fragment for `\input`.
    pub fn latex(&self) -> String {
        let names = Names::in_texts([self.plain().as_str()]);
        let block = |block: &Block| match block {
            Block::Line(indent, line) => {
                let parts = line.split('`').enumerate().map(|(i, part)| {
                    if i % 2 == 1 {
                        format!("${}$", formula(part, &names))
                    } else {
                        escaped(part)
                    }
                });
                format!(
                    "\\noindent\\hspace*{{{indent}em}}{}\\par\n",
                    parts.collect::<String>()
                )
            }
            Block::Table { rows, header } => {
                let line = |(i, row): (usize, &Vec<String>)| {
                    let heading = *header && i == 0;
                    let cells: Vec<String> = row
                        .iter()
                        .map(|cell| {
                            if heading {
                                format!("\\text{{{}}}", escaped(cell))
                            } else if cell.starts_with('[') {
                                // After the end of a row, that would open an option.
                                format!("{{}}{}", formula(cell, &names))
                            } else {
                                formula(cell, &names)
                            }
                        })
                        .collect();
                    format!(
                        "{} \\\\{}\n",
                        cells.join(" & "),
                        if heading { " \\hline" } else { "" }
                    )
                };
                let columns = if *header { "l" } else { "r" }
                    .repeat(rows.iter().map(Vec::len).max().unwrap_or(0).max(1));
                let array = format!(
                    "\\begin{{array}}{{{columns}}}\n{}\\end{{array}}",
                    rows.iter().enumerate().map(line).collect::<String>()
                );
                if *header {
                    format!("\\[{array}\\]\n")
                } else {
                    format!("\\[\\left({array}\\right)\\]\n")
                }
            }
        };
        with_short_lines(&self.blocks.iter().map(block).collect::<String>())
    }
}
