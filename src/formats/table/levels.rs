//! Columns whose cells name the levels of a factor.

use super::grid::is_missing;
use super::numbers::excerpt;
use super::{Table, some_of};
use crate::engine::Monitor;
use crate::value::{Failure, Outcome};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

/// Words that have an order of their own. Within one rank they are synonyms.
const SCALES: [&[&[&str]]; 2] = [
    &[
        &["very low"],
        &["low", "lo"],
        &["medium", "med", "mid", "middle"],
        &["high", "hi"],
        &["very high"],
    ],
    &[&["no", "false"], &["yes", "true"]],
];

/// The levels of a column, as the user lists them.
pub struct GivenLevels {
    pub column: String,
    pub levels: Vec<String>,
}

pub struct Factor {
    pub levels: Vec<String>,
    /// For each row, a position among the levels.
    pub of_rows: Vec<usize>,
}

fn rank_on(scale: &[&[&str]], level: &str) -> Option<usize> {
    let level = plain_word(level);
    scale
        .iter()
        .position(|words| words.iter().any(|word| word.eq_ignore_ascii_case(&level)))
}

/// Without a closing full stop, odd spacing, invisible marks or variant forms of letters.
fn plain_word(cell: &str) -> String {
    let is_visible =
        |c: &char| !['\u{ad}', '\u{200b}', '\u{200e}', '\u{200f}', '\u{feff}'].contains(c);
    let letters: String = cell.nfkc().filter(is_visible).collect();
    letters.trim_end_matches('.').split_whitespace().join(" ")
}

/// In a single letter, and in genotypes such as `AaBb`.
fn case_matters(word: &str) -> bool {
    let letters = word.chars().filter(|c| c.is_alphabetic()).collect_vec();
    let is_pair = |pair: &[char]| pair.len() == 2 && pair[0].eq_ignore_ascii_case(&pair[1]);
    letters.len() == 1 || letters.chunks(2).all(is_pair)
}

impl Factor {
    /// Two levels are −1 and 1, and more are 1, 2, 3, …
    pub fn code(&self, level: usize) -> i64 {
        match self.levels.len() {
            2 => 2 * level as i64 - 1,
            _ => level as i64 + 1,
        }
    }

    /// Puts the levels that lie on a scale in its order, within the places that they have.
    fn sort_scales(&mut self) {
        let mut order = (0..self.levels.len()).collect_vec();
        for scale in SCALES {
            let rank = |level: &usize| rank_on(scale, &self.levels[*level]);
            let places = (0..order.len())
                .filter(|level| rank(level).is_some())
                .collect_vec();
            for (&place, level) in places
                .iter()
                .zip(places.iter().copied().sorted_by_key(rank))
            {
                order[place] = level;
            }
        }
        let mut place_of = vec![0; order.len()];
        for (place, &level) in order.iter().enumerate() {
            place_of[level] = place;
        }
        self.of_rows
            .iter_mut()
            .for_each(|level| *level = place_of[*level]);
        self.levels = order
            .iter()
            .map(|&level| self.levels[level].clone())
            .collect();
    }
}

impl Table {
    /// The same for all spellings of one level.
    fn level_key(&self, cell: &str) -> String {
        if let Ok(number) = self.notation.read(cell) {
            return number.to_string();
        }
        let word = plain_word(cell);
        if case_matters(&word) {
            word
        } else {
            word.to_lowercase()
        }
    }

    /// The levels that were given for the column, or else those in it, in order of first appearance.
    pub(super) fn factor(&mut self, column: usize, monitor: &Monitor) -> Outcome<Factor> {
        let given = self.given_levels[column].as_deref();
        let mut levels = given.unwrap_or_default().to_vec();
        let mut known = FxHashMap::default();
        for (position, level) in levels.iter().enumerate() {
            if known.insert(self.level_key(level), position).is_some() {
                return Err(Failure::new(format!(
                    "the levels of {} list {level} twice",
                    self.title(column)
                )));
            }
        }
        let mut by_spelling = FxHashMap::default();
        let mut of_rows = Vec::with_capacity(self.rows.len());
        for row in &self.rows {
            monitor.check()?;
            let cell = self.cell(row, column)?;
            if let Some(&level) = by_spelling.get(cell) {
                of_rows.push(level);
                continue;
            }
            let key = self.level_key(cell);
            let level = match known.get(&key) {
                Some(&level) => level,
                None => {
                    let place = |what: String| self.fault(row, column, &what);
                    self.place_of_new_level(cell, column, &mut levels, place)?
                }
            };
            known.insert(key, level);
            by_spelling.insert(cell, level);
            of_rows.push(level);
        }
        let factor = Factor { levels, of_rows };
        if given.is_none() {
            self.note_twins(&factor, column);
        }
        Ok(factor)
    }

    fn place_of_new_level(
        &self,
        cell: &str,
        column: usize,
        levels: &mut Vec<String>,
        fault: impl Fn(String) -> Failure,
    ) -> Outcome<usize> {
        if cell.is_empty() {
            return Err(fault("the cell is empty".into()));
        }
        if self.given_levels[column].is_some() {
            let alike = levels
                .iter()
                .positions(|level| level.to_lowercase() == cell.to_lowercase());
            return alike.exactly_one().map_err(|_| {
                fault(format!(
                    "{} is not one of the levels {}",
                    excerpt(cell),
                    some_of(levels.iter())
                ))
            });
        }
        if is_missing(cell) && !self.notation.is_number(cell) {
            return Err(
                fault(format!("{} stands for a missing value", excerpt(cell))).hint(format!(
                    "remove the row; or if that is a level, add {}",
                    self.levels_argument(column)
                )),
            );
        }
        levels.push(cell.into());
        Ok(levels.len() - 1)
    }

    fn note_twins(&mut self, factor: &Factor, column: usize) {
        if let Some(twin) = factor
            .levels
            .iter()
            .duplicates_by(|level| level.to_lowercase())
            .next()
        {
            self.notes.push(format!(
                "in {}, {} differs from another level only in case; levels= with one spelling joins them",
                self.title(column),
                excerpt(twin)
            ));
        }
    }

    /// The argument that names the levels in a column, for a hint.
    pub(super) fn levels_argument(&self, column: usize) -> String {
        let levels = self
            .filled_cells(column)
            .unique_by(|cell| self.level_key(cell));
        let levels = some_of(levels.map(crate::render::quoted));
        format!(
            "levels={{{}: [{levels}]}}",
            super::columns::identifier(&self.title(column))
        )
    }

    /// The codes of a column of words, with a note of what they mean unless the user chose them.
    pub(super) fn coded(&mut self, column: usize, monitor: &Monitor) -> Outcome<Vec<i64>> {
        let mut factor = self.factor(column, monitor)?;
        let title = self.title(column);
        if self.given_levels[column].is_none() {
            factor.sort_scales();
            if let [only] = &factor.levels[..] {
                let what = format!(
                    "{} is not a number, and {title} has no other level",
                    excerpt(only)
                );
                return Err(self
                    .fault(&self.rows[0], column, &what)
                    .hint("levels= names all the levels of a column"));
            }
            let meaning = |(level, name)| format!("{name} = {}", factor.code(level));
            self.notes.push(format!(
                "coded {title} as {}; levels= sets another order",
                some_of(factor.levels.iter().enumerate().map(meaning))
            ));
        }
        Ok(factor
            .of_rows
            .iter()
            .map(|&level| factor.code(level))
            .collect())
    }
}
