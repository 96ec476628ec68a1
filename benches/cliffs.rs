//! Races groeb against itself: six builtins, on one ideal in each of its forms, over each kind of
//! field, at two sizes. A *cliff* is a job that takes many times as long as the same job on the
//! ideal's other forms.
//!
//! `cargo bench --bench cliffs -- WORD...` runs the rows whose label has all of the words. Only the
//! call is timed, on one thread. `LIMIT` is in seconds and defaults to 20.

use std::path::Path;
use std::process::Command;

/// A job is a cliff if it takes this many times the median of its row.
const STEEP: f64 = 10.0;
/// Times below this many seconds are mostly noise.
const FLOOR: f64 = 0.03;

struct Field {
    name: &'static str,
    /// Code for a random element.
    element: &'static str,
    /// Enough to hold the points.
    variables: usize,
    /// Solutions at the smaller size. The larger is ten times as many.
    solutions: usize,
}

const fn field(
    name: &'static str,
    element: &'static str,
    variables: usize,
    solutions: usize,
) -> Field {
    Field {
        name,
        element,
        variables,
        solutions,
    }
}

const FIELDS: [Field; 9] = [
    field("GF(32003)", "random(0, 32002)", 3, 100),
    field("GF(2)", "random(0, 1)", 12, 100),
    field("GF(3)", "random(0, 2)", 8, 100),
    field("GF(256)", "a^random(0, 254)", 3, 100),
    field("GF(31^3)", "a^random(0, 29790)", 3, 100),
    field("GF(2^61 - 1)", "random(0, 2^30)", 3, 100),
    field("GF(2^255 - 19)", "random(0, 2^30)", 3, 30),
    field("QQ", "random(0, 9)", 3, 12),
    field("QQ(sqrt(2))", "random(0, 2) + sqrt(2)*random(0, 1)", 3, 6),
];

/// Code that makes an ideal `I` with about `N` solutions. `draw()` is a random element.
const FAMILIES: [(&str, &str); 3] = [
    ("points", "P = points([[draw() for v in V] for i in 1..N]); I = ideal(P)"),
    ("fat points", "I = fatpoints(points([[draw() for v in V] for i in 1..floor(N/(len(V) + 1))]), 2)"),
    (
        "equations",
        "degrees = [1 for v in V]; i = 0
         while prod(degrees) < N { degrees[i % len(V) + 1] = degrees[i % len(V) + 1] + 1; i = i + 1 }
         I = ideal([v^d + sum([draw()*m for m in monomials(R, min(d - 1, 2))]) for v, d in zip(V, degrees)])",
    ),
];

/// Code for the value that is stored, and read by the job as `I`.
const FORMS: [(&str, &str); 5] = [
    ("as made", "I"),
    ("grevlex basis", "ideal([g for g in gb(I, grevlex)])"),
    ("lex basis", "ideal([g for g in gb(I, lex)])"),
    (
        "elimination basis",
        "ideal([g for g in gb(I, elim(V[len(V)]))])",
    ),
    (
        "no basis",
        "G = gb(I); ideal([G[i] + G[i + 1] for i in 1..len(G) - 1] + [G[len(G)]])",
    ),
];

const JOBS: [&str; 9] = [
    "gb(I)",
    "gb(I, lex)",
    "points(I)",
    "normalform(x1^20, I)",
    "normalform(x1^1000*x2^1000, I)",
    "mulmatrix(x1^30, I)",
    "mulmatrix(x1, I, lex)",
    "fibres(I)",
    "decompose(I)",
];

fn setting(name: &str, default: &str) -> String {
    std::env::var(name).unwrap_or(default.into())
}

/// What groeb wrote to standard error, if it succeeded.
fn groeb(folder: &Path, code: &str) -> Option<String> {
    let program = setting(
        "GROEB",
        option_env!("CARGO_BIN_EXE_groeb").unwrap_or("groeb"),
    );
    let limit = setting("LIMIT", "20");
    let flags = ["--seed=1", "--threads=1", "--timeout", &limit, "-e", code];
    let output = Command::new(program)
        .current_dir(folder)
        .args(flags)
        .output()
        .ok()?;
    let notes = String::from_utf8_lossy(&output.stderr).into_owned();
    output.status.success().then_some(notes)
}

/// Infinite for a job that fails or passes the limit.
fn seconds(folder: &Path, ring: &str, form: usize, job: &str) -> f64 {
    let notes = groeb(
        folder,
        &format!("{ring}; I = read(\"{form}.gb\"); result = time({job})"),
    );
    let time = |note: &str| {
        note.strip_prefix("note: that took ")?
            .strip_suffix(" s")?
            .parse()
            .ok()
    };
    notes
        .and_then(|notes| notes.lines().find_map(time))
        .unwrap_or(f64::INFINITY)
}

/// Prints a row, and tells how many cliffs it has.
fn report(label: &str, times: &[f64]) -> usize {
    let mut sorted = times.to_vec();
    sorted.sort_by(f64::total_cmp);
    let bar = STEEP * sorted[sorted.len() / 2].max(FLOOR);
    let is_cliff = |time: f64| time >= bar;
    let cell = |&time: &f64| match is_cliff(time) {
        true => format!("**{time:.3}**"),
        false => format!("{time:.3}"),
    };
    let cells: Vec<String> = times.iter().map(cell).collect();
    println!("| {label} | {} |", cells.join(" | "));
    times.iter().filter(|&&time| is_cliff(time)).count()
}

/// Runs the chosen jobs on one ideal, and tells how many cliffs there are.
fn sweep(
    folder: &Path,
    field: &Field,
    solutions: usize,
    (family, code): (&str, &str),
    words: &[String],
) -> usize {
    let label = |job: &str| format!("{}, {solutions} {family}: {job}", field.name);
    let is_chosen = |job: &&str| words.iter().all(|word| label(job).contains(word));
    let jobs: Vec<&str> = JOBS.into_iter().filter(is_chosen).collect();
    if jobs.is_empty() {
        return 0;
    }
    let ring = format!("ring R = {}[x1..x{}]", field.name, field.variables);
    let start = format!(
        "{ring}; V = R.vars; N = {solutions}; fn draw() {{ {} }}; {code}",
        field.element
    );
    let stored = |(form, (_, value)): (usize, (&str, &str))| {
        groeb(
            folder,
            &format!("{start}; fn form() {{ {value} }}; write(\"{form}.gb\", form())"),
        )
        .is_some()
    };
    let are_stored: Vec<bool> = FORMS.into_iter().enumerate().map(stored).collect();
    let row = |job| {
        let time = |form: usize| match are_stored[form] {
            true => seconds(folder, &ring, form, job),
            false => f64::INFINITY,
        };
        report(&label(job), &(0..FORMS.len()).map(time).collect::<Vec<_>>())
    };
    jobs.into_iter().map(row).sum()
}

fn main() -> std::io::Result<()> {
    let words: Vec<String> = std::env::args()
        .skip(1)
        .filter(|word| !word.starts_with("--"))
        .collect();
    let folder = tempfile::tempdir()?;
    println!(
        "| Seconds for | {} |",
        FORMS.map(|(name, _)| name).join(" | ")
    );
    println!("|---{}|", "|---".repeat(FORMS.len()));
    let mut cliffs = 0;
    for field in &FIELDS {
        for solutions in [field.solutions, 10 * field.solutions] {
            for family in FAMILIES {
                cliffs += sweep(folder.path(), field, solutions, family, &words);
            }
        }
    }
    println!("\n{cliffs} cliffs, in bold.");
    Ok(())
}
