//! `groeb grade`: marks each submission in a process of its own, so that one that loops or crashes costs only its mark.

use super::Exercise;
use crate::engine::Monitor;
use crate::formats::{self, extension};
use crate::value::{Failure, Outcome, Value};
use std::io::{Read, Seek};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

/// How long after its limit a process that has not stopped is killed.
const GRACE: Duration = Duration::from_secs(3);

/// For each submission.
pub struct Limits {
    pub time: Duration,
    pub memory: u64,
}

/// The marks as CSV. A submission is a file in `folder`, or a folder there with such a file.
pub fn grade(
    exercise: &Path,
    folder: &Path,
    limits: &Limits,
    monitor: &Monitor,
) -> Outcome<String> {
    let parsed = Exercise::find(exercise)?;
    parsed.test_check(monitor)?;
    let entries = std::fs::read_dir(folder).map_err(|error| {
        Failure::new(format!(
            "cannot read the folder {}: {}",
            folder.display(),
            error.kind()
        ))
    })?;
    let is_submission = |path: &PathBuf| {
        let hidden = path
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .starts_with('.');
        !hidden
            && extension(path) != "csv"
            && path.canonicalize().ok() != exercise.canonicalize().ok().or(Some(PathBuf::new()))
    };
    let mut submissions: Vec<PathBuf> = entries
        .flatten()
        .map(|entry| entry.path())
        .filter(is_submission)
        .collect();
    submissions.sort();
    let verdicts = monitor.map(submissions.iter().collect(), |path| {
        let file = if path.is_dir() {
            file_in(path, &parsed.name)
        } else {
            path.clone()
        };
        // A link could lead to another's work, or to any file of the teacher's.
        if path.is_symlink()
            || !file
                .symlink_metadata()
                .is_ok_and(|metadata| metadata.is_file())
        {
            return Ok(Err(format!("there is no plain file {}", file.display())));
        }
        Ok(mark_apart(exercise, &file, limits)
            .unwrap_or_else(|error| Err(format!("it could not be run: {error}"))))
    })?;
    let row = |(path, verdict): (&PathBuf, Result<(), String>)| {
        let name = if path.is_dir() {
            path.file_name()
        } else {
            path.file_stem()
        }
        .unwrap_or_default()
        .to_string_lossy();
        let comment = verdict
            .as_ref()
            .err()
            .and_then(|reason| reason.lines().next())
            .unwrap_or_default()
            .trim_start_matches("error: ");
        Value::record([
            ("submission", name.as_ref().into()),
            ("mark", usize::from(verdict.is_ok()).into()),
            ("comment", comment.into()),
        ])
    };
    if submissions.is_empty() {
        return Err(Failure::new(format!(
            "there is no submission in {}",
            folder.display()
        )));
    }
    Ok(formats::export(
        &Value::list(submissions.iter().zip(verdicts).map(row)),
        "csv",
        monitor,
    )?
    .0)
}

/// A folder's only script, or else the one named like the exercise.
fn file_in(folder: &Path, exercise: &str) -> PathBuf {
    let scripts = folder
        .read_dir()
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path())
        .filter(|path| extension(path) == "gb");
    itertools::Itertools::exactly_one(scripts)
        .unwrap_or_else(|_| folder.join(format!("{exercise}.gb")))
}

fn mark_apart(
    exercise: &Path,
    file: &Path,
    limits: &Limits,
) -> std::io::Result<Result<(), String>> {
    let mut output = tempfile::tempfile()?;
    let mut child = Command::new(std::env::current_exe()?)
        .args([
            "--threads=1",
            "--color=never",
            &format!("--timeout={}", limits.time.as_secs_f64()),
            &format!("--max-memory={}", limits.memory),
            "mark",
            "--",
        ])
        .args([exercise, file])
        .stdin(Stdio::null())
        .stdout(output.try_clone()?)
        .stderr(output.try_clone()?)
        .spawn()?;
    let start = Instant::now();
    let status = loop {
        if let Some(status) = child.try_wait()? {
            break status;
        }
        if start.elapsed() > limits.time + GRACE {
            child.kill()?;
            child.wait()?;
            return Ok(Err("the time limit was reached".into()));
        }
        std::thread::sleep(Duration::from_millis(2));
    };
    let mut reason = String::new();
    output.rewind()?;
    output.read_to_string(&mut reason)?;
    Ok(match status.code() {
        Some(0) => Ok(()),
        Some(1) => Err(reason),
        _ => Err("it crashed".into()),
    })
}
