//! groeb against itself: each of the main builtins over each kind of field, on each form of one ideal, at two sizes.
//! A time that stands far from its neighbours' is a cliff.

use super::Contest;
use crate::programs::groeb;

/// Each with an element whose powers are the coordinates.
const FIELDS: [(&str, &str); 5] = [
    ("GF(32003)", "2"),
    ("GF(2^61 - 1)", "37"),
    ("GF(2^255 - 19)", "2"),
    ("GF(256)", "a"),
    ("GF(31^3)", "(a + 1)"),
];

const FORMS: [(&str, &str); 3] = [
    ("points", "P"),
    ("a grevlex basis", "ideal(gb(P))"),
    ("a lex basis", "ideal(gb(P, lex))"),
];

const JOBS: [(&str, &str); 6] = [
    ("gb", "gb(I, elim(x))"),
    ("points", "points(ideal(gb(I)))"),
    ("normalform", "normalform(x^20, I)"),
    ("mulmatrix", "mulmatrix(x^30 + y, I)"),
    ("fibres", "fibres(I)"),
    ("decompose", "decompose(I)"),
];

pub fn all() -> Vec<Contest> {
    let mut all = Vec::new();
    for (job, field, form, count) in itertools::iproduct!(JOBS, FIELDS, FORMS, [50, 500]) {
        let (job_name, job) = job;
        let (field, base) = field;
        let (form_name, form) = form;
        all.push(Contest {
            group: "sweep",
            name: format!("{job_name} of {form_name}, {field}, size {count}"),
            prepare: format!(
                "ring R = {field}[x, y, z]; P = powers({count}, {base}); write(\"job.gb\", {form})"
            ),
            ours: groeb(&format!(
                "ring R = {field}[x, y, z]; I = read(\"job.gb\"); result = time({job})"
            )),
            peers: Vec::new(),
        });
    }
    all
}
