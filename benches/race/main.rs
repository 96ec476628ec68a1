//! Races groeb against the peers that are installed, as whole processes, and prints a table.
//!
//! `cargo bench -- WORD...` runs the contests whose group or name has one of the words; with none, all but the groups
//! `large` and `scale`. `THREADS`, `ROUNDS` and `LIMIT` (in seconds) default to 2, 1 and 300. `MSOLVE` names that
//! program if it is not on the path.

mod contests;

use contests::{Contest, Peer};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

const GROEB: &str = env!("CARGO_BIN_EXE_groeb");
const GNU_TIME: &str = "/usr/bin/time";

struct Measurement {
    seconds: f64,
    megabytes: Option<u64>,
    /// What the program wrote to standard error.
    notes: String,
}

fn setting(name: &str, default: &str) -> String {
    std::env::var(name).unwrap_or(default.into())
}

/// The best of the rounds; `None` if the program is missing, fails or takes too long. Output goes to a file.
fn measure(folder: &Path, command: &[&str]) -> Option<Measurement> {
    let limit = Duration::from_secs(setting("LIMIT", "300").parse().unwrap_or(300));
    let once = || {
        let metered = Command::new(GNU_TIME)
            .arg("--version")
            .output()
            .is_ok_and(|output| output.status.success());
        let command = if metered {
            [&[GNU_TIME, "-f%M", "-omemory"], command].concat()
        } else {
            command.to_vec()
        };
        let file = |name| std::fs::File::create(folder.join(name)).ok();
        let start = Instant::now();
        let mut process = Command::new(command[0]);
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut process, 0);
        let mut child = process
            .args(&command[1..])
            .current_dir(folder)
            .stdin(Stdio::null())
            .stdout(file("output")?)
            .stderr(file("notes")?)
            .spawn()
            .ok()?;
        while child.try_wait().ok()?.is_none() && start.elapsed() < limit {
            std::thread::sleep(Duration::from_micros(500));
        }
        let seconds = start.elapsed().as_secs_f64();
        let text = |name| std::fs::read_to_string(folder.join(name)).unwrap_or_default();
        if metered && child.try_wait().ok()?.is_none() {
            // The program is the meter's child, and would outlive it.
            Command::new("kill")
                .args(["--", &format!("-{}", child.id())])
                .status()
                .ok();
        }
        child.kill().ok()?;
        let megabytes = text("memory")
            .trim()
            .parse::<u64>()
            .ok()
            .map(|kilobytes| kilobytes / 1024);
        child.wait().ok()?.success().then(|| Measurement {
            seconds,
            megabytes,
            notes: text("notes"),
        })
    };
    let rounds: Option<Vec<_>> = (0..setting("ROUNDS", "1").parse().unwrap_or(1))
        .map(|_| once())
        .collect();
    rounds?
        .into_iter()
        .min_by(|a, b| a.seconds.total_cmp(&b.seconds))
}

fn cell(measurement: &Option<Measurement>) -> String {
    let memory = |m: &Measurement| {
        m.megabytes
            .map_or(String::new(), |megabytes| format!(", {megabytes} MB"))
    };
    let digits = |m: &Measurement| (2.0 - m.seconds.log10().floor()).clamp(0.0, 3.0) as usize;
    measurement.as_ref().map_or("–".into(), |m| {
        format!("{:.*} s{}", digits(m), m.seconds, memory(m))
    })
}

fn run(contest: &Contest) -> std::io::Result<()> {
    let folder = tempfile::tempdir()?;
    let threads = setting("THREADS", "2");
    let msolve = setting("MSOLVE", "msolve");
    let folder = folder.path();
    // groeb writes the input files, so that every program reads the same expanded polynomials.
    let prepared = Command::new(GROEB)
        .current_dir(folder)
        .args(["-q", "--seed=1", "-e", &contest.prepare])
        .status()?;
    assert!(prepared.success(), "{}", contest.name);
    let ours = measure(folder, &[GROEB, "--threads", &threads, "-e", &contest.ours]);
    let (peer, theirs) = match &contest.peer {
        Peer::Msolve(flags) => (
            "msolve",
            measure(
                folder,
                &[&[&msolve, "-f", "job.ms", "-t", &threads], *flags].concat(),
            ),
        ),
        Peer::Singular(code) => {
            std::fs::write(
                folder.join("run.sing"),
                format!("option(redSB);\n{code}\nquit;\n"),
            )?;
            (
                "Singular",
                measure(folder, &["Singular", "-q", "--no-rc", "run.sing"]),
            )
        }
        Peer::FourTiTwo => ("4ti2", measure(folder, &["4ti2-markov", "-q", "job"])),
        Peer::None => ("", None),
    };
    let ratio = ours
        .as_ref()
        .zip(theirs.as_ref())
        .map_or(String::new(), |(ours, theirs)| {
            format!("{:.1}×", theirs.seconds / ours.seconds)
        });
    let timed = ours
        .iter()
        .flat_map(|ours| ours.notes.lines())
        .filter_map(|note| note.strip_prefix("note: that took "));
    let inside: String = timed.map(|time| format!(" ({time} in the call)")).collect();
    println!(
        "| {} | {} | {}{inside} | {peer} {} | {ratio} |",
        contest.group,
        contest.name,
        cell(&ours),
        cell(&theirs)
    );
    Ok(())
}

fn main() -> std::io::Result<()> {
    let words: Vec<String> = std::env::args()
        .skip(1)
        .filter(|word| !word.starts_with("--"))
        .collect();
    let is_chosen = |contest: &&Contest| match &words[..] {
        [] => !["large", "scale"].contains(&contest.group),
        _ => words
            .iter()
            .any(|word| contest.group == word || contest.name.contains(word)),
    };
    println!(
        "One thread's matrix kernel does {:.1} G multiply-adds a second modulo 2^31 - 1.\n",
        groeb::kernel_rate(i32::MAX as u32) / 1e9
    );
    println!("| Group | Job | groeb | Peer | Speed-up |\n|---|---|---|---|---|");
    contests::all().iter().filter(is_chosen).try_for_each(run)
}
