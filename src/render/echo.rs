//! How the prompt shows a value: laid out for the eye, within the terminal's width, and shortened if huge.

use super::legend::Legend;
use super::table::{aligned, headed, total_width};
use super::text::brief;
use crate::engine::algebraic::Algebraic;
use crate::engine::{Monitor, quotient_ring};
use crate::value::{List, MatrixValue, Outcome, Record, Style, Value, counted};
use std::cell::Cell;

/// The most entries shown, and the most lines' worth of text for one of them.
const MOST_ROWS: usize = 40;
const MOST_LINES: usize = 12;
const FEWEST_DIGITS: usize = 4;

pub fn echo(value: &Value, width: usize, monitor: &Monitor) -> Outcome<String> {
    let layout = Layout {
        width: width.max(20),
        monitor,
        shortened: Cell::new(false),
    };
    let mut lines = layout.lines(value)?;
    if layout.shortened.get() {
        let size = match value {
            Value::Polynomial(f) => format!("{}, ", counted(f.len(), "term")),
            Value::Matrix(matrix) => format!("{} × {}, ", matrix.height(), matrix.width()),
            _ => value.length().map_or(String::new(), |length| {
                format!("{}, ", counted(length, "entry"))
            }),
        };
        lines.push(format!("({size}shortened; print(_) shows all)"));
    }
    Ok(lines.join("\n"))
}

struct Layout<'a> {
    width: usize,
    monitor: &'a Monitor,
    shortened: Cell<bool>,
}

fn as_record(value: &Value) -> Option<&Record> {
    if let Value::Record(record) = value {
        Some(record)
    } else {
        None
    }
}

impl Layout<'_> {
    fn cell(&self, value: &Value, limit: usize) -> Outcome<String> {
        let text = brief(value, limit, self.monitor)?;
        self.shortened
            .set(self.shortened.get() || text.ends_with('…'));
        Ok(text)
    }

    fn cut(&self, text: String) -> String {
        let Some((end, _)) = text.char_indices().nth(MOST_LINES * self.width) else {
            return text;
        };
        self.shortened.set(true);
        format!("{}…", &text[..end])
    }

    fn shown<'a, T>(&self, items: &'a [T]) -> &'a [T] {
        self.shortened
            .set(self.shortened.get() || items.len() > MOST_ROWS);
        &items[..items.len().min(MOST_ROWS)]
    }

    fn lines(&self, value: &Value) -> Outcome<Vec<String>> {
        let flat = brief(value, self.width, self.monitor)?;
        let items = if let Value::List(list) = value {
            &list.items[..]
        } else {
            &[]
        };
        let all = |test: fn(&Value) -> bool| !items.is_empty() && items.iter().all(test);
        match value {
            Value::Text(text) => Ok(vec![text.to_string()]),
            Value::List(list) if matches!(list.style, Style::Solutions(_)) && items.is_empty() => {
                Ok(vec!["[]  # no solutions".into()])
            }
            Value::Matrix(matrix) if matrix.height() * matrix.width() > 0 => self.matrix(matrix),
            Value::List(list) if matches!(list.style, Style::Solutions(_)) && !items.is_empty() => {
                self.solutions(list)
            }
            Value::List(list) if matches!(list.style, Style::Aliases(_)) && !items.is_empty() => {
                self.aliases(list)
            }
            Value::List(list) if matches!(list.style, Style::Factors) => self.product(items),
            Value::List(_) if all(|item| as_record(item).is_some()) => self.records(items),
            Value::List(_) if items.len() > 1 && all(|item| matches!(item, Value::Ideal(_))) => {
                self.ideals(items)
            }
            _ if !flat.ends_with('…') => Ok(vec![flat]),
            Value::Basis(_) => self.one_per_line("[", value, "]"),
            Value::Ideal(ideal) => {
                let generators = quotient_ring::generators(ideal, self.monitor)?;
                self.one_per_line("ideal(", &generators.into(), ")")
            }
            Value::List(_)
                if items.iter().any(|item| {
                    matches!(item, Value::Basis(_) | Value::Points(_))
                        || matches!(item, Value::Polynomial(f) if f.len() > 1)
                }) =>
            {
                self.one_per_line("[", value, "]")
            }
            Value::Record(record) => {
                let line = |(name, field): &(_, Value)| {
                    Ok(format!(
                        "  {name}: {},",
                        self.cell(field, MOST_LINES * self.width)?
                    ))
                };
                Ok([
                    vec!["{".into()],
                    record.fields.iter().map(line).collect::<Outcome<_>>()?,
                    vec!["}".into()],
                ]
                .concat())
            }
            _ => Ok(vec![self.cell(value, 2 * MOST_LINES * self.width)?]),
        }
    }

    /// As it would be typed. If that is too wide, each factor has a line.
    fn product(&self, pairs: &[Value]) -> Outcome<Vec<String>> {
        let mut powers = Vec::new();
        for pair in self.shown(pairs) {
            let base = self.cell(&pair.entry(0), MOST_LINES * self.width)?;
            let exponent = self.cell(&pair.entry(1), self.width)?;
            let is_alone = pairs.len() == 1 && exponent == "1";
            let base = if base.contains(' ') && !is_alone {
                format!("({base})")
            } else {
                base
            };
            powers.push(if exponent == "1" {
                base
            } else {
                format!("{base}^{exponent}")
            });
        }
        powers.extend((powers.len() < pairs.len()).then(|| "…".into()));
        if let [sign, first, ..] = &mut powers[..]
            && sign == "-1"
        {
            first.insert(0, '-');
            powers.remove(0);
        }
        Ok(vec![match powers.join("*") {
            line if line.is_empty() => "1".into(),
            line if line.chars().count() <= self.width => line,
            _ => powers.join(" *\n"),
        }])
    }

    fn one_per_line(&self, before: &str, value: &Value, after: &str) -> Outcome<Vec<String>> {
        let positions: Vec<usize> = (0..value.length().unwrap_or(0)).collect();
        let limit = self.width * (4 * MOST_LINES / positions.len().max(1)).clamp(1, MOST_LINES) - 3;
        let lines = self
            .shown(&positions)
            .iter()
            .map(|&i| Ok(format!("  {},", self.cell(&value.entry(i), limit)?)));
        Ok([
            vec![before.into()],
            lines.collect::<Outcome<_>>()?,
            vec![after.into()],
        ]
        .concat())
    }

    fn matrix(&self, matrix: &MatrixValue) -> Outcome<Vec<String>> {
        let height = matrix.height().min(MOST_ROWS);
        let width = matrix.width().min(self.width / 3);
        let row = |i| {
            (0..width)
                .map(|j| self.cell(&matrix.get(i, j), self.width - 8))
                .collect()
        };
        let mut rows: Vec<Vec<String>> = (0..height).map(row).collect::<Outcome<_>>()?;
        while total_width(&rows) + 7 > self.width && rows[0].len() > 1 {
            rows.iter_mut().for_each(|row| drop(row.pop()));
        }
        let more = if rows[0].len() < matrix.width() {
            "  …"
        } else {
            ""
        };
        self.shortened
            .set(self.shortened.get() || height < matrix.height() || !more.is_empty());
        Ok(aligned(&rows, true)
            .into_iter()
            .map(|line| format!("[ {line}{more} ]"))
            .collect())
    }

    /// A table whose widest columns are cut until it fits. `rows` are values or ready text.
    fn table(&self, header: Vec<String>, rows: &[Vec<Value>]) -> Outcome<Vec<String>> {
        let mut limit = self.width;
        loop {
            let cell = |value: &Value| {
                if let Value::Text(text) = value {
                    Ok(text.to_string())
                } else {
                    brief(value, limit, self.monitor)
                }
            };
            let mut cells = vec![header.clone()];
            for row in rows {
                cells.push(row.iter().map(cell).collect::<Outcome<_>>()?);
            }
            if total_width(&cells) <= self.width || limit <= 8 {
                self.shortened.set(
                    self.shortened.get() || cells.iter().flatten().any(|cell| cell.ends_with('…')),
                );
                return Ok(headed(&cells));
            }
            limit -= limit.div_ceil(16);
        }
    }

    fn numbered(
        &self,
        header: impl IntoIterator<Item = String>,
        rows: Vec<Vec<Value>>,
    ) -> Outcome<Vec<String>> {
        let rows: Vec<Vec<Value>> = rows
            .into_iter()
            .zip(1usize..)
            .map(|(row, number)| [vec![number.into()], row].concat())
            .collect();
        self.table(["#".into()].into_iter().chain(header).collect(), &rows)
    }

    fn records(&self, items: &[Value]) -> Outcome<Vec<String>> {
        let records: Vec<&Record> = self.shown(items).iter().filter_map(as_record).collect();
        let names: Vec<&str> = itertools::Itertools::unique(
            records
                .iter()
                .flat_map(|record| record.fields.iter().map(|field| field.0.as_str())),
        )
        .collect();
        let row = |record: &&Record| {
            names
                .iter()
                .map(|name| record.get(name).cloned().unwrap_or("".into()))
                .collect()
        };
        self.numbered(
            names.iter().map(|name| name.to_string()),
            records.iter().map(row).collect(),
        )
    }

    /// With each one's degree where that takes no new basis, and its dimension too if one is positive.
    fn ideals(&self, items: &[Value]) -> Outcome<Vec<String>> {
        let mut rows = Vec::new();
        let mut first_column = 1;
        for item in self.shown(items) {
            let Value::Ideal(ideal) = item else { continue };
            let is_finite = ideal.known_degree(self.monitor)?.is_some();
            if !is_finite && ideal.known_leads(&ideal.grevlex()).is_none() {
                rows.push(vec!["".into(), "".into(), item.clone()]);
                continue;
            }
            let free = ideal.free_variables(self.monitor)?;
            let dimension = free.map_or(-1, |free| free.len() as i64);
            if dimension > 0 {
                first_column = 0;
            }
            rows.push(vec![
                dimension.into(),
                ideal.degree(self.monitor)?.into(),
                item.clone(),
            ]);
        }
        let header = ["dim", "degree", "ideal"]
            .map(String::from)
            .into_iter()
            .skip(first_column);
        self.numbered(
            header,
            rows.iter()
                .map(|row| row[first_column..].to_vec())
                .collect(),
        )
    }

    /// Shows fewer digits before it cuts anything, and one coordinate to a line if even that does not fit.
    fn solutions(&self, list: &List) -> Outcome<Vec<String>> {
        let Style::Solutions(ring) = &list.style else {
            return Ok(Vec::new());
        };
        let solutions = self.shown(&list.items);
        let legend = Legend::new(solutions, ring, self.monitor)?;
        let multiple = solutions.iter().any(|s| {
            s.field("multiplicity")
                .and_then(|m| m.to_count())
                .is_ok_and(|m| m > 1)
        });
        let header: Vec<String> = ["#".into()]
            .into_iter()
            .chain(ring.names().iter().cloned())
            .chain(multiple.then(|| "multiplicity".into()))
            .collect();
        let rows = |most_digits: usize| -> Outcome<Vec<Vec<String>>> {
            let coordinate = |c: &Value| match c {
                Value::Algebraic(number) => {
                    let mut shorter = Algebraic::clone(number);
                    shorter.digits = shorter.digits.min(most_digits);
                    Ok(shorter.text(self.monitor)?)
                }
                Value::Branch(branch) => Ok(self.cut(legend.shortened(&branch.to_string()))),
                _ => self.cell(c, MOST_LINES * self.width),
            };
            let row = |(solution, number): (&Value, usize)| {
                let point = solution
                    .field("point")?
                    .items()?
                    .iter()
                    .map(coordinate)
                    .collect::<Outcome<Vec<_>>>()?;
                let multiplicity = multiple
                    .then(|| self.cell(&solution.field("multiplicity")?, self.width))
                    .transpose()?;
                Ok([number.to_string()]
                    .into_iter()
                    .chain(point)
                    .chain(multiplicity)
                    .collect())
            };
            [Ok(header.clone())]
                .into_iter()
                .chain(solutions.iter().zip(1..).map(row))
                .collect()
        };
        let legend_lines = legend
            .lines()
            .into_iter()
            .map(|line| self.cut(line))
            .collect();
        for digits in [usize::MAX, 10, 6, FEWEST_DIGITS] {
            let rows = rows(digits)?;
            if total_width(&rows) <= self.width {
                return Ok([headed(&rows), legend_lines].concat());
            }
        }
        let stacked = |row: &Vec<String>| {
            let line = |(i, (name, cell)): (usize, (&String, &String))| {
                vec![
                    if i == 1 {
                        row[0].clone()
                    } else {
                        String::new()
                    },
                    name.clone(),
                    format!("= {cell}"),
                ]
            };
            header
                .iter()
                .zip(row)
                .enumerate()
                .skip(1)
                .map(line)
                .collect::<Vec<_>>()
        };
        let stacked: Vec<_> = rows(usize::MAX)?[1..].iter().flat_map(stacked).collect();
        Ok([aligned(&stacked, false), legend_lines].concat())
    }

    /// One class to a line, as `A = -B*C`.
    fn aliases(&self, list: &List) -> Outcome<Vec<String>> {
        let Style::Aliases(signed) = &list.style else {
            return Ok(Vec::new());
        };
        let line = |class: &Vec<Value>| {
            let effects = class
                .iter()
                .take(self.width)
                .map(|effect| self.cell(effect, self.width))
                .collect::<Outcome<Vec<_>>>()?;
            let fitting = effects
                .iter()
                .scan(0, |used, effect| {
                    Some(*used).inspect(|_| *used += effect.chars().count() + 3)
                })
                .zip(&effects);
            let count = fitting
                .take_while(|(used, effect)| used + effect.chars().count() + 4 <= self.width)
                .count()
                .max(1);
            self.shortened
                .set(self.shortened.get() || count < class.len());
            Ok(effects[..count].join(" = ") + if count < class.len() { " = …" } else { "" })
        };
        self.shown(signed).iter().map(line).collect()
    }
}
