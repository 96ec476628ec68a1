//! Exercises: their files, marking an answer, the built-in course and grading a class.

mod exercise;
mod grade;
mod learn;

pub use exercise::Exercise;
pub use grade::{Limits, grade};
pub use learn::Course;

#[cfg(test)]
mod tests;
