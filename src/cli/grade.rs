//! `groeb grade`: marks each submission in a process of its own, so that one that loops or crashes costs only its mark.

use super::arguments::{Arguments, MARKING_MEMORY, MARKING_TIME};
use super::exercises;
use super::program::{Program, write_file};
use crate::{Data, Error, Monitor, Session, Value};
use itertools::Itertools;
use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Mutex;
use std::thread;
use std::time::{Duration, Instant};

/// How long after its limit a process that has not stopped is killed.
const GRACE: Duration = Duration::from_secs(3);
const POLL: Duration = Duration::from_millis(2);
const HEADER: &str = "submission,mark,comment";
/// What archivers and file managers leave among people's files, besides names that start with a dot.
const LITTER: [&str; 3] = ["__MACOSX", "Thumbs.db", "desktop.ini"];

enum Verdict {
    Right,
    /// With a comment of one line.
    Wrong(String),
}

struct Submission {
    name: String,
    /// `None` if there is no plain file to mark. A link could lead to another's work, or to any file of the teacher's.
    file: Option<PathBuf>,
}

/// How each submission is marked.
struct Marker<'a> {
    exercise: &'a Path,
    time: Duration,
    memory: u64,
    monitor: &'a Monitor,
}

/// Writes the marks as CSV. A submission is a file in `folder`, or a folder there with such a file.
pub fn run(
    program: &Program,
    exercise_file: &Path,
    folder: &Path,
    output: Option<&Path>,
    arguments: &Arguments,
) -> Result<(), Error> {
    let exercise = exercises::find(program, exercise_file)?;
    program.session.verify(&exercise)?;
    output
        .map(|path| require_replaceable(&program.session, path))
        .transpose()?;
    let submissions = submissions(folder, exercise_file, exercise.name())?;
    let marker = Marker {
        exercise: exercise_file,
        time: arguments.timeout.unwrap_or(MARKING_TIME),
        memory: arguments
            .max_memory
            .map_or(MARKING_MEMORY, |size| size.as_u64()),
        monitor: &program.monitor,
    };
    let cores = || thread::available_parallelism().map_or(1, usize::from);
    let verdicts = marker.mark_all(
        &submissions,
        arguments.threads.map_or_else(cores, usize::from),
    );
    if let Some(stop) = program.monitor.stop_reason() {
        return Err(stop);
    }
    let session = &program.session;
    let rows = submissions.into_iter().zip(verdicts);
    let rows = rows.map(|(submission, verdict)| row(session, submission.name, verdict));
    let marks = session
        .value(Data::List(rows.try_collect()?))?
        .export("csv")?;
    match output {
        Some(path) => write_file(path, &marks),
        None => program.print(&marks),
    }
}

/// Earlier marks may be replaced, but not an exercise, a submission or a sheet that someone has added to.
fn require_replaceable(session: &Session, path: &Path) -> Result<(), Error> {
    let is_marks = |text: String| text.lines().next().is_none_or(|header| header == HEADER);
    if !path.is_file() || session.read_text(path).is_ok_and(is_marks) {
        return Ok(());
    }
    Err(Error::new(format!(
        "{} exists, and is no file of marks",
        path.display()
    ))
    .hint("choose another name, or delete it"))
}

fn row(session: &Session, name: String, verdict: Verdict) -> Result<Value, Error> {
    let (mark, comment) = match verdict {
        Verdict::Right => ("1", String::new()),
        Verdict::Wrong(comment) => ("0", comment),
    };
    let cells = HEADER.split(',').zip([name, mark.into(), comment]);
    let field = |(column, text): (&str, String)| {
        Ok::<_, Error>((column.into(), session.value(Data::Text(text))?))
    };
    session.value(Data::Record(cells.map(field).try_collect()?))
}

/// What people have put in a folder, by name.
fn entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let is_litter = |path: &PathBuf| {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        name.starts_with('.') || LITTER.contains(&&*name)
    };
    let paths = folder.read_dir()?.flatten().map(|entry| entry.path());
    Ok(paths.filter(|path| !is_litter(path)).sorted().collect())
}

fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension()
        .is_some_and(|own| own.eq_ignore_ascii_case(wanted))
}

fn is_plain_folder(path: &Path) -> bool {
    path.is_dir() && !path.is_symlink()
}

fn submissions(
    folder: &Path,
    exercise_file: &Path,
    exercise: &str,
) -> Result<Vec<Submission>, Error> {
    let unreadable = |error: io::Error| {
        Error::new(format!(
            "cannot read the folder {}: {}",
            folder.display(),
            error.kind()
        ))
    };
    let mut paths = entries(folder).map_err(unreadable)?;
    let own = exercise_file.canonicalize().ok();
    paths.retain(|path| {
        !has_extension(path, "csv") && (own.is_none() || path.canonicalize().ok() != own)
    });
    match &paths[..] {
        [] => Err(Error::new(format!(
            "there is no submission in {}",
            folder.display()
        ))),
        // An archive of a folder unpacks as that folder, inside another.
        [only] if is_plain_folder(only) && holds_a_class(only, exercise) => {
            submissions(only, exercise_file, exercise)
        }
        _ => Ok(paths
            .iter()
            .map(|path| submission(path, exercise))
            .collect()),
    }
}

fn submission(path: &Path, exercise: &str) -> Submission {
    let (name, file) = if is_plain_folder(path) {
        (path.file_name(), script_in(path, exercise))
    } else {
        (path.file_stem(), Some(path.into()))
    };
    Submission {
        name: name.unwrap_or_default().to_string_lossy().into(),
        file: file.filter(|file| file.is_file() && !file.is_symlink()),
    }
}

fn holds_a_class(folder: &Path, exercise: &str) -> bool {
    scripts_below(folder).len() > 1 && !folder.join(format!("{exercise}.gb")).exists()
}

fn scripts_below(folder: &Path) -> Vec<PathBuf> {
    let mut scripts = Vec::new();
    let mut folders = vec![folder.to_path_buf()];
    while let Some(folder) = folders.pop() {
        for path in entries(&folder).unwrap_or_default() {
            if is_plain_folder(&path) {
                folders.push(path);
            } else if has_extension(&path, "gb") {
                scripts.push(path);
            }
        }
    }
    scripts
}

/// Of the scripts that lie least deep in a folder: the only one, or else the only one named like the exercise.
fn script_in(folder: &Path, exercise: &str) -> Option<PathBuf> {
    let depth = |path: &PathBuf| path.components().count();
    let mut scripts = scripts_below(folder).into_iter().min_set_by_key(depth);
    if scripts.len() > 1 {
        scripts.retain(|path| path.file_stem().is_some_and(|stem| stem == exercise));
    }
    scripts.into_iter().exactly_one().ok()
}

impl Marker<'_> {
    fn mark_all(&self, submissions: &[Submission], threads: usize) -> Vec<Verdict> {
        let mut verdicts: Vec<Option<Verdict>> = submissions.iter().map(|_| None).collect();
        let queue = Mutex::new(submissions.iter().zip(&mut verdicts));
        let next = || {
            queue
                .lock()
                .ok()?
                .next()
                .filter(|_| self.monitor.stop_reason().is_none())
        };
        let work = || {
            while let Some((submission, verdict)) = next() {
                *verdict = Some(self.mark(submission));
            }
        };
        thread::scope(|scope| {
            for _ in 1..threads.min(submissions.len()) {
                // This thread does what another cannot.
                let _ = thread::Builder::new().spawn_scoped(scope, work);
            }
            work();
        });
        verdicts.into_iter().flatten().collect()
    }

    fn mark(&self, submission: &Submission) -> Verdict {
        let Some(file) = &submission.file else {
            return Verdict::Wrong("there is no one plain file to mark".into());
        };
        self.mark_apart(file)
            .unwrap_or_else(|error| Verdict::Wrong(format!("it could not be run: {error}")))
    }

    fn mark_apart(&self, file: &Path) -> io::Result<Verdict> {
        let mut output = tempfile::tempfile()?;
        // Without `/proc`, the program is found as it was called.
        let called = |error| std::env::args_os().next().map(PathBuf::from).ok_or(error);
        let mut child = Command::new(std::env::current_exe().or_else(called)?)
            .arg(format!("--timeout={}", self.time.as_secs_f64()))
            .arg(format!("--max-memory={}", self.memory))
            .args(["--threads=1", "--color=never", "mark", "--verified", "--"])
            .args([self.exercise, file])
            .stdin(Stdio::null())
            .stdout(output.try_clone()?)
            .stderr(output.try_clone()?)
            .spawn()?;
        let start = Instant::now();
        let status = loop {
            if let Some(status) = child.try_wait()? {
                break status;
            }
            if start.elapsed() > self.time + GRACE || self.monitor.stop_reason().is_some() {
                child.kill()?;
                child.wait()?;
                return Ok(Verdict::Wrong("the time limit was reached".into()));
            }
            thread::sleep(POLL);
        };
        let mut objection = String::new();
        output.rewind()?;
        output.read_to_string(&mut objection)?;
        Ok(match status.code() {
            Some(0) => Verdict::Right,
            Some(1) => Verdict::Wrong(comment(&objection)),
            _ => Verdict::Wrong("it crashed".into()),
        })
    }
}

/// The message that `groeb mark` printed, after the number of the student's line if it named one.
fn comment(objection: &str) -> String {
    let mut lines = objection.lines();
    let message = lines
        .next()
        .unwrap_or_default()
        .trim_start_matches("error: ");
    let place = lines.find_map(|line| line.trim_start().strip_prefix("┌─ "));
    match place.and_then(|place| place.rsplit(':').nth(1)) {
        Some(line) => format!("line {line}: {message}"),
        None => message.into(),
    }
}
