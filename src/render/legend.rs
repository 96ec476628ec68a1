//! Short names for the roots in a table of solutions with parameters.

use crate::engine::Monitor;
use crate::engine::parameters::ListedRoot;
use crate::engine::poly::Ring;
use crate::value::{Outcome, Value};
use itertools::Itertools;

pub struct Legend {
    /// Each after those in its polynomial. The one at position i is called `letter` with i + 1.
    roots: Vec<ListedRoot>,
    letter: char,
}

impl Legend {
    pub fn new(solutions: &[Value], ring: &Ring, monitor: &Monitor) -> Outcome<Self> {
        let mut roots = Vec::new();
        for solution in solutions {
            for coordinate in solution.field("point")?.items()?.iter() {
                if let Value::Branch(branch) = coordinate {
                    roots.extend(branch.listed_roots(monitor)?);
                }
            }
        }
        let names = || ring.names().iter().chain(ring.field().parameters());
        let is_free = |letter: &char| !names().any(|name| name.starts_with(*letter));
        Ok(Legend {
            roots: roots.into_iter().unique().collect(),
            letter: ('r'..='z').find(is_free).unwrap_or('ρ'),
        })
    }

    fn name(&self, position: usize) -> String {
        format!("{}{}", self.letter, position + 1)
    }

    pub fn shortened(&self, text: &str) -> String {
        let mut text = text.to_string();
        for (position, root) in self.roots.iter().enumerate().rev() {
            text = text.replace(&root.expression, &self.name(position));
        }
        text
    }

    /// One line for each polynomial.
    pub fn lines(&self) -> Vec<String> {
        let polynomials = self.roots.iter().map(|root| &root.polynomial).unique();
        let line = |polynomial: &String| {
            let positions = self
                .roots
                .iter()
                .positions(|root| root.polynomial == *polynomial);
            let names: Vec<String> = positions.map(|position| self.name(position)).collect();
            let are = if names.len() == 1 {
                "is a root"
            } else {
                "are roots"
            };
            let shown = self
                .shortened(polynomial)
                .replace('@', &self.letter.to_string());
            format!("where {} {are} of {shown}", names.join(", "))
        };
        polynomials.map(line).collect()
    }
}
