//! An exercise as a front end gets it.

use super::Error;
use crate::course;
use crate::engine::stack;

/// A statement, a task and a hidden check. [`Session::mark`](super::Session::mark) marks an answer to it.
#[derive(Clone, Debug)]
pub struct Exercise(pub(super) course::Exercise);

impl Exercise {
    /// The exercises of the built-in course, in order.
    pub fn course() -> Vec<Exercise> {
        course::Exercise::built_in()
            .into_iter()
            .map(Exercise)
            .collect()
    }

    /// Reads an exercise's file, and refuses the slips that can be seen without running it.
    /// [`Session::verify`](super::Session::verify) finds the others.
    pub fn parse(name: &str, text: &str) -> Result<Exercise, Error> {
        let exercise = stack::with_headroom(|| course::Exercise::parse(name, text))?;
        Ok(Exercise(exercise))
    }

    /// Its file's name without the extension, under which to keep a student's progress.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The first line of its statement.
    pub fn title(&self) -> &str {
        self.0.title()
    }

    /// The script that a student gets to edit.
    pub fn handout(&self) -> String {
        self.0.handout()
    }

    /// Weakest first.
    pub fn hints(&self) -> &[String] {
        &self.0.hints
    }

    /// Code that would do for the task.
    pub fn solution(&self) -> Option<&str> {
        self.0.solution()
    }
}
