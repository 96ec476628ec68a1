//! The table of builtins, a file to a topic. Argument checks, `help`, completion and the reference all come from it.

mod decomposition;
mod drawing;
mod equations;
mod files;
mod geometry;
mod help;
mod ideals;
mod lists;
mod matrices;
mod numbers;
mod parameters;
mod points;
mod polynomials;
mod quotients;
mod rings;
mod roots;
mod session;
mod solving;
mod statistics;
mod teaching;
mod textbook;

pub use rings::converted;

use crate::interp::Topic;

pub static TOPICS: &[Topic] = &[
    rings::TOPIC,
    polynomials::TOPIC,
    ideals::TOPIC,
    decomposition::TOPIC,
    quotients::TOPIC,
    points::TOPIC,
    equations::TOPIC,
    solving::TOPIC,
    geometry::TOPIC,
    parameters::TOPIC,
    matrices::TOPIC,
    textbook::TOPIC,
    statistics::TOPIC,
    lists::TOPIC,
    numbers::TOPIC,
    teaching::TOPIC,
    files::TOPIC,
    session::TOPIC,
];

#[cfg(test)]
mod tests;
