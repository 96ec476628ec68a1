//! The jobs of the benchmark. groeb generates every input, so that all programs read the same expanded polynomials.

mod algebra;
mod bases;
mod points;

use crate::programs::{self, Entry};

pub struct Contest {
    pub group: &'static str,
    pub name: String,
    /// groeb code that prints the input, or writes it to files. It may use `systems.gb`.
    pub prepare: String,
    pub ours: Entry,
    pub peers: Vec<Entry>,
}

/// An ideal in the variables x1, x2, ….
struct System<'a> {
    /// As groeb writes it, after any `definitions` that it needs.
    field: &'a str,
    definitions: &'a str,
    variables: usize,
    /// A groeb expression.
    ideal: &'a str,
}

impl<'a> System<'a> {
    fn new(field: &'a str, variables: usize, ideal: &'a str) -> Self {
        System {
            field,
            definitions: "",
            variables,
            ideal,
        }
    }

    /// `job` is groeb code about the ideal `I`.
    fn contest(&self, group: &'static str, job: &str, peers: Vec<Entry>) -> Contest {
        let System {
            field,
            definitions,
            variables,
            ideal,
        } = self;
        let ring = format!("{definitions}\nring R = {field}[x1..x{variables}]");
        Contest {
            group,
            name: format!("{ideal}, {field}"),
            prepare: format!("{ring}\nprint(gens({ideal}))"),
            ours: programs::groeb(&format!("{ring}\nI = ideal({{input}})\n{job}")),
            peers,
        }
    }

    /// `field` is as Singular writes it, and `preamble` follows the ring.
    fn in_singular(&self, field: &str, preamble: &str, job: &str) -> Entry {
        let variables = programs::variables(self.variables);
        programs::singular(&format!(
            "ring R = {field}, ({variables}), dp; {preamble} short = 0;\nideal I = {{input}};\n{job}"
        ))
    }
}

/// The name of a prime field, or of QQ for 0.
fn field_of(characteristic: u64) -> String {
    match characteristic {
        0 => "QQ".into(),
        p => format!("GF({p})"),
    }
}

pub fn all() -> Vec<Contest> {
    let mut all = bases::all();
    all.extend(algebra::all());
    all.extend(points::all());
    all
}
