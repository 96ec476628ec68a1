//! Races groeb against the peers that are installed, as whole processes, and prints a table.
//!
//! `cargo bench -- WORD...` runs the contests whose group or name has one of the words; with none, all but the groups
//! `large` and `scale`. `docs/performance.md` lists the settings.

mod contests;
mod measure;
mod programs;

use contests::Contest;
use measure::{Meter, Outcome};
use programs::{Entry, GROEB, setting};
use std::io::{Error, Result};
use std::path::Path;
use std::process::Command;
use std::time::Duration;

/// Runs the code that prepares a contest. The list that it prints, if any, is the input of all the programs.
fn prepare(contest: &Contest, folder: &Path) -> Result<String> {
    let code = format!("{}\n{}", include_str!("systems.gb"), contest.prepare);
    std::fs::write(folder.join("prepare.gb"), code)?;
    let output = Command::new(GROEB)
        .current_dir(folder)
        .args(["-q", "--seed=1", "prepare.gb"])
        .output()?;
    if !output.status.success() {
        let message = String::from_utf8_lossy(&output.stderr);
        return Err(Error::other(format!("{}: {message}", contest.name)));
    }
    let mut input = String::from_utf8_lossy(&output.stdout).into_owned();
    input.retain(|c| !c.is_whitespace() && !"[]".contains(c));
    Ok(input)
}

/// Prints a row of the table, and returns the speed-up over the fastest peer.
fn run(contest: &Contest, meter: &Meter) -> Result<Option<f64>> {
    let folder = tempfile::tempdir()?;
    let folder = folder.path();
    let input = prepare(contest, folder)?;
    let is_alone = |peer: &Entry| ["grobx", "FLINT"].contains(&peer.name);
    let threads = setting(
        "THREADS",
        if contest.peers.iter().any(is_alone) {
            "1"
        } else {
            "2"
        },
    );
    let measure = |entry: &Entry| -> Result<Outcome> {
        if let Some(file) = &entry.file {
            std::fs::write(folder.join(file.name), file.text.replace("{input}", &input))?;
        }
        let words = entry.command.iter();
        let command: Vec<String> = words
            .map(|word| word.replace("{threads}", &threads))
            .collect();
        Ok(meter.measure(folder, &command))
    };

    let ours = measure(&contest.ours)?;
    let mut peers = Vec::new();
    let mut fastest: Option<f64> = None;
    for peer in &contest.peers {
        let outcome = measure(peer)?;
        peers.push(format!("{} {outcome}", peer.name));
        fastest = fastest
            .into_iter()
            .chain(outcome.seconds())
            .reduce(f64::min);
    }
    // Two runs that were both stopped say nothing.
    let says_something = |&(theirs, ours): &(f64, f64)| theirs != ours;
    let speedup = fastest
        .zip(ours.seconds())
        .filter(says_something)
        .map(|(theirs, ours)| theirs / ours);
    println!(
        "| {} | {} | {ours}{} | {} | {} |",
        contest.group,
        contest.name,
        time_in_the_call(&ours),
        peers.join("; "),
        speedup.map_or(String::new(), |speedup| format!("{speedup:.1}×"))
    );
    Ok(speedup)
}

/// What the builtin `time` said, if the job used it.
fn time_in_the_call(outcome: &Outcome) -> String {
    let Outcome::Done(measurement) = outcome else {
        return String::new();
    };
    let notes = measurement.notes.lines();
    let times = notes.filter_map(|note| note.strip_prefix("note: that took "));
    times.map(|time| format!(" ({time} in the call)")).collect()
}

fn main() -> Result<()> {
    let arguments = std::env::args().skip(1);
    let words: Vec<String> = arguments.filter(|word| !word.starts_with("--")).collect();
    let mut chosen = contests::all();
    chosen.retain(|contest| match &words[..] {
        [] => !["large", "scale"].contains(&contest.group),
        _ => words
            .iter()
            .any(|word| contest.group == word || contest.name.contains(word)),
    });
    let rounds = setting("ROUNDS", "1").parse().map_err(Error::other)?;
    let limit = setting("LIMIT", "300").parse().map_err(Error::other)?;
    let meter = Meter::new(rounds, Duration::from_secs(limit));

    let rate = groeb::kernel_rate(i32::MAX as u32) / 1e9;
    println!(
        "One thread's matrix kernel does {rate:.1} G multiply-adds a second modulo 2^31 - 1.\n"
    );
    println!("| Group | Job | groeb | Peers | Speed-up |\n|---|---|---|---|---|");
    for group in chosen.chunk_by(|a, b| a.group == b.group) {
        let mut logarithms = Vec::new();
        for contest in group {
            logarithms.extend(run(contest, &meter)?.map(f64::ln));
        }
        if logarithms.len() > 1 {
            let mean = logarithms.iter().sum::<f64>() / logarithms.len() as f64;
            println!(
                "| {} | geometric mean | | | **{:.1}×** |",
                group[0].group,
                mean.exp()
            );
        }
    }
    Ok(())
}
