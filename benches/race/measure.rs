//! The time and memory of one whole process.

use std::fmt;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

const GNU_TIME: &str = "/usr/bin/time";

pub struct Measurement {
    pub seconds: f64,
    /// Known where GNU time is installed.
    megabytes: Option<u64>,
    /// What the program wrote to standard error.
    pub notes: String,
}

pub enum Outcome {
    Done(Measurement),
    Over(Duration),
    /// It is not installed, or it failed.
    Failed,
}

impl Outcome {
    /// The time, or for a run that was stopped, the least that it can be.
    pub fn seconds(&self) -> Option<f64> {
        match self {
            Outcome::Done(measurement) => Some(measurement.seconds),
            Outcome::Over(limit) => Some(limit.as_secs_f64()),
            Outcome::Failed => None,
        }
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let measurement = match self {
            Outcome::Done(measurement) => measurement,
            Outcome::Over(limit) => return write!(f, "over {} s", limit.as_secs()),
            Outcome::Failed => return write!(f, "–"),
        };
        let digits = (2.0 - measurement.seconds.log10().floor()).clamp(0.0, 3.0) as usize;
        write!(f, "{:.digits$} s", measurement.seconds)?;
        match measurement.megabytes {
            Some(megabytes) => write!(f, ", {megabytes} MB"),
            None => Ok(()),
        }
    }
}

pub struct Meter {
    rounds: usize,
    limit: Duration,
    has_gnu_time: bool,
}

impl Meter {
    pub fn new(rounds: usize, limit: Duration) -> Self {
        let probe = Command::new(GNU_TIME).arg("--version").output();
        Meter {
            rounds,
            limit,
            has_gnu_time: probe.is_ok_and(|output| output.status.success()),
        }
    }

    /// The best of the rounds. Output goes to a file.
    pub fn measure(&self, folder: &Path, command: &[String]) -> Outcome {
        let mut best = Outcome::Failed;
        for _ in 0..self.rounds {
            match self.once(folder, command) {
                Ok(Outcome::Done(new)) if best.seconds().is_some_and(|old| old <= new.seconds) => {}
                Ok(Outcome::Done(new)) => best = Outcome::Done(new),
                Ok(outcome) => return outcome,
                Err(_) => return Outcome::Failed,
            }
        }
        best
    }

    fn once(&self, folder: &Path, command: &[String]) -> std::io::Result<Outcome> {
        let mut words: Vec<&str> = command.iter().map(String::as_str).collect();
        if self.has_gnu_time {
            words.splice(..0, [GNU_TIME, "-f%M", "-omemory"]);
        }
        let mut process = Command::new(words[0]);
        process
            .args(&words[1..])
            .current_dir(folder)
            .stdin(Stdio::null())
            .stdout(std::fs::File::create(folder.join("output"))?)
            .stderr(std::fs::File::create(folder.join("notes"))?);
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut process, 0);
        let start = Instant::now();
        let mut child = process.spawn()?;
        while child.try_wait()?.is_none() {
            if start.elapsed() >= self.limit {
                // The program may be the meter's child, and would outlive it.
                let group = format!("-{}", child.id());
                drop(Command::new("kill").args(["--", &group]).status());
                child.kill()?;
                child.wait()?;
                return Ok(Outcome::Over(self.limit));
            }
            std::thread::sleep(Duration::from_micros(500));
        }
        let seconds = start.elapsed().as_secs_f64();
        if !child.wait()?.success() {
            return Ok(Outcome::Failed);
        }
        let text = |name| std::fs::read_to_string(folder.join(name)).unwrap_or_default();
        let kilobytes = text("memory").trim().parse::<u64>().ok();
        Ok(Outcome::Done(Measurement {
            seconds,
            megabytes: kilobytes.map(|kilobytes| kilobytes / 1024),
            notes: text("notes"),
        }))
    }
}
