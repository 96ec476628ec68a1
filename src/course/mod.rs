//! Exercises. `docs/teaching.md` describes their files, and the course is `stdlib/course/`.
//!
//! An author's slip must never become a wrong mark. So `exercise` refuses any text that it would have to drop, `lint`
//! finds what can be seen without running, and `marking` runs the check on the author's own answers.

mod exercise;
mod lint;
mod marking;
mod rules;

pub use exercise::Exercise;

#[cfg(test)]
mod tests;
