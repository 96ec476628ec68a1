//! `groeb learn`: a folder of exercises, and the student's progress through them.

use super::Exercise;
use crate::engine::Monitor;
use crate::formats::{read_text, write_atomically};
use crate::value::{Failure, Outcome};
use colored::Colorize;
use serde_json::{Value as Json, json};
use std::path::{Path, PathBuf};

const DEFAULT_FOLDER: &str = "groeb-course";
const PROGRESS_FILE: &str = "progress.json";
const PROGRESS_FORMAT: u64 = 1;

pub struct Course {
    folder: PathBuf,
    exercises: Vec<Exercise>,
    /// `{"format": 1, "done": {name: true}, "hints": {name: count}}`. A skipped one is `false`.
    progress: Json,
    /// What to tell the student.
    pub text: String,
}

impl Course {
    /// Opens the course in `folder`, or here, or in the default folder, and writes any exercise that is missing.
    pub fn open(folder: Option<&Path>) -> Outcome<Course> {
        let folder = folder
            .unwrap_or(Path::new(if Path::new(PROGRESS_FILE).exists() {
                ""
            } else {
                DEFAULT_FOLDER
            }))
            .to_path_buf();
        let path = folder.join(PROGRESS_FILE);
        let mut course = Course {
            folder,
            exercises: Exercise::built_in(),
            progress: Json::Null,
            text: String::new(),
        };
        if path.exists() {
            let is_sound = |progress: &Json| {
                progress["format"] == PROGRESS_FORMAT
                    && progress["done"].is_object()
                    && progress["hints"].is_object()
            };
            let unreadable = || {
                Failure::new(format!(
                    "{} is damaged, or from a newer groeb",
                    path.display()
                ))
                .hint("delete it to start again; your answers stay")
            };
            course.progress = serde_json::from_str(&read_text(&path)?)
                .ok()
                .filter(is_sound)
                .ok_or_else(unreadable)?;
        } else {
            std::fs::create_dir_all(&course.folder).map_err(|error| {
                Failure::new(format!("cannot make {}: {error}", course.folder.display()))
            })?;
            course.progress = json!({"format": PROGRESS_FORMAT, "done": {}, "hints": {}});
            course.save()?;
            course.text = format!(
                "The course is in {}: {} exercises, each a file to edit.\n\n",
                course.folder.display(),
                course.exercises.len()
            );
        }
        for exercise in course
            .exercises
            .iter()
            .filter(|exercise| !course.path(exercise).exists())
        {
            write_atomically(&course.path(exercise), &exercise.handout())?;
        }
        Ok(course)
    }

    fn save(&self) -> Outcome<()> {
        write_atomically(
            &self.folder.join(PROGRESS_FILE),
            &format!("{:#}\n", self.progress),
        )
    }

    fn path(&self, exercise: &Exercise) -> PathBuf {
        self.folder.join(format!("{}.gb", exercise.name))
    }

    fn is_done(&self, exercise: &Exercise) -> bool {
        self.progress["done"][&exercise.name] == true
    }

    /// The exercise of that name or number, or else the first that is not done.
    fn choose(&self, name: Option<&str>) -> Outcome<Option<usize>> {
        let Some(name) = name.map(|name| {
            Path::new(name)
                .file_name()
                .unwrap_or_default()
                .to_string_lossy()
        }) else {
            let open = |exercise: &Exercise| !self.is_done(exercise);
            let unskipped = self.exercises.iter().position(|exercise| {
                open(exercise) && self.progress["done"][&exercise.name] != false
            });
            return Ok(unskipped.or_else(|| self.exercises.iter().position(open)));
        };
        let found = self
            .exercises
            .iter()
            .position(|exercise| exercise.is_called(&name));
        found.map(Some).ok_or_else(|| {
            Failure::new(format!("there is no exercise {name}"))
                .hint("groeb learn list shows them all")
        })
    }

    /// Marks one exercise, and tells whether it passed.
    fn mark(&mut self, i: usize, monitor: &Monitor) -> Outcome<bool> {
        let exercise = &self.exercises[i];
        let path = self.path(&self.exercises[i]);
        let verdict = exercise.mark(&path.display().to_string(), &read_text(&path)?, monitor);
        self.text += &match &verdict {
            Ok(()) => format!(
                "{} {}: {}\n",
                "Right:".green().bold(),
                exercise.name,
                exercise.title()
            ),
            Err(reason) => format!("{} {}\n{reason}\n", "Not yet:".red().bold(), path.display()),
        };
        if verdict.is_ok() {
            self.progress["done"][&exercise.name] = true.into();
            self.save()?;
        }
        Ok(verdict.is_ok())
    }

    /// Checks the exercise that is named, or else those that have been worked on, and shows the next. Tells whether
    /// everything that was checked passed.
    pub fn check(&mut self, name: Option<&str>, monitor: &Monitor) -> Outcome<bool> {
        if let (Some(_), Some(i)) = (name, self.choose(name)?) {
            return self.mark(i, monitor);
        }
        while let Some(i) = self.choose(None)? {
            let exercise = &self.exercises[i];
            let path = self.path(&self.exercises[i]);
            if read_text(&path)? == exercise.handout() {
                let heading = format!("Exercise {} of {}", i + 1, self.exercises.len()).bold();
                let shown = exercise.handout();
                self.text += &format!(
                    "{heading}\n\n{shown}\nEdit {}, then run groeb learn again. Stuck? groeb learn hint, or skip\n",
                    path.display()
                );
                return Ok(true);
            }
            if !self.mark(i, monitor)? {
                self.text +=
                    "\nEdit it and run groeb learn again. Stuck? groeb learn hint, or skip\n";
                return Ok(false);
            }
        }
        self.text += "You have done every exercise.\n";
        Ok(true)
    }

    /// Shows one hint more than last time, and after the last one a solution.
    pub fn hint(&mut self, name: Option<&str>) -> Outcome<()> {
        let Some(exercise) = self.choose(name)?.map(|i| &self.exercises[i]) else {
            self.text += "You have done every exercise.\n";
            return Ok(());
        };
        let count = self.progress["hints"][&exercise.name]
            .as_u64()
            .unwrap_or(0)
            .min(exercise.hints.len() as u64) as usize
            + 1;
        for (hint, number) in exercise.hints.iter().zip(1..=count) {
            self.text += &format!(
                "{} {hint}\n",
                format!("Hint {number} of {}:", exercise.hints.len()).bold()
            );
        }
        match &exercise.solution {
            Some(solution) if count > exercise.hints.len() => {
                self.text += &format!("{}\n{solution}", "A solution:".bold())
            }
            Some(_) if count == exercise.hints.len() => {
                self.text += "Ask once more to see a solution.\n"
            }
            _ => {}
        }
        self.progress["hints"][&exercise.name] = count.into();
        self.save()
    }

    /// Puts the current exercise off until all others are done.
    pub fn skip(&mut self) -> Outcome<()> {
        if let Some(i) = self.choose(None)? {
            self.progress["done"][&self.exercises[i].name] = false.into();
        }
        self.save()
    }

    pub fn list(&mut self) {
        let line = |exercise: &Exercise| {
            format!(
                "[{}] {:<26} {}\n",
                if self.is_done(exercise) { "x" } else { " " },
                exercise.name,
                exercise.title()
            )
        };
        self.text += &self.exercises.iter().map(line).collect::<String>();
    }
}
