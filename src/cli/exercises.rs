//! What `learn`, `mark`, `grade` and `handout` share: finding an exercise, and wording a verdict.

use super::program::Program;
use crate::{Error, ErrorKind, Exercise};
use std::path::Path;

/// An exercise file, or an exercise of the course by its name or number.
pub fn find(program: &Program, name: &Path) -> Result<Exercise, Error> {
    let stem = name.file_stem().unwrap_or_default().to_string_lossy();
    let of_course = || {
        Exercise::course()
            .into_iter()
            .find(|exercise| is_called(exercise, &stem))
    };
    match program.session.read_text(name) {
        Ok(text) if text.contains("#:") => Exercise::parse(&stem, &text),
        // A handout stands for the exercise that it was made from.
        Ok(text) => of_course().map_or_else(|| Exercise::parse(&stem, &text), Ok),
        Err(error) => of_course().ok_or(error),
    }
}

/// Whether this is its name, with or without the number in front, or that number.
pub fn is_called(exercise: &Exercise, name: &str) -> bool {
    let (number, words) = exercise.name().split_once('-').unwrap_or_default();
    let has_number = number
        .parse::<u32>()
        .is_ok_and(|number| name.parse() == Ok(number));
    has_number || [exercise.name(), words].contains(&name.trim_end_matches(".gb"))
}

/// What is wrong with the answer in a file, in lines of text; `None` if it is right.
pub fn objection(
    program: &Program,
    exercise: &Exercise,
    file: &Path,
    name: &str,
) -> Result<Option<String>, Error> {
    let submission = program.session.read_text(file)?;
    match program.session.mark(exercise, name, &submission) {
        Ok(()) => Ok(None),
        Err(stop) if stop.kind() == ErrorKind::Interrupted => Err(stop),
        Err(error) if error.place().is_some() => Ok(Some(error.report(None, false))),
        Err(error) => Ok(Some(format!("{error}\n"))),
    }
}

/// `groeb mark`. Tells whether the submission passed.
pub fn mark(program: &Program, exercise: &Exercise, file: &Path) -> Result<bool, Error> {
    let name = file.file_name().unwrap_or_default().to_string_lossy();
    let objection = objection(program, exercise, file, &name)?;
    program.print(objection.as_deref().unwrap_or("right\n"))?;
    Ok(objection.is_none())
}
