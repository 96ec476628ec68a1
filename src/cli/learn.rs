//! `groeb learn`: a folder of exercises, and the student's progress through them.

use super::arguments::Lesson;
use super::exercises::{is_called, objection};
use super::program::{Program, write_file};
use crate::{Error, Exercise};
use colored::Colorize;
use serde_json::{Value as Json, json};
use std::path::{Path, PathBuf};

const DEFAULT_FOLDER: &str = "groeb-course";
const PROGRESS_FILE: &str = "progress.json";
const PROGRESS_FORMAT: u64 = 1;
const STUCK: &str = "Stuck? groeb learn hint, or skip";
const FINISHED: &str = "You have done every exercise.\n";

struct Course<'a> {
    program: &'a Program,
    folder: PathBuf,
    exercises: &'a [Exercise],
    /// `{"format": 1, "done": {name: true}, "hints": {name: count}}`. A skipped one is `false`.
    progress: Json,
}

/// Tells whether everything that was checked passed.
pub fn run(
    program: &Program,
    action: Option<&Lesson>,
    folder: Option<&Path>,
) -> Result<bool, Error> {
    let exercises = Exercise::course();
    let mut course = Course::open(program, &exercises, folder)?;
    match action {
        None | Some(Lesson::Check { exercise: None }) => course.go_on(),
        Some(Lesson::Check {
            exercise: Some(name),
        }) => course.mark(course.named(name)?),
        Some(Lesson::Hint { exercise }) => course.hint(exercise.as_deref()).map(|()| true),
        Some(Lesson::Skip) => course.skip().and_then(|()| course.go_on()),
        Some(Lesson::List) => course.list().map(|()| true),
    }
}

fn read_progress(program: &Program, path: &Path) -> Result<Json, Error> {
    let is_sound = |progress: &Json| {
        progress["format"] == PROGRESS_FORMAT
            && progress["done"].is_object()
            && progress["hints"].is_object()
    };
    let progress = serde_json::from_str(&program.session.read_text(path)?);
    progress.ok().filter(is_sound).ok_or_else(|| {
        Error::new(format!(
            "{} is damaged, or from a newer groeb",
            path.display()
        ))
        .hint("delete it to start again; your answers stay")
    })
}

/// A script without its comments and empty lines, which another release may have worded otherwise.
fn code_lines(script: &str) -> impl Iterator<Item = &str> {
    script
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
}

impl<'a> Course<'a> {
    /// Opens the course in `folder`, or here, or in the default folder, and writes any exercise that is missing.
    fn open(
        program: &'a Program,
        exercises: &'a [Exercise],
        folder: Option<&Path>,
    ) -> Result<Self, Error> {
        // Other programs have files of that name too.
        let has_exercises = || {
            exercises
                .iter()
                .any(|exercise| Path::new(&file_name(exercise)).exists())
        };
        let is_here = Path::new(PROGRESS_FILE).exists()
            && (read_progress(program, Path::new(PROGRESS_FILE)).is_ok() || has_exercises());
        let folder = folder.unwrap_or(Path::new(if is_here { "" } else { DEFAULT_FOLDER }));
        let mut course = Course {
            program,
            folder: folder.into(),
            exercises,
            progress: json!({"format": PROGRESS_FORMAT, "done": {}, "hints": {}}),
        };
        if folder.join(PROGRESS_FILE).exists() {
            course.progress = read_progress(program, &folder.join(PROGRESS_FILE))?;
        } else {
            course.set_up()?;
        }
        for exercise in exercises
            .iter()
            .filter(|exercise| !course.path(exercise).exists())
        {
            write_file(&course.path(exercise), &exercise.handout())?;
        }
        Ok(course)
    }

    fn set_up(&self) -> Result<(), Error> {
        let folder = self.folder.display();
        let made = std::fs::create_dir_all(&self.folder);
        made.map_err(|error| Error::new(format!("cannot make {folder}: {error}")))?;
        self.save()?;
        let count = self.exercises.len();
        self.program.print(&format!(
            "The course is in {folder}: {count} exercises, each a file to edit.\n\n"
        ))
    }

    fn save(&self) -> Result<(), Error> {
        write_file(
            &self.folder.join(PROGRESS_FILE),
            &format!("{:#}\n", self.progress),
        )
    }

    fn path(&self, exercise: &Exercise) -> PathBuf {
        self.folder.join(file_name(exercise))
    }

    fn is_done(&self, exercise: &Exercise) -> bool {
        self.progress["done"][exercise.name()] == true
    }

    fn is_skipped(&self, exercise: &Exercise) -> bool {
        self.progress["done"][exercise.name()] == false
    }

    /// The first exercise that is not done; one that was skipped comes last.
    fn current(&self) -> Option<&'a Exercise> {
        let open = self
            .exercises
            .iter()
            .filter(|exercise| !self.is_done(exercise));
        open.min_by_key(|exercise| self.is_skipped(exercise))
    }

    fn named(&self, name: &str) -> Result<&'a Exercise, Error> {
        let name = Path::new(name)
            .file_name()
            .unwrap_or_default()
            .to_string_lossy();
        let found = self
            .exercises
            .iter()
            .find(|exercise| is_called(exercise, &name));
        found.ok_or_else(|| {
            Error::new(format!("there is no exercise {name}"))
                .hint("groeb learn list shows them all")
        })
    }

    /// Marks one exercise, and tells whether it passed.
    fn mark(&mut self, exercise: &Exercise) -> Result<bool, Error> {
        let path = self.path(exercise);
        let name = path.display().to_string();
        if let Some(objection) = objection(self.program, exercise, &path, &name)? {
            self.program
                .print(&format!("{} {name}\n{objection}", "Not yet:".red().bold()))?;
            return Ok(false);
        }
        self.progress["done"][exercise.name()] = true.into();
        self.save()?;
        let right = "Right:".green().bold();
        self.program.print(&format!(
            "{right} {}: {}\n",
            exercise.name(),
            exercise.title()
        ))?;
        Ok(true)
    }

    /// Marks the exercises that have been worked on, and shows the next. Tells whether all passed.
    fn go_on(&mut self) -> Result<bool, Error> {
        while let Some(exercise) = self.current() {
            let script = self.program.session.read_text(&self.path(exercise))?;
            if code_lines(&script).eq(code_lines(&exercise.handout())) {
                return self.present(exercise).map(|()| true);
            }
            if !self.mark(exercise)? {
                self.program
                    .print(&format!("\nEdit it and run groeb learn again. {STUCK}\n"))?;
                return Ok(false);
            }
        }
        self.program.print(FINISHED).map(|()| true)
    }

    fn present(&self, exercise: &Exercise) -> Result<(), Error> {
        let earlier = self
            .exercises
            .iter()
            .take_while(|other| other.name() != exercise.name());
        let heading = format!(
            "Exercise {} of {}",
            earlier.count() + 1,
            self.exercises.len()
        )
        .bold();
        self.program.print(&format!(
            "{heading}\n\n{}\nEdit {}, then run groeb learn again. {STUCK}\n",
            exercise.handout(),
            self.path(exercise).display()
        ))
    }

    /// Shows one hint more than last time, and after the last one a solution.
    fn hint(&mut self, name: Option<&str>) -> Result<(), Error> {
        let named = name.map(|name| self.named(name)).transpose()?;
        let Some(exercise) = named.or(self.current()) else {
            return self.program.print(FINISHED);
        };
        let hints = exercise.hints();
        let asked_before = self.progress["hints"][exercise.name()]
            .as_u64()
            .unwrap_or(0);
        let asked = asked_before.min(hints.len() as u64) as usize + 1;
        self.progress["hints"][exercise.name()] = asked.into();
        self.save()?;
        for (hint, number) in hints.iter().zip(1..=asked) {
            let heading = format!("Hint {number} of {}:", hints.len()).bold();
            self.program.print(&format!("{heading} {hint}\n"))?;
        }
        match exercise.solution() {
            Some(solution) if asked > hints.len() => self
                .program
                .print(&format!("{}\n{solution}", "A solution:".bold())),
            Some(_) if asked == hints.len() => {
                self.program.print("Ask once more to see a solution.\n")
            }
            _ => Ok(()),
        }
    }

    /// Puts the current exercise off until all others are done.
    fn skip(&mut self) -> Result<(), Error> {
        if let Some(exercise) = self.current() {
            self.progress["done"][exercise.name()] = false.into();
        }
        self.save()
    }

    fn list(&self) -> Result<(), Error> {
        let line = |exercise: &Exercise| {
            let mark = if self.is_done(exercise) { "x" } else { " " };
            format!("[{mark}] {:<26} {}\n", exercise.name(), exercise.title())
        };
        self.program
            .print(&self.exercises.iter().map(line).collect::<String>())
    }
}

fn file_name(exercise: &Exercise) -> String {
    format!("{}.gb", exercise.name())
}
